//! The `Dataset` type, how a step's result inherits its metadata, and the check that two datasets share a grid.

use std::sync::Arc;

use super::coding::Coding;
use super::pixels::{Code, Pixels, Shared, no_image, no_mask, unlike};
use crate::advice::{ONTO, STACK};
use crate::error::{Error, ErrorKind, Result};
use crate::geo::Grid;
use crate::geometry::Ground;
use crate::io::formats::metadata::Scaling;
use crate::io::{Doubts, Notice};
use crate::limits::Limits;
use crate::sample::{SampleType, Value};
use crate::tree::Quadtree;
use crate::valued::{Adjacency, Octree, Shape, ValueTree};

/// A mask or a label map of any [type](SampleType), in two or three dimensions, with its metadata: georeference,
/// spacing, nodata, palette, scale and category names.
///
/// An operation returns a new dataset that keeps the metadata, and an edit changes a dataset in place. A clone shares
/// the pixels until either dataset is edited. The [module's page](crate::dataset) has an example.
///
/// Two datasets are equal when they have the same size and equal numbers in each pixel, whatever their types. Label
/// maps must also have their nodata in the same pixels. A mask never equals a label map.
#[derive(Clone, Debug)]
pub struct Dataset {
    /// The tree, which also has the grid, the spacing, the limit and a mask's nodata.
    pub(super) pixels: Pixels,
    pub(super) coding: Coding,
    pub(super) classes: Arc<Classes>,
    pub(super) background: Value,
    pub(super) origin: Arc<Origin>,
    pub(super) notices: Vec<Notice>,
}

/// What the values of a label map stand for.
#[derive(Clone, Debug, Default)]
pub(super) struct Classes {
    pub(super) palette: Option<Vec<[u16; 4]>>,
    pub(super) scaling: Option<Scaling>,
    pub(super) categories: Vec<(Value, String)>,
}

/// What was learned while a mask's file was read.
#[derive(Debug, Default)]
pub(super) struct Origin {
    pub(super) contents: String,
    pub(super) region: String,
    pub(super) doubts: Doubts,
}

/// # Size and kind
impl Dataset {
    /// A dataset that is 0 everywhere. With [`SampleType::Bool`] it is a mask.
    ///
    /// # Errors
    /// If `size` does not have two or three sides, or a side is not valid.
    pub fn new(size: &[u32], sample: SampleType) -> Result<Self> {
        Self::of(Pixels::blank(size)?, Coding::MASK).cast(sample)
    }

    pub(super) fn of(pixels: Pixels, coding: Coding) -> Self {
        Self {
            pixels,
            coding,
            classes: Arc::default(),
            background: 0.into(),
            origin: Arc::default(),
            notices: Vec::new(),
        }
    }

    /// The result of a step: `pixels` with this dataset's metadata. A mask gets no palette, scale or categories.
    pub(super) fn derived(&self, pixels: impl Into<Pixels>) -> Self {
        let pixels = pixels.into();
        let (coding, classes, background) = if pixels.is_mask() {
            (Coding::MASK, Arc::default(), 0.into())
        } else {
            (self.coding, self.classes.clone(), self.background)
        };
        Self {
            pixels,
            coding,
            classes,
            background,
            origin: self.origin.clone(),
            notices: self.notices.clone(),
        }
    }

    /// An empty mask with this dataset's size, georeference, spacing and node limit.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn blank(&self) -> Result<Self> {
        let mut pixels = Pixels::blank(&self.size())?;
        pixels.set_ground(self.ground().clone())?;
        pixels.set_limits(self.pixels.limits())?;
        Ok(Self::of(pixels, Coding::MASK))
    }

    /// The number of pixels along each axis.
    pub fn size(&self) -> Vec<u32> {
        self.pixels.size()
    }

    /// The total number of pixels.
    pub fn pixel_count(&self) -> u64 {
        self.size().into_iter().map(u64::from).product()
    }

    /// The type of the values, which is [`SampleType::Bool`] for a mask.
    pub fn sample_type(&self) -> SampleType {
        self.coding.sample
    }

    /// The number of the tree's leaves that have at least one pixel in the image.
    pub fn leaf_count(&self) -> u64 {
        on_values!(&self.pixels, |tree| tree.leaf_count(); Pixels::Mask(tree) => tree.leaf_blocks().count() as u64)
    }

    /// The number of bytes that the tree holds on the heap.
    pub fn heap_bytes(&self) -> usize {
        on_any!(&self.pixels, |tree| tree.heap_bytes())
    }

    /// Sets the node limit for edits of this dataset and for the results of its operations.
    ///
    /// # Errors
    /// If the pixels are shared with a clone, and a copy of them does not fit in memory.
    pub fn set_limits(&mut self, limits: Limits) -> Result<()> {
        self.pixels.set_limits(limits)
    }

    /// Borrows a 2-D mask as a [`Quadtree`], for neighbor finding, paths and the tree's other methods.
    ///
    /// # Errors
    /// If this is a volume or a label map.
    pub fn quadtree(&self) -> Result<&Quadtree> {
        match &self.pixels {
            Pixels::Mask(tree) => Ok(tree),
            Pixels::VolumeMask(_) => Err(no_image()),
            _ => Err(no_mask()),
        }
    }

    /// Mutably borrows a 2-D mask as a [`Quadtree`], to draw on. If the tree was shared with a clone, it is copied, and
    /// earlier node ids are no longer valid.
    ///
    /// # Errors
    /// As for [`quadtree`](Self::quadtree), or if memory runs out.
    pub fn quadtree_mut(&mut self) -> Result<&mut Quadtree> {
        match &mut self.pixels {
            Pixels::Mask(tree) => tree.to_edit(),
            Pixels::VolumeMask(_) => Err(no_image()),
            _ => Err(no_mask()),
        }
    }

    /// Borrows a 3-D mask as an [`Octree`], or returns `None` for any other dataset.
    pub fn octree(&self) -> Option<&Octree<bool>> {
        if let Pixels::VolumeMask(tree) = &self.pixels { Some(tree) } else { None }
    }

    /// An image's [`Grid`], which converts points, boxes and lengths between pixels and the map.
    ///
    /// # Errors
    /// If this is a volume.
    pub fn grid(&self) -> Result<Grid> {
        let size = self.size().try_into().map_err(|_| no_image())?;
        Ok(Grid::new(size, self.ground().clone()))
    }

    pub(super) fn ground(&self) -> &Ground {
        self.pixels.ground()
    }

    /// The [`Adjacency`] in which each pixel of this dataset has `neighbors` neighbors.
    ///
    /// # Errors
    /// Unless the number is 4 or 8 for an image, or 6, 18 or 26 for a volume.
    pub fn adjacency(&self, neighbors: u32) -> Result<Adjacency> {
        let remedy = match (self.pixels.axes(), neighbors) {
            (2, 4) | (3, 6) => return Ok(Adjacency::Face),
            (3, 18) => return Ok(Adjacency::Edge),
            (2, 8) | (3, 26) => return Ok(Adjacency::Vertex),
            (2, 6 | 18 | 26) => format!("give 4 or 8, or read pages as a volume with {STACK}"),
            (2, _) => "give 4 or 8".to_owned(),
            _ => "give 6, 18 or 26 for a volume".to_owned(),
        };
        Err(Error::argument(format!("a pixel here cannot have {neighbors} neighbors; {remedy}")))
    }

    /// The warnings from reading this dataset, and from each operation since.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// Removes and returns the [`notices`](Self::notices), so that each is shown only once.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    pub(super) fn notice(&mut self, notices: impl IntoIterator<Item = Notice>) {
        for notice in notices {
            if !self.notices.contains(&notice) {
                self.notices.push(notice);
            }
        }
    }

    /// Checks that the pixels of `other` lie at the same positions as this dataset's. Operations that compare or
    /// combine two datasets on one grid make this check.
    ///
    /// # Errors
    /// If the sizes differ, or both datasets have a georeference or an affine transform and those differ.
    pub fn check_same_grid(&self, other: &Self) -> Result<()> {
        let [own, others] = [self, other].map(Self::size);
        if own.len() != others.len() {
            return Err(unlike());
        }
        if own != others {
            let [a, b] =
                [own, others].map(|size| Vec::from_iter(size.iter().map(u32::to_string)).join("×"));
            let remedy = match [self, other]
                .map(|own| own.georeference().is_some() || own.spacing().is_some())
            {
                [true, true] => format!("give two of one size, or resample one with {ONTO}"),
                _ => "give two of one size".to_owned(),
            };
            let message = format!("the images are {a} and {b}; {remedy}");
            return Err(Error::new(ErrorKind::SizeMismatch, message));
        }
        self.ground().check(other.ground(), &own)
    }

    /// Returns `other`, [reoriented](Self::turned_onto) if necessary and checked to be on this grid, with any notices.
    /// Spacings that differ only cause a notice here, but the kernels for volumes and for label maps reject them.
    pub(super) fn paired(&self, other: &Self) -> Result<(Self, Vec<Notice>)> {
        let mut turned = Self { notices: Vec::new(), ..other.clone() }.turned_onto(self)?;
        self.check_same_grid(&turned)?;
        let spacings = self.ground().check_with_spacing(turned.ground(), &self.size());
        turned.notice(spacings.err().map(|error| Notice::new(error.unspelled())));
        let notices = turned.take_notices();
        Ok((turned, notices))
    }
}

impl PartialEq for Dataset {
    fn eq(&self, other: &Self) -> bool {
        fn are_alike<C: Code, const D: usize>(
            tree: &ValueTree<C, D>,
            own: Coding,
            other: &Dataset,
        ) -> bool {
            if (own.sample, own.nodata) == (other.coding.sample, other.coding.nodata) {
                return other.pixels.get().is_ok_and(|others| tree == &**others);
            }
            let mut are_alike = true;
            let found = other.pixels.for_each_pair_with(tree, &mut |a, b, _| {
                are_alike &= match (own.number(a), other.coding.number(b)) {
                    (Some(a), Some(b)) => a.order(&b).is_eq(),
                    (a, b) => a.is_none() && b.is_none(),
                };
            });
            found.is_ok() && are_alike
        }
        self.size() == other.size()
            && on_values!(&self.pixels, |tree| are_alike(tree, self.coding, other);
                Pixels::Mask(tree) => other.quadtree().is_ok_and(|others| others == &**tree))
            && self.pixels.is_mask() == other.pixels.is_mask()
    }
}

impl Pixels {
    /// Calls `visit(a, b, shape)` for each shape of pixels in which `tree` has the code `a` and this label map has the
    /// code `b`. The sizes must be equal.
    pub(super) fn for_each_pair_with<C: Code, const D: usize>(
        &self,
        tree: &ValueTree<C, D>,
        visit: &mut impl FnMut(u64, u64, Shape<D>),
    ) -> Result<()> {
        match self.get::<u32, D>() {
            Ok(own) => tree.for_each_pair_in(own, |a, b, shape| visit(a.wide(), b.wide(), shape)),
            Err(_) => tree
                .for_each_pair_in(self.get::<u64, D>()?, |a, b, shape| visit(a.wide(), b, shape)),
        }
        Ok(())
    }
}
