//! How a file's images make up pages and bands, which ImageJ says in the first description.

use super::codec::Codec;
use super::directory::Tags;
use super::page::Page;
use super::tags::{IMAGE_DESCRIPTION, SAMPLES_PER_PIXEL};
use crate::io::formats::decoder::Request;
use crate::io::formats::metadata::Metadata;
use crate::limits::Limits;

/// Images run through the channels first, then the slices, then the frames in time. A slice is a
/// page, and each channel of each frame is a band.
pub(super) struct Stack {
    channels: u32,
    pub(super) pages: u32,
    pub(super) bands: u32,
    /// The bytes from each image to the next, if only the first has a directory.
    pub(super) stride: Option<u64>,
}

impl Stack {
    /// `listed` is the number of images that have a directory.
    pub(super) fn read(first: &mut Tags<'_, '_, '_>, listed: u32, metadata: &mut Metadata) -> Self {
        let plain = Self { channels: 1, pages: listed, bands: 1, stride: None };
        let Some([images, channels, slices]) = counts(first) else { return plain };
        let stride = (listed == 1 && images > 1).then(|| stride(first, images)).flatten();
        // Other programs keep the description of a file that they take one image from.
        if images != listed && stride.is_none() {
            metadata.notice(format!(
                "its ImageJ description tells of {images} images, but {listed} can be found"
            ));
            return plain;
        }
        // tifffile calls the slices of a bare stack channels, unless it is told their axis.
        let channels = if channels == images { 1 } else { channels };
        // With no slices, the frames are the pages.
        let pages = if slices > 1 { slices } else { images / channels };
        let fits = channels.checked_mul(pages).is_some_and(|frame| images.is_multiple_of(frame));
        let has_own_bands = matches!(first.get(SAMPLES_PER_PIXEL, 1), Ok(2..));
        if fits && !has_own_bands {
            return Self { channels, pages, bands: images / pages, stride };
        }
        if pages != images {
            metadata.notice("ImageJ's channels and frames are read as pages, like its slices");
        }
        Self { pages: images, stride, ..plain }
    }

    /// The place in the file of one band of one page, all from 0.
    pub(super) fn image(&self, page: u32, band: u32) -> u32 {
        let (frame, channel) = (band / self.channels, band % self.channels);
        (frame * self.pages + page) * self.channels + channel
    }
}

/// The numbers of images, channels and slices.
fn counts(first: &mut Tags<'_, '_, '_>) -> Option<[u32; 3]> {
    let text = Description::read(first)?;
    let count = |key: &str| text.get(key)?.parse().ok().filter(|&count| count > 0);
    let [channels, slices] = ["channels", "slices"].map(|key| count(key).unwrap_or(1));
    Some([count("images")?, channels, slices])
}

/// Lines of a key, an equals sign and a value.
pub(super) struct Description(String);

impl Description {
    /// `None` if the file is not from ImageJ.
    pub(super) fn read(first: &mut Tags<'_, '_, '_>) -> Option<Self> {
        let bytes =
            first.bytes(IMAGE_DESCRIPTION).ok().filter(|bytes| bytes.starts_with(b"ImageJ="))?;
        // Text that is not UTF-8 is Latin-1.
        let latin = |error: std::string::FromUtf8Error| {
            error.as_bytes().iter().copied().map(char::from).collect()
        };
        Some(Self(String::from_utf8(bytes).unwrap_or_else(latin)))
    }

    pub(super) fn get(&self, key: &str) -> Option<&str> {
        self.0
            .split(['\n', '\0'])
            .find_map(|line| line.strip_prefix(key)?.strip_prefix('='))
            .map(str::trim)
    }
}

/// The bytes in the first image, if it is plain and the file has room for all the others after it.
fn stride(first: &mut Tags<'_, '_, '_>, images: u32) -> Option<u64> {
    let request = Request { limits: Limits::none(), ..Request::default() };
    let page = Page::read(first, &request, &mut Metadata::default()).ok()?;
    let bytes = page.chunk_row_bytes().checked_mul(page.height.into())?;
    let bytes = bytes.checked_mul(page.planes as u64)?;
    let end = bytes.checked_mul(images.into())?.checked_add(page.chunks.first()?.0)?;
    let is_one_run = page.chunks.windows(2).all(|pair| pair[0].0 + pair[0].1 == pair[1].0);
    let is_plain = matches!(page.codec, Codec::Raw) && page.chunk_width == page.width;
    (is_plain && is_one_run && end <= first.0.len).then_some(bytes)
}
