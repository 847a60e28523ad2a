//! The blocks of a tree of values, each in the color that it was given.

use super::blocks::{Blocks, mean_color};
use super::palette::{DIFFERENCE, Rgb};
use super::subject::{Picture, Source};
use crate::error::Result;
use crate::geometry::Rect;
use crate::tree::Quadtree;
use crate::valued::{ValueSpot, ValueTree};

impl Picture<'static> {
    /// A picture of a label map, in which the callback `rgb` gives the color for each value.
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
    /// If a recolored copy of the tree does not fit in memory.
    pub fn of_values<T: Copy + Eq>(
        tree: &ValueTree<T>,
        rgb: impl FnMut(T) -> [u8; 3],
    ) -> Result<Self> {
        Ok(Self::of_source(Source::Colors(Box::new(tree.recolored(rgb)?))))
    }

    /// A picture of where two masks agree and disagree, with a legend that calls them A and B. Nodata is gray.
    ///
    /// # Errors
    /// If the masks differ in size or lie on different grids.
    pub fn of_difference(a: &Quadtree, b: &Quadtree) -> Result<Self> {
        const NAMES: [&str; 5] = ["neither", "only A", "only B", "both", "nodata"];
        let mut kinds = a.to_values(1, 0)?.zip(&b.to_values(2, 0)?, |a: usize, b| a + b)?;
        for nodata in [a, b].into_iter().filter_map(Quadtree::nodata) {
            kinds.fill_tree(&nodata.to_values(true, false)?, [0; 2], 4)?;
        }
        let entries = kinds
            .measures()
            .into_iter()
            .map(|(kind, own)| (NAMES[kind].to_owned(), DIFFERENCE[kind], own.area()));
        Ok(Self::of_values(&kinds, |kind| DIFFERENCE[kind])?.with_legend(entries))
    }
}

impl Blocks for ValueTree<Rgb> {
    fn visible(
        &self,
        view: Rect,
        finest: u8,
    ) -> impl Iterator<Item = (Rect, impl FnOnce() -> Rgb)> {
        let is_seen = move |spot: ValueSpot<'_, Rgb, 2>| view.meets(spot.bounds().into());
        let is_shown = move |spot: ValueSpot<'_, Rgb, 2>| {
            spot.cube.level >= finest.min(self.depth()) && is_seen(spot)
        };
        let shown = self.store.root().preorder(is_shown);
        shown.filter(move |spot| spot.cube.level <= finest || spot.value().is_some()).map(
            move |spot| {
                let leaves = move || {
                    spot.preorder(is_seen)
                        .filter_map(|leaf| Some((leaf.bounds().into(), leaf.value()?)))
                };
                (spot.bounds().into(), move || {
                    spot.value().unwrap_or_else(|| mean_color(leaves(), view))
                })
            },
        )
    }
}
