//! Straightens a path, by taking each shortcut that costs no more than the legs that it replaces.

use super::prices::{BLOCKED, Prices};
use crate::route::octant::Point;

/// A shortcut may cost more by this fraction, so that rounding leaves no needless turn.
pub(super) const ROUNDING: f64 = 1e-12;

/// A point, and the cost of the leg that leads to it.
type Stop = (Point, f64);

pub(super) fn straightened(prices: &dyn Prices, mut points: Vec<Point>) -> Vec<Point> {
    points.dedup();
    let legs = points.windows(2).map(|ends| (ends[1], prices.along(ends[0], ends[1], BLOCKED)));
    let mut stops = Vec::from_iter([(points[0], 0.0)].into_iter().chain(legs));
    // A pass joins only a bounded number of legs into one, so it costs about as much as measuring the path. Passes end
    // once one removes less than 1% of the points.
    loop {
        let before = stops.len();
        stops =
            [2, 3, 2, 5, 9].into_iter().fold(stops, |stops, legs| cut_short(prices, &stops, legs));
        if 100 * stops.len() > 99 * before {
            break;
        }
    }
    stops.into_iter().map(|stop| stop.0).collect()
}

/// From each point that is kept, tries one straight line in place of the next `legs` legs.
fn cut_short(prices: &dyn Prices, stops: &[Stop], legs: usize) -> Vec<Stop> {
    let (mut kept, mut at) = (vec![stops[0]], 0);
    while at + 1 < stops.len() {
        let end = (at + legs).min(stops.len() - 1);
        let most = stops[at + 1..=end].iter().map(|stop| stop.1).sum::<f64>() * (1.0 + ROUNDING);
        let direct = Some(end)
            .filter(|&end| end > at + 1)
            .map(|end| prices.along(stops[at].0, stops[end].0, most));
        let (next, cost) = direct
            .filter(|&cost| cost < BLOCKED)
            .map_or((at + 1, stops[at + 1].1), |cost| (end, cost));
        kept.push((stops[next].0, cost));
        at = next;
    }
    kept
}
