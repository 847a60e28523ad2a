//! The exact sign of a cross product of floats.

use std::cmp::Reverse;

/// A vector as its head and its tail, since their difference may not be exactly representable.
pub(super) type Arrow = [[f64; 2]; 2];

/// The sign of `a.x × b.y − a.y × b.x`: −1, 0 or 1. All numbers must be finite.
#[inline]
pub(crate) fn cross_sign(a: Arrow, b: Arrow) -> i8 {
    let part = |[head, tail]: Arrow, axis: usize| head[axis] - tail[axis];
    let (left, right) = (part(a, 0) * part(b, 1), part(a, 1) * part(b, 0));
    // Each product has been rounded three times, and may have underflowed.
    let doubt = 4.0 * f64::EPSILON * (left.abs() + right.abs()) + f64::MIN_POSITIVE;
    // Lines between pixels' centers meet many corners, and on most maps their products are exact.
    let is_small_half = |&at: &f64| at.abs() < 1e7 && f64::from((2.0 * at) as i32) == 2.0 * at;
    if (left - right).abs() > doubt || a.iter().chain(&b).flatten().all(is_small_half) {
        return i8::from(left > right) - i8::from(left < right);
    }
    exact_sign(a, b)
}

/// Multiplies the brackets out, and adds the eight products as whole numbers, the coarsest first.
#[cold]
fn exact_sign(a: Arrow, b: Arrow) -> i8 {
    /// A product has at most 106 bits, so all eight together cannot outweigh a sum of more than this.
    const DECISIVE_BITS: u32 = 110;
    let mut products: [(i128, u32); 8] = std::array::from_fn(|i| {
        let (axis, of_a, of_b) = (i & 1, i >> 1 & 1, i >> 2);
        let [(p, p_power), (q, q_power)] = [a[of_a][axis], b[of_b][1 - axis]].map(split);
        (if axis ^ of_a ^ of_b == 0 { p * q } else { -p * q }, p_power + q_power)
    });
    products.sort_unstable_by_key(|&(_, power)| Reverse(power));
    let (mut sum, mut unit) = (0_i128, 0);
    for (product, power) in products {
        if sum != 0 {
            if sum.unsigned_abs().ilog2() + (unit - power) >= DECISIVE_BITS {
                break;
            }
            sum <<= unit - power;
        }
        (sum, unit) = (sum + product, power);
    }
    sum.signum() as i8
}

/// A float as an integer mantissa and an exponent of two, counted from the smallest possible exponent.
#[inline]
fn split(real: f64) -> (i128, u32) {
    let bits = real.abs().to_bits();
    let power = (bits >> 52).saturating_sub(1);
    let whole = i128::from(bits - (power << 52));
    (if real < 0.0 { -whole } else { whole }, power as u32)
}
