//! Set operations, by walking two trees together. A leaf ends the walk, or has the other copied.

use std::ops::{
    BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Sub, SubAssign,
};

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Block;
use crate::limits::Limits;
use crate::tree::preorder::Writer;
use crate::tree::{Link, NodeType, Quadtree};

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
    /// `self & other`: BLACK where both are.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        Pair::new(self, other, |a, b| a & b)?.build()
    }

    /// `self | other`: BLACK where either is.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn union(&self, other: &Self) -> Result<Self> {
        Pair::new(self, other, |a, b| a | b)?.build()
    }

    /// `self ^ other`: BLACK where exactly one is.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self> {
        Pair::new(self, other, |a, b| a ^ b)?.build()
    }

    /// `self - other`: BLACK where only `self` is.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn difference(&self, other: &Self) -> Result<Self> {
        Pair::new(self, other, |a, b| a & !b)?.build()
    }

    /// `!self`: BLACK where this image is WHITE. The padding stays WHITE.
    ///
    /// # Errors
    /// If the result has more nodes than fit. The image's border becomes part of the outline, so
    /// that can happen for a side of hundreds of millions of pixels that is far from aligned.
    pub fn complement(&self) -> Result<Self> {
        self.complement_within(Limits::none())
    }

    /// Whether every BLACK pixel of `self` is BLACK in `other`. It stops at the first that is not.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn is_subset(&self, other: &Self) -> Result<bool> {
        Ok(Pair::new(self, other, |a, b| a & !b)?.is_empty(self.root().link, other.root().link))
    }

    /// Whether no pixel is BLACK in both. It stops at the first that is.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn is_disjoint(&self, other: &Self) -> Result<bool> {
        Ok(Pair::new(self, other, |a, b| a & b)?.is_empty(self.root().link, other.root().link))
    }

    pub(crate) fn complement_within(&self, limits: Limits) -> Result<Self> {
        // Each block that the border cuts is GRAY in this tree or in its complement.
        let at_least = self.rect().blocks_cut(self.depth()).saturating_sub(self.arena.len() as u64);
        Writer::build_within(self.width(), self.height(), limits, |writer, root| {
            writer.check(at_least)?;
            self.write_complement(writer, self.root().link, root)
        })
    }

    fn write_complement(&self, writer: &mut Writer, link: Link, block: Block) -> Result<NodeType> {
        match link {
            Link::BLACK => Ok(NodeType::White),
            Link::WHITE => writer.rect(block, self.rect()),
            _ => {
                let sons = self.arena.sons(link);
                writer.split(|writer, q| {
                    self.write_complement(writer, sons[q as usize], block.quarter(q))
                })
            }
        }
    }
}

/// Two trees and a rule for each pixel. Two WHITE pixels must give WHITE, for the padding's sake.
struct Pair<'a, F> {
    a: &'a Quadtree,
    b: &'a Quadtree,
    rule: F,
}

impl<'a, F: Fn(u8, u8) -> u8> Pair<'a, F> {
    fn new(a: &'a Quadtree, b: &'a Quadtree, rule: F) -> Result<Self> {
        if a.rect() != b.rect() {
            let [a, b] = [a, b].map(|tree| format!("{}×{}", tree.width(), tree.height()));
            let message =
                format!("the images are {a} and {b}; a set operation needs two of one size");
            return Err(Error::new(ErrorKind::SizeMismatch, message));
        }
        Ok(Self { a, b, rule })
    }

    /// The result for two nodes, if their types alone settle it.
    fn settled(&self, a: Link, b: Link) -> Option<NodeType> {
        // The rule is applied to all four pairs of colors at once; a GRAY node may hold either.
        let colors = |link: Link, either: u8| [0b0000, 0b1111, either][link.node_type() as usize];
        match (self.rule)(colors(a, 0b0011), colors(b, 0b0101)) {
            0b0000 => Some(NodeType::White),
            0b1111 => Some(NodeType::Black),
            _ => None,
        }
    }

    fn build(&self) -> Result<Quadtree> {
        Writer::build(self.a.width(), self.a.height(), |writer, _| {
            self.write(writer, self.a.root().link, self.b.root().link)
        })
    }

    fn write(&self, writer: &mut Writer, a: Link, b: Link) -> Result<NodeType> {
        if let Some(leaf) = self.settled(a, b) {
            return Ok(leaf);
        }
        let (a, b) = (self.a.arena.sons(a), self.b.arena.sons(b));
        writer.split(|writer, quadrant| {
            self.write(writer, a[quadrant as usize], b[quadrant as usize])
        })
    }

    fn is_empty(&self, a: Link, b: Link) -> bool {
        match self.settled(a, b) {
            Some(leaf) => leaf == NodeType::White,
            None => self
                .a
                .arena
                .sons(a)
                .into_iter()
                .zip(self.b.arena.sons(b))
                .all(|(a, b)| self.is_empty(a, b)),
        }
    }
}

#[track_caller]
fn or_panic(result: Result<Quadtree>) -> Quadtree {
    match result {
        Ok(tree) => tree,
        Err(error) => panic!("{error}"),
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

/// Panics if the result does not fit in memory; [`Quadtree::complement`] does not.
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
