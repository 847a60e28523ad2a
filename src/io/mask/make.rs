//! Makes a `Mask` from a file's contents.

use super::describe;
use super::doubts::{self, Doubts};
use super::result::Mask;
use super::stack;
use crate::advice::{INVERT, MAX_NODES, VALUE};
use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::decoder::{Decoded, Depth, Request, steps_of};
use crate::io::formats::metadata::Metadata;
use crate::io::formats::qmk::Saved;
use crate::io::image::{Image, Scan};
use crate::io::job::Job;
use crate::io::labels::Labels;
use crate::io::read::Contents;
use crate::limits::Limits;
use crate::raster::{self, Selected};
use crate::sample::{Band, Nodata, Rule, send_all};
use crate::tree::{Color, Quadtree};
use crate::valued::Octree;

pub(super) fn make(contents: Contents<'_>, job: &Job<'_>) -> Result<Mask> {
    let (mut mask, is_narrowed) = match contents {
        Contents::Image(image) => of_file(image, job)?,
        contents => (as_stored(contents, job)?, false),
    };
    if let Some(window) = job.options.window.filter(|_| !is_narrowed) {
        mask.tree = window.of_mask(&mask.tree)?;
        mask.volume = mask.volume.map(|volume| window.of_values(&volume)).transpose()?;
    }
    mask.tree.ground = job.options.respaced(&mask.tree.ground, 2)?;
    if let Some(volume) = &mut mask.volume {
        volume.ground = job.options.respaced(&volume.ground, 3)?;
    }
    job.options.tell(&mask.notices);
    Ok(mask)
}

/// Returns the image's mask, and whether the mask is already cropped to the window.
fn of_file(mut image: Image<'_>, job: &Job<'_>) -> Result<(Mask, bool)> {
    let is_past_limit = |mask: &Result<Mask>| {
        matches!(mask.as_ref().map_err(Error::kind), Err(ErrorKind::LimitExceeded(_)))
    };
    let mask = of_pages(&mut image, job);
    let is_narrowed = image.window.take().is_some();
    // A window may be all dark in an image that is not. Only the whole image shows whether the default threshold should
    // refuse it.
    if is_narrowed
        && mask.as_ref().map_or_else(
            |error| error.kind() == ErrorKind::AmbiguousThreshold,
            |mask| mask.is_all_dark,
        )
    {
        let whole = of_pages(&mut image, job);
        if !is_past_limit(&whole) {
            return Ok((whole?, false));
        }
    }
    Ok((mask?, is_narrowed))
}

fn of_pages(image: &mut Image<'_>, job: &Job<'_>) -> Result<Mask> {
    if job.may_be_volume && (image.is_volume || job.options.is_volume) {
        let job = &Job { request: Request { depth: Depth::Stack, ..job.request }, ..job.clone() };
        return of_stack(job, &mut |sink| image.scan(job, sink));
    }
    of_image(job, &mut |sink| image.scan(job, sink))
}

fn as_stored(contents: Contents<'_>, job: &Job<'_>) -> Result<Mask> {
    match contents {
        Contents::Image(mut image) => of_pages(&mut image, job),
        Contents::Array(array) => {
            let is_nonzero =
                job.selection.rule.is_default() && job.request.view == Default::default();
            let make = if array.is_volume() { of_stack } else { of_image };
            make(job, &mut |sink| {
                array.scan(is_nonzero, sink, &|done, rows| job.options.report(done, rows))
            })
        }
        Contents::Painted(painted) => of_values(job, &Labels::of_painted(*painted)),
        Contents::Saved(Saved::Values(saved)) => {
            of_values(job, &Labels::of_saved(saved, job.request.limits)?)
        }
        Contents::Saved(Saved::Mask(tree)) => {
            job.request.page_index(1)?;
            if job.request.view.band.is_some_and(|band| band != Band::Number(1)) {
                return Err(Error::argument("there is no such band; a saved tree has only band 1"));
            }
            let regions = ["the saved tree's BLACK pixels", "the saved tree's WHITE pixels"];
            of_mask(job, tree, Metadata::default(), "a saved tree of two colors", regions)
        }
        // A band or a page is meant for the raster that the shapes go with.
        Contents::Shapes(tree, mut metadata) => {
            let regions = [
                "pixels whose centers are in its polygons",
                "pixels whose centers are outside its polygons",
            ];
            if job.selection.rule.is_inverted() {
                metadata.notice(format!(
                    "{INVERT} applies to it too, so its region is what lies outside its polygons"
                ));
            }
            of_mask(job, tree, metadata, "a GeoJSON file", regions)
        }
    }
}

fn of_image(job: &Job<'_>, scan: Scan<'_>) -> Result<Mask> {
    let (limits, mut decoded) = (job.request.limits, Decoded::upright(1));
    let mut selected =
        raster::build(&job.selection, limits, |sink| scan(sink).map(|found| decoded = found))?;
    if let Some(scatter) = &decoded.scatter {
        selected.tree = scatter.mask(&selected.tree.with_limits(limits))?;
    }
    selected.tree = selected.tree.with_limits(limits).on(decoded.metadata.ground());
    if let steps @ ((true, _) | (_, [true, _] | [_, true])) = steps_of(decoded.orientation) {
        selected.tree = selected.tree.turned(steps.0, steps.1)?;
    }
    Ok(with_words(job, selected, decoded))
}

fn of_stack(job: &Job<'_>, scan: Scan<'_>) -> Result<Mask> {
    let (volume, selected, decoded) = stack::select(job, scan)?;
    with_volume(job, volume, selected, decoded)
}

/// `selected` supplies the findings of the survey. Its tree is replaced with the volume's first slice.
fn with_volume(
    job: &Job<'_>,
    volume: Octree<bool>,
    selected: Selected,
    decoded: Decoded,
) -> Result<Mask> {
    let tree = volume.slice(2, 0)?.to_tree()?;
    let mut mask = with_words(job, Selected { tree, ..selected }, Decoded { pages: 1, ..decoded });
    mask.doubts.surrounds = false;
    if mask.doubts.is_dark_by_default && doubts::surrounds_volume(&volume) {
        mask.notices.push(doubts::notice("the region", "they surround the rest", "be"));
    }
    Ok(Mask { volume: Some(volume), ..mask })
}

fn with_words(
    job: &Job<'_>,
    Selected { tree, findings, has_lost_nodata, is_all_dark }: Selected,
    mut decoded: Decoded,
) -> Mask {
    let (request, [mut region, mut contents]) = (&job.request, Default::default());
    if has_lost_nodata {
        decoded.metadata.notice(format!("its nodata is past the limit on nodes, so it is not kept for scores or files; raise {MAX_NODES}"));
    }
    if job.ros_origin.is_some() && matches!(job.selection.rule, Rule::Values(_)) {
        decoded.metadata.notice(format!("for a mask, {VALUE} picks the grays of the map's image, and not its cells of 0, 100 and -1; with no {VALUE}, the region is the occupied and unknown cells"));
    }
    let is_dark_by_default = findings
        .as_ref()
        .is_some_and(|found| describe::is_dark_by_default(found, &job.selection.rule));
    if let Some(findings) = &findings {
        for notice in describe::notices(findings, &job.selection.rule, request, &decoded) {
            decoded.metadata.notice(notice);
        }
        region = describe::region(findings, request);
        contents = describe::contents(findings, decoded.pages);
    }
    let doubts = Doubts {
        is_dark_by_default,
        surrounds: is_dark_by_default && doubts::surrounds_image(&tree),
        was_label_map: findings
            .as_ref()
            .is_some_and(|found| describe::is_label_map(found, &job.selection.rule)),
        had_classes: findings
            .is_some_and(|found| describe::has_classes(&found, &job.selection.rule)),
    };
    Mask {
        tree,
        volume: None,
        region,
        contents,
        notices: decoded.metadata.notices,
        doubts,
        is_all_dark,
    }
}

/// `regions` has the words for the plain region and the inverted one.
fn of_mask(
    job: &Job<'_>,
    tree: Quadtree,
    mut metadata: Metadata,
    contents: &str,
    regions: [&str; 2],
) -> Result<Mask> {
    let (rule, request) = (&job.selection.rule, &job.request);
    let mut tree = tree.with_limits(request.limits);
    if request.view.nodata == Nodata::None {
        tree.set_nodata(None)?;
    }
    if rule.is_inverted() {
        tree = tree.complement_within(request.limits)?;
        if let Some(nodata) = tree.nodata() {
            tree = tree.difference(nodata)?;
        }
    }
    if matches!(rule, Rule::Values(_)) {
        metadata.notice(format!("{contents} has no values, so {VALUE} has no effect on it"));
    }
    Ok(Mask {
        tree,
        volume: None,
        region: regions[usize::from(rule.is_inverted())].to_owned(),
        contents: contents.to_owned(),
        notices: metadata.notices,
        doubts: Doubts::default(),
        is_all_dark: false,
    })
}

/// Applies the rule to the legend, as if it were an image of one row, and then maps the tree's numbers to the results.
fn of_values(job: &Job<'_>, labels: &Labels) -> Result<Mask> {
    let (legend, limits) = (&labels.legend, job.request.limits);
    let volume = labels.volume().filter(|_| job.may_be_volume && job.options.is_volume);
    let (numbers, pages) = labels.page(&job.request)?;
    let decoded = |metadata| Decoded { metadata, can_stack: true, ..Decoded::upright(pages) };
    if matches!(job.selection.rule, Rule::Threshold(threshold) if threshold.is_otsu()) {
        // Otsu's method must count the pixels.
        return match volume {
            Some(volume) => of_stack(job, &mut |sink| legend.send(volume, limits, sink)),
            None => of_image(job, &mut |sink| {
                Ok(decoded(legend.send(&numbers, limits, sink)?.metadata))
            }),
        };
    }
    let size = (legend.numbers(), 1);
    let judged = raster::build(&job.selection, Limits::none(), |sink| {
        send_all(sink, size, legend.layout(), &legend.row())
    })?;
    let table = |row: &Quadtree| {
        Vec::from_iter((0..size.0).map(|x| row.color_at(x, 0) == Some(Color::Black)))
    };
    let (is_black, is_gap) = (table(&judged.tree), judged.tree.nodata().map(table));
    let decoded = decoded(labels.metadata.clone());
    if let Some(volume) = volume {
        let select = |is_own: Vec<bool>| volume.mask(|number| is_own[number as usize]);
        let mut region = select(is_black)?;
        region.set_nodata(is_gap.map(select).transpose()?)?;
        return with_volume(job, region, judged, decoded);
    }
    let select = |is_own: Vec<bool>| numbers.select(|number| is_own[number as usize]);
    let tree = select(is_black)?.with_nodata(is_gap.map(select).transpose()?)?;
    Ok(with_words(job, Selected { tree, ..judged }, decoded))
}
