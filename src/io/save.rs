//! Trees to files and writers.

use std::io::{BufWriter, Write};
use std::path::Path;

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
    /// A 1-bit TIFF with Deflate. The region is stored as 1 and shown black. Needs `tiff`.
    Tiff,
    /// A NumPy array of `bool`, true in the region. Needs `npy`.
    Npy,
    /// A COCO run-length mask whose counts are a string, which `.json` names. Needs `coco`.
    Coco,
    /// The same with a list of counts.
    CocoList,
    /// A feature for each 8-connected component, with its valid polygons on the map. Needs `geojson`.
    GeoJson,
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
    /// If the extension is not `qmk`, `png`, `pbm`, `tif`, `tiff`, `npy`, `json` or `geojson`.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let formats = [
            ("qmk", Self::Qmk),
            ("png", Self::Png),
            ("pbm", Self::Pbm),
            ("tif", Self::Tiff),
            ("tiff", Self::Tiff),
            ("npy", Self::Npy),
            ("json", Self::Coco),
            ("geojson", Self::GeoJson),
        ];
        by_extension(path.as_ref(), &formats)
    }
}

/// The choice that the extension of `path` names.
pub(super) fn by_extension<T: Copy>(path: &Path, choices: &[(&str, T)]) -> Result<T> {
    let extension = path.extension().unwrap_or_default();
    let found = choices.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(|(name, _)| format!(".{name}")).collect();
        let message =
            format!("the extension picks the format; end the name in one of {}", names.join(", "));
        Error::new(ErrorKind::UnknownFormat, message).in_file(path)
    })
}

/// # To files
impl Quadtree {
    /// Writes a saved tree (`.qmk`) or an image in the [`Format`] that the path's extension names.
    ///
    /// Images are written a row at a time. If the write fails, an old file is left whole.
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

    /// [`save`](Self::save) with another format, other limits or reports of progress.
    ///
    /// # Errors
    /// As for [`save`](Self::save).
    pub fn save_with(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let format = options.format_for(path.as_ref())?;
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
        if !matches!(format, Format::Qmk | Format::GeoJson) {
            options.limits.check_image(self.width(), self.height())?;
        }
        let (width, height) = (self.width(), self.height());
        let rows =
            |visit: &mut dyn FnMut(&[u8]) -> Result<()>| self.write_lines(false, options, visit);
        match format {
            Format::Qmk => qmk::write(self, out),
            Format::GeoJson => behind!("geojson", super::geojson::write::mask(self, out)?),
            Format::Pbm => {
                write!(out, "P4\n{width} {height}\n")?;
                rows(&mut |row| Ok(out.write_all(row)?))
            }
            Format::Png => behind!("png", {
                use super::encode::png;
                png::write(out, self.rect(), png::Pixels::Bits, |out| {
                    rows(&mut |black| {
                        let white: Vec<u8> = black.iter().map(|byte| !byte).collect();
                        Ok(out.write_all(&white)?)
                    })
                })?
            }),
            Format::Tiff => behind!("tiff", {
                use crate::raster::{Alpha, Layout, Model, Sample};
                let layout = Layout::new(Sample::Unsigned(1), Model::WhiteIsZero, Alpha::None);
                super::encode::tiff::Image::of_layout(&[width, height], &layout)
                    .on(&self.ground)
                    .write(out, &rows)?
            }),
            Format::Npy => behind!("npy", {
                super::encode::npy::header(out, "|b1", &[height, width])?;
                let spread = |byte: &u8| [7, 6, 5, 4, 3, 2, 1, 0].map(|bit| byte >> bit & 1);
                rows(&mut |row| {
                    let items: Vec<[u8; 8]> = row.iter().map(spread).collect();
                    Ok(out.write_all(&items.as_flattened()[..width as usize])?)
                })?
            }),
            Format::Coco | Format::CocoList => behind!("coco", {
                let as_list = format == Format::CocoList;
                let mut runs = super::encode::coco::Encoder::new(out, width, height, as_list)?;
                let mut take = |column: &[u8]| Ok(runs.column(column)?);
                self.write_lines(true, options, &mut take)?;
                runs.finish()?
            }),
        }
    }

    fn write_lines(
        &self,
        by_columns: bool,
        options: &Options,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (mut done, rows) = (0, if by_columns { self.width() } else { self.height() });
        self.for_each_line(by_columns, |row| {
            write(row)?;
            done += 1;
            options.report(done, rows);
            Ok(())
        })
    }
}
