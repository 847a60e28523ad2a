//! Which values touch, and by how much: the region adjacency graph of a label map.

use std::hash::Hash;

use crate::error::Result;
use crate::memory::{Totals, collected};
use crate::valued::store::shape::Shape;
use crate::valued::tree::ValueTree;

/// The border between two values; from [`ValueTree::scaled_contacts`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact<T> {
    values: [T; 2],
    area: u64,
    scaled_area: f64,
}

impl<T: Copy> Contact<T> {
    /// The two values that touch, with the smaller first.
    pub fn values(&self) -> [T; 2] {
        self.values
    }

    /// The number of pixel edges, or in a volume of voxel faces, between the two values.
    pub fn area(&self) -> u64 {
        self.area
    }

    /// The length of the border, or in a volume its area, in the unit of the tree's spacing. If the tree has no
    /// spacing, each side of a pixel has length 1.
    pub fn scaled_area(&self) -> f64 {
        self.scaled_area
    }
}

/// # Contacts
impl<T: Copy + Ord + Hash + Send + Sync, const D: usize> ValueTree<T, D> {
    /// Lists every pair of values that share a face, in ascending order, with the size of their border. This is the
    /// region adjacency graph. It uses every core with the `threads` feature.
    ///
    /// ```
    /// # use quadmask::{ValueTree, geo::Spacing};
    /// let mut fields = ValueTree::from_slice([2, 2], &[1, 2, 3, 3])?;
    /// fields.set_spacing(Some(Spacing::new([10.0, 30.0])?))?;
    /// let first = fields.scaled_contacts()?[0];
    /// assert_eq!((first.values(), first.area(), first.scaled_area()), ([1, 2], 1, 30.0));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the list does not fit in memory.
    #[doc(alias = "rag", alias = "region_graph")]
    pub fn scaled_contacts(&self) -> Result<Vec<Contact<T>>> {
        let sizes = self.ground.face_sizes::<D>();
        self.contacts_by(None, |axis, _, faces| sizes[axis] * faces as f64)
    }

    /// Lists the contacts, with `measure` giving their scaled areas. For each group of faces, `measure` receives the
    /// axis that they lie across, the pixels on their far side, and their number. With `across`, only the faces across
    /// that axis count.
    pub(crate) fn contacts_by(
        &self,
        across: Option<usize>,
        measure: impl Fn(usize, Shape<D>, u64) -> f64 + Sync,
    ) -> Result<Vec<Contact<T>>> {
        let add = |totals: &mut Totals<[T; 2], (u64, f64)>, values, (area, scaled)| {
            totals.update(values, |sum| *sum = (sum.0 + area, sum.1 + scaled))
        };
        let shares = self.store.map_windows(|window, cube| {
            let mut totals = Totals::new();
            self.store.for_each_face_in(window, cube, |[a, b], axis, shape| {
                if across.is_none_or(|only| only == axis) {
                    let faces = shape.faces(axis, self.size());
                    add(&mut totals, [a.min(b), a.max(b)], (faces, measure(axis, shape, faces)));
                }
            });
            totals.sorted()
        });
        let mut all = Totals::new();
        for share in shares {
            share?.into_iter().for_each(|(values, sums)| add(&mut all, values, sums));
        }
        let contact = |(values, (area, scaled_area))| Contact { values, area, scaled_area };
        collected(all.sorted()?.into_iter().map(contact))
    }
}
