//! Image files other than TIFF, each generated here.

use std::io::Cursor;
use std::sync::{Arc, Mutex};

use png::{BitDepth, ColorType};
use quadmask::image::metadata::Orientation;
use quadmask::image::{DynamicImage, ImageEncoder, ImageFormat, codecs};
use quadmask::io::{Format, Options};
use quadmask::*;

use crate::oracle::{Pixels, read, read_with, written};

/// An odd-sized picture with no symmetry.
pub fn picture() -> Pixels {
    Pixels::from_fn(77, 70, |x, y| (x / 8 * 3 + y / 8 * 5) % 7 < 3 || (x > 60 && x + y == 100))
}

/// The picture's rows, with the channels `ink` for BLACK and `paper` for WHITE, big-endian.
pub fn raster(pixels: &Pixels, bits: u8, ink: &[u64], paper: &[u64]) -> Vec<u8> {
    let row = |row: &[bool]| {
        let samples = row.iter().flat_map(|&black| if black { ink } else { paper });
        let bits: Vec<u8> = samples
            .flat_map(|sample| (0..bits).rev().map(move |bit| (sample >> bit & 1) as u8))
            .collect();
        bits.chunks(8)
            .map(|byte| (0..8).fold(0, |all, i| all << 1 | byte.get(i).unwrap_or(&0)))
            .collect::<Vec<u8>>()
    };
    pixels.black.chunks(pixels.width as usize).flat_map(row).collect()
}

pub fn png(
    color: ColorType,
    bits: u8,
    ink: &[u64],
    paper: &[u64],
    adjust: impl FnOnce(&mut png::Info<'_>),
) -> Vec<u8> {
    let (pixels, mut file) = (picture(), Vec::new());
    let mut info = png::Info::with_size(pixels.width, pixels.height);
    (info.color_type, info.bit_depth) = (color, BitDepth::from_u8(bits).unwrap());
    adjust(&mut info);
    let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
    writer.write_image_data(&raster(&pixels, bits, ink, paper)).unwrap();
    writer.finish().unwrap();
    file
}

/// A PNG of 8-bit gray with this header and these filtered rows, which no encoder would write.
pub fn png_by_hand(width: u32, height: u32, interlaced: bool, rows: &[u8]) -> Vec<u8> {
    let header =
        [&width.to_be_bytes()[..], &height.to_be_bytes(), &[8, 0, 0, 0, interlaced.into()]]
            .concat();
    let data = miniz_oxide::deflate::compress_to_vec_zlib(rows, 6);
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (name, data) in [(b"IHDR", header), (b"IDAT", data), (b"IEND", Vec::new())] {
        let body = [&name[..], &data].concat();
        file.extend(
            [&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()]
                .concat(),
        );
    }
    file
}

fn interlaced_png() -> Vec<u8> {
    let (pixels, mut rows) = (picture(), Vec::new());
    for (left, top, across, down) in [
        (0, 0, 8, 8),
        (4, 0, 8, 8),
        (0, 4, 4, 8),
        (2, 0, 4, 4),
        (0, 2, 2, 4),
        (1, 0, 2, 2),
        (0, 1, 1, 2),
    ] {
        for y in (top..pixels.height).step_by(down) {
            rows.push(0);
            rows.extend(
                (left..pixels.width).step_by(across).map(|x| if pixels.at(x, y) { 0 } else { 255 }),
            );
        }
    }
    png_by_hand(pixels.width, pixels.height, true, &rows)
}

pub fn by_image_crate(format: ImageFormat) -> Vec<u8> {
    let (image, mut file) =
        (DynamicImage::from(picture().tree().to_gray_image().unwrap()).into_rgb8(), Vec::new());
    match format {
        ImageFormat::Jpeg => {
            image.write_with_encoder(codecs::jpeg::JpegEncoder::new_with_quality(&mut file, 98))
        }
        _ => image.write_to(&mut Cursor::new(&mut file), format),
    }
    .unwrap();
    file
}

pub fn pnm_files() -> Vec<Vec<u8>> {
    let raw = |header: &str, bits, ink: &[u64], paper: &[u64]| {
        [header.as_bytes(), &raster(&picture(), bits, ink, paper)].concat()
    };
    let plain = |header: &str, ink, paper| {
        picture()
            .black
            .iter()
            .fold(header.to_owned(), |text, &black| text + if black { ink } else { paper })
            .into_bytes()
    };
    vec![
        plain("P1\n77 70\n", "1", "0"),
        plain("\u{feff}P1\r\n# a comment\r\n77 70\r\n", "1\r\n", "0\t"),
        plain("P2 77 70 1000 ", "499 ", "500#half\n"),
        plain("P3\r77 70\r15\r", "15 0 15\r", "0 15 0\r"),
        raw("P4\n77 70\n", 1, &[1], &[0]),
        raw("P5\n#one\n77 #two\n70\n1\n", 8, &[0], &[1]),
        raw("P5\r\n77 70\r\n255\r\n", 8, &[10], &[255]),
        raw("P5\r77 70\r255\r", 8, &[10], &[255]),
        [raw("P5\r77 70\r255\r", 8, &[10], &[255]), b"\r".to_vec()].concat(),
        [raw("P5 77 70 255\r", 8, &[10], &[255]), b"\n".to_vec()].concat(),
        raw("P5 77 70 255\r\n", 8, &[0], &[255]),
        raw(
            "P7\nWIDTH 77\nHEIGHT 70\nDEPTH 2\nMAXVAL 3\nTUPLTYPE GRAYSCALE\nENDHDR\n",
            8,
            &[0, 0],
            &[3, 3],
        ),
        raw("P5 77 70 255#last\n", 8, &[32], &[255]),
        raw("P5 77 70 4095 ", 16, &[2047], &[2048]),
        raw("P6 77 70 65535 ", 16, &[255, 255, 255], &[0xff00; 3]),
        raw(
            "P7\nWIDTH 77\nHEIGHT 70\nDEPTH 2\nMAXVAL 3\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n",
            8,
            &[0, 3],
            &[0, 1],
        ),
    ]
}

pub fn binary_files() -> Vec<Vec<u8>> {
    let palette =
        |info: &mut png::Info<'_>| info.palette = Some(vec![255, 255, 255, 0, 0, 90].into());
    let clear =
        |bytes: &'static [u8]| move |info: &mut png::Info<'_>| info.trns = Some(bytes.into());
    let mut files = vec![
        png(ColorType::Grayscale, 1, &[0], &[1], |_| ()),
        png(ColorType::Grayscale, 2, &[1], &[2], |_| ()),
        png(ColorType::Grayscale, 4, &[7], &[8], |_| ()),
        png(ColorType::Grayscale, 4, &[7], &[3], clear(&[0, 3])),
        png(ColorType::Grayscale, 8, &[0], &[3], clear(&[0, 3])),
        png(ColorType::Grayscale, 16, &[0x00ff], &[0xff00], |_| ()),
        png(ColorType::Grayscale, 16, &[0x0100], &[0x0001], clear(&[0, 1])),
        png(ColorType::GrayscaleAlpha, 8, &[0, 255], &[0, 0], |_| ()),
        png(ColorType::Rgb, 8, &[255, 0, 255], &[0, 255, 0], |_| ()),
        png(ColorType::Rgb, 8, &[1, 2, 4], &[1, 2, 3], clear(&[0, 1, 0, 2, 0, 3])),
        png(ColorType::Rgba, 16, &[0, 0, 0, 0xff00], &[0, 0, 0, 0x00ff], |_| ()),
        png(ColorType::Indexed, 1, &[1], &[0], palette),
        png(ColorType::Indexed, 8, &[1], &[0], |info| {
            info.palette = Some(vec![0; 6].into());
            info.trns = Some(vec![0].into());
        }),
        interlaced_png(),
    ];
    files.extend(
        [ImageFormat::Jpeg, ImageFormat::Gif, ImageFormat::Bmp, ImageFormat::WebP]
            .map(by_image_crate),
    );
    files
}

#[test]
fn every_encoding_gives_the_picture() {
    let expected = picture().tree();
    for (i, file) in pnm_files().into_iter().chain(binary_files()).enumerate() {
        assert_eq!(read(&file).unwrap(), expected, "file {i}");
        assert_eq!(read_with(&file, Threshold::otsu().inverted()).unwrap(), !&expected, "file {i}");
    }
}

#[test]
fn exif_orientation_is_applied() {
    for number in 1..=8 {
        let exif =
            [b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0", &[number][..], &[0; 6]].concat();
        let mut shown = DynamicImage::from(picture().tree().to_gray_image().unwrap());
        let mut jpeg = Vec::new();
        let mut encoder = codecs::jpeg::JpegEncoder::new_with_quality(&mut jpeg, 98);
        encoder.set_exif_metadata(exif.clone()).unwrap();
        shown.write_with_encoder(encoder).unwrap();
        let mut webp = Vec::new();
        let mut encoder = codecs::webp::WebPEncoder::new_lossless(&mut webp);
        encoder.set_exif_metadata([b"Exif\0\0", &exif[..]].concat()).unwrap();
        shown.write_with_encoder(encoder).unwrap();
        shown.apply_orientation(Orientation::from_exif(number).unwrap());

        let png =
            png(ColorType::Grayscale, 1, &[0], &[1], |info| info.exif_metadata = Some(exif.into()));
        for file in [png, jpeg, webp] {
            assert_eq!(
                read(&file).unwrap(),
                Quadtree::from_image(&shown, Threshold::default()).unwrap(),
                "{number}"
            );
        }
    }
}

#[test]
fn the_first_of_several_images_is_read_unless_a_page_is_named() {
    let (first, mut gif) = (picture().tree(), Vec::new());
    let frame = |tree: &Quadtree| {
        image::Frame::new(DynamicImage::from(tree.to_gray_image().unwrap()).into_rgba8())
    };
    codecs::gif::GifEncoder::new(&mut gif).encode_frames([frame(&first), frame(&!&first)]).unwrap();
    for file in [gif, [written(&first, Format::Pbm), written(&!&first, Format::Pbm)].concat()] {
        assert_eq!(read(&file).unwrap(), first);
        let page = |page| Quadtree::from_reader(Cursor::new(&file), &Options::new().page(page));
        assert_eq!(page(2).unwrap(), !&first);
        for missing in [0, 3] {
            assert!(page(missing).unwrap_err().to_string().contains("pages 1 to 2"));
        }
    }
}

#[test]
fn a_reader_is_read_from_where_it_stands() {
    for file in [
        written(&picture().tree(), Format::Qmk),
        binary_files().remove(0),
        crate::tiff::files().remove(0),
    ] {
        let mut reader = Cursor::new([b"prefix", &file[..]].concat());
        reader.set_position(6);
        assert_eq!(
            Quadtree::from_reader(reader, &Options::new().threshold(Threshold::otsu())).unwrap(),
            picture().tree()
        );
    }
}

#[test]
fn each_limit_is_exact_and_says_how_to_raise_it() {
    let nodes = picture().tree().counts().nodes();
    let (saved, bmp) = (written(&picture().tree(), Format::Qmk), by_image_crate(ImageFormat::Bmp));
    type Setter = fn(Limits, u64) -> Limits;
    let cases: [(Limit, Setter, u64, &[u8], &str); 6] = [
        (Limit::Pixels, Limits::max_pixels, 77 * 70, &bmp, "Limits::max_pixels"),
        (Limit::Width, Limits::max_width, 77, &pnm_files()[0], "Limits::max_width"),
        (Limit::Nodes, Limits::max_nodes, nodes, &bmp, "Limits::max_nodes"),
        (Limit::Nodes, Limits::max_nodes, nodes, &saved, "Limits::max_nodes"),
        (
            Limit::DecoderBytes,
            Limits::max_decoder_bytes,
            3 * 77 * 70,
            &bmp,
            "Limits::max_decoder_bytes",
        ),
        (
            Limit::DecoderBytes,
            Limits::max_decoder_bytes,
            77 * 70,
            &interlaced_png(),
            "Limits::max_decoder_bytes",
        ),
    ];
    for (limit, set, needed, file, remedy) in cases {
        let under = |value| {
            Quadtree::from_reader(
                Cursor::new(file),
                &Options::new().limits(set(Limits::default(), value)),
            )
        };
        assert_eq!(under(needed).unwrap(), picture().tree());
        let error = under(needed - 1).unwrap_err();
        assert!(
            error.kind() == ErrorKind::LimitExceeded(limit) && error.to_string().contains(remedy),
            "{error}"
        );
    }
}

#[test]
fn progress_is_reported_up_to_the_last_row() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let shared = Arc::clone(&reports);
    let options =
        Options::new().on_progress(move |done, rows| shared.lock().unwrap().push((done, rows)));
    let tree = Quadtree::from_reader(Cursor::new(interlaced_png()), &options).unwrap();
    tree.to_writer(std::io::sink(), Format::Png, &options).unwrap();
    assert_eq!(*reports.lock().unwrap(), [(64, 70), (70, 70), (64, 70), (70, 70)]);
}
