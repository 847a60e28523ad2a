//! Applies drafted shapes to a tree in place, touching only the nodes that they change.

use super::{Color, Draft, Link, Part, Place, Quadtree};
use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant};

/// The pixels to make WHITE and those to make BLACK, as parts of one draft. None is in both.
#[derive(Clone, Copy)]
pub(crate) struct Stamp<'a> {
    draft: &'a Draft,
    parts: [Part; 2],
}

impl<'a> Stamp<'a> {
    pub(crate) fn new(draft: &'a Draft, white: Part, black: Part) -> Self {
        Self { draft, parts: [white, black] }
    }

    /// The color that it gives the whole block, if it has one.
    fn covers(self) -> Option<Color> {
        [Color::White, Color::Black]
            .into_iter()
            .find(|&color| self.parts[color as usize] == Part::BLACK)
    }

    fn spares(self, link: Link) -> bool {
        match link.color() {
            Some(color) => self.parts[!color as usize] == Part::WHITE,
            None => self.parts == [Part::WHITE; 2],
        }
    }

    fn sons(self) -> [Self; 4] {
        let [white, black] = self.parts.map(|part| self.draft.sons(part));
        [0, 1, 2, 3].map(|q| Self { parts: [white[q], black[q]], ..self })
    }

    fn on_word(self, word: u64) -> u64 {
        word & !self.draft.word(self.parts[0]) | self.draft.word(self.parts[1])
    }
}

/// What a stamp would do to the number of GRAY nodes.
#[derive(Default)]
struct Change {
    added: u64,
    removed: u64,
}

impl Quadtree {
    /// Draws the shape that `shape` drafts for the root's block, in one color.
    pub(crate) fn fill_with(
        &mut self,
        color: Color,
        shape: impl FnOnce(&mut Draft, Block) -> Result<Part>,
    ) -> Result<()> {
        let mut draft = Draft::for_shapes(self.limits());
        let mut parts = [Part::WHITE; 2];
        parts[color as usize] = shape(&mut draft, self.top().1)?;
        self.stamp(Stamp { draft: &draft, parts })
    }

    /// Changes nothing if the result would pass the limit or not fit.
    pub(crate) fn stamp(&mut self, stamp: Stamp<'_>) -> Result<()> {
        let (len, most) =
            (self.arena.len() as u64, stamp.parts[0].gray_nodes() + stamp.parts[1].gray_nodes());
        // A small shape with room to spare is not worth a pass to count.
        if most > 1 << 16 || super::check_gray_nodes(len + most, self.limits()).is_err() {
            let (mut change, (link, top)) = (Change::default(), self.top());
            self.preview(link, top.level(), stamp, &mut change);
            if change.added > change.removed {
                super::check_gray_nodes(len + change.added - change.removed, self.limits())?;
            }
            self.arena.reserve(change.added)?;
        }
        self.apply(Place::ROOT, self.root().block(), stamp);
        Ok(())
    }

    fn apply(&mut self, place: Place, block: Block, stamp: Stamp<'_>) {
        if stamp.spares(self.arena.link(place)) {
            return;
        }
        if block.level() <= CELL_LEVEL {
            return self.arena.set_cell(place, block, stamp.on_word(self.arena.cell(place, block)));
        }
        if let Some(color) = stamp.covers() {
            return self.arena.make_leaf(place, color);
        }
        let link = self.arena.gray_link(place, block);
        for (quadrant, stamp) in Quadrant::ALL.into_iter().zip(stamp.sons()) {
            self.apply(link.son(quadrant), block.quarter(quadrant), stamp);
        }
        self.arena.merge(place);
    }

    /// Counts what `apply` would do, and gives the color that the node would have.
    fn preview(
        &self,
        link: Link,
        level: u8,
        stamp: Stamp<'_>,
        change: &mut Change,
    ) -> Option<Color> {
        if stamp.spares(link) {
            return link.color();
        }
        if let Some(color) = link.color() {
            change.added += stamp.parts[!color as usize].gray_nodes();
            return stamp.covers();
        }
        if level == CELL_LEVEL {
            let (old, new) = (self.arena.word(link), stamp.on_word(self.arena.word(link)));
            change.added += u64::from(cell::gray_nodes(new));
            change.removed += u64::from(cell::gray_nodes(old));
            return [(0, Color::White), (!0, Color::Black)]
                .iter()
                .find(|pair| pair.0 == new)
                .map(|pair| pair.1);
        }
        let (links, stamps) = (self.arena.sons(link), stamp.sons());
        let colors = [0, 1, 2, 3].map(|q| self.preview(links[q], level - 1, stamps[q], change));
        let merged = colors[0].filter(|_| colors == [colors[0]; 4]);
        change.removed += u64::from(merged.is_some());
        merged
    }
}
