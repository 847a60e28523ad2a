//! TIFF and BigTIFF: the first page, one strip or one row of tiles at a time.

mod bands;
mod fax;
mod page;
mod view;

use image::metadata::Orientation;
use tiff::TiffError;

use self::page::Page;
use self::view::View;
use crate::error::{Error, ErrorKind, Result};
use crate::io::input::Input;
use crate::limits::Limits;
use crate::raster::{Feed, RowSink};

type Decoder<'a, 'b> = tiff::decoder::Decoder<View<'a, 'b>>;

pub(super) fn decode(
    input: &mut Input<'_>,
    limits: Limits,
    sink: &mut dyn RowSink,
) -> Result<Orientation> {
    let mut plain = open(View::new(input))?;
    let page = Page::read(&mut plain, limits)?;
    let patches = view::patches(&mut plain, &page)?;
    let mut decoder = open(View::new(input).patched(patches))?;
    decoder.inner().reverse_bits(page.is_bit_reversed);
    let mut feed = Feed::start(sink, page.width, page.height, page.layout.clone())?;
    bands::send(&mut decoder, &page, limits, &mut feed)?;
    Ok(page.orientation)
}

fn open<'a, 'b>(mut view: View<'a, 'b>) -> Result<Decoder<'a, 'b>> {
    std::io::Seek::rewind(&mut view)?;
    // `bands` checks chunks, stored and decoded, against the user's limit, and can name it.
    let mut own_limits = tiff::decoder::Limits::default();
    own_limits.intermediate_buffer_size = usize::MAX;
    Ok(Decoder::new(view).map_err(failure)?.with_limits(own_limits))
}

fn failure(error: TiffError) -> Error {
    use std::io::ErrorKind::{InvalidData, InvalidInput};
    match error {
        TiffError::IoError(error) if matches!(error.kind(), InvalidData | InvalidInput) => {
            damaged(error)
        }
        TiffError::IoError(error) => error.into(),
        TiffError::UnsupportedError(error) => unsupported(&error.to_string()),
        TiffError::FormatError(error) => damaged(error),
        other => damaged(other),
    }
}

fn damaged(problem: impl std::fmt::Display) -> Error {
    Error::corrupt("TIFF", problem)
}

fn unsupported(encoding: &str) -> Error {
    let message = format!(
        "this TIFF encoding is not read ({encoding}); convert it with `gdal_translate -co \
         COMPRESS=LZW in.tif out.tif` or `magick in.tif out.png`"
    );
    Error::new(ErrorKind::Unsupported, message)
}
