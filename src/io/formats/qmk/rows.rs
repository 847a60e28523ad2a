//! The section that holds a tree of values as its pixels, each predicted from the pixel above and the previous one.
//!
//! Where most cells have several values, their words pack worse than rows do.

use super::lists::{List, pack};
use super::sections::impossible;
use crate::error::{Limit, Result};
use crate::limits::Limits;
use crate::memory::{make_room, zeroed};
use crate::tree::preorder::not_canonical;
use crate::valued::{Slabs, ValueTree};

/// Where a pixel's number comes from, in two bits.
const ABOVE: u8 = 0;
const LEFT: u8 = 1;
const STEP: u8 = 2;

pub(super) fn write<const D: usize>(tree: &ValueTree<u32, D>) -> Result<Vec<u8>> {
    let (mut sources, mut steps, mut left) = (Vec::new(), Vec::new(), 0);
    let mut above: Vec<u32> = zeroed(tree.size()[0].into())?;
    tree.for_each_line(|runs| {
        let (first, mut start) = (sources.len(), 0);
        sources.resize(first + above.len().div_ceil(4), 0);
        for &(number, end) in runs {
            for x in std::mem::replace(&mut start, end as usize)..end as usize {
                let source = if number == above[x] {
                    ABOVE
                } else if number == left {
                    LEFT
                } else {
                    STEP
                };
                if source == STEP {
                    put_step(&mut steps, number.wrapping_sub(left).cast_signed());
                }
                sources[first + x / 4] |= source << (2 * (x % 4));
                (above[x], left) = (number, number);
            }
        }
        Ok(())
    })?;
    pack(&[sources, steps])
}

/// Seven bits a byte, with the sign in the lowest bit, so that a short step either way is one byte.
fn put_step(steps: &mut Vec<u8>, step: i32) {
    let mut rest = (step << 1 ^ step >> 31).cast_unsigned();
    while rest > 0x7f {
        steps.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    steps.push(rest as u8);
}

fn take_step(steps: &mut List<'_>) -> Result<i32> {
    let mut bits = 0;
    for shift in (0..32).step_by(7) {
        let [byte] = steps.next()?;
        bits |= u32::from(byte & 0x7f) << shift;
        if byte <= 0x7f {
            return Ok((bits >> 1).cast_signed() ^ -(bits & 1).cast_signed());
        }
    }
    Err(impossible())
}

pub(super) fn read<const D: usize>(
    section: &[u8],
    size: [u32; D],
    numbers: u32,
    limits: Limits,
) -> Result<ValueTree<u32, D>> {
    let [mut sources, mut steps] = List::all(section)?;
    let (mut slabs, mut pixels, mut left) = (Slabs::new(size, limits)?, Vec::new(), 0_u32);
    let check_held = |pixels: u64| limits.check(Limit::DecoderBytes, pixels.saturating_mul(4));
    check_held(size[0].into())?;
    let mut row: Vec<u32> = zeroed(size[0].into())?;
    while let Some(slab) = slabs.next() {
        check_held(slab.bounds().area())?;
        pixels.clear();
        for _ in slab.bounds().lines() {
            for four in row.chunks_mut(4) {
                let [bits] = sources.next()?;
                for (i, pixel) in four.iter_mut().enumerate() {
                    left = match bits >> (2 * i) & 3 {
                        STEP.. => left.wrapping_add_signed(take_step(&mut steps)?),
                        source => std::hint::select_unpredictable(source == LEFT, left, *pixel),
                    };
                    *pixel = left;
                }
            }
            if row.iter().max() >= Some(&numbers) {
                return Err(not_canonical("a leaf has no value"));
            }
            // A row at a time, so that memory follows the file and not the size that it claims.
            make_room(&mut pixels, row.len())?;
            pixels.extend_from_slice(&row);
        }
        slabs.push(&slab.cut(&pixels)?, |number| number)?;
    }
    sources.finish().and(steps.finish()).and_then(|()| slabs.finish())
}
