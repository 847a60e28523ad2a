//! A tree together with what was learned while its file was read.

use crate::io::formats::metadata::Notice;
use crate::tree::Quadtree;

/// A file's region, with words for what was read and notices of what may be wrong.
///
/// It reads all that [`Quadtree::open_with`] does, in the same way.
///
/// ```
/// # #[cfg(feature = "pnm")] {
/// use quadmask::io::{Mask, Options};
///
/// let mask = Mask::from_stream(&b"P2 3 1 255  0 1 255"[..], &Options::new())?;
/// assert_eq!(mask.contents(), "8-bit gray, with the values 0, 1 and 255");
/// assert!(mask.notices()[0].to_string().contains("--value"));
/// assert_eq!(mask.into_tree().area(), 2);
/// # }
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mask {
    pub(super) tree: Quadtree,
    pub(super) region: String,
    pub(super) contents: String,
    pub(super) notices: Vec<Notice>,
}

impl Mask {
    /// The region.
    pub fn tree(&self) -> &Quadtree {
        &self.tree
    }

    /// The region alone.
    pub fn into_tree(self) -> Quadtree {
        self.tree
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
}
