//! The `crs` member.

use serde_json::Value as Json;

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Crs;
use crate::tree::Quadtree;

/// The EPSG code of the system that needs no name.
const WGS_84: u16 = 4326;

/// The name to write, unless the system needs none or has none.
pub(super) fn name(crs: &Crs) -> Option<String> {
    match (crs.epsg()?, crs.vertical_epsg()) {
        (WGS_84, None) => None,
        (code, None) => Some(format!("urn:ogc:def:crs:EPSG::{code}")),
        (code, Some(up)) => Some(format!("urn:ogc:def:crs,crs:EPSG::{code},crs:EPSG::{up}")),
    }
}

/// The code in a URN, a URL or `EPSG:code`. Of a compound system it is the first, the horizontal one.
fn horizontal_code(name: &str) -> Option<u16> {
    let name = name.trim().trim_start_matches("urn:ogc:def:crs,");
    let last = name.split([',', '+', '&']).next()?.rsplit([':', '/']).next()?;
    if last.eq_ignore_ascii_case("CRS84") { Some(WGS_84) } else { last.parse().ok() }
}

/// A file that names no system is taken to be in the raster's.
pub(super) fn check(member: &Json, grid: &Quadtree) -> Result<()> {
    let properties = &member["properties"];
    let name = properties["name"]
        .as_str()
        .map(str::to_owned)
        .or_else(|| properties["code"].as_u64().map(|code| code.to_string()));
    let Some((name, own)) = name.zip(grid.georeference().and_then(|place| place.crs())) else {
        return Ok(());
    };
    let code = horizontal_code(&name);
    if code.is_some_and(|code| own.may_be(code)) || Crs::parse(&name).as_ref() == Some(own) {
        return Ok(());
    }
    let message = format!(
        "the shapes are in {name:?} and the raster in {own}; reproject them with ogr2ogr -t_srs, or remove their crs member if the two are the same"
    );
    Err(Error::new(ErrorKind::GridMismatch, message))
}
