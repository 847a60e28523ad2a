//! What a file says besides its pixels is kept in what is written.

use std::io::Cursor;

use proptest::prelude::*;
use quadmask::io::{Format, Labels, Mask, Options, Picture};
use quadmask::region::{Brush, Quorum};
use quadmask::*;

use crate::oracle::{read, seeded, written};

const NODATA: u8 = 9;

/// Classes 0 to 2, and nodata.
fn classes() -> impl Strategy<Value = Vec<Vec<u8>>> {
    let value = prop::sample::select(vec![0, 1, 1, 2, NODATA]);
    (1..300_usize, 1..6_usize).prop_flat_map(move |(width, height)| {
        prop::collection::vec(prop::collection::vec(value.clone(), width), height)
    })
}

fn pgm(rows: &[Vec<u8>], maxval: u32) -> String {
    let samples: Vec<String> = rows.iter().flatten().map(u8::to_string).collect();
    format!("P2 {} {} {maxval} {}", rows[0].len(), rows.len(), samples.join(" "))
}

fn class(rows: &[Vec<u8>], maxval: u32) -> Quadtree {
    let options = Options::new().values(1).nodata(NODATA);
    Quadtree::from_reader(Cursor::new(pgm(rows, maxval)), &options).unwrap()
}

fn only(rows: &[Vec<u8>], value: u8) -> Option<Quadtree> {
    let (width, height) = (rows[0].len() as u32, rows.len() as u32);
    let tree = Quadtree::from_fn(width, height, |x, y| rows[y as usize][x as usize] == value);
    Some(tree.unwrap()).filter(|tree| tree.area() > 0)
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn nodata_goes_where_the_pixels_go(rows in classes(), is_wide: bool) {
        let tree = class(&rows, if is_wide { 999 } else { 255 });
        let moves: [fn(&Quadtree) -> Result<Quadtree>; 5] = [
            |tree| Ok(tree.clone()),
            |tree| tree.rotate(1),
            |tree| tree.crop_at((-2, 1), (40, 3)),
            |tree| tree.enlarge(3),
            |tree| tree.shrink(2, Quorum::All),
        ];
        for step in moves {
            let expected = only(&rows, NODATA).map(|gaps| step(&gaps).unwrap());
            prop_assert_eq!(step(&tree)?.nodata().cloned(), expected.filter(|gaps| gaps.area() > 0));
        }
        prop_assert_eq!(tree.dilate(Brush::disk(2))?.nodata().cloned(), only(&rows, NODATA));
        prop_assert_eq!((!&tree).nodata().cloned(), only(&rows, NODATA));
    }

    #[test]
    fn a_tiff_keeps_the_nodata_that_is_not_in_the_region(rows in classes(), has_bytes: bool) {
        let tree = class(&rows, 255).dilate(Brush::disk(1))?;
        let options = if has_bytes { Options::new().eight_bits() } else { Options::new() };
        let mut file = Vec::new();
        tree.to_writer(&mut file, Format::Tiff, &options)?;
        let back = read(&file)?;
        let expected = only(&rows, NODATA).map(|gaps| gaps - &tree).filter(|gaps| gaps.area() > 0);
        prop_assert_eq!((&back, back.nodata().cloned()), (&tree, expected));
        prop_assert_eq!(read(&written(&tree, Format::Qmk))?.nodata().cloned(), only(&rows, NODATA));
    }

    #[test]
    fn a_pixel_that_is_nodata_in_either_counts_in_no_score(rows in classes()) {
        let other: Vec<Vec<u8>> = rows.iter().map(|row| row.iter().rev().copied().collect()).collect();
        let pairs = rows.iter().flatten().zip(other.iter().flatten());
        let pairs = pairs.filter(|(a, b)| **a != NODATA && **b != NODATA);
        let count = |test: fn(u8, u8) -> bool| pairs.clone().filter(|(a, b)| test(**a, **b)).count() as u64;
        let overlap = class(&rows, 255).overlap(&class(&other, 255))?;
        prop_assert_eq!(overlap.areas(), [count(|a, _| a == 1), count(|_, b| b == 1)]);
        prop_assert_eq!(overlap.union(), count(|a, b| a == 1 || b == 1));
    }
}

#[test]
fn an_inverted_saved_tree_leaves_its_nodata_white() {
    let file = written(&class(&[vec![0, 1, NODATA]], 255), Format::Qmk);
    let inverted = Options::new().threshold(Threshold::default().inverted());
    let area =
        |options: &Options| Quadtree::from_reader(Cursor::new(&file), options).unwrap().area();
    assert_eq!([area(&inverted), area(&inverted.without_nodata())], [1, 2]);
    let labels = Labels::from_stream(&*file, &Options::new()).unwrap();
    assert_eq!(labels.value(labels.image().unwrap().value_at([2, 0]).unwrap()), None);
}

#[test]
fn eight_bits_make_a_png_of_bytes() {
    let (tree, mut file) = (Quadtree::from_fn(11, 3, |x, y| x > y).unwrap(), Vec::new());
    tree.to_writer(&mut file, Format::Png, &Options::new().eight_bits()).unwrap();
    assert_eq!(file[24], 8);
    assert_eq!(image::load_from_memory(&file).unwrap().into_luma8(), tree.to_gray_image().unwrap());
}

const PALETTE: [[u8; 3]; 3] = [[10, 20, 30], [200, 0, 0], [0, 90, 250]];

/// 60×40, in stripes of the three entries.
fn palette_png() -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 60, 40);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(PALETTE.as_flattened());
    let pixels: Vec<u8> = (0..2400).map(|i| (i % 60 / 20) as u8).collect();
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    file
}

fn rewritten(file: &[u8], options: &Options, format: Format) -> Vec<u8> {
    let mut out = Vec::new();
    Labels::from_stream(file, options).unwrap().to_writer(&mut out, format, options).unwrap();
    out
}

#[test]
fn values_keep_their_palette_through_every_file() {
    let saved = rewritten(&palette_png(), &Options::new(), Format::Qmk);
    let tiff = rewritten(&saved, &Options::new().nodata(7), Format::Tiff);
    let labels = Labels::from_stream(&*tiff, &Options::new()).unwrap();
    assert_eq!([0, 1, 2].map(|number| labels.color(number)), PALETTE.map(Some));
    assert_eq!(Labels::from_stream(&*tiff, &Options::new().luma()).unwrap().color(0), None);
}

#[test]
fn a_color_that_shares_a_channel_with_nodata_is_not_hidden() {
    let file = b"P3 3 1 255  0 0 0  255 0 0  255 255 255";
    let tiff = rewritten(file, &Options::new().nodata(0), Format::Tiff);
    let green = Options::new().band(io::Band::Number(2)).values(0);
    let tree = Quadtree::from_reader(Cursor::new(tiff), &green).unwrap();
    assert_eq!(tree, Quadtree::from_fn(3, 1, |x, _| x == 1).unwrap());
    assert_eq!(tree.nodata(), Some(&Quadtree::from_fn(3, 1, |x, _| x == 0).unwrap()));
}

#[test]
fn colors_that_lose_bits_draw_a_notice() {
    let notices =
        |options| Labels::from_stream(&b"P3 1 1 4095 1 2 3"[..], &options).unwrap().notices().len();
    assert_eq!(
        [notices(Options::new()), notices(Options::new().band(io::Band::Number(2)))],
        [1, 0]
    );
}

#[test]
fn a_picture_has_the_palette_and_a_legend_within_its_size() {
    let labels = Labels::from_stream(&*palette_png(), &Options::new().nodata(2)).unwrap();
    let picture = Picture::of_labels(&labels).unwrap().legend(&labels);
    assert_eq!(picture.to_rgb_image()[(5, 5)].0, PALETTE[0]);
    assert!([">0<", ">1<", ">nodata<"].iter().all(|word| picture.to_svg().contains(word)));
    for size in (16..700).step_by(13) {
        let image = picture.clone().size(size).to_rgb_image();
        assert!(image.width().max(image.height()) <= size);
    }
}

#[test]
fn scoring_the_background_draws_a_notice() {
    let mask = |text: &str, options| Mask::from_stream(text.as_bytes(), &options).unwrap();
    let spot = |around: u8, middle: u8| {
        let rows: Vec<Vec<u8>> =
            (0..3).map(|y| vec![around, if y == 1 { middle } else { around }, around]).collect();
        pgm(&rows, 255)
    };
    let doubts = |a: &Mask| a.notice_against(a).is_some();
    assert!(doubts(&mask(&spot(0, 255), Options::new())));
    assert!(!doubts(&mask(&spot(255, 0), Options::new())));
    assert!(!doubts(&mask(&spot(0, 255), Options::new().threshold(Threshold::below(128)))));

    assert!(doubts(&mask("P2 5 3 255 9 9 9 9 9  9 0 0 0 9  9 9 9 9 9", Options::new().nodata(9))));

    let half = mask("P2 2 2 255 0 255 0 255", Options::new());
    let as_array =
        |tree: &Quadtree| Mask::from_stream(&*written(tree, Format::Npy), &Options::new()).unwrap();
    assert!(half.notice_against(&as_array(&!half.tree())).is_some());
    assert!(half.notice_against(&as_array(half.tree())).is_none());
}

#[test]
fn replacing_a_file_removes_what_was_beside_the_old_one() {
    let folder = tempfile::tempdir().unwrap();
    let [path, beside @ ..] =
        ["a.tif", "a.tif.msk", "a.tif.aux.xml"].map(|name| folder.path().join(name));
    beside.iter().chain([&path]).for_each(|path| std::fs::write(path, "old").unwrap());
    let tree = Quadtree::new(9, 9).unwrap();
    assert!(tree.save_with(&path, &Options::new().limits(Limits::none().max_pixels(1))).is_err());
    assert!(beside.iter().all(|path| path.exists()));
    tree.save(&path).unwrap();
    assert!(!beside.iter().any(|path| path.exists()));
}

#[test]
fn the_fixtures_of_version_3_open_whole() {
    let mask = read(include_bytes!("../fixtures/version-3-nodata.qmk")).unwrap();
    assert_eq!(mask, Quadtree::from_fn(60, 40, |x, _| x / 20 == 1).unwrap());
    assert_eq!(mask.nodata(), Some(&Quadtree::from_fn(60, 40, |x, _| x >= 40).unwrap()));
    let file = &include_bytes!("../fixtures/version-3-palette.qmk")[..];
    let labels = Labels::from_stream(file, &Options::new()).unwrap();
    let color = |x| labels.color(labels.image().unwrap().value_at([x, 9]).unwrap());
    assert_eq!([0, 20, 59].map(color), PALETTE.map(Some));
}
