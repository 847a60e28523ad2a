//! `Labels`, for values of a type that is not known ahead.

use std::io::{BufWriter, Read, Seek, Write};
use std::path::Path;

use super::make::make;
use crate::error::{Error, Result};
use crate::io::atomic;
use crate::io::format::Format;
use crate::io::formats::legend::Legend;
use crate::io::formats::metadata::{Metadata, Notice};
use crate::io::job::Job;
use crate::io::options::Options;
use crate::io::read::Contents;
use crate::io::read::read;
use crate::io::source::Source;
use crate::sample::{Stored, Value};
use crate::valued::{Octree, ValueTree};

/// A file's stored values, whatever their type: floats and colors too.
///
/// Its tree holds a *number* for each value, from 0 in ascending order, and the next one for nodata.
/// It is a volume for a 3-D array or saved tree, or with [`Options::stack`]. A ROS map has the values
/// 0 for free, 100 for occupied and −1 for unknown. With [`Options::values`], all others are nodata.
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
    tree: Tree,
    legend: Legend,
    metadata: Metadata,
}

#[derive(Clone, Debug)]
enum Tree {
    Image(ValueTree<u32>),
    Volume(Octree<u32>),
}

impl Labels {
    /// Reads a file.
    ///
    /// # Errors
    /// As for [`Quadtree::open`](crate::Quadtree::open), or if it has neither two nor three
    /// dimensions.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        read(Source::Path(path.as_ref()), &Job::for_values(options, false), Self::make)
    }

    /// Reads the rest of `reader`, which needs no buffering.
    pub fn from_reader(mut reader: impl Read + Seek, options: &Options) -> Result<Self> {
        read(Source::Reader(&mut reader), &Job::for_values(options, false), Self::make)
    }

    /// Reads a source that cannot seek, whose bytes are held in memory first.
    pub fn from_stream(mut stream: impl Read, options: &Options) -> Result<Self> {
        read(Source::Stream(&mut stream), &Job::for_values(options, false), Self::make)
    }

    fn make(contents: Contents<'_>, job: &Job<'_>) -> Result<Self> {
        let drafted = make(contents, job)?;
        let tree = match drafted.draft.size.len() {
            3 => Tree::Volume(drafted.tree(|number| number)?),
            _ => Tree::Image(drafted.tree(|number| number)?),
        };
        Ok(Self { tree, legend: drafted.legend, metadata: drafted.metadata })
    }

    /// The tree of numbers, if it has two dimensions.
    pub fn image(&self) -> Option<&ValueTree<u32>> {
        if let Tree::Image(image) = &self.tree { Some(image) } else { None }
    }

    /// The tree of numbers, if it has three.
    pub fn volume(&self) -> Option<&Octree<u32>> {
        if let Tree::Volume(volume) = &self.tree { Some(volume) } else { None }
    }

    /// The value that a number stands for, or `None` for nodata.
    pub fn value(&self, number: u32) -> Option<Value> {
        self.legend.values.get(number as usize).copied()
    }

    /// The red, green and blue that the file gives a number's value: the color itself, or its entry
    /// in the palette, laid over white.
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

    /// What may be wrong with what was read.
    pub fn notices(&self) -> &[Notice] {
        &self.metadata.notices
    }

    /// The same values with another image of their numbers, such as a crop or a slice.
    ///
    /// # Errors
    /// If it has a number that stands for nothing.
    pub fn with_image(self, image: ValueTree<u32>) -> Result<Self> {
        let known = self.legend.stored().count();
        let unknown =
            image.leaves().map(|leaf| leaf.value()).find(|&number| number as usize >= known);
        match unknown {
            Some(number) => Err(Error::argument(format!(
                "no value has the number {number}; use those below {known}"
            ))),
            None => Ok(Self { tree: Tree::Image(image), ..self }),
        }
    }

    /// Writes a saved tree, an array or a TIFF of the values, as [`ValueTree::save_with`] does. The
    /// first and the last keep the file's palette, scale and offset.
    pub fn save(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let format = options.format_for(path.as_ref())?;
        atomic::write_file(path.as_ref(), |out| self.to_writer(out, format, options))
    }

    /// Writes to `writer`, which needs no buffering.
    pub fn to_writer(&self, writer: impl Write, format: Format, options: &Options) -> Result<()> {
        let mut out = BufWriter::new(writer);
        match &self.tree {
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
