//! The chessboard distance transform.

use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect};
use crate::tree::{Color, Leaf, Node, NodeMap, Quadtree, Twig};

/// # Distance
impl Quadtree {
    /// For each BLACK leaf, the chessboard distance from its center to the nearest edge of a WHITE pixel.
    ///
    /// This distance is half the side of the largest BLACK square around the center, so a lone pixel has 0.5.
    /// Everything outside the image, padding included, has the color `surround`. With a BLACK surround and no WHITE
    /// pixel, distances are infinite.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let tree = Quadtree::from_fn(8, 4, |x, _| x < 7)?;
    /// let leaf = tree.leaf_at(0, 0).unwrap(); // 4×4, with its center at (2, 2)
    /// assert_eq!(tree.distance_transform(Color::White)[leaf.id()], 2.0);
    /// assert_eq!(tree.distance_transform(Color::Black)[leaf.id()], 5.0);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "chessboard", alias = "chebyshev")]
    pub fn distance_transform(&self, surround: Color) -> NodeMap<f64> {
        self.distance_transform_of(Color::Black, surround)
    }

    /// For each leaf of `color`, the chessboard distance from its center to the nearest edge of a pixel of the other
    /// color. Everything outside the image has the color `surround`.
    ///
    /// A WHITE leaf that reaches into the padding is measured from the center of its
    /// [`rect`](Leaf::rect). For a robot's free space, a BLACK surround makes the border a wall.
    ///
    /// ```
    /// # use quadmask::{Color, Quadtree};
    /// let tree = Quadtree::from_fn(8, 4, |x, _| x == 7)?;
    /// let free = tree.leaf_at(0, 0).unwrap();
    /// assert_eq!(tree.distance_transform_of(Color::White, Color::White)[free.id()], 5.0);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn distance_transform_of(&self, color: Color, surround: Color) -> NodeMap<f64> {
        let mut distances = NodeMap::with_room_for(self);
        for_each_distance(self, color, surround, |leaf, halves| {
            distances.insert(
                leaf.id(),
                if halves == ENDLESS { f64::INFINITY } else { halves as f64 / 2.0 },
            );
        });
        distances
    }
}

/// The distance of a leaf when there is no pixel of the other color.
pub(super) const ENDLESS: i64 = i64::MAX;

/// Calls `visit` with each leaf of `color` in Morton order, and its distance in half pixels. Returns the number of
/// nodes that the searches opened.
pub(super) fn for_each_distance<'t>(
    tree: &'t Quadtree,
    color: Color,
    surround: Color,
    mut visit: impl FnMut(Leaf<'t>, i64),
) -> u64 {
    let (bounds, path, opened) = Default::default();
    let mut search =
        ChessboardSearch { tree, color, is_walled: surround != color, bounds, path, opened };
    let (twig, top) = tree.top();
    search.bound(twig, top);
    search.leaves(tree.root(), tree.root().block(), (twig, top), &mut visit);
    search.opened.get()
}

/// Looks for *others*, the image's pixels that are not of `color`. Points are in half pixels.
struct ChessboardSearch<'t> {
    tree: &'t Quadtree,
    color: Color,
    is_walled: bool,
    /// For each GRAY node down to the cells, indexed by its key, the bounding box of its *others*.
    ///
    /// The box is nearer to a point than all of those pixels only if it lies across a corner of the square around the
    /// point. So a search opens a few nodes on each level, however far it goes.
    bounds: Vec<Option<Rect>>,
    /// The current leaf's ancestors that are larger than a cell.
    path: Vec<(Twig, Block)>,
    opened: std::cell::Cell<u64>,
}

impl<'t> ChessboardSearch<'t> {
    #[inline]
    fn others(&self, twig: Twig, block: Block) -> u64 {
        let word = self.tree.cells.word(twig);
        if self.color == Color::Black { !word & cell::clip(self.tree.rect(), block) } else { word }
    }

    /// Fills in `bounds` at and below a node.
    fn bound(&mut self, twig: Twig, block: Block) -> Option<Rect> {
        if !twig.is_gray() {
            return self.bounds_of(twig, block);
        }
        let bounds = if block.level() == CELL_LEVEL {
            Some(self.others(twig, block))
                .filter(|&word| word != 0)
                .map(|word| cell::bounds(word, block))
        } else {
            let sons = Quadrant::ALL.into_iter().zip(self.tree.cells.sons(twig));
            sons.filter_map(|(quadrant, son)| self.bound(son, block.quarter(quadrant)))
                .reduce(Rect::hull)
        };
        self.bounds.resize(self.bounds.len().max(twig.key(block.level()) + 1), None);
        self.bounds[twig.key(block.level())] = bounds;
        bounds
    }

    #[inline]
    fn bounds_of(&self, twig: Twig, block: Block) -> Option<Rect> {
        match twig.color() {
            None => self.bounds[twig.key(block.level())],
            Some(color) => {
                block.rect().intersection(self.tree.rect()).filter(|_| color != self.color)
            }
        }
    }

    /// Visits the leaves below `node`. `home` is that node, or the cell that it lies in.
    #[inline]
    fn leaves(
        &mut self,
        node: Node<'t>,
        block: Block,
        home: (Twig, Block),
        visit: &mut impl FnMut(Leaf<'t>, i64),
    ) {
        if node.is_gray() {
            self.leaves_of_sons(node, block, home, visit);
        } else if node.color() == Some(self.color)
            && let Some(rect) = block.rect().intersection(self.tree.rect())
        {
            visit(Leaf(node), self.distance(rect, home));
        }
    }

    fn leaves_of_sons(
        &mut self,
        node: Node<'t>,
        block: Block,
        home: (Twig, Block),
        visit: &mut impl FnMut(Leaf<'t>, i64),
    ) {
        let (Some(sons), is_above_cells) = (node.sons(), block.level() > CELL_LEVEL) else {
            return;
        };
        if block.level() == 1 && self.tree.rect().covers(block.rect()) {
            // A pixel touches its brothers, and at least one of them has the other color.
            let own = sons.into_iter().filter(|son| son.color() == Some(self.color));
            return own.for_each(|son| visit(Leaf(son), 1));
        }
        self.path.extend(is_above_cells.then_some(home));
        for (quadrant, son) in Quadrant::ALL.into_iter().zip(sons) {
            let block = block.quarter(quadrant);
            self.leaves(
                son,
                block,
                if is_above_cells {
                    (self.tree.cells.sons(home.0)[quadrant as usize], block)
                } else {
                    home
                },
                visit,
            );
        }
        self.path.pop_if(|_| is_above_cells);
    }

    /// Searches ever higher ancestors, until one holds the whole square around the leaf's center.
    fn distance(&self, leaf: Rect, (twig, mut searched): (Twig, Block)) -> i64 {
        let point = [
            i64::from(leaf.x()) + i64::from(leaf.right()),
            i64::from(leaf.y()) + i64::from(leaf.bottom()),
        ];
        let mut best = if self.is_walled { depth_in(self.tree.rect(), point) } else { ENDLESS };
        if twig.is_gray() {
            self.lower_in_cell(twig, searched, point, &mut best);
        }
        for &(twig, block) in self.path.iter().rev() {
            if best <= depth_in(searched.rect(), point) {
                break;
            }
            self.lower(twig, block, Some(searched), point, &mut best);
            searched = block;
        }
        best
    }

    /// Lowers `best` to the distance of the nearest *other* in the sons of a GRAY node, skipping `searched`.
    fn lower(
        &self,
        twig: Twig,
        block: Block,
        searched: Option<Block>,
        point: [i64; 2],
        best: &mut i64,
    ) {
        self.opened.update(|count| count + 1);
        let sons = self.tree.cells.sons(twig);
        let mut gaps = Quadrant::ALL.map(|q| {
            let bounds = self.bounds_of(sons[q as usize], block.quarter(q));
            bounds
                .filter(|_| Some(block.quarter(q)) != searched)
                .map_or(ENDLESS, |bounds| gap(bounds, point))
        });
        while let Some(q) = (0..4).min_by_key(|&q| gaps[q]).filter(|&q| gaps[q] < *best) {
            let (own, block) =
                (std::mem::replace(&mut gaps[q], ENDLESS), block.quarter(Quadrant::ALL[q]));
            match block.level() {
                _ if !sons[q].is_gray() => *best = own,
                CELL_LEVEL => self.lower_in_cell(sons[q], block, point, best),
                _ => self.lower(sons[q], block, None, point, best),
            }
        }
    }

    /// Grows a square around the point, from where it first reaches the cell's others.
    fn lower_in_cell(&self, twig: Twig, block: Block, point: [i64; 2], best: &mut i64) {
        let Some(bounds) = self.bounds[twig.key(block.level())] else { return };
        let others = self.others(twig, block);
        let local = [point[0] - 2 * i64::from(block.x()), point[1] - 2 * i64::from(block.y())];
        // A square leaf's distances are all odd or all even.
        let step = if (point[0] ^ point[1]) & 1 == 0 { 2 } else { 1 };
        let mut reach = gap(bounds, point);
        reach += (reach ^ point[0]) & (step - 1);
        while reach < *best {
            let [[left, right], [top, bottom]] = local.map(|at| {
                [(at - reach - 1) >> 1, (at + reach) >> 1].map(|end| end.clamp(0, 7) as u32)
            });
            if others & cell::of_rect(Rect::new(left, top, right - left + 1, bottom - top + 1)) != 0
            {
                *best = reach;
            }
            reach += step;
        }
    }
}

/// The chessboard distance from a point to `rect`.
#[inline]
fn gap(rect: Rect, point: [i64; 2]) -> i64 {
    (-depth_in(rect, point)).max(0)
}

/// How far a point is from the nearest side of `rect`; negative outside it.
#[inline]
fn depth_in(rect: Rect, [x, y]: [i64; 2]) -> i64 {
    let [left, top, right, bottom] =
        [rect.x(), rect.y(), rect.right(), rect.bottom()].map(|side| 2 * i64::from(side));
    (x - left).min(right - x).min(y - top).min(bottom - y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_along_a_long_border_are_not_quadratic() {
        // Each leaf at the border is a whole side away from a wall of as many leaves.
        let opened = |side: u32| {
            let mut tree = !Quadtree::new(side, side).unwrap();
            tree.fill_rect(Rect::new(0, 0, 1, side), Color::White).unwrap();
            let leaf = tree.leaf_at(side - 1, 999).unwrap();
            assert_eq!(tree.distance_transform(Color::Black)[leaf.id()], f64::from(side) - 1.5);
            for_each_distance(&tree, Color::Black, Color::Black, |_, _| ())
        };
        let [short, long] = [(1 << 12) - 1, (1 << 16) - 1].map(opened);
        assert!(long < 2 * 16 * short, "{short} nodes for a side, and {long} for 16 times that");
    }
}
