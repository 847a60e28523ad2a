//! Keeping, dropping and filling whole components.

use super::{Component, Components};
use crate::error::Result;
use crate::geometry::Connectivity;
use crate::memory::{collected, repeated};
use crate::tree::{Color, Quadtree};

/// # Cleaning
///
/// These methods fail if the result would exceed the tree's [node limit](Self::set_limits).
///
/// ```
/// # use quadmask::{Connectivity, Quadtree};
/// let ring_and_dot = Quadtree::from_fn(5, 3, |x, y| x < 3 && (x, y) != (1, 1) || (x, y) == (4, 0))?;
/// let square = ring_and_dot.drop_small(2, Connectivity::Eight)?.fill_holes(2, Connectivity::Four)?;
/// assert_eq!(square, Quadtree::from_fn(5, 3, |x, _| x < 3)?);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// The image with only the BLACK components that `keep` accepts. `keep` is called once for each component, in order
    /// of label.
    #[doc(alias = "filter", alias = "retain")]
    pub fn keep_components(
        &self,
        connectivity: Connectivity,
        keep: impl FnMut(&Component) -> bool,
    ) -> Result<Self> {
        let components = self.try_components(Color::Black, connectivity)?;
        let kept: Vec<bool> = components.iter().map(keep).collect();
        self.of_labels(&components, |label| label.is_some_and(|label| kept[label]))
    }

    /// The image without the BLACK components of fewer than `min_area` pixels.
    #[doc(alias = "sieve", alias = "despeckle")]
    pub fn drop_small(&self, min_area: u64, connectivity: Connectivity) -> Result<Self> {
        self.keep_components(connectivity, |component| component.area() >= min_area)
    }

    /// The image with only the `count` largest BLACK components. Ties go to the lower labels.
    pub fn keep_largest(&self, count: usize, connectivity: Connectivity) -> Result<Self> {
        let components = self.try_components(Color::Black, connectivity)?;
        let kept = largest(count, components.iter().map(Component::area))?;
        self.of_labels(&components, |label| label.is_some_and(|label| kept[label]))
    }

    /// The image without the BLACK components that touch its border.
    pub fn clear_border(&self, connectivity: Connectivity) -> Result<Self> {
        self.keep_components(connectivity, |own| self.rect().interior().covers(own.bounding_box()))
    }

    /// The image with its holes of fewer than `smaller_than` pixels filled; `u64::MAX` fills all.
    ///
    /// A hole is a WHITE component, under `connectivity`, that does not touch the border.
    pub fn fill_holes(&self, smaller_than: u64, connectivity: Connectivity) -> Result<Self> {
        let waters = self.try_components(Color::White, connectivity)?;
        let is_hole = |water: &Component| self.rect().interior().covers(water.bounding_box());
        let filled: Vec<bool> =
            waters.iter().map(|water| water.area() < smaller_than && is_hole(water)).collect();
        self.of_labels(&waters, |label| label.is_none_or(|label| filled[label]))
    }

    fn of_labels(
        &self,
        components: &Components,
        is_black: impl Fn(Option<usize>) -> bool,
    ) -> Result<Self> {
        self.derive((self.width(), self.height()), |draft, root| {
            components.draft(draft, root, &is_black)
        })
    }
}

/// For each area, whether it is among the `count` largest. Ties go to the earlier ones.
pub(crate) fn largest(count: usize, areas: impl Iterator<Item = u64>) -> Result<Vec<bool>> {
    let mut order = collected(areas.map(std::cmp::Reverse).zip(0..))?;
    if count < order.len() {
        order.select_nth_unstable(count);
    }
    let mut kept = repeated(false, order.len())?;
    order.iter().take(count).for_each(|&(_, label): &(_, usize)| kept[label] = true);
    Ok(kept)
}
