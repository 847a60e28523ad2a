//! Trees of values: building them, and a volume's components as it is and enlarged.

mod common;

use common::race::Race;
use quadmask::valued::{Adjacency, ValueTree};
use quadmask::{Quadtree, Result};

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, _) in common::images() {
        let path = common::folder().join(format!("{name}.png"));
        let Ok(tree) = ValueTree::<u32>::open(&path) else { continue };
        let note =
            format!(", {:.1} B/node", tree.heap_bytes() as f64 / tree.nodes().count() as f64);
        race.heat("open", &name, 1).run("binary", || Quadtree::open(&path)).run_noted(
            "valued",
            note,
            || ValueTree::<u32>::open(&path),
        );
    }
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
