//! The pixels of one cell, as they are stored.

use crate::valued::space::word::{Word, bits};

/// With more values than this, a cell is smaller and quicker as plain pixels.
pub(in crate::valued) const MOST_LAYERS: usize = 16;

/// A *layer* is a value and the word of the pixels that have it. None has a pixel in the padding.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cell<'a, T> {
    /// One value in all of it, the padding too.
    Even(T),
    /// The values and the words of the layers, in the Morton order of their first pixels.
    Layers(&'a [T], &'a [u64]),
    /// The value of each bit. Only a cell with no padding is stored so.
    Plain(&'a [T]),
}

impl<T: Copy + Eq> Cell<'_, T> {
    #[inline]
    pub(crate) fn value_at(self, bit: usize) -> T {
        match self {
            Self::Even(value) => value,
            Self::Layers(values, words) => {
                values[words.iter().position(|word| word >> bit & 1 == 1).unwrap_or(0)]
            }
            Self::Plain(pixels) => pixels[bit],
        }
    }

    /// The value of the pixels of `word`, if they all have the same one. `word` must not be empty or include padding.
    #[inline]
    pub(crate) fn value_of(self, word: u64) -> Option<T> {
        match self {
            Self::Even(value) => Some(value),
            Self::Layers(values, words) => {
                Some(values[words.iter().position(|own| word & !own == 0)?])
            }
            Self::Plain(pixels) => {
                let first = pixels[word.trailing_zeros() as usize];
                bits(word).all(|bit| pixels[bit] == first).then_some(first)
            }
        }
    }

    /// Calls `visit` with each layer that meets `within`, clipped to `within`. A plain cell has a layer for each pixel,
    /// so a value may repeat.
    #[inline]
    pub(crate) fn for_each_layer(self, within: u64, mut visit: impl FnMut(T, u64)) {
        match self {
            Self::Even(value) if within != 0 => visit(value, within),
            Self::Even(_) => {}
            Self::Layers(values, words) => {
                let layers = values.iter().zip(words).filter(|&(_, word)| word & within != 0);
                layers.for_each(|(&value, word)| visit(value, word & within));
            }
            Self::Plain(pixels) => bits(within).for_each(|bit| visit(pixels[bit], 1 << bit)),
        }
    }

    /// The pixels whose value passes a test. A leaf has all or none, padding too.
    #[inline]
    pub(crate) fn word_where<const D: usize>(self, test: impl Fn(T) -> bool) -> u64 {
        let mut all = 0;
        self.for_each_layer(Word::<D>::ALL, |value, word| all |= word * u64::from(test(value)));
        all
    }

    /// The number of GRAY nodes in the cell, including the cell itself.
    #[inline]
    pub(in crate::valued) fn gray_nodes<const D: usize>(self) -> u32 {
        Word::<D>::gray_nodes(std::array::from_fn(|axis| {
            let has_next = |word| word & Word::<D>::before(word, axis);
            match self {
                Self::Even(_) => 0,
                Self::Layers(_, words) => {
                    let (inside, alike) = words
                        .iter()
                        .fold((0, 0), |all, &word| (all.0 | word, all.1 | has_next(word)));
                    has_next(inside) & !alike
                }
                Self::Plain(pixels) => {
                    let pairs = pixels.iter().zip(&pixels[Word::<D>::stride(axis) as usize..]);
                    has_next(Word::<D>::ALL)
                        & pairs.rfold(0, |word, (own, next)| word << 1 | u64::from(own != next))
                }
            }
        }))
    }
}
