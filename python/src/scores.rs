//! How well two masks or two label maps agree.

use pyo3::prelude::*;
use quadmask::region::Overlap;

use crate::UNLIKE;
use crate::labels::Labels;
use crate::mask::Mask;
use crate::words::Number;
use crate::work::{invalid, work};

/// A dictionary with the command's keys.
#[derive(IntoPyObject)]
pub struct Scores {
    area_a: u64,
    area_b: u64,
    iou: Option<f64>,
    dice: Option<f64>,
}

impl From<Overlap> for Scores {
    fn from(overlap: Overlap) -> Self {
        let [area_a, area_b] = overlap.areas();
        Self { area_a, area_b, iou: overlap.iou(), dice: overlap.dice() }
    }
}

#[derive(IntoPyObject)]
pub struct Pair {
    a: Number,
    b: Number,
    area: u64,
}

/// The scores, the intersection and the union.
#[pyfunction]
pub fn overlap(py: Python<'_>, a: &Mask, b: &Mask) -> PyResult<(Scores, u64, u64)> {
    let found = both!((&a.0, &b.0), |a, b| work(py, || a.overlap(b)))?;
    Ok((found.into(), found.intersection(), found.union()))
}

/// The greatest, the 95th percentile and the mean.
#[pyfunction]
pub fn surface_distances(py: Python<'_>, a: &Mask, b: &Mask) -> PyResult<Option<[f64; 3]>> {
    let found = both!((&a.0, &b.0), |a, b| work(py, || a.surface_distances(b)))?;
    Ok(found.map(|all| [all.hausdorff(), all.percentile(95.0), all.mean()]))
}

/// The accuracy, the mean IoU, each value's scores, and the pixels of each pair of values.
type Confusion = (Option<f64>, Option<f64>, Vec<(Number, Scores)>, Vec<Pair>);

#[pyfunction]
pub fn confusion(py: Python<'_>, a: &Labels, b: &Labels) -> PyResult<Confusion> {
    if a.0.image().is_some() != b.0.image().is_some() {
        return Err(invalid(UNLIKE));
    }
    let found = work(py, || a.0.confusion(&b.0))?;
    let values = found.values().map(|(value, own)| (value.into(), own.into()));
    let pairs = found.iter().map(|(a, b, area)| Pair { a: a.into(), b: b.into(), area });
    Ok((found.accuracy(), found.mean_iou(), values.collect(), pairs.collect()))
}
