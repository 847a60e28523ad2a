//! Whether local work costs the same on a large map as on a small one.
//!
//! `QUADMASK_BENCH_IMAGES` names a folder of masks, and `QUADMASK_BENCH_LABELS` a label map to cross at least cost.

mod common;
#[path = "../examples/terrain.rs"]
#[allow(dead_code, reason = "the example has a `main` of its own")]
mod terrain;

use common::race::Race;
use quadmask::route::RouteOptions;
use quadmask::valued::Bounds;
use quadmask::{Color, Quadtree, Rect, Result, ValueTree};

const WINDOW: u32 = 512;
const FRAMES: usize = 60;

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, width, height) in [("800×400", 800, 400), ("100,000×50,000", 100_000, 50_000)] {
        // Each round plays the same frames, and copying the large map for it must not count.
        let game = terrain::Game::new(width, height)?;
        let fastest = (0..20).try_fold(f64::INFINITY, |least, _| -> Result<f64> {
            let mut game = game.clone();
            game.frame()?;
            let start = std::time::Instant::now();
            (0..FRAMES).try_for_each(|_| game.frame())?;
            Ok(least.min(start.elapsed().as_secs_f64()))
        })?;
        println!(
            "A frame of the terrain game on {name} takes {:.0} µs.",
            fastest * 1e6 / FRAMES as f64
        );
    }
    for (name, tree) in common::images() {
        let Some((x, y)) = open_water(&tree) else { continue };
        let (window, half) = (tree.crop(Rect::new(x, y, WINDOW, WINDOW))?, WINDOW / 2);
        let mut heat = race.heat("detour with a clearance", &name, 1);
        for (entrant, mut map, x, y) in
            [("window", window, half, half), ("whole map", tree, x + half, y + half)]
        {
            heat.run(entrant, || {
                let center = (x.into(), y.into());
                map.fill_disk(center, 8, Color::Black)?;
                let route = map.shortest_path_with(
                    (x - 25, y),
                    (x + 25, y),
                    &RouteOptions::new().clearance(4.0),
                )?;
                assert!(route.is_some_and(|route| route.length() > 55.0));
                map.fill_disk(center, 8, Color::White)
            });
        }
    }
    if let Some(path) = std::env::var_os("QUADMASK_BENCH_LABELS") {
        race_costs(&mut race, ValueTree::open(path)?)?;
    }
    race.finish();
    Ok(())
}

/// The corner of a window whose middle is open, and near a coast.
fn open_water(tree: &Quadtree) -> Option<(u32, u32)> {
    let corners = (0..tree.height().checked_sub(WINDOW)?)
        .step_by(50)
        .skip(tree.height() as usize / 200)
        .flat_map(|y| (0..tree.width().saturating_sub(WINDOW)).step_by(50).map(move |x| (x, y)));
    let middle = |(x, y): (u32, u32), reach: u32| {
        Rect::new(x + WINDOW / 2 - reach, y + WINDOW / 2 - reach, 2 * reach, 2 * reach)
    };
    corners
        .into_iter()
        .find(|&corner| tree.is_clear(middle(corner, 32)) && !tree.is_clear(middle(corner, 40)))
}

/// Crosses the most varied of some windows, with a cost of 1 to 10 for each class.
fn race_costs(race: &mut Race, labels: ValueTree<u32>) -> Result<()> {
    const WALL: u32 = u32::MAX;
    let [width, height] = labels.size().map(|side| side.saturating_sub(WINDOW));
    let windows =
        (0..400).map(|i| Bounds::new([width / 20 * (i % 20), height / 20 * (i / 20)], [WINDOW; 2]));
    let Some(bounds) = windows.max_by_key(|&bounds| labels.blocks_in(bounds).count()) else {
        return Ok(());
    };
    let (window, half) = (labels.crop(bounds)?, WINDOW / 2);
    let mut heat = race.heat("detour at least cost", "labels", 1);
    for (entrant, mut map, [x, y]) in
        [("window", window, [half; 2]), ("whole map", labels, bounds.start().map(|at| at + half))]
    {
        heat.run(entrant, || {
            let center = [x, y].map(i64::from);
            map.fill_disk(center, 8, WALL)?;
            let cost = |class: u32| (class != WALL).then(|| f64::from(1 + class % 10));
            assert!(map.least_cost_path((x - 25, y), (x + 25, y), cost)?.is_some());
            map.fill_disk(center, 8, 1)
        });
    }
    Ok(())
}
