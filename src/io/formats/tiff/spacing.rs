//! The size of a pixel as ImageJ keeps it: x and y as resolutions, and z and the unit in the description.

use super::directory::Tags;
use super::fields::Field;
use super::imagej::Description;
use super::tags::{FRACTION, IMAGE_DESCRIPTION, RESOLUTION_UNIT, RESOLUTIONS};
use crate::advice::SPACING;
use crate::geometry::{Spacing, Unit};
use crate::io::formats::metadata::Metadata;

/// Other programs' resolutions are mostly a screen's or a printer's, and are not read.
pub(super) fn read(
    first: &mut Tags<'_, '_, '_>,
    text: &Description,
    is_volume: bool,
    metadata: &mut Metadata,
) {
    let named = |key: &str| {
        text.get(key)?.replace("\\u00B5", "u").replace("\\u00b5", "u").parse::<Unit>().ok()
    };
    let [mut x, mut y] = RESOLUTIONS
        .map(|tag| first.fraction(tag).map(|[pixels, units]| units as f64 / pixels as f64));
    // As in ImageJ, the tag's unit counts where the description has none, and 72 to the inch is no size at all.
    let unit = match first.get(RESOLUTION_UNIT, 1).ok().filter(|_| text.get("unit").is_none()) {
        Some(2) if x == Some(1.0 / 72.0) => {
            (x, y) = (None, None);
            None
        }
        Some(2) => x.map(|_| Unit::Inch),
        Some(3) => x.map(|_| Unit::Centimeter),
        _ => named("unit"),
    };
    let z = text.get("spacing").map(|number| number.parse().map_or(f64::NAN, f64::abs));
    let own = |size: Option<f64>, key: &str| size.unwrap_or(1.0) * Unit::ratio(named(key), unit);
    let sizes = [own(x, "unit"), own(y.or(x), "yunit"), own(z, "zunit")];
    let sizes = &sizes[..2 + usize::from(is_volume)];
    if unit.is_some() || sizes.iter().any(|&size| size != 1.0) {
        set(sizes, unit, metadata);
    }
}

pub(super) fn set(sizes: &[f64], unit: Option<Unit>, metadata: &mut Metadata) {
    metadata.spacing = Spacing::new(sizes).ok().map(|spacing| spacing.in_unit(unit));
    if metadata.spacing.is_none() {
        metadata.notice(format!(
            "its pixels have an impossible size, so distances are in pixels; give one with {SPACING}"
        ));
    }
}

pub(super) fn fields(spacing: &Spacing, pages: u32) -> Vec<Field> {
    const NO_UNIT: u16 = 1;
    let mut text = format!("ImageJ=1.11a\nimages={pages}\nslices={pages}\n");
    text.extend(spacing.unit().map(|unit| format!("unit={unit}\n")));
    text.extend(spacing.sizes().get(2).map(|z| format!("spacing={z}\n")));
    let resolutions = RESOLUTIONS.into_iter().zip(spacing.sizes()).map(|(tag, &size)| {
        let [units, pixels] = fraction_near(size);
        Field { field_type: FRACTION, count: 1, ..Field::longs(tag, &[pixels, units], 4) }
    });
    resolutions
        .chain([
            Field::text(IMAGE_DESCRIPTION, text.as_bytes()),
            Field::shorts(RESOLUTION_UNIT, &[NO_UNIT]),
        ])
        .collect()
}

/// The simplest fraction that gives a number back, or the nearest one whose parts fit in 32 bits.
fn fraction_near(number: f64) -> [u64; 2] {
    let most = f64::from(u32::MAX);
    // Each term of its continued fraction gives a nearer one.
    let (mut rest, mut before, mut last) = (number.clamp(2.0 / most, most), [0.0, 1.0], [1.0, 0.0]);
    while last[0] / last[1] != number {
        let next = [0, 1].map(|i| rest.floor() * last[i] + before[i]);
        if !next.iter().all(|&part| part <= most) {
            break;
        }
        (rest, before, last) = (rest.fract().recip(), last, next);
    }
    last.map(|part| part as u64)
}
