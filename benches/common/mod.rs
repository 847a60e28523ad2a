//! What the benchmarks share: their images, the baseline, and tables of ratios.

#![allow(dead_code, reason = "each benchmark uses a part")]

pub mod race;
pub mod runs;
pub mod textbook;

use std::path::{Path, PathBuf};

use quadmask::Quadtree;
use quadmask::valued::Octree;
use rand::SeedableRng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

/// Names a folder of images to use instead of `assets/`.
const FOLDER_VARIABLE: &str = "QUADMASK_BENCH_IMAGES";

/// The name and tree of each image in the folder, one at a time. Other files are passed over.
pub fn images() -> impl Iterator<Item = (String, Quadtree)> {
    images_in(None)
}

pub fn folder() -> PathBuf {
    let assets = || Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
    std::env::var_os(FOLDER_VARIABLE).map_or_else(assets, PathBuf::from)
}

pub fn images_in(folder: Option<PathBuf>) -> impl Iterator<Item = (String, Quadtree)> {
    let folder = folder.unwrap_or_else(self::folder);
    let entries =
        folder.read_dir().unwrap_or_else(|error| fail(&format!("{}: {error}", folder.display())));
    let mut paths: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    paths.sort();
    let mut trees = paths
        .into_iter()
        .filter_map(|path| {
            let skip = |error: &quadmask::Error| {
                if error.kind() != quadmask::ErrorKind::UnknownFormat {
                    eprintln!("skipping {error}");
                }
            };
            let tree = Quadtree::open(&path).inspect_err(skip).ok()?;
            Some((path.file_stem()?.to_string_lossy().into_owned(), tree))
        })
        .peekable();
    if trees.peek().is_none() {
        fail(&format!("{}: no images here; name a folder that has some", folder.display()));
    }
    trees
}

/// The volume that `QUADMASK_BENCH_VOLUME` names, or else a ball of three shells.
pub fn volume() -> (String, Octree<u32>) {
    let shell = |voxel: [u32; 3]| voxel.iter().map(|at| at.abs_diff(47).pow(2)).sum::<u32>() / 700;
    let (name, tree) = match std::env::var_os("QUADMASK_BENCH_VOLUME").map(PathBuf::from) {
        Some(path) => {
            (path.file_stem().unwrap_or_default().display().to_string(), Octree::open(&path))
        }
        None => ("ball".to_owned(), Octree::from_fn([100; 3], |voxel| shell(voxel).min(3))),
    };
    (name, tree.unwrap_or_else(|error| fail(&error.to_string())))
}

/// Ends the run with a usage error.
pub fn fail(message: &str) -> ! {
    eprintln!("error: {message}");
    std::process::exit(2)
}

/// The items in a random order that depends only on their number.
pub fn shuffled<T: Clone>(items: &[T]) -> Vec<T> {
    let mut items = items.to_vec();
    items.shuffle(&mut StdRng::seed_from_u64(857));
    items
}

/// Prints a Markdown table whose first row is its heading.
pub fn print_table(rows: &[Vec<String>]) {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
    println!();
    for row in [&rows[0], &rule].into_iter().chain(&rows[1..]) {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        println!("| {} |", cells.join(" | "));
    }
    println!();
}

/// A copy with no links, and no clone that might ask for ids.
pub fn unlinked(tree: &Quadtree) -> quadmask::Result<Quadtree> {
    tree.union(tree)
}
