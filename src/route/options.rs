//! What a caller may ask of a search.

use crate::advice::MAX_STEPS;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::probe;

/// Options for a path search: what the path must satisfy, and how much work the search may do.
///
/// ```
/// let quick = quadmask::route::RouteOptions::new().within(1.05).max_steps(1_000_000);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RouteOptions {
    pub(super) factor: f64,
    pub(super) max_steps: u64,
    pub(super) clearance: f64,
    pub(super) snaps_ends: bool,
    pub(super) centers_ends: bool,
    stop: Stop,
}

#[derive(Clone, Copy, Debug)]
struct Stop(Option<fn() -> bool>);

/// Function pointers cannot be compared reliably, so any two tests count as equal.
impl PartialEq for Stop {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_some() == other.0.is_some()
    }
}

impl Default for RouteOptions {
    fn default() -> Self {
        Self {
            factor: 1.0,
            max_steps: u64::MAX,
            clearance: 0.0,
            snaps_ends: false,
            centers_ends: false,
            stop: Stop(None),
        }
    }
}

impl RouteOptions {
    /// The default options: the shortest path, with no clearance and no limit on the work.
    pub fn new() -> Self {
        Self::default()
    }

    /// Accepts a path up to `factor` times as long as the shortest. For a long detour on a large map, a factor of 1.05
    /// often makes the search faster. Such a path may also turn where there is no obstacle.
    #[must_use]
    pub fn within(self, factor: f64) -> Self {
        Self { factor, ..self }
    }

    /// Makes the search fail with [`ErrorKind::SearchLimit`] after this many steps.
    ///
    /// A step looks at a few blocks, however large the map is, so the limit bounds both time and memory. It covers the
    /// work for a clearance and for costs, which is done only where the search goes. It does not cover the work of
    /// [`snap_ends`](Self::snap_ends).
    #[must_use]
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }

    /// Keeps every point of the path at least this many pixels from the edges of BLACK or blocked pixels. The search
    /// finds every passage that is at least one pixel wider than twice the clearance. The path need not keep away from
    /// the image's border.
    ///
    /// The obstacles are grown only where the search goes, so each query may use a different clearance. A
    /// [`Router`](super::Router) keeps the grown obstacles of the latest clearance for its next query.
    /// [`Grid::length_in_pixels`](crate::geo::Grid::length_in_pixels) converts from meters.
    ///
    /// ```
    /// # use quadmask::{Quadtree, route::RouteOptions};
    /// let door = Quadtree::from_fn(30, 30, |x, y| x == 15 && !(10..16).contains(&y))?;
    /// let through = |radius| door.shortest_path_with((5, 25), (25, 25), &RouteOptions::new().clearance(radius));
    /// assert!(through(2.5)?.is_some_and(|route| route.is_clear(&door, 2.5)));
    /// assert_eq!(through(3.1)?, None);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[must_use]
    pub fn clearance(self, pixels: f64) -> Self {
        Self { clearance: pixels, ..self }
    }

    /// Moves a start or goal that is blocked, too near to BLACK or outside the image to the nearest free pixel. The
    /// route then starts or ends at that pixel, which may lie beyond a wall.
    #[must_use]
    pub fn snap_ends(self) -> Self {
        Self { snaps_ends: true, ..self }
    }

    /// Moves a start or goal with real-valued coordinates to the center of its pixel.
    ///
    /// If a path can start at the given point but not at that center, the given point is kept. With
    /// [`snap_ends`](Self::snap_ends), such an end moves to the nearest free pixel instead.
    #[must_use]
    pub fn center_ends(self) -> Self {
        Self { centers_ends: true, ..self }
    }

    /// Sets a function that the search calls about every thousand steps. When the function returns `true`, the search
    /// fails with [`ErrorKind::Interrupted`].
    ///
    /// The test is a plain function, so that these options are `Copy`. It can read a `static` flag, which
    /// another thread or a signal handler sets.
    ///
    /// ```
    /// # use quadmask::{ErrorKind, Quadtree, route::RouteOptions};
    /// use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    ///
    /// static IS_CANCELED: AtomicBool = AtomicBool::new(false);
    /// let options = RouteOptions::new().stop_when(|| IS_CANCELED.load(Relaxed));
    ///
    /// let pillars = Quadtree::from_fn(400, 400, |x, y| x % 2 == 1 && y % 2 == 1)?;
    /// IS_CANCELED.store(true, Relaxed);
    /// let error = pillars.shortest_path_with((0, 0), (398, 280), &options).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Interrupted);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[must_use]
    pub fn stop_when(self, test: fn() -> bool) -> Self {
        Self { stop: Stop(Some(test)), ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        let problem = match () {
            _ if !(1.0..f64::INFINITY).contains(&self.factor) => {
                format!("the factor is {}; give 1 or more, such as 1.05", self.factor)
            }
            _ if !(0.0..f64::INFINITY).contains(&self.clearance) => {
                format!("the clearance is {}; give 0 or more pixels", self.clearance)
            }
            _ => return Ok(()),
        };
        Err(Error::argument(problem))
    }

    /// The factor by which an estimate of the remaining distance may be multiplied.
    pub(super) fn weight(&self) -> f64 {
        /// A greater weight would order the states no differently, and could make an estimate infinite.
        const MOST_WEIGHT: f64 = 1e100;
        self.factor.min(MOST_WEIGHT)
    }

    /// Fails if a search that has taken `steps` steps must stop. `bytes` returns the size of the search's lists.
    #[inline]
    pub(super) fn check_steps(&self, steps: u64, bytes: impl FnOnce() -> usize) -> Result<()> {
        if steps <= self.max_steps {
            if !steps.is_multiple_of(1024) {
                return Ok(());
            }
            // The lists grow with no check of their own, and each may double before the next check here. Short lists
            // may grow by more, which the margin covers.
            const MARGIN: u64 = 4 << 20;
            return Error::check_stop(self.stop.0)
                .and_then(|()| probe(2 * bytes() as u64 + MARGIN));
        }
        let message =
            format!("the search passed its cap of {} steps; raise {MAX_STEPS}", self.max_steps);
        Err(Error::new(ErrorKind::SearchLimit, message))
    }
}
