#!/usr/bin/env python3
"""Races the Python package on a map, texture, label maps and volumes, and checks every answer.

    pip install . connected-components-3d edt matplotlib opencv-python-headless rasterio \\
        rlemasklib scipy tifffile
    python3 benches/overview.py FOLDER [--chart FILE.svg]

FOLDER has koppen.tif, modis.tif, brain.tif and connectomics.tif. Both sides use two threads if they can.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import cc3d
import cv2
import edt
import numpy as np
from label_maps import Array, load
from measuring import ROOT, agree, fastest, two_digits
from quadmask import Octree, Quadtree, ValueTree, compare
from rasterio import features
from rlemasklib import RLEMask
from scipy import ndimage, spatial


@dataclass
class Line:
    job: str
    peer: str
    theirs: float
    on_arrays: float
    on_trees: float


def race(
    job: str,
    peer: str,
    theirs: Callable[[], Any],
    ours: Callable[..., Any],
    inputs: list[Callable[[], Any]],
    is_same: Callable[[Any, Any], Any] = np.array_equal,
) -> Line:
    """`ours` takes the trees that `inputs` build from arrays."""

    def from_arrays() -> Any:
        result = ours(*(build() for build in inputs))
        return np.asarray(result) if isinstance(result, Quadtree | Octree | ValueTree) else result

    print(f"timing {job} against {peer}", file=sys.stderr)
    took, expected = fastest(theirs)
    on_arrays, found = fastest(from_arrays)
    agree(job, True, bool(is_same(expected, found)))
    return Line(job, peer, took, on_arrays, fastest(partial(ours, *(b() for b in inputs)))[0])


def moved(pixels: Array) -> Array:
    return np.pad(pixels[..., :-2], [(0, 0)] * (pixels.ndim - 1) + [(2, 0)])


def masks(path: Path) -> Iterator[Line]:
    is_set = np.asarray(Quadtree.open(path))
    mask, other = is_set.view(np.uint8), moved(is_set)
    labels, out = np.empty(mask.shape, np.int32), np.empty_like(mask)
    tree: list[Callable[[], Any]] = [partial(Quadtree, is_set)]
    yield race(
        "components",
        "OpenCV",
        lambda: cv2.connectedComponentsWithStats(mask, labels, connectivity=8)[2],
        Quadtree.components,
        tree,
        lambda theirs, ours: sorted(theirs[1:, cv2.CC_STAT_AREA]) == sorted(ours["area"]),
    )
    # Runs go down the columns, so this peer gets the order that it reads fastest.
    columns = np.asfortranarray(mask)
    yield race(
        "components",
        "rlemasklib",
        lambda: RLEMask.from_array(columns).connected_components_with_stats(8)[0],
        Quadtree.components,
        tree,
        lambda theirs, ours: len(theirs) == len(ours["area"]),
    )
    yield race(
        "polygons",
        "rasterio",
        lambda: list(features.shapes(mask, mask=is_set, connectivity=8)),
        Quadtree.polygons,
        tree,
        lambda theirs, ours: len(theirs) == len(ours),
    )
    for radius in 8, 1:
        offsets = np.arange(-radius, radius + 1)
        disk = (np.hypot(offsets, offsets[:, None]) <= radius).astype(np.uint8)
        dilate = partial(Quadtree.dilate, radius=radius)
        yield race(f"dilate {radius}", "OpenCV", partial(cv2.dilate, mask, disk, out), dilate, tree)
    union = partial(np.bitwise_or, mask, other.view(np.uint8), out)
    yield race("union", "NumPy", union, Quadtree.__or__, [*tree, partial(Quadtree, other)])


def components(labels: Array) -> Line:
    def areas() -> Any:
        parts = cc3d.connected_components(labels)
        return cc3d.statistics(parts, no_slice_conversion=True)["voxel_counts"][1:]

    return race(
        "components",
        "cc3d",
        areas,
        partial(ValueTree.components, background=0),
        [partial(ValueTree, labels)],
        lambda theirs, ours: np.array_equal(np.sort(theirs), np.sort(ours["area"])),
    )


def label_map(path: Path) -> Iterator[Line]:
    a = load(path)
    yield components(a)
    yield race(
        "sieve 10",
        "rasterio",
        partial(features.sieve, a, 10, np.empty_like(a), connectivity=4),
        lambda tree: tree.sieve(10),
        [partial(ValueTree, a)],
        # The two break ties in different ways.
        lambda theirs, ours: np.count_nonzero(theirs != ours) < np.count_nonzero(theirs != a) / 20,
    )
    b, count = moved(a), int(a.max()) + 1

    def table() -> Array:
        # A few rows at a time stay in the cache, where the whole would be widened to 64 bits.
        kind = np.min_scalar_type(count**2)
        rows = (slice(y, y + 4) for y in range(0, len(a), 4))
        pairs = (a[own].astype(kind, copy=False) * count + b[own] for own in rows)
        return np.asarray(sum(np.bincount(own.ravel(), minlength=count**2) for own in pairs))

    yield race(
        "confusion table",
        "NumPy",
        table,
        partial(compare, keep_values=True),
        [partial(ValueTree, a), partial(ValueTree, b)],
        lambda theirs, ours: list(theirs[theirs > 0]) == [row["area"] for row in ours["confusion"]],
    )


def mean_surface_distance(*masks: Array) -> float:
    a, b = (np.argwhere(mask & ~ndimage.binary_erosion(mask)) for mask in masks)
    found = [
        spatial.KDTree(to, balanced_tree=False).query(start, workers=2)[0]
        for start, to in ((a, b), (b, a))
    ]
    return float(np.concatenate(found).mean())


def scan(path: Path) -> Iterator[Line]:
    labels = load(path)
    yield components(labels)
    a, b = labels == 2, moved(labels == 2)
    yield race(
        "erode 3",
        "edt",
        lambda: edt.edtsq(a, parallel=2) > 9,
        lambda tree: tree.erode(3),
        [partial(Octree, a)],
    )
    yield race(
        "surface distances",
        "SciPy",
        partial(mean_surface_distance, a, b),
        partial(compare, distances=True),
        [partial(Octree, a), partial(Octree, b)],
        lambda theirs, ours: abs(theirs - ours["mean_surface_distance"]) < 1e-9,
    )


def instances(path: Path) -> Iterator[Line]:
    labels = load(path)
    yield components(labels)
    yield race(
        "drop under 100",
        "cc3d",
        partial(cc3d.dust, labels, 100),
        lambda tree: tree.drop_small(100),
        [partial(ValueTree, labels)],
    )


def draw(groups: dict[str, list[Line]], path: Path) -> None:
    from matplotlib import pyplot, rcParams

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "quadmask", "font.size": 10})
    figure, axes = pyplot.subplots(figsize=(8, 7.5), layout="constrained")
    labels: list[str] = []
    ratios: list[tuple[int, float, float]] = []
    for name, lines in groups.items():
        labels.append(name)
        for line in lines:
            ratios.append((len(labels), line.theirs / line.on_arrays, line.theirs / line.on_trees))
            labels.append(f"{line.job}, against {line.peer}")
    rows, on_arrays, on_trees = zip(*ratios)
    axes.axvspan(1e-3, 1, color="#f6e9e4")
    axes.hlines(rows, on_arrays, on_trees, color="#b8bec6")
    axes.plot(on_arrays, rows, "o", color="#d9820b", label="from arrays, to arrays")
    axes.plot(on_trees, rows, "D", color="#1f5fa8", label="from trees, to trees")
    axes.set(xscale="log", xlim=(min(on_arrays) / 1.5, max(on_trees) * 1.5))
    axes.set(xlabel="the peer's time over quadmask's; in the shade, the peer wins")
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x", color="#dde1e6")
    for label in axes.get_yticklabels():
        label.set_fontweight("bold" if label.get_text() in groups else "normal")
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.set_ylim(len(labels), -1)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--chart", type=Path, help="also draw the ratios")
    args = parser.parse_args()
    groups = {
        "A map: europe": list(masks(ROOT / "assets" / "europe.png")),
        "Texture: gravel": list(masks(ROOT / "assets" / "gravel.png")),
        "A smooth label map: koppen": list(label_map(args.folder / "koppen.tif")),
        "A textured label map: modis": list(label_map(args.folder / "modis.tif")),
        "A scan: brain": list(scan(args.folder / "brain.tif")),
        "A volume of many labels: connectomics": list(instances(args.folder / "connectomics.tif")),
    }
    print("| Data | Job | Peer | It takes | From arrays | From trees |\n" + "|---" * 6 + "|")
    for name, lines in groups.items():
        for line in lines:
            cells = [name if line is lines[0] else "", line.job, line.peer]
            cells.append(f"{two_digits(line.theirs)} ms")
            for own in line.on_arrays, line.on_trees:
                ratio = f"{two_digits(line.theirs / own)}×"
                cells.append(ratio if own <= line.theirs else f"**{ratio}**")
            print(f"| {' | '.join(cells)} |")
    if args.chart:
        draw(groups, args.chart)


if __name__ == "__main__":
    main()
