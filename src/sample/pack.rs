//! Rows to words of 64 pixels, the first pixel in the lowest bit and 1 for BLACK.
//!
//! The vector code uses what every CPU of the target has (SSE2, NEON), so it needs no flags.
//! Bits past the end of a row are left arbitrary.

use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;
use wide::u8x16;

/// Bit `i` is set if `bytes[i] <= limit`.
#[inline]
pub(crate) fn at_most(bytes: &[u8; 64], limit: u8) -> u64 {
    let limit = u8x16::splat(limit);
    bytes.as_chunks::<16>().0.iter().enumerate().fold(0, |word, (i, &lanes)| {
        let lanes = u8x16::from_array(lanes);
        word | u64::from(lanes.min(limit).simd_eq(lanes).to_bitmask()) << (16 * i)
    })
}

/// Fills `words` by calling `word` on each chunk of `N` items of `row`. The last chunk is padded.
#[inline]
fn by_chunks<T: Copy + Default, const N: usize>(
    row: &[T],
    words: &mut [u64],
    word: impl Fn(&[T; N]) -> u64,
) {
    let (chunks, rest) = row.as_chunks::<N>();
    for (out, chunk) in words.iter_mut().zip(chunks) {
        *out = word(chunk);
    }
    if !rest.is_empty() {
        let mut last = [T::default(); N];
        last[..rest.len()].copy_from_slice(rest);
        words[chunks.len()] = word(&last);
    }
}

/// A word with `bit` in every place.
#[inline]
fn splat(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}

/// BLACK where a byte is in one of `ranges`.
pub(super) fn bytes(row: &[u8], ranges: &[RangeInclusive<u8>], words: &mut [u64]) {
    let within = |chunk: &[u8; 64], range: &RangeInclusive<u8>| {
        let below = range.start().checked_sub(1).map_or(0, |limit| at_most(chunk, limit));
        at_most(chunk, *range.end()) & !below
    };
    // Thresholds give the first two forms.
    match *ranges.iter().map(|range| (*range.start(), *range.end())).collect::<SmallVec<[_; 8]>>() {
        [(0, last)] => by_chunks(row, words, |chunk| at_most(chunk, last)),
        [(first, u8::MAX)] => by_chunks(row, words, |chunk| !at_most(chunk, first - 1)),
        _ => by_chunks(row, words, |chunk| {
            ranges.iter().fold(0, |word, range| word | within(chunk, range))
        }),
    }
}

/// BLACK where `black[bit]`, for bits stored with the first pixel in the top of a byte.
pub(crate) fn bits(row: &[u8], black: [bool; 2], words: &mut [u64]) {
    let (zero, differ) = (splat(black[0]), splat(black[0] != black[1]));
    by_chunks(row, words, |&chunk| mirror_bytes(u64::from_le_bytes(chunk)) & differ ^ zero);
}

/// BLACK where `is_black`, which is asked once for each pixel.
#[inline]
pub(crate) fn each<T: Copy>(row: &[T], mut is_black: impl FnMut(T) -> bool, words: &mut [u64]) {
    for (word, chunk) in words.iter_mut().zip(row.chunks(64)) {
        let mut white = [0; 64];
        white.iter_mut().zip(chunk).for_each(|(white, &pixel)| *white = (!is_black(pixel)).into());
        *word = at_most(&white, 0);
    }
}

/// Bit `i` is set if `test(items[i])`.
#[inline]
pub(crate) fn word<T: Copy>(items: &[T; 64], test: impl Fn(T) -> bool) -> u64 {
    at_most(&std::array::from_fn(|i| u8::from(!test(items[i]))), 0)
}

/// The set bits among the first `width` of a row that starts in the top of a byte.
pub(super) fn count_ones(row: &[u8], width: u32) -> u64 {
    let (whole, tail) = row.split_at(width as usize / 8);
    let last = tail.first().map_or(0, |byte| byte & !(0xff >> (width % 8)));
    let (words, rest) = whole.as_chunks::<8>();
    let words = words.iter().map(|&word| u64::from_ne_bytes(word).count_ones());
    words.chain(rest.iter().chain([&last]).map(|byte| byte.count_ones())).map(u64::from).sum()
}

/// The `count` bits from bit `at` on, in a row that starts in the top of a byte.
#[inline]
pub(crate) fn get_bits(row: &[u8], at: usize, count: usize) -> u64 {
    let bytes = &row[at / 8..(at + count).div_ceil(8)];
    let all = bytes.iter().fold(0, |all, &byte| all << 8 | u128::from(byte));
    (all >> (8 * bytes.len() - at % 8 - count)) as u64 & u64::MAX >> (64 - count)
}

/// Overwrites what `get_bits` reads.
#[inline]
pub(crate) fn put_bits(row: &mut [u8], at: usize, count: usize, bits: u64) {
    let bytes = &mut row[at / 8..(at + count).div_ceil(8)];
    let shift = 8 * bytes.len() - at % 8 - count;
    let (mask, bits) = (((1_u128 << count) - 1) << shift, u128::from(bits) << shift);
    for (i, byte) in bytes.iter_mut().rev().enumerate() {
        *byte = *byte & !(mask >> (8 * i)) as u8 | (bits >> (8 * i)) as u8;
    }
}

/// Reverses the bits within each byte. Unlike `reverse_bits`, a loop over this vectorizes.
#[inline]
fn mirror_bytes(word: u64) -> u64 {
    let exchange = |v: u64, mask: u64, distance: u32| (v & mask) << distance | v >> distance & mask;
    let word = exchange(word, 0x0f0f_0f0f_0f0f_0f0f, 4);
    let word = exchange(word, 0x3333_3333_3333_3333, 2);
    exchange(word, 0x5555_5555_5555_5555, 1)
}

/// Sets the pixels `run` in a row that has the first pixel in the top of a byte.
#[inline]
pub(crate) fn set_run(row: &mut [u8], run: Range<u32>) {
    if run.is_empty() {
        return;
    }
    let (first, last) = (run.start as usize / 8, (run.end as usize - 1) / 8);
    let (head, tail) = (0xff >> (run.start % 8), 0xff << (7 - (run.end - 1) % 8));
    if first == last {
        row[first] |= head & tail;
    } else {
        row[first] |= head;
        row[first + 1..last].fill(0xff);
        row[last] |= tail;
    }
}

/// Overwrites `bits` with a row in the form of `set_run`, with the pixels set between each pair of `edges`.
pub(crate) fn paint(edges: &[u32], bits: &mut [u8]) {
    bits.fill(0);
    edges.as_chunks().0.iter().for_each(|&[left, right]| set_run(bits, left..right));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_compare_equals_the_scalar_one() {
        for start in 0..=255u8 {
            let bytes = std::array::from_fn(|i| start.wrapping_add((i * 37) as u8));
            for limit in 0..=255 {
                let scalar = (0..64).fold(0, |word, i| word | u64::from(bytes[i] <= limit) << i);
                assert_eq!(at_most(&bytes, limit), scalar);
            }
        }
    }
}
