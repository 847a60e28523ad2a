//! Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark.

use std::borrow::Cow;

/// How two bytes make a unit of UTF-16.
pub(super) type Unit = fn([u8; 2]) -> u16;

/// For a text that starts with `head`, the bytes in its mark, and its unit if it is UTF-16.
pub(super) fn encoding(head: &[u8]) -> (usize, Option<Unit>) {
    match head {
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        [1..=255, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, 1..=255, ..] => (0, Some(u16::from_be_bytes)),
        [0xef, 0xbb, 0xbf, ..] => (3, None),
        _ => (0, None),
    }
}

pub(super) fn from_utf16(bytes: &[u8], unit: Unit) -> String {
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units)
}

/// The text of a file. Bytes that are not valid become U+FFFD, so that a comment in an old code
/// page does no harm.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match encoding(bytes) {
        (mark, Some(unit)) => from_utf16(&bytes[mark..], unit).into(),
        (mark, None) => String::from_utf8_lossy(&bytes[mark..]),
    }
}
