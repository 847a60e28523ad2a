"""Label maps on the ground: other grids, zones, areas and files, against GDAL."""

import numpy as np
import pytest
import rasterio
import shapely
import tifffile
from quadmask import Notice, Quadtree, ValueTree, compare
from rasterio import Affine, features, warp

UTM = {"transform": Affine(30, 0, 5e5, 0, -30, 4e6), "crs": 32633}
CLASSES = np.random.default_rng(1).integers(5, size=(20, 23), dtype="u1").repeat(3, 0).repeat(3, 1)


@pytest.mark.parametrize(
    "change",
    [Affine.scale(2), Affine.translation(-7.3, 20.1) @ Affine.scale(0.7, 1.3), Affine.rotation(17)],
)
def test_resampling_is_gdals_nearest(change):
    onto = UTM["transform"] @ change
    expected = np.zeros((50, 60), "u1")
    warp.reproject(
        CLASSES,
        expected,
        UTM["transform"],
        src_crs=32633,
        src_nodata=4,
        dst_transform=onto,
        dst_crs=32633,
        dst_nodata=4,
    )
    tree, like = (
        ValueTree.from_array(CLASSES, nodata=4, **UTM),
        Quadtree.zeros((50, 60), transform=onto, crs=32633),
    )
    found = tree.resample(like=like)
    assert np.array_equal(found, expected) and found.transform == like.transform
    mask = (tree == 1).resample(like=like)
    assert np.array_equal(mask, expected == 1) and np.array_equal(mask.nodata, expected == 4)
    with pytest.raises(ValueError, match=r"resample\(like=\)"):
        compare(tree, like)


def test_resampling_stays_within_one_system():
    tree = ValueTree.from_array(CLASSES, **UTM)
    with pytest.raises(ValueError, match="gdalwarp"):
        tree.resample(like=Quadtree.zeros((9, 9), **UTM | {"crs": 32632}))
    with pytest.raises(ValueError, match="only one says"):
        tree.resample(like=Quadtree.zeros((9, 9)))


def test_zones_touch_as_in_gdal_and_none_vanishes():
    shapes = [
        shapely.Point(500_700, 3_999_200).buffer(333),
        shapely.box(500_090, 3_999_700, 500_300, 3_999_910),
        shapely.Point(500_034, 3_999_966).buffer(3),
    ]
    listed = [
        {"type": "Feature", "properties": {"n": n}, "geometry": own.__geo_interface__}
        for n, own in enumerate(shapes)
    ]
    tree = ValueTree.from_array(CLASSES, nodata=4, **UTM)
    with pytest.warns(Notice, match="1 of the 3 zones.*all_touched=True"):
        assert tree.zones(listed, details=True)["zones"]["area"][2] == 0
    found = tree.zones(listed, all_touched=True, details=True)
    assert found["zones"]["properties"] == [{"n": n} for n in range(3)]
    for zone, shape in enumerate(shapes):
        inside = (
            features.rasterize([shape], CLASSES.shape, transform=UTM["transform"], all_touched=True)
            > 0
        )
        counts = np.bincount(CLASSES[inside], minlength=5)
        assert found["area"][found["zone"] == zone].tolist() == [n for n in counts[:4] if n]
        assert found["zones"]["nodata_pixels"][zone] == counts[4]


def test_a_label_map_serves_as_zones():
    zones = np.ma.masked_equal(np.indices(CLASSES.shape)[1] // 20 - 1, 2)
    found = ValueTree.from_array(CLASSES, **UTM).zones(ValueTree(zones))
    pairs, counts = np.unique(
        [zones.compressed(), CLASSES[~zones.mask]], axis=1, return_counts=True
    )
    assert np.array_equal([found["zone"], found["value"], found["area"]], [*pairs, counts])
    assert found["ground_area"] == pytest.approx(900 * counts, rel=2e-3)


def test_a_grid_in_degrees_is_measured_on_the_ground():
    pixels = np.zeros((90, 9), "u1")
    pixels[[3, 86], 3:5] = 1
    tree = ValueTree.from_array(pixels, transform=(1, 0, 0, 0, -1, 90), crs=4326)
    # A square degree has 12,300 km² near the equator, and 760 at 86°.
    for kept in tree.sieve("5000km2"), tree.drop_small("5000km2"), (tree > 0).drop_small("5000km2"):
        assert (kept[3, 3], kept[86, 3]) == (0, 1)
    assert (tree == 0).fill_holes("5000km2").area == 90 * 9 - 2
    # The sides of the two boxes, from pyproj's radii of WGS 84.
    assert tree.contacts()["ground_length"] == pytest.approx(
        [27_274 + 223_379 + 444_432 + 221_157], rel=1e-4
    )
    changes = compare(tree, pixels[::-1], keep_values=True)["confusion"]
    assert sum(own["ground_area"] for own in changes) == pytest.approx(
        tree.values()["ground_area"].sum()
    )


def test_web_mercator_says_which_area_is_used():
    tree = ValueTree.from_array(CLASSES, transform=(30, 0, 0, 0, -30, 8.4e6), crs=3857)
    with pytest.warns(Notice, match="on the map.* 25%"):
        assert tree.sieve("1ha") == tree.sieve(12)


@pytest.mark.parametrize("dtype, top", [("u1", 200), ("u2", 9), ("i8", 60_000), ("f4", 3)])
def test_a_label_map_is_written_as_png(tmp_path, dtype, top):
    pixels = np.where(CLASSES == 4, top, CLASSES.astype(dtype))
    ValueTree(pixels).save(tmp_path / "a.png")
    with (
        pytest.warns(rasterio.errors.NotGeoreferencedWarning),
        rasterio.open(tmp_path / "a.png") as file,
    ):
        assert np.array_equal(file.read(1), pixels)
    with pytest.raises(ValueError, match="renumber"):
        ValueTree([[70_000]]).save(tmp_path / "a.png")


@pytest.mark.parametrize("is_mask", [False, True])
def test_a_cog_has_gdals_layout_and_overviews_by_majority(tmp_path, is_mask):
    tree = ValueTree.from_array(CLASSES, nodata=4, **UTM).enlarge(17)
    saved = tree == 1 if is_mask else tree
    saved.save(tmp_path / "a.tif", cog=True)
    assert type(saved).open(tmp_path / "a.tif") == saved
    with rasterio.open(tmp_path / "a.tif") as file:
        assert file.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG" and file.overviews(1) == [2, 4]
        assert (file.crs, file.transform[:6]) == (32633, tree.transform)
        assert np.array_equal(file.read_masks(1) == 0, tree.nodata)
    with rasterio.open(tmp_path / "a.tif", overview_level=1) as file:
        expected = ValueTree(saved).shrink(4)
        assert file.read(1, masked=True).tolist() == np.ma.asarray(expected).tolist()
    with tifffile.TiffFile(tmp_path / "a.tif") as file:
        starts = [page.dataoffsets[0] for page in file.pages if not page.is_mask]
        assert max(page.offset for page in file.pages) < starts[2] < starts[1] < starts[0]


def test_resampling_wraps_longitudes():
    pixels = np.arange(18 * 36).reshape(18, 36) // 3
    east = ValueTree.from_array(pixels, transform=(10, 0, 0, 0, -10, 90), crs=4326)
    west = ValueTree.from_array(pixels, transform=(10, 0, -180, 0, -10, 90), crs=4326)
    assert np.array_equal(east.resample(like=west), np.roll(pixels, 18, axis=1))
    assert np.array_equal(west.resample(like=east), np.roll(pixels, 18, axis=1))


def test_remapping_takes_ranges_and_tells_of_what_it_cannot_do():
    tree = ValueTree.from_array(np.array([[-5, -1, 0, 3, 4, 99]], "i2"), nodata=99)
    assert tree.remap({range(-9, 0): 7, range(3, 4): 8})[0, :5].tolist() == [7, 7, 0, 8, 4]
    with pytest.warns(Notice, match="99 is the nodata value"):
        assert tree.remap({99: 0}) == tree
    with pytest.raises(ValueError, match="6×1"):
        tree[tree > 0] = ValueTree.from_array(np.zeros((5, 5), "i2"))
