//! ESRI's `.prj` files: well-known text that names the system of a world file's coordinates.

use std::path::Path;

use super::stream::start_of;
use super::text;
use crate::geometry::Crs;

/// The system in the `.prj` file of the image at `path`, or a notice if that is unusable.
pub(in crate::io) fn beside(path: &Path) -> Option<Result<Crs, String>> {
    let paths = ["prj", "PRJ"].map(|name| path.with_extension(name));
    let path = paths.iter().find(|path| path.is_file())?;
    let fault =
        || format!("{} was ignored; a .prj file has a system in well-known text", path.display());
    let crs = start_of(path, 1 << 16).ok().and_then(|bytes| Crs::parse(&text::decode(&bytes)));
    Some(crs.ok_or_else(fault))
}
