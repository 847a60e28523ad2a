//! TIFF files, put together here tag by tag.

use std::collections::BTreeMap;
use std::io::Cursor;

use quadmask::io::Options;
use quadmask::*;

use crate::formats::{picture, raster};
use crate::oracle::{Pixels, read, read_with};

pub const SUBFILE: u16 = 254;
pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const FILL_ORDER: u16 = 266;
pub const DESCRIPTION: u16 = 270;
pub const ORIENTATION: u16 = 274;
pub const ROWS_PER_STRIP: u16 = 278;
pub const PLANAR: u16 = 284;
pub const T4_OPTIONS: u16 = 292;
pub const COLOR_MAP: u16 = 320;
pub const TILE_WIDTH: u16 = 322;
pub const TILE_LENGTH: u16 = 323;
pub const EXTRA_SAMPLES: u16 = 338;
pub const SAMPLE_FORMAT: u16 = 339;
pub const NODATA: u16 = 42113;

/// A big-endian TIFF of the picture, stored as the tags say.
pub fn tiff(given: &[(u16, &[u32])], ink: &[u64], paper: &[u64]) -> Vec<u8> {
    with_page(b"MM\0*\0\0\0\0".to_vec(), &picture(), given, ink, paper, |_, data| data)
}

/// `file` with one more directory. `alter` sees each chunk's number and data; none makes it sparse.
pub fn with_page(
    mut file: Vec<u8>,
    picture: &Pixels,
    given: &[(u16, &[u32])],
    ink: &[u64],
    paper: &[u64],
    alter: impl Fn(usize, Vec<u8>) -> Vec<u8>,
) -> Vec<u8> {
    let link = file.len() - 4;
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

    let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
    for (ink, paper) in ink.chunks(plane).zip(paper.chunks(plane)) {
        for (left, top) in (0..70)
            .step_by(height as usize)
            .flat_map(|y| (0..77).step_by(width as usize).map(move |x| (x, y)))
        {
            let rows = if tag(TILE_WIDTH).is_some() { height } else { height.min(70 - top) };
            let part = Pixels::from_fn(width, rows, |x, y| picture.at(left + x, top + y));
            let plain = raster(&part, tag(BITS).unwrap() as u8, ink, paper);
            let mut data = match tag(COMPRESSION) {
                Some(2) => fax_runs(&part, false),
                Some(3) if tag(T4_OPTIONS) == Some(1) => group3_mixed(&part),
                Some(3) => fax_runs(&part, true),
                Some(4) => group4(&part),
                Some(5) => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
                    .encode(&plain)
                    .unwrap(),
                Some(8) => miniz_oxide::deflate::compress_to_vec_zlib(&plain, 6),
                Some(7) => jpeg(&plain, width, rows),
                Some(32773) => plain
                    .chunks(100)
                    .flat_map(|run| match run.iter().all(|&byte| byte == run[0]) && run.len() > 1 {
                        true => vec![128, (257 - run.len()) as u8, run[0]],
                        false => [&[run.len() as u8 - 1], run].concat(),
                    })
                    .collect(),
                Some(50000) => ruzstd::encoding::compress_to_vec(
                    &*plain,
                    ruzstd::encoding::CompressionLevel::Fastest,
                ),
                Some(34887) if tag(BITS) == Some(8) => {
                    lerc::encode_slice(width, rows, &plain, lerc::Precision::Lossless).unwrap()
                }
                _ => plain,
            };
            if tag(FILL_ORDER) == Some(2) {
                data.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
            }
            let data = alter(offsets.len(), data);
            offsets.push(if data.is_empty() { 0 } else { file.len() as u32 });
            lengths.push(data.len() as u32);
            file.extend(data);
        }
    }
    let places = if tag(TILE_WIDTH).is_some() { [324, 325] } else { [273, 279] };
    tags.extend(places.into_iter().zip([offsets, lengths]));

    let mut directory = (tags.len() as u16).to_be_bytes().to_vec();
    for (tag, values) in tags {
        let (field_type, size) = if places.contains(&tag) {
            (4, 4)
        } else if tag == NODATA || tag == DESCRIPTION {
            (2, 1)
        } else {
            (3, 2)
        };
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
    file[link..link + 4].copy_from_slice(&start.to_be_bytes());
    [file, directory, vec![0; 4]].concat()
}

fn jpeg(gray: &[u8], width: u32, height: u32) -> Vec<u8> {
    let mut data = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new_with_quality(&mut data, 98);
    encoder.encode(gray, width, height, image::ExtendedColorType::L8).unwrap();
    data
}

/// Every line in two dimensions, cut out of Group 4 data bit by bit.
fn group3_mixed(pixels: &Pixels) -> Vec<u8> {
    let coded = |rows: u32| {
        let bytes = group4(&Pixels::from_fn(pixels.width, rows, |x, y| pixels.at(x, y)));
        let bits: Vec<bool> = fax::slice_bits(&bytes).collect();
        // Two end-of-line codes close the data.
        bits[..bits.iter().rposition(|&bit| bit).unwrap() - 23].to_vec()
    };
    let (all, mut bits) = (coded(pixels.height), Vec::new());
    for y in 0..pixels.height {
        bits.extend((0..16).map(|i| i == 14));
        bits.extend(&all[coded(y).len()..coded(y + 1).len()]);
    }
    raster(&Pixels { width: bits.len() as u32, height: 1, black: bits }, 1, &[1], &[0])
}

fn fax_runs(pixels: &Pixels, marks_lines: bool) -> Vec<u8> {
    use fax::{BitWriter, maps};
    let mut bits = fax::VecWriter::new();
    for row in pixels.black.chunks(pixels.width as usize) {
        if marks_lines {
            bits.write(maps::EOL).unwrap()
        } else {
            bits.pad()
        }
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
    let samples: [(Tags<'_>, &[u64], &[u64]); 21] = [
        (&[(BITS, &[12])], &[2047], &[2048]),
        (&[(BITS, &[5]), (PHOTOMETRIC, &[2]), (PLANAR, &[2])], &[31, 0, 31], &[0, 31, 0]),
        (&[(BITS, &[63])], &[(1 << 62) - (1 << 50)], &[(1 << 62) + (1 << 50)]),
        (&[(BITS, &[11]), (SAMPLE_FORMAT, &[2])], &[0x7ff], &[0x3ff]),
        (&[(BITS, &[16]), (SAMPLE_FORMAT, &[3])], &[0x37ff], &[0x3801]),
        (&[(BITS, &[1]), (EXTRA_SAMPLES, &[0])], &[0, 1], &[1, 1]),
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
    let layouts: [Tags<'_>; 4] = [
        &[],
        &[(TILE_WIDTH, &[37]), (TILE_LENGTH, &[41])],
        &[(ROWS_PER_STRIP, &[9])],
        &[(TILE_WIDTH, &[32]), (TILE_LENGTH, &[48])],
    ];
    let mut files = Vec::new();
    for layout in layouts {
        for (tags, ink, paper) in samples {
            files.extend(
                [[1], [5], [8], [32773], [50000]].map(|codec| {
                    tiff(&[tags, layout, &[(COMPRESSION, &codec)]].concat(), ink, paper)
                }),
            );
        }
        for codec in [[7], [34887]] {
            files.push(tiff(&[layout, &[(COMPRESSION, &codec)]].concat(), &[0], &[255]));
        }
        for [codec, order, options] in
            [[2, 1, 0], [3, 1, 0], [3, 2, 0], [3, 1, 1], [4, 1, 0], [4, 2, 0]]
        {
            let tags: Tags<'_> = &[
                (BITS, &[1]),
                (PHOTOMETRIC, &[0]),
                (COMPRESSION, &[codec]),
                (FILL_ORDER, &[order]),
                (T4_OPTIONS, &[options]),
            ];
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
    assert_eq!(open(&[(COMPRESSION, &[8])]).unwrap(), picture().tree());
    assert_eq!(open(&[(TILE_WIDTH, &[32]), (TILE_LENGTH, &[9])]).unwrap(), picture().tree());
    assert_eq!(
        open(&[(TILE_WIDTH, &[32]), (TILE_LENGTH, &[10])]).unwrap_err().kind(),
        ErrorKind::LimitExceeded(Limit::DecoderBytes)
    );
}

#[test]
fn a_stored_strip_past_the_limit_is_not_called_damaged() {
    // Each strip decodes to 10 bytes, and takes more than that as Zstandard.
    let file = tiff(&[(BITS, &[1]), (COMPRESSION, &[50000]), (ROWS_PER_STRIP, &[1])], &[0], &[1]);
    let options = Options::new().limits(Limits::default().max_decoder_bytes(10));
    let error = Quadtree::from_reader(Cursor::new(&file), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded(Limit::DecoderBytes));
    assert_eq!(read(&file).unwrap(), picture().tree());
}

#[test]
fn an_encoding_that_is_not_read_is_named_with_a_way_out() {
    let cases = [
        ("old-style JPEG", tiff(&[(COMPRESSION, &[6])], &[0], &[1])),
        ("24-bit floats", tiff(&[(BITS, &[24]), (SAMPLE_FORMAT, &[3])], &[0], &[1])),
        ("subsampled YCbCr", tiff(&[(PHOTOMETRIC, &[6])], &[0; 3], &[1; 3])),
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

fn altered(tags: &[(u16, &[u32])], alter: impl Fn(usize, Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    with_page(b"MM\0*\0\0\0\0".to_vec(), &picture(), tags, &[0], &[255], alter)
}

#[test]
fn old_lzw_and_tiles_under_strip_tags_are_read() {
    let old = altered(&[(COMPRESSION, &[5])], |_, _| {
        let plain = raster(&picture(), 8, &[0], &[255]);
        weezl::encode::Encoder::new(weezl::BitOrder::Lsb, 8).encode(&plain).unwrap()
    });
    assert_eq!(read(&old).unwrap(), picture().tree());

    let mut tiled = tiff(&[(TILE_WIDTH, &[32]), (TILE_LENGTH, &[48])], &[0], &[255]);
    let end = tiled.len() - 4;
    tiled[end - 24..end - 22].copy_from_slice(&273u16.to_be_bytes());
    tiled[end - 12..end - 10].copy_from_slice(&279u16.to_be_bytes());
    assert_eq!(read(&tiled).unwrap(), picture().tree());
}

#[test]
fn a_jpeg_strip_must_be_whole_and_of_its_size() {
    let cases: [&dyn Fn(usize, Vec<u8>) -> Vec<u8>; 5] = [
        &|_, data| data[..data.len() - 200].to_vec(),
        &|_, data| [&data[..data.len() - 200], &[0xff, 0xd9]].concat(),
        &|_, _| jpeg(&[0; 78 * 70], 78, 70),
        &|_, _| jpeg(&[0; 77 * 69], 77, 69),
        &|_, _| jpeg(&[0; 77 * 71], 77, 71),
    ];
    for (i, alter) in cases.into_iter().enumerate() {
        let error = read(&altered(&[(COMPRESSION, &[7])], alter)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Corrupt, "{i}: {error}");
    }
}

#[test]
fn a_sparse_tile_is_nodata_if_there_is_any_and_else_zero() {
    let tiles: &[(u16, &[u32])] = &[(TILE_WIDTH, &[32]), (TILE_LENGTH, &[48])];
    let drop_second = |i, data| if i == 1 { Vec::new() } else { data };
    let (plain, tagged) = (
        altered(tiles, drop_second),
        altered(&[tiles, &[(NODATA, &[57, 0])]].concat(), drop_second),
    );
    let with_tile = |black| {
        let mut pixels = picture();
        pixels.fill(Rect::new(32, 0, 32, 48), black);
        pixels.tree()
    };
    let open = |file: &[u8], options| Quadtree::from_reader(Cursor::new(file), &options).unwrap();
    assert_eq!(open(&plain, Options::new()), with_tile(true));
    assert_eq!(open(&plain, Options::new().nodata(3)), with_tile(true));
    assert_eq!(open(&tagged, Options::new()), with_tile(false));
    assert_eq!(open(&tagged, Options::new().without_nodata().values(0..=9)), with_tile(true));
}

#[test]
fn masks_and_overviews_are_not_pages() {
    let valid = Pixels::from_fn(77, 70, |x, y| x > y);
    let add = |file, pixels: &Pixels, kind| {
        with_page(file, pixels, &[(SUBFILE, &[kind]), (BITS, &[1])], &[1], &[0], |_, data| data)
    };
    let file = add(add(add(tiff(&[], &[0], &[255]), &picture(), 1), &valid, 4), &picture(), 0);
    let open = |options| Quadtree::from_reader(Cursor::new(&file), &options);
    let (region, inverted) = (picture().tree(), Threshold::otsu().inverted());
    assert_eq!(open(Options::new()).unwrap(), &region & valid.tree());
    assert_eq!(open(Options::new().threshold(inverted)).unwrap(), valid.tree() - &region);
    assert_eq!(open(Options::new().without_nodata()).unwrap(), region);
    assert_eq!(open(Options::new().page(2)).unwrap(), !region);
    assert!(open(Options::new().page(3)).unwrap_err().to_string().contains("pages 1 to 2"));
}
