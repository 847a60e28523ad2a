//! Rings from trees, and trees from rings.

use proptest::prelude::*;
use quadmask::region::Ring;
use quadmask::*;

use crate::oracle::{images, seeded};
use crate::regions::BOTH;

/// Positive for a ring that is clockwise on screen.
fn signed_area(ring: &Ring) -> i64 {
    let next = ring.into_iter().cycle().skip(1);
    ring.into_iter()
        .zip(next)
        .map(|(a, b)| i64::from(a.0) * (i64::from(b.1) - i64::from(a.1)))
        .sum()
}

/// Whether a pixel's center is inside, in exact arithmetic on vertices given in quarter pixels.
fn is_inside(rings: &[Vec<(i32, i32)>], x: u32, y: u32) -> bool {
    let (x, y) = (4 * x as i32 + 2, 4 * y as i32 + 2);
    let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let crossings = edges.map(|(a, b)| if a.1 < b.1 { (a, b) } else { (b, a) });
    crossings
        .filter(|(a, b)| {
            (a.1..b.1).contains(&y) && (y - a.1) * (b.0 - a.0) <= (x - a.0) * (b.1 - a.1)
        })
        .count()
        % 2
        == 1
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn outlines_bound_their_components(pixels in images(50)) {
        let tree = pixels.tree();
        for connectivity in BOTH {
            let (outlines, components) =
                (tree.outlines(connectivity), tree.components(connectivity));
            prop_assert_eq!(
                &Quadtree::from_polygons(pixels.width, pixels.height, &outlines)?,
                &tree
            );
            prop_assert_eq!(
                &Quadtree::from_rings(pixels.width, pixels.height, outlines.iter().flatten())?,
                &tree
            );
            prop_assert_eq!(
                outlines.iter().map(|outline| 1 - outline.holes().len() as i64).sum::<i64>(),
                tree.euler_number(connectivity)
            );
            prop_assert_eq!(
                outlines.iter().flatten().flat_map(Ring::chain_code).count() as u64,
                tree.perimeter()
            );
            for (label, outline) in outlines.iter().enumerate() {
                prop_assert!(
                    signed_area(outline.outer()) > 0
                        && outline.holes().iter().all(|hole| signed_area(hole) < 0)
                );
                prop_assert_eq!(
                    Quadtree::from_rings(pixels.width, pixels.height, outline)?,
                    components.to_tree(label)?
                );
                for ring in outline {
                    let (x, y) = ring.into_iter().min_by_key(|&(x, y)| (y, x)).unwrap();
                    prop_assert_eq!(&Ring::from_chain_code(x, y, ring.chain_code())?, ring);
                }
            }
        }
    }

    #[test]
    fn polygons_cover_the_pixel_centers_inside_them(
        width in 1..50u32,
        height in 1..50u32,
        polygons in prop::collection::vec(prop::collection::vec(prop::collection::vec((-40..240, -40..240), 0..7), 0..3), 0..4),
    ) {
        let in_pixels = |&(x, y): &(i32, i32)| (f64::from(x) / 4.0, f64::from(y) / 4.0);
        let scaled =
            polygons.iter().map(|rings| rings.iter().map(|ring| ring.iter().map(in_pixels)));
        let expected = Quadtree::from_fn(width, height, |x, y| {
            polygons.iter().any(|rings| is_inside(rings, x, y))
        })?;
        prop_assert_eq!(Quadtree::from_polygons(width, height, scaled)?, expected);
    }
}

#[test]
fn touching_corners_follow_the_connectivity() {
    let tree = Quadtree::from_fn(2, 2, |x, y| x == y).unwrap();
    let codes = |connectivity| -> Vec<Vec<u8>> {
        tree.outlines(connectivity)
            .iter()
            .map(|outline| outline.outer().chain_code().collect())
            .collect()
    };
    assert_eq!(codes(Connectivity::Four), [[0, 3, 2, 1], [0, 3, 2, 1]]);
    assert_eq!(codes(Connectivity::Eight), [[0, 3, 0, 3, 2, 1, 2, 1]]);
}

#[test]
fn bad_rings_are_errors() {
    for codes in [&[][..], &[0, 3], &[4], &[2, 3, 0, 1]] {
        assert_eq!(
            Ring::from_chain_code(0, 0, codes.iter().copied()).unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
    for bad in [f64::NAN, f64::INFINITY, 1e300] {
        let error = Quadtree::from_rings(4, 4, [[(0.0, 0.0), (bad, 2.0), (0.0, 4.0)]]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    }
    let side = 1u32 << 31;
    let error = Quadtree::from_rings(side, side, [[(0, 0), (side, side), (0, side)]]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfMemory);
}

#[test]
fn a_ring_is_refused_at_once_exactly_when_its_rectangle_is() {
    for (width, fits) in [(1, false), (12, false), (1 << 20, true)] {
        let (rect, side) = (Rect::new(0, 0, width, 1 << 31), 1_u32 << 31);
        let ring = [(0, 0), (width, 0), (width, side), (0, side)];
        let (mut filled, drawn) =
            (Quadtree::new(side, side).unwrap(), Quadtree::from_rings(side, side, [ring]));
        assert_eq!(filled.fill_rect(rect, Color::Black).is_ok(), fits);
        assert_eq!(drawn.ok(), fits.then_some(filled));
    }
}
