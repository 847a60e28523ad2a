//! A tree's leaves, drawn as the blocks of its balanced mesh.

use super::blocks::Blocks;
use super::palette::Rgb;
use super::subject::Picture;
use crate::geometry::Rect;
use crate::valued::{Balanced, Cube, index_at};

impl<'a> Picture<'a> {
    /// Draws the blocks of a balanced mesh in place of the leaves. The mesh must be made from this picture's tree.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree, io::Picture};
    /// let speck = Quadtree::from_fn(8, 8, |x, y| (x, y) == (3, 3))?;
    /// let mesh = speck.balance(Connectivity::Four)?;
    /// assert_ne!(Picture::new(&speck).balanced(&mesh).to_svg(), Picture::new(&speck).to_svg());
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[must_use]
    pub fn balanced<T>(mut self, mesh: &'a Balanced<T>) -> Self {
        self.mesh = &mesh.cubes;
        self
    }
}

pub(super) struct Refined<'a, B> {
    pub(super) leaves: &'a B,
    pub(super) mesh: &'a [Cube<2>],
}

impl<B: Blocks> Blocks for Refined<'_, B> {
    fn visible(
        &self,
        view: Rect,
        finest: u8,
    ) -> impl Iterator<Item = (Rect, impl FnOnce() -> Rgb)> {
        self.leaves.visible(view, finest).flat_map(move |(leaf, fill)| {
            let (fill, after) = (fill(), &self.mesh[index_at(self.mesh, [leaf.x(), leaf.y()])..]);
            let within =
                after.iter().take_while(move |cube| leaf.contains(cube.start[0], cube.start[1]));
            // Of the blocks that are too fine to show, the first stands for their ancestor.
            let shown = within.filter(move |cube| {
                (cube.start[0] | cube.start[1]).trailing_zeros() >= finest.into()
            });
            shown.filter_map(move |cube| {
                let side = 1 << cube.level.max(finest);
                let rect =
                    Rect::new(cube.start[0], cube.start[1], side, side).intersection(leaf)?;
                rect.meets(view).then_some((rect, move || fill))
            })
        })
    }
}
