//! Reading and writing a saved tree, beside the same mask as PNG.

mod common;

use std::io::Cursor;

use common::race::Race;
use quadmask::io::{Format, Options};
use quadmask::{Quadtree, Result};

fn main() -> Result<()> {
    let (mut race, options) = (Race::from_args(), Options::new());
    for (name, tree) in common::images() {
        for (entrant, format) in [("png", Format::Png), ("qmk", Format::Qmk)] {
            let mut file = Vec::new();
            tree.to_writer(&mut file, format, &options)?;
            let note = format!(", {} bytes", file.len());
            race.heat("read", &name, 1)
                .run_noted(entrant, note, || Quadtree::from_reader(Cursor::new(&file), &options));
            race.heat("read and link", &name, 1)
                .run(entrant, || Quadtree::from_reader(Cursor::new(&file), &options)?.link());
            race.heat("write", &name, 1)
                .run(entrant, || tree.to_writer(std::io::sink(), format, &options));
        }
    }
    race.finish();
    Ok(())
}
