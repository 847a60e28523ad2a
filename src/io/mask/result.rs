//! A tree together with what was learned while its file was read.

use super::doubts::{self, Doubts};
use crate::io::formats::metadata::Notice;
use crate::tree::Quadtree;
use crate::valued::Octree;

/// A file's region, with words for what was read and notices of what may be wrong.
///
/// Use it in place of [`Quadtree::open_with`] to learn what a file holds, or to read a volume's mask. The work is then
/// done on its [`volume`](Self::volume) if it has one, and else on its [`tree`](Self::tree).
/// [Which type](crate#which-type) compares the four types.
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
    /// The region, or its first slice if it is a [`volume`](Self::volume).
    pub fn tree(&self) -> &Quadtree {
        &self.tree
    }

    /// The [`tree`](Self::tree) alone, so of a volume only the first slice.
    pub fn into_tree(self) -> Quadtree {
        self.tree
    }

    /// The region of a NIfTI file, or of all the pages of any file under [`Options::volume`](crate::io::Options::volume).
    pub fn volume(&self) -> Option<&Octree<bool>> {
        self.volume.as_ref()
    }

    /// Which of the file's pixels are BLACK, in words for people.
    pub fn region(&self) -> &str {
        &self.region
    }

    /// What the file stores, in words for people: its samples, values, nodata, bands and pages.
    pub fn contents(&self) -> &str {
        &self.contents
    }

    /// The signs that this is not the region that the file's owner means. Plain masks and photos
    /// have none.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// A notice for a score against `other`, if the default rule seems to have taken this mask's
    /// background for its region. The signs are that the dark pixels hold most of the image's border,
    /// or that `other` was read by another rule and mostly disagrees.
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
