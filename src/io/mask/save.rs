//! The calls that write a mask.

use std::io::{BufWriter, Write};
use std::path::Path;

use crate::error::Result;
use crate::io::atomic;
use crate::io::format::Format;
use crate::io::formats::qmk;
use crate::io::options::Options;
use crate::tree::Quadtree;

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
            Format::GeoJson => {
                behind!("geojson", crate::io::formats::geojson::write::mask(self, out)?)
            }
            Format::Pbm => {
                write!(out, "P4\n{width} {height}\n")?;
                rows(&mut |row| Ok(out.write_all(row)?))
            }
            Format::Png => behind!("png", {
                use crate::io::formats::png;
                png::write(out, self.rect(), png::Pixels::Bits, |out| {
                    rows(&mut |black| {
                        let white: Vec<u8> = black.iter().map(|byte| !byte).collect();
                        Ok(out.write_all(&white)?)
                    })
                })?
            }),
            Format::Tiff => behind!("tiff", {
                use crate::sample::{Alpha, Layout, Model, Sample};
                let layout = Layout::new(Sample::Unsigned(1), Model::WhiteIsZero, Alpha::None);
                crate::io::formats::tiff::Image::of_layout(&[width, height], &layout)
                    .with(&crate::io::formats::metadata::Metadata::on(&self.ground))
                    .write(out, &rows)?
            }),
            Format::Npy => behind!("npy", {
                crate::io::formats::npy::header(out, "|b1", &[height, width])?;
                let spread = |byte: &u8| [7, 6, 5, 4, 3, 2, 1, 0].map(|bit| byte >> bit & 1);
                rows(&mut |row| {
                    let items: Vec<[u8; 8]> = row.iter().map(spread).collect();
                    Ok(out.write_all(&items.as_flattened()[..width as usize])?)
                })?
            }),
            Format::Coco | Format::CocoList => behind!("coco", {
                let as_list = format == Format::CocoList;
                let mut runs = crate::io::formats::coco::Encoder::new(out, width, height, as_list)?;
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
