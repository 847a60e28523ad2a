"""Results, against NumPy, SciPy, rasterio and Shapely."""

import numpy as np
import pytest
import rasterio.features
import shapely
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as hn
from numpy.testing import assert_allclose, assert_array_equal
from quadmask import Octree, Quadtree, ValueTree, compare
from rasterio.transform import Affine
from scipy import ndimage, spatial

shapes = hn.array_shapes(min_dims=2, max_dims=3, max_side=20)
images = hn.array_shapes(min_dims=2, max_dims=2, max_side=30)
PLACE = {"transform": Affine(30, 0, 5e5, 0, -30, 5e6), "crs": "EPSG:32632"}


def classes(shape=shapes):
    return hn.arrays("u1", shape, elements=st.integers(0, 3))


def mask_of(array, **more):
    return (Quadtree if array.ndim == 2 else Octree).from_array(array, **more)


@given(hn.arrays(bool, shapes), st.booleans())
def test_components_are_those_of_scipy(array, details):
    tree, (labels, count) = mask_of(array), ndimage.label(array, np.ones((3,) * array.ndim))
    ours, parts = np.asarray(tree.label()), tree.components(details=details)
    assert len(set(zip(ours.flat, labels.flat))) == len(np.unique(labels))
    assert_array_equal(parts["label"], np.arange(1, count + 1))
    assert_array_equal(parts["area"], np.bincount(ours.ravel())[1:])
    boxes = ndimage.find_objects(ours)
    assert parts["x"].tolist() == [box[-1].start for box in boxes]
    assert parts["height"].tolist() == [box[-2].stop - box[-2].start for box in boxes]
    centers = ndimage.center_of_mass(array, ours, parts["label"])
    assert_allclose(parts["centroid_y"], [center[-2] + 0.5 for center in centers])
    assert not details or parts["perimeter"].sum() == tree.perimeter


@given(hn.arrays(bool, shapes), st.integers(0, 3))
def test_operations_are_those_of_scipy(array, radius):
    tree, other = mask_of(array), np.flip(array, -1)
    ball = (np.indices((2 * radius + 1,) * array.ndim) - radius) ** 2
    ball = ball.sum(0) <= radius**2
    for ours, theirs in [
        (tree.dilate(radius), ndimage.binary_dilation(array, ball)),
        (tree.erode(radius), ndimage.binary_erosion(array, ball, border_value=1)),
        (tree.fill_holes(), ndimage.binary_fill_holes(array)),
        (tree.rotate(radius), np.rot90(array, -radius, (-2, -1))),
        (tree.flip(0), array[::-1]),
        (tree & ~tree.flip(-1), array & ~other),
        ((tree | other) - (tree ^ other), array & other),
    ]:
        assert_array_equal(np.asarray(ours), theirs)
    assert tree <= tree.dilate(radius) and (tree == tree.flip(-1)) == (array == other).all()


@given(classes())
def test_values_and_leaves_are_those_of_the_array(array):
    tree = ValueTree(array)
    values, areas = np.unique(array, return_counts=True)
    counts = [ndimage.label(array == value)[1] for value in values]
    found = tree.values(connectivity=2 * array.ndim)
    assert_array_equal(
        [found["value"], found["area"], found["components"]], [values, areas, counts]
    )
    assert tree.select([1, 3, 300]) == (tree == 1) | (tree > 2) == mask_of(array % 2)
    assert_array_equal(
        tree.components(background=0)["area"],
        np.bincount(np.asarray(tree.label(background=0)).ravel())[1:],
    )
    for leaves in tree.leaves(), tree.leaves(balance=2 * array.ndim):
        painted = np.full_like(array, 9)
        for *corner, size, value in zip(*leaves.values()):
            painted[tuple(slice(at, at + size) for at in corner[::-1])] = value
        assert_array_equal(painted, array)


@given(st.data())
def test_scores_are_those_of_the_arrays(data):
    a = data.draw(classes())
    b, spacing = data.draw(classes(a.shape)), (2.0, 1.0, 0.5)[: a.ndim]
    scores = compare(a, ValueTree(b), distances=True, spacing=spacing)
    assert scores["union"] == (a | b).astype(bool).sum()
    if a.any() and b.any():
        p, q = (np.argwhere((own > 0) & ~ndimage.binary_erosion(own)) * spacing for own in (a, b))
        gaps = spatial.distance.cdist(p, q)
        assert scores["hausdorff_95"] == pytest.approx(
            np.percentile([*gaps.min(0), *gaps.min(1)], 95)
        )
    else:
        assert scores["hausdorff"] is None
    scores = compare(a, b.astype(float), keep_values=True)
    assert scores["accuracy"] == pytest.approx((a == b).mean())
    for row in scores["values"]:
        own, other = a == row["value"], b == row["value"]
        assert row["iou"] == pytest.approx((own & other).sum() / (own | other).sum())
    assert all(
        row["area"] == ((a == row["a"]) & (b == row["b"])).sum() for row in scores["confusion"]
    )


@given(classes(images))
def test_polygons_give_their_pixels_back(array):
    tree = ValueTree.from_array(array, nodata=0, **PLACE)
    features = tree.__geo_interface__["features"]
    shapes = [shapely.geometry.shape(feature) for feature in features]
    assert all(shapely.is_valid(shapes)) and all(
        shapely.get_parts(shape)[0].exterior.is_ccw for shape in shapes
    )
    assert [900 * feature["properties"]["area"] for feature in features] == shapely.area(
        shapes
    ).tolist()
    assert [own["properties"]["value"] for own in tree.polygons(wgs84=True)] == tree.components()[
        "value"
    ].tolist()
    if shapes:
        pairs = [
            (shape, feature["properties"]["value"]) for shape, feature in zip(shapes, features)
        ]
        assert_array_equal(
            rasterio.features.rasterize(pairs, array.shape, transform=PLACE["transform"]), array
        )
        assert (
            Quadtree.from_shapes(shapes, like=tree)
            == (tree > 0)
            == Quadtree.from_shapes(tree > 0, like=tree)
        )
        assert_array_equal(tree.zones(shapes)["area"], tree.components()["area"])


def test_a_map_keeps_its_place_and_its_nodata_through_files(tmp_path):
    array = np.ma.masked_equal(np.arange(600, dtype="i2").reshape(20, 30) // 70, 3)
    ValueTree.from_array(array, **PLACE)[2:, 5:].save(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as file:
        assert file.crs == PLACE["crs"] and file.transform == PLACE[
            "transform"
        ] * Affine.translation(5, 2)
        assert file.read(1, masked=True).tolist() == array[2:, 5:].tolist()
        again = ValueTree.from_array(
            file.read(1, masked=True), transform=file.transform, crs=file.crs
        )
    assert again == ValueTree.open(tmp_path / "a.tif") and again.crs == PLACE["crs"]
    low = Quadtree.open(tmp_path / "a.tif", value=range(2), crop=(0, 0, 10, 10))
    assert low == again.select([0, 1])[:10, :10] and low.drop_small("1ha") == low != low.drop_small(
        "9ha"
    )
    assert low.dilate("60m") == low.dilate(2) and low.ground_area == pytest.approx(
        900 * low.area, 1e-3
    )


def test_colors_are_scored_as_their_numbers(tmp_path):
    (tmp_path / "a.ppm").write_text("P3 3 1 255  1 2 3  1 2 3  0 0 9")
    colors = ValueTree.open(tmp_path / "a.ppm")
    for other in colors, np.asarray(colors):
        scores = compare(colors, other, keep_values=True)
        assert [(own["value"], own["area_b"]) for own in scores["values"]] == [
            (9, 1),
            (0x010203, 2),
        ]
