//! The tasks of a map that is cut into tiles, each of which is a [`Dataset`].
//!
//! This module serves the Python package's `TiledTree`, which hands the tasks to Dask. **It is not part of the Rust
//! API, and may change in any release.** `docs/tiles.md` explains the method.
//!
//! Each task is a pure function, so a scheduler may run it twice. Besides tiles, tasks exchange only *messages*, which
//! are opaque bytes. The *map* that most tasks are given is a [`blank`] dataset with the size and the metadata of the
//! whole image.
//!
//! | File | Holds |
//! |---|---|
//! | `parts.rs` | [`Parts`], the tasks of every job on connected components |
//! | `part.rs`, `faces.rs` | The measures of one component, and where components meet the faces of a box |
//! | `survey.rs` | The components of one tile |
//! | `rim.rs` | What a box reports of its components, and the merge of two boxes |
//! | `sieve.rs` | The chains of small components, which a sieve follows across tiles |
//! | `sums.rs` | Contacts, zones and scores, which only add up |

mod faces;
mod part;
mod parts;
mod rim;
mod sieve;
pub mod sums;
mod survey;

use std::path::Path;

pub use parts::{Goal, Parts};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Dataset;
use super::coding::Coding;
use crate::error::{Error, Result};
use crate::io::{Options, tiff_layout};
use crate::limits::Limits;
use crate::region::Brush;
use crate::sample::SampleType;

/// What one task hands to another.
pub type Message = Vec<u8>;

fn encode(content: &impl Serialize) -> Result<Message> {
    postcard::to_stdvec(content).map_err(foreign_message)
}

fn decode<T: DeserializeOwned>(message: &[u8]) -> Result<T> {
    postcard::from_bytes(message).map_err(foreign_message)
}

fn foreign_message(_: postcard::Error) -> Error {
    Error::argument("a worker's message cannot be read; install one version of quadmask on all")
}

/// Turns the code of a value of one type into that of another.
///
/// A tile's type is the map's, unless the tile has widened to make room for its nodata. Messages have the map's codes.
fn recode(code: u64, from: SampleType, to: SampleType) -> u64 {
    if from == to { code } else { to.code(from.number(code)).unwrap_or(0) }
}

/// A dataset of zeros with the georeference and spacing of `grid`, and the type, declared nodata value, palette, scale
/// and categories of `meaning`.
pub fn blank(size: &[u32], grid: &Dataset, meaning: &Dataset) -> Result<Dataset> {
    let Coding { sample, is_named, .. } = meaning.coding;
    let mut map = Dataset::new(size, sample)?;
    map.pixels.set_ground(grid.ground().clone())?;
    map.set_limits(Limits::none())?;
    map.classes = meaning.classes.clone();
    if is_named {
        map.coding = meaning.coding;
    }
    Ok(map)
}

/// How many pixels a brush reaches along each axis of a map, which is the halo that a tile needs for it.
pub fn reach(map: &Dataset, brush: Brush) -> Result<Vec<u32>> {
    match map.pixels.axes() {
        2 => brush.reach::<2>(map.ground()).map(Vec::from),
        _ => brush.reach::<3>(map.ground()).map(Vec::from),
    }
}

/// The width and the height of a TIFF, and those of its own tiles or strips. It is `None` for a file that cannot be
/// read by windows.
pub fn layout(path: &Path, options: &Options) -> Result<Option<[[u32; 2]; 2]>> {
    tiff_layout(path, options)
}

/// Whether a file has pixels of its own, and is not made of shapes.
pub fn is_raster(path: &Path) -> bool {
    crate::io::is_raster(path)
}
