//! What each command does, a file for each.

pub mod blocks;
pub mod compare;
pub mod components;
pub mod contacts;
pub mod convert;
pub mod info;
pub mod measure;
pub mod mosaic;
pub mod neighbors;
pub mod path;
pub mod render;
pub mod segment;
pub mod values;
mod zones;
