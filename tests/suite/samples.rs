//! Colors, alpha, channels and axes, as other tools store them.

use std::io::Cursor;

use quadmask::io::{Band, Options, Value, Values};
use quadmask::valued::ValueTree;
use quadmask::*;

use crate::formats::{picture, raster};
use crate::oracle::{Pixels, read};
use crate::tiff::*;

const HEADER: &[u8] = b"MM\0*\0\0\0\0";
const YCBCR: [(u16, &[u32]); 2] = [(PHOTOMETRIC, &[6]), (530, &[1, 1])];

fn open(file: &[u8], options: Options) -> Quadtree {
    Quadtree::from_reader(Cursor::new(file), &options).unwrap()
}

fn text(text: &str) -> Vec<u32> {
    text.bytes().chain([0]).map(u32::from).collect()
}

fn band(number: u32) -> Options {
    Options::new().band(Band::Number(number))
}

/// A file whose only chunk is `data`.
fn with_chunk(tags: &[(u16, &[u32])], channels: usize, data: &[u8]) -> Vec<u8> {
    let zeros = vec![0; channels];
    with_page(HEADER.to_vec(), &picture(), tags, &zeros, &zeros, |_, _| data.to_vec())
}

#[test]
fn ycbcr_is_rgb_to_bands_and_nodata() {
    for planar in [1, 2] {
        // JPEG's red, on black.
        let file =
            tiff(&[&YCBCR[..], &[(PLANAR, &[planar])]].concat(), &[76, 85, 255], &[0, 128, 128]);
        assert_eq!(open(&file, band(1).values(254)), picture().tree());
        assert_eq!(open(&file, band(3).values(0)).area(), 77 * 70);
        assert_eq!(open(&file, Options::new().nodata(0)), picture().tree());
    }
    let deep =
        tiff(&[&YCBCR[..], &[(BITS, &[16])]].concat(), &[900, 32768, 33768], &[0, 32768, 32768]);
    assert_eq!(open(&deep, band(1).values(900 + 1402)), picture().tree());
}

#[test]
fn a_sparse_chunk_holds_the_nodata_of_the_file_or_black() {
    let sparse = |tags: &[(u16, &[u32])], pixel: &[u64]| {
        let tags = [tags, &[(ROWS_PER_STRIP, &[10])]].concat();
        let drop_first = |i, data| if i == 0 { Vec::new() } else { data };
        with_page(HEADER.to_vec(), &picture(), &tags, pixel, pixel, drop_first)
    };
    let top = Pixels::from_fn(77, 70, |_, y| y < 10).tree();
    assert_eq!(open(&sparse(&YCBCR, &[99, 128, 128]), Options::new().values([0, 0, 0])), top);
    assert_eq!(open(&sparse(&[], &[99]), Options::new().values(0).nodata(255)), top);
    assert_eq!(
        open(&sparse(&[(NODATA, &text("7"))], &[99]), Options::new().values(7).nodata(255)),
        top
    );
}

#[test]
fn alpha_may_be_of_any_type_and_in_any_place() {
    let float = |real: f32| u64::from(real.to_bits());
    for (format, opaque) in
        [(1, 255), (1, 0xffff_ffff), (2, 255), (3, float(255.0)), (3, float(1.0))]
    {
        let tags: [(u16, &[u32]); 3] =
            [(BITS, &[32]), (SAMPLE_FORMAT, &[format]), (EXTRA_SAMPLES, &[0, 2, 0])];
        let file = tiff(&tags, &[0, 0, opaque, 0], &[0, opaque, 0, opaque]);
        assert_eq!(read(&file).unwrap(), picture().tree(), "{format} {opaque}");
        assert_eq!(open(&file, Options::new().band(Band::Alpha).values(0)), !picture().tree());
    }
}

#[test]
fn a_predictor_is_ignored_where_libtiff_has_none() {
    for codec in [1, 32773] {
        let file = tiff(&[(COMPRESSION, &[codec]), (317, &[2])], &[3], &[255]);
        assert_eq!(open(&file, Options::new().values(3)), picture().tree());
    }
}

#[test]
fn lerc_holds_the_bytes_of_a_big_endian_file() {
    let swapped: Vec<u16> =
        picture().black.iter().map(|&ink| u16::from(ink).swap_bytes()).collect();
    let blob = lerc::encode_slice(77, 70, &swapped, lerc::Precision::Lossless).unwrap();
    let file = with_chunk(&[(BITS, &[16]), (COMPRESSION, &[34887])], 1, &blob);
    assert_eq!(open(&file, Options::new().values(1)), picture().tree());
}

#[test]
fn imagej_has_slices_for_pages_and_channels_and_frames_for_bands() {
    let description = text("ImageJ=1.54\nimages=12\nchannels=2\nslices=3\nframes=2\n");
    let tags = [(DESCRIPTION, &description[..])];
    let listed = (1..=12).fold(HEADER.to_vec(), |file, image| {
        with_page(file, &picture(), &tags, &[image], &[0], |_, data| data)
    });
    let images: Vec<u8> =
        (1..=12).flat_map(|image| raster(&picture(), 8, &[image], &[0])).collect();
    for file in [listed, with_chunk(&tags, 1, &images)] {
        for (number, page, image) in [(1, 1, 1), (2, 1, 2), (1, 3, 5), (3, 1, 7), (4, 3, 12)] {
            assert_eq!(open(&file, band(number).page(page).values(image)), picture().tree());
        }
        for past in [band(5), band(1).page(4)] {
            assert!(Quadtree::from_reader(Cursor::new(&file), &past).is_err());
        }
    }
    let only_channels = text("ImageJ=1.11a\nimages=12\nchannels=12\n");
    let file = with_chunk(&[(DESCRIPTION, &only_channels[..])], 1, &images);
    assert_eq!(open(&file, Options::new().page(7).values(7)), picture().tree());
    // One image that was taken out of the stack, and kept its description.
    assert_eq!(read(&tiff(&tags, &[0], &[255])).unwrap(), picture().tree());
}

#[test]
fn three_bytes_are_classes_unless_the_image_has_colors() {
    let three = || Options::new().values([23, 24, 25]);
    let map: Vec<u32> = [23, 24, 25].iter().flat_map(|&channel| [channel; 32]).collect();
    let palette = tiff(&[(PHOTOMETRIC, &[3]), (COLOR_MAP, &map)], &[25], &[1]);
    let rgb = tiff(&[(PHOTOMETRIC, &[2])], &[23, 24, 25], &[24; 3]);
    let other_map: Vec<u32> = map.iter().map(|channel| channel + 9).collect();
    let other_palette = tiff(&[(PHOTOMETRIC, &[3]), (COLOR_MAP, &other_map)], &[25], &[1]);
    assert_eq!(open(&palette, three()).area(), 77 * 70);
    for file in [&tiff(&[], &[24], &[26]), &other_palette, &rgb] {
        assert_eq!(open(file, three()), picture().tree());
    }
    for color in ["#171819".parse::<Values>().unwrap(), Value::from([23, 24, 25]).into()] {
        assert_eq!(open(&palette, Options::new().values(color)).area(), 77 * 70);
    }
}

#[test]
fn a_ros_map_has_the_cells_that_navigation2_gives() {
    let folder = tempfile::tempdir().unwrap();
    // Black, white, a gray, and red, whose gray is 76 by Rec. 601 and 54 by Rec. 709.
    let image = "P3 4 1 255  0 0 0  255 255 255  153 153 153  255 0 0\n";
    std::fs::write(folder.path().join("map.ppm"), image).unwrap();
    let path = folder.path().join("map.yaml");
    for (mode, cells) in
        [("trinary", [100, 0, -1, -1]), ("scale", [100, 0, 36, 91]), ("raw", [0, -1, -1, 76])]
    {
        let yaml = format!("image: map.ppm\nmode: {mode}\nfree_thresh: 0.2\noccupied_thresh: 0.75");
        std::fs::write(&path, yaml).unwrap();
        let all = ValueTree::<i8>::open(&path).unwrap();
        let free = ValueTree::<Option<i8>>::open_with(&path, &Options::new().values(0)).unwrap();
        for (x, cell) in (0..).zip(cells) {
            assert_eq!(all.value_at([x, 0]), Some(cell), "{mode}");
            assert_eq!(free.value_at([x, 0]), Some((cell == 0).then_some(0)), "{mode}");
        }
    }
}
