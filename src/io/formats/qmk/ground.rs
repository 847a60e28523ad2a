//! The sections that hold a georeference and a spacing.

use std::array::from_fn;

use super::sections::{impossible, take};
use crate::error::Result;
use crate::geometry::forms::Forms;
use crate::geometry::{Crs, Georeference, KeyTags, Spacing, Unit};

pub(crate) fn write(place: &Georeference) -> Vec<u8> {
    let KeyTags { directory, doubles, text } = place.crs().map(Crs::to_tags).unwrap_or_default();
    let mut bytes = place.transform().map(f64::to_le_bytes).concat();
    let counts = [directory.len() as u16, doubles.len() as u16];
    bytes.extend(counts.iter().chain(&directory).flat_map(|short| short.to_le_bytes()));
    bytes.extend(doubles.iter().flat_map(|double| double.to_le_bytes()).chain(text));
    bytes
}

pub(crate) fn read(mut bytes: &[u8]) -> Result<Georeference> {
    fn list<const N: usize, T>(
        bytes: &mut &[u8],
        count: u16,
        of: fn([u8; N]) -> T,
    ) -> Result<Vec<T>> {
        (0..count).map(|_| take(bytes).map(of)).collect()
    }
    let transform = list(&mut bytes, 6, f64::from_le_bytes)?;
    let place = Georeference::new(from_fn(|i| transform[i])).map_err(|_| impossible())?;
    let counts = list(&mut bytes, 2, u16::from_le_bytes)?;
    let tags = KeyTags {
        directory: list(&mut bytes, counts[0], u16::from_le_bytes)?,
        doubles: list(&mut bytes, counts[1], u64::from_le_bytes)?,
        text: bytes.to_vec(),
    };
    let (crs, _) = Crs::from_tags(&tags).ok_or_else(impossible)?;
    Ok(crs.into_iter().fold(place, Georeference::with_crs))
}

pub(super) fn write_spacing(spacing: &Spacing) -> Vec<u8> {
    let head = [
        spacing.unit().map_or(0, |unit| unit as u8 + 1),
        spacing.frame.map_or(0, |(_, space)| space),
    ];
    let numbers =
        spacing.sizes().iter().copied().chain(spacing.affine().into_iter().flatten().flatten());
    head.into_iter().chain(numbers.flat_map(f64::to_le_bytes)).collect()
}

pub(super) fn write_forms(Forms { qform, sform }: &Forms) -> Vec<u8> {
    let numbers = [qform.0, sform.0].concat().concat();
    [qform.1, sform.1].into_iter().chain(numbers.into_iter().flat_map(f64::to_le_bytes)).collect()
}

fn read_forms(mut bytes: &[u8]) -> Result<Forms> {
    let codes: [u8; 2] = take(&mut bytes)?;
    let numbers: &[u8; 2 * 12 * 8] = bytes.try_into().map_err(|_| impossible())?;
    let number = |index: usize| f64::from_le_bytes(numbers.as_chunks().0[index]);
    let [qform, sform] =
        from_fn(|form| (from_fn(|row| from_fn(|i| number(12 * form + 4 * row + i))), codes[form]));
    Ok(Forms { qform, sform })
}

pub(super) fn read_spacing(mut bytes: &[u8], forms: Option<&[u8]>, axes: usize) -> Result<Spacing> {
    let [unit, space] = take(&mut bytes)?;
    let unit = unit
        .checked_sub(1)
        .map(|number| Unit::from_number(number).ok_or_else(impossible))
        .transpose()?;
    let (numbers, []) = bytes.as_chunks() else { return Err(impossible()) };
    let numbers: Vec<f64> = numbers.iter().copied().map(f64::from_le_bytes).collect();
    let (sizes, affine) = numbers.split_at_checked(axes).ok_or_else(impossible)?;
    let frame = match (space, affine.as_chunks()) {
        (0, ([], [])) => None,
        (1.., (&[x, y, z], [])) => Some(([x, y, z], space)),
        _ => return Err(impossible()),
    };
    let spacing = Spacing::saved(sizes, frame).map_err(|_| impossible())?.in_unit(unit);
    forms
        .into_iter()
        .try_fold(spacing, |own, bytes| own.with_forms(read_forms(bytes)?).ok_or_else(impossible))
}
