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
    /// Writes routes as GeoJSON lines, in this image's map coordinates. Each feature has the properties `index` and
    /// `length`, and a route that is `None` has no geometry. Needs the `geojson` feature.
    ///
    /// # Errors
    /// If the extension is not `.geojson` or `.json`, or the file cannot be written.
    pub fn save_routes(&self, routes: &[Option<Route>], path: impl AsRef<Path>) -> Result<()> {
        self.save_routes_with(routes, path, &Options::new())
    }

    /// Writes routes as [`save_routes`](Self::save_routes) does, with options. [`Options::wgs84`] writes longitude and
    /// latitude. [`Options::on_notice`] gets a notice if the file cannot record the routes' location exactly.
    ///
    /// # Errors
    /// As for [`save_routes`](Self::save_routes), or if the map's coordinates cannot be converted to WGS 84.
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
