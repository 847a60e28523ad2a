//! A parser that is asked for one value at a time, and holds none that is not asked for.

use super::budget::{Budget, List};
use super::utf8::Utf8;
use crate::error::{Error, Result};
use crate::io::formats::stream::Input;

/// The deepest nesting. This bounds the stack, since readers recurse only through a list or an object.
const MAX_DEPTH: u32 = 128;
/// Any float fits, even written out in full.
const MAX_WORD_BYTES: usize = 1100;
/// No key or name in use is as long, so more need not be kept.
const MAX_NAME_BYTES: usize = 1024;

/// The kind of the value that comes next.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::io::formats) enum Next {
    Object,
    List,
    String,
    Null,
    /// A number, `true` or `false`.
    Word,
}

/// A pull parser. Every method but `next` consumes one whole value, and so must the closures passed to the methods.
pub(in crate::io::formats) struct Reader<'a> {
    text: Utf8<'a>,
    depth: u32,
    /// The last value that was a word.
    word: String,
}

impl<'a> Reader<'a> {
    /// Starts at the top of the file.
    pub(in crate::io::formats) fn new(input: &'a mut Input<'_>) -> Result<Self> {
        Ok(Self { text: Utf8::new(input)?, depth: 0, word: String::new() })
    }

    /// Calls `item` for each item of the file's list, or for each value of a file that has several, as GeoJSONSeq has.
    pub(in crate::io::formats) fn top_items(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        /// RFC 7464 puts this before each value.
        const RECORD_SEPARATOR: u8 = 0x1e;
        let mut is_first = true;
        loop {
            match self.peek()? {
                Some(RECORD_SEPARATOR) => drop(self.text.take()?),
                None if !is_first => return Ok(()),
                Some(next) if !is_first && next != b'{' => {
                    return Err(self.text.fault("trailing characters"));
                }
                _ => {
                    self.items(&mut item)?;
                    is_first = false;
                }
            }
        }
    }

    /// Checks that the file ends here.
    pub(in crate::io::formats) fn finish(mut self) -> Result<()> {
        self.peek()?.map_or(Ok(()), |_| Err(self.text.fault("trailing characters")))
    }

    pub(in crate::io::formats) fn next(&mut self) -> Result<Next> {
        Ok(match self.peek()?.ok_or_else(Error::truncated)? {
            b'{' => Next::Object,
            b'[' => Next::List,
            b'"' => Next::String,
            b'n' => Next::Null,
            _ => Next::Word,
        })
    }

    pub(in crate::io::formats) fn skip(&mut self) -> Result<()> {
        match self.next()? {
            Next::Object => self.members(|json, _| json.skip()),
            Next::List => self.items(Self::skip),
            Next::String => self.string(|_| Ok(())),
            Next::Null | Next::Word => self.word().map(drop),
        }
    }

    /// Calls `member` with each key of an object. Any other value has no members.
    pub(in crate::io::formats) fn members(
        &mut self,
        mut member: impl FnMut(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        if self.next()? != Next::Object {
            return self.skip();
        }
        self.sequence(b'}', &mut |json| {
            if json.next()? != Next::String {
                return Err(json.text.fault("expected a key in quotes"));
            }
            let key = json.name()?;
            if !json.eat(b':')? {
                return Err(json.text.fault("expected `:`"));
            }
            member(json, &key)
        })
    }

    /// Calls `item` for each item of a list. Any other value is its own one item.
    pub(in crate::io::formats) fn items(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.next()? == Next::List { self.sequence(b']', &mut item) } else { item(self) }
    }

    /// A number, which may be Python's `NaN` or `Infinity`, or `None` for any other value.
    pub(in crate::io::formats) fn number(&mut self) -> Result<Option<f64>> {
        if self.next()? == Next::Word { self.word() } else { self.skip().map(|()| None) }
    }

    /// A whole number with all its digits, or `None` for any other value.
    pub(in crate::io::formats) fn whole(&mut self) -> Result<Option<i128>> {
        let number = self.number()?.filter(|number| number.fract() == 0.0);
        Ok(number.map(|number| self.word.parse().unwrap_or(number as i128)))
    }

    /// A word as it is written, the start of a string, or the brackets of a list or an object. Null is `None`.
    pub(in crate::io::formats) fn text(&mut self) -> Result<Option<String>> {
        match self.next()? {
            Next::String => self.name().map(Some),
            Next::Null | Next::Word => {
                self.word().map(|_| Some(self.word.clone()).filter(|word| word != "null"))
            }
            Next::List => self.skip().map(|()| Some("[…]".to_owned())),
            Next::Object => self.skip().map(|()| Some("{…}".to_owned())),
        }
    }

    /// The start of a string. It is empty for any other value.
    pub(in crate::io::formats) fn name(&mut self) -> Result<String> {
        self.start_of_string(MAX_NAME_BYTES)
    }

    pub(in crate::io::formats) fn start_of_string(&mut self, most: usize) -> Result<String> {
        let mut start = Vec::new();
        self.string(|byte| {
            start.extend((start.len() < most).then_some(byte));
            Ok(())
        })?;
        Ok(String::from_utf8_lossy(&start).into_owned())
    }

    /// A whole string. It is empty for any other value.
    pub(in crate::io::formats) fn bytes(&mut self, budget: &Budget) -> Result<List<u8>> {
        let mut bytes = budget.list();
        self.string(|byte| bytes.push(byte)).map(|()| bytes)
    }

    /// Hands over the bytes of a string, unescaped. Any other value has none.
    pub(in crate::io::formats) fn string(
        &mut self,
        mut take: impl FnMut(u8) -> Result<()>,
    ) -> Result<()> {
        if !self.eat(b'"')? {
            return self.skip();
        }
        // Escapes in a row are decoded together, since a character may take two.
        let mut units = Vec::new();
        loop {
            let byte = self.text.take()?;
            if byte != b'\\'
                || units
                    .last()
                    .is_some_and(|unit| units.len() > 1 || !(0xd800..0xdc00).contains(unit))
            {
                for letter in char::decode_utf16(units.drain(..)) {
                    letter
                        .unwrap_or(char::REPLACEMENT_CHARACTER)
                        .encode_utf8(&mut [0; 4])
                        .bytes()
                        .try_for_each(&mut take)?;
                }
            }
            match byte {
                b'"' => return Ok(()),
                b'\\' => units.push(self.escape()?),
                ..b' ' => return Err(self.text.fault("a control character in a string")),
                byte => take(byte)?,
            }
        }
    }

    /// What follows a backslash, as a unit of UTF-16.
    fn escape(&mut self) -> Result<u16> {
        Ok(match self.text.take()? {
            byte @ (b'"' | b'\\' | b'/') => byte.into(),
            b'b' => 0x08,
            b'f' => 0x0c,
            b'n' => 0x0a,
            b'r' => 0x0d,
            b't' => 0x09,
            b'u' => {
                let mut code = 0;
                for _ in 0..4 {
                    let digit = char::from(self.text.take()?).to_digit(16);
                    code = 16 * code + digit.ok_or_else(|| self.text.fault("a bad escape"))? as u16;
                }
                code
            }
            _ => return Err(self.text.fault("a bad escape")),
        })
    }

    /// Takes a value that has no quotes or brackets, and gives it if it is a number.
    fn word(&mut self) -> Result<Option<f64>> {
        self.word.clear();
        while let Some(b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'+' | b'-' | b'.') =
            self.text.peek()?
        {
            if self.word.len() == MAX_WORD_BYTES {
                return Err(self.text.fault("too long a number"));
            }
            self.word.push(self.text.take()?.into());
        }
        match self.word.parse() {
            Ok(number) => Ok(Some(number)),
            Err(_) if matches!(&*self.word, "null" | "true" | "false") => Ok(None),
            Err(_) if self.text.peek()?.is_none() => Err(Error::truncated()),
            Err(_) => Err(self.text.fault("expected a value")),
        }
    }

    /// Takes an opening bracket, and then parts between commas as far as `close`.
    fn sequence(&mut self, close: u8, part: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.depth == MAX_DEPTH {
            return Err(self.text.fault(&format!("more than {MAX_DEPTH} levels of nesting")));
        }
        self.text.take()?;
        self.depth += 1;
        let mut is_first = true;
        while !self.eat(close)? {
            if !std::mem::take(&mut is_first) && !self.eat(b',')? {
                return Err(self.text.fault(&format!("expected `,` or `{}`", char::from(close))));
            }
            part(self)?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Consumes `byte` if it comes next. The end of the file is an error.
    fn eat(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()?.ok_or_else(Error::truncated)? == byte;
        if is_next {
            self.text.take()?;
        }
        Ok(is_next)
    }

    /// The next byte that is not white space.
    #[inline]
    fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.text.peek()? {
                Some(b' ' | b'\t' | b'\n' | b'\r') => self.text.take()?,
                next => return Ok(next),
            };
        }
    }
}
