//! Writing a command's file, and telling how large it came out.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use quadmask::io::Format;

use crate::error::{Failure, Result, printable};
use crate::report::Report;

/// Calls `save` to write a file at `path`, or `stream` if a pipe or a device is there. Those have
/// no size to ask for afterward, so their bytes are counted.
pub fn write(
    path: &Path,
    save: impl FnOnce() -> quadmask::Result<()>,
    stream: impl FnOnce(&mut dyn Write) -> quadmask::Result<()>,
) -> Result<Report> {
    let named = |error: quadmask::Error| Failure::of(path.display(), error);
    let bytes = if path.metadata().is_ok_and(|found| !found.is_file()) {
        let mut out =
            Counted { file: File::create(path).map_err(|cause| named(cause.into()))?, bytes: 0 };
        stream(&mut out).map_err(named)?;
        out.bytes
    } else {
        save()?;
        path.metadata().map_err(|cause| named(cause.into()))?.len()
    };
    Ok(Report::default()
        .line("wrote", format!("{} ({bytes} bytes)", printable(path.display())))
        .key("output", path.to_string_lossy())
        .key("bytes", bytes))
}

/// The format that the path names, if it can hold more than two values.
pub fn format_for_values(path: &Path) -> Result<Format> {
    match Format::from_path(path) {
        Ok(format @ (Format::Qmk | Format::Png | Format::Npy | Format::Tiff | Format::Nifti | Format::NiftiGz | Format::Ros | Format::GeoJson)) => Ok(format),
        _ => Err(format!(
            "{}: for values, end the name in .qmk, .npy, .png, .tif, .nii, .nii.gz or .geojson; render --keep-values draws them",
            path.display()
        )
        .into()),
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

struct Counted {
    file: File,
    bytes: u64,
}

impl Write for Counted {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.file.write(buffer).inspect(|&count| self.bytes += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
