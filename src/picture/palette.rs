//! The colors of pictures. A pair is for a WHITE leaf and a BLACK one.

pub(crate) type Rgb = [u8; 3];

pub(crate) const PLAIN: [Rgb; 2] = [[0xf7, 0xf9, 0xfb], [0x2b, 0x3f, 0x56]];
pub(super) const FOCUS: [Rgb; 2] = [[0xff, 0x6b, 0x6b], [0xc9, 0x1c, 0x1c]];
pub(super) const SIDE: [Rgb; 2] = [[0xff, 0xd1, 0x7a], [0xd9, 0x82, 0x0b]];
pub(super) const CORNER: [Rgb; 2] = [[0x9b, 0xe0, 0xb0], [0x1f, 0x8f, 0x4e]];
/// For neither of two masks, the first alone, the second alone, both, and nodata. People with red-green color
/// blindness can tell apart the two colors that mark a difference.
pub(super) const DIFFERENCE: [Rgb; 5] =
    [PLAIN[0], [0x00, 0x8f, 0xe0], [0xf0, 0x7d, 0x00], PLAIN[1], [0xc4, 0xc4, 0xc4]];
pub(super) const PATH: Rgb = [0xe8, 0x59, 0x0c];
pub(super) const ENDS: [Rgb; 2] = [CORNER[1], FOCUS[1]];

/// Components with nearby labels are near each other, so each label turns the hue far.
pub(crate) fn of_label(label: usize) -> Rgb {
    const HUES: usize = 47;
    let hue = (label * 18 + 27) % HUES;
    [0.0, 1.0, 2.0].map(|third: f64| {
        let angle = std::f64::consts::TAU * (hue as f64 / HUES as f64 - third / 3.0);
        (130.0 + 85.0 * angle.cos()) as u8
    })
}

/// The color of the line around a block: darker than a light fill, lighter than a dark one.
pub(super) fn line_on(fill: Rgb) -> Rgb {
    let is_dark = fill.iter().map(|&channel| u32::from(channel)).sum::<u32>() < 240;
    fill.map(|channel| if is_dark { channel + (255 - channel) / 4 } else { channel - channel / 4 })
}
