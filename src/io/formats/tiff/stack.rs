//! How a file's images make up pages and bands. The description of the first image may say that.

use super::directory::Tags;
use super::tags::{IMAGE_DESCRIPTION, PHOTOMETRIC, PLANAR_CONFIGURATION, SAMPLES_PER_PIXEL};
use super::{imagej, ome};
use crate::io::formats::decoder::{Depth, Request};
use crate::io::formats::metadata::Metadata;

/// A slice is a page, and each channel of each frame in time is a band.
pub(super) struct Stack {
    pub(super) channels: u32,
    pub(super) pages: u32,
    pub(super) bands: u32,
    pub(super) storage: Storage,
}

/// Where the images lie. They are counted through the channels first, then the slices, then the frames.
pub(super) enum Storage {
    /// Each has a directory, in that order.
    InOrder,
    /// Each has the directory at this place in the file.
    Listed(Vec<u32>),
    /// Only the first has a directory, and each lies this many bytes after the one before it.
    Strided(u64),
    /// They are the planes of one directory, which calls them colors.
    Planes,
}

impl Stack {
    /// Reads the stack's structure and the pixel size. `listed` is the number of images that have a directory.
    pub(super) fn read(
        first: &mut Tags<'_, '_, '_>,
        listed: u32,
        request: &Request,
        metadata: &mut Metadata,
    ) -> Self {
        let description = first.bytes(IMAGE_DESCRIPTION).unwrap_or_default();
        let found = if let Some(text) = imagej::Description::new(&description) {
            super::spacing::read(first, &text, request.depth == Depth::Stack, metadata);
            imagej::stack(first, &text, listed, metadata)
        } else if ome::is_description(&description) {
            ome::read(&description, listed, request, metadata)
        } else {
            let is_wanted = request.depth == Depth::Stack && request.view.band.is_none();
            planes_of_color(first, &description).filter(|_| is_wanted && listed == 1)
        };
        found.unwrap_or(Self::of_pages(listed, Storage::InOrder))
    }

    pub(super) fn of_pages(pages: u32, storage: Storage) -> Self {
        Self { channels: 1, pages, bands: 1, storage }
    }

    /// The index among the images of one band of one page. All three count from 0.
    pub(super) fn image(&self, page: u32, band: u32) -> u32 {
        let (frame, channel) = (band / self.channels, band % self.channels);
        (frame * self.pages + page) * self.channels + channel
    }

    /// The place of an image's directory.
    pub(super) fn directory(&self, image: u32) -> usize {
        match &self.storage {
            Storage::InOrder => image as usize,
            Storage::Listed(places) => places[image as usize] as usize,
            Storage::Strided(_) | Storage::Planes => 0,
        }
    }
}

/// tifffile stores an array of three or four slices as the planes of an RGB image, unless it is told otherwise.
fn planes_of_color(first: &mut Tags<'_, '_, '_>, description: &[u8]) -> Option<Stack> {
    const SEPARATE: u64 = 2;
    const RGB: u64 = 2;
    let [storage, model, planes] =
        [PLANAR_CONFIGURATION, PHOTOMETRIC, SAMPLES_PER_PIXEL].map(|tag| first.get(tag, 1).ok());
    let planes = planes.filter(|planes| (3..=4).contains(planes))?;
    let is_from_tifffile = description.starts_with(br#"{"shape": ["#);
    (is_from_tifffile && (storage, model) == (Some(SEPARATE), Some(RGB)))
        .then(|| Stack::of_pages(planes as u32, Storage::Planes))
}
