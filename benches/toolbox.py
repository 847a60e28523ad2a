#!/usr/bin/env python3
"""Races the toolbox for label maps and volumes, and fails if a peer's answer differs.

    pip install . connected-components-3d edt rasterio scipy tifffile
    cargo build --release --features cli
    python3 benches/toolbox.py FOLDER

FOLDER has brain.tif, connectomics.tif, koppen.tif and modis.tif. Both sides use two threads if they can.
"""

import argparse
import json
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import cc3d
import edt
import numpy as np
from label_maps import Array, load
from measuring import QUADMASK, Row, agree, fastest, print_table, run
from quadmask import Octree, ValueTree, compare
from rasterio import features
from scipy import ndimage, spatial


def moved(pixels: Array) -> Array:
    return np.pad(pixels[..., :-2], [(0, 0)] * (pixels.ndim - 1) + [(2, 0)])


def mean_surface_distance(paths: list[Path]) -> float:
    masks = [np.load(path) for path in paths]
    a, b = (np.argwhere(mask & ~ndimage.binary_erosion(mask)) for mask in masks)
    found = [
        spatial.KDTree(to, balanced_tree=False).query(start, workers=2)[0]
        for start, to in ((a, b), (b, a))
    ]
    return float(np.concatenate(found).mean())


def brain(path: Path, scratch: Path) -> Iterator[Row]:
    mask, files = load(path) == 2, [scratch / "a.npy", scratch / "b.npy"]
    np.save(files[0], mask)
    np.save(files[1], moved(mask))
    took, mean = fastest(partial(mean_surface_distance, files))
    ours = run([QUADMASK, "compare", *files, "--stack", "--distances", "--json"], 15)
    agree("the mean", round(mean, 9), round(json.loads(ours.output)["mean_surface_distance"], 9))
    yield Row("files to surface distances", path.stem, "SciPy", took, ours.milliseconds)
    took, thinned = fastest(lambda: edt.edtsq(mask, parallel=2) > 9)
    own, tree = fastest(partial(Octree(mask).erode, 3))
    agree("erosion", True, np.array_equal(thinned, tree))
    yield Row("erode 3", path.stem, "edt", took, own)


def sieve(path: Path) -> Row:
    classes = load(path)
    out = np.empty_like(classes)
    took, _ = fastest(partial(features.sieve, classes, 10, out, connectivity=4))
    own, tree = fastest(partial(ValueTree(classes).sieve, 10))
    differing = np.count_nonzero(np.asarray(tree) != out)
    agree("the sieve, but for ties", differing < np.count_nonzero(classes != out) / 20, True)
    return Row("sieve 10", path.stem, "rasterio", took, own)


def dust(path: Path) -> Row:
    labels = load(path)
    took, kept = fastest(partial(cc3d.dust, labels, 100))
    own, tree = fastest(partial(ValueTree(labels).drop_small, 100))
    agree("the dust", True, np.array_equal(kept, tree))
    return Row("drop under 100", path.stem, "cc3d", took, own)


def confusion(path: Path) -> Row:
    a = load(path)
    b, count = moved(a), int(a.max()) + 1

    def table() -> Array:
        # A few rows at a time stay in the cache, where the whole would be widened to 64 bits.
        bands = (a[y : y + 4] * count + b[y : y + 4] for y in range(0, len(a), 4))
        return np.asarray(sum(np.bincount(band.ravel(), minlength=count**2) for band in bands))

    took, theirs = fastest(table)
    own, ours = fastest(partial(compare, ValueTree(a), ValueTree(b), keep_values=True))
    agree("the table", theirs[theirs > 0].tolist(), [pair["area"] for pair in ours["confusion"]])
    return Row("confusion", path.stem, "NumPy", took, own)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as name:
        rows = [*brain(folder / "brain.tif", Path(name)), dust(folder / "connectomics.tif")]
    rows += [sieve(folder / "modis.tif"), sieve(folder / "koppen.tif")]
    print_table([*rows, confusion(folder / "koppen.tif")])


if __name__ == "__main__":
    main()
