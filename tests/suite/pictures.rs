//! Pictures of the decomposition.

use proptest::prelude::*;
use quadmask::image::Rgb;
use quadmask::io::Picture;
use quadmask::*;

use crate::oracle::{images, points, seeded};

fn is_dark(Rgb(channels): Rgb<u8>) -> bool {
    channels[1] < 128
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn black_pixels_are_drawn_dark(pixels in images(40), x in 0..9u32, y in 0..9u32) {
        let tree = pixels.tree();
        let picture = Picture::new(&tree).size(200).window(Rect::new(x, y, 30, 30));
        let (view, drawn) = (picture.view(), picture.to_rgb_image());
        let scale = drawn.width() / view.width();
        prop_assert!(
            drawn.width().max(drawn.height()) <= 200 && drawn.height() == scale * view.height()
        );
        for (x, y) in points(view) {
            prop_assert_eq!(
                is_dark(drawn[((x - view.x()) * scale + 1, (y - view.y()) * scale + 1)]),
                pixels.at(x, y)
            );
        }
    }
}

#[test]
fn a_leaf_its_neighbors_and_components_get_their_own_colors() {
    let tree = Quadtree::from_fn(4, 4, |x, y| (x + y) % 2 == 0).unwrap();
    let distinct = |picture: Picture<'_>, pixels: [(u32, u32); 4]| {
        let drawn = picture.to_rgb_image();
        std::collections::BTreeSet::from(pixels.map(|(x, y)| drawn[(64 * x + 9, 64 * y + 9)].0))
            .len()
    };
    let diagonal = [(0, 0), (1, 1), (2, 2), (3, 3)];
    assert_eq!(distinct(Picture::new(&tree), diagonal), 1);
    assert_eq!(
        distinct(Picture::new(&tree).components(&tree.components(Connectivity::Four)), diagonal),
        4
    );
    assert_eq!(
        distinct(
            Picture::new(&tree).highlight(tree.leaf_at(1, 1).unwrap()),
            [(1, 1), (1, 0), (0, 0), (3, 3)]
        ),
        4
    );
}

#[test]
fn a_huge_tree_makes_a_small_picture_and_zooms_to_a_small_leaf() {
    let mut tree = Quadtree::new(1 << 31, 1 << 31).unwrap();
    tree.fill_rect(Rect::new(1 << 30, 9, 5000, 5000), Color::Black).unwrap();
    assert_eq!(Picture::new(&tree).to_rgb_image().dimensions(), (1024, 1024));
    let zoomed = Picture::new(&tree).highlight(tree.leaf_at(1 << 30, 9).unwrap());
    assert_eq!(zoomed.view(), Rect::new((1 << 30) - 32, 0, 65, 42));
    assert!(Picture::new(&tree).to_svg().len() < 10_000);
}

#[test]
fn noise_makes_an_svg_of_bounded_size() {
    let tree = Quadtree::from_fn(1000, 1000, |x, y| (x * 31 + y * y) % 5 < 2).unwrap();
    assert!(Picture::new(&tree).to_svg().len() < 3_000_000);
}
