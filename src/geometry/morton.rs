//! Bit interleaving: x takes the even bits and y the odd ones, so each pair is a quadrant's number.

/// The bits that hold x.
pub(crate) const X_BITS: u64 = 0x5555_5555_5555_5555;
/// The bits that hold y.
pub(crate) const Y_BITS: u64 = !X_BITS;

/// Entry `i` has alternate runs of 2^`i` set and clear bits.
pub(crate) const RUNS: [u64; 6] = [
    X_BITS,
    0x3333_3333_3333_3333,
    0x0f0f_0f0f_0f0f_0f0f,
    0x00ff_00ff_00ff_00ff,
    0x0000_ffff_0000_ffff,
    0x0000_0000_ffff_ffff,
];

#[inline]
pub(crate) fn interleave(x: u32, y: u32) -> u64 {
    let spread =
        |value: u32| (0..5).rev().fold(u64::from(value), |v, i| (v | v << (1 << i)) & RUNS[i]);
    spread(x) | spread(y) << 1
}

#[inline]
pub(crate) fn deinterleave(code: u64) -> (u32, u32) {
    let gather =
        |bits: u64| (0..5).fold(bits & X_BITS, |v, i| (v | v >> (1 << i)) & RUNS[i + 1]) as u32;
    (gather(code), gather(code >> 1))
}

/// Moves the pixels of an 8×8 square from bit `8 * y + x` to bit `interleave(x, y)`.
#[inline]
pub(crate) fn from_rows(square: u64) -> u64 {
    exchange(exchange(exchange(square, 2, 4), 2, 3), 1, 2)
}

/// Undoes `from_rows`.
#[inline]
pub(crate) fn to_rows(square: u64) -> u64 {
    exchange(exchange(exchange(square, 1, 2), 2, 3), 2, 4)
}

/// Exchanges two bits of every pixel's index.
#[inline]
pub(crate) fn exchange(square: u64, low: usize, high: usize) -> u64 {
    let distance = (1 << high) - (1 << low);
    let moved = (square ^ square >> distance) & !RUNS[low] & RUNS[high];
    square ^ moved ^ moved << distance
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_is_reordered_pixel_by_pixel() {
        for (x, y) in (0..64).map(|i| (i % 8, i / 8)) {
            assert_eq!(from_rows(1 << (8 * y + x)), 1 << interleave(x, y));
        }
    }

    #[test]
    fn every_bit_has_its_place() {
        for bit in 0..32 {
            assert_eq!(interleave(1 << bit, 0), 1 << (2 * bit));
            assert_eq!(deinterleave(2 << (2 * bit)), (0, 1 << bit));
        }
    }
}
