//! Cleaning and scoring label maps and volumes: each TIFF in the folder of images, or else a made volume.

mod common;

use common::race::Race;
use quadmask::Result;
use quadmask::io::{Labels, Options};
use quadmask::region::Brush;
use quadmask::valued::{Adjacency, ValueTree};

fn main() -> Result<()> {
    let mut race = Race::from_args();
    let paths = common::folder().read_dir()?.flatten().map(|entry| entry.path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "tif")).collect();
    for path in &paths {
        let (name, labels) = (
            path.file_stem().unwrap_or_default().to_string_lossy(),
            Labels::open(path, &Options::new())?,
        );
        match labels.image().filter(|_| labels.notices().is_empty()) {
            Some(image) => heats(&mut race, &name, image)?,
            None => heats(&mut race, &name, &ValueTree::<u32, 3>::open(path)?)?,
        }
    }
    if paths.is_empty() {
        let (name, volume) = common::volume();
        heats(&mut race, &name, &volume.map(u32::from)?)?;
    }
    race.finish();
    Ok(())
}

fn heats<const D: usize>(race: &mut Race, name: &str, tree: &ValueTree<u32, D>) -> Result<()> {
    let by = std::array::from_fn(|axis| if axis == 0 { 2 } else { 0 });
    let (moved, class) = (tree.shift(by)?, tree.mask(|value| value == 2)?);
    let moved_class = class.shift(by)?;
    race.heat("toolbox", name, 1)
        .run("sieve 10", || tree.sieve(10, Adjacency::Face, &[]))
        .run("drop under 100", || tree.drop_small(100, Adjacency::Vertex))
        .run("confusion", || tree.confusion(&moved, &[]))
        .run("erode 3", || class.erode(Brush::disk(3)))
        .run("dilate 20", || class.dilate(Brush::disk(20)))
        .run("surface distances", || class.surface_distances(&moved_class));
    Ok(())
}
