//! The tree of the rows that a decoder hands over.

use super::strip::Strip;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::sample::{Cut, Findings, Layout, RowSink, Rule, Selection, Selector, otsu};
use crate::tree::Quadtree;

pub(crate) struct Selected {
    pub(crate) tree: Quadtree,
    pub(crate) findings: Option<Findings>,
    /// Whether the tree lacks its nodata, which was past the limit on nodes.
    pub(crate) has_lost_nodata: bool,
    /// Whether the default threshold met no bright pixel, in an image of more than one bit.
    pub(crate) is_all_dark: bool,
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
    let mut sink = TreeSink { selection, otsu, limits, parts: None, nodata: None };
    scan(&mut sink)?;
    let (selector, strip) = sink.parts.ok_or_else(Error::truncated)?;
    if strip.rows < strip.height {
        return Err(Error::truncated());
    }
    let nodata = sink.nodata.and_then(|strip| strip.finish().ok());
    let has_lost_nodata = selector.absent().is_some() && nodata.is_none();
    let is_guarded = selector.is_guarded();
    let findings = selector.finish(selection)?;
    let tree = strip.finish()?.with_nodata(nodata)?;
    let others = || tree.rect().area() - tree.area() - tree.nodata().map_or(0, Quadtree::area);
    let is_all_dark =
        is_guarded && if selection.rule.is_inverted() { tree.area() == 0 } else { others() == 0 };
    Ok(Selected { tree, findings, has_lost_nodata, is_all_dark })
}

struct TreeSink<'a> {
    selection: &'a Selection,
    otsu: Option<Cut>,
    limits: Limits,
    parts: Option<(Selector, Strip)>,
    nodata: Option<Strip>,
}

impl RowSink for TreeSink<'_> {
    fn start(&mut self, width: u32, height: u32, layout: Layout) -> Result<()> {
        let strip = Strip::new(width, height, self.limits)?;
        let selector = Selector::new(width, layout, self.selection, self.otsu)?;
        self.nodata =
            selector.absent().map(|_| Strip::new(width, height, self.limits)).transpose()?;
        self.parts = Some((selector, strip));
        Ok(())
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        let (selector, strip) = self.parts.as_mut().expect("`start` comes before the rows");
        strip.push(|words| selector.select(stored, words))?;
        if let Some((nodata, absent)) = self.nodata.as_mut().zip(selector.absent()) {
            let copy = |words: &mut [u64]| {
                words.copy_from_slice(absent);
                Ok(())
            };
            if nodata.push(copy).is_err() {
                self.nodata = None;
            }
        }
        Ok(())
    }
}
