//! The blocks of a tree of values, each in the color that it was given.

use super::palette::Rgb;
use super::scene::{Blocks, mean_color};
use super::subject::{Picture, Source};
use crate::error::Result;
use crate::geometry::Rect;
use crate::valued::{Node, ValueTree};

impl Picture<'static> {
    /// A tree of values, with the blocks of each value in the color that `rgb` gives it.
    ///
    /// ```
    /// # use quadmask::{io::Picture, valued::ValueTree};
    /// let stripes = ValueTree::from_fn([64, 64], |[x, _]| (x / 16) as u8)?;
    /// let picture = Picture::of_values(&stripes, |value| [60 * value, 0, 200])?.size(64);
    /// assert_eq!(picture.to_rgb_image()[(40, 9)].0, [120, 0, 200]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a second tree of that size does not fit in memory.
    pub fn of_values<T: Copy + Eq>(
        tree: &ValueTree<T>,
        rgb: impl FnMut(T) -> [u8; 3],
    ) -> Result<Self> {
        Ok(Self::of_source(Source::Colors(Box::new(tree.map(rgb)?))))
    }
}

impl Blocks for ValueTree<Rgb> {
    fn visible(
        &self,
        view: Rect,
        finest: u8,
    ) -> impl Iterator<Item = (Rect, impl FnOnce() -> Rgb)> {
        let is_seen = move |node: Node<'_, Rgb>| {
            node.level() >= finest.min(self.depth()) && view.meets(node.bounds().into())
        };
        let shown = self
            .root()
            .preorder(is_seen)
            .filter(move |node| !node.is_gray() || node.level() <= finest);
        shown.map(move |node| {
            let below = node
                .preorder(move |node| view.meets(node.bounds().into()))
                .filter_map(Node::to_leaf);
            let mean =
                move || mean_color(below.map(|leaf| (leaf.bounds().into(), leaf.value())), view);
            (node.bounds().into(), move || node.value().unwrap_or_else(mean))
        })
    }
}
