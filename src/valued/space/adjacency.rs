//! Which pixels touch.

use crate::geometry::Connectivity;

/// The rule for which pixels count as touching, also known as connectivity.
///
/// | | Most axes on which two touching pixels differ | Neighbors in 2-D | In 3-D |
/// |---|---|---|---|
/// | `Face` | one | 4 | 6 |
/// | `Edge` | two | 8 | 18 |
/// | `Vertex` | all | 8 | 26 |
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Adjacency {
    /// Pixels touch if they share a face, which in two dimensions is a side.
    Face,
    /// Pixels touch if they are one step apart on at most two axes. In a volume, they share a face or an edge.
    Edge,
    /// Pixels touch if they share any point, even a single corner.
    Vertex,
}

impl Adjacency {
    /// Along how many axes a step between two touching pixels may go.
    pub(crate) fn axes(self) -> u32 {
        [1, 2, u32::MAX][self as usize]
    }

    /// The equivalent `Connectivity` in two dimensions.
    pub(crate) fn in_image(self) -> Connectivity {
        if self == Self::Face { Connectivity::Four } else { Connectivity::Eight }
    }
}

impl From<Connectivity> for Adjacency {
    fn from(connectivity: Connectivity) -> Self {
        if connectivity == Connectivity::Four { Self::Face } else { Self::Vertex }
    }
}
