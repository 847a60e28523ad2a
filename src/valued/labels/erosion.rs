//! Thinning all labels at once. A pixel keeps its label if the brush around it meets no other value.

use crate::error::Result;
use crate::limits::Limits;
use crate::region::Brush;
use crate::valued::brush::ball::Ball;
use crate::valued::brush::nearest::{NearestSearch, Target};
use crate::valued::brush::rings::{Ring, Rings};
use crate::valued::{Background, Cube, Paint, Part, Place, TOP, ValueTree};

impl<T: Copy + Eq + Send + Sync, const D: usize> ValueTree<T, D> {
    /// [Erodes](Self::erode) each label as if it were a separate mask. The pixels that a label loses become background.
    ///
    /// ```
    /// # use quadmask::{ValueTree, region::Brush};
    /// let row = |values: [u8; 7]| ValueTree::from_slice([7], &values);
    /// let labels = row([4, 4, 9, 9, 9, 5, 0])?;
    /// assert_eq!(labels.erode_labels(Brush::disk(1), 0)?, row([4, 0, 0, 9, 0, 0, 0])?);
    /// assert_eq!(labels.opening_labels(Brush::disk(1), 0)?, row([4, 4, 9, 9, 9, 0, 0])?);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn erode_labels(&self, brush: Brush, background: impl Into<Background<T>>) -> Result<Self> {
        self.eroded(brush, background.into(), self.limits)
    }

    /// Applies an [opening](Self::opening) to each label as if it were a separate mask. The pixels that a label loses
    /// become background.
    pub fn opening_labels(
        &self,
        brush: Brush,
        background: impl Into<Background<T>>,
    ) -> Result<Self> {
        let (background, between) = (background.into(), self.limits.for_steps());
        let cores = Self { limits: between, ..self.eroded(brush, background, between)? };
        // The brush around a pixel that is left covers only its own label, so one mask can grow for all labels.
        let kept = cores.mask(|value| background.is_label(value))?.grown(brush, true, between)?;
        Ok(self
            .zip(&kept, |value, is_kept| if is_kept { value } else { background.erased(value) })?
            .like(self))
    }

    fn eroded(&self, brush: Brush, background: Background<T>, limits: Limits) -> Result<Self> {
        let ball = Ball::new(brush, self)?;
        let eroded = match Rings::of_ball(ball) {
            Some(rings) => self.eroded_by_shifts(&rings.merged(), background, limits),
            None => self.eroded_by_search(ball, background, limits),
        };
        Ok(eroded?.like(self))
    }

    /// Removes from each layer the pixels that other values in the surrounding cells reach, by shifting their words by
    /// every offset of the brush.
    fn eroded_by_shifts(
        &self,
        brush: &Ring,
        background: Background<T>,
        limits: Limits,
    ) -> Result<Self> {
        self.by_neighborhoods(limits, |around, cube, paint| {
            let middle = around.len() / 2;
            let own = self.store.part(around[middle]);
            let is_alike = |&place: &Place| [own, Part::Padding].contains(&self.store.part(place));
            let even =
                own.value().filter(|&own| !background.is_label(own) || around.iter().all(is_alike));
            if even.is_some() || !cube.is_cell() {
                return even;
            }
            self.paint_worn(own, cube, background, paint, |label, mut word| {
                // The middle cell comes first, since in a fine texture it leaves nothing.
                for cell in (middle..around.len()).chain(0..middle) {
                    let others =
                        self.store.cell_at(around[cell]).word_where::<D>(|value| value != label);
                    if others != 0 {
                        word &= !brush.reaching(cell, others);
                        if word == 0 {
                            break;
                        }
                    }
                }
                word
            });
            None
        })
    }

    /// Each pixel looks for another value, unless its whole block is sure to find one or to find none.
    fn eroded_by_search(
        &self,
        ball: Ball<D>,
        background: Background<T>,
        limits: Limits,
    ) -> Result<Self> {
        /// A block's place, its targets, and whether all its labels are lost.
        type State<const D: usize> = (Place, Vec<Target<D>>, bool);
        let too_far = ball.squared.next_up();
        let state = |place: Place, targets: &[Target<D>], cube, is_new: bool| {
            let search = NearestSearch::new(self, self.store.part(place).value(), ball);
            let (targets, sure) = match search.skipped {
                Some(own) if !background.is_label(own) => return (place, Vec::new(), true),
                Some(_) if is_new => search.narrowed(&search.retargeted(targets), cube, too_far),
                _ => search.narrowed(targets, cube, too_far),
            };
            (place, targets, sure < too_far)
        };
        let top = state(TOP, &NearestSearch::new(self, None, ball).top(), self.store.top(), true);
        let son =
            |&(place, ref targets, is_lost): &State<D>, son, cube| match self.store.son(place, son)
            {
                son if is_lost => (son, Vec::new(), true),
                son => state(son, targets, cube, son != place),
            };
        self.grow_shared(
            (self.size(), limits),
            top,
            son,
            |&(place, ref targets, is_lost), cube, paint| {
                let own = self.store.part(place);
                match own.value() {
                    Some(value) if is_lost => return Some(background.erased(value)),
                    Some(value) if targets.is_empty() => return Some(value),
                    None if is_lost && background.nodata.is_none() => {
                        return Some(background.value);
                    }
                    _ if !cube.is_cell() => return None,
                    _ => {}
                }
                self.paint_worn(own, cube, background, paint, |label, word| {
                    let (search, mut kept) = (NearestSearch::new(self, Some(label), ball), 0);
                    if !is_lost {
                        let ends = [ball.squared, too_far];
                        search.distances(
                            &search.retargeted(targets),
                            (cube, word),
                            ends,
                            |bit, squared| kept |= u64::from(squared >= too_far) << bit,
                        );
                    }
                    kept
                });
                None
            },
        )
    }

    /// Paints a cell in which each label's layer keeps only the pixels that `kept` returns.
    #[inline]
    fn paint_worn(
        &self,
        cell: Part<T>,
        cube: Cube<D>,
        background: Background<T>,
        paint: &mut Paint<T>,
        kept: impl Fn(T, u64) -> u64,
    ) {
        self.store.cell(cell).for_each_layer(self.inside(cube), |value, word| {
            let kept = if background.is_label(value) { kept(value, word) } else { 0 };
            if kept != 0 {
                paint.add(value, kept);
            }
            paint.add(background.erased(value), word & !kept);
        });
    }
}
