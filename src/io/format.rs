//! The formats that are written, and the extensions that name them.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};

/// A format that a tree can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A saved tree: one byte for each GRAY node, whatever the image's size.
    Qmk,
    /// A PNG, which for a mask is 1-bit gray. Needs the `png` feature.
    Png,
    /// A raw PBM.
    Pbm,
    /// A TIFF with Deflate compression. A mask has 1 bit a pixel: the region is stored as 1 and shown black, and nodata
    /// is a mask band. Needs `tiff`.
    Tiff,
    /// A NumPy array. A mask is written as `bool`, true in the region. Needs `npy`.
    Npy,
    /// A COCO run-length mask whose counts are compressed into a string. The extension `.json` selects this format.
    /// Needs `coco`.
    Coco,
    /// A COCO run-length mask whose counts are a list of numbers. Needs `coco`.
    CocoList,
    /// GeoJSON. A mask has one feature for each 8-connected component, made of valid polygons in map coordinates. Needs
    /// `geojson`.
    GeoJson,
    /// A NIfTI volume (`.nii`) with its spacing and affine. A mask is 1 in the region. Needs `nifti`.
    Nifti,
    /// A gzip-compressed NIfTI volume (`.nii.gz`). Needs `nifti`.
    NiftiGz,
    /// A ROS map (`.yaml`). Its image is written beside the YAML file, as a `.pgm` with the same stem. Needs `ros`.
    Ros,
}

impl Format {
    /// Returns the format that a path's extension names, ignoring case.
    ///
    /// ```
    /// # use quadmask::io::Format;
    /// assert_eq!(Format::from_path("map.PNG")?, Format::Png);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the extension is not `qmk`, `png`, `pbm`, `tif`, `tiff`, `npy`, `nii`, `nii.gz`, `yaml`, `yml`, `json` or `geojson`.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let formats = [
            ("qmk", Self::Qmk),
            ("png", Self::Png),
            ("pbm", Self::Pbm),
            ("tif", Self::Tiff),
            ("tiff", Self::Tiff),
            ("npy", Self::Npy),
            ("nii", Self::Nifti),
            ("nii.gz", Self::NiftiGz),
            ("yaml", Self::Ros),
            ("yml", Self::Ros),
            ("json", Self::Coco),
            ("geojson", Self::GeoJson),
        ];
        by_extension(path.as_ref(), &formats)
    }
}

/// The choice that the extension of `path` names.
pub(super) fn by_extension<T: Copy>(path: &Path, choices: &[(&str, T)]) -> Result<T> {
    let file = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let found = choices.iter().find(|(name, _)| {
        file.strip_suffix(&format!(".{name}")).is_some_and(|stem| !stem.is_empty())
    });
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(|(name, _)| format!(".{name}")).collect();
        let choice = if names.len() > 1 { "one of " } else { "" };
        let message =
            format!("the extension picks the format; end the name in {choice}{}", names.join(", "));
        Error::new(ErrorKind::UnknownFormat, message).in_file(path)
    })
}
