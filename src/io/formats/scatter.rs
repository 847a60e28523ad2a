//! The pieces of a sparse image, which a decoder sends one under another, put back in their places.
//!
//! The parts that the file leaves out thus cost nothing, and the selection rules need not know about them.

use crate::error::Result;
use crate::geometry::Rect;
use crate::tree::{Color, Quadtree};
use crate::valued::{Bounds, ValueTree};

/// The pieces were sent left-aligned, one under another, and then one row of the value that fills the rest.
pub(in crate::io) struct Scatter {
    pub(in crate::io) size: [u32; 2],
    pub(in crate::io) pieces: Vec<Rect>,
}

impl Scatter {
    /// Each piece as it was sent, and its corner in the image.
    fn moves(&self) -> impl Iterator<Item = (Rect, [i64; 2])> {
        self.pieces.iter().scan(0, |top, piece| {
            let sent = Rect::new(
                0,
                std::mem::replace(top, *top + piece.height()),
                piece.width(),
                piece.height(),
            );
            Some((sent, [piece.x().into(), piece.y().into()]))
        })
    }

    pub(in crate::io) fn mask(&self, sent: &Quadtree) -> Result<Quadtree> {
        let mut whole = Quadtree::new(self.size[0], self.size[1])?.with_limits(sent.limits());
        if sent.color_at(0, sent.height() - 1) == Some(Color::Black) {
            whole = whole.complement_within(sent.limits())?;
        }
        let (nodata, bare) = (
            sent.nodata().map(|nodata| self.mask(nodata)).transpose()?,
            sent.clone().with_nodata(None)?,
        );
        self.moves()
            .try_for_each(|(piece, corner)| whole.paste(&bare.crop(piece)?, corner.into()))?;
        whole.with_nodata(nodata)
    }

    pub(in crate::io) fn values(&self, sent: &ValueTree<u32>) -> Result<ValueTree<u32>> {
        let mut whole =
            ValueTree::new(self.size, sent.value_at([0, sent.size()[1] - 1]).unwrap_or(0))?;
        whole.set_limits(sent.limits);
        self.moves().try_for_each(|(piece, corner)| {
            whole.paste(&sent.crop(Bounds::from(piece))?, corner)
        })?;
        Ok(whole)
    }
}
