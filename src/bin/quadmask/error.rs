//! What a command fails with, and the lines that it writes to standard error.

use std::fmt;
use std::io::{self, Write};

use quadmask::{ErrorKind, Setting};

pub type Result<T> = std::result::Result<T, Failure>;

/// The line to print for an error.
#[derive(Debug)]
pub struct Failure {
    text: String,
    /// Whether the fault is in the command line, though it was found after that was parsed.
    pub is_usage: bool,
    /// The kind of an error of the library.
    pub kind: Option<ErrorKind>,
}

impl Failure {
    pub fn usage(fault: impl Into<Self>) -> Self {
        Self { is_usage: true, ..fault.into() }
    }

    /// Prefixes `fault` with the name of the file or the option that it concerns.
    pub fn of(subject: impl fmt::Display, fault: impl Into<Self>) -> Self {
        let fault = fault.into();
        Self { text: format!("{subject}: {fault}"), ..fault }
    }
}

impl From<quadmask::Error> for Failure {
    fn from(error: quadmask::Error) -> Self {
        Self { kind: Some(error.kind()), ..error.spelled(as_flag).into() }
    }
}

impl From<String> for Failure {
    fn from(text: String) -> Self {
        Self { text, is_usage: false, kind: None }
    }
}

impl From<&str> for Failure {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Spells an option that the library recommends as it is typed in a shell.
pub fn as_flag(setting: Setting<'_>) -> String {
    let flag = format!("--{}", setting.name().replace('_', "-"));
    match setting.value() {
        Some(color) if color.starts_with('#') => format!("{flag} '{color}'"),
        Some(value) => format!("{flag} {value}"),
        None => flag,
    }
}

/// The text with its control characters escaped. A file's name may hold some, which a terminal would obey.
pub fn printable(text: impl fmt::Display) -> String {
    let shown = |letter: char| {
        if letter.is_control() { letter.escape_default().to_string() } else { letter.into() }
    };
    text.to_string().chars().map(shown).collect()
}

pub fn complain(text: impl fmt::Display) {
    // A closed stderr is no reason to fail.
    let _ = writeln!(io::stderr(), "quadmask: {}", printable(text));
}
