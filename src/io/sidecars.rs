//! Saving a raster together with the files beside it: its world file, its `.prj` file and its `.aux.xml` file.
//!
//! When a raster is replaced, its old sidecars would be read with the new raster. Each is kept if it is still right,
//! and is otherwise rewritten or removed. A sidecar that another file may need is left, with a notice.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::atomic::{remove_stale, write_file};
use super::beside::suffixed;
use super::format::Format;
use super::formats::metadata::Notice;
use super::formats::{pam, prj, world};
use crate::error::Result;
use crate::geometry::Georeference;
use crate::sample::Value;

/// The extensions of files that need no world file. Of these, only `shp` and `csv` may need a `.prj` file.
const NO_RASTERS: [&str; 13] = [
    "qmk", "geojson", "json", "yaml", "txt", "svg", "xml", "prj", "shx", "dbf", "cpg", "shp", "csv",
];

/// The metadata of a new raster that its sidecars may also hold.
#[derive(Default)]
pub(crate) struct Said<'a> {
    pub(crate) place: Option<&'a Georeference>,
    pub(crate) categories: &'a [(Value, String)],
}

/// Writes a file as [`write_file`] does, and then brings the files beside it up to date.
pub(crate) fn save(
    path: &Path,
    format: Format,
    said: Said<'_>,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Option<Notice>> {
    let is_replacing = path.is_file();
    write_file(path, write)?;
    if matches!(format, Format::Qmk | Format::GeoJson) || !path.is_file() {
        return Ok(None);
    }
    if let Some(xml) = pam::of_categories(said.categories).filter(|_| format == Format::Tiff) {
        write_file(&suffixed(path, ".aux.xml"), |out| Ok(out.write_all(xml.as_bytes())?))?;
    }
    let worlds = Vec::from_iter(world::paths(path).filter(|own| own.is_file()));
    if worlds.is_empty() {
        return Ok(None);
    }
    if is_replacing {
        settle(path, &worlds, said.place)?;
    }
    Ok(misleading(path, format, said.place).map(|own| {
        Notice::new(format!(
            "{} was left, since it may be of another file, but it would misplace this one; rename one of them",
            own.display()
        ))
    }))
}

/// Rewrites or removes what is stale, unless another file may need it.
fn settle(path: &Path, worlds: &[PathBuf], place: Option<&Georeference>) -> Result<()> {
    let others = siblings(path);
    let is_shared = |own: &Path| {
        let mut rasters = others.iter().filter(|other| !has_extension(other, &NO_RASTERS));
        rasters.any(|other| world::paths(other).any(|its| its == own))
    };
    match place {
        Some(place) if world::says(&worlds[0], place) => {}
        // A world file that only this raster uses may be looked up before a shared one, and so overrides it.
        Some(place) => {
            let earlier = world::paths(path).take_while(|own| *own != worlds[0]);
            if let Some(own) =
                [worlds[0].clone()].into_iter().chain(earlier).find(|own| !is_shared(own))
            {
                write_file(&own, |out| Ok(out.write_all(world::text(place).as_bytes())?))?;
            }
        }
        None => {
            worlds.iter().filter(|own| !is_shared(own)).try_for_each(|own| remove_stale(own))?
        }
    }
    let is_needed = |other: &PathBuf| {
        !has_extension(other, &NO_RASTERS) || has_extension(other, &["shp", "csv"])
    };
    let stale = stale_prj(path, place).filter(|_| !others.iter().any(is_needed));
    stale.map_or(Ok(()), |own| remove_stale(&own))
}

/// The `.prj` file of a raster, if it names a system that is not the raster's. One that cannot be read names none.
fn stale_prj(path: &Path, place: Option<&Georeference>) -> Option<PathBuf> {
    let named = prj::beside(path)?.ok()?;
    let is_right = place.and_then(Georeference::crs).is_some_and(|own| named.may_equal(own));
    prj::path(path).filter(|_| !is_right)
}

/// Finds a sidecar that would be read with the raster and contradicts `place`. A TIFF's own tags override sidecars.
fn misleading(path: &Path, format: Format, place: Option<&Georeference>) -> Option<PathBuf> {
    let world = world::paths(path).find(|own| own.is_file())?;
    match place {
        Some(own) if format == Format::Tiff && own.crs().is_some() => None,
        Some(own) if format == Format::Tiff || world::says(&world, own) => stale_prj(path, place),
        _ => Some(world),
    }
}

/// The other files with the same stem, less world files.
fn siblings(path: &Path) -> Vec<PathBuf> {
    let folder = path.parent().filter(|own| !own.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    let is_world = |other: &Path| {
        let extension = other.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        extension == "wld" || (extension.ends_with('w') && extension != "raw")
    };
    all.map(|entry| path.with_file_name(entry.file_name()))
        .filter(|other| other != path && other.file_stem() == path.file_stem())
        .filter(|other| other.extension().is_some() && !is_world(other))
        .collect()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|end| extensions.iter().any(|own| end.eq_ignore_ascii_case(own)))
}
