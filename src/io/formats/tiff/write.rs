//! TIFF of one or many pages in Deflate strips, as BigTIFF if it would pass 4 GiB.
//!
//! The header must say where things lie, and a writer cannot seek. So the strips are compressed
//! first: kept if they are small, as a mask's mostly are, and else measured and made again.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::tags::*;
use crate::error::Result;
use crate::geometry::{Crs, KEY_TAGS, KeyTags};
use crate::io::formats::metadata::Metadata;
use crate::sample::{Layout, Model, Sample, Stored};

/// The most compressed bytes that are kept between the two passes.
const KEPT_BYTES: u64 = 16 << 20;
/// About how many bytes a strip has before it is compressed.
const STRIP_BYTES: u64 = 1 << 18;

/// Calls its argument with each row from the top, as often as it is asked to.
type Rows<'a> = &'a dyn Fn(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>;

/// A tag and its values.
#[derive(Clone)]
struct Field {
    tag: u16,
    field_type: u16,
    count: usize,
    bytes: Vec<u8>,
}

impl Field {
    fn shorts(tag: u16, values: &[u16]) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        Self { tag, field_type: 3, count: values.len(), bytes }
    }

    fn text(tag: u16, text: &[u8]) -> Self {
        Self { tag, field_type: 2, count: text.len() + 1, bytes: [text, &[0]].concat() }
    }

    fn doubles(tag: u16, values: &[f64]) -> Self {
        Self {
            field_type: 12,
            ..Self::longs(tag, &Vec::from_iter(values.iter().map(|value| value.to_bits())), 8)
        }
    }

    /// Numbers of `size` bytes, which is 4 or 8.
    fn longs(tag: u16, values: &[u64], size: usize) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(size));
        Self {
            tag,
            field_type: if size == 8 { 16 } else { 4 },
            count: values.len(),
            bytes: bytes.collect(),
        }
    }
}

pub(in crate::io) struct Image {
    width: u32,
    height: u32,
    pages: u32,
    row_bytes: u64,
    /// What the samples are, and what they mean.
    fields: Vec<Field>,
}

impl Image {
    /// An image or a stack of `size`, whose rows are little-endian.
    pub(in crate::io) fn of_layout(size: &[u32], layout: &Layout) -> Self {
        let channels = layout.channels;
        let format = match layout.sample {
            Sample::Unsigned(_) => 1,
            Sample::Signed(_) => 2,
            Sample::Float(_) => 3,
        };
        let photometric = match layout.model {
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
        // GDAL's tag holds one number, which a color must have in every channel.
        fields.extend(
            layout
                .nodata
                .and_then(|value| match value.0 {
                    Stored::Color([r, g, b]) => (r == g && g == b).then(|| r.to_string()),
                    _ => Some(value.to_string().to_lowercase()),
                })
                .map(|text| Field::text(GDAL_NODATA, text.as_bytes())),
        );
        let pages = size.get(2).copied().unwrap_or(1);
        Self {
            width: size[0],
            height: size[1],
            pages,
            row_bytes: layout.row_bytes(size[0]),
            fields,
        }
    }

    /// The same with GeoTIFF's tags.
    pub(in crate::io) fn with(mut self, metadata: &Metadata) -> Self {
        let Some(place) = &metadata.place else { return self };
        let [x, a, b, y, d, e] = place.transform();
        if b == 0.0 && d == 0.0 && a > 0.0 && e < 0.0 {
            self.fields.push(Field::doubles(MODEL_PIXEL_SCALE, &[a, -e, 0.0]));
            self.fields.push(Field::doubles(MODEL_TIEPOINT, &[0.0, 0.0, 0.0, x, y, 0.0]));
        } else {
            let matrix = [[a, b, 0.0, x], [d, e, 0.0, y], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
            self.fields.push(Field::doubles(MODEL_TRANSFORMATION, matrix.as_flattened()));
        }
        if let Some(KeyTags { directory, doubles, text }) = metadata.crs.as_ref().map(Crs::to_tags)
        {
            self.fields.push(Field::shorts(KEY_TAGS[0], &directory));
            self.fields.extend(
                (!doubles.is_empty())
                    .then(|| Field::doubles(KEY_TAGS[1], bytemuck::cast_slice(&doubles))),
            );
            self.fields.extend((!text.is_empty()).then(|| Field::text(KEY_TAGS[2], &text)));
        }
        self
    }

    pub(in crate::io) fn write(&self, out: &mut dyn Write, rows: Rows<'_>) -> Result<()> {
        self.write_within(out, rows, KEPT_BYTES, u32::MAX.into())
    }

    fn write_within(
        &self,
        out: &mut dyn Write,
        rows: Rows<'_>,
        keep: u64,
        classic: u64,
    ) -> Result<()> {
        let (mut lengths, mut kept, mut total) = (Vec::new(), Vec::new(), 0);
        self.compress(rows, |strip| {
            lengths.push(strip.len() as u64);
            total += strip.len() as u64;
            if total <= keep {
                kept.extend(strip);
            }
            Ok(())
        })?;
        let is_big = self.head(&lengths, 4, 0).len() as u64 + total > classic;
        let word = if is_big { 8 } else { 4 };
        out.write_all(&self.head(&lengths, word, self.head(&lengths, word, 0).len() as u64))?;
        if total <= keep {
            return Ok(out.write_all(&kept)?);
        }
        self.compress(rows, |strip| Ok(out.write_all(strip)?))
    }

    fn rows_per_strip(&self) -> u32 {
        (STRIP_BYTES / self.row_bytes).clamp(1, self.height.into()) as u32
    }

    fn compress(&self, rows: Rows<'_>, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut encoder, mut y) = (ZlibEncoder::new(Vec::new(), Compression::default()), 0);
        rows(&mut |row| {
            encoder.write_all(row)?;
            y = y % self.height + 1;
            if y % self.rows_per_strip() == 0 || y == self.height {
                take(&encoder.reset(Vec::new())?)?;
            }
            Ok(())
        })
    }

    /// All that comes before the strips, which start at `start`. A `word` holds an offset.
    fn head(&self, lengths: &[u64], word: usize, start: u64) -> Vec<u8> {
        let next_offset = |at: &mut u64, len: &u64| Some(std::mem::replace(at, *at + len));
        let offsets: Vec<u64> = lengths.iter().scan(start, next_offset).collect();
        let mut head = if word == 8 { b"II+\0\x08\0\0\0".to_vec() } else { b"II*\0".to_vec() };
        put(&mut head, 2 * word, word);
        let strips = lengths.len() / self.pages as usize;
        for (page, (offsets, lengths)) in
            (1..).zip(offsets.chunks(strips).zip(lengths.chunks(strips)))
        {
            self.add_directory(&mut head, [offsets, lengths], word, page == self.pages);
        }
        head
    }

    fn add_directory(
        &self,
        head: &mut Vec<u8>,
        [offsets, lengths]: [&[u64]; 2],
        word: usize,
        is_last: bool,
    ) {
        let mut fields = vec![
            Field::longs(IMAGE_WIDTH, &[self.width.into()], 4),
            Field::longs(IMAGE_LENGTH, &[self.height.into()], 4),
            Field::shorts(COMPRESSION, &[8]),
            Field::longs(STRIP_OFFSETS, offsets, word),
            Field::longs(ROWS_PER_STRIP, &[self.rows_per_strip().into()], 4),
            Field::longs(STRIP_BYTE_COUNTS, lengths, word),
        ];
        fields.extend_from_slice(&self.fields);
        fields.sort_by_key(|field| field.tag);

        put(head, fields.len(), if word == 8 { 8 } else { 2 });
        // Values that do not fit in their entry follow the directory, each at an even offset.
        let (mut values, values_start) =
            (Vec::new(), head.len() + fields.len() * (4 + 2 * word) + word);
        for Field { tag, field_type, count, mut bytes } in fields {
            head.extend([tag, field_type].map(u16::to_le_bytes).as_flattened());
            put(head, count, word);
            bytes.resize(bytes.len().next_multiple_of(2).max(word), 0);
            if bytes.len() == word {
                head.extend(bytes);
            } else {
                put(head, values_start + values.len(), word);
                values.extend(bytes);
            }
        }
        put(head, if is_last { 0 } else { values_start + values.len() }, word);
        head.extend(values);
    }
}

fn put(bytes: &mut Vec<u8>, value: usize, size: usize) {
    bytes.extend(&(value as u64).to_le_bytes()[..size]);
}

#[cfg(test)]
mod tests {
    use tiff::decoder::{Decoder, DecodingResult};

    use super::*;

    #[test]
    fn a_second_pass_and_bigtiff_give_the_same_pixels() {
        let pixels: Vec<u8> = (0..700_000_u32).map(|i| (i % 251 * (i / 999)) as u8).collect();
        let image = Image::of_layout(&[1000, 700], &Layout::with_channels(Sample::Unsigned(8), 1));
        for (keep, classic, version) in
            [(KEPT_BYTES, u64::MAX, 42), (9, u64::MAX, 42), (9, 999, 43)]
        {
            let mut file = Vec::new();
            let rows: Rows<'_> = &|visit| pixels.chunks(1000).try_for_each(visit);
            image.write_within(&mut file, rows, keep, classic).unwrap();
            assert_eq!(file[2], version);
            let read = Decoder::new(std::io::Cursor::new(file)).unwrap().read_image().unwrap();
            assert!(matches!(read, DecodingResult::U8(read) if read == pixels));
        }
    }
}
