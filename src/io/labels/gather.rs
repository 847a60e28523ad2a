//! From a decoder's rows to a tree of their codes. Slabs are cut on other threads while more rows come.

use bytemuck::Pod;

use super::result::Tree;
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::io::formats::decoder::Depth;
use crate::io::job::Job;
use crate::limits::Limits;
use crate::memory::zeroed;
use crate::sample::{Indexer, Layout, Numbering, RowSink, unlike_pages};
use crate::threads::Queue;
use crate::valued::{Cut, Slab, Slabs, ValueTree};

pub(super) struct Sink<'a> {
    job: &'a Job<'a>,
    judges_first: bool,
    parts: Option<(Indexer, Box<dyn Gather>)>,
    height: u32,
    /// Set if the file must be read again with `judges_first`, which resolves each pixel's value as it arrives.
    pub(super) must_judge_first: bool,
    pub(super) palette: Option<Vec<[u16; 4]>>,
    pub(super) has_deep_colors: bool,
}

/// A tree of codes. Codes that are too large to index a table are numbered in order of first appearance.
pub(super) struct Gathered {
    pub(super) tree: Tree,
    pub(super) large_codes: Option<Numbering>,
}

impl<'a> Sink<'a> {
    pub(super) fn new(job: &'a Job<'a>, judges_first: bool) -> Self {
        Self {
            job,
            judges_first,
            parts: None,
            height: 0,
            must_judge_first: false,
            palette: None,
            has_deep_colors: false,
        }
    }

    pub(super) fn finish(&mut self) -> Result<(Indexer, Gathered)> {
        let (indexer, gather) = self.parts.take().ok_or_else(Error::truncated)?;
        let gathered = gather
            .finish()
            .inspect_err(|error| self.must_judge_first = may_be_spared(error, &indexer))?;
        Ok((indexer, gathered))
    }
}

/// Whether the tree of the values might be within the limit that the tree of the codes has passed.
fn may_be_spared(error: &Error, indexer: &Indexer) -> bool {
    error.kind() == ErrorKind::LimitExceeded(Limit::Nodes) && indexer.may_merge()
}

impl RowSink for Sink<'_> {
    fn start(&mut self, width: u32, height: u32, layout: Layout) -> Result<()> {
        let (job, limits) = (self.job, self.job.request.limits);
        let depth = layout.depth.or((job.request.depth == Depth::Stack).then_some(1));
        limits.check_image(width, height)?;
        limits.check(
            Limit::Pixels,
            (u64::from(width) * u64::from(height)).saturating_mul(depth.unwrap_or(1).into()),
        )?;
        self.palette = layout.model.wide_palette();
        self.has_deep_colors = layout.model.channels() > 1 && layout.sample.bits() > 8;
        let indexer =
            Indexer::new(width, layout, &job.selection, job.options.reads_luma, self.judges_first)?;
        self.parts = Some(match (self.parts.take(), depth) {
            (Some(_), _) if height != self.height => return Err(unlike_pages()),
            (Some((before, gather)), _) => {
                let indexer = indexer.after(before)?;
                self.must_judge_first = indexer.is_none();
                (indexer.ok_or_else(unlike_pages)?, gather)
            }
            (None, Some(depth)) => gather([width, height, depth], indexer, limits, Tree::Volume)?,
            (None, None) => gather([width, height], indexer, limits, Tree::Image)?,
        });
        self.height = height;
        Ok(())
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        let (indexer, gather) = self.parts.as_mut().expect("`start` comes before the rows");
        let result = gather.row(&mut |codes| indexer.row(stored, codes));
        result.inspect_err(|error| self.must_judge_first = may_be_spared(error, indexer))
    }
}

/// Hides the type of the codes, and the dimension.
trait Gather {
    /// Takes the row whose codes `write` writes.
    fn row(&mut self, write: &mut dyn FnMut(&mut [u8]) -> Result<()>) -> Result<()>;
    fn finish(self: Box<Self>) -> Result<Gathered>;
}

fn gather<const D: usize>(
    size: [u32; D],
    indexer: Indexer,
    limits: Limits,
    into_tree: fn(ValueTree<u32, D>) -> Tree,
) -> Result<(Indexer, Box<dyn Gather>)> {
    let large_codes = (!indexer.has_small_codes()).then(Numbering::default);
    let growth = Growth { slabs: Slabs::new(size, limits)?, large_codes, into_tree };
    let gather = match indexer.code_bytes() {
        1 => Rows::<u8, D>::boxed(growth),
        2 => Rows::<u16, D>::boxed(growth),
        4 => Rows::<u32, D>::boxed(growth),
        _ => Rows::<u64, D>::boxed(growth),
    };
    Ok((indexer, gather))
}

/// The tree so far.
struct Growth<const D: usize> {
    slabs: Slabs<u32, D>,
    large_codes: Option<Numbering>,
    into_tree: fn(ValueTree<u32, D>) -> Tree,
}

/// A slab that was cut, and the buffer that held its codes.
type Done<C, const D: usize> = (Result<Cut<C, D>>, Vec<C>);

struct Rows<C, const D: usize> {
    growth: Growth<D>,
    /// The slab that is being filled, its codes, and how many of them are in.
    slab: Option<Slab<D>>,
    codes: Vec<C>,
    filled: usize,
    cutting: Queue<Done<C, D>>,
}

impl<C: Pod + Eq + Into<u64> + Send, const D: usize> Rows<C, D> {
    fn boxed(mut growth: Growth<D>) -> Box<dyn Gather> {
        Box::new(Self {
            slab: growth.slabs.next(),
            growth,
            codes: Vec::new(),
            filled: 0,
            cutting: Queue::new(),
        })
    }

    /// Adds a slab to the tree, and keeps its buffer for the next slab.
    fn take(&mut self, (cut, room): Done<C, D>) -> Result<()> {
        self.codes = room;
        match &mut self.growth.large_codes {
            Some(numbering) => {
                self.growth.slabs.push(&cut?, |code| numbering.number(code.into()))?;
                numbering.check()
            }
            None => self.growth.slabs.push(&cut?, |code| code.into() as u32),
        }
    }

    fn drain(&mut self) -> Result<()> {
        while let Some(done) = self.cutting.pop() {
            self.take(done)?;
        }
        Ok(())
    }
}

impl<C: Pod + Eq + Into<u64> + Send, const D: usize> Gather for Rows<C, D> {
    fn row(&mut self, write: &mut dyn FnMut(&mut [u8]) -> Result<()>) -> Result<()> {
        let Some(slab) = self.slab else { return Ok(()) };
        let (width, len) = (slab.bounds().size()[0] as usize, slab.bounds().area());
        if self.codes.is_empty() {
            self.codes = zeroed(len)?;
        }
        write(bytemuck::cast_slice_mut(&mut self.codes[self.filled..][..width]))?;
        self.filled += width;
        if (self.filled as u64) < len {
            return Ok(());
        }
        let codes = std::mem::take(&mut self.codes);
        let cut = move || (slab.cut(&codes), codes);
        (self.slab, self.filled) = (self.growth.slabs.next(), 0);
        if self.slab.is_some() {
            return self.cutting.push(cut).map_or(Ok(()), |done| self.take(done));
        }
        // The last is cut here, so that a small image starts no thread.
        let last = cut();
        self.drain().and_then(|()| self.take(last))
    }

    fn finish(self: Box<Self>) -> Result<Gathered> {
        let Growth { slabs, large_codes, into_tree } = self.growth;
        Ok(Gathered { tree: into_tree(slabs.finish()?), large_codes })
    }
}
