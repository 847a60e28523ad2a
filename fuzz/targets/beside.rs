//! No text in a world file, a `.prj` or `.aux.xml` file or a ROS map causes a panic.

#![no_main]

use std::sync::LazyLock;

use quadmask::io::{Format, Mask, Options};
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let write = |name: &str, bytes: &[u8]| {
        let path = FOLDER.path().join(name);
        std::fs::write(&path, bytes).map(|()| path).unwrap()
    };
    let image = |name| write(name, b"P2 2 2 255  0 255  255 9");
    let opened = match text {
        // A map must not name a file outside the folder.
        [b'i', ..] if text.contains(&b'/') || text.contains(&b'\\') => return,
        [b'i', ..] => (image("map.pgm"), write("map.yaml", text)).1,
        [b'<', ..] => (image("a.pgm"), write("a.pgm.aux.xml", text)).0,
        [b'0'..=b'9', ..] => (image("b.pgm"), write("b.wld", text)).0,
        _ => (image("c.pgm"), write("c.wld", b"30 0 0 -30 5e5 4e6"), write("c.prj", text)).0,
    };
    let Ok(mask) = Mask::open(opened, &Options::new()) else { return };
    let (tree, mut saved) = (mask.tree(), Vec::new());
    tree.to_writer(&mut saved, Format::Qmk, &Options::new()).unwrap();
    assert_eq!(Mask::from_stream(&saved[..], &Options::new()).unwrap().tree(), tree);
    // Both use the system, and may well refuse it.
    let _ = tree.ground_area();
    let _ = tree.to_writer(std::io::sink(), Format::GeoJson, &Options::new().wgs84());
});
