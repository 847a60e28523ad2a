//! The 2:1 balance, against splitting one block at a time on an array of sizes.

use proptest::proptest;
use quadmask::valued::{Adjacency, Balanced, Bounds, directions};
use quadmask::{Connectivity, Limits, Quadtree};
use rand::prelude::*;

use crate::cells::Grid;
use crate::oracle::seeded;

/// `sizes` has the side of each pixel's leaf.
fn check<T: Copy + PartialEq, const D: usize>(
    mesh: &Balanced<T, D>,
    mut sizes: Grid<D>,
    axes: usize,
    value: impl Fn([u32; D]) -> T,
) {
    let steps = Vec::from_iter(directions::<D>().map(|step| step.map(i32::from)));
    let touching = Vec::from_iter(
        steps.iter().filter(|step| step.iter().filter(|&&at| at != 0).count() <= axes),
    );
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for i in 0..sizes.values.len() {
            let side = sizes.values[i];
            if touching
                .iter()
                .filter_map(|&&step| sizes.beside(i, step))
                .any(|other| 2 * sizes.values[other] < side)
            {
                let start = sizes.pixel(i).map(|at| at - at % u32::from(side));
                sizes.paint(Bounds::new(start, [side.into(); D]), || side / 2);
                is_settled = false;
            }
        }
    }
    let blocks =
        Vec::from_iter((0..sizes.values.len()).map(|i| mesh.block_at(sizes.pixel(i)).unwrap()));
    for (i, block) in blocks.iter().enumerate() {
        assert_eq!(block.size(), u32::from(sizes.values[i]));
        assert!(block.bounds().contains(sizes.pixel(i)) && block.value() == value(sizes.pixel(i)));
    }
    assert_eq!(mesh.blocks().map(|block| block.bounds().area()).sum::<u64>(), blocks.len() as u64);
    for (block, step) in mesh
        .blocks()
        .step_by(mesh.blocks().len() / 9 + 1)
        .flat_map(|block| steps.iter().map(move |&step| (block, step)))
    {
        let is_beyond = |&i: &usize| {
            let (at, bounds) = (sizes.pixel(i), block.bounds());
            (0..D).all(|i| (step[i] == 0) == (bounds.start()[i]..bounds.end()[i]).contains(&at[i]))
        };
        let own = (0..blocks.len()).filter(|&i| blocks[i].index() == block.index());
        let beyond =
            own.filter_map(|i| sizes.beside(i, step)).filter(is_beyond).map(|i| blocks[i].index());
        let found = block.neighbors(step.map(|at| at as i8)).into_iter().map(|block| block.index());
        assert!(found.eq(std::collections::BTreeSet::from_iter(beyond)));
    }
}

fn sizes<const D: usize>(grid: &Grid<D>, level: impl Fn([u32; D]) -> u8) -> Grid<D> {
    Grid {
        size: grid.size,
        values: (0..grid.values.len()).map(|i| 1 << level(grid.pixel(i))).collect(),
    }
}

fn check_values<const D: usize>(most_side: u32, rng: &mut StdRng) {
    let grid = Grid::<D>::random(most_side, rng);
    let tree = grid.tree();
    for (adjacency, axes) in [(Adjacency::Face, 1), (Adjacency::Edge, 2), (Adjacency::Vertex, 3)] {
        let sizes = sizes(&grid, |pixel| tree.leaf_at(pixel).unwrap().level());
        check(&tree.balance(adjacency).unwrap(), sizes, axes, |pixel| grid.at(pixel));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_mesh_is_the_coarsest_that_is_balanced(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        check_values::<2>(70, rng);
        check_values::<3>(18, rng);
        let grid = Grid::<2>::random(70, rng);
        let mask = grid.tree().select(|value| value == 1).unwrap();
        for (connectivity, axes) in [(Connectivity::Four, 1), (Connectivity::Eight, 2)] {
            let sizes = sizes(&grid, |[x, y]| mask.leaf_at(x, y).unwrap().level());
            check(&mask.balance(connectivity).unwrap(), sizes, axes, |[x, y]| mask.color_at(x, y).unwrap());
        }
    }
}

#[test]
fn a_speck_in_a_vast_image_adds_a_few_blocks_on_each_level() {
    let mut tree = Quadtree::new(1 << 31, 1 << 31).unwrap();
    tree.fill_rect(quadmask::Rect::new(1 << 30, 1 << 30, 1, 1), quadmask::Color::Black).unwrap();
    let mesh = tree.balance(Connectivity::Eight).unwrap();
    // The root, then four split blocks around the center on each level, and one at the speck.
    assert_eq!(mesh.blocks().len(), 1 + 3 * (1 + 4 * 29 + 1));
    assert!(mesh.block_at([(1 << 31) - 1; 2]).unwrap().neighbors([1, 0]).is_empty());
    tree.set_limits(Limits::default().max_nodes(200));
    assert!(tree.balance(Connectivity::Eight).is_err());
}

#[cfg(feature = "cli")]
#[test]
fn the_command_lists_and_draws_blocks() {
    let folder = crate::cli::Folder::new();
    folder.write("a.pbm", format!("P1 8 8 {}1{}", "0".repeat(27), "0".repeat(36)).as_bytes());
    let counts = ["", " --balance 4", " --balance 8", " --balance 8 --keep-values"];
    assert_eq!(
        counts.map(|more| folder.json(&format!("blocks a.pbm{more}"))["blocks"]
            .as_array()
            .unwrap()
            .len()),
        [10, 16, 19, 19]
    );
    assert_eq!(
        folder.json("blocks a.pbm")["blocks"][6],
        serde_json::json!({"x": 3, "y": 3, "size": 1, "color": "black"})
    );
    assert!(folder.text("blocks a.pbm --csv").starts_with("x,y,size,color\n0,0,2,white\n"));
    folder.text("render a.pbm a.png --balance 4");
    folder.text("render a.pbm b.png");
    assert_ne!(folder.read("a.png"), folder.read("b.png"));
}
