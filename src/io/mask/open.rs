//! The calls that read a mask.

use std::io::{Read, Seek};
use std::path::Path;

use super::make::make;
use super::result::Mask;
use crate::error::Result;
use crate::io::array::Array;
use crate::io::job::Job;
use crate::io::options::Options;
use crate::io::read::{Contents, read};
use crate::io::source::Source;
use crate::tree::Quadtree;

/// # From files
impl Quadtree {
    /// Reads an image, a map or a saved tree, under the default [`Threshold`](crate::Threshold) and
    /// [`Limits`](crate::Limits).
    ///
    /// The format is detected from the content, never from the name. The [`io`](crate::io) module lists the formats.
    ///
    /// ```
    /// # #[cfg(feature = "png")] {
    /// let tree = quadmask::Quadtree::open("assets/aegean.png")?;
    /// assert_eq!((tree.width(), tree.height()), (1201, 833));
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, has an unknown format, is truncated or damaged, or exceeds a limit; or if the
    /// default [`Threshold`](crate::Threshold) refuses the image because all its values are low. The error names the
    /// file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// Reads a file as [`open`](Self::open) does, with options such as the threshold, band, page and limits.
    ///
    /// [`Options::on_notice`] reports when the default threshold is likely wrong.
    /// [`Dataset::open`](crate::Dataset::open) also keeps a description of what was read.
    ///
    /// ```
    /// # #[cfg(feature = "png")] {
    /// use quadmask::{Quadtree, Threshold, io::Options};
    ///
    /// let options = Options::new().threshold(Threshold::default().inverted());
    /// let sea = Quadtree::open_with("assets/aegean.png", &options)?;
    /// assert_eq!(sea, !Quadtree::open("assets/aegean.png")?);
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        read(Source::Path(path.as_ref()), &Job::for_tree(options), make).map(Mask::into_tree)
    }

    /// Reads an image or a saved tree from the rest of `reader`, which needs no buffering.
    ///
    /// For bytes in memory, pass a [`Cursor`](std::io::Cursor).
    ///
    /// ```
    /// # #[cfg(feature = "pnm")] {
    /// use quadmask::{Quadtree, io::Options};
    ///
    /// let tree =
    ///     Quadtree::from_reader(std::io::Cursor::new("P1 2 2  1 0  0 1"), &Options::new())?;
    /// assert_eq!(tree, Quadtree::from_fn(2, 2, |x, y| x == y)?);
    /// # }
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`open`](Self::open). A ROS map is refused, since its image is another file.
    pub fn from_reader(mut reader: impl Read + Seek, options: &Options) -> Result<Self> {
        read(Source::Reader(&mut reader), &Job::for_tree(options), make).map(Mask::into_tree)
    }
}

impl Mask {
    pub(crate) fn from_array(array: &Array<'_>, options: &Options) -> Result<Self> {
        make(Contents::Array(array), &Job::for_tree(options))
    }

    /// Reads a file's region.
    ///
    /// # Errors
    /// As for [`Quadtree::open`].
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        read(Source::Path(path.as_ref()), &Job::for_mask(options), make)
    }

    /// Reads the region from the rest of `reader`, which needs no buffering.
    ///
    /// # Errors
    /// As for [`Quadtree::from_reader`].
    pub fn from_reader(mut reader: impl Read + Seek, options: &Options) -> Result<Self> {
        read(Source::Reader(&mut reader), &Job::for_mask(options), make)
    }

    /// Reads the region from a source that cannot seek, such as standard input. All of its bytes are read into memory
    /// first, up to the [limit](crate::Limits) on a decoder's memory.
    ///
    /// # Errors
    /// As for [`Quadtree::from_reader`].
    pub fn from_stream(mut stream: impl Read, options: &Options) -> Result<Self> {
        read(Source::Stream(&mut stream), &Job::for_mask(options), make)
    }
}
