//! Checks the start and the goal of a path, and moves them to free pixels if the options ask for that.

use super::clearance::{FINE, Grown};
use super::line::{can_stand, keeps_clear, touched};
use super::{Pixel, Place, RouteOptions, center_of};
use crate::advice::SNAP;
use crate::collision::{Free, Solids};
use crate::error::{Error, ErrorKind, Result};
use crate::valued::Bounds;

/// Where a path starts or ends.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) place: Place,
    /// The pixel from whose center the search runs. With a clearance, it is a pixel of the fine map.
    pub(super) entry: Pixel,
}

/// The wording that error messages use for the pixels that no path may enter.
#[derive(Clone, Copy)]
pub(super) struct Words {
    pub(super) solid: &'static str,
    pub(super) too_near: &'static str,
    /// What to do if no pixel is free.
    pub(super) remedy: &'static str,
}

/// Decides where a path may start or end on a map.
pub(super) struct Footing<'a, S> {
    pub(super) solids: &'a S,
    /// The fine map, if there is a clearance.
    pub(super) grown: Option<Grown<'a, S>>,
    pub(super) options: &'a RouteOptions,
    pub(super) words: Words,
}

impl<S: Solids<2>> Footing<'_, S> {
    /// The place to try first for an end: its pixel's center if the options ask for that, or else `place` itself.
    pub(super) fn preferred(&self, place: Place) -> Place {
        let [width, height] = self.solids.size().map(f64::from);
        // The image's far edges belong to its last pixels.
        let center = |at: f64, side: f64| if at == side { at - 0.5 } else { at.floor() + 0.5 };
        if self.options.centers_ends {
            (center(place.0, width), center(place.1, height))
        } else {
            place
        }
    }

    /// The start and the goal, checked and perhaps moved.
    pub(super) fn checked(&self, [from, to]: [Place; 2]) -> Result<[End; 2]> {
        Ok([self.end(from, "start")?, self.end(to, "goal")?])
    }

    fn end(&self, given: Place, name: &str) -> Result<End> {
        if !(given.0.is_finite() && given.1.is_finite()) {
            return Err(Error::argument(format!(
                "the {name} {given:?} is no point; give finite numbers"
            )));
        }
        let (place, snaps) = (self.preferred(given), self.options.snaps_ends);
        if let Some(end) = self.at(place).or_else(|| self.at(given).filter(|_| !snaps)) {
            return Ok(end);
        }
        // A search with a cap must not go over the whole map for the sake of a message. A step is about one cell.
        let reach = if snaps { u64::MAX } else { 32 + 8 * self.options.max_steps.isqrt() };
        // The cast takes what is negative to 0.
        let remedy = match self.nearest_free((place.0 as u32, place.1 as u32), reach) {
            Some(free) if snaps => return Ok(free),
            Some(free) => format!(
                "move it, as {SNAP} does: the nearest free pixel is {}",
                spelled(free.place)
            ),
            None if reach < 2 * u64::from(self.solids.size()[0].max(self.solids.size()[1])) => {
                format!("move it, as {SNAP} does: no pixel within {reach} of it is free")
            }
            None if self.grown.is_some() && Free(self.solids).any(|_| true) => {
                "no pixel is free, so give a smaller clearance".to_owned()
            }
            None => format!("no pixel is free, so {}", self.words.remedy),
        };
        let [width, height] = self.solids.size();
        let (kind, fault) = if !((0.0..=width.into()).contains(&place.0)
            && (0.0..=height.into()).contains(&place.1))
        {
            (ErrorKind::OutOfBounds, format!("outside the {width}×{height} image"))
        } else if can_stand(self.solids, place) {
            (ErrorKind::Blocked, self.words.too_near.to_owned())
        } else {
            (ErrorKind::Blocked, self.words.solid.to_owned())
        };
        Err(Error::new(kind, format!("the {name} {} is {fault}; {remedy}", spelled(place))))
    }

    /// The end at a place, if a path can start there. With a clearance, a place may be far enough from the walls
    /// although its fine pixel is not. The entry is then a free fine pixel nearby.
    fn at(&self, place: Place) -> Option<End> {
        can_stand(self.solids, place).then_some(())?;
        let Some(grown) = &self.grown else {
            let free = touched(self.solids, place).into_iter().flatten().next_back();
            return free.map(|entry| End { place, entry });
        };
        let is_reached = |&fine: &Pixel| {
            fine.0 < grown.size()[0]
                && fine.1 < grown.size()[1]
                && !grown.is_solid(fine.into())
                && keeps_clear(
                    self.solids,
                    [place, from_fine(center_of(fine))],
                    self.options.clearance,
                )
        };
        let [x, y] = [place.0, place.1].map(|at| (at * f64::from(FINE)) as u32);
        around((x, y)).find(is_reached).map(|entry| End { place, entry })
    }

    /// The end at the center of the free pixel nearest to `(x, y)`, looking no farther than `reach`. With a clearance,
    /// the result may be a pixel or two farther than the nearest.
    fn nearest_free(&self, (x, y): Pixel, reach: u64) -> Option<End> {
        let at_center = |pixel: Pixel| self.at(center_of(pixel));
        let Some(grown) = &self.grown else {
            return at_center(Free(self.solids).nearest_to([x, y], reach)?.into());
        };
        let squared = |[own_x, own_y]: [u32; 2]| {
            u128::from(own_x.abs_diff(x)).pow(2) + u128::from(own_y.abs_diff(y)).pow(2)
        };
        let free = Free(grown).nearest_to(
            [x, y].map(|at| at.saturating_mul(FINE).saturating_add(1)),
            reach.saturating_mul(FINE.into()),
        )?;
        let near = around((free[0] / FINE, free[1] / FINE)).filter_map(at_center);
        // A free area may be so narrow that it holds no pixel's center.
        near.min_by_key(|end| squared([end.place.0 as u32, end.place.1 as u32])).or_else(|| {
            let center_in = |fine: Bounds<2>| {
                let [first, end] =
                    [fine.start(), fine.end()].map(|at| at.map(|at| (at + 1) / FINE));
                (first[0] < end[0] && first[1] < end[1])
                    .then(|| [x.clamp(first[0], end[0] - 1), y.clamp(first[1], end[1] - 1)])
            };
            let (_, fine) = Free(grown).least(|fine| {
                center_in(fine).map(squared).filter(|&own| own <= u128::from(reach).pow(2))
            })?;
            at_center(center_in(fine)?.into())
        })
    }
}

/// Converts a point from the fine map to the plain map.
pub(super) fn from_fine((x, y): Place) -> Place {
    (x / f64::from(FINE), y / f64::from(FINE))
}

/// Whether a place is the center of a pixel.
pub(super) fn is_center((x, y): Place) -> bool {
    x - x.floor() == 0.5 && y - y.floor() == 0.5
}

/// A place as a message shows it. A pixel's center is shown as that pixel.
fn spelled(place: Place) -> String {
    if is_center(place) {
        format!("({}, {})", place.0.floor(), place.1.floor())
    } else {
        format!("{place:?}")
    }
}

/// The 5×5 pixels around a pixel, nearest first.
fn around((x, y): Pixel) -> impl Iterator<Item = Pixel> {
    let mut steps: [(i32, i32); 25] = std::array::from_fn(|i| (i as i32 % 5 - 2, i as i32 / 5 - 2));
    steps.sort_by_key(|(dx, dy)| dx * dx + dy * dy);
    steps
        .into_iter()
        .filter_map(move |(dx, dy)| x.checked_add_signed(dx).zip(y.checked_add_signed(dy)))
}
