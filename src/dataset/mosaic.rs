//! Datasets on one grid, joined into one.

use std::sync::Arc;

use super::Dataset;
use super::coding::Coding;
use super::pixels::{Code, Pixels, no_image};
use super::whole::Classes;
use crate::error::{Error, Result};
use crate::io::Labels;
use crate::sample::{SampleType, Value};
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// # Mosaics
impl Dataset {
    /// Joins tiles as [`Quadtree::mosaic`] does. Tiles of different types give one that holds all their values. The
    /// palette and the nodata value are the first that any tile has. Categories are matched by their names.
    ///
    /// # Errors
    /// As for that call, or if a tile is a volume, or the tiles differ in their scale, in having colors or in being masks.
    pub fn mosaic(tiles: impl IntoIterator<Item = Self>) -> Result<Self> {
        let mut categories = Vec::new();
        let numbered = tiles.into_iter().map(|tile| tile.numbered_as(&mut categories));
        let tiles = numbered.collect::<Result<Vec<_>>>()?;
        let meaning = |tile: &Self| {
            (tile.pixels.is_mask(), tile.coding.sample == SampleType::Color, tile.scale())
        };
        if tiles.iter().any(|tile| meaning(tile) != meaning(&tiles[0])) {
            return Err(Error::argument(
                "the tiles differ in their scale and offset, in having colors or in being masks; convert them to one kind",
            ));
        }
        if tiles.iter().any(|tile| tile.pixels.axes() != 2) {
            return Err(no_image());
        }
        let notices = Vec::from_iter(tiles.iter().flat_map(|tile| tile.notices.clone()));
        let mut whole = if tiles.first().is_none_or(|first| first.pixels.is_mask()) {
            let tree =
                |tile: Self| if let Pixels::Mask(tree) = tile.pixels { Some(tree) } else { None };
            Quadtree::mosaic_of(tiles.into_iter().filter_map(tree).collect())?.into()
        } else {
            of_labels(tiles, categories)?
        };
        whole.notice(notices);
        Ok(whole)
    }
}

/// There must be a tile.
fn of_labels(tiles: Vec<Dataset>, categories: Vec<(Value, String)>) -> Result<Dataset> {
    fn joined<C: Code>(tiles: Vec<Dataset>, coding: Coding) -> Result<ValueTree<C>> {
        let trees = tiles.into_iter().map(|tile| tile.recoded(coding)?.pixels.get().cloned());
        ValueTree::mosaic_of(
            trees.collect::<Result<Vec<Arc<_>>>>()?,
            C::of(coding.nodata.unwrap_or(0)),
        )
    }
    let all = || tiles.iter().map(|tile| &*tile.classes);
    let classes = Classes {
        palette: all().find_map(|own| own.palette.clone()),
        categories,
        scaling: tiles[0].classes.scaling,
    };
    let sample =
        tiles.iter().fold(tiles[0].coding.sample, |all, tile| all.with(tile.coding.sample));
    let named = tiles.iter().find_map(|tile| tile.coding.named());
    // What no tile covers needs a code, though it may turn out that there is no such pixel.
    let coding = Coding::with_room(sample, named, &Vec::from_iter(&tiles), &[])?;
    let pixels = match coding.sample.bytes() {
        8 => joined::<u64>(tiles, coding)?.into(),
        _ => joined::<u32>(tiles, coding)?.into(),
    };
    let mut whole = Dataset { classes: classes.into(), ..Dataset::of(pixels, coding) };
    if !coding.is_named && !whole.has_gaps() {
        whole.coding.nodata = None;
        whole = whole.cast(sample)?;
    }
    Ok(whole)
}

/// # Mosaics
impl Labels {
    /// Joins tiles as [`Dataset::mosaic`] does, and fails as it does.
    pub fn mosaic(tiles: impl IntoIterator<Item = Self>) -> Result<Self> {
        let tiles: Vec<Dataset> =
            tiles.into_iter().map(Dataset::try_from).collect::<Result<_>>()?;
        Dataset::mosaic(tiles.into_iter().map(|tile| Dataset { notices: Vec::new(), ..tile }))?
            .to_labels()
    }
}
