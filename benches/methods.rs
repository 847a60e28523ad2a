//! The six neighbor finders and the textbook on the same maps, and Qasem and Touir's experiment.

mod common;

use common::race::Race;
use common::textbook::{Key, Textbook};
use quadmask::neighbor::{
    CardinalLinks, LevelDifferences, LinearQuadtree, NeighborFinder, Nets, Ropes, Samet,
};
use quadmask::{Color, Leaf, NodeType, Quadtree, Result, Side};

const JOBS: [&str; 2] = ["sides in order", "sides shuffled"];

/// One image, with its leaves in the order of each job.
struct Course<'t> {
    name: &'t str,
    tree: &'t Quadtree,
    leaves: [Vec<Leaf<'t>>; 2],
}

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, tree) in common::images() {
        let leaves: Vec<Leaf<'_>> = tree.leaves().collect();
        let course = Course {
            name: &name,
            tree: &tree,
            leaves: [leaves.clone(), common::shuffled(&leaves)],
        };
        course.textbook(&mut race)?;
        course.finder::<Samet<'_>>(&mut race, "samet");
        course.finder::<Ropes<'_>>(&mut race, "ropes");
        course.finder::<Nets<'_>>(&mut race, "nets");
        course.finder::<CardinalLinks<'_>>(&mut race, "cardinal");
        course.finder::<LinearQuadtree<'_>>(&mut race, "linear");
        course.finder::<LevelDifferences<'_>>(&mut race, "level-difference");
        course.qasem_and_touir(&mut race);
    }
    race.finish();
    Ok(())
}

impl<'t> Course<'t> {
    fn per_node(&self, bytes: usize) -> String {
        format!(", {:.1} B/node", bytes as f64 / self.tree.counts().nodes() as f64)
    }

    fn textbook(&self, race: &mut Race) -> Result<()> {
        let pixels = self.tree.to_gray_image()?;
        let textbook = Textbook::build(&pixels);
        let note = self.per_node(textbook.heap_bytes());
        race.heat("setup", self.name, 1)
            .run_noted("textbook (the tree)", note, || Textbook::build(&pixels));
        for (job, leaves) in JOBS.into_iter().zip(&self.leaves) {
            let keys: Vec<Key> =
                leaves.iter().filter_map(|leaf| textbook.node_at(leaf.code().digits())).collect();
            race.heat(job, self.name, keys.len()).run("textbook", || {
                let mut black: u64 = 0;
                for &key in &keys {
                    for side in Side::ALL {
                        textbook.neighbors(key, side, &mut |found| {
                            black += u64::from(found == NodeType::Black)
                        });
                    }
                }
                black
            });
        }
        Ok(())
    }

    fn finder<F: NeighborFinder<'t>>(&self, race: &mut Race, method: &str) {
        let finder = F::new(self.tree);
        if finder.heap_bytes() > 0 {
            race.heat("setup", self.name, 1).run_noted(
                method,
                self.per_node(finder.heap_bytes()),
                || F::new(self.tree),
            );
        }
        for (job, leaves) in JOBS.into_iter().zip(&self.leaves) {
            race.heat(job, self.name, leaves.len())
                .run(method, || black_neighbors(&finder, leaves));
        }
    }

    /// 1,000 random leaves: those with one neighbor on each side per leaf, then all per neighbor.
    fn qasem_and_touir(&self, race: &mut Race) {
        let sample = &self.leaves[1][..self.leaves[1].len().min(1000)];
        let counts = |leaf: &Leaf<'t>| Side::ALL.map(|side| leaf.neighbors(side).count());
        let simple: Vec<Leaf<'t>> =
            sample.iter().copied().filter(|leaf| counts(leaf) == [1; 4]).collect();
        let (aizawa, cardinal) = (LevelDifferences::new(self.tree), CardinalLinks::new(self.tree));
        let with_tree = |bytes: usize| self.per_node(bytes + self.tree.heap_bytes());
        let neighbors = sample.iter().flat_map(counts).sum();
        for (job, leaves, items) in [
            ("qasem-touir, four neighbors", &simple[..], simple.len()),
            ("qasem-touir, per neighbor", sample, neighbors),
        ] {
            race.heat(job, self.name, items)
                .run_noted("level-difference", with_tree(aizawa.heap_bytes()), || {
                    black_neighbors(&aizawa, leaves)
                })
                .run_noted("cardinal", with_tree(cardinal.heap_bytes()), || {
                    black_neighbors(&cardinal, leaves)
                });
        }
    }
}

/// Visits every side neighbor of each leaf, and reads its color.
fn black_neighbors<'t>(finder: &impl NeighborFinder<'t>, leaves: &[Leaf<'t>]) -> u64 {
    let mut black = 0;
    for &leaf in leaves {
        for side in Side::ALL {
            finder
                .neighbors(leaf, side)
                .for_each(|found| black += u64::from(found.color() == Color::Black));
        }
    }
    black
}
