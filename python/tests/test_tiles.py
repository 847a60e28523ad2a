"""Every answer of a `TiledTree` equals one tree's, whatever the chunks are."""

import dask
import dask.array as da
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from quadmask import Notice, Octree, Quadtree, TiledTree, ValueTree, compare
from scipy import ndimage

pytestmark = pytest.mark.filterwarnings("ignore::quadmask.Notice")

DEGREES = {"transform": (0.01, 0, 20, 0, -0.01, 61), "crs": 4326}
METERS = {"transform": (30, 0, 5e5, 0, -20, 4e6), "crs": 32635}


@pytest.fixture(autouse=True)
def synchronous():
    with dask.config.set(scheduler="synchronous"):
        yield


def one_tree(array, **keywords):
    kind = ValueTree if array.dtype != bool else Quadtree if array.ndim == 2 else Octree
    return kind.from_array(array, **keywords)


@st.composite
def cases(draw, masks=(False, True), axes=(2, 3)):
    """An array, its one tree, its tiles in odd chunks, and a connectivity."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    ndim, is_mask = rng.choice(axes), rng.choice(masks)
    shape = rng.integers(1, 70 if ndim == 2 else 20, ndim)
    # Blocks of several sizes make ties, large leaves and long chains.
    grain = rng.choice([1, 1, 2, 3, 16])
    array = rng.integers(0, rng.choice([2, 3, 6, 200]), shape // grain + 1)
    array = np.kron(array, np.ones([grain] * ndim, int))[tuple(map(slice, shape))]
    array = np.where(rng.random(shape) < rng.choice([0, 0.03]), 1, array)
    array = array == 1 if is_mask else array.astype(rng.choice(["u1", "i2", "u8", "f4"]))
    keywords = rng.choice(
        [{}, DEGREES, METERS] if ndim == 2 else [{}, {"spacing": (3, 1, 2), "unit": "m"}]
    )
    gaps = rng.choice(["none", "named", "masked"])
    if gaps == "named" and not is_mask:
        keywords = keywords | {"nodata": 2}
    elif gaps == "masked":
        array = np.ma.array(array, mask=rng.random(shape) < 0.1)
    cuts = (
        np.unique([0, side, *rng.integers(0, side, rng.integers(0, 9 - 2 * ndim))])
        for side in shape
    )
    chunks = [tuple(np.diff(own).tolist()) for own in cuts]
    connectivity = int(rng.choice([4, 8] if ndim == 2 else [6, 18, 26]))
    tiles = TiledTree.from_array(array, chunks=chunks, **keywords)
    return array, one_tree(array, **keywords), tiles, connectivity


def assert_same(tiles, tree):
    found = tiles.compute()
    assert type(found) is type(tree) and found == tree
    assert (found.nodata is None) == (tree.nodata is None) and found.nodata == tree.nodata
    assert (found.transform, found.crs, found.spacing) == (tree.transform, tree.crs, tree.spacing)


def assert_same_table(found, wanted):
    assert list(found) == list(wanted)
    for name, column in wanted.items():
        if isinstance(column, dict):
            assert_same_table(found[name], column)
        elif isinstance(column, np.ndarray) and column.dtype.kind == "f":
            np.testing.assert_allclose(found[name], column, rtol=1e-6, err_msg=name)
        else:
            assert list(found[name]) == list(column), name


def assert_same_parts(tiles, tree, **how):
    labels, wanted = np.asarray(tiles.label(**how)), np.asarray(tree.label(**how))
    pairs = np.unique([wanted.ravel(), labels.ravel()], axis=1)
    pairs = pairs[:, (pairs != 0).any(axis=0)]
    count = int(wanted.max())
    assert pairs[0].tolist() == sorted(pairs[1].tolist()) == list(range(1, count + 1))
    frame = tiles.components(**how)
    rows = frame.compute()
    assert len(rows) == count and dict(rows.dtypes) == dict(frame.dtypes)
    rows = rows.loc[pairs[1]].assign(label=pairs[0])
    assert_same_table({name: rows[name].to_numpy() for name in rows}, tree.components(**how))


@given(cases())
def test_parts_are_one_trees(case):
    _, tree, tiles, connectivity = case
    assert_same(tiles, tree)
    how = {"connectivity": connectivity}
    if isinstance(tree, ValueTree):
        how["background"] = [None, 0, [0, 1]][connectivity % 3]
        assert_same_table(tiles.values(**how), tree.values(**how))
        assert_same_table(tiles.contacts(), tree.contacts())
    else:
        assert tiles.area == tree.area
    assert_same_parts(tiles, tree, **how)


def some_area(tree, pixels):
    """An area of about so many pixels, with a unit if the tree has one."""
    if tree.crs:
        return f"{pixels * (600 if tree.crs != 'EPSG:4326' else 603_000)}m2"
    return f"{pixels * 6}m3" if tree.unit else pixels


@settings(max_examples=200)
@given(cases(masks=[False]), st.sampled_from([2, 3, 5, 9, 30, 300]))
def test_the_sieve_is_one_trees_with_its_ties(case, pixels):
    _, tree, tiles, connectivity = case
    area = some_area(tree, pixels)
    assert_same(
        tiles.sieve(area, connectivity=connectivity), tree.sieve(area, connectivity=connectivity)
    )


@given(cases(), st.integers(0, 12), st.sampled_from([0, 1, 300]))
def test_cleaning_is_one_trees(case, number, background):
    _, tree, tiles, connectivity = case
    how = {"connectivity": connectivity, "background": background}
    area = some_area(tree, number)
    assert_same(tiles.drop_small(area, **how), tree.drop_small(area, **how))
    for each in False, True:
        assert_same(
            tiles.keep_largest(number, each=each, **how),
            tree.keep_largest(number, each=each, **how),
        )


@given(cases(), st.sampled_from([0, 1, 1.5, 3, 9, 1000]), st.booleans())
def test_morphology_is_one_trees_at_any_radius(case, radius, square):
    _, tree, tiles, _ = case
    if tree.spacing and radius > 1:
        radius = f"{radius * tree.spacing[0]}m"
    for name in ["dilate", "erode", "opening"] + ["closing"] * (tree.dtype == bool):
        assert_same(
            getattr(tiles, name)(radius, square=square), getattr(tree, name)(radius, square=square)
        )


@given(cases(masks=[False]))
def test_steps_within_a_tile_are_one_trees(case):
    array, tree, tiles, _ = case
    steps = [
        lambda own: own.select([1, 3]),
        lambda own: own.select(lambda values: values % 2 == 0) - (own > 3),
        lambda own: ~(own == 1) & (own != 0) ^ (own <= 2) | np.asarray(array == 4),
        lambda own: (tree > 0) - (own == 1),
        lambda own: own.remap({1: 7000, range(3, 9): -1, 0: None}),
        lambda own: own.remap({1: 2}, default=0.5).dilate(1, background=0.5),
        lambda own: own.differs(np.roll(array, 1)),
        lambda own: own[..., own.shape[-2] // 3 :, : own.shape[-1] // 2 + 1],
    ]
    for step in steps:
        assert_same(step(tiles), step(tree))
    if tree.ndim == 3:
        assert_same(tiles[:, -1], tree[:, -1])
    assert tiles[(-1,) * tree.ndim] == tree[(-1,) * tree.ndim]
    assert tiles == tree and tiles == TiledTree.from_array(tree, chunks=7)


@given(cases())
def test_scores_and_zones_are_one_trees(case):
    array, tree, tiles, _ = case
    other = np.ma.masked_equal(np.roll(np.ma.getdata(array), 1).astype("i4") * 2, 6)
    for keep_values in False, True:
        found = compare(tiles, TiledTree.from_array(other, chunks=9), keep_values=keep_values)
        wanted = compare(tree, ValueTree(other), keep_values=keep_values)
        assert found.pop("confusion", []) == [
            pytest.approx(own) for own in wanted.pop("confusion", [])
        ]
        assert found == wanted
    if isinstance(tree, ValueTree):
        assert_same_table(tiles.zones(other, details=True), tree.zones(other, details=True))


@given(cases(masks=[False], axes=[2]), st.integers(0, 99), st.booleans())
def test_shapes_have_the_pixels_that_they_have_on_one_tree(case, seed, all_touched):
    _, tree, tiles, _ = case
    a, _, c, _, e, f = tree.transform or (1, 0, 0, 0, 1, 0)
    # Vertices on pixels' centers put many other centers on the edges. Some shapes miss the map.
    corners = np.random.default_rng(seed).integers(-20, 90, (6, 3, 2)) + 0.5
    rings = (corners * (a, e) + (c, f)).tolist()
    shapes = [{"type": "Polygon", "coordinates": [ring + ring[:1]]} for ring in rings]
    how = {"all_touched": all_touched, "details": True}
    assert_same_table(tiles.zones(shapes, **how), tree.zones(shapes, **how))


def spiral(side):
    array = np.zeros((side, side), bool)
    y, x, dy, dx = 0, 0, 0, 1
    for length in [side - 1, *np.repeat(range(side - 1, 0, -2), 2)]:
        for _ in range(length):
            array[y, x] = True
            y, x = y + dy, x + dx
        dy, dx = dx, -dy
    return array


@pytest.mark.parametrize("chunks", [3, 8, (5, 41)])
def test_a_spiral_is_one_part(chunks):
    tiles = TiledTree.from_array(spiral(41), chunks=chunks)
    assert tiles.values(connectivity=4)["components"].tolist() == [1, 1]
    assert_same_parts(tiles, Quadtree(spiral(41)), connectivity=4)


@pytest.mark.parametrize("ndim", [2, 3])
def test_diagonals_join_across_the_corners_of_tiles(ndim):
    rng = np.random.default_rng(ndim)
    # Only the pixels at the corners of tiles are set.
    at_corners = np.isin(np.indices((12,) * ndim) % 3, (0, 2)).all(axis=0)
    for array in (at_corners & (rng.random(at_corners.shape) < 0.3) for _ in range(4)):
        for rank, connectivity in enumerate([4, 8] if ndim == 2 else [6, 18, 26], 1):
            count = ndimage.label(array, ndimage.generate_binary_structure(ndim, rank))[1]
            found = TiledTree.from_array(array, chunks=3).values(
                connectivity=connectivity, background=0
            )
            assert found["components"].tolist() == [count]


def test_a_chain_of_small_parts_is_followed_across_many_tiles():
    row = np.repeat(np.arange(1, 21), np.arange(1, 21))[None]
    assert (np.asarray(TiledTree.from_array(row, chunks=7).sieve(20)) == 20).all()


def test_a_value_from_another_tile_is_not_taken_for_nodata():
    for value in 0, 255:
        row = np.ma.masked_equal(np.array([[value] * 4 + [3, 9, 9, 9]], "u1"), 9)
        assert_same(TiledTree.from_array(row, chunks=4).sieve(2), ValueTree(row).sieve(2))
        assert_same(
            TiledTree.from_array(row, chunks=4).dilate(1, background=3),
            ValueTree(row).dilate(1, background=3),
        )


def test_tiles_are_computed_together_with_arrays_and_frames():
    tiles = TiledTree.from_array(np.eye(6, dtype=bool), chunks={0: 4, 1: "auto"})
    with dask.config.set(scheduler=None):
        labels, rows, pixels = dask.compute(tiles.label(), tiles.components(), tiles.to_dask())
    assert (labels == 1).area == rows["area"].sum() == pixels.sum() == 6
    with pytest.raises(AttributeError, match="compute a slice"):
        tiles.clear_border()


def test_counts_have_64_bits():
    vast = Quadtree.zeros((2**18, 2**18))
    vast[:, 2**16 :] = True
    tiles = TiledTree.from_array(vast, chunks=2**17)
    assert tiles.values()["area"].tolist() == [2**34, 3 * 2**34]
    assert tiles.components().compute()["area"].tolist() == [3 * 2**34]
    assert tiles.label().dtype == np.uint64 and tiles.label()[-1, -1] == 1


def counted(shape, chunks, pixels):
    """A Dask array, and the list of the chunks that have been computed."""
    seen = []

    def chunk(block_info):
        seen.append(block_info[None]["chunk-location"])
        return pixels(block_info[None]["chunk-shape"])

    return da.map_blocks(
        chunk, chunks=da.empty(shape, chunks=chunks).chunks, meta=np.empty((0, 0), "u1")
    ), seen


def test_a_slice_computes_only_its_own_tiles():
    array, seen = counted((100, 100), 10, lambda shape: np.ones(shape, "u1"))
    tiles = TiledTree(array)
    lazy = tiles.sieve(3).label().components(), tiles.remap({1: 2}).to_dask()
    assert lazy and not seen
    assert (tiles == 1)[15:25, 30:40].area == 100 and sorted(seen) == [(1, 3), (2, 3)]
    seen.clear()
    tiles.erode(2)[52:55, 52:55].compute()
    assert len(seen) == 9


def test_a_bad_argument_fails_on_the_caller():
    array, seen = counted((20, 20), 10, lambda shape: np.ones(shape, "u1"))
    tiles = TiledTree(array)
    calls = [
        lambda: tiles.dilate(-1),
        lambda: tiles.dilate("3m"),
        lambda: tiles.closing(1),
        lambda: tiles.sieve("1ha"),
        lambda: tiles.drop_small(-1),
        lambda: tiles.keep_largest(1.5),
        lambda: tiles.label(connectivity=6),
        lambda: tiles.components(background="sea"),
        lambda: tiles.values(connectivity=5),
        lambda: tiles.select("forest"),
        lambda: tiles.remap({1: "forest"}),
        lambda: tiles.remap({}, default="forest"),
        lambda: tiles & tiles,
        lambda: (tiles == 1).sieve(2),
        lambda: (tiles == 1) | (tiles == 1)[1:],
        lambda: tiles.differs(np.ones((20, 21))),
        lambda: tiles.zones([{"type": "Polygon", "coordinates": 5}]),
        lambda: tiles.zones("missing.geojson"),
        lambda: tiles[::2],
        lambda: compare(tiles, tiles, distances=True),
        lambda: compare(tiles, np.ones((2, 2))),
        lambda: TiledTree.from_array(array, chunks=(3, (4, 4))),
        lambda: TiledTree.from_array(array, chunks=0),
        lambda: TiledTree.from_array(array, crs=4326),
        lambda: TiledTree.from_array(array.astype(complex)),
    ]
    for call in calls:
        with pytest.raises((ValueError, TypeError, IndexError, FileNotFoundError)):
            call()
    assert not seen


@pytest.mark.filterwarnings("always::quadmask.Notice")
def test_a_notice_is_given_once_by_the_caller():
    with pytest.warns(Notice, match="under one pixel") as caught:
        TiledTree.from_array(np.eye(9), chunks=3).dilate(0.5).compute()
    assert len(caught) == 1 and caught[0].filename == __file__


def noise(shape):
    return np.random.default_rng(0).integers(0, 4, shape, "u1")


def test_a_tile_that_is_too_large_names_chunks_that_fit():
    with pytest.raises(MemoryError, match="give chunks=32,"):
        TiledTree.from_array(noise((200, 200)), chunks=100, max_nodes=5000).values()
    assert (
        TiledTree.from_array(noise((200, 200)), chunks=32, max_nodes=5000).values()["area"].sum()
        == 40_000
    )


def test_one_tree_stops_early_and_names_tiles():
    array, seen = counted((1280, 1280), 64, noise)
    # The whole would take about 2.2 million nodes.
    with pytest.raises(MemoryError, match="TiledTree"):
        ValueTree.from_array(array, max_nodes=1_800_000)
    assert len(seen) == 32
    assert ValueTree.from_array(array, max_nodes=2_300_000) == ValueTree(np.asarray(array))
    with pytest.raises(MemoryError, match="TiledTree"):
        Quadtree.from_array(noise((99, 99)), max_nodes=99)


def test_chunks_that_are_off_the_subdivision_do_not_stop_a_tree_that_fits():
    blocks = np.kron(noise((16, 16)), np.ones((64, 64), "u1"))
    assert ValueTree.from_array(da.from_array(blocks, chunks=99), max_nodes=60_000) == ValueTree(
        blocks
    )
