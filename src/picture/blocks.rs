//! The colored blocks of a tree that a view shows.

use super::palette::{self, Rgb};
use crate::geometry::Rect;
use crate::region::Components;
use crate::tree::{Quadtree, Spot};

/// A tree whose leaves have colors.
pub(super) trait Blocks {
    /// The leaves that meet `view`, each with a closure that computes its color. Leaves below the level `finest` are
    /// replaced by their ancestor at that level.
    fn visible(&self, view: Rect, finest: u8)
    -> impl Iterator<Item = (Rect, impl FnOnce() -> Rgb)>;
}

pub(super) struct Colored<'a> {
    pub(super) tree: &'a Quadtree,
    pub(super) components: Option<&'a Components>,
}

impl Blocks for Colored<'_> {
    fn visible(
        &self,
        view: Rect,
        finest: u8,
    ) -> impl Iterator<Item = (Rect, impl FnOnce() -> Rgb)> {
        let is_seen = move |spot: Spot<'_>| spot.block.rect().meets(view);
        let is_shown = move |spot: Spot<'_>| {
            spot.block.level() >= finest.min(self.tree.depth()) && is_seen(spot)
        };
        let of_leaf = move |spot: Spot<'_>| {
            let label =
                self.components.and_then(|all| all.label_at(spot.block.x(), spot.block.y()));
            spot.color()
                .map(|color| label.map_or(palette::PLAIN[color as usize], palette::of_label))
        };
        let shown = self.tree.cells.root().preorder(is_shown);
        shown.filter(move |spot| spot.block.level() <= finest || spot.color().is_some()).map(
            move |spot| {
                let leaves = move || {
                    let leaves = spot.preorder(is_seen).filter(|spot| spot.color().is_some());
                    leaves.filter_map(move |leaf| Some((leaf.block.rect(), of_leaf(leaf)?)))
                };
                (spot.block.rect(), move || {
                    spot.color()
                        .and_then(|_| of_leaf(spot))
                        .unwrap_or_else(|| mean_color(leaves(), view))
                })
            },
        )
    }
}

/// The mean color of the visible part of some leaves.
pub(super) fn mean_color(leaves: impl Iterator<Item = (Rect, Rgb)>, view: Rect) -> Rgb {
    let (mut sums, mut area) = ([0.0; 3], 0.0);
    for (rect, fill) in leaves {
        let weight = rect.grown(0, view).area() as f64;
        area += weight;
        sums.iter_mut().zip(fill).for_each(|(sum, channel)| *sum += weight * f64::from(channel));
    }
    // Sixteen steps a channel keep the number of colors, and so the file, small.
    sums.map(|sum| (sum / area / 17.0).round() as u8 * 17)
}
