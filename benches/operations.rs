//! Moving, morphology, cleaning, carving and rays. `compare.py` races some against other tools.

mod common;

use common::race::Race;
use quadmask::neighbor::CardinalTree;
use quadmask::region::{Brush, Quorum};
use quadmask::{Color, Connectivity, Result};

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, tree) in common::images() {
        let mut whole = |job: &str, work: &dyn Fn() -> Result<quadmask::Quadtree>| {
            race.heat(job, &name, 1).run("quadmask", work);
        };
        whole("shift", &|| tree.shift(3, 5));
        whole("rotate", &|| tree.rotate(1));
        whole("shrink 3", &|| tree.shrink(3, Quorum::Most));
        for radius in [1, 8, 50, 1000] {
            whole(&format!("dilate {radius}"), &|| tree.dilate(Brush::disk(radius)));
        }
        whole("drop small", &|| tree.drop_small(10, Connectivity::Eight));

        // Disks on the coast, each erased and filled again so that every round has work to do.
        let coast = tree.leaves().filter(|leaf| leaf.level() == 0).map(|leaf| leaf.block());
        let coast: Vec<_> = coast.map(|pixel| (pixel.x().into(), pixel.y().into())).collect();
        let centers = &common::shuffled(&coast)[..coast.len().min(200)];
        let mut carved = common::unlinked(&tree)?;
        race.heat("disk of radius 20", &name, 2 * centers.len()).run("quadmask", || {
            centers.iter().try_for_each(|&center| {
                carved.fill_disk(center, 20, Color::White)?;
                carved.fill_disk(center, 20, Color::Black)
            })
        });

        let mut linked = CardinalTree::new(tree.clone());
        race.heat("disk of radius 20", &name, 2 * centers.len()).run("with cardinal links", || {
            centers.iter().try_for_each(|&center| {
                linked.fill_disk(center, 20, Color::White)?;
                linked.fill_disk(center, 20, Color::Black)
            })
        });

        // Segments of 200 pixels that start in open sea and meet nothing.
        let sea = tree.leaves().filter(|leaf| leaf.color() == Color::White && leaf.level() >= 6);
        let starts =
            sea.map(|leaf| (f64::from(leaf.block().x()) + 9.5, f64::from(leaf.block().y()) + 9.5));
        let segments = starts.map(|(x, y)| ((x, y), (x + 160.0, y + 120.0)));
        let is_open = |&(from, to): &_| matches!(tree.cast_segment(from, to), Ok(None));
        let open = common::shuffled(&segments.filter(is_open).collect::<Vec<_>>());
        let open = &open[..open.len().min(200)];
        if !open.is_empty() {
            race.heat("ray across open sea", &name, open.len())
                .run("quadmask", || open.iter().filter(|segment| is_open(segment)).count());
        }
    }
    race.finish();
    Ok(())
}
