//! Lines over a picture, such as a path.

use image::RgbImage;

use super::palette::{ENDS, PATH, Rgb};

/// Half a line's width and the radius of the dots at its ends, in the picture's pixels.
pub(super) const HALF_WIDTH: f64 = 1.25;
pub(super) const DOT: f64 = 4.5;

pub(super) type Point = (f64, f64);

/// Draws a line with a dot at each end.
pub(super) fn paint(image: &mut RgbImage, points: &[Point]) {
    points.windows(2).for_each(|ends| stroke(image, ends[0], ends[1], HALF_WIDTH, PATH));
    for (&end, color) in points.first().into_iter().chain(points.last()).zip(ENDS) {
        stroke(image, end, end, DOT, color);
    }
}

/// Blends `color` into the pixels within `radius` of a segment, which may reach far off the image.
fn stroke(image: &mut RgbImage, from: Point, to: Point, radius: f64, color: Rgb) {
    let (dx, dy, reach) = (to.0 - from.0, to.1 - from.1, radius + 1.0);
    let within = |a: f64, b: f64, end: u32| {
        (a.min(b) - reach) as u32..((a.max(b) + reach + 1.0) as u32).min(end)
    };
    for y in within(from.1, to.1, image.height()) {
        let v = f64::from(y) + 0.5 - from.1;
        let [a, b] = [-reach, reach]
            .map(|off| if dy == 0.0 { off.signum() } else { (v + off) / dy }.clamp(0.0, 1.0));
        for x in within(from.0 + a * dx, from.0 + b * dx, image.width()) {
            let u = f64::from(x) + 0.5 - from.0;
            let share =
                ((u * dx + v * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let cover = (radius + 0.5 - (u - share * dx).hypot(v - share * dy)).clamp(0.0, 1.0);
            for (channel, ink) in image[(x, y)].0.iter_mut().zip(color) {
                *channel =
                    (f64::from(*channel) * (1.0 - cover) + f64::from(ink) * cover).round() as u8;
            }
        }
    }
}
