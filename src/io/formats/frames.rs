//! Frames of an animation, each as it is shown: drawn over those before it.

#![cfg_attr(not(feature = "codecs"), allow(dead_code))]

use std::collections::HashMap;

use image::{AnimationDecoder, ColorType};

use super::whole::{Codec, Whole};
use crate::error::{Error, Limit, Result};
use crate::memory::probe;
use crate::sample::{Alpha, Layout, Model, Sample};

/// The frame at `index` of an animation of this size, as 8-bit RGBA.
pub(super) fn nth<'a>(
    codec: Codec,
    animation: impl AnimationDecoder<'a>,
    size: (u32, u32),
    index: u32,
) -> Result<Whole> {
    let pixels = u64::from(size.0) * u64::from(size.1);
    codec.1.check(Limit::Pixels, pixels.saturating_mul(u64::from(index) + 1))?;
    codec.1.check(Limit::DecoderBytes, 4 * pixels)?;
    probe(16 * pixels)?;
    let mut frames = animation.into_frames();
    let mut next = || frames.next().ok_or_else(Error::truncated)?.map_err(|e| codec.failure(e));
    (0..index).try_for_each(|_| next().map(drop))?;
    let stored = next()?.into_buffer().into_raw();
    Ok(Whole { size, layout: Layout::of_color_type(ColorType::Rgba8), stored })
}

/// An RGBA frame as indexes into the file's palette, if that has all its colors. So every frame
/// has the same kind of stored value. Of equal colors, the first stands for all.
pub(super) fn indexed(frame: Whole, palette: &[[u8; 4]]) -> Whole {
    let plain = |color: [u8; 4]| if color[3] == 0 { [0; 4] } else { color };
    let entries = palette.iter().enumerate().rev();
    let places: HashMap<[u8; 4], u8> = entries.map(|(i, &color)| (plain(color), i as u8)).collect();
    let mut indexes = Vec::with_capacity(frame.stored.len() / 4);
    for run in frame.stored.as_chunks::<4>().0.chunk_by(|a, b| a == b) {
        let Some(&index) = places.get(&plain(run[0])) else { return frame };
        indexes.resize(indexes.len() + run.len(), index);
    }
    let model = Model::palette(palette.iter().copied());
    Whole { layout: Layout::new(Sample::Unsigned(8), model, Alpha::None), stored: indexes, ..frame }
}
