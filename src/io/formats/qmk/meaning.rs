//! The sections that say what values mean: a palette, a scale with its offset, and the names of categories.

use super::sections::{impossible, take};
use crate::error::Result;
use crate::io::formats::metadata::Scaling;
use crate::sample::Value;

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

/// Each value and each name is text after its length. With no names there is no section.
pub(super) fn write_categories(categories: &[(Value, String)]) -> Option<Vec<u8>> {
    let texts = categories.iter().flat_map(|(value, name)| [value.to_string(), name.clone()]);
    let counted =
        texts.flat_map(|text| [&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat());
    (!categories.is_empty()).then(|| counted.collect())
}

pub(super) fn read_categories(mut bytes: &[u8]) -> Result<Vec<(Value, String)>> {
    fn text<'a>(bytes: &mut &'a [u8]) -> Option<&'a str> {
        let len = u64::from_le_bytes(take(bytes).ok()?).try_into().ok()?;
        str::from_utf8(bytes.split_off(..len)?).ok()
    }
    let mut all = Vec::new();
    while !bytes.is_empty() {
        let value = text(&mut bytes).and_then(|value| value.parse().ok());
        all.push(value.zip(text(&mut bytes).map(str::to_owned)).ok_or_else(impossible)?);
    }
    Ok(all)
}
