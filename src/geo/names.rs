//! Coordinate systems by name.

use std::str::FromStr;

use super::project::System;
use crate::error::{Error, Result};
use crate::geometry::Crs;

/// Reads well-known text, or a code such as `EPSG:32632`. Most codes need the `proj` feature, which tells their kind.
///
/// ```
/// assert_eq!("EPSG:4326".parse::<quadmask::geo::Crs>()?, quadmask::geo::Crs::geographic(4326));
/// # Ok::<(), quadmask::Error>(())
/// ```
impl FromStr for Crs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_ascii_uppercase();
        match (Self::parse(text), name.strip_prefix("EPSG:").and_then(|code| code.parse().ok())) {
            (Some(crs), _) => Ok(crs),
            (None, Some(code)) if System::of_code(code)?.is_degrees() => Ok(Self::geographic(code)),
            (None, Some(code)) => Ok(Self::projected(code).with_own_unit()),
            (None, None) => Err(Error::syntax(
                text,
                0,
                "a coordinate system is a code such as EPSG:32632, or well-known text",
            )),
        }
    }
}
