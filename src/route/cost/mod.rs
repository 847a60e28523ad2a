//! Least-cost paths over a tree of values.
//!
//! A `search` through `rooms` finds a path from corner to corner of pixels, which is then `straighten`ed.
//! `prices` gives the cost of any pixel, and `line` that of any line. Nothing is worked out before the search needs it.

mod balance;
mod estimate;
mod fine;
mod line;
mod prices;
mod rooms;
mod search;
mod straighten;

use std::cell::RefCell;
use std::fmt;

use self::fine::Fine;
use self::prices::{BLOCKED, Blocked, Priced, Prices, Tariff};
use self::straighten::{ROUNDING, straightened};
use super::clearance::{Grown, TooNear};
use super::ends::{Footing, Words, from_fine, is_center};
use super::line::keeps_clear;
use super::{Place, Route, RouteOptions, aspect_of, center_of};
use crate::error::Result;
use crate::valued::ValueTree;

/// # Least-cost paths
impl<T: Copy + Eq> ValueTree<T> {
    /// A path of nearly the least cost between two pixels, or `None` if blocked pixels separate them. `cost` returns
    /// the cost per unit of length in pixels of a value, or `None` to block those pixels. [`CostMap`] has the rules.
    ///
    /// The search needs no setup and stays correct after any edit. `cost` is called only for values near the search,
    /// and may be called many times for one value.
    ///
    /// ```
    /// # use quadmask::valued::ValueTree;
    /// let marsh = ValueTree::from_fn([9, 9], |[x, y]| x == 4 && y < 3)?;
    /// let route = marsh.least_cost_path((0, 0), (8, 0), |is_wet| Some(if is_wet { 10.0 } else { 1.0 }))?.unwrap();
    /// assert_eq!(route.points(), [(0.5, 0.5), (4.0, 3.0), (5.0, 3.0), (8.5, 0.5)]);
    /// assert!((route.cost().unwrap() - route.length()).abs() < 1e-9);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails if an end is blocked or outside the image, or if the search meets a cost that [`CostMap::new`] refuses.
    #[doc(alias = "route_through_array", alias = "lcp")]
    pub fn least_cost_path(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        cost: impl FnMut(T) -> Option<f64>,
    ) -> Result<Option<Route>> {
        self.least_cost_path_between(center_of(from), center_of(to), cost, &RouteOptions::new())
    }

    /// A path of nearly the least cost between two points with real-valued coordinates, with options such as a
    /// clearance. `cost` is as for [`least_cost_path`](Self::least_cost_path). The center of pixel (0, 0) is (0.5,
    /// 0.5).
    ///
    /// ```
    /// # use quadmask::{ValueTree, route::RouteOptions};
    /// let land = ValueTree::from_fn([30, 30], |[x, y]| if x == 15 && y < 20 { '#' } else { '.' })?;
    /// let (cost, robot) = (|own| (own == '.').then_some(1.0), RouteOptions::new().clearance(3.0));
    /// let route = land.least_cost_path_between((5.2, 5.0), (25.0, 5.7), cost, &robot)?.unwrap();
    /// assert!(route.points()[0] == (5.2, 5.0) && route.is_clear(&land.select(|own| own == '#')?, 3.0));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails as [`least_cost_path`](Self::least_cost_path) does. Also fails if an option is invalid, or the search
    /// reaches [`max_steps`](RouteOptions::max_steps) or is interrupted.
    pub fn least_cost_path_between(
        &self,
        from: (f64, f64),
        to: (f64, f64),
        cost: impl FnMut(T) -> Option<f64>,
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        path(&Priced::new(self, cost, aspect_of(&self.ground), None), [from, to], options)
    }
}

/// The cost of each pixel of a map, prepared for many least-cost paths. Threads can share it.
///
/// A path pays a pixel's cost for each unit of length inside that pixel. Along the edge between two pixels it pays the
/// lower cost. Blocked pixels are obstacles, as BLACK pixels are to a shortest path. A route's [`cost`](Route::cost) is
/// exact for the line that it follows. On non-square pixels, lengths are measured on the map, in pixel widths.
///
/// The path is nearly the cheapest, with no proven bound. In tests it costs at most 1% more than the best path
/// that steps between the centers of 8-connected pixels, and most often a few percent less.
///
/// ```
/// use quadmask::{route::CostMap, valued::ValueTree};
///
/// let land = ValueTree::from_slice([4, 1], &['.', '~', '#', '.'])?;
/// let costs = CostMap::new(&land, |ground| match ground {
///     '.' => Some(1.0),
///     '~' => Some(5.0),
///     _ => None,
/// })?;
/// assert_eq!(costs.least_cost_path((0, 0), (1, 0))?.and_then(|route| route.cost()), Some(3.0));
/// assert_eq!(costs.least_cost_path((0, 0), (3, 0))?, None);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct CostMap {
    /// The bits of each `f64` cost, since a tree's values must be `Eq`.
    costs: ValueTree<u64>,
    aspect: f64,
    least: f64,
}

impl CostMap {
    /// Records the cost of each pixel of `tree`. `cost` returns the cost of a value, or `None` to block its pixels, and
    /// may be called many times for one value.
    ///
    /// # Errors
    /// Fails unless every cost is above 0 and at most 1e150, which keeps sums of costs finite. An infinite cost is
    /// allowed, and blocks its pixels.
    pub fn new<T: Copy + Eq>(
        tree: &ValueTree<T>,
        cost: impl FnMut(T) -> Option<f64>,
    ) -> Result<Self> {
        let (tariff, mut least) = (Tariff::new(cost), BLOCKED);
        let costs = tree.recolored(|value| {
            let own = tariff.of(value);
            least = least.min(own);
            own.to_bits()
        })?;
        tariff.check().map(|()| Self { costs, aspect: aspect_of(&tree.ground), least })
    }

    /// A path of nearly the least cost between two pixels, or `None` if blocked pixels separate them.
    ///
    /// # Errors
    /// If an end is blocked or outside the image. The error names the nearest free pixel.
    pub fn least_cost_path(&self, from: (u32, u32), to: (u32, u32)) -> Result<Option<Route>> {
        self.least_cost_path_with(from, to, &RouteOptions::new())
    }

    /// A path of nearly the least cost between two pixels, with [`RouteOptions`] such as a clearance or a limit on the
    /// work.
    ///
    /// # Errors
    /// Fails as [`least_cost_path`](Self::least_cost_path) does. Also fails if an option is invalid, or the search
    /// reaches [`max_steps`](RouteOptions::max_steps) or is interrupted.
    pub fn least_cost_path_with(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        self.least_cost_path_between(center_of(from), center_of(to), options)
    }

    /// A path of nearly the least cost between two points with real-valued coordinates. The options and errors are
    /// those of [`least_cost_path_with`](Self::least_cost_path_with).
    pub fn least_cost_path_between(
        &self,
        from: (f64, f64),
        to: (f64, f64),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        let cost = |bits| Some(f64::from_bits(bits));
        path(&Priced::new(&self.costs, cost, self.aspect, Some(self.least)), [from, to], options)
    }

    /// A path of nearly the least cost for each pair of start and goal pixels. With the `threads` feature, the searches
    /// use every core.
    pub fn least_cost_paths(
        &self,
        ends: &[[(u32, u32); 2]],
        options: &RouteOptions,
    ) -> Vec<Result<Option<Route>>> {
        crate::threads::map(ends, |&[from, to]| self.least_cost_path_with(from, to, options))
    }

    /// A path of nearly the least cost for each pair of a start and a goal with real-valued coordinates. With the
    /// `threads` feature, the searches use every core.
    pub fn least_cost_paths_between(
        &self,
        ends: &[[(f64, f64); 2]],
        options: &RouteOptions,
    ) -> Vec<Result<Option<Route>>> {
        crate::threads::map(ends, |&[from, to]| self.least_cost_path_between(from, to, options))
    }
}

fn path(prices: &dyn Prices, places: [Place; 2], options: &RouteOptions) -> Result<Option<Route>> {
    options.check()?;
    let found = find(prices, places, options);
    // An invalid cost blocks its pixels and may have caused any other outcome, so its error comes first.
    prices.check().and(found)
}

fn find(prices: &dyn Prices, places: [Place; 2], options: &RouteOptions) -> Result<Option<Route>> {
    const WORDS: Words = Words {
        solid: "blocked",
        too_near: "too near to a blocked pixel for the clearance",
        remedy: "give a cost to a value that the map has",
    };
    let (blocked, known, clearance) = (Blocked(prices), RefCell::default(), options.clearance);
    let grown = TooNear::new(clearance, prices.size())?
        .map(|too_near| Grown::new(&blocked, too_near, &known));
    let footing = Footing { solids: &blocked, grown, options, words: WORDS };
    let ends = footing.checked(places)?;
    let fine = footing.grown.as_ref().map(|grown| Fine { plain: prices, grown });
    let searched = fine.as_ref().map_or(prices, |fine| fine);
    let Some(middle) = search::path(searched, ends.map(|end| end.entry), options)? else {
        return Ok(None);
    };

    let middle = straightened(searched, middle).into_iter().map(|point| point.in_pixels());
    let middle = middle.map(|point| if fine.is_some() { from_fine(point) } else { point });
    let [from, to] = ends.map(|end| end.place);
    let mut points = Vec::from_iter([from].into_iter().chain(middle).chain([to]));
    points.dedup();
    // An end that is not a pixel's center skips the center at which the search started, if that costs no more.
    for end in [from, to] {
        if let [_, entry, next, ..] = points[..]
            && !is_center(end)
            && prices.between(end, next)
                <= (prices.between(end, entry) + prices.between(entry, next)) * (1.0 + ROUNDING)
            && (clearance == 0.0 || keeps_clear(&blocked, [end, next], clearance))
        {
            points.remove(1);
        }
        points.reverse();
    }
    points.resize(points.len().max(2), to);
    let cost = points.windows(2).map(|leg| prices.between(leg[0], leg[1])).sum();
    let mut route = Route::new(points);
    route.cost = Some(cost);
    Ok(Some(route))
}

impl fmt::Debug for CostMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CostMap").field("size", &self.costs.size()).finish_non_exhaustive()
    }
}
