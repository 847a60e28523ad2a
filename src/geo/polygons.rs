//! Components as polygons that meet OGC's Simple Features rules.

use super::grid::Grid;
use super::project::Point;
use crate::error::Result;
use crate::geometry::{Connectivity, Ground};
use crate::region::{Components, Outline, Ring};
use crate::tree::Quadtree;
use crate::valued::{self, ValueTree};

/// # Valid polygons
impl Quadtree {
    /// The polygons of each BLACK component, indexed by its label in
    /// [`components`](Self::components).
    ///
    /// Unlike those of [`outlines`](Self::outlines), no ring touches itself. Where one would, it
    /// becomes a shell and holes, and parts that meet only at corners are polygons of their own.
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
        self.polygons_of(&self.components(connectivity))
    }

    /// The same for this tree's components, where the caller has them already.
    pub(crate) fn polygons_of(&self, components: &Components) -> Vec<Vec<Outline>> {
        let mut all = vec![Vec::new(); components.len()];
        for polygon in self.simple_outlines() {
            let (x, y) = polygon.outer().vertices()[0];
            all[components.label_at(x, y).expect("a shell starts at its first pixel")]
                .push(polygon);
        }
        all
    }
}

/// # Valid polygons
impl<T: Copy + Eq> ValueTree<T> {
    /// The polygons of each component of every value, indexed by its label in
    /// [`components`](Self::components). They are as [`Quadtree::polygons`] gives them, and
    /// also have a vertex wherever a neighbor has one, so that together they are a valid coverage.
    ///
    /// # Errors
    /// If the image of the labels does not fit in memory.
    pub fn polygons(&self, connectivity: Connectivity) -> Result<Vec<Vec<Outline>>> {
        self.components(connectivity).polygons(false)
    }
}

impl<T: Copy + Eq> valued::ValueComponents<'_, T> {
    /// If the image `wraps`, its left and right edges may be one meridian, so they share their vertices too.
    pub(crate) fn polygons(&self, wraps: bool) -> Result<Vec<Vec<Outline>>> {
        let labels = self.to_values()?;
        // Components that share no side can be traced together, so a few masks serve any number.
        let mut pairs = Vec::new();
        labels
            .store
            .for_each_contact(|[a, b], _| pairs.push((a.max(b) as usize, a.min(b) as usize)));
        pairs.sort_unstable();
        let mut masks = vec![0; self.len()];
        for earlier in pairs.chunk_by(|a, b| a.0 == b.0) {
            let is_free = |mask: &u32| earlier.iter().all(|pair| masks[pair.1] != *mask);
            masks[earlier[0].0] = (0..u32::MAX).find(is_free).unwrap_or(0);
        }
        let mut all = vec![Vec::new(); self.len()];
        for mask in 0..=masks.iter().copied().max().unwrap_or(0) {
            for polygon in labels.select(|label| masks[label as usize] == mask)?.simple_outlines() {
                let first = polygon.outer().vertices()[0].into();
                all[self.label_at(first).expect("a shell starts at its first pixel")].push(polygon);
            }
        }
        share_vertices(&mut all, wraps.then_some(labels.size()[0]));
        Ok(all)
    }
}

/// Gives each edge the vertices of other polygons that lie on it, where three values meet.
fn share_vertices(all: &mut [Vec<Outline>], seam: Option<u32>) {
    let key = |line: u32, along: u32| u64::from(line) << 32 | u64::from(along);
    let vertices =
        || all.iter().flatten().flatten().flat_map(|ring| ring.vertices().iter().copied());
    let mut lists: [Vec<u64>; 2] = [
        vertices().map(|(x, y)| key(y, x)).collect(),
        vertices().map(|(x, y)| key(x, y)).collect(),
    ];
    if let Some(width) = seam {
        let on_seam = vertices().filter(|&(x, _)| x == 0 || x == width);
        lists[1].extend(on_seam.map(|(x, y)| key(width - x, y)));
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    let [rows, columns] = &lists;
    for ring in all.iter_mut().flatten().flat_map(Outline::rings_mut) {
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
}

impl<T: Copy> valued::Object<'_, T> {
    /// Its polygons, as [`Quadtree::polygons`] gives them.
    ///
    /// # Errors
    /// If its mask does not fit in memory.
    pub fn polygons(self) -> Result<Vec<Outline>> {
        Ok(self.to_tree()?.simple_outlines().into_iter().collect())
    }
}

/// # On the map
impl Ring {
    /// The vertices on the map of its tree's grid, as GeoJSON has them: the first comes again at the end, and a
    /// shell runs counterclockwise. With no georeference they stay in pixels.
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
