//! A tree that keeps its cardinal links right through edits: Qasem and Touir's section 2.3.

use std::fmt;
use std::ops::Deref;

use super::CardinalLinks;
use super::cardinal::{entry, onward, start};
use super::table::{NO_NODE, SideTable};
use crate::error::Result;
use crate::geometry::{Block, Connectivity, Quadrant, Rect, Side, Vertex, adj, reflect};
use crate::limits::Limits;
use crate::tree::{Color, Place, Quadtree, Reshaping};

/// A [`Quadtree`] that owns its [`CardinalLinks`], and updates them with each edit.
///
/// A `CardinalTree` dereferences to its `Quadtree`, so it has every method that reads a tree. Beyond the cost of the
/// edit itself, each split or merge takes one step for each neighbor of that block, whatever the size of the image.
///
/// ```
/// use quadmask::neighbor::{CardinalTree, NeighborFinder};
/// use quadmask::{Color, Quadtree, Side};
///
/// let mut map = CardinalTree::new(Quadtree::new(8, 8)?);
/// map.set_pixel(4, 0, Color::Black)?;
/// let leaf = map.leaf_at(0, 0).unwrap();
/// assert_eq!(map.links().neighbors(leaf, Side::East).count(), 3);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct CardinalTree {
    tree: Quadtree,
    table: Table,
}

impl CardinalTree {
    /// Takes a tree and builds its cardinal links, in time linear in the number of nodes.
    pub fn new(tree: Quadtree) -> Self {
        let links = SideTable::new(&tree, NO_NODE, entry).into_entries();
        let levels =
            (0..links.len() as u32).step_by(4).map(|first| tree.arena().at(Place(first)).level());
        Self { table: Table { levels: levels.collect(), links }, tree }
    }

    /// Borrows the links as a [`CardinalLinks`] index, without copying them.
    #[inline]
    pub fn links(&self) -> CardinalLinks<'_> {
        CardinalLinks(SideTable::borrowed(&self.tree, NO_NODE, &self.table.links))
    }

    /// Returns the tree, and discards the cardinal links.
    pub fn into_tree(self) -> Quadtree {
        self.tree
    }

    /// The bytes that the tree and its links hold on the heap.
    pub fn heap_bytes(&self) -> usize {
        let Table { links, levels } = &self.table;
        self.tree.heap_bytes() + links.capacity() * size_of::<[Place; 4]>() + levels.capacity()
    }

    /// Sets the tree's limit on nodes. See [`Quadtree::set_limits`].
    pub fn set_limits(&mut self, limits: Limits) {
        self.tree.set_limits(limits);
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Quadtree) -> Result<()>) -> Result<()> {
        let (result, steps) = self.tree.journaled(edit);
        for step in steps {
            match step {
                Reshaping::Split { father, sons } => self.table.split(father, sons),
                Reshaping::Merge { father, sons } => self.table.merge(father, sons),
            }
        }
        result
    }
}

/// # Edits
///
/// Each method makes the same edit, and returns the same errors, as the [`Quadtree`] method of the same name. It
/// then updates the cardinal links.
impl CardinalTree {
    /// Sets one pixel. See [`Quadtree::set_pixel`].
    pub fn set_pixel(&mut self, x: u32, y: u32, color: Color) -> Result<()> {
        self.edit(|tree| tree.set_pixel(x, y, color))
    }

    /// Fills a block. See [`Quadtree::fill_block`].
    pub fn fill_block(&mut self, block: Block, color: Color) -> Result<()> {
        self.edit(|tree| tree.fill_block(block, color))
    }

    /// Fills a rectangle. See [`Quadtree::fill_rect`].
    pub fn fill_rect(&mut self, rect: Rect, color: Color) -> Result<()> {
        self.edit(|tree| tree.fill_rect(rect, color))
    }

    /// Fills a disk. See [`Quadtree::fill_disk`].
    pub fn fill_disk(
        &mut self,
        center: (i64, i64),
        radius: impl Into<f64>,
        color: Color,
    ) -> Result<()> {
        self.edit(|tree| tree.fill_disk(center, radius, color))
    }

    /// Draws a line. See [`Quadtree::fill_line`].
    pub fn fill_line(
        &mut self,
        from: (i64, i64),
        to: (i64, i64),
        radius: impl Into<f64>,
        color: Color,
    ) -> Result<()> {
        self.edit(|tree| tree.fill_line(from, to, radius, color))
    }

    /// Fills a polygon. See [`Quadtree::fill_polygon`].
    pub fn fill_polygon<R, T>(
        &mut self,
        rings: impl IntoIterator<Item = R>,
        color: Color,
    ) -> Result<()>
    where
        R: IntoIterator<Item: Vertex<T>>,
        T: Into<f64>,
    {
        self.edit(|tree| tree.fill_polygon(rings, color))
    }

    /// Gives `color` to the pixels under the BLACK pixels of `shape`. See [`Quadtree::fill_tree`].
    pub fn fill_tree(&mut self, shape: &Quadtree, at: (i64, i64), color: Color) -> Result<()> {
        self.edit(|tree| tree.fill_tree(shape, at, color))
    }

    /// Recolors the connected component that holds a pixel. See [`Quadtree::flood_fill`].
    pub fn flood_fill(
        &mut self,
        x: u32,
        y: u32,
        color: Color,
        connectivity: Connectivity,
    ) -> Result<()> {
        self.edit(|tree| tree.flood_fill(x, y, color, connectivity))
    }

    /// Copies another image into this one. See [`Quadtree::paste`].
    pub fn paste(&mut self, other: &Quadtree, at: (i64, i64)) -> Result<()> {
        self.edit(|tree| tree.paste(other, at))
    }
}

impl Deref for CardinalTree {
    type Target = Quadtree;

    #[inline]
    fn deref(&self) -> &Quadtree {
        &self.tree
    }
}

impl fmt::Debug for CardinalTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CardinalTree").field(&self.tree).finish()
    }
}

/// What the paper stores for each node: its links and its size. Updates need nothing from the tree, so splits and
/// merges can be replayed after the edit.
#[derive(Clone)]
struct Table {
    links: Vec<[Place; 4]>,
    /// The level of each group of four brothers.
    levels: Vec<u8>,
}

impl Table {
    fn link(&mut self, leaf: Place, side: Side) -> &mut Place {
        &mut self.links[leaf.index()][side as usize]
    }

    fn size(&self, node: Place) -> u64 {
        1 << self.levels[node.slot() as usize]
    }

    /// Visits the neighbors on one side of a leaf from the cardinal one on, each with the sum of the
    /// sizes before it.
    fn along(&mut self, leaf: Place, side: Side, mut visit: impl FnMut(&mut Self, Place, u64)) {
        let (mut next, mut passed) = (*self.link(leaf, side), 0);
        while next != NO_NODE && passed < self.size(leaf) {
            visit(self, next, passed);
            passed += self.size(next);
            next = *self.link(next, onward(side));
        }
    }

    /// The paper splits in Z order, and so walks only the north and west. Edits come in any order,
    /// so all four sides are walked.
    fn split(&mut self, father: Place, sons: Place) {
        let slots = self.levels.len().max(sons.slot() as usize + 1);
        self.levels.resize(slots, 0);
        self.links.resize(4 * slots, [NO_NODE; 4]);
        self.levels[sons.slot() as usize] = self.levels[father.slot() as usize] - 1;

        for side in Side::ALL {
            // Step 1: a son links to its brothers, and inherits the rest.
            for quadrant in Quadrant::ALL {
                *self.link(sons.brother(quadrant), side) = match adj(side, quadrant) {
                    true => *self.link(father, side),
                    false => sons.brother(reflect(side, quadrant)),
                };
            }
            let ([first, second], half) = (pair(sons, side), self.size(sons));
            self.along(father, side, |table, neighbor, passed| {
                // Step 2: the second son's link is the neighbor that starts halfway.
                if passed == half {
                    *table.link(second, side) = neighbor;
                }
                // Step 3: a link back starts from the other end, so a long neighbor's is the second.
                let reach = passed + table.size(neighbor);
                let back = table.link(neighbor, side.opposite());
                if *back == father {
                    *back = if reach <= half { first } else { second };
                }
            });
        }
        self.links[father.index()] = [NO_NODE; 4];
    }

    /// The father takes the link of the son where each side starts, and every link to a son.
    fn merge(&mut self, father: Place, sons: Place) {
        for side in Side::ALL {
            *self.link(father, side) = *self.link(sons.brother(start(side)), side);
            self.along(father, side, |table, neighbor, _| {
                let back = table.link(neighbor, side.opposite());
                if back.slot() == sons.slot() {
                    *back = father;
                }
            });
        }
    }
}

/// The two sons on a side, in the order in which it is walked.
fn pair(sons: Place, side: Side) -> [Place; 2] {
    [start(side), reflect(onward(side), start(side))].map(|quadrant| sons.brother(quadrant))
}
