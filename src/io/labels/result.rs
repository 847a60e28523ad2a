//! `Labels`, for values of a type that is not known ahead.

use std::borrow::Cow;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::io::format::Format;
use crate::io::formats::decoder::Request;
use crate::io::formats::legend::{Legend, Painted};
use crate::io::formats::metadata::{Metadata, Notice};
use crate::io::formats::qmk::SavedValues;
use crate::io::options::Options;
use crate::io::sidecars::{self, Said};
use crate::limits::Limits;
use crate::sample::{Stored, Value};
use crate::valued::{Adjacency, Census, Octree, ValueTree};

/// A label map as it was read from a file, with values of any type, including floats and colors.
///
/// To clean, measure or score a file of unknown type, use a [`Dataset`](crate::Dataset).
/// [`Dataset::open`](crate::Dataset::open) reads one directly, and `Dataset::try_from` converts a `Labels`.
/// [`Dataset::to_labels`](crate::Dataset::to_labels) converts back, for example to draw a picture. If you know the type
/// and the number of axes, [`ValueTree::open`] is enough. See [Which type](crate#which-type).
///
/// The tree does not hold the values themselves. It holds each value's *number*: its rank among the distinct values,
/// from 0 in ascending order. Nodata has the number after the last value's.
///
/// The tree is a volume if the file is NIfTI, a 3-D array with no side of 1 or a saved 3-D tree, or if it is read with
/// [`Options::volume`]. A ROS map has the values 0 for free, 100 for occupied and −1 for unknown. With
/// [`Options::values`], every value that is not listed becomes nodata.
///
/// ```
/// # #[cfg(feature = "pnm")] {
/// use quadmask::io::{Labels, Options};
///
/// let labels = Labels::from_stream(&b"P2 4 1 255  9 5 5 255"[..], &Options::new().nodata(255))?;
/// let areas = labels.image().unwrap().measures().into_iter();
/// let areas: Vec<_> = areas.map(|(number, own)| (labels.value(number), own.area())).collect();
/// assert_eq!(areas, [(Some(5.into()), 2), (Some(9.into()), 1), (None, 1)]);
/// # }
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Labels {
    /// Shared, so that a clone is cheap when its tree is about to be replaced.
    pub(crate) tree: Arc<Tree>,
    pub(crate) legend: Legend,
    pub(crate) metadata: Metadata,
}

#[derive(Clone, Debug)]
pub(crate) enum Tree {
    Image(ValueTree<u32>),
    Volume(Octree<u32>),
}

impl Labels {
    pub(in crate::io) fn of_saved(saved: SavedValues, limits: Limits) -> Result<Self> {
        let tree = match saved.size.len() {
            3 => Tree::Volume(saved.tree(limits)?),
            _ => Tree::Image(saved.tree(limits)?),
        };
        Ok(Self { tree: tree.into(), legend: saved.legend, metadata: saved.metadata })
    }

    pub(in crate::io) fn of_painted((tree, legend, metadata): Painted) -> Self {
        Self { tree: Tree::Image(tree).into(), legend, metadata }
    }

    /// The image, or the slice of a volume that is asked for, and the number of pages.
    pub(in crate::io) fn page(&self, request: &Request) -> Result<(Cow<'_, ValueTree<u32>>, u32)> {
        let pages = self.volume().map_or(1, |volume| volume.size()[2]);
        let z = request.page_index(pages)?;
        Ok(match &*self.tree {
            Tree::Image(image) => (Cow::Borrowed(image), pages),
            Tree::Volume(volume) => (Cow::Owned(volume.slice(2, z)?), pages),
        })
    }

    /// Returns the tree of [numbers](Self::value) if the label map is an image, or `None` if it is a volume.
    pub fn image(&self) -> Option<&ValueTree<u32>> {
        if let Tree::Image(image) = &*self.tree { Some(image) } else { None }
    }

    /// Returns the tree of [numbers](Self::value) if the label map is a volume, or `None` if it is an image.
    pub fn volume(&self) -> Option<&Octree<u32>> {
        if let Tree::Volume(volume) = &*self.tree { Some(volume) } else { None }
    }

    /// Returns the value that a number in the tree stands for, or `None` for nodata.
    pub fn value(&self, number: u32) -> Option<Value> {
        self.legend.value(number)
    }

    /// Returns the RGB color that the file gives a number's value, if any: the value itself in a color image, or else
    /// its palette entry composited over white.
    pub fn color(&self, number: u32) -> Option<[u8; 3]> {
        let index = match self.value(number)?.0 {
            Stored::Color(rgb) => return Some(rgb),
            Stored::Whole(index) => usize::try_from(index).ok()?,
            _ => return None,
        };
        let [r, g, b, alpha] =
            self.metadata.palette.as_ref()?.get(index)?.map(|c| f64::from(c) / 65535.0);
        Some([r, g, b].map(|channel| (255.0 * (channel * alpha + 1.0 - alpha)).round() as u8))
    }

    /// Counts the pixels and the connected components of each number. Prefer
    /// [`Dataset::values`](crate::Dataset::values).
    ///
    /// With the `threads` feature, the count runs on every core. It takes far less memory than a list of the
    /// [`components`](ValueTree::components).
    ///
    /// ```
    /// # #[cfg(feature = "pnm")] {
    /// use quadmask::{io::{Labels, Options}, valued::Adjacency};
    ///
    /// let labels = Labels::from_stream(&b"P2 4 1 255  9 5 5 9"[..], &Options::new())?;
    /// assert!(labels.census(Adjacency::Face)?.iter().eq([(0, 2, 1), (1, 2, 2)]));
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the counts do not fit in memory.
    #[doc(hidden)]
    pub fn census(&self, adjacency: impl Into<Adjacency>) -> Result<Census> {
        let (len, adjacency) = (self.legend.numbers() as usize, adjacency.into());
        match &*self.tree {
            Tree::Image(image) => Census::of(image, len, adjacency),
            Tree::Volume(volume) => Census::of(volume, len, adjacency),
        }
    }

    /// Returns the warnings that the file may not have been read as you meant.
    pub fn notices(&self) -> &[Notice] {
        &self.metadata.notices
    }

    /// Replaces the tree with another image of the same numbers, such as a crop or a slice. The values and the metadata
    /// are kept.
    ///
    /// # Errors
    /// If `image` has a number that stands for neither a value nor nodata.
    pub fn with_image(self, image: ValueTree<u32>) -> Result<Self> {
        self.check_numbers(&image).map(|()| Self { tree: Tree::Image(image).into(), ..self })
    }

    /// Replaces the tree with another volume of the same numbers. The values and the metadata are kept.
    ///
    /// # Errors
    /// As for [`with_image`](Self::with_image).
    pub fn with_volume(self, volume: Octree<u32>) -> Result<Self> {
        self.check_numbers(&volume).map(|()| Self { tree: Tree::Volume(volume).into(), ..self })
    }

    fn check_numbers<const D: usize>(&self, tree: &ValueTree<u32, D>) -> Result<()> {
        let (known, mut greatest) = (self.legend.numbers(), 0);
        tree.store.for_each_value(|number| greatest = greatest.max(number));
        if greatest < known {
            return Ok(());
        }
        Err(Error::argument(format!("no value has the number {greatest}; use those below {known}")))
    }

    /// Writes the values to a file, as [`ValueTree::save_with`] does. An image of occupancy values can also be written
    /// as a ROS map. A saved tree and a TIFF keep the palette, scale, offset and category names.
    pub fn save(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let format = options.format_for(path.as_ref())?;
        #[cfg_attr(not(feature = "ros"), allow(unused_variables))]
        if let (Format::Ros, Some(image)) = (format, self.image()) {
            return behind!(
                "ros",
                crate::io::robot::save_cells(image, &self.legend, path.as_ref(), options)?
            );
        }
        let said = Said {
            place: self.image().and_then(|image| image.ground.get()),
            categories: &self.metadata.categories,
        };
        let notice = sidecars::save(path.as_ref(), format, said, |out| {
            self.to_writer(out, format, options)
        })?;
        options.tell(notice.as_slice());
        Ok(())
    }

    /// Writes the values in `format` to `writer`, which needs no buffering.
    pub fn to_writer(&self, writer: impl Write, format: Format, options: &Options) -> Result<()> {
        let mut out = BufWriter::new(writer);
        match &*self.tree {
            Tree::Image(image) => {
                self.legend.write(image, &self.metadata, &mut out, format, options)?
            }
            Tree::Volume(volume) => {
                self.legend.write(volume, &self.metadata, &mut out, format, options)?
            }
        }
        Ok(out.flush()?)
    }
}
