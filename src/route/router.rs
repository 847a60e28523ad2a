//! A map prepared for many queries.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::query::{Map, Workspace};
use super::{Route, RouteOptions, aspect_of, center_of};
use crate::error::Result;
use crate::geometry::Connectivity;
use crate::memory::{or_panic, probe};
use crate::region::Components;
use crate::tree::{Color, Quadtree};

/// A copy of a map, prepared for many shortest paths.
///
/// It knows which pixels are joined, so it says at once when there is no path. With a clearance it learns that from the
/// first long search. Each search reuses the
/// memory of earlier ones, and what they have read of the map. Threads can share it.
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
    aspect: f64,
    plain: Learned,
    /// For the last clearance that was asked for.
    fine: Mutex<Option<(f64, Arc<Learned>)>>,
}

/// What the queries with one clearance have found out.
#[derive(Default)]
struct Learned {
    waters: OnceLock<Components>,
    idle: Mutex<Vec<Workspace>>,
}

impl Router {
    /// Prepares `tree` as it is now, in the time of labelling its components.
    pub fn new(tree: &Quadtree) -> Self {
        or_panic(Self::try_new(tree))
    }

    /// The same as [`new`](Self::new), which panics where this fails.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn try_new(tree: &Quadtree) -> Result<Self> {
        probe(tree.heap_bytes() as u64)?;
        let tree = tree.clone();
        let waters = tree.try_components(Color::White, Connectivity::Four)?;
        let plain = Learned { waters: waters.into(), idle: Mutex::default() };
        Ok(Self { aspect: aspect_of(&tree.ground), tree, plain, fine: Mutex::default() })
    }

    /// The map.
    pub fn tree(&self) -> &Quadtree {
        &self.tree
    }

    /// As [`Quadtree::shortest_path`], errors included.
    pub fn shortest_path(&self, from: (u32, u32), to: (u32, u32)) -> Result<Option<Route>> {
        self.shortest_path_with(from, to, &RouteOptions::new())
    }

    /// As [`Quadtree::shortest_path_with`], errors included.
    pub fn shortest_path_with(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        self.shortest_path_between(center_of(from), center_of(to), options)
    }

    /// As [`Quadtree::shortest_path_between`], errors included.
    pub fn shortest_path_between(
        &self,
        from: (f64, f64),
        to: (f64, f64),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        let fine = (options.clearance > 0.0).then(|| self.fine(options.clearance));
        let learned = fine.as_deref().unwrap_or(&self.plain);
        let idle = || learned.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut workspace = idle().pop().unwrap_or_default();
        let map =
            Map { tree: &self.tree, aspect: self.aspect, waters: &learned.waters, is_shared: true };
        let route = map.path([from, to], options, &mut workspace);
        idle().push(workspace);
        route
    }

    fn fine(&self, clearance: f64) -> Arc<Learned> {
        let mut last = self.fine.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|known| known.0 != clearance);
        Arc::clone(&last.get_or_insert_with(|| (clearance, Arc::default())).1)
    }

    /// The answer for each start and goal, found on every core with the `threads` feature.
    pub fn shortest_paths(
        &self,
        ends: &[[(u32, u32); 2]],
        options: &RouteOptions,
    ) -> Vec<Result<Option<Route>>> {
        crate::threads::map(ends, |&[from, to]| self.shortest_path_with(from, to, options))
    }

    /// The answer for each start and goal that are places, found on every core with the `threads` feature.
    pub fn shortest_paths_between(
        &self,
        ends: &[[(f64, f64); 2]],
        options: &RouteOptions,
    ) -> Vec<Result<Option<Route>>> {
        crate::threads::map(ends, |&[from, to]| self.shortest_path_between(from, to, options))
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").field("tree", self.tree()).finish_non_exhaustive()
    }
}
