//! Reproduces the nine theorems of Samet's report by running the real procedures.

mod args;
#[path = "../common/mod.rs"]
mod common;
mod images;
mod model;
mod octree;
mod plot;
mod report;

use std::process::ExitCode;

use model::{EAST, Total, measure};
use report::{THEOREMS, Theorem, defining_sum};

fn main() -> ExitCode {
    let Some(args) = args::Args::parse() else { return ExitCode::SUCCESS };
    let chosen: Vec<&Theorem> = THEOREMS
        .iter()
        .filter(|theorem| args.selects(&format!("{} {}", theorem.number, theorem.name)))
        .collect();
    let mut all_equal = chosen.is_empty() || print_theorems(&chosen, args.depth);
    if args.selects("octree") {
        all_equal &= print_octree(args.depth.min(6));
    }
    if args.selects("images") {
        images::print(args.images);
    }
    if let Some(path) = &args.plot
        && let Err(error) = plot::write(path, args.depth)
    {
        common::fail(&format!("{}: {error}", path.display()));
    }
    if !all_equal {
        eprintln!("error: a measured total differs from its defining sum");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Prints the table, and returns whether every measured total equals its sum.
fn print_theorems(theorems: &[&Theorem], n: u8) -> bool {
    println!(
        "Samet's model at n = {n}: every configuration of a {0}×{0} square, built and searched.",
        1 << n
    );
    let heading =
        ["Thm", "Procedure", "Links", "Pairs", "Measured", "Sum", "Limit", "Printed", "Verdict"];
    let (mut rows, mut all_equal) = (vec![heading.map(str::to_owned).to_vec()], true);
    for theorem in theorems {
        let (measured, sum) =
            (measure(theorem.procedure, n, EAST), defining_sum(theorem.procedure, n));
        all_equal &= measured == sum;
        rows.push(vec![
            theorem.number.to_owned(),
            theorem.name.to_owned(),
            measured.links.to_string(),
            measured.pairs.to_string(),
            format!("{:.4}", measured.average()),
            format!("{:.4}", sum.average()),
            theorem.limit.to_string(),
            theorem.printed.to_string(),
            verdict(theorem, measured, sum),
        ]);
    }
    common::print_table(&rows);
    all_equal
}

/// The same for faces, edges and vertices.
fn print_octree(n: u8) -> bool {
    println!("The same model in a cube of side {}, and every leaf of a volume.", 1 << n);
    let (name, volume) = common::volume();
    let heading = ["Across", "Neighbor", "Links", "Pairs", "Measured", "Sum", &name];
    let (mut rows, mut all_equal) = (vec![heading.map(str::to_owned).to_vec()], true);
    for ((axes, crossing), real) in (1..).zip(octree::CROSSINGS).zip(octree::on_volume(&volume)) {
        for is_equal in [true, false] {
            let direction = [0, 1, 2].map(|axis| i8::from(axis < axes));
            let measured = octree::measure(direction, is_equal, n);
            let sum = octree::defining_sum(axes, is_equal, n);
            all_equal &= measured == sum;
            rows.push(vec![
                crossing.to_owned(),
                if is_equal { "equal" } else { "larger or equal" }.to_owned(),
                measured.links.to_string(),
                measured.pairs.to_string(),
                format!("{:.4}", measured.average()),
                format!("{:.4}", sum.average()),
                if is_equal { String::new() } else { format!("{:.3}", real.average()) },
            ]);
        }
    }
    common::print_table(&rows);
    all_equal
}

fn verdict(theorem: &Theorem, measured: Total, sum: Total) -> String {
    if measured != sum {
        return format!("MISMATCH: the sum is {} / {}", sum.links, sum.pairs);
    }
    let exceeds = |n: &u8| defining_sum(theorem.procedure, *n).average() > theorem.printed.value();
    match (1..=24).find(exceeds) {
        Some(n) => format!("bound fails from n = {n}"),
        None => "bound holds".to_owned(),
    }
}
