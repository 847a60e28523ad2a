//! COCO's annotations as pages: runs, `{"size": [height, width], "counts": …}`, or polygons.

use super::annotations::Index;
use crate::error::Result;
use crate::io::formats::decoder::{Decoded, Depth, Request};
use crate::io::formats::stream::Input;
use crate::sample::RowSink;

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    let index = Index::read(input, request.limits)?;
    let mut decoded = Decoded { can_stack: true, ..Decoded::upright(index.annotations) };
    let page = request.page_index(decoded.pages)?;
    let depth = (request.depth == Depth::Stack).then_some(decoded.pages);
    let is_wanted = |place| depth.is_some() || place == page;
    index.annotations(input, is_wanted, None, |annotation| {
        if annotation.is_degenerate() {
            let notice = "an annotation has no polygon of three vertices, so its mask is empty";
            decoded.metadata.notice(notice);
        }
        index.mask(annotation)?.send(depth, sink)
    })?;
    Ok(decoded)
}
