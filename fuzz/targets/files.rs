//! Any file gives an error of one line, or a tree that can be saved and opened again.

#![no_main]

use std::io::sink;

use quadmask::io::{Band, Format, Labels, Mask, Options};
use quadmask::{Error, ErrorKind, Limits, Quadtree, Rect, Threshold};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = with_true_checksums(bytes);
    // The file itself picks how it is read, so that any plain file is a seed.
    let [kind, choices @ ..] = crc32fast::hash(&file).to_le_bytes();
    let check = if kind % 2 == 0 { check_mask } else { check_labels };
    if let Err(error) = check(&file, &options(choices)) {
        // The limits are low, so only a request that escapes them runs out of memory.
        assert!(![ErrorKind::Io, ErrorKind::OutOfMemory].contains(&error.kind()), "{error:?}");
        assert!(!error.to_string().contains('\n'), "{error:?}");
    }
});

fn limited() -> Options {
    let limits = Limits::default().max_pixels(1 << 18).max_width(1 << 12);
    Options::new().limits(limits.max_nodes(1 << 16).max_decoder_bytes(1 << 22))
}

fn options([part, rule, other]: [u8; 3]) -> Options {
    let options = limited().like(&Quadtree::new(40, 30).unwrap());
    let options = match part % 8 {
        0 | 1 => options.volume(),
        2 => options.page(2),
        3 => options.window(Rect::new(3, 2, 17, 19)),
        _ => options,
    };
    let options = match rule % 8 {
        0 => options.threshold(Threshold::otsu().inverted()),
        1 => options.values(1..=9),
        2 => options.luma(),
        3 => options.field("category_id"),
        _ => options,
    };
    match other % 8 {
        0 => options.band(Band::Number(2)),
        1 => options.band(Band::Alpha),
        2 => options.nodata(1),
        _ => options,
    }
}

fn check_mask(file: &[u8], options: &Options) -> Result<(), Error> {
    let (mask, mut saved) = (Mask::from_stream(file, options)?, Vec::new());
    mask.tree().to_writer(&mut saved, Format::Qmk, options)?;
    assert_eq!(Mask::from_stream(&saved[..], &Options::new()).unwrap().tree(), mask.tree());
    Ok(())
}

fn check_labels(file: &[u8], options: &Options) -> Result<(), Error> {
    let (labels, mut saved) = (Labels::from_stream(file, options)?, Vec::new());
    labels.to_writer(&mut saved, Format::Qmk, options)?;
    let again = Labels::from_stream(&saved[..], &Options::new()).unwrap();
    assert_eq!((again.image(), again.volume()), (labels.image(), labels.volume()));
    // These writers meet whatever the file said of its palette, place and spacing.
    let few_pixels = Options::new().limits(Limits::default().max_pixels(1 << 10));
    [Format::Nifti, Format::Tiff]
        .into_iter()
        .try_for_each(|format| labels.to_writer(sink(), format, &few_pixels))
}

/// Mends a saved tree's length and checksums, so that a change reaches what they guard.
fn with_true_checksums(bytes: &[u8]) -> Vec<u8> {
    let mut file = bytes.to_vec();
    if !file.starts_with(b"\x89QMK") || file.len() < 36 {
        return file;
    }
    let (length, end) = (if file[8] == 1 { 24..28 } else { 12..20 }, file.len() - 4);
    let (header, body) = (0..length.end, length.end + 4..end);
    file[length.clone()].copy_from_slice(&(body.len() as u64).to_le_bytes()[..length.len()]);
    for part in [header, body] {
        let checksum = crc32fast::hash(&file[part.clone()]);
        file[part.end..][..4].copy_from_slice(&checksum.to_le_bytes());
    }
    file
}
