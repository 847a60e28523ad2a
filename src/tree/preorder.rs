//! Preorder codes, the form in which a tree is saved.
//!
//! A code is one byte for one GRAY node. Bit `q` is set if son `q` is BLACK, and bit `4 + q` if
//! it is GRAY. The codes of the GRAY sons follow it, each with its whole subtree.

use super::{Color, Draft, NodeType, Part, Quadtree, Twig};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect, morton};
use crate::limits::{Limits, check_size};

const ALL_WHITE: u8 = 0x00;
const ALL_BLACK: u8 = 0x0f;

/// The bits that a son of this type sets in its father's code.
#[inline]
pub(crate) const fn son_bits(quadrant: usize, son: NodeType) -> u8 {
    [0x00, 0x01, 0x10][son as usize] << quadrant
}

/// The type of the node whose sons make `code`, once four like leaves are merged.
#[inline]
pub(crate) const fn merged_type(code: u8) -> NodeType {
    match code {
        ALL_WHITE => NodeType::White,
        ALL_BLACK => NodeType::Black,
        _ => NodeType::Gray,
    }
}

/// The codes of `tree`.
pub(crate) fn codes(tree: &Quadtree) -> Vec<u8> {
    fn write(tree: &Quadtree, twig: Twig, level: u8, codes: &mut Vec<u8>) {
        if level == CELL_LEVEL {
            return write_cell(codes, morton::from_rows(tree.cells.word(twig)));
        }
        let sons = tree.cells.sons(twig);
        codes.push((0..4).fold(0, |code, q| code | son_bits(q, sons[q].node_type())));
        sons.into_iter()
            .filter(|son| son.is_gray())
            .for_each(|son| write(tree, son, level - 1, codes));
    }
    let (mut codes, (top, block)) = (
        Vec::with_capacity(
            tree.cells.gray_nodes() as usize + ROOM_OF_CELL + usize::from(CELL_LEVEL),
        ),
        tree.top(),
    );
    if top.is_gray() {
        write(tree, top, block.level(), &mut codes);
        // The levels of the top cell that lie above a small image are no nodes.
        codes.drain(..codes.len() - tree.cells.gray_nodes() as usize);
    }
    codes
}

/// What two brother 2×2 blocks add to the output.
#[derive(Clone, Copy)]
struct Pair {
    /// The codes of the blocks that are GRAY. `count` says how many there are.
    codes: [u8; 2],
    count: u8,
    /// Their bits in their father's code, as sons 0 and 1.
    sons: u8,
}

/// A `Pair` for each byte of a cell. The four pixels of a 2×2 block are its code.
const PAIRS: [Pair; 256] = {
    let mut pairs = [Pair { codes: [0; 2], count: 0, sons: 0 }; 256];
    let mut i = 0;
    while i < 512 {
        let (pair, son) = (&mut pairs[i / 2], i % 2);
        let code = ((i / 2) >> (4 * son)) as u8 & 15;
        pair.sons |= son_bits(son, merged_type(code));
        if matches!(merged_type(code), NodeType::Gray) {
            pair.codes[pair.count as usize] = code;
            pair.count += 1;
        }
        i += 1;
    }
    pairs
};

/// A cell has up to 21 codes. With room for two from any index below 32, `% 32` spares the bounds checks.
const ROOM_OF_CELL: usize = 34;

/// Writes the codes of a mixed cell, given in Morton order. Every candidate is written, and only the GRAY ones kept.
#[inline]
fn write_cell(codes: &mut Vec<u8>, cell: u64) {
    let start = codes.len();
    codes.extend_from_slice(&[0; ROOM_OF_CELL]);
    let out = &mut codes[start..start + ROOM_OF_CELL];
    let (mut len, mut top) = (1, 0);
    for (quadrant, halves) in cell.to_le_bytes().as_chunks::<2>().0.iter().enumerate() {
        let pairs = halves.map(|half| PAIRS[usize::from(half)]);
        let code = pairs[0].sons | pairs[1].sons << 2;
        let gray = (code != 0) & (code != 15);
        top |= (u8::from(code == 15) | u8::from(gray) << 4) << quadrant;
        out[len % 32] = code;
        len += usize::from(gray);
        for pair in pairs {
            out[len % 32..][..2].copy_from_slice(&pair.codes);
            len += usize::from(pair.count);
        }
    }
    out[0] = top;
    codes.truncate(start + len);
}

/// The tree of an image of this size, from its root's type and its codes, which must be canonical.
pub(crate) fn load(width: u32, height: u32, root: NodeType, codes: &[u8]) -> Result<Quadtree> {
    check_size(width, height)?;
    let mut reader = Reader { codes, image: Rect::new(0, 0, width, height) };
    let mut draft = Draft::unshared(Limits::none(), [codes.len() / 8; 2]);
    let top = reader.part(&mut draft, root, Block::around_image(width, height))?;
    if reader.codes.is_empty() {
        draft.finish(width, height, top)
    } else {
        Err(not_canonical("codes follow the last node"))
    }
}

/// What the code of a 4×4 node says of its pixels in Morton order.
#[derive(Clone, Copy)]
struct Four {
    /// The bytes of the next four codes that are its GRAY sons', and where the pixels of each go.
    taken: u32,
    shifts: [u8; 4],
    count: u8,
    black: u16,
}

const FOURS: [Four; 256] = {
    let mut fours = [Four { taken: 0, shifts: [0; 4], count: 0, black: 0 }; 256];
    let mut i = 0;
    while i < 1024 {
        let (four, code, son) = (&mut fours[i / 4], i / 4, i % 4);
        four.black |= ((code >> son & 1) as u16 * 15) << (4 * son);
        if code >> (4 + son) & 1 == 1 {
            four.taken |= 0xff << (8 * four.count);
            four.shifts[four.count as usize] = 4 * son as u8;
            four.count += 1;
        }
        i += 1;
    }
    fours
};

struct Reader<'a> {
    codes: &'a [u8],
    image: Rect,
}

impl Reader<'_> {
    /// Reads a node of this type, and all below it.
    #[inline]
    fn part(&mut self, draft: &mut Draft, node_type: NodeType, block: Block) -> Result<Part> {
        let is_inside = self.image.covers(block.rect());
        match node_type {
            NodeType::White => Ok(Part::WHITE),
            NodeType::Black if is_inside && block.level() >= CELL_LEVEL => {
                Ok(Part::leaf(Color::Black))
            }
            NodeType::Gray if block.level() > CELL_LEVEL => self.branch(draft, block),
            _ => {
                let quick =
                    if is_inside && block.level() == CELL_LEVEL { self.whole_cell() } else { None };
                Ok(draft.cell(quick.map_or_else(|| self.pixels(node_type, block), Ok)?))
            }
        }
    }

    fn branch(&mut self, draft: &mut Draft, block: Block) -> Result<Part> {
        let code = self.code()?;
        draft.split(|draft, q| self.part(draft, son_type(code, q), block.quarter(q)))
    }

    #[inline]
    fn code(&mut self) -> Result<u32> {
        let code = *self
            .codes
            .split_off_first()
            .ok_or_else(|| not_canonical("a GRAY node has no sons"))?;
        match merged_type(code) {
            NodeType::Gray if code & code >> 4 == 0 => Ok(code.into()),
            NodeType::Gray => Err(not_canonical("a node is both BLACK and GRAY")),
            _ => Err(not_canonical("four brothers share a color")),
        }
    }

    /// The pixels of a node within a cell, with every fault named.
    fn pixels(&mut self, node_type: NodeType, block: Block) -> Result<u64> {
        match node_type {
            NodeType::White => Ok(0),
            NodeType::Black if self.image.covers(block.rect()) => Ok(cell::of_block(block)),
            NodeType::Black => Err(outside()),
            NodeType::Gray if block.level() == 0 => Err(not_canonical("a single pixel is split")),
            NodeType::Gray => {
                let code = self.code()?;
                Quadrant::ALL.into_iter().try_fold(0, |all, q| {
                    Ok(all | self.pixels(son_type(code, q), block.quarter(q))?)
                })
            }
        }
    }

    /// A branch-free `pixels` for a GRAY cell. Returns `None` near the end of the codes, or on any fault.
    #[inline]
    fn whole_cell(&mut self) -> Option<u64> {
        let codes = self.codes.first_chunk::<40>()?;
        let (top, mut len, mut pixels) = (codes[0], 1, 0);
        let mut faults = u32::from(top & top >> 4);
        for q in 0..4 {
            // A leaf is read as a node with four like sons.
            let is_gray = top >> (4 + q) & 1;
            let code = codes[len % 32] & is_gray.wrapping_neg() | ((top >> q & 1) * ALL_BLACK);
            len += usize::from(is_gray);
            let four = &FOURS[usize::from(code)];
            let next = u32::from_le_bytes(*codes[len % 32..].first_chunk()?) & four.taken;
            faults |= next & 0xf0f0_f0f0 | u32::from(code & code >> 4);
            let moved = (0..4).fold(0, |all, i| all | (next >> (8 * i) & 15) << four.shifts[i]);
            pixels |= u64::from(moved | u32::from(four.black)) << (16 * q);
            len += usize::from(four.count);
        }
        // Four like brothers leave the pixels with fewer GRAY nodes than there were codes.
        let word = morton::to_rows(pixels);
        (faults == 0 && cell::gray_nodes(word) as usize == len).then(|| {
            self.codes = &self.codes[len..];
            word
        })
    }
}

#[inline]
fn son_type(code: u32, quadrant: Quadrant) -> NodeType {
    let (is_black, is_gray) = (code >> quadrant as u32 & 1, code >> (4 + quadrant as u32) & 1);
    [NodeType::White, NodeType::Black, NodeType::Gray][(is_black | is_gray << 1) as usize % 3]
}

fn outside() -> Error {
    not_canonical("a BLACK block reaches outside the image")
}

#[cold]
pub(crate) fn not_canonical(problem: &str) -> Error {
    let message = format!("the tree is not canonical ({problem}); make it again from its image");
    Error::new(ErrorKind::NotCanonical, message)
}
