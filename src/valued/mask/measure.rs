//! The measures of a mask.

use crate::valued::store::{Place, TOP};
use crate::valued::{Bounds, Cell, ValueComponent, ValueTree, Word};

/// # Masks
///
/// A `ValueTree<bool, D>` is a mask, and its `true` pixels are its *region*. It has most of the measures, and the set
/// operations and the morphology, of a [`Quadtree`](crate::Quadtree), with the same names and the same order of
/// arguments.
///
/// ```
/// use quadmask::region::Brush;
/// use quadmask::valued::{Adjacency, Octree};
///
/// let scan = Octree::from_fn([30; 3], |[x, y, z]| u8::from(x.max(y).max(z) < 10 || x + y + z == 87))?;
/// let organ = scan.mask(|class| class == 1)?.keep_largest(1, Adjacency::Vertex)?;
/// let shell = &organ - &organ.erode(Brush::disk(1))?;
/// assert_eq!((organ.area(), organ.perimeter(), shell.area()), (1000, 600, 271));
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<const D: usize> ValueTree<bool, D> {
    /// The number of pixels in the region.
    #[doc(alias = "volume")]
    pub fn area(&self) -> u64 {
        self.area_in(self.bounds())
    }

    /// The number of the region's pixels in `bounds`.
    pub fn area_in(&self, bounds: Bounds<D>) -> u64 {
        let mut area = 0;
        self.store.any_end_in((TOP, self.store.top()), bounds, &mut |place, _, common| {
            area += self.area_at(place, common, true);
            false
        });
        area
    }

    /// Whether no pixel of the region is in `bounds`.
    pub fn is_clear(&self, bounds: Bounds<D>) -> bool {
        !self.has(true, bounds)
    }

    /// The number of pixel edges, or in a volume of voxel faces, on the region's boundary. Those on the image's border
    /// count too.
    #[doc(alias = "surface")]
    pub fn perimeter(&self) -> u64 {
        self.measures().get(&true).map_or(0, |own| own.boundary())
    }

    /// The mean of the centers of the region's pixels, or `None` if it is empty.
    pub fn centroid(&self) -> Option<[f64; D]> {
        self.whole().map(|region| region.centroid())
    }

    /// The smallest box around the region, or `None` if it is empty.
    pub fn bounding_box(&self) -> Option<Bounds<D>> {
        self.whole().map(|region| region.bounding_box())
    }

    /// The region as if it were one component.
    fn whole(&self) -> Option<ValueComponent<bool, D>> {
        let mut all: Option<ValueComponent<bool, D>> = None;
        self.for_each_shape(|is_own, shape| match &mut all {
            _ if !is_own => {}
            Some(all) => all.add(shape, self.size()),
            None => all = Some(ValueComponent::of(0, true, shape, self.size())),
        });
        all
    }

    /// Whether a pixel in `bounds` has this color.
    pub(super) fn has(&self, color: bool, bounds: Bounds<D>) -> bool {
        let top = (TOP, self.store.top());
        self.store
            .any_end_in(top, bounds, &mut |place, _, common| self.area_at(place, common, color) > 0)
    }

    /// How many pixels of a box within a leaf or a cell have this color.
    #[inline]
    fn area_at(&self, place: Place, bounds: Bounds<D>, color: bool) -> u64 {
        match self.store.cell_at(place) {
            Cell::Even(own) => u64::from(own == color) * bounds.area(),
            _ => (self.word_of(color, place) & Word::of_bounds(bounds)).count_ones().into(),
        }
    }

    /// The pixels of a cell that have this color. For a leaf of that color all bits are set, including the padding's.
    #[inline]
    pub(in crate::valued) fn word_of(&self, color: bool, place: Place) -> u64 {
        self.store.cell_at(place).word_where::<D>(|own| own == color)
    }
}
