//! The levels above the tiles, merged as rows of tiles arrive, in memory that follows the nodes.

use super::tile::{TILE, TILE_LEVEL, write_tile};
use crate::error::Result;
use crate::geometry::Block;
use crate::limits::Limits;
use crate::tree::preorder::{Writer, code_of, son_bits};
use crate::tree::{NodeType, Quadtree, check_gray_nodes, load};

/// A finished node at the level of a tile or above.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    White,
    Black,
    /// Where a mixed tile's codes start, and how many they are.
    Tile(u32, u16),
    /// An index into `Pyramid::fathers`.
    Father(u32),
}

impl Part {
    fn node_type(self) -> NodeType {
        match self {
            Self::White => NodeType::White,
            Self::Black => NodeType::Black,
            Self::Tile(..) | Self::Father(_) => NodeType::Gray,
        }
    }
}

pub(super) struct Pyramid {
    depth: u8,
    limits: Limits,
    /// The codes of the mixed tiles, in the order that they came.
    tiles: Writer,
    fathers: Vec<[Part; 4]>,
    /// For each level from the tiles' up, a row that waits for the row below it, or nothing.
    waiting: Vec<Vec<Part>>,
}

impl Pyramid {
    pub(super) fn new(width: u32, height: u32, limits: Limits) -> Self {
        let depth = Block::around_image(width, height).level();
        let waiting = vec![Vec::new(); usize::from(depth.saturating_sub(TILE_LEVEL)) + 1];
        Self { depth, limits, tiles: Writer::default(), fathers: Vec::new(), waiting }
    }

    /// Codes a tile that has both colors.
    pub(super) fn mixed_tile(&mut self, rows: &[u64; TILE]) -> Result<Part> {
        let start = self.tiles.codes.len();
        write_tile(&mut self.tiles, rows)?;
        // `finish` drops up to one code for each level by which a tile exceeds the image.
        self.check_nodes(
            self.gray_nodes().saturating_sub(TILE_LEVEL.saturating_sub(self.depth).into()),
        )?;
        Ok(Part::Tile(start as u32, (self.tiles.codes.len() - start) as u16))
    }

    fn gray_nodes(&self) -> usize {
        self.tiles.codes.len() + self.fathers.len()
    }

    fn check_nodes(&self, gray_nodes: usize) -> Result<()> {
        check_gray_nodes(gray_nodes as u64, self.limits)
    }

    /// Adds the next row of tiles.
    pub(super) fn push(&mut self, row: Vec<Part>) {
        self.push_at(0, row);
    }

    fn push_at(&mut self, mut level: usize, mut row: Vec<Part>) {
        while !self.waiting[level].is_empty() {
            row = self.merge(level, &row);
            level += 1;
        }
        self.waiting[level] = row;
    }

    /// The fathers of the row waiting at `level` and of `lower`. What is missing is padding.
    fn merge(&mut self, level: usize, lower: &[Part]) -> Vec<Part> {
        let upper = std::mem::take(&mut self.waiting[level]);
        let at = |row: &[Part], x: usize| row.get(x).copied().unwrap_or(Part::White);
        let father = |x: usize| {
            let sons = [at(&upper, x), at(&upper, x + 1), at(lower, x), at(lower, x + 1)];
            if sons == [sons[0]; 4] {
                return sons[0];
            }
            self.fathers.push(sons);
            Part::Father(self.fathers.len() as u32 - 1)
        };
        (0..upper.len()).step_by(2).map(father).collect()
    }

    /// The tree, once every row of tiles is in.
    pub(super) fn finish(mut self, width: u32, height: u32) -> Result<Quadtree> {
        let top = self.waiting.len() - 1;
        for level in 0..top {
            if !self.waiting[level].is_empty() {
                let row = self.merge(level, &[]);
                self.push_at(level + 1, row);
            }
        }
        let mut codes = Vec::with_capacity(self.gray_nodes());
        self.write(self.waiting[top][0], &mut codes);

        // An image smaller than a tile is the tile's NW son, or a NW son of that.
        let (mut root, mut codes) = (self.waiting[top][0].node_type(), &codes[..]);
        for _ in self.depth..TILE_LEVEL {
            if let Some((&code, rest)) = codes.split_first() {
                root = if code == son_bits(0, NodeType::Black) {
                    NodeType::Black
                } else {
                    NodeType::Gray
                };
                codes = rest;
            }
        }
        self.check_nodes(codes.len())?;
        drop(self);
        load(width, height, root, codes)
    }

    fn write(&self, part: Part, codes: &mut Vec<u8>) {
        match part {
            Part::White | Part::Black => {}
            Part::Tile(start, len) => {
                codes.extend_from_slice(&self.tiles.codes[start as usize..][..len.into()])
            }
            Part::Father(index) => {
                let sons = self.fathers[index as usize];
                codes.push(code_of(sons.map(Part::node_type)));
                sons.into_iter().for_each(|son| self.write(son, codes));
            }
        }
    }
}
