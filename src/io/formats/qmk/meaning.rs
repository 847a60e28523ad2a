//! The sections that say what values mean: a palette, and a scale with its offset.

use super::sections::impossible;
use crate::error::Result;
use crate::io::formats::metadata::Scaling;

pub(super) fn write_palette(palette: &[[u16; 4]]) -> Vec<u8> {
    palette.as_flattened().iter().flat_map(|channel| channel.to_le_bytes()).collect()
}

pub(super) fn read_palette(bytes: &[u8]) -> Result<Vec<[u16; 4]>> {
    let (colors, []) = bytes.as_chunks::<8>() else { return Err(impossible()) };
    let color =
        |bytes: &[u8; 8]| std::array::from_fn(|i| u16::from_le_bytes(bytes.as_chunks().0[i]));
    Ok(colors.iter().map(color).collect())
}

pub(super) fn write_scaling(Scaling { scale, offset }: Scaling) -> Vec<u8> {
    [scale, offset].map(f64::to_le_bytes).concat()
}

pub(super) fn read_scaling(bytes: &[u8]) -> Result<Scaling> {
    let (&[scale, offset], []) = bytes.as_chunks() else { return Err(impossible()) };
    Ok(Scaling { scale: f64::from_le_bytes(scale), offset: f64::from_le_bytes(offset) })
}
