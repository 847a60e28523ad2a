#!/usr/bin/env python3
"""Times zones, windows, sparse files and mosaics as whole processes, and checks their answers.

pip install exactextract rasterio rasterstats shapely
cargo build --release --features cli
python3 benches/maps.py koppen.tif earth.png
"""

import argparse
import json
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
import shapely
from exactextract import exact_extract
from measuring import QUADMASK, Row, agree, print_table, quadmask, run
from rasterio.windows import Window
from rasterstats import zonal_stats


def zones(path: Path, scratch: Path) -> Iterator[Row]:
    """A thousand circles over the world, from half a degree to three in radius."""
    rng = np.random.default_rng(1)
    circles = shapely.buffer(
        shapely.points(rng.uniform([-175, -55], [175, 70], (1000, 2))), rng.uniform(0.5, 3, 1000)
    )
    listed = [
        {"type": "Feature", "properties": {}, "geometry": one.__geo_interface__} for one in circles
    ]
    file = scratch / "zones.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    ours = run([QUADMASK, "values", path, "--zones", file, "--json"], 5)
    start = time.perf_counter()
    counts = zonal_stats(listed, path, categorical=True)
    yield Row(
        "1,000 zones",
        path.stem,
        "rasterstats",
        1e3 * (time.perf_counter() - start),
        ours.milliseconds,
    )
    found = [
        {row["value"]: row["area"] for row in zone["values"]}
        for zone in json.loads(ours.output)["zones"]
    ]
    agree("the zones", counts, found)
    times = []
    for strategy in "raster-sequential", "feature-sequential":
        start = time.perf_counter()
        exact_extract(str(path), listed, ["unique", "frac"], strategy=strategy)
        times.append(1e3 * (time.perf_counter() - start))
    yield Row("1,000 zones", path.stem, "exactextract", min(times), ours.milliseconds)


def window(path: Path) -> Iterator[Row]:
    whole, part = (
        run([QUADMASK, "info", path, "--value=3", *crop], 9)
        for crop in ([], ["--crop=22000,4800,500,500"])
    )
    yield Row("500×500", path.stem, "our reading of all", whole.milliseconds, part.milliseconds)


def sparse(path: Path) -> None:
    with rasterio.open(
        path,
        "w",
        "GTiff",
        200_000,
        200_000,
        1,
        dtype="uint8",
        tiled=True,
        sparse_ok=True,
        compress="deflate",
    ) as file:
        for corner in range(0, 199_000, 2000):
            file.write(np.tri(100, dtype="u1"), 1, window=Window(corner, corner, 100, 100))
    found = run([QUADMASK, "info", path, "--value=1", "--json"], 5)
    agree("the sparse area", 100 * 5050, json.loads(found.output)["area"])
    print(
        f"A sparse TIFF 200,000 on a side, with 100 shapes on its diagonal: {found.milliseconds:.0f} ms"
    )


def mosaic(earth: Path, scratch: Path) -> None:
    """Eight crops of the Earth, laid again and again."""
    crops = [scratch / f"crop{i}.png" for i in range(8)]
    for i, crop in enumerate(crops):
        quadmask("convert", earth, crop, f"--crop={i % 4 * 10_000},{i // 4 * 10_000},10000,10000")
    tiles = [scratch / f"tile{i}.png" for i in range(100)]
    for i, tile in enumerate(tiles):
        tile.symlink_to(crops[i % 8])
        tile.with_suffix(".pgw").write_text(
            f"1\n0\n0\n-1\n{i % 10 * 10_000}\n{i // 10 * -10_000}\n"
        )
    made = run([QUADMASK, "mosaic", scratch / "all.qmk", *tiles])
    areas, whole = (
        [quadmask("info", crop)["area"] for crop in crops],
        quadmask("info", scratch / "all.qmk"),
    )
    agree("the mosaic's area", sum(areas[i % 8] for i in range(100)), whole["area"])
    print(
        f"100 tiles of 10,000²: {made.milliseconds:.0f} ms and {made.megabytes:.0f} MB, for a tree of {whole['heap_bytes'] / 1e6:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("classes", type=Path, help="a map of the world's classes, in degrees")
    parser.add_argument("earth", type=Path, help="the mask that earth.py makes")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as name:
        print_table([*zones(args.classes, Path(name)), *window(args.classes)])
        sparse(Path(name) / "sparse.tif")
        mosaic(args.earth, Path(name))


if __name__ == "__main__":
    main()
