//! OME-TIFF, whose first description is XML that gives the axes of its images and the size of their pixels.

use super::stack::{Stack, Storage};
use crate::advice::{BAND, SPACING};
use crate::geometry::Unit;
use crate::io::formats::decoder::{Depth, Request};
use crate::io::formats::metadata::Metadata;
use crate::io::formats::xml::Element;

const ELEMENTS: [&str; 5] = ["Image", "Pixels", "Channel", "TiffData", "UUID"];

/// The axes in the order in which a [`Stack`] counts its images.
const AXES: [char; 3] = ['C', 'Z', 'T'];

pub(super) fn is_description(bytes: &[u8]) -> bool {
    let end = String::from_utf8_lossy(&bytes[bytes.len().saturating_sub(64)..]);
    end.trim_end_matches(|c: char| c == '\0' || c.is_whitespace()).ends_with("OME>")
}

/// `None` if the images are to be plain pages, which then draws a notice.
pub(super) fn read(
    description: &[u8],
    listed: u32,
    request: &Request,
    metadata: &mut Metadata,
) -> Option<Stack> {
    let found = Element::parse(description.split(|&byte| byte == 0).next()?, &ELEMENTS)
        .map_err(|cause| format!("its OME description cannot be read, since {cause}"))
        .and_then(|root| first_series(&root, listed, request, metadata));
    let tell = |problem| metadata.notice(format!("{problem}; its images are read as plain pages"));
    found.map_err(tell).ok()
}

fn first_series(
    root: &Element,
    listed: u32,
    request: &Request,
    metadata: &mut Metadata,
) -> Result<Stack, String> {
    let (series, is_stack) = (root.children("Image").count(), request.depth == Depth::Stack);
    let pixels = root.child("Image").and_then(|image| image.child("Pixels"));
    let pixels = pixels.ok_or("its OME description is in another file")?;
    if series > 1 {
        if !is_stack && request.view.band.is_none() {
            return Err(format!("it has {series} OME series"));
        }
        metadata.notice(format!("only the first of its {series} OME series was read"));
    }
    read_spacing(pixels, is_stack, metadata);
    let damaged = "its OME description has impossible axes";
    let [all_channels, slices, frames] =
        AXES.map(|axis| number(pixels, &format!("Size{axis}")).unwrap_or(0));
    // Channels that share an image, as red, green and blue do, are its own bands.
    let samples = pixels.child("Channel").and_then(|own| number(own, "SamplesPerPixel"));
    let channels = all_channels.checked_div(samples.unwrap_or(1)).ok_or(damaged)?;
    let images = channels.checked_mul(slices).and_then(|frame| frame.checked_mul(frames));
    let images = images.filter(|&images| images > 0).ok_or(damaged)?;
    let elsewhere =
        || format!("its OME description tells of {images} images, and not all are in this file");
    let places =
        (images <= listed).then(|| places(root, pixels, [channels, slices, frames], listed));
    let storage = Storage::Listed(places.flatten().ok_or_else(elsewhere)?);

    // With no slices, the frames are the pages. tifffile calls the slices of a bare stack channels.
    if channels == images && request.view.band.is_none() {
        if is_stack && channels > 1 {
            metadata.notice(format!(
                "its {channels} OME channels are read as slices, since it has no others; pick one with {BAND}"
            ));
        }
        return Ok(Stack::of_pages(images, storage));
    }
    let pages = if slices > 1 { slices } else { frames };
    if samples > Some(1) && pages != images {
        return Err("it has OME channels or frames of color images".to_owned());
    }
    Ok(Stack { channels, pages, bands: images / pages, storage })
}

fn number(element: &Element, attribute: &str) -> Option<u32> {
    element.attribute(attribute)?.trim().parse().ok()
}

/// The directory of each image, or `None` unless all are among the `listed` ones of this file.
fn places(root: &Element, pixels: &Element, sizes: [u32; 3], listed: u32) -> Option<Vec<u32>> {
    // The order in which the file stores its images, with the fastest axis first.
    let order = pixels.attribute("DimensionOrder")?.strip_prefix("XY")?;
    let rank = |axis: usize| order.find(AXES[axis]);
    let stride = |axis: usize| -> Option<u32> {
        let own = rank(axis)?;
        Some((0..3).filter(|&other| rank(other) < Some(own)).map(|other| sizes[other]).product())
    };
    let (strides, images) = ([stride(0)?, stride(1)?, stride(2)?], sizes.iter().product::<u32>());
    let has_entries = pixels.child("TiffData").is_some();
    let mut stored = Vec::from_iter((0..images).map(|image| (!has_entries).then_some(image)));
    let mut budget = 2 * u64::from(listed);
    for entry in pixels.children("TiffData") {
        let file = entry.child("UUID").map(|own| own.text.trim());
        if file.zip(root.attribute("UUID")).is_some_and(|(file, own)| file != own) {
            return None;
        }
        let at = |axis: usize| {
            let first = number(entry, &format!("First{}", AXES[axis])).unwrap_or(0);
            (first < sizes[axis]).then(|| first * strides[axis])
        };
        // An entry is of one image if it names a directory, and else of all.
        let directory = number(entry, "IFD");
        let count = number(entry, "PlaneCount").unwrap_or(directory.map_or(images, |_| 1));
        // Entries that cover the same images over and over are damaged, and could take long.
        budget = budget.checked_sub(count.min(images).into())?;
        let run = stored.iter_mut().skip((at(0)? + at(1)? + at(2)?) as usize).take(count as usize);
        run.zip(directory.unwrap_or(0)..listed).for_each(|(place, own)| *place = Some(own));
    }
    let place = |image: u32| {
        let at = [image % sizes[0], image / sizes[0] % sizes[1], image / sizes[0] / sizes[1]];
        stored[(0..3).map(|axis| at[axis] * strides[axis]).sum::<u32>() as usize]
    };
    (0..images).map(place).collect()
}

/// The sizes are in micrometers, unless each has a unit of its own.
fn read_spacing(pixels: &Element, is_volume: bool, metadata: &mut Metadata) {
    let size = |axis: char| {
        let amount: f64 = pixels.attribute(&format!("PhysicalSize{axis}"))?.trim().parse().ok()?;
        match pixels.attribute(&format!("PhysicalSize{axis}Unit")).unwrap_or("µm") {
            "\u{c5}" | "\u{212b}" => Some((amount / 10.0, Unit::Nanometer)),
            "pm" => Some((amount / 1000.0, Unit::Nanometer)),
            name => Some((amount, name.parse().ok()?)),
        }
    };
    let Some((x, unit)) = size('X') else { return };
    // A change of unit leaves an error in the last digits, which rounding to twelve digits removes.
    let own = |axis| {
        let (amount, own) = size(axis)?;
        let converted = format!("{:.11e}", amount * Unit::ratio(Some(own), Some(unit)));
        if own == unit { Some(amount) } else { converted.parse().ok() }
    };
    if is_volume && own('Z').is_none() {
        metadata.notice(format!(
            "it gives no distance between its slices, so that is taken for 1 {unit}; give the sizes with {SPACING}"
        ));
    }
    let sizes = [x, own('Y').unwrap_or(x), own('Z').unwrap_or(1.0)];
    super::spacing::set(&sizes[..2 + usize::from(is_volume)], Some(unit), metadata);
}
