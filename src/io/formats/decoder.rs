//! What every decoder is asked, and what it answers.

use image::metadata::Orientation;

use super::metadata::Metadata;
use super::scatter::Scatter;
use super::stream::Input;
use crate::advice::PAGE;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Rect;
use crate::limits::Limits;
use crate::sample::{RowSink, Value, View};
use crate::valued::ValueTree;

/// Sends one page of a file to the sink as it is stored.
pub(in crate::io) type Decoder = fn(&mut Input<'_>, &Request, &mut dyn RowSink) -> Result<Decoded>;

/// What is wanted of a file.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(feature = "tiff"), allow(dead_code))]
pub(in crate::io) struct Request {
    pub(in crate::io) limits: Limits,
    /// From 1.
    pub(in crate::io) page: Option<u32>,
    /// Lets a decoder skip what will not be looked at.
    pub(in crate::io) view: View,
    pub(in crate::io) depth: Depth,
    /// The nodata value that a file beside this one gives, in place of its own.
    pub(in crate::io) nodata: Option<Value>,
    /// For a TIFF, the only pixels to send. With an empty one, nothing is decoded or sent.
    pub(in crate::io) window: Option<Rect>,
    /// Whether a sparse image may come as its pieces.
    pub(in crate::io) may_scatter: bool,
}

/// When a file's pages are read together as a volume. A request that names a page is always `Flat`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::io) enum Depth {
    #[default]
    Flat,
    /// If it is a 3-D array with no side of 1.
    Own,
    /// If it is any 3-D array.
    Axes,
    /// Always.
    Stack,
}

impl Request {
    /// The page's place from 0, in a file that has `pages` of them.
    pub(in crate::io) fn page_index(&self, pages: u32) -> Result<u32> {
        match (self.page.unwrap_or(1), pages) {
            (page, _) if (1..=pages).contains(&page) => Ok(page - 1),
            (page, 0) => Err(format!("there is no page {page}; the file is empty")),
            (page, 1) => Err(format!("there is no page {page}; the file has only page 1")),
            (page, _) => Err(format!("there is no page {page}; the file has pages 1 to {pages}")),
        }
        .map_err(Error::argument)
    }
}

/// What a decoder found besides the pixels.
pub(in crate::io) struct Decoded {
    /// How the page is to be turned.
    pub(in crate::io) orientation: Orientation,
    /// Whether the orientation only reflects column-major storage, and so does not apply to the georeference.
    pub(in crate::io) is_by_columns: bool,
    pub(in crate::io) pages: u32,
    /// Whether the pages could be sent together, as a volume.
    pub(in crate::io) can_stack: bool,
    /// Whether a volume came with its axes in reverse order.
    pub(in crate::io) is_reversed: bool,
    /// For a TIFF, the size of the whole page.
    pub(in crate::io) size: Option<[u32; 2]>,
    /// For a TIFF, the size of its tiles or strips.
    #[cfg_attr(not(feature = "tiles"), allow(dead_code))]
    pub(in crate::io) chunk: [u32; 2],
    /// Where the pieces belong, if a sparse image was sent as pieces.
    pub(in crate::io) scatter: Option<Scatter>,
    pub(in crate::io) metadata: Metadata,
}

impl Decoded {
    pub(in crate::io) fn upright(pages: u32) -> Self {
        Self {
            orientation: Orientation::NoTransforms,
            is_by_columns: false,
            pages,
            can_stack: false,
            is_reversed: false,
            size: None,
            chunk: [1, 1],
            scatter: None,
            metadata: Metadata::default(),
        }
    }

    /// For an image whose columns were sent as rows.
    #[cfg_attr(not(feature = "codecs"), allow(dead_code))]
    pub(in crate::io) fn by_columns(pages: u32) -> Self {
        let orientation = Orientation::Rotate90FlipH;
        Self { orientation, is_by_columns: true, ..Self::upright(pages) }
    }

    /// Transposes the georeference of an image sent by columns, since it will be transposed back along with the tree.
    pub(in crate::io) fn place_as_sent(&mut self) {
        if let Some(place) = self.metadata.place.as_mut().filter(|_| self.is_by_columns) {
            *place = place.regridded((0.0, 0.0), [(0.0, 1.0), (1.0, 0.0)]);
        }
    }

    /// Gives the tree of the sent rows its georeference, and applies the orientation.
    pub(in crate::io) fn turned<T: Copy + Eq, const D: usize>(
        &self,
        tree: ValueTree<T, D>,
    ) -> Result<ValueTree<T, D>> {
        let (mut tree, (transposes, flips)) =
            (tree.on(self.metadata.ground()), steps_of(self.orientation));
        if self.is_reversed {
            tree = tree.swap_axes(0, D - 1)?;
        }
        if transposes {
            tree = tree.swap_axes(0, 1)?;
        }
        (0..2).filter(|&axis| flips[axis]).try_fold(tree, |tree, axis| tree.flip(axis))
    }

    /// Takes the orientation from an EXIF block, if it has one. Some writers keep the block's prefix from JPEG.
    #[cfg_attr(not(feature = "codecs"), allow(dead_code))]
    pub(super) fn with_exif(self, exif: Option<&[u8]>) -> Self {
        let exif = exif.map(|exif| exif.strip_prefix(b"Exif\0\0").unwrap_or(exif));
        let orientation = exif.and_then(Orientation::from_exif_chunk).unwrap_or(self.orientation);
        Self { orientation, ..self }
    }
}

pub(in crate::io) fn unknown(what: &str) -> Error {
    let message = format!(
        "{what}; give a PNG, PNM, TIFF, JPEG, GIF, BMP or WebP image, a .npy array, a NIfTI volume, a COCO mask, a \
         ROS map, GeoJSON or a saved tree"
    );
    Error::new(ErrorKind::UnknownFormat, message)
}

/// Whether x and y are exchanged to show an image as it is meant, and then whether each is reversed.
/// Turning the finished tree lets any decoder stream.
pub(in crate::io) fn steps_of(orientation: Orientation) -> (bool, [bool; 2]) {
    match orientation {
        Orientation::NoTransforms => (false, [false, false]),
        Orientation::FlipHorizontal => (false, [true, false]),
        Orientation::FlipVertical => (false, [false, true]),
        Orientation::Rotate180 => (false, [true, true]),
        Orientation::Rotate90FlipH => (true, [false, false]),
        Orientation::Rotate90 => (true, [true, false]),
        Orientation::Rotate270 => (true, [false, true]),
        Orientation::Rotate270FlipH => (true, [true, true]),
    }
}

pub(in crate::io) fn further_pages(pages: u32) -> String {
    format!("only the first of {pages} pages was read; pick one with {PAGE}")
}

pub(in crate::io) fn frames_are_no_volume() -> Error {
    let message =
        "this format's frames are not read as a volume; convert them to the pages of a TIFF";
    Error::new(ErrorKind::Unsupported, message)
}
