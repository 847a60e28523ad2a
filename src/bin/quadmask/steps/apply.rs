//! Taking the steps, each as one call of the library.

use quadmask::dataset::Kind;
use quadmask::region::{Brush, Quorum};
use quadmask::valued::Adjacency;
use quadmask::{Dataset, Limit};

use super::window::box_coordinates;
use super::{Step, Steps};
use crate::error::{Failure, Result};
use crate::files::tell;
use crate::reading::Global;

impl Steps {
    /// Refuses a step that a dataset of this kind does not take.
    pub fn check(&self, kind: Kind) -> Result<()> {
        let fault = |(words, step): &(String, Step)| match (step, kind) {
            (Step::Sieve(_), Kind::Mask) => Some(format!(
                "{words} works on values; add --keep-values, or clean a mask with --min-area and --fill-holes"
            )),
            (
                Step::Shift(_)
                | Step::Shrink(_)
                | Step::Morph(..)
                | Step::FillHoles(_)
                | Step::Combine(..),
                Kind::Labels,
            ) => Some(format!(
                "{words} needs a mask; values take only --crop, --bounds, --rotate, --flip, --enlarge, --sieve, --min-area and --largest"
            )),
            _ => None,
        };
        self.list.iter().find_map(fault).map_or(Ok(()), |fault| Err(Failure::usage(fault)))
    }

    pub fn apply(&self, dataset: Dataset, global: &Global) -> Result<Dataset> {
        self.list.iter().try_fold(dataset, |dataset, (words, step)| {
            let mut next =
                self.take(&dataset, step, global).map_err(|fault| Failure::of(words, fault))?;
            tell(words, &next.take_notices());
            Ok(next)
        })
    }

    fn take(&self, own: &Dataset, step: &Step, global: &Global) -> Result<Dataset> {
        let brush = if self.is_square { Brush::square(0) } else { Brush::disk(0) };
        Ok(match *step {
            Step::Crop(ref corner, ref size) => own.crop(corner, size)?,
            Step::Bounds(bounds) => {
                let rect = own.grid()?.rect_of(bounds, box_coordinates(global))?;
                own.crop(&[rect.x().into(), rect.y().into()], &[rect.width(), rect.height()])?
            }
            Step::Shift(ref by) => own.shift(by)?,
            Step::Rotate(turns) => own.rotate(turns)?,
            Step::Flip(axis) => own.flip(axis)?,
            Step::Enlarge(factor) => own.enlarge(factor)?,
            Step::Shrink(factor) => own.shrink(factor, Quorum::Any)?,
            Step::Morph(morph, radius) => morph(own, brush.with_radius(radius))?,
            Step::MinArea(area) => own.drop_small(area, Adjacency::Vertex)?,
            Step::Largest(count) => own.keep_largest(count, Adjacency::Vertex)?,
            Step::FillHoles(area) => own.fill_holes(area, Adjacency::Face)?,
            Step::Sieve(area) => own.sieve(area, Adjacency::Face)?,
            Step::Combine(combine, ref path) => {
                let result = combine(own, &global.opener(false).open(path, Some(own))?)?;
                // An image's set operation makes no more nodes than its two trees have, and takes no limit.
                let nodes = result.quadtree().map_or(0, |tree| tree.counts().nodes());
                global.limits().check(Limit::Nodes, nodes).map(|()| result)?
            }
        })
    }
}
