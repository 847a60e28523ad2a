//! TIFF files, put together here tag by tag.

use std::collections::BTreeMap;
use std::io::Cursor;

use quadmask::io::Options;
use quadmask::*;

use crate::formats::{picture, raster};
use crate::oracle::{Pixels, read, read_with};

const BITS: u16 = 258;
const COMPRESSION: u16 = 259;
const PHOTOMETRIC: u16 = 262;
const FILL_ORDER: u16 = 266;
const ORIENTATION: u16 = 274;
const ROWS_PER_STRIP: u16 = 278;
const PLANAR: u16 = 284;
const T4_OPTIONS: u16 = 292;
const COLOR_MAP: u16 = 320;
const TILE_WIDTH: u16 = 322;
const TILE_LENGTH: u16 = 323;
const EXTRA_SAMPLES: u16 = 338;
const SAMPLE_FORMAT: u16 = 339;

/// A big-endian TIFF of the picture, stored as the tags say.
fn tiff(given: &[(u16, &[u32])], ink: &[u64], paper: &[u64]) -> Vec<u8> {
    let picture = picture();
    let mut tags = BTreeMap::from([
        (256, vec![77]),
        (257, vec![70]),
        (BITS, vec![8]),
        (PHOTOMETRIC, vec![1]),
        (277, vec![ink.len() as u32]),
    ]);
    tags.extend(given.iter().map(|&(tag, values)| (tag, values.to_vec())));
    let tag = |tag| tags.get(&tag).map(|values| values[0]);
    let (width, height) =
        (tag(TILE_WIDTH).unwrap_or(77), tag(TILE_LENGTH).or(tag(ROWS_PER_STRIP)).unwrap_or(70));
    let plane = if tag(PLANAR) == Some(2) { 1 } else { ink.len() };

    let (mut file, mut offsets, mut lengths) = (b"MM\0*....".to_vec(), Vec::new(), Vec::new());
    for (ink, paper) in ink.chunks(plane).zip(paper.chunks(plane)) {
        for (left, top) in (0..70)
            .step_by(height as usize)
            .flat_map(|y| (0..77).step_by(width as usize).map(move |x| (x, y)))
        {
            let rows = if tag(TILE_WIDTH).is_some() { height } else { height.min(70 - top) };
            let part = Pixels::from_fn(width, rows, |x, y| picture.at(left + x, top + y));
            let plain = raster(&part, tag(BITS).unwrap() as u8, ink, paper);
            let mut data = match tag(COMPRESSION) {
                Some(3) => group3(&part),
                Some(4) => group4(&part),
                Some(5) => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
                    .encode(&plain)
                    .unwrap(),
                Some(8) => miniz_oxide::deflate::compress_to_vec_zlib(&plain, 6),
                _ => plain,
            };
            if tag(FILL_ORDER) == Some(2) {
                data.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
            }
            offsets.push(file.len() as u32);
            lengths.push(data.len() as u32);
            file.extend(data);
        }
    }
    let places = if tag(TILE_WIDTH).is_some() { [324, 325] } else { [273, 279] };
    tags.extend(places.into_iter().zip([offsets, lengths]));

    let mut directory = (tags.len() as u16).to_be_bytes().to_vec();
    for (tag, values) in tags {
        let (field_type, size) = if places.contains(&tag) { (4, 4) } else { (3, 2) };
        let bytes: Vec<u8> = values
            .iter()
            .flat_map(|value| value.to_be_bytes().into_iter().skip(4 - size))
            .collect();
        let inline = (0..4).fold(0, |value, i| value << 8 | u32::from(*bytes.get(i).unwrap_or(&0)));
        let value = if bytes.len() <= 4 { inline } else { file.len() as u32 };
        directory.extend(
            [u32::from(tag) << 16 | field_type, values.len() as u32, value]
                .map(u32::to_be_bytes)
                .as_flattened(),
        );
        file.extend(bytes);
    }
    let start = file.len() as u32;
    file[4..8].copy_from_slice(&start.to_be_bytes());
    [file, directory, vec![0; 4]].concat()
}

fn group3(pixels: &Pixels) -> Vec<u8> {
    use fax::{BitWriter, maps};
    let mut bits = fax::VecWriter::new();
    for row in pixels.black.chunks(pixels.width as usize) {
        bits.write(maps::EOL).unwrap();
        let runs = row.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u16));
        for (black, length) in row[0].then_some((false, 0)).into_iter().chain(runs) {
            let code = if black { maps::black::encode } else { maps::white::encode };
            for part in (length >= 64).then_some(length / 64 * 64).into_iter().chain([length % 64])
            {
                bits.write(code(part).unwrap()).unwrap();
            }
        }
    }
    bits.finish()
}

fn group4(pixels: &Pixels) -> Vec<u8> {
    let mut encoder = fax::encoder::Encoder::new(fax::VecWriter::new());
    for row in pixels.black.chunks(pixels.width as usize) {
        let colors =
            row.iter().map(|&black| if black { fax::Color::Black } else { fax::Color::White });
        encoder.encode_line(colors, pixels.width).unwrap();
    }
    encoder.finish().unwrap().finish()
}

pub fn files() -> Vec<Vec<u8>> {
    type Tags<'a> = &'a [(u16, &'a [u32])];
    let map = [0xffff, 0, 0, 0, 0xffff, 0, 0, 0, 0xffff, 0, 0, 0x8000];
    let samples: [(Tags<'_>, &[u64], &[u64]); 15] = [
        (&[], &[127], &[128]),
        (&[(BITS, &[1])], &[0], &[1]),
        (&[(BITS, &[1]), (PHOTOMETRIC, &[0]), (FILL_ORDER, &[2])], &[1], &[0]),
        (&[(BITS, &[2]), (PHOTOMETRIC, &[3]), (COLOR_MAP, &map)], &[3], &[0]),
        (&[(BITS, &[16]), (PHOTOMETRIC, &[0])], &[0xff00], &[0x00ff]),
        (&[(BITS, &[16]), (SAMPLE_FORMAT, &[2])], &[-300i64 as u64], &[0x7f00]),
        (
            &[(BITS, &[32]), (SAMPLE_FORMAT, &[3])],
            &[0.4f32.to_bits().into()],
            &[0.6f32.to_bits().into()],
        ),
        (&[(BITS, &[64]), (SAMPLE_FORMAT, &[3])], &[0.0f64.to_bits()], &[255.0f64.to_bits()]),
        (&[(EXTRA_SAMPLES, &[2])], &[0, 255], &[0, 0]),
        (&[(EXTRA_SAMPLES, &[0, 0])], &[0, 255, 255], &[255, 0, 0]),
        (&[(PHOTOMETRIC, &[2])], &[255, 0, 255], &[0, 255, 0]),
        (
            &[(PHOTOMETRIC, &[2]), (PLANAR, &[2]), (BITS, &[16])],
            &[0xffff, 0, 0xffff],
            &[0, 0xff00, 0],
        ),
        (&[(PHOTOMETRIC, &[2]), (EXTRA_SAMPLES, &[1])], &[0, 0, 0, 255], &[40, 40, 40, 160]),
        (&[(PHOTOMETRIC, &[5])], &[0, 0, 0, 255], &[0, 0, 255, 0]),
        (&[(PHOTOMETRIC, &[6]), (530, &[1, 1])], &[140, 128, 255], &[140, 128, 128]),
    ];
    let layouts: [Tags<'_>; 3] =
        [&[], &[(ROWS_PER_STRIP, &[9])], &[(TILE_WIDTH, &[32]), (TILE_LENGTH, &[48])]];
    let mut files = Vec::new();
    for layout in layouts {
        for (tags, ink, paper) in samples {
            files.extend(
                [[1], [5], [8]].map(|codec| {
                    tiff(&[tags, layout, &[(COMPRESSION, &codec)]].concat(), ink, paper)
                }),
            );
        }
        for (codec, order) in [([3], [1]), ([3], [2]), ([4], [1]), ([4], [2])] {
            let tags: Tags<'_> =
                &[(BITS, &[1]), (PHOTOMETRIC, &[0]), (COMPRESSION, &codec), (FILL_ORDER, &order)];
            files.push(tiff(&[tags, layout].concat(), &[1], &[0]));
        }
    }
    files
}

#[test]
fn every_kind_of_sample_in_every_layout_gives_the_picture() {
    for (i, file) in files().iter().enumerate() {
        assert_eq!(
            read(file).unwrap_or_else(|error| panic!("file {i}: {error}")),
            picture().tree(),
            "file {i}"
        );
    }
}

#[test]
fn the_first_page_of_a_little_endian_bigtiff_is_read() {
    use ::tiff::encoder::{Compression, TiffEncoder, colortype::Gray16};
    for compression in [Compression::Uncompressed, Compression::Lzw, Compression::Packbits] {
        let mut file = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new_big(&mut file).unwrap().with_compression(compression);
        for ink in [true, false] {
            let page: Vec<u16> = picture()
                .black
                .iter()
                .map(|&black| if black == ink { 0x00ff } else { 0xff00 })
                .collect();
            encoder.write_image::<Gray16>(77, 70, &page).unwrap();
        }
        assert_eq!(read(file.get_ref()).unwrap(), picture().tree());
    }
}

#[test]
fn orientation_is_applied() {
    let (stored, turned) = (picture(), read(&tiff(&[(ORIENTATION, &[6])], &[0], &[255])).unwrap());
    assert_eq!(Pixels::of(&turned), Pixels::from_fn(70, 77, |x, y| stored.at(y, 69 - x)));
}

#[test]
fn labels_in_wide_samples_need_a_threshold() {
    let file = tiff(&[(BITS, &[32]), (SAMPLE_FORMAT, &[2])], &[7], &[0]);
    assert!(
        read(&file).unwrap_err().to_string().contains("from 0 to 7 on a scale of 0 to 2147483647")
    );
    assert_eq!(read_with(&file, Threshold::nonzero()).unwrap(), picture().tree());
    assert_eq!(read_with(&file, Threshold::otsu()).unwrap(), !picture().tree());
}

#[test]
fn one_band_is_all_that_is_held() {
    let options = Options::new().limits(Limits::default().max_decoder_bytes(77 * 9));
    let open = |tags: &[(u16, &[u32])]| {
        Quadtree::from_reader(Cursor::new(tiff(tags, &[0], &[255])), &options)
    };
    assert_eq!(open(&[]).unwrap(), picture().tree());
    assert_eq!(open(&[(COMPRESSION, &[8]), (ROWS_PER_STRIP, &[9])]).unwrap(), picture().tree());
    assert_eq!(
        open(&[(COMPRESSION, &[8])]).unwrap_err().kind(),
        ErrorKind::LimitExceeded(Limit::DecoderBytes)
    );
}

#[test]
fn a_stored_strip_past_the_limit_is_not_called_damaged() {
    // Each strip decodes to 10 bytes, and takes more than that as Deflate.
    let file = tiff(&[(BITS, &[1]), (COMPRESSION, &[8]), (ROWS_PER_STRIP, &[1])], &[0], &[1]);
    let options = Options::new().limits(Limits::default().max_decoder_bytes(10));
    let error = Quadtree::from_reader(Cursor::new(&file), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded(Limit::DecoderBytes));
    assert_eq!(read(&file).unwrap(), picture().tree());
}

#[test]
fn an_encoding_that_is_not_read_is_named_with_a_way_out() {
    let cases = [
        ("Zstandard", tiff(&[(COMPRESSION, &[50000])], &[0], &[1])),
        ("12-bit unsigned", tiff(&[(BITS, &[12])], &[0], &[1])),
        (
            "two-dimensional Group 3",
            tiff(&[(BITS, &[1]), (COMPRESSION, &[3]), (T4_OPTIONS, &[1])], &[0], &[1]),
        ),
    ];
    for (name, file) in cases {
        let error = read(&file).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(
            error.to_string().contains(name) && error.to_string().contains("gdal_translate"),
            "{error}"
        );
    }
}
