"""A `TiledTree` to and from files, and on a cluster whose workers fail."""

import os
import pathlib
import signal

import dask
import dask.array as da
import numpy as np
import pytest
import rasterio
import xarray
import zarr
from distributed import Client, wait
from hypothesis import HealthCheck, given, settings
from quadmask import Notice, TiledTree, ValueTree, compare
from test_tiles import (
    METERS,
    assert_same,
    assert_same_parts,
    assert_same_table,
    cases,
    noise,
    spiral,
)

ASSETS = pathlib.Path(__file__).parents[2] / "assets"


@pytest.mark.filterwarnings("ignore::quadmask.Notice")
@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(cases())
def test_tiles_come_back_from_a_folder_from_zarr_and_from_dask(tmp_path, case):
    _, tree, tiles, _ = case
    tiles.save(tmp_path / "tiles")
    again = TiledTree.open(tmp_path / "tiles")
    assert again.chunks == tiles.chunks
    assert_same(again, tree)
    tiles.to_zarr(tmp_path / "a.zarr", chunks=16, overwrite=True)
    if isinstance(tree, ValueTree):
        assert_same(TiledTree.open(tmp_path / "a.zarr", chunks=11), tree)
        assert_same(TiledTree.from_array(tiles.to_dask(), like=tiles), tree)
    is_data = ~np.ma.getmaskarray(np.ma.asarray(tree))
    for pixels in zarr.open(tmp_path / "a.zarr")[:], tiles.to_dask().compute():
        assert pixels.dtype == tree.dtype and (pixels == np.asarray(tree))[is_data].all()


@pytest.fixture
def cover(tmp_path):
    """A GeoTIFF that GDAL wrote, with nodata and a palette."""
    pixels = np.kron(noise((30, 40)), np.ones((5, 5), "u1"))
    place = {"transform": rasterio.Affine(*METERS["transform"]), "crs": "EPSG:32635"}
    layout = {"tiled": True, "blockxsize": 32, "blockysize": 32, "compress": "deflate"}
    with rasterio.open(
        tmp_path / "cover.tif",
        "w",
        "GTiff",
        200,
        150,
        1,
        dtype="uint8",
        nodata=3,
        **place,
        **layout,
    ) as out:
        out.write(pixels, 1)
        out.write_colormap(1, {1: (0, 99, 0, 255), 2: (0, 0, 99, 255)})
    return tmp_path / "cover.tif"


def test_a_geotiff_keeps_its_meaning_through_steps_and_files(cover, tmp_path):
    def steps(own):
        return own.sieve("2ha").remap({1: 9}).dilate("50m")[3:, 5:]

    tiles, tree = steps(TiledTree.open(cover, chunks=(47, 64))), steps(ValueTree.open(cover))
    tiles.save(tmp_path / "tiles")
    tiles.to_zarr(tmp_path / "a.zarr", chunks=16, shards=(32, 48))
    for own in tiles, TiledTree.open(tmp_path / "tiles"), TiledTree.open(tmp_path / "a.zarr"):
        assert_same(own, tree)
        assert own.palette == own.compute().palette == tree.palette and own.bounds == tree.bounds
        assert (own.to_dask() == 3).sum().compute() == tree.nodata.area
    assert ValueTree(tiles).crs == zarr.open(tmp_path / "a.zarr").attrs["crs"] == "EPSG:32635"
    assert_same_table(
        TiledTree.open(cover, chunks=64).zones(cover), ValueTree.open(cover).zones(cover)
    )


def test_a_stack_is_read_by_windows(tmp_path):
    scan = ValueTree.open(ASSETS / "jobs" / "stent-truth.nii.gz")
    with pytest.raises(ValueError, match="cannot be read by windows"):
        TiledTree.open(ASSETS / "jobs" / "stent-truth.nii.gz")
    tiles = TiledTree.from_array(scan, chunks=50)
    assert (tiles[5:, 7:].affine == scan[5:, 7:].affine).all()
    assert_same(tiles.dilate("2mm"), scan.dilate("2mm"))
    ValueTree(np.asarray(scan)).save(tmp_path / "scan.tif")
    assert TiledTree.open(tmp_path / "scan.tif", stack=True, chunks=50) == scan


def test_an_xarray_and_its_store_bring_their_grid(tmp_path):
    coords = {"y": 95 - 10 * np.arange(9), "x": 5 + 10 * np.arange(7)}
    cover = xarray.DataArray(noise((9, 7)), coords, ("y", "x"), "cover", {"_FillValue": 3})
    cover.to_zarr(tmp_path / "a.zarr", consolidated=False)
    for tiles in (
        TiledTree(cover),
        TiledTree(cover.expand_dims("band")),
        TiledTree.open(tmp_path / "a.zarr" / "cover"),
        TiledTree(cover.chunk(4)),
        TiledTree.open(tmp_path / "a.zarr", chunks=4),
    ):
        assert_same(tiles, ValueTree(cover))
    with pytest.raises(ValueError, match=r"the arrays \['cover'\]"):
        TiledTree.open(tmp_path / "a.zarr", variable="height")


def failing(array):
    def chunk(block, block_id):
        if block_id == (1, 1):
            raise KeyError("the disk is gone")
        return block

    return TiledTree(da.from_array(array, chunks=4).map_blocks(chunk, meta=array[:0, :0]))


def test_an_interrupted_save_is_never_taken_for_a_whole_one(tmp_path):
    array, folder, store = noise((12, 12)), tmp_path / "tiles", tmp_path / "a.zarr"
    with dask.config.set(scheduler="synchronous"):
        with pytest.raises(KeyError):
            failing(array).save(folder)
        with pytest.raises(ValueError, match="interrupted"):
            TiledTree.open(folder)
        TiledTree.from_array(array, chunks=5).save(folder)
        TiledTree(array).to_zarr(store)
        with pytest.raises(KeyError):
            failing(array + 1).save(folder)
        with pytest.raises(KeyError):
            failing(array + 1).to_zarr(store, overwrite=True)
        assert TiledTree.open(folder) == TiledTree.open(store) == ValueTree(array)
        memory = zarr.storage.MemoryStore()
        with pytest.raises(KeyError):
            failing(array).to_zarr(memory)
        with pytest.raises(ValueError, match="interrupted"):
            TiledTree.open(memory)


def test_tiles_may_replace_those_that_they_come_from(tmp_path):
    array, folder, store = noise((12, 12)), tmp_path / "tiles", tmp_path / "a.zarr"
    TiledTree.from_array(array, chunks=5).save(folder)
    TiledTree.open(folder).to_zarr(store, chunks=4)
    TiledTree.open(folder).sieve(3).save(folder)
    TiledTree.open(store, chunks=4).sieve(3).to_zarr(store, overwrite=True)
    assert TiledTree.open(folder) == TiledTree.open(store) == ValueTree(array).sieve(3)
    for path, write in (
        (folder, TiledTree.save),
        (store, lambda own, at: own.to_zarr(at, overwrite=True)),
    ):
        old = TiledTree.open(path)
        write(old, path)
        with pytest.raises((ValueError, FileNotFoundError), match="open it again"):
            old.compute()
    assert len(list(folder.iterdir())) == 9 + 2 and len(list(tmp_path.iterdir())) == 2


def test_nothing_else_is_overwritten(tmp_path):
    tiles = TiledTree(noise((4, 4)))
    tiles.to_zarr(tmp_path / "a.zarr")
    for write in (
        lambda: tiles.save(tmp_path),
        lambda: tiles.to_zarr(tmp_path, overwrite=True),
        lambda: tiles.to_zarr(tmp_path / "a.zarr"),
    ):
        with pytest.raises(FileExistsError):
            write()


def test_a_folder_of_version_1_still_opens():
    tiles = TiledTree.open(pathlib.Path(__file__).parent / "fixtures" / "tiles-1")
    pixels = (np.arange(63).reshape(7, 9) // 5 % 4).astype("u2")
    assert tiles.chunks == ((4, 3), (5, 4)) and tiles.dtype == pixels.dtype
    assert_same(tiles, ValueTree.from_array(pixels, nodata=3, **METERS))


def test_a_damaged_folder_is_refused(tmp_path):
    TiledTree.from_array(noise((9, 9)), chunks=5).save(tmp_path)
    index = (tmp_path / "tiles.json").read_text()
    for text, words in (
        (index[:30], "damaged"),
        (index.replace("[5, 4]", "[6, 4]"), "damaged"),
        (index.replace('n": 1', 'n": 2'), "later"),
    ):
        (tmp_path / "tiles.json").write_text(text)
        with pytest.raises(ValueError, match=words):
            TiledTree.open(tmp_path)
    (tmp_path / "tiles.json").write_text(index)
    next(tmp_path.glob("*-2.qmk")).unlink()
    with pytest.raises(FileNotFoundError, match="is missing"):
        TiledTree.open(tmp_path)


def test_unnamed_nodata_is_never_written_as_data(tmp_path):
    row = np.ma.masked_equal(np.array([[255, 1, 9, 1]], "u1"), 9)
    tiles = TiledTree.from_array(row, chunks=2)
    with pytest.raises(ValueError, match="nodata="):
        tiles.to_zarr(tmp_path / "a.zarr")
    assert not list(tmp_path.iterdir()) and tiles.to_dask().compute().tolist() == row.tolist()
    TiledTree.from_array(tiles, nodata=7).to_zarr(tmp_path / "a.zarr")
    assert zarr.open(tmp_path / "a.zarr")[:].tolist() == [[255, 1, 7, 1]]
    with pytest.warns(Notice, match="no nodata"):
        (tiles == 1).to_zarr(tmp_path / "b.zarr")


def test_a_cluster_gives_one_trees_answers_though_workers_are_killed(cover, tmp_path):
    def deadly(values):
        """Kills the first worker that runs it."""
        try:
            (tmp_path / "killed").touch(exist_ok=False)
        except FileExistsError:
            return values > 0
        os.kill(os.getpid(), signal.SIGTERM)

    tree = ValueTree.open(cover)
    with Client(
        n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1", silence_logs=50
    ):
        clean = TiledTree.open(cover, chunks=(41, 53)).sieve(60).persist()
        wait(clean)
        # The caller tries the function once, and then a worker dies with tiles and rims in its memory.
        (tmp_path / "killed").touch()
        labels = clean.select(deadly).dilate(1).label()
        (tmp_path / "killed").unlink()
        labels.to_zarr(tmp_path / "labels.zarr")
        assert (tmp_path / "killed").exists()
        assert TiledTree.open(tmp_path / "labels.zarr") == labels
        assert_same_parts((clean > 0).dilate(1), (tree.sieve(60) > 0).dilate(1))
        assert_same(clean, tree.sieve(60))
        assert_same_table(clean.values(), tree.sieve(60).values())
        assert_same_table(clean.contacts(), tree.sieve(60).contacts())
        assert (
            compare(tree, clean, keep_values=True)["values"]
            == compare(tree, tree.sieve(60), keep_values=True)["values"]
        )
        assert TiledTree(da.from_array(spiral(41), chunks=7)).values()["components"].tolist() == [
            1,
            1,
        ]
