//! NIfTI's two forms of an affine, and whether two affines are one grid.
//!
//! A header has a *qform* and an *sform*, each with a code for its space, or 0 if it is not set. nibabel prefers the
//! sform, and ITK mostly the qform. So both tools see a copy as aligned with its source only if the copy keeps both
//! forms.

use std::array::from_fn;

use super::spacing::{Affine, side};

/// An affine and its code.
pub(crate) type Form = (Affine, u8);

/// If neither code is set, the affines are those that ITK and nibabel assume.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Forms {
    pub(crate) qform: Form,
    pub(crate) sform: Form,
}

impl Forms {
    /// The forms assumed for a scan that sets neither. ITK starts the scan at the origin, and nibabel centers it there.
    #[cfg(feature = "nifti")]
    pub(crate) fn assumed(sizes: [f64; 3], sides: [u32; 3]) -> Self {
        let affine = |signs: [f64; 3], center: f64| -> Affine {
            from_fn(|row| {
                let step = signs[row] * sizes[row];
                let start = -step * center * (f64::from(sides[row]) - 1.0) + 0.0;
                from_fn(|i| if i == 3 { start } else { f64::from(u8::from(i == row)) * step + 0.0 })
            })
        };
        Self {
            qform: (affine([-1.0, -1.0, 1.0], 0.0), 0),
            sform: (affine([-1.0, 1.0, 1.0], 0.5), 0),
        }
    }

    pub(crate) fn are_assumed(&self) -> bool {
        (self.qform.1, self.sform.1) == (0, 0)
    }

    pub(crate) fn map(self, change: impl Fn(Affine) -> Affine) -> Self {
        let [qform, sform] = [self.qform, self.sform].map(|(affine, code)| (change(affine), code));
        Self { qform, sform }
    }
}

/// The direction of one axis, with a length of 1.
fn direction(affine: &Affine, axis: usize) -> [f64; 3] {
    from_fn(|row| affine[row][axis] / side(affine, axis))
}

/// Whether two affines with one origin differ only as headers round them. `has_qform` tells whether either may have
/// been through a quaternion.
pub(super) fn differ_by_rounding(a: &Affine, b: &Affine, has_qform: bool) -> bool {
    /// ITK straightens a shear of up to 10⁻⁴ when it reads a file.
    const SHEAR: f64 = 2e-4;
    /// A qform stores three parts of a unit quaternion as 32-bit floats, and the fourth is the root of 1 minus their
    /// squares. Near a half turn that root is almost 0, so the angle is uncertain.
    const HALF_TURN: f64 = 1e-3;
    let [x, y, z] = from_fn(|axis| direction(a, axis));
    // A qform mirrors z first if it must. What remains is a half turn if its trace is −1.
    let z_sign = determinant([x, y, z]).signum();
    let is_half_turn = (x[0] + y[1] + z_sign * z[2] + 1.0).abs() < 1e-3;
    let angle = if has_qform && is_half_turn { HALF_TURN } else { SHEAR };
    (0..3).all(|axis| {
        let (own, others) = (direction(a, axis), direction(b, axis));
        (side(a, axis) / side(b, axis) - 1.0).abs() <= 1e-5
            && (0..3).all(|i| (own[i] - others[i]).abs() <= angle)
    })
}

pub(crate) fn determinant([x, y, z]: [[f64; 3]; 3]) -> f64 {
    (0..3).map(|i| x[i] * (y[(i + 1) % 3] * z[(i + 2) % 3] - y[(i + 2) % 3] * z[(i + 1) % 3])).sum()
}

/// For each axis of `target`, the axis of `own` that runs along it and whether that runs the other way.
pub(crate) fn matching_axes(own: &Affine, target: &Affine) -> Option<([usize; 3], [bool; 3])> {
    let cosine = |axis: usize, other: usize| -> f64 {
        direction(own, axis).iter().zip(direction(target, other)).map(|(a, b)| a * b).sum()
    };
    let along = |other| (0..3).find(|&axis| cosine(axis, other).abs() > 0.999);
    let [x, y, z] = [along(0)?, along(1)?, along(2)?];
    (x != y && y != z && x != z).then(|| ([x, y, z], from_fn(|i| cosine([x, y, z][i], i) < 0.0)))
}
