//! Saving pictures, and drawing a `Labels`.

use std::io::Write;
use std::path::Path;

use super::atomic;
use super::format::Format;
use super::format::by_extension;
use super::labels::Labels;
use super::sidecars::{self, Said};
use crate::advice::PAGE;
use crate::error::{Error, Result};
use crate::neighbor::Trace;
use crate::picture::Picture;
use crate::picture::palette::{self, Rgb};

impl Picture<'static> {
    /// Draws a label map in the colors that its file gives the values. Values without a color are assigned one, and
    /// nodata is white.
    ///
    /// # Errors
    /// If the label map is a volume.
    pub fn of_labels(labels: &Labels) -> Result<Self> {
        let image = labels.image().ok_or_else(|| {
            Error::argument(format!("a volume has no picture; pick a slice with {PAGE}"))
        })?;
        Self::of_values(image, |number| color(labels, number))
    }
}

fn color(labels: &Labels, number: u32) -> Rgb {
    match labels.value(number) {
        Some(_) => labels.color(number).unwrap_or_else(|| palette::of_label(number as usize)),
        None => palette::PLAIN[0],
    }
}

impl Picture<'_> {
    /// Adds a legend under the picture, with the color of each value in `labels`. If there are many values, the legend
    /// lists those with the largest areas, as many as fit in a third of the picture's size.
    #[must_use]
    pub fn legend(self, labels: &Labels) -> Self {
        let measures = labels.image().map(|image| image.measures()).unwrap_or_default();
        let name = |number| match labels.value(number) {
            _ if labels.value(0).is_some_and(|first| first.is_color()) => None,
            Some(value) => Some(value.to_string()),
            None => Some("nodata".to_owned()),
        };
        self.with_legend(
            measures.into_iter().filter_map(|(number, own)| {
                Some((name(number)?, color(labels, number), own.area()))
            }),
        )
    }

    /// Writes the picture as `.svg` or `.png`, by the path's extension. If the write fails, an existing file is left
    /// unchanged.
    ///
    /// # Errors
    /// If the extension is neither `.svg` nor `.png`, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let is_svg = by_extension(path.as_ref(), &[("svg", true), ("png", false)])?;
        let path = path.as_ref();
        match is_svg {
            true => atomic::write_file(path, |out| Ok(out.write_all(self.to_svg().as_bytes())?)),
            false => sidecars::save(path, Format::Png, Said::default(), |out| self.write_png(out))
                .map(drop),
        }
    }

    /// Writes the picture as PNG to `writer`.
    ///
    /// # Errors
    /// If the writer fails, or the `png` feature is off.
    #[cfg_attr(not(feature = "png"), allow(unused_mut, unused_variables))]
    pub fn write_png(&self, mut writer: impl Write) -> Result<()> {
        behind!("png", {
            use super::formats::png;
            let image = self.to_rgb_image();
            let size = crate::Rect::new(0, 0, image.width(), image.height());
            png::write(&mut writer, size, png::Pixels::Rgb, |out| Ok(out.write_all(&image)?))?
        })
    }
}

impl Trace<'_> {
    /// Writes the drawing from [`to_svg`](Self::to_svg) to a file. If the write fails, an existing file is left
    /// unchanged.
    ///
    /// # Errors
    /// If the extension is not `.svg`, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        by_extension(path.as_ref(), &[("svg", ())])?;
        atomic::write_file(path.as_ref(), |out| Ok(out.write_all(self.to_svg().as_bytes())?))
    }
}
