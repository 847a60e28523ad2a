//! From a path or a stream to the decoder or the saved tree that is in it, and the files beside it.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use image::metadata::Orientation;

use super::decode::{self, Decoded, Depth, Request};
use super::input::{Input, ReadSeek, input};
use super::qmk::{self, Saved};
use super::{Mask, Options, text};
use crate::error::{Error, Limit, Result};
use crate::geometry::{Crs, Georeference};
use crate::raster::{Layout, Nodata, RowSink, Selection, View};
use crate::tree::Quadtree;

/// How much of a file is looked at to tell its format. A ROS map's YAML must fit.
const HEAD_BYTES: u64 = 1 << 16;

/// Sends an image to a sink, as often as it is called.
pub(super) type Scan<'a> = &'a mut dyn FnMut(&mut dyn RowSink) -> Result<Decoded>;

/// What is made of a file.
pub(super) trait Product: Sized {
    fn of_saved(opener: &Opener<'_>, saved: Saved) -> Result<Self>;
    fn of_image(opener: &Opener<'_>, scan: Scan<'_>) -> Result<Self>;
}

/// One reading of a file.
#[derive(Clone)]
pub(super) struct Opener<'a> {
    pub(super) options: &'a Options,
    pub(super) selection: Selection,
    pub(super) request: Request,
    /// False for a file that another one named, so that a map cannot name itself.
    follows_names: bool,
    /// Where a ROS map puts the bottom left of its image, or the notice of why that is not known.
    bottom_left: Option<std::result::Result<Georeference, String>>,
}

impl<'a> Opener<'a> {
    pub(super) fn plain(options: &'a Options) -> Self {
        let Options { limits, page, view, .. } = *options;
        let selection = Selection { rule: options.rule.clone(), view, surveys: false };
        Self {
            options,
            selection,
            request: Request { limits, page, view, depth: Depth::Flat },
            follows_names: true,
            bottom_left: None,
        }
    }

    /// One that also fills in a mask's words and notices.
    pub(super) fn surveying(options: &'a Options) -> Self {
        let mut opener = Self::plain(options);
        opener.selection.surveys = true;
        opener
    }

    /// One for a tree of values, which takes pages as a volume if the caller or the options say so.
    pub(super) fn of_values(options: &'a Options, is_stack: bool) -> Self {
        let mut opener = Self::plain(options);
        if options.page.is_none() {
            opener.request.depth =
                if is_stack || options.is_stack { Depth::Stack } else { Depth::Own };
        }
        opener
    }

    pub(super) fn file<P: Product>(&self, path: &Path) -> Result<P> {
        let read = || {
            let mut file = File::open(path)?;
            match file.metadata()?.is_file() {
                true => self.seekable(&mut file, Some(path)),
                false => self.stream(&mut file, Some(path)),
            }
        };
        read().map_err(|error| error.in_file(path))
    }

    pub(super) fn stream<P: Product>(
        &self,
        stream: &mut dyn Read,
        path: Option<&Path>,
    ) -> Result<P> {
        let (mut bytes, limits) = (Vec::new(), self.request.limits);
        let most = limits.get(Limit::DecoderBytes);
        if stream.take(most.saturating_add(1)).read_to_end(&mut bytes)? as u64 > most {
            return Err(limits.exceeded(Limit::DecoderBytes, None));
        }
        self.seekable(&mut Cursor::new(bytes), path)
    }

    pub(super) fn seekable<P: Product>(
        &self,
        stream: &mut dyn ReadSeek,
        path: Option<&Path>,
    ) -> Result<P> {
        let (mut input, mut head) = (input(stream)?, Vec::new());
        input.by_ref().take(16).read_to_end(&mut head)?;
        if qmk::starts(&head) {
            input.rewind()?;
            return P::of_saved(self, qmk::read(&mut input, self.request.limits)?);
        }
        if decode::by_signature(&head).is_none() {
            input.by_ref().take(HEAD_BYTES - 16).read_to_end(&mut head)?;
            let text = text::decode(&head);
            let has = |word| text.contains(word);
            // The keys of COCO and GeoJSON are free text, so JSON must have a map's in full.
            let is_like_map = match text.trim_start().starts_with(['{', '[']) {
                true => has("free_thresh") || has("occupied_thresh"),
                false => has("_thresh") || has("negate"),
            };
            if (head.len() as u64) < HEAD_BYTES && has("image") && is_like_map {
                return self.map(&text, path.filter(|_| self.follows_names));
            }
            let is_like_shapes =
                ["\"coordinates\"", "\"Feature", "\"geometries\""].into_iter().any(has);
            if text.trim_start().starts_with('{')
                && is_like_shapes
                && let Some(tree) = self.shapes(&mut input)?
            {
                return P::of_saved(self, Saved::Shapes(tree));
            }
        }
        let decoder = decode::decoder_for(&head)?;
        let is_tiff = matches!(head[..], [b'I', b'I', ..] | [b'M', b'M', ..]);
        let valid = path.filter(|_| is_tiff).map(|path| self.mask_beside(path)).transpose()?;
        P::of_image(self, &mut |sink| {
            input.rewind()?;
            let valid = valid.clone().flatten();
            let mut relay = Relay { sink, options: self.options, valid, done: 0, rows: 0 };
            let mut decoded = decoder(&mut input, &self.request, &mut relay)?;
            let unfit = "the .msk file beside it is of another size, and was ignored";
            decoded.notices.extend(relay.valid.map(|_| unfit.to_owned()));
            self.place(&mut decoded, relay.rows, path);
            Ok(decoded)
        })
    }

    /// A ROS map's word comes before the image's own, and that before a world file's.
    fn place(&self, decoded: &mut Decoded, height: u32, path: Option<&Path>) {
        let top_left = |place: Georeference| {
            decoded.crs = Some(Crs::local_meters());
            place.regridded((0.0, -f64::from(height)), [(1.0, 0.0), (0.0, 1.0)])
        };
        let found = self.bottom_left.clone().map(|found| found.map(top_left));
        match found.or_else(|| super::world::beside(path.filter(|_| decoded.place.is_none())?)) {
            Some(Ok(place)) => decoded.place = Some(place),
            Some(Err(notice)) => decoded.notices.push(notice),
            None => {}
        }
    }

    #[cfg_attr(not(feature = "geojson"), allow(unused_variables))]
    fn shapes(&self, input: &mut Input<'_>) -> Result<Option<Quadtree>> {
        behind!("geojson", super::geojson::read::region(input, self.options)?)
    }

    /// Reads the image that a ROS map names. A rule that the caller gave comes before the map's.
    #[cfg(feature = "ros")]
    fn map<P: Product>(&self, yaml: &str, path: Option<&Path>) -> Result<P> {
        let map = super::ros::Map::parse(yaml)?;
        let Some(path) = path else {
            let message = "a ROS map names an image beside it; open the YAML file by its path";
            return Err(Error::argument(message));
        };
        let mut opener = Self { follows_names: false, ..self.clone() };
        if self.selection.rule.is_default() {
            opener.selection.rule = crate::raster::Rule::Occupancy(crate::raster::Occupancy {
                unknown_blocks: self.options.unknown != Some(crate::tree::Color::White),
                inverted: self.selection.rule.is_inverted(),
                ..map.occupancy
            });
        }
        let image = map.image_beside(path);
        opener.bottom_left =
            map.place.map_err(|error| format!("its place is not known: {error}")).transpose();
        opener.file(&image).map_err(|error| error.of_part("its image"))
    }

    #[cfg(not(feature = "ros"))]
    fn map<P: Product>(&self, _: &str, _: Option<&Path>) -> Result<P> {
        Err(Error::feature_off("ros"))
    }

    /// GDAL's mask band, if it keeps that beside the TIFF at `path`.
    fn mask_beside(&self, path: &Path) -> Result<Option<Arc<Quadtree>>> {
        let mut name = path.as_os_str().to_owned();
        name.push(".msk");
        let is_wanted = self.request.view.nodata != Nodata::None && self.request.page <= Some(1);
        if !(is_wanted && Path::new(&name).is_file()) {
            return Ok(None);
        }
        let request =
            Request { page: None, view: View::default(), depth: Depth::Flat, ..self.request };
        let opener = Self { selection: Selection::of_mask_band(), request, ..self.clone() };
        let read = File::open(&name)
            .map_err(Error::from)
            .and_then(|mut f| opener.seekable::<Mask>(&mut f, None));
        let blame = |error: Error| error.in_file(name.as_ref()).of_part("its mask band");
        Ok(Some(Arc::new(read.map_err(blame)?.tree)))
    }
}

/// Whether x and y are exchanged to show an image as it is meant, and then whether each is reversed.
/// Turning the finished tree lets any decoder stream.
pub(super) fn steps_of(orientation: Orientation) -> (bool, [bool; 2]) {
    match orientation {
        Orientation::NoTransforms => (false, [false, false]),
        Orientation::FlipHorizontal => (false, [true, false]),
        Orientation::FlipVertical => (false, [false, true]),
        Orientation::Rotate180 => (false, [true, true]),
        Orientation::Rotate90FlipH => (true, [false, false]),
        Orientation::Rotate90 => (true, [true, false]),
        Orientation::Rotate270 => (true, [false, true]),
        Orientation::Rotate270FlipH => (true, [true, true]),
    }
}

/// Passes an image on, with the mask band from beside its file, and reports its rows.
struct Relay<'a> {
    sink: &'a mut dyn RowSink,
    options: &'a Options,
    /// Still here after the start if it does not fit the image.
    valid: Option<Arc<Quadtree>>,
    done: u32,
    rows: u32,
}

impl RowSink for Relay<'_> {
    fn start(&mut self, width: u32, height: u32, mut layout: Layout) -> Result<()> {
        self.rows = height.saturating_mul(layout.depth.unwrap_or(1));
        let beside = self.valid.take_if(|valid| (valid.width(), valid.height()) == (width, height));
        layout.valid = layout.valid.or(beside);
        self.sink.start(width, height, layout)
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        self.sink.row(stored)?;
        self.done = self.done.saturating_add(1);
        self.options.report(self.done, self.rows);
        Ok(())
    }
}
