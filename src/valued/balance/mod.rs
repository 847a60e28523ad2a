//! The coarsest refinement of a tree's leaves in which neighbors differ in size by at most a factor of two.

mod splits;

use std::cmp::Ordering;
use std::fmt;

use self::splits::Splits;
use super::space::adjacency::Adjacency;
use super::space::bounds::Bounds;
use super::space::cube::Cube;
use super::tree::ValueTree;
use crate::error::Result;
use crate::geometry::Connectivity;
use crate::limits::Limits;
use crate::memory::make_room;
use crate::tree::{Color, Quadtree};

/// # Balanced meshes
impl Quadtree {
    /// Builds a 2:1 balanced mesh: splits the [leaves](Self::leaves) just enough that no block is more than twice as
    /// wide as a neighbor. Neighbors share a side, or under [`Eight`](Connectivity::Eight) a side or a corner.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree};
    /// let speck = Quadtree::from_fn(8, 8, |x, y| (x, y) == (3, 3))?;
    /// let counts = [Connectivity::Four, Connectivity::Eight].map(|touch| speck.balance(touch).map(|mesh| mesh.blocks().len()));
    /// assert_eq!((speck.leaves().count(), counts.map(Result::unwrap)), (10, [16, 19]));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the result would exceed the tree's [node limit](Self::set_limits).
    #[doc(alias = "2:1", alias = "restricted", alias = "graded")]
    pub fn balance(&self, connectivity: Connectivity) -> Result<Balanced<Color>> {
        Balanced::new(self.size(), || self.leaf_blocks(), connectivity.into(), self.limits())
    }

    /// The block and the color of each leaf, in Morton order, found with no links.
    pub(crate) fn leaf_blocks(&self) -> impl Iterator<Item = (Cube<2>, Color)> {
        self.blocks_in(self.rect()).map(|(block, color)| (block.into(), color))
    }
}

/// # Balanced meshes
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Builds a 2:1 balanced mesh: splits the leaves just enough that no block is more than twice as wide as a block
    /// that touches it under `adjacency`.
    ///
    /// ```
    /// # use quadmask::valued::{Adjacency, Octree};
    /// let mesh = Octree::from_fn([8; 3], |voxel| voxel == [3; 3])?.balance(Adjacency::Face)?;
    /// let beside = mesh.block_at([4, 3, 3]).unwrap();
    /// assert_eq!((beside.size(), beside.neighbors([-1, 0, 0]).len()), (2, 4));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the result would exceed the tree's [node limit](Self::set_limits).
    #[doc(alias = "2:1", alias = "restricted", alias = "graded")]
    pub fn balance(&self, adjacency: impl Into<Adjacency>) -> Result<Balanced<T, D>> {
        Balanced::new(self.size(), || self.leaf_blocks(), adjacency.into(), self.limits)
    }

    /// The block and the value of each leaf, in Morton order, found with no links.
    pub(crate) fn leaf_blocks(&self) -> impl Iterator<Item = (Cube<D>, T)> {
        self.store.root().preorder(|_| true).filter_map(|spot| Some((spot.cube, spot.value()?)))
    }
}

/// A mesh of blocks that tile an image, in which no block is more than twice as wide as a neighbor; from
/// [`Quadtree::balance`] or [`ValueTree::balance`].
///
/// The mesh is a list of blocks and not a tree, since a tree would merge sibling blocks that have the same value.
/// Building it takes time in proportion to the number of blocks. [`Picture::balanced`](crate::io::Picture::balanced)
/// draws it.
#[derive(Clone, PartialEq, Eq)]
pub struct Balanced<T, const D: usize = 2> {
    size: [u32; D],
    /// In Morton order.
    pub(crate) cubes: Vec<Cube<D>>,
    values: Vec<T>,
}

impl<T: Copy, const D: usize> Balanced<T, D> {
    /// `leaves` must yield the leaves in Morton order.
    fn new<I: Iterator<Item = (Cube<D>, T)>>(
        size: [u32; D],
        leaves: impl Fn() -> I,
        adjacency: Adjacency,
        limits: Limits,
    ) -> Result<Self> {
        let splits = Splits::new(size, leaves().map(|(cube, _)| cube), adjacency, limits)?;
        let (mut mesh, mut waiting) =
            (Self { size, cubes: Vec::new(), values: Vec::new() }, Vec::new());
        for (leaf, value) in leaves() {
            waiting.push(leaf);
            while let Some(cube) = waiting.pop() {
                if splits.has(cube) {
                    waiting.extend(
                        (0..1 << D).rev().map(|son| cube.son(son)).filter(|son| son.is_in(size)),
                    );
                } else {
                    make_room(&mut mesh.cubes, 1).and(make_room(&mut mesh.values, 1))?;
                    mesh.cubes.push(cube);
                    mesh.values.push(value);
                }
            }
        }
        Ok(mesh)
    }

    /// The blocks in Morton order. Like a leaf, a block may reach into the padding, but never lies wholly in it.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = BalancedBlock<'_, T, D>> + Clone {
        (0..self.cubes.len()).map(|index| BalancedBlock { mesh: self, index })
    }

    /// The block that holds a pixel, or `None` outside the image.
    pub fn block_at(&self, pixel: [u32; D]) -> Option<BalancedBlock<'_, T, D>> {
        let is_inside = Cube { start: pixel, level: 0 }.is_in(self.size);
        is_inside.then(|| BalancedBlock { mesh: self, index: index_at(&self.cubes, pixel) })
    }

    /// Calls `visit(a, axis, b)` once for each pair of blocks that share part of a face. `b` comes after `a` along
    /// `axis`.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree};
    /// let (mesh, mut pairs) = (Quadtree::from_fn(2, 2, |x, y| x == y)?.balance(Connectivity::Four)?, Vec::new());
    /// mesh.for_each_adjacent_pair(|a, axis, b| pairs.push((a.index(), axis, b.index())));
    /// assert_eq!(pairs, [(0, 0, 1), (0, 1, 2), (1, 1, 3), (2, 0, 3)]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn for_each_adjacent_pair<'m>(
        &'m self,
        mut visit: impl FnMut(BalancedBlock<'m, T, D>, usize, BalancedBlock<'m, T, D>),
    ) {
        for block in self.blocks() {
            for axis in 0..D {
                let beyond = block.neighbors(std::array::from_fn(|i| i8::from(i == axis)));
                beyond.into_iter().for_each(|other| visit(block, axis, other));
            }
        }
    }
}

/// The index of the block that contains `pixel`. `cubes` must be in Morton order, and one of them must contain the
/// pixel.
pub(crate) fn index_at<const D: usize>(cubes: &[Cube<D>], pixel: [u32; D]) -> usize {
    cubes.partition_point(|cube| morton_order(cube.start, pixel).is_le()) - 1
}

/// Compares two pixels in Morton order. The axis with the highest differing bit decides, and in a tie the last such
/// axis.
fn morton_order<const D: usize>(a: [u32; D], b: [u32; D]) -> Ordering {
    let axis = (0..D).max_by_key(|&i| (a[i] ^ b[i]).checked_ilog2()).unwrap_or(0);
    a[axis].cmp(&b[axis])
}

/// One block of a [`Balanced`] mesh.
#[derive(Clone, Copy)]
pub struct BalancedBlock<'m, T, const D: usize = 2> {
    mesh: &'m Balanced<T, D>,
    index: usize,
}

impl<T: Copy, const D: usize> BalancedBlock<'_, T, D> {
    /// The block's index in [`Balanced::blocks`], which you can use to keep data for each block in a list.
    pub fn index(self) -> usize {
        self.index
    }

    /// The value or the color of the block's pixels.
    pub fn value(self) -> T {
        self.mesh.values[self.index]
    }

    /// The length of the block's side, including any part that lies in the padding.
    pub fn size(self) -> u32 {
        1 << self.mesh.cubes[self.index].level
    }

    /// The part of the block that is in the image.
    pub fn bounds(self) -> Bounds<D> {
        self.mesh.cubes[self.index].clipped(self.mesh.size)
    }

    /// The blocks that touch this block in a [direction](super::directions), in Morton order. Only the sign of each
    /// step counts, and `[1, 0]` is east.
    pub fn neighbors(self, direction: [i8; D]) -> Vec<Self> {
        let (mesh, mut found) = (self.mesh, Vec::new());
        let mut waiting = Vec::from_iter(
            mesh.cubes[self.index].beside(direction).filter(|_| direction != [0; D]),
        );
        let faces = |son: &usize| {
            (0..D).all(|i| direction[i] == 0 || (direction[i] < 0) == (son >> i & 1 == 1))
        };
        while let Some(cube) = waiting.pop() {
            match mesh.block_at(cube.start) {
                Some(block) if mesh.cubes[block.index].level >= cube.level => found.push(block),
                Some(_) => waiting.extend((0..1 << D).rev().filter(faces).map(|son| cube.son(son))),
                None => {}
            }
        }
        found
    }
}

impl<T, const D: usize> fmt::Debug for Balanced<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Balanced")
            .field("size", &self.size)
            .field("blocks", &self.cubes.len())
            .finish()
    }
}

impl<T: Copy + fmt::Debug, const D: usize> fmt::Debug for BalancedBlock<'_, T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} in {}", self.value(), self.bounds())
    }
}
