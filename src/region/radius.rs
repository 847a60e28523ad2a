//! A radius as exact whole numbers.

use crate::error::{Error, Result};
use crate::geometry::spacing::SLACK;

/// The largest radius and coordinate of a shape. Up to here a float holds every whole number.
const MOST: i64 = 1 << 53;

#[derive(Clone, Copy)]
pub(super) struct Radius {
    pub(super) real: f64,
    /// The greatest dx² + dy² of a pixel in the disk.
    pub(super) squared: u128,
    /// The greatest dx.
    pub(super) whole: i64,
}

impl Radius {
    pub(super) fn new(radius: f64) -> Result<Self> {
        if radius.is_nan() || radius < 0.0 {
            return Err(Error::argument(format!("the radius is {radius}; give 0 or more pixels")));
        }
        // The slack stops at the next whole number, so a whole radius stays exact however large.
        let real = (radius * (1.0 + SLACK)).min(radius.ceil()).min(MOST as f64);
        let whole = real as i64;
        let squared =
            if real.fract() == 0.0 { (whole as u128).pow(2) } else { (real * real) as u128 };
        Ok(Self { real, squared, whole: squared.isqrt() as i64 })
    }

    /// The greatest dx in the disk's row `dy`, if it has one.
    #[inline]
    pub(super) fn half_width(self, dy: u64) -> Option<i64> {
        let rest = self.squared.checked_sub(u128::from(dy).pow(2))?;
        // A float's root is exact enough below 2^52, and much faster.
        Some(if rest < 1 << 52 { (rest as u64 as f64).sqrt() as i64 } else { rest.isqrt() as i64 })
    }
}

pub(super) fn check_center((x, y): (i64, i64)) -> Result<()> {
    if x.unsigned_abs().max(y.unsigned_abs()) <= MOST as u64 {
        return Ok(());
    }
    Err(Error::argument(format!("({x}, {y}) is too far out; give numbers between -2^53 and 2^53")))
}
