//! Group 3 and Group 4 data, line by line through the `fax` crate.

use std::io::{self, BufReader, Read};

use fax::decoder::{DecodeError, DecodeStatus, Group3Decoder, Group4Decoder};

use super::{damaged, unsupported};
use crate::error::{Error, Result};
use crate::raster::pack::set_run;

/// A fax line ends with this code. TIFF omits it after the last line, but the decoder needs it.
const END_OF_LINE: [u8; 4] = [0x00, 0x01, 0xff, 0xff];

pub(super) fn group3(
    data: impl Read,
    width: u32,
    rows: u32,
    row: &mut [u8],
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let mut decoder = Group3Decoder::new(BufReader::new(data).chain(&END_OF_LINE[..]).bytes())
        .map_err(failure)?;
    for _ in 0..rows {
        decoder.advance().map_err(failure)?;
        if decoder.transitions().last() != Some(&width) {
            return Err(damaged("a fax line is not as long as the image is wide"));
        }
        visit(paint(decoder.transitions(), width, row))?;
    }
    Ok(())
}

pub(super) fn group4(
    data: impl Read,
    width: u32,
    rows: u32,
    row: &mut [u8],
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    // The decoder looks ahead, so data that lacks the closing code needs something after it.
    let mut decoder = Group4Decoder::new(BufReader::new(data).chain(&[0; 2][..]).bytes(), width)?;
    for _ in 0..rows {
        if decoder.advance().map_err(failure)? == DecodeStatus::End {
            return Err(damaged("the fax data has too few lines"));
        }
        visit(paint(decoder.transition(), width, row))?;
    }
    Ok(())
}

/// A line starts with zeros, and flips at each of `changes`.
fn paint<'a>(changes: &[u32], width: u32, row: &'a mut [u8]) -> &'a [u8] {
    row.fill(0);
    for run in changes.chunks(2) {
        set_run(row, run[0]..run.get(1).map_or(width, |&end| end.min(width)));
    }
    row
}

fn failure(error: DecodeError<io::Error>) -> Error {
    match error {
        DecodeError::Reader(error) => error.into(),
        DecodeError::Invalid => damaged("the fax data has an invalid code"),
        DecodeError::Unsupported => unsupported("fax data in uncompressed mode"),
    }
}
