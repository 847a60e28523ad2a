//! A table of old and new values, as it is built, typed or kept in a CSV file.

use std::path::Path;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::io::formats::text;
use crate::sample::{Value, Values};

/// Rules that map old values to new ones, for [`Dataset::remap`](super::Dataset::remap). A new value of `None` means
/// nodata.
///
/// If several rules list a value, the last rule applies. Values that no rule lists are unchanged, unless there is a
/// [default](Self::otherwise).
///
/// ```
/// use quadmask::dataset::Remapping;
///
/// let built = Remapping::new().with(1, Some(5.into())).with(2..=4, None).otherwise(Some(0.into()));
/// assert_eq!("1=5, 2..4=nodata, *=0".parse::<Remapping>()?, built);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remapping {
    pub(super) rules: Vec<(Values, Option<Value>)>,
    pub(super) unlisted: Unlisted,
}

/// What becomes of the values that no rule lists.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Unlisted {
    #[default]
    Stay,
    Become(Option<Value>),
}

impl Remapping {
    /// A table that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a rule that maps the values `old` to `new`.
    #[must_use]
    pub fn with(mut self, old: impl Into<Values>, new: Option<Value>) -> Self {
        self.rules.push((old.into(), new));
        self
    }

    /// Sets the default: the new value for every value that no rule lists.
    #[must_use]
    pub fn otherwise(self, new: Option<Value>) -> Self {
        Self { unlisted: Unlisted::Become(new), ..self }
    }

    /// Reads a CSV file whose first two columns are the old and the new values, written as on each side of a rule such
    /// as `2..4=7`. The file may have a header row, and semicolons or tabs in place of commas.
    ///
    /// # Errors
    /// If the file cannot be read, has no rule, or has a line that is not a valid rule. The error names the file, and
    /// the line if one is at fault.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let bytes = std::fs::read(&path).map_err(Error::from);
        bytes
            .and_then(|bytes| Self::of_csv(&text::decode(&bytes)))
            .map_err(|error| error.in_file(path.as_ref()))
    }

    fn of_csv(text: &str) -> Result<Self> {
        let mut lines = (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim_matches([',', ';', ' ', '\t']).is_empty())
            .peekable();
        let first = lines.peek().map_or("", |(_, line)| line);
        let separator =
            first.chars().find(|letter| [',', ';', '\t'].contains(letter)).unwrap_or(',');
        let is_heading = |line: &str| {
            cells(line, separator)
                .take(2)
                .all(|cell| cell.parse::<Values>().is_err() && !is_default(cell))
        };
        // pandas writes its index as a first column that has no name.
        let has_index = lines.next_if(|(_, line)| is_heading(line)).is_some_and(|(_, line)| {
            cells(line, separator).next() == Some("") && cells(line, separator).count() > 2
        });
        let table = lines.try_fold(Self::new(), |table, (number, line)| {
            let mut cells = cells(line, separator).skip(has_index.into());
            let rule = match (cells.next(), cells.next()) {
                // In a file with another separator, a comma may be a decimal comma.
                (Some(old), _) if separator != ',' && old.contains(',') => {
                    Err("write a decimal point, and one value or range on a line".to_owned())
                }
                (Some(old), Some(new)) => {
                    table.with_text(old, new).map_err(|error| error.problem())
                }
                _ => Err("give an old value, a comma and a new value".to_owned()),
            };
            rule.map_err(|problem| Error::argument(format!("line {number}: {problem}")))
        })?;
        if table == Self::new() {
            return Err(Error::argument(
                "it has no rule; give an old and a new value on each line",
            ));
        }
        Ok(table)
    }

    fn with_text(self, old: &str, new: &str) -> Result<Self> {
        let is_nodata = ["nodata", "none", "null", "na"]
            .iter()
            .any(|word| new.trim().eq_ignore_ascii_case(word));
        let new = if is_nodata { None } else { Some(new.parse()?) };
        Ok(if is_default(old) {
            self.otherwise(new)
        } else {
            self.with(old.parse::<Values>()?, new)
        })
    }
}

fn is_default(old: &str) -> bool {
    ["*", "default", "else"].iter().any(|word| old.trim().eq_ignore_ascii_case(word))
}

/// The cells of a line, without their quotes.
fn cells(line: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_cell = move |letter: char| {
        is_quoted ^= letter == '"';
        letter == separator && !is_quoted
    };
    line.split(ends_cell).map(|cell| cell.trim().trim_matches('"'))
}

/// Parses rules such as `1=5,2..4=7`. The old values use the syntax of [`Values`], and `*` stands for all unlisted
/// values. The new value may be `nodata`.
impl FromStr for Remapping {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (mut table, mut start, mut end) = (Self::new(), 0, 0);
        for item in text.split(',') {
            end += item.len() + 1;
            // Items with no new value of their own share the next one. So `2..=1` gives 1 to all from 2 up.
            let rule = text[start..end - 1].rsplit_once('=').filter(|(_, new)| !new.contains(','));
            if let Some((old, new)) = rule {
                table = table
                    .with_text(old, new)
                    .map_err(|error| Error::syntax(text, start, error.problem()))?;
                start = end;
            }
        }
        if start < end {
            return Err(Error::syntax(
                text,
                start.min(text.len()),
                "give old values, = and a new one, as in 1=5,2..4=7",
            ));
        }
        Ok(table)
    }
}
