//! The tree of the rows that a decoder hands over.

use super::strip::Strip;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::sample::{Cut, Findings, Layout, RowSink, Rule, Selection, Selector, otsu};
use crate::tree::Quadtree;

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
        Rule::Threshold(threshold) if threshold.is_otsu() => {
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
