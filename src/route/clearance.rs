//! Paths that keep a distance from BLACK.
//!
//! They are found on a *fine* map, which has three pixels for each along a side. A pixel of it is BLACK if any
//! of its points is too near. That costs a passage under one pixel of width, and centers stay centers.

use super::octant::Point;
use super::{Pixel, Route};
use crate::error::Result;
use crate::geometry::spacing::SLACK;
use crate::region::{Brush, Quorum};
use crate::tree::{Color, Quadtree};

const FINE: u32 = 3;

/// The straight line between two pixels, if a distance above 0 is asked for and it keeps that. It needs no fine map.
pub(super) fn straight(tree: &Quadtree, ends: [Pixel; 2], distance: f64) -> Option<Route> {
    let line = || Route::new(ends.map(|end| Point::center_of(end).in_pixels()).into());
    (distance > 0.0).then(line).filter(|line| line.is_clear(tree, distance))
}

/// The fine map for a distance above 0.
pub(super) fn fine_map(tree: &Quadtree, distance: f64) -> Result<Quadtree> {
    // Two pixels are as far apart as the center of one is from the centers around the other. Just `distance` is allowed.
    let too_near =
        ((distance * f64::from(FINE) * (1.0 - SLACK)).powi(2).ceil() - 1.0).max(0.0).sqrt();
    let mut plain = tree.clone().with_limits(tree.limits().for_steps());
    plain.set_nodata(None)?;
    plain
        .enlarge(FINE)?
        .dilate(Brush::square(1))?
        .dilate(Brush::disk(too_near.min(u32::MAX.into())))
}

/// A map, and its fine map for a distance.
#[derive(Clone, Copy)]
pub(super) struct Margins<'a> {
    pub(super) tree: &'a Quadtree,
    pub(super) fine: &'a Quadtree,
    pub(super) distance: f64,
}

impl Margins<'_> {
    /// The fine pixel at which a path from the center of `pixel` starts, if one can. A center may be
    /// far enough from BLACK though its fine pixel is not, and then steps to one that is.
    pub(super) fn entry(self, pixel: Pixel) -> Option<Pixel> {
        let is_reached = |&fine: &Pixel| {
            let [own, entry] = [pixel, fine].map(|at| Point::center_of(at).in_pixels());
            let leg = Route::new(vec![own, coarse(entry)]);
            self.fine.color_at(fine.0, fine.1) == Some(Color::White)
                && leg.is_clear(self.tree, self.distance)
        };
        self.tree.color_at(pixel.0, pixel.1)?;
        around((FINE * pixel.0 + 1, FINE * pixel.1 + 1)).find(is_reached)
    }

    /// A pixel that has an entry, and is the nearest to `pixel` or within a pixel or two of that.
    pub(super) fn nearest(self, (x, y): Pixel) -> Option<Pixel> {
        let [fine_x, fine_y] = [x, y].map(|at| at.saturating_mul(FINE).saturating_add(1));
        let free = self.fine.nearest_pixel(fine_x, fine_y, Color::White)?;
        let near =
            around((free.0 / FINE, free.1 / FINE)).filter(|&pixel| self.entry(pixel).is_some());
        let apart = |pixel: &Pixel| {
            u128::from(pixel.0.abs_diff(x)).pow(2) + u128::from(pixel.1.abs_diff(y)).pow(2)
        };
        // A free place may be so narrow that it holds no center.
        near.min_by_key(apart)
            .or_else(|| self.fine.shrink(FINE, Quorum::Any).ok()?.nearest_pixel(x, y, Color::White))
    }

    /// The path between two pixels, given that on the fine map between their entries.
    pub(super) fn route(self, ends: [Pixel; 2], fine: &Route) -> Route {
        let [from, to] = ends.map(|end| Point::center_of(end).in_pixels());
        let middle = fine.points().iter().map(|&point| coarse(point));
        let mut points = Vec::from_iter([from].into_iter().chain(middle).chain([to]));
        points.dedup();
        Route::new(points)
    }
}

/// The pixels within two of one, the nearest first.
fn around((x, y): Pixel) -> impl Iterator<Item = Pixel> {
    let mut steps: [(i32, i32); 25] = std::array::from_fn(|i| (i as i32 % 5 - 2, i as i32 / 5 - 2));
    steps.sort_by_key(|(dx, dy)| dx * dx + dy * dy);
    steps
        .into_iter()
        .filter_map(move |(dx, dy)| x.checked_add_signed(dx).zip(y.checked_add_signed(dy)))
}

fn coarse((x, y): (f64, f64)) -> (f64, f64) {
    (x / f64::from(FINE), y / f64::from(FINE))
}
