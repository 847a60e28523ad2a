//! Edits in place. Each splits along its outline on the way down and merges on the way up.

use super::arena::{Entry, check_nodes};
use super::bounds::{Bounds, Cube, joined};
use super::tree::ValueTree;
use crate::error::{Error, ErrorKind, Result};

/// # Edits
///
/// An edit costs time in proportion to its outline and to the nodes that it removes. The ids of
/// all other nodes stay valid. An edit that fails changes nothing.
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Sets one pixel.
    ///
    /// # Errors
    /// If the pixel is outside the image, or the tree would pass its [limit](Self::set_limits).
    pub fn set_pixel(&mut self, pixel: [u32; D], value: T) -> Result<()> {
        if !self.bounds().contains(pixel) {
            return Err(self.outside(&format!("({})", joined(&pixel, ", "))));
        }
        self.fill(Bounds::new(pixel, [1; D]), value)
    }

    /// Fills the part of `bounds` that is in the image. An empty box changes nothing.
    ///
    /// # Errors
    /// If the box lies wholly outside the image, or the nodes that it splits would pass the tree's
    /// [limit](Self::set_limits).
    pub fn fill(&mut self, bounds: Bounds<D>, value: T) -> Result<()> {
        if bounds.area() == 0 {
            return Ok(());
        }
        let bounds =
            bounds.intersection(self.bounds()).ok_or_else(|| self.outside(&bounds.to_string()))?;
        let root = Cube::around(self.size());
        let splits = self.splits(self.arena.entry(0), root, bounds, value);
        if splits > 0 {
            check_nodes(self.arena.gray_nodes().saturating_add(splits), D, self.limits)?;
            self.arena.reserve(splits)?;
        }
        self.paint(0, root, bounds, value);
        Ok(())
    }

    pub(super) fn outside(&self, what: &str) -> Error {
        let message = format!(
            "{what} is outside the {} image; coordinates count from 0",
            joined(&self.size(), "×")
        );
        Error::new(ErrorKind::OutOfBounds, message)
    }

    /// The part of `bounds` in a node, if there is one, and whether that is all of the node.
    fn share(&self, cube: Cube<D>, bounds: Bounds<D>) -> Option<(Bounds<D>, bool)> {
        let own = cube.within(self.size())?;
        own.intersection(bounds).map(|common| (common, common == own))
    }

    fn paint(&mut self, place: u32, cube: Cube<D>, bounds: Bounds<D>, value: T) {
        let first = match (self.share(cube, bounds), self.arena.entry(place)) {
            (None, _) => return,
            (Some((_, true)), _) => return self.arena.make_leaf(place, value),
            (_, Entry::Gray(first)) => first,
            (_, leaf) if leaf == Entry::Leaf(value) => return,
            (_, leaf) => {
                let first = self.arena.attach(place, cube);
                for son in 0..1 << D {
                    self.arena.entries[first as usize + son] =
                        cube.son(son).within(self.size()).map_or(Entry::Padding, |_| leaf);
                }
                first
            }
        };
        (0..1 << D).for_each(|son| self.paint(first + son as u32, cube.son(son), bounds, value));
        if let Some(value) = Entry::merged(&self.arena.entries[first as usize..][..1 << D]) {
            self.arena.make_leaf(place, value);
        }
    }

    /// How many nodes `paint` would split.
    fn splits(&self, entry: Entry<T>, cube: Cube<D>, bounds: Bounds<D>, value: T) -> u64 {
        let Some((common, false)) =
            self.share(cube, bounds).filter(|_| entry != Entry::Leaf(value))
        else {
            return 0;
        };
        if let Entry::Gray(_) = entry {
            let below = (0..1 << D)
                .map(|son| self.splits(self.arena.son(entry, son), cube.son(son), common, value));
            return below.fold(0, u64::saturating_add);
        }
        // On each level, the blocks that the box meets less those that it covers.
        let cut = |side: u32| {
            let (mut met, mut covered) = (1, 1);
            for (i, (start, end)) in common.start().into_iter().zip(common.end()).enumerate() {
                let last = if end == self.size()[i] { end.div_ceil(side) } else { end / side };
                met *= u64::from(end.div_ceil(side) - start / side);
                covered *= u64::from(last.saturating_sub(start.div_ceil(side)));
            }
            met - covered
        };
        (1..=cube.level).map(|level| cut(1 << level)).sum()
    }
}
