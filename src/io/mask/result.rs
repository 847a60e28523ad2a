//! A tree together with what was learned while its file was read.

use crate::geometry::Rect;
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
/// assert!(mask.notices()[0].to_string().contains("--value"));
/// assert_eq!(mask.into_tree().area(), 2);
/// # }
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mask {
    pub(super) tree: Quadtree,
    pub(super) volume: Option<Octree<bool>>,
    pub(super) region: String,
    pub(super) contents: String,
    pub(super) notices: Vec<Notice>,
    pub(super) is_dark_by_default: bool,
    /// Whether the default threshold met no bright pixel.
    pub(super) is_all_dark: bool,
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
        let tree = Some(&self.tree).filter(|_| self.is_dark_by_default)?;
        let (width, height) = (tree.width(), tree.height());
        let sides = [
            (0, 0, width, 1),
            (0, height - 1, width, 1),
            (0, 0, 1, height),
            (width - 1, 0, 1, height),
        ];
        let on_border = |tree: &Quadtree| -> u64 {
            sides
                .iter()
                .map(|&(x, y, width, height)| tree.area_in(Rect::new(x, y, width, height)))
                .sum()
        };
        let (gaps_on_border, gaps) =
            tree.nodata().map_or((0, 0), |gaps| (on_border(gaps), gaps.area()));
        // Within a collar of nodata, the share of the whole must stand for that of the border.
        let (black, all) = match 2 * (u64::from(width) + u64::from(height)) - gaps_on_border {
            0 => (tree.area(), tree.rect().area() - gaps),
            border => (on_border(tree), border),
        };
        let disagrees = || {
            let overlap = tree.overlap(&other.tree);
            overlap.is_ok_and(|found| found.union() - found.intersection() > tree.rect().area() / 2)
        };
        let sign = if black > 0 && black >= all - all / 4 {
            "they surround the rest"
        } else if !other.is_dark_by_default && disagrees() {
            "most pixels disagree with the other mask"
        } else {
            return None;
        };
        Some(Notice::new(format!(
            "the dark pixels are the region by default, but {sign}, so this may score the background; \
             for the nonzero pixels give --value 1.. (--threshold nonzero for colors), or --threshold 128 \
             to keep the dark ones"
        )))
    }
}
