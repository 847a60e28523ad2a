//! Truly shortest paths, at any angle.
//!
//! A path runs from the center of one pixel to that of another, through WHITE and inside the image.
//! It may touch BLACK edges and corners, but not pass where two BLACK pixels meet at a corner only.
//!
//! | You have | Call |
//! |---|---|
//! | One query, or a map that changes | [`Quadtree::shortest_path`] |
//! | Many queries on one map | [`Router`] |
//! | A robot with a radius | [`Quadtree::dilate`] first |
//! | Little time | [`Options::within`] or [`Options::max_steps`] |
//!
//! ```
//! use quadmask::Quadtree;
//!
//! let wall = Quadtree::from_fn(9, 9, |x, y| x == 4 && y < 7)?;
//! let route = wall.shortest_path((0, 0), (8, 0))?.expect("the wall has an end");
//! assert_eq!(route.points(), [(0.5, 0.5), (4.0, 7.0), (5.0, 7.0), (8.5, 0.5)]);
//! # Ok::<(), quadmask::Error>(())
//! ```

mod coarse;
mod cone;
mod mesh;
mod partition;
mod query;
mod rectangles;
mod router;
mod search;

use self::mesh::Leaves;
use self::query::Query;
pub use self::router::Router;
use self::search::Memory;
use crate::error::Result;
use crate::tree::Quadtree;

/// # Shortest paths
impl Quadtree {
    /// The shortest path between two pixels, or `None` if BLACK parts them. [`route`](self) defines
    /// a path.
    ///
    /// It searches the leaves as they are, so it needs no setup and is right after any edit.
    ///
    /// # Errors
    /// If an end is BLACK or outside the image. The error names the nearest free pixel.
    #[doc(alias = "astar", alias = "polyanya", alias = "pathfinding")]
    pub fn shortest_path(&self, from: (u32, u32), to: (u32, u32)) -> Result<Option<Route>> {
        self.shortest_path_with(from, to, &Options::new())
    }

    /// [`shortest_path`](Self::shortest_path) with some slack, or a cap on the work.
    ///
    /// # Errors
    /// Also if the search passes its cap, or the factor is below 1.
    pub fn shortest_path_with(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        options: &Options,
    ) -> Result<Option<Route>> {
        Query::new(self, [from, to], options, &mut Memory::default())?.answer(&Leaves(self), false)
    }
}

/// A path of straight lines. A shortest one turns only at corners of BLACK pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub(crate) points: Vec<(f64, f64)>,
}

impl Route {
    /// The start, each turn and the goal. The center of pixel (0, 0) is (0.5, 0.5).
    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The length in pixels.
    pub fn length(&self) -> f64 {
        self.points
            .windows(2)
            .map(|ends| (ends[1].0 - ends[0].0).hypot(ends[1].1 - ends[0].1))
            .sum()
    }
}

/// How hard a search tries.
///
/// ```
/// let quick = quadmask::route::Options::new().within(1.05).max_steps(1_000_000);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    factor: f64,
    max_steps: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { factor: 1.0, max_steps: u64::MAX }
    }
}

impl Options {
    /// The shortest path, whatever it takes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Accepts a path up to `factor` times as long as the shortest. On a long way round, 1.05 is
    /// often many times faster. Such a path may also turn in the open.
    #[must_use]
    pub fn within(self, factor: f64) -> Self {
        Self { factor, ..self }
    }

    /// Gives up with [`ErrorKind::SearchLimit`](crate::ErrorKind::SearchLimit) after this many
    /// steps. A step crosses one leaf or rectangle, so the cap bounds both time and memory.
    #[must_use]
    pub fn max_steps(self, max_steps: u64) -> Self {
        Self { max_steps, ..self }
    }
}
