//! Preorder codes: the form in which every producer hands over a new tree.
//!
//! A code is one byte for one GRAY node. Bit `q` is set if son `q` is BLACK, and bit `4 + q` if
//! it is GRAY. The codes of the GRAY sons follow it, each with its whole subtree. Their number is
//! the number of slots, so the arena is allocated once and exactly.

use super::arena::Brothers;
use super::{Color, Link, NodeType, Place, Quadtree, check_slots};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Block, Quadrant, Rect};
use crate::limits::check_size;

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

/// Writes the codes of a canonical tree from the top down.
#[derive(Default)]
pub(crate) struct Writer {
    pub(crate) codes: Vec<u8>,
}

impl Writer {
    /// Writes a node whose sons `son` writes, and returns its type: four like leaves merge.
    #[inline]
    pub(crate) fn split(
        &mut self,
        mut son: impl FnMut(&mut Self, Quadrant) -> Result<NodeType>,
    ) -> Result<NodeType> {
        let start = self.codes.len();
        check_slots(start as u64)?;
        self.codes.push(0);
        let mut code = 0;
        for quadrant in Quadrant::ALL {
            code |= son_bits(quadrant as usize, son(self, quadrant)?);
        }
        self.codes[start] = code;
        let node_type = merged_type(code);
        if node_type != NodeType::Gray {
            self.codes.pop();
        }
        Ok(node_type)
    }

    /// Writes the node of `block` in an image that is BLACK in `rect` alone.
    pub(crate) fn rect(&mut self, block: Block, rect: Rect) -> Result<NodeType> {
        match rect.intersection(block.rect()) {
            None => Ok(NodeType::White),
            Some(common) if common == block.rect() => Ok(NodeType::Black),
            Some(_) => self.split(|writer, quadrant| writer.rect(block.quarter(quadrant), rect)),
        }
    }

    /// The tree that `root` writes, given the root's block.
    pub(crate) fn build(
        width: u32,
        height: u32,
        root: impl FnOnce(&mut Self, Block) -> Result<NodeType>,
    ) -> Result<Quadtree> {
        check_size(width, height)?;
        let mut writer = Self::default();
        let root = root(&mut writer, Block::around_image(width, height))?;
        load(width, height, root, &writer.codes)
    }
}

/// The codes of `tree`.
pub(crate) fn codes(tree: &Quadtree) -> Vec<u8> {
    let code = |link: Link| {
        let sons = tree.arena.sons(link).into_iter().enumerate();
        sons.fold(0, |code, (quadrant, son)| code | son_bits(quadrant, son.node_type()))
    };
    tree.nodes().map(|node| node.link()).filter(|link| link.is_gray()).map(code).collect()
}

/// Lays `codes` out as a tree, and checks that they are the canonical tree of an image this size.
pub(crate) fn load(width: u32, height: u32, root: NodeType, codes: &[u8]) -> Result<Quadtree> {
    let color = if root == NodeType::Black { Color::Black } else { Color::White };
    let mut tree = Quadtree::with_room(width, height, color, codes.len() as u64)?;
    let image = tree.rect();
    check_padding(tree.root().brothers(), image)?;

    // The GRAY nodes that still lack sons, with their centers: at most three for each level.
    let mut waiting = [(Place::ROOT, [tree.root().block().size() / 2; 2]); 128];
    let mut count = usize::from(root == NodeType::Gray);
    for &code in codes {
        count = count.checked_sub(1).ok_or_else(|| not_canonical("codes follow the last node"))?;
        let (father, [x, y]) = waiting[count % 128];
        let size = x & x.wrapping_neg();
        if (size == 0) | (merged_type(code) != NodeType::Gray) | (code & code >> 4 != 0) {
            return Err(not_canonical(match size {
                0 => "a single pixel is split",
                _ if code & code >> 4 != 0 => "a node is both BLACK and GRAY",
                _ => "four brothers share a color",
            }));
        }
        let links =
            [0, 1, 2, 3].map(|q| if code >> q & 1 == 1 { Link::BLACK } else { Link::WHITE });
        let brothers = Brothers { father, links, center: [x, y] };
        if x + size > width || y + size > height {
            check_padding(&brothers, image)?;
        }
        let link = tree.arena.attach(brothers);

        // All four are written and only the GRAY ones kept, which spares four unpredictable
        // branches. The son of a pixel gets a center of 0, and fails the check above.
        let half = size / 2;
        let xs = if half == 0 { [0; 2] } else { [x - half, x + half] };
        let ys = [y - half, y + half];
        for q in (0..4).rev() {
            waiting[count % 128] = (link.son(Quadrant::ALL[q]), [xs[q & 1], ys[q >> 1]]);
            count += usize::from(code >> (4 + q) & 1);
        }
    }
    if count > 0 {
        return Err(not_canonical("a GRAY node has no sons"));
    }
    Ok(tree)
}

#[inline(never)]
fn check_padding(brothers: &Brothers, image: Rect) -> Result<()> {
    for quadrant in Quadrant::ALL {
        if brothers.links[quadrant as usize] == Link::BLACK
            && !image.covers(brothers.block(quadrant).rect())
        {
            return Err(not_canonical("a BLACK block reaches outside the image"));
        }
    }
    Ok(())
}

#[cold]
fn not_canonical(problem: &str) -> Error {
    let message = format!("the tree is not canonical ({problem}); make it again from its image");
    Error::new(ErrorKind::NotCanonical, message)
}
