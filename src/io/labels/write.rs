//! From a tree of numbers and their legend to files and rows.

use std::io::Write;

use crate::error::{Error, ErrorKind, Limit, Result};
use crate::io::format::Format;
use crate::io::formats::decoder::Decoded;
use crate::io::formats::legend::Legend;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::qmk;
use crate::io::formats::stream::Visit;
use crate::io::options::Options;
use crate::limits::Limits;
use crate::memory::zeroed;
use crate::sample::{Layout, RowSink};
use crate::valued::ValueTree;

impl Legend {
    pub(super) fn write<const D: usize>(
        &self,
        tree: &ValueTree<u32, D>,
        metadata: &Metadata,
        out: &mut dyn Write,
        format: Format,
        options: &Options,
    ) -> Result<()> {
        let metadata = &metadata.clone().on(&tree.ground);
        let lines =
            (tree.bounds().area() / u64::from(tree.size()[0])).try_into().unwrap_or(u32::MAX);
        #[cfg_attr(not(feature = "codecs"), allow(unused_variables))]
        let rows = |visit: Visit<'_>| {
            let mut done = 0_u32;
            self.for_each_row(tree, options.limits, |row| {
                done = done.saturating_add(1);
                visit(row).and_then(|()| options.report(done, lines))
            })
        };
        #[cfg_attr(not(feature = "codecs"), allow(unused_variables))]
        let image =
            || (tree as &dyn std::any::Any).downcast_ref::<ValueTree<u32>>().expect("D is 2");
        match format {
            Format::Qmk => qmk::write_values(tree, self, metadata, out),
            Format::Npy => behind!("npy", {
                let shape: Vec<u32> = tree
                    .size()
                    .into_iter()
                    .rev()
                    .chain(self.sample.is_none().then_some(3))
                    .collect();
                crate::io::formats::npy::header(
                    out,
                    &crate::io::formats::npy::type_name(self.layout().sample),
                    &shape,
                )?;
                rows(&mut |row| Ok(out.write_all(row)?))?
            }),
            Format::Tiff if D == 2 && options.is_cog => behind!("tiff", {
                options.limits.check(Limit::Pixels, tree.bounds().area())?;
                let pixels = self.row();
                let cog = crate::io::formats::tiff::Cog {
                    layout: &self.layout(),
                    metadata,
                    nodata: self.len(),
                    has_mask_band: self.sample.is_none() && self.nodata.is_some(),
                    rows: &|tile, visit| self.rows_of(tile, &pixels, visit),
                };
                cog.write(image(), options, out)?
            }),
            Format::Png if D == 2 => behind!("png", {
                crate::io::formats::png::write_labels(
                    out,
                    image().bounds().into(),
                    self,
                    metadata,
                    &rows,
                )?
            }),
            Format::Tiff if D == 2 || D == 3 => behind!("tiff", {
                let valid =
                    |visit: Visit<'_>| tree.write_rows(|number| number < self.len(), None, visit);
                let image = crate::io::formats::tiff::Image::new(
                    &tree.size(),
                    &self.layout(),
                    metadata,
                    &rows,
                );
                let is_color_with_gaps = self.sample.is_none() && self.nodata.is_some();
                if is_color_with_gaps { image.with_mask_band(&valid) } else { image }.write(out)?
            }),
            Format::Nifti | Format::NiftiGz if D == 2 || D == 3 => behind!("nifti", {
                let image = (&tree.size()[..], &self.layout(), metadata);
                crate::io::formats::nifti::write(out, image, format == Format::NiftiGz, &rows)?
            }),
            Format::GeoJson if D == 2 => behind!("geojson", {
                crate::io::formats::geojson::write::values(
                    image(),
                    self,
                    options.is_wgs84,
                    &|| options.check_stop(),
                    out,
                )?
            }),
            _ => {
                let message = "values are written as .qmk or .npy, an image or a volume of them as .tif or .nii, and an \
                               image as .png or .geojson; draw them for a picture";
                Err(Error::new(ErrorKind::UnknownFormat, message))
            }
        }
    }

    /// Calls `visit` with each line as `layout` describes it.
    fn for_each_row<const D: usize>(
        &self,
        tree: &ValueTree<u32, D>,
        limits: Limits,
        visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        limits
            .check(Limit::Pixels, tree.bounds().area())
            .and(limits.check(Limit::Width, tree.size()[0].into()))?;
        self.rows_of(tree, &self.row(), visit)
    }

    /// Calls `visit` with each row, without checking limits. `pixels` is this legend's [`row`](Self::row).
    fn rows_of<const D: usize>(
        &self,
        tree: &ValueTree<u32, D>,
        pixels: &[u8],
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let (width, size) = (u64::from(tree.size()[0]), self.pixel_bytes());
        let mut row: Vec<u8> = zeroed(width * size as u64)?;
        tree.for_each_line(|runs| {
            let mut start = 0;
            for &(number, end) in runs {
                let (run, pixel) = (
                    &mut row[start..end as usize * size],
                    &pixels[number as usize * size..][..size],
                );
                match pixel {
                    [byte, rest @ ..] if rest.iter().all(|other| other == byte) => run.fill(*byte),
                    _ => {
                        run.chunks_exact_mut(size).for_each(|stored| stored.copy_from_slice(pixel))
                    }
                }
                start = end as usize * size;
            }
            visit(&row)
        })
    }

    /// Sends a tree of two or three dimensions as a decoder would.
    pub(in crate::io) fn send<const D: usize>(
        &self,
        tree: &ValueTree<u32, D>,
        limits: Limits,
        sink: &mut dyn RowSink,
    ) -> Result<Decoded> {
        let size = tree.size();
        sink.start(size[0], size[1], Layout { depth: size.get(2).copied(), ..self.layout() })?;
        self.for_each_row(tree, limits, |row| sink.row(row))?;
        Ok(Decoded { metadata: Metadata::default().on(&tree.ground), ..Decoded::upright(1) })
    }
}
