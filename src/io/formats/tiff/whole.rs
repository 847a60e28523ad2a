//! The codecs that take a whole stored chunk: LZMA, Zstandard and LERC.

use std::io::{self, Read};

use lerc::SampleData;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::faults::damaged;
use super::page::Page;
use crate::error::{Limit, Result};
use crate::limits::Limits;
use crate::memory::{probe, zeroed};

pub(super) fn read_all(stored: &mut dyn Read, len: u64, limits: Limits) -> Result<Vec<u8>> {
    limits.check(Limit::DecoderBytes, len)?;
    let mut bytes = zeroed(len)?;
    stored.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The most bytes that one chunk may decode to, once it is known that they can be held.
pub(super) fn most(page: &Page, limits: Limits) -> Result<u64> {
    let bytes = page.chunk_row_bytes().saturating_mul(page.most_chunk_rows().into());
    limits.check(Limit::DecoderBytes, bytes)?;
    Ok(bytes)
}

pub(super) fn lzma(stored: Vec<u8>, limits: Limits) -> Box<dyn Read> {
    /// Tells the decoder's faults from those of the file system, which cannot arise here.
    struct Decoder<R>(R);
    impl<R: Read> Read for Decoder<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer).map_err(|error| match error.kind() {
                io::ErrorKind::OutOfMemory => error,
                _ => io::Error::new(io::ErrorKind::InvalidData, error),
            })
        }
    }
    // The strongest preset has a dictionary of 64 MiB.
    let kibibytes = (limits.get(Limit::DecoderBytes) >> 10).min(72 << 10) as u32;
    Box::new(Decoder(lzma_rust2::XzReader::new_mem_limit(
        io::Cursor::new(stored),
        false,
        kibibytes,
    )))
}

/// The decoder holds back a whole window of output, so streaming would save nothing.
pub(super) fn zstandard(mut stored: &[u8], most: u64) -> Result<Vec<u8>> {
    // Its buffer grows by doubling, and is then copied.
    probe(most.min(stored.len() as u64 * (1 << 15)).saturating_mul(3))?;
    let mut decoder = FrameDecoder::new();
    decoder.init(&mut stored).map_err(damaged)?;
    let enough = BlockDecodingStrategy::UptoBytes(most.saturating_add(1) as usize);
    if !decoder.decode_blocks(stored, enough).map_err(damaged)? {
        return Err(damaged("a strip or tile has too many pixels"));
    }
    let bytes = decoder.collect().unwrap_or_default();
    match decoder.get_checksum_from_data() {
        stored @ Some(_) if stored != decoder.get_calculated_checksum() => {
            Err(damaged("a strip or tile fails its checksum"))
        }
        _ => Ok(bytes),
    }
}

pub(super) fn lerc(
    stored: Vec<u8>,
    outer: u64,
    page: &Page,
    limits: Limits,
    missing: Option<u64>,
) -> Result<Vec<u8>> {
    let most = most(page, limits)?;
    // Noise takes more as LERC than plain.
    let (mut blob, most_stored) = (Vec::new(), 2 * most + 1024);
    match outer {
        0 => blob = stored,
        1 => {
            let mut inflated = flate2::bufread::ZlibDecoder::new(&*stored).take(most_stored);
            inflated.read_to_end(&mut blob).map_err(damaged)?;
        }
        _ => blob = zstandard(&stored, most_stored)?,
    }
    let info = lerc::decode_info(&blob).map_err(damaged)?;
    let (size, channels) = (usize::from(page.layout.sample.bits() / 8), page.chunk_channels());
    let (depth, bands) = (info.depth as usize, info.bands as usize);
    // libtiff keeps a last channel of only 0 and 255 as the mask, and floats with NaN band by band.
    let has_alpha_as_mask = size == 1 && (depth + 1, bands) == (channels, 1);
    if !has_alpha_as_mask && ![(channels, 1), (1, channels)].contains(&(depth, bands)) {
        return Err(damaged("a strip or tile has other channels than the tags give"));
    }
    let bytes = page.chunk_row_bytes().saturating_mul(info.height.into());
    let is_of_type = 8 * info.data_type.size() == usize::from(page.layout.sample.bits());
    if info.width != page.chunk_width || bytes > most || !is_of_type {
        return Err(damaged("a strip or tile is not of the size and type that the tags give"));
    }
    probe(bytes.saturating_mul(4))?;
    let image = lerc::decode(&blob).map_err(damaged)?;
    let mut decoded: Vec<u8> = match &image.data {
        SampleData::I8(data) => bytemuck::cast_slice(data),
        SampleData::U8(data) => data.as_slice(),
        SampleData::I16(data) => bytemuck::cast_slice(data),
        SampleData::U16(data) => bytemuck::cast_slice(data),
        SampleData::I32(data) => bytemuck::cast_slice(data),
        SampleData::U32(data) => bytemuck::cast_slice(data),
        SampleData::F32(data) => bytemuck::cast_slice(data),
        SampleData::F64(data) => bytemuck::cast_slice(data),
    }
    .to_vec();
    // The numbers are the file's bytes taken as little-endian, whatever order the file has.
    if cfg!(target_endian = "big") {
        decoded.chunks_exact_mut(size).for_each(<[u8]>::reverse);
    }
    // LERC keeps NaN as a hole in its own mask.
    let mut hole = vec![0; size];
    let raw = page.layout.sample.raw_of(f64::NAN.into()).or(missing.filter(|_| !has_alpha_as_mask));
    page.layout.put(&mut hole, 0, raw.unwrap_or(0));

    let (mut samples, pixels) = (zeroed(bytes)?, info.width as usize * info.height as usize);
    for (i, sample) in samples.chunks_exact_mut(size).enumerate() {
        let (pixel, channel) = (i / channels, i % channels);
        let (band, level) = if bands > 1 { (channel, 0) } else { (0, channel) };
        let mask = image.valid_masks.get(band).or(image.mask());
        let place = (band * pixels + pixel) * depth + level;
        sample.copy_from_slice(match mask.is_none_or(|mask| mask.is_valid(pixel)) {
            false => &hole,
            true if level == depth => &[255],
            true => &decoded[place * size..][..size],
        });
    }
    Ok(samples)
}
