//! The fax codings of ITU-T T.4 and T.6, with the code tables of the `fax` crate.
//!
//! A line is the list of the columns where its color changes. It starts white.

use std::io::{self, BufRead, Read};

use fax::maps::{Mode, black, mode, white};
use fax::{BitReader, ByteReader};

use super::faults::{RECOMPRESS, damaged, unsupported};
use crate::error::{Error, Result};
use crate::io::formats::stream::Visit;
use crate::sample::pack::set_run;
use crate::tree::toggle;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fax {
    /// Each line is runs, and starts on a byte.
    ModifiedHuffman,
    /// Each line follows an end-of-line code. If mixed, a bit then tells runs from changes.
    Group3 { is_mixed: bool },
    /// Each line is changes from the one above.
    Group4,
}

/// Calls `visit` with `rows` lines, each painted into `row` as far as that reaches.
pub(super) fn decode(
    kind: Fax,
    stored: impl BufRead,
    width: u32,
    rows: u32,
    row: &mut [u8],
    visit: Visit<'_>,
) -> Result<()> {
    // The tables look ahead, so the last code needs something after it.
    let mut bits = Bits(ByteReader::new(stored.chain(&[0; 2][..]).bytes())?);
    let (mut above, mut line) = (Vec::new(), Vec::new());
    let shown = width.min((8 * row.len() as u64).try_into().unwrap_or(u32::MAX));
    for _ in 0..rows {
        line.clear();
        let is_runs = match kind {
            Fax::ModifiedHuffman => {
                bits.0.consume(bits.0.bits_to_byte_boundary()).map(|()| true)?
            }
            Fax::Group3 { is_mixed } => {
                bits.end_of_line().and_then(|()| Ok(!is_mixed || bits.next()?))?
            }
            Fax::Group4 => false,
        };
        if is_runs {
            bits.runs(width, &mut line)?
        } else {
            bits.changes(width, &above, &mut line)?
        }
        row.fill(0);
        for run in line.chunks(2) {
            set_run(row, run[0]..run.get(1).map_or(shown, |&end| end.min(shown)));
        }
        visit(row)?;
        std::mem::swap(&mut above, &mut line);
    }
    Ok(())
}

struct Bits<R>(R);

impl<R: BitReader<Error = io::Error>> Bits<R> {
    fn next(&mut self) -> Result<bool> {
        let bit = self.0.peek(1).ok_or_else(too_few_lines)?;
        self.0.consume(1)?;
        Ok(bit == 1)
    }

    /// Skips past the next eleven or more zeros and a one.
    fn end_of_line(&mut self) -> Result<()> {
        let mut zeros = 0;
        loop {
            match self.next()? {
                true if zeros >= 11 => return Ok(()),
                true => zeros = 0,
                false => zeros = 11.min(zeros + 1),
            }
        }
    }

    /// The column after a run that starts at `x`. A long run takes several codes.
    fn run(&mut self, mut x: u32, is_black: bool) -> Result<u32> {
        loop {
            let code =
                if is_black { black::decode(&mut self.0) } else { white::decode(&mut self.0) };
            let length = code.ok_or_else(invalid)?;
            x = x.checked_add(length.into()).ok_or_else(invalid)?;
            if length < 64 {
                return Ok(x);
            }
        }
    }

    fn runs(&mut self, width: u32, line: &mut Vec<u32>) -> Result<()> {
        let mut x = 0;
        while x < width {
            x = self.run(x, line.len() % 2 == 1)?;
            change_at(line, x);
        }
        if x == width {
            Ok(())
        } else {
            Err(damaged("a fax line is longer than the image is wide"))
        }
    }

    /// The names are T.4's: `a0` is the present column, and `b1` and `b2` the next changes above.
    fn changes(&mut self, width: u32, above: &[u32], line: &mut Vec<u32>) -> Result<()> {
        let (mut a0, mut passed): (Option<u32>, usize) = (None, 0);
        while a0.is_none_or(|a0| a0 < width) {
            let is_black = line.len() % 2 == 1;
            passed += above[passed..].iter().take_while(|&&b| Some(b) <= a0).count();
            let to_other_color = passed + usize::from((passed % 2 == 1) != is_black);
            let [b1, b2] =
                [0, 1].map(|i| above.get(to_other_color + i).map_or(width, |&b| b.min(width)));
            a0 = Some(match mode::decode(&mut self.0).ok_or_else(invalid)? {
                Mode::Pass => b2,
                Mode::Vertical(shift) => {
                    let a1 = b1.checked_add_signed(shift.into()).filter(|&a1| Some(a1) >= a0);
                    change_at(line, a1.ok_or_else(invalid)?)
                }
                Mode::Horizontal => {
                    let a1 = change_at(line, self.run(a0.unwrap_or(0), is_black)?);
                    change_at(line, self.run(a1, !is_black)?)
                }
                Mode::Extension => return Err(unsupported("uncompressed fax data", RECOMPRESS)),
                Mode::EOF => return Err(too_few_lines()),
            });
        }
        Ok(())
    }
}

fn change_at(line: &mut Vec<u32>, x: u32) -> u32 {
    toggle(line, x);
    x
}

fn invalid() -> Error {
    damaged("the fax data has an invalid code")
}

fn too_few_lines() -> Error {
    damaged("the fax data has too few lines")
}
