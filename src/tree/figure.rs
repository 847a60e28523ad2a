//! A small image as rows of `#` and `.`.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{Color, Quadtree};
use crate::error::{Error, Result};

/// Reads a *figure*, which has a row of `#` for BLACK and `.` for WHITE on each line. A `/` also ends a row. Blanks and
/// empty lines are skipped.
///
/// ```
/// let tree: quadmask::Quadtree = "#.. / ##.".parse()?;
/// assert_eq!((tree.size(), tree.area()), ([3, 2], 3));
/// assert_eq!(tree.figure().to_string(), "#..\n##.");
/// # Ok::<(), quadmask::Error>(())
/// ```
impl FromStr for Quadtree {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (mut black, mut width, mut x, mut y) = (Vec::new(), None, 0_u32, 0_u32);
        for (offset, letter) in text.char_indices().chain([(text.len(), '\n')]) {
            match letter {
                '#' | '.' => {
                    black.extend((letter == '#').then_some((x, y)));
                    x = x.saturating_add(1);
                }
                '\n' | '\r' | '/' if x > 0 => {
                    let first = *width.get_or_insert(x);
                    if first != x {
                        let problem = format!(
                            "this row has length {x}, and the first has length {first}; give all rows one length"
                        );
                        return Err(Error::syntax(text, offset, problem));
                    }
                    (x, y) = (0, y.saturating_add(1));
                }
                _ if letter.is_whitespace() || matches!(letter, '/' | '\u{feff}') => {}
                _ => {
                    return Err(Error::syntax(
                        text,
                        offset,
                        format!("{letter:?} is no pixel; write # for BLACK and . for WHITE"),
                    ));
                }
            }
        }
        let width = width.ok_or_else(|| {
            Error::syntax(text, 0, "the figure is empty; write rows of # and ., such as #./.#")
        })?;
        let mut tree = Self::new(width, y)?;
        black.into_iter().try_for_each(|(x, y)| tree.set_pixel(x, y, Color::Black))?;
        Ok(tree)
    }
}

/// # Figures
impl Quadtree {
    /// Displays the image as text, with `#` for BLACK, `.` for WHITE and one line for each row. [`str::parse`] reads
    /// the text back. There is a character for every pixel, so use this only for small images.
    pub fn figure(&self) -> impl fmt::Display {
        Figure(self)
    }
}

struct Figure<'t>(&'t Quadtree);

impl fmt::Display for Figure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for y in 0..self.0.height() {
            f.write_str(if y > 0 { "\n" } else { "" })?;
            for x in 0..self.0.width() {
                f.write_char(if self.0.color_at(x, y) == Some(Color::Black) { '#' } else { '.' })?;
            }
        }
        Ok(())
    }
}
