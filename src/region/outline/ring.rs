//! The `Ring` and `Outline` types, and chain codes.

use std::{iter, slice};

use smallvec::SmallVec;

use crate::error::{Error, Result};

/// The steps of chain codes 0 to 3.
const STEPS: [(i32, i32); 4] = [(1, 0), (0, -1), (-1, 0), (0, 1)];

/// A closed path along pixel edges.
///
/// Its vertices are pixel corners: (x, y) is the top left of that pixel. Only turns are listed,
/// and the first vertex is not repeated at the end.
///
/// ```
/// # use quadmask::region::Ring;
/// let ring = Ring::from_chain_code(1, 1, [0, 0, 3, 2, 2, 1])?;
/// assert_eq!(ring.vertices(), [(1, 1), (3, 1), (3, 2), (1, 2)]);
/// assert!(ring.chain_code().eq([0, 0, 3, 2, 2, 1]));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ring {
    pub(super) vertices: Vec<(u32, u32)>,
}

impl Ring {
    /// The ring that starts at the corner (`x`, `y`) and follows the steps of a [chain code](Self::chain_code).
    ///
    /// # Errors
    /// If a code is above 3, a coordinate would be negative, or the steps do not return to the start.
    pub fn from_chain_code(x: u32, y: u32, codes: impl IntoIterator<Item = u8>) -> Result<Self> {
        let (mut vertices, mut at) = (Vec::new(), (x, y));
        let (mut first, mut last) = (None, None);
        for (i, code) in codes.into_iter().enumerate() {
            let fail =
                |problem: &str| Error::argument(format!("step {i} of the chain code {problem}"));
            let &(dx, dy) =
                STEPS.get(usize::from(code)).ok_or_else(|| fail("is not 0, 1, 2 or 3"))?;
            if last.replace(code) != Some(code) {
                vertices.push(at);
            }
            first.get_or_insert(code);
            let next = at.0.checked_add_signed(dx).zip(at.1.checked_add_signed(dy));
            at = next.ok_or_else(|| fail("leaves the range of coordinates; start elsewhere"))?;
        }
        if at != (x, y) || vertices.is_empty() {
            return Err(Error::argument(format!(
                "the chain code ends at {at:?}; give steps that lead back to {:?}",
                (x, y)
            )));
        }
        if first == last {
            vertices.remove(0);
        }
        Ok(Self { vertices })
    }

    /// The corners at which the ring turns.
    pub fn vertices(&self) -> &[(u32, u32)] {
        &self.vertices
    }

    /// Freeman's code for each pixel edge, from the first vertex on: 0 east, 1 north, 2 west, 3
    /// south.
    pub fn chain_code(&self) -> impl Iterator<Item = u8> + Clone {
        let next = self.vertices.iter().cycle().skip(1);
        self.vertices.iter().zip(next).flat_map(|(from, to)| {
            let step = (to.0.cmp(&from.0) as i32, to.1.cmp(&from.1) as i32);
            let code = STEPS.iter().take_while(|&&other| other != step).count() as u8;
            iter::repeat_n(code, (from.0.abs_diff(to.0) + from.1.abs_diff(to.1)) as usize)
        })
    }
}

/// Iterates over the ring's vertices.
impl<'a> IntoIterator for &'a Ring {
    type Item = (u32, u32);
    type IntoIter = iter::Copied<slice::Iter<'a, (u32, u32)>>;

    fn into_iter(self) -> Self::IntoIter {
        self.vertices.iter().copied()
    }
}

/// The boundary of one component; from [`Quadtree::outlines`](crate::Quadtree::outlines).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Outline {
    /// The outer ring, then the holes.
    pub(super) rings: SmallVec<[Ring; 1]>,
}

impl Outline {
    /// The ring around the component. On screen, with y down, it runs clockwise.
    pub fn outer(&self) -> &Ring {
        &self.rings[0]
    }

    /// The rings around the component's holes. On screen they run counterclockwise.
    pub fn holes(&self) -> &[Ring] {
        &self.rings[1..]
    }
}

/// Iterates over the outer ring and then the holes.
impl<'a> IntoIterator for &'a Outline {
    type Item = &'a Ring;
    type IntoIter = slice::Iter<'a, Ring>;

    fn into_iter(self) -> Self::IntoIter {
        self.rings.iter()
    }
}

impl Ring {
    /// `between` is given the ends of each edge, and adds any vertices that lie on it.
    pub(crate) fn add_vertices(
        &mut self,
        mut between: impl FnMut((u32, u32), (u32, u32), &mut Vec<(u32, u32)>),
    ) {
        let mut vertices = Vec::with_capacity(self.vertices.len());
        for (&from, &to) in self.vertices.iter().zip(self.vertices.iter().cycle().skip(1)) {
            vertices.push(from);
            between(from, to, &mut vertices);
        }
        self.vertices = vertices;
    }
}

impl Outline {
    pub(crate) fn rings_mut(&mut self) -> impl Iterator<Item = &mut Ring> {
        self.rings.iter_mut()
    }
}
