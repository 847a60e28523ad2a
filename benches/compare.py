#!/usr/bin/env python3
"""Races quadmask against OpenCV and its other baselines, all in one run.

    pip install opencv-python-headless matplotlib
    python3 benches/compare.py [IMAGE ...] [--chart FILE.svg]

Whole processes are timed on the image with the most pixels. Peak memory comes from GNU time.
"""

import argparse
import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
QUADMASK = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "quadmask"

# Prints the number of components, then the time of each further labelling.
OPENCV_JOB = """
import sys, time, cv2
mask = cv2.imread(sys.argv[1], cv2.IMREAD_GRAYSCALE)
cv2.threshold(mask, 127, 255, cv2.THRESH_BINARY_INV, dst=mask)
print(cv2.connectedComponentsWithStats(mask, connectivity=8)[0] - 1)
for _ in range(int(sys.argv[2])):
    start = time.perf_counter()
    cv2.connectedComponentsWithStats(mask, connectivity=8)
    print(time.perf_counter() - start)
"""


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


@dataclass
class Row:
    work: str
    image: str
    baseline: str
    theirs: float
    ours: float
    unit: str = "ms"

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


def run(command: list[str | Path], times: int = 1) -> Run:
    """The fastest of several runs."""
    runs = []
    for _ in range(times):
        start = time.perf_counter()
        done = subprocess.run(
            ["time", "-f", "%M", *command], capture_output=True, text=True, check=False
        )
        if done.returncode != 0:
            sys.exit(f"{command[0]} failed: {done.stderr}")
        kibibytes = int(done.stderr.split()[-1])
        runs.append(Run(time.perf_counter() - start, kibibytes * 1024 / 1e6, done.stdout))
    return min(runs, key=lambda one: one.seconds)


def quadmask(*args: str | Path) -> dict[str, Any]:
    return dict(json.loads(run([QUADMASK, *args, "--json"]).output))


def criterion(image: Path, scratch: Path) -> dict[str, float]:
    """The milliseconds of the fastest sample of each `job/entrant` on one image."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    shutil.copy(image, folder)
    benches = ["--bench", "build", "--bench", "procedures", "--bench", "regions"]
    done = subprocess.run(
        ["cargo", "bench", "-q", *benches, "--", "^build|^gtequal_adj|^components.*quadmask$"],
        cwd=ROOT,
        env={**os.environ, "QUADMASK_BENCH_IMAGES": str(folder), "CRITERION_HOME": str(folder)},
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        sys.exit(f"cargo bench failed: {done.stderr}")
    times = {}
    for path in folder.glob("**/new/benchmark.json"):
        name = json.loads(path.read_text())
        sample = json.loads(path.with_name("sample.json").read_text())
        fastest = min(total / rounds for total, rounds in zip(sample["times"], sample["iters"]))
        job = name["group_id"].split("/")[0]
        times[f"{job}/{name['function_id']}"] = fastest / 1e6
    return times


def in_memory(image: Path, scratch: Path) -> list[Row]:
    print(f"timing {image.name} in memory", file=sys.stderr)
    count, *seconds = run([sys.executable, "-c", OPENCV_JOB, image, "10"]).output.split()
    if int(count) != quadmask("measure", image)["components_8"]:
        print(f"{image}: OpenCV reads another mask, with {count} components", file=sys.stderr)
    times = criterion(image, scratch)
    times["components/OpenCV"] = 1e3 * min(map(float, seconds))
    pairs = [
        ("components", "OpenCV"),
        ("build", "textbook"),
        ("build", "reading the pixels"),
        ("gtequal_adj in order", "textbook"),
        ("gtequal_adj shuffled", "textbook"),
    ]
    return [
        Row(job, image.stem, peer, times[f"{job}/{peer}"], times[f"{job}/quadmask"])
        for job, peer in pairs
    ]


def tile(pbm: Path, png: Path, across: int, down: int) -> None:
    """Writes copies of a raw PBM side by side as one 1-bit PNG."""

    def chunk(name: bytes, data: bytes) -> bytes:
        return (
            struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        )

    _, size, bits = pbm.read_bytes().split(b"\n", 2)
    height = int(size.split()[1])
    stride = len(bits) // height
    bits = bits.translate(bytes(range(255, -1, -1)))
    packer = zlib.compressobj()
    rows = (b"\0" + bits[y * stride : (y + 1) * stride] * across for y in [*range(height)] * down)
    data = b"".join(map(packer.compress, rows)) + packer.flush()
    header = struct.pack(">IIBBBBB", 8 * stride * across, height * down, 1, 0, 0, 0, 0)
    parts = [chunk(b"IHDR", header), chunk(b"IDAT", data), chunk(b"IEND", b"")]
    png.write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(parts))


def whole_process(image: Path, scratch: Path) -> list[Row]:
    def both(work: str, baseline: str, theirs: Run, ours: Run) -> list[Row]:
        return [
            Row(work, image.stem, baseline, 1e3 * theirs.seconds, 1e3 * ours.seconds),
            Row(
                f"{work}, peak memory", image.stem, baseline, theirs.megabytes, ours.megabytes, "MB"
            ),
        ]

    def info(path: Path) -> Run:
        return run([QUADMASK, "info", path], 15)

    saved, pbm, once, tenfold = (scratch / name for name in ["a.qmk", "a.pbm", "1.png", "10.png"])
    quadmask("convert", image, saved)
    quadmask("convert", image, pbm)
    tile(pbm, once, 1, 1)
    tile(pbm, tenfold, 5, 2)
    opencv = run([sys.executable, "-c", OPENCV_JOB, image, "0"], 3)
    return [
        *both("file to measures", "OpenCV", opencv, run([QUADMASK, "measure", image], 5)),
        *both("info on a saved tree", "info on the image", info(image), info(saved)),
        *both("info on one copy", "info on ten copies", info(tenfold), info(once)),
    ]


def draw(rows: list[Row], path: Path) -> None:
    from matplotlib import pyplot, rcParams

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "quadmask", "font.size": 10})
    colors = {"OpenCV": "#1f5fa8", "textbook": "#d9820b"}
    figure, axes = pyplot.subplots(figsize=(8, 6), layout="constrained")
    for baseline, color in colors.items():
        own = [row for row in rows if row.baseline == baseline]
        labels = [f"{row.work}: {row.image}" for row in own]
        lengths = [row.ratio - 1 for row in own]
        bars = axes.barh(labels, lengths, left=1, color=color, label=f"against {baseline}")
        axes.bar_label(bars, [f"{row.ratio:.1f}×" for row in own], padding=3)
    axes.set(xscale="log", xlim=(0.5, 200), xlabel="times better than the baseline")
    axes.set_xticks([1, 3, 10, 30, 100], ["1×", "3×", "10×", "30×", "100×"])
    axes.spines[["top", "right"]].set_visible(False)
    axes.invert_yaxis()
    axes.legend(loc="lower right", frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    default = [ROOT / "assets" / f"{name}.png" for name in ["gravel", "europe", "arctic"]]
    parser.add_argument("images", nargs="*", type=Path, default=default, metavar="IMAGE")
    parser.add_argument("--chart", type=Path, help="also draw the ratios")
    args = parser.parse_args()
    if shutil.which("time") is None:
        sys.exit("GNU time is not on the PATH; install it (Debian's package is `time`)")

    os.environ["OPENCV_IO_MAX_IMAGE_PIXELS"] = str(1 << 40)
    subprocess.run(["cargo", "build", "-q", "--release", "--features", "cli"], cwd=ROOT, check=True)
    sizes = {image: quadmask("info", image) for image in args.images}
    largest = max(sizes, key=lambda image: sizes[image]["width"] * sizes[image]["height"])
    with tempfile.TemporaryDirectory() as scratch:
        rows = whole_process(largest, Path(scratch))
        by_image = [in_memory(image, Path(scratch)) for image in args.images]
    rows += [row for same_work in zip(*by_image) for row in same_work]

    print(
        "| Work | Image | Baseline | Baseline takes | quadmask takes | Ratio |\n" + "|---" * 6 + "|"
    )
    for row in rows:
        amounts = [f"{float(f'{value:.3g}'):g} {row.unit}" for value in (row.theirs, row.ours)]
        ratio = f"{row.ratio:.1f}×" if row.ratio >= 1 else f"1/{1 / row.ratio:.1f}"
        print(f"| {row.work} | {row.image} | {row.baseline} | {' | '.join(amounts)} | {ratio} |")
    if args.chart:
        draw(rows, args.chart)


if __name__ == "__main__":
    main()
