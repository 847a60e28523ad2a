//! No text that a user types for an option, or gives as a table for remapping, causes a panic.

#![no_main]

use std::sync::LazyLock;

use quadmask::Dataset;
use quadmask::dataset::{Remapping, SampleType};
use quadmask::geo::{Area, Crs, Length, Spacing};
use quadmask::io::{Notice, Values};
use tempfile::NamedTempFile;

static TABLE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, labels) =
        (String::from_utf8_lossy(bytes), Dataset::new(&[2, 2], SampleType::I16).unwrap());
    let _ = (
        text.parse::<Length>(),
        text.parse::<Area>(),
        text.parse::<Spacing>(),
        Notice::of_amount(&text),
    );
    let _ = text.parse::<Crs>().map(|crs| (crs.epsg(), crs.to_string()));
    let _ = text.parse::<Values>().map(|values| labels.select(values));
    std::fs::write(TABLE.path(), bytes).unwrap();
    for table in [text.parse(), Remapping::open(TABLE.path())].into_iter().flatten() {
        let _ = labels.remap(&table);
    }
});
