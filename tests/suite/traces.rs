//! The walk, step by step.

use std::collections::BTreeSet;

use proptest::prelude::*;
use quadmask::io::Picture;
use quadmask::neighbor::{
    LinkCounter, Names, NeighborFinder, Procedure, Reason, Ropes, Trace, adj, commonside, opquad,
    reflect,
};
use quadmask::{Color, Direction, Node, Quadtree, Side};

use crate::oracle::{Pixels, images, seeded};

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_trace_follows_links_to_the_plain_answer(pixels in images(24)) {
        let tree = pixels.tree();
        let ropes = Ropes::new(&tree);
        for (node, side) in tree.nodes().flat_map(|node| Side::ALL.map(|side| (node, side))) {
            let (corner, mut links) = (side.quadrants()[side as usize % 2], LinkCounter::new());
            let runs = [
                (Trace::equal_adj_neighbor(node, side), links.equal_adj_neighbor(node, side)),
                (Trace::gtequal_adj_neighbor(node, side), links.gtequal_adj_neighbor(node, side)),
                (Trace::corner_adj_neighbor(node, side, corner), links.corner_adj_neighbor(node, side, corner)),
                (Trace::equal_corner_neighbor(node, corner), links.equal_corner_neighbor(node, corner)),
                (Trace::gtequal_corner_neighbor(node, corner), links.gtequal_corner_neighbor(node, corner)),
                (Trace::corner_corner_neighbor(node, corner), links.corner_corner_neighbor(node, corner)),
            ];
            for (trace, answer) in &runs {
                let nodes = trace.nodes();
                assert_eq!((nodes[0], trace.answer()), (node, *answer));
                assert!(answer.is_none_or(|answer| nodes.last() == Some(&answer)));
                assert!(nodes.windows(2).all(|link| link[0].father() == Some(link[1]) || link[1].father() == Some(link[0])));
            }
            assert_eq!(runs.iter().map(|run| run.0.nodes().len() as u64 - 1).sum::<u64>(), links.total());
            let Some(answer) = runs[2].1 else { continue };
            let roped = Trace::roped_corner_adj_neighbor(&ropes, node, side, corner);
            assert_eq!((roped.answer(), roped.nodes().last()), (Some(answer), Some(&answer)));
            assert_eq!(Trace::aligned(node, answer, side).answer().is_some(), node.aligned(answer, side));
        }
    }
}

#[test]
fn each_step_is_numbered_twice_in_a_small_file() {
    for side in [4, 1 << 31] {
        let mut tree = Quadtree::new(side, side).unwrap();
        tree.set_pixel(side / 2 - 1, 0, Color::Black).unwrap();
        let leaf = tree.leaf_at(side / 2 - 1, 0).unwrap();
        for trace in [
            Trace::gtequal_adj_neighbor(leaf, Side::East),
            Trace::roped_gtequal_adj_neighbor(&Ropes::new(&tree), leaf, Side::East),
        ] {
            let svg = trace.to_svg();
            assert!(
                (0..trace.nodes().len())
                    .all(|step| svg.matches(&format!(">{step}</text>")).count() == 2)
            );
            assert!(svg.len() < 100_000);
        }
    }
}

#[test]
fn a_marked_gray_node_is_framed() {
    let tree = Quadtree::from_fn(4, 4, |x, y| (x, y) == (1, 1)).unwrap();
    let gray = tree.leaf_at(1, 1).unwrap().father();
    let [plain, marked] =
        [None, gray].map(|node| Picture::new(&tree).size(64).frame(node, [9, 9, 9]).to_rgb_image());
    for (x, y, pixel) in marked.enumerate_pixels() {
        let is_frame = x.max(y) < 32 && (x.min(y) < 3 || x.max(y) >= 29);
        assert_eq!(pixel.0, if is_frame { [9; 3] } else { plain[(x, y)].0 });
    }
}

/// Where a reason says that the walk goes from a node, by the tables alone.
fn obeyed(node: Node<'_>, reason: Reason) -> Option<Node<'_>> {
    let up = |son| node.father().filter(|_| node.son_type() == Some(son));
    match reason {
        Reason::Adj(_, son)
        | Reason::InCorner(son)
        | Reason::CommonSide(son, _)
        | Reason::NoRope(_, son) => up(son),
        Reason::Reflect(side, son) | Reason::ReflectCorner(side, son) => {
            node.son(reflect(side, son))
        }
        Reason::OpQuad(son) | Reason::OpQuadCorner(son) => node.son(opquad(son)),
        Reason::Rope(side) => node.equal_adj_neighbor(side),
        _ => None,
    }
}

#[test]
fn each_reason_leads_to_the_next_node_and_the_last_to_none() {
    for seed in 0..12 {
        let tree = Pixels::random(5 + 3 * seed as u32, 19, seed).tree();
        let (ropes, names) = (Ropes::new(&tree), Names::new(&tree));
        assert_eq!(tree.figure().to_string().parse::<Quadtree>().unwrap(), tree);
        assert_eq!(
            BTreeSet::from_iter(names.iter().map(|own| own.1)).len() as u64,
            tree.counts().nodes()
        );
        for (node, side) in tree.nodes().step_by(3).zip(Side::ALL.into_iter().cycle()) {
            let corner = side.quadrants()[seed as usize % 2];
            let all: [&[Direction]; 3] =
                [&[side.into()], &[corner.into()], &[side.into(), corner.into()]];
            for &procedure in Procedure::ALL {
                let traces = Vec::from_iter(
                    all.iter().filter_map(|own| Trace::run(procedure, node, own).ok()),
                );
                let [trace] = &traces[..] else {
                    panic!("{procedure} must take one kind of direction")
                };
                let (nodes, reasons) = (trace.nodes(), trace.reasons());
                assert!(
                    nodes.iter().zip(reasons).map(|(&own, &why)| obeyed(own, why)).eq(nodes[1..]
                        .iter()
                        .copied()
                        .map(Some)
                        .chain([None]))
                );
                for pair in reasons.windows(2) {
                    let turns = matches!(pair[1], Reason::Reflect(..) | Reason::OpQuad(_));
                    match pair[0] {
                        Reason::Adj(side, son) => assert_eq!(adj(side, son), !turns),
                        Reason::CommonSide(son, corner) => {
                            assert_eq!(commonside(son, corner).is_none(), turns)
                        }
                        _ => {}
                    }
                }
                let is_found = matches!(
                    reasons[nodes.len() - 1],
                    Reason::Found | Reason::LargerLeaf | Reason::Aligned
                );
                assert!(
                    is_found == trace.answer().is_some()
                        && nodes.iter().all(|&own| trace.names().get(own).is_some())
                );
                if procedure == Procedure::RopedCornerAdj {
                    assert_eq!(
                        trace,
                        &Trace::roped_corner_adj_neighbor(&ropes, node, side, corner)
                    );
                }
            }
        }
    }
}

#[test]
fn a_figure_is_read_as_people_type_it_or_refused_with_its_place() {
    let expected = Quadtree::from_fn(3, 2, |x, y| x == y).unwrap();
    for text in ["#..\n.#.", "\u{feff}\r\n  # . .\r\n\r\n  . # .\r\n", "#../.#./", "#..\r.#."] {
        assert_eq!(text.parse::<Quadtree>().unwrap(), expected, "{text:?}");
    }
    for (text, words) in [
        ("#..\n.#", "line 2, column 3: this row has length 2"),
        ("#.\n.x", "line 2, column 2: 'x'"),
        (" \n", "empty"),
    ] {
        let error = text.parse::<Quadtree>().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
