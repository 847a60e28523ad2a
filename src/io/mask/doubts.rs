//! Signs that the default rule has taken a mask's background for its region.

use crate::advice::{THRESHOLD, VALUE};
use crate::io::formats::metadata::Notice;
use crate::tree::Quadtree;
use crate::valued::{Bounds, Octree};

/// What the reading of a mask showed, as far as it bears on a score.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Doubts {
    /// Whether the region is the dark pixels only because no rule was given.
    pub(super) is_dark_by_default: bool,
    /// Whether those dark pixels cover most of an image's border. A volume gets this notice when it is read instead.
    pub(super) surrounds: bool,
    /// Whether several classes came out as one region, only because no rule was given.
    pub(crate) had_classes: bool,
    /// Whether the file seemed to have three classes or more, and no rule was given.
    pub(crate) was_label_map: bool,
}

impl Doubts {
    /// The notice for a score against another mask. `disagrees` tells whether most of their pixels differ.
    pub(crate) fn against(
        self,
        other: Self,
        name: &str,
        disagrees: impl FnOnce() -> bool,
    ) -> Option<Notice> {
        let sign = if self.surrounds {
            "they surround the rest"
        } else if self.is_dark_by_default && !other.is_dark_by_default && disagrees() {
            "most pixels disagree with the other mask"
        } else {
            return None;
        };
        Some(notice(name, sign, "score"))
    }
}

/// `name` is that of the region, and `verb` says what may happen to the background.
pub(super) fn notice(name: &str, sign: &str, verb: &str) -> Notice {
    Notice::new(format!(
        "the dark pixels are {name} by default, but {sign}, so this may {verb} the background; for the nonzero \
         pixels give {} ({} for colors), or {} to keep the dark ones",
        VALUE.to("1.."),
        THRESHOLD.to("nonzero"),
        THRESHOLD.to(128)
    ))
}

pub(super) fn surrounds_image(tree: &Quadtree) -> bool {
    surrounds(tree.size(), |part| {
        [Some(tree), tree.nodata()].map(|own| own.map_or(0, |own| own.area_in(part.into())))
    })
}

pub(super) fn surrounds_volume(tree: &Octree<bool>) -> bool {
    surrounds(tree.size(), |part| {
        [Some(tree), tree.nodata()].map(|own| own.map_or(0, |own| own.area_in(part)))
    })
}

/// Whether a region covers three quarters of the border. `areas` counts the region's and the nodata pixels in a box.
fn surrounds<const D: usize>(size: [u32; D], areas: impl Fn(Bounds<D>) -> [u64; 2]) -> bool {
    let face = |axis: usize, at: u32| {
        let (mut start, mut sides) = ([0; D], size);
        (start[axis], sides[axis]) = (at, 1);
        Bounds::new(start, sides)
    };
    let with_data = |(own, all): (u64, u64), part: Bounds<D>| {
        let [region, gaps] = areas(part);
        (own + region, all + part.area() - gaps)
    };
    let faces = (0..D).flat_map(|axis| [face(axis, 0), face(axis, size[axis] - 1)]);
    let (own, all) = match faces.fold((0, 0), with_data) {
        // If the whole border is nodata, the region's share of the whole image is used instead.
        (_, 0) => with_data((0, 0), Bounds::new([0; D], size)),
        on_border => on_border,
    };
    own > 0 && own >= all - all / 4
}
