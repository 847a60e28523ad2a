//! Settings for reading and writing files.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::format::Format;
use super::formats::metadata::Notice;
use super::window::Window;
use crate::error::{Error, Result};
use crate::geo::Coordinates;
use crate::geometry::{Ground, Rect, Spacing};
use crate::limits::Limits;
use crate::sample::{Band, Nodata, Rule, Threshold, Value, Values, View};
use crate::tree::{Color, Quadtree};

/// How a file is read or written, as by [`Quadtree::open_with`] and [`save_with`](Quadtree::save_with).
///
/// Each call ignores the options that do not concern it.
///
/// ```
/// use quadmask::io::{Band, Options};
/// use quadmask::{Limits, Threshold};
///
/// let forest = Options::new().band(Band::Number(2)).values(23..=25).nodata(255);
/// let scan = Options::new()
///     .threshold(Threshold::otsu().inverted())
///     .limits(Limits::default().max_nodes(1_000_000))
///     .on_progress(|done, rows| eprint!("\r{done} of {rows} rows"));
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    pub(super) rule: Rule,
    pub(super) view: View,
    pub(super) page: Option<u32>,
    #[cfg_attr(not(feature = "ros"), allow(dead_code))]
    pub(super) unknown: Option<Color>,
    pub(super) is_stack: bool,
    pub(super) is_volume: bool,
    pub(super) keeps_axes: bool,
    pub(super) spacing: Option<Spacing>,
    pub(super) window: Option<Window>,
    #[cfg_attr(not(feature = "geojson"), allow(dead_code))]
    pub(super) is_wgs84: bool,
    pub(super) field: Option<String>,
    #[cfg_attr(not(feature = "coco"), allow(dead_code))]
    pub(super) image: Option<String>,
    #[cfg_attr(not(feature = "geojson"), allow(dead_code))]
    pub(crate) touches_all: bool,
    pub(crate) is_cog: bool,
    pub(super) reads_luma: bool,
    /// An image with no region, on the grid that GeoJSON is to fill.
    #[cfg_attr(not(feature = "geojson"), allow(dead_code))]
    pub(super) like: Option<Arc<Quadtree>>,
    format: Option<Format>,
    #[cfg_attr(not(feature = "codecs"), allow(dead_code))]
    pub(super) writes_bytes: bool,
    pub(super) limits: Limits,
    stop: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    progress: Option<Arc<dyn Fn(u32, u32) + Send + Sync>>,
    pub(super) listener: Option<Arc<Listener>>,
}

type Listener = dyn Fn(&Notice) + Send + Sync;

impl Options {
    /// The default threshold and limits, and no reports of progress.
    pub fn new() -> Self {
        Self::default()
    }
}

/// # What the pixels mean
impl Options {
    /// Sets the rule for reading an image. Of a saved tree, only its inversion is applied.
    #[must_use]
    pub fn threshold(self, threshold: Threshold) -> Self {
        Self { rule: Rule::Threshold(threshold), ..self }
    }

    /// Makes the region the pixels with these stored values, in place of a threshold. A palette
    /// image stores indexes.
    #[must_use]
    pub fn values(self, values: impl Into<Values>) -> Self {
        Self { rule: Rule::Values(values.into()), ..self }
    }

    /// Reads one channel alone, as a gray image.
    #[must_use]
    pub fn band(self, band: Band) -> Self {
        Self { view: View { band: Some(band), ..self.view }, ..self }
    }

    /// Sets the value of the pixels that have no data, in place of the file's. They are never in
    /// the region, inverted or not. A mask band still applies.
    #[must_use]
    pub fn nodata(self, value: impl Into<Value>) -> Self {
        Self { view: View { nodata: Nodata::Is(value.into()), ..self.view }, ..self }
    }

    /// Ignores the file's nodata value and its mask band.
    #[must_use]
    pub fn without_nodata(self) -> Self {
        Self { view: View { nodata: Nodata::None, ..self.view }, ..self }
    }

    /// Sets the color of a ROS map's cells that are neither free nor occupied. It is BLACK, as the
    /// occupied ones are, by default.
    #[must_use]
    pub fn unknown(self, color: Color) -> Self {
        Self { unknown: Some(color), ..self }
    }

    /// For a tree of values, reads each pixel's unrounded luma in place of its stored value.
    #[must_use]
    pub fn luma(self) -> Self {
        Self { reads_luma: true, ..self }
    }
}

/// # Which part is read, and its size
impl Options {
    /// Reads this page or frame, counted from 1. A TIFF's overviews and masks are not pages.
    #[must_use]
    pub fn page(self, page: u32) -> Self {
        Self { page: Some(page), ..self }
    }

    /// For a tree of values, reads a TIFF's pages as the slices of a volume. A mask needs
    /// [`volume`](Self::volume).
    #[must_use]
    pub fn stack(self) -> Self {
        Self { is_stack: true, ..self }
    }

    /// Reads all pages as a volume, for a tree of values and also for a [`Mask`](super::Mask), which then has a
    /// [`volume`](super::Mask::volume). A NIfTI file is a volume without this.
    #[must_use]
    pub fn volume(self) -> Self {
        Self { is_volume: true, ..self.stack() }
    }

    /// For a tree of values, reads a 3-D array as a volume even if one of its sides is 1. Unlike
    /// [`stack`](Self::stack), this leaves any other image an image.
    #[must_use]
    pub fn keep_axes(self) -> Self {
        Self { keeps_axes: true, ..self }
    }

    /// Reads only the part of the image that is in `rect`, or of each slice of a volume. Of a TIFF, only the
    /// strips or tiles that it needs are decoded, and the limits apply to the window. Reading fails if it
    /// misses the image.
    #[must_use]
    pub fn window(self, rect: Rect) -> Self {
        Self { window: Some(Window::Pixels(rect)), ..self }
    }

    /// Reads only the [`window`](Self::window) that [a box](crate::geo::Grid::rect_of) overlaps. The box is its
    /// west, south, east and north.
    #[must_use]
    pub fn bounds(self, bounds: [f64; 4], coordinates: Coordinates) -> Self {
        Self { window: Some(Window::Bounds(bounds, coordinates)), ..self }
    }

    /// Sets the pixels' size, in place of the file's. Without a unit, it is in the file's. A page takes
    /// the first two of three sizes, and one size stands for all axes.
    #[must_use]
    pub fn spacing(self, spacing: Spacing) -> Self {
        Self { spacing: Some(spacing), ..self }
    }
}

/// # Shapes
impl Options {
    /// Gives GeoJSON the size and the georeference of `raster`. A pixel is BLACK if its center is in
    /// a polygon.
    #[must_use]
    pub fn like(self, raster: &Quadtree) -> Self {
        let blank = Quadtree::new(raster.width(), raster.height()).ok();
        Self { like: blank.map(|tree| Arc::new(tree.on(raster.ground.clone()))), ..self }
    }

    /// Gives a GeoJSON polygon every pixel that it overlaps, and not only those whose centers it holds.
    #[must_use]
    pub fn all_touched(self) -> Self {
        Self { touches_all: true, ..self }
    }

    /// Paints GeoJSON's features or COCO's annotations, in order, as a label map of this property. Names
    /// are numbered from 1 as they come, and kept as categories. Pixels in no shape are 0, and other formats ignore this.
    #[must_use]
    pub fn field(self, name: impl Into<String>) -> Self {
        Self { field: Some(name.into()), ..self }
    }

    /// With [`field`](Self::field), picks one of a COCO file's images by its id or its file name.
    #[must_use]
    pub fn image(self, name: impl Into<String>) -> Self {
        Self { image: Some(name.into()), ..self }
    }
}

/// # Writing
impl Options {
    /// Sets the format to save in, in place of the one that the path's extension names.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Writes a mask's TIFF or PNG with eight bits a pixel, and not one. ImageJ needs that of a TIFF.
    #[must_use]
    pub fn eight_bits(self) -> Self {
        Self { writes_bytes: true, ..self }
    }

    /// Writes an image's TIFF as a cloud-optimized GeoTIFF: in tiles of 512 pixels, with overviews by majority, and laid
    /// out as GDAL's COG driver does.
    #[must_use]
    pub fn cog(self) -> Self {
        Self { is_cog: true, ..self }
    }

    /// Writes GeoJSON in longitude and latitude, as RFC 7946 has it. Edges get more points where they bend,
    /// and are cut at the antimeridian.
    #[must_use]
    pub fn wgs84(self) -> Self {
        Self { is_wgs84: true, ..self }
    }
}

/// # Limits, progress and notices
impl Options {
    /// Sets the bounds on what a file may cost.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets a function that is told the rows done and the rows in all, now and then and after the
    /// last row. It starts over for each pass that Otsu's threshold makes.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(u32, u32) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Sets a test that is asked as often as progress is reported. Once it holds, reading or writing rows or polygons ends with
    /// [`Interrupted`](crate::ErrorKind::Interrupted), and an old file is left whole.
    #[must_use]
    pub fn stop_when(self, test: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { stop: Some(Arc::new(test)), ..self }
    }

    /// Sets a function that every call that reads with these options gives each [`Notice`] to, once the file is read. Without it,
    /// only a [`Mask`](super::Mask) and [`Labels`](super::Labels) have their notices.
    ///
    /// ```
    /// # #[cfg(feature = "pnm")] {
    /// use quadmask::{Quadtree, io::Options};
    ///
    /// let (sender, notices) = std::sync::mpsc::channel();
    /// let options = Options::new().on_notice(move |notice| _ = sender.send(notice.to_string()));
    /// Quadtree::from_reader(std::io::Cursor::new("P2 3 1 255  0 1 255"), &options)?;
    /// assert!(notices.try_recv().unwrap().contains("the values 0, 1 and 255"));
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[must_use]
    #[doc(alias = "warning")]
    pub fn on_notice(self, listen: impl Fn(&Notice) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listen)), ..self }
    }

    pub(super) fn tell(&self, notices: &[Notice]) {
        self.listener.iter().for_each(|listen| notices.iter().for_each(&**listen));
    }

    /// The ground of a tree with so many axes, once it has the caller's spacing.
    pub(crate) fn respaced(&self, ground: &Ground, axes: usize) -> Result<Ground> {
        let mut ground = ground.clone();
        if let Some(given) = &self.spacing {
            let given = &given.clone().on_axes(axes);
            let given =
                if given.sizes().len() == 3 && axes == 2 { &given.of_page(0) } else { given };
            ground.set_spacing(Some(given.over(ground.spacing().as_ref())), axes)?;
        }
        Ok(ground)
    }

    pub(crate) fn format_for(&self, path: &Path) -> Result<Format> {
        self.format.map_or_else(|| Format::from_path(path), Ok)
    }

    pub(super) fn report(&self, done: u32, rows: u32) -> Result<()> {
        if !done.is_multiple_of(64) && done != rows {
            return Ok(());
        }
        self.progress.iter().for_each(|report| report(done, rows));
        self.check_stop()
    }

    pub(crate) fn check_stop(&self) -> Result<()> {
        Error::check_stop(self.stop.as_deref())
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("rule", &self.rule)
            .field("view", &self.view)
            .field("page", &self.page)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
