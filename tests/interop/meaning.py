"""Checks that GDAL finds in our files what the files that they came from meant."""

from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from common import SCRATCH, Array, Tally, quadmask
from rasterio.transform import Affine

tally = Tally()
rng = np.random.default_rng(1)
SOURCE, SAVED, OUT = (SCRATCH / name for name in ("in.tif", "between.qmk", "out.tif"))


def create(path: Path, bands: Array, **profile: Any) -> Any:
    count, height, width = bands.shape
    place = {"crs": "EPSG:32632", "transform": Affine(30, 0, 4e5, 0, -30, 5e6)}
    dataset = rasterio.open(
        path, "w", "GTiff", width, height, count, dtype=bands.dtype, **place, **profile
    )
    dataset.write(bands)
    return dataset


def convert(is_direct: bool, *options: object) -> Any:
    """The source as a TIFF, written at once or by way of a saved tree."""
    quadmask("convert", SOURCE, OUT if is_direct else SAVED, *options)
    if not is_direct:
        quadmask("convert", SAVED, OUT, *(o for o in options if o == "--keep-values"))
    return rasterio.open(OUT)


classes = rng.integers(0, 4, (1, 50, 70))
for is_direct in (True, False):
    for kind in ("uint8", "uint16"):
        palette = {0: (1, 2, 3, 255), 1: (250, 0, 9, 255), 2: (0, 128, 0, 255)}
        with create(SOURCE, classes.astype(kind), nodata=3, photometric="palette") as source:
            source.write_colormap(1, palette)
            source.scales, source.offsets = [0.1], [-273.15]
        with convert(is_direct, "--keep-values") as out:
            tally.check(f"{kind} values", np.array_equal(out.read(), classes) and out.nodata == 3)
            tally.check(f"{kind} palette", all(out.colormap(1)[i] == palette[i] for i in palette))
            tally.check(f"{kind} scale", (out.scales, out.offsets) == ((0.1,), (-273.15,)))

    with convert(is_direct, "--value", 1, "--rotate", 90) as out:
        turned = np.rot90(classes[0], -1)
        tally.check("a mask's region", np.array_equal(out.read(1), turned == 1))
        tally.check("a mask's nodata", np.array_equal(out.read_masks(1) == 0, turned == 3))

    colors = rng.choice([0, 255], (3, 50, 70)).astype("uint8")
    create(SOURCE, colors, nodata=0, photometric="rgb").close()
    with convert(is_direct, "--keep-values") as out:
        tally.check("colors", np.array_equal(out.read(), colors))
        tally.check("colors' nodata", bool(((out.read_masks() > 0) == colors.any(0)).all()))

with create(SOURCE, classes.astype("uint8")) as source:
    source.write_colormap(1, palette)
with convert(True, "--keep-values") as out:
    tally.check("a gray image's color table", out.colormap(1)[1] == palette[1])

for count in (1, 3):
    bands = np.repeat(classes, count, 0).astype("uint8")
    create(SOURCE, bands, nodata=3).close()
    rasterio.shutil.copy(SOURCE, SCRATCH / "map.png", driver="PNG")
    found = quadmask("values", SCRATCH / "map.png")["nodata_pixels"]
    tally.check(f"the nodata of a PNG of {count}", found == (classes == 3).sum())

create(SOURCE, classes.astype("uint8"), nodata=3).close()
with convert(True, "--value", 1, "--dilate", 1, "--bits", 8) as out:
    region = out.read(1) == 255
    tally.check("eight bits", out.dtypes == ("uint8",) and region[classes[0] == 1].all())
    tally.check(
        "grown over nodata", np.array_equal(out.read_masks(1) == 0, (classes[0] == 3) & ~region)
    )
tally.finish()
