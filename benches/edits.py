#!/usr/bin/env python3
"""Times local work on large label maps from Python, and checks its results.

    pip install . connected-components-3d rasterio tifffile zarr
    python3 benches/edits.py FOLDER

FOLDER has modis.tif and connectomics.tif.
"""

import argparse
import itertools
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from label_maps import load
from measuring import Row, agree, fastest, print_table
from quadmask import ValueTree

STROKES = 200
TILE = 250


def strokes(path: Path) -> Row:
    """Paints squares of 5×5 at random places, each with a new id. Zarr holds its chunks in memory."""
    labels = load(path)
    places = np.random.default_rng(1).integers(min(labels.shape) - 5, size=(STROKES, 3)).tolist()

    def paint(volume: Any, ids: Any) -> None:
        for z, y, x in places:
            volume[z, y : y + 5, x : x + 5] = next(ids)

    chunked, tree = zarr.create_array({}, data=labels, chunks=(64,) * 3), ValueTree(labels)
    first = int(labels.max()) + 1
    ids = itertools.count(first)
    theirs, ours = (fastest(lambda own=own: paint(own, ids))[0] for own in (chunked, tree))  # type: ignore[misc]
    paint(chunked, itertools.count(first))
    paint(tree, itertools.count(first))
    agree("the voxels", True, np.array_equal(chunked[:], tree))
    return Row(f"{STROKES} strokes", path.stem, "Zarr", theirs, ours)


def mosaic(path: Path) -> Row:
    """Joins windows of a map of components, and the same tiles made from arrays."""
    ids = ValueTree.open(path).label()
    corners = itertools.product(*(range(0, side, TILE) for side in ids.shape))
    windows = [ids[y : y + TILE, x : x + TILE] for y, x in corners]
    tiles = [
        ValueTree.from_array(np.asarray(own), transform=own.transform, crs=own.crs)
        for own in windows
    ]
    theirs, expected = fastest(lambda: ValueTree.mosaic(tiles))
    ours, found = fastest(lambda: ValueTree.mosaic(windows))
    agree("the mosaic", True, expected == found == ids)
    return Row(f"mosaic of {len(windows)} windows", path.stem, "tiles from arrays", theirs, ours)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    print_table([strokes(folder / "connectomics.tif"), mosaic(folder / "modis.tif")])


if __name__ == "__main__":
    main()
