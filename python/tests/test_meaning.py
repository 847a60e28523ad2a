"""What a map means survives edits, windows, arrays and pickles."""

import operator
import pickle

import nibabel
import numpy as np
import pytest
import rasterio
import xarray
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as hn
from numpy.testing import assert_allclose, assert_array_equal
from quadmask import Notice, Octree, Quadtree, ValueTree, compare

UTM = (30.0, 0.0, 5e5, 0.0, -30.0, 4e6)
CLASSES = np.random.default_rng(1).integers(4, size=(10, 15), dtype="u1").repeat(2, 0).repeat(2, 1)
shapes = hn.array_shapes(min_dims=2, max_dims=3, max_side=14)


@pytest.fixture
def cover(tmp_path):
    path = tmp_path / "cover.tif"
    with rasterio.open(
        path, "w", "GTiff", 30, 20, 1, 32633, rasterio.Affine(*UTM), "uint8", nodata=3
    ) as file:
        file.scales = [0.5]
        file.write(CLASSES, 1)
        file.write_colormap(1, {1: (0, 0, 255), 9: (200, 200, 0)})
    names = "<CategoryNames><Category/><Category>Oak</Category></CategoryNames>"
    (tmp_path / "cover.tif.aux.xml").write_text(
        f'<PAMDataset><PAMRasterBand band="1">{names}</PAMRasterBand></PAMDataset>'
    )
    return ValueTree.open(path)


def edited(tree, key, value):
    tree[key] = value
    return tree


@pytest.mark.parametrize(
    "step",
    [
        lambda tree: edited(tree, np.s_[:4, :4], 9),
        lambda tree: edited(tree, np.s_[:6, :6], np.asarray(tree[:6, :6])),
        lambda tree: edited(tree, np.s_[:4, :4], tree[8:12, 8:12]),
        lambda tree: edited(tree, tree == 1, 3),
        lambda tree: edited(tree, ([0, 5], [1, 2]), [3, 9]),
        lambda tree: ValueTree.from_array(np.asarray(tree), like=tree),
        lambda tree: pickle.loads(pickle.dumps(tree)),
        lambda tree: tree.drop_small(9),
    ],
)
def test_a_step_keeps_all_that_a_map_means(step, cover, tmp_path):
    tree = step(cover)
    assert (tree.palette[9], tree.categories) == ((200, 200, 0, 255), {1: "Oak"})
    assert tree.bounds == (5e5, 4e6 - 600, 5e5 + 900, 4e6)
    tree.save(tmp_path / "out.tif")
    assert ValueTree.open(tmp_path / "out.tif").categories == {1: "Oak"}
    with rasterio.open(tmp_path / "out.tif") as file:
        assert (file.scales, file.nodata, file.colormap(1)[9][:3]) == ((0.5,), 3, (200, 200, 0))
        assert_array_equal(file.read(1) == 3, tree.nodata)


def test_a_mask_like_a_map_has_its_grid_and_its_nodata(cover):
    mask = Quadtree.from_array(np.asarray(cover) > 1, like=cover)
    assert (mask.transform, mask.crs, mask.nodata, mask) == (
        UTM,
        cover.crs,
        cover.nodata,
        cover == 2,
    )
    with pytest.raises(ValueError, match="size"):
        ValueTree.from_array(np.ones((3, 3)), like=cover)


def test_a_slice_with_a_step_keeps_each_center_in_place(cover, tmp_path):
    for tree in cover, cover == 1:
        place = rasterio.Affine(*tree[3::4, 25:1:-3].transform)
        assert rasterio.transform.xy(place, 2, 5) == rasterio.transform.xy(
            rasterio.Affine(*UTM), 11, 10
        )
    scan = nibabel.Nifti1Image(
        np.zeros((9, 8, 7), "u1"), nibabel.affines.from_matvec(np.diag([1, 2, 3]), [5, 6, 7])
    )
    nibabel.save(scan, tmp_path / "a.nii")
    assert_allclose(
        Octree.open(tmp_path / "a.nii")[1::2, ::-3, 2:].affine, scan.slicer[2:, ::-3, 1::2].affine
    )


@given(hn.arrays("i2", shapes, elements=st.integers(0, 3)), st.data())
def test_steps_arrays_and_masks_index_as_in_numpy(array, data):
    steps = st.sampled_from([1, 2, -2, 5, -7])
    kind = Quadtree if array.ndim == 2 else Octree
    few = np.zeros(array.shape, bool)
    few.flat[data.draw(st.lists(st.integers(0, array.size - 1), max_size=4))] = True
    sliced = tuple(
        slice(data.draw(st.integers(0, side - 1)), None, data.draw(steps)) for side in array.shape
    )
    listed = tuple(np.array([data.draw(st.integers(-side, side - 1))]) for side in array.shape)
    for tree, own in (ValueTree(array), array.copy()), (kind(array), array != 0):
        for key in sliced, (0, *sliced[1:]), listed, few, kind(few), kind(array > 1):
            plain = np.asarray(key) if isinstance(key, kind) else key
            assert_array_equal(np.asarray(tree[key]), own[plain])
            for value in 7, np.arange(own[plain].size).reshape(own[plain].shape) % 3:
                tree[key] = own[plain] = value
                assert_array_equal(np.asarray(tree), own)


def test_local_work_on_a_vast_tree_ends():
    tree = ValueTree(np.uint32([[1, 2], [3, 4]])).enlarge(2**29)
    spot = Quadtree.zeros(tree.shape)
    spot[5:7, 9:11] = True
    before = tree.copy()
    tree[spot], tree[-1, -1], tree[:2, :2] = 77, None, [[5, 6], [7, 8]]
    assert (tree[spot].tolist(), tree[[0, 1], [1, 0]].tolist(), tree[-1, -1]) == (
        [77] * 4,
        [6, 7],
        None,
    )
    assert np.asarray(before[:: 2**29, :: 2**29]).tolist() == [[1, 2], [3, 4]]


def test_nodata_gives_way_to_a_value_that_it_only_stood_for():
    tree = ValueTree(np.ma.array(np.uint8([[7, 255, 255, 9]]), mask=[[0, 0, 0, 1]]))
    for own in tree, pickle.loads(pickle.dumps(tree)):
        stand_in = np.asarray(own)[0, 3]
        own[0, 1] = stand_in
        assert np.ma.asarray(own).tolist() == [[7, stand_in, 255, None]]
    assert np.ma.asarray(tree.drop_small(2)).tolist() == [[0, 0, 0, None]]


def test_a_fill_value_that_was_chosen_is_the_nodata_value():
    tree = ValueTree(np.ma.masked_equal(np.int16([[4, -9, 5]]), -9))
    tree[0, 0] = -9
    assert (np.asarray(tree).tolist(), tree.nodata.area) == ([[-9, -9, 5]], 2)


def test_nodata_is_no_class_when_every_byte_is_one():
    tree = ValueTree(np.arange(257).astype("u1")[None])
    tree[0, 256] = None
    assert tree.dtype == "u2" and np.asarray(tree)[0, 256] > 255


def test_false_can_be_nodata():
    assert np.ma.asarray(ValueTree.from_array([[True, False]], nodata=False)).tolist() == [
        [True, None]
    ]


def test_a_float32_class_is_one_number_everywhere():
    tree = ValueTree.from_array(np.float32([[0.1]]), transform=(1, 0, 0, 0, -1, 0), crs=4326)
    scores = compare(tree, tree, keep_values=True)
    found = [
        scores["values"][0]["value"],
        scores["confusion"][0]["a"],
        *tree.values()["value"].tolist(),
    ]
    found += [tree.polygons(wgs84=own)[0]["properties"]["value"] for own in (False, True)]
    assert set(found) == {tree[0, 0]} and tree.select(0.1).area == 1


def test_ids_are_exact_in_any_iterable():
    tree = ValueTree(np.array([[2**63 + 1, 2**63 + 2, 1]], "u8"))
    for wanted in (
        {2**63 + 1: "oak", 1: "elm"}.keys(),
        iter([2**63 + 1, 1.0, -1]),
        np.array([2**63 + 1, 1], "u8"),
    ):
        assert tree.select(wanted)[0].tolist() == [True, False, True]
    assert tree.components(background=iter([2**63 + 2]))["value"].tolist() == [2**63 + 1, 1]


def test_limits_are_those_that_were_given():
    noise = np.random.default_rng(1).random((60, 60)) > 0.5
    for kind in Quadtree, ValueTree:
        for source in noise, noise.T, xarray.DataArray(noise).chunk(20):
            for limit in {"max_nodes": 2000}, {"max_pixels": 3599}, {"max_width": 59}:
                with pytest.raises(MemoryError, match=f"{next(iter(limit))}="):
                    kind.from_array(source, **limit)
            with pytest.raises(MemoryError):
                kind.from_array(source, max_nodes=9000).enlarge(3)


def test_an_xarray_brings_its_grid():
    centers = {"y": 4e6 - 15 - 30 * np.arange(20), "x": 5e5 + 15 + 30 * np.arange(30)}
    system = {
        "crs_wkt": rasterio.CRS.from_epsg(32633).to_wkt(),
        "GeoTransform": "500000 30 0 4000000 0 -30",
    }
    array = xarray.DataArray(
        CLASSES, {**centers, "spatial_ref": ((), 0, system)}, ("y", "x"), attrs={"_FillValue": 3}
    )
    whole = ValueTree.from_array(CLASSES, nodata=3, transform=UTM, crs=32633)
    for key in np.s_[:, :], np.s_[4:5, 7:], np.s_[::-1, 1::3]:
        tree, mask = ValueTree(array[key]), Quadtree(array[key].chunk(7))
        assert (tree, tree.transform, tree.crs) == (whole[key], whole[key].transform, whole.crs)
        assert (mask, mask.transform, mask.nodata) == (tree != 0, tree.transform, tree.nodata)
    assert ValueTree(array.T).transform == (0, 30, 5e5, -30, 0, 4e6)
    with pytest.warns(Notice, match="no even grid"):
        assert ValueTree(array[[0, 1, 5]]).transform is None


def test_a_spacing_leaves_the_check_of_grids_on():
    a, b = (Quadtree.from_array(CLASSES, transform=(1, 0, x, 0, -1, 0)) for x in (0, 9))
    with pytest.raises(ValueError, match="grids differ"):
        compare(a, b, spacing=(2, 1))


def test_an_xarrays_stale_fill_value_makes_no_false_nodata():
    array = xarray.DataArray(CLASSES, attrs={"_FillValue": 0})
    above = (array > 1).assign_attrs(_FillValue=0)
    assert Quadtree.from_array(above).nodata is None
    for kind in Quadtree, ValueTree:
        gaps = kind.from_array(array.where(array != 2).assign_attrs(_FillValue=0)).nodata
        assert_array_equal(gaps, CLASSES % 2 == 0)


def test_an_xarray_keeps_its_place_under_any_names_and_its_scale(tmp_path):
    mapping = {"GeoTransform": "500000 30 0 4000000 0 -30", "spatial_ref": "EPSG:32633"}
    coords = {
        "row": 4e6 - 30 * (np.arange(20) + 0.5),
        "col": 5e5 + 30 * (np.arange(30) + 0.5),
        "spatial_ref": ((), 0, mapping),
    }
    array = xarray.DataArray(CLASSES, coords, ("row", "col"), attrs={"scale_factor": 0.5})
    tree = ValueTree.from_array(array[5:, 2:])
    assert tree.transform == (30, 0, 500_060, 0, -30, 3_999_850)
    tree.save(tmp_path / "out.tif")
    assert rasterio.open(tmp_path / "out.tif").scales == (0.5,)
    assert ValueTree.from_array(array, transform=(1, 0, 0, 0, -1, 0)).crs == "EPSG:32633"


def test_a_pasted_tree_says_what_is_data_and_an_array_does_not():
    tree = ValueTree.from_array(np.array([[1, 2, 0]], "u1"), nodata=0)
    tree[:, :2] = np.ma.masked_equal([[0, 9]], 9)
    assert tree.nodata.area == 3
    with pytest.warns(Notice, match="no longer the nodata value"):
        tree[:, :2] = ValueTree.from_array(np.array([[0, 255]], "u1"), nodata=255)
    assert np.ma.asarray(tree).tolist() == [[0, None, None]]


def test_bools_take_the_nodata_pixels_of_their_like():
    like = ValueTree.from_array([[5, 5, 0]], nodata=0)
    tree = ValueTree.from_array([[True, False, False]], like=like)
    assert np.ma.asarray(tree).tolist() == [[True, False, None]]


@pytest.mark.parametrize("name", ["a.npy", "a.nii.gz"])
def test_a_format_with_no_nodata_says_so(tmp_path, name):
    with pytest.warns(Notice, match="written as the value 9"):
        ValueTree.from_array([[1, 9]], nodata=9).save(tmp_path / name)


def test_a_list_of_large_ids_is_assigned_exactly():
    tree = ValueTree(np.zeros((1, 2), "u8"))
    tree[0] = [[2**64 - 1, 2**53 + 1]]
    assert tree[0].tolist() == [2**64 - 1, 2**53 + 1]


@pytest.mark.parametrize("kind, dtype", [(Quadtree, "?"), (ValueTree, "i2"), (ValueTree, "f4")])
def test_many_scattered_pixels_are_assigned_as_in_numpy(kind, dtype):
    random = np.random.default_rng(1)

    def noise(*shape):
        return np.ma.masked_equal(random.integers(4, size=shape), 3).astype(dtype)

    expected, chosen = noise(600, 500), random.random((600, 500)) < 0.5
    tree, sparse = kind(expected), random.random((600, 500)) < 0.02
    edits = [(own, noise(own.sum())) for own in (chosen, sparse)]
    edits += [(np.s_[::2, ::-2], noise(300, 250)), (np.s_[::-50], 1), (~chosen, 0)]
    for key, value in [*edits, (chosen, np.ma.masked)]:
        tree[key] = expected[key] = value
        assert np.ma.asarray(tree).tolist() == expected.tolist()
    assert tree.nbytes < 5 * kind(expected).nbytes


@given(hn.arrays(hn.integer_dtypes() | hn.floating_dtypes(), (3, 4)), st.data())
def test_comparisons_are_numpys(array, data):
    number = data.draw(st.sampled_from([*array.flat, 0, 0.5, -129, 2**15]))
    tree = ValueTree(array)
    for test in operator.lt, operator.le, operator.eq, operator.ne, operator.gt, operator.ge:
        assert_array_equal(test(tree, number), test(array, number) & ~np.isnan(array))
