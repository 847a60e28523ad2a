//! A page's GeoTIFF tags, and GDAL's scale and offset.

use super::directory::Tags;
use super::tags::{
    GDAL_METADATA, MODEL_PIXEL_SCALE, MODEL_TIEPOINT, MODEL_TRANSFORMATION, SAMPLES_PER_PIXEL,
};
use crate::geometry::{Crs, Georeference, KEY_TAGS, KeyTags};
use crate::io::formats::metadata::{Metadata, Scaling};
use crate::io::formats::pam;
use crate::io::formats::xml::Element;
use crate::sample::Band;

/// Tags that make no sense draw a notice, since the pixels can still be read.
pub(super) fn read(tags: &mut Tags<'_, '_, '_>, band: Option<Band>, metadata: &mut Metadata) {
    if let Some(band) = pam::band_number(band).filter(|_| tags.has(GDAL_METADATA)) {
        match scaling(tags, band) {
            Some(found) => metadata.scaling = Some(found).filter(|&found| found != pam::UNSCALED),
            None => metadata
                .notice("its GDAL metadata is damaged, so its scale and offset are not known"),
        }
    }
    let (crs, is_point) = keys(tags).unwrap_or_else(|| {
        metadata.notice("its GeoTIFF keys are damaged, so its CRS is not known");
        (None, false)
    });
    if metadata.scaling.is_none() && crs.as_ref().is_some_and(Crs::has_heights) {
        metadata.scaling = vertical_scaling(tags).filter(|&found| found != pam::UNSCALED);
    }
    metadata.crs = crs;
    if tags.has(MODEL_TIEPOINT) || tags.has(MODEL_TRANSFORMATION) {
        let origin = if is_point { (-0.5, -0.5) } else { (0.0, 0.0) };
        let found = transform(tags);
        metadata.place = found.map(|place| place.regridded(origin, [(1.0, 0.0), (0.0, 1.0)]));
        if metadata.place.is_none() {
            metadata.notice("its GeoTIFF tags give no affine transform, and were ignored; gdalwarp makes one of control points");
        }
    }
}

/// The scale and offset of a band, or `None` if the tag is damaged.
fn scaling(tags: &mut Tags<'_, '_, '_>, band: u32) -> Option<Scaling> {
    let bytes = tags.bytes(GDAL_METADATA).ok()?;
    let root = Element::parse(bytes.split(|&byte| byte == 0).next()?, &["Item"]).ok()?;
    let sample = band.checked_sub(1)?.to_string();
    let item = |role: &str| {
        root.children("Item").find(|item| item.has("sample", &sample) && item.has("role", role))
    };
    pam::scaling(item("scale"), item("offset"))
}

/// Under a vertical system, GDAL keeps the scale and the offset of a lone band as the z of the transform.
fn vertical_scaling(tags: &mut Tags<'_, '_, '_>) -> Option<Scaling> {
    let scale = *tags.doubles(MODEL_PIXEL_SCALE, 3)?.get(2).filter(|scale| scale.is_normal())?;
    let [_, _, stored, _, _, height] = tags.doubles(MODEL_TIEPOINT, 6)?.try_into().ok()?;
    let offset = Some(height - stored * scale).filter(|offset| offset.is_finite())?;
    (tags.get(SAMPLES_PER_PIXEL, 1).ok()? == 1).then_some(Scaling { scale, offset })
}

fn keys(tags: &mut Tags<'_, '_, '_>) -> Option<(Option<Crs>, bool)> {
    let shorts = tags.list(KEY_TAGS[0], 1 << 16).ok()?;
    Crs::from_tags(&KeyTags {
        directory: shorts.into_iter().map(|short| short as u16).collect(),
        doubles: tags.doubles(KEY_TAGS[1], 1 << 16)?.into_iter().map(f64::to_bits).collect(),
        text: tags.bytes(KEY_TAGS[2]).ok()?,
    })
}

fn transform(tags: &mut Tags<'_, '_, '_>) -> Option<Georeference> {
    let [scale, tie, matrix] =
        [MODEL_PIXEL_SCALE, MODEL_TIEPOINT, MODEL_TRANSFORMATION].map(|tag| tags.doubles(tag, 16));
    let transform = match (&scale?[..], &tie?[..], &matrix?[..]) {
        // As in GDAL, rows run south whatever the scale's sign.
        (&[dx, dy, ..], &[i, j, _, x, y, ..], _) if dx != 0.0 && dy != 0.0 => {
            [x - i * dx, dx, 0.0, y + j * dy.abs(), 0.0, -dy.abs()]
        }
        (_, _, &[a, b, _, x, d, e, _, y, ..]) => [x, a, b, y, d, e],
        _ => return None,
    };
    Georeference::new(transform).ok()
}
