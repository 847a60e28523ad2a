//! A map prepared for many queries.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use super::query::Query;
use super::rectangles::Rectangles;
use super::search::Memory;
use super::{Options, Route};
use crate::error::Result;
use crate::geometry::Connectivity;
use crate::region::Components;
use crate::tree::{Color, Quadtree};

/// A copy of a map, prepared for many shortest paths.
///
/// It covers the free space with rectangles, which are fewer than the leaves, and knows which pixels
/// are joined. Threads can share it, and each search takes over the memory of an earlier one.
///
/// ```
/// use quadmask::{Quadtree, route::Router};
///
/// let router = Router::new(&Quadtree::from_fn(9, 9, |x, _| x == 4)?);
/// assert_eq!(router.shortest_path((0, 0), (3, 4))?.map(|route| route.length()), Some(5.0));
/// assert_eq!(router.shortest_path((0, 0), (8, 0))?, None);
/// # Ok::<(), quadmask::Error>(())
/// ```
pub struct Router {
    tree: Quadtree,
    mesh: Rectangles,
    waters: Components,
    idle: Mutex<Vec<Memory>>,
}

impl Router {
    /// Prepares `tree` as it is now, in about the time of sorting its leaves.
    pub fn new(tree: &Quadtree) -> Self {
        let waters = tree.components_of(Color::White, Connectivity::Four);
        Self { tree: tree.clone(), mesh: Rectangles::new(tree), waters, idle: Mutex::default() }
    }

    /// The map.
    pub fn tree(&self) -> &Quadtree {
        &self.tree
    }

    /// As [`Quadtree::shortest_path`], errors included.
    pub fn shortest_path(&self, from: (u32, u32), to: (u32, u32)) -> Result<Option<Route>> {
        self.shortest_path_with(from, to, &Options::new())
    }

    /// As [`Quadtree::shortest_path_with`], errors included.
    pub fn shortest_path_with(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        options: &Options,
    ) -> Result<Option<Route>> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut memory = idle().pop().unwrap_or_default();
        let is_joined = self.waters.label_at(from.0, from.1) == self.waters.label_at(to.0, to.1);
        let query = Query::new(&self.tree, [from, to], options, &mut memory);
        let route = query
            .and_then(|query| if is_joined { query.answer(&self.mesh, true) } else { Ok(None) });
        idle().push(memory);
        route
    }

    /// The answer for each start and goal, found on every core with the `threads` feature.
    pub fn shortest_paths(
        &self,
        ends: &[[(u32, u32); 2]],
        options: &Options,
    ) -> Vec<Result<Option<Route>>> {
        crate::threads::map(ends, |&[from, to]| self.shortest_path_with(from, to, options))
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").field("tree", &self.tree).finish_non_exhaustive()
    }
}
