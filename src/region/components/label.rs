//! Finds the components: one pass over the tree that joins pieces across each seam once.
//!
//! A *piece* is a leaf of 8×8 or more, or a connected part of an 8×8 cell.

use std::ops::Range;

use super::piece;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Connectivity, Quadrant, Side, opquad};
use crate::region::Forest;
use crate::region::moments::Moments;
use crate::tree::{Color, Link, Quadtree};

/// A node of the tree as cut off at the cells.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    /// The first of its pieces, or the index of its sons.
    first: u32,
    /// The number of its pieces, or `SPLIT`.
    count: u16,
    /// Bit `q` is set if the pixel in corner `q` has the color.
    corners: u16,
}

const SPLIT: u16 = u16::MAX;

#[derive(Clone, Copy)]
pub(super) struct Piece {
    /// Its pixels within the cell. A larger leaf has all set, and so touches along every edge.
    pub(super) pixels: u64,
    pub(super) block: Block,
}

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
    /// The labels of the components of one color, and the moments of each.
    pub(super) fn new(
        tree: &Quadtree,
        color: Color,
        connectivity: Connectivity,
    ) -> (Self, Vec<Moments>) {
        let guess = tree.arena.len() / 4;
        let out = Self {
            root: Patch::EMPTY,
            sons: Vec::with_capacity(guess),
            pieces: Vec::with_capacity(2 * guess),
            labels: Vec::new(),
        };
        let mut pass =
            Pass { tree, color, connectivity, out, forest: Forest(Vec::with_capacity(2 * guess)) };
        pass.out.root = pass.patch(tree.top().0, tree.top().1);
        pass.out.labels = pass.forest.0;
        let moments = pass.out.number(tree);
        (pass.out, moments)
    }

    #[inline]
    pub(super) fn sons(&self, patch: Patch) -> Option<[Patch; 4]> {
        (patch.count == SPLIT).then(|| self.sons[patch.first as usize])
    }

    /// The piece that holds `pixel`, one bit of a cell, in a patch that has no sons.
    #[inline]
    pub(super) fn piece_at(&self, patch: Patch, pixel: u64) -> Option<usize> {
        patch.pieces().find(|&piece| self.pieces[piece].pixels & pixel != 0)
    }

    /// Replaces the links between pieces by labels, in the order of the components' first pieces.
    fn number(&mut self, tree: &Quadtree) -> Vec<Moments> {
        let mut components: Vec<Moments> = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let moments = match piece.block.level() {
                ..=CELL_LEVEL => Moments::of_cell(piece.pixels, piece.block),
                _ => Moments::of_rect(piece.block.rect().grown(0, tree.rect())),
            };
            let earlier = self.labels[index] as usize;
            if earlier == index {
                self.labels[index] = components.len() as u32;
                components.push(moments);
            } else {
                self.labels[index] = self.labels[earlier];
                let component = &mut components[self.labels[index] as usize];
                *component = component.plus(moments);
            }
        }
        components
    }
}

struct Pass<'t> {
    tree: &'t Quadtree,
    color: Color,
    connectivity: Connectivity,
    out: Labelling,
    forest: Forest,
}

impl Pass<'_> {
    /// Makes the pieces below a node, and joins those that touch.
    #[inline]
    fn patch(&mut self, link: Link, block: Block) -> Patch {
        if link.is_gray() && block.level() > CELL_LEVEL {
            return self.split(link, block);
        }
        let first = self.out.pieces.len() as u32;
        let (width, height) = (self.tree.width(), self.tree.height());
        let mut all = 0;
        if link.is_gray() {
            all = self.tree.arena.word(link);
            if self.color == Color::White {
                all = !all & self.image_pixels(block);
            }
            let mut rest = all;
            while rest != 0 {
                let pixels = piece::first(rest, self.connectivity);
                self.add(Piece { pixels, block });
                rest ^= pixels;
            }
        } else if link == Link::leaf(self.color) && block.x() < width && block.y() < height {
            all = if block.level() > CELL_LEVEL { !0 } else { self.image_pixels(block) };
            self.add(Piece { pixels: all, block });
        }
        let corners = Quadrant::ALL
            .into_iter()
            .fold(0, |bits, q| bits | u16::from(all & cell::corner_pixel(q) != 0) << q as u16);
        Patch { first, count: (self.out.pieces.len() as u32 - first) as u16, corners }
    }

    /// The pixels of a cell that are not padding.
    #[inline]
    fn image_pixels(&self, cell: Block) -> u64 {
        cell::corner_rect(
            (self.tree.width() - cell.x()).min(8),
            (self.tree.height() - cell.y()).min(8),
        )
    }

    #[inline]
    fn add(&mut self, piece: Piece) {
        self.forest.0.push(self.out.pieces.len() as u32);
        self.out.pieces.push(piece);
    }

    fn split(&mut self, link: Link, block: Block) -> Patch {
        let links = self.tree.arena.sons(link);
        let mut sons = [Patch::EMPTY; 4];
        for quadrant in Quadrant::ALL {
            sons[quadrant as usize] = self.patch(links[quadrant as usize], block.quarter(quadrant));
        }
        let [nw, ne, sw, se] = sons;
        self.seam(nw, Side::East, ne);
        self.seam(sw, Side::East, se);
        self.seam(nw, Side::South, sw);
        self.seam(ne, Side::South, se);
        self.crossing(sons);
        self.out.sons.push(sons);
        let corners = (0..4).fold(0, |bits, q| bits | sons[q].corners & 1 << q);
        Patch { first: self.out.sons.len() as u32 - 1, count: SPLIT, corners }
    }

    /// Joins the pieces that touch across the seam on the east or south side of `a`.
    #[inline(always)]
    fn seam(&mut self, a: Patch, side: Side, b: Patch) {
        if (a.count == 0) | (b.count == 0) {
            return;
        }
        if (a.count == SPLIT) | (b.count == SPLIT) {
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

    fn long_seam(&mut self, a: Patch, side: Side, b: Patch) {
        let halves = |patch: Patch, side: Side| {
            side.quadrants().map(|q| self.out.sons(patch).map_or(patch, |sons| sons[q as usize]))
        };
        let ([a0, a1], [b0, b1]) = (halves(a, side), halves(b, side.opposite()));
        self.seam(a0, side, b0);
        self.seam(a1, side, b1);
        // Beside a whole leaf, whatever touches it diagonally touches its side too.
        if a.count == b.count {
            self.crossing(if side == Side::East { [a0, b0, a1, b1] } else { [a0, a1, b0, b1] });
        }
    }

    /// Joins the pieces that touch diagonally at the point where four patchs meet.
    #[inline]
    fn crossing(&mut self, patchs: [Patch; 4]) {
        // The seams join any other pattern of the four pixels there.
        let pair = match (0..4).fold(0, |bits, q| bits | patchs[q].corners & 8 >> q) {
            _ if self.connectivity == Connectivity::Four => return,
            0b1001 => [Quadrant::NorthWest, Quadrant::SouthEast],
            0b0110 => [Quadrant::NorthEast, Quadrant::SouthWest],
            _ => return,
        };
        if let [Some(a), Some(b)] = pair.map(|q| self.at_corner(patchs[q as usize], opquad(q))) {
            self.forest.join(a, b);
        }
    }

    #[inline]
    fn at_corner(&self, mut patch: Patch, corner: Quadrant) -> Option<usize> {
        while let Some(sons) = self.out.sons(patch) {
            patch = sons[corner as usize];
        }
        self.out.piece_at(patch, cell::corner_pixel(corner))
    }
}
