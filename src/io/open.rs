//! Trees from files and readers.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use image::metadata::Orientation;

use super::input::{ReadSeek, input};
use super::{Options, decode, qmk};
use crate::error::{Limit, Result};
use crate::raster::{self, Row, RowSink};
use crate::tree::Quadtree;

/// # From files
impl Quadtree {
    /// Reads an image or a saved tree, under the default [`Threshold`](crate::Threshold) and
    /// [`Limits`](crate::Limits).
    ///
    /// The format is told by the content, never by the name. The [`io`](crate::io) module lists
    /// the formats.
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
    /// If the file cannot be read, is of no known format, is cut or damaged, or is past a limit;
    /// or if the default threshold finds only low values. The error names the file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// [`open`](Self::open) with another threshold, other limits or reports of progress.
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
        read_file(path.as_ref(), options).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Reads an image or a saved tree from the rest of `reader`, which needs no buffering.
    ///
    /// For bytes in memory, pass a [`Cursor`].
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
    /// As for [`open`](Self::open).
    pub fn from_reader(mut reader: impl Read + Seek, options: &Options) -> Result<Self> {
        read(&mut reader, options)
    }
}

fn read_file(path: &Path, options: &Options) -> Result<Quadtree> {
    let mut file = File::open(path)?;
    if file.metadata()?.is_file() {
        return read(&mut file, options);
    }
    // A pipe cannot seek, so it is read into memory first.
    let (mut bytes, most) = (Vec::new(), options.limits.get(Limit::DecoderBytes));
    if file.take(most.saturating_add(1)).read_to_end(&mut bytes)? as u64 > most {
        return Err(options.limits.exceeded(Limit::DecoderBytes, None));
    }
    read(&mut Cursor::new(bytes), options)
}

fn read(stream: &mut dyn ReadSeek, options: &Options) -> Result<Quadtree> {
    let mut input = input(stream)?;
    let mut head = Vec::new();
    input.by_ref().take(16).read_to_end(&mut head)?;
    if qmk::starts(&head) {
        input.rewind()?;
        let tree = qmk::read(&mut input, options.limits)?;
        if !options.threshold.is_inverted() {
            return Ok(tree);
        }
        return tree.complement_within(options.limits);
    }
    let decoder = decode::decoder_for(&head)?;
    let mut orientation = Orientation::NoTransforms;
    let tree = raster::build(options.threshold, options.limits, |sink| {
        input.rewind()?;
        orientation =
            decoder(&mut input, options.limits, &mut Progress { sink, options, done: 0, rows: 0 })?;
        Ok(())
    })?;
    tree.oriented(orientation, options.limits)
}

/// Reports the rows that pass through it.
struct Progress<'a> {
    sink: &'a mut dyn RowSink,
    options: &'a Options,
    done: u32,
    rows: u32,
}

impl RowSink for Progress<'_> {
    fn start(&mut self, width: u32, height: u32, full_scale: f64) -> Result<()> {
        self.rows = height;
        self.sink.start(width, height, full_scale)
    }

    fn row(&mut self, row: Row<'_>) -> Result<()> {
        self.sink.row(row)?;
        self.done += 1;
        self.options.report(self.done, self.rows);
        Ok(())
    }
}
