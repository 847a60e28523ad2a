//! From 8-bit pixels in memory to a tree, beside the textbook and beside only reading the pixels.

mod common;

use std::hint::black_box;

use common::race::Race;
use common::textbook::Textbook;
use quadmask::{Quadtree, Result, Threshold};

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, tree) in common::images() {
        let pixels = tree.to_gray_image()?;
        // Untouched zeros would all share one page of memory, and so be read from cache.
        let pixels = &black_box(pixels.clone());
        race.heat("build", &name, 1)
            .run("textbook", || Textbook::build(pixels))
            .run("quadmask", || Quadtree::from_gray_image(pixels, Threshold::default()))
            .run("reading the pixels", || {
                black_box(pixels).as_raw().iter().fold(0, |all, pixel| all | pixel)
            });
    }
    race.finish();
    Ok(())
}
