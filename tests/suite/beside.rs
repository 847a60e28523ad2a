//! The files beside an image, and coordinate systems. `tests/interop/systems.py` asks GDAL too.

use quadmask::geo::Crs;
use quadmask::io::{Format, Mask, Options};

use crate::oracle::{read, written};

const IMAGE: (&str, &str) = ("a.pgm", "P2 2 2 255 0 0 7 255");
const WORLD: (&str, &str) = ("a.wld", "2 0 0 -2 101 199");
const DEGREES: &str = r#"GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#;

/// An image of the values 0, 0, 7 and 255, with these files beside it.
fn open(files: &[(&str, &str)]) -> Mask {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [IMAGE].iter().chain(files) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    Mask::open(folder.path().join("a.pgm"), &Options::new()).unwrap()
}

fn with_prj(text: &str) -> Mask {
    open(&[WORLD, ("a.prj", text)])
}

fn system(text: &str) -> Crs {
    with_prj(text).tree().georeference().unwrap().crs().unwrap().clone()
}

fn projected(method: &str, meridian: i32, rest: &str) -> String {
    format!(
        r#"PROJCS["Mine",{DEGREES},PROJECTION["{method}"],PARAMETER["Central_Meridian",{meridian}],PARAMETER["False_Easting",500000.0],PARAMETER["Scale_Factor",0.9996],{rest}]"#
    )
}

#[test]
fn an_aux_file_comes_before_a_world_file_and_gives_nodata() {
    let aux = r#"<PAMDataset><SRS>EPSG:32632</SRS><GeoTransform>5, 1, 0, 9, 0, -1</GeoTransform>
        <PAMRasterBand band="2"><NoDataValue>0</NoDataValue></PAMRasterBand>
        <PAMRasterBand band="1"><NoDataValue>7.0E+00</NoDataValue></PAMRasterBand></PAMDataset>"#;
    let mask = open(&[WORLD, ("a.prj", DEGREES), ("a.pgm.aux.xml", aux)]);
    let place = mask.tree().georeference().unwrap();
    assert_eq!((place.to_map((0.0, 0.0)), place.crs()), ((5.0, 9.0), Some(&Crs::projected(32632))));
    assert_eq!((mask.tree().area(), open(&[]).tree().area()), (2, 3));
}

#[test]
fn an_aux_file_is_read_in_any_declared_encoding() {
    let text = |encoding: &str| {
        format!(
            r#"<?xml version="1.0" encoding="{encoding}"?><PAMDataset><PAMRasterBand band="1">
            <Description>Zürich</Description><NoDataValue>7</NoDataValue></PAMRasterBand></PAMDataset>"#
        )
    };
    let wide = format!("\u{feff}{}", text("UTF-16"));
    let files: [Vec<u8>; 2] = [
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text("windows-1252").chars().map(|letter| letter as u8).collect(),
    ];
    for file in files {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.pgm"), IMAGE.1).unwrap();
        std::fs::write(folder.path().join("a.pgm.aux.xml"), file).unwrap();
        let tree = quadmask::Quadtree::open(folder.path().join("a.pgm")).unwrap();
        assert_eq!((tree.area(), tree.nodata().map(|gaps| gaps.area())), (2, Some(1)));
    }
}

#[test]
fn unusable_side_files_draw_notices() {
    let (deep, short) =
        ("<a>".repeat(99_999), "<PAMDataset><GeoTransform>1</GeoTransform></PAMDataset>");
    for aux in ["", "<PAMDataset>", "<other/>", &deep, short] {
        let mask = open(&[WORLD, ("a.pgm.aux.xml", aux)]);
        assert!(mask.notices().iter().any(|notice| notice.to_string().contains(".aux.xml")));
        assert_eq!(mask.tree().georeference().unwrap().to_map((0.0, 0.0)), (100.0, 200.0));
    }
    for prj in ["", "Projection UTM", &DEGREES[..50], &"A[".repeat(5000)] {
        assert!(with_prj(prj).notices().iter().any(|notice| notice.to_string().contains(".prj")));
    }
}

#[test]
fn text_has_a_code_only_if_its_definition_does() {
    let (meters, feet) = (r#"UNIT["Meter",1.0]"#, r#"UNIT["Foot",0.3048]"#);
    let code = |meridian, rest| system(&projected("Transverse_Mercator", meridian, rest)).epsg();
    assert_eq!(system(DEGREES).epsg(), Some(4326));
    assert_eq!([code(9, meters), code(10, meters), code(9, feet)], [Some(32632), None, None]);
    let coded = |code| format!(r#"{feet},AUTHORITY["EPSG","{code}"]"#);
    let (in_meters, in_feet) = (coded(32632), coded(2222));
    assert_eq!([code(9, &in_meters), code(9, &in_feet)], [None, Some(2222)]);
}

#[test]
fn systems_in_text_are_kept_and_told_apart() {
    let text = |method, meridian| projected(method, meridian, r#"UNIT["Meter",1.0]"#);
    let (own, mask) = (system(&text("Mollweide", 0)), with_prj(&text("Mollweide", 0)));
    assert_eq!(own, system(&text("mollweide", 0).replace("Mine", "Yours")));
    assert_ne!(own, system(&text("Eckert_IV", 0)));
    let error = mask.tree().iou(with_prj(&text("Mollweide", 9)).tree()).unwrap_err();
    assert!(error.to_string().contains("lon_0 is 0 in one and 9"), "{error}");
    for format in [Format::Tiff, Format::Qmk] {
        let copy = read(&written(mask.tree(), format)).unwrap();
        assert_eq!((copy.georeference().unwrap().crs(), copy.map_area()), (Some(&own), Some(12.0)));
    }
}

#[test]
fn a_vertical_system_is_kept() {
    let up = r#"VERT_CS["EGM96 height",AUTHORITY["EPSG","5773"]]"#;
    let mask = with_prj(&format!(r#"COMPD_CS["Both",{DEGREES},{up}]"#));
    for format in [Format::Tiff, Format::Qmk] {
        let copy = read(&written(mask.tree(), format)).unwrap();
        let shapes = written(&copy, Format::GeoJson);
        assert!(String::from_utf8_lossy(&shapes).contains("crs,crs:EPSG::4326,crs:EPSG::5773"));
        let like = Options::new().like(&copy);
        assert_eq!(
            quadmask::Quadtree::from_reader(std::io::Cursor::new(shapes), &like).unwrap(),
            copy
        );
    }
}
