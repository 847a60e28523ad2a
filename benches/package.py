#!/usr/bin/env python3
"""Races the Python package from a NumPy array to the result, and fails if a peer's answer differs.

pip install . dask-image distributed opencv-python-headless rasterio rlemasklib
python3 benches/package.py KOPPEN.tif
"""

import argparse
import time
import timeit
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cv2
import dask.array as da
import numpy as np
import rasterio
from dask_image import ndmeasure
from distributed import Client, wait
from measuring import ROOT, Row, agree, fastest, print_table
from quadmask import Quadtree
from rasterio import features
from rlemasklib import RLEMask


def masks(name: str) -> Iterator[Row]:
    is_set = np.asarray(Quadtree.open(ROOT / "assets" / f"{name}.png"))
    mask, labels = is_set.view(np.uint8), np.empty(is_set.shape, np.int32)
    own, parts = fastest(lambda: Quadtree(mask).components())
    took, found = fastest(lambda: cv2.connectedComponentsWithStats(mask, labels, connectivity=8))
    agree("the areas", sorted(found[2][1:, cv2.CC_STAT_AREA]), sorted(parts["area"]))
    yield Row("components", name, "OpenCV", took, own)

    # Runs go down the columns, so this peer gets the order that it reads fastest.
    columns = np.asfortranarray(mask)
    took, runs = fastest(lambda: RLEMask.from_array(columns).connected_components_with_stats(8))
    agree("the count", len(runs[0]), len(parts["area"]))
    yield Row("components", name, "rlemasklib", took, own)
    took, grown = fastest(lambda: RLEMask.from_array(columns).dilate("square", 17).area())
    own, area = fastest(lambda: Quadtree(mask).dilate(8, square=True).area)
    agree("the dilation", grown, area)
    yield Row("dilate by a square of 17", name, "rlemasklib", took, own)

    took, shapes = fastest(lambda: list(features.shapes(mask, mask=is_set, connectivity=8)))
    own, polygons = fastest(lambda: Quadtree(mask).polygons())
    agree("the polygons", len(shapes), len(polygons))
    yield Row("polygons", name, "rasterio", took, own)


def on_workers(path: Path) -> Row:
    """Counts the parts of the arid class. It is in the workers' memory first, in chunks that suit the peer."""

    def read(block_info: dict[None, Any]) -> Any:
        with rasterio.open(path) as file:
            return file.read(1, window=tuple(block_info[None]["array-location"])) == 2

    arid = da.map_blocks(read, chunks=((10_800,) * 2, (10_800,) * 4), meta=np.empty((0, 0), bool))
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None):
        arid = arid.persist()
        wait(arid)
        start = time.perf_counter()
        count = ndmeasure.label(arid, np.ones((3, 3)))[1].compute()
        took = 1e3 * (time.perf_counter() - start)
        own, parts = fastest(lambda: Quadtree(arid).components())
    agree("the count", count, len(parts["area"]))
    return Row("components, on two workers", path.stem, "dask-image", took, own)


def overheads() -> None:
    tree = Quadtree(np.eye(64))
    names = {"tree": tree, "leaf": tree.leaf_at(9, 9)}
    for call in "tree.area", "tree[3, 4]", "tree.leaf_at(3, 4)", "leaf.gtequal_adj_neighbor('E')":
        print(f"{call}: {min(timeit.repeat(call, globals=names, number=100_000)) * 10:.2f} µs")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("koppen", type=Path, metavar="KOPPEN.tif")
    path = parser.parse_args().koppen
    overheads()
    print_table([*masks("europe"), *masks("gravel"), on_workers(path)])


if __name__ == "__main__":
    main()
