//! Trees to files and writers.

use std::io::{BufWriter, Write};
use std::path::Path;

use image::metadata::Orientation;

use super::{Options, atomic, qmk};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::Quadtree;

/// A format that a tree can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A saved tree: one byte for each GRAY node, whatever the image's size.
    Qmk,
    /// A 1-bit gray PNG. Needs the `png` feature.
    Png,
    /// A raw PBM.
    Pbm,
}

impl Format {
    /// The format that a path's extension names, in any case.
    ///
    /// ```
    /// # use quadmask::io::Format;
    /// assert_eq!(Format::from_path("map.PNG")?, Format::Png);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the extension is not `qmk`, `png` or `pbm`.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        by_extension(path.as_ref(), &[("qmk", Self::Qmk), ("png", Self::Png), ("pbm", Self::Pbm)])
    }
}

/// The choice that the extension of `path` names.
pub(super) fn by_extension<T: Copy>(path: &Path, choices: &[(&str, T)]) -> Result<T> {
    let extension = path.extension().unwrap_or_default();
    let found = choices.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(|(name, _)| format!(".{name}")).collect();
        let message =
            format!("the extension picks the format; end the name in {}", names.join(" or "));
        Error::new(ErrorKind::UnknownFormat, message).in_file(path)
    })
}

/// # To files
impl Quadtree {
    /// Writes a saved tree (`.qmk`) or an image (`.png`, `.pbm`), by the path's extension.
    ///
    /// Images are written a strip at a time. If the write fails, an old file is left whole.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("map.qmk");
    /// let tree = Quadtree::from_fn(100, 60, |x, y| x > y)?;
    /// tree.save(&path)?;
    /// assert_eq!(Quadtree::open(&path)?, tree);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the extension is unknown, the file cannot be written, or an image would be past the
    /// default [`Limits`](crate::Limits). The error names the file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path, &Options::new())
    }

    /// [`save`](Self::save) with other limits or reports of progress.
    ///
    /// # Errors
    /// As for [`save`](Self::save).
    pub fn save_with(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let format = Format::from_path(&path)?;
        atomic::write_file(path.as_ref(), |out| self.write(out, format, options))
    }

    /// Writes a saved tree or an image to `writer`, which needs no buffering.
    ///
    /// ```
    /// use quadmask::{
    ///     Quadtree,
    ///     io::{Format, Options},
    /// };
    ///
    /// let mut bytes = Vec::new();
    /// Quadtree::from_fn(8, 1, |x, _| x < 4)?.to_writer(
    ///     &mut bytes,
    ///     Format::Pbm,
    ///     &Options::new(),
    /// )?;
    /// assert_eq!(bytes, b"P4\n8 1\n\xf0");
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the writer fails, or an image would be past the limits.
    pub fn to_writer(&self, writer: impl Write, format: Format, options: &Options) -> Result<()> {
        let mut out = BufWriter::new(writer);
        self.write(&mut out, format, options)?;
        Ok(out.flush()?)
    }

    fn write(&self, out: &mut dyn Write, format: Format, options: &Options) -> Result<()> {
        if format != Format::Qmk {
            options.limits.check_image(self.width(), self.height())?;
        }
        match format {
            Format::Qmk => qmk::write(self, out),
            Format::Pbm => {
                write!(out, "P4\n{} {}\n", self.width(), self.height())?;
                self.write_rows(options, |row| out.write_all(row))
            }
            #[cfg(feature = "png")]
            Format::Png => {
                super::encode::png(out, self.rect(), super::encode::Pixels::Bits, |out| {
                    let mut white = Vec::new();
                    self.write_rows(options, |black| {
                        white.clear();
                        white.extend(black.iter().map(|byte| !byte));
                        out.write_all(&white)
                    })
                })
            }
            #[cfg(not(feature = "png"))]
            Format::Png => Err(Error::feature_off("png")),
        }
    }

    fn write_rows(
        &self,
        options: &Options,
        mut write: impl FnMut(&[u8]) -> std::io::Result<()>,
    ) -> Result<()> {
        let mut done = 0;
        self.for_each_row(Orientation::NoTransforms, |row| {
            write(row)?;
            done += 1;
            options.report(done, self.height());
            Ok(())
        })
    }
}
