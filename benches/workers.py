#!/usr/bin/env python3
"""Races the Python package on Dask's workers against dask-image, and times its smallest calls.

pip install . dask-image distributed rasterio
python3 benches/workers.py KOPPEN.tif
"""

import argparse
import time
import timeit
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import rasterio
from dask_image import ndmeasure
from distributed import Client, wait
from measuring import Row, agree, fastest, print_table
from quadmask import Quadtree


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
    print_table([on_workers(path)])


if __name__ == "__main__":
    main()
