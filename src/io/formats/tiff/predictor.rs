//! Undoes the differences that writers store in place of samples, since they compress better.

use super::faults::{RECOMPRESS, unsupported};
use crate::error::Result;
use crate::sample::Sample;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Predictor {
    None,
    /// Each sample less the one to its left.
    Horizontal,
    /// The top bytes of all samples, then the next ones, and so on; each less the one before.
    Float,
}

impl Predictor {
    pub(super) fn new(number: u64, sample: Sample) -> Result<Self> {
        match (number, sample.bits()) {
            (1, _) => Ok(Self::None),
            (2, ..=8 | 16 | 32 | 64) => Ok(Self::Horizontal),
            (3, 16 | 32 | 64) => Ok(Self::Float),
            _ => Err(unsupported(&format!("predictor {number} on {sample} samples"), RECOMPRESS)),
        }
    }

    /// Restores a row of `channels` interleaved samples. Floats come out big-endian.
    pub(super) fn undo(self, row: &mut [u8], bits: u8, channels: usize, big_endian: bool) {
        macro_rules! sum {
            ($type:ty) => {
                match big_endian {
                    true => sum!($type, from_be_bytes, to_be_bytes),
                    false => sum!($type, from_le_bytes, to_le_bytes),
                }
            };
            ($type:ty, $from:ident, $to:ident) => {
                for channel in 0..channels {
                    let mut sum: $type = 0;
                    for sample in row.as_chunks_mut().0.iter_mut().skip(channel).step_by(channels) {
                        sum = sum.wrapping_add(<$type>::$from(*sample));
                        *sample = sum.$to();
                    }
                }
            };
        }
        match (self, bits) {
            (Self::None, _) => {}
            (Self::Horizontal, 16) => sum!(u16),
            (Self::Horizontal, 32) => sum!(u32),
            (Self::Horizontal, 64) => sum!(u64),
            (Self::Horizontal, _) => sum!(u8),
            (Self::Float, _) => {
                sum!(u8);
                let (size, planes) = (usize::from(bits / 8), row.to_vec());
                for (byte, plane) in planes.chunks(planes.len() / size).enumerate() {
                    row[byte..]
                        .iter_mut()
                        .step_by(size)
                        .zip(plane)
                        .for_each(|(to, from)| *to = *from);
                }
            }
        }
    }
}
