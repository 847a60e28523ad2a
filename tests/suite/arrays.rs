//! NumPy arrays, COCO masks and slices, in and out.

use std::io::Cursor;

use proptest::prelude::*;
use quadmask::io::{Band, Format, Options};
use quadmask::valued::ValueTree;
use quadmask::*;

use crate::formats::{picture, raster};
use crate::oracle::{Pixels, images, read, seeded, written};

pub fn npy(kind: &str, is_fortran: bool, shape: &str, items: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let text = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(text.len() as u16).to_le_bytes()[..], text.as_bytes(), items].concat()
}

fn transposed(pixels: &Pixels) -> Pixels {
    Pixels::from_fn(pixels.height, pixels.width, |x, y| pixels.at(y, x))
}

fn coco_list(pixels: &Pixels) -> String {
    let columns = transposed(pixels).black;
    let runs = columns.chunk_by(|a, b| a == b).map(<[_]>::len);
    let counts: Vec<usize> = columns[0].then_some(0).into_iter().chain(runs).collect();
    format!(r#"{{"size": [{}, {}], "counts": {counts:?}}}"#, pixels.height, pixels.width)
}

pub fn files() -> Vec<Vec<u8>> {
    let (rows, columns) = (picture(), transposed(&picture()));
    vec![
        npy("|b1", false, "70, 77", &raster(&rows, 8, &[1], &[0])),
        npy(">i2", true, "70, 77", &raster(&columns, 16, &[0xffff], &[0])),
        npy("<f4", false, "1, 1, 70, 77", &raster(&rows, 32, &[0x803f], &[0x80])),
        npy("<u8", false, "70L, 77L, 1L", &raster(&rows, 64, &[1], &[0])),
        coco_list(&rows).into_bytes(),
        format!("\u{feff}[{{\"segmentation\": {}}}]", coco_list(&rows)).into_bytes(),
        written(&rows.tree(), Format::Coco),
        written(&rows.tree(), Format::Tiff),
    ]
}

#[test]
fn every_array_gives_the_picture() {
    for (i, file) in files().iter().enumerate() {
        assert_eq!(read(file).unwrap(), picture().tree(), "file {i}");
    }
}

#[test]
fn a_third_axis_is_pages_or_bands_in_either_order() {
    for is_fortran in [false, true] {
        // Item [i, j, k] of the 2×3×4 array holds 12i + 4j + k.
        let place = |n: u8| if is_fortran { n % 2 * 12 + n / 2 % 3 * 4 + n / 6 } else { n };
        let file = npy("|u1", is_fortran, "2, 3, 4", &(0..24).map(place).collect::<Vec<u8>>());
        let find = |options: Options| {
            let tree = Quadtree::from_reader(Cursor::new(&file), &options.values(22..=22)).unwrap();
            (tree.rect(), tree.bounding_box())
        };
        assert_eq!(
            find(Options::new().page(2)),
            (Rect::new(0, 0, 4, 3), Some(Rect::new(2, 2, 1, 1)))
        );
        let band = Options::new().band(Band::Number(3));
        assert_eq!(find(band), (Rect::new(0, 0, 3, 2), Some(Rect::new(2, 1, 1, 1))));
    }
}

#[test]
fn axes_of_length_one_are_dropped() {
    for shape in ["70, 1, 77", "1, 70, 77, 1", "70, 77, 1, 1", "1, 70, 1, 77, 1"] {
        for (is_fortran, stored) in [(false, picture()), (true, transposed(&picture()))] {
            let file = npy("|u1", is_fortran, shape, &raster(&stored, 8, &[1], &[0]));
            assert_eq!(read(&file).unwrap(), picture().tree(), "{shape}");
        }
    }
}

#[test]
fn a_world_file_places_an_array_in_either_order() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.npy");
    std::fs::write(path.with_extension("wld"), "10\n0\n0\n-20\n1005\n1990\n").unwrap();
    for is_fortran in [false, true] {
        std::fs::write(&path, npy("|u1", is_fortran, "2, 3", &[1; 6])).unwrap();
        let (mask, labels) =
            (Quadtree::open(&path).unwrap(), ValueTree::<u8>::open(&path).unwrap());
        for place in [mask.georeference(), labels.georeference()] {
            assert_eq!(place.unwrap().transform(), [1000.0, 10.0, 0.0, 2000.0, 0.0, -20.0]);
        }
    }
}

#[test]
fn the_limit_on_width_is_put_to_the_width_of_a_fortran_array() {
    let limits = Limits::default().max_width(70).max_decoder_bytes(2000);
    let open = |shape, items: Vec<u8>, page| {
        let options = Options::new().limits(limits).page(page);
        Quadtree::from_reader(Cursor::new(npy("<u2", true, shape, &items)), &options)
    };
    let tall = transposed(&picture()).tree();
    assert_eq!(open("77, 70", raster(&picture(), 16, &[1], &[0]), 1).unwrap(), tall);
    assert_eq!(open("2, 77, 70", raster(&picture(), 16, &[0, 1], &[1, 0]), 2).unwrap(), tall);
    let wide = open("70, 77", vec![0; 2 * 70 * 77], 1).unwrap_err();
    assert_eq!(wide.kind(), ErrorKind::LimitExceeded(Limit::Width));
}

#[test]
fn the_string_of_counts_is_spelled_as_pycocotools_does() {
    // Runs of 5, 40, 2, 3 and 50; the last two are stored as -37 and 48.
    let tree = Quadtree::from_fn(1, 100, |_, y| matches!(y, 5..45 | 47..50)).unwrap();
    assert_eq!(written(&tree, Format::Coco), b"{\"size\": [100, 1], \"counts\": \"5X12kN`1\"}\n");
}

#[test]
fn what_is_no_mask_is_refused_by_name() {
    let cases: [(&[u8], ErrorKind, &str); 7] = [
        (&npy("<c8", false, "1, 1", &[0; 8]), ErrorKind::Unsupported, "<c8"),
        (&npy("|u1", false, "3,", &[0; 3]), ErrorKind::Unsupported, "[3]"),
        (&npy("|u1", false, "0, 3", &[]), ErrorKind::InvalidSize, "[0, 3] is empty"),
        (br#"{"size": [2, 2], "counts": [1, 2]}"#, ErrorKind::Corrupt, "add up to 3"),
        (br#"{"size": [2, 2], "counts": [5, -1]}"#, ErrorKind::Corrupt, "counts"),
        (br#"{"segmentation": [[0, 0, 1, 1, 0, 1]]}"#, ErrorKind::Unsupported, "polygons"),
        (br#"{"name": 1}"#, ErrorKind::UnknownFormat, "COCO"),
    ];
    for (file, kind, part) in cases {
        let error = read(file).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(part), "{error:?}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn reading_undoes_writing(pixels in images(150)) {
        let tree = pixels.tree();
        for format in [Format::Tiff, Format::Npy, Format::Coco, Format::CocoList] {
            prop_assert_eq!(&read(&written(&tree, format)).unwrap(), &tree);
        }
        let parse = |text: &[u8]| serde_json::from_slice::<serde_json::Value>(text).unwrap();
        prop_assert_eq!(parse(&written(&tree, Format::CocoList)), parse(coco_list(&pixels).as_bytes()));
        prop_assert!(written(&tree, Format::Npy).ends_with(&raster(&pixels, 8, &[1], &[0])));
    }

    #[test]
    fn slices_go_in_and_out_with_any_stride(pixels in images(150), gap in 0..3usize) {
        let (width, stride) = (pixels.width as usize, pixels.width as usize + gap);
        let mut values = vec![-1_i64; stride * pixels.height as usize - gap];
        pixels.tree().copy_to_slice(&mut values, stride, 7, 0).unwrap();
        for (i, &value) in values.iter().enumerate() {
            let (x, y) = (i % stride, i / stride);
            prop_assert_eq!(value, if x < width { 7 * i64::from(pixels.black[y * width + x]) } else { -1 });
        }
        let from = |values| Quadtree::from_slice(pixels.width, pixels.height, values, stride, |v: i64| v != 0);
        prop_assert_eq!(from(&values).unwrap(), pixels.tree());
        prop_assert!(from(&values[1..]).is_err());
        prop_assert!(pixels.tree().copy_to_slice(&mut values[1..], stride, 7, 0).is_err());
    }
}
