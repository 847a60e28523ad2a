//! The errors for a TIFF that is damaged, or of a kind that is not read.

use crate::error::{Error, ErrorKind};

pub(super) fn damaged(problem: impl std::fmt::Display) -> Error {
    Error::corrupt("TIFF", problem)
}

/// A command that rewrites most of what is not read here.
pub(super) const RECOMPRESS: &str =
    "convert it with `gdal_translate -co COMPRESS=DEFLATE in.tif out.tif`";
/// For the codecs that GDAL is often built without.
pub(super) const BY_TIFFFILE: &str = "convert it with Python's tifffile and imagecodecs: \
                           `imwrite('out.tif', imread('in.tif'))`";

pub(super) fn unsupported(encoding: &str, advice: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("TIFF with {encoding} is not read; {advice}"))
}
