//! Set operations, by walking two trees together. At a leaf of one tree, the result is a leaf or is copied from the
//! other.

use std::ops::{
    BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Sub, SubAssign,
};
use std::sync::Arc;

use crate::error::Result;
use crate::geometry::Block;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::limits::Limits;
use crate::memory::or_panic;
use crate::tree::{Color, Draft, Part, Quadtree, Twig};

/// # Set operations
///
/// These are the checked forms of `&`, `|`, `^`, `-` and `!`. The operators take trees or
/// references, and panic where these return an error. The result is a new tree, with new ids.
///
/// ```
/// # use quadmask::Quadtree;
/// let left = Quadtree::from_fn(8, 8, |x, _| x < 4)?;
/// let top = Quadtree::from_fn(8, 8, |_, y| y < 2)?;
/// assert_eq!((&left & &top).area(), 8);
/// assert_eq!(&left - &top, &left & !&top);
/// assert!(left.union(&Quadtree::new(9, 9)?).is_err());
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// `self & other`: the pixels that are BLACK in both images.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        Pair::new(self, other, |a, b| a & b)?.build()
    }

    /// `self | other`: the pixels that are BLACK in either image. The images are combined pixel by pixel, wherever they
    /// lie on the map. To join tiles, call [`mosaic`](Self::mosaic).
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn union(&self, other: &Self) -> Result<Self> {
        Pair::new(self, other, |a, b| a | b)?.build()
    }

    /// `self ^ other`: the pixels that are BLACK in exactly one of the images.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self> {
        Pair::new(self, other, |a, b| a ^ b)?.build()
    }

    /// `self - other`: the pixels that are BLACK in `self` and WHITE in `other`.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        Pair::new(self, other, |a, b| a & !b)?.build()
    }

    /// `!self`: BLACK where this image is WHITE. The padding stays WHITE.
    ///
    /// # Errors
    /// If the result has too many nodes. The image's border becomes part of the outline, so this can happen if a side
    /// is hundreds of millions of pixels long and does not line up with large blocks.
    pub fn complement(&self) -> Result<Self> {
        self.complement_within(Limits::none())
    }

    /// Whether every BLACK pixel of `self` is BLACK in `other`. The search stops at the first counterexample.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn is_subset(&self, other: &Self) -> Result<bool> {
        Ok(Pair::new(self, other, |a, b| a & !b)?.is_empty(
            self.top().0,
            other.top().0,
            self.top().1.level(),
        ))
    }

    /// Whether no pixel is BLACK in both images. The search stops at the first shared pixel.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn is_disjoint(&self, other: &Self) -> Result<bool> {
        Ok(Pair::new(self, other, |a, b| a & b)?.is_empty(
            self.top().0,
            other.top().0,
            self.top().1.level(),
        ))
    }

    /// The number of pixels that are BLACK in both images. No tree is built.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let left = Quadtree::from_fn(8, 8, |x, _| x < 4)?;
    /// let top = Quadtree::from_fn(8, 8, |_, y| y < 2)?;
    /// assert_eq!(left.intersection_area(&top)?, 8);
    /// assert_eq!(left.iou(&top)?, Some(0.2));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the sizes or the [grids](Self::check_same_grid) differ.
    pub fn intersection_area(&self, other: &Self) -> Result<u64> {
        self.ground.check(&other.ground, &self.size())?;
        Ok(Pair::new(self, other, |a, b| a & b)?.area(
            self.top().0,
            other.top().0,
            self.top().1.level(),
        ))
    }

    /// The intersection over union (IoU) of two masks' areas, or `None` if both are empty. As in
    /// [`overlap`](Self::overlap), nodata is left out.
    ///
    /// # Errors
    /// If the sizes or the [grids](Self::check_same_grid) differ.
    #[doc(alias = "jaccard")]
    pub fn iou(&self, other: &Self) -> Result<Option<f64>> {
        Ok(self.overlap(other)?.iou())
    }

    /// The pixels that have no data in either of two trees of one size.
    pub(super) fn nodata_with(&self, other: &Self) -> Result<Option<Arc<Self>>> {
        Ok(match (&self.nodata, &other.nodata) {
            (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => Some(Arc::new(a.union(b)?)),
            (a, b) => a.clone().or_else(|| b.clone()),
        })
    }

    pub(crate) fn complement_within(&self, limits: Limits) -> Result<Self> {
        if let Some(copy) = self.inverted_copy() {
            return Ok(copy);
        }
        let root = |draft: &mut Draft, block| self.draft_complement(draft, self.top().0, block);
        Ok(Draft::build(self.width(), self.height(), limits, root)?.like(self))
    }

    fn draft_complement(&self, draft: &mut Draft, twig: Twig, block: Block) -> Result<Part> {
        match twig {
            Twig::BLACK => Ok(Part::WHITE),
            Twig::WHITE => draft.rect(block, self.rect()),
            _ if block.level() == CELL_LEVEL => {
                Ok(draft.cell(!self.cells.word(twig) & cell::clip(self.rect(), block)))
            }
            _ => {
                let sons = self.cells.sons(twig);
                draft.split(|draft, q| {
                    self.draft_complement(draft, sons[q as usize], block.quarter(q))
                })
            }
        }
    }
}

/// Two trees and a rule for each pixel. Two WHITE pixels must give WHITE, so that the padding stays WHITE.
struct Pair<'a, F> {
    a: &'a Quadtree,
    b: &'a Quadtree,
    rule: F,
}

impl<'a, F: Fn(u64, u64) -> u64> Pair<'a, F> {
    fn new(a: &'a Quadtree, b: &'a Quadtree, rule: F) -> Result<Self> {
        a.check_same_size(b).map(|()| Self { a, b, rule })
    }

    /// The result for two nodes, if their types alone settle it.
    #[inline]
    fn settled(&self, a: Twig, b: Twig) -> Option<Color> {
        // The rule is applied to all four pairs of colors at once; a GRAY node may hold either.
        let colors = |twig: Twig, either: u64| [0b0000, 0b1111, either][twig.node_type() as usize];
        match (self.rule)(colors(a, 0b0011), colors(b, 0b0101)) {
            0b0000 => Some(Color::White),
            0b1111 => Some(Color::Black),
            _ => None,
        }
    }

    /// The result for two cells.
    #[inline]
    fn word(&self, a: Twig, b: Twig) -> u64 {
        (self.rule)(self.a.cells.word(a), self.b.cells.word(b))
    }

    #[inline]
    fn sons(&self, a: Twig, b: Twig) -> [(Twig, Twig); 4] {
        let (a, b) = (self.a.cells.sons(a), self.b.cells.sons(b));
        [0, 1, 2, 3].map(|q| (a[q], b[q]))
    }

    fn build(&self) -> Result<Quadtree> {
        let (a, b) = (self.a.top().0, self.b.top().0);
        let lens = [0, 1].map(|i| self.a.cells.lens()[i] + self.b.cells.lens()[i]);
        let mut draft = Draft::unshared(Limits::none(), lens);
        let top = self.draft(&mut draft, a, b, self.a.top().1.level())?;
        let tree = draft.finish(self.a.width(), self.a.height(), top)?;
        let mut tree = tree.like(self.a).on(self.a.ground.or(&self.b.ground));
        tree.nodata = self.a.nodata_with(self.b)?;
        Ok(tree)
    }

    #[inline]
    fn draft(&self, draft: &mut Draft, a: Twig, b: Twig, level: u8) -> Result<Part> {
        if level == CELL_LEVEL {
            return Ok(draft.cell(self.word(a, b)));
        }
        self.settled(a, b)
            .map_or_else(|| self.draft_sons(draft, a, b, level - 1), |color| Ok(Part::leaf(color)))
    }

    fn draft_sons(&self, draft: &mut Draft, a: Twig, b: Twig, level: u8) -> Result<Part> {
        let sons = self.sons(a, b);
        draft.split(|draft, q| self.draft(draft, sons[q as usize].0, sons[q as usize].1, level))
    }

    #[inline]
    fn area(&self, a: Twig, b: Twig, level: u8) -> u64 {
        if level == CELL_LEVEL {
            return self.word(a, b).count_ones().into();
        }
        self.settled(a, b).map_or_else(
            || self.area_of_sons(a, b, level - 1),
            |color| (color as u64) << (2 * level),
        )
    }

    fn area_of_sons(&self, a: Twig, b: Twig, level: u8) -> u64 {
        self.sons(a, b).into_iter().map(|(a, b)| self.area(a, b, level)).sum()
    }

    fn is_empty(&self, a: Twig, b: Twig, level: u8) -> bool {
        match self.settled(a, b) {
            Some(color) => color == Color::White,
            None if level == CELL_LEVEL => self.word(a, b) == 0,
            None => self.sons(a, b).into_iter().all(|(a, b)| self.is_empty(a, b, level - 1)),
        }
    }
}

macro_rules! operator {
    ($trait:ident $method:ident, $assign_trait:ident $assign:ident, $checked:ident) => {
        operator!($trait $method, $assign_trait $assign, $checked, Quadtree);
        operator!($trait $method, $assign_trait $assign, $checked, &Quadtree);
    };
    ($trait:ident $method:ident, $assign_trait:ident $assign:ident, $checked:ident, $right:ty) => {
        operator!($trait $method, $checked, Quadtree, $right);
        operator!($trait $method, $checked, &Quadtree, $right);

        impl $assign_trait<$right> for Quadtree {
            #[track_caller]
            fn $assign(&mut self, other: $right) {
                *self = or_panic(self.$checked(&other));
            }
        }
    };
    ($trait:ident $method:ident, $checked:ident, $left:ty, $right:ty) => {
        /// Panics if the sizes differ. The checked form is
        #[doc = concat!("[`Quadtree::", stringify!($checked), "`].")]
        impl $trait<$right> for $left {
            type Output = Quadtree;

            #[track_caller]
            fn $method(self, other: $right) -> Quadtree {
                or_panic(self.$checked(&other))
            }
        }
    };
}

operator!(BitAnd bitand, BitAndAssign bitand_assign, intersection);
operator!(BitOr bitor, BitOrAssign bitor_assign, union);
operator!(BitXor bitxor, BitXorAssign bitxor_assign, symmetric_difference);
operator!(Sub sub, SubAssign sub_assign, difference);

/// Panics if the result does not fit in memory. [`Quadtree::complement`] returns an error instead.
impl Not for &Quadtree {
    type Output = Quadtree;

    #[track_caller]
    fn not(self) -> Quadtree {
        or_panic(self.complement())
    }
}

impl Not for Quadtree {
    type Output = Self;

    #[track_caller]
    fn not(self) -> Self {
        !&self
    }
}
