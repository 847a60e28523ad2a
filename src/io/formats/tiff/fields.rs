//! The tags that are written of an image: what its samples are, and what they mean.

use super::tags::*;
use crate::geometry::{Crs, Georeference, KEY_TAGS, KeyTags};
use crate::io::formats::metadata::{Metadata, Scaling};
use crate::sample::{Layout, Model, Sample};

/// A tag and its values.
#[derive(Clone)]
pub(super) struct Field {
    pub(super) tag: u16,
    pub(super) field_type: u16,
    pub(super) count: usize,
    pub(super) bytes: Vec<u8>,
}

impl Field {
    pub(super) fn shorts(tag: u16, values: &[u16]) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        Self { tag, field_type: SHORT, count: values.len(), bytes }
    }

    pub(super) fn text(tag: u16, text: &[u8]) -> Self {
        Self { tag, field_type: TEXT, count: text.len() + 1, bytes: [text, &[0]].concat() }
    }

    pub(super) fn doubles(tag: u16, values: &[f64]) -> Self {
        Self {
            field_type: DOUBLE,
            ..Self::longs(tag, &Vec::from_iter(values.iter().map(|value| value.to_bits())), 8)
        }
    }

    /// Numbers of `size` bytes, which is 4 or 8.
    pub(super) fn longs(tag: u16, values: &[u64], size: usize) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(size));
        Self {
            tag,
            field_type: if size == 8 { LONG_8 } else { LONG },
            count: values.len(),
            bytes: bytes.collect(),
        }
    }
}

pub(super) fn of_image(layout: &Layout, metadata: &Metadata) -> Vec<Field> {
    let (channels, map) = (layout.channels, color_map(layout, metadata));
    let format = match layout.sample {
        Sample::Unsigned(_) => 1,
        Sample::Signed(_) => 2,
        Sample::Float(_) => 3,
    };
    let photometric = match layout.model {
        _ if map.is_some() => 3,
        Model::WhiteIsZero => 0,
        Model::Rgb => 2,
        _ => 1,
    };
    let mut fields = vec![
        Field::shorts(BITS_PER_SAMPLE, &vec![layout.sample.bits().into(); channels]),
        Field::shorts(PHOTOMETRIC, &[photometric]),
        Field::shorts(SAMPLES_PER_PIXEL, &[channels as u16]),
        Field::shorts(SAMPLE_FORMAT, &vec![format; channels]),
    ];
    fields.extend(map);
    // GDAL would hide each channel that has this number, so a color needs a mask band instead.
    let nodata = layout.nodata.filter(|value| !value.is_color());
    fields.extend(
        nodata.map(|value| Field::text(GDAL_NODATA, value.to_string().to_lowercase().as_bytes())),
    );
    fields.extend(metadata.scaling.filter(|_| channels == 1).map(scaling));
    fields.extend(metadata.place.iter().flat_map(|place| of_place(place, metadata.crs.as_ref())));
    fields
}

pub(super) fn of_mask_band() -> Vec<Field> {
    vec![
        Field::longs(NEW_SUBFILE_TYPE, &[4], 4),
        Field::shorts(BITS_PER_SAMPLE, &[1]),
        Field::shorts(PHOTOMETRIC, &[4]),
        Field::shorts(SAMPLES_PER_PIXEL, &[1]),
    ]
}

/// All reds, then all greens, then all blues, with one for every value that a sample can have.
fn color_map(layout: &Layout, metadata: &Metadata) -> Option<Field> {
    let (Sample::Unsigned(bits @ ..=16), 1) = (layout.sample, layout.channels) else { return None };
    let palette = metadata.palette.as_ref()?;
    let channel =
        |c: usize| (0..1 << bits).map(move |i| palette.get(i).map_or(0, |color| color[c]));
    Some(Field::shorts(COLOR_MAP, &Vec::from_iter((0..3).flat_map(channel))))
}

fn scaling(Scaling { scale, offset }: Scaling) -> Field {
    let item = |role: &str, number: f64| {
        format!(
            r#"<Item name="{}" sample="0" role="{role}">{number:e}</Item>"#,
            role.to_uppercase()
        )
    };
    let xml =
        format!("<GDALMetadata>{}{}</GDALMetadata>", item("offset", offset), item("scale", scale));
    Field::text(GDAL_METADATA, xml.as_bytes())
}

fn of_place(place: &Georeference, crs: Option<&Crs>) -> Vec<Field> {
    let mut fields = Vec::new();
    let [x, a, b, y, d, e] = place.transform();
    if b == 0.0 && d == 0.0 && a > 0.0 && e < 0.0 {
        fields.push(Field::doubles(MODEL_PIXEL_SCALE, &[a, -e, 0.0]));
        fields.push(Field::doubles(MODEL_TIEPOINT, &[0.0, 0.0, 0.0, x, y, 0.0]));
    } else {
        let matrix = [[a, b, 0.0, x], [d, e, 0.0, y], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
        fields.push(Field::doubles(MODEL_TRANSFORMATION, matrix.as_flattened()));
    }
    if let Some(KeyTags { directory, doubles, text }) = crs.map(Crs::to_tags) {
        fields.push(Field::shorts(KEY_TAGS[0], &directory));
        fields.extend(
            (!doubles.is_empty())
                .then(|| Field::doubles(KEY_TAGS[1], bytemuck::cast_slice(&doubles))),
        );
        fields.extend((!text.is_empty()).then(|| Field::text(KEY_TAGS[2], &text)));
    }
    fields
}
