//! COCO's polygons, and the limits on reading its files.
//! `tests/interop/coco.py` checks the polygons against pycocotools.

use std::io::Cursor;

use quadmask::io::Options;
use quadmask::valued::ValueTree;
use quadmask::{ErrorKind, Limit, Limits, Quadtree};

use crate::oracle::read;

/// The images come last, and the two polygons of the first annotation overlap.
const DATA_SET: &str = r#"{"annotations": [
    {"segmentation": [[1, 1, 5, 1, 5, 4, 1, 4], [3, 2, 20, 2, 20, 9, 3, 9]], "image_id": "b"},
    {"size": "big", "segmentation": {"counts": [6, 42], "size": [6, 8]}, "score": NaN}],
    "images": [{"id": "a", "width": 3, "height": 3}, {"height": 6, "width": 8, "id": "b"}]}"#;

fn within(text: &str, limits: Limits) -> quadmask::Result<Quadtree> {
    Quadtree::from_reader(Cursor::new(text), &Options::new().limits(limits))
}

#[test]
fn polygons_are_merged_on_their_own_image() {
    let expected = |x, y| matches!((x, y), (1..5, 1..4) | (3.., 2..));
    assert_eq!(read(DATA_SET.as_bytes()).unwrap(), Quadtree::from_fn(8, 6, expected).unwrap());
}

#[test]
fn masks_of_one_size_are_a_stack() {
    let stack = ValueTree::<u8, 3>::from_reader(Cursor::new(DATA_SET), &Options::new()).unwrap();
    let second = Quadtree::from_fn(8, 6, |x, _| x > 0).unwrap();
    assert_eq!(stack.slice(2, 1).unwrap(), second.to_values(1, 0).unwrap());
}

#[test]
fn the_limit_on_width_is_put_to_the_width() {
    let limits = Limits::default().max_width(10);
    let tall = within(r#"{"size": [500, 2], "counts": [499, 501]}"#, limits).unwrap();
    assert_eq!(tall, Quadtree::from_fn(2, 500, |x, y| x == 1 || y == 499).unwrap());
    let wide = within(r#"{"size": [2, 500], "counts": [499, 501]}"#, limits).unwrap_err();
    assert_eq!(wide.kind(), ErrorKind::LimitExceeded(Limit::Width));
}

#[test]
fn only_what_is_held_counts_against_the_limit() {
    let (limits, long) = (Limits::default().max_decoder_bytes(1000), "0".repeat(100_000));
    let noted = format!(r#"{{"{long}": "{long}", "size": [1, 1], "counts": [0, 1]}}"#);
    assert_eq!(within(&noted, limits).unwrap().area(), 1);
    let error = within(&format!(r#"{{"size": [1, 1], "counts": "{long}"}}"#), limits).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded(Limit::DecoderBytes));
    let deep = within(&"[".repeat(100_000), limits).unwrap_err();
    assert!(matches!(deep.kind(), ErrorKind::Syntax { line: 1, column: 129, .. }));
}
