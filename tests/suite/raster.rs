//! Pixels to tree and back.

use proptest::prelude::*;
use quadmask::image::{DynamicImage, GrayImage, ImageBuffer, Luma, Rgb, Rgba};
use quadmask::*;

use crate::oracle::{Blocks, Pixels, images, seeded};

fn row_of(image: impl Into<DynamicImage>, threshold: Threshold) -> Vec<bool> {
    Pixels::of(&Quadtree::from_image(&image.into(), threshold).unwrap()).black
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_build_is_the_canonical_tree_in_an_exact_arena(pixels in images(270)) {
        let (tree, blocks) = (pixels.tree(), Blocks::new(&pixels));
        prop_assert_eq!(
            (tree.depth(), tree.counts().gray_nodes()),
            (blocks.depth(), blocks.gray_count())
        );
        prop_assert!(tree.nodes().all(|node| node.node_type() == blocks.node_type(node.block())));
        prop_assert_eq!(Pixels::of(&tree), pixels);
        prop_assert!(tree.heap_bytes() as u64 <= 88 + 12 * tree.counts().nodes());
    }

    #[test]
    fn thresholds_cut_where_they_say(
        width in 1..150u32,
        gap in 0..9usize,
        bytes in prop::collection::vec(prop_oneof![Just(0), Just(255), any::<u8>()], 480),
        level in prop_oneof![Just(0), Just(1), Just(255), any::<u8>()],
    ) {
        let stride = width as usize + gap;
        let at = |x: u32, y: u32| bytes[y as usize * stride + x as usize];
        let rules: [(Threshold, &dyn Fn(u8) -> bool); 2] = [
            (Threshold::below(level), &|byte| byte < level),
            (Threshold::nonzero(), &|byte| byte != 0),
        ];
        for (threshold, is_black) in rules {
            for (threshold, flip) in [(threshold, false), (threshold.inverted(), true)] {
                let expected = Quadtree::from_fn(width, 3, |x, y| is_black(at(x, y)) != flip)?;
                prop_assert_eq!(
                    &Quadtree::from_buffer(width, 3, &bytes, stride, threshold)?,
                    &expected
                );
                let wide =
                    ImageBuffer::from_fn(width, 3, |x, y| Rgb([257 * u16::from(at(x, y)); 3]));
                prop_assert_eq!(&Quadtree::from_image(&wide.into(), threshold)?, &expected);
            }
        }
    }

    #[test]
    fn otsu_maximizes_the_variance_between_classes(
        bytes in prop::collection::vec(any::<u8>(), 20..200),
    ) {
        let variance = |dark: &[bool]| {
            let class = |which| {
                bytes
                    .iter()
                    .zip(dark)
                    .filter(move |pair| *pair.1 == which)
                    .map(|pair| f64::from(*pair.0))
            };
            let [(n, a), (m, b)] =
                [true, false].map(|which| (class(which).count() as f64, class(which).sum::<f64>()));
            n * m * (a / n - b / m).powi(2)
        };
        let best = (0..=255)
            .map(|cut| variance(&bytes.iter().map(|&byte| byte < cut).collect::<Vec<_>>()))
            .fold(0.0, f64::max);
        let found = row_of(
            GrayImage::from_raw(bytes.len() as u32, 1, bytes.clone()).unwrap(),
            Threshold::otsu(),
        );
        prop_assert!((variance(&found) / best - 1.0).abs() < 1e-12);
    }

    #[test]
    fn rows_may_come_as_bytes_or_bits(pixels in images(140), invert: bool) {
        let threshold = if invert { Threshold::default().inverted() } else { Threshold::default() };
        let mut builder = RowBuilder::new(pixels.width, pixels.height, threshold)?;
        for (y, row) in pixels.black.chunks(pixels.width as usize).enumerate() {
            // The spare bits are set, and must be ignored.
            let byte = |bits: &[bool]| {
                (0..8).fold(0, |byte, i| byte << 1 | u8::from(*bits.get(i).unwrap_or(&true)))
            };
            match y % 3 {
                0 => builder.push_bytes(
                    &row.iter().map(|&black| if black { 127 } else { 128 }).collect::<Vec<_>>(),
                )?,
                _ => builder.push_bits(&row.chunks(8).map(byte).collect::<Vec<_>>())?,
            }
        }
        prop_assert_eq!(
            builder.finish()?,
            Quadtree::from_fn(pixels.width, pixels.height, |x, y| pixels.at(x, y) != invert)?
        );
    }
}

#[test]
fn luma_is_rec_709_over_white_and_rounded() {
    let colors = [
        [0, 178, 0, 255],
        [0, 179, 0, 255],
        [255, 102, 0, 255],
        [255, 103, 0, 255],
        [0, 0, 0, 128],
        [0, 0, 0, 127],
    ];
    let image = ImageBuffer::from_fn(6, 1, |x, _| Rgba::<u8>(colors[x as usize]));
    assert_eq!(row_of(image, Threshold::default()), [true, false, true, false, true, false]);
    let halves = ImageBuffer::from_fn(2, 1, |x, _| Luma([32767 + x as u16]));
    assert_eq!(row_of(halves, Threshold::default()), [true, false]);
}

#[test]
fn sixteen_bits_keep_their_precision() {
    let image = |values: [u16; 2]| ImageBuffer::from_fn(2, 1, |x, _| Luma([values[x as usize]]));
    assert_eq!(row_of(image([0, 1]), Threshold::nonzero()), [false, true]);
    assert_eq!(row_of(image([60000, 60001]), Threshold::otsu()), [true, false]);
    assert_eq!(row_of(image([0, 4096]), Threshold::default()), [true, true]);
    assert!(Quadtree::from_image(&image([0, 4095]).into(), Threshold::default()).is_err());
}

#[test]
fn floats_may_leave_the_scale() {
    let values = [-900.0, -800.0, 0.0, 700.0, f32::NAN];
    let image = ImageBuffer::from_fn(5, 1, |x, _| Rgb([values[x as usize]; 3]));
    assert_eq!(row_of(image.clone(), Threshold::default()), [true, true, true, false, false]);
    assert_eq!(row_of(image.clone(), Threshold::otsu()), [true, true, false, false, false]);
    assert_eq!(row_of(image, Threshold::nonzero()), [true, true, false, true, false]);
}

#[test]
fn only_the_default_threshold_refuses_low_values() {
    let build = |bytes: [u8; 2], threshold| {
        Quadtree::from_buffer(1, 2, &bytes, 1, threshold).map(|tree| tree.area())
    };
    let error = build([0, 15], Threshold::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::AmbiguousThreshold);
    assert!(error.to_string().contains("from 0 to 15") && error.to_string().contains("nonzero"));
    assert!(build([0, 15], Threshold::default().inverted()).is_err());
    assert_eq!(build([0, 15], Threshold::below(128)).unwrap(), 2);
    assert_eq!(build([0, 16], Threshold::default()).unwrap(), 2);
    assert_eq!(build([3, 3], Threshold::default()).unwrap(), 2);
    assert_eq!(build([200, 200], Threshold::otsu()).unwrap(), 0);
}

#[test]
fn misused_buffers_and_builders_are_errors() {
    let (threshold, misuse) = (Threshold::default(), ErrorKind::InvalidArgument);
    for stride in [0, 2, 4, usize::MAX] {
        assert_eq!(
            Quadtree::from_buffer(3, 3, &[0; 9], stride, threshold).unwrap_err().kind(),
            misuse
        );
    }
    assert_eq!(RowBuilder::new(2, 1, Threshold::otsu()).unwrap_err().kind(), misuse);
    assert_eq!(RowBuilder::new(2, 1, threshold).unwrap().finish().unwrap_err().kind(), misuse);

    let mut builder = RowBuilder::new(2, 1, threshold).unwrap();
    assert_eq!(builder.push_bytes(&[0]).unwrap_err().kind(), misuse);
    assert_eq!(builder.push_bits(&[0, 0]).unwrap_err().kind(), misuse);
    builder.push_bytes(&[0, 255]).unwrap();
    assert_eq!(builder.push_bytes(&[0, 0]).unwrap_err().kind(), misuse);
    assert_eq!(builder.finish().unwrap().area(), 1);
}

#[test]
fn a_builder_past_its_node_limit_stays_failed() {
    let mut builder =
        RowBuilder::with_limits(8, 1, Threshold::default(), Limits::default().max_nodes(5))
            .unwrap();
    assert_eq!(
        builder.push_bits(&[0x55]).unwrap_err().kind(),
        ErrorKind::LimitExceeded(Limit::Nodes)
    );
    assert!(builder.finish().is_err());
}
