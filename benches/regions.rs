//! Region algorithms on a built tree, beside `imageproc` on pixels in memory.

mod common;

use common::race::Race;
use imageproc::contours::find_contours;
use imageproc::distance_transform::{Norm, distance_transform};
use imageproc::region_labelling::{self, connected_components};
use quadmask::image::Luma;
use quadmask::{Color, Connectivity, Result};

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, tree) in common::images() {
        // `imageproc` takes bright pixels for the region.
        let (dark, bright) = (tree.to_gray_image()?, (!&tree).to_gray_image()?);
        race.heat("components", &name, 1)
            .run("imageproc", || {
                connected_components(&bright, region_labelling::Connectivity::Eight, Luma([0]))
            })
            .run("quadmask", || tree.components(Connectivity::Eight));
        race.heat("outlines", &name, 1)
            .run("imageproc", || find_contours::<u32>(&bright))
            .run("quadmask", || tree.outlines(Connectivity::Eight));
        race.heat("distance", &name, 1)
            .run("imageproc", || distance_transform(&dark, Norm::LInf))
            .run("quadmask", || tree.distance_transform(Color::Black));
        let sea = !&tree;
        race.heat("union", &name, 1)
            .run("a loop over bytes", || {
                dark.iter().zip(bright.iter()).map(|(a, b)| a | b).collect::<Vec<u8>>()
            })
            .run("quadmask", || &tree | &sea);
    }
    race.finish();
    Ok(())
}
