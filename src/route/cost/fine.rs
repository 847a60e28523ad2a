//! A map of costs at three times its resolution, on which the pixels near blocked ones are blocked too.

use super::prices::{BLOCKED, Blocked, Prices};
use crate::collision::{Content, Solids};
use crate::error::Result;
use crate::geometry::cell::CELL_LEVEL;
use crate::route::clearance::{FINE, Grown, beneath};
use crate::valued::{Bounds, Cube, Word};

pub(super) struct Fine<'a> {
    pub(super) plain: &'a dyn Prices,
    pub(super) grown: &'a Grown<'a, Blocked<'a>>,
}

impl Fine<'_> {
    /// Whether all the pixels of the plain map that are in both `cube` and `bounds` have the cost `cost`.
    fn has_only(&self, cost: f64, cube: Cube<2>, bounds: Bounds<2>) -> bool {
        let own = cube.is_in(self.plain.size()).then(|| cube.clipped(self.plain.size()));
        let Some(common) = own.and_then(|own| own.intersection(bounds)) else { return true };
        match self.plain.even(cube) {
            Some(own) => own == cost,
            None if Some(common) == own => false,
            None if cube.is_cell() => {
                let mut others = 0;
                self.plain.for_each_layer(cube, &mut |own, word| {
                    others |= if own == cost { 0 } else { word }
                });
                others & Word::of_bounds(common) == 0
            }
            None => (0..4).all(|son| self.has_only(cost, cube.son(son), bounds)),
        }
    }

    /// The fine pixels of a block of the plain map.
    fn above(&self, cube: Cube<2>) -> Bounds<2> {
        let own = cube.clipped(self.plain.size());
        Bounds::new(own.start().map(|at| FINE * at), own.size().map(|side| FINE * side))
    }
}

impl Prices for Fine<'_> {
    fn size(&self) -> [u32; 2] {
        self.grown.size()
    }

    fn aspect(&self) -> f64 {
        self.plain.aspect()
    }

    fn around(&self, pixel: [u32; 2]) -> (f64, u8) {
        if self.grown.is_solid(pixel) {
            return (BLOCKED, 0);
        }
        let plain = pixel.map(|at| at / FINE);
        let (cost, level) = self.plain.around(plain);
        let even = self.above(Cube::holding(plain, level));
        let is_even = |&level: &u8| {
            even.covers(Cube::holding(pixel, level).clipped(self.size()))
                && self.grown.content(Cube::holding(pixel, level.max(CELL_LEVEL))) == Content::Empty
        };
        (cost, (1..=level + 1).take_while(is_even).last().unwrap_or(0))
    }

    fn even(&self, cube: Cube<2>) -> Option<f64> {
        let bounds = beneath(cube.clipped(self.size()));
        let (cost, level) = (self.plain.around(bounds.start()).0, (cube.level - 1).max(CELL_LEVEL));
        // The plain pixels beneath `cube` span a third of its side, so 2×2 blocks of half its side cover them. Those
        // are tested before the grown obstacles, since on a textured map the test fails at once.
        let first = Cube::holding(bounds.start(), level);
        let mut blocks =
            [[0, 0], [1, 0], [0, 1], [1, 1]].into_iter().filter_map(|step| first.beside(step));
        match blocks
            .all(|block| self.has_only(cost, block, bounds))
            .then(|| self.grown.content(cube))?
        {
            Content::Empty => Some(cost),
            Content::Full => Some(BLOCKED),
            _ => None,
        }
    }

    fn for_each_layer(&self, cell: Cube<2>, visit: &mut dyn FnMut(f64, u64)) {
        let (own, blocked) = match self.grown.content(cell) {
            Content::Full => return visit(BLOCKED, Word::of_cube(cell, self.size())),
            Content::Pixels(word) => (cell.clipped(self.size()), word),
            _ => (cell.clipped(self.size()), 0),
        };
        visit(BLOCKED, blocked);
        for pixel in beneath(own).pixels() {
            let word =
                self.above(Cube::holding(pixel, 0)).intersection(own).map_or(0, Word::of_bounds);
            visit(self.plain.around(pixel).0, word & !blocked);
        }
    }

    fn least_in(&self, bounds: Bounds<2>, budget: &mut u64) -> f64 {
        self.plain.least_in(beneath(bounds), budget)
    }

    fn check(&self) -> Result<()> {
        self.plain.check()
    }
}
