//! Taking the steps, each as one call of the library.

use std::path::Path;

use quadmask::dataset::Kind;
use quadmask::region::{Brush, Quorum};
use quadmask::valued::Adjacency;
use quadmask::{Dataset, Limit, Threshold};

use super::window::box_coordinates;
use super::{Step, Steps};
use crate::error::{Failure, Result, complain};
use crate::files::tell;
use crate::parse::adjacency;
use crate::reading::Global;

impl Steps {
    /// Refuses a step that a dataset of this kind does not take.
    pub fn check(&self, kind: Kind) -> Result<()> {
        let fault = |(words, step): &(String, Step)| match (step, kind) {
            (Step::Sieve(_), Kind::Mask) => Some(format!(
                "{words} works on values; add --keep-values, or clean a mask with --min-area and --fill-holes"
            )),
            (Step::Remap(_) | Step::Renumber, Kind::Mask) => {
                Some(format!("{words} works on values; add --keep-values"))
            }
            (Step::Shift(_) | Step::Close(_) | Step::Combine(..), Kind::Labels) => Some(format!(
                "{words} needs a mask; pick its values with --value, and leave out --keep-values"
            )),
            _ => None,
        };
        self.list.iter().find_map(fault).map_or(Ok(()), |fault| Err(Failure::usage(fault)))
    }

    /// Prints a notice if a step uses another adjacency than `counting`, which --connectivity named.
    pub fn tell_if_unlike(&self, counting: Adjacency, dataset: &Dataset) {
        let differs =
            |(_, step): &&(String, Step)| step.adjacency().is_some_and(|usual| usual != counting);
        if let Some((words, step)) =
            self.list.iter().find(differs).filter(|_| self.neighbors.is_none())
        {
            let counts = if dataset.size().len() == 2 { [4, 8] } else { [6, 26] };
            let count = counts[usize::from(step.adjacency() == Some(Adjacency::Vertex))];
            complain(format!(
                "notice: {words}: it joins each pixel to {count} neighbors, whatever --connectivity says; --clean-connectivity sets that"
            ));
        }
    }

    pub fn apply(&self, mut dataset: Dataset, global: &Global) -> Result<Dataset> {
        self.background.into_iter().for_each(|value| dataset.set_background(value));
        self.list.iter().try_fold(dataset, |dataset, (words, step)| {
            let mut next =
                self.take(&dataset, step, global).map_err(|fault| Failure::of(words, fault))?;
            tell(words, &next.take_notices());
            Ok(next)
        })
    }

    fn take(&self, own: &Dataset, step: &Step, global: &Global) -> Result<Dataset> {
        let brush = if self.is_square { Brush::square(0) } else { Brush::disk(0) };
        let given = adjacency("--clean-connectivity", self.neighbors.as_deref(), own)?;
        let touch = given.or(step.adjacency()).unwrap_or(Adjacency::Face);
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
            Step::Onto(ref path) => own.resample(&grid_of(path, own, global)?)?,
            Step::Remap(ref table) => own.remap(table)?,
            Step::Renumber => own.renumber()?,
            Step::Close(radius) => own.closing(brush.with_radius(radius))?,
            Step::Morph(morph, radius) => morph(own, brush.with_radius(radius))?,
            Step::MinArea(area) => own.drop_small(area, touch)?,
            Step::Largest(count) => own.keep_largest(count, touch)?,
            Step::LargestEach(count) => own.keep_largest_each(count, touch)?,
            Step::ClearBorder => own.clear_border(touch)?,
            Step::FillHoles(area) => own.fill_holes(area, Adjacency::Face)?,
            Step::Sieve(area) => own.sieve(area, touch)?,
            Step::Combine(combine, ref path) => {
                let result = combine(own, &global.opener(false).open(path, Some(own))?)?;
                // An image's set operation makes no more nodes than its two trees have, and takes no limit.
                let nodes = result.quadtree().map_or(0, |tree| tree.counts().nodes());
                global.limits().check(Limit::Nodes, nodes).map(|()| result)?
            }
        })
    }
}

impl Step {
    /// The step's default adjacency, if the step works on connected components.
    fn adjacency(&self) -> Option<Adjacency> {
        match self {
            Self::MinArea(_) | Self::Largest(_) | Self::LargestEach(_) | Self::ClearBorder => {
                Some(Adjacency::Vertex)
            }
            Self::Sieve(_) => Some(Adjacency::Face),
            _ => None,
        }
    }
}

/// An empty mask on the grid of a raster that has as many axes as `own`.
fn grid_of(path: &Path, own: &Dataset, global: &Global) -> Result<Dataset> {
    let options = global.of_second_file().threshold(Threshold::below(0)).without_nodata();
    Ok(Dataset::open(
        path,
        Kind::Mask,
        &if own.size().len() == 3 { options.volume() } else { options },
    )?)
}
