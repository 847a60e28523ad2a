//! Keeping, dropping and filling whole components.

use super::{Component, Components};
use crate::error::Result;
use crate::geometry::{Block, Connectivity, Rect};
use crate::limits::Limits;
use crate::tree::{Color, Draft, Quadtree, Runs};

/// # Cleaning
///
/// All fail if the result would pass the tree's [limit](Self::set_limits).
///
/// ```
/// # use quadmask::{Connectivity, Quadtree};
/// let ring_and_dot = Quadtree::from_fn(5, 3, |x, y| x < 3 && (x, y) != (1, 1) || (x, y) == (4, 0))?;
/// let square = ring_and_dot.drop_small(2, Connectivity::Eight)?.fill_holes(2, Connectivity::Four)?;
/// assert_eq!(square, Quadtree::from_fn(5, 3, |x, _| x < 3)?);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// The BLACK components that `keep` accepts. It is asked once for each, in order of label.
    #[doc(alias = "filter", alias = "retain")]
    pub fn keep_components(
        &self,
        connectivity: Connectivity,
        keep: impl FnMut(&Component) -> bool,
    ) -> Result<Self> {
        let components = self.components(connectivity);
        let kept: Vec<bool> = components.iter().map(keep).collect();
        self.of_labels(&components, |label| label.is_some_and(|label| kept[label]))
    }

    /// The image without the BLACK components of fewer than `min_area` pixels.
    #[doc(alias = "sieve", alias = "despeckle")]
    pub fn drop_small(&self, min_area: u64, connectivity: Connectivity) -> Result<Self> {
        self.keep_components(connectivity, |component| component.area() >= min_area)
    }

    /// The image with its holes of fewer than `min_area` pixels filled; `u64::MAX` fills all.
    ///
    /// A hole is a WHITE component, under `connectivity`, that does not touch the border.
    pub fn fill_holes(&self, min_area: u64, connectivity: Connectivity) -> Result<Self> {
        let waters = self.components_of(Color::White, connectivity);
        let is_hole = |water: &Component| self.rect().interior().covers(water.bounding_box());
        let filled: Vec<bool> =
            waters.iter().map(|water| water.area() < min_area && is_hole(water)).collect();
        self.of_labels(&waters, |label| label.is_none_or(|label| filled[label]))
    }

    fn of_labels(
        &self,
        components: &Components,
        is_black: impl Fn(Option<usize>) -> bool,
    ) -> Result<Self> {
        self.derive((self.width(), self.height()), |draft, root| {
            components.draft(draft, root, self.rect(), &is_black)
        })
    }

    /// Gives `color` to the component that holds the pixel (`x`, `y`), in place.
    ///
    /// It is an [edit](#edits), whose cost follows the nodes around that component. It also fails if
    /// the pixel is outside the image.
    pub fn flood_fill(
        &mut self,
        x: u32,
        y: u32,
        color: Color,
        connectivity: Connectivity,
    ) -> Result<()> {
        let leaf = self.leaf_at(x, y).ok_or_else(|| self.outside(&format!("({x}, {y})")))?;
        if leaf.color() == color {
            return Ok(());
        }
        // Ever larger windows are labelled, until the component stops short of one's edge.
        for level in (leaf.level().max(4)..).step_by(2) {
            let block = Block::containing(x, y, level.min(self.depth()))?;
            let window = block.rect().grown(block.size(), self.rect());
            let (left, top) = (i64::from(window.x()), i64::from(window.y()));
            let components = match window == self.rect() {
                true => self.components_of(!color, connectivity),
                false => self.unlimited_crop(window)?.components_of(!color, connectivity),
            };
            let label = components.label_at(x - window.x(), y - window.y());
            let found = label
                .and_then(|label| components.get(label))
                .expect("the pixel has the other color");
            let (own, size) = (found.bounding_box(), (self.width(), self.height()));
            let bounds =
                Rect::new(window.x() + own.x(), window.y() + own.y(), own.width(), own.height());
            if window == self.rect() {
                return self.fill_with(color, |draft, root| {
                    components.draft(draft, root, own, &|other| other == label)
                });
            } else if window.covers(bounds.grown(1, self.rect())) {
                let runs = Runs::of_placed(&components.to_tree(found.label())?, left, top, size)?;
                return self.fill_with(color, |draft, root| runs.draft(draft, root));
            }
        }
        Ok(())
    }

    fn unlimited_crop(&self, window: Rect) -> Result<Self> {
        let (size, at) =
            ((window.width(), window.height()), [window.x(), window.y()].map(i64::from));
        let runs = Runs::of_placed(self, -at[0], -at[1], size)?;
        Draft::build(size.0, size.1, Limits::none(), |draft, root| runs.draft(draft, root))
    }
}
