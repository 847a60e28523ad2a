"""Checks one system for each datum and each projection, in every spelling, against pyproj.

Each spelling must be taken for the system that its code names. A place must be within 2 m of
pyproj's, or else draw a notice or an error that names the datum. `--all` takes every EPSG code.
"""

import json
import os
import re
import subprocess
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyproj
import rasterio
from common import Tally
from pyproj.enums import PJType
from rasterio.transform import from_origin

warnings.simplefilter("ignore")
# ESRI's Sinusoidal, Mollweide, Robinson, Behrmann, Homolosine, and Albers for the United States.
ESRI = [f"ESRI:{code}" for code in (54008, 54009, 54030, 54017, 54052, 102003)]
# The grids that must convert: UTM, Web Mercator, Albers, LAEA, polar and EASE.
NEEDED = {*ESRI[:2], *(f"EPSG:{code}" for code in (32633, 3857, 5070, 3035, 3413, 3031, 3411))}
NEEDED |= {f"EPSG:{code}" for code in (3408, 3409, 3410, 6931, 6932, 6933)}


def systems() -> list[str]:
    kinds = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS]
    codes = [f"EPSG:{own.code}" for own in pyproj.database.query_crs_info("EPSG", kinds)]
    first: dict[Any, str] = {}
    for code in sorted(codes, key=lambda code: pyproj.CRS(code).is_geographic):
        crs: Any = pyproj.CRS(code)
        method = crs.coordinate_operation and crs.coordinate_operation.method_name
        for key in crs.datum.name, (method, crs.axis_info[0].unit_name, crs.axis_info[0].direction):
            first.setdefault(key, code)
    return sorted({*(codes if "--all" in sys.argv else first.values()), *ESRI, *NEEDED})


def spellings(crs: pyproj.CRS) -> Iterator[tuple[str, str]]:
    """Each with no code of its own, so that only its definition tells what it is."""
    for version in "WKT1_ESRI", "WKT1_GDAL", "WKT2_2019", "PROJ":
        try:
            text = crs.to_proj4() if version == "PROJ" else crs.to_wkt(version)
        except pyproj.exceptions.CRSError:
            continue
        if text:
            yield version, re.sub(r',(AUTHORITY|ID)\["\w+","?\d+"?\]', "", text)


def run(*words: object) -> tuple[bool, str]:
    command = [os.environ.get("QUADMASK", "quadmask"), *map(str, words), "--value", "1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.returncode == 0, done.stderr.strip()


def outcome(path: Path, crs: Any, corner: tuple[float, float]) -> str:
    """How the raster's first corner comes out in degrees."""
    is_done, said = run("convert", path, path.with_suffix(".geojson"), "--wgs84")
    if not is_done:
        return "refused" if "datum" in said else f"FAILED with {said}"
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(*corner)
    shape = json.loads(path.with_suffix(".geojson").read_text())["features"][0]["geometry"]
    points = np.reshape(shape["coordinates"], (-1, 2))
    off = min(pyproj.Geod(ellps="WGS84").inv(lon, lat, *point)[2] for point in points)
    return "right" if off < 2 else "noticed" if "datum" in said else f"FAILED by {off:.0f} m"


def keeps_place(spelled: pyproj.CRS, crs: pyproj.CRS, x: float, y: float) -> bool:
    """Whether pyproj leaves a point where it is, on its way from a spelling to the code."""
    again = pyproj.Transformer.from_crs(spelled, crs, always_xy=True).transform(x, y)
    return bool(np.allclose(again, (x, y), rtol=1e-7))


def check(code: str) -> list[tuple[str, str, str]]:
    crs: Any = pyproj.CRS(code)
    west, south, east, north = crs.area_of_use.bounds
    lon = (west + 0.45 * (east + 360 * (east < west) - west) + 180) % 360 - 180
    try:
        to_map = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    except pyproj.exceptions.ProjError:
        return []
    x, y = to_map.transform(lon, south + 0.55 * (north - south))
    size, found = 0.001 if crs.is_geographic else 100, []
    with TemporaryDirectory() as name:
        folder = Path(name)

        def geotiff(name: str, system: str) -> Path:
            place = from_origin(x, y, size, size)
            with rasterio.open(
                folder / name, "w", "GTiff", 1, 1, 1, system, place, "uint8"
            ) as file:
                file.write(np.ones((1, 1, 1), "u1"))
            return folder / name

        coded, image = geotiff("coded.tif", crs.to_wkt()), folder / "image.pgm"
        image.write_text("P2 1 1 255 1")
        world = f"{size} 0 0 {-size} {x + size / 2} {y - size / 2}"
        image.with_suffix(".wld").write_text(world)
        found.append((code, "code", outcome(coded, crs, (x, y))))
        for version, text in spellings(crs):
            image.with_suffix(".prj").write_text(text)
            files = {version: image}
            if version == "WKT2_2019":
                files["keys"] = geotiff("keys.tif", re.sub(r'\["[^"]*"', '["Own"', text, count=1))
            for spelling, path in files.items():
                # A spelling may lose a part of the system, and then means another place.
                spelled = pyproj.CRS(rasterio.open(path).crs if spelling == "keys" else text)
                is_whole = keeps_place(spelled, crs, x, y)
                result = outcome(path, crs if is_whole and version != "PROJ" else spelled, (x, y))
                is_same, said = run("compare", coded, path)
                if not is_same and result in ("right", "noticed") and is_whole:
                    result = f"FAILED to equal its code: {said}"
                found.append((code, spelling, result))
    return found


def main() -> None:
    tally, counts = Tally(), Counter[str]()
    with ProcessPoolExecutor() as pool:
        for code, spelling, result in (row for rows in pool.map(check, systems()) for row in rows):
            is_met = result == "right" if code in NEEDED else not result.startswith("FAILED")
            tally.check(f"{code} as {spelling}: {result}", is_met)
            counts[result.split()[0]] += 1
    print(dict(counts))
    tally.finish()


if __name__ == "__main__":
    main()
