//! Saved trees, and writing files.

use proptest::prelude::*;
use proptest::sample::Index;
use quadmask::io::{Format, Labels, Options};
use quadmask::*;

use crate::oracle::{Pixels, images, read, read_with, seeded, written};

/// Every later release must open this file as this image.
const VERSION_1: &[u8] = include_bytes!("../fixtures/version-1.qmk");

fn version_1_image() -> Quadtree {
    Quadtree::from_fn(37, 21, |x, y| x * x + 3 * y * y < 900 || x == 36).unwrap()
}

/// A file as docs/file-format.md specifies it.
fn by_hand(width: u32, height: u32, root: u32, codes: &[u8]) -> Vec<u8> {
    let header = [
        b"\x89QMK\r\n\x1a\n",
        [1, width, height, root, codes.len() as u32].map(u32::to_le_bytes).as_flattened(),
    ]
    .concat();
    [
        &header[..],
        &crc32fast::hash(&header).to_le_bytes(),
        codes,
        &crc32fast::hash(codes).to_le_bytes(),
    ]
    .concat()
}

#[test]
fn a_version_1_file_opens() {
    assert_eq!(read(VERSION_1).unwrap(), version_1_image());
    assert_eq!(written(&version_1_image(), Format::Qmk), VERSION_1);
    assert_eq!(read_with(VERSION_1, Threshold::default().inverted()).unwrap(), !version_1_image());
}

/// The labels of a fixture, which must be saved as the same bytes.
fn labels_of(file: &[u8]) -> Labels {
    let (labels, mut again) = (Labels::from_stream(file, &Options::new()).unwrap(), Vec::new());
    labels.to_writer(&mut again, Format::Qmk, &Options::new()).unwrap();
    assert_eq!(again, file);
    labels
}

#[test]
fn a_file_with_a_palette_opens() {
    let labels = labels_of(include_bytes!("../fixtures/version-3-palette.qmk"));
    assert_eq!(labels.image(), valued::ValueTree::from_fn([60, 40], |[x, _]| x / 20).ok().as_ref());
    for (number, color) in (0..).zip([[10, 20, 30], [200, 0, 0], [0, 90, 250]]) {
        assert_eq!(
            (labels.value(number), labels.color(number)),
            (Some(number.into()), Some(color))
        );
    }
}

#[test]
fn a_file_with_a_scale_opens() {
    let file = include_bytes!("../fixtures/version-3-scale.qmk");
    let tree = valued::ValueTree::from_reader(std::io::Cursor::new(file), &Options::new()).unwrap();
    let value = |[x, y]: [u32; 2]| Some((x as i16 / 4 - y as i16 / 3) * 100).filter(|&v| v != -200);
    assert_eq!(tree, valued::ValueTree::from_fn([11, 7], value).unwrap());
    let place = tree.georeference().unwrap();
    assert_eq!(place.transform(), [5e5, 30.0, 0.0, 4e6, 0.0, -30.0]);
    assert_eq!(place.crs().unwrap().epsg(), Some(32632));

    // NIfTI has its slope and intercept at byte 112.
    let mut nifti = Vec::new();
    labels_of(file).to_writer(&mut nifti, Format::Nifti, &Options::new()).unwrap();
    assert_eq!(nifti[112..120], [0.25, -40.0].map(f32::to_le_bytes).concat());
}

#[test]
fn the_specifications_example_holds() {
    assert_eq!(
        written(&Quadtree::from_df_expression("GWGBWWBWB").unwrap(), Format::Qmk),
        by_hand(4, 4, 2, &[0x28, 0x09])
    );
}

#[test]
fn each_kind_of_damage_is_told_apart() {
    let kind = |file: &[u8]| read(file).unwrap_err().kind();
    for len in 4..VERSION_1.len() {
        assert_eq!(kind(&VERSION_1[..len]), ErrorKind::Truncated);
    }
    for at in 4..VERSION_1.len() {
        let mut file = VERSION_1.to_vec();
        file[at] ^= 64;
        assert_eq!(
            kind(&file),
            if (8..12).contains(&at) { ErrorKind::NewerVersion } else { ErrorKind::Corrupt }
        );
    }
    assert_eq!(kind(&[VERSION_1, &[0]].concat()), ErrorKind::Corrupt);

    let not_canonical: [(u32, u32, u32, &[u8]); 8] = [
        (2, 2, 2, &[0x0f]),
        (2, 2, 2, &[0x10, 0x01]),
        (1, 1, 2, &[0x01]),
        (4, 4, 2, &[0x11, 0x01]),
        (4, 4, 2, &[0x10]),
        (4, 4, 0, &[0x01]),
        (2, 1, 2, &[0x04]),
        (3, 3, 1, &[]),
    ];
    for (width, height, root, codes) in not_canonical {
        assert_eq!(
            kind(&by_hand(width, height, root, codes)),
            ErrorKind::NotCanonical,
            "{codes:x?}"
        );
    }
}

#[test]
fn the_largest_tree_is_saved_but_not_as_an_image() {
    let mut tree = Quadtree::new(1 << 31, 1 << 31).unwrap();
    tree.set_pixel(77, 1 << 30, Color::Black).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    tree.save(path("map.QMK")).unwrap();
    assert_eq!(Quadtree::open(path("map.QMK")).unwrap(), tree);

    std::fs::write(path("map.png"), "old").unwrap();
    assert_eq!(
        tree.save(path("map.png")).unwrap_err().kind(),
        ErrorKind::LimitExceeded(Limit::Pixels)
    );
    assert_eq!(std::fs::read(path("map.png")).unwrap(), b"old");
    assert_eq!(tree.save(path("map.jpg")).unwrap_err().kind(), ErrorKind::UnknownFormat);
    let error = tree.save(path("nowhere/map.qmk")).unwrap_err();
    assert_eq!(
        (error.io_error().unwrap().kind(), error.path().unwrap()),
        (std::io::ErrorKind::NotFound, &*path("nowhere/map.qmk"))
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file.qmk"), folder.path().join("link.qmk"));
    std::fs::write(&file, "old").unwrap();
    std::fs::set_permissions(&file, PermissionsExt::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    version_1_image().save(&link).unwrap();
    assert!(link.is_symlink() && std::fs::read(&file).unwrap() == VERSION_1);
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_format_reads_back(pixels in images(140)) {
        let tree = pixels.tree();
        prop_assert_eq!(read(&written(&tree, Format::Qmk))?, tree.clone());
        for format in [Format::Png, Format::Pbm] {
            let file = written(&tree, format);
            prop_assert_eq!(read(&file)?, tree.clone());
            prop_assert_eq!(image::load_from_memory(&file)?.into_luma8(), tree.to_gray_image()?);
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// The checksums are made right again, so that the change reaches the loader.
    #[test]
    fn altered_nodes_are_an_error_or_a_canonical_tree(
        pixels in images(20),
        at: Index,
        code: u8,
        grow in 0..3u32,
        root in 0..9u32,
    ) {
        let file = written(&pixels.tree(), Format::Qmk);
        let mut codes = file[32..file.len() - 4].to_vec();
        let at = at.index(codes.len() + 1);
        codes.splice(at..codes.len().min(at + 1), [code]);
        match read(&by_hand(pixels.width + grow - 1, pixels.height, root.min(2), &codes)) {
            Ok(tree) => prop_assert_eq!(Pixels::of(&tree).tree(), tree),
            Err(error) => prop_assert!(
                matches!(error.kind(), ErrorKind::NotCanonical | ErrorKind::InvalidSize),
                "{:?}",
                error
            ),
        }
    }
}

#[test]
fn an_inverted_tree_is_held_to_the_node_limit() {
    let tree = Quadtree::from_fn(99, 99, |x, y| x < 50 && (x + y) % 2 == 0).unwrap();
    let (file, nodes) = (written(&tree, Format::Qmk), (!&tree).counts().nodes());
    let open = |most| {
        let options = Options::new().threshold(Threshold::default().inverted());
        Quadtree::from_reader(
            std::io::Cursor::new(&file),
            &options.limits(Limits::default().max_nodes(most)),
        )
    };
    assert_eq!(open(nodes).unwrap(), !&tree);
    assert_eq!(open(nodes - 1).unwrap_err().kind(), ErrorKind::LimitExceeded(Limit::Nodes));
}
