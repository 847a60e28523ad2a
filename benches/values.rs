//! Trees of values: building them, and a volume's components as it is and enlarged.

mod common;

use common::race::Race;
use quadmask::io::{Format, Labels, Options};
use quadmask::valued::{Adjacency, ValueTree};
use quadmask::{Quadtree, Result};

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, _) in common::images() {
        let path = common::folder().join(format!("{name}.png"));
        let Ok(tree) = ValueTree::<u32>::open(&path) else { continue };
        let note = format!(", {:.1} B/leaf", tree.heap_bytes() as f64 / tree.leaf_count() as f64);
        race.heat("open", &name, 1).run("binary", || Quadtree::open(&path)).run_noted(
            "valued",
            note,
            || ValueTree::<u32>::open(&path),
        );
    }
    saved_trees(&mut race)?;
    let (name, volume) = common::volume();
    for factor in [1, 4] {
        let (name, volume) = (format!("{name} x{factor}"), volume.enlarge(factor)?);
        let mut voxels = vec![0; volume.bounds().area() as usize];
        volume.copy_to_slice(&mut voxels)?;
        race.heat("volume", &name, 1)
            .run("from voxels", || ValueTree::from_slice(volume.size(), &voxels))
            .run("components 6", || volume.components(Adjacency::Face))
            .run("components 26", || volume.components(Adjacency::Vertex));
    }
    race.finish();
    Ok(())
}

/// Each TIFF in the folder of images, beside its saved tree.
fn saved_trees(race: &mut Race) -> Result<()> {
    let paths = common::folder().read_dir()?.flatten().map(|entry| entry.path());
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "tif")) {
        let has_pages = !Labels::open(&path, &Options::new())?.notices().is_empty();
        let options = if has_pages { Options::new().stack() } else { Options::new() };
        let (name, mut saved) =
            (path.file_stem().unwrap_or_default().to_string_lossy(), Vec::new());
        Labels::open(&path, &options)?.to_writer(&mut saved, Format::Qmk, &options)?;
        for (entrant, file) in [("tiff", std::fs::read(&path)?), ("qmk", saved)] {
            let read = || Labels::from_reader(std::io::Cursor::new(&file), &options);
            race.heat("open values", &name, 1).run_noted(
                entrant,
                format!(", {} kB", file.len() / 1000),
                read,
            );
        }
    }
    Ok(())
}
