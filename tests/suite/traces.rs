//! The walk, step by step.

use proptest::prelude::*;
use quadmask::io::Picture;
use quadmask::neighbor::{LinkCounter, NeighborFinder, Ropes, Trace};
use quadmask::{Color, Quadtree, Side};

use crate::oracle::{images, seeded};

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
