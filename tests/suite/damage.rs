//! Cut, altered and lying image files: an error or a valid tree, never a panic.

use std::io::Cursor;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use quadmask::io::{Labels, Options};
use quadmask::*;

use crate::formats::{binary_files, picture, png_by_hand, pnm_files};
use crate::oracle::{Pixels, read, seeded};
use crate::tiff::{BITS, COMPRESSION, with_page};

static FILES: LazyLock<[Vec<Vec<u8>>; 4]> =
    LazyLock::new(|| [pnm_files(), binary_files(), crate::tiff::files(), crate::arrays::files()]);

#[test]
fn a_cut_file_never_gives_another_picture() {
    let expected = picture().tree();
    for (i, file) in FILES.iter().flatten().enumerate() {
        // A plain PNM file cut inside its last number cannot be told from a whole one.
        for len in (0..40).chain((1..24).map(|part| file.len() * part / 24)).chain([file.len() - 9])
        {
            assert!(
                read(&file[..len]).ok().is_none_or(|tree| tree == expected),
                "file {i} cut to {len}"
            );
        }
        assert_eq!(
            read(&file[..file.len() / 2]).unwrap_err().kind(),
            ErrorKind::Truncated,
            "file {i}"
        );
    }
}

#[test]
fn hopeless_files_get_the_right_error() {
    let too_many = ErrorKind::LimitExceeded(Limit::Pixels);
    let cases: [(&[u8], ErrorKind); 11] = [
        (b"", ErrorKind::Truncated),
        (b"<!DOCTYPE html><html>", ErrorKind::UnknownFormat),
        (b"P5 0 0 255 ", ErrorKind::InvalidSize),
        (&png_by_hand(0, 0, false, &[]), ErrorKind::InvalidSize),
        (b"P4 2147483648 2147483648 ", too_many),
        (&png_by_hand(1 << 31, 1 << 31, false, &[0; 9]), too_many),
        (&png_by_hand(40000, 40000, true, &[0; 9]), ErrorKind::Truncated),
        (b"P4 99999999999 1 ", ErrorKind::Corrupt),
        (b"P5 1 1 0 \0", ErrorKind::Corrupt),
        (b"P5 2 1 1 \0\xff", ErrorKind::Corrupt),
        (b"P2 2 1 255 0 -1", ErrorKind::Corrupt),
    ];
    for (file, kind) in cases {
        assert_eq!(read(file).unwrap_err().kind(), kind, "{}", file.escape_ascii());
    }
}

/// A saved tree of version 3, with true checksums.
fn saved(sections: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let counted = |data: &[u8]| (data.len() as u64).to_le_bytes();
    let body = sections.iter().flat_map(|(name, data)| [&name[..], &counted(data), data].concat());
    let body = Vec::from_iter(body);
    let header = [&b"\x89QMK\r\n\x1a\n\x03\0\0\0"[..], &counted(&body)].concat();
    [header, body].map(|part| [&part[..], &crc32fast::hash(&part).to_le_bytes()].concat()).concat()
}

#[test]
fn saved_rows_are_held_to_the_limit_on_decoder_bytes() {
    for size in [[1 << 31, 1, 1], [1 << 15, 1 << 15, 4]] {
        let size = size.map(u32::to_le_bytes).concat();
        let file = saved(&[(b"SIZE", &size), (b"VALS", &[0, 8, 0, 7]), (b"ROWS", &[0; 16])]);
        let error = Labels::from_stream(&*file, &Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded(Limit::DecoderBytes));
    }
}

#[test]
fn lerc_of_bytes_is_not_taken_for_samples_of_12_bits() {
    let blob = lerc::encode_slice(77, 70, &[9_u8; 77 * 70], lerc::Precision::Lossless).unwrap();
    let (start, tags) = (b"MM\0*\0\0\0\0".to_vec(), [(BITS, &[12][..]), (COMPRESSION, &[34887])]);
    let file = with_page(start, &picture(), &tags, &[0], &[1], |_, _| blob.clone());
    assert_eq!(read(&file).unwrap_err().kind(), ErrorKind::Corrupt);
}

#[cfg(feature = "proj")]
#[test]
fn a_pixel_that_is_wider_than_the_earth_is_written_once() {
    let mut tree = Quadtree::from_fn(2, 2, |_, _| true).unwrap();
    let place = geo::Georeference::new([-180.0, 3e9, 0.0, 45.0, 0.0, -1.0]).unwrap();
    tree.set_georeference(Some(place.with_crs(geo::Crs::geographic(4326))));
    let mut file = Vec::new();
    tree.to_writer(&mut file, io::Format::GeoJson, &Options::new().wgs84()).unwrap();
    let shapes: serde_json::Value = serde_json::from_slice(&file).unwrap();
    assert_eq!(shapes["features"].as_array().unwrap().len(), 1);
    assert_eq!(shapes["features"][0]["properties"]["area"], 2);
}

proptest! {
    #![proptest_config(seeded(12000))]

    #[test]
    fn an_altered_file_is_an_error_or_a_valid_tree(
        family in 0..4usize,
        which: Index,
        changes in prop::collection::vec((any::<Index>(), 0..3, prop_oneof![any::<u8>(), 0..9u8, b'0'..=b'9', Just(255)]), 1..4),
    ) {
        let mut file = which.get(&FILES[family]).clone();
        for (at, zone, byte) in changes {
            // Headers are at the start, and a TIFF's tags at the end.
            let len = file.len();
            file[[at.index(len.min(70)), len - 1 - at.index(len.min(170)), at.index(len)]
                [zone as usize]] = byte;
        }
        let options =
            Options::new().limits(Limits::default().max_pixels(1 << 20).max_decoder_bytes(1 << 24));
        match Quadtree::from_reader(Cursor::new(file), &options) {
            Ok(tree) => prop_assert_eq!(Pixels::of(&tree).tree(), tree),
            Err(error) => prop_assert!(
                error.kind() != ErrorKind::Io && !error.to_string().contains('\n'),
                "{:?}",
                error
            ),
        }
    }
}

#[test]
fn a_spacing_that_has_grown_past_what_can_be_given_is_saved_and_opened() {
    let affine = [[7e29, 0.0, 0.0, 0.0], [0.0, 1e-30, 0.0, 0.0], [-6e29, 0.0, 3.0, 0.0]];
    let mut scan = Octree::new([8; 3], 1_u8).unwrap();
    scan.set_spacing(Some(geo::Spacing::from_affine(affine).unwrap())).unwrap();
    let part = scan.crop(valued::Bounds::new([5, 0, 0], [2; 3])).unwrap().enlarge(2).unwrap();
    let mut saved = Vec::new();
    part.to_writer(&mut saved, io::Format::Qmk, &Options::new()).unwrap();
    let again = Octree::<u8>::from_reader(Cursor::new(saved), &Options::new()).unwrap();
    assert_eq!(again.spacing(), part.spacing());
}
