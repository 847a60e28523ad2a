//! How many nodes an image takes: by perimeter, resolution and origin, and as a bintree.

use quadmask::Quadtree;
use quadmask::valued::{Octree, ValueNode, ValueTree};

use crate::{Row, common, joined, row};

const FITS: &str = "the image is of a modest size";

pub fn rows(images: &[(String, Quadtree)]) -> Vec<Row> {
    [polygons(), vec![balls(), coastlines(images), origins(images)], bintrees(images)].concat()
}

fn nodes(tree: &Quadtree) -> f64 {
    tree.counts().nodes() as f64
}

/// Each count over the one before, and whether the last is within 5% of `claimed`.
fn growth(counts: &[f64], claimed: f64) -> (String, bool) {
    let ratios: Vec<f64> = counts.windows(2).map(|pair| pair[1] / pair[0]).collect();
    let holds = ratios.last().is_some_and(|last| (last / claimed - 1.0).abs() < 0.05);
    (joined(ratios.iter().map(|ratio| format!("{ratio:.2}"))), holds)
}

/// A regular polygon, or a star if `inner` is below 1, and its perimeter.
fn polygon(side: u32, corners: u32, inner: f64) -> (Quadtree, f64) {
    let corner = |i: u32| {
        let angle = 0.3 + std::f64::consts::TAU * f64::from(i) / f64::from(corners);
        let radius = if i.is_multiple_of(2) { 0.45 } else { 0.45 * inner };
        (
            f64::from(side) * (0.5 + radius * angle.cos()),
            f64::from(side) * (0.5 + radius * angle.sin()),
        )
    };
    let edges =
        (0..corners).map(|i| (corner(i).0 - corner(i + 1).0).hypot(corner(i).1 - corner(i + 1).1));
    (Quadtree::from_rings(side, side, [(0..corners).map(corner)]).expect(FITS), edges.sum())
}

fn polygons() -> Vec<Row> {
    let shapes = [(3, 1.0), (7, 1.0), (10, 0.4), (80, 0.2)];
    let all = [256, 1024, 4096]
        .into_iter()
        .flat_map(|side| shapes.map(|(n, inner)| polygon(side, n, inner)));
    let per_length: Vec<f64> =
        all.map(|(tree, length)| tree.leaves().count() as f64 / length).collect();
    let [least, most] =
        [f64::min, f64::max].map(|pick| per_length.iter().copied().fold(f64::NAN, pick));
    let (ratios, doubles) =
        growth(&[512, 1024, 2048, 4096].map(|side| nodes(&polygon(side, 7, 1.0).0)), 2.0);
    vec![
        row(
            "A polygon's blocks follow its perimeter",
            format!(
                "{least:.1} to {most:.1} blocks per pixel of perimeter, for 4 polygons and stars at 3 sizes"
            ),
            most < 2.0 * least,
        ),
        row(
            "Twice the resolution doubles a quadtree",
            format!("a heptagon, from 512 to 4096: {ratios}"),
            doubles,
        ),
    ]
}

fn balls() -> Row {
    let ball = |side: u32| {
        let is_inside = |at: [u32; 3]| {
            at.iter().map(|&a| (2 * a + 1).abs_diff(side).pow(2)).sum::<u32>() < side * side * 4 / 5
        };
        Octree::from_fn([side; 3], is_inside).expect(FITS).nodes().count() as f64
    };
    let (ratios, holds) = growth(&[32, 64, 128, 256].map(ball), 4.0);
    row(
        "Twice the resolution quadruples an octree",
        format!("a ball, from 32 to 256: {ratios}"),
        holds,
    )
}

/// Only images of a megapixel or more have detail at several scales.
fn coastlines(images: &[(String, Quadtree)]) -> Row {
    let large = images.iter().filter(|(_, tree)| tree.rect().area() >= 1_000_000);
    let (texts, verdicts): (Vec<String>, Vec<bool>) = large
        .map(|(name, tree)| {
            let sampled = |step: u32| {
                let is_black =
                    |x, y| tree.color_at(x * step, y * step) == Some(quadmask::Color::Black);
                nodes(
                    &Quadtree::from_fn(tree.width() / step, tree.height() / step, is_black)
                        .expect(FITS),
                )
            };
            let (ratios, holds) = growth(&[sampled(8), sampled(4), sampled(2), nodes(tree)], 2.0);
            (format!("{name}: {ratios}"), holds)
        })
        .unzip();
    row(
        "The same for coastlines, which the notes set aside as fractal",
        texts.join("; "),
        !verdicts.contains(&false),
    )
}

fn origins(images: &[(String, Quadtree)]) -> Row {
    let square = ("a square of 64".to_owned(), !Quadtree::new(64, 64).expect(FITS));
    let spread = |(name, tree): &(String, Quadtree)| {
        let side = 2 * tree.width().max(tree.height()).next_power_of_two();
        let shifted = |shift: u32| {
            let mut canvas = Quadtree::new(side, side).expect(FITS);
            canvas.paste(tree, (i64::from(shift % 16), i64::from(shift / 16))).expect(FITS);
            canvas.counts().nodes()
        };
        let counts: Vec<u64> = (0..256).map(shifted).collect();
        let [least, most] =
            [u64::min, u64::max].map(|pick| counts.iter().copied().fold(counts[0], pick));
        (format!("{name}: {least} to {most}"), least < most)
    };
    let is_small = |(_, tree): &&(String, Quadtree)| tree.rect().area() < 2_000_000;
    let (texts, varies): (Vec<String>, Vec<bool>) =
        [&square].into_iter().chain(images).filter(is_small).map(spread).unzip();
    row(
        "The nodes depend on the origin",
        format!("over 16×16 shifts, {}", texts.join("; ")),
        !varies.contains(&false),
    )
}

/// The leaves of the bintree that splits the last axis first. Padding merges with anything.
fn bintree_leaves<T: Copy + Eq, const D: usize>(node: ValueNode<'_, T, D>) -> u64 {
    fn halve<T: Copy + Eq, const D: usize>(sons: &[Option<ValueNode<'_, T, D>>]) -> u64 {
        let mut present = sons.iter().flatten();
        let Some(&first) = present.next() else { return 0 };
        match sons.len() {
            1 => bintree_leaves(first),
            _ if !first.is_gray() && present.all(|son| son.value() == first.value()) => 1,
            len => halve(&sons[..len / 2]) + halve(&sons[len / 2..]),
        }
    }
    if node.is_gray() {
        halve(&(0..1 << D).map(|son| node.son(son)).collect::<Vec<_>>())
    } else {
        1
    }
}

fn bintrees(images: &[(String, Quadtree)]) -> Vec<Row> {
    fn compare<T: Copy + Eq, const D: usize>(name: &str, tree: &ValueTree<T, D>) -> (String, bool) {
        let (leaves, own) = (bintree_leaves(tree.root()), tree.leaves().count() as u64);
        let text = format!("{name}: {} against {}", 2 * leaves - 1, tree.nodes().count());
        (
            format!("{text} ({:.0}% of the leaves)", 100.0 * leaves as f64 / own as f64),
            leaves <= own,
        )
    }
    let flat =
        images.iter().map(|(name, tree)| compare(name, &tree.to_values(true, false).expect(FITS)));
    let (texts, fewer): (Vec<String>, Vec<bool>) = flat.unzip();
    let (name, volume) = common::volume();
    let (text, is_fewer) = compare(&name, &volume);
    vec![
        row(
            "A bintree branches less than a quadtree: its nodes",
            texts.join("; "),
            !fewer.contains(&false),
        ),
        row("The same beside an octree", text, is_fewer),
    ]
}
