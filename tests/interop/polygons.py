"""Checks GeoJSON and GeoTIFF against shapely and rasterio, in both directions.

It runs on the samples, and on the images under `QUADMASK_TEST_DATA` if that is set.
"""

import json
import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from common import SCRATCH, Array, Tally, quadmask, region
from rasterio.features import rasterize
from rasterio.transform import Affine
from rasterio.windows import Window

tally = Tally()
rng = np.random.default_rng(15)
NORTH_UP = Affine(30, 0, 400_000, 0, -30, 5_200_000)
LAMBERT = "+proj=laea +lat_0=47 +lon_0=8.25 +ellps=GRS80 +units=m"


def geotiff(pixels: Array, transform: Affine, crs: str | None, point: bool = False) -> Path:
    path = SCRATCH / "in.tif"
    height, width = pixels.shape
    with rasterio.open(path, "w", "GTiff", width, height, 1, crs, transform, "uint8") as file:
        file.update_tags(AREA_OR_POINT="Point" if point else "Area")
        file.write(pixels.astype("uint8"), 1)
    return path


def features(path: Path, *options: object) -> list[dict[str, Any]]:
    quadmask("convert", path, SCRATCH / "out.geojson", *options)
    return list(json.loads((SCRATCH / "out.geojson").read_text())["features"])


def check_polygons(name: str, path: Path, transform: Affine, *options: object) -> None:
    expected, found = region(path, *options), features(path, *options)
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in found]
    parts = shapely.get_parts(shapes)
    tally.check(f"{name} is valid", bool(shapely.is_valid(shapes).all()))
    tally.check(f"{name} winds", bool(shapely.is_ccw(shapely.get_exterior_ring(parts)).all()))
    areas = [feature["properties"]["area"] * abs(transform.determinant) for feature in found]
    tally.check(f"{name} has its areas", np.allclose(shapely.area(shapes), areas))
    count = quadmask("measure", path, *options)["components_8"]
    tally.check(f"{name} has a feature for each component", len(found) == count)
    filled = rasterize(parts, expected.shape, transform=transform, dtype="uint8")
    tally.check(f"{name} fills its pixels", np.array_equal(filled, expected))
    tally.reads(f"{name} is read back", SCRATCH / "out.geojson", expected, "--like", path)


def check_place(name: str, path: Path) -> None:
    with rasterio.open(path) as source:
        crs, whole = source.crs, source.transform
        part = source.window_transform(Window(3, 5, 20, 10))
    quadmask("convert", path, SCRATCH / "saved.qmk", "--keep-values")
    jobs: list[tuple[Path, list[str], Affine]] = [
        (path, [], whole),
        (SCRATCH / "saved.qmk", ["--crop=3,5,20,10"], part),
        (path, ["--crop=3,5,20,10", "--keep-values"], part),
        (path, ["--crop=-2,-1,20,10"], whole * Affine.translation(-2, -1)),
        (path, ["--shrink=3"], whole * Affine.scale(3)),
    ]
    for start, options, transform in jobs:
        quadmask("convert", start, SCRATCH / "out.tif", "--value=0..254", *options)
        with rasterio.open(SCRATCH / "out.tif") as out:
            is_same = out.crs == crs and np.allclose(out.transform, transform, rtol=1e-12)
        tally.check(f"{name} keeps its place with {options}", is_same)


def check_values(path: Path) -> None:
    with rasterio.open(path) as source:
        pixels, transform, nodata = source.read(1), source.transform, source.nodata
    found = features(path, "--keep-values")
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in found]
    pairs = zip(shapes, (feature["properties"]["value"] for feature in found))
    filled = rasterize(pairs, pixels.shape, fill=nodata or 0, transform=transform, dtype="uint8")
    is_valid = bool(shapely.is_valid(shapes).all())
    tally.check(f"the values of {path.name}", is_valid and np.array_equal(filled, pixels))


def check_filling() -> None:
    like = geotiff(np.zeros((40, 50)), NORTH_UP, "EPSG:32632")
    for case in range(30):
        # Every other case has its edges on pixels' centers.
        points = rng.uniform(-5, 55, (6, 2))
        shape = shapely.MultiPoint(points).convex_hull - shapely.Point(25, 20).buffer(6)
        if case % 2:
            (x0, y0), (x1, y1) = rng.integers(0, 20, 2), rng.integers(21, 40, 2)
            shape = shapely.box(x0 + 0.5, y0 + 0.5, x1 + 0.5, y1 + 0.5)
            shape -= shapely.box(x0 + 2.5, y0 + 2.5, x0 + 7.5, y0 + 5.5)
        shape = shapely.affinity.affine_transform(shape, NORTH_UP.to_shapely())
        (SCRATCH / "in.geojson").write_text(shapely.to_geojson(shape))
        expected = rasterize([shape], (40, 50), transform=NORTH_UP)
        tally.reads(f"shape {case}", SCRATCH / "in.geojson", expected, "--like", like)


def main() -> None:
    warnings.simplefilter("ignore")
    noise = rng.random((70, 90)) < 0.6
    board = np.indices((31, 40)).sum(axis=0) % 2
    places = [
        ("UTM", NORTH_UP, "EPSG:32632", False),
        ("pixel is point", NORTH_UP, "EPSG:32632", True),
        ("turned", NORTH_UP * Affine.rotation(20), "EPSG:2056", True),
        ("south up", Affine(0.25, 0, 7, 0, 0.25, 40), "EPSG:4326", False),
        ("a CRS with no code", NORTH_UP, LAMBERT, False),
        ("no CRS", NORTH_UP, None, False),
    ]
    for name, transform, crs, point in places:
        for pixels in noise, board:
            path = geotiff(pixels, transform, crs, point)
            check_polygons(name, path, transform, "--value=1")
        check_place(name, path)
    check_values(geotiff(rng.integers(0, 4, (50, 60)), NORTH_UP, "EPSG:32632"))
    check_filling()

    data = Path(os.environ.get("QUADMASK_TEST_DATA", SCRATCH / "none"))
    folder = data / "corpus" if data.is_dir() else Path(__file__).parents[2] / "assets"
    for path in sorted(folder.glob("*.p[ng][gm]")):
        if path.stem != "earth":
            check_polygons(path.name, path, Affine.identity())
    if data.is_dir():
        cover = data / "labels" / "land-cover.tif"
        with rasterio.open(cover) as source:
            cleaning = ["--value=23..25", "--min-area=10", "--fill-holes=10"]
            check_polygons("forest", cover, source.transform, *cleaning)
        check_place("land cover", cover)
        check_values(cover)
    tally.finish()


if __name__ == "__main__":
    main()
