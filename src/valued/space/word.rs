//! The shape of a cell in `D` dimensions, and shifts on the *word* of its pixels.
//!
//! A cell is the largest block that has at most 64 pixels: 8×8, or 4×4×4. Its word has a bit for each,
//! with x varying fastest, so in two dimensions it is the binary tree's word.

use std::array::from_fn;

use super::bounds::Bounds;
use super::cube::Cube;
use crate::geometry::morton;

pub(crate) struct Word<const D: usize>;

impl<const D: usize> Word<D> {
    pub(crate) const LEVEL: u8 = Cube::<D>::CELL_LEVEL;
    pub(crate) const SIDE: u32 = 1 << Self::LEVEL;
    pub(crate) const PIXELS: usize = 1 << (Self::LEVEL as usize * D);
    pub(crate) const ALL: u64 = u64::MAX >> (64 - Self::PIXELS);

    /// `BELOW[axis][n]` has the pixels whose coordinate on that axis is under `n`.
    const BELOW: [[u64; 65]; D] = {
        let (mut table, mut i) = ([[0; 65]; D], 0);
        while i < D * Self::PIXELS {
            let (axis, pixel) = (i / Self::PIXELS, i % Self::PIXELS);
            let mut n = Self::coordinate(pixel, axis) as usize + 1;
            while n <= Self::SIDE as usize {
                table[axis][n] |= 1 << pixel;
                n += 1;
            }
            i += 1;
        }
        table
    };

    /// Each pixel's place in Morton order.
    pub(crate) const RANKS: [u8; 64] = {
        let (mut ranks, mut i, level) = ([0; 64], 0, Self::LEVEL as usize);
        while i < 64 * level * D {
            let (pixel, axis, bit) = (i % 64, i / 64 % D, i / 64 / D);
            ranks[pixel] |= ((pixel >> (axis * level + bit) & 1) << (bit * D + axis)) as u8;
            i += 1;
        }
        ranks
    };

    /// The width in bits of each of the numbers that are packed into an entry of `MOMENTS`.
    const LANE: usize = 64 / (D + 1);

    /// For each byte of a word and each value of that byte: the sum of its pixels' coordinates on each axis and then
    /// their count, packed into one `u64`. Eight lookups are quicker than seven population counts on a target that has
    /// no instruction for them.
    const MOMENTS: [[u64; 256]; 8] = {
        let (mut table, mut i) = ([[0; 256]; 8], 0);
        while i < 8 * 256 {
            let (byte, value) = (i / 256, i % 256);
            if value > 0 {
                let pixel = 8 * byte + (value as u8).trailing_zeros() as usize;
                let (mut lanes, mut axis) = (1 << (D * Self::LANE), 0);
                while axis < D {
                    lanes += (Self::coordinate(pixel, axis) as u64) << (axis * Self::LANE);
                    axis += 1;
                }
                table[byte][value] = table[byte][value & (value - 1)] + lanes;
            }
            i += 1;
        }
        table
    };

    /// How many bits lie between neighbors along an axis.
    #[inline]
    pub(crate) const fn stride(axis: usize) -> u32 {
        1 << (axis * Self::LEVEL as usize)
    }

    /// Where the pixel of this bit lies within its cell.
    #[inline]
    pub(crate) const fn coordinate(bit: usize, axis: usize) -> u32 {
        (bit >> (axis * Self::LEVEL as usize)) as u32 % Self::SIDE
    }

    /// The bit of a pixel of the image.
    #[inline]
    pub(crate) fn bit(pixel: [u32; D]) -> usize {
        (0..D).map(|i| pixel[i] % Self::SIDE * Self::stride(i)).sum::<u32>() as usize
    }

    /// The pixels whose coordinate on `axis` is under `n`, which is at most the side.
    #[inline]
    pub(crate) fn below(axis: usize, n: u32) -> u64 {
        (&Self::BELOW)[axis][n as usize]
    }

    /// The pixels whose coordinate on `axis` has a 0 in this bit.
    #[inline]
    fn low_halves(axis: usize, bit: u8) -> u64 {
        morton::RUNS[axis * usize::from(Self::LEVEL) + usize::from(bit)]
    }

    /// The pixels of a box that lies within one cell.
    #[inline]
    pub(crate) fn of_bounds(bounds: Bounds<D>) -> u64 {
        let corner = (0..D).fold(Self::ALL, |word, i| word & Self::below(i, bounds.size()[i]));
        corner << Self::bit(bounds.start())
    }

    /// The pixels of a cell, or of a block in one, that are in an image of `size`. Some must be.
    #[inline]
    pub(crate) fn of_cube(cube: Cube<D>, size: [u32; D]) -> u64 {
        Self::of_bounds(cube.clipped(size))
    }

    /// The smallest box around the pixels of a word that has some, for the cell at `start`.
    #[inline]
    pub(crate) fn bounds(word: u64, start: [u32; D]) -> Bounds<D> {
        let (mut first, mut last) = ([0; D], [0; D]);
        for i in 0..D {
            for n in 1..Self::SIDE {
                first[i] += u32::from(word & Self::below(i, n) == 0);
                last[i] += u32::from(word & !Self::below(i, n) != 0);
            }
        }
        Bounds::new(from_fn(|i| start[i] + first[i]), from_fn(|i| last[i] + 1 - first[i]))
    }

    /// The number of its pixels, and the sum of their coordinates within the cell on each axis.
    #[inline]
    pub(crate) fn moments(word: u64) -> (u64, [u64; D]) {
        let bytes = word.to_le_bytes().into_iter().zip(&Self::MOMENTS);
        let lanes: u64 = bytes.map(|(byte, table)| table[usize::from(byte)]).sum();
        let lane = |i: usize| lanes >> (i * Self::LANE) & ((1 << Self::LANE) - 1);
        (lane(D), from_fn(lane))
    }

    /// The bit of the pixel that is first in Morton order. The word must have one.
    #[inline]
    pub(crate) fn first(mut word: u64) -> usize {
        for bit in (0..Self::LEVEL).rev() {
            for axis in (0..D).rev() {
                let low = word & Self::low_halves(axis, bit);
                word = std::hint::select_unpredictable(low != 0, low, word);
            }
        }
        word.trailing_zeros() as usize % 64
    }

    /// The pixels one step further along `axis`.
    #[inline]
    pub(crate) fn after(word: u64, axis: usize) -> u64 {
        (word & Self::below(axis, Self::SIDE - 1)) << Self::stride(axis)
    }

    /// The pixels one step back.
    #[inline]
    pub(crate) fn before(word: u64, axis: usize) -> u64 {
        word >> Self::stride(axis) & Self::below(axis, Self::SIDE - 1)
    }

    /// The word and the pixels that are a step from it along at most `axes` axes: 0, 1, 2 or all.
    #[inline]
    pub(crate) fn grown(word: u64, axes: u32) -> u64 {
        let beside = |word, axis| Self::after(word, axis) | Self::before(word, axis);
        if axes as usize >= D {
            return (0..D).fold(word, |word, axis| word | beside(word, axis));
        }
        let (one, two) =
            (0..D).fold((0, 0), |(one, two), i| (one | beside(word, i), two | beside(one, i)));
        word | [0, one, one | two][axes.min(2) as usize]
    }

    /// The pixels of `word` that are connected to `seed`, by steps along at most `axes` axes.
    #[inline]
    pub(crate) fn flooded(mut seed: u64, word: u64, axes: u32) -> u64 {
        loop {
            // Two steps between tests cost less than a mispredicted exit.
            let before = Self::grown(seed, axes) & word;
            seed = Self::grown(before, axes) & word;
            if (seed == before) | (seed == word) {
                return seed;
            }
        }
    }

    /// Exchanges two axes.
    #[inline]
    pub(crate) fn swapped(word: u64, a: usize, b: usize) -> u64 {
        let [low, high] = [a.min(b), a.max(b)].map(|axis| axis * usize::from(Self::LEVEL));
        (0..Self::LEVEL.into())
            .fold(word, |word, bit: usize| morton::exchange(word, low + bit, high + bit))
    }

    /// The number of GRAY nodes in a cell, including the cell itself. For each axis, `edges` has the pixels whose value
    /// differs from the next pixel's.
    #[inline]
    pub(crate) fn gray_nodes(edges: [u64; D]) -> u32 {
        // A block's first pixel stands for it. It is GRAY if a son is, or an edge parts two sons.
        let (mut gray, mut count, mut edges) = (0, 0, edges);
        for bit in 0..Self::LEVEL {
            gray |= (0..D).fold(0, |all, i| all | edges[i] & Self::low_halves(i, bit));
            for axis in 0..D {
                let fold = |word: u64| {
                    (word | word >> (Self::stride(axis) << bit)) & Self::low_halves(axis, bit)
                };
                gray = fold(gray);
                // Along its own axis, only the edge behind a block's far son is left for later.
                edges = from_fn(|i| {
                    if i == axis {
                        fold(edges[i] & !Self::low_halves(i, bit))
                    } else {
                        fold(edges[i])
                    }
                });
            }
            count += gray.count_ones();
        }
        count
    }
}

/// The set bits of a word, from the lowest.
#[inline]
pub(crate) fn bits(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize % 64)?;
        word &= word - 1;
        Some(bit)
    })
}
