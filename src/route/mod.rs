//! Exact shortest paths at any angle, and paths of least cost.
//!
//! A path runs from the center of one pixel to the center of another, through WHITE and inside the image. It may touch
//! BLACK edges and corners, but may not pass between two BLACK pixels that meet only at a corner. On non-square pixels,
//! the shortest path is chosen by the tree's [spacing](Quadtree::spacing).
//!
//! | You have | Call |
//! |---|---|
//! | One query, or a map that changes | [`Quadtree::shortest_path`] |
//! | Many queries on one map | [`Router`] |
//! | A robot with a radius | [`RouteOptions::clearance`] |
//! | A cost for each pixel | [`ValueTree::least_cost_path`](crate::ValueTree::least_cost_path), or for many queries [`CostMap`] |
//! | A start or goal that is not a pixel's center | [`Quadtree::shortest_path_between`] |
//! | A start or goal that may be blocked | [`RouteOptions::snap_ends`] |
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
mod taut;

// The search for shortest paths.
mod beam;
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
use self::query::{Map, Workspace};
pub use self::router::Router;
use crate::error::Result;
use crate::geometry::{Crs, Georeference, Ground, IntoPoint};
use crate::tree::Quadtree;

/// Another name for [`RouteOptions`], which is preferred.
#[doc(hidden)]
pub type Options = RouteOptions;

type Pixel = (u32, u32);
/// A point in real-valued pixel coordinates.
type Place = (f64, f64);

fn center_of(pixel: Pixel) -> Place {
    pixel.into_point()
}

/// A pixel's height on the map divided by its width. It is exactly 1 for pixels that are square or have no size.
fn aspect_of(ground: &Ground) -> f64 {
    const MOST: f64 = 1e9;
    // A transform gives the pixels' shape even if its unit is unknown, unless its coordinates are degrees.
    let unitless = ground.get().filter(|_| {
        ground.own_spacing().is_none() && !ground.crs().is_some_and(Crs::is_geographic)
    });
    let [width, height] = unitless
        .map(Georeference::transform)
        .map_or_else(|| ground.sizes(), |[_, a, b, _, c, d]| [a.hypot(c), b.hypot(d)]);
    if (height / width - 1.0).abs() <= 1e-9 {
        1.0
    } else {
        (height / width).clamp(1.0 / MOST, MOST)
    }
}

/// # Shortest paths
impl Quadtree {
    /// The shortest path between two pixels, or `None` if BLACK separates them. The [`route`](self) module says where a
    /// path may run.
    ///
    /// The search reads the tree directly, so it needs no setup and stays correct after any edit.
    ///
    /// # Errors
    /// With [`Blocked`](crate::ErrorKind::Blocked) if an end is BLACK, and with
    /// [`OutOfBounds`](crate::ErrorKind::OutOfBounds) if it is outside the image. The error names the
    /// nearest free pixel, where [`RouteOptions::snap_ends`] would move that end.
    #[doc(alias = "astar", alias = "polyanya", alias = "pathfinding")]
    pub fn shortest_path(&self, from: (u32, u32), to: (u32, u32)) -> Result<Option<Route>> {
        self.shortest_path_with(from, to, &RouteOptions::new())
    }

    /// The shortest path between two pixels, with [`RouteOptions`] such as a clearance or a limit on the work.
    ///
    /// # Errors
    /// Fails as [`shortest_path`](Self::shortest_path) does for an end that is BLACK or outside the image. Also fails
    /// if an end is nearer to BLACK than the clearance, an option is invalid, or the search reaches
    /// [`max_steps`](RouteOptions::max_steps) or is interrupted.
    pub fn shortest_path_with(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        self.shortest_path_between(center_of(from), center_of(to), options)
    }

    /// The shortest path between two points with real-valued coordinates, such as a robot's position or a point of an
    /// earlier route. The center of pixel (0, 0) is (0.5, 0.5).
    ///
    /// The search runs between the centers of the points' pixels, and the path is then pulled taut. The result is the
    /// shortest path unless a way around the other side of some obstacle is nearly as short. Even then, the excess is
    /// under 1.5 pixels for each end that is not a pixel's center.
    ///
    /// ```
    /// # use quadmask::{Quadtree, route::RouteOptions};
    /// let wall = Quadtree::from_fn(9, 9, |x, y| x == 4 && y < 7)?;
    /// let route = wall.shortest_path_between((4.0, 2.25), (8.0, 7.0), &RouteOptions::new())?.unwrap();
    /// assert_eq!(route.points(), [(4.0, 2.25), (4.0, 7.0), (8.0, 7.0)]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails as [`shortest_path_with`](Self::shortest_path_with) does, or if a coordinate is not finite. An end may lie
    /// on the edge of a BLACK pixel.
    pub fn shortest_path_between(
        &self,
        from: (f64, f64),
        to: (f64, f64),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        let map = Map {
            tree: self,
            aspect: aspect_of(&self.ground),
            waters: &Default::default(),
            is_shared: false,
        };
        map.path([from, to], options, &mut Workspace::default())
    }
}
