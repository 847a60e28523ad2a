//! Growing and thinning a mask's region, or every label of a label map.

use super::Dataset;
use super::pixels::Pixels;
use crate::error::{Error, Result};
use crate::io::Notice;
use crate::region::Brush;

/// The result of a step, which has one name for masks and an expression for the trees of label maps.
macro_rules! morphed {
    ($dataset:expr, $brush:expr, $of_mask:ident, |$tree:ident, $background:ident| $of_labels:expr) => {{
        let own = $dataset.with_room_for_background()?;
        let mut result = on_labels!(&own.pixels, |$tree| {
                let $background = own.background_codes();
                own.derived($of_labels?)
            };
            Pixels::Mask(tree) => own.derived(tree.$of_mask($brush)?),
            Pixels::VolumeMask(tree) => own.derived(tree.$of_mask($brush)?),
        );
        result.notice($brush.doubt(own.spacing().as_ref()).map(Notice::new));
        result
    }};
}

/// # Morphology
///
/// These steps fail as [those of a `Quadtree`](crate::Quadtree::dilate) do. In a label map, labels grow into the
/// [background](Self::background) and leave it behind, and nodata stays. A brush that reaches no other pixel draws a notice.
impl Dataset {
    /// The region grown by a brush. In a label map, background takes the [nearest label](crate::ValueTree::dilate_labels).
    pub fn dilate(&self, brush: Brush) -> Result<Self> {
        let mut grown =
            morphed!(self, brush, dilate, |tree, background| tree.dilate_labels(brush, background));
        grown.notice(grown.doubt_of_background());
        Ok(grown)
    }

    /// The region, or each label, thinned by a brush. The image's border does not wear it.
    pub fn erode(&self, brush: Brush) -> Result<Self> {
        Ok(morphed!(self, brush, erode, |tree, background| tree.erode_labels(brush, background)))
    }

    /// The region, or each label, eroded and then dilated, which removes what is thinner than the brush.
    pub fn opening(&self, brush: Brush) -> Result<Self> {
        Ok(morphed!(self, brush, opening, |tree, background| tree
            .opening_labels(brush, background)))
    }

    /// A mask's region dilated and then eroded, which fills the gaps that are thinner than the brush.
    pub fn closing(&self, brush: Brush) -> Result<Self> {
        let mut closed = match &self.pixels {
            Pixels::Mask(tree) => self.derived(tree.closing(brush)?),
            Pixels::VolumeMask(tree) => self.derived(tree.closing(brush)?),
            _ => {
                return Err(Error::argument(
                    "closed labels could overlap; select a mask first, or fill holes",
                ));
            }
        };
        closed.notice(brush.doubt(self.spacing().as_ref()).map(Notice::new));
        Ok(closed)
    }
}
