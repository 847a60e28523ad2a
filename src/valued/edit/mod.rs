//! Edits of a tree of values.

mod coat;
mod pixels;
mod shapes;

use self::coat::{Coat, Filled};
use super::space::bounds::{Bounds, joined};
use super::space::cube::Cube;
use super::store::draft::{Draft, check_nodes, most_gray_nodes};
use super::store::spot::ValueSpot;
use super::store::{Store, TOP};
use super::tree::ValueTree;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;

#[derive(Clone, Copy)]
enum Work {
    /// The edit can neither exceed the node limit nor take much memory.
    Small,
    /// The edit splits at most `splits` nodes.
    Large { splits: u64 },
}

/// # Edits
///
/// An edit changes the tree in place. Its time is proportional to the outline of the edited shape and to the nodes that
/// it removes. The ids of all other nodes stay valid. An edit that fails changes nothing.
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Fills the part of `bounds` that is in the image. An empty box changes nothing.
    ///
    /// # Errors
    /// If the box lies wholly outside the image, or the tree would exceed its [node limit](Self::set_limits).
    pub fn fill(&mut self, bounds: Bounds<D>, value: T) -> Result<()> {
        if bounds.area() == 0 {
            return Ok(());
        }
        let bounds =
            bounds.intersection(self.bounds()).ok_or_else(|| self.outside(&bounds.to_string()))?;
        let sides = bounds.size().map(|side| u64::from(side) + 1);
        let most_splits = sides
            .into_iter()
            .fold(1, u64::saturating_mul)
            .saturating_add(u64::from(self.depth()) << D);
        // `most_splits` is a loose upper bound, which lets most small boxes skip the exact count.
        if !self.is_small(most_splits) {
            let splits = self.splits(self.store.root(), bounds, value);
            if splits > 0 {
                check_nodes(self.store.gray_nodes().saturating_add(splits), D, self.limits)?;
            }
            return self.apply(Filled(bounds, value), bounds, Work::Large { splits });
        }
        self.apply(Filled(bounds, value), bounds, Work::Small)
    }

    /// Copies all of `other` into this tree, with its first pixel at `at`. `other` may lie partly or wholly outside the
    /// image.
    ///
    /// # Errors
    /// If the tree would exceed its [node limit](Self::set_limits).
    pub fn paste(&mut self, other: &Self, at: [i64; D]) -> Result<()> {
        self.overlay(other, at, Some)
    }

    /// Places the mask `shape` with its first pixel at `at`, and sets the pixels under its `true` pixels to `value`.
    ///
    /// # Errors
    /// If the tree would exceed its [node limit](Self::set_limits).
    pub fn fill_tree(&mut self, shape: &ValueTree<bool, D>, at: [i64; D], value: T) -> Result<()> {
        self.overlay(shape, at, |is_own| is_own.then_some(value))
    }

    /// Pastes `other` with its values converted by `paint`. Where `paint` returns `None`, the pixel keeps its value.
    pub(crate) fn overlay<U: Copy + Eq>(
        &mut self,
        other: &ValueTree<U, D>,
        at: [i64; D],
        paint: impl Fn(U) -> Option<T>,
    ) -> Result<()> {
        let Some(changed) = other.bounds().moved(at, self.size()) else { return Ok(()) };
        let coat =
            other.window((at.map(|at| -at), self.size()), self.limits.for_steps(), None, paint)?;
        self.lay_over(&coat.store, changed)
    }

    /// Sets each pixel for which `coat`, a store of the same size, has `Some` value. All such pixels must be in
    /// `changed`.
    fn lay_over(&mut self, coat: &Store<Option<T>, D>, changed: Bounds<D>) -> Result<()> {
        let splits = coat.gray_nodes();
        self.apply(
            (coat, TOP),
            changed,
            if self.is_small(splits) { Work::Small } else { Work::Large { splits } },
        )
    }

    /// Returns the blocks in which edits have changed a pixel since the last call, clipped to the image.
    ///
    /// The first call returns the whole image and starts the recording. See
    /// [`Quadtree::take_changes`](crate::Quadtree::take_changes) for the details.
    ///
    /// ```
    /// # use quadmask::valued::{Bounds, Octree};
    /// let mut world = Octree::new([64; 3], 0)?;
    /// world.take_changes();
    /// world.set_pixels([([1, 2, 3], 0), ([9, 9, 9], 7)])?;
    /// assert_eq!(world.take_changes(), [Bounds::new([8; 3], [4; 3])]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    #[doc(alias = "dirty", alias = "drain_dirty")]
    pub fn take_changes(&mut self) -> Vec<Bounds<D>> {
        let (size, depth) = (self.size(), self.depth());
        self.changes
            .take(depth)
            .into_iter()
            .map(|(start, level)| Cube { start, level }.clipped(size))
            .collect()
    }

    /// Whether `splits` more GRAY nodes are within the limit.
    #[inline]
    fn has_room(&self, splits: u64) -> bool {
        self.store.gray_nodes().saturating_add(splits) <= most_gray_nodes(D, self.limits)
    }

    /// Whether an edit that splits at most `splits` nodes is sure to fit.
    fn is_small(&self, splits: u64) -> bool {
        const FEW: u64 = 1 << 12;
        splits <= FEW && self.has_room(splits)
    }

    /// Applies a coat whose pixels are all in `changed`, and updates the links and the record of changes.
    fn apply(&mut self, coat: impl Coat<T, D>, changed: Bounds<D>, work: Work) -> Result<()> {
        let (top, mut blocks) = (self.store.top(), Vec::new());
        if self.changes.is_kept() {
            self.store.for_each_change(TOP, top, coat, &mut |cube| blocks.push(cube));
        }
        let mut arena = self.links.before_edit(&self.store)?;
        if let Work::Large { splits } = work {
            arena.iter_mut().try_for_each(|arena| arena.reserve(splits))?;
            self.store.coat_by_draft(coat, self.limits)?;
        } else {
            self.store.make_room_for_edit()?;
            self.store.coat_in_place(TOP, top, coat);
        }
        arena.into_iter().for_each(|arena| arena.mirror(0, self.store.root(), Some(changed)));
        blocks.into_iter().for_each(|cube| self.changes.note((cube.start, cube.level)));
        self.tidy();
        Ok(())
    }

    /// Compacts the store once the entries that edits have replaced may make up most of it.
    #[inline]
    fn tidy(&mut self) {
        const SLACK_BYTES: usize = 1 << 14;
        if self.store.heap_bytes() > 3 * self.tidy_bytes + SLACK_BYTES {
            self.compact();
        }
    }

    #[cold]
    fn compact(&mut self) {
        let mut draft = Draft::onto(Store::new(self.size()), Limits::none());
        // If there is no memory for a copy, the old store stays in use.
        if !self.store.is_mostly_used()
            && let Ok(top) = draft.copy(&self.store, self.store.part(TOP), self.store.top())
        {
            self.store = draft.into_store(top);
        }
        self.tidy_bytes = self.store.heap_bytes();
    }

    pub(super) fn outside(&self, what: &str) -> Error {
        let message = format!(
            "{what} is outside the {} image; coordinates count from 0",
            joined(&self.size(), "×")
        );
        Error::new(ErrorKind::OutOfBounds, message)
    }

    /// How many nodes at and below `spot` filling would split.
    fn splits(&self, spot: ValueSpot<'_, T, D>, bounds: Bounds<D>, value: T) -> u64 {
        let Some(common) =
            spot.bounds().intersection(bounds).filter(|&common| common != spot.bounds())
        else {
            return 0;
        };
        match spot.value() {
            Some(own) if own == value => return 0,
            Some(_) => {}
            None => {
                return spot
                    .sons()
                    .map(|son| self.splits(son, common, value))
                    .fold(0, u64::saturating_add);
            }
        }
        // On each level, count the blocks that the box meets but does not cover.
        let cut = |side: u32| {
            let (mut met, mut covered) = (1, 1);
            for (i, (start, end)) in common.start().into_iter().zip(common.end()).enumerate() {
                let last = if end == self.size()[i] { end.div_ceil(side) } else { end / side };
                met *= u64::from(end.div_ceil(side) - start / side);
                covered *= u64::from(last.saturating_sub(start.div_ceil(side)));
            }
            met - covered
        };
        (1..=spot.cube.level).map(|level| cut(1 << level)).sum()
    }
}
