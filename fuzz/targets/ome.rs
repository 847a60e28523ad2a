//! No OME description of a TIFF causes a panic, however its pages are read.
//!
//! The input is only the XML. It is put into a sound file, so that every change reaches the OME reader.

#![no_main]

use quadmask::Dataset;
use quadmask::dataset::Kind;
use quadmask::io::{Band, Options};

const PAGES: u32 = 12;
/// The header has 8 bytes, and all pages share the 4 pixels after it. The description follows those.
const PIXELS_AT: u32 = 8;
const TEXT_AT: u32 = 12;

libfuzzer_sys::fuzz_target!(|xml: &[u8]| {
    let file = tiff_with(xml);
    let (plain, volume) = (Options::new(), Options::new().volume());
    let band = Band::Number(2);
    for options in [plain.clone().page(1).band(band), volume.clone().band(band), plain, volume] {
        if let Err(error) = Dataset::from_stream(&file[..], Kind::Labels, &options) {
            assert!(!error.to_string().contains('\n'), "{error:?}");
        }
    }
});

/// A TIFF of 2×2 bytes on each page, whose description is `xml`.
fn tiff_with(xml: &[u8]) -> Vec<u8> {
    const ASCII: u16 = 2;
    const LONG: u16 = 4;
    // The reader takes only a description with this ending for OME's.
    let text = [xml, b"</OME>\0"].concat();
    let directories_at = TEXT_AT + text.len() as u32;
    let mut file = [b"II*\0", &directories_at.to_le_bytes()[..], &[1, 2, 3, 4], &text].concat();
    // Each entry is a tag, its type, its count and its value.
    let entries = [
        (256_u16, LONG, 1, 2),                    // ImageWidth
        (257, LONG, 1, 2),                        // ImageLength
        (258, LONG, 1, 8),                        // BitsPerSample
        (262, LONG, 1, 1),                        // PhotometricInterpretation
        (270, ASCII, text.len() as u32, TEXT_AT), // ImageDescription
        (273, LONG, 1, PIXELS_AT),                // StripOffsets
        (279, LONG, 1, 4),                        // StripByteCounts
    ];
    for page in 1..=PAGES {
        file.extend((entries.len() as u16).to_le_bytes());
        for (tag, kind, count, value) in entries {
            file.extend([tag, kind].map(u16::to_le_bytes).as_flattened());
            file.extend([count, value].map(u32::to_le_bytes).as_flattened());
        }
        let next = if page == PAGES { 0 } else { file.len() as u32 + 4 };
        file.extend(next.to_le_bytes());
    }
    file
}
