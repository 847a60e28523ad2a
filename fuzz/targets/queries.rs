//! A file of path queries gives an error of one line, or finite numbers from lines in order.

#![no_main]

use std::sync::LazyLock;

use tempfile::NamedTempFile;

#[path = "../../src/bin/quadmask/queries/mod.rs"]
mod queries;

// What that module needs of the command.
#[path = "../../src/bin/quadmask/number.rs"]
mod number;

mod error {
    pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
}

mod files {
    use std::path::Path;

    pub fn name(_: &Path) -> &str {
        "queries"
    }

    pub fn notice(_: &Path, _: impl std::fmt::Display) {}
}

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(FILE.path(), bytes).unwrap();
    match queries::read(FILE.path(), crc32fast::hash(bytes) % 2 == 0) {
        Ok(found) => {
            assert!(found.is_sorted_by(|a, b| a.0 < b.0));
            assert!(found.iter().flat_map(|query| query.1).all(f64::is_finite));
        }
        Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
    }
});
