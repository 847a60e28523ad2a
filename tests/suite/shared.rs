//! Real images and their known values, from the folder that `QUADMASK_TEST_DATA` names.
//!
//! It holds `corpus/`, `formats/`, `pngsuite/` and more, each with an `expected.json`.

use std::path::PathBuf;

use quadmask::io::{Format, Options};
use quadmask::*;
use serde_json::{Value, json};

use crate::finders::check_all_six;
use crate::oracle::{Blocks, Pixels, read, written};

pub fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("QUADMASK_TEST_DATA").expect("set QUADMASK_TEST_DATA"))
        .join(path)
}

pub fn expected(folder: &str) -> serde_json::Map<String, Value> {
    serde_json::from_slice(&std::fs::read(data(folder).join("expected.json")).unwrap()).unwrap()
}

fn value(tree: &Quadtree, key: &str) -> Value {
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    match key {
        "width" => json!(tree.width()),
        "height" => json!(tree.height()),
        "depth" => json!(tree.depth()),
        "gray_nodes" => json!(tree.counts().gray_nodes()),
        "black_leaves" => json!(tree.counts().black_leaves()),
        "white_leaves" => json!(tree.counts().white_leaves()),
        "area" => json!(tree.area()),
        "perimeter" => json!(tree.perimeter()),
        "components_4" => json!(tree.components(Connectivity::Four).len()),
        "components_8" => json!(tree.components(Connectivity::Eight).len()),
        "euler_4" => json!(tree.euler_number(Connectivity::Four)),
        "euler_8" => json!(tree.euler_number(Connectivity::Eight)),
        "centroid" => json!(tree.centroid().map(|(x, y)| [rounded(x), rounded(y)])),
        "side_adjacencies" => json!(tree.side_adjacencies()),
        _ => panic!("no way to compute {key}"),
    }
}

fn check(tree: &Quadtree, name: &str, expected: &serde_json::Map<String, Value>) {
    for (key, expected) in expected {
        assert_eq!(&value(tree, key), expected, "{key} of {name}");
    }
}

fn corpus() -> impl Iterator<Item = (String, Quadtree, Value)> {
    let images = expected("corpus");
    assert_eq!(images.len(), 10);
    images.into_iter().map(|(name, values)| {
        (name.clone(), Quadtree::open(data("corpus").join(name)).unwrap(), values)
    })
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn the_corpus_has_its_expected_values() {
    for (name, tree, values) in corpus() {
        check(&tree, &name, values.as_object().unwrap());
        assert!(tree.heap_bytes() as u64 <= 16 * tree.counts().nodes());
    }
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn the_corpus_survives_every_round_trip() {
    for (name, tree, _) in corpus() {
        assert!(written(&tree, Format::Qmk).len() < 1_300_000);
        for format in [Format::Qmk, Format::Png, Format::Pbm] {
            assert_eq!(read(&written(&tree, format)).unwrap(), tree, "{name} as {format:?}");
        }
        let outlines = tree.outlines(Connectivity::Eight);
        assert_eq!(
            Quadtree::from_polygons(tree.width(), tree.height(), &outlines).unwrap(),
            tree,
            "{name}"
        );
        assert_eq!(tree.medial_axis(Color::Black).to_tree(), tree, "{name}");
    }
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn all_six_finders_are_right_on_the_corpus() {
    for (_, tree, _) in corpus() {
        if tree.depth() <= 13 {
            let blocks = Blocks::new(&Pixels::of(&tree));
            check_all_six(&tree, |block, direction| blocks.neighbors(block, direction));
            continue;
        }
        // The whole Earth is too large for an array of blocks, so its pixels are located one by
        // one.
        check_all_six(&tree, |block, direction| {
            let ((x, y), (dx, dy)) =
                (crate::oracle::first_pixel_beyond(block, direction), direction.offset());
            let length = if dx == 0 || dy == 0 { block.size() } else { 1 };
            let pixel = |i: u32| {
                (x + i64::from(i * u32::from(dx == 0)), y + i64::from(i * u32::from(dy == 0)))
            };
            let mut found: Vec<Block> = (0..length)
                .map(pixel)
                .filter_map(|(x, y)| Some(tree.leaf_at(x as u32, y as u32)?.block()))
                .collect();
            found.dedup();
            found
        });
    }
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn one_picture_saved_38_ways_gives_one_tree() {
    let paths: Vec<PathBuf> =
        data("formats/same").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), 38);
    let reference = Quadtree::open(data("formats/same/gray8.png")).unwrap();
    check(&reference, "gray8.png", &expected("formats"));
    for path in paths {
        assert_eq!(Quadtree::open(&path).unwrap(), reference, "{}", path.display());
    }
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn ambiguous_masks_are_refused_until_a_threshold_is_given() {
    let cases = [
        ("labels-0-1.png", "0 to 1 ", "nonzero"),
        ("labels-int16.tif", "0 to 1 ", "nonzero"),
        ("12-bit-in-16.png", "200 to 3900 ", "otsu"),
    ];
    for (name, range, threshold) in cases {
        let path = data("formats/ambiguous").join(name);
        let message = Quadtree::open(&path).unwrap_err().to_string();
        assert!([name, range, threshold].iter().all(|part| message.contains(part)), "{message}");
        let tree =
            Quadtree::open_with(&path, &Options::new().threshold(threshold.parse().unwrap()))
                .unwrap();
        check(&tree, name, &expected("formats"));
    }
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn all_of_pngsuite_is_read() {
    let files = expected("pngsuite");
    assert_eq!(files.len(), 161);
    for (name, values) in files {
        let tree = Quadtree::open(data("pngsuite").join(&name)).unwrap();
        let number = |key: &str| values[key].as_u64().unwrap();
        assert_eq!(
            [tree.width(), tree.height()].map(u64::from),
            ["width", "height"].map(number),
            "{name}"
        );
        assert!(
            (number("area_min")..=number("area_max")).contains(&tree.area()),
            "{name} has area {}",
            tree.area()
        );
    }
}

/// Runs `measure` on a case of an `expected.json`, under a cap of 512 MB.
#[cfg(all(feature = "cli", target_os = "linux"))]
fn measure(folder: &str, case: &Value) -> std::process::Output {
    let options = case["options"].as_array().into_iter().flatten().filter_map(Value::as_str);
    std::process::Command::new("sh")
        .args([
            "-c",
            "ulimit -v 524288; exec \"$0\" \"$@\"",
            env!("CARGO_BIN_EXE_quadmask"),
            "measure",
            "--json",
        ])
        .arg(data(folder).join(case["file"].as_str().unwrap()))
        .args(options)
        .output()
        .unwrap()
}

#[cfg(all(feature = "cli", target_os = "linux"))]
#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn masks_are_read_as_their_owners_mean_them() {
    for folder in ["masks", "masks/robot-maps"] {
        for case in expected(folder)["cases"].as_array().unwrap() {
            let output = measure(folder, case);
            assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{case}");
            let found: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert_eq!(
                [&found["area"], &found["perimeter"]],
                [&case["area"], &case["perimeter"]],
                "{case}"
            );
        }
    }
    for file in expected("masks")["notices"].as_array().unwrap() {
        let output = measure("masks", &json!({"file": file}));
        assert!(
            output.status.success() && output.stderr.starts_with(b"quadmask: notice"),
            "{file}"
        );
    }
    for path in
        ["corpus", "formats/same"].map(data).iter().flat_map(|folder| folder.read_dir().unwrap())
    {
        let path = path.unwrap().path();
        if !path.ends_with("expected.json") {
            assert_eq!(io::Mask::open(&path, &Options::new()).unwrap().notices(), [], "{path:?}");
        }
    }
}

#[cfg(all(feature = "cli", target_os = "linux"))]
#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn damaged_files_give_their_area_or_are_refused() {
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(data("damaged/expected.json")).unwrap()).unwrap();
    for case in cases {
        let output = measure("damaged", &case);
        match serde_json::from_slice::<Value>(&output.stdout) {
            Ok(found) => assert_eq!(found["area"], case["area"], "{case}"),
            Err(_) => {
                assert!(output.status.code() == Some(1) && case["refused"].is_string(), "{case}")
            }
        }
    }
}

#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn every_path_has_its_length() {
    let lists = data("paths").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let lists: Vec<PathBuf> = lists.filter(|path| path.extension().unwrap() == "txt").collect();
    assert_eq!(lists.len(), 15);
    for list in lists {
        let map = list.with_extension("png");
        let tree = Quadtree::open(&map)
            .or_else(|_| Quadtree::open(data("corpus").join(map.file_name().unwrap())))
            .unwrap();
        let router = route::Router::new(&tree);
        for line in std::fs::read_to_string(&list).unwrap().lines() {
            let row: Vec<f64> = line.split(' ').map(|number| number.parse().unwrap()).collect();
            let (from, to) = ((row[0] as u32, row[1] as u32), (row[2] as u32, row[3] as u32));
            let quick = tree.shortest_path_with(from, to, &route::Options::new().within(1.05));
            for (found, factor) in [
                (tree.shortest_path(from, to), 1.0),
                (router.shortest_path(from, to), 1.0),
                (quick, 1.05),
            ] {
                let length = found.unwrap().unwrap().length();
                assert!(
                    (row[4] - 1e-6..factor * row[4] + 1e-6).contains(&length),
                    "{list:?}: {line}: {length}"
                );
            }
        }
    }
}

/// Whether `found` has all that `wanted` lists. "some" stands for anything but null.
#[cfg(feature = "cli")]
fn has_all(found: &Value, wanted: &Value) -> bool {
    match (found, wanted) {
        (_, Value::Object(keys)) => keys.iter().all(|(key, value)| has_all(&found[key], value)),
        (Value::Array(found), Value::Array(wanted)) => {
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| has_all(a, b))
        }
        (Value::Number(found), Value::Number(wanted)) => found.as_f64() == wanted.as_f64(),
        _ if wanted == "some" => !found.is_null(),
        _ => found == wanted,
    }
}

#[cfg(feature = "cli")]
#[test]
#[ignore = "needs QUADMASK_TEST_DATA"]
fn ordinary_files_are_not_misread() {
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(data("misread/expected.json")).unwrap()).unwrap();
    let fails = |case: &&Value| {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_quadmask"))
            .current_dir(data("misread"))
            .args(case["command"].as_str().unwrap().split(' ').chain(["--json"]))
            .output()
            .unwrap();
        let found = serde_json::from_slice(&output.stdout).unwrap_or(Value::Null);
        let said = String::from_utf8_lossy(&output.stderr).to_lowercase();
        output.status.code() != Some((case["error"] == true).into())
            || case.get("json").is_some_and(|wanted| !has_all(&found, wanted))
            || case["notice"].as_str().is_some_and(|word| !said.contains(word))
    };
    let failed: Vec<&Value> = cases.iter().filter(fails).map(|case| &case["command"]).collect();
    assert!(cases.len() >= 36 && failed.is_empty(), "{failed:#?}");
}
