//! ESRI's `.prj` files: well-known text that names the system of a world file's coordinates.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::text;
use crate::geometry::Crs;

/// The system in the `.prj` file of the image at `path`, or a notice if that is unusable.
pub(in crate::io) fn beside(path: &Path) -> Option<Result<Crs, String>> {
    let paths = ["prj", "PRJ"].map(|name| path.with_extension(name));
    let path = paths.iter().find(|path| path.is_file())?;
    let fault =
        || format!("{} was ignored; a .prj file has a system in well-known text", path.display());
    Some(read(path).ok_or_else(fault))
}

fn read(path: &Path) -> Option<Crs> {
    let mut bytes = Vec::new();
    File::open(path).ok()?.take(1 << 16).read_to_end(&mut bytes).ok()?;
    Crs::parse(&text::decode(&bytes))
}
