//! A map prepared for many queries.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::query::{Query, Workspace};
use super::{Pixel, Route, RouteOptions, clearance, ends};
use crate::error::Result;
use crate::geometry::Connectivity;
use crate::memory::{or_panic, probe};
use crate::region::Components;
use crate::tree::{Color, Quadtree};

/// A copy of a map, prepared for many shortest paths.
///
/// It knows which pixels are joined, so it says at once when there is no path. Each search reuses the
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
    plain: Prepared,
    /// The fine map for the last clearance that was asked for.
    fine: Mutex<Option<(f64, Arc<Prepared>)>>,
}

struct Prepared {
    tree: Quadtree,
    waters: Components,
    idle: Mutex<Vec<Workspace>>,
}

impl Prepared {
    fn new(tree: Quadtree) -> Result<Self> {
        let waters = tree.try_components(Color::White, Connectivity::Four)?;
        Ok(Self { waters, tree, idle: Mutex::default() })
    }

    fn search(&self, ends: [Pixel; 2], options: &RouteOptions) -> Result<Option<Route>> {
        let [start, goal] = ends.map(|(x, y)| self.waters.label_at(x, y));
        if start != goal {
            return Ok(None);
        }
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut workspace = idle().pop().unwrap_or_default();
        let route = Query::new(&self.tree, ends, options, &mut workspace).answer(true);
        idle().push(workspace);
        route
    }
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
        Ok(Self { plain: Prepared::new(tree.clone())?, fine: Mutex::default() })
    }

    /// The map.
    pub fn tree(&self) -> &Quadtree {
        &self.plain.tree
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
        options.check()?;
        if let straight @ Some(_) = clearance::straight(self.tree(), [from, to], options.clearance)
        {
            return Ok(straight);
        }
        let fine = self.fine(options.clearance)?;
        let search = |ends| fine.as_deref().unwrap_or(&self.plain).search(ends, options);
        ends::find(self.tree(), fine.as_ref().map(|fine| &fine.tree), [from, to], options, search)
    }

    fn fine(&self, clearance: f64) -> Result<Option<Arc<Prepared>>> {
        let last = || self.fine.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last().clone().filter(|known| known.0 == clearance);
        if known.is_some() || clearance == 0.0 {
            return Ok(known.map(|known| known.1));
        }
        // Labelling may wait for other threads, so it must not hold the lock.
        let fine = Arc::new(Prepared::new(clearance::fine_map(self.tree(), clearance)?)?);
        *last() = Some((clearance, Arc::clone(&fine)));
        Ok(Some(fine))
    }

    /// The answer for each start and goal, found on every core with the `threads` feature.
    pub fn shortest_paths(
        &self,
        ends: &[[(u32, u32); 2]],
        options: &RouteOptions,
    ) -> Vec<Result<Option<Route>>> {
        // The threads then find the fine map made. A fault comes again with each answer.
        _ = options.check().and_then(|()| self.fine(options.clearance));
        crate::threads::map(ends, |&[from, to]| self.shortest_path_with(from, to, options))
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").field("tree", self.tree()).finish_non_exhaustive()
    }
}
