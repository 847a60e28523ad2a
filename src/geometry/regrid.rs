//! Where the pixels of one grid lie on another.

use std::array::from_fn;

use super::ground::mismatch;
use super::spacing::Affine;
use super::{Ground, Unit};
use crate::advice::SPACING;
use crate::error::Result;

/// A center that rounding has put just before a pixel's edge counts as on it, and so as in that pixel.
const NUDGE: f64 = 1e-6;

/// An affine map from the points of one image to those of another.
pub(crate) struct Regrid<const D: usize> {
    origin: [f64; D],
    /// The displacement in the second image for one step along each axis of the first image.
    steps: [[f64; D]; D],
    /// If the second image is in degrees, the number of its columns in 360°, and its width.
    wrap: Option<(f64, f64)>,
}

impl<const D: usize> Regrid<D> {
    /// The map from an image on `from` to one on `to`, which is `width` pixels wide. Two images with only a spacing
    /// share their first corner.
    pub(crate) fn new(from: &Ground, to: &Ground, width: u32) -> Result<Self> {
        let corners = |place: &dyn Fn([f64; D]) -> [f64; D]| {
            // Long steps lose fewer digits to the subtraction.
            const FAR: f64 = (1 << 20) as f64;
            let origin = place([0.0; D]);
            let step = |axis: usize| place(from_fn(|i| if i == axis { FAR } else { 0.0 }));
            Self {
                origin,
                steps: from_fn(|axis| from_fn(|i| (step(axis)[i] - origin[i]) / FAR)),
                wrap: None,
            }
        };
        if let Some((a, b)) = from.get().zip(to.get()) {
            if let Some((a, b)) = a.crs().zip(b.crs()).filter(|(a, b)| !a.may_equal(b)) {
                return Err(mismatch(format!(
                    "one is in {b} and the other in {a}, and resampling stays within one system; warp one onto the other, as gdalwarp does"
                )));
            }
            let flat = corners(&|at| {
                let (x, y) = b.to_pixel(a.to_map((at[0], at[1])));
                from_fn(|i| [x, y][i])
            });
            let wrap = match (b.crs().or(a.crs()), b.transform()) {
                (Some(crs), [_, across, 0.0, _, 0.0, _]) if crs.is_geographic() => {
                    Some((360.0 / across.abs(), width.into()))
                }
                _ => None,
            };
            return Ok(Self { wrap, ..flat });
        }
        let is_placed = |own: &Ground| {
            own.get().is_some() || own.own_spacing().is_some_and(|own| own.affine().is_some())
        };
        let spacings = from.own_spacing().zip(to.own_spacing());
        let ratio = spacings.map_or(1.0, |(a, b)| Unit::ratio(a.unit(), b.unit()));
        match (spacings, spacings.and_then(|(a, b)| a.affine().zip(b.affine()))) {
            (_, Some((a, b))) => Ok(corners(&|at| {
                // An affine places the centers of voxels.
                let voxel = from_fn(|i| at.get(i).map_or(0.0, |at| at - 0.5));
                let found = solved(&b, applied(&a, voxel).map(|at| at * ratio));
                from_fn(|i| found[i] + 0.5)
            })),
            _ if is_placed(from) || is_placed(to) => Err(mismatch(
                "only one says where it lies, so it cannot be resampled; give both a georeference, or both an affine".to_owned(),
            )),
            (Some((a, b)), None) => Ok(corners(&|at| from_fn(|i| at[i] * a.sizes()[i] * ratio / b.sizes()[i]))),
            (None, _) => Err(mismatch(format!(
                "resampling needs the size of both grids' pixels; give each a georeference or {SPACING}, or else enlarge or shrink one"
            ))),
        }
    }

    /// The pixel of the second image that is under a pixel's center, which may be outside that image. Also returns how
    /// many times 360° was subtracted to reach it.
    #[inline]
    pub(crate) fn under(&self, pixel: [u32; D]) -> ([i64; D], f64) {
        let mut at: [f64; D] = from_fn(|i| {
            (0..D).fold(self.origin[i] + NUDGE, |sum, axis| {
                sum + (f64::from(pixel[axis]) + 0.5) * self.steps[axis][i]
            })
        });
        let mut turns = 0.0;
        if let Some((columns, _)) = self.wrap.filter(|&(_, width)| !(0.0..width).contains(&at[0])) {
            turns = (at[0] / columns).floor();
            at[0] -= turns * columns;
        }
        (at.map(|at| at.floor() as i64), turns)
    }
}

fn applied(affine: &Affine, voxel: [f64; 3]) -> [f64; 3] {
    affine.map(|row| (0..3).map(|i| row[i] * voxel[i]).sum::<f64>() + row[3])
}

/// The voxel that an affine puts at `point`, by Cramer's rule.
fn solved(affine: &Affine, point: [f64; 3]) -> [f64; 3] {
    let determinant = |replaced: Option<usize>| {
        let at = |row: usize, i: usize| {
            if Some(i % 3) == replaced { point[row] - affine[row][3] } else { affine[row][i % 3] }
        };
        (0..3)
            .map(|i| at(0, i) * (at(1, i + 1) * at(2, i + 2) - at(1, i + 2) * at(2, i + 1)))
            .sum::<f64>()
    };
    from_fn(|i| determinant(Some(i)) / determinant(None))
}
