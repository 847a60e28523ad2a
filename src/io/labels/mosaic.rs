//! Label maps joined into one, with one legend.

use super::result::{Labels, Tree};
use crate::error::{Error, Result};
use crate::io::formats::legend::Legend;
use crate::io::formats::metadata::Metadata;
use crate::sample::{Sample, Value};
use crate::valued::ValueTree;

/// # Mosaics
impl Labels {
    /// Joins tiles as [`Quadtree::mosaic`](crate::Quadtree::mosaic) does. Tiles of different types give one that
    /// holds all their values. The palette and the nodata value are the first that any tile has.
    ///
    /// # Errors
    /// As for that call, or if a tile is a volume, or they differ in their scale or in having colors.
    pub fn mosaic(tiles: impl IntoIterator<Item = Self>) -> Result<Self> {
        let tiles = Vec::from_iter(tiles);
        let meaning = |tile: &Self| (tile.legend.sample.is_some(), tile.metadata.scaling);
        if tiles.iter().any(|tile| meaning(tile) != meaning(&tiles[0])) {
            return Err(Error::argument(
                "the tiles differ in their scale and offset, or in having colors; convert them to one kind",
            ));
        }
        let samples = Vec::from_iter(tiles.iter().filter_map(|tile| tile.legend.sample));
        let sample = if samples.is_empty() { Some(None) } else { holding(&samples).map(Some) };
        let (sample, values) =
            Legend::sorted(sample, tiles.iter().flat_map(|tile| tile.legend.values()).collect());
        let (nodata, gap) = (tiles.iter().find_map(|tile| tile.legend.nodata), values.len() as u32);
        let palette = tiles.iter().find_map(|tile| tile.metadata.palette.clone());
        let metadata = Metadata {
            palette,
            scaling: tiles.first().and_then(|first| first.metadata.scaling),
            ..Metadata::default()
        };
        let renumbered = |tile: Self| {
            let number = |value: Value| Legend::place_among(&values, sample, value);
            let numbers: Vec<u32> = tile.legend.values().map(number).chain([gap]).collect();
            tile.map()?.recolored(|own| numbers[own as usize])
        };
        let whole =
            ValueTree::mosaic(tiles.into_iter().map(renumbered).collect::<Result<Vec<_>>>()?, gap)?;
        let mut has_gaps = false;
        whole.store.for_each_value(|number| has_gaps |= number == gap);
        Ok(Self {
            legend: Legend::new(sample, values, nodata, has_gaps),
            tree: Tree::Image(whole).into(),
            metadata,
        })
    }
}

/// The smallest sample that holds every value of these, as NumPy would pick it.
fn holding(samples: &[Sample]) -> Option<Sample> {
    use Sample::{Float, Signed, Unsigned};
    let holds = |wide: Sample, own: Sample| match (wide, own) {
        (Unsigned(a), Unsigned(b)) | (Signed(a), Signed(b)) | (Float(a), Float(b)) => a >= b,
        (Signed(a), Unsigned(b)) | (Float(a), Unsigned(b) | Signed(b)) => a > b,
        _ => false,
    };
    let whole = [8, 16, 32, 64].into_iter().flat_map(|bits| [Unsigned(bits), Signed(bits)]);
    let mut all = samples.iter().copied().chain(whole).chain([Float(32), Float(64)]);
    all.find(|&wide| samples.iter().all(|&own| holds(wide, own)))
}
