//! Drawing. A `subject` becomes a `scene` of rectangles, which is rendered as pixels or as `svg`.

// Methods appear in the docs in the order of their modules.
mod subject;
mod values;

mod balanced;
mod blocks;
mod legend;
mod line;
pub(crate) mod palette;
mod scene;
mod svg;
mod trace;

pub use subject::Picture;
