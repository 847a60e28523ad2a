//! The connected regions of each value.

use std::iter::Peekable;
use std::sync::OnceLock;
use std::{fmt, slice};

use super::adjacency::Adjacency;
use super::bounds::{Bounds, Cube};
use super::draft::Draft;
use super::pieces::{Pieces, Shape};
use super::store::Part;
use super::tree::ValueTree;
use crate::error::{Error, Result};
use crate::region::{Members, SharedForest};
use crate::tree::Quadtree;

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
        let pieces = Pieces::new(&self.store, adjacency.into());
        Components::new(self, pieces.joined(), pieces)
    }

    /// The same on every core, with the `threads` feature.
    pub fn par_components(&self, adjacency: impl Into<Adjacency>) -> Components<'_, T, D>
    where
        T: Sync,
    {
        let pieces = Pieces::new(&self.store, adjacency.into());
        Components::new(self, pieces.joined_in_parallel(), pieces)
    }
}

/// The connected components of a [`ValueTree`]. Labels count from 0, in the Morton order of their
/// first pixels.
#[derive(Clone)]
pub struct Components<'t, T, const D: usize = 2> {
    tree: &'t ValueTree<T, D>,
    pieces: Pieces<'t, T, D>,
    /// Each piece's label.
    labels: Vec<u32>,
    all: Vec<Component<T, D>>,
    /// The pieces of each label and the shape of each piece, once those of any label are asked for.
    members: OnceLock<(Members, Vec<Shape<D>>)>,
}

impl<'t, T: Copy + Eq, const D: usize> Components<'t, T, D> {
    fn new(tree: &'t ValueTree<T, D>, forest: SharedForest, pieces: Pieces<'t, T, D>) -> Self {
        let (labels, size) = (forest.into_labels(), tree.size());
        let mut all: Vec<Component<T, D>> = Vec::new();
        pieces.each(|piece, value, shape| {
            let (label, bounds) = (labels[piece] as usize, shape.bounds(size));
            let empty = Component { label, value, area: 0, sums: [0; D], bounds };
            all.resize(all.len().max(label + 1), empty);
            let own = if all[label].area == 0 { empty } else { all[label] };
            let sums = shape.doubled_sums(size);
            all[label] = Component {
                area: own.area + shape.area(size),
                sums: std::array::from_fn(|i| own.sums[i] + sums[i]),
                bounds: own.bounds.hull(bounds),
                ..own
            };
        });
        Self { tree, pieces, labels, all, members: OnceLock::new() }
    }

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
        self.tree
            .bounds()
            .contains(pixel)
            .then(|| self.labels[self.pieces.number_at(pixel)] as usize)
    }

    /// The image of each pixel's label.
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn to_values(&self) -> Result<ValueTree<u32, D>> {
        self.painted(|label| label as u32)
    }

    /// The image of `value` of each pixel's label.
    pub(crate) fn painted<U: Copy + Eq>(
        &self,
        value: impl Fn(usize) -> U,
    ) -> Result<ValueTree<U, D>> {
        self.tree.by_parts(|place, cube, paint| {
            let mut whole = None;
            self.pieces.each_at(place, cube, |piece, _, shape| {
                match value(self.labels[piece] as usize) {
                    value if cube.is_cell() => paint.add(value, shape.word),
                    value => whole = Some(value),
                }
            });
            whole
        })
    }

    /// The image that is `true` in one component. The first call sorts the pieces of all; after that
    /// the cost follows the component's size.
    ///
    /// # Errors
    /// If there is no such label, or it does not fit in memory.
    pub fn mask(&self, label: usize) -> Result<ValueTree<bool, D>> {
        if label >= self.len() {
            let message =
                format!("there is no component {label}; the labels are 0 to {}", self.len() - 1);
            return Err(Error::argument(message));
        }
        let mut draft = Draft::new(self.tree.size(), self.tree.limits)?;
        let top = mask_of(&mut draft, self.tree.store.top(), &mut self.shapes(label).peekable())?;
        Ok(draft.finish(top).on(self.tree.ground.clone()))
    }

    /// The pieces of one component, in the Morton order of their blocks.
    pub(super) fn shapes(&self, label: usize) -> impl Iterator<Item = Shape<D>> {
        let (members, shapes) = self.members.get_or_init(|| {
            let mut shapes =
                vec![Shape { cube: self.tree.store.top(), word: 0 }; self.labels.len()];
            self.pieces.each(|piece, _, shape| shapes[piece] = shape);
            (Members::new(&self.labels, self.len()), shapes)
        });
        members.of(label).iter().map(|&piece| shapes[piece as usize])
    }
}

impl<T: Copy + Eq> Components<'_, T> {
    /// [`mask`](Self::mask) as a binary tree.
    pub fn to_tree(&self, label: usize) -> Result<Quadtree> {
        self.mask(label)?.select(|is_own| is_own)
    }
}

/// The part for `cube`, of the shapes in it. They are the first of `shapes`, and are taken off.
fn mask_of<const D: usize>(
    draft: &mut Draft<bool, D>,
    cube: Cube<D>,
    shapes: &mut Peekable<impl Iterator<Item = Shape<D>>>,
) -> Result<Part<bool>> {
    match shapes.peek().map(|shape| shape.cube).filter(|first| cube.holds(first.start)) {
        None => Ok(Part::Leaf(false)),
        Some(first) if first != cube => {
            draft.split(cube, |draft, _, son| mask_of(draft, son, shapes))
        }
        Some(_) => {
            let own = std::iter::from_fn(|| shapes.next_if(|shape| shape.cube == cube));
            let word = own.fold(0, |word, shape| word | shape.word);
            if !cube.is_cell() {
                return Ok(Part::Leaf(true));
            }
            draft.cell(cube, |paint| {
                paint.add(true, word);
                paint.add(false, !word);
                Ok(())
            })
        }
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
