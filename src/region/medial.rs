//! Samet's quadtree medial axis transform, and the way back from it.

use std::cmp::Reverse;

use super::distance::{distance, margins};
use crate::error::Result;
use crate::geometry::{Block, Rect};
use crate::tree::preorder::Writer;
use crate::tree::{Color, NodeType, Quadtree};

/// # Medial axis
impl Quadtree {
    /// The quadtree medial axis transform.
    ///
    /// Each BLACK leaf has a largest BLACK square around its center, as in
    /// [`distance_transform`](Self::distance_transform). The transform keeps those that no other
    /// one contains, comparing only their parts in the image. Together they cover the region.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree, Rect};
    /// let mut tree = Quadtree::new(16, 16)?;
    /// tree.fill_rect(Rect::new(3, 3, 6, 6), Color::Black)?;
    /// assert_eq!(tree.counts().black_leaves(), 21);
    ///
    /// let axis = tree.medial_axis(Color::White);
    /// assert_eq!(axis.squares().len(), 1);
    /// assert_eq!(axis.to_tree(), tree);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "QMAT", alias = "skeleton")]
    pub fn medial_axis(&self, surround: Color) -> MedialAxis {
        // Each BLACK leaf's margin, until another square is found to contain its own.
        let mut kept: Vec<Option<u32>> = vec![None; self.arena.places()];
        let mut wider = Vec::new();
        for (leaf, margin) in margins(self, surround) {
            kept[leaf.place.index()] = Some(margin);
            if margin > 0 {
                wider.push((leaf, leaf.rect().grown(margin, self.rect())));
            }
        }
        // What a dropped square contains, its container does too, so the largest go first.
        wider.sort_by_key(|(_, square)| Reverse(square.area()));
        for (leaf, square) in wider {
            if kept[leaf.place.index()].is_none() {
                continue;
            }
            for other in self.leaves_in(square).filter(|&other| other != leaf) {
                kept[other.place.index()]
                    .take_if(|margin| square.covers(other.rect().grown(*margin, self.rect())));
            }
        }
        let squares = self.leaves().filter_map(|leaf| {
            let margin = kept[leaf.place.index()]?;
            Some(MedialSquare {
                block: leaf.block(),
                margin,
                rect: leaf.rect().grown(margin, self.rect()),
            })
        });
        MedialAxis { image: self.rect(), squares: squares.collect() }
    }
}

/// A region as overlapping squares; from [`Quadtree::medial_axis`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MedialAxis {
    image: Rect,
    squares: Vec<MedialSquare>,
}

impl MedialAxis {
    /// The squares, in the Morton order of their leaves.
    pub fn squares(&self) -> &[MedialSquare] {
        &self.squares
    }

    /// The union of the squares, which is the original image.
    pub fn to_tree(&self) -> Quadtree {
        let mut rects: Vec<Rect> = self.squares.iter().map(MedialSquare::rect).collect();
        Writer::build(self.image.width(), self.image.height(), |writer, root| {
            write_union(writer, root, &mut rects)
        })
        .expect("the tree fitted in memory before")
    }
}

/// Each leaf of the original lies within one square, so this goes no deeper than the original.
fn write_union(writer: &mut Writer, block: Block, rects: &mut [Rect]) -> Result<NodeType> {
    let mut meeting = 0;
    for i in 0..rects.len() {
        if rects[i].covers(block.rect()) {
            return Ok(NodeType::Black);
        }
        if rects[i].meets(block.rect()) {
            rects.swap(meeting, i);
            meeting += 1;
        }
    }
    match meeting {
        0 => Ok(NodeType::White),
        _ => writer.split(|writer, quadrant| {
            write_union(writer, block.quarter(quadrant), &mut rects[..meeting])
        }),
    }
}

/// One square of a [`MedialAxis`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MedialSquare {
    block: Block,
    margin: u32,
    rect: Rect,
}

impl MedialSquare {
    /// The block of the BLACK leaf at the square's center.
    pub fn block(&self) -> Block {
        self.block
    }

    /// Half the square's side: the leaf's value in the distance transform.
    pub fn distance(&self) -> f64 {
        distance(self.block.size(), self.margin)
    }

    /// The part of the square that is in the image.
    pub fn rect(&self) -> Rect {
        self.rect
    }
}
