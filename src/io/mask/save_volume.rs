//! Writing a volume's mask, with the same conventions as an image's mask.

use std::io::{BufWriter, Write};
use std::path::Path;

use crate::advice::PAGE;
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::io::format::Format;
use crate::io::options::Options;
use crate::io::sidecars::{self, Said};
use crate::valued::{Octree, ValueTree};

/// # A mask to files
impl Octree<bool> {
    /// Writes the volume as a mask, so that reading it with the default [`Options`] gives the same region.
    ///
    /// The path's extension selects a TIFF whose region is black, a NumPy array of `bool`, a NIfTI file or a saved
    /// tree. A TIFF and a saved tree keep the nodata. [`save`](Self::save) writes a label map of 0 and 1 instead.
    ///
    /// # Errors
    /// As for [`Quadtree::save`](crate::Quadtree::save).
    pub fn save_mask(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let format = options.format_for(path.as_ref())?;
        let said = Said { place: self.ground.get(), categories: &[] };
        let notice = sidecars::save(path.as_ref(), format, said, |out| {
            self.write_mask(out, format, options)
        })?;
        options.tell(notice.as_slice());
        Ok(())
    }

    /// Writes the mask as [`save_mask`](Self::save_mask) does, to `writer`, which needs no buffering.
    ///
    /// # Errors
    /// As for [`Quadtree::to_writer`](crate::Quadtree::to_writer).
    pub fn write_mask(&self, writer: impl Write, format: Format, options: &Options) -> Result<()> {
        let mut out = BufWriter::new(writer);
        if format != Format::Qmk {
            options.limits.check(Limit::Pixels, self.bounds().area())?;
            options.limits.check(Limit::Width, self.size()[0].into())?;
        }
        match format {
            Format::Qmk => self.to_writer(&mut out, format, options),
            Format::Nifti | Format::NiftiGz => {
                self.mask(|is_own| is_own)?.to_writer(&mut out, format, options)
            }
            Format::Tiff => behind!("tiff", self.write_tiff(&mut out, options.writes_bytes)?),
            Format::Npy => behind!("npy", {
                let [width, height, depth] = self.size();
                crate::io::formats::npy::header(&mut out, "|b1", &[depth, height, width])?;
                self.write_rows(|is_own| is_own, Some(1), &mut |row| Ok(out.write_all(row)?))?
            }),
            _ => Err(Error::new(
                ErrorKind::UnknownFormat,
                format!(
                    "a volume is written as .qmk, .npy, .tif, .nii or .nii.gz; for another format, pick a slice with {PAGE}"
                ),
            )),
        }?;
        Ok(out.flush()?)
    }

    #[cfg(feature = "tiff")]
    fn write_tiff(&self, out: &mut dyn Write, as_bytes: bool) -> Result<()> {
        use crate::io::formats::{stream::Visit, tiff};
        let rows =
            |visit: Visit<'_>| self.write_rows(|is_own| is_own, as_bytes.then_some(255), visit);
        // A nodata pixel that has since joined the region is written as data.
        let valid = self
            .nodata()
            .map(|nodata| nodata.zip(self, |is_gap, is_own| is_own || !is_gap))
            .transpose()?;
        let valid = valid
            .map(|valid| move |visit: Visit<'_>| valid.write_rows(|is_own| is_own, None, visit));
        tiff::write_mask(out, (&self.size(), &self.ground), as_bytes, &rows, valid)
    }
}

impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Sends the rows, with `byte` for each pixel that `is_set` and 0 for the rest. If `byte` is `None`, sends bits.
    #[cfg(any(feature = "tiff", feature = "npy"))]
    pub(in crate::io) fn write_rows(
        &self,
        is_set: impl Fn(T) -> bool,
        byte: Option<u8>,
        visit: crate::io::formats::stream::Visit<'_>,
    ) -> Result<()> {
        let mut row: Vec<u8> =
            crate::memory::zeroed(self.size()[0].div_ceil(byte.map_or(8, |_| 1)).into())?;
        self.for_each_line(|runs| {
            row.fill(0);
            let starts = [0].into_iter().chain(runs.iter().map(|&(_, end)| end));
            for (&(_, end), start) in
                runs.iter().zip(starts).filter(|((value, _), _)| is_set(*value))
            {
                match byte {
                    Some(byte) => row[start as usize..end as usize].fill(byte),
                    None => crate::sample::pack::set_run(&mut row, start..end),
                }
            }
            visit(&row)
        })
    }
}
