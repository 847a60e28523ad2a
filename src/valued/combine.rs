//! Trees made from other trees, node by node.

use super::arena::Entry;
use super::bounds::{Cube, joined};
use super::tree::{Octree, ValueTree};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant};
use crate::limits::Limits;
use crate::region;
use crate::tree::{self, Color, Part, Quadtree};

/// # Mapping and combining
///
/// Each gives a new tree, in which blocks that come to have one value are merged. All fail if it
/// would pass this tree's [limit](Self::set_limits).
///
/// ```
/// # use quadmask::valued::ValueTree;
/// let before = ValueTree::from_slice([4], &[1, 2, 3, 3])?;
/// let after = before.map(|class| class.min(2))?;
/// let changed = before.zip(&after, |old, new| old != new)?;
/// assert_eq!(changed, ValueTree::from_slice([4], &[false, false, true, true])?);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The image of `map(value)`, which is asked once for each leaf.
    pub fn map<U: Copy + Eq>(&self, mut map: impl FnMut(T) -> U) -> Result<ValueTree<U, D>> {
        let son = |entry, son| self.arena.son(entry, son);
        self.derive(self.arena.entry(0), son, |entry, _| entry.value().map(&mut map))
    }

    /// The image of `combine(own value, other's value)`. It also fails if the sizes or the georeferences differ.
    pub fn zip<U: Copy + Eq, V: Copy + Eq>(
        &self,
        other: &ValueTree<U, D>,
        mut combine: impl FnMut(T, U) -> V,
    ) -> Result<ValueTree<V, D>> {
        if self.size() != other.size() {
            let [a, b] = [self.size(), other.size()].map(|size| joined(&size, "×"));
            return Err(Error::new(
                ErrorKind::SizeMismatch,
                format!("the images are {a} and {b}; give two of one size"),
            ));
        }
        self.ground.check(&other.ground, self.plane())?;
        let son = |(a, b), son| (self.arena.son(a, son), other.arena.son(b, son));
        self.derive((self.arena.entry(0), other.arena.entry(0)), son, |(a, b), _| {
            Some(combine(a.value()?, b.value()?))
        })
        .map(|tree| tree.on(self.ground.or(&other.ground)))
    }

    /// `grow` for a tree of this one's size and limits.
    pub(super) fn derive<U: Copy + Eq, S: Copy>(
        &self,
        root: S,
        son: impl Fn(S, usize) -> S,
        value: impl FnMut(S, Cube<D>) -> Option<U>,
    ) -> Result<ValueTree<U, D>> {
        Ok(ValueTree::grow(self.size(), self.limits, root, son, value)?.on(self.ground.clone()))
    }
}

impl<T: Copy + Eq> Octree<T> {
    /// The image where the coordinate on `axis` is `at`. The other two axes keep their order.
    ///
    /// # Errors
    /// If the axis is not 0, 1 or 2, or `at` is outside the volume.
    pub fn slice(&self, axis: usize, at: u32) -> Result<ValueTree<T>> {
        if self.size().get(axis).is_none_or(|&side| at >= side) {
            return Err(self.outside(&format!("{at} on axis {axis}")));
        }
        let [x, y] = [[1, 2], [0, 2], [0, 1]][axis];
        let son = |(entry, level): (Entry<T>, u8), son: usize| {
            let son = (son & 1) << x | (son >> 1) << y | (at as usize >> (level - 1) & 1) << axis;
            (self.arena.son(entry, son), level - 1)
        };
        // A slice of a long volume may fit in a smaller square.
        let size = [self.size()[x], self.size()[y]];
        let root = (Cube::around(size).level..self.depth())
            .fold((self.arena.entry(0), self.depth()), |state, _| son(state, 0));
        ValueTree::grow(size, self.limits, root, son, |(entry, _), _| entry.value())
    }
}

impl<T: Copy + Eq> ValueTree<T> {
    /// The mask that is BLACK where `is_black(value)`.
    ///
    /// # Errors
    /// If it would pass this tree's [limit](Self::set_limits).
    pub fn select(&self, mut is_black: impl FnMut(T) -> bool) -> Result<Quadtree> {
        let ([width, height], root) = (self.size(), Block::at(0, 0, self.depth()));
        let part =
            |draft: &mut tree::Draft, _| self.part(draft, self.arena.entry(0), root, &mut is_black);
        Ok(tree::Draft::build(width, height, self.limits, part)?
            .with_limits(self.limits)
            .on(self.ground.clone()))
    }

    fn part(
        &self,
        draft: &mut tree::Draft,
        entry: Entry<T>,
        block: Block,
        is_black: &mut impl FnMut(T) -> bool,
    ) -> Result<Part> {
        match entry {
            _ if block.level() <= CELL_LEVEL => Ok(draft.cell(self.word(entry, block, is_black))),
            Entry::Gray(_) => draft.split(|draft, q| {
                self.part(draft, self.arena.son(entry, q as usize), block.quarter(q), is_black)
            }),
            Entry::Leaf(value) if is_black(value) => draft.rect(block, self.bounds().into()),
            _ => Ok(Part::WHITE),
        }
    }

    fn word(&self, entry: Entry<T>, block: Block, is_black: &mut impl FnMut(T) -> bool) -> u64 {
        match entry {
            Entry::Gray(_) => Quadrant::ALL.into_iter().fold(0, |word, q| {
                word | self.word(self.arena.son(entry, q as usize), block.quarter(q), is_black)
            }),
            Entry::Leaf(value) if is_black(value) => cell::clip(self.bounds().into(), block),
            _ => 0,
        }
    }
}

/// # To a tree of values
impl Quadtree {
    /// The same image with a value for each color.
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn to_values<T: Copy + Eq>(&self, black: T, white: T) -> Result<ValueTree<T>> {
        let value = |link: tree::Link, _| {
            link.color().map(|color| if color == Color::Black { black } else { white })
        };
        let son = |link, son| self.arena.sons(link)[son];
        let mut tree = ValueTree::grow(
            [self.width(), self.height()],
            Limits::none(),
            self.root().link,
            son,
            value,
        )?;
        tree.limits = self.limits();
        Ok(tree.on(self.ground.clone()))
    }
}

impl region::Components {
    /// The image of each pixel's label plus 1, with 0 for the other color. It has the tree's
    /// georeference and limit.
    ///
    /// # Errors
    /// If it would pass both that limit on nodes and the default one.
    pub fn to_values(&self) -> Result<ValueTree<u32>> {
        let label = |(), cube: Cube<2>| {
            self.label_of_block(Block::at(cube.start[0], cube.start[1], cube.level))
        };
        let value =
            |(), cube| label((), cube).map(|label| label.map_or(0, |label| label as u32 + 1));
        let most = self.limits.get(Limit::Nodes).max(Limits::default().get(Limit::Nodes));
        let size = [self.image.width(), self.image.height()];
        let mut tree =
            ValueTree::grow(size, Limits::default().max_nodes(most), (), |(), _| (), value)?;
        tree.set_limits(self.limits);
        Ok(tree.on(self.ground.clone()))
    }
}
