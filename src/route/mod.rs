//! Truly shortest paths at any angle, and paths of least cost.
//!
//! A path runs from the center of one pixel to that of another, through WHITE and inside the image.
//! It may touch BLACK edges and corners, but not pass where two BLACK pixels meet at a corner only. On oblong pixels it is
//! the shortest by the tree's [spacing](Quadtree::spacing).
//!
//! | You have | Call |
//! |---|---|
//! | One query, or a map that changes | [`Quadtree::shortest_path`] |
//! | Many queries on one map | [`Router`] |
//! | A robot with a radius | [`RouteOptions::clearance`] |
//! | A cost for each pixel | [`ValueTree::least_cost_path`](crate::ValueTree::least_cost_path), or for many queries [`CostMap`] |
//! | An end that is no pixel's center | [`Quadtree::shortest_path_between`] |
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
mod taut;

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
use self::query::{Map, Workspace};
pub use self::router::Router;
use crate::error::Result;
use crate::geometry::{Crs, Georeference, Ground, IntoPoint};
use crate::tree::Quadtree;

/// Another name for [`RouteOptions`].
pub type Options = RouteOptions;

type Pixel = (u32, u32);
/// A point in pixels and their fractions.
type Place = (f64, f64);

fn center_of(pixel: Pixel) -> Place {
    pixel.into_point()
}

/// A pixel's height on the map, in widths of a pixel. It is exactly 1 for pixels that are square or have no size.
fn aspect_of(ground: &Ground) -> f64 {
    const MOST: f64 = 1e9;
    // A transform gives the pixels' shape even where its unit is not known, but not in degrees.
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
        self.shortest_path_between(center_of(from), center_of(to), options)
    }

    /// The shortest path between two places, such as a robot's position or any point of an earlier route. The center of
    /// pixel (0, 0) is (0.5, 0.5).
    ///
    /// The search runs between the centers of their pixels, and the path is then pulled taut. It is the shortest unless a
    /// way round another side of some obstacle is nearly as short, and is never 1.5 pixels longer for each such end.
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
    /// Those of [`shortest_path_with`](Self::shortest_path_with). An end may lie on an edge of BLACK.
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
