//! ROS maps.

use proptest::prelude::*;
use quadmask::io::Options;
use quadmask::*;

use crate::oracle::{Pixels, read, seeded};

const YAML: &str = "image: ramp.pam\nresolution: 0.05\norigin: [-1, 2, 0]\noccupied_thresh: 0.65\nfree_thresh: 0.2\n";

/// Opens a map of every gray from 0 to 255, above the same with a little transparency.
fn open(yaml: &[u8], options: &Options) -> Result<Quadtree> {
    let folder = tempfile::tempdir().unwrap();
    let mut image =
        b"P7\nWIDTH 256\nHEIGHT 2\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n"
            .to_vec();
    image
        .extend([255, 254].iter().flat_map(|&alpha| (0..=255).flat_map(move |gray| [gray, alpha])));
    std::fs::write(folder.path().join("ramp.pam"), image).unwrap();
    std::fs::write(folder.path().join("map.yaml"), yaml).unwrap();
    Quadtree::open_with(folder.path().join("map.yaml"), options)
}

#[test]
fn cells_are_free_occupied_or_unknown_by_the_rule() {
    let cases = [
        ("", 204..=255, 0..=89),
        ("negate: True", 0..=51, 166..=255),
        ("mode: raw", 0..=20, 65..=100),
    ];
    for (line, free, occupied) in cases {
        let cells =
            |options| Pixels::of(&open(format!("{YAML}{line}").as_bytes(), &options).unwrap());
        let only = |grays: &std::ops::RangeInclusive<u32>, is: bool| {
            Pixels::from_fn(256, 2, |x, y| (y == 0 && grays.contains(&x)) == is)
        };
        assert_eq!(cells(Options::new()), only(&free, false), "{line}");
        assert_eq!(
            cells(Options::new().threshold(Threshold::default().inverted())),
            only(&free, true)
        );
        assert_eq!(cells(Options::new().unknown(Color::White)), only(&occupied, true), "{line}");
    }
}

#[test]
fn the_text_may_be_saved_or_styled_in_any_way() {
    let utf16: Vec<u8> =
        format!("\u{feff}{YAML}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let flow =
        "{image: 'ramp.pam', occupied_thresh: 65e-2, free_thresh: \".2\", extra: {image: no}}";
    let commented = [b"# caf\xe9\r\n---\r\n", YAML.replace('\n', "\r\n").as_bytes()].concat();
    for yaml in [&utf16, flow.as_bytes(), &commented] {
        assert_eq!(open(yaml, &Options::new()).unwrap().area(), 512 - 52);
    }
}

#[test]
fn a_fault_is_named_with_its_place() {
    let cases = [
        (YAML.replace("0.65", "0,65"), "line 4, column 18: occupied_thresh is \"0,65\""),
        (YAML.replace("free_thresh", "free"), "has no free_thresh"),
        (YAML.replace("ramp.pam", "gone.pgm"), "gone.pgm"),
        (YAML.replace("ramp.pam", "map.yaml"), "its image"),
        (format!("{YAML}free_thresh: 0.3"), "twice"),
    ];
    for (yaml, part) in cases {
        let error = open(yaml.as_bytes(), &Options::new()).unwrap_err();
        assert!(
            error.to_string().contains(part) && error.path().unwrap().ends_with("map.yaml"),
            "{error}"
        );
    }
    assert!(read(YAML.as_bytes()).unwrap_err().to_string().contains("by its path"));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn altered_text_is_a_map_or_an_error_of_one_line(at in 0..YAML.len(), text in r"[\[\]{}:,&*!|>'#\n \-a0.]{0,4}") {
        match open([&YAML[..at], &text, &YAML[at + 1..]].concat().as_bytes(), &Options::new()) {
            Ok(tree) => prop_assert_eq!(tree.rect(), Rect::new(0, 0, 256, 2)),
            Err(error) => prop_assert!(!error.to_string().contains('\n'), "{}", error),
        }
    }
}
