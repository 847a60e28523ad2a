#!/usr/bin/env python3
"""Races the steps of a label map from Python, and fails if a peer's answer differs.

    pip install . connected-components-3d fastmorph fastremap rasterio scikit-image tifffile
    python3 benches/label_steps.py FOLDER

FOLDER has connectomics.tif and modis.tif. A peer starts from an array, and quadmask from a tree.
Peak memory is that of a process of its own which holds the input and does the job once. It needs Linux.
"""

import argparse
import multiprocessing
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import cc3d
import fastmorph
import fastremap
import numpy as np
from label_maps import Array, load
from measuring import agree, fastest, two_digits
from quadmask import ValueTree
from skimage import segmentation


@dataclass
class Job:
    peer: str
    theirs: Callable[[Array], Any]
    ours: Callable[[ValueTree], Any]
    # Whether the peer's result and ours are the same answer.
    agrees: Callable[[Any, Any], bool]
    prepare: Callable[[Array], Array] = lambda labels: labels


def same_contacts(theirs: dict[tuple[int, int], float], ours: dict[str, Array]) -> bool:
    """cc3d leaves out the background."""
    rows = zip(*(ours[name].tolist() for name in ("a", "b", "area")))
    return theirs == {(a, b): area for a, b, area in rows if a}


def statistics(labels: Array) -> Any:
    return cc3d.statistics(cc3d.connected_components(labels), no_slice_conversion=True)


def same_areas(theirs: dict[str, Array], ours: dict[str, Array]) -> bool:
    return bool(np.array_equal(np.sort(theirs["voxel_counts"][1:]), np.sort(ours["area"])))


def same_inside(theirs: Array, ours: ValueTree) -> bool:
    """The two differ in whether the border wears a label."""
    inside = (slice(1, -1),) * theirs.ndim
    return bool(np.array_equal(theirs[inside], ours[inside]))


def with_gaps(labels: Array) -> Array:
    part = labels[:256, :256, :256] if labels.ndim == 3 else labels
    return np.where(part % 3 == 0, 0, part)


def same_but_ties(theirs: Array, ours: ValueTree) -> bool:
    """Of equally near labels, ours is the least."""
    found = np.asarray(ours)
    return bool(np.array_equal(theirs > 0, found > 0) and (found <= theirs).all())


def jobs(ids: list[int]) -> dict[str, Job]:
    table = dict(zip(ids, np.random.default_rng(1).permutation(ids).tolist()))
    return {
        "contacts": Job(
            "cc3d",
            lambda labels: cc3d.contacts(labels, connectivity=6 if labels.ndim == 3 else 4),
            ValueTree.contacts,
            same_contacts,
        ),
        "components": Job("cc3d", statistics, lambda own: own.components(background=0), same_areas),
        "erode by a cube of 1": Job(
            "fastmorph",
            lambda labels: fastmorph.erode(labels, parallel=2),
            lambda tree: tree.erode(1, square=True),
            same_inside,
        ),
        "dilate by 3": Job(
            "scikit-image",
            lambda labels: cast(Any, segmentation).expand_labels(labels, 3),
            lambda tree: tree.dilate(3),
            same_but_ties,
            with_gaps,
        ),
        "remap": Job(
            "fastremap",
            lambda labels: fastremap.remap(labels, table),
            lambda tree: tree.remap(table),
            np.array_equal,
        ),
    }


def peak(name: str, ids: list[int], path: Path) -> float:
    """The megabytes that a job's input and its work add to a process. Their file's type picks the side."""

    def status(key: str) -> float:
        return int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1e3

    job, before = jobs(ids)[name], status("VmRSS")
    source = np.load(path) if path.suffix == ".npy" else ValueTree.open(path)
    # This starts the peak anew, so that the reading does not count.
    Path("/proc/self/clear_refs").write_text("5")
    job.ours(source) if isinstance(source, ValueTree) else job.theirs(source)
    return status("VmHWM") - before


def race(path: Path, scratch: Path) -> None:
    whole = load(path)
    ids = fastremap.unique(whole).tolist()
    for name, job in jobs(ids).items():
        labels = job.prepare(whole)
        tree = ValueTree(labels)
        theirs, expected = fastest(lambda: job.theirs(labels))  # noqa: B023
        ours, found = fastest(lambda: job.ours(tree))  # noqa: B023
        agree(name, True, job.agrees(expected, found))
        np.save(scratch / "input.npy", labels)
        tree.save(scratch / "input.qmk")
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            peaks = [
                pool.apply(peak, (name, ids, scratch / f"input.{end}")) for end in ("qmk", "npy")
            ]
        times = f"{two_digits(theirs)} ms | {two_digits(ours)} ms | {two_digits(theirs / ours)}×"
        memory = f"{two_digits(peaks[0])} MB, to its {two_digits(peaks[1])}"
        print(f"| {path.stem} | {name} | {job.peer} | {times} | {memory} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    print(
        "| Data | Job | Peer | It takes | quadmask takes | Ratio | Our peak memory |\n"
        + "|---" * 7
        + "|"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name in "connectomics.tif", "modis.tif":
            race(folder / name, Path(scratch))


if __name__ == "__main__":
    main()
