//! Races small work on a mask's coast against the crate `pixel_map`, and fails if the answers differ.
//!
//!     cargo run --release --manifest-path benches/live_peers/Cargo.toml --bin pixels assets/europe.png

use bevy_math::{URect, uvec2};
use live_peers::{ROUNDS, print_heading, print_row, timed};
use pixel_map::PixelMap;
use quadmask::{Block, Color, Quadtree, Rect, ValueTree};
use rand::prelude::*;

const POINTS: usize = 100_000;
const BOXES: usize = 2000;
const RADIUS: u32 = 10;

fn area(x: u32, y: u32, side: u32) -> URect {
    URect::new(x, y, x + side, y + side)
}

/// Both sides start each round from a new state, and take turns. `agree` compares what they leave.
fn race<P, Q>(
    job: &str,
    items: usize,
    (peer, peer_work): (impl Fn() -> P, impl Fn(&mut P) -> u64),
    (own, own_work): (impl Fn() -> Q, impl Fn(&mut Q) -> u64),
    agree: impl Fn(&P, &Q) -> bool,
) {
    let mut least = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        let (theirs, ours) = (timed(peer(), &peer_work), timed(own(), &own_work));
        assert!(theirs.2 == ours.2 && agree(&theirs.1, &ours.1), "the answers to {job} differ");
        least = [least[0].min(theirs.0), least[1].min(ours.0)];
    }
    print_row(job, items, least);
}

fn peer_of<T: Copy + PartialEq>(tree: &Quadtree, black: T, white: T) -> PixelMap<T, u16> {
    let mut map = PixelMap::new(&tree.size().into(), white, 1);
    for (block, _) in tree.blocks_in(tree.rect()).filter(|own| own.1 == Color::Black) {
        map.draw_rect(&area(block.x(), block.y(), block.size()), black);
    }
    map
}

fn main() -> quadmask::Result<()> {
    let tree = Quadtree::open(std::env::args().nth(1).expect("give the path of a mask"))?;
    let inner = Rect::new(64, 64, tree.width() - 128, tree.height() - 128);
    let coast =
        Vec::from_iter(tree.blocks_in(inner).map(|own| own.0).filter(|own| own.level() == 0));
    println!("On all the coast:");
    race_on(&tree, &coast);
    println!("On a stretch of it, which stays in the cache:");
    race_on(&tree, &coast[coast.len() / 2..][..coast.len() / 200]);
    Ok(())
}

fn race_on(tree: &Quadtree, coast: &[Block]) {
    let (bits, bytes) = (peer_of(tree, true, false), peer_of(tree, 1_u8, 0));
    let values = || tree.to_values(1_u8, 0).expect("it fits");
    let mask = || tree.union(tree).expect("it fits");

    // Each point lies within 20 pixels of the coast, and has a value of its own.
    let mut random = StdRng::seed_from_u64(857);
    let points = Vec::from_iter((0..POINTS).map(|_| {
        let near = coast.choose(&mut random).expect("the mask has a coast");
        let [x, y] = [near.x(), near.y()].map(|at| at + random.random_range(0..=40) - 20);
        (x, y, random.random_range(0..4_u8))
    }));
    let same_values = |peer: &PixelMap<u8, u16>, own: &ValueTree<u8>| {
        points.iter().all(|&(x, y, _)| peer.get_pixel((x, y)).copied() == own.value_at([x, y]))
    };
    let count =
        |test: &dyn Fn(u32, u32) -> bool| points.iter().filter(|own| test(own.0, own.1)).count();

    print_heading("pixel_map");
    race(
        "Set a value",
        POINTS,
        (
            || bytes.clone(),
            |map| points.iter().map(|&(x, y, own)| u64::from(map.set_pixel((x, y), own))).sum(),
        ),
        (values, |map| {
            points.iter().map(|&(x, y, own)| u64::from(map.set_pixel([x, y], own).is_ok())).sum()
        }),
        same_values,
    );
    let color = |own: u8| if own % 2 == 1 { Color::Black } else { Color::White };
    race(
        "Set a bit",
        POINTS,
        (
            || bits.clone(),
            |map| {
                points
                    .iter()
                    .map(|&(x, y, own)| u64::from(map.set_pixel((x, y), own % 2 == 1)))
                    .sum()
            },
        ),
        (mask, |map| {
            points
                .iter()
                .map(|&(x, y, own)| u64::from(map.set_pixel(x, y, color(own)).is_ok()))
                .sum()
        }),
        |peer, own| {
            count(&|x, y| {
                peer.get_pixel((x, y)) != Some(&(own.color_at(x, y) == Some(Color::Black)))
            }) == 0
        },
    );
    let boxes = || points[..BOXES].iter().copied();
    race(
        "Fill a box of 40×40 values",
        BOXES,
        (
            || bytes.clone(),
            |map| boxes().map(|(x, y, own)| u64::from(map.draw_rect(&area(x, y, 40), own))).sum(),
        ),
        (values, |map| {
            boxes()
                .map(|(x, y, own)| u64::from(map.fill(Rect::new(x, y, 40, 40).into(), own).is_ok()))
                .sum()
        }),
        same_values,
    );
    race(
        "Read a bit",
        POINTS,
        (
            || &bits,
            |map| {
                points
                    .iter()
                    .map(|&(x, y, _)| u64::from(map.get_pixel((x, y)) == Some(&true)))
                    .sum()
            },
        ),
        (
            || tree,
            |map| {
                points
                    .iter()
                    .map(|&(x, y, _)| u64::from(map.color_at(x, y) == Some(Color::Black)))
                    .sum()
            },
        ),
        |_, _| true,
    );
    let own_bytes = values();
    race(
        "Read a value",
        POINTS,
        (
            || &bytes,
            |map| {
                points
                    .iter()
                    .filter_map(|&(x, y, _)| map.get_pixel((x, y)))
                    .map(|&own| u64::from(own))
                    .sum()
            },
        ),
        (
            || &own_bytes,
            |map| points.iter().filter_map(|&(x, y, _)| map.value_at([x, y])).map(u64::from).sum(),
        ),
        |_, _| true,
    );
    // The peer has no call for a disk, so it searches the disk's box for a leaf with a pixel in the disk.
    let meets_disk = |map: &PixelMap<bool, u16>, x: u32, y: u32| {
        let is_near = |part: &URect| {
            let nearest = uvec2(x, y).clamp(part.min, part.max - 1);
            nearest.x.abs_diff(x).pow(2) + nearest.y.abs_diff(y).pow(2) <= RADIUS * RADIUS
        };
        let around = area(x - RADIUS, y - RADIUS, 2 * RADIUS + 1);
        map.any_in_rect(&around, |leaf, part| *leaf.value() && is_near(part)) == Some(true)
    };
    let is_clear = |x: u32, y: u32| {
        tree.is_disk_clear((x.into(), y.into()), RADIUS).is_ok_and(|is_clear| is_clear)
    };
    race(
        "Test a disk of radius 10",
        POINTS,
        (|| &bits, |map| points.iter().map(|&(x, y, _)| u64::from(!meets_disk(map, x, y))).sum()),
        (|| (), |()| points.iter().map(|&(x, y, _)| u64::from(is_clear(x, y))).sum()),
        |_, _| true,
    );
    let peer_pairs = |map: &mut &PixelMap<bool, u16>| {
        let mut unlike = 0;
        map.visit_neighbor_pairs(&map.map_rect(), &mut |_, a, _, b, _| {
            unlike += u64::from(a.value() != b.value())
        });
        unlike
    };
    let own_pairs = |map: &mut &Quadtree| {
        let mut unlike = 0;
        map.for_each_adjacent_pair(|a, _, b| unlike += u64::from(a.color() != b.color()));
        unlike
    };
    race(
        "Visit a pair of all that are adjacent",
        tree.side_adjacencies() as usize,
        (|| &bits, peer_pairs),
        (|| tree, own_pairs),
        |_, _| true,
    );
}
