//! Region algorithms on a built tree, beside runs, bits, bytes and `imageproc`. Answers are compared
//! before they are timed.

mod common;

use std::hint::black_box;

use common::race::Race;
use common::runs::{Labelling, RunRegion};
use imageproc::contours::find_contours;
use imageproc::distance_transform::{Norm, distance_transform};
use quadmask::{Color, Connectivity, Quadtree, Rect, Result};

/// Larger images are not made into arrays of bytes.
const MOST_PIXELS: u64 = 1 << 27;

fn main() -> Result<()> {
    let mut race = Race::from_args();
    for (name, tree) in common::images() {
        let (runs, tree) = (RunRegion::of(&tree), common::unlinked(&tree)?);
        measures(&mut race, &name, &tree, &runs)?;
        sets(&mut race, &name, &tree, &runs)?;
        local_work(&mut race, &name, &tree, &runs)?;
    }
    race.finish();
    Ok(())
}

fn measures(race: &mut Race, name: &str, tree: &Quadtree, runs: &RunRegion) -> Result<()> {
    let mut labelling = Labelling::default();
    runs.label_into(&mut labelling);
    let mut theirs: Vec<u64> = labelling.components.iter().map(|one| one.area).collect();
    let mut ours: Vec<u64> =
        tree.components(Connectivity::Eight).iter().map(|one| one.area()).collect();
    theirs.sort_unstable();
    ours.sort_unstable();
    assert_eq!(theirs, ours);
    let size = |bytes: usize| format!(", {} kB", bytes / 1000);
    race.heat("components", name, 1)
        .run_noted("runs", size(runs.bytes()), || runs.label_into(black_box(&mut labelling)))
        .run_noted("quadmask", size(tree.heap_bytes()), || tree.components(Connectivity::Eight));
    race.heat("measures", name, 1)
        .run("components", || tree.components(Connectivity::Eight))
        .run("perimeter", || tree.perimeter())
        .run("Euler number", || tree.euler_number(Connectivity::Eight));
    if tree.rect().area() <= MOST_PIXELS {
        // `imageproc` takes bright pixels for the region.
        let (dark, bright) = (tree.to_gray_image()?, (!tree).to_gray_image()?);
        race.heat("outlines", name, 1).run("imageproc", || find_contours::<u32>(&bright));
        race.heat("distance", name, 1).run("imageproc", || distance_transform(&dark, Norm::LInf));
    }
    race.heat("outlines", name, 1).run("quadmask", || tree.outlines(Connectivity::Eight));
    race.heat("distance", name, 1).run("quadmask", || tree.distance_transform(Color::Black));
    Ok(())
}

/// The map and itself shifted by (3, 5).
fn sets(race: &mut Race, name: &str, tree: &Quadtree, runs: &RunRegion) -> Result<()> {
    let moved = tree.shift(3, 5)?;
    let (moved_runs, mut union) = (RunRegion::of(&moved), RunRegion::default());
    runs.union_into(&moved_runs, &mut union);
    assert!(union == RunRegion::of(&(tree | &moved)));
    race.heat("union", name, 1)
        .run("runs", || runs.union_into(&moved_runs, black_box(&mut union)))
        .run("quadmask", || tree | &moved)
        .run("quadmask, IoU alone", || tree.iou(&moved));
    if tree.rect().area() <= MOST_PIXELS {
        let bytes = [tree.to_gray_image()?.into_raw(), moved.to_gray_image()?.into_raw()];
        let pack = |eight: &[u8]| eight.iter().fold(0, |bits, &byte| bits << 1 | byte & 1);
        let bits = bytes.each_ref().map(|bytes| bytes.chunks(8).map(pack).collect::<Vec<u8>>());
        for (entrant, [a, b]) in [("packed bits", bits), ("bytes", bytes)] {
            // BLACK is 0 in these.
            let mut out = a.clone();
            race.heat("union", name, 1).run(entrant, || {
                black_box(&mut out)
                    .iter_mut()
                    .zip(a.iter().zip(&b))
                    .for_each(|(out, (a, b))| *out = a & b);
            });
        }
    }
    let copy = common::unlinked(tree)?;
    race.heat("complement", name, 1).run("clone", || copy.clone()).run("quadmask", || !tree);
    race.heat("link", name, 1).run("quadmask", || copy.clone().link());
    Ok(())
}

/// Work at random places, of which the edits are on the coast.
fn local_work(race: &mut Race, name: &str, tree: &Quadtree, runs: &RunRegion) -> Result<()> {
    const COUNT: usize = 200;
    let fits = |rect: &Rect| rect.intersection(tree.rect()) == Some(*rect);
    let linked = common::unlinked(tree)?;
    let coast = linked.leaves().filter(|leaf| leaf.level() == 0).map(|leaf| leaf.rect());
    let coast = common::shuffled(
        &coast.map(|at| Rect::new(at.x(), at.y(), 16, 16)).filter(fits).collect::<Vec<_>>(),
    );
    let edits =
        coast.iter().take(COUNT).flat_map(|&rect| [(rect, Color::White), (rect, Color::Black)]);
    let edits: Vec<(Rect, Color)> = edits.collect();
    let (mut edited, mut edited_runs) = (common::unlinked(tree)?, runs.clone());
    for &(rect, color) in &edits {
        edited.fill_rect(rect, color)?;
        edited_runs.fill_rect(rect, color);
    }
    assert!(edited_runs == RunRegion::of(&common::unlinked(&edited)?));
    race.heat("fill 16×16", name, edits.len())
        .run("runs", || edits.iter().for_each(|&(rect, color)| edited_runs.fill_rect(rect, color)))
        .run("quadmask", || {
            edits.iter().try_for_each(|&(rect, color)| edited.fill_rect(rect, color))
        })
        .run("quadmask, linked", || {
            edited
                .link()
                .and(edits.iter().try_for_each(|&(rect, color)| edited.fill_rect(rect, color)))
        });

    let points = (0..COUNT as u64).map(|i| {
        [(tree.width(), 618_034), (tree.height(), 414_214)]
            .map(|(side, step)| (i * step % 1_000_000 * u64::from(side) / 1_000_000) as u32)
    });
    let points: Vec<[u32; 2]> = points.collect();
    let boxes: Vec<Rect> =
        points.iter().map(|&[x, y]| Rect::new(x, y, 256, 256)).filter(fits).collect();
    let gap = |&[x, y]: &[u32; 2]| {
        let nearest = tree.nearest_pixel(x, y, Color::Black);
        nearest.map_or(u64::MAX, |to| {
            u64::from(to.0.abs_diff(x)).pow(2) + u64::from(to.1.abs_diff(y)).pow(2)
        })
    };
    let rays = boxes.iter().map(|at| (f64::from(at.x()) + 0.4, f64::from(at.y()) + 0.5));
    let rays = rays.map(|(x, y)| ((x, y), (x + 200.0, y + 150.0)));
    let rays: Vec<_> = rays
        .filter(|(from, _)| tree.color_at(from.0 as u32, from.1 as u32) == Some(Color::White))
        .collect();
    let mut duel = |job: &str,
                    items: usize,
                    theirs: &dyn Fn(usize) -> u64,
                    ours: &dyn Fn(usize) -> u64| {
        assert!((0..items).all(|i| theirs(i) == ours(i)), "{job}");
        let all = |query: &dyn Fn(usize) -> u64| (0..items).map(query).fold(0, u64::wrapping_add);
        if items > 0 {
            race.heat(job, name, items).run("runs", || all(theirs)).run("quadmask", || all(ours));
        }
    };
    duel("area in 256×256", boxes.len(), &|i| runs.area_in(boxes[i]), &|i| tree.area_in(boxes[i]));
    duel("nearest pixel", COUNT, &|i| runs.nearest(points[i][0], points[i][1]), &|i| {
        gap(&points[i])
    });
    let is_open = |i: usize| matches!(tree.cast_segment(rays[i].0, rays[i].1), Ok(None));
    duel("ray of 250", rays.len(), &|i| runs.is_open(rays[i].0, rays[i].1).into(), &|i| {
        is_open(i).into()
    });
    Ok(())
}
