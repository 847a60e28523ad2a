//! Makes a `Labels` from a file's contents.

use std::sync::Arc;

use super::gather::Sink;
use super::number::numbered;
use super::result::{Labels, Tree};
use crate::advice::{BAND, STACK};
use crate::error::Result;
use crate::io::formats::decoder::{Decoded, frames_are_no_volume, further_pages};
use crate::io::formats::legend::Legend;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::qmk::Saved;
use crate::io::image::Scan;
use crate::io::job::Job;
use crate::io::read::Contents;
use crate::sample::{Nodata, RowSink, Sample};
use crate::tree::Quadtree;

pub(super) fn make(contents: Contents<'_>, job: &Job<'_>) -> Result<Labels> {
    let is_narrowed = matches!(&contents, Contents::Image(image) if image.window.is_some());
    let mut labels = as_stored(contents, job)?;
    if let Some(window) = job.options.window.filter(|_| !is_narrowed) {
        labels.tree = Arc::new(match &*labels.tree {
            Tree::Image(image) => Tree::Image(window.of_values(image)?),
            Tree::Volume(volume) => Tree::Volume(window.of_values(volume)?),
        });
    }
    match Arc::make_mut(&mut labels.tree) {
        Tree::Image(image) => image.ground = job.options.respaced(&image.ground, 2)?,
        Tree::Volume(volume) => volume.ground = job.options.respaced(&volume.ground, 3)?,
    }
    job.options.tell(labels.notices());
    Ok(labels)
}

fn as_stored(contents: Contents<'_>, job: &Job<'_>) -> Result<Labels> {
    let request = &job.request;
    let labels = match contents {
        Contents::Image(mut image) => return of_image(job, &mut |sink| image.scan(job, sink)),
        Contents::Array(array) => {
            return of_image(job, &mut |sink| {
                array.scan(false, sink, &|done, rows| job.options.report(done, rows))
            });
        }
        Contents::Saved(Saved::Values(saved)) => Labels::of_saved(saved, request.limits)?,
        Contents::Painted(painted) => Labels::of_painted(*painted),
        Contents::Saved(Saved::Mask(tree)) => of_mask(job, &tree, Metadata::default())?,
        Contents::Shapes(tree, metadata) => of_mask(job, &tree, metadata)?,
    };
    if job.takes_all() {
        return Ok(labels);
    }
    // A page, a band or a selection is applied by sending the pixels through the same steps as an image's.
    of_image(job, &mut |sink| labels.send(job, sink))
}

impl Labels {
    /// Sends the rows of the image, of the page that is asked for, or else of the volume, as a decoder would.
    pub(super) fn send(&self, job: &Job<'_>, sink: &mut dyn RowSink) -> Result<Decoded> {
        let request = &job.request;
        let sent = match self.volume().filter(|_| request.page.is_none()) {
            Some(volume) => self.legend.send(volume, request.limits, sink),
            None => self.legend.send(&self.page(request)?.0, request.limits, sink),
        }?;
        Ok(Decoded { metadata: self.metadata.clone().on(&sent.metadata.ground()), ..sent })
    }
}

fn of_mask(job: &Job<'_>, tree: &Quadtree, metadata: Metadata) -> Result<Labels> {
    // As in an image of the mask, the region's luma is 0.
    let (values, black) = if job.options.reads_luma { ([0, 255], 0) } else { ([0, 1], 1) };
    let nodata = tree.nodata().filter(|_| job.request.view.nodata != Nodata::None);
    let legend =
        Legend::new(Some(Sample::Unsigned(8)), values.map(Into::into), None, nodata.is_some());
    let mut numbers = tree.to_values(black, 1 - black)?;
    numbers.set_limits(job.request.limits);
    if let Some(nodata) = nodata {
        let gaps = nodata.difference(tree)?.to_values(true, false)?;
        numbers =
            numbers.zip(&gaps, |number, is_gap| if is_gap { legend.len() } else { number })?;
    }
    Ok(Labels { tree: Tree::Image(numbers).into(), legend, metadata })
}

fn of_image(job: &Job<'_>, scan: Scan<'_>) -> Result<Labels> {
    let mut gather = |sink: &mut Sink<'_>| Ok((scan(sink)?, sink.finish()?));
    let mut sink = Sink::new(job, false);
    let mut found: Result<_> = gather(&mut sink);
    if sink.must_judge_first {
        sink = Sink::new(job, true);
        found = gather(&mut sink);
    }
    let (decoded, (mut indexer, gathered)) = found?;
    let (tree, legend) = numbered(gathered, &mut indexer)?;
    let (tree, depth) = match tree {
        Tree::Image(image) => {
            let whole =
                decoded.scatter.as_ref().map(|scatter| scatter.values(&image)).transpose()?;
            (Tree::Image(decoded.turned(whole.unwrap_or(image))?), None)
        }
        Tree::Volume(volume) => {
            let depth = volume.size()[2];
            (Tree::Volume(decoded.turned(volume)?), Some(depth))
        }
    };
    let mut metadata = decoded.metadata;
    match (depth, job.request.page) {
        (Some(1), None) if decoded.pages > 1 => {
            return Err(frames_are_no_volume());
        }
        (None, None) if decoded.pages > 1 => metadata.notice(
            further_pages(decoded.pages)
                + &if decoded.can_stack { format!(", or all with {STACK}") } else { String::new() },
        ),
        _ => {}
    }
    if sink.has_deep_colors && indexer.sample().is_none() {
        metadata.notice(format!(
            "its colors are cut down to 8 bits a channel; read each channel whole with {BAND}"
        ));
    }
    metadata.palette = metadata.palette.or(sink.palette);
    if !indexer.is_as_stored() {
        (metadata.palette, metadata.scaling, metadata.categories) = Default::default();
    }
    Ok(Labels { tree: tree.into(), legend, metadata })
}
