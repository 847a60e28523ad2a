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
/// A router labels the map's connected components, so it answers at once when there is no path. With a clearance, it
/// labels them during the first long search. Each search reuses the memory of earlier searches, and the parts of the
/// map that they have read. Threads can share a router.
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
    /// The latest clearance that was asked for, and what its queries have found out.
    fine: Mutex<Option<(f64, Arc<Learned>)>>,
}

/// What the queries with one clearance have found out.
#[derive(Default)]
struct Learned {
    /// The connected components of the free pixels.
    waters: OnceLock<Components>,
    /// The workspaces that no query is using.
    idle: Mutex<Vec<Workspace>>,
}

impl Router {
    /// Copies and prepares `tree`, which takes about as long as labelling its connected components.
    pub fn new(tree: &Quadtree) -> Self {
        or_panic(Self::try_new(tree))
    }

    /// Copies and prepares `tree` as [`new`](Self::new) does, but returns an error where `new` would panic.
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

    /// The router's copy of the map.
    pub fn tree(&self) -> &Quadtree {
        &self.tree
    }

    /// The shortest path between two pixels, or `None` if there is none. The rules and errors are those of
    /// [`Quadtree::shortest_path`].
    pub fn shortest_path(&self, from: (u32, u32), to: (u32, u32)) -> Result<Option<Route>> {
        self.shortest_path_with(from, to, &RouteOptions::new())
    }

    /// The shortest path between two pixels, with options. The rules and errors are those of
    /// [`Quadtree::shortest_path_with`].
    pub fn shortest_path_with(
        &self,
        from: (u32, u32),
        to: (u32, u32),
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        self.shortest_path_between(center_of(from), center_of(to), options)
    }

    /// The shortest path between two points with real-valued coordinates. The rules and errors are those of
    /// [`Quadtree::shortest_path_between`].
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

    /// The shortest path for each pair of start and goal pixels. With the `threads` feature, the searches use every
    /// core.
    pub fn shortest_paths(
        &self,
        ends: &[[(u32, u32); 2]],
        options: &RouteOptions,
    ) -> Vec<Result<Option<Route>>> {
        crate::threads::map(ends, |&[from, to]| self.shortest_path_with(from, to, options))
    }

    /// The shortest path for each pair of a start and a goal with real-valued coordinates. With the `threads` feature,
    /// the searches use every core.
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
