//! TIFF of one or many pages in Deflate strips, as BigTIFF if it would pass 4 GiB.
//!
//! The header must say where things lie, and a writer cannot seek. So the strips are compressed
//! first: kept if they are small, as a mask's mostly are, and else measured and made again.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::fields::{self, Field};
use super::tags::*;
use crate::error::Result;
use crate::geometry::Ground;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::stream::Visit;
use crate::sample::{Alpha, Layout, Model, Sample};

/// The most compressed bytes that are kept between the two passes.
const KEPT_BYTES: u64 = 16 << 20;
/// About how many bytes a strip has before it is compressed.
const STRIP_BYTES: u64 = 1 << 18;

/// Calls its argument with each row from the top, as often as it is asked to.
type Rows<'a> = &'a dyn Fn(Visit<'_>) -> Result<()>;

/// Writes a mask whose region is shown black. `valid` sends the rows of its mask band, if it has one.
pub(in crate::io) fn write_mask(
    out: &mut dyn Write,
    (size, ground): (&[u32], &Ground),
    as_bytes: bool,
    rows: Rows<'_>,
    valid: Option<impl Fn(Visit<'_>) -> Result<()>>,
) -> Result<()> {
    let image = Image::new(size, &mask_layout(as_bytes), &Metadata::default().on(ground), rows);
    valid.iter().fold(image, |image, valid| image.with_mask_band(valid)).write(out)
}

/// How a mask's pixels are stored, with a bit or a byte for each.
pub(in crate::io) fn mask_layout(as_bytes: bool) -> Layout {
    Layout::new(Sample::Unsigned(if as_bytes { 8 } else { 1 }), Model::WhiteIsZero, Alpha::None)
}

pub(in crate::io) struct Image<'a> {
    width: u32,
    height: u32,
    pages: u32,
    /// The pixels, and perhaps their mask band. Each has a directory on every page.
    layers: Vec<Layer<'a>>,
    /// Whether a mask band is written as a subdirectory of its page. In the main list of pages, where GDAL puts it,
    /// ImageJ and tifffile would take it for a slice.
    hides_mask: bool,
}

struct Layer<'a> {
    fields: Vec<Field>,
    rows: Rows<'a>,
    rows_per_strip: u32,
}

impl<'a> Image<'a> {
    /// An image or a stack of `size`, whose rows are little-endian.
    pub(in crate::io) fn new(
        size: &[u32],
        layout: &Layout,
        metadata: &Metadata,
        rows: Rows<'a>,
    ) -> Self {
        let pages = size.get(2).copied().unwrap_or(1);
        let hides_mask = pages > 1 || metadata.spacing.is_some();
        let image = Self { width: size[0], height: size[1], pages, layers: Vec::new(), hides_mask };
        let mut fields = fields::of_image(layout, metadata);
        fields.extend(metadata.spacing.iter().flat_map(|own| super::spacing::fields(own, pages)));
        image.with_layer(fields, layout.row_bytes(size[0]), rows)
    }

    /// Adds GDAL's mask band, whose rows have a bit set for each pixel with data.
    pub(in crate::io) fn with_mask_band(self, rows: Rows<'a>) -> Self {
        let row_bytes = self.width.div_ceil(8).into();
        self.with_layer(fields::of_mask_band(), row_bytes, rows)
    }

    fn with_layer(mut self, fields: Vec<Field>, row_bytes: u64, rows: Rows<'a>) -> Self {
        let rows_per_strip = (STRIP_BYTES / row_bytes).clamp(1, self.height.into()) as u32;
        self.layers.push(Layer { fields, rows, rows_per_strip });
        self
    }

    pub(in crate::io) fn write(&self, out: &mut dyn Write) -> Result<()> {
        self.write_within(out, KEPT_BYTES, u32::MAX.into())
    }

    fn write_within(&self, out: &mut dyn Write, keep: u64, classic: u64) -> Result<()> {
        let (mut lengths, mut kept, mut total) = (Vec::new(), Vec::new(), 0);
        self.compress(|strip| {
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
        self.compress(|strip| Ok(out.write_all(strip)?))
    }

    /// Makes all strips, layer after layer.
    fn compress(&self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut encoder, mut y) = (ZlibEncoder::new(Vec::new(), Compression::default()), 0);
        self.layers.iter().try_for_each(|layer| {
            (layer.rows)(&mut |row| {
                encoder.write_all(row)?;
                y = y % self.height + 1;
                if y % layer.rows_per_strip == 0 || y == self.height {
                    take(&encoder.reset(Vec::new())?)?;
                }
                Ok(())
            })
        })
    }

    /// All that comes before the strips, which start at `start`. A `word` holds an offset.
    fn head(&self, lengths: &[u64], word: usize, start: u64) -> Vec<u8> {
        let next_offset = |at: &mut u64, len: &u64| Some(std::mem::replace(at, *at + len));
        let offsets: Vec<u64> = lengths.iter().scan(start, next_offset).collect();
        let (mut head, mut link) = header(word);
        let count = |layer: &Layer<'_>| self.height.div_ceil(layer.rows_per_strip) as usize;
        let pages = self.pages as usize;
        for page in 0..pages {
            let fields = |index: usize| {
                let (layer, before) = (self.layers.get(index)?, &self.layers[..index]);
                let first = before.iter().map(count).sum::<usize>() * pages + page * count(layer);
                let own = first..first + count(layer);
                Some(self.fields(layer, [&offsets[own.clone()], &lengths[own]], word))
            };
            let (mut pixels, mut mask) = (fields(0).unwrap_or_default(), fields(1));
            if let Some(hidden) = mask.take_if(|_| self.hides_mask) {
                pixels.push(Field::longs(SUB_DIRECTORIES, &[head.len() as u64], word));
                add_directory(&mut head, hidden, word);
            }
            for listed in [pixels].into_iter().chain(mask) {
                link = add_to_list(&mut head, link, listed, word);
            }
        }
        head
    }

    fn fields(
        &self,
        layer: &Layer<'_>,
        [offsets, lengths]: [&[u64]; 2],
        word: usize,
    ) -> Vec<Field> {
        let mut fields = vec![
            Field::longs(IMAGE_WIDTH, &[self.width.into()], 4),
            Field::longs(IMAGE_LENGTH, &[self.height.into()], 4),
            Field::shorts(COMPRESSION, &[8]),
            Field::longs(STRIP_OFFSETS, offsets, word),
            Field::longs(ROWS_PER_STRIP, &[layer.rows_per_strip.into()], 4),
            Field::longs(STRIP_BYTE_COUNTS, lengths, word),
        ];
        fields.extend_from_slice(&layer.fields);
        fields
    }
}

/// A file's first bytes, and the place in them where the offset of the first directory belongs.
pub(super) fn header(word: usize) -> (Vec<u8>, usize) {
    let mut head = if word == 8 { b"II+\0\x08\0\0\0".to_vec() } else { b"II*\0".to_vec() };
    let link = head.len();
    put(&mut head, 0, word);
    (head, link)
}

/// Adds a directory whose offset belongs at `link`, and gives the place for the offset of the next.
pub(super) fn add_to_list(
    head: &mut Vec<u8>,
    link: usize,
    fields: Vec<Field>,
    word: usize,
) -> usize {
    let offset = (head.len() as u64).to_le_bytes();
    head[link..][..word].copy_from_slice(&offset[..word]);
    add_directory(head, fields, word)
}

/// Adds a directory that is the last of its list, and gives the place of its offset for a next one.
fn add_directory(head: &mut Vec<u8>, mut fields: Vec<Field>, word: usize) -> usize {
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
    put(head, 0, word);
    head.extend(values);
    values_start - word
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
        let rows: Rows<'_> = &|visit| pixels.chunks(1000).try_for_each(visit);
        let layout = Layout::with_channels(Sample::Unsigned(8), 1);
        let image = Image::new(&[1000, 700], &layout, &Metadata::default(), rows);
        for (keep, classic, version) in
            [(KEPT_BYTES, u64::MAX, 42), (9, u64::MAX, 42), (9, 999, 43)]
        {
            let mut file = Vec::new();
            image.write_within(&mut file, keep, classic).unwrap();
            assert_eq!(file[2], version);
            let read = Decoder::new(std::io::Cursor::new(file)).unwrap().read_image().unwrap();
            assert!(matches!(read, DecodingResult::U8(read) if read == pixels));
        }
    }
}
