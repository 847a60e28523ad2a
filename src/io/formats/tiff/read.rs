//! Finds the page that is asked for and its mask band, and sends its rows.

use std::collections::HashSet;
use std::sync::Arc;

use super::directory::{Directory, File, Tags};
use super::faults::damaged;
use super::page::Page;
use super::stack::{Stack, Storage};
use super::tags::{NEW_SUBFILE_TYPE, SUB_DIRECTORIES};
use super::{bands, geo};
use crate::advice::BAND;
use crate::error::{Error, Result};
use crate::io::formats::decoder::{Decoded, Depth, Request};
use crate::io::formats::metadata::Metadata;
use crate::io::formats::stream::Input;
use crate::raster;
use crate::sample::{Band, Nodata, RowSink, Selection, View, unlike_pages};

/// The bits of NewSubfileType that mark an overview and a mask band.
const REDUCED: u64 = 1;
const MASK: u64 = 4;

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    let (mut file, first) = File::open(input)?;
    let (pages, fault) = list_pages(&mut file, first)?;
    let mut metadata = Metadata::default();
    let stack =
        Stack::read(&mut Tags(&mut file, &pages[0].0), pages.len() as u32, request, &mut metadata);
    let mut decoded = Decoded { metadata, can_stack: true, ..Decoded::upright(stack.pages) };
    let is_stack = request.depth == Depth::Stack;
    let index = match (request.page_index(decoded.pages), fault) {
        (index, Some(fault)) if is_stack || index.is_err() => return Err(fault),
        (index, fault) => {
            if fault.is_some() {
                let (last, lost) = (pages.len(), "so further pages or a mask band may be lost");
                decoded.metadata.notice(format!("the file is damaged after page {last}, {lost}"));
            }
            index?
        }
    };
    // Where the bands are images of their own, the band picks an image and not a channel of it.
    let (band, of_image) = match (stack.bands, request.view.band) {
        (1, _) => (0, *request),
        (bands, band) => {
            if band.is_none() {
                decoded.metadata.notice(format!(
                    "only the first of its {bands} channels and frames was read; pick one with {BAND}"
                ));
            }
            (
                band_index(band, bands)?,
                Request { view: View { band: None, ..request.view }, ..*request },
            )
        }
    };
    let listed = |image: u32| &pages[stack.directory(image)];
    for slice in if is_stack { 0..stack.pages } else { index..index + 1 } {
        let image = stack.image(slice, band);
        let mut page = read_page(&mut file, listed(image), &of_image, &mut decoded.metadata)?;
        match stack.storage {
            Storage::Strided(bytes) => {
                page.chunks.iter_mut().for_each(|(offset, _)| *offset += bytes * u64::from(image));
            }
            Storage::Planes => page.keep_plane(image as usize),
            Storage::InOrder | Storage::Listed(_) => {}
        }
        page.as_band = (stack.bands > 1).then_some((band as usize, stack.bands as usize));
        if page.as_band.is_some() && page.layout.channels > 1 {
            return Err(damaged("its images differ in their number of channels"));
        }
        page.layout.depth = is_stack.then_some(decoded.pages);
        (decoded.orientation, decoded.chunk) =
            (page.orientation, [page.chunk_width, page.chunk_height]);
        if decoded
            .size
            .replace([page.width, page.height])
            .is_some_and(|size| size != [page.width, page.height])
        {
            return Err(unlike_pages());
        }
        if request.window.is_some_and(|window| window.area() == 0) {
            break;
        }
        let may_scatter = request.may_scatter && !is_stack && page.layout.valid.is_none();
        decoded.scatter =
            bands::send(&mut file, &Arc::new(page), &Request { may_scatter, ..*request }, sink)?;
    }
    geo::read(
        &mut Tags(&mut file, &listed(stack.image(index, 0)).0),
        request.view.band,
        &mut decoded.metadata,
    );
    Ok(decoded)
}

/// The place from 0 of one of the channels and frames.
fn band_index(band: Option<Band>, bands: u32) -> Result<u32> {
    match band.unwrap_or(Band::Number(1)) {
        Band::Number(number) if (1..=bands).contains(&number) => Ok(number - 1),
        _ => {
            Err(Error::argument(format!("there is no such band; this file has bands 1 to {bands}")))
        }
    }
}

/// A page's tags, and the tree of its mask band.
fn read_page(
    file: &mut File<'_, '_>,
    (directory, mask): &Listed,
    request: &Request,
    metadata: &mut Metadata,
) -> Result<Page> {
    let mut page = Page::read(&mut Tags(file, directory), request, metadata)?;
    if let Some(mask) = mask.as_ref().filter(|_| {
        request.view.nodata != Nodata::None && request.window.is_none_or(|window| window.area() > 0)
    }) {
        let request =
            Request { view: View::default(), nodata: None, may_scatter: false, ..*request };
        let mask = Arc::new(Page::read(&mut Tags(file, mask), &request, &mut Metadata::default())?);
        if (mask.width, mask.height) == (page.width, page.height) {
            let send = |sink: &mut dyn RowSink| bands::send(file, &mask, &request, sink).map(drop);
            let valid = raster::build(&Selection::of_mask_band(), request.limits, send)?;
            page.layout.valid = Some(Arc::new(valid.tree));
        }
    }
    Ok(page)
}

/// A page's directory, and that of its mask band.
type Listed = (Directory, Option<Directory>);

/// A page with the mask band that its directory points to, if it has one there.
fn with_mask_below(file: &mut File<'_, '_>, directory: Directory) -> Listed {
    let offsets = Tags(file, &directory).list(SUB_DIRECTORIES, 1).unwrap_or_default();
    let below = offsets.first().and_then(|&offset| file.directory(offset).ok());
    let mask = below.filter(|own| Tags(file, own).get(NEW_SUBFILE_TYPE, 0).ok() == Some(MASK));
    (directory, mask)
}

/// The pages, less their overviews, and the fault that ended the list early.
fn list_pages(file: &mut File<'_, '_>, first: u64) -> Result<(Vec<Listed>, Option<Error>)> {
    let directory = file.directory(first)?;
    let (mut next, mut seen) = (directory.next, HashSet::from([first]));
    let mut pages = vec![with_mask_below(file, directory)];
    while next != 0 && seen.insert(next) {
        let found = file.directory(next).and_then(|directory| {
            Ok((Tags(file, &directory).get(NEW_SUBFILE_TYPE, 0)?, directory))
        });
        let (kind, directory) = match found {
            Ok(found) => found,
            Err(fault) => return Ok((pages, Some(fault))),
        };
        next = directory.next;
        match (kind & (REDUCED | MASK), pages.last_mut()) {
            (0, _) => pages.push(with_mask_below(file, directory)),
            (MASK, Some((_, mask @ None))) => *mask = Some(directory),
            _ => {}
        }
    }
    Ok((pages, None))
}
