//! The colors of stored pixels, and their brightness.

use super::{Layout, Model};

/// The luma of each opaque pixel of `numbers`, which are `step` apart, on a scale of 0 to 255.
pub(super) fn opaque(layout: &Layout, numbers: &[f64], step: usize, lumas: &mut [f64]) {
    #[inline]
    fn each(numbers: &[f64], step: usize, lumas: &mut [f64], of: impl Fn(&[f64]) -> f64) {
        lumas.iter_mut().zip(numbers.chunks_exact(step)).for_each(|(luma, p)| *luma = of(p));
    }
    let full = layout.full_scale;
    match &layout.model {
        Model::Gray | Model::Labels => each(numbers, step, lumas, |p| p[0] * 255.0 / full),
        Model::WhiteIsZero => each(numbers, step, lumas, |p| (full - p[0]) * 255.0 / full),
        Model::Rgb => each(numbers, step, lumas, |p| weigh([p[0], p[1], p[2]], full)),
        Model::Cmyk => each(numbers, step, lumas, |p| {
            weigh([full - p[0], full - p[1], full - p[2]], full) * (1.0 - p[3] / full)
        }),
        Model::YCbCr => each(numbers, step, lumas, |p| weigh(from_ycbcr(p, full), full)),
        Model::Palette(colors, full) => each(numbers, step, lumas, |p| {
            let [r, g, b, _] = colors.get(p[0] as usize).copied().unwrap_or_default();
            weigh([r, g, b].map(f64::from), *full)
        }),
    }
}

/// The color of a pixel of three or four channels, at 8 bits a channel.
#[inline]
pub(super) fn color(layout: &Layout, p: &[f64]) -> [u8; 3] {
    let full = layout.full_scale;
    let rgb = match layout.model {
        Model::Cmyk => [p[0], p[1], p[2]].map(|ink| (full - ink) * (1.0 - p[3] / full)),
        Model::YCbCr => from_ycbcr(p, full),
        _ => [p[0], p[1], p[2]],
    };
    rgb.map(|channel| to_byte(channel, full))
}

#[inline]
pub(super) fn to_byte(channel: f64, full_scale: f64) -> u8 {
    (channel * 255.0 / full_scale + 0.5) as u8
}

#[inline]
fn from_ycbcr(p: &[f64], full: f64) -> [f64; 3] {
    let (cb, cr) = (p[1] - (full + 1.0) / 2.0, p[2] - (full + 1.0) / 2.0);
    [1.402 * cr, -0.344_136 * cb - 0.714_136 * cr, 1.772 * cb]
        .map(|chroma| (p[0] + chroma).clamp(0.0, full))
}

/// Rec. 709 luma from 0 to 255. Whole weights and one division keep grays and halves exact.
#[inline]
fn weigh([r, g, b]: [f64; 3], full_scale: f64) -> f64 {
    (2126.0 * r + 7152.0 * g + 722.0 * b) * 255.0 / (10_000.0 * full_scale)
}

/// The least and greatest luma seen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub(super) min: f64,
    pub(super) max: f64,
}

impl Range {
    pub(super) const EMPTY: Self = Self { min: f64::INFINITY, max: f64::NEG_INFINITY };

    #[inline]
    pub(super) fn add(&mut self, luma: f64) {
        if luma < self.min {
            self.min = luma;
        }
        if luma > self.max {
            self.max = luma;
        }
    }
}
