//! The states of the search for shortest paths, and the points at which paths turn.

use std::num::NonZero;

use super::cone::Cone;
use super::octant::{Octant, Point, Seen};
use super::rival::{Rival, Scale};

/// An index into the search's list of roots.
pub(super) type RootIndex = u32;
/// The first root, which is the start of the path.
pub(super) const START: RootIndex = 0;

/// The start, or a corner at which a path turns.
#[derive(Clone, Copy)]
pub(super) struct Root {
    pub(super) at: Point,
    /// The length of the path to here, in half pixels.
    pub(super) cost: f64,
    /// The root before this one on that path.
    pub(super) previous: RootIndex,
    /// The root of a shorter path to the same corner, once one is known. It is never [`START`].
    pub(super) beaten_by: Option<NonZero<RootIndex>>,
}

/// A state of the search: a cone of rays from a root, within one octant.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    pub(super) root: RootIndex,
    pub(super) octant: Octant,
    pub(super) cone: Cone,
    pub(super) stage: Stage,
    /// The last root that the beam made on its *axis*, the ray that runs straight ahead. At first it is `root`.
    pub(super) last_on_axis: RootIndex,
}

/// How far a beam has come.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// The beam has not left its root. If it is wide, a second beam will fill the whole octant to its right.
    AtRoot { is_wide: bool },
    /// The beam has reached the line at which this row of its octant starts.
    AtLine(i64),
}

/// A beam's root in the frame of the beam's octant.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub(super) at: Seen,
    pub(super) cost: f64,
    pub(super) scale: Scale,
}

/// What a beam found at a corner that it touched.
#[derive(Clone, Copy)]
pub(super) enum Arrival {
    /// No shortest path along this ray can turn at the corner.
    NoTurn,
    /// No known path to the corner is clearly shorter. The corner has a new root, unless its old one is as cheap.
    Unbeaten,
    /// Another path reaches the corner sooner.
    Beaten(Rival),
}

impl Arrival {
    #[inline]
    pub(super) fn rival(self) -> Option<Rival> {
        match self {
            Self::Beaten(rival) => Some(rival),
            Self::NoTurn | Self::Unbeaten => None,
        }
    }
}

/// The rivals that a cone has met on its [`LEFT`] and [`RIGHT`] edges.
pub(super) type Rivals = [Option<Rival>; 2];
pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;
pub(super) const NO_RIVALS: Rivals = [None; 2];
