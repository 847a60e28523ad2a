//! Where the two versions of the header keep each field, and what its codes mean.

use crate::geometry::Unit;
use crate::sample::{Alpha, Layout, Model, Sample};

/// A field, with its offset and the type of its items in version 1 and in version 2.
pub(super) type Field = [(usize, Sample); 2];

const BYTE: Sample = Sample::Unsigned(8);
const SHORT: Sample = Sample::Signed(16);
const INT: Sample = Sample::Signed(32);
const LONG: Sample = Sample::Signed(64);
const FLOAT: Sample = Sample::Float(32);
const DOUBLE: Sample = Sample::Float(64);

pub(super) const LENGTH: Field = [(0, INT), (0, INT)];
/// The number of axes, and then each one's side.
pub(super) const DIM: Field = [(40, SHORT), (16, LONG)];
pub(super) const DATATYPE: Field = [(70, SHORT), (12, SHORT)];
pub(super) const BITPIX: Field = [(72, SHORT), (14, SHORT)];
/// −1 if the quaternion's z is mirrored, and then each axis's spacing.
pub(super) const PIXDIM: Field = [(76, FLOAT), (104, DOUBLE)];
pub(super) const VOX_OFFSET: Field = [(108, FLOAT), (168, LONG)];
/// The slope and the intercept.
pub(super) const SCALING: Field = [(112, FLOAT), (176, DOUBLE)];
pub(super) const UNITS: Field = [(123, BYTE), (500, INT)];
/// The codes of the spaces that the quaternion and the matrix lead to, or 0.
pub(super) const SPACES: Field = [(252, SHORT), (344, INT)];
/// The quaternion's b, c and d, and then the origin.
pub(super) const QUATERNION: Field = [(256, FLOAT), (352, DOUBLE)];
pub(super) const MATRIX: Field = [(280, FLOAT), (400, DOUBLE)];

/// For each version, the length of its header, and the place and the bytes of its signature.
pub(super) const VERSIONS: [(usize, usize, &[u8]); 2] =
    [(348, 344, b"n+1\0"), (540, 4, b"n+2\0\r\n\x1a\n")];

pub(super) const UNIT_CODES: [(u8, Unit); 3] =
    [(1, Unit::Meter), (2, Unit::Millimeter), (3, Unit::Micrometer)];

/// Each code of a data type, with its samples and how many a voxel has.
pub(super) const TYPES: [(u16, Sample, usize); 12] = [
    (2, BYTE, 1),
    (4, SHORT, 1),
    (8, INT, 1),
    (16, FLOAT, 1),
    (64, DOUBLE, 1),
    (128, BYTE, 3),
    (256, Sample::Signed(8), 1),
    (512, Sample::Unsigned(16), 1),
    (768, Sample::Unsigned(32), 1),
    (1024, LONG, 1),
    (1280, Sample::Unsigned(64), 1),
    (2304, BYTE, 4),
];

pub(super) struct Header {
    pub(super) bytes: Vec<u8>,
    /// The index into `VERSIONS`.
    pub(super) version: usize,
    pub(super) big_endian: bool,
}

impl Header {
    fn place(&self, field: Field) -> (usize, Layout) {
        let (offset, sample) = field[self.version];
        (
            offset,
            Layout {
                big_endian: self.big_endian,
                ..Layout::new(sample, Model::Labels, Alpha::None)
            },
        )
    }

    pub(super) fn get<const N: usize>(&self, field: Field) -> [f64; N] {
        let (offset, layout) = self.place(field);
        std::array::from_fn(|i| layout.number_at(&self.bytes[offset..], i))
    }

    /// Reads a field of lengths. A 32-bit 0.8 is read as the 64-bit 0.8, so that three of them make 2.4.
    pub(super) fn lengths<const N: usize>(&self, field: Field) -> [f64; N] {
        let shortest = |number: f64| (number as f32).to_string().parse().unwrap_or(number);
        self.get(field)
            .map(|number| if field[self.version].1 == FLOAT { shortest(number) } else { number })
    }

    pub(super) fn set(&mut self, field: Field, numbers: &[f64]) {
        let (offset, layout) = self.place(field);
        for (i, &number) in numbers.iter().enumerate() {
            layout.put(&mut self.bytes[offset..], i, layout.sample.nearest(number));
        }
    }
}
