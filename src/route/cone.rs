//! Fans of rays, and the exact tests on them.
//!
//! Points are in half pixels, so that centers and corners are both whole. A cone lies within one
//! quadrant of directions, and is described in a mirror where that quadrant is east to south.

use crate::geometry::{Quadrant, Side};

pub(super) type Vector = [i64; 2];

/// So nearly along an axis that no pixel corner lies between the two.
const BARELY: i64 = 1 << 34;

/// The rays from a point between two directions, both included. It has some width.
#[derive(Clone, Copy)]
pub(super) struct Cone {
    /// The quadrant that it heads into.
    pub(super) heading: Quadrant,
    /// For each axis, the edge of the cone that is nearer to it.
    pub(super) edges: [Vector; 2],
}

/// Positive if `b` is farther from the first axis than `a`.
#[inline]
pub(super) fn cross(a: Vector, b: Vector) -> i128 {
    i128::from(a[0]) * i128::from(b[1]) - i128::from(a[1]) * i128::from(b[0])
}

/// A vector with the part along `axis` first.
#[inline]
pub(super) fn seen_along(axis: usize, vector: Vector) -> Vector {
    [vector[axis], vector[1 - axis]]
}

impl Cone {
    pub(super) fn whole(heading: Quadrant) -> Self {
        Self { heading, edges: [[1, 0], [0, 1]] }
    }

    #[inline]
    pub(super) fn sign(&self, axis: usize) -> i64 {
        (self.heading as i64 >> axis & 1) * 2 - 1
    }

    /// Into the cone's mirror, or back out.
    #[inline]
    pub(super) fn mirrored(&self, [x, y]: Vector) -> Vector {
        [x * self.sign(0), y * self.sign(1)]
    }

    /// The side of a room that it heads for along `axis`.
    #[inline]
    pub(super) fn far_side(&self, axis: usize) -> Side {
        self.heading.sides()[1 - axis]
    }

    #[inline]
    pub(super) fn holds(&self, point: Vector) -> bool {
        (cross(self.edges[0], point) >= 0) & (cross(point, self.edges[1]) >= 0)
    }

    /// Where a taut path can go on after the ray `toward` touches a corner whose BLACK pixel lies in
    /// the quadrant `black`: into the shadow behind that pixel, up to its side.
    pub(super) fn shadow(&self, toward: Vector, black: Quadrant) -> Option<Self> {
        let flipped = |axis: usize| Quadrant::from_bits(self.heading as u32 ^ 1 << axis);
        // The axis that the ray runs along, if it does.
        let on_axis = (0..2).find(|&axis| toward[1 - axis] == 0);
        match (black as usize ^ self.heading as usize, on_axis) {
            // BLACK is ahead on one axis and behind on the other: the ray grazes it.
            (2, None) => Some(Self { edges: [[1, 0], toward], ..*self }),
            (1, None) => Some(Self { edges: [toward, [0, 1]], ..*self }),
            // The ray has come along a wall, which ends here.
            (3, Some(axis)) => Some(Self::whole(flipped(1 - axis))),
            // A wall starts on the cone's side of the ray, which alone goes on along the other.
            (0, Some(axis)) => {
                let mut edges = [seen_along(axis, [BARELY, 1]); 2];
                edges[axis] = seen_along(axis, [1, 0]);
                Some(Self { heading: flipped(1 - axis), edges })
            }
            _ => None,
        }
    }
}
