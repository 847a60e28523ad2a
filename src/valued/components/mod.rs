//! The connected regions of each value.

pub(super) mod objects;

pub(super) mod clean;
mod holes;
pub(super) mod sizes;

pub(super) mod census;
pub(super) mod inertia;
pub(super) mod labelling;
pub(super) mod pieces;

use std::sync::OnceLock;
use std::{fmt, slice};

use self::labelling::Labelling;
use super::space::adjacency::Adjacency;
use super::space::bounds::Bounds;
use super::store::shape::Shape;
use super::tree::ValueTree;
use crate::error::{Error, Result};
use crate::memory::{collected, or_panic, repeated, with_room};
use crate::region::Members;
use crate::threads;
use crate::tree::Quadtree;

/// # Connected components
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Finds the connected components of every value, each with its area, bounding box and centroid.
    ///
    /// The background also has components, as does `false` in a mask. [`objects`](Self::objects) leaves those out.
    ///
    /// ```
    /// # use quadmask::valued::{Adjacency, Octree};
    /// let diagonal = Octree::from_fn([3; 3], |[x, y, z]| x == y && y == z)?;
    /// let count = |adjacency| diagonal.components(adjacency).iter().filter(|part| part.value()).count();
    /// assert_eq!([Adjacency::Edge, Adjacency::Vertex].map(count), [3, 1]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Panics
    /// If the components do not fit in memory. [`Dataset::components`](crate::Dataset::components) returns an error
    /// instead.
    pub fn components(&self, adjacency: impl Into<Adjacency>) -> ValueComponents<'_, T, D> {
        or_panic(Labelling::new(self, adjacency.into()).and_then(ValueComponents::new))
    }

    /// Finds the connected [`components`](Self::components) on every core, with the `threads` feature. This is a
    /// separate method because the values must be `Sync`.
    pub fn par_components(&self, adjacency: impl Into<Adjacency>) -> ValueComponents<'_, T, D>
    where
        T: Sync,
    {
        or_panic(self.try_components(adjacency.into()))
    }

    /// Like `par_components`, but returns an error if memory runs out.
    pub(crate) fn try_components(&self, adjacency: Adjacency) -> Result<ValueComponents<'_, T, D>>
    where
        T: Sync,
    {
        ValueComponents::in_parallel(Labelling::in_parallel(self, adjacency)?)
    }
}

/// The connected components of a [`ValueTree`]. Their labels count from 0, in the Morton order of each component's
/// first pixel.
#[derive(Clone)]
pub struct ValueComponents<'t, T, const D: usize = 2> {
    labelling: Labelling<'t, T, D>,
    all: Vec<ValueComponent<T, D>>,
    /// The pieces of each label and the shape of each piece. Computed when the pieces of any label are first needed.
    members: OnceLock<(Members, Vec<Shape<D>>)>,
}

impl<'t, T: Copy + Eq, const D: usize> ValueComponents<'t, T, D> {
    fn new(labelling: Labelling<'t, T, D>) -> Result<Self> {
        let mut all: Vec<ValueComponent<T, D>> = with_room(labelling.count)?;
        labelling.pieces.each(|piece, value, shape| {
            let label = labelling.labels[piece] as usize;
            match all.get_mut(label).filter(|own| own.area > 0) {
                Some(own) => own.add(shape, labelling.tree.size()),
                None => {
                    // The pixels of a plain cell do not come in the order of their labels.
                    let own = ValueComponent::of(label, value, shape, labelling.tree.size());
                    all.resize(all.len().max(label + 1), ValueComponent { area: 0, ..own });
                    all[label] = own;
                }
            }
        });
        Ok(Self { labelling, all, members: OnceLock::new() })
    }

    /// Like `new`, but measures on every core if the components are few enough for each thread to keep a list of them
    /// all.
    fn in_parallel(labelling: Labelling<'t, T, D>) -> Result<Self>
    where
        T: Sync,
    {
        const PIECES_FOR_EACH: usize = 16;
        let (store, threads) = (&labelling.tree.store, threads::count());
        if threads == 1 || PIECES_FOR_EACH * threads * labelling.count > labelling.labels.len() {
            return Self::new(labelling);
        }
        let (shares, size) = (store.shares(), store.size());
        // Each thread takes every `threads`-th share. It keeps no values, since a value need not be `Send`.
        let lists = threads::map(&Vec::from_iter(0..threads), |&first| {
            let mut all: Vec<Option<(ValueComponent<(), D>, [u32; D])>> =
                repeated(None, labelling.count)?;
            for &(place, cube) in shares.iter().skip(first).step_by(threads) {
                store.for_each_end(place, cube, &mut |place, cube| {
                    labelling.pieces.each_at(place, cube, |piece, _, shape| {
                        let label = labelling.labels[piece] as usize;
                        match &mut all[label] {
                            Some((own, _)) => own.add(shape, size),
                            none => {
                                *none = Some((
                                    ValueComponent::of(label, (), shape, size),
                                    shape.first_pixel(),
                                ))
                            }
                        }
                    })
                });
            }
            Ok(all)
        });
        let lists: Vec<_> = lists.into_iter().collect::<Result<_>>()?;
        let joined = |label: usize| {
            let mut found = lists.iter().filter_map(|list| list[label]);
            let (first, pixel) = found.next()?;
            let ValueComponent { area, sums, bounds, .. } =
                found.fold(first, |all, (own, _)| all.plus(own));
            Some(ValueComponent {
                label,
                value: labelling.tree.value_at(pixel)?,
                area,
                sums,
                bounds,
            })
        };
        let all = collected((0..labelling.count).filter_map(joined))?;
        Ok(Self { labelling, all, members: OnceLock::new() })
    }

    /// The number of components. It is never 0, since every pixel is in one.
    #[allow(clippy::len_without_is_empty, reason = "every pixel is in one")]
    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The component with this label, or `None` if there is no such label.
    pub fn get(&self, label: usize) -> Option<&ValueComponent<T, D>> {
        self.all.get(label)
    }

    /// The components in the order of their labels.
    pub fn iter(&self) -> slice::Iter<'_, ValueComponent<T, D>> {
        self.all.iter()
    }

    /// The label of the component that contains a pixel, or `None` outside the image.
    pub fn label_at(&self, pixel: [u32; D]) -> Option<usize> {
        self.labelling
            .tree
            .bounds()
            .contains(pixel)
            .then(|| self.labelling.labels[self.labelling.pieces.number_at(pixel)] as usize)
    }

    /// Returns a label map in which each pixel has its component's label plus 1. The numbers run from 1 to
    /// [`len`](Self::len), as in SciPy's `label`.
    ///
    /// No pixel is 0, because the background has components too. [`ValueTree::objects_except`] leaves the background
    /// out.
    ///
    /// ```
    /// # use quadmask::valued::{Adjacency, ValueTree};
    /// let row = ValueTree::from_slice([4, 1], &[7, 7, 0, 7])?;
    /// assert_eq!(row.components(Adjacency::Face).to_labels()?, ValueTree::from_slice([4, 1], &[1, 1, 2, 3])?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the result does not fit in memory.
    pub fn to_labels(&self) -> Result<ValueTree<u32, D>> {
        self.painted(|label| label as u32 + 1)
    }

    /// Returns a label map in which each pixel has its component's label, counted from 0.
    ///
    /// Prefer [`to_labels`](Self::to_labels), which counts from 1 for every kind of tree. The `to_values` of a
    /// `Quadtree`'s components differs from this method: it counts from 1, and keeps 0 for the background.
    ///
    /// # Errors
    /// If the result does not fit in memory.
    #[doc(hidden)]
    pub fn to_values(&self) -> Result<ValueTree<u32, D>> {
        self.painted(|label| label as u32)
    }

    /// Calls `visit` with the label and the pixels of each piece.
    pub(crate) fn for_each_piece(&self, mut visit: impl FnMut(usize, Shape<D>)) {
        self.labelling.for_each_piece(|label, _, shape| visit(label, shape));
    }

    pub(crate) fn tree(&self) -> &'t ValueTree<T, D> {
        self.labelling.tree
    }

    /// Returns the image in which each pixel has `value(label)` for its component's label.
    pub(crate) fn painted<U: Copy + Eq>(
        &self,
        value: impl Fn(usize) -> U,
    ) -> Result<ValueTree<U, D>> {
        self.labelling.painted(value)
    }

    /// Returns the mask of one component. The first call indexes the pixels of all components. Later calls take time in
    /// proportion to the size of the component.
    ///
    /// # Errors
    /// If there is no such label, or the mask does not fit in memory.
    pub fn mask(&self, label: usize) -> Result<ValueTree<bool, D>> {
        if label >= self.len() {
            let message =
                format!("there is no component {label}; the labels are 0 to {}", self.len() - 1);
            return Err(Error::argument(message));
        }
        self.labelling.tree.mask_of(self.shapes(label))
    }

    /// The pieces of one component, in the Morton order of their blocks.
    fn shapes(&self, label: usize) -> impl Iterator<Item = Shape<D>> {
        let (members, shapes) = self.members.get_or_init(|| {
            let mut shapes = vec![
                Shape { cube: self.labelling.tree.store.top(), word: 0 };
                self.labelling.labels.len()
            ];
            self.labelling.pieces.each(|piece, _, shape| shapes[piece] = shape);
            (Members::new(&self.labelling.labels, self.len()), shapes)
        });
        members.of(label).iter().map(|&piece| shapes[piece as usize])
    }
}

impl<T: Copy + Eq> ValueComponents<'_, T> {
    /// Returns the [`mask`](Self::mask) of one component as a [`Quadtree`]. Fails if there is no such label, or the
    /// result does not fit in memory.
    pub fn to_tree(&self, label: usize) -> Result<Quadtree> {
        self.mask(label)?.to_tree()
    }
}

impl<'a, T, const D: usize> IntoIterator for &'a ValueComponents<'_, T, D> {
    type Item = &'a ValueComponent<T, D>;
    type IntoIter = slice::Iter<'a, ValueComponent<T, D>>;

    fn into_iter(self) -> Self::IntoIter {
        self.all.iter()
    }
}

impl<T, const D: usize> fmt::Debug for ValueComponents<'_, T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ValueComponents").field("len", &self.all.len()).finish_non_exhaustive()
    }
}

/// The label, value and measures of one connected component in [`ValueComponents`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ValueComponent<T, const D: usize = 2> {
    label: usize,
    value: T,
    area: u64,
    /// Twice the sums of the pixel centers' coordinates, so that they are whole numbers.
    pub(super) sums: [u128; D],
    bounds: Bounds<D>,
}

impl<T: Copy, const D: usize> ValueComponent<T, D> {
    /// A component that consists of a single piece, in an image of `size`.
    #[inline]
    pub(super) fn of(label: usize, value: T, shape: Shape<D>, size: [u32; D]) -> Self {
        let (area, sums) = shape.moments(size);
        Self { label, value, area, sums, bounds: shape.bounds(size) }
    }

    /// Adds the pixels of another piece.
    #[inline]
    pub(super) fn add(&mut self, shape: Shape<D>, size: [u32; D]) {
        let (area, sums) = shape.moments(size);
        (self.area, self.sums) =
            (self.area + area, std::array::from_fn(|i| self.sums[i] + sums[i]));
        // Most cells lie wholly inside the bounding box so far, so their own box need not be computed.
        if !self.bounds.covers(shape.cube.clipped(size)) {
            self.bounds = self.bounds.hull(shape.bounds(size));
        }
    }

    /// The union of this component and `other`.
    fn plus(self, other: Self) -> Self {
        let sums = std::array::from_fn(|i| self.sums[i] + other.sums[i]);
        Self { area: self.area + other.area, sums, bounds: self.bounds.hull(other.bounds), ..self }
    }

    /// The component's label, which is its index among the components.
    pub fn label(&self) -> usize {
        self.label
    }

    /// The value of the component's pixels.
    pub fn value(&self) -> T {
        self.value
    }

    /// The number of pixels in the component.
    #[doc(alias = "volume")]
    pub fn area(&self) -> u64 {
        self.area
    }

    /// The smallest box that contains the component.
    pub fn bounding_box(&self) -> Bounds<D> {
        self.bounds
    }

    /// The mean of the centers of the component's pixels. The center of the image's first pixel is 0.5 on every axis.
    pub fn centroid(&self) -> [f64; D] {
        self.sums.map(|sum| sum as f64 / (2.0 * self.area as f64))
    }
}
