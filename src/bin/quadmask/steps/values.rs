//! The operations on a label map.

use quadmask::io::Labels;
use quadmask::valued::{Adjacency, Bounds, ValueTree};

use super::window::{NO_MAP, rect_of};
use super::{NO_Z, Step, Steps, on_axes};
use crate::error::{Result, Usage};
use crate::reading::Global;

impl Steps {
    pub fn check_for_values(&self) -> Result<()> {
        let needs_mask = |step: &Step| {
            matches!(
                step,
                Step::Shift(_)
                    | Step::Shrink(_)
                    | Step::Morph(..)
                    | Step::FillHoles(_)
                    | Step::Combine(..)
            )
        };
        let others =
            "--crop, --bounds, --rotate, --flip, --enlarge, --sieve, --min-area and --largest";
        match self.list.iter().find(|(_, step)| needs_mask(step)) {
            Some((words, _)) => {
                Err(Usage(format!("{words} needs a mask; values take only {others}")).into())
            }
            None => Ok(()),
        }
    }

    pub fn apply_to_values(&self, labels: Labels, global: &Global) -> Result<Labels> {
        self.list.iter().try_fold(labels, |labels, (words, step)| {
            Ok(on_labels(labels, step, global).map_err(|error| format!("{words}: {error}"))?)
        })
    }
}

fn on_labels(labels: Labels, step: &Step, global: &Global) -> Result<Labels> {
    let spacing = labels
        .image()
        .and_then(ValueTree::spacing)
        .or(labels.volume().and_then(ValueTree::spacing));
    let image = || labels.image().map(|image| moved(image, step)).transpose();
    let volume = || labels.volume().map(|volume| moved(volume, step)).transpose();
    Ok(match *step {
        Step::Sieve(area) => labels.sieve(area.pixels(spacing)?, Adjacency::Face)?,
        Step::MinArea(area) => labels.drop_small(area.pixels(spacing)?, Adjacency::Vertex)?,
        Step::Largest(count) => labels.keep_largest(count, Adjacency::Vertex)?,
        Step::Bounds(bounds) => {
            let image = labels.image().ok_or(NO_MAP)?;
            let cropped = image.crop(rect_of(bounds, &image.grid(), global)?.into())?;
            labels.with_image(cropped)?
        }
        _ => match (image()?, volume()?) {
            (Some(image), _) => labels.with_image(image)?,
            (_, volume) => volume.into_iter().try_fold(labels, Labels::with_volume)?,
        },
    })
}

fn moved<const D: usize>(tree: &ValueTree<u32, D>, step: &Step) -> Result<ValueTree<u32, D>> {
    Ok(match *step {
        Step::Crop(ref corner, ref size) => {
            let corner: Option<Vec<u32>> = corner.iter().map(|&at| at.try_into().ok()).collect();
            let corner =
                corner.ok_or("values cannot be cropped beyond the image; give X and Y from 0")?;
            tree.crop(Bounds::new(on_axes(&corner, 0)?, on_axes(size, tree.size()[D - 1])?))?
        }
        Step::Rotate(turns) => tree.rotate(turns)?,
        Step::Flip(axis) if axis < D => tree.flip(axis)?,
        Step::Flip(_) => return Err(NO_Z.into()),
        Step::Enlarge(factor) => tree.enlarge(factor)?,
        _ => unreachable!("`check_for_values` refuses the others"),
    })
}
