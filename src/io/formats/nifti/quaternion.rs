//! NIfTI's qform, which stores an affine as a rotation quaternion, the spacing, and perhaps a mirrored z.

use std::array::from_fn;

use crate::geometry::forms::determinant;
use crate::geometry::spacing::{Affine, side};

/// `sizes` has a negative z if that is mirrored.
pub(super) fn to_affine([b, c, d, x, y, z]: [f64; 6], sizes: [f64; 3]) -> Affine {
    // The scalar part `a` is not stored. If 32 bits cannot tell it from 0, the rotation is a half turn.
    let rest = 1.0 - (b * b + c * c + d * d);
    let a = if rest < 1e-7 { 0.0 } else { rest.sqrt() };
    let norm = a * a + b * b + c * c + d * d;
    let turn = [
        [a * a + b * b - c * c - d * d, 2.0 * (b * c - a * d), 2.0 * (b * d + a * c)],
        [2.0 * (b * c + a * d), a * a + c * c - b * b - d * d, 2.0 * (c * d - a * b)],
        [2.0 * (b * d - a * c), 2.0 * (c * d + a * b), a * a + d * d - b * b - c * c],
    ];
    from_fn(|row| {
        from_fn(|i| if i < 3 { turn[row][i] / norm * sizes[i] + 0.0 } else { [x, y, z][row] })
    })
}

/// Whether the affine comes back from a header's quaternion. It does not if it shears, or is nearly a half turn.
pub(super) fn holds(affine: &Affine) -> bool {
    let (numbers, sign) = nearest(affine);
    let stored = numbers.map(|number| (number as f32).into());
    let again = to_affine(stored, [side(affine, 0), side(affine, 1), sign * side(affine, 2)]);
    (0..9).all(|i| (again[i / 3][i % 3] - affine[i / 3][i % 3]).abs() <= 1e-5 * side(affine, i % 3))
}

/// The nearest qform: the quaternion's b, c and d with the origin, and the sign of z.
pub(super) fn nearest(affine: &Affine) -> ([f64; 6], f64) {
    let sign = determinant(affine.map(|[x, y, z, _]| [x, y, z])).signum();
    let sizes = [side(affine, 0), side(affine, 1), sign * side(affine, 2)];
    let m: [[f64; 3]; 3] = from_fn(|row| from_fn(|i| affine[row][i] / sizes[i]));
    // Each row is the quaternion times four times one of its parts. The largest is the most exact.
    let rows = [
        [
            1.0 + m[0][0] + m[1][1] + m[2][2],
            m[2][1] - m[1][2],
            m[0][2] - m[2][0],
            m[1][0] - m[0][1],
        ],
        [
            m[2][1] - m[1][2],
            1.0 + m[0][0] - m[1][1] - m[2][2],
            m[0][1] + m[1][0],
            m[0][2] + m[2][0],
        ],
        [
            m[0][2] - m[2][0],
            m[0][1] + m[1][0],
            1.0 - m[0][0] + m[1][1] - m[2][2],
            m[1][2] + m[2][1],
        ],
        [
            m[1][0] - m[0][1],
            m[0][2] + m[2][0],
            m[1][2] + m[2][1],
            1.0 - m[0][0] - m[1][1] + m[2][2],
        ],
    ];
    let row = rows[(0..4).max_by(|&i, &j| rows[i][i].total_cmp(&rows[j][j])).unwrap_or(0)];
    let norm = row.iter().map(|part| part * part).sum::<f64>().sqrt().copysign(row[0]);
    // A half turn's quaternion is made slightly too long, so that its scalar part is read as 0 despite rounding.
    let norm = if (row[0] / norm).abs() < 1e-9 { norm * (1.0 - 3e-8) } else { norm };
    (from_fn(|i| if i < 3 { row[i + 1] / norm + 0.0 } else { affine[i - 3][3] }), sign)
}
