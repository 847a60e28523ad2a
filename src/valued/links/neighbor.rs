//! Neighbors in any dimension, by the same walk as in the binary tree.

use std::iter::FusedIterator;

use smallvec::SmallVec;

use super::arena::Entry;
use crate::neighbor::LinkCounter;
use crate::neighbor::walk::{self, Level, Tally, Walker};
use crate::valued::space::adjacency::Adjacency;
use crate::valued::{ValueLeaf, ValueNode};

/// All 3^D − 1 directions, as a step of −1, 0 or 1 along each axis.
///
/// ```
/// let faces = quadmask::valued::directions::<3>().filter(|step| step.iter().filter(|&&s| s != 0).count() == 1);
/// assert_eq!((quadmask::valued::directions::<3>().count(), faces.count()), (26, 6));
/// ```
pub fn directions<const D: usize>() -> impl FusedIterator<Item = [i8; D]> + Clone {
    let direction =
        |number: u32| std::array::from_fn(|axis| (number / 3_u32.pow(axis as u32) % 3) as i8 - 1);
    (0..3_u32.pow(D as u32)).map(direction).filter(|&direction| direction != [0; D])
}

/// The bits of a son's number that a direction moves along, and those that it moves toward.
#[inline]
fn son_bits<const D: usize>(direction: [i8; D]) -> (u32, u32) {
    let those =
        |test: fn(i8) -> bool| (0..D).fold(0, |bits, i| bits | u32::from(test(direction[i])) << i);
    (those(|step| step != 0), those(|step| step > 0))
}

impl<T: Copy + Eq, const D: usize> Walker for ValueNode<'_, T, D> {
    type Trail = SmallVec<[u8; 32]>;
    const SON_BITS: u32 = (1 << D) - 1;

    #[inline]
    fn place(self) -> u32 {
        self.place
    }

    #[inline]
    fn father_of(self, place: u32) -> u32 {
        self.arena.father(place)
    }

    #[inline]
    fn moved_to(self, place: u32) -> Self {
        Self { place, ..self }
    }

    #[inline]
    fn has_sons(self) -> bool {
        self.is_gray()
    }

    #[inline]
    fn son_or_self(self, son: u32) -> Self {
        if let Entry::Gray(first) = self.entry() { self.moved_to(first | son) } else { self }
    }
}

/// # Neighbors
///
/// A direction is an array with a step for each axis, and only the sign of each step counts. In three dimensions, a
/// direction with one nonzero step crosses a face, with two an edge, and with three a vertex. The search follows only
/// FATHER and SON links, and finds no neighbor outside the image.
///
/// ```
/// # use quadmask::valued::Octree;
/// let tree = Octree::from_fn([4; 3], |pixel| pixel == [1, 1, 1])?;
/// let voxel = tree.leaf_at([1, 1, 1]).unwrap();
/// let (across_vertex, level) = voxel.gtequal_neighbor([1, 1, 1]).unwrap();
/// assert_eq!((across_vertex.bounds().start(), level), ([2, 2, 2], 1));
/// assert_eq!(voxel.equal_neighbor([1, 1, 1]), None);
/// assert_eq!(tree.leaf_at([2, 0, 0]).unwrap().neighbors([-1, 0, 0]).count(), 4);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Copy + Eq, const D: usize> ValueNode<'_, T, D> {
    /// The adjacent node of the same size in `direction`, or `None` if the tree has no such node.
    #[inline]
    pub fn equal_neighbor(self, direction: [i8; D]) -> Option<Self> {
        self.search(direction, &mut ()).and_then(|(node, is_equal)| is_equal.then_some(node))
    }

    /// The adjacent node of the same size in `direction`, or else the larger leaf that covers that block, with the
    /// level of the node found. Returns `None` at the image's border.
    #[inline]
    pub fn gtequal_neighbor(self, direction: [i8; D]) -> Option<(Self, u8)> {
        let mut level = Level(self.level());
        self.search(direction, &mut level).map(|(node, _)| (node, level.0))
    }

    #[inline]
    fn search(self, direction: [i8; D], tally: &mut impl Tally) -> Option<(Self, bool)> {
        let ((axes, toward), end) = (son_bits(direction), self.bounds().end());
        // The links cannot tell where the image ends within a leaf.
        let is_inside = (0..D).all(|i| direction[i] <= 0 || end[i] < self.tree.size()[i]);
        (axes != 0).then(|| walk::search(self, axes, toward, tally))?.filter(|_| is_inside)
    }
}

/// # Neighbors
impl<'t, T: Copy + Eq, const D: usize> ValueLeaf<'t, T, D> {
    /// The leaves that touch this leaf in a [direction](ValueNode#neighbors), in Morton order. In two dimensions, a
    /// [`Side`](crate::Side) or a [`Quadrant`](crate::Quadrant) converts to a direction.
    ///
    /// ```
    /// # use quadmask::{Side, ValueTree};
    /// let tree = ValueTree::from_slice([2, 1], &['a', 'b'])?;
    /// let east = tree.leaf_at([0, 0]).unwrap().neighbors(Side::East.into());
    /// assert!(east.map(|leaf| leaf.value()).eq(['b']));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn neighbors(
        self,
        direction: [i8; D],
    ) -> impl FusedIterator<Item = Self> + Clone + use<'t, T, D> {
        let (axes, toward) = son_bits(direction);
        self.search(direction, &mut ()).into_iter().flat_map(move |(top, _)| {
            top.preorder(move |node| node == top || (node.place ^ toward) & axes == axes)
                .filter_map(ValueNode::to_leaf)
        })
    }

    /// Every leaf that touches this leaf under `adjacency`, once each.
    pub fn all_neighbors(self, adjacency: impl Into<Adjacency>) -> Vec<Self> {
        let (own, reach) = (self.bounds(), adjacency.into().axes());
        let near = directions().filter(|&direction| son_bits(direction).0.count_ones() <= reach);
        // A large leaf can be found in several directions. Keep it only for the one whose steps are exactly the axes on
        // which the two leaves do not overlap.
        let lies = |leaf: &Self, direction: [i8; D]| {
            let other = leaf.bounds();
            (0..D).all(|i| {
                direction[i]
                    == i8::from(other.start()[i] >= own.end()[i])
                        - i8::from(other.end()[i] <= own.start()[i])
            })
        };
        near.flat_map(|direction| {
            self.neighbors(direction).filter(move |leaf| lies(leaf, direction))
        })
        .collect()
    }
}

/// # In any dimension
impl LinkCounter {
    /// Runs [`ValueNode::equal_neighbor`], and counts the links that it follows.
    pub fn equal_neighbor<'t, T: Copy + Eq, const D: usize>(
        &mut self,
        node: impl Into<ValueNode<'t, T, D>>,
        direction: [i8; D],
    ) -> Option<ValueNode<'t, T, D>> {
        node.into().search(direction, self).and_then(|(node, is_equal)| is_equal.then_some(node))
    }

    /// Runs [`ValueNode::gtequal_neighbor`], and counts the links that it follows.
    pub fn gtequal_neighbor<'t, T: Copy + Eq, const D: usize>(
        &mut self,
        node: impl Into<ValueNode<'t, T, D>>,
        direction: [i8; D],
    ) -> Option<(ValueNode<'t, T, D>, u8)> {
        node.into().search(direction, self).map(|(node, _)| (node, node.level()))
    }
}
