#!/usr/bin/env python3
"""Races quadmask against other tools in one run, and fails if their answers differ.

    pip install opencv-python-headless rasterio pyastar2d connected-components-3d tifffile matplotlib
    python3 benches/compare.py [IMAGE ...] [--volume STACK.tif] [--paths MAP ...] [--chart FILE.svg]

Whole processes are timed on the last image.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import ROOT, Row, print_table, two_digits


def draw(rows: list[Row], path: Path) -> None:
    from matplotlib import pyplot, rcParams

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "quadmask", "font.size": 10})
    rows = [row for row in rows if row.peer in ("OpenCV", "rasterio") and row.unit == "ms"]
    figure, axes = pyplot.subplots(figsize=(8, 1 + 0.22 * len(rows)), layout="constrained")
    for peer, color in {"OpenCV": "#1f5fa8", "rasterio": "#d9820b"}.items():
        own = [row for row in rows if row.peer == peer]
        labels = [f"{row.work}: {row.image}" for row in own]
        lengths = [row.ratio - 1 for row in own]
        bars = axes.barh(labels, lengths, left=1, color=color, label=f"against {peer}")
        axes.bar_label(bars, [f"{two_digits(row.ratio)}×" for row in own], padding=3)
    axes.set(xscale="log", xlim=(0.05, 600), xlabel="the peer's time over quadmask's")
    axes.set_xticks([0.1, 1, 10, 100], ["0.1×", "1×", "10×", "100×"])
    axes.spines[["top", "right"]].set_visible(False)
    axes.margins(y=0.01)
    axes.invert_yaxis()
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    default = [ROOT / "assets" / f"{name}.png" for name in ["gravel", "europe", "arctic"]]
    parser.add_argument("images", nargs="*", type=Path, default=default, metavar="IMAGE")
    parser.add_argument("--volume", type=Path, help="a TIFF stack whose background is 0")
    parser.add_argument("--paths", nargs="+", type=Path, default=[], help="maps with a .txt each")
    parser.add_argument("--chart", type=Path, help="also draw the ratios")
    args = parser.parse_args()
    if shutil.which("time") is None:
        sys.exit("GNU time is not on the PATH; install it (Debian's package is `time`)")

    # OpenCV reads this when it is imported.
    os.environ["OPENCV_IO_MAX_IMAGE_PIXELS"] = str(1 << 40)
    import peers

    subprocess.run(["cargo", "build", "-q", "--release", "--features", "cli"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        rows = list(peers.whole_process(args.images[-1], Path(scratch)))
        for image in args.images:
            print(f"timing {image.name}", file=sys.stderr)
            rows += peers.in_memory(image, Path(scratch))
    rows += peers.volume(args.volume) if args.volume else []
    rows += [row for image in args.paths for row in peers.paths(image)]
    works = [row.work for row in rows]
    rows.sort(key=lambda row: works.index(row.work))

    print_table(rows)
    if args.chart:
        draw(rows, args.chart)


if __name__ == "__main__":
    main()
