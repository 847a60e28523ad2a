#!/usr/bin/env python3
"""Races the Rust library and the command against other tools in one run, and fails if their answers differ.

    pip install opencv-python-headless rasterio pyastar2d
    python3 benches/compare.py [IMAGE ...] [--paths MAP ...]

Whole processes are timed on the last image.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import ROOT, print_table


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    default = [ROOT / "assets" / f"{name}.png" for name in ["gravel", "europe", "arctic"]]
    parser.add_argument("images", nargs="*", type=Path, default=default, metavar="IMAGE")
    parser.add_argument("--paths", nargs="+", type=Path, default=[], help="maps with a .txt each")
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
    rows += [row for image in args.paths for row in peers.paths(image)]
    works = [row.work for row in rows]
    rows.sort(key=lambda row: works.index(row.work))

    print_table(rows)


if __name__ == "__main__":
    main()
