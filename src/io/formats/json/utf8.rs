//! A text file as a stream of UTF-8 bytes, however it was saved.

use std::io::{Read, Seek};

use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::stream::{Input, seek_to};
use crate::io::formats::text::{self, Unit};

const CHUNK_BYTES: u64 = 1 << 14;

pub(super) struct Utf8<'a> {
    input: &'a mut dyn Read,
    /// `None` if the file is UTF-8.
    unit: Option<Unit>,
    chunk: Vec<u8>,
    /// The place of the next byte in the chunk, and in the text.
    at: usize,
    line: usize,
    column: usize,
}

impl<'a> Utf8<'a> {
    /// Starts at the top of the file, after any byte-order mark.
    pub(super) fn new(input: &'a mut Input<'_>) -> Result<Self> {
        let mut head = Vec::new();
        input.rewind()?;
        input.by_ref().take(3).read_to_end(&mut head)?;
        let (mark, unit) = text::encoding(&head);
        seek_to(input, mark as u64)?;
        Ok(Self { input, unit, chunk: Vec::new(), at: 0, line: 1, column: 1 })
    }

    #[inline]
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        if self.at == self.chunk.len() {
            self.refill()?;
        }
        Ok(self.chunk.get(self.at).copied())
    }

    /// Takes the next byte, which must be there.
    #[inline]
    pub(super) fn take(&mut self) -> Result<u8> {
        let byte = self.peek()?.ok_or_else(Error::truncated)?;
        self.at += 1;
        match byte {
            b'\n' => (self.line, self.column) = (self.line + 1, 1),
            // These only continue a character.
            0x80..0xc0 => {}
            _ => self.column += 1,
        }
        Ok(byte)
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.at = 0;
        self.chunk.clear();
        self.input.take(CHUNK_BYTES).read_to_end(&mut self.chunk)?;
        let Some(unit) = self.unit else { return Ok(()) };
        // A pair of surrogates is kept in one chunk.
        if self.chunk.last_chunk().is_some_and(|&last| matches!(unit(last), 0xd800..0xdc00)) {
            self.input.take(2).read_to_end(&mut self.chunk)?;
        }
        self.chunk = text::from_utf16(&self.chunk, unit).into_bytes();
        Ok(())
    }

    /// A fault at the next byte.
    pub(super) fn fault(&self, problem: &str) -> Error {
        let Self { line, column, .. } = *self;
        let message = format!(
            "this is not valid JSON: {problem} at line {line} column {column}; mend it there, or write it again"
        );
        Error::new(ErrorKind::Syntax { line, column }, message)
    }
}
