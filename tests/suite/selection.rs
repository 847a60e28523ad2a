//! Picking the region by value, band and nodata, and the notices about the default.

use std::io::Cursor;

use png::ColorType;
use proptest::prelude::*;
use quadmask::image::ImageFormat;
use quadmask::io::{Band, Mask, Options, Value, Values};
use quadmask::*;

use crate::arrays::npy;
use crate::formats::{by_image_crate, picture, png};
use crate::oracle::{Pixels, seeded};
use crate::tiff::{BITS, EXTRA_SAMPLES, NODATA, PHOTOMETRIC, SAMPLE_FORMAT, tiff};

fn open(file: &[u8], options: Options) -> Result<Mask> {
    Mask::from_reader(Cursor::new(file), &options)
}

fn by(list: &str) -> Options {
    Options::new().values(list.parse::<Values>().unwrap())
}

#[test]
fn each_kind_of_stored_value_can_be_picked() {
    let palette = |info: &mut png::Info<'_>| {
        info.palette = Some(vec![9, 9, 9, 9, 9, 9, 128, 0, 0].into());
        info.trns = Some(vec![255, 40].into());
    };
    let float = |ink: f32, paper: f32, tags: &[(u16, &[u32])]| {
        let tags = [tags, &[(BITS, &[32]), (SAMPLE_FORMAT, &[3])]].concat();
        tiff(&tags, &[ink.to_bits().into()], &[paper.to_bits().into()])
    };
    let nodata = |text: &str| text.bytes().map(u32::from).collect::<Vec<_>>();
    let inverted = || Options::new().values(Values::of([5]).inverted());
    let rgba = png(ColorType::Rgba, 8, &[1, 2, 3, 200], &[1, 7, 3, 0], |_| ());
    let cases = [
        (png(ColorType::Indexed, 2, &[1], &[0], palette), by("1")),
        (png(ColorType::Indexed, 8, &[2], &[1], palette), by("#800000")),
        (png(ColorType::Indexed, 4, &[1], &[0], palette), by("40").band(Band::Alpha)),
        (png(ColorType::Rgb, 16, &[0x8080, 0, 0], &[0x8181, 0, 0], |_| ()), by("#800000")),
        (rgba.clone(), by("2").band(Band::Number(2))),
        (rgba.clone(), by("200").band(Band::Number(4))),
        (rgba.clone(), Options::new().threshold(Threshold::nonzero())),
        (rgba, Options::new().threshold(Threshold::below(200).inverted()).band(Band::Alpha)),
        (tiff(&[(BITS, &[64])], &[u64::MAX - 1], &[u64::MAX]), by("18446744073709551614")),
        (
            tiff(&[(BITS, &[64]), (SAMPLE_FORMAT, &[2])], &[1 << 63], &[(1 << 63) + 1]),
            by("..-9223372036854775808"),
        ),
        (tiff(&[(PHOTOMETRIC, &[0])], &[3], &[252]), by("3")),
        (
            tiff(&[(EXTRA_SAMPLES, &[0, 0])], &[9, 9, 0], &[0, 0, 200]),
            Options::new().band(Band::Number(3)),
        ),
        (
            tiff(&[(PHOTOMETRIC, &[2]), (NODATA, &nodata("0"))], &[0, 0, 1], &[0, 0, 0]),
            by("#000000,#000001"),
        ),
        (
            tiff(&[(PHOTOMETRIC, &[2])], &[0, 0, 1], &[0, 0, 9]),
            Options::new().threshold(Threshold::below(99)).nodata([0, 0, 9]),
        ),
        (float(0.1, 0.100001, &[]), by("0.1")),
        (float(-0.0, f32::NAN, &[]), by("0..")),
        (float(1.0, f32::NAN, &[(NODATA, &nodata("nan"))]), inverted()),
        (float(1.0, f32::MIN, &[(NODATA, &nodata("-3.40282e+38"))]), inverted()),
        (by_image_crate(ImageFormat::Gif), by("#000000")),
    ];
    for (i, (file, options)) in cases.into_iter().enumerate() {
        assert_eq!(open(&file, options).unwrap().into_tree(), picture().tree(), "case {i}");
    }
}

#[test]
fn what_the_file_lacks_is_answered_with_what_it_has() {
    let (gray, rgb) = (tiff(&[], &[0], &[255]), by_image_crate(ImageFormat::Bmp));
    let cases = [
        (&gray, Options::new().band(Band::Number(2)), "8-bit gray image has only band 1"),
        (
            &rgb,
            Options::new().band(Band::Alpha),
            "no alpha band; this 8-bit RGB image has bands 1 to 3",
        ),
        (&rgb, Options::new().page(2), "only page 1"),
        (&rgb, by("1"), "stores colors"),
        (&gray, by("#010101"), "give a number"),
    ];
    for (file, options, part) in cases {
        let error = open(file, options).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(part),
            "{error}"
        );
    }
    for list in ["", "1,", "1-5", "5..1", "..", "#12345", "#+12345", "1..#000000", "nan..", "x"] {
        assert!(
            matches!(list.parse::<Values>().unwrap_err().kind(), ErrorKind::Syntax { .. }),
            "{list}"
        );
    }
}

#[test]
fn every_reading_call_tells_its_notices_once() {
    let (sender, heard) = std::sync::mpsc::channel();
    let options = Options::new().on_notice(move |notice| sender.send(notice.clone()).unwrap());
    let file = || Cursor::new(b"P5 3 1 255 \0\x01\xffP5 3 1 255 \0\0\0");
    let heard = || Vec::from_iter(heard.try_iter());

    let mask = Mask::from_reader(file(), &options).unwrap();
    assert_eq!((mask.notices().len(), &*heard()), (2, mask.notices()));
    Quadtree::from_reader(file(), &options).unwrap();
    assert_eq!(heard(), mask.notices());

    let labels = io::Labels::from_reader(file(), &options).unwrap();
    assert_eq!((labels.notices().len(), &*heard()), (1, labels.notices()));
    valued::ValueTree::<u8>::from_reader(file(), &options).unwrap();
    assert_eq!(heard(), labels.notices());
}

#[test]
fn a_closure_stops_the_reading() {
    for stops in [false, true] {
        let error = open(b"P1 1 1 1", Options::new().stop_when(move || stops)).err();
        assert_eq!(error.map(|error| error.kind()), stops.then_some(ErrorKind::Interrupted));
    }
}

#[test]
fn only_a_doubtful_default_draws_a_notice() {
    let notices = |options: Options, gray: &dyn Fn(u32, u32) -> u32| {
        let pixels = (0..64 * 64).map(|i| gray(i % 64, i / 64) as u8);
        let file: Vec<u8> = b"P5 64 64 255 ".iter().copied().chain(pixels).collect();
        open(&file, options)
            .unwrap()
            .notices()
            .iter()
            .map(|notice| notice.to_string())
            .collect::<String>()
    };
    let default = Options::new;
    assert!(
        notices(default(), &|x, _| x / 32 * 100).contains("0 and 100, and all come out as one")
    );
    assert!(notices(default(), &|x, _| x + 130).contains("many values"));
    assert!(notices(default(), &|_, y| if y < 40 { y } else { 255 }).contains("several are dark"));
    assert!(notices(by("300"), &|_, _| 7).contains("only the value 7"));
    assert_eq!(notices(default().threshold(Threshold::below(128)), &|x, _| x / 32 * 100), "");
    // One value, a plain mask, a robot's map, a photo, and a photo of 16 shades.
    let quiet: [&dyn Fn(u32, u32) -> u32; 5] = [
        &|_, _| 0,
        &|x, _| x % 2 * 255,
        &|x, _| [0, 205, 254][x as usize % 3],
        &|x, y| 2 * (x + y),
        &|x, y| (x * x + y * 7) % 16 * 17,
    ];
    assert_eq!(quiet.map(|gray| notices(default(), gray)), [""; 5]);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_region_is_the_listed_values_less_nodata(
        (kind, size) in prop::sample::select(vec![("|u1", 1), ("|i1", 1), ("<i2", 2), ("<u4", 4), ("<i8", 8)]),
        runs in prop::collection::vec((-20..20i64, prop_oneof![1..3usize, 250..600usize]), 1..30),
        ranges in prop::collection::vec((-22..22i64, 0..3i64), 1..14),
        nodata in -20..20i64,
        inverted: bool,
    ) {
        let shift = if kind.contains('u') { 20 } else { 0 };
        let row: Vec<i64> = runs.iter().flat_map(|&(value, len)| vec![value + shift; len]).collect();
        let items: Vec<u8> = row.iter().flat_map(|value| value.to_le_bytes()[..size].to_vec()).collect();
        let file = npy(kind, false, &format!("2, {}", row.len()), &items.repeat(2));

        let list: Vec<String> = ranges.iter().map(|(at, len)| format!("{}..{}.5", at + shift, at + shift + len + 1)).collect();
        let holds = |value: i64| list.iter().any(|range| {
            let (first, last) = range.split_once("..").unwrap();
            (first.parse().unwrap()..=last.parse::<f64>().unwrap()).contains(&(value as f64))
        });
        let values: Values = list.join(", ").parse().unwrap();
        prop_assert_eq!(&values.to_string().parse::<Values>().unwrap(), &values);
        let options = Options::new().values(if inverted { values.inverted() } else { values });
        let tree = open(&file, options.nodata(nodata)).unwrap().into_tree();
        let is_black = |x: u32, _| holds(row[x as usize]) != inverted && row[x as usize] != nodata;
        prop_assert_eq!(tree, Pixels::from_fn(row.len() as u32, 2, is_black).tree());
    }

    #[test]
    fn any_text_is_a_list_or_a_syntax_error(text in r"[0-9.,#=eé \-]{0,9}") {
        match text.parse::<Values>() {
            Ok(values) => prop_assert!(values.to_string().parse::<Values>().is_ok()),
            Err(error) => prop_assert!(text.parse::<Value>().is_err(), "{}", error),
        }
    }
}
