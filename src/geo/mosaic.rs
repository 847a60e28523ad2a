//! Tiles on one grid, joined into one image.

use std::borrow::Borrow;

use super::Grid;
use crate::error::{Error, Result};
use crate::tree::{Color, Quadtree};
use crate::valued::ValueTree;

/// # Mosaics
impl Quadtree {
    /// Joins georeferenced tiles into the smallest image that has each tile at its position on the map. A later tile
    /// covers an earlier one, except where the later tile has [nodata](Self::nodata). Pixels that no tile covers are
    /// nodata. The result has the first tile's node limit, and each tile is freed once it has been copied.
    ///
    /// ```
    /// use quadmask::{Quadtree, geo::Georeference};
    ///
    /// let tile = |west: f64| {
    ///     let mut tile = Quadtree::from_fn(10, 10, |_, y| y < 4)?;
    ///     tile.set_georeference(Some(Georeference::new([west, 0.1, 0.0, 1.0, 0.0, -0.1])?));
    ///     Ok::<_, quadmask::Error>(tile)
    /// };
    /// let whole = Quadtree::mosaic([tile(2.3)?, tile(0.3)?])?;
    /// assert_eq!((whole.size(), whole.area(), whole.nodata().unwrap().area()), ([30, 10], 80, 100));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no tile, a tile is [not on the first tile's grid](Grid::offset_of), or the result is too large.
    #[doc(alias = "merge")]
    pub fn mosaic(tiles: impl IntoIterator<Item = Self>) -> Result<Self> {
        Self::mosaic_of(Vec::from_iter(tiles))
    }

    /// [`mosaic`](Self::mosaic) for tiles that may be shared.
    pub(crate) fn mosaic_of(tiles: Vec<impl Borrow<Self>>) -> Result<Self> {
        let (grid, corners) =
            layout(&Vec::from_iter(tiles.iter().map(|tile| tile.borrow().grid())))?;
        let blank = Self::new(grid.size()[0], grid.size()[1])?;
        let (mut whole, mut covered) =
            (blank.clone().with_limits(tiles[0].borrow().limits()), blank);
        for (tile, [x, y]) in tiles.into_iter().zip(corners) {
            let tile = tile.borrow();
            let none = Self::new(tile.width(), tile.height())?;
            let own = tile.nodata().unwrap_or(&none).complement()?;
            whole.fill_tree(&own, (x, y), Color::White)?;
            whole.fill_tree(tile, (x, y), Color::Black)?;
            covered.fill_tree(&own, (x, y), Color::Black)?;
        }
        whole.on(grid.ground).with_nodata(Some(covered.complement()?))
    }
}

/// # Mosaics
impl<T: Copy + Eq> ValueTree<T> {
    /// Joins georeferenced tiles into one image, as [`Quadtree::mosaic`] does. Pixels with the value `nodata` do not
    /// cover earlier tiles, and pixels that no tile covers get that value.
    ///
    /// # Errors
    /// As for [`Quadtree::mosaic`].
    pub fn mosaic(tiles: impl IntoIterator<Item = Self>, nodata: T) -> Result<Self> {
        Self::mosaic_of(Vec::from_iter(tiles), nodata)
    }

    /// [`mosaic`](Self::mosaic) for tiles that may be shared.
    pub(crate) fn mosaic_of(tiles: Vec<impl Borrow<Self>>, nodata: T) -> Result<Self> {
        let (grid, corners) =
            layout(&Vec::from_iter(tiles.iter().map(|tile| tile.borrow().grid())))?;
        let mut whole = Self::new(grid.size(), nodata)?;
        whole.set_limits(tiles[0].borrow().limits);
        for (tile, corner) in tiles.into_iter().zip(corners) {
            whole.overlay(tile.borrow(), corner, |value| {
                Some(value).filter(|&value| value != nodata)
            })?;
        }
        Ok(whole.on(grid.ground))
    }
}

/// The grid around all the tiles, and the position of each tile's first pixel in that grid.
fn layout(tiles: &[Grid]) -> Result<(Grid, Vec<[i64; 2]>)> {
    let first =
        tiles.first().ok_or_else(|| Error::argument("a mosaic needs a tile; give one or more"))?;
    let offsets: Vec<[i64; 2]> =
        tiles.iter().map(|tile| first.offset_of(tile).map(Into::into)).collect::<Result<_>>()?;
    let start = [0, 1].map(|i| offsets.iter().map(|offset| offset[i]).min().unwrap_or(0));
    let corners = Vec::from_iter(
        offsets.iter().map(|offset| [0, 1].map(|i| offset[i].saturating_sub(start[i]))),
    );
    let size = [0, 1].map(|i| {
        let ends = tiles
            .iter()
            .zip(&corners)
            .map(|(tile, corner)| corner[i].saturating_add(tile.size()[i].into()));
        ends.max().and_then(|end| end.try_into().ok()).unwrap_or(u32::MAX)
    });
    Ok((Grid::new(size, first.ground.cropped(start)), corners))
}
