//! The image on the page.

use std::io::Cursor;

use quadmask::io::{Format, Options};
use quadmask::neighbor::Trace;
use quadmask::{Color, Direction, Leaf, Limits, Quadtree, Threshold};
use serde_json::json;
use wasm_bindgen::prelude::*;

/// The most nodes that a tree may have. Linking this many blocks the page for no more than a moment.
const MOST_NODES: u64 = 4_000_000;
const MOST_PIXELS: u64 = 1 << 27;
/// The longest side of an image that is shown as text, and so fits in the page's address.
const MOST_FIGURE: u32 = 32;

#[wasm_bindgen]
pub struct Board {
    pub(crate) tree: Quadtree,
}

fn limits() -> Limits {
    Limits::default().max_nodes(MOST_NODES).max_pixels(MOST_PIXELS)
}

/// Converts an error for the page. A limit gets a new message, since the library's names options that the page lacks.
fn refused(error: quadmask::Error) -> JsError {
    match error.kind() {
        quadmask::ErrorKind::LimitExceeded(_) => JsError::new(&format!(
            "the image is too large or too finely textured for this page, which holds {} million nodes; scale it down",
            MOST_NODES / 1_000_000
        )),
        _ => error.into(),
    }
}

/// Parses a list of directions such as "E,NE".
pub(crate) fn directions(words: &str) -> quadmask::Result<Vec<Direction>> {
    words.split(',').map(str::parse).collect()
}

impl Board {
    fn new(mut tree: Quadtree) -> Result<Self, JsError> {
        limits().check(quadmask::Limit::Nodes, tree.counts().nodes()).map_err(refused)?;
        tree.set_limits(limits());
        Ok(Self { tree })
    }

    pub(crate) fn leaf(&self, x: u32, y: u32) -> Result<Leaf<'_>, JsError> {
        let [width, height] = self.tree.size();
        let outside = || JsError::new(&format!("({x}, {y}) is outside the {width}×{height} image"));
        self.tree.leaf_at(x, y).ok_or_else(outside)
    }

    pub(crate) fn trace(
        &self,
        x: u32,
        y: u32,
        procedure: &str,
        words: &str,
    ) -> Result<Trace<'_>, JsError> {
        Ok(Trace::run(procedure.parse()?, self.leaf(x, y)?, &directions(words)?)?)
    }
}

#[wasm_bindgen]
impl Board {
    pub fn of_figure(text: &str) -> Result<Board, JsError> {
        Self::new(text.parse()?)
    }

    pub fn blank(side: u32) -> Result<Board, JsError> {
        Self::new(Quadtree::new(side, side)?)
    }

    /// The mask of an image file, in which a pixel is BLACK if it is darker than `threshold`.
    pub fn of_image(bytes: &[u8], threshold: u8, is_inverted: bool) -> Result<Board, JsError> {
        let darker = Threshold::below(threshold);
        let options = Options::new().limits(limits()).threshold(if is_inverted {
            darker.inverted()
        } else {
            darker
        });
        Self::new(Quadtree::from_reader(Cursor::new(bytes), &options).map_err(refused)?)
    }

    /// Restores a board from the result of [`to_bytes`](Self::to_bytes).
    pub fn of_bytes(bytes: &[u8]) -> Result<Board, JsError> {
        Self::new(Quadtree::from_reader(Cursor::new(bytes), &Options::new())?)
    }

    /// The saved tree, which is how a board goes to a worker and back.
    pub fn to_bytes(&self) -> Result<Vec<u8>, JsError> {
        let mut bytes = Vec::new();
        self.tree.to_writer(&mut bytes, Format::Qmk, &Options::new())?;
        Ok(bytes)
    }

    /// The image's size and node counts as JSON, with the image as text if it is small.
    pub fn facts(&self) -> String {
        let (tree, counts) = (&self.tree, self.tree.counts());
        let figure =
            (tree.width().max(tree.height()) <= MOST_FIGURE).then(|| tree.figure().to_string());
        json!({
            "width": tree.width(),
            "height": tree.height(),
            "side": 1_u32 << tree.depth(),
            "gray": counts.gray_nodes(),
            "leaves": counts.black_leaves() + counts.white_leaves(),
            "figure": figure,
        })
        .to_string()
    }

    /// Draws the line between two pixels.
    pub fn stroke(
        &mut self,
        x0: i32,
        y0: i32,
        x1: i32,
        y1: i32,
        radius: f64,
        is_black: bool,
    ) -> Result<(), JsError> {
        let color = if is_black { Color::Black } else { Color::White };
        self.tree
            .fill_line((x0.into(), y0.into()), (x1.into(), y1.into()), radius, color)
            .map_err(refused)
    }

    /// The library's picture of a walk.
    pub fn svg(
        &self,
        x: u32,
        y: u32,
        procedure: &str,
        directions: &str,
    ) -> Result<String, JsError> {
        Ok(self.trace(x, y, procedure, directions)?.to_svg())
    }
}
