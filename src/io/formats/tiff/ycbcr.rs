//! Turns YCbCr into RGB, so that bands and nodata mean what they do in GDAL.

use crate::error::Result;
use crate::sample::{Layout, RowSink, Sample};

/// Takes rows whose first three channels are YCbCr, and passes them on as RGB.
pub(super) struct AsRgb<'a> {
    sink: &'a mut dyn RowSink,
    layout: &'a Layout,
    width: usize,
    row: Vec<u8>,
}

impl<'a> AsRgb<'a> {
    pub(super) fn new(sink: &'a mut dyn RowSink, width: u32, layout: &'a Layout) -> Self {
        Self { sink, layout, width: width as usize, row: Vec::new() }
    }
}

impl RowSink for AsRgb<'_> {
    fn start(&mut self, width: u32, height: u32, layout: Layout) -> Result<()> {
        self.sink.start(width, height, layout)
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        let (layout, step) = (self.layout, self.layout.held.len());
        stored.clone_into(&mut self.row);
        if layout.sample == Sample::Unsigned(8) {
            for pixel in self.row.chunks_exact_mut(step) {
                let rgb = to_rgb([pixel[0], pixel[1], pixel[2]].map(f64::from), 255.0);
                pixel[..3].copy_from_slice(&rgb.map(|channel| (channel + 0.5) as u8));
            }
            return self.sink.row(&self.row);
        }
        for first in (0..self.width).map(|x| x * step) {
            let numbers = [0, 1, 2].map(|channel| layout.number_at(stored, first + channel));
            for (place, number) in (first..).zip(to_rgb(numbers, layout.full_scale)) {
                layout.put(&mut self.row, place, layout.sample.nearest(number));
            }
        }
        self.sink.row(&self.row)
    }
}

/// The Cb and Cr of every gray.
pub(super) fn neutral(full_scale: f64) -> f64 {
    (full_scale + 1.0) / 2.0
}

/// By JPEG's formula, which is also TIFF's default.
#[inline]
fn to_rgb([y, cb, cr]: [f64; 3], full_scale: f64) -> [f64; 3] {
    let (cb, cr) = (cb - neutral(full_scale), cr - neutral(full_scale));
    [1.402 * cr, -0.344_136 * cb - 0.714_136 * cr, 1.772 * cb]
        .map(|chroma| (y + chroma).clamp(0.0, full_scale))
}
