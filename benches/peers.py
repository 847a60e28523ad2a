"""The races of compare.py. A peer reuses its buffers where it can, and its answer is checked."""

import json
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import pyastar2d
from measuring import QUADMASK, Row, Run, agree, criterion, fastest, quadmask, run
from numpy.typing import NDArray
from rasterio import features

# Larger images run only the races whose arrays fit in memory many times over.
MOST_PIXELS = 1 << 27

OPENCV_JOB = """
import sys, cv2
mask = cv2.imread(sys.argv[1], cv2.IMREAD_GRAYSCALE)
cv2.threshold(mask, 127, 255, cv2.THRESH_BINARY_INV, dst=mask)
print(cv2.connectedComponentsWithStats(mask, connectivity=8)[0] - 1)
"""


def read(image: Path) -> NDArray[Any]:
    return (np.asarray(cv2.imread(str(image), cv2.IMREAD_GRAYSCALE)) < 128).view(np.uint8)


def whole_process(image: Path, scratch: Path) -> Iterator[Row]:
    def both(work: str, peer: str, theirs: Run, ours: Run) -> Iterator[Row]:
        yield Row(work, image.stem, peer, theirs.milliseconds, ours.milliseconds)
        yield Row(f"{work}, peak memory", image.stem, peer, theirs.megabytes, ours.megabytes, "MB")

    opencv = run([sys.executable, "-c", OPENCV_JOB, image], 2)
    ours = run([QUADMASK, "measure", image, "--json"], 5)
    agree("components", int(opencv.output), json.loads(ours.output)["components_8"])
    yield from both("file to measures", "OpenCV", opencv, ours)
    quadmask("convert", image, scratch / "a.qmk")
    infos = (run([QUADMASK, "info", path], 15) for path in (image, scratch / "a.qmk"))
    yield from both("open a saved tree", "our PNG reader", *infos)


def in_memory(image: Path, scratch: Path) -> Iterator[Row]:
    mask, measures = read(image), quadmask("measure", image)
    is_small, count = mask.size <= MOST_PIXELS, measures["components_8"]
    wanted = "^(components|outlines|distance|dilate (1|8|50)|drop small|build)/.*/quadmask$"
    wanted += "|^(build|gtequal_adj .*)/.*/(quadmask|textbook)$" if is_small else ""
    times = criterion(["build", "procedures", "regions", "operations"], wanted, [image])

    def row(work: str, peer: str, theirs: float, *jobs: str) -> Row:
        ours = sum(times[f"{job}/{image.stem}/quadmask"] for job in jobs or [work])
        return Row(work, image.stem, peer, theirs, ours)

    def check_area(result: NDArray[Any], *step: str) -> None:
        agree(step[0], np.count_nonzero(result), quadmask("info", image, *step)["area"])

    labels, out = np.empty(mask.shape, np.int32), np.empty_like(mask)
    took, found = fastest(lambda: cv2.connectedComponentsWithStats(mask, labels, connectivity=8))
    agree("components", found[0] - 1, count)
    yield row("components", "OpenCV", took)
    yield row("components from pixels", "OpenCV", took, "build", "components")
    for radius in 1, 8:
        offsets = np.arange(-radius, radius + 1)
        disk = (np.hypot(offsets, offsets[:, None]) <= radius).astype(np.uint8)
        took, _ = fastest(partial(cv2.dilate, mask, disk, out))
        check_area(out, f"--dilate={radius}")
        yield row(f"dilate {radius}", "OpenCV", took)
    if not is_small:
        return

    sea, gaps = 1 - mask, np.empty(mask.shape, np.float32)
    took, _ = fastest(lambda: cv2.distanceTransform(sea, cv2.DIST_L2, cv2.DIST_MASK_PRECISE, gaps))
    check_area(gaps <= 50.001, "--dilate=50")
    yield row("dilate 50", "OpenCV", took)
    took, rings = fastest(lambda: cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE))
    agree("rings", len(rings[0]), 2 * count - measures["euler_8"])
    yield row("outlines", "OpenCV", took)
    took, _ = fastest(lambda: cv2.distanceTransform(mask, cv2.DIST_C, 3, gaps))
    yield row("chessboard distance", "OpenCV", took, "distance")
    took, _ = fastest(lambda: features.sieve(mask, 10, out, connectivity=8))
    yield row("drop small", "rasterio", took)

    took, written = fastest(lambda: to_geojson(image, scratch / "a.geojson"))
    agree("features", written, count)
    ours = run([QUADMASK, "convert", image, scratch / "b.geojson"], 9)
    yield Row("file to GeoJSON", image.stem, "rasterio", took, ours.milliseconds)
    for job in "build", "gtequal_adj in order", "gtequal_adj shuffled":
        yield row(job, "textbook", times[f"{job}/{image.stem}/textbook"])


def to_geojson(image: Path, path: Path) -> int:
    mask = read(image)
    shapes = features.shapes(mask, mask=mask.view(bool), connectivity=8)
    found = [{"type": "Feature", "properties": {}, "geometry": shape} for shape, _ in shapes]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": found}))
    return len(found)


def paths(image: Path) -> Iterator[Row]:
    """The queries are in the .txt file of the image's name."""
    queries = np.loadtxt(image.with_suffix(".txt"), usecols=range(4), dtype=int, ndmin=2)
    times = criterion(["paths"], "^path/.*/(no setup|router)$", [image, image.with_suffix(".txt")])
    weights = np.where(read(image), np.inf, 1).astype(np.float32)
    search = partial(pyastar2d.astar_path, weights, allow_diagonal=True)
    took, found = fastest(lambda: [search((q[1], q[0]), (q[3], q[2])) for q in queries])
    ours = quadmask("path", image, "--queries", image.with_suffix(".txt"))["paths"]
    # Its paths may cut between two corners, so it can find more.
    missed = [grid is None and own["length"] is not None for grid, own in zip(found, ours)]
    agree("paths that only one finds", sum(missed), 0)
    for entrant in "no setup", "router":
        own = times[f"path/{image.stem}/{entrant}"]
        yield Row(f"path, {entrant}", image.stem, "pyastar2d", took / len(ours), own / len(ours))
