//! Dilation and erosion of a mask's region, or of every label of a label map.

use super::Dataset;
use super::pixels::Pixels;
use crate::error::{Error, Result};
use crate::io::Notice;
use crate::region::Brush;

/// Runs a morphological step: the method `$of_mask` on a mask, or the expression `$of_labels` on a label map's tree.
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
/// A [`Brush`] is the structuring element. These methods have the same errors as [those of a
/// `Quadtree`](crate::Quadtree::dilate). In a label map, labels grow only into the [background](Self::background),
/// eroded pixels become background, and nodata is left unchanged. The result has a notice if the brush's radius is
/// above 0 but under one pixel.
impl Dataset {
    /// Returns the region dilated by a brush. In a label map, each background pixel within reach takes the [nearest
    /// label](crate::ValueTree::dilate_labels).
    pub fn dilate(&self, brush: Brush) -> Result<Self> {
        let mut grown =
            morphed!(self, brush, dilate, |tree, background| tree.dilate_labels(brush, background));
        grown.notice(grown.doubt_of_background());
        Ok(grown)
    }

    /// Returns the region, or each label, eroded by a brush. The image's border causes no erosion.
    pub fn erode(&self, brush: Brush) -> Result<Self> {
        Ok(morphed!(self, brush, erode, |tree, background| tree.erode_labels(brush, background)))
    }

    /// Returns the region, or each label, eroded and then dilated, which removes the parts thinner than the brush.
    pub fn opening(&self, brush: Brush) -> Result<Self> {
        Ok(morphed!(self, brush, opening, |tree, background| tree
            .opening_labels(brush, background)))
    }

    /// Returns a mask's region dilated and then eroded, which fills the gaps thinner than the brush. Fails for a label
    /// map.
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
