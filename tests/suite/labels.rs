//! Trees of values in files.

use std::io::Cursor;

use proptest::prelude::*;
use quadmask::io::{Format, Labels, Options, Storable};
use quadmask::valued::{Adjacency, Octree, ValueTree};
use quadmask::{ErrorKind, Limit, Limits, Quadtree};
use rand::{SeedableRng, rngs::StdRng};

use crate::arrays::npy;
use crate::oracle::seeded;
use crate::shared::{data, expected};
use crate::valued::Array;

/// Every later release must open this file as this volume.
const VERSION_2: &[u8] = include_bytes!("../fixtures/version-2.qmk");

fn version_2_volume() -> Octree<Option<i16>> {
    Octree::from_fn([13, 9, 5], |[x, y, z]| {
        (x < 12).then_some(((x + y * z) / 16) as i16 * 300 - 300)
    })
    .unwrap()
}

fn written<T: Storable, const D: usize>(tree: &ValueTree<T, D>, format: Format) -> Vec<u8> {
    let mut file = Vec::new();
    tree.to_writer(&mut file, format, &Options::new()).unwrap();
    file
}

fn read<T: Storable, const D: usize>(file: &[u8]) -> quadmask::Result<ValueTree<T, D>> {
    ValueTree::from_reader(Cursor::new(file), &Options::new())
}

#[test]
fn a_version_2_file_opens() {
    assert_eq!(read(VERSION_2).unwrap(), version_2_volume());
    assert_eq!(written(&version_2_volume(), Format::Qmk), VERSION_2);
}

#[test]
fn a_damaged_version_2_file_is_refused() {
    let kind = |file: &[u8]| read::<Option<i16>, 3>(file).unwrap_err().kind();
    for at in 12..VERSION_2.len() {
        let mut file = VERSION_2.to_vec();
        file[at] ^= 4;
        assert_eq!(
            (kind(&VERSION_2[..at]), kind(&file)),
            (ErrorKind::Truncated, ErrorKind::Corrupt)
        );

        // With a true checksum, a changed body is an error or another volume. Only the value
        // that stands for nodata is free.
        let end = file.len() - 4;
        let checksum = crc32fast::hash(&file[24..end]);
        file[end..].copy_from_slice(&checksum.to_le_bytes());
        assert!(
            at >= end || (69..71).contains(&at) || read(&file).ok() != Some(version_2_volume()),
            "byte {at}"
        );
    }
}

/// It has leaves, cells of layers, cells of noise and padding, all in a corner of `size`.
fn version_3_volume(size: [u32; 3]) -> Octree<u16> {
    Octree::from_fn(size, |[x, y, z]| match x {
        _ if x >= 21 || y >= 18 || z >= 9 => 7,
        0..8 => 7,
        8..16 => ((x + y + z) / 5) as u16,
        _ => (x * y * 31 + z * 17) as u16 % 400,
    })
    .unwrap()
}

#[test]
fn files_of_cells_and_of_rows_open_and_damage_to_them_never_panics() {
    let fixtures: [(&[u8], _, _); 2] = [
        (include_bytes!("../fixtures/version-3-cells.qmk"), b"CELL", [70, 33, 21]),
        (include_bytes!("../fixtures/version-3-rows.qmk"), b"ROWS", [21, 18, 9]),
    ];
    for (sound, section, size) in fixtures {
        assert!([section, b"VALZ"].iter().all(|name| sound.windows(4).any(|own| own == *name)));
        assert_eq!(read(sound).unwrap(), version_3_volume(size));
        let end = sound.len() - 4;
        let refused = (24..end).step_by(3).filter(|&at| {
            let mut file = sound.to_vec();
            file[at] ^= 1 << (at % 8);
            assert_eq!(read::<u16, 3>(&file).unwrap_err().kind(), ErrorKind::Corrupt);
            let checksum = crc32fast::hash(&file[24..end]);
            file[end..].copy_from_slice(&checksum.to_le_bytes());
            let opened = read::<u16, 3>(&file);
            // Whatever opens is canonical.
            opened.iter().for_each(|tree| assert_eq!(*tree, tree.map(|value| value).unwrap()));
            opened.is_err()
        });
        assert!(refused.count() > end / 12);
    }
}

#[test]
fn a_saved_label_map_is_no_larger_than_its_tiff() {
    let wobble = |at: u32| (f64::from(at) / 5.0).sin().mul_add(4.0, 4.0) as u32;
    let camera = ValueTree::<u8>::open("assets/camera.png").unwrap();
    let maps = [
        ValueTree::from_fn([300, 200], |[x, y]| 300 * y + x),
        ValueTree::from_fn([300, 200], |[x, y]| (x + wobble(y)) / 11 + (y + wobble(x)) / 13 * 40),
        camera.map(|gray| u32::from(gray / 16)),
    ];
    for map in maps.map(Result::unwrap) {
        let [saved, tiff] = [Format::Qmk, Format::Tiff].map(|format| written(&map, format));
        assert!(saved.len() <= tiff.len(), "{} against {}", saved.len(), tiff.len());
        assert_eq!(read(&saved).unwrap(), map);
    }
}

#[test]
fn arrays_keep_their_axes() {
    let items: Vec<u8> = (0..24).collect();
    let c = Octree::from_fn([4, 3, 2], |[x, y, z]| (x + 4 * y + 12 * z) as u8).unwrap();
    let fortran = Octree::from_fn([4, 3, 2], |[x, y, z]| (6 * x + 2 * y + z) as u8).unwrap();
    assert_eq!(read(&npy("|u1", false, "2, 3, 4", &items)).unwrap(), c);
    assert_eq!(read(&npy("|u1", true, "2, 3, 4", &items)).unwrap(), fortran);
}

#[test]
fn values_that_do_not_fit_and_noise_are_errors() {
    let noise = ValueTree::from_fn([300, 200], |[x, y]| x * 200 + y).unwrap();
    for file in [Format::Qmk, Format::Npy, Format::Tiff].map(|format| written(&noise, format)) {
        assert!(read::<u8, 2>(&file).unwrap_err().to_string().contains("u8"));
        let options = Options::new().limits(Limits::default().max_nodes(10_000));
        let error = Labels::from_reader(Cursor::new(file), &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded(Limit::Nodes));
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn files_give_the_values_back(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let image = Array::<2>::random(150, rng).tree();
        let volume = Array::<3>::random(20, rng).tree().map(|value| i32::from(value) * -70_000).unwrap();
        for format in [Format::Qmk, Format::Npy, Format::Tiff] {
            assert_eq!(read(&written(&image, format)).unwrap(), image);
            assert_eq!(read(&written(&volume, format)).unwrap(), volume);
            let mask = Quadtree::from_reader(Cursor::new(written(&image, format)), &Options::new().values("1..2".parse::<quadmask::io::Values>().unwrap()));
            assert_eq!(mask.unwrap(), image.select(|value| (1..=2).contains(&value)).unwrap());
        }
        let four = Array::<4>::random(6, rng).tree().map(|value| [value, 1, 2]).unwrap();
        assert_eq!(read(&written(&four, Format::Qmk)).unwrap(), four);
    }
}

fn check_shared<const D: usize>(name: &str, keys: &[(&str, Adjacency)]) {
    let tree = ValueTree::<Option<u8>, D>::open(data(&format!("labels/{name}"))).unwrap();
    let (expected, mut measures) = (&expected("labels")[name], tree.measures());
    assert_eq!(serde_json::json!(tree.size().to_vec()), expected["size"]);
    assert_eq!(
        measures.remove(&None).map(|nodata| nodata.area()),
        expected["nodata_pixels"].as_u64()
    );
    let rows = expected["values"].as_array().unwrap();
    assert_eq!(measures.len(), rows.len());
    for &(key, adjacency) in keys {
        let components = tree.components(adjacency);
        for (row, (&value, measures)) in rows.iter().zip(&measures) {
            let count = components.iter().filter(|part| part.value() == value).count() as u64;
            assert_eq!(
                [&row["value"], &row["area"], &row[key]],
                [value.unwrap().into(), measures.area(), count]
                    .each_ref()
                    .map(|&n| serde_json::json!(n))
                    .each_ref()
            );
        }
    }
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn real_labels_have_the_expected_values() {
    check_shared::<2>(
        "land-cover.tif",
        &[("components_4", Adjacency::Face), ("components_8", Adjacency::Vertex)],
    );
    check_shared::<3>(
        "brain.tif",
        &[
            ("components_6", Adjacency::Face),
            ("components_18", Adjacency::Edge),
            ("components_26", Adjacency::Vertex),
        ],
    );
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn large_label_maps_have_the_expected_census() {
    let all: serde_json::Value =
        serde_json::from_slice(&std::fs::read(data("labels/large.json")).unwrap()).unwrap();
    for (name, expected) in all.as_object().unwrap() {
        let is_stack = expected["options"] == serde_json::json!(["--stack"]);
        let options = if is_stack { Options::new().stack() } else { Options::new() };
        let labels = Labels::open(data(&format!("labels/{name}")), &options).unwrap();
        let census = labels.census(Adjacency::Vertex).unwrap();
        let rows = census.iter().filter_map(|(number, area, components)| {
            let value: u64 = labels.value(number)?.to_string().parse().unwrap();
            Some(serde_json::json!({"value": value, "area": area, "components": components}))
        });
        assert_eq!(rows.collect::<Vec<_>>(), *expected["values"].as_array().unwrap(), "{name}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_commands_keep_values() {
    let folder = crate::cli::Folder::new();
    folder.write("a.pgm", b"P2 4 2 255 7 7 200 7 7 7 201 200");
    let values = serde_json::json!([
        {"value": 7, "area": 5, "components": 2},
        {"value": 200, "area": 2, "components": 2},
        {"value": 201, "area": 1, "components": 1},
    ]);
    for name in ["a.qmk", "a.npy", "a.tif"] {
        folder.text(&format!("convert a.pgm {name} --keep-values"));
        assert_eq!(folder.json(&format!("values {name} --connectivity 4"))["values"], values);
        assert_eq!(folder.json(&format!("measure {name} --value 200..255"))["area"], 3);
    }
    assert_eq!(folder.json("segment a.pgm b.npy --max-deviation 1")["regions"], 3);
    assert_eq!(
        read(&folder.read("b.npy")).unwrap(),
        ValueTree::from_slice([4, 2], &[1_u8, 1, 2, 3, 1, 1, 2, 2]).unwrap()
    );
}
