//! Routes to files.

use std::path::Path;

use super::atomic;
use super::format::by_extension;
use super::formats::geojson;
use crate::error::Result;
use crate::route::Route;
use crate::tree::Quadtree;

/// # Routes to files
impl Quadtree {
    /// Writes routes on this image as GeoJSON lines, in its map's coordinates. Each has its `index`
    /// and `length`, and one that is `None` has no geometry. It needs the `geojson` feature.
    ///
    /// # Errors
    /// If the extension is not `.geojson` or `.json`, or the file cannot be written.
    pub fn save_routes(&self, routes: &[Option<Route>], path: impl AsRef<Path>) -> Result<()> {
        by_extension(path.as_ref(), &[("geojson", ()), ("json", ())])?;
        atomic::write_file(path.as_ref(), |out| geojson::write::routes(routes, &self.ground, out))
    }
}
