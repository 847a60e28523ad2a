//! Samet's quadtree medial axis transform, and its inverse.

use std::cmp::Reverse;
use std::fmt;

use super::distance::{ENDLESS, for_each_distance};
use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Ground, Rect};
use crate::limits::Limits;
use crate::tree::{Color, Draft, Part, Quadtree};

/// # Medial axis
impl Quadtree {
    /// The quadtree medial axis transform.
    ///
    /// Each BLACK leaf has a largest BLACK square around its center, as in
    /// [`distance_transform`](Self::distance_transform). The transform keeps the squares that no other square contains,
    /// comparing only their parts in the image. Together they cover the region. Their centers are scattered points, and
    /// not the connected skeleton that thinning gives.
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
        // Each BLACK leaf's *margin*: the number of complete rings of BLACK pixels around it. The entry is cleared when
        // another square is found to contain the leaf's square.
        let mut kept: Vec<Option<u32>> = vec![None; self.arena().places()];
        let mut wider = Vec::new();
        for_each_distance(self, Color::Black, surround, |leaf, halves| {
            let rings = (halves - i64::from(leaf.block().size())) / 2;
            let margin = if halves == ENDLESS { u32::MAX } else { rings as u32 };
            kept[leaf.place.index()] = Some(margin);
            if margin > 0 {
                wider.push((leaf, leaf.rect().grown(margin, self.rect())));
            }
        });
        // Containment is transitive, so dropped squares need not be tried as containers. The largest go first.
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
        MedialAxis {
            image: self.rect(),
            ground: self.ground.clone(),
            limits: self.limits(),
            squares: squares.collect(),
        }
    }
}

/// A region as overlapping squares; from [`Quadtree::medial_axis`].
#[derive(Clone)]
pub struct MedialAxis {
    image: Rect,
    ground: Ground,
    limits: Limits,
    squares: Vec<MedialSquare>,
}

impl MedialAxis {
    /// The squares, in the Morton order of their leaves.
    pub fn squares(&self) -> &[MedialSquare] {
        &self.squares
    }

    /// The union of the squares, which is the original image, with its georeference and its node limit.
    pub fn to_tree(&self) -> Quadtree {
        let mut rects: Vec<Rect> = self.squares.iter().map(MedialSquare::rect).collect();
        Draft::build(self.image.width(), self.image.height(), Limits::none(), |draft, root| {
            draft_union(draft, root, &mut rects)
        })
        .expect("the tree fitted in memory before")
        .with_limits(self.limits)
        .on(self.ground.clone())
    }
}

/// As with trees, the georeference and the node limit are not compared.
impl PartialEq for MedialAxis {
    fn eq(&self, other: &Self) -> bool {
        self.image == other.image && self.squares == other.squares
    }
}

impl Eq for MedialAxis {}

impl fmt::Debug for MedialAxis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MedialAxis")
            .field("image", &self.image)
            .field("squares", &self.squares)
            .finish_non_exhaustive()
    }
}

/// Each leaf of the original lies within one square, so this goes no deeper than the original.
fn draft_union(draft: &mut Draft, block: Block, rects: &mut [Rect]) -> Result<Part> {
    if block.level() == CELL_LEVEL {
        return Ok(draft.cell(rects.iter().fold(0, |word, &rect| word | cell::clip(rect, block))));
    }
    let mut meeting = 0;
    for i in 0..rects.len() {
        if rects[i].covers(block.rect()) {
            return Ok(Part::BLACK);
        }
        if rects[i].meets(block.rect()) {
            rects.swap(meeting, i);
            meeting += 1;
        }
    }
    match meeting {
        0 => Ok(Part::WHITE),
        _ => draft.split(|draft, quadrant| {
            draft_union(draft, block.quarter(quadrant), &mut rects[..meeting])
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
        match self.margin {
            u32::MAX => f64::INFINITY,
            margin => f64::from(self.block.size()) / 2.0 + f64::from(margin),
        }
    }

    /// The part of the square that is in the image.
    pub fn rect(&self) -> Rect {
        self.rect
    }
}
