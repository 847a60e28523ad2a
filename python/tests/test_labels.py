"""The steps of a label map, against SciPy and NumPy on thin volumes, oblong voxels, nodata and 64-bit ids."""

import itertools
from collections import Counter

import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from quadmask import Notice, Octree, Quadtree, ValueTree
from scipy import ndimage

NODATA = 4


@st.composite
def scenes(draw):
    """Classes from 0 to 4 in boxes and specks, the ids that stand for them, and a spacing."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape = random.integers(1, 90, 2) if draw(st.booleans()) else random.integers(1, 26, 3)
    classes = np.zeros(shape, int)
    for _ in range(random.integers(12)):
        start = random.integers(shape)
        box = tuple(slice(at, at + random.integers(1, side + 1)) for at, side in zip(start, shape))
        classes[box] = random.choice([0, 0, 1, 2, 3, NODATA])
    specks = random.random(shape) < random.choice([0, 0.003, 0.05, 0.6])
    classes[specks] = random.integers(5, size=specks.sum())
    ids = draw(
        st.sampled_from(
            [np.arange(5, dtype="u1"), np.array([0, 7, 2**40, 2**63 + 1, 2**63 + 2], "u8")]
        )
    )
    spacing = draw(st.sampled_from([(1, 1, 1), (2.5, 0.5, 1)]))[-len(shape) :]
    return classes, ids, spacing


def tree_of(scene):
    classes, ids, spacing = scene
    return ValueTree.from_array(ids[classes], nodata=int(ids[NODATA]), spacing=spacing, unit="mm")


def check(tree, scene, classes):
    assert np.array_equal(tree, scene[1][classes]) and tree.dtype == scene[1].dtype
    assert np.array_equal(np.ma.getmaskarray(np.ma.asarray(tree)), classes == NODATA)


def distances(region, spacing, square):
    """From each pixel to the region, as the brush measures."""
    if not region.any():
        return np.full(region.shape, np.inf)
    if not square:
        return ndimage.distance_transform_edt(~region, spacing).round(9)
    found = np.full(region.shape, np.inf)
    for radius in np.unique(np.multiply.outer(np.arange(23), spacing))[::-1]:
        sides = [2 * int(radius / step) + 1 for step in spacing]
        found[ndimage.maximum_filter(region, sides, mode="constant")] = radius
    return found


RADII = st.sampled_from([0, 1, 1.5, 2, 3, 4, 5, 9, 11])


@given(scenes(), RADII, st.booleans())
def test_background_takes_the_nearest_label_and_the_least_wins(scene, radius, square):
    classes, _, spacing = scene
    apart = np.stack([distances(classes == own, spacing, square) for own in (1, 2, 3)])
    expected = np.where((classes == 0) & (apart.min(0) <= radius), apart.argmin(0) + 1, classes)
    check(tree_of(scene).dilate(f"{radius}mm", square=square), scene, expected)


@given(scenes(), RADII, st.booleans(), st.sampled_from([0, 2]))
def test_each_label_is_eroded_and_opened_as_its_mask(scene, radius, square, background):
    classes, ids, spacing = scene
    eroded, opened = (np.where(classes == NODATA, NODATA, background) for _ in range(2))
    for own in {0, 1, 2, 3} - {background}:
        core = distances(classes != own, spacing, square) > radius
        eroded[core], opened[distances(core, spacing, square) <= radius] = own, own
    how = {"square": square, "background": int(ids[background])}
    check(tree_of(scene).erode(f"{radius}mm", **how), scene, eroded)
    check(tree_of(scene).opening(f"{radius}mm", **how), scene, opened)


def parts(region, corners):
    labels, count = ndimage.label(region, np.ones((3,) * region.ndim) if corners else None)
    return [labels == own for own in range(1, count + 1)]


def is_on_border(part):
    return part.sum() != part[(slice(1, -1),) * part.ndim].sum()


@given(scenes())
def test_holes_borders_and_the_largest_parts(scene):
    classes, tree = scene[0], tree_of(scene)
    filled, cleared = classes.copy(), classes.copy()
    for hole in parts(classes == 0, False):
        around = set(classes[ndimage.binary_dilation(hole) & ~hole].tolist())
        if len(around) == 1 and around != {NODATA} and not is_on_border(hole):
            filled[hole] = around.pop()
    check(tree.fill_holes(), scene, filled)
    largest = tree.keep_largest(2, each=True).components(background=0)
    for own in 1, 2, 3:
        found = parts(classes == own, True)
        cleared[sum(filter(is_on_border, found), np.zeros_like(classes)) > 0] = 0
        areas = sorted(largest["area"][largest["value"] == scene[1][own]])
        assert areas == sorted(part.sum() for part in found)[-2:]
    check(tree.clear_border(), scene, cleared)
    region = (classes > 0) & (classes != NODATA)
    inner = sum((part for part in parts(region, True) if not is_on_border(part)), 0 * classes)
    assert np.array_equal((tree > 0).clear_border(), inner)


@given(scenes())
def test_contacts_count_the_faces_between_values(scene):
    classes, ids, spacing = scene
    faces, scaled = Counter(), Counter()
    for axis in range(classes.ndim):
        own = np.moveaxis(classes, axis, 0)
        for a, b in zip(own[:-1].ravel(), own[1:].ravel()):
            if a != b and NODATA not in (a, b):
                faces[ids[min(a, b)], ids[max(a, b)]] += 1
                scaled[ids[min(a, b)], ids[max(a, b)]] += np.prod(spacing) / spacing[axis]
    found = tree_of(scene).contacts()
    assert list(zip(zip(found["a"], found["b"]), found["area"])) == sorted(faces.items())
    assert found["scaled_area"].tolist() == [scaled[pair] for pair in sorted(faces)]


@given(scenes(), st.sampled_from([1, 2, 3, 8, 100]))
def test_a_block_takes_its_commonest_value(scene, factor):
    classes = scene[0]
    expected = np.zeros([-(-side // factor) for side in classes.shape], int)
    for at in np.ndindex(expected.shape):
        block = classes[tuple(slice(i * factor, (i + 1) * factor) for i in at)]
        counts = np.bincount(block.ravel(), minlength=5)[:NODATA]
        expected[at] = counts.argmax() if counts.any() else NODATA
    small = tree_of(scene).shrink(factor)
    check(small, scene, expected)
    assert small.spacing == tuple(factor * size for size in scene[2])


@given(scenes(), st.sampled_from(["C", "F"]))
def test_each_value_is_measured_as_a_whole(scene, order):
    classes, ids, spacing = scene
    glow = np.asarray(np.random.default_rng(1).random(classes.shape, "f4"), order=order)
    found = tree_of(scene).values(details=True, intensity=glow)
    present = [own for own in range(NODATA) if (classes == own).any()]
    assert found["value"].tolist() == ids[present].tolist()
    for row, own in enumerate(present):
        region = classes == own
        points = np.argwhere(region)
        spread = np.linalg.eigvalsh(
            np.cov((points * spacing).T, bias=True).reshape(region.ndim, -1)
        )
        steps = (
            np.abs(np.diff(np.pad(region, 1).astype(int), axis=i)).sum() for i in range(region.ndim)
        )
        expected = {
            "centroid_x": points[:, -1].mean() + 0.5,
            "width": np.ptp(points[:, -1]) + 1,
            "scaled_area": len(points) * np.prod(spacing),
            "scaled_perimeter": sum(n * np.prod(spacing) / size for n, size in zip(steps, spacing)),
            "scaled_major_axis": 2 * np.sqrt((region.ndim + 2) * spread[-1]),
            "mean_intensity": glow[region].mean(dtype=float),
            "min_intensity": glow[region].min(),
            "max_intensity": glow[region].max(),
        }
        assert {name: found[name][row] for name in expected} == pytest.approx(expected)


@pytest.mark.filterwarnings("ignore:.*does not fit the type")
@given(scenes())
def test_values_are_replaced_compared_and_copied(scene):
    classes, ids, _ = scene
    tree, listed = tree_of(scene), ids.tolist()
    merged = tree.remap({listed[1]: listed[2], listed[3]: None, 99: 1})
    check(merged, scene, np.array([0, 2, 2, NODATA, NODATA])[classes])
    assert np.array_equal(tree.differs(merged), classes == 1)
    assert (
        np.ma.asarray(tree.remap({0: -1}, default=300)).tolist()
        == np.ma.array(np.where(classes, 300, -1), mask=classes == NODATA).tolist()
    )
    ranks = np.searchsorted(np.union1d([0], classes), classes)
    assert (
        np.ma.asarray(tree.renumber()).tolist()
        == np.ma.array(ranks, mask=classes == NODATA).tolist()
    )

    chosen, other = np.indices(classes.shape).sum(0) % 7 < 3, classes[::-1]
    tree[chosen] = tree_of((other, *scene[1:]))
    check(tree, scene, np.where(chosen, other, classes))
    mask = (Quadtree if classes.ndim == 2 else Octree)(classes > 1)
    mask[chosen] = type(mask)(other > 2)
    assert np.array_equal(mask, np.where(chosen, other > 2, classes > 1))


def test_a_palette_and_the_names_follow_their_values(tmp_path):
    place = {"transform": rasterio.Affine(9, 0, 0, 0, -9, 0), "crs": 32633}
    with rasterio.open(tmp_path / "a.tif", "w", "GTiff", 3, 1, 1, dtype="uint8", **place) as file:
        file.write(np.array([[1, 2, 3]], "u1"), 1)
        file.write_colormap(1, {own: (own, 0, 0, 255) for own in range(4)})
    names = "".join(f"<Category>{name}</Category>" for name in ("", "oak", "elm", "lake"))
    band = f'<PAMRasterBand band="1"><CategoryNames>{names}</CategoryNames></PAMRasterBand>'
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    moved = ValueTree.open(tmp_path / "a.tif").remap({1: 2, 3: 900})
    assert (moved.dtype, moved.categories) == (np.uint16, {2: "elm", 900: "lake"})
    assert [moved.palette[own][0] for own in (2, 900)] == [2, 3]
    assert moved.renumber().categories == {1: "elm", 2: "lake"}


def test_renumbered_labels_never_become_nodata():
    with pytest.warns(Notice, match="no longer the nodata"):
        found = ValueTree.from_array([[2, 50, 60]], nodata=2).renumber()
    assert [found[0, x] for x in range(3)] == [None, 1, 2]


def test_a_huge_map_takes_any_radius():
    ids = ValueTree.from_array(np.zeros((1, 1), "u1")).enlarge(2**20)
    ids[5000, 5000], ids[5000, 5800] = 9, 4
    disks = [(ids == own).dilate(700) for own in (9, 4)]
    grown = ids.dilate(700)
    assert (grown > 0) == disks[0] | disks[1] and (grown[5000, 5399], grown[5000, 5400]) == (9, 4)
    assert (grown.erode(90) == 9) == (grown == 9).erode(90)


def test_many_labels_on_many_threads():
    random = np.random.default_rng(2)
    ids = random.integers(900, size=(12, 160, 170)) * (random.random((12, 160, 170)) < 0.4)
    expected = np.pad(ids, 1)
    for axis, step in itertools.product(range(3), (-1, 1)):
        beside = np.roll(np.pad(ids, 1), step, axis)
        is_better = (np.pad(ids, 1) == 0) & (beside > 0) & ((expected == 0) | (beside < expected))
        expected = np.where(is_better, beside, expected)
    assert np.array_equal(ValueTree(ids).dilate(1), expected[1:-1, 1:-1, 1:-1])
