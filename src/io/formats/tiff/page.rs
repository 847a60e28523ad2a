//! What the tags of a TIFF page say about its pixels.

use image::metadata::Orientation;

use super::codec::Codec;
use super::directory::Tags;
use super::faults::{RECOMPRESS, damaged, unsupported};
use super::predictor::Predictor;
use super::tags::*;
use crate::advice::NODATA;
use crate::error::{Error, Result};
use crate::io::formats::decoder::Request;
use crate::io::formats::metadata::Metadata;
use crate::limits::check_size;
use crate::sample::{Alpha, Band, Layout, Model, Sample, Value};

/// The photometric interpretations that are read as RGB.
const RGB: u64 = 2;
const YCBCR: u64 = 6;

pub(super) struct Page {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) layout: Layout,
    /// Whether the layout's RGB is stored as YCbCr.
    pub(super) is_ycbcr: bool,
    /// If the image is one band of several, its place from 0 and their number.
    pub(super) as_band: Option<(usize, usize)>,
    pub(super) orientation: Orientation,
    pub(super) codec: Codec,
    pub(super) predictor: Predictor,
    pub(super) is_bit_reversed: bool,
    /// 1, or the number of channels if each is stored apart.
    pub(super) planes: usize,
    /// The size of a *chunk*, which is a strip or a tile.
    pub(super) chunk_width: u32,
    pub(super) chunk_height: u32,
    /// The offset and length of each chunk: row by row, and plane after plane.
    pub(super) chunks: Vec<(u64, u64)>,
}

impl Page {
    pub(super) fn read(
        tags: &mut Tags<'_, '_, '_>,
        request: &Request,
        metadata: &mut Metadata,
    ) -> Result<Self> {
        if !tags.has(IMAGE_WIDTH) || !tags.has(IMAGE_LENGTH) {
            return Err(damaged("a page has no size"));
        }
        let (width, height) = (tags.side(IMAGE_WIDTH, 0)?, tags.side(IMAGE_LENGTH, 0)?);
        match request.window {
            Some(window) if window.area() == 0 => check_size(width, height)?,
            Some(window) => check_size(width, height)
                .and(request.limits.check_image(window.width(), window.height()))?,
            None => request.limits.check_image(width, height)?,
        }
        let codec = Codec::read(tags)?;
        let mut layout = layout(tags)?;
        let planes = if tags.get(PLANAR_CONFIGURATION, 1)? == 2 { layout.channels } else { 1 };
        let is_jpeg = matches!(codec, Codec::Jpeg(_));
        let is_ycbcr = tags.get(PHOTOMETRIC, 1)? == YCBCR;
        let is_subsampled = is_ycbcr && tags.list(YCBCR_SUBSAMPLING, 2)? != [1, 1];
        if is_subsampled && (!is_jpeg || planes > 1) {
            return Err(unsupported("subsampled YCbCr", RECOMPRESS));
        }
        let predictor = match codec {
            Codec::Fax(_) if layout.row_bytes(8) != 1 => {
                return Err(damaged("fax data that is not 1-bit"));
            }
            // Under the other codecs libtiff ignores the tag.
            Codec::Lzw | Codec::Deflate | Codec::Lzma | Codec::Zstandard => {
                Predictor::new(tags.get(PREDICTOR, 1)?, layout.sample)?
            }
            _ => Predictor::None,
        };
        layout.big_endian = tags.0.big_endian || predictor == Predictor::Float;
        layout.is_lossy = is_jpeg;
        if layout.model == Model::Gray
            && request.view.band.is_none_or(|band| band == Band::Number(1))
        {
            // GDAL adds a color table to a gray image without changing its kind.
            let map = tags.list(COLOR_MAP, 3 << 16).and_then(|map| palette(&map));
            metadata.palette = map.ok().and_then(|map| map.wide_palette());
        }
        layout.nodata = request.nodata.or_else(|| nodata(tags, metadata));
        layout.held = layout.needed(request.view.band)?;
        if is_ycbcr {
            layout.held = 0..layout.held.end.max(3);
        }

        let (chunk_width, chunk_height) = match tags.has(TILE_WIDTH) {
            true => (tags.side(TILE_WIDTH, 0)?, tags.side(TILE_LENGTH, 0)?),
            false => (width, tags.side(ROWS_PER_STRIP, height)?),
        };
        // Tile sizes with strip offsets mean tiles, unless the number of strips is the one that fits.
        let count = |across: u32, down: u32| {
            let chunks = |side: u32, chunk: u32| u64::from(side.div_ceil(chunk.max(1)));
            (chunks(width, across) * chunks(height, down)).saturating_mul(planes as u64)
        };
        let (chunks, strip_height) = (chunks(tags)?, tags.side(ROWS_PER_STRIP, height)?);
        let (chunk_width, chunk_height) = match chunks.len() as u64 {
            _ if chunk_width.min(chunk_height) == 0 => {
                return Err(damaged("a strip or tile is empty"));
            }
            found if found == count(chunk_width, chunk_height) => (chunk_width, chunk_height),
            found if found == count(width, strip_height) && !tags.has(TILE_OFFSETS) => {
                (width, strip_height.max(1))
            }
            _ => return Err(damaged("the number of strips or tiles does not fit the size")),
        };
        let orientation =
            tags.get(ORIENTATION, 1)?.try_into().ok().and_then(Orientation::from_exif);
        Ok(Self {
            width,
            height,
            layout,
            is_ycbcr,
            as_band: None,
            orientation: orientation.unwrap_or(Orientation::NoTransforms),
            is_bit_reversed: !is_jpeg && tags.get(FILL_ORDER, 1)? == 2,
            codec,
            predictor,
            planes,
            chunk_width,
            chunk_height,
            chunks,
        })
    }

    /// Makes a gray image of one of its planes.
    pub(super) fn keep_plane(&mut self, plane: usize) {
        let count = self.chunks.len() / self.planes;
        self.chunks = self.chunks[plane * count..][..count].to_vec();
        self.planes = 1;
        let Layout { sample, big_endian, is_lossy, nodata, .. } = self.layout;
        self.layout = Layout {
            big_endian,
            is_lossy,
            nodata,
            ..Layout::new(sample, Model::Gray, Alpha::None)
        };
    }

    /// The layout of the rows that are sent, among all the bands of the page.
    pub(super) fn sent_layout(&self) -> Layout {
        match self.as_band {
            Some((band, channels)) => {
                Layout { channels, held: band..band + 1, ..self.layout.clone() }
            }
            None => self.layout.clone(),
        }
    }

    /// The channels in one chunk's pixels.
    pub(super) fn chunk_channels(&self) -> usize {
        self.layout.channels / self.planes
    }

    /// The most rows that a chunk which is decoded whole may have. A lone strip is often given a height
    /// of 2^32 - 1, and a tile is stored whole, even past the image.
    pub(super) fn most_chunk_rows(&self) -> u32 {
        self.chunk_height.min(self.height.max(1 << 12))
    }

    pub(super) fn chunk_row_bytes(&self) -> u64 {
        let samples = u64::from(self.chunk_width) * self.chunk_channels() as u64;
        (samples * u64::from(self.layout.sample.bits())).div_ceil(8)
    }
}

fn layout(tags: &mut Tags<'_, '_, '_>) -> Result<Layout> {
    const TO_FLOAT: &str = "convert it with `gdal_translate -ot Float64 in.tif out.tif`";
    let channels = match tags.get(SAMPLES_PER_PIXEL, 1)? {
        channels @ 1..=65535 => channels as usize,
        _ => return Err(damaged("a pixel has no samples, or over 65535")),
    };
    let (format, bits) =
        (tags.uniform(SAMPLE_FORMAT, channels)?, tags.uniform(BITS_PER_SAMPLE, channels)?);
    let sample = match (format, bits) {
        (_, 0) => return Err(damaged("a sample has no bits")),
        // Format 4 is "undefined", which the specification says to read as unsigned.
        (1 | 4, 1..=64) => Sample::Unsigned(bits as u8),
        (2, 1..=64) => Sample::Signed(bits as u8),
        (3, 16 | 32 | 64) => Sample::Float(bits as u8),
        (3, _) => return Err(unsupported(&format!("{bits}-bit floats"), TO_FLOAT)),
        (5 | 6, _) => return Err(unsupported("complex samples", TO_FLOAT)),
        _ => return Err(unsupported(&format!("{bits}-bit samples of format {format}"), TO_FLOAT)),
    };
    let photometric = tags.get(PHOTOMETRIC, 1)?;
    let model = match photometric {
        0 => Model::WhiteIsZero,
        1 | 4 => Model::Gray,
        RGB | YCBCR => Model::Rgb,
        3 => palette(&tags.list(COLOR_MAP, 3 << 16)?)?,
        5 => Model::Cmyk,
        other => {
            let name =
                if matches!(other, 8..=10) { "Lab".to_owned() } else { format!("type {other}") };
            let advice = "convert it with `magick in.tif -colorspace sRGB out.png`";
            return Err(unsupported(&format!("{name} color"), advice));
        }
    };
    let extra = channels.checked_sub(model.channels());
    let extra = extra.ok_or_else(|| damaged("too few samples in a pixel"))?;
    let kinds = tags.list(EXTRA_SAMPLES, extra as u64)?;
    let (before_alpha, alpha) = match kinds.iter().position(|kind| matches!(kind, 1 | 2)) {
        Some(place) if kinds[place] == 1 => (place, Alpha::Premultiplied),
        Some(place) => (place, Alpha::Straight),
        // RGB with a fourth channel that no tag explains is RGBA by custom.
        None if photometric == RGB && extra == 1 && kinds.is_empty() => (0, Alpha::Straight),
        None => (0, Alpha::None),
    };
    Ok(Layout { before_alpha, ..Layout::new(sample, model, alpha).widened(channels) })
}

/// A color map lists all its reds, then its greens, then its blues.
fn palette(map: &[u64]) -> Result<Model> {
    let count = map.len() / 3;
    // The values have 16 bits, but some writers store 8.
    let full_scale = if map.iter().all(|&value| value < 256) { 255 } else { 65535 };
    let color =
        |i: usize| [map[i], map[count + i], map[2 * count + i], full_scale].map(|c| c as u16);
    match count {
        0 => Err(damaged("a palette image has no color map")),
        _ => Ok(Model::Palette((0..count).map(color).collect(), full_scale as f64)),
    }
}

/// GDAL writes the value as text, with a decimal comma in some locales.
fn nodata(tags: &mut Tags<'_, '_, '_>, metadata: &mut Metadata) -> Option<Value> {
    let bytes = tags.bytes(GDAL_NODATA).unwrap_or_else(|_| b"?".to_vec());
    let text = String::from_utf8_lossy(&bytes).replace(',', ".");
    let text = text.split('\0').next().map(str::trim).filter(|text| !text.is_empty())?;
    // Old Windows programs spell NaN as 1.#QNAN or -1.#IND.
    let is_nan = text.contains("#QNAN") || text.contains("#IND");
    let value = if is_nan { Some(f64::NAN.into()) } else { text.parse::<Value>().ok() };
    let value = value.filter(|value| !value.is_color());
    if value.is_none() {
        metadata.notice(format!(
            "the nodata tag is not a number and was ignored; give it with {NODATA}"
        ));
    }
    value
}

fn chunks(tags: &mut Tags<'_, '_, '_>) -> Result<Vec<(u64, u64)>> {
    let [offsets, lengths] = match tags.has(TILE_OFFSETS) {
        true => [TILE_OFFSETS, TILE_BYTE_COUNTS],
        false => [STRIP_OFFSETS, STRIP_BYTE_COUNTS],
    };
    let (offsets, mut lengths) = (tags.list(offsets, u64::MAX)?, tags.list(lengths, u64::MAX)?);
    // Old writers leave out the length of a lone strip, or give it as 0.
    if let ([offset @ (1..)], [] | [0]) = (&*offsets, &*lengths) {
        lengths = vec![tags.0.len.saturating_sub(*offset)];
    }
    if offsets.len() != lengths.len() {
        return Err(damaged("the strips or tiles have more offsets than lengths, or fewer"));
    }
    let chunks: Vec<(u64, u64)> = offsets.into_iter().zip(lengths).collect();
    if chunks.iter().any(|&(offset, length)| offset.saturating_add(length) > tags.0.len) {
        return Err(Error::truncated());
    }
    Ok(chunks)
}
