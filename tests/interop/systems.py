"""Checks coordinate systems and `.aux.xml` files against GDAL."""

from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from common import SCRATCH, Tally, quadmask
from rasterio.crs import CRS
from rasterio.transform import Affine

PIXELS = np.array([[0, 1, 3, 7], [255, 0, 255, 0], [0, 255, 0, 255]], dtype=np.uint8)
PLACE = Affine(2, 0, 10, 0, -2, 50)
tally = Tally()


def write(name: str, **profile: Any) -> Path:
    path = SCRATCH / name
    with rasterio.open(
        path, "w", width=4, height=3, count=1, dtype="uint8", transform=PLACE, **profile
    ) as file:
        file.write(PIXELS, 1)
    return path


def converted(path: Path, name: str = "out.tif", *options: str) -> Path:
    quadmask("convert", path, SCRATCH / name, *options)
    return SCRATCH / name


def system(path: Path) -> Any:
    with rasterio.open(path) as file:
        return file.crs


bare = SCRATCH / "bare.pgm"
bare.write_text("P2 2 1 255 0 255")
bare.with_suffix(".wld").write_text("2 0 0 -2 11 49")
CODED = ["EPSG:4326", "EPSG:4269", "EPSG:32632", "EPSG:32719", "EPSG:25832", "EPSG:3857"]
for name in [*CODED, "EPSG:2263", "EPSG:27700", "ESRI:54009"]:
    crs = CRS.from_string(name)
    for version in ["WKT1_ESRI", "WKT1_GDAL", "WKT2_2019"]:
        bare.with_suffix(".prj").write_text(crs.to_wkt(version=version))
        found = system(converted(bare))
        tally.check(f"{name} in {version}", found == crs or found.to_string() == name)
        if name in CODED:
            tally.check(f"code of {name} in {version}", quadmask("info", bare)["crs"] == name)
    png = write("aux.png", crs=crs)
    tally.check(f"{name} in .aux.xml", system(converted(png)) == crs)
    both = quadmask("compare", png, write("own.tif", crs=crs), "--value", 1)
    tally.check(f"{name} in text and in keys", both["intersection"] == 1)

for name in ["EPSG:32632+5773", "EPSG:4326+3855"]:
    compound = write("compound.tif", crs=name)
    for source in [compound, converted(compound, "saved.qmk"), write("both.png", crs=name)]:
        for options in [[], ["--keep-values"]]:
            found = system(converted(source, "out.tif", *options))
            tally.check(f"{name} from {source.name} {options}", found == system(compound))

overruled = write("overruled.tif", crs="EPSG:32632", nodata=1)
Path(f"{overruled}.aux.xml").write_text(
    "<PAMDataset><SRS>EPSG:32633</SRS><GeoTransform>5,1,0,9,0,-1</GeoTransform>"
    '<PAMRasterBand band="1"><NoDataValue>7</NoDataValue></PAMRasterBand></PAMDataset>'
)
with rasterio.open(overruled) as theirs:
    info = quadmask("info", overruled)
    tally.check("precedence of the system", info["crs"] == theirs.crs.to_string())
    tally.check("precedence of the transform", info["transform"] == [*theirs.transform.to_gdal()])
    tally.reads("precedence of nodata", overruled, theirs.read_masks(1) > 0, "--value", "0..")
tally.reads("--nodata comes first", overruled, PIXELS != 3, "--value", "0..", "--nodata", 3)

tally.finish()
