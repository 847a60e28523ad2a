//! The colors of stored pixels, and their brightness.

use super::{Layout, Model};

/// The weights of red, green and blue, in parts per 10,000. Integer weights and one division keep grays and halves
/// exact.
pub(super) type Weights = [f64; 3];
pub(super) const REC_709: Weights = [2126.0, 7152.0, 722.0];
/// The weights of GraphicsMagick, with which ROS loads its maps.
pub(super) const REC_601: Weights = [2990.0, 5870.0, 1140.0];

/// The luma of each opaque pixel of `numbers`, which are `step` apart, on a scale of 0 to 255.
pub(super) fn opaque(
    layout: &Layout,
    weights: Weights,
    numbers: &[f64],
    step: usize,
    lumas: &mut [f64],
) {
    #[inline]
    fn each(numbers: &[f64], step: usize, lumas: &mut [f64], of: impl Fn(&[f64]) -> f64) {
        lumas.iter_mut().zip(numbers.chunks_exact(step)).for_each(|(luma, p)| *luma = of(p));
    }
    let weigh = |[r, g, b]: [f64; 3], full: f64| {
        (weights[0] * r + weights[1] * g + weights[2] * b) * 255.0 / (10_000.0 * full)
    };
    let full = layout.full_scale;
    match &layout.model {
        Model::Gray | Model::Labels => each(numbers, step, lumas, |p| p[0] * 255.0 / full),
        Model::WhiteIsZero => each(numbers, step, lumas, |p| (full - p[0]) * 255.0 / full),
        Model::Rgb => each(numbers, step, lumas, |p| weigh([p[0], p[1], p[2]], full)),
        Model::Cmyk => each(numbers, step, lumas, |p| {
            weigh([full - p[0], full - p[1], full - p[2]], full) * (1.0 - p[3] / full)
        }),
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
        _ => [p[0], p[1], p[2]],
    };
    rgb.map(|channel| to_byte(channel, full))
}

#[inline]
pub(super) fn to_byte(channel: f64, full_scale: f64) -> u8 {
    (channel * 255.0 / full_scale + 0.5) as u8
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
