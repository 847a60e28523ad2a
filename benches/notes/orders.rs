//! Which of six orders of the pixels are stable and admissible, by checking every pixel.

use std::collections::HashMap;

use quadmask::Quadtree;

use crate::{Row, joined, row};

type Pixel = (i32, i32);

const ORDERS: [&str; 6] = ["row", "row-prime", "Morton", "Peano-Hilbert", "Cantor", "spiral"];
const SIDES: [i32; 5] = [4, 8, 16, 32, 64];

/// Each pixel's number in a square. Cantor's numbers run over the whole quadrant of the plane.
fn numbers(order: &str, side: i32) -> HashMap<Pixel, i32> {
    let board =
        Quadtree::from_fn(side as u32, side as u32, |x, y| (x + y) % 2 == 0).expect("a valid size");
    let pixel = |leaf: quadmask::Leaf<'_>| (leaf.block().x() as i32, leaf.block().y() as i32);
    let number = |(x, y): Pixel| match order {
        "row" => y * side + x,
        "row-prime" => y * side + if y % 2 == 0 { x } else { side - 1 - x },
        "Cantor" => (x + y) * (x + y + 1) / 2 + if (x + y) % 2 == 0 { x } else { y },
        _ => {
            // Clockwise and inward, from the corner.
            let ring = x.min(y).min(side - 1 - x.max(y));
            let (inner, along) = (side - 2 * ring, x + y - 2 * ring);
            side * side - inner * inner + if x >= y { along } else { 4 * (inner - 1) - along }
        }
    };
    match order {
        "Morton" => board.leaves().map(pixel).zip(0..).collect(),
        "Peano-Hilbert" => board.hilbert_leaves().map(pixel).zip(0..).collect(),
        _ => board.leaves().map(pixel).map(|pixel| (pixel, number(pixel))).collect(),
    }
}

fn keeps_order(order: &str, side: i32) -> bool {
    let (small, large) = (numbers(order, side), numbers(order, 2 * side));
    let mut pixels: Vec<&Pixel> = small.keys().collect();
    pixels.sort_by_key(|pixel| small[pixel]);
    pixels.is_sorted_by_key(|pixel| large[pixel])
}

fn keeps_numbers(order: &str, side: i32) -> bool {
    let large = numbers(order, 2 * side);
    numbers(order, side).iter().all(|(pixel, number)| large[pixel] == *number)
}

/// What lies outside the square counts as met.
fn is_admissible(order: &str, side: i32, may_vary: bool) -> bool {
    let numbers = numbers(order, side);
    let is_met =
        |&(x, y): &Pixel, &(dx, dy): &Pixel| numbers.get(&(x + dx, y + dy)) < numbers.get(&(x, y));
    [[(-1, 0), (1, 0)], [(0, -1), (0, 1)]].iter().all(|steps| match may_vary {
        true => numbers.keys().all(|pixel| steps.iter().any(|step| is_met(pixel, step))),
        false => steps.iter().any(|step| numbers.keys().all(|pixel| is_met(pixel, step))),
    })
}

pub fn rows() -> Vec<Row> {
    let check = |what: &str, claimed: &str, test: &dyn Fn(&str, i32) -> bool| {
        let found =
            joined(ORDERS.iter().filter(|order| SIDES.iter().all(|&side| test(order, side))));
        row(&format!("{what}: {claimed}"), found.clone(), found == claimed)
    };
    vec![
        check("Stable, in that pixels keep their order", "Morton, Cantor", &keeps_order),
        check("Stable, in that pixels keep their numbers", "Morton, Cantor", &keeps_numbers),
        check("Admissible", "row, Morton", &|order, side| is_admissible(order, side, false)),
        check(
            "Admissible if directions may vary",
            "row, row-prime, Morton, Cantor, spiral",
            &|order, side| is_admissible(order, side, true),
        ),
    ]
}
