//! Routes to files.

use std::path::Path;

use super::atomic;
use super::format::{Format, by_extension};
use super::formats::geojson;
use super::options::Options;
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
        self.save_routes_with(routes, path, &Options::new())
    }

    /// Writes routes as [`save_routes`](Self::save_routes) does, but in longitude and latitude under [`Options::wgs84`].
    /// [`Options::on_notice`] tells if the file cannot say exactly where they lie.
    ///
    /// # Errors
    /// As for [`save_routes`](Self::save_routes), or if the map's system cannot be converted.
    pub fn save_routes_with(
        &self,
        routes: &[Option<Route>],
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<()> {
        by_extension(path.as_ref(), &[("geojson", ()), ("json", ())])?;
        atomic::write_file(path.as_ref(), |out| {
            geojson::write::routes(routes, &self.grid(), options.is_wgs84, out)
        })?;
        options.tell(self.grid().notice_on_writing(Format::GeoJson, options).as_slice());
        Ok(())
    }
}
