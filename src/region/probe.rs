//! Questions about the pixels near a place.

use super::radius::{Radius, check_center};
use crate::error::Result;
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect, squared_gap_to_segment};
use crate::tree::{Color, Quadtree, Spot, Twig};

/// # Boxes, disks and clearance
///
/// These build nothing, and visit only the nodes near the place. Outside the image nothing is BLACK.
///
/// ```
/// # use quadmask::{Quadtree, Rect};
/// let wall = Quadtree::from_fn(20, 20, |x, _| x >= 15)?;
/// assert_eq!(wall.area_in(Rect::new(10, 0, 7, 2)), 4);
/// assert!(wall.is_clear(Rect::new(0, 0, 15, 99)));
/// assert!(wall.is_disk_clear((10, 10), 4)? && !wall.is_disk_clear((10, 10), 5)?);
/// assert_eq!(wall.clearance((10.5, 10.5)), 4.5);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// The number of BLACK pixels in `rect`.
    pub fn area_in(&self, rect: Rect) -> u64 {
        let (twig, block) = self.top();
        self.area_below(twig, block, rect, u64::MAX)
    }

    /// Whether no pixel of `rect` is BLACK. It stops at the first that is.
    pub fn is_clear(&self, rect: Rect) -> bool {
        let (twig, block) = self.top();
        self.area_below(twig, block, rect, 1) == 0
    }

    /// The BLACK pixels of `rect` in a node, counted until they are `enough`.
    #[inline]
    fn area_below(&self, twig: Twig, block: Block, rect: Rect, enough: u64) -> u64 {
        match rect.intersection(block.rect()).filter(|_| twig != Twig::WHITE) {
            None => 0,
            Some(common) if twig == Twig::BLACK => common.area(),
            Some(common) if block.level() == CELL_LEVEL => {
                (self.cells.word(twig) & cell::of_rect(common)).count_ones().into()
            }
            Some(common) => self.area_of_sons(twig, block, common, enough),
        }
    }

    fn area_of_sons(&self, twig: Twig, block: Block, rect: Rect, enough: u64) -> u64 {
        let mut area = 0;
        for (quadrant, son) in Quadrant::ALL.into_iter().zip(self.cells.sons(twig)) {
            if area < enough {
                area += self.area_below(son, block.quarter(quadrant), rect, enough);
            }
        }
        area
    }

    /// Whether no pixel is BLACK of those that [`fill_disk`](Self::fill_disk) would fill.
    ///
    /// # Errors
    /// As for [`fill_disk`](Self::fill_disk).
    pub fn is_disk_clear(&self, center: (i64, i64), radius: impl Into<f64>) -> Result<bool> {
        check_center(center)?;
        let gap = |at: i64, start: u32, end: u32| {
            u128::from(at.abs_diff(at.clamp(start.into(), i64::from(end) - 1)))
        };
        let squared = |rect: Rect| {
            gap(center.0, rect.x(), rect.right()).pow(2)
                + gap(center.1, rect.y(), rect.bottom()).pow(2)
        };
        let beyond = Radius::new(radius.into())?.squared + 1;
        Ok(least(self.cells.root(), &squared, beyond, beyond) == beyond)
    }

    /// The Euclidean distance from `point` to the nearest edge of a BLACK pixel.
    ///
    /// The center of pixel (0, 0) is (0.5, 0.5). The distance is 0 within BLACK, infinite if
    /// nothing is BLACK, and NaN if a coordinate is.
    pub fn clearance(&self, point: (f64, f64)) -> f64 {
        if point.0.is_nan() || point.1.is_nan() {
            return f64::NAN;
        }
        least(self.cells.root(), &|rect| squared_gap(point, rect), f64::INFINITY, f64::MIN_POSITIVE)
            .sqrt()
    }

    /// Whether all of a segment is `distance` or more from the edges of BLACK pixels. That must be above 0.
    pub(crate) fn is_segment_clear(&self, [from, to]: [(f64, f64); 2], distance: f64) -> bool {
        let (dx, dy) = (to.0 - from.0, to.1 - from.1);
        let squared = |rect: Rect| {
            let [left, right] = [rect.x(), rect.right()].map(|x| f64::from(x) - from.0);
            let [top, bottom] = [rect.y(), rect.bottom()].map(|y| f64::from(y) - from.1);
            let corners = [(left, top), (right, top), (left, bottom), (right, bottom)];
            let sides = corners.map(|(x, y)| x * dy > y * dx);
            let boxes_meet = left <= dx.max(0.0)
                && right >= dx.min(0.0)
                && top <= dy.max(0.0)
                && bottom >= dy.min(0.0);
            if boxes_meet && sides.contains(&true) && sides.contains(&false) {
                return 0.0;
            }
            // Two convex shapes that are apart are nearest at a vertex of one.
            corners
                .map(|corner| squared_gap_to_segment(corner, (dx, dy)))
                .into_iter()
                .fold(squared_gap(from, rect).min(squared_gap(to, rect)), f64::min)
        };
        let enough = (distance * distance).max(f64::MIN_POSITIVE);
        !distance.is_nan() && least(self.cells.root(), &squared, enough, enough) >= enough
    }
}

fn squared_gap(point: (f64, f64), rect: Rect) -> f64 {
    let gap = |at: f64, start: u32, end: u32| at - at.clamp(start.into(), end.into());
    gap(point.0, rect.x(), rect.right()).powi(2) + gap(point.1, rect.y(), rect.bottom()).powi(2)
}

/// The least `distance` of a BLACK leaf below `spot`, or `best` if none is less. Nearer sons go
/// first, and the search ends at any distance below `enough`.
fn least<T: PartialOrd + Copy>(
    spot: Spot<'_>,
    distance: &impl Fn(Rect) -> T,
    mut best: T,
    enough: T,
) -> T {
    let Some(sons) = spot.sons() else {
        let own = (spot.color() == Some(Color::Black)).then(|| distance(spot.block.rect()));
        return own.filter(|own| *own < best).unwrap_or(best);
    };
    let mut sons = sons.map(|son| (distance(son.block.rect()), son));
    sons.sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    for (own, son) in sons {
        if own < best && best >= enough && son.color() != Some(Color::White) {
            best = if son.color().is_none() { least(son, distance, best, enough) } else { own };
        }
    }
    best
}
