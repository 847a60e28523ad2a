//! The calls that write a mask.

use std::io::{BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};
use crate::io::format::Format;
use crate::io::formats::qmk;
use crate::io::formats::stream::Visit;
use crate::io::options::Options;
use crate::io::sidecars::{self, Said};
use crate::tree::Quadtree;

/// # To files
impl Quadtree {
    /// Writes a saved tree (`.qmk`) or an image in the [`Format`] that the path's extension names.
    ///
    /// Images are written a row at a time. If the write fails, an existing file is left unchanged.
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

    /// Writes a file as [`save`](Self::save) does, with options such as the format, limits and progress reports.
    ///
    /// # Errors
    /// As for [`save`](Self::save).
    pub fn save_with(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let format = options.format_for(path.as_ref())?;
        if format == Format::Ros {
            return behind!("ros", crate::io::robot::save_mask(self, path.as_ref(), options)?);
        }
        let said = Said { place: self.ground.get(), categories: &[] };
        let notice =
            sidecars::save(path.as_ref(), format, said, |out| self.write(out, format, options))?;
        options.tell(notice.as_slice());
        Ok(())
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
        let (width, height) = (self.width(), self.height());
        if !matches!(format, Format::Qmk | Format::GeoJson) {
            options.limits.check_image(width, height)?;
        }
        match format {
            Format::Qmk => qmk::write(self, out),
            Format::Ros => Err(Error::argument("a ROS map is two files; save it by its path")),
            Format::GeoJson => {
                behind!(
                    "geojson",
                    crate::io::formats::geojson::write::mask(
                        self,
                        options.is_wgs84,
                        &|| options.check_stop(),
                        out
                    )?
                )
            }
            Format::Pbm => {
                write!(out, "P4\n{width} {height}\n")?;
                self.write_lines(false, options, &mut |row| Ok(out.write_all(row)?))
            }
            Format::Png => behind!("png", self.write_png(out, options)?),
            Format::Tiff if options.is_cog => behind!("tiff", self.write_cog(out, options)?),
            Format::Tiff => behind!("tiff", self.write_tiff(out, options)?),
            Format::Npy => behind!("npy", {
                crate::io::formats::npy::header(out, "|b1", &[height, width])?;
                self.write_bytes([0, 1], options, &mut |row| Ok(out.write_all(row)?))?
            }),
            Format::Nifti | Format::NiftiGz => {
                self.to_values(true, false)?.to_writer(out, format, options)
            }
            Format::Coco | Format::CocoList => behind!("coco", {
                let as_list = format == Format::CocoList;
                let mut runs = crate::io::formats::coco::Encoder::new(out, width, height, as_list)?;
                self.write_lines(true, options, &mut |column| Ok(runs.column(column)?))?;
                runs.finish()?
            }),
        }
    }

    #[cfg(feature = "png")]
    fn write_png(&self, out: &mut dyn Write, options: &Options) -> Result<()> {
        use crate::io::formats::png::{Pixels, write};
        if options.writes_bytes {
            return write(out, self.rect(), Pixels::Gray, |out| {
                self.write_bytes([255, 0], options, &mut |row| Ok(out.write_all(row)?))
            });
        }
        write(out, self.rect(), Pixels::Bits, |out| {
            self.write_lines(false, options, &mut |black| {
                Ok(out.write_all(&Vec::from_iter(black.iter().map(|byte| !byte)))?)
            })
        })
    }

    #[cfg(feature = "tiff")]
    fn write_tiff(&self, out: &mut dyn Write, options: &Options) -> Result<()> {
        let rows = |visit: Visit<'_>| match options.writes_bytes {
            true => self.write_bytes([0, 255], options, visit),
            false => self.write_lines(false, options, visit),
        };
        // A nodata pixel that has since joined the region is written as data.
        let valid =
            self.nodata().map(|nodata| nodata.difference(self)?.complement()).transpose()?;
        let valid = valid.map(|valid| move |visit: Visit<'_>| valid.for_each_line(false, visit));
        let grid = (&self.size()[..], &self.ground);
        crate::io::formats::tiff::write_mask(out, grid, options.writes_bytes, &rows, valid)
    }

    #[cfg(feature = "tiff")]
    fn write_cog(&self, out: &mut dyn Write, options: &Options) -> Result<()> {
        use crate::io::formats::{metadata::Metadata, tiff};
        const REGION: u32 = 1;
        const NODATA: u32 = 2;
        let mut numbers = self.to_values(REGION, 0)?;
        numbers.set_limits(self.limits().for_steps());
        if let Some(gaps) = self.nodata() {
            // A nodata pixel that has since joined the region is written as data.
            numbers.fill_tree(&gaps.difference(self)?.to_values(true, false)?, [0; 2], NODATA)?;
        }
        let byte = options.writes_bytes.then_some(u8::MAX);
        let cog = tiff::Cog {
            layout: &tiff::mask_layout(options.writes_bytes),
            metadata: &Metadata::default().on(&self.ground),
            nodata: NODATA,
            has_mask_band: self.nodata().is_some(),
            rows: &|tile, visit| tile.write_rows(|number| number == REGION, byte, visit),
        };
        cog.write(&numbers, options, out)
    }

    /// Sends the rows with a byte for each pixel: the first of `bytes` for WHITE, the second for BLACK.
    #[cfg(any(feature = "png", feature = "tiff", feature = "npy"))]
    fn write_bytes(&self, bytes: [u8; 2], options: &Options, write: Visit<'_>) -> Result<()> {
        let spread =
            |bits: &u8| [7, 6, 5, 4, 3, 2, 1, 0].map(|i| bytes[usize::from(bits >> i & 1)]);
        self.write_lines(false, options, &mut |row| {
            write(&Vec::from_iter(row.iter().map(spread)).as_flattened()[..self.width() as usize])
        })
    }

    /// Sends the rows or the columns as bits, and reports progress.
    fn write_lines(&self, by_columns: bool, options: &Options, write: Visit<'_>) -> Result<()> {
        let (mut done, rows) = (0, if by_columns { self.width() } else { self.height() });
        self.for_each_line(by_columns, |row| {
            write(row)?;
            done += 1;
            options.report(done, rows)
        })
    }
}
