//! Simplified maps, which serve to find a nearly shortest path and to prove that it is within the factor.

use super::Place;
use crate::error::Result;
use crate::geometry::cell::CELL_LEVEL;
use crate::geometry::{Block, Rect, squared_gap_to_segment};
use crate::limits::Limits;
use crate::tree::{Color, Draft, Part, Quadtree, Twig};

/// The levels of detail to try, coarsest first. The first has a few hundred blocks between the ends.
pub(super) fn levels(
    tree: &Quadtree,
    [from, to]: [(u32, u32); 2],
) -> impl Iterator<Item = u8> + use<> {
    let apart =
        from.0.abs_diff(to.0).max(from.1.abs_diff(to.1)).max(tree.width().max(tree.height()) / 4);
    let coarsest = (apart | 1).ilog2().saturating_sub(7) as u8;
    (CELL_LEVEL..=coarsest).rev().step_by(2).take(3)
}

/// The map with only its BLACK leaves of `level` and above.
pub(super) fn without_detail(tree: &Quadtree, level: u8) -> Result<Quadtree> {
    fn part(tree: &Quadtree, draft: &mut Draft, twig: Twig, levels: u8) -> Result<Part> {
        if !twig.is_gray() || levels == 0 {
            return Ok(Part::leaf(twig.color().unwrap_or(Color::White)));
        }
        let sons = tree.cells.sons(twig);
        draft.split(|draft, q| part(tree, draft, sons[q as usize], levels - 1))
    }
    Draft::build(tree.width(), tree.height(), Limits::none(), |draft, root| {
        part(tree, draft, tree.top().0, root.level() - level)
    })
}

/// The map with every GRAY block of `level` made BLACK if it is more than `margin` pixels from a polyline.
pub(super) fn corridor(
    tree: &Quadtree,
    line: &[Place],
    level: u8,
    margin: f64,
) -> Result<Quadtree> {
    let corridor = Corridor { tree, level, margin };
    let legs: Vec<Leg> = line.windows(2).map(|ends| [ends[0], ends[1]]).collect();
    Draft::build(tree.width(), tree.height(), Limits::none(), |draft, root| {
        corridor.part(draft, tree.top().0, root, &legs)
    })
}

type Leg = [(f64, f64); 2];

struct Corridor<'a> {
    tree: &'a Quadtree,
    /// The level of the blocks that are kept or dropped whole.
    level: u8,
    margin: f64,
}

impl Corridor<'_> {
    fn part(&self, draft: &mut Draft, twig: Twig, block: Block, legs: &[Leg]) -> Result<Part> {
        if let Some(color) = twig.color() {
            return Ok(Part::leaf(color));
        }
        let mut near = Vec::new();
        if block.level() >= self.level {
            near.extend(legs.iter().filter(|leg| self.is_near(block.rect(), leg)));
            // The padding must stay WHITE, so a block that reaches into it is split further.
            if near.is_empty() && self.tree.rect().covers(block.rect()) {
                return Ok(Part::BLACK);
            }
        }
        if block.level() == CELL_LEVEL {
            return Ok(draft.cell(self.tree.cells.word(twig)));
        }
        let sons = self.tree.cells.sons(twig);
        draft.split(|draft, q| self.part(draft, sons[q as usize], block.quarter(q), &near))
    }

    /// Whether a leg passes within the margin of the circle around a square.
    fn is_near(&self, square: Rect, &[from, to]: &Leg) -> bool {
        let half = f64::from(square.width()) / 2.0;
        let (x, y) = (f64::from(square.x()) + half - from.0, f64::from(square.y()) + half - from.1);
        squared_gap_to_segment((x, y), (to.0 - from.0, to.1 - from.1)).sqrt()
            <= self.margin + 1.5 * half
    }
}
