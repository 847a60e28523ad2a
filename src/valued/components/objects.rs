//! Connected components with their shape measures. Each is a handle that can also return its mask.

use std::array::from_fn;
use std::fmt;
use std::hash::Hash;
use std::sync::OnceLock;

use super::ValueComponent;
use super::inertia::{Ellipsoid, Products};
use super::labelling::Labelling;
use crate::error::Result;
use crate::geometry::Connectivity;
use crate::memory::{collected, repeated};
use crate::region::Members;
use crate::tree::{Color, Quadtree};
use crate::valued::space::adjacency::Adjacency;
use crate::valued::space::bounds::Bounds;
use crate::valued::store::shape::Shape;
use crate::valued::tree::ValueTree;

/// # Objects
impl<T: Copy + Eq + Sync, const D: usize> ValueTree<T, D> {
    /// Finds the connected [`components`](Self::components) of every value except the default (such as 0 or `false`),
    /// and measures their shapes.
    ///
    /// ```
    /// # use quadmask::valued::{Adjacency, Octree};
    /// let scan = Octree::from_fn([20; 3], |[x, y, z]| u8::from(x < 9 && y < 2 && z < 2))?;
    /// let objects = scan.objects(Adjacency::Vertex)?;
    /// let rod = objects.iter().max_by_key(|object| object.area()).unwrap();
    /// assert_eq!((rod.value(), rod.area(), rod.perimeter()), (1, 36, 80));
    /// assert_eq!(rod.directions()[0], [1.0, 0.0, 0.0]);
    /// assert_eq!(rod.mask()?, scan.mask(|value| value == 1)?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the label map of the objects does not fit in memory.
    #[doc(alias = "regionprops")]
    pub fn objects(&self, adjacency: impl Into<Adjacency>) -> Result<Objects<T, D>>
    where
        T: Default,
    {
        self.objects_except(adjacency, &[T::default()])
    }

    /// Finds and measures the [`objects`](Self::objects) of every value that is not listed in `background`.
    ///
    /// # Errors
    /// If the label map of the objects does not fit in memory.
    pub fn objects_except(
        &self,
        adjacency: impl Into<Adjacency>,
        background: &[T],
    ) -> Result<Objects<T, D>> {
        self.objects_where(adjacency.into(), &|value| !background.contains(&value))
    }

    /// Measures all pixels of each value as one object, whether or not they are connected. The objects come in
    /// ascending order of value, and the values listed in `background` are left out.
    ///
    /// ```
    /// # use quadmask::ValueTree;
    /// let objects = ValueTree::from_slice([4, 1], &[7, 0, 0, 7])?.objects_by_value(&[0])?;
    /// assert!(objects.iter().map(|own| (own.value(), own.centroid())).eq([(7, [2.0, 0.5])]));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the label map of the objects does not fit in memory.
    pub fn objects_by_value(&self, background: &[T]) -> Result<Objects<T, D>>
    where
        T: Ord + Hash,
    {
        self.objects_of_values(&collected(
            self.distinct()?.into_iter().filter(|own| !background.contains(own)),
        )?)
    }

    /// An object for each of these values, which must all be in use.
    pub(crate) fn objects_of_values(&self, values: &[T]) -> Result<Objects<T, D>>
    where
        T: Hash,
    {
        Objects::new(self.numbered_as(values)?, &collected(values.iter().copied().enumerate())?)
    }

    /// The objects of the values that are wanted.
    pub(crate) fn objects_where(
        &self,
        adjacency: Adjacency,
        is_wanted: &dyn Fn(T) -> bool,
    ) -> Result<Objects<T, D>> {
        let (numbers, objects) = self.numbered_components(adjacency, is_wanted)?;
        Objects::new(numbers, &objects)
    }

    /// Returns an image in which the components of the wanted values are numbered from 1 and all other pixels are 0,
    /// together with the label and the value of each numbered component.
    pub(crate) fn numbered_components(
        &self,
        adjacency: Adjacency,
        is_wanted: &dyn Fn(T) -> bool,
    ) -> Result<(ValueTree<u32, D>, Vec<Labelled<T>>)> {
        let labelling = Labelling::in_parallel(self, adjacency)?;
        let values = labelling.sizes()?.into_iter().map(|(value, _)| value).enumerate();
        let wanted = collected(values.filter(|&(_, value)| is_wanted(value)))?;
        let mut numbers = repeated(BACKGROUND, labelling.count)?;
        wanted.iter().zip(1..).for_each(|(&(label, _), number)| numbers[label] = number);
        Ok((labelling.painted(|label| numbers[label])?, wanted))
    }
}

/// # Objects
impl Quadtree {
    /// Finds the BLACK connected [`components`](Self::components), and measures their shapes.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree};
    /// let tree = Quadtree::from_fn(9, 9, |x, y| x == 4 && y > 1)?;
    /// for object in tree.objects(Connectivity::Eight)?.iter() {
    ///     assert_eq!((object.axes(), object.orientation()), ([8.0, 0.0], 0.0));
    ///     assert_eq!(object.polygons()?[0].outer().vertices().len(), 4);
    /// }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the label map of the objects does not fit in memory.
    #[doc(alias = "regionprops")]
    pub fn objects(&self, connectivity: Connectivity) -> Result<Objects<bool>> {
        let components = self.try_components(Color::Black, connectivity)?;
        let objects = collected((0..components.len()).map(|label| (label, true)))?;
        Objects::new(components.to_values()?, &objects)
    }
}

/// A component's label and its value.
type Labelled<T> = (usize, T);

/// The number of the pixels that are in no object.
const BACKGROUND: u32 = 0;

/// The measured objects of an image; from [`ValueTree::objects`] or [`Quadtree::objects`]. Later edits of the tree do
/// not affect them.
#[derive(Clone)]
pub struct Objects<T, const D: usize = 2> {
    /// Each pixel's object, counted from 1.
    numbers: ValueTree<u32, D>,
    records: Vec<Record<T, D>>,
    /// The size of a pixel along each axis, and the area of its face across each axis.
    sizes: [f64; D],
    face_sizes: [f64; D],
    /// The shapes of each object. Computed when the shapes of any object are first needed.
    shapes: OnceLock<(Members, Vec<Shape<D>>)>,
}

#[derive(Clone, Copy)]
struct Record<T, const D: usize> {
    component: ValueComponent<T, D>,
    /// Its faces across each axis.
    faces: [u64; D],
    products: Products<D>,
}

impl<T: Copy, const D: usize> Objects<T, D> {
    fn new(numbers: ValueTree<u32, D>, objects: &[Labelled<T>]) -> Result<Self> {
        let mut records: Vec<Option<Record<T, D>>> = repeated(None, objects.len())?;
        numbers.for_each_shape(|number, shape| {
            let Some(index) = (number as usize).checked_sub(1) else { return };
            let record = match &mut records[index] {
                Some(record) => {
                    record.component.add(shape, numbers.size());
                    record
                }
                none => {
                    let (label, value) = objects[index];
                    let component = ValueComponent::of(label, value, shape, numbers.size());
                    none.insert(Record { component, faces: [0; D], products: Products::NONE })
                }
            };
            record.products.add(shape, numbers.size());
        });
        // `filter_map` collects in place, where `flatten` would make a second list.
        #[allow(clippy::filter_map_identity)]
        let mut records: Vec<_> = records.into_iter().filter_map(|record| record).collect();
        numbers.for_each_measure(|number, _, faces| {
            if let Some(record) = (number as usize).checked_sub(1).map(|index| &mut records[index])
            {
                record.faces = from_fn(|i| record.faces[i].saturating_add(faces[i]));
            }
        });
        let (sizes, face_sizes) = (numbers.ground.sizes(), numbers.ground.face_sizes());
        Ok(Self { numbers, records, sizes, face_sizes, shapes: OnceLock::new() })
    }

    /// The number of objects.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether the image is all background.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// The objects in the order of their labels.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Object<'_, T, D>> + Clone {
        (0..self.len()).map(|index| Object { objects: self, index })
    }

    /// The object that contains a pixel, or `None` in the background or outside the image.
    pub fn at(&self, pixel: [u32; D]) -> Option<Object<'_, T, D>> {
        Some(Object {
            objects: self,
            index: (self.numbers.value_at(pixel)? as usize).checked_sub(1)?,
        })
    }

    /// The image of the objects, counted from 1.
    pub(crate) fn numbers(&self) -> &ValueTree<u32, D> {
        &self.numbers
    }

    fn shapes(&self, index: usize) -> impl Iterator<Item = Shape<D>> {
        let (members, shapes) = self.shapes.get_or_init(|| {
            let (mut indexes, mut shapes) = (Vec::new(), Vec::new());
            self.numbers.for_each_shape(|number, shape| {
                indexes.extend(number.checked_sub(1));
                shapes.extend((number != BACKGROUND).then_some(shape));
            });
            (Members::new(&indexes, self.len()), shapes)
        });
        members.of(index).iter().map(|&shape| shapes[shape as usize])
    }
}

impl<T, const D: usize> fmt::Debug for Objects<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Objects").field("len", &self.records.len()).finish_non_exhaustive()
    }
}

/// One object of an [`Objects`] list, with its measures.
///
/// The measures are in pixels, except that the `scaled_` methods use the unit of the tree's spacing. If the tree has no
/// spacing, each side of a pixel has length 1.
#[derive(Clone, Copy)]
pub struct Object<'a, T, const D: usize = 2> {
    objects: &'a Objects<T, D>,
    index: usize,
}

impl<T: Copy, const D: usize> Object<'_, T, D> {
    fn record(self) -> Record<T, D> {
        self.objects.records[self.index]
    }

    /// The object's label among the image's components.
    ///
    /// In a [`ValueTree`] the components of the background have labels too, so the labels of the objects have gaps. For
    /// an object from [`ValueTree::objects_by_value`], the label is its index in the list.
    pub fn label(self) -> usize {
        self.record().component.label()
    }

    /// The value of the object's pixels.
    pub fn value(self) -> T {
        self.record().component.value()
    }

    /// The number of pixels in the object.
    #[doc(alias = "volume")]
    pub fn area(self) -> u64 {
        self.record().component.area()
    }

    /// The smallest box that contains the object.
    pub fn bounding_box(self) -> Bounds<D> {
        self.record().component.bounding_box()
    }

    /// The mean of the centers of the object's pixels. The center of the image's first pixel is 0.5 on every axis.
    pub fn centroid(self) -> [f64; D] {
        self.record().component.centroid()
    }

    /// The number of pixel edges, or in a volume of voxel faces, on the object's boundary. Those on the image's border
    /// count too.
    #[doc(alias = "surface")]
    pub fn perimeter(self) -> u64 {
        self.record().faces.into_iter().fold(0, u64::saturating_add)
    }

    /// The length of the object's boundary, or in a volume its surface area, in the unit of the tree's spacing.
    pub fn scaled_perimeter(self) -> f64 {
        let sizes = self.objects.face_sizes;
        self.record().faces.into_iter().zip(sizes).map(|(faces, size)| faces as f64 * size).sum()
    }

    /// The covariance matrix of the centers of the object's pixels, with x first.
    #[doc(alias = "covariance", alias = "inertia")]
    pub fn second_moments(self) -> [[f64; D]; D] {
        let (record, area) = (self.record(), i128::from(self.area()));
        record.products.covariance(area, from_fn(|i| (record.component.sums[i] as i128 - area) / 2))
    }

    /// The full lengths of the axes of the ellipse or ellipsoid that has the same
    /// [`second_moments`](Self::second_moments) as the object. The longest is first, as in scikit-image.
    pub fn axes(self) -> [f64; D] {
        self.ellipsoid(false).axes
    }

    /// The lengths of the object's [`axes`](Self::axes) in the unit of the tree's spacing. The ellipse is fitted after
    /// scaling, so with non-square pixels its axes may not point along [`directions`](Self::directions).
    pub fn scaled_axes(self) -> [f64; D] {
        self.ellipsoid(true).axes
    }

    /// The unit vector along each of the object's [`axes`](Self::axes). The sign of each vector is arbitrary.
    pub fn directions(self) -> [[f64; D]; D] {
        self.ellipsoid(false).directions
    }

    /// The ellipsoid that has its moments, in the spacing's unit or in pixels.
    pub(crate) fn ellipsoid(self, is_scaled: bool) -> Ellipsoid<D> {
        let (moments, sizes) =
            (self.second_moments(), if is_scaled { self.objects.sizes } else { [1.0; D] });
        Ellipsoid::new(from_fn(|i| from_fn(|j| moments[i][j] * (sizes[i] * sizes[j]))))
    }

    /// Returns the mask of this object alone, at the size of the whole image. After the first call on any object of the
    /// list, the time is proportional to the object's size.
    ///
    /// # Errors
    /// If the mask does not fit in memory.
    pub fn mask(self) -> Result<ValueTree<bool, D>> {
        self.objects.numbers.mask_of(self.objects.shapes(self.index))
    }
}

impl<T: Copy> Object<'_, T> {
    /// The angle from the y axis, which points down, to the object's longest axis, in radians from −π/2 to π/2. It is
    /// positive if the object's lower end lies to the right. A disk or a square has −π/4. Both conventions are
    /// scikit-image's.
    pub fn orientation(self) -> f64 {
        self.ellipsoid(false).angle
    }

    /// Returns the [`mask`](Self::mask) of this object as a [`Quadtree`].
    ///
    /// # Errors
    /// If the mask does not fit in memory.
    pub fn to_tree(self) -> Result<Quadtree> {
        self.mask()?.to_tree()
    }
}

impl<T: Copy + fmt::Debug, const D: usize> fmt::Debug for Object<'_, T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Object");
        fields
            .field("label", &self.label())
            .field("value", &self.value())
            .field("area", &self.area());
        fields.finish_non_exhaustive()
    }
}
