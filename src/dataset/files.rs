//! A dataset from a file or an array, and to a file.

use std::io::{Read, Seek, Write};
use std::path::Path;

use super::Dataset;
use super::pixels::Pixels;
use crate::error::{Error, Result};
use crate::io::formats::pam;
use crate::io::sidecars::{self, Said};
use crate::io::{Array, Format, Labels, Mask, Notice, Options};
use crate::sample::SampleType;

/// Whether a file or an array is read as a mask or as a label map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A mask of the pixels that the options select, as [`Mask`] reads it. For an array, the default is the nonzero
    /// pixels.
    Mask,
    /// A label map of all the stored values, as [`Labels`] reads them.
    Labels,
}

/// # From and to files
///
/// Reading has the same errors as [`Quadtree::open`](crate::Quadtree::open), and writing has the same errors as
/// [`Quadtree::save`](crate::Quadtree::save).
impl Dataset {
    /// Reads a file of any [format](crate::io).
    pub fn open(path: impl AsRef<Path>, kind: Kind, options: &Options) -> Result<Self> {
        match kind {
            Kind::Mask => Mask::open(path, options).map(Self::from),
            Kind::Labels => Labels::open(path, options)?.try_into(),
        }
    }

    /// Reads the rest of `reader`, which needs no buffering.
    pub fn from_reader(reader: impl Read + Seek, kind: Kind, options: &Options) -> Result<Self> {
        match kind {
            Kind::Mask => Mask::from_reader(reader, options).map(Self::from),
            Kind::Labels => Labels::from_reader(reader, options)?.try_into(),
        }
    }

    /// Reads a stream that cannot seek, by first loading all its bytes into memory.
    pub fn from_stream(stream: impl Read, kind: Kind, options: &Options) -> Result<Self> {
        match kind {
            Kind::Mask => Mask::from_stream(stream, options).map(Self::from),
            Kind::Labels => Labels::from_stream(stream, options)?.try_into(),
        }
    }

    /// Reads pixels that are in memory, under the same options and limits as a file.
    pub fn from_array(array: &Array<'_>, kind: Kind, options: &Options) -> Result<Self> {
        match kind {
            Kind::Mask => Mask::from_array(array, options).map(Self::from),
            Kind::Labels => Labels::from_array(array, options)?.try_into(),
        }
    }

    /// A human-readable description of what was stored in the file that this mask was read from. Derived datasets, such
    /// as crops, may keep it. It is empty for a dataset that was read as a label map.
    pub fn contents(&self) -> &str {
        &self.origin.contents
    }

    /// A description, for people, of which pixels of this mask's source file were taken as the region.
    pub fn region(&self) -> &str {
        &self.origin.region
    }

    /// Whether this mask was read from a file with several classes and with no rule to select among them, so that the
    /// classes can no longer be told apart.
    pub fn has_lost_classes(&self) -> bool {
        self.origin.doubts.was_label_map
    }

    /// Writes a file in the [`Format`] that the path's extension names, and returns notices about anything that the
    /// format cannot store. If the write fails or is stopped, an existing file is left intact.
    pub fn save(&self, path: impl AsRef<Path>, options: &Options) -> Result<Vec<Notice>> {
        let (path, format) = (path.as_ref(), options.format_for(path.as_ref())?);
        if let Some(narrow) = self.narrowed_for(format, options)? {
            return narrow.save(path, options);
        }
        let said = Said { place: self.georeference(), categories: self.categories() };
        let stale = match &self.pixels {
            // A ROS map is two files.
            Pixels::Mask(tree) if format == Format::Ros => {
                tree.save_with(path, options).map(|()| None)
            }
            labels if format == Format::Ros && !labels.is_mask() => {
                self.to_labels()?.save(path, options).map(|()| None)
            }
            _ => sidecars::save(path, format, said, |out| {
                self.write(out, format, options).and_then(|()| options.check_stop())
            }),
        }?;
        let has_names_beside = format == Format::Tiff
            && path.is_file()
            && pam::of_categories(self.categories()).is_some();
        let mut notices = self.notices_on_writing(format, has_names_beside, options);
        notices.extend(stale);
        Ok(notices)
    }

    /// Writes the dataset to `writer`, which needs no buffering, and returns notices about anything that `format`
    /// cannot store.
    pub fn to_writer(
        &self,
        mut writer: impl Write,
        format: Format,
        options: &Options,
    ) -> Result<Vec<Notice>> {
        if let Some(narrow) = self.narrowed_for(format, options)? {
            return narrow.to_writer(writer, format, options);
        }
        self.write(&mut writer, format, options)
            .map(|()| self.notices_on_writing(format, false, options))
    }

    /// The label map cast to a type that the format can store, or `None` if no cast is needed. Also rejects options
    /// that do not apply to the format.
    fn narrowed_for(&self, format: Format, options: &Options) -> Result<Option<Self>> {
        use SampleType::{Bool, Color, U8, U16};
        if options.is_cog && (format != Format::Tiff || self.pixels.axes() != 2) {
            return Err(Error::argument(
                "a cloud-optimized GeoTIFF is an image in a .tif; write a volume or another format plainly",
            ));
        }
        if format != Format::Png
            || self.pixels.axes() != 2
            || [Bool, Color, U8, U16].contains(&self.coding.sample)
        {
            return Ok(None);
        }
        let mut casts = [U8, U16].into_iter().filter_map(|sample| self.cast(sample).ok());
        casts.find(|own| own.coding.sample.bytes() <= 2).map(Some).ok_or_else(|| {
            Error::argument("a PNG holds only the whole numbers from 0 to 65535; renumber the values, or write a .tif")
        })
    }

    fn write(&self, out: &mut dyn Write, format: Format, options: &Options) -> Result<()> {
        match &self.pixels {
            Pixels::Mask(tree) => tree.to_writer(out, format, options),
            Pixels::VolumeMask(tree) => tree.write_mask(out, format, options),
            _ => self.to_labels()?.to_writer(out, format, options),
        }
    }

    fn notices_on_writing(
        &self,
        format: Format,
        has_names_beside: bool,
        options: &Options,
    ) -> Vec<Notice> {
        let place = self.grid().ok().and_then(|grid| grid.notice_on_writing(format, options));
        let names = (!self.categories().is_empty() && format != Format::Qmk && !has_names_beside).then(|| {
            Notice::new(
                "the names of its categories are not written; a .qmk keeps them, and a .tif those of the values 0 to 65535",
            )
        });
        let holds_palette = match format {
            Format::Tiff => [SampleType::U8, SampleType::U16].contains(&self.coding.sample),
            Format::Png => self.coding.sample == SampleType::U8,
            _ => true,
        };
        let colors = (self.palette().is_some() && !self.pixels.is_mask() && !holds_palette).then(|| {
            Notice::new(
                "its palette is not written; a .qmk keeps it, a .tif does for unsigned values of 8 or 16 bits, and a .png for those of 8",
            )
        });
        let is_unplaced =
            format == Format::Png && !self.pixels.is_mask() && self.georeference().is_some();
        let place = place.or(is_unplaced.then(|| {
            Notice::new("a PNG holds neither a place on a map nor nodata; .tif and .qmk keep both")
        }));
        let holds_nodata =
            matches!(format, Format::Qmk | Format::Tiff | Format::Ros | Format::GeoJson);
        let gaps = (!holds_nodata && self.has_gaps()).then(|| {
            let written = match self.coding.nodata {
                Some(code) => format!("the value {}", self.coding.sample.value(code)),
                None => "ordinary pixels".to_owned(),
            };
            Notice::new(format!(
                "this format has no nodata, so that is written as {written}; .tif and .qmk keep it"
            ))
        });
        // The notice about a lost georeference already mentions nodata.
        place.or(gaps).into_iter().chain(names).chain(colors).collect()
    }
}
