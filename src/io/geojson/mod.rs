//! GeoJSON, as in RFC 7946, with the `crs` member of its 2008 form.

pub(super) mod read;
pub(super) mod write;

/// The EPSG code of the system that needs no name.
const WGS_84: u16 = 4326;
