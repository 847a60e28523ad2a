//! From any file to a draft of numbers and their legend.

use image::metadata::Orientation;

use crate::error::{Error, ErrorKind, Limit, Result};
use crate::io::formats::decoder::{Decoded, Depth, Request, further_pages, steps_of};
use crate::io::formats::legend::Legend;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::qmk::Saved;
use crate::io::image::Scan;
use crate::io::job::Job;
use crate::io::read::Contents;
use crate::sample::{
    Band, Indexer, Layout, NODATA, Nodata, RowSink, Rule, Sample, Value, unlike_pages,
};
use crate::tree::Quadtree;
use crate::valued::{Draft, Lines, ValueTree};

/// A file's values, before the type and the dimension of their tree are chosen.
pub(in crate::io) struct Drafted {
    pub(in crate::io) draft: Draft<u32>,
    pub(in crate::io) legend: Legend,
    /// For each number in the draft, the one in the legend; none if they are the same.
    order: Vec<u32>,
    orientation: Orientation,
    /// Whether the file has all the axes in reverse order.
    is_reversed: bool,
    pub(in crate::io) metadata: Metadata,
}

impl Drafted {
    pub(in crate::io) fn of_saved(
        (draft, legend, metadata): (Draft<u32>, Legend, Metadata),
    ) -> Self {
        Self {
            draft,
            legend,
            order: Vec::new(),
            orientation: Orientation::NoTransforms,
            is_reversed: false,
            metadata,
        }
    }

    /// The tree of what `item` makes of each number in the legend. It must keep them apart.
    pub(in crate::io) fn tree<T: Copy + Eq, const D: usize>(
        &self,
        item: impl Fn(u32) -> T,
    ) -> Result<ValueTree<T, D>> {
        let last = self.legend.values.len() as u32;
        let mut tree = self
            .draft
            .finish(|number| {
                item(self.order.get(number as usize).copied().unwrap_or(number.min(last)))
            })?
            .on(self.metadata.ground());
        if self.is_reversed {
            tree = tree.swap_axes(0, D - 1)?;
        }
        let (transposes, flips) = steps_of(self.orientation);
        if transposes {
            tree = tree.swap_axes(0, 1)?;
        }
        (0..2).filter(|&axis| flips[axis]).try_fold(tree, |tree, axis| tree.flip(axis))
    }

    /// An image, or the slice of a volume that is asked for, and the number of pages.
    pub(in crate::io) fn page(&self, request: &Request) -> Result<(ValueTree<u32>, u32)> {
        let pages = self.draft.size.get(2).copied().unwrap_or(1);
        let z = request.page_index(pages)?;
        match self.draft.size.len() {
            3 => Ok((self.tree::<_, 3>(|number| number)?.slice(2, z)?, pages)),
            _ => Ok((self.tree(|number| number)?, pages)),
        }
    }
}

pub(super) fn make(contents: Contents<'_>, job: &Job<'_>) -> Result<Drafted> {
    let drafted = match contents {
        Contents::Image(mut image) => return of_image(job, &mut |sink| image.scan(job, sink)),
        Contents::Saved(Saved::Values(saved)) => Drafted::of_saved(*saved),
        Contents::Saved(Saved::Mask(tree)) => of_mask(job, &tree, Metadata::default())?,
        Contents::Shapes(tree, metadata) => of_mask(job, &tree, metadata)?,
    };
    let (request, options) = (&job.request, job.options);
    let is_plain =
        request.page.is_none() && request.view == Default::default() && !options.reads_luma;
    if is_plain && !matches!(job.selection.rule, Rule::Values(_)) {
        return Ok(drafted);
    }
    // Anything more is asked of its pixels, as it would be of an image's.
    let mut scan = |sink: &mut dyn RowSink| {
        let sent = match drafted.draft.size.len() {
            3 if request.page.is_none() => {
                drafted.legend.send(&drafted.tree::<_, 3>(|number| number)?, request.limits, sink)
            }
            _ => drafted.legend.send(&drafted.page(request)?.0, request.limits, sink),
        }?;
        Ok(Decoded { metadata: drafted.metadata.clone().on(&sent.metadata.ground()), ..sent })
    };
    of_image(job, &mut scan)
}

fn of_mask(job: &Job<'_>, tree: &Quadtree, metadata: Metadata) -> Result<Drafted> {
    // As in an image of the mask, the region's luma is 0.
    let (values, black) = if job.options.reads_luma { ([0, 255], 0) } else { ([0, 1], 1) };
    let nodata = tree.nodata().filter(|_| job.request.view.nodata != Nodata::None);
    let legend = Legend::new(
        Some(Sample::Unsigned(8)),
        values.map(Into::into).into(),
        None,
        nodata.is_some(),
    );
    let mut numbers = tree.to_values(black, 1 - black)?;
    if let Some(nodata) = nodata {
        let gaps = nodata.difference(tree)?.to_values(true, false)?;
        numbers = numbers.zip(&gaps, |number, is_gap| if is_gap { 2 } else { number })?;
    }
    let draft = numbers.to_draft(job.request.limits)?;
    Ok(Drafted::of_saved((draft, legend, metadata.on(&tree.ground))))
}

fn of_image(job: &Job<'_>, scan: Scan<'_>) -> Result<Drafted> {
    let mut sink = Sink {
        job,
        parts: None,
        height: 0,
        has_gaps: false,
        palette: None,
        has_deep_colors: false,
    };
    let decoded = scan(&mut sink)?;
    let (indexer, lines) = sink.parts.ok_or_else(Error::truncated)?;
    let (draft, mut metadata) = (lines.finish()?, decoded.metadata);
    match (draft.size.get(2), job.request.page) {
        (Some(1), None) if decoded.pages > 1 => {
            let message = "this format's frames are not read as a volume; convert them to the pages of a TIFF";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        (None, None) if decoded.pages > 1 => metadata.notice(
            further_pages(decoded.pages)
                + if decoded.can_stack { ", or all with --stack" } else { "" },
        ),
        _ => {}
    }
    let (values, numbers): (Vec<_>, Vec<u32>) = indexer.values().into_iter().unzip();
    let mut order = vec![0; numbers.len()];
    numbers.iter().zip(0..).for_each(|(&number, place)| order[number as usize] = place);
    // A number stands for the color that has it in every channel.
    let nodata = indexer.nodata().map(|value| match Sample::Unsigned(8).raw_of(value) {
        Some(gray) if indexer.sample().is_none() => Value::from([gray as u8; 3]),
        _ => value,
    });
    let legend = Legend::new(indexer.sample(), values, nodata, sink.has_gaps);
    if sink.has_deep_colors && indexer.sample().is_none() {
        metadata.notice(
            "its colors are cut down to 8 bits a channel; read each channel whole with --band",
        );
    }
    metadata.palette = metadata.palette.or(sink.palette);
    let is_of_opacity = job.request.view.band == Some(Band::Alpha);
    if is_of_opacity || job.options.reads_luma || matches!(job.selection.rule, Rule::Occupancy(_)) {
        // These values are not the stored ones.
        (metadata.palette, metadata.scaling) = (None, None);
    }
    Ok(Drafted {
        draft,
        legend,
        order,
        orientation: decoded.orientation,
        is_reversed: decoded.is_reversed,
        metadata,
    })
}

struct Sink<'a> {
    job: &'a Job<'a>,
    parts: Option<(Indexer, Lines<u32>)>,
    height: u32,
    has_gaps: bool,
    palette: Option<Vec<[u16; 4]>>,
    has_deep_colors: bool,
}

impl RowSink for Sink<'_> {
    fn start(&mut self, width: u32, height: u32, layout: Layout) -> Result<()> {
        let (request, limits) = (&self.job.request, self.job.request.limits);
        let depth = layout.depth.or((request.depth == Depth::Stack).then_some(1));
        limits.check_image(width, height)?;
        limits.check(
            Limit::Pixels,
            (u64::from(width) * u64::from(height)).saturating_mul(depth.unwrap_or(1).into()),
        )?;
        self.palette = layout.model.wide_palette();
        self.has_deep_colors = layout.model.channels() > 1 && layout.sample.bits() > 8;
        let indexer =
            Indexer::new(width, layout, &self.job.selection, self.job.options.reads_luma)?;
        self.parts = Some(match self.parts.take() {
            Some(_) if height != self.height => return Err(unlike_pages()),
            Some((before, lines)) => (indexer.after(before)?, lines),
            None => (
                indexer,
                Lines::new(&[width, height].into_iter().chain(depth).collect::<Vec<_>>(), limits)?,
            ),
        });
        self.height = height;
        Ok(())
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        let (indexer, lines) = self.parts.as_mut().expect("`start` comes before the rows");
        indexer.row(stored, |number, end| {
            self.has_gaps |= number == NODATA;
            lines.extend(number, end);
        })?;
        // A value takes the memory of sixteen nodes.
        let limits = self.job.request.limits;
        if indexer.count() > limits.get(Limit::Nodes) / 16 {
            return Err(limits.exceeded(Limit::Nodes, None));
        }
        lines.end_line()
    }
}
