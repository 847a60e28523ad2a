//! Pulls a path taut at an end that is not a pixel's center. The search itself ran from the center.

use super::{Place, Route};
use crate::collision::{Content, Solids};
use crate::region::cross_sign;
use crate::tree::Quadtree;
use crate::valued::Bounds;

/// Which way the path from `a` over `b` to `c` turns: −1 or 1, or 0 if it does not.
fn turn(a: Place, b: Place, c: Place) -> i8 {
    cross_sign([b.into(), a.into()], [c.into(), a.into()])
}

/// Removes the second point, which is the center that the search ran from, and then each corner that the path no longer
/// bends around.
pub(super) fn pull(tree: &Quadtree, points: &mut Vec<Place>) {
    let mut slack = 1;
    while let Some(&[from, apex, to]) = points.get(slack - 1..slack + 2) {
        let mut way = hull(tree, [from, apex, to]);
        if !Route::new(Vec::from_iter([from].into_iter().chain(way.iter().copied()).chain([to])))
            .is_clear(tree, 0.0)
        {
            way = vec![apex];
        }
        let (last, next) = (way.last().copied().unwrap_or(from), points.get(slack + 2).copied());
        let added = way.len();
        points.splice(slack..=slack, way);
        if next.is_none_or(|next| turn(last, to, next) == turn(apex, to, next)) {
            return;
        }
        slack += added;
    }
}

/// The turns of the shortest way from `from` to `to` that passes the obstacles in the triangle on the same side as the
/// way through `apex` does. They are part of those obstacles' convex hull.
fn hull(tree: &Quadtree, triangle @ [from, apex, to]: [Place; 3]) -> Vec<Place> {
    let inward = turn(from, apex, to);
    let edges = [(from, apex), (apex, to), (to, from)];
    let corners_of = |bounds: Bounds<2>| {
        let ([left, top], [right, bottom]) =
            (bounds.start().map(f64::from), bounds.end().map(f64::from));
        [(left, top), (right, top), (left, bottom), (right, bottom)]
    };
    let overlaps = |bounds: Bounds<2>| {
        let corners @ [first, .., last] = corners_of(bounds);
        let has = |test: &dyn Fn(&Place) -> bool| triangle.iter().any(test);
        has(&|own| own.0 > first.0)
            && has(&|own| own.1 > first.1)
            && has(&|own| own.0 < last.0)
            && has(&|own| own.1 < last.1)
            && edges
                .iter()
                .all(|&(a, b)| corners.iter().any(|&corner| turn(a, b, corner) == inward))
    };
    let is_inside = |&corner: &Place| edges.iter().all(|&(a, b)| turn(a, b, corner) != -inward);
    let (mut corners, mut waiting) = (Vec::new(), vec![(tree.at_top(), Solids::top(tree))]);
    while let Some((content, cube)) = waiting.pop().filter(|_| inward != 0) {
        match content {
            Content::Empty => {}
            _ if !overlaps(cube.clipped(tree.size())) => {}
            Content::Full => {
                corners.extend(corners_of(cube.clipped(tree.size())).into_iter().filter(is_inside))
            }
            _ => waiting.extend(
                (0..4)
                    .filter(|&son| cube.son(son).is_in(tree.size()))
                    .map(|son| (tree.below(content, son, cube.son(son)), cube.son(son))),
            ),
        }
    }
    // Gift wrapping: each next corner is the one that has no other on the apex's side.
    let next = |&last: &Place| {
        let outermost = corners
            .iter()
            .fold(to, |best, &own| if turn(last, own, best) == inward { own } else { best });
        (outermost != to).then_some(outermost)
    };
    std::iter::successors(next(&from), next).collect()
}
