//! The components of one tile: measuring them, finding their neighbors, and painting them.

use std::array::from_fn;

use super::faces::{Faces, HIGH, LOW, Run};
use super::part::{Extent, Part, Pixel};
use super::rim::{Closed, Level};
use crate::dataset::pixels::{Code, Pixels};
use crate::error::Result;
use crate::geo::{Ruler, Weights};
use crate::memory::repeated;
use crate::sample::SampleType;
use crate::valued::{Adjacency, Labelling, Shape, ValueTree, Word, bits};

/// Where a tile lies, and what is measured of its components.
pub(super) struct Survey<'a> {
    /// The tile's first pixel on the map, and the map's size. An image has a z of 0 and a depth of 1.
    pub(super) corner: [u32; 3],
    pub(super) map_size: [u32; 3],
    /// Gives the map's code for one of the tile's, or `None` if its components are left out.
    pub(super) wanted: &'a dyn Fn(u64) -> Option<u64>,
    pub(super) ruler: Option<Ruler>,
    pub(super) weights: Option<Weights>,
    pub(super) needs_first: bool,
    pub(super) needs_extent: bool,
}

/// A tile's labelled components, whatever its type and dimension. A label is an index into the level's parts.
pub(super) trait Labelled {
    fn level(&self, survey: &Survey<'_>) -> Result<Level>;

    /// For each part that `is_small`, its neighbor of the highest rank. A large part, or one with no neighbor, gets its
    /// own index.
    fn best_neighbors(&self, parts: &[Part], is_small: &[bool]) -> Result<Vec<u32>>;

    /// A tree of type `sample` in which each component has its entry of `codes`. A component whose entry is `None`
    /// keeps its own code.
    fn painted(&self, sample: SampleType, codes: &[Option<u64>]) -> Result<Pixels>;
}

/// The result of `work` on the components of a tile's pixels.
pub(super) fn with_components<R>(
    pixels: &Pixels,
    adjacency: Adjacency,
    work: impl FnOnce(&dyn Labelled) -> Result<R>,
) -> Result<R> {
    on_values!(pixels, |tree| work(&Labelling::in_parallel(&**tree, adjacency)?);
        Pixels::Mask(_) => work(&Labelling::in_parallel(&*pixels.bools::<2>()?, adjacency)?))
}

impl<C: Code, const D: usize> Labelled for Labelling<'_, C, D>
where
    Pixels: From<ValueTree<u32, D>> + From<ValueTree<u64, D>>,
{
    fn level(&self, survey: &Survey<'_>) -> Result<Level> {
        let (mut parts, mut faces) = (repeated(Part::EMPTY, self.count)?, Faces::default());
        let (size, mut room) = (self.tree.size(), Ok(()));
        self.for_each_piece(|label, code, shape| {
            let part = &mut parts[label];
            if part.is_empty() {
                let Some(code) = (survey.wanted)(code.wide()) else { return };
                part.code = code;
            }
            survey.measure(part, shape, size);
            if room.is_ok() {
                room = survey.add_runs(&mut faces, label as u32, shape, size);
            }
        });
        room.and_then(|()| Level::new(parts, faces, Closed::default()))
    }

    fn best_neighbors(&self, parts: &[Part], is_small: &[bool]) -> Result<Vec<u32>> {
        let rank = |label: usize| (!parts[label].is_empty()).then(|| parts[label].rank());
        Labelling::best_neighbors(self, |label| is_small[label], rank)
    }

    fn painted(&self, sample: SampleType, codes: &[Option<u64>]) -> Result<Pixels> {
        let mut all = repeated(0, self.count)?;
        self.for_each_piece(|label, own, _| all[label] = codes[label].unwrap_or(own.wide()));
        match (sample, sample.bytes()) {
            (SampleType::Bool, _) => Pixels::of_bools(self.painted(|label| all[label] != 0)?),
            (_, 8) => self.painted(|label| all[label]).map(Pixels::from),
            _ => self.painted(|label| u32::of(all[label])).map(Pixels::from),
        }
    }
}

impl Survey<'_> {
    /// A pixel of the tile, on the map.
    #[inline]
    fn on_map<const D: usize>(&self, pixel: [u32; D]) -> [u32; 3] {
        from_fn(|i| self.corner[i] + pixel.get(i).unwrap_or(&0))
    }

    /// The pixel on the map for one bit of a cell's word.
    #[inline]
    fn pixel_of<const D: usize>(&self, shape: Shape<D>, bit: usize) -> [u32; 3] {
        self.on_map::<D>(from_fn(|i| shape.cube.start[i] + Word::<D>::coordinate(bit, i)))
    }

    /// Adds a piece to its part, in a tile of `size`.
    #[inline]
    fn measure<const D: usize>(&self, part: &mut Part, shape: Shape<D>, size: [u32; D]) {
        let area = shape.area(size);
        part.area += area;
        part.size += self.weights.as_ref().map_or(area, |own| own.of_shape(shape.in_plane()));
        part.ground += self.ruler.as_ref().map_or(0.0, |own| own.area(shape.in_plane()));
        // No pixel of a block comes before its corner. The tile's own order cannot be used, since it may be off the map's cells.
        if self.needs_first && Pixel(self.on_map(shape.cube.start)) < part.first {
            // A pixel that follows another along an axis is never the first.
            let followers = (0..D).fold(0, |all, axis| all | Word::<D>::after(shape.word, axis));
            let leaders = bits(shape.word & !followers).map(|bit| Pixel(self.pixel_of(shape, bit)));
            part.first = leaders.fold(part.first, Pixel::min);
        }
        if self.needs_extent {
            let (bounds, (_, sums)) = (shape.bounds(size), shape.moments(size));
            let moved = |i: usize| 2 * u128::from(area) * u128::from(self.corner[i]);
            part.extend(Extent {
                start: self.on_map(bounds.start()),
                end: self.on_map(bounds.end()),
                sums: from_fn(|i| sums.get(i).unwrap_or(&0) + moved(i)),
            });
        }
    }

    /// Adds the runs of a piece on each face of the tile that has another tile beyond it.
    #[inline]
    fn add_runs<const D: usize>(
        &self,
        faces: &mut Faces,
        part: u32,
        shape: Shape<D>,
        size: [u32; D],
    ) -> Result<()> {
        let block = shape.cube.clipped(size);
        for axis in 0..D {
            if block.start()[axis] == 0 && self.corner[axis] > 0 {
                self.add_face(faces, (axis, LOW), part, shape, size)?;
            }
            if block.end()[axis] == size[axis]
                && self.corner[axis] + size[axis] < self.map_size[axis]
            {
                self.add_face(faces, (axis, HIGH), part, shape, size)?;
            }
        }
        Ok(())
    }

    /// Adds the runs of a piece on one face, which its block must reach.
    fn add_face<const D: usize>(
        &self,
        faces: &mut Faces,
        (axis, side): (usize, usize),
        part: u32,
        shape: Shape<D>,
        size: [u32; D],
    ) -> Result<()> {
        let [along, down] = [[1, 2], [0, 2], [0, 1]][axis];
        if shape.cube.is_cell() {
            let at = if side == LOW { 0 } else { (size[axis] - 1) % Word::<D>::SIDE };
            let plane = Word::<D>::below(axis, at + 1) & !Word::<D>::below(axis, at);
            return bits(shape.word & plane).map(|bit| self.pixel_of(shape, bit)).try_for_each(
                |pixel| {
                    let (row, start) = (pixel[down], pixel[along]);
                    faces.add(axis, side, Run { row, start, end: start + 1, part })
                },
            );
        }
        let block = shape.cube.clipped(size);
        let (first, last) =
            (self.on_map(block.start()), self.on_map(block.end().map(|end| end - 1)));
        (first[down]..=last[down]).try_for_each(|row| {
            faces.add(axis, side, Run { row, start: first[along], end: last[along] + 1, part })
        })
    }
}
