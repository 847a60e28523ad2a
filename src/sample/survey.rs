//! What is noticed of an image's values while it is read.

use super::luma::Range;
use super::pixels::{BATCH, Batch, Pixels};
use super::{Layout, Model, Value};
use crate::advice::VALUE;
use crate::error::{Error, ErrorKind, Result};

/// Where the lowest sixteenth of the scale ends.
const LOW: f64 = 255.0 / 16.0;
/// The most values that are listed. The common land-cover and street-scene schemes have fewer.
const FEW: usize = 48;
/// An image with more values than this may be a photo of few shades, and its texture is sampled.
const HANDFUL: usize = 8;

/// The default threshold's guard against an image whose values are all very low.
pub(super) struct Guard(Range);

impl Default for Guard {
    fn default() -> Self {
        Self(Range::EMPTY)
    }
}

impl Guard {
    /// Looks at some pixels, and returns whether one is bright, in which case the guard cannot object. A bright nodata
    /// pixel counts too: such a file gets a notice, not an error.
    pub(super) fn add(&mut self, batch: &Batch, mut which: impl Iterator<Item = usize>) -> bool {
        which.any(|i| {
            if batch.present[i] {
                self.0.add(batch.lumas[i]);
            }
            batch.lumas[i] >= LOW
        })
    }

    pub(super) fn check(&self, layout: &Layout) -> Result<()> {
        if self.0.min >= self.0.max {
            return Ok(());
        }
        let is_palette = matches!(layout.model, Model::Palette(..));
        let full_scale = if is_palette { 255.0 } else { layout.full_scale };
        let [min, max] = [self.0.min, self.0.max].map(|luma| (luma * full_scale / 255.0) as f32);
        let advice = if min == 0.0 {
            "nonzero if they are labels, or otsu if they are brightness"
        } else {
            "otsu, or a level from 0 to 255"
        };
        let message = format!(
            "the values run only from {min} to {max} on a scale of 0 to {full_scale}, so the \
             default threshold would make every pixel one color; pass the threshold {advice}, or \
             pick values with {VALUE}"
        );
        Err(Error::new(ErrorKind::AmbiguousThreshold, message))
    }
}

/// The distinct values of the pixels that have data, as long as they are few.
#[derive(Default)]
pub(super) struct Survey {
    /// Each value's key, or `None` for all transparent pixels, and whether it passes the rule.
    values: Vec<(Option<u64>, bool)>,
    /// Whether any pixel fails the rule, and whether any passes.
    outcomes: [bool; 2],
    /// How far below white the values that fail the rule reach.
    bright_spread: f64,
    /// Pairs of neighbors in some rows, and how many of them differ.
    pairs: u64,
    changes: u64,
}

impl Survey {
    pub(super) fn is_open(&self) -> bool {
        self.values.len() <= FEW || self.outcomes != [true; 2]
    }

    pub(super) fn add(
        &mut self,
        batch: &Batch,
        passes: &[bool; BATCH],
        which: impl Iterator<Item = usize>,
    ) {
        // In a plain mask, two values are soon all that there is.
        if let ([(Some(a), _), (Some(b), _)], [true, true]) = (&*self.values, self.outcomes) {
            let pixels = batch.keys.iter().zip(&batch.opacities).take(batch.len);
            if pixels.fold(true, |all, (key, &opacity)| {
                all & ((key == a) | (key == b)) & (opacity != 0.0)
            }) {
                return;
            }
        }
        let mut last = None;
        for i in which.filter(|&i| batch.present[i]) {
            let key = (batch.opacities[i] != 0.0).then_some(batch.keys[i]);
            if last.replace((key, passes[i])) == Some((key, passes[i])) {
                continue;
            }
            self.outcomes[usize::from(passes[i])] = true;
            if !passes[i] {
                self.bright_spread = self.bright_spread.max(255.0 - batch.lumas[i]);
            }
            if self.values.len() <= FEW {
                match self.values.iter_mut().find(|(known, _)| *known == key) {
                    Some((_, passed)) => *passed |= passes[i],
                    None => self.values.push((key, passes[i])),
                }
            }
        }
    }

    pub(super) fn wants_row(&self, row: u32) -> bool {
        (HANDFUL + 1..=FEW).contains(&self.values.len()) && row.is_multiple_of(8)
    }

    pub(super) fn count_changes(&mut self, batch: &Batch) {
        let pairs = batch.keys[..batch.len].windows(2);
        self.pairs += pairs.len() as u64;
        self.changes += pairs.filter(|pair| pair[0] != pair[1]).count() as u64;
    }

    pub(super) fn findings(mut self, pixels: &Pixels, region: String, can_match: bool) -> Findings {
        self.values.sort_unstable();
        let listed = self.values.iter().filter_map(|&(key, _)| Some(pixels.value_of_key(key?)));
        // Several near-white values are ringing from lossy compression, so several dark values are taken for ringing
        // too.
        let whites = self.values.iter().filter(|&&(key, passes)| key.is_some() && !passes).count();
        let is_blurred = pixels.layout.is_lossy || (whites > 1 && self.bright_spread < 8.0);
        Findings {
            region,
            stored: pixels.stored.clone(),
            can_match,
            values: (self.values.len() <= FEW).then(|| listed.collect()),
            has_transparent: self.values.iter().any(|(key, _)| key.is_none()),
            passing: self.values.iter().filter(|&&(_, passes)| passes).count(),
            is_one_color: self.outcomes != [true; 2] && self.values.len() > 1,
            is_photo: is_blurred || 5 * self.changes > self.pairs,
            layout: pixels.layout.clone(),
        }
    }
}

/// The result of a survey.
pub(crate) struct Findings {
    pub(crate) layout: Layout,
    /// The kind of pixel that the file has, in words.
    pub(crate) stored: String,
    /// The rule, in words.
    pub(crate) region: String,
    /// False if the rule lists only values that this image's samples cannot hold.
    pub(crate) can_match: bool,
    /// The values of the visible pixels in order, unless they are many.
    pub(crate) values: Option<Vec<Value>>,
    pub(crate) has_transparent: bool,
    /// How many of the values pass the rule, before inversion.
    pub(crate) passing: usize,
    /// Whether there are several values, and the rule treats all alike.
    pub(crate) is_one_color: bool,
    /// Whether the values look like shades and not like classes.
    pub(crate) is_photo: bool,
}
