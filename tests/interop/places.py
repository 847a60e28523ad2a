"""Checks longitudes, ground areas, zones, windows and mosaics against pyproj, rasterio and Shapely."""

import itertools
import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
import shapely
from common import SCRATCH, Array, Tally, quadmask, region
from rasterio import features, merge
from rasterio.transform import Affine, from_origin
from rasterio.windows import Window
from scipy import ndimage

rng = np.random.default_rng(22)
tally = Tally()

# Each with a longitude and a latitude within it.
SYSTEMS = {
    "EPSG:32632": (9.5, 47), "EPSG:32755": (146, -37), "EPSG:3857": (10, 60), "EPSG:3035": (20, 62),
    "EPSG:2056": (7, 46.6), "EPSG:2154": (3, 45), "EPSG:5070": (-110, 42), "EPSG:2263": (-73.9, 40.8),
    "EPSG:3413": (-40, 72), "EPSG:3031": (100, -75), "EPSG:6933": (30, -10), "EPSG:25832": (8, 51),
    "EPSG:2193": (175, -39), "EPSG:3395": (-70, -40), "EPSG:8857": (80, 20), "EPSG:7855": (146, -37),
    "+proj=aea +lat_1=29.5 +lat_2=45.5 +lat_0=23 +lon_0=-96 +datum=WGS84": (-100, 40),
    "+proj=sinu +R=6371007.181": (20, 35),
    "+proj=lcc +lat_1=33 +lat_2=45 +lat_0=39 +lon_0=-96 +x_0=1000 +datum=NAD83 +units=us-ft": (-90, 41),
    "+proj=stere +lat_0=-90 +lat_ts=-60 +lon_0=30 +datum=WGS84": (10, -70),
    "+proj=moll +datum=WGS84": (-60, -20),
}  # fmt: skip


def blobs(shape: tuple[int, int], levels: int = 2, blur: float = 2) -> Array:
    smooth = ndimage.gaussian_filter(rng.normal(size=shape), blur)
    cuts = np.quantile(smooth, np.linspace(0, 1, levels + 1)[1:-1])
    return np.asarray(np.digitize(smooth, cuts), dtype="u1")


def raster(pixels: Array, crs: str, transform: Affine, name: str = "a.tif", **more: Any) -> Path:
    height, width = pixels.shape
    with rasterio.open(
        SCRATCH / name, "w", "GTiff", width, height, 1, crs, transform, pixels.dtype, **more
    ) as file:
        file.write(pixels, 1)
    return SCRATCH / name


def geojson(shapes: list[Any], **more: Any) -> Path:
    listed = [
        {
            "type": "Feature",
            "properties": {"n": i, "name": "\U0001f332"},
            "geometry": shapely.geometry.mapping(shape),
        }
        for i, shape in enumerate(shapes)
    ]
    (SCRATCH / "in.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": listed, **more})
    )
    return SCRATCH / "in.geojson"


def polygons(path: Path, *options: object) -> list[Any]:
    quadmask("convert", path, SCRATCH / "out.geojson", *options)
    listed = json.loads((SCRATCH / "out.geojson").read_text())["features"]
    return [shapely.geometry.shape(feature["geometry"]) for feature in listed]


def converted(shape: Any, source: str, target: str, step: float) -> Any:
    way = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return shapely.transform(shapely.segmentize(shape, step), way.transform, interleaved=False)


def systems() -> None:
    for crs, (lon, lat) in SYSTEMS.items():
        way = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
        x, y = way.transform(lon, lat)
        pixels, transform = blobs((60, 70), blur=4), from_origin(x - 30_000, y + 20_000, 1000, 1000)
        pixels[18:23, 28:33] = 0
        path = raster(pixels, crs, transform)
        found = quadmask("path", path, lon, lat, lon, lat, "--coordinates", "lonlat", "--value", 1)
        gap = np.subtract(way.transform(*found["lonlat_points"][0]), found["map_points"][0])
        is_near = np.hypot(*np.subtract(found["map_points"][0], (x, y))) < 710
        tally.check(f"a point in {crs}, {gap} off", is_near and np.hypot(*gap) < 0.01)

        ours = shapely.union_all(polygons(path, "--value", 1, "--wgs84"))
        theirs = shapely.union_all(polygons(path, "--value", 1))
        stray = shapely.hausdorff_distance(converted(ours, "EPSG:4326", crs, 0.01), theirs)
        tally.check(f"polygons out of {crs}, {stray} off", stray < 100)
        tally.reads(f"polygons into {crs}", geojson([ours]), pixels > 0, "--like", path)

        own: Any = pyproj.CRS(crs)
        geod = own.get_geod()
        on_base = converted(shapely.orient_polygons(theirs), crs, own.geodetic_crs.to_wkt(), 500)
        area = quadmask("measure", path, "--value", 1)["ground_area"]
        tally.check(
            f"ground area in {crs}", abs(area / geod.geometry_area_perimeter(on_base)[0] - 1) < 1e-3
        )


def refusals() -> None:
    for crs, word in ("EPSG:24370", "datum"), ("+proj=bonne +lat_1=10 +ellps=intl", "not known"):
        path = raster(blobs((9, 9)), crs, from_origin(500_000, 4e6, 30, 30))
        try:
            tally.check(f"{crs} is refused", not polygons(path, "--value", 1, "--wgs84"))
        except RuntimeError as error:
            tally.check(f"{crs} is refused: {error}", word in str(error))


def antimeridian() -> None:
    places = {
        "EPSG:32760": from_origin(780_000, 8_200_000, 1000, 1000),
        "EPSG:3031": from_origin(-400_000, 300_000, 10_000, 10_000),
        "EPSG:3413": from_origin(-403_000, 304_000, 10_000, 10_000),
        "EPSG:4326": from_origin(0, 90, 4, 3),
        "EPSG:3857": from_origin(19e6, 1e6, 40_000, 40_000),
        "EPSG:6933": from_origin(-18e6, 1e6, 40_000, 40_000),
    }
    for (crs, transform), blur in (
        (place, blur) for place in places.items() for blur in (0, 4, 999)
    ):
        pixels = np.ones((60, 90), "u1") if blur > 99 else np.minimum(blobs((60, 90), 3, blur), 1)
        path, name = raster(pixels, crs, transform), f"{crs} with a blur of {blur}"
        shapes = polygons(path, "--value", 1, "--wgs84")
        west, _, east, _ = shapely.total_bounds(shapes)
        tally.check(
            f"valid in {name}", all(shapely.is_valid(shapes)) and (west, east) == (-180, 180)
        )
        x, y = transform * np.meshgrid(np.arange(90) + 0.5, np.arange(60) + 0.5)
        lon, lat = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
        inside = shapely.intersects_xy(
            shapely.GeometryCollection(shapes).buffer(0), (lon + 180) % 360 - 180, lat
        )
        tally.check(f"the pixels of {name}", np.array_equal(inside, pixels > 0))
        tally.reads(f"back into {name}", SCRATCH / "out.geojson", pixels > 0, "--like", path)
    half = 20_037_508.343
    overlapping = [
        ("EPSG:4326", from_origin(-180.5, 5, 1, 1), 361),
        ("EPSG:4326", from_origin(-180.01, 5, 90.005, 1), 4),
        ("EPSG:3857", from_origin(-half, 1e6, half / 2, 2e5), 4),
    ]
    for crs, transform, width in overlapping:
        path = raster(blobs((10, width), 3, 0), crs, transform)
        shapes = polygons(path, "--keep-values", "--wgs84")
        _, south, _, north = shapely.total_bounds(shapes)
        is_whole = np.isclose(shapely.area(shapes).sum(), 360 * (north - south))
        is_valid = shapely.coverage_is_valid(shapes) and all(shapely.is_valid(shapes))
        tally.check(f"over a turn from {transform.c}", is_whole and is_valid)


def degrees() -> None:
    pixels, transform = blobs((180, 360), 4, 6), from_origin(0, 90, 1, 1)
    path = raster(pixels, "EPSG:4326", transform, nodata=3)
    _, edges = pyproj.Transformer.from_crs(4326, 6933, always_xy=True).transform(
        np.zeros(181), np.arange(90, -91, -1)
    )
    width = pyproj.Transformer.from_crs(4326, 6933, always_xy=True).transform(1, 0)[0]
    cells = -np.diff(edges)[:, None] * width * np.ones(360)
    found = [row["ground_area"] for row in quadmask("values", path)["values"]]
    tally.check(
        "exact in degrees",
        np.allclose(found, [cells[pixels == i].sum() for i in range(3)], rtol=1e-9),
    )
    parts = quadmask("components", path, "--value", 1)["components"]
    tally.check(
        "areas of parts", bool(np.isclose(sum(part["ground_area"] for part in parts), found[1]))
    )

    zones = [
        shapely.Point(rng.uniform([-170, -60], [170, 60])).buffer(rng.uniform(1, 30))
        for _ in range(9)
    ]
    for i, zone in enumerate(quadmask("values", path, "--zones", geojson(zones))["zones"]):
        turned = [shapely.affinity.translate(zones[i], turn) for turn in (0, 360)]
        inside = features.rasterize(turned, pixels.shape, transform=transform) > 0
        own = [inside & (pixels == value) for value in range(3)]
        expected = [
            (value, mask.sum(), cells[mask].sum()) for value, mask in enumerate(own) if mask.any()
        ]
        rows = [(row["value"], row["area"], row["ground_area"]) for row in zone["values"]]
        is_named = zone["properties"] == {"n": i, "name": "\U0001f332"}
        tally.check(
            f"zone {i}", is_named and len(rows) == len(expected) and np.allclose(rows, expected)
        )


def other_systems_in() -> None:
    transform = from_origin(400_000, 5_300_000, 1000, 1000)
    path = raster(blobs((200, 200)), "EPSG:32632", transform)
    shape = shapely.Polygon([(8.2, 46.2), (10, 46.4), (9, 47.7)])
    theirs = features.rasterize(
        [converted(shape, "EPSG:4326", "EPSG:32632", 0.01)], (200, 200), transform=transform
    )
    member = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3035"}}
    far = shapely.box(-120, -60, -60, 80)
    inputs: list[tuple[list[Any], dict[str, Any]]] = [
        ([shape, far], {}),
        ([converted(shape, "EPSG:4326", "EPSG:3035", 0.01)], {"crs": member}),
    ]
    for shapes, more in inputs:
        ours = region(geojson(shapes, **more), "--like", path)
        tally.check(f"shapes with {more}", (ours != theirs).sum() < 30)


def windows() -> None:
    pixels, transform = blobs((150, 170), 5), from_origin(1000, 9000, 10, 10)
    tiles = {"tiled": True, "blockxsize": 32, "blockysize": 16}
    kinds: list[dict[str, Any]] = [
        {},
        {"blockysize": 7, "compress": "lzw"},
        {**tiles, "compress": "zstd"},
        {"nbits": 3, **tiles},
    ]
    for kind in kinds:
        path = raster(pixels, "EPSG:32632", transform, nodata=4, **kind)
        for x, y, width, height in rng.integers(1, 70, (3, 4)):
            part, crop = pixels[y : y + height, x : x + width], f"--crop={x},{y},{width},{height}"
            tally.reads(
                f"{crop} of {kind}", path, part == 2, "--value", 2, crop, "--max-pixels", part.size
            )
            west, north = transform * (x + 0.3, y)
            bounds = f"--bounds={west},{north - 10 * height},{west + 10 * width - 4},{north}"
            quadmask("convert", path, SCRATCH / "b.tif", "--keep-values", bounds)
            with rasterio.open(SCRATCH / "b.tif") as file:
                is_placed = file.transform == transform * Affine.translation(x, y)
                tally.check(f"{bounds} of {kind}", is_placed and np.array_equal(file.read(1), part))
    with rasterio.open(
        path, "w", "GTiff", 700, 500, 1, dtype="uint8", nodata=9, sparse_ok=True, **tiles
    ) as file:
        file.write(pixels[:50, :60], 1, window=Window(640, 450, 60, 50))
        file.write(pixels[:40, :40], 1, window=Window(70, 30, 40, 40))
    with rasterio.open(path) as file:
        whole = file.read(1)
    tally.reads("sparse values", path, whole, "--keep-values")
    tally.reads("sparse, inverted", path, (whole != 1) & (whole != 9), "--value", 1, "--invert")
    tally.reads(
        "sparse window",
        path,
        whole[41:480, 77:690] == 9,
        "--value",
        9,
        "--nodata",
        "none",
        "--crop=77,41,613,439",
    )


def mosaics() -> None:
    corners = [(0.0, 0.0), (23.6, -1.1), (-3.3, 2.5), (9.0, -4.0)]
    paths = [
        raster(
            blobs((70, 120), 4) * (i + 1),
            "EPSG:4326",
            from_origin(x, y, 0.1, 0.1),
            f"{i}.tif",
            nodata=0,
        )
        for i, (x, y) in enumerate(corners)
    ]
    theirs, transform = merge.merge(paths, method="last")
    quadmask("mosaic", SCRATCH / "all.tif", *paths, "--keep-values")
    with rasterio.open(SCRATCH / "all.tif") as file:
        tally.check(
            "mosaic",
            file.transform.almost_equals(transform) and np.array_equal(file.read(), theirs),
        )
    quadmask("mosaic", SCRATCH / "all.npy", *paths, "--value", "2..3")
    tally.check(
        "mosaic of masks", np.array_equal(np.load(SCRATCH / "all.npy"), np.isin(theirs[0], [2, 3]))
    )
    for types in ("u1", "f4"), ("i1", "u1"), ("i4", "f4"):
        place = from_origin(0, 0, 1, 1)
        paths = [raster(np.ones((2, 2), own), "EPSG:4326", place, f"{own}.tif") for own in types]
        quadmask("mosaic", SCRATCH / "all.npy", *paths, "--keep-values")
        found = np.load(SCRATCH / "all.npy").dtype
        tally.check(f"a mosaic of {types} is {found}", found == np.result_type(*types))


def coverage() -> None:
    for blur, options in (0, []), (2, []), (2, ["--wgs84"]):
        path = raster(
            blobs((50, 60), 5, blur), "EPSG:32632", from_origin(4e5, 5e6, 3000, 3000), nodata=2
        )
        shapes = polygons(path, "--keep-values", *options)
        tally.check(
            f"coverage {blur} {options}",
            bool(shapely.coverage_is_valid(shapes)) and all(shapely.is_valid(shapes)),
        )
    worlds = [
        ("EPSG:4326", from_origin(0, 90, 15, 7.5)),
        ("EPSG:4326", from_origin(-7.5, 90, 15, 7.5)),
        ("EPSG:3413", from_origin(-3e5, 3e5, 25_000, 25_000)),
        ("EPSG:3031", from_origin(-3e5, 3e5, 25_000, 25_000)),
    ]
    for (crs, transform), blur in itertools.product(worlds, (0, 0, 0, 1, 1, 3)):
        path = raster(blobs((24, 24), 3, blur), crs, transform)
        shapes = polygons(path, "--keep-values", "--wgs84")
        is_valid = shapely.coverage_is_valid(shapes) and all(shapely.is_valid(shapes))
        tally.check(f"coverage of {crs} from {transform.c}, with a blur of {blur}", is_valid)


def rims() -> None:
    """Pixels beyond the rim of a world map have no area, and no longitude."""
    radius, side = 6371007.181, 1111950.52
    sinusoidal = f"+proj=sinu +R={radius}"
    tile = from_origin(-10 * side, 6 * side, side / 240, side / 240)
    pixels = blobs((240, 240), 2, 5)
    x, y = tile * np.meshgrid(*[np.arange(0.05, 240, 0.1)] * 2)
    is_on_earth = np.abs(x) < np.pi * radius * np.cos(y / radius)
    area = (is_on_earth & np.kron(pixels, np.ones((10, 10), "u1"))).sum() * (side / 2400) ** 2
    path = raster(pixels, sinusoidal, tile)
    found = quadmask("measure", path, "--value", 1)["ground_area"]
    tally.check(f"a tile on the rim has {found} for {area}", abs(found / area - 1) < 1e-3)
    try:
        tally.check("polygons off the Earth", not polygons(path, "--value", 1, "--wgs84"))
    except RuntimeError as error:
        tally.check(f"polygons off the Earth: {error}", "off the Earth" in str(error))
    for crs in sinusoidal, f"+proj=moll +R={radius}":
        path = raster(np.ones((210, 420), "u1"), crs, from_origin(-21e6, 10.5e6, 1e5, 1e5))
        share = quadmask("measure", path, "--value", 1)["ground_area"] / (4 * np.pi * radius**2)
        tally.check(f"the world in {crs} is {share} of itself", abs(share - 1) < 1e-3)


warnings.simplefilter("ignore")
for check in systems, refusals, antimeridian, degrees, other_systems_in, rims:
    check()
for check in windows, mosaics, coverage:
    check()
tally.finish()
