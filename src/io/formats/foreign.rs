//! Formats that are not read, and how each is converted to one that is.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};

/// How many bytes at the start of a file tell all these formats.
#[cfg(feature = "geojson")]
pub(in crate::io) const HEAD_BYTES: u64 = 1 << 10;

const BY_OGR: &str = "`ogr2ogr -f GeoJSON out.geojson FILE`";
const BY_ITK: &str =
    r#"`SimpleITK.WriteImage(SimpleITK.ReadImage("FILE"), "out.nii.gz")` in Python"#;
const DICOM: (&str, &str) = ("DICOM", "`dcm2niix -z y FOLDER`");
const ZARR: (&str, &str) = (
    "a Zarr array",
    r#"`quadmask.ValueTree.from_array(zarr.open("FOLDER", mode="r")).save("out.qmk")` in Python"#,
);

/// Returns an error with advice on conversion if `head` is the start of a file in an unsupported format.
pub(in crate::io) fn check(head: &[u8]) -> Result<()> {
    let start = String::from_utf8_lossy(&head[..head.len().min(512)]);
    let found = match head {
        [0, 0, 0x27, 0x0a, ..] => ("a Shapefile", BY_OGR),
        _ if head.starts_with(b"SQLite format 3\0") => (
            "a GeoPackage or another SQLite database",
            "`ogr2ogr -f GeoJSON out.geojson FILE`, or a raster with `gdal_translate FILE out.tif`",
        ),
        [b'f', b'g', b'b', 3, ..] => ("FlatGeobuf", BY_OGR),
        [b'P', b'A', b'R', b'1', ..] => ("Parquet", BY_OGR),
        [b'<', ..] if start.contains("<kml") => ("KML", BY_OGR),
        [b'N', b'R', b'R', b'D', ..] => ("NRRD", BY_ITK),
        _ if head.starts_with(b"ObjectType") => ("a MetaImage", BY_ITK),
        _ if head.get(128..132) == Some(b"DICM") => DICOM,
        [b'C', b'D', b'F', 1 | 2 | 5, ..] | [0x89, b'H', b'D', b'F', ..] => {
            ("NetCDF or HDF5", "`gdal_translate NETCDF:FILE:VARIABLE out.tif`")
        }
        [b'{', ..] if start.contains("\"zarr_format\"") => ZARR,
        _ => return Ok(()),
    };
    Err(refusal(found))
}

/// Returns an error with advice on conversion if the folder is a Zarr array, a geodatabase or a DICOM series.
pub(in crate::io) fn check_folder(path: &Path) -> Result<()> {
    let has_extension =
        |path: &Path, own| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(own));
    let mut files = path.read_dir().into_iter().flatten().flatten().take(16);
    if [".zarray", ".zgroup", "zarr.json"].iter().any(|name| path.join(name).is_file()) {
        Err(refusal(ZARR))
    } else if has_extension(path, "gdb") {
        Err(refusal(("a file geodatabase", BY_OGR)))
    } else if files.any(|file| has_extension(&file.path(), "dcm")) {
        Err(refusal(DICOM))
    } else {
        Ok(())
    }
}

fn refusal((name, remedy): (&str, &str)) -> Error {
    let message = format!("this is {name}, which is not read; convert it with {remedy}");
    Error::new(ErrorKind::UnknownFormat, message)
}
