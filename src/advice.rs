//! Lets a message refer to an option, so that Rust, the command and Python can each print their own name for it.
//!
//! A message is built with `format!`, in which a constant such as [`PAGE`] prints as its name between two
//! noncharacters. Unicode reserves noncharacters for such internal use. [`spell`] replaces each marked name.

// Some options are named only by a codec.
#![cfg_attr(not(feature = "codecs"), allow(dead_code))]

use std::fmt::{self, Write};

const START: char = '\u{fdd0}';
const END: char = '\u{fdd1}';

/// An option that an [`Error`](crate::Error) or a [`Notice`](crate::io::Notice) advises the user to set.
///
/// A `Setting` prints as the Rust call that sets the option. A program that has its own names for the options can
/// substitute them with [`Error::spelled`](crate::Error::spelled).
///
/// ```
/// # use quadmask::{Limit, Limits};
/// let error = Limits::default().max_nodes(9).check(Limit::Nodes, 10).unwrap_err();
/// assert!(error.to_string().ends_with("Limits::max_nodes"));
/// assert!(error.spelled(|setting| format!("${}", setting.name())).ends_with("$max_nodes"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting<'a> {
    name: &'a str,
    value: Option<&'a str>,
}

impl<'a> Setting<'a> {
    /// The option's name in snake case, such as `max_nodes`.
    pub fn name(self) -> &'a str {
        self.name
    }

    /// The value that the message advises for the option, if any, as a user would type it.
    pub fn value(self) -> Option<&'a str> {
        self.value
    }

    /// Whether the option is only on or off, and so takes no value.
    pub fn is_switch(self) -> bool {
        [ALL_TOUCHED, INVERT, KEEP_VALUES, SNAP, STACK, WGS84]
            .iter()
            .any(|own| own.name == self.name)
    }
}

impl fmt::Display for Setting<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let own = ALL.iter().find(|own| own.name == self.name);
        f.write_str(own.map_or(self.name, |own| own.in_rust))?;
        self.value.map_or(Ok(()), |value| write!(f, "({value})"))
    }
}

/// An option, as a message names it.
#[derive(Clone, Copy)]
pub(crate) struct Named {
    name: &'static str,
    in_rust: &'static str,
}

impl Named {
    /// The words that name the option together with a value.
    pub(crate) fn to(self, value: impl fmt::Display) -> String {
        format!("{START}{}={value}{END}", self.name)
    }
}

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{START}{}{END}", self.name)
    }
}

macro_rules! options {
    ($($constant:ident $name:literal $in_rust:literal,)*) => {
        $(pub(crate) const $constant: Named = Named { name: $name, in_rust: $in_rust };)*
        const ALL: &[Named] = &[$($constant),*];
    };
}

options! {
    ALL_TOUCHED "all_touched" "Options::all_touched",
    BACKGROUND "background" "Dataset::set_background",
    BAND "band" "Options::band",
    FIELD "field" "Options::field",
    IMAGE "image" "Options::image",
    INVERT "invert" "Threshold::inverted",
    KEEP_VALUES "keep_values" "Scoring::keep_values",
    LIKE "like" "Options::like",
    MAX_DECODER_BYTES "max_decoder_bytes" "Limits::max_decoder_bytes",
    MAX_NODES "max_nodes" "Limits::max_nodes",
    MAX_PIXELS "max_pixels" "Limits::max_pixels",
    MAX_STEPS "max_steps" "RouteOptions::max_steps",
    MAX_WIDTH "max_width" "Limits::max_width",
    NODATA "nodata" "Options::nodata",
    ONTO "onto" "resample",
    PAGE "page" "Options::page",
    SNAP "snap" "RouteOptions::snap_ends",
    SPACING "spacing" "Options::spacing",
    STACK "stack" "Options::volume",
    THRESHOLD "threshold" "Options::threshold",
    VALUE "value" "Options::values",
    WGS84 "wgs84" "Options::wgs84",
}

/// Returns `message` with each option's name written by `spelling`. Control characters are escaped, since a message
/// may quote a file's name or text, and is printed to terminals.
pub(crate) fn spell(message: &str, spelling: &dyn Fn(Setting<'_>) -> String) -> String {
    let mut text = String::new();
    for part in message.split(START) {
        let (option, words) = part.split_once(END).unwrap_or(("", part));
        let (name, value) =
            option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
        let option =
            if name.is_empty() { String::new() } else { spelling(Setting { name, value }) };
        for letter in option.chars().chain(words.chars()) {
            if letter.is_control() {
                _ = write!(text, "{}", letter.escape_default());
            } else {
                text.push(letter);
            }
        }
    }
    text
}
