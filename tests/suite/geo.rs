//! Georeferences, valid polygons and GeoJSON. `tests/interop/polygons.py` checks them against GDAL.

use std::collections::HashSet;
use std::io::Cursor;

use proptest::prelude::*;
use quadmask::geo::{Crs, Georeference};
use quadmask::io::{Format, Mask, Options};
use quadmask::region::{Brush, Outline, Quorum};
use quadmask::valued::{Bounds, ValueTree};
use quadmask::{Color, Connectivity, ErrorKind, Quadtree, Rect};
use rand::{SeedableRng, rngs::StdRng};

use crate::oracle::{Pixels, images, points, read, seeded, written};
use crate::valued::Array;

/// Every later release must open this file as `placed_image`.
const VERSION_2: &[u8] = include_bytes!("../fixtures/version-2-placed.qmk");

fn place() -> Georeference {
    Georeference::new([1000.0, 6.0, 3.0, 5000.0, 1.5, -12.0])
        .unwrap()
        .with_crs(Crs::projected(32632))
}

fn placed(mut tree: Quadtree) -> Quadtree {
    tree.set_georeference(Some(place()));
    tree
}

fn placed_image() -> Quadtree {
    placed(Quadtree::from_fn(21, 13, |x, y| x * y % 23 < 9).unwrap())
}

fn shapes(text: &[u8], like: &Quadtree) -> quadmask::Result<Quadtree> {
    Quadtree::from_reader(Cursor::new(text), &Options::new().like(like))
}

/// The pixel of the original that lies under a pixel's center.
fn source(moved: Option<&Georeference>, x: u32, y: u32) -> (u32, u32) {
    let (x, y) = place().to_pixel(moved.unwrap().to_map((f64::from(x) + 0.5, f64::from(y) + 0.5)));
    (x as u32, y as u32)
}

/// The region of polygons, none of whose rings may pass a vertex twice.
fn filled(polygons: &[Outline], [width, height]: [u32; 2]) -> Quadtree {
    for polygon in polygons {
        assert!(polygon.into_iter().all(|ring| ring.into_iter().collect::<HashSet<_>>().len() == ring.vertices().len()));
        assert_eq!(
            Quadtree::from_rings(width, height, polygon)
                .unwrap()
                .components(Connectivity::Four)
                .len(),
            1
        );
    }
    Quadtree::from_polygons(width, height, polygons.to_vec()).unwrap()
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn pixels_stay_where_they_are_on_the_ground(pixels in images(30)) {
        let tree = placed(pixels.tree());
        let part = Rect::new(pixels.width / 3, pixels.height / 2, pixels.width.div_ceil(2), pixels.height.div_ceil(2));
        let moved = [
            tree.crop(part), tree.flip_x(), tree.flip_y(), tree.rotate(1), tree.rotate(2), tree.rotate(3), tree.enlarge(3),
            tree.enlarge(2).unwrap().shrink(2, Quorum::All), tree.dilate(Brush::disk(0)), tree.drop_small(1, Connectivity::Four),
            (!&tree).complement(), pixels.tree().union(&tree),
        ];
        for moved in moved.map(Result::unwrap) {
            for (x, y) in points(moved.rect()) {
                let from = source(moved.georeference(), x, y);
                assert_eq!(moved.color_at(x, y), tree.color_at(from.0, from.1));
            }
        }
        let values = tree.to_values(1_u8, 0).unwrap();
        for moved in [values.crop(Bounds::from(part)), values.flip(0), values.flip(1), values.swap_axes(0, 1), values.enlarge(3)].map(Result::unwrap) {
            for (x, y) in points(moved.bounds().into()) {
                assert_eq!(moved.value_at([x, y]), values.value_at(source(moved.georeference(), x, y).into()));
            }
        }
    }

    #[test]
    fn files_keep_the_place(pixels in images(40)) {
        let tree = placed(pixels.tree());
        for format in [Format::Qmk, Format::Tiff] {
            let (copy, mut file) = (read(&written(&tree, format)).unwrap(), Vec::new());
            assert_eq!(copy.georeference(), Some(&place()));
            tree.to_values(255_u8, 0).unwrap().to_writer(&mut file, format, &Options::new()).unwrap();
            assert_eq!(read(&file).unwrap().georeference(), Some(&place()));
            assert_eq!(ValueTree::<u8>::from_reader(Cursor::new(file), &Options::new()).unwrap().georeference(), Some(&place()));
        }
        for tree in [tree, pixels.tree()] {
            assert_eq!(shapes(&written(&tree, Format::GeoJson), &tree).unwrap(), tree);
        }
    }

    #[test]
    fn polygons_are_simple_and_fill_their_components(seed: u64) {
        let noise = Quadtree::from_fn(14, 11, |x, y| seed.rotate_left(x * 7 + y * y).wrapping_mul(u64::from(2 * y + 1)) % 5 < 3).unwrap();
        let values = Array::<2>::random(20, &mut StdRng::seed_from_u64(seed)).tree();
        for connectivity in [Connectivity::Four, Connectivity::Eight] {
            for tree in [&noise, &Pixels::random(33, 20, seed).tree()] {
                let components = tree.components(connectivity);
                for (label, polygons) in tree.polygons(connectivity).iter().enumerate() {
                    assert_eq!(filled(polygons, [tree.width(), tree.height()]), components.to_tree(label).unwrap());
                }
            }
            let labels = values.components(connectivity).to_values().unwrap();
            for (polygons, label) in values.polygons(connectivity).unwrap().iter().zip(0..) {
                assert_eq!(filled(polygons, values.size()), labels.select(|other| other == label).unwrap());
            }
        }
    }
}

#[test]
fn a_placed_version_2_file_opens() {
    let tree = read(VERSION_2).unwrap();
    assert_eq!((&tree, tree.georeference()), (&placed_image(), Some(&place())));
    assert_eq!(written(&tree, Format::Qmk), VERSION_2);
}

#[test]
fn only_lengths_give_an_area() {
    let mut tree = Quadtree::from_fn(9, 9, |x, y| x < 3 && y < 2).unwrap();
    let grid = Georeference::new([0.0, 10.0, 0.0, 0.0, 0.0, -100.0]).unwrap();
    for (crs, expected) in [
        (Some(Crs::projected(2056)), [Some(6000.0), Some(460.0)]),
        (Some(Crs::geographic(4326)), [None; 2]),
        (None, [None; 2]),
    ] {
        tree.set_georeference(Some(crs.into_iter().fold(grid.clone(), Georeference::with_crs)));
        assert_eq!([tree.map_area(), tree.map_perimeter()], expected);
    }
    assert!(
        Georeference::new([0.0, 1.0, 2.0, 0.0, 2.0, 4.0]).is_err()
            && Georeference::new([f64::NAN, 1.0, 0.0, 0.0, 0.0, 1.0]).is_err()
    );
}

#[test]
fn grids_that_disagree_are_refused() {
    let (tree, mut other) = (placed_image(), placed_image());
    other.set_georeference(Some(place().with_crs(Crs::projected(2056))));
    for other in [other, tree.flip_x().unwrap()] {
        assert_eq!(tree.iou(&other).unwrap_err().kind(), ErrorKind::GridMismatch);
        assert_eq!(tree.union(&other).unwrap().georeference(), Some(&place()));
    }
    assert!(
        tree.check_same_grid(&tree.enlarge(3).unwrap().shrink(3, Quorum::Any).unwrap()).is_ok()
    );
}

#[test]
fn geojson_that_cannot_be_filled_names_the_cause() {
    let square = r#""type": "Polygon", "coordinates": [[[7, 46], [8, 46], [8, 47], [7, 46]]]"#;
    let cases = [
        (format!("{{{square}}}"), "degrees"),
        (
            format!(
                r#"{{{square}, "crs": {{"properties": {{"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}}}}}"#
            ),
            "EPSG:32632",
        ),
        (r#"{"type": "Polygon", "coordinates": [[[1], [2]]]}"#.to_owned(), "not valid GeoJSON"),
    ];
    for (text, cause) in &cases {
        let message = shapes(text.as_bytes(), &placed_image()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    assert!(read(cases[0].0.as_bytes()).unwrap_err().to_string().contains("Options::like"));
}

#[test]
fn world_files_and_ros_maps_place_their_images() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let open = |name: &str| Mask::open(folder.path().join(name), &Options::new()).unwrap();
    let corner =
        |name: &str| open(name).tree().georeference().map(|place| place.to_map((0.0, 2.0)));
    let yaml = "image: a.pgm\nfree_thresh: 0.2\noccupied_thresh: 0.6\nresolution: 0.5\n";
    write("a.pgm", "P2 2 2 255 0 255 255 255");
    write("a.yaml", &format!("{yaml}origin: [-1, 4, 1.5707963267948966]"));
    write("b.yaml", &format!("{yaml}origin: here"));
    assert_eq!(
        (corner("a.pgm"), corner("a.yaml"), corner("b.yaml")),
        (None, Some((-1.0, 4.0)), None)
    );
    assert_eq!((open("a.yaml").tree().map_area(), open("b.yaml").notices().len()), (Some(0.25), 1));
    let (x, y) = open("a.yaml").tree().georeference().unwrap().to_map((2.0, 2.0));
    assert!((x + 1.0).hypot(y - 5.0) < 1e-9);

    write("a.pmw", "2\r\n0\r\n0\r\n-2\r\n101\r\n199\r\n");
    assert_eq!(corner("a.pgm"), Some((100.0, 196.0)));
    write("a.pmw", "2 0 0");
    assert_eq!((corner("a.pgm"), open("a.pgm").notices().len()), (None, 1));
}

#[test]
fn vertices_may_be_arrays_and_equal_trees_hash_alike() {
    let mut tree =
        Quadtree::from_rings(9, 9, [[[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [0.0, 2.0]]]).unwrap();
    assert_eq!(tree.bounding_box().map(Rect::center), Some((2.0, 1.0)));
    let mut all = HashSet::from([tree.clone()]);
    for color in [Color::Black, Color::White] {
        tree.set_pixel(8, 8, color).unwrap();
        assert_eq!(all.insert(tree.clone()), color == Color::Black);
    }
}

#[cfg(feature = "serde")]
#[test]
fn serde_checks_what_comes_in() {
    use serde_json::{from_value, json};
    type All = (
        Quadtree,
        ValueTree<i8>,
        Georeference,
        quadmask::Block,
        Bounds<3>,
        quadmask::code::Code,
        quadmask::Direction,
    );
    let block = quadmask::Block::new(8, 4, 2).unwrap();
    let code = quadmask::code::Code::from_block(block, 5).unwrap();
    let all: All = (
        placed_image(),
        placed_image().to_values(-1, 1).unwrap(),
        place(),
        block,
        Bounds::new([1; 3], [2; 3]),
        code,
        quadmask::Side::East.into(),
    );
    assert_eq!(from_value::<All>(json!(all)).unwrap(), all);

    let mut bytes = VERSION_2.to_vec();
    bytes[60] ^= 1;
    assert!(
        from_value::<Quadtree>(json!(bytes)).is_err()
            && from_value::<Quadtree>(json!(b"P1 1 1 0")).is_err()
    );
    assert!(from_value::<quadmask::Block>(json!({"x": 1, "y": 0, "level": 2})).is_err());
    assert!(from_value::<Rect>(json!({"x": u32::MAX, "y": 0, "width": 2, "height": 2})).is_err());
    assert!(from_value::<Bounds<3>>(json!({"start": [0, 0], "size": [1, 1]})).is_err());
}

#[cfg(feature = "cli")]
#[test]
fn the_commands_work_on_the_map() {
    use serde_json::{Value, json};
    let folder = crate::cli::Folder::new();
    let mut tree = Quadtree::from_fn(8, 4, |x, y| x < 2 && y < 3).unwrap();
    let grid = Georeference::new([100.0, 10.0, 0.0, 50.0, 0.0, -10.0]).unwrap();
    tree.set_georeference(Some(grid.with_crs(Crs::projected(2056))));
    folder.write("a.tif", &written(&tree, Format::Tiff));
    assert_eq!(folder.json("info a.tif")["crs"], "EPSG:2056");
    assert_eq!(folder.json("measure a.tif")["map_perimeter"], 100.0);
    assert_eq!(
        folder.json("components a.tif")["components"][0]["map_centroid"],
        json!([110.0, 35.0])
    );

    folder.text("convert a.tif b.geojson --shift 1,0");
    assert_eq!(folder.json("measure a.tif --band 1 --and b.geojson")["map_area"], 300.0);
    assert_eq!(folder.json("compare b.geojson a.tif --like a.tif")["intersection"], 3);
    folder.text("convert a.tif c.tif --flip x");
    crate::cli::assert_one_line_error(
        &folder.command("measure a.tif --or c.tif").output().unwrap(),
        &["grids differ"],
    );

    assert_eq!(folder.json("path a.tif 3 0 7 3 --output d.geojson")["map_length"], 50.0);
    let route: Value = serde_json::from_slice(&folder.read("d.geojson")).unwrap();
    assert_eq!(
        route["features"][0]["geometry"]["coordinates"],
        json!([[135.0, 45.0], [175.0, 15.0]])
    );
    assert_eq!(folder.json("render a.tif e.svg --at 1,2 --walk east")["links"], 3);
}

#[test]
fn json_with_keys_like_a_ros_maps_is_still_read() {
    let (keys, expected) =
        (r#""image_id": 1, "score_thresh": 0.5"#, Quadtree::from_fn(2, 2, |x, _| x == 1).unwrap());
    let square =
        r#"{"type": "Polygon", "coordinates": [[[1, 0], [2, 0], [2, 2], [1, 2], [1, 0]]]}"#;
    let feature =
        format!(r#"{{"type": "Feature", "properties": {{{keys}}}, "geometry": {square}}}"#);
    assert_eq!(shapes(feature.as_bytes(), &expected).unwrap(), expected);
    let coco = format!(r#"[{{{keys}, "segmentation": {{"size": [2, 2], "counts": [2, 2]}}}}]"#);
    assert_eq!(read(coco.as_bytes()).unwrap(), expected);
}
