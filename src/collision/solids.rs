//! A view of any tree as solid and free pixels, and the top-down searches that the collision queries share.

use std::array::from_fn;
use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::geometry::{Quadrant, squared_gap_to_segment};
use crate::tree::{Color, Quadtree, Twig};
use crate::valued::{Bounds, Cube, Part, Place, TOP, ValueTree, Word};

/// The solid pixels of a block. Padding is ignored.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content<N> {
    Empty,
    Full,
    /// The solid pixels of a cell, or of a block within a cell, as bits of the cell's word.
    Pixels(u64),
    /// The sons must be examined. They may still turn out to be all empty or all full.
    Sons(N),
}

impl<N> Content<N> {
    /// The content of a cell, or of a block within a cell, given the cell's word.
    #[inline]
    pub(crate) fn of_word<const D: usize>(word: u64, cube: Cube<D>, size: [u32; D]) -> Self {
        let inside = Word::of_cube(cube, size);
        match word & inside {
            0 => Self::Empty,
            word if word == inside => Self::Full,
            word => Self::Pixels(word),
        }
    }
}

/// The searches call a *test* or a *measure* on blocks from the top down. So a test must hold for a block if it holds
/// for any part of the block, and a block's measure must be a lower bound on the measures of its parts.
pub(crate) trait Solids<const D: usize> {
    /// A handle to the sons of a block that is larger than a cell.
    type Node: Copy;

    fn size(&self) -> [u32; D];

    /// The content of the [top](Self::top).
    fn at_top(&self) -> Content<Self::Node>;

    /// The content of the son with this number and this block, which is a cell or larger.
    fn at_son(&self, father: Self::Node, son: usize, cube: Cube<D>) -> Content<Self::Node>;

    /// The root's block, or the enclosing cell if the root is smaller than a cell.
    #[inline]
    fn top(&self) -> Cube<D> {
        Cube { start: [0; D], level: Cube::around(self.size()).level.max(Word::<D>::LEVEL) }
    }

    /// The content of any son that is in the image.
    #[inline]
    fn below(&self, father: Content<Self::Node>, son: usize, cube: Cube<D>) -> Content<Self::Node> {
        match father {
            Content::Sons(node) => self.at_son(node, son, cube),
            Content::Pixels(word) => Content::of_word(word, cube, self.size()),
            even => even,
        }
    }

    /// The empty or full block that holds a pixel of the image. If there is none down to `level`, the block at `level`.
    #[inline]
    fn block_at(&self, pixel: [u32; D], level: u8) -> (Content<Self::Node>, Cube<D>) {
        let (mut content, mut cube) = (self.at_top(), self.top());
        while cube.level > level && !matches!(content, Content::Empty | Content::Full) {
            let son = cube.son_holding(pixel);
            cube = cube.son(son);
            content = self.below(content, son, cube);
        }
        (content, cube)
    }

    /// Whether a pixel of the image is solid.
    fn is_solid(&self, pixel: [u32; D]) -> bool {
        matches!(self.block_at(pixel, 0).0, Content::Full)
    }

    /// Calls `visit` with the full blocks and the mixed cells at and below a block that pass a test. A cell comes with
    /// its word.
    fn for_each_part(
        &self,
        (content, cube): (Content<Self::Node>, Cube<D>),
        test: &impl Fn(Bounds<D>) -> bool,
        visit: &mut impl FnMut(Cube<D>, Option<u64>),
    ) {
        match content {
            Content::Empty => {}
            Content::Full => visit(cube, None),
            Content::Pixels(word) => visit(cube, Some(word)),
            Content::Sons(node) => {
                for (son, cube) in
                    sons(cube, self.size()).filter(|own| test(own.1.clipped(self.size())))
                {
                    self.for_each_part((self.at_son(node, son, cube), cube), test, visit);
                }
            }
        }
    }

    /// Whether any full block passes a test.
    fn any(&self, test: impl Fn(Bounds<D>) -> bool) -> bool {
        test(self.top().clipped(self.size())) && any_below(self, (self.at_top(), self.top()), &test)
    }

    /// The full block with the least measure. Blocks whose measure is `None` are skipped.
    fn least<K: PartialOrd + Copy>(
        &self,
        measure: impl Fn(Bounds<D>) -> Option<K>,
    ) -> Option<(K, Bounds<D>)> {
        let (own, mut best) = (measure(self.top().clipped(self.size()))?, None);
        least_below(self, (self.at_top(), self.top(), own), &measure, &mut best);
        best
    }

    /// The solid pixel whose center is nearest to the center of `pixel`. Ties go to the first in array order. The
    /// search goes no farther than `reach`.
    fn nearest_to(&self, pixel: [u32; D], reach: u64) -> Option<[u32; D]> {
        let nearest =
            |bounds: Bounds<D>| from_fn(|i| pixel[i].clamp(bounds.start()[i], bounds.end()[i] - 1));
        self.least(|bounds| {
            Some(rank(nearest(bounds), pixel)).filter(|own| own.0 <= u128::from(reach).pow(2))
        })
        .map(|(_, bounds)| nearest(bounds))
    }

    /// The point of a solid pixel that is nearest to `point`, and the square of its distance.
    fn nearest_point(&self, point: [f64; D]) -> Option<([f64; D], f64)> {
        let (squared, bounds) = self.least(|bounds| Some(squared_gap(point, bounds)))?;
        Some((clamped(point, bounds), squared))
    }
}

/// A sort key that orders pixels by their distance from `from`, and then in array order.
fn rank<const D: usize>(pixel: [u32; D], from: [u32; D]) -> (u128, [u32; D]) {
    (
        (0..D).map(|i| u128::from(pixel[i].abs_diff(from[i])).pow(2)).sum(),
        from_fn(|i| pixel[D - 1 - i]),
    )
}

/// The number and the block of each son that is in an image of `size`.
#[inline]
fn sons<const D: usize>(cube: Cube<D>, size: [u32; D]) -> impl Iterator<Item = (usize, Cube<D>)> {
    (0..1 << D).map(move |son| (son, cube.son(son))).filter(move |(_, cube)| cube.is_in(size))
}

fn any_below<S: Solids<D> + ?Sized, const D: usize>(
    solids: &S,
    (content, cube): (Content<S::Node>, Cube<D>),
    test: &impl Fn(Bounds<D>) -> bool,
) -> bool {
    match content {
        Content::Empty => false,
        Content::Full => true,
        _ => sons(cube, solids.size()).any(|(son, cube)| {
            test(cube.clipped(solids.size()))
                && any_below(solids, (solids.below(content, son, cube), cube), test)
        }),
    }
}

/// Branch and bound, in which the son of the least measure goes first.
fn least_below<S: Solids<D> + ?Sized, K: PartialOrd + Copy, const D: usize>(
    solids: &S,
    (content, cube, own): (Content<S::Node>, Cube<D>, K),
    measure: &impl Fn(Bounds<D>) -> Option<K>,
    best: &mut Option<(K, Bounds<D>)>,
) {
    let size = solids.size();
    match content {
        Content::Empty => {}
        Content::Full => *best = Some((own, cube.clipped(size))),
        _ => {
            let measured = sons(cube, size)
                .filter_map(|(son, cube)| Some((measure(cube.clipped(size))?, son)));
            let mut order = SmallVec::<[(K, usize); 8]>::from_iter(measured);
            order.sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
            for &(own, son) in &order {
                if best.is_some_and(|(least, _)| least <= own) {
                    break;
                }
                let cube = cube.son(son);
                least_below(solids, (solids.below(content, son, cube), cube, own), measure, best);
            }
        }
    }
}

/// The point of a box that is nearest to `point`.
#[inline]
pub(super) fn clamped<const D: usize>(point: [f64; D], bounds: Bounds<D>) -> [f64; D] {
    from_fn(|i| point[i].max(bounds.start()[i].into()).min(bounds.end()[i].into()))
}

#[inline]
pub(super) fn squared_gap<const D: usize>(point: [f64; D], bounds: Bounds<D>) -> f64 {
    let nearest = clamped(point, bounds);
    (0..D).map(|i| (point[i] - nearest[i]).powi(2)).sum()
}

/// Whether a whole segment is at least `distance` from the solid pixels of an image. `distance` must be above 0.
pub(crate) fn is_segment_clear(
    solids: &impl Solids<2>,
    [from, to]: [(f64, f64); 2],
    distance: f64,
) -> bool {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let enough = (distance * distance).max(f64::MIN_POSITIVE);
    let is_near = |bounds: Bounds<2>| {
        let [left, right] = [bounds.start(), bounds.end()].map(|[x, _]| f64::from(x) - from.0);
        let [top, bottom] = [bounds.start(), bounds.end()].map(|[_, y]| f64::from(y) - from.1);
        let gaps =
            [left - dx.max(0.0), dx.min(0.0) - right, top - dy.max(0.0), dy.min(0.0) - bottom];
        if gaps.iter().any(|&gap| gap > distance) {
            return false;
        }
        let corners = [(left, top), (right, top), (left, bottom), (right, bottom)];
        let sides = corners.map(|(x, y)| x * dy > y * dx);
        let crosses =
            gaps.iter().all(|&gap| gap <= 0.0) && sides.contains(&true) && sides.contains(&false);
        // The distance between two disjoint convex shapes is reached at a vertex of one of them.
        crosses
            || [from, to].iter().any(|&end| squared_gap(end.into(), bounds) < enough)
            || corners.iter().any(|&corner| squared_gap_to_segment(corner, (dx, dy)) < enough)
    };
    !distance.is_nan() && !solids.any(is_near)
}

/// BLACK is solid.
impl Solids<2> for Quadtree {
    type Node = Twig;

    #[inline]
    fn size(&self) -> [u32; 2] {
        self.size()
    }

    #[inline]
    fn at_top(&self) -> Content<Twig> {
        self.content(self.top().0, self.top().1.into())
    }

    #[inline]
    fn at_son(&self, father: Twig, son: usize, cube: Cube<2>) -> Content<Twig> {
        self.content(self.cells.son(father, Quadrant::from_bits(son as u32)), cube)
    }

    fn is_solid(&self, [x, y]: [u32; 2]) -> bool {
        self.color_at(x, y) == Some(Color::Black)
    }
}

impl Quadtree {
    #[inline]
    fn content(&self, twig: Twig, cube: Cube<2>) -> Content<Twig> {
        match twig {
            Twig::WHITE => Content::Empty,
            Twig::BLACK => Content::Full,
            _ if cube.is_cell() => Content::of_word(self.cells.word(twig), cube, self.size()),
            _ => Content::Sons(twig),
        }
    }
}

/// A tree of values, and the test of which are solid.
pub(super) struct Materials<'t, T, F, const D: usize>(pub(super) &'t ValueTree<T, D>, pub(super) F);

impl<T: Copy + Eq, F: Fn(T) -> bool, const D: usize> Materials<'_, T, F, D> {
    /// A node is identified by the index of its first son.
    #[inline]
    fn content(&self, place: Place, cube: Cube<D>) -> Content<Place> {
        match self.0.store.part(place) {
            Part::Branch(first) => Content::Sons(first),
            Part::Leaf(value) if self.1(value) => Content::Full,
            Part::Leaf(_) | Part::Padding => Content::Empty,
            cell => Content::of_word(
                self.0.store.cell(cell).word_where::<D>(&self.1),
                cube,
                self.0.size(),
            ),
        }
    }
}

impl<T: Copy + Eq, F: Fn(T) -> bool, const D: usize> Solids<D> for Materials<'_, T, F, D> {
    type Node = Place;

    #[inline]
    fn size(&self) -> [u32; D] {
        self.0.size()
    }

    #[inline]
    fn at_top(&self) -> Content<Place> {
        self.content(TOP, self.top())
    }

    #[inline]
    fn at_son(&self, first: Place, son: usize, cube: Cube<D>) -> Content<Place> {
        self.content(first + son as Place, cube)
    }
}

/// The complement of a set of solid pixels, so that the same searches can find free pixels.
pub(crate) struct Free<'a, S>(pub(crate) &'a S);

impl<S> Free<'_, S> {
    #[inline]
    fn inverted<N, const D: usize>(
        content: Content<N>,
        cube: Cube<D>,
        size: [u32; D],
    ) -> Content<N> {
        match content {
            Content::Empty => Content::Full,
            Content::Full => Content::Empty,
            Content::Pixels(word) => Content::of_word(!word, cube, size),
            sons => sons,
        }
    }
}

impl<S: Solids<D>, const D: usize> Solids<D> for Free<'_, S> {
    type Node = S::Node;

    #[inline]
    fn size(&self) -> [u32; D] {
        self.0.size()
    }

    #[inline]
    fn at_top(&self) -> Content<S::Node> {
        Self::inverted(self.0.at_top(), self.0.top(), self.0.size())
    }

    #[inline]
    fn at_son(&self, father: S::Node, son: usize, cube: Cube<D>) -> Content<S::Node> {
        Self::inverted(self.0.at_son(father, son, cube), cube, self.0.size())
    }
}
