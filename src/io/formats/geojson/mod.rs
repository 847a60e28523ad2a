//! GeoJSON, as in RFC 7946, with the `crs` member of its 2008 form.

mod crs;
mod features;
mod geometry;
pub(in crate::io) mod read;
pub(in crate::io) mod write;
