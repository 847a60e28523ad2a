//! Lengths in units, points on the map, areas on the ground, windows and mosaics.

use std::io::Cursor;

use proptest::proptest;
use quadmask::geo::{Coordinates, Crs, Georeference, Spacing, Unit};
use quadmask::io::{Format, Labels, Options};
use quadmask::region::Brush;
use quadmask::valued::{Adjacency, ValueTree};
use quadmask::{Color, ErrorKind, Limits, Quadtree, Rect};
use rand::prelude::*;

use crate::cells::{Grid, values};
use crate::oracle::seeded;

fn place(transform: [f64; 6], crs: Crs) -> Option<Georeference> {
    Some(Georeference::new(transform).unwrap().with_crs(crs))
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn a_radius_with_a_unit_is_measured_with_the_spacing(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (hundredths, radius) = ([(); 2].map(|()| [5, 5, 10, 35][rng.random_range(0..4)]), 5 * rng.random_range(0..30));
        let dots = Vec::from_iter((0..4).map(|_| [0, 0].map(|_| rng.random_range(0..60_u32))));
        let mut tree = Quadtree::from_fn(60, 60, |x, y| dots.contains(&[x, y])).unwrap();
        let spacing = Spacing::new(hundredths.map(|size| f64::from(size) / 100.0)).unwrap();
        tree.set_spacing(Some(spacing.with_unit(Unit::Meter))).unwrap();
        let reaches = |dot: &[u32; 2], at: [u32; 2]| (0..2).map(|i| (dot[i].abs_diff(at[i]) * hundredths[i]).pow(2)).sum::<u32>() <= radius * radius;
        let expected = Quadtree::from_fn(60, 60, |x, y| dots.iter().any(|dot| reaches(dot, [x, y]))).unwrap();
        assert_eq!(tree.dilate(Brush::disk(10 * radius).in_unit(Unit::Millimeter)).unwrap(), expected);
    }

    #[test]
    fn a_window_is_a_crop_of_the_whole(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let grid = Grid::<2>::random(700, rng);
        let (mut tree, bounds) = (grid.tree(), grid.random_box(rng));
        tree.set_georeference(place([9.0, 2.0, 0.0, 7.0, 0.0, -2.0], Crs::projected(32632)));
        let part = tree.crop(bounds).unwrap();
        for format in [Format::Tiff, Format::Qmk, Format::Npy] {
            let mut file = Vec::new();
            tree.to_writer(&mut file, format, &Options::new()).unwrap();
            let limits = Limits::default().max_pixels(if format == Format::Tiff { bounds.area() } else { u64::MAX });
            let options = Options::new().window(bounds.into()).limits(limits);
            let read = ValueTree::<u16>::from_reader(Cursor::new(&file), &options).unwrap();
            assert_eq!((&read, read.georeference()), (&part, part.georeference().filter(|_| format != Format::Npy)));
            assert_eq!(Quadtree::from_reader(Cursor::new(&file), &options.values(1..=2)).unwrap(), part.select(|value| (1..=2).contains(&value)).unwrap());
        }
    }

    #[test]
    fn a_mosaic_has_the_last_tile_that_has_data(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let tiles = Vec::from_iter((0..3).map(|i| (Grid::<2>::random(50, rng), [0, 0].map(|_| rng.random_range(0..40) * i))));
        let placed = tiles.iter().rev().map(|(grid, [x, y])| {
            let mut tree = grid.tree();
            tree.set_georeference(place([0.1 * f64::from(*x), 0.1, 0.0, -0.1 * f64::from(*y), 0.0, -0.1], Crs::geographic(4326)));
            tree
        });
        let whole = ValueTree::mosaic(placed.clone(), 2).unwrap();
        let value = |at: [u32; 2]| {
            let own = tiles.iter().filter_map(|(grid, corner)| Some(grid.values[grid.beside(0, [0, 1].map(|i| at[i] as i32 - corner[i]))?]));
            own.into_iter().find(|&value| value != 2).unwrap_or(2)
        };
        assert_eq!(whole, ValueTree::from_fn(whole.size(), value).unwrap());
        let masks = placed.map(|tree| {
            let mut mask = tree.select(|value| value == 1).unwrap();
            mask.set_nodata(Some(tree.select(|value| value == 2).unwrap())).map(|()| mask).unwrap()
        });
        assert_eq!(Quadtree::mosaic(masks).unwrap(), whole.select(|value| value == 1).unwrap());
    }

    #[test]
    fn a_polygon_on_the_map_fills_the_pixels_whose_centers_it_holds(seed: u64) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut before = Quadtree::from_fn(50, 40, |x, y| (x + y) % 3 > 0).unwrap();
        before.set_georeference(place([1e6, 900.0, 200.0, 6e6, 100.0, -800.0], Crs::projected(3857)));
        let on_map = |(x, y): (f64, f64)| (1e6 + 900.0 * x + 200.0 * y, 6e6 + 100.0 * x - 800.0 * y);
        let degrees = |(x, y): (f64, f64)| ((x / 6_378_137.0).to_degrees(), (y / 6_378_137.0).sinh().atan().to_degrees());
        let mut ring = Vec::from_iter((0..5).map(|_| (rng.random_range(-20.0..70.0), rng.random_range(-20.0..60.0))));
        ring.push((25.1, 20.2));
        let ways: [(_, &dyn Fn(_) -> _); 3] =
            [(Coordinates::Pixels, &|at| at), (Coordinates::Map, &on_map), (Coordinates::LonLat, &|at| degrees(on_map(at)))];
        for (coordinates, convert) in ways {
            let (ring, mut tree) = (Vec::from_iter(ring.iter().copied().map(convert)), before.clone());
            tree.fill_polygon_in([ring.clone()], coordinates, Color::White).unwrap();
            let is_inside = |(x, y): (f64, f64)| {
                let edges = ring.iter().zip(ring.iter().cycle().skip(1));
                edges.filter(|(a, b)| (a.1 > y) != (b.1 > y) && x < a.0 + (b.0 - a.0) * (y - a.1) / (b.1 - a.1)).count() % 2 == 1
            };
            // An edge that is straight in degrees is followed to within a tenth of a pixel.
            let slack = if coordinates == Coordinates::LonLat { 0.1 } else { 0.0 };
            for (x, y) in (0..2000).map(|i| (i % 50, i / 50)) {
                let around = (0..9).map(|i| [i % 3, i / 3].map(|step| 0.5 + slack * f64::from(step - 1)));
                let mut colors = around.map(|[dx, dy]| match is_inside(convert((f64::from(x) + dx, f64::from(y) + dy))) {
                    true => Some(Color::White),
                    false => before.color_at(x, y),
                });
                assert!(colors.any(|color| color == tree.color_at(x, y)), "{coordinates:?} ({x}, {y})");
            }
            let found = tree.grid().point_at(convert((-7.25, 3.5)), coordinates).unwrap();
            assert!((found.0 + 7.25).hypot(found.1 - 3.5) < 1e-6);
        }
    }

    #[test]
    fn a_zone_has_the_values_of_its_pixels(seed: u64) {
        let grid = Grid::<2>::random(90, &mut StdRng::seed_from_u64(seed));
        let is_inside = |[x, y]: [u32; 2]| x * x + 2 * y * y < 3000;
        let mut expected = std::collections::BTreeMap::new();
        (0..grid.values.len()).filter(|&i| is_inside(grid.pixel(i))).for_each(|i| *expected.entry(grid.values[i]).or_insert(0) += 1);
        let zone = Quadtree::from_fn(grid.size[0], grid.size[1], |x, y| is_inside([x, y])).unwrap();
        assert_eq!(grid.tree().areas_in(&zone).unwrap(), expected);
    }
}

#[test]
fn points_and_boxes_name_their_pixels() {
    let mut world = Quadtree::new(360, 180).unwrap();
    world.set_georeference(place([0.0, 1.0, 0.0, 90.0, 0.0, -1.0], Crs::geographic(4326)));
    let grid = world.grid();
    assert_eq!(grid.pixel_at((-0.5, -89.5), Coordinates::LonLat).unwrap(), (359, 179));
    assert_eq!(
        grid.rect_of([170.5, 0.0, -170.0, 10.5], Coordinates::Map).unwrap(),
        Rect::new(170, 79, 20, 11)
    );
    assert!(
        grid.rect_of([-10.0, 0.0, 10.0, 9.0], Coordinates::Map)
            .unwrap_err()
            .to_string()
            .contains("both ends")
    );
    assert_eq!(
        grid.pixel_at((0.0, 91.0), Coordinates::Map).unwrap_err().kind(),
        ErrorKind::OutOfBounds
    );
    assert!(
        world
            .dilate(Brush::disk(1).in_unit(Unit::Meter))
            .unwrap_err()
            .to_string()
            .contains("degrees")
    );
    let mut beside = world.clone();
    beside.set_georeference(place([360.25, 1.0, 0.0, 90.0, 0.0, -1.0], Crs::geographic(4326)));
    assert!(Quadtree::mosaic([world, beside]).unwrap_err().to_string().contains("0.250 pixels"));
}

#[test]
fn a_polygon_that_misses_the_image_is_refused_with_the_likely_cause() {
    use Coordinates::{LonLat, Map, Pixels};
    let mut tree = Quadtree::new(20, 20).unwrap();
    tree.set_georeference(place([5e5, 1e3, 0.0, 5e6, 0.0, -1e3], Crs::projected(32632)));
    let mut fill = |ring: [(f64, f64); 3], meant| tree.fill_polygon_in([ring], meant, Color::Black);
    let speck = |x: f64, y: f64| [(x, y), (x + 0.001, y), (x, y + 0.001)];
    for (ring, meant, part) in [
        (
            speck(505e3, 4995e3),
            Pixels,
            "y from 4980000 to 5000000; the numbers seem to be the map's",
        ),
        (speck(9.1, 45.1), Map, "longitude and latitude"),
        (speck(45.1, 9.1), LonLat, "exchanged"),
        (speck(3.0, 4.0), Map, "pixels"),
        ([(-9.0, 5.0), (5.0, -9.0), (-9.0, -9.0)], Pixels, "x from 0 to 20"),
    ] {
        let error = fill(ring, meant).unwrap_err();
        assert!(
            error.kind() == ErrorKind::OutOfBounds && error.to_string().contains(part),
            "{error}"
        );
    }
    assert_eq!(fill(speck(f64::NAN, 0.0), LonLat).unwrap_err().kind(), ErrorKind::InvalidArgument);
    // These meet the image, though they hold no pixel's center.
    fill(speck(9.1, 45.1), LonLat).unwrap();
    fill([(-9.0, 3.1), (99.0, 3.1), (99.0, 3.2)], Pixels).unwrap();
    assert_eq!(tree.area(), 0);
    tree.fill_polygon_in([[(0, 40), (20, 40), (10, 60)]], LonLat, Color::Black).unwrap();
    assert_eq!(tree.area(), 400);
}

#[test]
fn mercator_and_degrees_give_one_area_on_the_ground() {
    let northing = |latitude: f64| 6_378_137.0 * latitude.to_radians().sin().atanh();
    let (width, height) = (6_378_137.0 * 40_f64.to_radians(), northing(80.0) - northing(20.0));
    let [mut flat, mut round] = [(); 2].map(|()| {
        ValueTree::from_fn([400, 900], |[x, y]| (x + y) % 2 * u32::from(x < 99)).unwrap()
    });
    flat.set_georeference(place(
        [0.0, width / 400.0, 0.0, northing(80.0), 0.0, -height / 900.0],
        Crs::projected(3857),
    ));
    round.set_georeference(place([0.0, 0.1, 0.0, 80.0, 0.0, -60.0 / 900.0], Crs::geographic(4326)));
    let [a, b] = [&flat, &round].map(|tree| tree.ground_areas().unwrap());
    assert!((0..2).all(|value| (a[&value] / b[&value] - 1.0).abs() < 1e-3), "{a:?} {b:?}");
    let parts: f64 = round.components(Adjacency::Vertex).ground_areas().unwrap().iter().sum();
    assert!((parts / (b[&0] + b[&1]) - 1.0).abs() < 1e-12);
}

#[test]
fn polygons_share_the_vertex_where_three_values_meet() {
    let polygons = ValueTree::from_slice([2, 2], &[1, 1, 2, 3])
        .unwrap()
        .polygons(quadmask::Connectivity::Four)
        .unwrap();
    assert_eq!(polygons[0][0].outer().vertices(), [(0, 0), (2, 0), (2, 1), (1, 1), (0, 1)]);
}

#[test]
fn a_window_of_dark_classes_is_refused_as_the_whole_is() {
    let window = Options::new().window(Rect::new(0, 0, 4, 4));
    for (other, area) in [(1_u8, None), (255, Some(16))] {
        let mut file = Vec::new();
        ValueTree::from_fn([9, 9], |[x, _]| if x < 5 { 0 } else { other })
            .unwrap()
            .to_writer(&mut file, Format::Tiff, &window)
            .unwrap();
        assert_eq!(
            Quadtree::from_reader(Cursor::new(file), &window).ok().map(|tree| tree.area()),
            area
        );
    }
}

#[test]
fn a_robots_map_is_saved_as_it_was_read() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["a \"map\".yaml", "b.yaml"].map(|name| folder.path().join(name));
    let mut map = Quadtree::from_fn(3, 2, |x, _| x == 0).unwrap();
    let (sin, cos) = 0.5_f64.sin_cos();
    map.set_georeference(place(
        [-1.5, 0.05 * cos, 0.05 * sin, 2.0, 0.05 * sin, -0.05 * cos],
        Crs::local_meters(),
    ));
    map.set_nodata(Some(Quadtree::from_fn(3, 2, |x, _| x == 2).unwrap())).unwrap();
    map.save(&first).unwrap();
    Labels::open(&first, &Options::new()).unwrap().save(&second, &Options::new()).unwrap();
    let again = ValueTree::<i8>::open(&second).unwrap();
    assert_eq!(
        (values(&again), map.grid().offset_of(&again.grid()).unwrap()),
        (vec![100, 0, -1, 100, 0, -1], (0, 0))
    );
}

#[cfg(feature = "cli")]
#[test]
fn the_command_plans_in_meters() {
    let folder = crate::cli::Folder::new();
    folder.text("convert map.pbm room.yaml --enlarge 10 --spacing 0.5,0.5m");
    let plain = folder.json("path room.yaml 2 37 45 5 --dilate 3");
    assert_eq!(
        folder.json("path room.yaml 0.125 0.125 2.275 1.725 --coordinates map --dilate 15cm"),
        plain
    );
    assert!((plain["map_points"][0][1].as_f64().unwrap() - 0.125).abs() < 1e-12);
    folder.write("q.csv", b"x0 (m);y0 (m);x1 (m);y1 (m)\n0,125;0,125;2,275;1,725\n");
    assert_eq!(
        folder.json("path room.yaml --queries q.csv --coordinates map --dilate 0.15m")["paths"][0],
        plain
    );
    assert_eq!(folder.json("measure room.yaml --bounds 0,1,1,2 --min-area 0.25m2")["area"], 100);
    assert_eq!(folder.json("measure room.yaml --bounds 0,1,1,2 --min-area 0.26m2")["area"], 0);
    let said = folder.command("info room.yaml --dilate 0.22").output().unwrap().stderr;
    assert!(String::from_utf8(said).unwrap().contains("write 0.22m"));
}
