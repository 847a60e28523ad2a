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

/// The system in a URN, a URL or any text that [`Crs`] reads. Of a compound URN it is the first, the horizontal one.
fn parse(name: &str) -> Option<Crs> {
    Crs::parse(name).or_else(|| {
        let first =
            name.trim().trim_start_matches("urn:ogc:def:crs,").split([',', '+', '&']).next()?;
        let authority =
            ["ESRI", "CRS84"].into_iter().find(|own| first.to_uppercase().contains(own));
        match (authority, first.rsplit([':', '/']).next()?) {
            (Some("CRS84"), _) => Some(Crs::geographic(WGS_84)),
            (authority, code) => Crs::parse(&format!("{}:{code}", authority.unwrap_or("EPSG"))),
        }
    })
}

/// Compares the coordinate reference system in a `crs` member with the raster's. If the raster has none, the result is
/// `Named::Own`.
pub(super) fn named(member: &Json, grid: &Grid) -> Result<Named> {
    let properties = &member["properties"];
    let name = properties["name"]
        .as_str()
        .map(str::to_owned)
        .or_else(|| properties["code"].as_u64().map(|code| code.to_string()));
    let Some(own) = grid.ground.crs() else { return Ok(Named::Own) };
    let Some(name) = name else { return Ok(Named::None) };
    let system = match parse(&name) {
        Some(crs) if own.may_equal(&crs) => return Ok(Named::Own),
        Some(crs) => System::of(&crs, None),
        None => Err(Error::argument("that is no EPSG code; reproject them with ogr2ogr -t_srs")),
    };
    let found = system.and_then(|system| {
        Transform::new(&system, &grid.system()?).map(|_| Named::Other(system.into()))
    });
    found.map_err(|error| {
        Error::new(
            ErrorKind::GridMismatch,
            format!("the shapes are in {name:?} and the raster in {own}: {}", error.unspelled()),
        )
    })
}

pub(super) enum Named {
    None,
    Own,
    Other(Box<System>),
}
