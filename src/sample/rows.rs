//! How a decoder hands over an image, and what is asked of it.

use super::layout::Layout;
use super::occupancy::Occupancy;
use super::pixels::View;
use super::rule::Rule;
use super::value::Values;
use crate::error::Result;

/// Takes an image as it is stored, one row at a time from the top.
pub(crate) trait RowSink {
    /// Called before the rows, and for a volume perhaps again before each slice's.
    fn start(&mut self, width: u32, height: u32, layout: Layout) -> Result<()>;

    /// Takes the row at the start of `stored`.
    fn row(&mut self, stored: &[u8]) -> Result<()>;
}

/// Sends a whole image, which has no gaps between its rows.
pub(crate) fn send_all(
    sink: &mut dyn RowSink,
    (width, height): (u32, u32),
    layout: Layout,
    stored: &[u8],
) -> Result<()> {
    let row_bytes = layout.row_bytes(width) as usize;
    sink.start(width, height, layout)?;
    stored.chunks_exact(row_bytes).take(height as usize).try_for_each(|row| sink.row(row))
}

/// All that decides which pixels are the region.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub(crate) rule: Rule,
    pub(crate) view: View,
    /// For the image of a ROS map, how its grays convert to the occupancy values of a label map.
    pub(crate) cells: Option<Occupancy>,
    /// Whether to note the image's values on the way.
    pub(crate) surveys: bool,
}

impl Selection {
    /// A mask band has data wherever it is not 0.
    pub(crate) fn of_mask_band() -> Self {
        Rule::Values(Values::from(1..)).into()
    }
}

impl From<Rule> for Selection {
    fn from(rule: Rule) -> Self {
        Self { rule, ..Self::default() }
    }
}
