//! Growing all labels into the background at once.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::error::Result;
use crate::memory::repeated;
use crate::region::Brush;
use crate::valued::brush::ball::Ball;
use crate::valued::brush::nearest::{NearestSearch, Target};
use crate::valued::brush::rings::Rings;
use crate::valued::{Background, Cube, Paint, Part, Place, TOP, ValueTree, Word};

/// # Growing and thinning labels
///
/// Each method returns a new tree, exact to the pixel, and uses every core with the `threads` feature. The *brush* is
/// the structuring element. Pixels outside the image neither dilate nor erode a label. Each method fails if the radius
/// is negative or NaN, or the result would exceed the tree's [node limit](Self::set_limits).
impl<T: Copy + Ord + Send + Sync, const D: usize> ValueTree<T, D> {
    /// Grows all labels into the background: each background pixel within the brush's reach of a label takes the
    /// nearest label.
    ///
    /// In a tie, the smallest label wins. With a square brush, distance is the greatest difference along any axis (the
    /// Chebyshev distance).
    #[doc(alias = "expand_labels")]
    pub fn dilate_labels(
        &self,
        brush: Brush,
        background: impl Into<Background<T>>,
    ) -> Result<Self> {
        let (ball, background) = (Ball::new(brush, self)?, background.into());
        let grown = match Rings::of_ball(ball) {
            Some(rings) => self.dilated_by_rings(&rings, background),
            None => self.dilated_by_search(ball, background),
        };
        Ok(grown?.like(self))
    }

    /// Tries the rings from the shortest. For each ring, the labels in the surrounding cells claim pixels in ascending
    /// order.
    fn dilated_by_rings(&self, rings: &Rings<D>, background: Background<T>) -> Result<Self> {
        self.by_neighborhoods(self.limits, |around, cube, paint| {
            let own = self.store.part(around[around.len() / 2]);
            let has_no_label = |&place: &Place| match self.store.part(place) {
                Part::Leaf(value) => !background.is_label(value),
                part => part == Part::Padding,
            };
            let even = own
                .value()
                .filter(|&own| !background.is_free(own) || around.iter().all(has_no_label));
            if even.is_some() || !cube.is_cell() {
                return even;
            }
            let mut open = self.paint_taken(own, cube, background, paint);
            let mut labels = SmallVec::<[(T, usize, u64); 64]>::new();
            for (cell, &place) in around.iter().enumerate().take_while(|_| open != 0) {
                self.store.cell_at(place).for_each_layer(Word::<D>::ALL, |value, word| {
                    labels.extend(background.is_label(value).then_some((value, cell, word)));
                });
            }
            labels.sort_unstable_by_key(|&(label, ..)| label);
            // The first ring is a pixel itself.
            for ring in &rings.0[1..] {
                for own in labels.chunk_by(|a, b| a.0 == b.0) {
                    let near =
                        own.iter().fold(0, |all, &(_, cell, word)| all | ring.reaching(cell, word));
                    if open & near != 0 {
                        paint.add(own[0].0, open & near);
                        open &= !near;
                    }
                }
                if open == 0 {
                    break;
                }
            }
            paint.add(background.value, open);
            None
        })
    }

    /// Each pixel searches for its nearest label, unless all pixels of its block are sure to find the same label.
    fn dilated_by_search(&self, ball: Ball<D>, background: Background<T>) -> Result<Self> {
        // A search skips one value only.
        let labels = match background.nodata {
            Some(gap) => {
                Cow::Owned(self.recolored(|own| if own == gap { background.value } else { own })?)
            }
            None => Cow::Borrowed(self),
        };
        let (search, too_far) =
            (NearestSearch::new(&labels, Some(background.value), ball), ball.squared.next_up());
        let mut sole = repeated(None, labels.store.parts.len())?;
        labels.note_sole_labels(TOP, background.value, &mut sole);
        let state = |place: Place, targets: &[Target<D>], cube| match self.store.part(place) {
            Part::Leaf(own) if !background.is_free(own) => (place, (Vec::new(), too_far)),
            _ => (place, search.narrowed(targets, cube, too_far)),
        };
        let top = state(TOP, &search.top(), self.store.top());
        let son = |(place, (targets, _)): &(Place, (Vec<_>, f64)), son, cube| {
            state(self.store.son(*place, son), targets, cube)
        };
        self.grow_shared(
            (self.size(), self.limits),
            top,
            son,
            |(place, (targets, sure)), cube, paint| {
                let (own, mut near) =
                    (self.store.part(*place), targets.iter().map(|own| sole[own.place as usize]));
                let only = near
                    .next()
                    .flatten()
                    .filter(|&first| *sure < too_far && near.all(|own| own == Some(first)));
                let even =
                    own.value().and_then(|own| if targets.is_empty() { Some(own) } else { only });
                if even.is_some() || !cube.is_cell() {
                    return even;
                }
                let mut open = self.paint_taken(own, cube, background, paint);
                if only.is_none() && open != 0 {
                    search.nearest_values(targets, (cube, open), too_far, |bit, label| {
                        paint.add(label, 1 << bit);
                        open &= !(1 << bit);
                    });
                }
                paint.add(only.unwrap_or(background.value), open);
                None
            },
        )
    }

    /// Paints, unchanged, the pixels of a cell that no label can grow into. Returns the word of the other pixels.
    #[inline]
    fn paint_taken(
        &self,
        cell: Part<T>,
        cube: Cube<D>,
        background: Background<T>,
        paint: &mut Paint<T>,
    ) -> u64 {
        let mut free = 0;
        self.store.cell(cell).for_each_layer(self.inside(cube), |value, word| {
            match background.is_free(value) {
                true => free |= word,
                false => paint.add(value, word),
            }
        });
        free
    }

    /// For each part at and below `place` that has exactly one label, stores that label in `sole` at the part's place.
    fn note_sole_labels(&self, place: Place, background: T, sole: &mut [Option<T>]) {
        let (mut first, mut has_several) = (None, false);
        let mut meet = |label: Option<T>| {
            has_several |= label.is_none() || first.is_some_and(|first| Some(first) != label);
            first = first.or(label);
        };
        match self.store.part(place) {
            Part::Branch(sons) => {
                let is_empty = |&son: &Place| {
                    [Part::Padding, Part::Leaf(background)].contains(&self.store.part(son))
                };
                for son in (sons..sons + (1 << D)).filter(|son| !is_empty(son)) {
                    self.note_sole_labels(son, background, sole);
                    meet(sole[son as usize]);
                }
            }
            cell => self.store.cell(cell).for_each_layer(Word::<D>::ALL, |value, _| {
                if value != background {
                    meet(Some(value));
                }
            }),
        }
        sole[place as usize] = first.filter(|_| !has_several);
    }
}
