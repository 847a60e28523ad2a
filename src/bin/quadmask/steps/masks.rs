//! The operations on the mask of an image or a volume.

use std::path::Path;

use quadmask::region::Quorum;
use quadmask::valued::Octree;
use quadmask::{Connectivity, Limit, Quadtree};

use super::window::{NO_MAP, rect_of};
use super::{Combine, Morph, NO_Z, Step, Steps, on_axes};
use crate::error::{Result, Usage};
use crate::files;
use crate::reading::Global;
use crate::region::{Region, UNLIKE};

/// The steps that both trees take by the same call. `$own` has the arms of those that they do not.
macro_rules! take_step {
    ($steps:expr, $tree:expr, $step:expr, { $($own:tt)* }) => {
        match *$step {
            Step::Rotate(turns) => $tree.rotate(turns)?,
            Step::Enlarge(factor) => $tree.enlarge(factor)?,
            Step::Shrink(factor) => $tree.shrink(factor, Quorum::Any)?,
            Step::Morph(Morph::Dilate, radius) => $tree.dilate(radius.brush($steps.is_square))?,
            Step::Morph(Morph::Erode, radius) => $tree.erode(radius.brush($steps.is_square))?,
            Step::Morph(Morph::Open, radius) => $tree.opening(radius.brush($steps.is_square))?,
            Step::Morph(Morph::Close, radius) => $tree.closing(radius.brush($steps.is_square))?,
            Step::MinArea(area) => $tree.drop_small(area.pixels($tree.spacing())?, Connectivity::Eight)?,
            Step::Largest(count) => $tree.keep_largest(count, Connectivity::Eight)?,
            Step::FillHoles(area) => $tree.fill_holes(area.pixels($tree.spacing())?, Connectivity::Four)?,
            Step::Sieve(_) => unreachable!("`apply` refuses it"),
            $($own)*
        }
    };
}

macro_rules! combine {
    ($operation:expr, $a:expr, $b:expr) => {
        match $operation {
            Combine::Or => $a.union($b)?,
            Combine::And => $a.intersection($b)?,
            Combine::Minus => $a.difference($b)?,
            Combine::Xor => $a.symmetric_difference($b)?,
        }
    };
}

impl Steps {
    pub fn apply(&self, mut region: Region, global: &Global) -> Result<Region> {
        if let Some((words, _)) = self.list.iter().find(|(_, step)| matches!(step, Step::Sieve(_)))
        {
            let remedy = "add --keep-values, or clean a mask with --min-area and --fill-holes";
            return Err(Usage(format!("{words} works on values; {remedy}")).into());
        }
        for (words, step) in &self.list {
            if let Step::Morph(_, radius) = step
                && let Some(doubt) = radius.doubt(region.spacing().as_ref())
            {
                files::notice(Path::new(words), doubt);
            }
            let next = match &region {
                Region::Image(tree) => {
                    self.on_image(tree, step, global).map(Box::new).map(Region::Image)
                }
                Region::Volume(tree) => {
                    self.on_volume(tree, step, global).map(Box::new).map(Region::Volume)
                }
            };
            region = next.map_err(|error| format!("{words}: {error}"))?;
        }
        Ok(region)
    }

    fn on_image(&self, tree: &Quadtree, step: &Step, global: &Global) -> Result<Quadtree> {
        Ok(take_step!(self, tree, step, {
            Step::Crop(ref corner, ref size) => tree.crop_at(on_axes::<_, 2>(corner, 0)?.into(), (size[0], size[1]))?,
            Step::Shift(ref by) => on_axes(by, 0).map(|[dx, dy]| tree.shift(dx, dy))??,
            Step::Bounds(bounds) => tree.crop(rect_of(bounds, &tree.grid(), global)?)?,
            Step::Flip(0) => tree.flip_x()?,
            Step::Flip(1) => tree.flip_y()?,
            Step::Flip(_) => return Err(NO_Z.into()),
            Step::Combine(operation, ref path) => {
                let Region::Image(other) = files::open_beside(path, global, Some(tree))?.into() else {
                    return Err(UNLIKE.into());
                };
                tree.check_same_grid(&other)?;
                // A set operation makes no more nodes than its two trees have, and takes no limit.
                let result = combine!(operation, tree, &other);
                global.limits().check(Limit::Nodes, result.counts().nodes())?;
                result
            }
        }))
    }

    fn on_volume(&self, tree: &Octree<bool>, step: &Step, global: &Global) -> Result<Octree<bool>> {
        Ok(take_step!(self, tree, step, {
            Step::Crop(ref corner, ref size) => tree.crop_at(on_axes(corner, 0)?, on_axes(size, tree.size()[2])?)?,
            Step::Shift(ref by) => tree.shift(on_axes(by, 0)?)?,
            Step::Bounds(_) => return Err(NO_MAP.into()),
            Step::Flip(axis) => tree.flip(axis)?,
            Step::Combine(operation, ref path) => {
                combine!(operation, tree, files::open(path, global)?.volume().ok_or(UNLIKE)?)
            }
        }))
    }
}
