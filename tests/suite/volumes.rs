//! Spacing, NIfTI files, masks of volumes in files, and shapes painted as label maps.

use std::io::Cursor;

use quadmask::geo::{Spacing, Unit};
use quadmask::io::{Format, Labels, Mask, Options};
use quadmask::valued::{Bounds, Octree, ValueTree};
use quadmask::{ErrorKind, Quadtree};

const AFFINE: [[f64; 4]; 3] =
    [[0.0, -0.5, 0.0, 90.0], [0.8, 0.0, 0.0, -126.0], [0.0, 0.0, -2.5, 72.0]];

fn scan() -> Octree<i16> {
    let mut scan = Octree::from_fn([13, 9, 6], |[x, y, z]| (x / 4 + y * z / 9) as i16 - 1).unwrap();
    scan.set_spacing(Some(Spacing::from_affine(AFFINE).unwrap().with_unit(Unit::Micrometer)))
        .unwrap();
    scan
}

fn written(tree: &Octree<i16>, format: Format) -> Vec<u8> {
    let mut file = Vec::new();
    tree.to_writer(&mut file, format, &Options::new()).unwrap();
    file
}

fn read(file: &[u8]) -> quadmask::Result<Octree<i16>> {
    Octree::from_reader(Cursor::new(file), &Options::new())
}

fn in_world<const D: usize>(tree: &ValueTree<i16, D>, pixel: [u32; D]) -> [f64; 3] {
    let affine = tree.spacing().unwrap().affine().unwrap();
    affine.map(|row| (0..D).map(|i| row[i] * f64::from(pixel[i])).sum::<f64>() + row[3])
}

#[test]
fn voxels_stay_where_they_are_in_the_world() {
    let scan = scan();
    let place = in_world(&scan, [5, 3, 2]);
    let moved = [
        in_world(&scan.crop(Bounds::new([2, 1, 2], [7, 7, 3])).unwrap(), [3, 2, 0]),
        in_world(&scan.flip(2).unwrap(), [5, 3, 3]),
        in_world(&scan.swap_axes(0, 2).unwrap(), [2, 3, 5]),
        in_world(&scan.rotate(1).unwrap(), [5, 5, 2]),
        in_world(&scan.enlarge(3).unwrap(), [16, 10, 7]),
        in_world(&scan.slice(1, 3).unwrap(), [5, 2]),
        in_world(&scan.shift([4, 0, 0]).unwrap(), [5, 3, 2]),
    ];
    assert!(moved.iter().all(|own| (0..3).all(|i| (own[i] - place[i]).abs() < 1e-9)), "{moved:?}");
    assert_eq!(
        scan.slice(0, 1)
            .unwrap()
            .select(|value| value > 0)
            .unwrap()
            .rotate(1)
            .unwrap()
            .spacing()
            .unwrap()
            .sizes(),
        [2.5, 0.5]
    );
}

#[test]
fn files_keep_the_spacing() {
    for format in [Format::Qmk, Format::Nifti, Format::NiftiGz, Format::Tiff] {
        let again = read(&written(&scan(), format)).unwrap();
        let spacing = again.spacing().unwrap();
        assert_eq!((again, spacing.to_string()), (scan(), "0.8×0.5×2.5 um".into()));
        assert_eq!(spacing.affine(), (format != Format::Tiff).then_some(AFFINE));
    }
    let saved = read(include_bytes!("../fixtures/version-3-spacing.qmk")).unwrap();
    assert_eq!((saved.spacing(), saved), (scan().spacing(), scan()));
    let long = Octree::from_fn([40_000, 1, 2], |[x, _, z]| (x / 999 + z) as i16).unwrap();
    assert_eq!(read(&written(&long, Format::Nifti)).unwrap(), long);
}

#[test]
fn volumes_on_other_grids_are_not_compared() {
    let (scan, mut coarse) = (scan(), scan());
    coarse.set_spacing(Some(Spacing::new([0.8, 0.5, 5.0]).unwrap())).unwrap();
    for other in [coarse, scan.flip(0).unwrap()] {
        assert_eq!(scan.confusion(&other, &[]).unwrap_err().kind(), ErrorKind::GridMismatch);
        let [a, b] = [&scan, &other].map(|tree| tree.mask(|value| value > 0).unwrap());
        assert!(a.union(&b).is_err() && a.overlap(&b).is_err() && a.surface_distances(&b).is_err());
    }
}

#[test]
fn a_damaged_nifti_file_is_an_error_and_never_a_panic() {
    let (plain, packed) = (written(&scan(), Format::Nifti), written(&scan(), Format::NiftiGz));
    assert!(
        (4..plain.len())
            .step_by(7)
            .all(|len| read(&plain[..len]).unwrap_err().kind() == ErrorKind::Truncated)
    );
    assert!((1..packed.len()).all(|len| read(&packed[..len]).is_err()));
    for (at, byte) in (0..352).flat_map(|at| [0, 0x7f, 0xff].map(|byte| (at, byte))) {
        let mut file = plain.clone();
        file[at] = byte;
        if let Ok(labels) = Labels::from_stream(&*file, &Options::new()) {
            labels.to_writer(Vec::new(), Format::Nifti, &Options::new()).unwrap();
        }
    }
    let mut flipped = packed.clone();
    flipped[packed.len() - 6] ^= 1;
    assert_eq!(read(&flipped).unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn the_mask_of_a_volume_comes_back_with_no_rule() {
    let (options, file) = (Options::new().volume(), written(&scan(), Format::Npy));
    let mask = Mask::from_stream(&*file, &options.clone().values(1..).nodata(-1)).unwrap();
    let volume = mask.volume().unwrap();
    assert_eq!(
        (volume, volume.nodata()),
        (&scan().mask(|value| value >= 1).unwrap(), Some(&scan().mask(|value| value < 0).unwrap()))
    );
    for format in [Format::Qmk, Format::Tiff, Format::Npy, Format::NiftiGz] {
        let mut file = Vec::new();
        volume.write_mask(&mut file, format, &options).unwrap();
        let again = Mask::from_stream(&*file, &options).unwrap();
        assert_eq!((again.volume(), again.notices()), (Some(volume), &[][..]), "{format:?}");
        assert_eq!(
            again.volume().unwrap().nodata(),
            volume.nodata().filter(|_| matches!(format, Format::Qmk | Format::Tiff))
        );
    }
}

#[test]
fn shapes_are_painted_in_order_with_their_property() {
    let square = |x: u32, value: &str| {
        let ring = format!("[[{x},0],[{0},0],[{0},1],[{x},1],[{x},0]]", x + 2);
        format!(
            r#"{{"type":"Feature","geometry":{{"type":"Polygon","coordinates":[{ring}]}},"properties":{{"kind":{value}}}}}"#
        )
    };
    let painted = |features: &[String], field: &str| {
        let file = format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(","));
        ValueTree::<i16>::from_reader(
            Cursor::new(file),
            &Options::new().like(&Quadtree::new(6, 1).unwrap()).field(field),
        )
    };
    let features = [square(0, "300"), square(1, r#""-2""#), square(2, "null"), square(4, "7.0")];
    assert_eq!(
        painted(&features, "kind").unwrap(),
        ValueTree::from_slice([6, 1], &[300, -2, -2, 0, 7, 7]).unwrap()
    );
    assert!(painted(&features, "class").unwrap_err().to_string().contains(r#"give one of "kind""#));
    assert_eq!(
        painted(&[square(0, r#""oak""#), square(2, "7"), square(4, r#""oak""#)], "kind").unwrap(),
        ValueTree::from_slice([6, 1], &[1, 1, 2, 2, 1, 1]).unwrap()
    );
    assert!(painted(&[square(0, "[1]")], "kind").unwrap_err().to_string().contains("or names"));

    let coco = r#"{"images":[{"id":1,"file_name":"a.png","width":3,"height":1},{"id":2,"width":2,"height":1}],"annotations":[
        {"image_id":1,"category_id":5,"segmentation":{"size":[1,3],"counts":[0,2,1]}},
        {"image_id":1,"category_id":9,"segmentation":{"size":[1,3],"counts":[1,1,1]}}]}"#;
    let open = |options: Options| {
        ValueTree::<u8>::from_reader(Cursor::new(coco), &options.field("category_id"))
    };
    assert_eq!(
        open(Options::new().image("a.png")).unwrap(),
        ValueTree::from_slice([3, 1], &[5, 9, 0]).unwrap()
    );
    assert_eq!(open(Options::new().image("2")).unwrap(), ValueTree::new([2, 1], 0).unwrap());
    assert!(open(Options::new()).unwrap_err().to_string().contains("Options::image"));
}

#[cfg(feature = "cli")]
#[test]
fn a_slice_and_a_difference_are_drawn() {
    let folder = crate::cli::Folder::new();
    folder.write("a.nii", &written(&scan(), Format::Nifti));
    folder.text("convert a.nii b.nii --shift 1,0,0 --threshold nonzero");
    assert_eq!(folder.json("render a.nii a.png --keep-values")["slice"], "z=3");
    let report = folder.json("render a.nii a.svg --against b.nii --slice y=2");
    assert_eq!((&report["view"]["width"], &report["view"]["height"]), (&13.into(), &6.into()));
    let picture = String::from_utf8(folder.read("a.svg")).unwrap();
    assert!(["only A", "only B", "both"].iter().all(|name| picture.contains(name)));
    crate::cli::assert_one_line_error(
        &folder.command("neighbors a.nii 0 0").output().unwrap(),
        &["--page"],
    );
}
