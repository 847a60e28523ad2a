//! Truly shortest paths at any angle, and paths of least cost.
//!
//! A path runs from the center of one pixel to that of another, through WHITE and inside the image.
//! It may touch BLACK edges and corners, but not pass where two BLACK pixels meet at a corner only.
//!
//! | You have | Call |
//! |---|---|
//! | One query, or a map that changes | [`Quadtree::shortest_path`] |
//! | Many queries on one map | [`Router`] |
//! | A robot with a radius | [`RouteOptions::clearance`] |
//! | A cost for each pixel | [`CostMap`] |
//! | An end that may be blocked | [`RouteOptions::snap_ends`] |
//! | Little time | [`RouteOptions::within`] or [`RouteOptions::max_steps`] |
//!
//! ```
//! use quadmask::Quadtree;
//!
//! let wall = Quadtree::from_fn(9, 9, |x, y| x == 4 && y < 7)?;
//! let route = wall.shortest_path((0, 0), (8, 0))?.expect("the wall has an end");
//! assert_eq!(route.points(), [(0.5, 0.5), (4.0, 7.0), (5.0, 7.0), (8.5, 0.5)]);
//! # Ok::<(), quadmask::Error>(())
//! ```

mod line;
mod options;
mod router;

mod clearance;
mod cost;
mod ends;
mod pinch;

// The search for shortest paths.
mod coarse;
mod cone;
mod glance;
mod octant;
mod open;
mod query;
mod rival;
mod search;
mod sweep;
mod tiles;

pub use self::cost::CostMap;
pub use self::line::Route;
pub use self::options::RouteOptions;
use self::query::{Query, Workspace};
pub use self::router::Router;
use crate::error::Result;
use crate::tree::Quadtree;

/// Another name for [`RouteOptions`].
pub type Options = RouteOptions;

type Pixel = (u32, u32);

/// # Shortest paths
impl Quadtree {
    /// The shortest path between two pixels, or `None` if BLACK parts them. [`route`](self) defines
    /// a path.
    ///
    /// It searches the tree as it is, so it needs no setup and is right after any edit.
    ///
    /// # Errors
    /// With [`Blocked`](crate::ErrorKind::Blocked) if an end is BLACK, and with
    /// [`OutOfBounds`](crate::ErrorKind::OutOfBounds) if it is outside the image. The error names the
    /// nearest free pixel, where [`RouteOptions::snap_ends`] would move that end.
    #[doc(alias = "astar", alias = "polyanya", alias = "pathfinding")]
    pub fn shortest_path(&self, from: (u32, u32), to: (u32, u32)) -> Result<Option<Route>> {
        self.shortest_path_with(from, to, &RouteOptions::new())
    }

    /// [`shortest_path`](Self::shortest_path) with a clearance, some slack, or a cap on the work.
    ///
    /// # Errors
    /// As there, and also if the search passes its cap, the factor is below 1, or the clearance is negative.
    pub fn shortest_path_with(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        options.check()?;
        if let straight @ Some(_) = clearance::straight(self, [from, to], options.clearance) {
            return Ok(straight);
        }
        let fine = (options.clearance > 0.0)
            .then(|| clearance::fine_map(self, options.clearance))
            .transpose()?;
        ends::find(self, fine.as_ref(), [from, to], options, |ends| {
            Query::new(fine.as_ref().unwrap_or(self), ends, options, &mut Workspace::default())
                .answer(false)
        })
    }
}
