//! Writing COCO's run-length masks, with the counts as a list or a string. `runs` describes both forms.

use std::io::{self, Write};

use crate::sample::pack::get_bits;

/// Takes a mask's columns one at a time.
pub(in crate::io) struct Encoder<'a> {
    out: &'a mut dyn Write,
    height: u32,
    as_list: bool,
    /// The runs written so far, the last two of them, and the one that is still open.
    runs: u64,
    last: [u64; 2],
    open: u64,
}

impl<'a> Encoder<'a> {
    pub(in crate::io) fn new(
        out: &'a mut dyn Write,
        width: u32,
        height: u32,
        as_list: bool,
    ) -> io::Result<Self> {
        write!(
            out,
            r#"{{"size": [{height}, {width}], "counts": {}"#,
            if as_list { '[' } else { '"' }
        )?;
        Ok(Self { out, height, as_list, runs: 0, last: [0; 2], open: 0 })
    }

    /// Takes a column of bits, the first in the top of a byte.
    pub(in crate::io) fn column(&mut self, bits: &[u8]) -> io::Result<()> {
        let mut y = 0;
        while y < self.height as usize {
            let count = 56.min(self.height as usize - y);
            let word = get_bits(bits, y, count) << (64 - count);
            let same = if self.runs % 2 == 1 { word.leading_ones() } else { word.leading_zeros() };
            let same = count.min(same as usize);
            (y, self.open) = (y + same, self.open + same as u64);
            if same < count {
                self.close_run()?;
            }
        }
        Ok(())
    }

    pub(in crate::io) fn finish(mut self) -> io::Result<()> {
        self.close_run()?;
        writeln!(self.out, "{}}}", if self.as_list { ']' } else { '"' })
    }

    fn close_run(&mut self) -> io::Result<()> {
        let run = std::mem::take(&mut self.open);
        let base = if self.runs > 2 { self.last[0] } else { 0 };
        (self.runs, self.last) = (self.runs + 1, [self.last[1], run]);
        if self.as_list {
            return write!(self.out, "{}{run}", if self.runs > 1 { "," } else { "" });
        }
        let mut rest = run as i64 - base as i64;
        loop {
            let group = rest as u8 & 31;
            rest >>= 5;
            let is_last = rest == -i64::from(group >> 4);
            match 48 + group + if is_last { 0 } else { 32 } {
                b'\\' => self.out.write_all(br"\\")?,
                letter => self.out.write_all(&[letter])?,
            }
            if is_last {
                return Ok(());
            }
        }
    }
}
