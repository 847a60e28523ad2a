//! What the two races share.

use std::hint::black_box;
use std::time::Instant;

pub const ROUNDS: usize = 15;

/// The seconds that `work` takes on a fresh state, and what it leaves.
pub fn timed<S, R>(mut state: S, work: impl FnOnce(&mut S) -> R) -> (f64, S, R) {
    let start = Instant::now();
    let result = black_box(work(black_box(&mut state)));
    (start.elapsed().as_secs_f64(), state, result)
}

pub fn print_heading(peer: &str) {
    println!("| Job | {peer} takes | quadmask takes | Ratio |\n|---|---|---|---|");
}

/// Prints the times for each of so many items.
pub fn print_row(job: &str, items: usize, [peer, own]: [f64; 2]) {
    let each = |seconds: f64| seconds * 1e9 / items as f64;
    println!("| {job} | {:.1} ns | {:.1} ns | {:.2}× |", each(peer), each(own), peer / own);
}
