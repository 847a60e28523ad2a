//! ImageJ's description, which tells how a file's images make up channels, slices and frames.

use super::codec::Codec;
use super::directory::Tags;
use super::page::Page;
use super::stack::{Stack, Storage};
use super::tags::SAMPLES_PER_PIXEL;
use crate::io::formats::decoder::Request;
use crate::io::formats::metadata::Metadata;
use crate::limits::Limits;

/// Lines of a key, an equals sign and a value.
pub(super) struct Description(String);

impl Description {
    /// `None` if the file is not from ImageJ.
    pub(super) fn new(bytes: &[u8]) -> Option<Self> {
        // Text that is not UTF-8 is Latin-1.
        let latin = |_| bytes.iter().copied().map(char::from).collect();
        bytes
            .starts_with(b"ImageJ=")
            .then(|| Self(str::from_utf8(bytes).map_or_else(latin, str::to_owned)))
    }

    pub(super) fn get(&self, key: &str) -> Option<&str> {
        self.0
            .split(['\n', '\0'])
            .find_map(|line| line.strip_prefix(key)?.strip_prefix('='))
            .map(str::trim)
    }
}

/// `listed` is the number of images that have a directory. Returns `None` if they are to be read as plain pages.
pub(super) fn stack(
    first: &mut Tags<'_, '_, '_>,
    text: &Description,
    listed: u32,
    metadata: &mut Metadata,
) -> Option<Stack> {
    let count = |key: &str| text.get(key)?.parse::<u32>().ok().filter(|&count| count > 0);
    let [channels, slices] = ["channels", "slices"].map(|key| count(key).unwrap_or(1));
    let images = count("images")?;
    let stride = (listed == 1 && images > 1).then(|| stride(first, images)).flatten();
    // Other programs keep the description of a file that they take one image from.
    if images != listed && stride.is_none() {
        metadata.notice(format!(
            "its ImageJ description tells of {images} images, but {listed} can be found"
        ));
        return None;
    }
    let storage = stride.map_or(Storage::InOrder, Storage::Strided);
    // tifffile calls the slices of a bare stack channels, unless it is told their axis.
    let channels = if channels == images { 1 } else { channels };
    // With no slices, the frames are the pages.
    let pages = if slices > 1 { slices } else { images / channels };
    let fits = channels.checked_mul(pages).is_some_and(|frame| images.is_multiple_of(frame));
    let has_own_bands = matches!(first.get(SAMPLES_PER_PIXEL, 1), Ok(2..));
    if fits && !has_own_bands {
        return Some(Stack { channels, pages, bands: images / pages, storage });
    }
    if pages != images {
        metadata.notice("ImageJ's channels and frames are read as pages, like its slices");
    }
    Some(Stack::of_pages(images, storage))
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
