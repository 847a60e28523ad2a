//! Codes as text.

use std::fmt;
use std::str::FromStr;

use super::Code;
use crate::error::{Error, Result};
use crate::geometry::Quadrant;

/// The ways to write a [`Code`] that Samet's lecture notes list. `parse` reads them all.
///
/// ```
/// use quadmask::code::{Code, Spelling};
///
/// let code: Code = "31".parse()?;
/// assert_eq!(code.spell(Spelling::Fixed(4))?, "3100,2");
/// assert_eq!(code.spell(Spelling::Sentinel)?, "314");
/// assert_eq!(code.spell(Spelling::DontCare(4))?, "3144");
/// assert_eq!("3100,2".parse::<Code>()?, code);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spelling {
    /// The digits alone, as `Display` writes them. The root is the empty string.
    Plain,
    /// The digits, padded with 0s to this length, then a comma and the number of real digits.
    Fixed(u8),
    /// The digits, ended by a 4.
    Sentinel,
    /// The digits, padded with 4s to this length.
    DontCare(u8),
}

impl Code {
    /// Writes this code as text in the given spelling.
    ///
    /// # Errors
    /// If a fixed length is less than the number of digits, or above 31.
    pub fn spell(self, spelling: Spelling) -> Result<String> {
        if let Spelling::Fixed(depth) | Spelling::DontCare(depth) = spelling {
            self.check_depth(depth)?;
        }
        Ok(match spelling {
            Spelling::Plain => self.to_string(),
            Spelling::Fixed(depth) => format!("{self:0<0$},{1}", usize::from(depth), self.len),
            Spelling::Sentinel => format!("{self}4"),
            Spelling::DontCare(depth) => format!("{self:4<0$}", usize::from(depth)),
        })
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.digits().map(|digit| char::from(b'0' + digit as u8)).collect::<String>())
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code(\"{self}\")")
    }
}

/// Reads any [`Spelling`]. Blanks, line ends and a byte-order mark are skipped.
impl FromStr for Code {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (digits, count) =
            text.split_once(',').map_or((text, None), |(digits, count)| (digits, Some(count)));
        let (mut code, mut ended) = (Self::ROOT, false);
        for (at, c) in digits.char_indices().filter(|&(_, c)| !c.is_whitespace() && c != '\u{feff}')
        {
            let fail = |problem: &str| Error::syntax(text, at, problem);
            match c {
                '0'..='3' if ended => {
                    return Err(fail("a 4 ends the code; remove the digits after it"));
                }
                '0'..='3' => {
                    let son = code.son(Quadrant::from_bits(c as u32 - '0' as u32));
                    code = son.ok_or_else(|| fail("too deep; a code has at most 31 digits"))?;
                }
                '4' => ended = true,
                _ => return Err(fail(&format!("{c:?} is not a quadrant; use 0, 1, 2 or 3"))),
            }
        }
        let Some(count) = count else { return Ok(code) };
        let fail =
            |problem: String| Error::syntax(text, text.len() - count.trim_start().len(), problem);
        match count.trim().parse::<u8>() {
            Ok(len) if len <= code.len && code.prefix(len).bits == code.bits => {
                Ok(code.prefix(len))
            }
            Ok(len) if len <= code.len => {
                Err(fail(format!("the digits after the first {len} must be 0")))
            }
            _ => Err(fail(format!("give the number of real digits, from 0 to {}", code.len))),
        }
    }
}
