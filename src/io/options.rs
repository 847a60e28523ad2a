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
/// Each call ignores the options that do not apply to it. Where an option mentions a *label map*, it means a
/// [`ValueTree`](crate::ValueTree), [`Labels`](super::Labels) or a [`Dataset`](crate::Dataset) that is read as labels.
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
    /// Creates options with the default threshold and limits, and no progress reports.
    pub fn new() -> Self {
        Self::default()
    }
}

/// # What the pixels mean
impl Options {
    /// Sets the threshold that decides which pixels are the region. For a saved mask, only the inversion applies.
    #[must_use]
    pub fn threshold(self, threshold: Threshold) -> Self {
        Self { rule: Rule::Threshold(threshold), ..self }
    }

    /// Selects the pixels with these stored values as the region, in place of a threshold. In a label map, all other
    /// values become nodata. The stored values of a palette image are its indexes.
    #[must_use]
    pub fn values(self, values: impl Into<Values>) -> Self {
        Self { rule: Rule::Values(values.into()), ..self }
    }

    /// Reads one channel alone, as a gray image.
    #[must_use]
    pub fn band(self, band: Band) -> Self {
        Self { view: View { band: Some(band), ..self.view }, ..self }
    }

    /// Sets the nodata value, in place of the file's. Nodata pixels are never in the region, even if it is inverted.
    /// The file's mask band, which marks nodata pixel by pixel, still applies.
    #[must_use]
    pub fn nodata(self, value: impl Into<Value>) -> Self {
        Self { view: View { nodata: Nodata::Is(value.into()), ..self.view }, ..self }
    }

    /// Ignores the file's nodata value and its mask band.
    #[must_use]
    pub fn without_nodata(self) -> Self {
        Self { view: View { nodata: Nodata::None, ..self.view }, ..self }
    }

    /// Sets the color of a ROS map's unknown cells, which are neither free nor occupied. The default is BLACK, like the
    /// occupied cells.
    #[must_use]
    pub fn unknown(self, color: Color) -> Self {
        Self { unknown: Some(color), ..self }
    }

    /// For a label map, reads each pixel's unrounded [luma](Threshold) in place of its stored value.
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

    /// For a label map, reads a TIFF's pages as the slices of a volume. Prefer [`volume`](Self::volume), which does the
    /// same and also applies to masks.
    #[must_use]
    #[doc(hidden)]
    pub fn stack(self) -> Self {
        Self { is_stack: true, ..self }
    }

    /// Reads all pages of a file as the slices of a volume. A NIfTI file is a volume even without this option.
    ///
    /// The option applies to a label map, and to a mask that is read as a [`Dataset`](crate::Dataset) or a
    /// [`Mask`](super::Mask). The frames of an animation cannot be read as a volume.
    #[must_use]
    pub fn volume(self) -> Self {
        Self { is_volume: true, ..self.stack() }
    }

    /// For a label map, reads a 3-D array as a volume even if one of its sides is 1. Unlike [`volume`](Self::volume),
    /// this option does not turn any other file into a volume.
    #[must_use]
    pub fn keep_axes(self) -> Self {
        Self { keeps_axes: true, ..self }
    }

    /// Reads only the pixels in `rect`, of an image or of each slice of a volume.
    ///
    /// For a TIFF, only the strips or tiles that the window needs are decoded, and the limits apply to the window.
    /// Reading fails if `rect` lies wholly outside the image.
    #[must_use]
    pub fn window(self, rect: Rect) -> Self {
        Self { window: Some(Window::Pixels(rect)), ..self }
    }

    /// Reads only the [`window`](Self::window) of pixels that [a bounding box overlaps](crate::geo::Grid::rect_of).
    /// `bounds` is `[west, south, east, north]`, in the given `coordinates`.
    #[must_use]
    pub fn bounds(self, bounds: [f64; 4], coordinates: Coordinates) -> Self {
        Self { window: Some(Window::Bounds(bounds, coordinates)), ..self }
    }

    /// Sets the pixel size, in place of the file's. A spacing without a unit takes the file's unit. A single size
    /// applies to all axes, and a 2-D image takes the first two of three sizes.
    #[must_use]
    pub fn spacing(self, spacing: Spacing) -> Self {
        Self { spacing: Some(spacing), ..self }
    }
}

/// # Shapes
impl Options {
    /// Rasterizes GeoJSON on a grid with the size and the georeference of `raster`. A pixel is BLACK if its center is
    /// in a polygon.
    #[must_use]
    pub fn like(self, raster: &Quadtree) -> Self {
        let blank = Quadtree::new(raster.width(), raster.height()).ok();
        Self { like: blank.map(|tree| Arc::new(tree.on(raster.ground.clone()))), ..self }
    }

    /// Rasterizes a GeoJSON polygon as every pixel that it overlaps, and not only the pixels whose centers are inside.
    #[must_use]
    pub fn all_touched(self) -> Self {
        Self { touches_all: true, ..self }
    }

    /// Reads GeoJSON features or COCO annotations as a label map, whose values come from the property `name`.
    ///
    /// The shapes are painted in file order, and pixels in no shape are 0. Text values are numbered from 1 in order of
    /// first appearance, and kept as category names. Other formats ignore this option.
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

    /// Writes a mask's TIFF or PNG with eight bits a pixel instead of one. ImageJ needs eight bits in a TIFF.
    #[must_use]
    pub fn eight_bits(self) -> Self {
        Self { writes_bytes: true, ..self }
    }

    /// Writes an image's TIFF as a cloud-optimized GeoTIFF, laid out as by GDAL's COG driver. Its tiles are 512 pixels
    /// on a side, and its overviews are resampled by majority.
    #[must_use]
    pub fn cog(self) -> Self {
        Self { is_cog: true, ..self }
    }

    /// Writes GeoJSON in WGS 84 longitude and latitude, as RFC 7946 requires. Edges get extra vertices where the
    /// reprojection curves them, and are cut at the antimeridian.
    #[must_use]
    pub fn wgs84(self) -> Self {
        Self { is_wgs84: true, ..self }
    }
}

/// # Limits, progress and notices
impl Options {
    /// Sets the limits on the resources that reading or writing a file may use.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets a progress callback, which gets the number of rows done and the total, periodically and after the last row.
    /// The count restarts for each pass that Otsu's threshold makes.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(u32, u32) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Sets a callback that can cancel reading or writing. It is polled as often as progress is reported.
    ///
    /// Once it returns true, the work on rows or polygons ends with [`Interrupted`](crate::ErrorKind::Interrupted), and
    /// an existing file is left unchanged.
    #[must_use]
    pub fn stop_when(self, test: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { stop: Some(Arc::new(test)), ..self }
    }

    /// Sets a callback that gets each [`Notice`] once a file has been read with these options.
    ///
    /// A [`Dataset`](crate::Dataset), a [`Mask`](super::Mask) and [`Labels`](super::Labels) also keep their notices in
    /// a list. When a file is read as a bare tree, this callback is the only way to get them.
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

    /// Returns `ground` with the caller's spacing applied, for a tree with this number of axes.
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
