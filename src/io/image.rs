//! An image file that is open and identified, and whose rows are still to be decoded.

use std::io::Seek;

use std::sync::Arc;

use image::metadata::Orientation;

use super::beside::{Beside, is_tiff};
use super::formats::decoder::{Decoded, Decoder, Request};
use super::formats::stream::Input;
use super::job::Job;
use super::options::Options;
use crate::error::Result;
use crate::geo::Grid;
use crate::geometry::Rect;
use crate::sample::{Layout, RowSink, Rule, Value};
use crate::tree::Quadtree;

/// Sends an image to a sink, as often as it is called.
pub(super) type Scan<'a> = &'a mut dyn FnMut(&mut dyn RowSink) -> Result<Decoded>;

pub(super) struct Image<'a> {
    pub(super) input: Input<'a>,
    pub(super) decoder: Decoder,
    pub(super) beside: Beside,
    /// Whether the format holds volumes by default, as NIfTI does.
    pub(super) is_volume: bool,
    /// The only pixels that are sent, and the size of the whole.
    pub(super) window: Option<(Rect, [u32; 2])>,
}

impl Image<'_> {
    /// Restricts decoding to the job's window, if the format allows that.
    pub(super) fn narrow(&mut self, job: &Job<'_>) -> Result<()> {
        self.input.rewind()?;
        let Some(window) = job.options.window.filter(|_| !counts_pixels(job)) else {
            return Ok(());
        };
        if let Some((size, mut header)) = self.windowed_header(job)? {
            self.beside.amend(&mut header.metadata, size[1]);
            self.window = Some((window.on(&Grid::new(size, header.metadata.ground()))?, size));
        }
        Ok(())
    }

    /// The size and the header of a file that can be read by windows, which is an upright TIFF.
    pub(super) fn windowed_header(&mut self, job: &Job<'_>) -> Result<Option<([u32; 2], Decoded)>> {
        self.input.rewind()?;
        if !is_tiff(&mut self.input)? {
            return Ok(None);
        }
        let request = Request { window: Some(Rect::new(0, 0, 0, 0)), ..job.request };
        let header = (self.decoder)(&mut self.input, &request, &mut Nowhere)?;
        let size = header.size.filter(|_| header.orientation == Orientation::NoTransforms);
        Ok(size.map(|size| (size, header)))
    }

    /// Sends the rows to `sink`, and returns the metadata of the file and of its sidecars.
    pub(super) fn scan(&mut self, job: &Job<'_>, sink: &mut dyn RowSink) -> Result<Decoded> {
        self.input.rewind()?;
        let valid = match (self.beside.valid.clone(), self.window) {
            (Some(valid), Some((rect, size))) if valid.size() == size => {
                Some(Arc::new(valid.crop(rect)?))
            }
            (valid, _) => valid,
        };
        let (window, may_scatter) = (
            self.window.map(|(rect, _)| rect),
            valid.is_none() && !job.needs_all_rows && !counts_pixels(job),
        );
        let request = Request { nodata: self.beside.nodata(), window, may_scatter, ..job.request };
        let is_map = self.beside.is_of_map();
        let mut relay = Relay {
            sink,
            nodata: request.nodata,
            is_map,
            options: job.options,
            valid,
            done: 0,
            rows: 0,
        };
        let mut decoded = (self.decoder)(&mut self.input, &request, &mut relay)?;
        if relay.valid.is_some() {
            decoded.metadata.notice("the .msk file beside it is of another size, and was ignored");
        }
        self.beside.amend(&mut decoded.metadata, decoded.size.map_or(relay.rows, |size| size[1]));
        if let Some((rect, place)) = window.zip(decoded.metadata.place.as_mut()) {
            *place = place.regridded((rect.x().into(), rect.y().into()), [(1.0, 0.0), (0.0, 1.0)]);
        }
        decoded.place_as_sent();
        Ok(decoded)
    }
}

/// Whether the rule needs every pixel of the image, as Otsu's threshold does even for a window.
fn counts_pixels(job: &Job<'_>) -> bool {
    matches!(job.selection.rule, Rule::Threshold(threshold) if threshold.is_otsu())
}

/// The sink for a look at the header alone.
struct Nowhere;

impl RowSink for Nowhere {
    fn start(&mut self, _: u32, _: u32, _: Layout) -> Result<()> {
        Ok(())
    }

    fn row(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }
}

/// Forwards an image to `sink`, adds the mask band from its `.msk` file, and reports progress.
struct Relay<'a> {
    sink: &'a mut dyn RowSink,
    options: &'a Options,
    /// The sidecar's mask band. `start` takes it, unless its size differs from the image's.
    valid: Option<Arc<Quadtree>>,
    /// What stands in place of the file's own nodata value.
    nodata: Option<Value>,
    /// GDAL stores the nodata of a PNG or a GIF as its one transparent value.
    is_map: bool,
    done: u32,
    rows: u32,
}

impl RowSink for Relay<'_> {
    fn start(&mut self, width: u32, height: u32, mut layout: Layout) -> Result<()> {
        self.rows = height.saturating_mul(layout.depth.unwrap_or(1));
        let beside = self.valid.take_if(|valid| (valid.width(), valid.height()) == (width, height));
        layout.nodata =
            self.nodata.or(layout.nodata).or(layout.transparent_value().filter(|_| self.is_map));
        layout.valid = layout.valid.or(beside);
        self.sink.start(width, height, layout)
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        self.sink.row(stored)?;
        self.done = self.done.saturating_add(1);
        self.options.report(self.done, self.rows)
    }
}
