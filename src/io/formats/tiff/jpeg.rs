//! A strip or tile of JPEG, checked against the tags before it is decoded.

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::faults::{BY_TIFFFILE, damaged};
use super::page::Page;
use crate::error::{ErrorKind, Limit, Result};
use crate::io::formats::jpeg::Frame;
use crate::limits::Limits;
use crate::memory::{probe, zeroed};

/// The samples of a chunk that must have at least `rows` rows, in the color model of the tags.
pub(super) fn decode(
    tables: &[u8],
    stored: &[u8],
    page: &Page,
    rows: u32,
    limits: Limits,
) -> Result<Vec<u8>> {
    let ends_early = || damaged("a JPEG strip or tile ends early");
    let mut rest = stored;
    let frame = Frame::read(&mut rest)
        .map_err(|error| if error.kind() == ErrorKind::Truncated { ends_early() } else { error })?;
    frame.check_coding(BY_TIFFFILE)?;
    let (width, height, channels) = (frame.width, frame.height, frame.channels);
    if width != page.chunk_width || !(rows..=page.chunk_height).contains(&height) {
        let expected = format!("{}×{rows}", page.chunk_width);
        return Err(damaged(format!("a JPEG strip or tile is {width}×{height}, not {expected}")));
    }
    if channels != page.chunk_channels() || page.layout.sample.bits() != 8 {
        return Err(damaged("a JPEG strip or tile has other channels than the tags give"));
    }
    if !frame.fits_in(stored.len() as u64) {
        return Err(ends_early());
    }
    let bytes = page.chunk_row_bytes() * u64::from(height);
    limits.check(Limit::DecoderBytes, bytes)?;

    // The tables are a stream of their own. Their end and the chunk's start are left out.
    let body = &stored[..stored.len() - rest.len() - 2];
    let parts = match (tables.len().checked_sub(2), body.get(2..)) {
        (Some(end @ 2..), Some(body)) => [&tables[..end], body],
        _ => [&[], body],
    };
    // The decoder makes up what a scan lacks. Only then do bytes after the scan change the result.
    let [plain, padded] = [&[][..], &[0x5a; 64]]
        .map(|filler| run(&[parts[0], parts[1], filler, &[0xff, 0xd9]].concat(), bytes));
    let plain = plain?;
    if padded.is_ok_and(|padded| padded == plain) { Ok(plain) } else { Err(ends_early()) }
}

fn run(stream: &[u8], bytes: u64) -> Result<Vec<u8>> {
    let options = DecoderOptions::default().set_max_width(1 << 16).set_max_height(1 << 16);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(stream), options);
    decoder.decode_headers().map_err(damaged)?;
    if let Some(stored) = decoder.input_colorspace() {
        decoder.set_options(options.jpeg_set_out_colorspace(stored));
    }
    if decoder.output_buffer_size().is_none_or(|size| size as u64 != bytes) {
        return Err(damaged("a JPEG strip or tile is not of the size that the tags give"));
    }
    let mut samples = zeroed(bytes)?;
    probe(3 * bytes)?;
    decoder.decode_into(&mut samples).map_err(damaged)?;
    Ok(samples)
}
