//! The header of a NumPy `.npy` file. The items follow it in C's order.

use std::io::{self, Write};

use crate::sample::Sample;

/// `kind` is NumPy's name for the items' type, and `shape` has the slowest axis first.
pub(in crate::io) fn header(out: &mut dyn Write, kind: &str, shape: &[u32]) -> io::Result<()> {
    let sizes: String = shape.iter().map(|size| format!("{size}, ")).collect();
    let text = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({sizes}), }}");
    // Ten bytes come before the text, and the items start at a multiple of 64.
    let len = (10 + text.len() + 1).next_multiple_of(64) - 10;
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&(len as u16).to_le_bytes())?;
    writeln!(out, "{text:0$}", len - 1)
}

/// NumPy's name for little-endian items of this kind.
pub(in crate::io) fn type_name(sample: Sample) -> String {
    let kind = match sample {
        Sample::Unsigned(_) => 'u',
        Sample::Signed(_) => 'i',
        Sample::Float(_) => 'f',
    };
    format!("{}{kind}{}", if sample.bits() == 8 { '|' } else { '<' }, sample.bits() / 8)
}
