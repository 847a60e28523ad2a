//! Shapes filled in place, against the same done pixel by pixel.

use proptest::prelude::*;
use quadmask::*;

use crate::moves::vast;
use crate::oracle::{Pixels, color, images, same, seeded};

#[derive(Clone, Debug)]
pub enum Shape {
    Rect(Rect),
    Line((i64, i64), (i64, i64), f64),
    Disk((i64, i64), f64),
    Triangle([(i32, i32); 3]),
    Tree(Pixels, (i64, i64)),
    Paste(Pixels, (i64, i64)),
}

pub fn shapes() -> impl Strategy<Value = Shape> {
    let (point, radius) = (
        || (-30..90i64, -30..90i64),
        || prop_oneof![0..5, 0..60].prop_map(|halves| f64::from(halves) / 2.0),
    );
    prop_oneof![
        [0..1u32, 0..1, 1..70, 1..70].prop_map(|[x, y, w, h]| Shape::Rect(Rect::new(x, y, w, h))),
        (point(), point(), radius()).prop_map(|(a, b, radius)| Shape::Line(a, b, radius)),
        (point(), -2..3i64, -60..60i64, radius(), any::<bool>()).prop_map(
            |(a, few, many, radius, steep)| {
                Shape::Line(
                    a,
                    if steep { (a.0 + few, a.1 + many) } else { (a.0 + many, a.1 + few) },
                    radius,
                )
            }
        ),
        (point(), radius()).prop_map(|(center, radius)| Shape::Disk(center, radius)),
        [(); 3].map(|()| (-30..90, -30..90)).prop_map(Shape::Triangle),
        (images(50), point()).prop_map(|(pixels, at)| Shape::Tree(pixels, at)),
        (images(50), point()).prop_map(|(pixels, at)| Shape::Paste(pixels, at)),
    ]
}

/// Applies a shape to anything that has the tree's edits.
#[macro_export]
macro_rules! carve {
    ($tree:expr, $shape:expr, $color:expr) => {
        match $shape {
            Shape::Rect(rect) => $tree.fill_rect(*rect, $color),
            Shape::Line(a, b, radius) => $tree.fill_line(*a, *b, *radius, $color),
            Shape::Disk(center, radius) => $tree.fill_disk(*center, *radius, $color),
            Shape::Triangle(corners) => $tree.fill_polygon([*corners], $color),
            Shape::Tree(pixels, at) => $tree.fill_tree(&pixels.tree(), *at, $color),
            Shape::Paste(pixels, at) => $tree.paste(&pixels.tree(), *at),
        }
    };
}

fn is_near((x, y): (i64, i64), a: (i64, i64), b: (i64, i64), radius: f64) -> bool {
    let (p, d) = ((x - a.0, y - a.1), (b.0 - a.0, b.1 - a.1));
    let (along, length) = (p.0 * d.0 + p.1 * d.1, d.0 * d.0 + d.1 * d.1);
    match along {
        ..=0 => (p.0 * p.0 + p.1 * p.1) as f64 <= radius * radius,
        _ if along >= length => is_near((x, y), b, b, radius),
        _ => (p.0 * d.1 - p.1 * d.0).pow(2) as f64 <= radius * radius * length as f64,
    }
}

fn painted(pixels: &Pixels, shape: &Shape, black: bool) -> Pixels {
    let inside = |corners| {
        Pixels::of(&Quadtree::from_rings(pixels.width, pixels.height, [corners]).unwrap())
    };
    let triangle = if let Shape::Triangle(corners) = shape { Some(inside(*corners)) } else { None };
    Pixels::from_fn(pixels.width, pixels.height, |u, v| {
        let (x, y) = (i64::from(u), i64::from(v));
        let is_covered = match shape {
            Shape::Rect(rect) => rect.contains(u, v),
            Shape::Line(a, b, radius) => is_near((x, y), *a, *b, *radius),
            Shape::Disk(center, radius) => is_near((x, y), *center, *center, *radius),
            Shape::Triangle(_) => triangle.as_ref().unwrap().at(u, v),
            Shape::Tree(other, at) => other.at(x - at.0, y - at.1),
            Shape::Paste(other, at) => {
                return other.get(x - at.0, y - at.1).unwrap_or(pixels.at(u, v));
            }
        };
        if is_covered { black } else { pixels.at(u, v) }
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_shape_changes_its_pixels_and_keeps_the_other_ids(mut pixels in images(70), edits in prop::collection::vec((shapes(), any::<bool>()), 1..6)) {
        let mut tree = pixels.tree();
        for (shape, black) in &edits {
            let before: Vec<_> = tree.nodes().map(|node| (node.id(), node.code())).collect();
            carve!(tree, shape, color(*black)).unwrap();
            pixels = painted(&pixels, shape, *black);
            same(&tree, &pixels);
            for (id, code) in before {
                prop_assert_eq!(tree.node(id), tree.node_at_code(code));
            }
        }
    }

    #[test]
    fn the_limit_is_exact_and_a_refusal_changes_nothing(pixels in images(70), shape in shapes(), black: bool) {
        let (tree, after) = (pixels.tree(), painted(&pixels, &shape, black));
        let nodes = after.tree().counts().nodes();
        if nodes > tree.counts().nodes() && !matches!(shape, Shape::Rect(_)) {
            let mut tree = tree;
            tree.set_limits(Limits::default().max_nodes(nodes - 1));
            prop_assert_eq!(carve!(tree, &shape, color(black)).unwrap_err().kind(), ErrorKind::LimitExceeded(Limit::Nodes));
            same(&tree, &pixels);
            tree.set_limits(Limits::default().max_nodes(nodes));
            carve!(tree, &shape, color(black)).unwrap();
            same(&tree, &after);
        }
    }

    #[test]
    fn crop_undoes_paste(ground in images(60), tile in images(60), x in 0..60u32, y in 0..60u32) {
        let mut tree = ground.tree().enlarge(2).unwrap().crop(Rect::new(0, 0, 120, 120)).unwrap();
        tree.paste(&tile.tree(), (x.into(), y.into())).unwrap();
        same(&tree.crop(Rect::new(x, y, tile.width, tile.height)).unwrap(), &tile);
    }
}

#[test]
fn a_vast_shape_is_done_or_refused_without_visiting_its_pixels() {
    let mut tree = vast();
    let far = 1 << 40;
    let refused = [
        tree.fill_disk((1 << 30, 1 << 30), 1 << 29, Color::Black),
        tree.fill_line((0, 0), (far, far), 2, Color::Black),
        tree.fill_line((5, -far), (5, far), 0, Color::Black),
        tree.fill_polygon([[(0.0, 0.0), (2e9, 2e9), (0.0, 2e9)]], Color::Black),
        tree.paste(&vast(), (1, 1)),
    ];
    for (i, result) in refused.into_iter().enumerate() {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::LimitExceeded(Limit::Nodes), "{i}");
    }
    tree.fill_line((5, -far), (6, far), 3, Color::White).unwrap();
    tree.fill_disk((-far, 0), 1 << 30, Color::Black).unwrap();
    assert_eq!(tree, vast());
    tree.flood_fill(1 << 29, 1 << 29, Color::White, Connectivity::Four).unwrap();
    assert_eq!(tree.area(), 1);
    tree.fill_disk((0, 0), 4e9, Color::Black).unwrap();
    assert_eq!(tree.counts().nodes(), 1);
}

#[test]
fn a_distance_within_a_billionth_of_a_radius_is_reached() {
    let dot = Quadtree::from_fn(21, 21, |x, y| (x, y) == (10, 10)).unwrap();
    let roots = (1..99).map(|squared| (f64::from(squared).sqrt().next_down(), squared));
    for (radius, squared) in roots.chain([(0.15 / 0.05, 9), (3.0 - 1e-8, 8), (3.0 + 1e-12, 9)]) {
        let within = |distance: fn(u32, u32) -> u32| {
            Pixels::from_fn(21, 21, |x, y| distance(x.abs_diff(10), y.abs_diff(10)) <= squared)
        };
        let (disk, mut filled, mut line) = (within(|x, y| x * x + y * y), dot.clone(), dot.clone());
        filled.fill_disk((10, 10), radius, Color::Black).unwrap();
        line.fill_line((-9, 10), (40, 10), radius, Color::Black).unwrap();
        same(&filled, &disk);
        same(&line, &within(|_, y| y * y));
        same(&dot.dilate(region::Brush::disk(radius)).unwrap(), &disk);
        same(&dot.dilate(region::Brush::square(radius)).unwrap(), &within(|x, y| x.max(y).pow(2)));
        assert_eq!(dot.is_disk_clear((7, 10), radius).unwrap(), squared < 9);
    }
    assert!(dot.is_disk_clear((11, 1_000_010), 1_000_000).unwrap());
}
