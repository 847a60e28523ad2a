#!/usr/bin/env python3
"""Races least-cost paths against scikit-image, and fails if one costs over 1% more.

    pip install . rasterio scikit-image
    python3 benches/costs.py FOLDER

FOLDER has koppen.tif and modis.tif. Each path runs from corner to corner. Both start from an
array of costs.
"""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from measuring import Row, agree, fastest, print_table
from quadmask import ValueTree
from rasterio.windows import Window
from skimage.graph import route_through_array

# Every class costs from 1 to 10.
COSTS = 1.0 + (np.arange(256) * 7 + 3) % 10
WINDOWS = [
    ("koppen", "Europe", (20400, 3600, 4800, 3600)),
    ("koppen", "Tibet", (30000, 4200, 4800, 3600)),
    ("modis", "whole", (0, 0, 7200, 3600)),
]


def race(path: Path, name: str, window: tuple[int, int, int, int]) -> Row:
    with rasterio.open(path) as file:
        costs = COSTS[file.read(1, window=Window(*window))]
    x, y = window[2] - 10, window[3] - 10
    took, (_, theirs) = fastest(partial(route_through_array, costs, (10, 10), (y, x)))
    own, route = fastest(lambda: ValueTree(costs).least_cost_path((10, 10), (x, y)))
    share = route.cost / theirs
    agree("the cost, to 1%", True, share <= 1.01)
    work = f"least cost, {share:.1%} of the peer's"
    return Row(work, f"{path.stem}, {name}", "scikit-image", took, own)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    print_table([race(folder / f"{stem}.tif", name, window) for stem, name, window in WINDOWS])


if __name__ == "__main__":
    main()
