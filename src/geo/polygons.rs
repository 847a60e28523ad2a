//! Components as polygons that meet OGC's Simple Features rules.

use crate::error::Result;
use crate::geometry::Connectivity;
use crate::region::{Components, Outline};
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
    /// [`components`](Self::components). They are as [`Quadtree::polygons`] gives them.
    ///
    /// # Errors
    /// If the image of the labels does not fit in memory.
    pub fn polygons(&self, connectivity: Connectivity) -> Result<Vec<Vec<Outline>>> {
        self.components(connectivity).polygons()
    }
}

impl<T: Copy + Eq> valued::Components<'_, T> {
    pub(crate) fn polygons(&self) -> Result<Vec<Vec<Outline>>> {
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
        Ok(all)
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
