//! One top-down pass that meets every pair of touching leaves once, with no neighbor search.

use super::arena::{Arena, Entry};
use super::tree::ValueTree;
use crate::geometry::Connectivity;

/// Which pixels touch.
///
/// | | Axes on which they may differ | Neighbors in 2-D | In 3-D |
/// |---|---|---|---|
/// | `Face` | one | 4 | 6 |
/// | `Edge` | two | 8 | 18 |
/// | `Vertex` | all | 8 | 26 |
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Adjacency {
    /// Those that share a face, which in two dimensions is a side.
    Face,
    /// Also those that are a step apart on two axes.
    Edge,
    /// All that share a point.
    Vertex,
}

impl Adjacency {
    pub(super) fn axes(self) -> u32 {
        [1, 2, u32::MAX][self as usize]
    }
}

impl From<Connectivity> for Adjacency {
    fn from(connectivity: Connectivity) -> Self {
        if connectivity == Connectivity::Four { Self::Face } else { Self::Vertex }
    }
}

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Calls `visit` with the place and value of both leaves of each touching pair, and a bit for
    /// each axis on which they are apart.
    pub(crate) fn for_each_pair(
        &self,
        adjacency: Adjacency,
        visit: impl FnMut([(u32, T); 2], u32),
    ) {
        let mut pass = Pass { arena: &self.arena, reach: adjacency.axes(), visit };
        for node in self.nodes() {
            let Entry::Gray(first) = node.entry() else { continue };
            for (a, b) in (0..1 << D).flat_map(|b| (0..b).map(move |a| (a, b))) {
                pass.across(first | a, first | b, a ^ b, b & !a);
            }
        }
    }
}

struct Pass<'a, T, const D: usize, F> {
    arena: &'a Arena<T, D>,
    reach: u32,
    visit: F,
}

impl<T: Copy + Eq, const D: usize, F: FnMut([(u32, T); 2], u32)> Pass<'_, T, D, F> {
    /// Visits the pairs below two nodes that are apart on `axes`, with `b` the farther on `toward`.
    #[inline(always)]
    fn across(&mut self, a: u32, b: u32, axes: u32, toward: u32) {
        if self.reach < D as u32 && axes.count_ones() > self.reach {
            return;
        }
        match (self.arena.entry(a), self.arena.entry(b)) {
            (Entry::Leaf(of_a), Entry::Leaf(of_b)) => (self.visit)([(a, of_a), (b, of_b)], axes),
            (Entry::Padding, _) | (_, Entry::Padding) => {}
            _ => self.across_sons(a, b, axes, toward),
        }
    }

    fn across_sons(&mut self, a: u32, b: u32, axes: u32, toward: u32) {
        // The sons that face the other node: fixed on `axes`, and of either half on the rest.
        let free = !axes & ((1 << D) - 1);
        let halves =
            || std::iter::successors(Some(free), |&son| son.checked_sub(1).map(|next| next & free));
        match (self.arena.entry(a), self.arena.entry(b)) {
            (Entry::Gray(a), Entry::Gray(b)) => {
                for i in halves() {
                    for j in halves() {
                        self.across(
                            a | toward | i,
                            b | axes ^ toward | j,
                            axes | i ^ j,
                            toward | j & !i,
                        );
                    }
                }
            }
            (Entry::Gray(a), _) => {
                halves().for_each(|i| self.across(a | toward | i, b, axes, toward))
            }
            (_, Entry::Gray(b)) => {
                halves().for_each(|j| self.across(a, b | axes ^ toward | j, axes, toward))
            }
            _ => {}
        }
    }
}
