//! How decoders hand over an image, and the tree that is built of it.

use super::select::Selector;
use super::strip::Strip;
use super::threshold::{Cut, Method};
use super::{Findings, Layout, Rule, Threshold, Values, View, otsu};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::tree::Quadtree;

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

pub(crate) struct Selected {
    pub(crate) tree: Quadtree,
    pub(crate) findings: Option<Findings>,
}

/// The tree of the image that `scan` sends to a sink. For Otsu's rule it is sent more than once.
pub(crate) fn build(
    selection: &Selection,
    limits: Limits,
    mut scan: impl FnMut(&mut dyn RowSink) -> Result<()>,
) -> Result<Selected> {
    let otsu = match selection.rule {
        Rule::Threshold(Threshold { method: Method::Otsu, .. }) => {
            otsu::find_cut(selection.view, &mut scan)?
        }
        _ => None,
    };
    let mut sink = TreeSink { selection, otsu, limits, parts: None };
    scan(&mut sink)?;
    let (selector, strip) = sink.parts.ok_or_else(Error::truncated)?;
    if strip.rows < strip.height {
        return Err(Error::truncated());
    }
    let findings = selector.finish(selection)?;
    Ok(Selected { tree: strip.finish()?, findings })
}

struct TreeSink<'a> {
    selection: &'a Selection,
    otsu: Option<Cut>,
    limits: Limits,
    parts: Option<(Selector, Strip)>,
}

impl RowSink for TreeSink<'_> {
    fn start(&mut self, width: u32, height: u32, layout: Layout) -> Result<()> {
        let strip = Strip::new(width, height, self.limits)?;
        self.parts = Some((Selector::new(width, layout, self.selection, self.otsu)?, strip));
        Ok(())
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        let (selector, strip) = self.parts.as_mut().expect("`start` comes before the rows");
        strip.push(|words| selector.select(stored, words))
    }
}
