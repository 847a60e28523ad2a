"""Arrays go in and come out, and trees are indexed as they are."""

import copy
import pickle
import tracemalloc

import dask.array as da
import h5py
import numpy as np
import pytest
import quadmask
import xarray
import zarr
from distributed import Client
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as hn
from numpy.testing import assert_array_equal
from quadmask import Octree, Quadtree, ValueTree

shapes = hn.array_shapes(min_dims=2, max_dims=3, max_side=19)
dtypes = (
    hn.boolean_dtypes() | hn.integer_dtypes() | hn.unsigned_integer_dtypes() | hn.floating_dtypes()
)


@st.composite
def arrays(draw):
    array = draw(hn.arrays(dtypes, shapes))
    steps = [slice(None, None, draw(st.sampled_from([1, 1, 2, -1]))) for _ in array.shape]
    return array.transpose(draw(st.permutations(range(array.ndim))))[tuple(steps)]


def mask_of(array):
    return (Quadtree if len(array.shape) == 2 else Octree).from_array(array)


def keys(shape):
    def part(side):
        ends = st.none() | st.integers(-side - 1, side + 1)
        return st.integers(-side, side - 1) | st.builds(
            slice, ends, ends, st.sampled_from([None, -1])
        )

    return st.tuples(*map(part, shape))


@given(arrays())
def test_any_array_comes_back(array):
    for tree, expected in (
        (ValueTree(array), array),
        (mask_of(array), (array != 0) & ~np.isnan(array)),
    ):
        for again in tree, pickle.loads(pickle.dumps(tree)), copy.deepcopy(tree):
            assert_array_equal(np.asarray(again), expected)
            assert again == tree and again.dtype == expected.dtype.newbyteorder("=")


@given(arrays(), st.data())
def test_a_mask_is_nodata(array, data):
    gaps = data.draw(hn.arrays(bool, array.shape))
    masked = np.ma.array(array, mask=gaps)
    for source in masked, da.from_array(masked, chunks=7):
        tree = ValueTree(source)
        assert_array_equal(np.ma.getmaskarray(np.ma.asarray(tree)), gaps | np.isnan(array))
        assert_array_equal(np.asarray(tree)[~gaps], array[~gaps])
        assert mask_of(source) == mask_of(masked.filled(0))
        assert (
            quadmask.compare(source, np.ones(array.shape))["area_b"]
            == (~gaps & ~np.isnan(array)).sum()
        )


def test_nodata_has_room_beside_every_value_of_a_type():
    array = np.ma.array(np.arange(257).astype("u1")[None], mask=np.arange(257) == 256)
    tree = ValueTree(array)
    assert (tree.values()["value"].tolist(), tree[0, 256]) == (list(range(256)), None)


@given(hn.arrays("i2", shapes, elements=st.integers(0, 3)), st.data())
def test_indexes_and_assignments_are_those_of_arrays(array, data):
    for tree, own in (ValueTree(array), array.copy()), (mask_of(array), array != 0):
        key = data.draw(keys(array.shape))
        if own[key].size:
            assert_array_equal(np.asarray(tree[key]), own[key])
        for value in (
            data.draw(st.integers(0, 9)),
            np.arange(own[key].size).reshape(own[key].shape) % 5,
        ):
            tree[key] = own[key] = value
            assert_array_equal(np.asarray(tree), own)
        tree[array == 1] = own[array == 1] = 77
        tree[::-1] = tree
        assert_array_equal(np.asarray(tree), own[::-1])


@pytest.mark.parametrize("shape", [(300, 170), (40, 50, 60)])
def test_arrays_on_disk_are_read_by_blocks(shape, tmp_path, monkeypatch):
    monkeypatch.setattr(quadmask._arrays, "BLOCK", 5000)
    array = np.random.default_rng(1).integers(0, 900, shape) // 300 * np.arange(shape[-1])
    np.save(tmp_path / "a.npy", array)
    chunks = (13,) * len(shape)
    with h5py.File(tmp_path / "a.h5", "w") as file:
        sources = [
            np.load(tmp_path / "a.npy", mmap_mode="r"),
            zarr.create_array(tmp_path / "a.zarr", data=array, chunks=chunks),
            file.create_dataset("chunked", data=array, chunks=chunks),
            file.create_dataset("plain", data=array),
            xarray.DataArray(array),
            xarray.DataArray(array).chunk(32),
        ]
        for source in sources:
            assert ValueTree(source) == ValueTree(array) and mask_of(source) == mask_of(array)


def test_a_vast_array_is_never_copied_whole():
    array = np.broadcast_to(np.arange(20_000) // 4096, (10_000, 20_000))
    tracemalloc.start()
    areas = ValueTree(array).values()["area"], Quadtree(array).area
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (areas[0][0], areas[1]) == (4096 * 10_000, 15_904 * 10_000) and peak < array.size / 10


def test_only_trees_leave_the_workers():
    y, x = da.arange(6000, chunks=2000)[:, None], da.arange(6000, chunks=2000)
    array = ((x - 3000) ** 2 + (y - 3000) ** 2) // 2000**2
    with Client(
        n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
    ) as client:
        tree, mask = ValueTree(array), Quadtree(array == 0)
        sent = client.run(
            lambda dask_worker: sum(own["total"] for own in dask_worker.transfer_outgoing_log)
        )
    assert tree.select(0) == mask == Quadtree(np.asarray(array == 0))
    # A disk, two rings, and then two bands in each corner.
    assert tree.values()["components"].tolist() == [1, 1, 1, 4, 4]
    assert sum(sent.values()) < array.size / 10


@pytest.mark.parametrize("kind", [ValueTree, Quadtree])
def test_assignments_make_and_clear_nodata(kind):
    tree = kind(np.ma.array([[1, 1, 1, 1]], "u1", mask=[[0, 1, 0, 0]]))
    tree[0, 0], tree[0, 1] = None, 255
    tree[:, 2:] = np.ma.masked_equal([[9, 1]], 9)
    assert np.ma.asarray(tree).astype(bool).tolist() == [[None, True, None, True]]
    assert kind(tree).nodata == Quadtree(tree).nodata == ValueTree(tree).nodata == tree.nodata
    tree[tree.nodata] = 1
    assert tree.nodata is None


def test_numpy_on_the_left_leaves_the_work_to_the_tree():
    tree = ValueTree([[1, np.nan, 5]])
    mask = alias = np.int64(3) < tree
    assert mask == np.ones((1, 3), bool) & mask == (mask != 0) and 5 in tree
    mask |= tree == 1
    assert alias.area == 2 and tree[mask].tolist() == [1, 5]
