//! Datasets: edits against a plain list of pixels, and the meaning that must last through them.

use std::io::Cursor;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use proptest::prelude::*;
use quadmask::dataset::{Array, Column, Dataset, Element, Kind, Measuring, SampleType, Scoring};
use quadmask::geo::{Area, Length, Spacing, Unit};
use quadmask::io::{Format, Options, Value};
use quadmask::valued::{Adjacency, ValueTree};
use quadmask::{ErrorKind, Limit, Limits};

use crate::oracle::seeded;

fn labels<T: Element>(values: &[T], size: &[u32], options: &Options) -> Dataset {
    Dataset::from_array(&Array::new(values, size).unwrap(), Kind::Labels, options).unwrap()
}

/// Each pixel of an image or a volume, with x varying fastest.
fn points(size: &[u32]) -> Vec<Vec<u32>> {
    let at = |index: u32, axis: usize| index / size[..axis].iter().product::<u32>() % size[axis];
    (0..size.iter().product())
        .map(|index| (0..size.len()).map(|axis| at(index, axis)).collect())
        .collect()
}

fn pixels(dataset: &Dataset) -> Vec<Option<f64>> {
    let value = |pixel: &Vec<u32>| dataset.value_at(pixel).unwrap().map(Value::to_f64);
    points(&dataset.size()).iter().map(value).collect()
}

/// The values as 32-bit floats, since a dataset of that type rounds what is written to it.
fn rounded(values: &[Option<f64>]) -> Vec<Option<f32>> {
    values.iter().map(|value| value.map(|value| value as f32)).collect()
}

fn saved(dataset: &Dataset) -> Vec<u8> {
    let mut file = Vec::new();
    dataset.to_writer(&mut file, Format::Qmk, &Options::new()).unwrap();
    file
}

/// The ends of each type's range, where the values that stand for nodata lie.
fn values() -> impl Strategy<Value = Option<f64>> {
    let all =
        [0.0, 1.0, 2.0, 254.0, 255.0, 256.0, -128.0, -127.0, 65535.0, 4294967295.0, -9999.0, 0.5];
    prop::option::weighted(0.8, prop::sample::select(all.to_vec()))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn edits_give_the_pixels_of_a_list(
        size in prop::collection::vec(1..14_u32, 2..4),
        sample in prop::sample::select(vec![SampleType::U8, SampleType::I8, SampleType::U32, SampleType::I64, SampleType::F32]),
        mut names_nodata: bool,
        edits in prop::collection::vec((0..3, [0..14_u32, 0..14, 0..14], [1..9_u32, 1..9, 1..9], [values(), values()]), 1..9),
    ) {
        let mut dataset = Dataset::new(&size, sample).unwrap();
        dataset.set_nodata_value(names_nodata.then_some(2.into())).unwrap();
        let mut expected = vec![Some(0.0); dataset.pixel_count() as usize];
        for (how, corner, sides, [first, rest]) in edits {
            let (before, kept) = (dataset.clone(), expected.clone());
            let corner = Vec::from_iter(size.iter().zip(corner).map(|(side, at)| at % side));
            let (sides, origin, one) = (&sides[..size.len()], vec![0; size.len()], vec![1; size.len()]);
            match how {
                0 => dataset.fill(&corner, sides, rest.map(Value::from)).unwrap(),
                1 => {
                    let mut mask = dataset.blank().unwrap();
                    mask.fill(&corner, sides, Some(1.into())).unwrap();
                    dataset.fill_mask(&mask, rest.map(Value::from)).unwrap();
                }
                _ => {
                    let mut tile = Dataset::new(sides, SampleType::U8).unwrap();
                    tile.fill(&origin, sides, rest.map(Value::from)).unwrap();
                    tile.fill(&origin, &one, first.map(Value::from)).unwrap();
                    let is_mixed = sides != one && [first, rest].contains(&None);
                    names_nodata &= !(is_mixed && [first, rest].contains(&Some(2.0)));
                    dataset.paste(&tile, &Vec::from_iter(corner.iter().map(|&at| i64::from(at)))).unwrap();
                }
            }
            for (pixel, own) in points(&size).iter().zip(&mut expected) {
                if (0..size.len()).all(|i| (corner[i]..corner[i] + sides[i]).contains(&pixel[i])) {
                    let value = if how == 2 && *pixel == corner { first } else { rest };
                    *own = value.filter(|&value| !names_nodata || value != 2.0);
                }
            }
            prop_assert_eq!(rounded(&pixels(&dataset)), rounded(&expected));
            prop_assert_eq!(rounded(&pixels(&before)), rounded(&kept));
            let again = Dataset::from_reader(Cursor::new(saved(&dataset)), Kind::Labels, &Options::new());
            prop_assert_eq!(&again.unwrap(), &dataset);
        }
    }

    #[test]
    fn an_array_is_read_by_any_strides(
        axes in prop::collection::vec((1..11_u32, -12..12_isize), 2..4),
        seed: u32,
    ) {
        let (size, strides): (Vec<u32>, Vec<isize>) = axes.iter().copied().unzip();
        let values = Vec::from_iter((0..400_u32).map(|i| (i.wrapping_mul(seed) >> 9) as i16 % 3));
        let first: isize = axes.iter().map(|&(side, stride)| -stride.min(0) * (side as isize - 1)).sum();
        let place = |pixel: &Vec<u32>| first + pixel.iter().zip(&strides).map(|(&at, stride)| at as isize * stride).sum::<isize>();
        let expected = Vec::from_iter(points(&size).iter().map(|pixel| values[place(pixel) as usize]));
        let array = Array::with_strides(&values, &size, &strides).unwrap();
        let (mut found, mut are_set) = (vec![9_i16; expected.len()], vec![false; expected.len()]);
        Dataset::from_array(&array, Kind::Labels, &Options::new()).unwrap().copy_to_slice(&mut found).unwrap();
        Dataset::from_array(&array, Kind::Mask, &Options::new()).unwrap().copy_to_slice(&mut are_set).unwrap();
        prop_assert!(are_set.into_iter().eq(expected.iter().map(|&value| value != 0)));
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn an_enlargement_that_fits_is_never_refused(size in [1..20_u32, 1..20], factor in 1..24_u32, seed: u32) {
        let mut tree = ValueTree::from_fn(size, |[x, y]| ((x / 2 + 31 * y).wrapping_mul(seed) >> 11) % 3).unwrap();
        let gray = tree.enlarge(factor).unwrap().nodes().filter(|node| node.is_gray()).count() as u64;
        tree.set_limits(Limits::default().max_nodes(4 * gray + 1));
        prop_assert!(tree.enlarge(factor).is_ok());
    }
}

#[test]
fn an_enlargement_far_past_the_limit_is_refused_before_it_is_built() {
    let noise = ValueTree::from_fn([300; 2], |[x, y]| (x * x + y * 7 * x + y) % 5).unwrap();
    // With no limit but the tree's own, building this far would take minutes and gigabytes.
    let mut unlimited = noise.clone();
    unlimited.set_limits(Limits::none());
    assert_eq!(noise.enlarge(9999).unwrap_err().kind(), ErrorKind::LimitExceeded(Limit::Nodes));
    assert_eq!(unlimited.enlarge(9999).unwrap_err().kind(), ErrorKind::OutOfMemory);
}

#[test]
fn values_ascend_whatever_their_type() {
    let reals =
        [1.5, -0.0, f32::INFINITY, -2.0, 0.0, f32::MIN_POSITIVE, f32::NEG_INFINITY, f32::NAN];
    let found =
        labels(&reals, &[8, 1], &Options::new()).distinct().unwrap().to_vec::<f32>().unwrap();
    assert_eq!(found, [f32::NEG_INFINITY, -2.0, 0.0, f32::MIN_POSITIVE, 1.5, f32::INFINITY]);
    let found = labels(&[i64::MAX, -1, 0, i64::MIN], &[2, 2], &Options::new()).distinct().unwrap();
    assert_eq!(found.to_vec::<i64>().unwrap(), [i64::MIN, -1, 0, i64::MAX]);
    assert_eq!(found.to_vec::<u64>().unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn large_values_of_two_types_are_told_apart() {
    let a = labels(&[1_i64 << 60, 7], &[2, 1], &Options::new());
    let b = labels(&[(1_u64 << 60) + 1, 7], &[2, 1], &Options::new());
    let scores = a.compare(&b, &Scoring::new().keep_values()).unwrap();
    assert_eq!(
        (scores.get("accuracy"), scores.part("values").unwrap().len()),
        (Some(&Column::Reals(vec![0.5])), 3)
    );
    assert!(a != b && a == a.cast(SampleType::U64).unwrap());
}

#[test]
fn a_window_is_saved_with_only_its_own_values() {
    let ids = labels(
        &Vec::from_iter((0..90_000_u32).map(|i| i.wrapping_mul(0x9e37_79b9))),
        &[300, 300],
        &Options::new(),
    );
    assert!(saved(&ids.crop(&[7, 7], &[4, 4]).unwrap()).len() < 200);
}

#[test]
fn every_step_keeps_the_palette_the_scale_and_the_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cover.pgm");
    std::fs::write(&path, "P2 4 2 255  0 1 1 2  0 1 1 9").unwrap();
    let band = "<NoDataValue>9</NoDataValue><Scale>0.5</Scale>\
        <CategoryNames><Category/><Category>Oak</Category></CategoryNames>\
        <ColorTable><Entry c1='1' c2='2' c3='3'/></ColorTable>";
    let pam = format!(
        "<PAMDataset><GeoTransform>0,1,0,0,0,-1</GeoTransform><PAMRasterBand band='1'>{band}</PAMRasterBand></PAMDataset>"
    );
    std::fs::write(folder.path().join("cover.pgm.aux.xml"), pam).unwrap();
    let cover = Dataset::open(&path, Kind::Labels, &Options::new()).unwrap();
    let mut edited = cover.clone();
    edited.fill(&[0, 0], &[1, 1], Some(300.into())).unwrap();
    let steps = [
        Ok(edited),
        cover.crop(&[1, 0], &[3, 2]),
        cover.subsample(&[3, 1], &[-2, 1], &[2, 1]),
        cover.rotate(1),
        cover.enlarge(3),
        cover.sieve(2.into(), Adjacency::Face),
        cover.keep_largest(1, Adjacency::Face),
        cover.cast(SampleType::I64),
        Dataset::mosaic([cover.clone(), cover.clone()]),
        labels(&[9_u16; 8], &[4, 2], &Options::new()).like(&cover),
    ];
    for own in steps.map(Result::unwrap) {
        assert_eq!(
            (own.palette(), own.scale()),
            (Some(&[[257, 514, 771, 65535]][..]), Some((0.5, 0.0)))
        );
        assert_eq!(
            (own.categories(), own.nodata_value()),
            (&[(1.into(), "Oak".to_owned())][..], Some(9.into()))
        );
        assert!(own.georeference().is_some() && own.nodata().unwrap().is_some());
    }
    let parts = cover.label(&Measuring::new(Adjacency::Face)).unwrap();
    assert_eq!((parts.palette(), parts.georeference()), (None, cover.georeference()));
}

#[test]
fn tiles_widen_only_for_a_gap_that_needs_a_value() {
    let tile = |west: f64| {
        let mut tile = labels(&Vec::from_iter(0..=255_u8), &[256, 1], &Options::new());
        tile.set_georeference(
            quadmask::geo::Georeference::new([west, 1.0, 0.0, 0.0, 0.0, -1.0]).ok(),
        )
        .unwrap();
        tile
    };
    let [joined, apart] =
        [256.0, 257.0].map(|west| Dataset::mosaic([tile(0.0), tile(west)]).unwrap());
    assert_eq!([joined.sample_type(), apart.sample_type()], [SampleType::U8, SampleType::U16]);
    assert_eq!(pixels(&apart)[255..258], [Some(255.0), None, Some(0.0)]);
}

#[test]
fn a_geojson_save_stops_whenever_it_is_asked_to_and_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("parts.geojson");
    let classes = labels(&[1_u8, 2, 3, 1], &[2, 2], &Options::new());
    for dataset in [classes.select(1).unwrap(), classes] {
        std::fs::write(&path, "old").unwrap();
        let stopped_after = |looks: u32| {
            let count = Arc::new(AtomicU32::new(0));
            dataset
                .save(
                    &path,
                    &Options::new().stop_when(move || count.fetch_add(1, Relaxed) >= looks),
                )
                .err()
        };
        let stops = (0..).map_while(stopped_after).inspect(|error| {
            assert_eq!(
                (error.kind(), std::fs::read(&path).unwrap()),
                (ErrorKind::Interrupted, b"old".into())
            );
        });
        assert!(stops.count() > 2);
    }
}

#[test]
fn a_stack_that_is_read_as_its_background_draws_a_notice() {
    let notices = |inside: u8| {
        let (mut file, is_inside) =
            (Vec::new(), |voxel: [u32; 3]| voxel.iter().all(|at| (2..6).contains(at)));
        let stack =
            ValueTree::from_fn([8; 3], |voxel| if is_inside(voxel) { inside } else { !inside });
        stack.unwrap().to_writer(&mut file, Format::Tiff, &Options::new()).unwrap();
        Dataset::from_reader(Cursor::new(file), Kind::Mask, &Options::new().volume())
            .unwrap()
            .take_notices()
    };
    let spelled =
        notices(255)[0].spelled(|own| format!("<{} {}>", own.name(), own.value().unwrap()));
    assert!(spelled.contains("<value 1..>") && notices(0).is_empty(), "{spelled}");
}

#[test]
fn lengths_and_areas_are_read_as_they_are_typed() {
    assert_eq!("1e3 US ft".parse::<Length>().unwrap(), Length::new(1000.0, Unit::SurveyFoot));
    let (map, scan): (Spacing, Spacing) =
        ("10, 10 m".parse().unwrap(), "(1,1,2)mm".parse().unwrap());
    let in_pixels = |text: &str, spacing| {
        text.parse::<Area>().and_then(|area| area.in_pixels(Some(spacing))).ok()
    };
    assert_eq!(
        ["7", "1 HA", "0.01km²", "250m^2", "5ml"].map(|text| in_pixels(text, &map)),
        [Some(7), Some(100), Some(100), Some(3), None]
    );
    assert_eq!(
        ["5ml", "40mm3", "1ha"].map(|text| in_pixels(text, &scan)),
        [Some(2500), Some(20), None]
    );
    for text in ["", "m", "-1", "nan", "3 parsecs", "1,5"] {
        assert!(text.parse::<Length>().is_err() && text.parse::<Area>().is_err(), "{text}");
    }
}

#[test]
fn the_fixtures_of_version_4_open_whole() {
    let open =
        |file| Dataset::from_reader(Cursor::new(file), Kind::Labels, &Options::new()).unwrap();
    let named = open(&include_bytes!("../fixtures/version-4-categories.qmk")[..]);
    assert_eq!(named.categories(), [(1.into(), "Forêt".to_owned()), (2.into(), "Lake".to_owned())]);
    assert_eq!(pixels(&named), [1.0, 2.0, 1.0].map(Some));

    let (scan, mut nifti) =
        (open(&include_bytes!("../fixtures/version-4-forms.qmk")[..]), Vec::new());
    scan.to_writer(&mut nifti, Format::Nifti, &Options::new()).unwrap();
    let float = |offset: usize| f32::from_le_bytes(nifti[offset..][..4].try_into().unwrap());
    // The codes of the qform and the sform, and the x of each one's origin.
    assert_eq!((nifti[252], nifti[254], float(268), float(292)), (1, 4, 0.0, 50.0));
}

#[test]
fn amounts_are_read_as_people_write_them() {
    let spacing = |text: &str| text.parse::<Spacing>().map(|own| own.to_string()).ok();
    for (text, meant) in [
        ("0.5um", Some("0.5 um")),
        ("1x1x4", Some("1×1×4")),
        ("0.5 × 0.5 × 2 µm", Some("0.5×0.5×2 um")),
        ("2mm x 2mm x 1cm", Some("0.2×0.2×1 cm")),
        ("0,5um", None),
        ("1,5x2", None),
        ("1mm,2", None),
    ] {
        assert_eq!(spacing(text).as_deref(), meant, "{text}");
    }
    assert_eq!("2 px".parse::<Length>().unwrap(), 2.0.into());
    assert!("1,5m".parse::<Length>().unwrap_err().to_string().contains("decimal"));
    let [flat, solid] = ["1,1m", "1,1,1mm"].map(|text| text.parse::<Spacing>().unwrap());
    for (text, own, count) in [
        ("3 hectares", &flat, 30_000),
        ("2 Acres", &flat, 8094),
        ("2 sq km", &flat, 2_000_000),
        ("5 square metres", &flat, 5),
        ("7 pixels", &flat, 7),
        ("2cc", &solid, 2000),
        ("1 litre", &solid, 1_000_000),
    ] {
        assert_eq!(text.parse::<Area>().unwrap().in_pixels(Some(own)).unwrap(), count, "{text}");
    }
    assert_eq!("\u{2212}3".parse::<Value>().unwrap(), (-3).into());
}
