//! Labels a large tree on every thread: each tile by itself, and then the seams between them.

use super::label::{Labelling, Pass, Patch, Task};
use crate::geometry::cell::CELL_LEVEL;
use crate::geometry::{Block, Quadrant, Side};
use crate::region::moments::Moments;
use crate::threads;
use crate::tree::{Quadtree, Twig};

/// With fewer GRAY cells, waking threads takes longer than they save.
const FEW_CELLS: usize = 1 << 13;
/// Tiles lie this far below the root, so there are up to 64.
const TILE_DEPTH: u8 = 3;

/// The labels of the components, and the moments of each. They are the same for any number of threads.
pub(super) fn label(task: Task<'_>) -> (Labelling, Vec<Moments>) {
    let (tree, gray_cells) = (task.0, task.0.cells.lens()[1]);
    if gray_cells < FEW_CELLS || threads::count() == 1 {
        return Labelling::below(task, tree.top(), gray_cells);
    }
    let mut tiles = Vec::new();
    fold_tiles(tree, tree.top(), &mut tiles, Vec::push, |_, _| ());
    let parts =
        threads::map(&tiles, |&tile| Labelling::below(task, tile, gray_cells / tiles.len()));

    let mut pass = Pass::new(task, gray_cells);
    let (patches, firsts): (Vec<Patch>, Vec<Vec<u32>>) =
        parts.iter().map(|(part, _)| pass.adopt(part)).unzip();
    let root = fold_tiles(
        tree,
        tree.top(),
        &mut (&mut pass, patches.into_iter()),
        |(_, patches), _| patches.next().expect("each tile has a patch"),
        |(pass, _), sons| pass.sew(sons),
    );
    // The first piece of a tile's component stands for all of it.
    let moments = parts.iter().flat_map(|(_, moments)| moments);
    let mut shares = firsts.iter().flatten().zip(moments).peekable();
    pass.finish(root, |piece, _| {
        shares.next_if(|&(&first, _)| first as usize == piece).map(|(_, &moments)| moments)
    })
}

/// Calls `tile` for each tile in Morton order, and combines the results from the bottom up with `join`.
fn fold_tiles<S, R>(
    tree: &Quadtree,
    (twig, block): (Twig, Block),
    state: &mut S,
    tile: fn(&mut S, (Twig, Block)) -> R,
    join: fn(&mut S, [R; 4]) -> R,
) -> R {
    let tile_level = tree.top().1.level().saturating_sub(TILE_DEPTH).max(CELL_LEVEL);
    if !twig.is_gray() || block.level() == tile_level {
        return tile(state, (twig, block));
    }
    let son = |q: Quadrant| (tree.cells.sons(twig)[q as usize], block.quarter(q));
    let sons = Quadrant::ALL.map(|q| fold_tiles(tree, son(q), state, tile, join));
    join(state, sons)
}

impl Pass<'_> {
    /// Joins the pieces of four brothers, and gives their father's patch.
    fn sew(&mut self, sons @ [nw, ne, sw, se]: [Patch; 4]) -> Patch {
        for (a, side, b) in [
            (nw, Side::East, ne),
            (sw, Side::East, se),
            (nw, Side::South, sw),
            (ne, Side::South, se),
        ] {
            self.stitch(a, side, b);
        }
        self.crossing(sons);
        self.father(sons)
    }

    /// Like `seam`, for two patches that may both have sons.
    fn stitch(&mut self, a: Patch, side: Side, b: Patch) {
        let Some(far) = self.out.sons(b) else { return self.seam(a, side, b) };
        let near = self.out.sons(a).unwrap_or([a; 4]);
        // The four sons around the middle of the seam, and the two pairs that face each other.
        let (around, pairs) = match side {
            Side::East => ([near[1], far[0], near[3], far[2]], [(0, 1), (2, 3)]),
            _ => ([near[2], near[3], far[0], far[1]], [(0, 2), (1, 3)]),
        };
        pairs.into_iter().for_each(|(a, b)| self.stitch(around[a], side, around[b]));
        self.crossing(around);
    }
}
