//! Races an occupancy map of a hall against OctoMap, and fails if the two maps differ.
//!
//!     apt-get install g++ liboctomap-dev
//!     cargo run --release --manifest-path benches/live_peers/Cargo.toml --bin scans
//!
//! Both add the same rays one by one with clamped log-odds, and then cast other rays at what is occupied.

use std::error::Error;
use std::io::Write;
use std::process::{Command, Stdio};

use live_peers::{ROUNDS, print_heading, print_row, timed};
use quadmask::Octree;
use rand::prelude::*;

const RAYS: usize = 10_000;
/// In voxels of 10 cm, the hall is 40 by 30 by 6 m. It starts at `CORNER`, in a map with a side of `SIDE`.
const HALL: [f64; 3] = [400.0, 300.0, 60.0];
const CORNER: f64 = 20.5;
const SIDE: u32 = 512;

type Ray = [[f64; 3]; 2];

/// Rays from ten places in the hall to its walls. Their numbers are exact as the `float`s that OctoMap takes.
fn scans(random: &mut StdRng) -> Vec<Ray> {
    let narrowed = |point: [f64; 3]| point.map(|at| f64::from((CORNER + at) as f32));
    let mut ray = |number: usize| {
        let from = [30.3 + 37.0 * (number * 10 / RAYS) as f64, 140.7, 15.2];
        let way = [1.0, 1.0, 0.3].map(|spread| spread * random.random_range(-1.0..1.0));
        let exits = (0..3).map(|i| (if way[i] > 0.0 { HALL[i] } else { 0.0 } - from[i]) / way[i]);
        let time = exits.fold(f64::INFINITY, f64::min);
        [from, std::array::from_fn(|i| from[i] + time * way[i])].map(narrowed)
    };
    (0..RAYS).map(&mut ray).collect()
}

/// The numbers that `octomap.cpp` prints for these rays.
fn run_peer(added: &[Ray], cast: &[Ray]) -> Result<Vec<f64>, Box<dyn Error>> {
    let program = std::env::current_exe()?.with_file_name("octomap");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/octomap.cpp");
    let flags = ["-O3", "-DNDEBUG", source, "-loctomap", "-loctomath", "-o"];
    if !Command::new("c++").args(flags).arg(&program).status()?.success() {
        return Err("octomap.cpp does not compile; install liboctomap-dev".into());
    }
    let mut peer = Command::new(program)
        .arg(ROUNDS.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let numbers = added.iter().chain(cast).flatten().flatten();
    let bytes = Vec::from_iter(numbers.flat_map(|&at| (at as f32).to_ne_bytes()));
    peer.stdin.take().ok_or("the peer takes no input")?.write_all(&bytes)?;
    let printed = String::from_utf8(peer.wait_with_output()?.stdout)?;
    Ok(printed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut random = StdRng::seed_from_u64(857);
    let (added, mut cast) = (scans(&mut random), scans(&mut random));
    // Every other ray is aimed at an end of the scans, so that half of them are sure to hit.
    cast.iter_mut().zip(&added).step_by(2).for_each(|(ray, scan)| *ray = *scan);
    // They run on past the wall, since OctoMap measures its range to the center of a voxel.
    for [from, to] in &mut cast {
        *to = std::array::from_fn(|i| f64::from((to[i] + 0.04 * (to[i] - from[i])) as f32));
    }
    // OctoMap's usual log-odds, in twentieths.
    let observe = |odds: i8, is_hit: bool| (odds + if is_hit { 17 } else { -8 }).clamp(-40, 70);
    let (mut adding, mut casting, mut facts) = (f64::INFINITY, f64::INFINITY, [0.0; 3]);
    for _ in 0..ROUNDS {
        let add = |map: &mut Octree<i8>| {
            added.iter().try_for_each(|&[from, to]| map.update_segment(from, to, observe))
        };
        let (seconds, map, result) = timed(Octree::new([SIDE; 3], 0)?, add);
        adding = result.map(|()| adding.min(seconds))?;
        let hits = |map: &mut Octree<i8>| {
            let is_hit = |[from, to]: &&Ray| {
                matches!(map.cast_segment(*from, *to, |odds| odds > 0), Ok(Some(_)))
            };
            cast.iter().filter(is_hit).count()
        };
        let (seconds, map, hits) = timed(map, hits);
        casting = casting.min(seconds);
        facts = [map.heap_bytes() as f64, map.mask(|odds| odds > 0)?.area() as f64, hits as f64];
    }
    let [peer_adding, peer_casting, bytes, occupied, hits] = run_peer(&added, &cast)?[..] else {
        return Err("the peer printed something else".into());
    };
    // Rounding may take a ray past an edge on its other side.
    let agrees = |peer: f64, own: f64| (peer / own - 1.0).abs() < 0.01;
    assert!(
        agrees(occupied, facts[1]) && agrees(hits, facts[2]),
        "{occupied} voxels and {hits} hits, but we have {facts:?}"
    );
    print_heading("OctoMap");
    print_row("Add a ray", RAYS, [peer_adding, adding]);
    print_row("Cast a ray", RAYS, [peer_casting, casting]);
    println!(
        "| Memory | {:.1} MB | {:.1} MB | {:.1}× |",
        bytes / 1e6,
        facts[0] / 1e6,
        bytes / facts[0]
    );
    Ok(())
}
