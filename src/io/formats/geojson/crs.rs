//! The `crs` member.

use serde_json::Value as Json;

use crate::error::{Error, ErrorKind, Result};
use crate::geo::Grid;
use crate::geo::project::{System, Transform};
use crate::geometry::Crs;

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

/// The system that a file names, unless that is the raster's or the raster names none.
pub(super) fn named(member: &Json, grid: &Grid) -> Result<Named> {
    let properties = &member["properties"];
    let name = properties["name"]
        .as_str()
        .map(str::to_owned)
        .or_else(|| properties["code"].as_u64().map(|code| code.to_string()));
    let Some(own) = grid.ground.crs() else { return Ok(Named::Own) };
    let Some(name) = name else { return Ok(Named::None) };
    let (code, text) = (horizontal_code(&name), Crs::parse(&name));
    if code.is_some_and(|code| own.epsg() == Some(code)) || text.as_ref() == Some(own) {
        return Ok(Named::Own);
    }
    let system = match (text, code) {
        (Some(crs), _) => System::of(&crs),
        (None, Some(code)) => System::of_code(code),
        (None, None) => {
            Err(Error::argument("that is no EPSG code; reproject them with ogr2ogr -t_srs"))
        }
    };
    let found = system
        .and_then(|system| Transform::new(&system, &grid.system()?).map(|_| Named::Other(system)));
    // Text with no code that cannot be converted may yet stand for this one.
    found.or_else(|error| match code.is_some_and(|code| own.may_be(code)) {
        true => Ok(Named::Own),
        false => Err(Error::new(
            ErrorKind::GridMismatch,
            format!("the shapes are in {name:?} and the raster in {own}: {}", error.unspelled()),
        )),
    })
}

pub(super) enum Named {
    None,
    Own,
    Other(System),
}
