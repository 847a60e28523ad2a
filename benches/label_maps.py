#!/usr/bin/env python3
"""Races the command on label maps and volumes, and fails if a peer's answer differs.

    pip install connected-components-3d rasterio tifffile
    cargo build --release --features cli
    python3 benches/label_maps.py FILE.tif|FILE.npy ...

quadmask is timed as a whole process, on one thread and on two. A peer runs in this process.
"""

import argparse
import json
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import cc3d
import numpy as np
import rasterio
import tifffile
from measuring import QUADMASK, Run, agree, fastest, run
from numpy.typing import NDArray

Array = NDArray[Any]
Line = tuple[str, str, float, list[Run]]


def is_stack(path: Path) -> bool:
    return path.suffix == ".tif" and len(tifffile.TiffFile(path).pages) > 1


def load(path: Path) -> Array:
    if path.suffix == ".npy" or is_stack(path):
        return np.asarray(np.load(path) if path.suffix == ".npy" else tifffile.imread(path))
    with rasterio.open(path) as dataset:
        return np.asarray(dataset.read(1))


def ours(*args: str | Path) -> list[Run]:
    return [run([QUADMASK, *args, "--json"], 5, {"RAYON_NUM_THREADS": n}) for n in "12"]


def statistics(path: Path) -> int:
    labels, count = cc3d.connected_components(load(path), return_N=True)
    cc3d.statistics(labels, no_slice_conversion=True)
    return int(count)


def census(path: Path) -> Iterator[Line]:
    stack = ["--stack"] if is_stack(path) else []
    took, count = fastest(partial(statistics, path))
    runs = ours("values", path, *stack)
    values = json.loads(runs[1].output)["values"]
    agree("components", count, sum(row["components"] for row in values if row["value"] != 0))
    agree("one thread and two", runs[0].output, runs[1].output)
    yield "file to each value's components", "cc3d", took, runs


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
    print(
        "| Work | Image | Peer | It takes | One thread | Two threads | Peak memory |\n"
        + "|---" * 7
        + "|"
    )
    for path in parser.parse_args().files:
        for work, peer, took, runs in census(path):
            cells = [f"{one.milliseconds:,.0f} ms, {took / one.milliseconds:.1f}×" for one in runs]
            cells += [f"{runs[1].megabytes:.0f} MB"]
            print(f"| {work} | {path.name} | {peer} | {took:,.0f} ms | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
