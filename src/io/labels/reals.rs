//! An image as rows of numbers, which are handed on as they come and never make a tree.

use std::path::Path;

use super::Labels;
use super::make::make;
use crate::advice::BAND;
use crate::error::Result;
use crate::io::formats::decoder::{Decoded, steps_of};
use crate::io::job::Job;
use crate::io::read::{Contents, read};
use crate::io::source::Source;
use crate::io::{Array, Notice, Options};
use crate::memory::zeroed;
use crate::sample::{Indexer, Layout, RowSink, unlike_pages};
use crate::valued::{ValueTree, other_dimensions};

#[derive(Clone, Copy)]
pub(crate) enum Image<'a> {
    File(&'a Path),
    Array(&'a Array<'a>),
    Labels(&'a Labels),
}

/// Takes the size of the image as it is stored, a row's first pixel, and its numbers. Nodata is NaN.
pub(crate) type TakeRow<'a> = &'a mut dyn FnMut([u32; 3], [u32; 3], &[f64]);

/// What is known of an image once its rows were sent.
pub(crate) struct Sent {
    size: [u32; 3],
    decoded: Decoded,
}

impl Image<'_> {
    /// Sends the rows in the order in which they are stored.
    pub(crate) fn send(
        self,
        options: &Options,
        is_volume: bool,
        take: TakeRow<'_>,
    ) -> Result<Sent> {
        let job = Job { needs_all_rows: true, ..Job::for_values(options, is_volume) };
        let mut sink = Sink {
            job: &job,
            take,
            indexer: None,
            size: [0; 3],
            rows: 0,
            reals: Vec::new(),
            has_colors: false,
        };
        let mut of_contents = |contents: Contents<'_>, job: &Job<'_>| match contents {
            Contents::Image(mut image) => image.scan(job, &mut sink),
            Contents::Array(array) => {
                array.scan(false, &mut sink, &|done, rows| options.report(done, rows))
            }
            saved => make(saved, job)?.send(job, &mut sink),
        };
        let mut decoded = match self {
            Self::File(path) => read(Source::Path(path), &job, &mut of_contents),
            Self::Array(array) => of_contents(Contents::Array(array), &job),
            Self::Labels(labels) => labels.send(&job, &mut sink),
        }?;
        if sink.has_colors {
            decoded.metadata.notice(format!("the intensities are the luma of its colors; for one channel, save that by itself with {BAND}"));
        }
        if let Some(own) = decoded.metadata.scaling {
            decoded.metadata.notice(format!(
                "the intensities are as stored; its scale of {} and its offset of {} were not applied",
                own.scale, own.offset
            ));
        }
        Ok(Sent { size: sink.size, decoded })
    }
}

impl Sent {
    pub(crate) fn notices(&self) -> &[Notice] {
        &self.decoded.metadata.notices
    }

    /// Whether the rows came as the image is meant to be seen.
    pub(crate) fn is_upright(&self) -> bool {
        !self.decoded.is_reversed && steps_of(self.decoded.orientation) == (false, [false; 2])
    }

    /// An empty tree with this image's size and georeference, after its orientation is applied.
    pub(crate) fn blank<const D: usize>(&self) -> Result<ValueTree<u32, D>> {
        if self.size[D..].iter().any(|&side| side > 1) {
            return Err(other_dimensions(3, D));
        }
        self.decoded.turned(ValueTree::new(std::array::from_fn(|i| self.size[i]), 0)?)
    }

    /// Undoes the image's orientation on `tree`, so that its rows match the rows that were sent.
    pub(crate) fn as_stored<const D: usize>(
        &self,
        tree: &ValueTree<u32, D>,
    ) -> Result<ValueTree<u32, D>> {
        let (transposes, flips) = steps_of(self.decoded.orientation);
        let tree = (0..2)
            .filter(|&axis| flips[axis])
            .try_fold(tree.clone(), |tree, axis| tree.flip(axis))?;
        let swaps = [transposes.then_some(1), self.decoded.is_reversed.then_some(D - 1)];
        swaps.into_iter().flatten().try_fold(tree, |tree, axis| tree.swap_axes(0, axis))
    }
}

struct Sink<'a> {
    job: &'a Job<'a>,
    take: TakeRow<'a>,
    indexer: Option<Indexer>,
    size: [u32; 3],
    /// How many rows have come, and the numbers of the last.
    rows: u64,
    reals: Vec<f64>,
    has_colors: bool,
}

impl RowSink for Sink<'_> {
    fn start(&mut self, width: u32, height: u32, layout: Layout) -> Result<()> {
        self.job.request.limits.check_image(width, height)?;
        let size = [width, height, layout.depth.unwrap_or(1)];
        if self.indexer.is_some() && size != self.size {
            return Err(unlike_pages());
        }
        let indexer = |reads_luma| {
            Indexer::new(width, layout.clone(), &self.job.selection, reads_luma, false)
        };
        self.has_colors = indexer(false)?.sample().is_none();
        (self.indexer, self.size, self.reals) =
            (Some(indexer(self.has_colors)?), size, zeroed(width.into())?);
        Ok(())
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        self.indexer
            .as_mut()
            .expect("`start` comes before the rows")
            .reals(stored, &mut self.reals)?;
        let (y, z) = (self.rows % u64::from(self.size[1]), self.rows / u64::from(self.size[1]));
        self.rows += 1;
        if z < self.size[2].into() {
            (self.take)(self.size, [0, y as u32, z as u32], &self.reals);
        }
        Ok(())
    }
}
