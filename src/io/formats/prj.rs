//! ESRI's `.prj` files: well-known text that names the system of a world file's coordinates.

use std::path::{Path, PathBuf};

use super::stream::start_of;
use super::text;
use crate::geometry::Crs;

/// The `.prj` file of an image, if it has one.
pub(in crate::io) fn path(image: &Path) -> Option<PathBuf> {
    ["prj", "PRJ"].map(|name| image.with_extension(name)).into_iter().find(|own| own.is_file())
}

/// The system in the `.prj` file of the image at `path`, or a notice if that is unusable.
pub(in crate::io) fn beside(path: &Path) -> Option<Result<Crs, String>> {
    let path = &self::path(path)?;
    let fault =
        || format!("{} was ignored; a .prj file has a system in well-known text", path.display());
    let crs = start_of(path, 1 << 16).ok().and_then(|bytes| Crs::parse(&text::decode(&bytes)));
    Some(crs.ok_or_else(fault))
}
