//! A tree together with what was learned while its file was read.

use super::doubts::{self, Doubts};
use crate::io::formats::metadata::Notice;
use crate::tree::Quadtree;
use crate::valued::Octree;

/// A mask as it was read from a file, with a description of the file and notices of what may be wrong.
///
/// To work on a file that may be an image or a volume, use a [`Dataset`](crate::Dataset), which keeps the description
/// and the notices. [`Dataset::open`](crate::Dataset::open) reads one directly, and `Dataset::from` converts a `Mask`.
/// For just the tree of an image, [`Quadtree::open_with`] is enough. See [Which type](crate#which-type).
///
/// The region is in [`volume`](Self::volume) if the file was read as a volume, and otherwise in [`tree`](Self::tree).
///
/// ```
/// # #[cfg(feature = "pnm")] {
/// use quadmask::io::{Mask, Options};
///
/// let mask = Mask::from_stream(&b"P2 3 1 255  0 1 255"[..], &Options::new())?;
/// assert_eq!(mask.contents(), "8-bit gray, with the values 0, 1 and 255");
/// assert!(mask.notices()[0].to_string().contains("Options::values"));
/// assert_eq!(mask.into_tree().area(), 2);
/// # }
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mask {
    pub(crate) tree: Quadtree,
    pub(crate) volume: Option<Octree<bool>>,
    pub(crate) region: String,
    pub(crate) contents: String,
    pub(crate) notices: Vec<Notice>,
    pub(crate) doubts: Doubts,
    /// Whether the default threshold met no bright pixel.
    pub(crate) is_all_dark: bool,
}

impl Mask {
    /// Returns the region of an image, or the first slice of a [`volume`](Self::volume).
    pub fn tree(&self) -> &Quadtree {
        &self.tree
    }

    /// Consumes the mask and returns its [`tree`](Self::tree), which for a volume is only the first slice.
    pub fn into_tree(self) -> Quadtree {
        self.tree
    }

    /// Returns the 3-D region, if the file is NIfTI or was read with [`Options::volume`](crate::io::Options::volume).
    pub fn volume(&self) -> Option<&Octree<bool>> {
        self.volume.as_ref()
    }

    /// Returns a human-readable description of which of the file's pixels became BLACK.
    pub fn region(&self) -> &str {
        &self.region
    }

    /// Returns a human-readable description of the file: its sample type, values, nodata, bands and pages.
    pub fn contents(&self) -> &str {
        &self.contents
    }

    /// Returns the warnings that the region may not be the intended one. Ordinary masks and photos have none.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Returns a notice if a score against `other` may be wrong, because the default threshold seems to have taken this
    /// mask's background for its region. Prefer [`Dataset::compare`](crate::Dataset::compare), whose table has this
    /// notice.
    ///
    /// The signs are that the dark pixels cover most of the image's border, or that `other` was read by another rule
    /// and differs in most pixels.
    #[doc(hidden)]
    pub fn notice_against(&self, other: &Self) -> Option<Notice> {
        let disagrees = || {
            let (overlap, half) = (self.tree.overlap(&other.tree), self.tree.rect().area() / 2);
            overlap.is_ok_and(|found| found.union() - found.intersection() > half)
        };
        // A volume is judged here by its first slice.
        let surrounds = self.doubts.is_dark_by_default && doubts::surrounds_image(&self.tree);
        Doubts { surrounds, ..self.doubts }.against(other.doubts, "the region", disagrees)
    }
}
