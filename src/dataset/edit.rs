//! Edits in place, which keep a dataset's nodata in step with its pixels.

use std::sync::Arc;

use super::Dataset;
use super::pixels::{Code, Pixels, Shared, no_labels, no_mask, on_axes, unlike};
use crate::error::Result;
use crate::geometry::Rect;
use crate::io::Notice;
use crate::sample::{SampleType, Value};
use crate::tree::{Color, Quadtree};
use crate::valued::Bounds;

/// # Edits
///
/// An edit takes time in proportion to the part of the tree that it touches. The value `None` writes nodata. In a mask,
/// any value but 0 adds pixels to the region. A floating-point type rounds a value to its precision, and an integer
/// type widens if it cannot hold the value.
///
/// Four kinds of edit take one pass over the whole tree instead: the first edit while a clone shares the pixels, the
/// first write of nodata to a label map that has no value for nodata, a write that widens the type, and a write of the
/// unused value that [stands for nodata](Self::nodata_value) in a label map that declares no nodata value. An edit
/// fails if the tree would exceed its [node limit](Self::set_limits).
impl Dataset {
    /// Sets the pixels of a box to `value`. Any part of the box outside the image is ignored.
    ///
    /// # Errors
    /// If the box lies wholly outside the image.
    pub fn fill(&mut self, corner: &[u32], size: &[u32], value: Option<Value>) -> Result<()> {
        self.paint(value, &|pixels, code| {
            on_values!(pixels, |tree| tree.to_edit()?.fill(Bounds::new(on_axes(corner)?, on_axes(size)?), Code::of(code));
                Pixels::Mask(tree) => {
                    let rect = Rect::from(Bounds::new(on_axes(corner)?, on_axes(size)?));
                    tree.to_edit()?.fill_rect(rect, color(code))
                }
            )
        })
    }

    /// Sets to `value` the pixels whose centers are within `radius` of the segment between the centers of the pixels
    /// `from` and `to`. If both ends are the same pixel, the shape is a disk or a ball. The shape may lie partly or
    /// wholly outside the image.
    ///
    /// # Errors
    /// If the radius is negative or not a number, or a coordinate is beyond ±2⁵³.
    pub fn fill_line(
        &mut self,
        from: &[i64],
        to: &[i64],
        radius: f64,
        value: Option<Value>,
    ) -> Result<()> {
        self.paint(value, &|pixels, code| {
            on_values!(pixels, |tree| tree.to_edit()?.fill_line(on_axes(from)?, on_axes(to)?, radius, Code::of(code));
                Pixels::Mask(tree) => tree.to_edit()?.fill_line(on_axes(from)?.into(), on_axes(to)?.into(), radius, color(code)))
        })
    }

    /// Sets the pixels in the region of `mask` to `value`. If this dataset has no georeference or spacing, it takes the
    /// mask's.
    ///
    /// # Errors
    /// If `mask` is a label map, or the [grids](Self::check_same_grid) differ.
    pub fn fill_mask(&mut self, mask: &Self, value: Option<Value>) -> Result<()> {
        if !mask.pixels.is_mask() {
            return Err(no_mask());
        }
        let (mask, notices) = self.paired(mask)?;
        let ground = self.ground().or(mask.ground());
        self.paint(value, &|pixels, code| {
            on_values!(pixels, |tree| tree.to_edit()?.fill_tree(&*mask.pixels.bools()?, [0; _], Code::of(code));
                Pixels::Mask(tree) => fill_region(tree, mask.quadtree()?, color(code)))
        })?;
        self.notice(notices);
        self.pixels.set_ground(ground)
    }

    /// Writes `value` by calling `stroke`, which writes a code into a tree. For a mask, `stroke` is also applied to the
    /// tree of its nodata.
    fn paint(
        &mut self,
        value: Option<Value>,
        stroke: &dyn Fn(&mut Pixels, u64) -> Result<()>,
    ) -> Result<()> {
        if !self.pixels.is_mask() {
            let code = self.code_to_write(value)?;
            return stroke(&mut self.pixels, code);
        }
        stroke(
            &mut self.pixels,
            value.is_some_and(|value| value.as_number().to_f64() != 0.0).into(),
        )?;
        self.edit_gaps(value.is_none(), |gaps| stroke(gaps, value.is_none().into()))
    }

    /// Edits a mask's nodata, if it has any or `makes_gaps`.
    fn edit_gaps(
        &mut self,
        makes_gaps: bool,
        edit: impl FnOnce(&mut Pixels) -> Result<()>,
    ) -> Result<()> {
        let mut gaps = match self.pixels.gaps() {
            Some(gaps) => gaps,
            None if makes_gaps => Pixels::blank(&self.size())?,
            None => return Ok(()),
        };
        // Detach the nodata from the mask first, or the edit would copy the shared tree.
        self.pixels.set_gaps(None)?;
        let result = edit(&mut gaps);
        self.pixels.set_gaps(Some(gaps)).and(result)
    }

    /// Copies all of `other`, including its nodata, into this dataset with its first pixel at `corner`. The copy may
    /// lie partly or wholly outside the image. A label map's type widens if it cannot hold the pasted values.
    ///
    /// Pasted pixels that equal this label map's [declared nodata value](Self::nodata_value) become nodata. But if
    /// `other` has nodata of its own, all its data stays data. The conflicting value is then no longer the declared
    /// nodata value, and a notice says so.
    ///
    /// # Errors
    /// If one dataset is an image and the other a volume.
    pub fn paste(&mut self, other: &Self, corner: &[i64]) -> Result<()> {
        if self.pixels.axes() != other.pixels.axes() {
            return Err(unlike());
        }
        if self.pixels.is_mask() {
            let tile = other.cast(SampleType::Bool)?.pixels;
            self.pixels.paste(&tile, corner)?;
            return self.edit_gaps(tile.gaps().is_some(), |gaps| {
                gaps.paste(&tile.gaps().map_or_else(|| Pixels::blank(&tile.size()), Ok)?, corner)
            });
        }
        let tile = self.fitted(other)?;
        self.pixels.paste(&tile, corner)
    }

    /// Copies the pixels of `other` that are in the region of `mask`, treating types and nodata as
    /// [`paste`](Self::paste) does. The time taken depends on the size of the mask's tree.
    ///
    /// # Errors
    /// If `mask` is a label map, or the [grids](Self::check_same_grid) differ.
    pub fn paste_in(&mut self, other: &Self, mask: &Self) -> Result<()> {
        if !mask.pixels.is_mask() {
            return Err(no_mask());
        }
        let ((other, of_other), (mask, of_mask)) = (self.paired(other)?, self.paired(mask)?);
        self.notice(of_other.into_iter().chain(of_mask));
        if self.pixels.is_mask() {
            let other = other.cast(SampleType::Bool)?;
            self.fill_mask(&mask, Some(0.into()))?;
            if let Some(gaps) = other.nodata()? {
                self.fill_mask(&mask.intersection(&gaps)?, None)?;
            }
            return self.fill_mask(&mask.intersection(&other)?, Some(1.into()));
        }
        // Only values inside the mask may widen the type, so all the pixels outside it are given one of those values.
        let other = other.as_labels()?;
        let cut = on_labels!(&other.pixels, |tree| {
            let (within, mut first) = (tree.within(&*mask.pixels.bools()?)?, None);
            within.store.for_each_value(|code| first = first.or(code));
            let Some(first) = first else { return Ok(()) };
            other.derived(within.recolored(|code| code.unwrap_or(first))?)
        }; _ => return Err(no_labels()));
        let tile = self.fitted(&cut)?;
        on_labels!(&mut self.pixels, |tree| {
            let within = tile.get()?.within(&*mask.pixels.bools()?)?;
            tree.to_edit()?.overlay(&within, [0; _], |code| code)
        }; _ => Err(no_labels()))
    }

    /// Converts a tile's pixels to this label map's coding, after changing that coding if it cannot hold them.
    fn fitted(&mut self, other: &Self) -> Result<Pixels> {
        let mut tile = Self { notices: Vec::new(), ..other.as_labels()? };
        if !self.categories().is_empty() && !Arc::ptr_eq(&self.classes, &tile.classes) {
            tile = tile.numbered_as(&mut Arc::make_mut(&mut self.classes).categories)?;
            self.notice(tile.take_notices());
        }
        self.make_room_for(&tile)?;
        Ok(tile.recoded(self.coding)?.pixels)
    }

    /// Changes a label map's coding, if it must, so that it has codes for all the pixels of a tile.
    fn make_room_for(&mut self, tile: &Self) -> Result<()> {
        let (own, others) = (self.coding.sample, tile.coding.sample);
        if own.with(others) != own
            && tile.codes()?.into_iter().any(|code| !own.holds(others.value(code)))
        {
            *self = self.cast(own.with(others))?;
        }
        let is_data = |code: u64| tile.coding.has_data(code) && tile.has_code(code);
        let tells_nodata = || tile.coding.is_named || tile.has_gaps();
        let lacks_nodata = match self.coding.nodata {
            Some(_) if self.coding.is_named && !tells_nodata() => false,
            Some(code) => others.code(self.coding.sample.number(code)).is_some_and(is_data),
            None => tile.has_gaps(),
        };
        if !lacks_nodata {
            return Ok(());
        }
        self.notice(self.coding.named().map(|value| {
            Notice::new(format!(
                "what was pasted has {value} as data, so that is no longer the nodata value"
            ))
        }));
        self.pick_spare(&[tile], &[])
    }
}

impl Pixels {
    /// The tile must be the same variant as `self`.
    fn paste(&mut self, tile: &Self, corner: &[i64]) -> Result<()> {
        on_values!(self, |tree| tree.to_edit()?.paste(tile.get()?, on_axes(corner)?);
            Self::Mask(tree) => match tile {
                Self::Mask(tile) => tree.to_edit()?.paste(tile, on_axes(corner)?.into()),
                _ => Err(unlike()),
            }
        )
    }
}

/// Fills the region of a mask of the same size, and leaves the nodata as it is.
fn fill_region(tree: &mut Arc<Quadtree>, region: &Quadtree, color: Color) -> Result<()> {
    /// Building a new tree is about this many times faster per node than editing one.
    const EDIT_COST: usize = 16;
    /// An edit is always quick if the region's tree has fewer bytes than this.
    const SMALL: usize = 1 << 14;
    if region.heap_bytes() < SMALL.max(tree.heap_bytes() / EDIT_COST) {
        return tree.to_edit()?.fill_tree(region, (0, 0), color);
    }
    let mut filled =
        if color == Color::Black { tree.union(region)? } else { tree.difference(region)? };
    filled.nodata = tree.nodata.clone();
    *tree = Arc::new(filled);
    Ok(())
}

fn color(code: u64) -> Color {
    if code == 0 { Color::White } else { Color::Black }
}
