//! The region of a volume, selected as its rows come.
//!
//! The slices are treated as one tall image. So every rule and notice for images also works for volumes, and a scan
//! with many gray levels never has to be held as a tree of values.

use std::sync::Arc;

use crate::error::Result;
use crate::geometry::Rect;
use crate::io::formats::decoder::{Decoded, frames_are_no_volume};
use crate::io::formats::stream::Visit;
use crate::io::image::Scan;
use crate::io::job::Job;
use crate::limits::Limits;
use crate::memory::make_room;
use crate::raster::{self, Selected};
use crate::sample::{Layout, RowSink, unlike_pages};
use crate::tree::Quadtree;
use crate::valued::{Octree, Slabs};

pub(super) fn select(job: &Job<'_>, scan: Scan<'_>) -> Result<(Octree<bool>, Selected, Decoded)> {
    let (limits, mut decoded, mut seen) =
        (job.request.limits, Decoded::upright(1), Seen::default());
    let selected = raster::build(&job.selection, limits.for_steps(), |sink| {
        seen = Seen::default();
        scan(&mut Tall { sink, seen: &mut seen }).map(|found| decoded = found)
    })?;
    if seen.size[2] == 1 && decoded.pages > 1 {
        return Err(frames_are_no_volume());
    }
    let of_tall = |tall: &Quadtree, limits| {
        of_rows(seen.size, limits, |visit| tall.for_each_line(false, visit))
    };
    let mut region = of_tall(&selected.tree, limits)?;
    region.set_nodata(
        selected.tree.nodata().map(|tall| of_tall(tall, limits.for_steps())).transpose()?,
    )?;
    if seen.valid.iter().any(Option::is_some) {
        let whole = Arc::new(Quadtree::new(seen.size[0], seen.size[1])?.complement()?);
        let mut pages = seen.valid.iter().map(|valid| valid.as_ref().unwrap_or(&whole));
        let mut valid = of_rows(seen.size, limits.for_steps(), |visit| {
            pages.try_for_each(|page| page.for_each_line(false, &mut *visit))
        })?;
        valid.set_nodata(Some(valid.complement()?))?;
        region = region.intersection(&valid)?;
    }
    Ok((decoded.turned(region)?, selected, decoded))
}

/// What the pages have said of themselves.
#[derive(Default)]
struct Seen {
    size: [u32; 3],
    /// The first page's layout.
    layout: Option<Layout>,
    /// Each page's mask band.
    valid: Vec<Option<Arc<Quadtree>>>,
}

struct Tall<'a> {
    sink: &'a mut dyn RowSink,
    seen: &'a mut Seen,
}

impl RowSink for Tall<'_> {
    fn start(&mut self, width: u32, height: u32, mut layout: Layout) -> Result<()> {
        let (seen, size) = (&mut *self.seen, [width, height, layout.depth.take().unwrap_or(1)]);
        seen.valid.push(
            layout.valid.take().filter(|valid| valid.rect() == Rect::new(0, 0, width, height)),
        );
        if let Some(first) = &seen.layout {
            return (seen.size == size && first.is_like(&layout))
                .then_some(())
                .ok_or_else(unlike_pages);
        }
        (seen.size, seen.layout) = (size, Some(layout.clone()));
        self.sink.start(width, height.saturating_mul(size[2]), layout)
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        self.sink.row(stored)
    }
}

/// The volume whose rows `send` sends as bits.
fn of_rows(
    size: [u32; 3],
    limits: Limits,
    send: impl FnOnce(Visit<'_>) -> Result<()>,
) -> Result<Octree<bool>> {
    let spread: [[bool; 8]; 256] =
        std::array::from_fn(|byte| std::array::from_fn(|i| byte << i & 0x80 != 0));
    let (mut slabs, mut voxels) = (Slabs::new(size, limits)?, Vec::<[bool; 8]>::new());
    let (mut slab, mut pixels) = (slabs.next(), Vec::new());
    send(&mut |bits| {
        voxels.clear();
        voxels.extend(bits.iter().map(|&byte| spread[usize::from(byte)]));
        make_room(&mut pixels, size[0] as usize)?;
        pixels.extend_from_slice(&voxels.as_flattened()[..size[0] as usize]);
        if let Some(full) = slab.filter(|slab| slab.bounds().area() == pixels.len() as u64) {
            slabs.push(&full.cut(&pixels)?, |is_own| is_own)?;
            pixels.clear();
            slab = slabs.next();
        }
        Ok(())
    })?;
    slabs.finish()
}
