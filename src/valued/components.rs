//! The connected regions of each value.

use std::{fmt, slice};

use super::arena::Entry;
use super::bounds::Bounds;
use super::pairs::Adjacency;
use super::tree::ValueTree;
use crate::error::Result;
use crate::region::Forest;

/// # Connected components
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// The connected regions of every value, each with its area, bounding box and centroid.
    ///
    /// ```
    /// # use quadmask::valued::{Adjacency, Octree};
    /// let diagonal = Octree::from_fn([3; 3], |[x, y, z]| x == y && y == z)?;
    /// let count = |adjacency| diagonal.components(adjacency).iter().filter(|part| part.value()).count();
    /// assert_eq!([Adjacency::Edge, Adjacency::Vertex].map(count), [3, 1]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn components(&self, adjacency: impl Into<Adjacency>) -> Components<'_, T, D> {
        let mut forest = Forest::with_len(self.arena.entries.len());
        self.for_each_pair(adjacency.into(), |[(a, of_a), (b, of_b)], _| {
            if of_a == of_b {
                forest.join(a as usize, b as usize);
            }
        });
        let (mut labels, mut all) =
            (vec![u32::MAX; self.arena.entries.len()], Vec::<Component<T, D>>::new());
        for leaf in self.leaves() {
            let (bounds, root) = (leaf.bounds(), forest.find(leaf.place as usize));
            if labels[root] == u32::MAX {
                labels[root] = all.len() as u32;
                all.push(Component {
                    label: all.len(),
                    value: leaf.value(),
                    area: 0,
                    sums: [0; D],
                    bounds,
                });
            }
            labels[leaf.place as usize] = labels[root];
            all[labels[root] as usize].add(bounds);
        }
        Components { tree: self, labels, all }
    }
}

/// The connected components of a [`ValueTree`]. Labels count from 0, in the Morton order of their
/// first pixels.
#[derive(Clone)]
pub struct Components<'t, T, const D: usize = 2> {
    tree: &'t ValueTree<T, D>,
    /// Each leaf's label, by its place.
    labels: Vec<u32>,
    all: Vec<Component<T, D>>,
}

impl<T: Copy + Eq, const D: usize> Components<'_, T, D> {
    /// The number of components, which is never 0.
    #[allow(clippy::len_without_is_empty, reason = "every pixel is in one")]
    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The component with this label.
    pub fn get(&self, label: usize) -> Option<&Component<T, D>> {
        self.all.get(label)
    }

    /// The components in the order of their labels.
    pub fn iter(&self) -> slice::Iter<'_, Component<T, D>> {
        self.all.iter()
    }

    /// The label of a pixel, or `None` outside the image.
    pub fn label_at(&self, pixel: [u32; D]) -> Option<usize> {
        Some(self.labels[self.tree.leaf_at(pixel)?.place as usize] as usize)
    }

    /// The image of each pixel's label.
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn to_values(&self) -> Result<ValueTree<u32, D>> {
        self.tree.by_place(|place, entry| entry.value().map(|_| self.labels[place as usize]))
    }
}

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// A tree cut off at the first nodes that `value` gives a value, as it must every leaf.
    pub(super) fn by_place(
        &self,
        mut value: impl FnMut(u32, Entry<T>) -> Option<u32>,
    ) -> Result<ValueTree<u32, D>> {
        let son = |place, son| {
            if let Entry::Gray(first) = self.arena.entry(place) {
                first + son as u32
            } else {
                place
            }
        };
        self.derive(0, son, |place, _| value(place, self.arena.entry(place)))
    }
}

impl<'a, T, const D: usize> IntoIterator for &'a Components<'_, T, D> {
    type Item = &'a Component<T, D>;
    type IntoIter = slice::Iter<'a, Component<T, D>>;

    fn into_iter(self) -> Self::IntoIter {
        self.all.iter()
    }
}

impl<T, const D: usize> fmt::Debug for Components<'_, T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Components").field("len", &self.all.len()).finish_non_exhaustive()
    }
}

/// The measures of one of the [`Components`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Component<T, const D: usize = 2> {
    label: usize,
    value: T,
    area: u64,
    /// Twice the sums of the pixel centers' coordinates, so that they are whole numbers.
    sums: [u128; D],
    bounds: Bounds<D>,
}

impl<T: Copy, const D: usize> Component<T, D> {
    #[inline]
    fn add(&mut self, bounds: Bounds<D>) {
        let (area, start, end) = (bounds.area(), bounds.start(), bounds.end());
        (0..D).for_each(|i| {
            self.sums[i] += u128::from(area) * u128::from(u64::from(start[i]) + u64::from(end[i]))
        });
        (self.area, self.bounds) = (self.area + area, self.bounds.hull(bounds));
    }

    /// Its number among the components.
    pub fn label(&self) -> usize {
        self.label
    }

    /// The value of its pixels.
    pub fn value(&self) -> T {
        self.value
    }

    /// The number of its pixels.
    #[doc(alias = "volume")]
    pub fn area(&self) -> u64 {
        self.area
    }

    /// The smallest box around it.
    pub fn bounding_box(&self) -> Bounds<D> {
        self.bounds
    }

    /// The mean of its pixels' centers. The first pixel's is at 0.5 on every axis.
    pub fn centroid(&self) -> [f64; D] {
        self.sums.map(|sum| sum as f64 / (2.0 * self.area as f64))
    }
}
