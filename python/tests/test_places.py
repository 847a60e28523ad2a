"""Shapes land where they are meant to, and a saved raster leaves no file beside it that says otherwise."""

import json
from pathlib import Path

import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose, assert_array_equal
from quadmask import Notice, Quadtree, ValueTree, compare
from rasterio.crs import CRS
from rasterio.warp import transform

ONES = np.ones((40, 40), "u1")
UTM = {"transform": (30, 0, 5e5, 0, -30, 4e6), "crs": 32633}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def polygon(*ring, **properties):
    shape = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    return {"type": "Feature", "properties": properties, "geometry": shape}


def box(west, south, east, north, **properties):
    return polygon((west, south), (east, south), (east, north), (west, north), **properties)


@pytest.mark.parametrize(
    "name", ["ESRI:54052", "ESRI:54042", "EPSG:7415", "+proj=laea +lat_0=5 +ellps=intl +units=ft"]
)
def test_a_system_equals_what_gdal_makes_of_it(name):
    place = rasterio.Affine(*UTM["transform"])
    with rasterio.open("a.tif", "w", "GTiff", 40, 40, 1, name, place, "uint8") as file:
        file.write(ONES, 1)
    tree = Quadtree.open("a.tif", value=1)
    assert (tree & Quadtree.from_array(ONES, transform=place, crs=file.crs)).area == ONES.size
    with pytest.raises(ValueError, match="grids differ"):
        tree & Quadtree.from_array(ONES, **UTM)


def test_a_proj_string_reaches_gdal_and_an_unknown_code_equals_itself():
    text = "+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=WGS84"
    Quadtree.from_array(ONES, **UTM | {"crs": text}).save("a.tif")
    places = [transform(own, 4326, [5e5], [4e5]) for own in (rasterio.open("a.tif").crs, text)]
    assert_allclose(*places, atol=1e-9)
    a, b, c = (Quadtree.from_array(ONES, **UTM | {"crs": code}) for code in (19001, 19001, 19002))
    assert (a & b).area == ONES.size and "ground_area" not in a.components()
    with pytest.raises(ValueError, match="grids differ"):
        a & c


def test_degrees_of_wgs_84_are_shifted_onto_an_old_datum():
    tokyo = Quadtree.from_array(ONES, transform=(5e-4, 0, 139, 0, -5e-4, 36), crs=4301)
    with pytest.warns(Notice, match="datum"):
        shapes = tokyo.polygons(wgs84=True)
    with pytest.warns(Notice, match="datum"):
        assert Quadtree.from_shapes(shapes, like=tokyo) == tokyo


def test_a_ring_that_leaps_across_180_degrees_draws_a_notice(recwarn):
    world = Quadtree.zeros((180, 360), transform=(1, 0, -180, 0, -1, 90), crs=4326)
    assert Quadtree.from_shapes([box(-180, 50, 180, 60)], like=world).area == 3600
    assert not recwarn
    for shape in box(175, 50, -170, 60), polygon((-180, 70), (-60, 75), (60, 60), (180, 70)):
        with pytest.warns(Notice, match="180"):
            Quadtree.from_shapes([shape], like=world)


@pytest.mark.parametrize("form", ["[{}, {}]", "{}\n{}\n", "\x1e{}\n\x1e{}\n"])
def test_names_are_painted_from_a_list_or_a_sequence_and_saved(form):
    features = box(0, 0, 2, 1, kind="Oak & <ash>"), box(2, 0, 3, 1, kind="Lake")
    Path("a.json").write_text(form.format(*map(json.dumps, features)))
    tree = ValueTree.open("a.json", field="kind", like=Quadtree.zeros((1, 4)))
    assert_array_equal(tree, [[1, 1, 2, 0]])
    for name in "a.tif", "a.qmk":
        tree.save(name)
        assert ValueTree.open(name).categories == {1: "Oak & <ash>", 2: "Lake"}
    with pytest.warns(Notice, match="categories"):
        tree.save("a.npy")


def test_a_replaced_raster_keeps_no_stale_place():
    def old_map(world):
        Quadtree(ONES).save("a.png")
        Path(world).write_text("30 0 0 -30 500015 3999985")
        Path("a.prj").write_text(CRS.from_epsg(32633).to_wkt())
        return Quadtree.open("a.png")

    old_map("a.pgw")[10:, 20:].save("a.png")
    part = Quadtree.open("a.png")
    assert (part.transform, part.crs) == ((30, 0, 500_600, 0, -30, 3_999_700), "EPSG:32633")
    Quadtree(ONES).save("a.png")
    assert [path.name for path in Path().iterdir()] == ["a.png"]

    old_map("a.wld")
    Path("a.jp2").touch()
    for name in "a.png", "a.tif":
        with pytest.warns(Notice, match="a.wld"):
            Quadtree(ONES).save(name)
    assert Path("a.wld").exists() and Path("a.prj").exists()


def test_categories_are_matched_by_their_names():
    def painted(*names):
        places = {"oak": 0, "pine": 1, "lake": 2}
        features = [box(places[name], -1, places[name] + 1, 0, kind=name) for name in names]
        Path("a.json").write_text(json.dumps(features))
        grid = Quadtree.zeros((1, 3), transform=(1, 0, 0, 0, -1, 0))
        return ValueTree.open("a.json", field="kind", like=grid)

    first, tile = painted("oak", "pine"), painted("pine", "lake")[:, 1:]
    with pytest.warns(Notice, match="by their names"):
        assert compare(first, painted("pine", "oak"), keep_values=True)["accuracy"] == 1
    with pytest.warns(Notice, match="by their names"):
        joined = ValueTree.mosaic([first, tile])
    with pytest.warns(Notice, match="by their names"):
        first[:, 1:] = tile
    for tree in joined, first:
        assert_array_equal(tree, [[1, 2, 3]])
        assert list(tree.values()["name"]) == ["oak", "pine", "lake"]
    with pytest.warns(Notice, match='"oak" in one and "lake"'):
        ValueTree.mosaic([painted("oak"), painted("lake")])


@pytest.mark.parametrize(
    "start, words",
    [
        (b"\0\0\x27\x0a" + bytes(96), "Shapefile.*ogr2ogr"),
        (b"SQLite format 3\0", "GeoPackage.*ogr2ogr"),
        (b"NRRD0004\n", "NRRD.*SimpleITK"),
        (bytes(128) + b"DICM", "DICOM.*dcm2niix"),
        (b"CDF\x01", "NetCDF.*gdal_translate"),
    ],
)
def test_a_format_that_is_not_read_is_named(start, words):
    Path("file").write_bytes(start)
    for read in ValueTree.open, ValueTree(ONES).zones:
        with pytest.raises(ValueError, match=words):
            read("file")


def test_a_comb_of_coco_is_filled_within_a_small_limit():
    width, height = 12_001, 3000
    teeth = [(1, y, width, y, width, y + 1, 1, y + 1) for y in range(0, height, 2)]
    ring = [0, 0, *np.ravel(teeth).tolist(), 0, height - 1]
    shape = {"id": 1, "image_id": 1, "segmentation": [ring]}
    image = {"id": 1, "width": width, "height": height}
    Path("a.json").write_text(json.dumps({"images": [image], "annotations": [shape]}))
    comb = np.asarray(Quadtree.open("a.json", max_decoder_bytes=16 << 20))
    assert comb[::2].all() and comb[:-1, 0].all() and not comb[1::2, 1:].any()
