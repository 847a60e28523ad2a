//! Edits of single pixels, which change one cell at a time.

use std::array::from_fn;

use super::coat::Layers;
use crate::error::Result;
use crate::geometry::checked_place;
use crate::memory::collected;
use crate::valued::space::bounds::joined;
use crate::valued::{Bounds, Cube, Part, Place, Store, TOP, ValueTree, Word, bits};

/// # Edits of pixels
///
/// These methods are [edits](#edits) too, with one exception: an edit of many pixels may be left half done if memory
/// runs out.
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Sets one pixel.
    ///
    /// # Errors
    /// If the pixel is outside the image, or the tree would exceed its [node limit](Self::set_limits).
    #[inline]
    pub fn set_pixel(&mut self, pixel: [u32; D], value: T) -> Result<()> {
        self.check_pixel(pixel)?;
        let ((place, cube), bit) = (self.end_at(pixel), Word::bit(pixel));
        if self.store.cell_at(place).value_at(bit) == value {
            return Ok(());
        }
        self.paint_cell((place, cube), Cube::holding(pixel, Word::<D>::LEVEL), &[(value, 1 << bit)])
    }

    /// Sets many pixels, in the order given.
    ///
    /// # Errors
    /// If a pixel is outside the image, or the tree would exceed its [node limit](Self::set_limits). In both cases no
    /// pixel is set.
    pub fn set_pixels(&mut self, pixels: impl IntoIterator<Item = ([u32; D], T)>) -> Result<()> {
        let pixels = collected(pixels)?;
        pixels.iter().try_for_each(|&(pixel, _)| self.check_pixel(pixel))?;
        self.all_or_none(pixels.len() as u64, |tree| {
            pixels.into_iter().try_for_each(|(pixel, value)| tree.set_pixel(pixel, value))
        })
    }

    /// Updates each pixel that a line segment crosses, as when a ray of a range scan is added to an occupancy map. The
    /// new value is `update(value, is_end)`, where `is_end` is true for the pixel that contains `to`.
    ///
    /// `from` and `to` are real-valued coordinates, in which the center of the first pixel is 0.5 on each axis. They
    /// may lie outside the image. The pixels form a chain in which each shares a face with the next, and each is
    /// updated once. Several pixels that have the same value may share one call of `update`, so do not count pixels in
    /// that callback.
    ///
    /// ```
    /// # use quadmask::Octree;
    /// let mut log_odds = Octree::new([64; 3], 0_i8)?;
    /// let observe = |odds: i8, is_hit| (odds + if is_hit { 17 } else { -8 }).clamp(-40, 70);
    /// log_odds.update_segment([0.5, 0.5, 0.5], [9.5, 0.5, 0.5], observe)?;
    /// assert_eq!([8, 9, 10].map(|x| log_odds.value_at([x, 0, 0])), [Some(-8), Some(17), Some(0)]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a coordinate is not within ±2³³, or the tree would exceed its [node limit](Self::set_limits).
    #[doc(alias = "insert_ray")]
    pub fn update_segment(
        &mut self,
        from: [f64; D],
        to: [f64; D],
        mut update: impl FnMut(T, bool) -> T,
    ) -> Result<()> {
        let Some(mut chain) = Chain::new(checked_place(from)?, checked_place(to)?, self.size())
        else {
            return Ok(());
        };
        let ends_inside = (0..D).all(|i| (0.0..self.size()[i].into()).contains(&to[i]));
        self.all_or_none(chain.len(), |tree| {
            let (mut cell, mut word) = (Cube::holding(chain.pixel, Word::<D>::LEVEL), 0);
            loop {
                let bit = 1 << Word::bit(chain.pixel);
                word |= bit;
                if !chain.step() {
                    return tree.update_cell(
                        cell,
                        word,
                        if ends_inside { bit } else { 0 },
                        &mut update,
                    );
                }
                if !cell.holds(chain.pixel) {
                    tree.update_cell(cell, word, 0, &mut update)?;
                    (cell, word) = (Cube::holding(chain.pixel, Word::<D>::LEVEL), 0);
                }
            }
        })
    }

    #[inline]
    fn check_pixel(&self, pixel: [u32; D]) -> Result<()> {
        match self.bounds().contains(pixel) {
            true => Ok(()),
            false => Err(self.outside(&format!("({})", joined(&pixel, ", ")))),
        }
    }

    /// The leaf or the cell that holds a pixel of the image.
    #[inline]
    pub(crate) fn end_at(&self, pixel: [u32; D]) -> (Place, Cube<D>) {
        let (place, level) = self.store.end_below(TOP, self.store.top().level, pixel);
        (place, Cube::holding(pixel, level))
    }

    /// Runs an edit whose number of pixels is known. If the edit might exceed the limit, it runs on a copy first.
    fn all_or_none(
        &mut self,
        pixels: u64,
        edit: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.has_room(pixels.saturating_mul(self.depth().into())) {
            return edit(self);
        }
        let mut copy = self.clone();
        edit(&mut copy).map(|()| *self = copy)
    }

    /// Updates the pixels of `word` in a cell. The pixel in `end`, if there is one, is the last of the segment.
    #[inline]
    fn update_cell(
        &mut self,
        cell: Cube<D>,
        word: u64,
        end: u64,
        update: &mut impl FnMut(T, bool) -> T,
    ) -> Result<()> {
        let (holder, mut layers) = (self.end_at(cell.start), Layers::new());
        for (word, is_end) in
            [(word & !end, false), (end, true)].into_iter().filter(|own| own.0 != 0)
        {
            self.store.cell_at(holder.0).for_each_layer(word, |old, word| {
                let new = update(old, is_end);
                if new != old {
                    layers.push((new, word));
                }
            });
        }
        if layers.is_empty() { Ok(()) } else { self.paint_cell(holder, cell, &layers) }
    }

    /// Paints layers that change some pixel over a cell, given the leaf or the cell that holds that cell.
    fn paint_cell(
        &mut self,
        (mut place, mut cube): (Place, Cube<D>),
        cell: Cube<D>,
        layers: &[(T, u64)],
    ) -> Result<()> {
        if !self.has_room(u64::from(cube.level) + Word::<D>::PIXELS as u64) {
            return self.paint_near_limit(cell, layers);
        }
        let arena = self.links.before_edit(&self.store)?;
        self.store.make_room_for_edit()?;
        while !cube.is_cell() {
            let son = cube.son_holding(cell.start);
            (place, cube) = (self.store.split(place, cube) + son as Place, cube.son(son));
        }
        self.store.repaint(place, cell, layers);
        if let Part::Leaf(_) = self.store.part(place) {
            self.store.merge_toward(TOP, self.store.top(), cell.start);
        }
        if let Some(arena) = arena {
            let changed =
                Word::bounds(layers.iter().fold(0, |all, (_, word)| all | word), cell.start);
            arena.mirror(0, self.store.root(), Some(changed));
        }
        self.changes.note((cell.start, cell.level));
        self.tidy();
        Ok(())
    }

    /// Fills the pixels one by one, which counts their nodes exactly.
    #[cold]
    fn paint_near_limit(&mut self, cell: Cube<D>, layers: &[(T, u64)]) -> Result<()> {
        for &(value, word) in layers {
            for bit in bits(word) {
                let pixel = from_fn(|i| cell.start[i] + Word::<D>::coordinate(bit, i));
                self.fill(Bounds::new(pixel, [1; D]), value)?;
            }
        }
        Ok(())
    }
}

impl<T: Copy + Eq, const D: usize> Store<T, D> {
    /// Merges the nodes that hold a pixel, from the lowest up to this one.
    fn merge_toward(&mut self, place: Place, cube: Cube<D>, pixel: [u32; D]) {
        if let Part::Branch(first) = self.part(place) {
            let son = cube.son_holding(pixel);
            self.merge_toward(first + son as Place, cube.son(son), pixel);
            self.merge(place);
        }
    }
}

/// The pixels of an image that a segment crosses, after Amanatides and Woo's *A Fast Voxel Traversal Algorithm for Ray
/// Tracing*. A *time* is a fraction of the segment's length.
struct Chain<const D: usize> {
    pixel: [u32; D],
    last: [u32; D],
    /// The time of the next step into another pixel along each axis. It is infinite once an axis has no steps left, so
    /// rounding cannot lead past the last pixel.
    next: [f64; D],
    /// The time that a whole pixel takes along each axis.
    pace: [f64; D],
}

impl<const D: usize> Chain<D> {
    /// `None` if the segment misses an image of `size`.
    fn new(from: [f64; D], to: [f64; D], size: [u32; D]) -> Option<Self> {
        let (step, mut entry, mut exit): ([f64; D], _, _) =
            (from_fn(|i| to[i] - from[i]), 0.0_f64, 1.0_f64);
        for i in 0..D {
            if from[i].max(to[i]) < 0.0 || from[i].min(to[i]) >= size[i].into() {
                return None;
            }
            if step[i] != 0.0 {
                let [a, b] = [0.0, size[i].into()].map(|edge: f64| (edge - from[i]) / step[i]);
                (entry, exit) = (entry.max(a.min(b)), exit.min(a.max(b)));
            }
        }
        let pixel_at = |time: f64| -> [u32; D] {
            // The cast turns negative numbers into 0.
            from_fn(|i| {
                (if time == 1.0 { to[i] } else { from[i] + time * step[i] } as u32).min(size[i] - 1)
            })
        };
        let (pixel, last) = (pixel_at(entry), pixel_at(exit));
        let next = from_fn(|i| match pixel[i] == last[i] {
            true => f64::INFINITY,
            false => (f64::from(pixel[i] + u32::from(pixel[i] < last[i])) - from[i]) / step[i],
        });
        (entry <= exit).then(|| Self {
            pixel,
            last,
            next,
            pace: step.map(|step| step.abs().recip().min(f64::MAX)),
        })
    }

    /// The number of pixels that are left.
    fn len(&self) -> u64 {
        1 + (0..D).map(|i| u64::from(self.pixel[i].abs_diff(self.last[i]))).sum::<u64>()
    }

    /// Moves to the next pixel, and tells whether there is one.
    #[inline]
    fn step(&mut self) -> bool {
        let axis = (1..D).fold(0, |axis, i| if self.next[i] < self.next[axis] { i } else { axis });
        let (at, last) = (&mut self.pixel[axis], self.last[axis]);
        if *at == last {
            return false;
        }
        *at = if *at < last { *at + 1 } else { *at - 1 };
        self.next[axis] =
            if *at == last { f64::INFINITY } else { self.next[axis] + self.pace[axis] };
        true
    }
}
