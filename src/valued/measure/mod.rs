//! How much there is of each value, and which values touch.

pub(super) mod contacts;

pub(super) mod confusion;
pub(super) mod intensity;
pub(super) mod matching;

use std::collections::BTreeMap;

use super::space::word::Word;
use super::store::TOP;
use super::store::cell::Cell;
use super::tree::ValueTree;

/// The area and the boundary of all the pixels of one value; from [`ValueTree::measures`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Measures {
    area: u64,
    boundary: u64,
}

impl Measures {
    /// The number of pixels that have the value.
    #[doc(alias = "volume")]
    pub fn area(&self) -> u64 {
        self.area
    }

    /// The number of pixel faces between this value and another value or the image's border. In two dimensions this is
    /// the perimeter.
    #[doc(alias = "perimeter", alias = "surface")]
    pub fn boundary(&self) -> u64 {
        self.boundary
    }
}

/// # Measures
impl<T: Copy + Ord, const D: usize> ValueTree<T, D> {
    /// The area and the boundary of each value.
    #[doc(alias = "histogram")]
    pub fn measures(&self) -> BTreeMap<T, Measures> {
        let mut all: BTreeMap<T, Measures> = BTreeMap::new();
        self.for_each_measure(|value, area, faces| {
            let own = all.entry(value).or_default();
            own.area += area;
            own.boundary = faces.into_iter().fold(own.boundary, u64::saturating_add);
        });
        all
    }

    /// Maps each pair of touching values, with the smaller first, to the number of pixel faces that they share. In two
    /// dimensions this is the length of their border.
    ///
    /// [`scaled_contacts`](Self::scaled_contacts) is faster, and also measures each border in the unit of the spacing.
    #[doc(alias = "adjacency")]
    pub fn contacts(&self) -> BTreeMap<(T, T), u64> {
        let mut all = BTreeMap::new();
        self.store.for_each_contact(|[a, b], faces| {
            *all.entry((a.min(b), a.max(b))).or_default() += faces
        });
        all
    }
}

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Calls `add` repeatedly with a value, an area, and a number of faces across each axis. The sums of these are each
    /// value's area and boundary.
    pub(super) fn for_each_measure(&self, mut add: impl FnMut(T, u64, [u64; D])) {
        let size = self.size();
        self.store.for_each_end(TOP, self.store.top(), &mut |place, cube| {
            let bounds = cube.clipped(size);
            // The sides of the block that lie on the image's border, as an axis and a coordinate.
            let sides = (0..D).flat_map(|i| {
                let ends = [(0, bounds.start()[i] == 0), (size[i] - 1, bounds.end()[i] == size[i])];
                ends.into_iter().filter(|end| end.1).map(move |(at, _)| (i, at % Word::<D>::SIDE))
            });
            let by_axis = |count: &dyn Fn(usize, u32) -> u64| {
                let mut faces = [0; D];
                sides.clone().for_each(|(i, at)| faces[i] += count(i, at));
                faces
            };
            match self.store.cell_at(place) {
                Cell::Even(value) => add(value, bounds.area(), by_axis(&|i, _| bounds.face(i))),
                cell => cell.for_each_layer(Word::<D>::ALL, |value, word| {
                    let on_side =
                        |i, at| word & Word::<D>::below(i, at + 1) & !Word::<D>::below(i, at);
                    add(
                        value,
                        word.count_ones().into(),
                        by_axis(&|i, at| on_side(i, at).count_ones().into()),
                    );
                }),
            }
        });
        self.store.for_each_face(|values, axis, shape| {
            let mut faces = [0; D];
            faces[axis] = shape.faces(axis, size);
            values.into_iter().for_each(|value| add(value, 0, faces))
        });
    }
}
