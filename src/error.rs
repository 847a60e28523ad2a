//! The crate's one error type.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use crate::advice::{self, Setting};

/// The result of every call in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The error type of this crate. It prints as one line with the file, the cause and the remedy.
///
/// ```
/// use quadmask::{ErrorKind, Quadtree};
///
/// let error = Quadtree::new(0, 7).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::InvalidSize);
/// assert!(error.to_string().contains("0×7"));
/// ```
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    /// The line and the column of a fault in text, in words.
    position: String,
    /// The cause and the remedy, with the names of options marked for `advice::spell`.
    message: String,
    path: Option<PathBuf>,
    io: Option<io::Error>,
}

/// The class of an [`Error`], for programs to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A width or height is 0 or above 2³¹.
    InvalidSize,
    /// A pixel, block, rectangle or shape lies outside the image.
    OutOfBounds,
    /// Two images that must have the same size differ in size.
    SizeMismatch,
    /// An argument breaks a rule that the function's documentation states.
    InvalidArgument,
    /// Text could not be parsed.
    #[non_exhaustive]
    Syntax {
        /// The line of the fault, from 1.
        line: usize,
        /// The character within that line, from 1.
        column: usize,
    },
    /// All pixel values are so low that the default threshold would make every pixel one color.
    AmbiguousThreshold,
    /// The input exceeds one of the [`Limits`](crate::Limits).
    LimitExceeded(Limit),
    /// The result does not fit in memory, or in the 2³⁰ nodes that a tree can hold.
    OutOfMemory,
    /// This crate does not recognize the format of an input, or the extension of an output file.
    UnknownFormat,
    /// The format is recognized, but this encoding of it is not supported, or its Cargo feature is disabled.
    Unsupported,
    /// The file ends early.
    Truncated,
    /// The file breaks the rules of its format or fails its checksum.
    Corrupt,
    /// A saved tree is intact, but is not the canonical tree of any image. In a canonical tree, a node has sons only if
    /// its pixels differ.
    NotCanonical,
    /// A saved tree has a format version from a later release.
    NewerVersion,
    /// Reading or writing failed; [`Error::io_error`] has the cause.
    Io,
    /// The start or the goal of a path is on BLACK, too near to BLACK, or on a value that a path may not cross.
    Blocked,
    /// A search for a path exceeded its [limit on steps](crate::route::RouteOptions::max_steps).
    SearchLimit,
    /// Two inputs lie on different pixel grids, or in different coordinate reference systems.
    GridMismatch,
    /// The callback given to [`stop_when`](crate::io::Options::stop_when) asked for the work to stop.
    Interrupted,
}

/// One of the [`Limits`](crate::Limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Width times height.
    Pixels,
    /// Pixels in a row.
    Width,
    /// Nodes in the tree.
    Nodes,
    /// Bytes that a decoder holds at once.
    DecoderBytes,
}

/// A callback that long operations call periodically. If it returns an error, the operation ends with that error.
pub(crate) type Stop<'a> = &'a dyn Fn() -> Result<()>;

pub(crate) const NEVER: Stop<'static> = &|| Ok(());

impl Error {
    /// Fails with `Interrupted` if `test` is given and returns true.
    #[inline]
    pub(crate) fn check_stop(test: Option<impl Fn() -> bool>) -> Result<()> {
        if test.is_some_and(|test| test()) {
            Err(Self::new(ErrorKind::Interrupted, "the work was stopped as asked"))
        } else {
            Ok(())
        }
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let (position, message) = (String::new(), message.into());
        Self(Box::new(Details { kind, position, message, path: None, io: None }))
    }

    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    /// A fault at byte `offset` of `text`.
    pub(crate) fn syntax(text: &str, offset: usize, problem: impl fmt::Display) -> Self {
        let before = text[..offset].trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let line = before.split(['\n', '\r']).count();
        let column = before.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count() + 1;
        let mut error = Self::new(ErrorKind::Syntax { line, column }, problem.to_string());
        error.0.position = format!("line {line}, column {column}: ");
        error
    }

    pub(crate) fn out_of_memory(bytes: u64) -> Self {
        let message =
            format!("could not get {bytes} bytes of memory; free some, or use a smaller image");
        Self::new(ErrorKind::OutOfMemory, message)
    }

    pub(crate) fn truncated() -> Self {
        Self::new(ErrorKind::Truncated, "the file is cut short; copy or write it again")
    }

    pub(crate) fn corrupt(format: &str, problem: impl fmt::Display) -> Self {
        // Some decoders end their messages with a period or break them into lines.
        let problem = problem.to_string().replace('\n', " ");
        let problem = problem.trim_end_matches([' ', '.']);
        Self::new(
            ErrorKind::Corrupt,
            format!("damaged {format} ({problem}); copy or write it again"),
        )
    }

    #[allow(dead_code, reason = "unused when every feature is on")]
    pub(crate) fn feature_off(feature: &str) -> Self {
        let format = feature.to_uppercase();
        Self::new(
            ErrorKind::Unsupported,
            format!("{format} is not built in; enable quadmask's `{feature}` feature"),
        )
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path = Some(path.to_owned());
        self
    }

    /// Moves this error's path and position into its message, after `part`, such as "its mask band". The caller can
    /// then attach the path of the main file.
    pub(crate) fn of_part(mut self, part: &str) -> Self {
        self.0.message = format!("{part} {}", self.unspelled());
        (self.0.path, self.0.position) = (None, String::new());
        self
    }

    /// Replaces this error's message, and keeps its kind and cause.
    pub(crate) fn reworded(mut self, message: String) -> Self {
        self.0.message = message;
        self
    }

    /// The error's whole text with the names of options still marked, for quoting in another message.
    pub(crate) fn unspelled(&self) -> String {
        let file = self.path().map(|path| format!("{}: ", path.display())).unwrap_or_default();
        file + &self.0.position + &self.0.message
    }

    /// The error's text, with each option that it advises named by the callback `spelling`.
    pub fn spelled(&self, spelling: impl Fn(Setting<'_>) -> String) -> String {
        advice::spell(&self.unspelled(), &spelling)
    }

    /// The cause and the remedy, without the file, the line and the column. Use this to report an error in text that
    /// a user has just typed.
    pub fn problem(&self) -> String {
        advice::spell(&self.0.message, &|setting| setting.to_string())
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file that was being read or written, if any.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The underlying error of an [`ErrorKind::Io`]. This error's message already includes its text.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(|setting| setting.to_string()))
    }
}

/// Shows the message too, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        if cause.kind() == io::ErrorKind::UnexpectedEof {
            return Self::truncated();
        }
        let mut error = Self::new(ErrorKind::Io, cause.to_string());
        error.0.io = Some(cause);
        error
    }
}
