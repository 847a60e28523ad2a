//! Draws a square part of the image on a canvas. The cost depends on the canvas's size, not on the tree's.

use quadmask::{Color, Node};
use wasm_bindgen::prelude::*;

use crate::board::Board;

type Rgba = [u8; 4];

/// The fill of a kind of block, and the line around it.
const WHITE: [Rgba; 2] = [[0xff, 0xff, 0xff, 0xff], [0xb8, 0xc2, 0xcd, 0xff]];
const BLACK: [Rgba; 2] = [[0x2b, 0x3f, 0x56, 0xff], [0x72, 0x83, 0x96, 0xff]];
/// A GRAY block that is too small to divide.
const GRAY: [Rgba; 2] = [[0x95, 0x9f, 0xab, 0xff]; 2];
const PADDING: Rgba = [0xe6, 0xea, 0xef, 0xff];
/// The least side of a block that gets an outline. A smaller block would be all outline.
const LEAST_LINED: usize = 6;

struct Screen {
    pixels: Vec<Rgba>,
    side: usize,
    /// The image's pixel at the canvas's top left. The scale is in canvas pixels per image pixel.
    origin: [f64; 2],
    scale: f64,
    /// The first column and the first row that show padding.
    image_end: [usize; 2],
}

impl Screen {
    fn position(&self, axis: usize, at: u32) -> usize {
        (((f64::from(at) - self.origin[axis]) * self.scale).round() as usize).min(self.side)
    }

    fn draw(&mut self, node: Node<'_>) {
        let rect = node.block().rect();
        let (left, right) = (self.position(0, rect.x()), self.position(0, rect.right()));
        let (top, bottom) = (self.position(1, rect.y()), self.position(1, rect.bottom()));
        if left == right || top == bottom {
            return;
        }
        let [fill, line] = match (node.sons(), node.color()) {
            (Some(sons), _) if f64::from(rect.width()) * self.scale >= 2.0 => {
                return sons.into_iter().for_each(|son| self.draw(son));
            }
            (_, Some(Color::White)) => WHITE,
            (_, Some(Color::Black)) => BLACK,
            (_, None) => GRAY,
        };
        let is_lined = f64::from(rect.width()) * self.scale >= LEAST_LINED as f64;
        for y in top..bottom {
            let row = &mut self.pixels[y * self.side..][left..right];
            let inside =
                if y < self.image_end[1] { self.image_end[0].clamp(left, right) - left } else { 0 };
            row[..inside].fill(fill);
            row[inside..].fill(PADDING);
            if is_lined {
                let end = if y == top { row.len() } else { 1 };
                row[..end].fill(line);
            }
        }
    }
}

#[wasm_bindgen]
impl Board {
    /// The square of `size` pixels at (`x`, `y`), as the bytes of a canvas with this `side`.
    pub fn draw(&self, x: f64, y: f64, size: f64, side: usize) -> Vec<u8> {
        let pixels = vec![PADDING; side * side];
        let mut screen =
            Screen { pixels, side, origin: [x, y], scale: side as f64 / size, image_end: [0; 2] };
        screen.image_end = [0, 1].map(|axis| screen.position(axis, self.tree.size()[axis]));
        screen.draw(self.tree.root());
        screen.pixels.into_flattened()
    }
}
