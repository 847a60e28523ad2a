#!/usr/bin/env python3
"""Measures `TiledTree` on Dask's workers, races it against dask-image, and times the package's smallest calls.

pip install '.[dask]' dask-image connected-components-3d
python3 benches/workers.py FOLDER [JOB...]

FOLDER has modis.tif, koppen.tif and connectomics.tif. The jobs are scale, label, seams and calls.
"""

import argparse
import functools
import itertools
import multiprocessing
import os
import pickle
import tempfile
import time
import timeit
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
from distributed import Client
from measuring import Row, agree, print_table
from quadmask import Quadtree, TiledTree, ValueTree, _core


@contextmanager
def cluster(workers: int, memory: str = "1.5GB") -> Iterator[Client]:
    """Each worker has one thread, also in the library, so that it stands for one core of a larger machine."""
    os.environ["RAYON_NUM_THREADS"] = "1"
    how = {"memory_limit": memory, "dashboard_address": None, "host": "127.0.0.1"}
    with Client(n_workers=workers, threads_per_worker=1, **how) as client:
        before = client.run(os.getpid)
        yield client
        agree("the workers, of which none may restart", before, client.run(os.getpid))


def peak_megabytes() -> float:
    """The peak memory of this process. Unlike `ru_maxrss`, this is not inherited from its parent."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) * 1024 / 1e6


@functools.cache
def pixels_of(path: Path) -> Any:
    return np.asarray(ValueTree.open(path))


def repeated_chunk(path: Path, block_info: dict[None, Any]) -> Any:
    rows, columns = (np.arange(*span) for span in block_info[None]["array-location"])
    return pixels_of(path).take(rows, 0, mode="wrap").take(columns, 1, mode="wrap")


def expected_values(path: Path, side: int) -> list[list[int]]:
    """The areas and the components of each value by cc3d.

    Each further column of copies adds the same, as does each further row. So four small maps give any larger one.
    """
    import cc3d

    pixels = pixels_of(path)
    (down, across), rest = np.divmod(side, pixels.shape)
    total = np.zeros((2, 256), int)
    for rows, columns in itertools.product((1, 2), repeat=2):
        height, width = np.multiply((rows, columns), pixels.shape) + rest
        small = np.tile(pixels + 1, (3, 3))[:height, :width].copy()
        labels, count = cc3d.connected_components(small, connectivity=8, return_N=True)
        values = np.zeros(count + 1, "u1")
        values[labels] = small - 1
        areas = sum(np.bincount(row - 1, minlength=256) for row in small)
        weight = (2 - down, down - 1)[rows - 1] * (2 - across, across - 1)[columns - 1]
        total += weight * np.array([areas, np.bincount(values[1:], minlength=256)])
    return list(total[:, total[0] > 0].tolist())


def count_values(path: Path, side: int, workers: int) -> tuple[float, float, float, Any]:
    """The seconds of `values`, the peak memory of the caller and of a worker, and the answer."""
    chunks = da.core.normalize_chunks(4096, (side, side))
    array = da.map_blocks(repeated_chunk, path, chunks=chunks, meta=np.empty((0, 0), "u1"))
    with cluster(workers) as client:
        client.run(warm, path)
        start = time.perf_counter()
        table = TiledTree(array).values()
        seconds = time.perf_counter() - start
        of_worker = max(client.run(peak_megabytes).values())
    return (
        seconds,
        peak_megabytes(),
        of_worker,
        [table[name].tolist() for name in ("area", "components")],
    )


def warm(path: Path) -> None:
    pixels_of(path)


def scale(folder: Path) -> None:
    """Each run has a caller of its own, so that its peak memory is that run's."""
    print(
        "| Side | Workers | Time | For each pixel | The caller's peak | A worker's peak |\n"
        + "|---" * 6
        + "|"
    )
    path = folder / "modis.tif"
    for side, workers in (100_000, 2), (31_623, 2), (100_000, 1):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, caller, worker, found = pool.submit(count_values, path, side, workers).result()
        agree("the values", expected_values(path, side), found)
        each = 1e9 * seconds / side**2
        print(
            f"| {side:,} | {workers} | {seconds:.1f} s | {each:.1f} ns | {caller:.0f} MB | {worker:.0f} MB |"
        )


def label_to_zarr(source: Path, chunks: int, how: str) -> tuple[float, int]:
    """The milliseconds to label one Zarr array into another, and the number of parts."""
    from dask_image import ndmeasure

    array, result = da.from_zarr(source, chunks=chunks), source.with_name(f"{how}.zarr")
    # The peer holds a label for each pixel, and would spend its time spilling them in 1.5 GB.
    with cluster(2, "9GB" if how == "peer" else "1.5GB"):
        start = time.perf_counter()
        if how == "peer":
            ndmeasure.label(array, np.ones((3,) * array.ndim))[0].to_zarr(result)
        elif how == "mask":
            TiledTree(array != 0).label().to_zarr(result)
        else:
            TiledTree(array).label(background=0).to_zarr(result)
        milliseconds = 1e3 * (time.perf_counter() - start)
    return milliseconds, int(da.from_zarr(result).max().compute())


def label(folder: Path) -> None:
    """The chunks are large, which suits the peer. It can only label the mask of the nonzero pixels."""
    rows = []
    for name, chunks in ("connectomics", 256), ("koppen", 8192):
        tiles = TiledTree.open(folder / f"{name}.tif", stack=name == "connectomics")
        with tempfile.TemporaryDirectory() as scratch:
            source = Path(scratch) / "source.zarr"
            (tiles == 2 if name == "koppen" else tiles).to_zarr(source)
            theirs, count = label_to_zarr(source, chunks, "peer")
            own, found = label_to_zarr(source, chunks, "mask")
            agree("the count", count, found)
            rows.append(Row("label a mask", name, "dask-image", theirs, own))
            if name == "connectomics":
                own, _ = label_to_zarr(source, chunks, "values")
                print(f"Labelling each id of {name} apart takes {own:,.0f} ms.")
    print_table(rows)


def seams(folder: Path) -> None:
    """The bytes of modis, as one tile in the middle of a larger map."""
    tile = ValueTree.open(folder / "modis.tif")
    height, width = tile.shape
    job: dict[str, Any] = {
        "goal": "sieve",
        "neighbors": None,
        "left_out": [],
        "background": 0,
        "area": 10,
    }
    whole = tile._core.blank_map([3 * width, 3 * height], tile._core)
    parts = _core.Parts(whole, job | {"count": 0, "is_for_each": False})
    # The edges of modis are all sea or ice, so a seam is measured on a window of Eurasia.
    land = tile[600:1200, 4000:6000]
    rim = len(parts.rim(land._core, [width, height])) / (2 * sum(land.shape))
    for name, tree in ("modis", tile), ("Eurasia", land):
        each = [own / np.prod(tree.shape) for own in (tree.nbytes, len(pickle.dumps(tree)))]
        print(f"{name}: {each[0]:.2f} bytes for each pixel in memory, and {each[1]:.3f} saved")
    print(f"A rim in Eurasia: {rim:.1f} bytes for each pixel of its faces")


def calls(_: Path) -> None:
    tree = Quadtree(np.eye(64))
    names = {"tree": tree, "leaf": tree.leaf_at(9, 9)}
    for call in "tree.area", "tree[3, 4]", "tree.leaf_at(3, 4)", "leaf.gtequal_adj_neighbor('E')":
        print(f"{call}: {min(timeit.repeat(call, globals=names, number=100_000)) * 10:.2f} µs")


def main() -> None:
    jobs = {job.__name__: job for job in (scale, label, seams, calls)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("jobs", nargs="*", metavar="JOB", default=jobs)
    given = parser.parse_args()
    for name in given.jobs:
        jobs[name](given.folder.resolve())


if __name__ == "__main__":
    main()
