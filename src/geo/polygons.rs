//! Components as polygons that meet OGC's Simple Features rules.

use super::grid::Grid;
use super::project::Point;
use crate::error::{NEVER, Result, Stop};
use crate::geometry::{Connectivity, Ground};
use crate::memory::{collected, gathered, or_panic, probe, push, repeated};
use crate::region::{Components, Outline, Ring};
use crate::tree::Quadtree;
use crate::valued::{self, ValueTree};

/// # Valid polygons
impl Quadtree {
    /// The polygons of each BLACK component, indexed by its label in
    /// [`components`](Self::components).
    ///
    /// Unlike in [`outlines`](Self::outlines), no ring touches itself. An outline that touches itself is split into a
    /// shell and holes, and parts that meet only at corners are separate polygons.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree};
    /// let diagonal = Quadtree::from_fn(2, 2, |x, y| x == y)?;
    /// let components = diagonal.polygons(Connectivity::Eight);
    /// assert_eq!((components.len(), components[0].len()), (1, 2));
    /// assert_eq!(components[0][1].outer().vertices(), [(1, 1), (2, 1), (2, 2), (1, 2)]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn polygons(&self, connectivity: Connectivity) -> Vec<Vec<Outline>> {
        or_panic(self.polygons_of(&self.components(connectivity), NEVER))
    }

    /// [`polygons`](Self::polygons) for a caller that already has this tree's components.
    pub(crate) fn polygons_of(
        &self,
        components: &Components,
        stop: Stop<'_>,
    ) -> Result<Vec<Vec<Outline>>> {
        let mut all = repeated(Vec::new(), components.len())?;
        for polygon in self.simple_outlines(stop)? {
            let (x, y) = polygon.outer().vertices()[0];
            let label = components.label_at(x, y).expect("a shell starts at its first pixel");
            push(&mut all[label], polygon)?;
        }
        Ok(all)
    }
}

/// # Valid polygons
impl<T: Copy + Eq> ValueTree<T> {
    /// The polygons of each component of every value, indexed by its label in [`components`](Self::components). They
    /// follow the rules of [`Quadtree::polygons`]. Each also has a vertex wherever a neighboring polygon has one, so
    /// that together they are a valid coverage.
    ///
    /// # Errors
    /// If the label map of the components does not fit in memory.
    pub fn polygons(&self, connectivity: Connectivity) -> Result<Vec<Vec<Outline>>> {
        self.components(connectivity).polygons(false, NEVER)
    }
}

impl<T: Copy + Eq> valued::ValueComponents<'_, T> {
    /// The polygons of each component. If the image `wraps`, its left and right edges may be the same meridian, so
    /// those edges share their vertices too.
    pub(crate) fn polygons(&self, wraps: bool, stop: Stop<'_>) -> Result<Vec<Vec<Outline>>> {
        let labels = self.to_values()?;
        // Components that share no side can be traced together, so a few masks serve any number.
        stop()?;
        let mut pairs = gathered(|add| {
            labels.store.for_each_contact(|[a, b], _| add(key(a.max(b), a.min(b))))
        })?;
        stop()?;
        pairs.sort_unstable();
        let (later, earlier) =
            (|pair: &u64| (pair >> 32) as usize, |&pair: &u64| pair as u32 as usize);
        let mut masks = repeated(0, self.len())?;
        for own in pairs.chunk_by(|a, b| later(a) == later(b)) {
            let is_free = |mask: &u32| own.iter().all(|pair| masks[earlier(pair)] != *mask);
            masks[later(&own[0])] = (0..u32::MAX).find(is_free).unwrap_or(0);
        }
        drop(pairs);
        let mut all = repeated(Vec::new(), self.len())?;
        for mask in 0..=masks.iter().copied().max().unwrap_or(0) {
            for polygon in
                labels.select(|label| masks[label as usize] == mask)?.simple_outlines(stop)?
            {
                let first = polygon.outer().vertices()[0].into();
                let label = self.label_at(first).expect("a shell starts at its first pixel");
                push(&mut all[label], polygon)?;
            }
        }
        share_vertices(&mut all, wraps.then_some(labels.size()[0]), stop)?;
        Ok(all)
    }
}

/// Two numbers as one, which sorts by the first and then by the second.
fn key(first: u32, second: u32) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

/// Gives each edge the vertices of other polygons that lie on it, where three values meet.
fn share_vertices(all: &mut [Vec<Outline>], seam: Option<u32>, stop: Stop<'_>) -> Result<()> {
    let vertices =
        || all.iter().flatten().flatten().flat_map(|ring| ring.vertices().iter().copied());
    let mut lists: [Vec<u64>; 2] = [
        collected(vertices().map(|(x, y)| key(y, x)))?,
        collected(vertices().map(|(x, y)| key(x, y)))?,
    ];
    if let Some(width) = seam {
        let mut on_seam = vertices().filter(|&(x, _)| x == 0 || x == width);
        on_seam.try_for_each(|(x, y)| push(&mut lists[1], key(width - x, y)))?;
    }
    for list in &mut lists {
        stop()?;
        list.sort_unstable();
        list.dedup();
    }
    let [rows, columns] = &lists;
    // The rings grow one by one, and a vertex is added to at most one edge along each axis.
    probe(32 * rows.len() as u64)?;
    for (index, ring) in all.iter_mut().flatten().flat_map(Outline::rings_mut).enumerate() {
        if index.is_multiple_of(1 << 12) {
            stop()?;
        }
        ring.add_vertices(|(x, y), (to_x, to_y), vertices| {
            let (list, line, from, to) =
                if y == to_y { (rows, y, x, to_x) } else { (columns, x, y, to_y) };
            if from.abs_diff(to) > 1 {
                let first = list.partition_point(|&own| own <= key(line, from.min(to)));
                let between =
                    list[first..].iter().take_while(|&&own| own < key(line, from.max(to)));
                let start = vertices.len();
                vertices.extend(
                    between.map(|&own| if y == to_y { (own as u32, y) } else { (x, own as u32) }),
                );
                if to < from {
                    vertices[start..].reverse();
                }
            }
        });
    }
    Ok(())
}

impl<T: Copy> valued::Object<'_, T> {
    /// The object's valid polygons, as [`Quadtree::polygons`] returns them.
    ///
    /// # Errors
    /// If the object's mask does not fit in memory.
    pub fn polygons(self) -> Result<Vec<Outline>> {
        self.to_tree()?.simple_outlines(NEVER)
    }
}

/// # On the map
impl Ring {
    /// The ring's vertices in the map coordinates of `grid`, which is the grid of the ring's tree. As in GeoJSON, the
    /// first vertex is repeated at the end, and a shell runs counterclockwise. With no georeference, the vertices stay
    /// in pixels.
    pub fn map_points<'a>(&'a self, grid: &'a Grid) -> impl Iterator<Item = (f64, f64)> + 'a {
        self.on_map(&grid.ground)
    }

    pub(crate) fn on_map<'a>(&'a self, ground: &'a Ground) -> impl Iterator<Item = Point> + 'a {
        let (vertices, is_mirrored) =
            (self.vertices(), ground.get().is_some_and(|place| place.determinant() < 0.0));
        (0..=vertices.len()).map(move |i| {
            let (x, y) = *vertices
                .get(if is_mirrored { vertices.len() - i } else { i })
                .unwrap_or(&vertices[0]);
            ground.to_map((x.into(), y.into()))
        })
    }
}
