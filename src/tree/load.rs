//! Lays preorder codes into an arena, checking as it goes that they are a canonical tree.

use super::preorder::merged_type;
use super::{Color, Link, NodeType, Place, Quadtree};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Block, Quadrant, Rect};

/// What a code says of four sons, in the form that the loader stores it.
#[derive(Clone, Copy)]
struct Sons {
    /// GRAY sons are WHITE until their own codes come.
    links: [Link; 4],
    /// The quadrants of the GRAY sons, last first, and how many they are.
    gray: [u32; 4],
    gray_count: u8,
    black_count: u8,
    is_valid: bool,
}

static SONS: [Sons; 256] = {
    let mut table = [Sons {
        links: [Link::WHITE; 4],
        gray: [0; 4],
        gray_count: 0,
        black_count: 0,
        is_valid: false,
    }; 256];
    let mut i = 0;
    while i < 1024 {
        let (code, quadrant) = ((i / 4) as u8, 3 - i % 4);
        let sons = &mut table[i / 4];
        sons.is_valid = code & code >> 4 == 0 && matches!(merged_type(code), NodeType::Gray);
        if code >> quadrant & 1 == 1 {
            sons.links[quadrant] = Link::BLACK;
            sons.black_count += 1;
        }
        if code >> (4 + quadrant) & 1 == 1 {
            sons.gray[sons.gray_count as usize] = quadrant as u32;
            sons.gray_count += 1;
        }
        i += 1;
    }
    table
};

/// At most three nodes wait on each of 31 levels.
const STACK: usize = 128;

/// The tree of an image of this size, from its root's type and its codes.
pub(crate) fn load(width: u32, height: u32, root: NodeType, codes: &[u8]) -> Result<Quadtree> {
    let color = if root == NodeType::Black { Color::Black } else { Color::White };
    let mut tree = Quadtree::with_room(width, height, color, codes.len() as u64)?;
    let image = tree.rect();
    check_padding(tree.root().link, tree.root().block(), image)?;

    // The GRAY nodes that still lack sons.
    let mut waiting = [Place::ROOT; STACK + 4];
    let mut count = usize::from(root == NodeType::Gray);
    let mut black = tree.arena.black;
    for &code in codes {
        count = count.checked_sub(1).ok_or_else(|| not_canonical("codes follow the last node"))?;
        let (father, sons) = (waiting[count % STACK], &SONS[usize::from(code)]);
        let block = tree.at(father).block();
        if block.level() == 0 || !sons.is_valid {
            return Err(not_canonical(match merged_type(code) {
                _ if sons.is_valid => "a single pixel is split",
                NodeType::Gray => "a node is both BLACK and GRAY",
                _ => "four brothers share a color",
            }));
        }
        if block.x() + block.size() > width || block.y() + block.size() > height {
            for quadrant in Quadrant::ALL {
                check_padding(sons.links[quadrant as usize], block.quarter(quadrant), image)?;
            }
        }
        black.add(sons.black_count.into(), block.level() - 1);
        let first = tree.arena.attach(father, block, sons.links).son(Quadrant::NorthWest);
        // Four are written and only the GRAY ones kept, which spares unpredictable branches.
        waiting[count % STACK..][..4]
            .copy_from_slice(&sons.gray.map(|quadrant| Place(first.0 | quadrant)));
        count += usize::from(sons.gray_count);
    }
    if count > 0 {
        return Err(not_canonical("a GRAY node has no sons"));
    }
    tree.arena.black = black;
    Ok(tree)
}

#[inline(never)]
fn check_padding(link: Link, block: Block, image: Rect) -> Result<()> {
    if link == Link::BLACK && !image.covers(block.rect()) {
        return Err(not_canonical("a BLACK block reaches outside the image"));
    }
    Ok(())
}

#[cold]
fn not_canonical(problem: &str) -> Error {
    let message = format!("the tree is not canonical ({problem}); make it again from its image");
    Error::new(ErrorKind::NotCanonical, message)
}
