//! How much there is of each value, and which values touch.

use std::collections::BTreeMap;

use super::pairs::Adjacency;
use super::tree::ValueTree;

/// The size of all the pixels of one value; from [`ValueTree::measures`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Measures {
    area: u64,
    boundary: u64,
}

impl Measures {
    /// The number of pixels.
    #[doc(alias = "volume")]
    pub fn area(&self) -> u64 {
        self.area
    }

    /// The number of their faces toward another value or the image's border. In two dimensions that
    /// is the perimeter.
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
        for leaf in self.leaves() {
            let (bounds, own) = (leaf.bounds(), all.entry(leaf.value()).or_default());
            own.area += bounds.area();
            for i in 0..D {
                let at_border = u64::from(bounds.start()[i] == 0)
                    + u64::from(bounds.end()[i] == self.size()[i]);
                own.boundary = own.boundary.saturating_add(at_border * bounds.face(i));
            }
        }
        self.for_each_contact(|values, faces| {
            for value in values {
                all.entry(value)
                    .and_modify(|own| own.boundary = own.boundary.saturating_add(faces));
            }
        });
        all
    }

    /// The number of faces that each two values share, with the lesser value first. In two
    /// dimensions that is the length of their border.
    #[doc(alias = "adjacency")]
    pub fn contacts(&self) -> BTreeMap<(T, T), u64> {
        let mut all = BTreeMap::new();
        self.for_each_contact(|[a, b], faces| {
            *all.entry((a.min(b), a.max(b))).or_default() += faces
        });
        all
    }

    fn for_each_contact(&self, mut visit: impl FnMut([T; 2], u64)) {
        self.for_each_pair(Adjacency::Face, |[(a, of_a), (b, of_b)], axis| {
            if of_a != of_b {
                let face = |place| {
                    super::Node { tree: self, place }.bounds().face(axis.trailing_zeros() as usize)
                };
                visit([of_a, of_b], face(a).min(face(b)));
            }
        });
    }
}
