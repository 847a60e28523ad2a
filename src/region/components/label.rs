//! Finds the connected components, in one pass over the tree that joins pieces across each seam once.
//!
//! A *piece* is a leaf of 8×8 or more, or a connected part of an 8×8 cell. A *seam* is the border between two
//! neighboring blocks. A union-find [`Forest`] records which pieces are joined.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::piece;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Connectivity, Quadrant, Side, opquad};
use crate::region::Forest;
use crate::region::moments::Moments;
use crate::tree::{Color, Quadtree, Twig};

/// A node of the tree, where a cell counts as having no sons.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    /// The index of the patch's first piece, or that of its sons if it is split.
    first: u32,
    /// The number of the patch's pieces, or [`SPLIT`].
    count: u16,
    /// Bit `q` is set if the pixel in the corner of quadrant `q` has the color that is being labelled.
    corners: u16,
}

/// The `count` of a patch that has sons. A sentinel keeps a patch within eight bytes.
const SPLIT: u16 = u16::MAX;

/// The patches to the north-west, the north and the west of a node, in that order.
type Before = [Patch; 3];

// The quadrants as indexes.
const NW: usize = Quadrant::NorthWest as usize;
const NE: usize = Quadrant::NorthEast as usize;
const SW: usize = Quadrant::SouthWest as usize;
const SE: usize = Quadrant::SouthEast as usize;

const CELL_SIDE: u32 = 1 << CELL_LEVEL;

#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// The piece's pixels within its cell. A larger leaf has all bits set, and so touches along every edge.
    pub(super) pixels: u64,
    /// The center of the piece's block. Each coordinate's lowest set bit is half the block's size, so no level is
    /// stored.
    center: [u32; 2],
}

impl Piece {
    #[inline]
    fn new(pixels: u64, block: Block) -> Self {
        let half = block.size() / 2;
        Self { pixels, center: [block.x() + half, block.y() + half] }
    }

    #[inline]
    pub(super) fn block(self) -> Block {
        let [x, y] = self.center;
        // Clearing the lowest set bit leads from the center to the top left corner.
        Block::at(x & (x - 1), y & (y - 1), x.trailing_zeros() as u8 + 1)
    }
}

/// The pieces of a tree or a subtree, and the component that each belongs to.
#[derive(Clone)]
pub(super) struct Labelling {
    pub(super) root: Patch,
    sons: Vec<[Patch; 4]>,
    pub(super) pieces: Vec<Piece>,
    /// Each piece's label.
    pub(super) labels: Vec<u32>,
}

impl Patch {
    const EMPTY: Self = Self { first: 0, count: 0, corners: 0 };

    /// The pieces of a patch that has no sons.
    #[inline]
    pub(super) fn pieces(self) -> Range<usize> {
        self.first as usize..self.first as usize + usize::from(self.count)
    }
}

impl Labelling {
    /// Labels the components of one color below a node, and returns the moments of each too.
    pub(super) fn below(
        (tree, color, connectivity): Task<'_>,
        (twig, block): (Twig, Block),
        gray_cells: usize,
    ) -> (Self, Vec<Moments>) {
        let mut pass = Pass::new((tree, color, connectivity), gray_cells);
        let root = pass.patch(twig, block, [Patch::EMPTY; 3]);
        pass.finish(root, |_, piece| {
            Some(match piece.block().level() {
                ..=CELL_LEVEL => Moments::of_cell(piece.pixels, piece.block()),
                _ => Moments::of_rect(piece.block().rect().grown(0, tree.rect())),
            })
        })
    }

    #[inline]
    pub(super) fn sons(&self, patch: Patch) -> Option<[Patch; 4]> {
        (patch.count == SPLIT).then(|| self.sons[patch.first as usize])
    }

    /// The piece that holds `pixel`, one bit of a cell, in a patch that has no sons.
    #[inline]
    fn piece_at(&self, patch: Patch, pixel: u64) -> Option<usize> {
        patch.pieces().find(|&piece| self.pieces[piece].pixels & pixel != 0)
    }
}

/// What to label: the tree, the color of the components, and their connectivity.
pub(super) type Task<'t> = (&'t Quadtree, Color, Connectivity);

/// A labelling in progress.
pub(super) struct Pass<'t> {
    tree: &'t Quadtree,
    color: Color,
    connectivity: Connectivity,
    pub(super) out: Labelling,
    forest: Forest,
}

impl<'t> Pass<'t> {
    /// Starts a pass, with memory reserved for about `gray_cells` GRAY cells.
    pub(super) fn new((tree, color, connectivity): Task<'t>, gray_cells: usize) -> Self {
        let (sons, pieces) = (Vec::with_capacity(gray_cells), Vec::with_capacity(2 * gray_cells));
        let out = Labelling { root: Patch::EMPTY, sons, pieces, labels: Vec::new() };
        Self { tree, color, connectivity, out, forest: Forest(Vec::with_capacity(2 * gray_cells)) }
    }

    /// Numbers the components in the order of their first pieces. `share` returns what a piece adds to the moments of
    /// its component, and must return `Some` for a component's first piece.
    #[inline]
    pub(super) fn finish(
        self,
        root: Patch,
        mut share: impl FnMut(usize, Piece) -> Option<Moments>,
    ) -> (Labelling, Vec<Moments>) {
        // Each entry of the forest is the piece itself or an earlier piece of its component. So one pass in order can
        // turn the entries into labels in place.
        let mut labels = self.forest.0;
        let count = labels.iter().zip(0..).filter(|&(&earlier, own)| earlier == own).count();
        let mut components: Vec<Moments> = Vec::with_capacity(count);
        for (index, &piece) in self.out.pieces.iter().enumerate() {
            let (earlier, moments) = (labels[index] as usize, share(index, piece));
            if earlier == index {
                labels[index] = components.len() as u32;
                components.extend(moments);
            } else {
                labels[index] = labels[earlier];
                let component = &mut components[labels[index] as usize];
                if let Some(moments) = moments {
                    *component = component.plus(moments);
                }
            }
        }
        (Labelling { root, labels, ..self.out }, components)
    }

    /// Takes in the pieces of a node that was labelled separately. Returns the node's patch, and the first piece of
    /// each of its components.
    pub(super) fn adopt(&mut self, part: &Labelling) -> (Patch, Vec<u32>) {
        let [sons, pieces] = [self.out.sons.len(), self.out.pieces.len()].map(|len| len as u32);
        let moved = |patch: Patch| Patch {
            first: patch.first + if patch.count == SPLIT { sons } else { pieces },
            ..patch
        };
        self.out.sons.extend(part.sons.iter().map(|sons| sons.map(moved)));
        self.out.pieces.extend_from_slice(&part.pieces);
        let mut firsts = Vec::new();
        self.forest.0.extend(part.labels.iter().zip(pieces..).map(|(&label, piece)| {
            // Labels first appear in ascending order.
            if label as usize == firsts.len() {
                firsts.push(piece);
            }
            firsts[label as usize]
        }));
        (moved(part.root), firsts)
    }

    /// The patch of a node with these sons.
    #[inline]
    pub(super) fn father(&mut self, sons: [Patch; 4]) -> Patch {
        self.out.sons.push(sons);
        // Each corner of the father is the same corner of the son there.
        let corners = (0..4).fold(0, |bits, q| bits | (sons[q].corners & (1 << q)));
        Patch { first: self.out.sons.len() as u32 - 1, count: SPLIT, corners }
    }

    /// Makes the pieces below a node, and joins them to those of the patches to its north-west, north and west. Those
    /// patches come earlier in Morton order, so they are complete.
    #[inline(always)]
    fn patch(&mut self, twig: Twig, block: Block, before: Before) -> Patch {
        if twig.is_gray() && block.level() > CELL_LEVEL {
            return self.split(twig, block, before);
        }
        let ([corner, north, west], own) = (before, self.leaf(twig, block));
        // One piece here, and at most one in each neighbor. `&` and `|` make that a single branch, for speed.
        if (own.count == 1) & ((west.count | north.count) <= 1) {
            self.join_simply(own.first, [(west, Side::East), (north, Side::South)]);
        } else if own.count > 0 {
            self.seam(west, Side::East, own);
            self.seam(north, Side::South, own);
        }
        self.crossing([corner, north, west, own]);
        own
    }

    /// Makes the pieces of a leaf or a cell, and joins none of them yet.
    #[inline(always)]
    fn leaf(&mut self, twig: Twig, block: Block) -> Patch {
        let first = self.out.pieces.len() as u32;
        let (width, height) = (self.tree.width(), self.tree.height());
        // All the pixels that have the color, as a cell's word.
        let mut all = 0;
        if twig.is_gray() {
            all = self.tree.cells.word(twig);
            if self.color == Color::White {
                all = !all & self.image_pixels(block);
            }
            let mut rest = all;
            while rest != 0 {
                let pixels = piece::first(rest, self.connectivity);
                self.add(Piece::new(pixels, block));
                rest ^= pixels;
            }
        } else if twig == Twig::leaf(self.color) && block.x() < width && block.y() < height {
            all = if block.level() > CELL_LEVEL { !0 } else { self.image_pixels(block) };
            self.add(Piece::new(all, block));
        }
        // This is branch-free for speed.
        let corners = Quadrant::ALL
            .into_iter()
            .fold(0, |bits, q| bits | u16::from(all & cell::corner_pixel(q) != 0) << q as u16);
        Patch { first, count: (self.out.pieces.len() as u32 - first) as u16, corners }
    }

    /// The pixels of a cell that are not padding.
    #[inline]
    fn image_pixels(&self, cell: Block) -> u64 {
        cell::corner_rect(
            (self.tree.width() - cell.x()).min(CELL_SIDE),
            (self.tree.height() - cell.y()).min(CELL_SIDE),
        )
    }

    /// Adds a piece, in a set of its own.
    #[inline]
    fn add(&mut self, piece: Piece) {
        self.forest.0.push(self.out.pieces.len() as u32);
        self.out.pieces.push(piece);
    }

    /// Does the work of [`patch`](Self::patch) for a GRAY node that is larger than a cell.
    fn split(&mut self, twig: Twig, block: Block, before: Before) -> Patch {
        let twigs = self.tree.cells.sons(twig);
        // A neighbor that has no sons stands for each of them.
        let [corner, north, west] = before.map(|patch| self.out.sons(patch).unwrap_or([patch; 4]));
        let nw = self.patch(
            twigs[NW],
            block.quarter(Quadrant::NorthWest),
            [corner[SE], north[SW], west[NE]],
        );
        let ne =
            self.patch(twigs[NE], block.quarter(Quadrant::NorthEast), [north[SW], north[SE], nw]);
        let sw =
            self.patch(twigs[SW], block.quarter(Quadrant::SouthWest), [west[NE], nw, west[SE]]);
        let se = self.patch(twigs[SE], block.quarter(Quadrant::SouthEast), [nw, ne, sw]);
        self.father([nw, ne, sw, se])
    }

    /// Does the work of [`seam`](Self::seam) in the usual case: one new piece, `own`, beside two patches of at most one
    /// piece each. Whether they touch cannot be predicted, so this does not branch on it.
    #[inline(always)]
    fn join_simply(&mut self, own: u32, sides: [(Patch, Side); 2]) {
        let pixels = self.out.pieces[own as usize].pixels;
        let mut roots = [0; 2];
        for (root, (patch, side)) in roots.iter_mut().zip(sides) {
            // An empty patch's `first` is still a valid index. What is read there is ignored.
            let reach =
                piece::reach(self.out.pieces[patch.first as usize].pixels, side, self.connectivity);
            let touches = (patch.count == 1) & (reach & pixels != 0);
            *root = self.forest.find(select_unpredictable(touches, patch.first, own) as usize);
        }
        // A side that does not touch has `own` as its root. The least root is the earliest, and becomes that of all.
        for member in [own as usize, roots[0], roots[1]] {
            self.forest.0[member] = roots[0].min(roots[1]) as u32;
        }
    }

    /// Joins the pieces that touch across the east or south side of `a`. `b` has no sons.
    #[inline(always)]
    pub(super) fn seam(&mut self, a: Patch, side: Side, b: Patch) {
        if a.count == SPLIT {
            return self.long_seam(a, side, b);
        }
        for i in a.pieces() {
            let reach = piece::reach(self.out.pieces[i].pixels, side, self.connectivity);
            for j in b.pieces() {
                if reach & self.out.pieces[j].pixels != 0 {
                    self.forest.join(i, j);
                }
            }
        }
    }

    /// Does the work of [`seam`](Self::seam) where `a` has sons. It is separate so that `seam` can be inlined.
    fn long_seam(&mut self, a: Patch, side: Side, b: Patch) {
        for quadrant in side.quadrants() {
            self.seam(self.out.sons[a.first as usize][quadrant as usize], side, b);
        }
    }

    /// Joins the pieces that touch diagonally at the point where four patches meet.
    #[inline(always)]
    pub(super) fn crossing(&mut self, patches: [Patch; 4]) {
        // Each patch gives the bit of its corner at that point, which is the corner opposite its own quadrant.
        const NW_AND_SE: u16 = 1 << NW | 1 << SE;
        const NE_AND_SW: u16 = 1 << NE | 1 << SW;
        let inner_corner = |q: usize| patches[q].corners & (1 << SE >> q);
        // The seams join any other pattern of the four pixels there.
        let pair = match (0..4).fold(0, |bits, q| bits | inner_corner(q)) {
            _ if self.connectivity == Connectivity::Four => return,
            NW_AND_SE => [Quadrant::NorthWest, Quadrant::SouthEast],
            NE_AND_SW => [Quadrant::NorthEast, Quadrant::SouthWest],
            _ => return,
        };
        self.join_corners(patches, pair);
    }

    #[cold]
    fn join_corners(&mut self, patches: [Patch; 4], pair: [Quadrant; 2]) {
        if let [Some(a), Some(b)] = pair.map(|q| self.at_corner(patches[q as usize], opquad(q))) {
            self.forest.join(a, b);
        }
    }

    /// The piece that holds the pixel in a corner of a patch, if that pixel has the color.
    #[inline]
    fn at_corner(&self, mut patch: Patch, corner: Quadrant) -> Option<usize> {
        while let Some(sons) = self.out.sons(patch) {
            patch = sons[corner as usize];
        }
        self.out.piece_at(patch, cell::corner_pixel(corner))
    }
}
