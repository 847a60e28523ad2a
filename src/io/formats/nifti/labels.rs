//! Labels that a slope has moved off their whole numbers.
//!
//! A tool that is given floats and a header of integers spreads the floats over the integers' range. Label 2 may then
//! come back as 2.00003. If every voxel is as near a whole number as the stored type allows, the whole numbers are
//! used.

use std::io::Read;

use rustc_hash::FxHashMap;

use super::header::Header;
use crate::sample::Sample;

impl Header {
    /// The largest distance of a voxel from a whole number, if the file is scaled and every value is a whole number
    /// apart from rounding. `voxels` must be positioned at the first voxel.
    pub(super) fn drift_of_labels(&self, voxels: &mut dyn Read, count: u64) -> Option<f64> {
        const BATCH: u64 = 1 << 13;
        /// The slope and the intercept are 32-bit floats, and so may the voxels be.
        const PRECISION: f64 = 4.0 * f32::EPSILON as f64;
        let (stored, [slope, intercept]) = (self.layout().ok()?, self.scaling()?);
        let is_stepped = !matches!(stored.sample, Sample::Float(_));
        if is_stepped && slope.fract() == 0.0 && intercept.fract() == 0.0 {
            return None;
        }
        // With larger steps, any number would be within half a step of a whole one.
        let half_step = if is_stepped && slope.abs() < 0.5 { slope.abs() / 2.0 } else { 0.0 };
        let (mut bytes, mut most) = (Vec::new(), 0.0_f64);
        // Two stored numbers can be equally near one label, but a tool would have written only one of them.
        let (mut last, mut midway) = (f64::NAN, FxHashMap::default());
        for start in (0..count).step_by(BATCH as usize) {
            let len = BATCH.min(count - start) as u32;
            bytes.resize(stored.row_bytes(len) as usize, 0);
            voxels.read_exact(&mut bytes).ok()?;
            for raw in (0..len as usize).map(|x| stored.number_at(&bytes, x)) {
                if std::mem::replace(&mut last, raw) == raw {
                    continue;
                }
                let value = raw * slope + intercept;
                let drift = (value - value.round()).abs();
                let slack = half_step + PRECISION * ((raw * slope).abs() + intercept.abs());
                let is_near = drift <= slack.min(0.26);
                let is_midway = half_step > 1e-3 && drift > 0.9 * half_step;
                if !is_near
                    || (is_midway && *midway.entry(value.round() as i64).or_insert(raw) != raw)
                {
                    return None;
                }
                most = most.max(drift);
            }
        }
        Some(most)
    }
}
