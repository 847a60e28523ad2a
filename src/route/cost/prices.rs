//! The cost of each pixel, which is asked for only where a search goes.

use std::cell::{Cell as Slot, RefCell};

use rustc_hash::FxHashMap;

use crate::advice::NODATA;
use crate::collision::{Content, Solids};
use crate::error::{Error, Result};
use crate::route::pinch::is_pinch;
use crate::valued::{Bounds, Cell, Cube, Part, Place, TOP, ValueTree, Word};

/// The cost of a blocked pixel, and of one outside the image.
pub(super) const BLOCKED: f64 = f64::INFINITY;

/// A map of costs. Only pixels and blocks of its image may be asked about.
pub(super) trait Prices {
    fn size(&self) -> [u32; 2];

    /// A pixel's height divided by its width. All lengths are in pixel widths.
    fn aspect(&self) -> f64;

    /// A pixel's cost, and the level of a block around the pixel that has only that cost.
    fn around(&self, pixel: [u32; 2]) -> (f64, u8);

    /// The one cost of a cell or of a larger block, if it is known to have one. Its sons are then known to have it too.
    fn even(&self, cube: Cube<2>) -> Option<f64>;

    /// Calls `visit` with each cost in a cell, and the word of the pixels that have it. A cost may be visited
    /// repeatedly.
    fn for_each_layer(&self, cell: Cube<2>, visit: &mut dyn FnMut(f64, u64));

    /// A lower bound on the costs in a box. Each leaf or cell that is read takes one off `budget`, and the result is 0
    /// if the budget runs out.
    fn least_in(&self, bounds: Bounds<2>, budget: &mut u64) -> f64;

    /// Fails if an invalid cost has been met.
    fn check(&self) -> Result<()>;
}

impl dyn Prices + '_ {
    /// [`around`](Prices::around) for a pixel that may be outside the image.
    #[inline]
    pub(super) fn around_any(&self, pixel: [i64; 2]) -> (f64, u8) {
        const ANY_LEVEL: u8 = 32;
        let size = self.size();
        match (0..2).all(|i| (0..size[i].into()).contains(&pixel[i])) {
            true => self.around(pixel.map(|at| at as u32)),
            false => (BLOCKED, ANY_LEVEL),
        }
    }

    #[inline]
    pub(super) fn at(&self, pixel: [i64; 2]) -> f64 {
        self.around_any(pixel).0
    }

    /// Whether the corner at which this pixel starts is a pinch.
    pub(super) fn is_pinch(&self, [x, y]: [i64; 2]) -> bool {
        let around = [[x - 1, y - 1], [x, y - 1], [x - 1, y], [x, y]];
        is_pinch(|quadrant| self.at(around[quadrant as usize]) == BLOCKED)
    }

    /// The pixels of a cell that a path may enter.
    pub(super) fn open_in(&self, cell: Cube<2>) -> u64 {
        let mut open = 0;
        self.for_each_layer(cell, &mut |cost, word| open |= if cost == BLOCKED { 0 } else { word });
        open
    }
}

/// The blocked pixels of a map of costs.
pub(super) struct Blocked<'a>(pub(super) &'a dyn Prices);

impl Solids<2> for Blocked<'_> {
    type Node = ();

    fn size(&self) -> [u32; 2] {
        self.0.size()
    }

    fn at_top(&self) -> Content<()> {
        self.at_son((), 0, self.top())
    }

    fn at_son(&self, (): (), _: usize, cube: Cube<2>) -> Content<()> {
        match self.0.even(cube) {
            Some(BLOCKED) => Content::Full,
            Some(_) => Content::Empty,
            None if cube.is_cell() => Content::of_word(!self.0.open_in(cube), cube, self.size()),
            None => Content::Sons(()),
        }
    }

    fn is_solid(&self, pixel: [u32; 2]) -> bool {
        self.0.around(pixel).0 == BLOCKED
    }
}

/// A caller's function from values to costs, and the first invalid cost that it has returned.
pub(super) struct Tariff<F> {
    cost: RefCell<F>,
    wrong: Slot<Option<f64>>,
}

impl<F> Tariff<F> {
    /// The greatest valid cost. No sum or estimate of such costs overflows.
    const MOST: f64 = 1e150;

    pub(super) fn new(cost: F) -> Self {
        Self { cost: cost.into(), wrong: None.into() }
    }

    /// The cost of a value. An invalid cost counts as blocked, and [`check`](Self::check) reports it later.
    #[inline]
    pub(super) fn of<T>(&self, value: T) -> f64
    where
        F: FnMut(T) -> Option<f64>,
    {
        match self.cost.borrow_mut()(value) {
            Some(cost) if cost > 0.0 && cost <= Self::MOST => cost,
            None | Some(BLOCKED) => BLOCKED,
            wrong => {
                self.wrong.set(self.wrong.get().or(wrong));
                BLOCKED
            }
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let Some(cost) = self.wrong.get() else { return Ok(()) };
        let remedy = match cost {
            ..=0.0 => "add a constant to all of them",
            _ if cost.is_finite() => "divide all of them by a constant",
            _ => "give such pixels a cost",
        };
        Err(Error::argument(format!(
            "a cost is {cost:?}, and each must be above 0 and at most {:e}; {remedy}, or block those pixels, as {} does",
            Self::MOST,
            NODATA.to(format!("{cost:?}"))
        )))
    }
}

/// A tree of values with their costs.
pub(super) struct Priced<'a, T, F> {
    tree: &'a ValueTree<T>,
    tariff: Tariff<F>,
    aspect: f64,
    /// The least cost of the whole map, if that is known.
    least: Option<f64>,
    /// For each GRAY node examined so far, its one cost if all its values have the same cost.
    evens: RefCell<FxHashMap<Place, Option<f64>>>,
}

impl<'a, T: Copy + Eq, F: FnMut(T) -> Option<f64>> Priced<'a, T, F> {
    pub(super) fn new(tree: &'a ValueTree<T>, cost: F, aspect: f64, least: Option<f64>) -> Self {
        Self { tree, tariff: Tariff::new(cost), aspect, least, evens: RefCell::default() }
    }

    fn even_at(&self, place: Place, level: u8) -> Option<f64> {
        /// A larger GRAY node is taken to be mixed, so that no step has to look at much of the map.
        const MOST_MERGED: u8 = 10;
        let store = &self.tree.store;
        let Part::Branch(first) = store.part(place) else {
            let (mut first, mut is_even) = (None, true);
            store.cell_at(place).for_each_layer(Word::<2>::ALL, |value, _| {
                if is_even {
                    let cost = self.tariff.of(value);
                    is_even = *first.get_or_insert(cost) == cost;
                }
            });
            return first.filter(|_| is_even);
        };
        if level > MOST_MERGED {
            return None;
        }
        if let Some(&known) = self.evens.borrow().get(&place) {
            return known;
        }
        let mut others = (first + 1..first + 4).filter(|&son| store.part(son) != Part::Padding);
        let even = self
            .even_at(first, level - 1)
            .filter(|&own| others.all(|son| self.even_at(son, level - 1) == Some(own)));
        self.evens.borrow_mut().insert(place, even);
        even
    }
}

impl<T: Copy + Eq, F: FnMut(T) -> Option<f64>> Prices for Priced<'_, T, F> {
    fn size(&self) -> [u32; 2] {
        self.tree.size()
    }

    fn aspect(&self) -> f64 {
        self.aspect
    }

    fn around(&self, pixel: [u32; 2]) -> (f64, u8) {
        let (place, cube) = self.tree.end_at(pixel);
        match self.tree.store.cell_at(place) {
            Cell::Even(value) => (self.tariff.of(value), cube.level),
            cell => (self.tariff.of(cell.value_at(Word::bit(pixel))), 0),
        }
    }

    fn even(&self, cube: Cube<2>) -> Option<f64> {
        let store = &self.tree.store;
        let (mut place, mut own) = (TOP, store.top());
        while let Part::Branch(first) = store.part(place)
            && own.level > cube.level
        {
            let son = own.son_holding(cube.start);
            (place, own.level) = (first + son as Place, own.level - 1);
        }
        self.even_at(place, own.level)
    }

    fn for_each_layer(&self, cell: Cube<2>, visit: &mut dyn FnMut(f64, u64)) {
        let pixels = self.tree.store.cell_at(self.tree.store.place_of(cell.start));
        pixels.for_each_layer(Word::of_cube(cell, self.size()), |value, word| {
            visit(self.tariff.of(value), word)
        });
    }

    fn least_in(&self, bounds: Bounds<2>, budget: &mut u64) -> f64 {
        self.least.unwrap_or_else(|| {
            let (store, mut least) = (&self.tree.store, BLOCKED);
            let runs_out = store.any_end_in((TOP, store.top()), bounds, &mut |place, _, _| {
                store.cell_at(place).for_each_layer(Word::<2>::ALL, |value, _| {
                    least = least.min(self.tariff.of(value))
                });
                *budget = budget.saturating_sub(1);
                *budget == 0
            });
            if runs_out { 0.0 } else { least }
        })
    }

    fn check(&self) -> Result<()> {
        self.tariff.check()
    }
}
