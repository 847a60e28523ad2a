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
    /// Joins georeferenced tiles into one image, as [`Quadtree::mosaic`] does. If the tiles' types differ, the result
    /// has a type that holds all their values. The palette and the declared nodata value each come from the first tile
    /// that has one. If another tile uses that nodata value for data, an unused value stands for nodata instead. If a
    /// [category name](Self::categories) has different values in two tiles, the later tile is renumbered to match.
    ///
    /// # Errors
    /// As for [`Quadtree::mosaic`], or if a tile is a volume. Also if the tiles differ in scale and offset, mix colors
    /// with numbers, or mix masks with label maps.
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

/// The mosaic of label maps. `tiles` must not be empty.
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
    // Pixels that no tile covers need a nodata code, though there may turn out to be none.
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

impl Labels {
    /// Joins georeferenced tiles into one image. Prefer [`Dataset::mosaic`], which this calls.
    #[doc(hidden)]
    pub fn mosaic(tiles: impl IntoIterator<Item = Self>) -> Result<Self> {
        let tiles: Vec<Dataset> =
            tiles.into_iter().map(Dataset::try_from).collect::<Result<_>>()?;
        Dataset::mosaic(tiles.into_iter().map(|tile| Dataset { notices: Vec::new(), ..tile }))?
            .to_labels()
    }
}
