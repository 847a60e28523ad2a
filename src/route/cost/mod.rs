//! Least-cost paths over a tree of values.
//!
//! A `search` through `rooms` finds a path from corner to corner of pixels, which is then `straighten`ed.
//! `prices` gives the exact cost of any line.

mod prices;
mod rooms;
mod search;
mod straighten;

use std::fmt;

use self::prices::Prices;
use super::ends::Footing;
use super::{Route, RouteOptions};
use crate::error::{Error, Result};
use crate::valued::ValueTree;

/// # Least-cost paths
impl<T: Copy + Eq> ValueTree<T> {
    /// A path of nearly the least cost between two pixels, or `None` if blocked pixels part them. `cost` gives
    /// what a unit of length costs within each value, or `None` to block it. [`CostMap`] has the rules.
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
    /// As for [`CostMap::new`] and [`CostMap::least_cost_path`].
    #[doc(alias = "route_through_array", alias = "lcp")]
    pub fn least_cost_path(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        cost: impl FnMut(T) -> Option<f64>,
    ) -> Result<Option<Route>> {
        CostMap::new(self, cost)?.least_cost_path(from, to)
    }
}

/// The cost of each pixel of a map, prepared for least-cost paths.
///
/// A pixel's cost is paid for each unit of length inside it, and along a border the cheaper side counts.
/// Blocked pixels are to a path what BLACK ones are. A route's [`cost`](Route::cost) is exact for its line.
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
pub struct CostMap(Prices);

impl CostMap {
    /// Prepares `tree` as it is now. `cost` gives the cost of each value, or `None` to block it, and may be
    /// asked about a value many times.
    ///
    /// # Errors
    /// Unless every cost is above 0 and at most 1e150, which keeps their sums finite. An infinite cost blocks.
    pub fn new<T: Copy + Eq>(
        tree: &ValueTree<T>,
        cost: impl FnMut(T) -> Option<f64>,
    ) -> Result<Self> {
        Prices::new(tree, cost).map(Self)
    }

    /// A path of nearly the least cost between two pixels, or `None` if blocked pixels part them.
    ///
    /// # Errors
    /// If an end is blocked or outside the image. The error names the nearest free pixel.
    pub fn least_cost_path(&self, from: (u32, u32), to: (u32, u32)) -> Result<Option<Route>> {
        self.least_cost_path_with(from, to, &RouteOptions::new())
    }

    /// [`least_cost_path`](Self::least_cost_path) with some slack, a cap on the work, or ends that may move.
    ///
    /// # Errors
    /// As there, and also if the search passes its cap, or a clearance is asked for.
    pub fn least_cost_path_with(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        options.check()?;
        if options.clearance > 0.0 {
            return Err(Error::argument(
                "a least-cost path takes no clearance; block the pixels near the walls, or raise their cost",
            ));
        }
        let ends = self.0.checked([from, to], options)?;
        Ok(search::path(&self.0, ends, options)?.map(|points| straighten::route(&self.0, points)))
    }

    /// The answer for each start and goal, found on every core with the `threads` feature.
    pub fn least_cost_paths(
        &self,
        ends: &[[(u32, u32); 2]],
        options: &RouteOptions,
    ) -> Vec<Result<Option<Route>>> {
        crate::threads::map(ends, |&[from, to]| self.least_cost_path_with(from, to, options))
    }
}

impl fmt::Debug for CostMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CostMap").field("size", &self.0.size()).finish_non_exhaustive()
    }
}
