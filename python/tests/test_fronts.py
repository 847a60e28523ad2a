"""A table of jobs gives the same columns, numbers and notices from the command and from Python.

QUADMASK names the command.
"""

import csv
import json
import os
import re
import subprocess
import warnings

import nibabel
import numpy as np
import pytest
import rasterio
import tifffile
from quadmask import Notice, Octree, Quadtree, ValueTree, compare

pytestmark = pytest.mark.skipif("QUADMASK" not in os.environ, reason="needs the command")
mask, values = Quadtree.open, ValueTree.open

# The command's words, the key of its rows, and the same job in Python.
JOBS = [
    ("components utm.tif --value 1", "components", lambda: mask("utm.tif", value=1).components()),
    ("components degrees.tif --value 1,2 --details --connectivity 4", "components",
     lambda: mask("degrees.tif", value=[1, 2]).components(details=True, connectivity=4)),
    ("components utm.tif --keep-values --sieve 0.5ha", "components", lambda: values("utm.tif").sieve("0.5ha").components()),
    ("components utm.tif --keep-values --details --crop 3,4,15,9 --rotate 90", "components",
     lambda: values("utm.tif")[4:13, 3:18].rotate().components(details=True)),
    ("components utm.tif --value 1 --dilate 10m --min-area 9", "components",
     lambda: mask("utm.tif", value=1).dilate("10m").drop_small(9).components()),
    ("components a.nii --value 2 --details --connectivity 18", "components",
     lambda: Octree.open("a.nii", value=2).components(details=True, connectivity=18)),
    ("components a.nii --keep-values --largest 3", "components", lambda: values("a.nii").keep_largest(3).components()),
    ("components stack.tif --stack", "components", lambda: Octree.open("stack.tif").components()),
    ("values utm.tif", "values", lambda: values("utm.tif").values()),
    ("values degrees.tif --connectivity 4 --min-area 9 --clean-connectivity 8", "values", lambda: values("degrees.tif").drop_small(9).values(connectivity=4)),
    ("values reals.npy", "values", lambda: values("reals.npy").values()),
    ("values ids.npy --flip x", "values", lambda: values("ids.npy").flip(1).values()),
    ("values stack.tif", "values", lambda: values("stack.tif").values()),
    ("values utm.tif --zones near.geojson", "zones", lambda: values("utm.tif").zones("near.geojson")),
    ("values utm.tif --zones far.geojson", "zones", lambda: values("utm.tif").zones("far.geojson")),
    ("values utm.tif --zones near.geojson --all-touched", "zones", lambda: values("utm.tif").zones("near.geojson", all_touched=True)),
    ("values utm.tif --details --intensity reals.npy --remap 1=2,0=7 --dilate 1 --background 7", "values",
     lambda: values("utm.tif").remap({1: 2, 0: 7}).dilate(1, background=7).values(details=True, intensity=np.load("reals.npy"), background=7)),
    ("values a.nii --details --intensity b.nii --largest-each 2 --clean-connectivity 6 --renumber", "values",
     lambda: values("a.nii").keep_largest(2, each=True, connectivity=6).renumber().values(details=True, intensity=values("b.nii"))),
    ("components ids.npy --keep-values --clear-border --fill-holes --intensity reals.npy", "components",
     lambda: values("ids.npy").clear_border().fill_holes().components(intensity="reals.npy")),
    ("contacts degrees.tif --shrink 2", "contacts", lambda: values("degrees.tif").shrink(2).contacts()),
    ("contacts a.nii --open 1", "contacts", lambda: values("a.nii").opening(1).contacts()),
    ("contacts utm.tif --shrink 3 --onto utm.tif", "contacts", lambda: values("utm.tif").shrink(3).resample(like=values("utm.tif")).contacts()),
    ("compare a.nii b.nii --keep-values --distances --tolerance 1.5mm --instances", None,
     lambda: compare(values("a.nii"), values("b.nii"), keep_values=True, distances=True, tolerance="1.5mm", instances=True)),
    ("compare utm.tif ids.npy --instances --min-iou 0.6", None, lambda: compare(values("utm.tif"), values("ids.npy"), instances=True, min_iou=0.6)),
    ("convert utm.tif out.png --keep-values", None, lambda: values("utm.tif").save("out.png")),
    ("blocks ids.npy --keep-values --balance 8", "blocks", lambda: values("ids.npy").leaves(balance=8)),
    ("blocks a.nii --keep-values", "blocks", lambda: values("a.nii").leaves()),
    ("compare a.nii b.nii --distances", None, lambda: compare(Octree.open("a.nii"), Octree.open("b.nii"), distances=True)),
    ("compare a.nii b.nii", None, lambda: compare(values("a.nii"), values("b.nii"))),
    ("compare a.nii b.nii --value 1 --distances --spacing 1,1,3", None,
     lambda: compare(*(Octree.open(own, value=1) for own in ("a.nii", "b.nii")), distances=True, spacing=(3, 1, 1))),
    ("compare a.nii b.nii --keep-values", None, lambda: compare(values("a.nii"), values("b.nii"), keep_values=True)),
    ("compare utm.tif ids.npy --keep-values", None, lambda: compare(values("utm.tif"), values("ids.npy"), keep_values=True)),
    ("compare stack.tif stack.tif --page 3", None, lambda: compare(mask("stack.tif", page=3), mask("stack.tif", page=3))),
    ("convert utm.tif out.nii --keep-values", None, lambda: values("utm.tif").save("out.nii")),
    ("convert own.tif out.geojson --value 1", None, lambda: mask("own.tif", value=1).save("out.geojson")),
]  # fmt: skip

# The columns that each of the command's lists stands for.
LISTS = {
    "centroid": lambda n: [f"centroid_{axis}" for axis in "xyz"[:n]],
    "map_centroid": lambda n: ["map_centroid_x", "map_centroid_y"],
    "axes": lambda n: ["major_axis", *["middle_axis"] * (n - 2), "minor_axis"],
    "directions": lambda n: [f"{a}_{b}" for a in ("major", "middle", "minor") for b in "xyz"],
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    random = np.random.default_rng(1)
    classes = random.integers(4, size=(10, 15), dtype="u1").repeat(2, 0).repeat(2, 1)
    for name, crs, transform in [
        ("utm.tif", 32633, (30, 0, 5e5, 0, -30, 4e6)),
        ("degrees.tif", 4326, (0.1, 0, 10, 0, -0.1, 50)),
        ("own.tif", "+proj=laea +lat_0=41 +lon_0=9 +datum=WGS84", (30, 0, 0, 0, -30, 0)),
    ]:
        with rasterio.open(
            name, "w", "GTiff", 30, 20, 1, crs, rasterio.Affine(*transform), "uint8", nodata=3
        ) as file:
            file.write(classes, 1)
    np.save("reals.npy", classes.astype("f4") / 10)
    np.save("ids.npy", np.where(classes > 1, 2**63 + classes.astype("u8"), classes))
    for name in "a.nii", "b.nii":
        scan = nibabel.Nifti1Image(
            random.integers(3, size=(9, 8, 7), dtype="i2"), np.diag([1, 1, 2, 1])
        )
        scan.header.set_xyzt_units("mm")
        nibabel.save(scan, name)
    tifffile.imwrite(
        "stack.tif", np.pad(np.full((5, 5, 5), 255, "u1"), 2), photometric="minisblack"
    )
    for name, west in ("near.geojson", 500_100), ("far.geojson", 600_000):
        ring = [(west, 4e6), (west + 400, 4e6), (west, 4e6 - 500), (west, 4e6)]
        (tmp_path / name).write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))


def flat(row):
    """One of the command's rows, under the names of the columns."""
    found = row.pop("bounding_box", {})
    for key, own in row.items():
        plain = key.removeprefix("scaled_")
        names = (
            [key.removesuffix(plain) + name for name in LISTS[plain](len(own))]
            if plain in LISTS
            else []
        )
        found |= dict(zip(names, np.ravel(own))) if names else {key: own}
    return {key: own for key, own in found.items() if own is not None}


def unspelled(notice):
    """A notice with each option as its bare name."""
    notice = re.sub(r"--([a-z0-9-]+)", lambda found: found[1].replace("-", "_"), notice)
    return re.sub(r"=(True)?", " ", notice).replace("'", "").replace(" ", "")


@pytest.mark.parametrize("words, key, job", JOBS, ids=[job[0] for job in JOBS])
def test_both_fronts_give_one_answer(words, key, job):
    line = [os.environ["QUADMASK"], *words.split(), "--json"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Notice)
        ours = job()
    said = [line.split(": ", 3)[3] for line in done.stderr.splitlines()]
    assert [unspelled(own) for own in said] == [unspelled(str(own.message)) for own in caught]

    theirs = json.loads(done.stdout)
    if ours is None:
        assert said
    elif key is None:
        if theirs.get("spacing"):
            theirs["spacing"] = tuple(theirs["spacing"][::-1])
        assert ours == theirs
    else:
        rows = theirs[key]
        if key == "zones":
            rows = [{"zone": zone, **row} for zone, own in enumerate(rows) for row in own["values"]]
        rows = [flat(row) for row in rows]
        assert all(row.keys() == ours.keys() for row in rows)
        # The command counts labels from 0, and gives one to each part of nodata too.
        labels = ours.pop("label", None)
        assert labels is None or labels.tolist() == list(range(1, len(rows) + 1))
        for name, column in ours.items():
            assert np.array_equal(np.array([row[name] for row in rows], column.dtype), column), name


def run(words):
    line = [os.environ["QUADMASK"], *words.split()]
    return subprocess.run(line, capture_output=True, text=True, check=True)


def test_a_csv_lists_every_zone_and_keeps_text_as_text(tmp_path):
    near, far = (json.loads((tmp_path / f"{name}.geojson").read_text()) for name in ("near", "far"))
    properties = [{"name": '=HYPERLINK("a,b")', "area": -3}, {"name": "two\nlines"}]
    listed = [
        {"type": "Feature", "properties": own, "geometry": shape}
        for own, shape in zip(properties, (near, far))
    ]
    (tmp_path / "zones.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": listed})
    )
    rows = list(
        csv.DictReader(
            run("values utm.tif --zones zones.geojson --csv").stdout.splitlines(keepends=True)
        )
    )
    assert (rows[0]["name"], rows[0]["properties.area"]) == ('\'=HYPERLINK("a,b")', "-3")
    assert [rows[-1][name] for name in ("zone", "value", "area", "name")] == [
        "2",
        "",
        "0",
        "two\nlines",
    ]
    assert '{"name":"two\\nlines"}' in run("values utm.tif --zones zones.geojson").stdout
    zones = json.loads(run("values utm.tif --zones ids.npy --json").stdout)["zones"]
    assert [own["zone"] for own in zones] == [0, 1, 2**63 + 2, 2**63 + 3]


def test_a_table_of_values_may_be_a_csv_file(tmp_path):
    (tmp_path / "table.csv").write_text('\ufeffold;new;name\n0;9;sea\n"1..2";nodata;\n', "utf-8")
    run("convert utm.tif out.qmk --keep-values --remap table.csv")
    assert values("out.qmk") == values("utm.tif").remap({0: 9, (1, 2): None})


@pytest.mark.parametrize("words, said", [
    ("components utm.tif --value 1 --connectivity 4 --min-area 9", "--clean-connectivity"),
    ("components utm.tif --value 1 --connectivity 4 --min-area 9 --clean-connectivity 8", ""),
    ("convert ids.npy out.tif", "--keep-values"),
    ("convert ids.npy out.tif --value 1", ""),
    ("values utm.tif --nodata 0 --dilate 1", "--nodata none"),
])  # fmt: skip
def test_the_command_tells_what_may_not_be_meant(words, said):
    notices = run(words).stderr
    assert said in notices and bool(said) == bool(notices)
