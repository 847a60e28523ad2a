//! From any file to its region.

use super::decode::Decoded;
use super::labels::Drafted;
use super::opener::{Opener, Product, Scan, steps_of};
use super::qmk::Saved;
use super::{Mask, Notice, remarks};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::raster::{self, Band, Rule, Selected, Threshold, send_all};
use crate::tree::{Color, Quadtree};

impl Product for Mask {
    fn of_saved(opener: &Opener<'_>, saved: Saved) -> Result<Self> {
        match saved {
            Saved::Mask(tree) => {
                opener.request.page_index(1)?;
                if opener.request.view.band.is_some_and(|band| band != Band::Number(1)) {
                    return Err(Error::argument(
                        "there is no such band; a saved tree has only band 1",
                    ));
                }
                let regions = ["the saved tree's BLACK pixels", "the saved tree's WHITE pixels"];
                of_mask(opener, tree, "a saved tree of two colors", regions)
            }
            // A band or a page is meant for the raster that the shapes go with.
            Saved::Shapes(tree) => {
                let regions = [
                    "pixels whose centers are in its polygons",
                    "pixels whose centers are outside its polygons",
                ];
                of_mask(opener, tree, "a GeoJSON file", regions)
            }
            Saved::Values(drafted) => of_values(opener, &drafted),
        }
    }

    fn of_image(opener: &Opener<'_>, scan: Scan<'_>) -> Result<Self> {
        let (limits, mut decoded) = (opener.request.limits, Decoded::upright(1));
        let mut selected = raster::build(&opener.selection, limits, |sink| {
            scan(sink).map(|found| decoded = found)
        })?;
        selected.tree = selected.tree.with_limits(limits).on(decoded.ground());
        if let steps @ ((true, _) | (_, [true, _] | [_, true])) = steps_of(decoded.orientation) {
            selected.tree = selected.tree.turned(steps.0, steps.1)?;
        }
        Ok(with_words(opener, selected, decoded))
    }
}

fn with_words(
    opener: &Opener<'_>,
    Selected { tree, findings }: Selected,
    mut decoded: Decoded,
) -> Mask {
    let (request, [mut region, mut contents]) = (&opener.request, Default::default());
    if let Some(findings) = &findings {
        decoded.notices.extend(remarks::notices(
            findings,
            &opener.selection.rule,
            request,
            decoded.pages,
        ));
        region = remarks::region(findings, request);
        contents = remarks::contents(findings, decoded.pages);
    }
    Mask { tree, region, contents, notices: decoded.notices.into_iter().map(Notice).collect() }
}

/// `regions` has the words for the plain region and the inverted one.
fn of_mask(
    opener: &Opener<'_>,
    tree: Quadtree,
    contents: &str,
    regions: [&str; 2],
) -> Result<Mask> {
    let (rule, request) = (&opener.selection.rule, &opener.request);
    let mut tree = tree.with_limits(request.limits);
    if rule.is_inverted() {
        tree = tree.complement_within(request.limits)?;
    }
    let ignored = || Notice(format!("{contents} has no values, so --value has no effect on it"));
    Ok(Mask {
        tree,
        region: regions[usize::from(rule.is_inverted())].to_owned(),
        contents: contents.to_owned(),
        notices: matches!(rule, Rule::Values(_)).then(ignored).into_iter().collect(),
    })
}

/// The rule is put to the legend as an image of one row, and the tree follows it.
fn of_values(opener: &Opener<'_>, drafted: &Drafted) -> Result<Mask> {
    let (legend, (numbers, pages)) = (&drafted.legend, drafted.page(&opener.request)?);
    let otsu = [Threshold::otsu(), Threshold::otsu().inverted()];
    if matches!(opener.selection.rule, Rule::Threshold(threshold) if otsu.contains(&threshold)) {
        // Otsu's method must count the pixels.
        let limits = opener.request.limits;
        return Mask::of_image(opener, &mut |sink| {
            Ok(Decoded { pages, ..legend.send(&numbers, limits, sink)? })
        });
    }
    let raws = legend.stored().map(|value| legend.raw(value).unwrap_or(0).to_le_bytes());
    let row: Vec<u8> = raws.flat_map(|raw| raw.into_iter().take(legend.pixel_bytes())).collect();
    let size = (legend.stored().count() as u32, 1);
    let judged = raster::build(&opener.selection, Limits::none(), |sink| {
        send_all(sink, size, legend.layout(), &row)
    })?;
    let is_black: Vec<bool> =
        (0..size.0).map(|x| judged.tree.color_at(x, 0) == Some(Color::Black)).collect();
    let tree = numbers.select(|number| is_black[number as usize])?;
    Ok(with_words(opener, Selected { tree, ..judged }, Decoded::upright(pages)))
}
