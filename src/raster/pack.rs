//! Rows to words of 64 pixels, the first pixel in the lowest bit and 1 for BLACK.
//!
//! The vector code uses what every CPU of the target has (SSE2, NEON), so it needs no flags.
//! Bits past the end of a row are left arbitrary.

use std::ops::Range;

use wide::u8x16;

/// Bit `i` is set if `bytes[i] <= limit`.
#[inline]
pub(super) fn at_most(bytes: &[u8; 64], limit: u8) -> u64 {
    let limit = u8x16::splat(limit);
    bytes.as_chunks::<16>().0.iter().enumerate().fold(0, |word, (i, &lanes)| {
        let lanes = u8x16::from_array(lanes);
        word | u64::from(lanes.min(limit).simd_eq(lanes).to_bitmask()) << (16 * i)
    })
}

/// Fills `words` by giving `word` each `N` items of `row`; the last ones are filled up.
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

/// BLACK where a byte is at most `limit`, or with `flip` where it is not.
pub(super) fn bytes(row: &[u8], limit: u8, flip: bool, words: &mut [u64]) {
    by_chunks(row, words, |chunk| at_most(chunk, limit) ^ splat(flip));
}

/// BLACK where `black[bit]`, for bits stored with the first pixel in the top of a byte.
pub(super) fn bits(row: &[u8], black: [bool; 2], words: &mut [u64]) {
    let (zero, differ) = (splat(black[0]), splat(black[0] != black[1]));
    by_chunks(row, words, |&chunk| mirror_bytes(u64::from_le_bytes(chunk)) & differ ^ zero);
}

pub(super) fn floats(row: &[f64], is_black: impl Fn(f64) -> bool, words: &mut [u64]) {
    by_chunks(row, words, |chunk: &[f64; 64]| {
        at_most(&chunk.map(|luma| u8::from(!is_black(luma))), 0)
    });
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
