//! An image or a volume as NIfTI-1, or as NIfTI-2 if a side is too long for that.

use std::io::{BufWriter, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::header::*;
use super::quaternion;
use crate::error::Result;
use crate::geometry::forms::{Form, Forms};
use crate::geometry::spacing::side;
use crate::geometry::{Spacing, Unit};
use crate::io::formats::metadata::Metadata;
use crate::io::formats::stream::Visit;
use crate::sample::Layout;

/// `rows` sends little-endian rows of whole bytes.
pub(in crate::io) fn write(
    out: &mut dyn Write,
    (size, layout, metadata): (&[u32], &Layout, &Metadata),
    is_packed: bool,
    rows: &dyn Fn(Visit<'_>) -> Result<()>,
) -> Result<()> {
    let plain = |out: &mut dyn Write| {
        out.write_all(&header(size, layout, metadata).bytes)?;
        rows(&mut |row| Ok(out.write_all(row)?))
    };
    if !is_packed {
        return plain(out);
    }
    let mut packed = BufWriter::with_capacity(1 << 16, GzEncoder::new(out, Compression::default()));
    plain(&mut packed)?;
    Ok(packed.into_inner().map_err(|error| error.into_error())?.try_finish()?)
}

fn header(size: &[u32], layout: &Layout, metadata: &Metadata) -> Header {
    let version = usize::from(size.iter().any(|&side| side > i16::MAX as u32));
    let (len, at, signature) = VERSIONS[version];
    // Four zeros after the header say that it has no extensions.
    let mut header = Header { bytes: vec![0; len + 4], version, big_endian: false };
    header.bytes[at..][..signature.len()].copy_from_slice(signature);
    header.set(LENGTH, &[len as f64]);
    header.set(VOX_OFFSET, &[(len + 4) as f64]);
    let sides = size.iter().map(|&side| side.into()).chain([1.0; 7]);
    header.set(DIM, &Vec::from_iter([size.len() as f64].into_iter().chain(sides).take(8)));
    let kind = TYPES.iter().find(|own| (own.1, own.2) == (layout.sample, layout.channels));
    header.set(DATATYPE, &[kind.expect("NIfTI has every type of a legend").0.into()]);
    header.set(BITPIX, &[8.0 * layout.row_bytes(1) as f64]);
    header.set(SCALING, &metadata.scaling.map_or([1.0, 0.0], |own| [own.scale, own.offset]));
    header.set(PIXDIM, &[1.0; 8]);
    metadata.ground().spacing().iter().for_each(|spacing| header.set_spacing(spacing, size));
    header
}

impl Header {
    fn set_spacing(&mut self, spacing: &Spacing, size: &[u32]) {
        // A unit that NIfTI lacks becomes millimeters.
        let known = UNIT_CODES.into_iter().find(|own| Some(own.1) == spacing.unit());
        let (code, unit) =
            known.unwrap_or((if spacing.unit().is_some() { 2 } else { 0 }, Unit::Millimeter));
        let ratio = Unit::ratio(spacing.unit(), Some(unit));
        let forms = spacing.forms.as_deref().copied().or(spacing.frame.map(both_forms));
        let forms =
            forms.map(|own| own.map(|affine| affine.map(|row| row.map(|number| number * ratio))));
        let thickness = forms.map_or(1.0, |own| side(&own.qform.0, 2));
        let sizes =
            [0, 1, 2].map(|i| spacing.sizes().get(i).map_or(thickness, |size| size * ratio));
        self.set(UNITS, &[code.into()]);
        self.set(PIXDIM, &[1.0, sizes[0], sizes[1], sizes[2]]);
        let sides = [0, 1, 2].map(|i| size.get(i).copied().unwrap_or(1));
        let Some(Forms { qform, sform }) = forms.and_then(|own| to_write(own, sizes, sides)) else {
            return;
        };
        self.set(SPACES, &[qform.1.into(), sform.1.into()]);
        self.set(MATRIX, sform.0.as_flattened());
        if qform.1 > 0 {
            let (numbers, sign) = quaternion::nearest(&qform.0);
            self.set(PIXDIM, &[sign]);
            self.set(QUATERNION, &numbers);
        }
    }
}

/// An affine as both forms, or only as the sform if a quaternion would not give it back.
fn both_forms((affine, space): Form) -> Forms {
    let code = if quaternion::holds(&affine) { space } else { 0 };
    Forms { qform: (affine, code), sform: (affine, space) }
}

/// The forms to write. A scan that had neither form gets none, unless it has been moved. A moved scan gets both, so
/// that it stays aligned with where ITK and nibabel each place the original.
fn to_write(forms: Forms, sizes: [f64; 3], sides: [u32; 3]) -> Option<Forms> {
    /// ITK takes a scanner's qform before an aligned sform, and nibabel takes any sform first.
    const SCANNER: u8 = 1;
    const ALIGNED: u8 = 2;
    if !forms.are_assumed() {
        return Some(forms);
    }
    let numbers = |own: Forms| [own.qform.0, own.sform.0].concat().concat();
    let mut pairs = numbers(forms).into_iter().zip(numbers(Forms::assumed(sizes, sides)));
    let is_moved = pairs.any(|(own, usual)| (own - usual).abs() > 1e-9 * own.abs());
    is_moved.then_some(Forms { qform: (forms.qform.0, SCANNER), sform: (forms.sform.0, ALIGNED) })
}
