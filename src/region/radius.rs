//! A radius as exact whole numbers.

use crate::error::{Error, Result};
use crate::geometry::spacing::SLACK;

/// The largest radius and coordinate of a shape. Up to here a float holds every whole number.
const MOST: i64 = 1 << 53;

#[derive(Clone, Copy)]
pub(crate) struct Radius {
    pub(crate) real: f64,
    /// The greatest dx² + dy² of a pixel in the disk.
    pub(crate) squared: u128,
    /// The greatest dx.
    pub(crate) whole: i64,
}

impl Radius {
    #[inline]
    pub(crate) fn new(radius: f64) -> Result<Self> {
        if radius.is_nan() || radius < 0.0 {
            return Err(Error::argument(format!("the radius is {radius}; give 0 or more pixels")));
        }
        // The tolerance never reaches past the next integer, so an integer radius stays exact however large.
        let real = if radius as i64 as f64 == radius {
            radius
        } else {
            (radius * (1.0 + SLACK)).min(radius.ceil())
        };
        let real = real.min(MOST as f64);
        let whole = real as i64;
        let is_whole = whole as f64 == real;
        let squared = if is_whole { (whole as u128).pow(2) } else { (real * real) as u128 };
        Ok(Self { real, squared, whole: if is_whole { whole } else { squared.isqrt() as i64 } })
    }

    /// The greatest dx in the disk's row `dy`, if it has one.
    #[inline]
    pub(super) fn half_width(self, dy: u64) -> Option<i64> {
        let rest = self.squared.checked_sub(u128::from(dy).pow(2))?;
        // A float's root is exact enough below 2^52, and much faster.
        Some(if rest < 1 << 52 { (rest as u64 as f64).sqrt() as i64 } else { rest.isqrt() as i64 })
    }
}

pub(crate) fn check_center<const D: usize>(center: [i64; D]) -> Result<()> {
    if center.iter().all(|at| at.unsigned_abs() <= MOST as u64) {
        return Ok(());
    }
    let numbers = center.map(|at| at.to_string()).join(", ");
    Err(Error::argument(format!("({numbers}) is too far out; give numbers between -2^53 and 2^53")))
}
