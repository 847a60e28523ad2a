//! The list under a picture that tells which value has which color.

use std::cmp::Reverse;

use font8x8::legacy::BASIC_LEGACY;
use image::RgbImage;

use super::palette::{PLAIN, Rgb};
use crate::geometry::Rect;

/// The most values that are listed.
const MOST: usize = 48;
/// The side of a swatch, and of a letter: twice that of the font's.
pub(super) const LETTER: u32 = 16;
const GAP: u32 = 8;
pub(super) const INK: Rgb = PLAIN[1];
pub(super) const PAPER: Rgb = [0xff; 3];

#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// A number or a fixed word, so it is safe in SVG.
    pub(super) name: String,
    pub(super) color: Rgb,
    pub(super) area: u64,
}

/// A legend as it is laid out, from its own top left.
#[derive(Default)]
pub(super) struct Legend {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) swatches: Vec<(Rect, Rgb)>,
    /// Each with the box of its letters.
    pub(super) words: Vec<(Rect, String)>,
}

impl Legend {
    /// The legend under an image that is `width` wide, in a picture of at most `size`.
    pub(super) fn new(entries: &[Entry], width: u32, size: u32) -> Self {
        let letters = entries.iter().map(|entry| entry.name.len() as u32).max().unwrap_or(0);
        // A column has room for a swatch and a name, or for the note of how many are left out.
        let column = LETTER * (1 + letters.max(4)) + 3 * GAP;
        let (columns, line) = ((width.max(size / 3) / column).max(1), LETTER + GAP);
        let room = (columns * ((size / 3).saturating_sub(GAP) / line)) as usize;
        if entries.is_empty() || room < 2 || column > size {
            return Self::default();
        }
        let count =
            if entries.len() <= room.min(MOST) { entries.len() } else { MOST.min(room - 1) };
        let mut shown = Vec::from_iter(0..entries.len());
        shown.sort_by_key(|&i| Reverse(entries[i].area));
        shown.truncate(count);
        shown.sort_unstable();

        let mut legend = Self::default();
        let corner = |place: u32| (GAP + place % columns * column, GAP + place / columns * line);
        for (i, (x, y)) in shown.into_iter().zip((0..).map(corner)) {
            legend.swatches.push((Rect::new(x, y, LETTER, LETTER), entries[i].color));
            legend.write(x + LETTER + GAP, y, entries[i].name.clone());
        }
        if let rest @ 1.. = entries.len() - count {
            let (x, y) = corner(count as u32);
            legend.write(x, y, if rest < 10_000 { format!("+{rest}") } else { "+many".to_owned() });
        }
        legend
    }

    fn write(&mut self, x: u32, y: u32, word: String) {
        let rect = Rect::new(x, y, LETTER * word.len() as u32, LETTER);
        (self.width, self.height) = (self.width.max(rect.right() + GAP), rect.bottom() + GAP);
        self.words.push((rect, word));
    }
}

pub(super) fn paint_word(image: &mut RgbImage, rect: Rect, word: &str) {
    for (letter, left) in word.bytes().zip((rect.x()..).step_by(LETTER as usize)) {
        let glyph = BASIC_LEGACY[usize::from(letter) % BASIC_LEGACY.len()];
        for (x, y) in (0..LETTER * LETTER).map(|i| (i % LETTER, i / LETTER)) {
            if glyph[y as usize / 2] >> (x / 2) & 1 == 1 {
                image[(left + x, rect.y() + y)].0 = INK;
            }
        }
    }
}
