//! GeoJSON as other tools write it, and the limits on reading it.

use std::io::Cursor;

use quadmask::io::{Labels, Mask, Options, Zones};
use quadmask::{ErrorKind, Limit, Limits, Quadtree};

/// Its members are in reverse order, and it fills the two by two pixels at the top left.
const SQUARE: &str = r#"{"properties": {"é😀": [NaN, -Infinity, "\"\u00e9"]}, "geometry":
    {"coordinates": [[[[0, 0, 7], [2, 0], [2e0, 2], [0, 2.0]]]], "type": "MultiPolygon"},
    "type": "Feature"}"#;

fn open(file: &[u8], limits: Limits) -> quadmask::Result<Mask> {
    let options = Options::new().like(&Quadtree::new(4, 4).unwrap()).limits(limits);
    Mask::from_reader(Cursor::new(file), &options)
}

fn collection(features: &[&str]) -> String {
    format!(r#"{{"features": [{}], "type": "FeatureCollection"}}"#, features.join(","))
}

#[test]
fn features_stream_in_any_encoding_and_order() {
    let text = collection(&[SQUARE; 500]);
    let marked = format!("\u{feff}{text}");
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for file in [text.as_bytes(), marked.as_bytes(), &little, &big] {
        let mask = open(file, Limits::default().max_decoder_bytes(4000)).unwrap();
        assert_eq!(mask.tree(), &Quadtree::from_fn(4, 4, |x, y| x < 2 && y < 2).unwrap());
    }
}

#[test]
fn what_has_no_area_is_skipped_and_named() {
    let point = r#"{"type": "Feature", "geometry": {"type": "Point", "coordinates": [3, 3]}}"#;
    let mask = open(collection(&[SQUARE, point]).as_bytes(), Limits::default()).unwrap();
    assert_eq!(mask.tree().area(), 4);
    assert!(mask.notices()[0].to_string().contains("feature 2 (Point)"));
}

#[test]
fn faults_are_typed() {
    let kind = |text: &str| {
        open(text.as_bytes(), Limits::default().max_decoder_bytes(4000)).unwrap_err().kind()
    };
    let long = SQUARE.replace("[2, 0],", &"[2, 0],".repeat(1000));
    assert_eq!(kind(&long), ErrorKind::LimitExceeded(Limit::DecoderBytes));
    assert_eq!(kind(&SQUARE.replace("2e0", "NaN")), ErrorKind::Corrupt);
    assert_eq!(kind(&SQUARE.replace("MultiPolygon", "Polygon")), ErrorKind::Corrupt);
    assert!(matches!(kind(&SQUARE.replace("7]", "7,]")), ErrorKind::Syntax { line: 2, .. }));
    for (end, _) in SQUARE.char_indices().skip(1) {
        assert_eq!(kind(&SQUARE[..end]), ErrorKind::Truncated, "{end}");
    }
}

fn zones(file: &[u8]) -> Zones {
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, file).unwrap();
    Labels::from_stream(&b"P1 2 2 0 1 1 0"[..], &Options::new()).unwrap().zones(&path).unwrap()
}

#[test]
fn a_zone_keeps_its_properties_or_tells_of_lost_letters() {
    let own = r#"{"é😀": [NaN, -Infinity, "\"\u00e9"]}"#;
    let nested = zones(SQUARE.replace(own, r#"{"a": [[], {}, [1, NaN]], "é": "\""}"#).as_bytes());
    assert_eq!(nested.iter().next().unwrap().properties(), r#"{"a":[[],{},[1,null]],"é":"\""}"#);
    assert!(nested.notices().is_empty());

    let latin = SQUARE.replace(own, r#"{"name": "Zürich"}"#);
    let latin = zones(&Vec::from_iter(latin.chars().map(|letter| letter as u8)));
    assert!(latin.notices()[0].to_string().contains("UTF-8"));
}
