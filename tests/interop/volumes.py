"""Checks the toolbox for label maps and volumes against SciPy, scikit-image, GDAL, nibabel and MedPy."""

import json
import warnings
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
import skimage.measure
import tifffile
from common import SCRATCH, Array, Tally, quadmask, region
from medpy.metric import binary
from pycocotools import mask as coco
from rasterio import features
from scipy import ndimage
from scipy.spatial.transform import Rotation

rng = np.random.default_rng(21)
tally = Tally()
# Their calls have no types.
nifti: Any = nibabel
measure: Any = skimage.measure


def blobs(shape: tuple[int, ...], levels: int = 2, blur: float = 2) -> Array:
    smooth = ndimage.gaussian_filter(rng.normal(size=shape), blur)
    cuts = np.quantile(smooth, np.linspace(0, 1, levels + 1)[1:-1])
    return np.asarray(np.digitize(smooth, cuts), dtype="u1")


def saved(pixels: Array, name: str = "a.npy") -> Path:
    np.save(SCRATCH / name, pixels)
    return SCRATCH / name


def values(path: Path, *options: object) -> Array:
    return region(path, "--keep-values", *options)


def morphology() -> None:
    mask = blobs((41, 70, 83)) > 0
    path = saved(mask)
    for radius in 1, 2.5, 4:
        grown = ndimage.distance_transform_edt(~mask) <= radius
        thinned = ndimage.distance_transform_edt(mask) > radius
        tally.reads(f"dilate {radius}", path, grown, "--stack", "--dilate", radius)
        tally.reads(f"erode {radius}", path, thinned, "--stack", "--erode", radius)
    closed = ndimage.minimum_filter(ndimage.maximum_filter(mask, 5), 5)
    tally.reads("close by a cube", path, closed, "--stack", "--close", 2, "--shape", "cube")
    noise = rng.random((20, 31, 45)) < 0.85
    filled = ndimage.binary_fill_holes(noise)
    tally.reads("fill holes", saved(noise), filled, "--stack", "--fill-holes", 10**9)
    labels, _ = ndimage.label(~noise, np.ones((3, 3, 3)))
    largest = labels == 1 + np.bincount(labels.ravel())[1:].argmax()
    tally.reads("largest", saved(~noise), largest, "--stack", "--largest", 1)


def sieve() -> None:
    """GDAL breaks ties otherwise, so only parts with one largest neighbor that is large are compared."""
    classes = blobs((150, 170), 6, 1.2)
    valid = classes != 3
    theirs = features.sieve(classes, 10, mask=valid, connectivity=4)
    ours = values(saved(classes), "--sieve", 10, "--nodata", 3)
    labels = measure.label(np.where(valid, classes + 1, 0), connectivity=1)
    areas = np.bincount(labels.ravel())
    doubtful = np.zeros_like(valid)
    for label in np.flatnonzero(areas < 10):
        own = labels == label
        others = np.setdiff1d(labels[ndimage.binary_dilation(own)], [0, label])
        sizes = np.sort(areas[others])
        if len(sizes) and (sizes[-1] < 10 or (sizes == sizes[-1]).sum() > 1):
            doubtful |= own
    is_alike = np.array_equal(ours[~doubtful], theirs[~doubtful])
    tally.check("sieve", is_alike and (ours != classes).any() and (ours != theirs).mean() < 0.01)


def objects() -> None:
    for shape in (90, 120), (20, 30, 40):
        classes = blobs(shape, 4, 1.5)
        options = ["--keep-values", "--details", "--nodata", 0]
        ours = quadmask("components", saved(classes), *options)["components"]
        theirs = measure.regionprops(measure.label(classes), classes)
        tally.check("number of objects", len(ours) == len(theirs))
        by_place = {(one["area"], *np.round(one["centroid"], 6)): one for one in ours}
        for part in (part for part in theirs if part.area > 20):
            one = by_place[(part.area, *np.round(np.add(part.centroid[::-1], 0.5), 6))]
            faces = sum(np.diff(np.pad(part.image, 1), axis=i).sum() for i in range(len(shape)))
            found = [one["value"], one["perimeter"], one["axes"][0], one["axes"][-1] ** 2]
            expected = [part.intensity_max, faces, part.axis_major_length]
            expected += [part.axis_minor_length**2]
            if len(shape) == 2:
                found, expected = [*found, one["orientation"]], [*expected, part.orientation]
            tally.check(f"object {part.label} of {shape}", np.allclose(found, expected, atol=1e-6))


def scores() -> None:
    for shape, spacing in ((80, 90), (0.7, 1.3)), ((25, 40, 33), (3, 0.5, 0.8)):
        a, b = blobs(shape, 4, 3), blobs(shape, 4, 3)
        files = [saved(a), saved(b, "b.npy"), *(["--stack"] if len(shape) == 3 else [])]
        sizes = ",".join(map(str, spacing[::-1]))
        ours = quadmask("compare", *files, "--value", 3, "--distances", "--spacing", sizes)
        keys = {"hausdorff": binary.hd, "hausdorff_95": binary.hd95}
        for key, score in {**keys, "mean_surface_distance": binary.assd}.items():
            tally.check(key, bool(np.isclose(ours[key], score(a == 3, b == 3, spacing))))
        tally.check("dice", bool(np.isclose(ours["dice"], binary.dc(a == 3, b == 3))))
        files[1] = saved(b.astype("f4"), "b.npy")
        ours = quadmask("compare", *files, "--keep-values")
        table = np.bincount((4 * a + b).ravel(), minlength=16)
        pairs = [{"a": i // 4, "b": i % 4, "area": area} for i, area in enumerate(table) if area]
        mean = np.mean([binary.jc(a == value, b == value) for value in range(4)])
        tally.check("confusion", ours["confusion"] == pairs and np.isclose(ours["mean_iou"], mean))


def nifti_files() -> None:
    kinds = ["u1", "i1", ">i2", "u2", "i4", ">u4", "i8", "f4", ">f8"]
    for i, kind in enumerate(kinds):
        voxels, affine = blobs((17, 12, 9), 5).astype(kind), np.eye(4)
        turn = Rotation.random(rng=rng).as_matrix() if i else np.diag([-1, -1, 1])
        affine[:3] = np.column_stack([turn * [0.8, 1.1, (-1) ** i * 3], [90, -126, 72]])
        version = nifti.Nifti2Image if i % 3 == 2 else nifti.Nifti1Image
        header = version.header_class(endianness=">" if ">" in kind else "<")
        image = version(voxels, None, header, dtype=kind)
        (image.set_qform if i % 2 else image.set_sform)(affine, 1)
        image.header.set_zooms([0.8, 1.1, 3])
        image.header.set_slope_inter(*((0.5, -1) if i % 4 == 3 else (None, None)))
        path, again = SCRATCH / ("a.nii", "a.nii.gz")[i % 2], SCRATCH / "b.nii.gz"
        nifti.save(image, path)
        stored = nifti.load(path)
        tally.check(f"NIfTI {kind}", np.array_equal(values(path).T, stored.get_fdata()))
        tally.reads(f"NIfTI {kind} as a mask", path, stored.get_fdata().T != 0)
        quadmask("convert", path, again, "--keep-values", "--crop", "2,3,1,9,8,7", "--flip", "y")
        ours, theirs = nifti.load(again), stored.slicer[2:11, 10:2:-1, 1:8]
        form = ours.get_qform() if i % 2 else ours.get_sform()
        codes = [(own.header["qform_code"], own.header["sform_code"]) for own in (ours, stored)]
        tally.check(f"NIfTI {kind} codes", codes[0] == codes[1])
        tally.check(f"NIfTI {kind} written", np.array_equal(ours.dataobj, theirs.get_fdata()))
        tally.check(f"NIfTI {kind} affine", np.allclose(form, theirs.affine, atol=1e-3))
    series = blobs((7, 6, 5, 3), 4)
    nifti.save(nifti.Nifti1Image(series, np.eye(4)), SCRATCH / "a.nii")
    tally.check(
        "NIfTI in time", np.array_equal(values(SCRATCH / "a.nii", "--band", 2).T, series[..., 1])
    )
    tally.reads("NIfTI page", SCRATCH / "a.nii", series[:, :, 3, 0].T != 0, "--page", 4)


def imagej() -> None:
    path, again, voxels = SCRATCH / "a.tif", SCRATCH / "b.tif", blobs((5, 20, 30), 3)
    metadata = {"axes": "ZYX", "spacing": 2.5, "unit": "\\u00B5m"}
    tifffile.imwrite(path, voxels, imagej=True, resolution=(1 / 0.3, 4), metadata=metadata)
    found = quadmask("measure", path, "--stack", "--value", 1)
    tally.check("ImageJ", found["unit"] == "um" and np.allclose(found["spacing"], [0.3, 0.25, 2.5]))
    quadmask("convert", path, again, "--stack", "--keep-values", "--rotate", 90)
    with tifffile.TiffFile(again) as file:
        own = file.imagej_metadata or {}
        sizes = [*file.pages.first.get_resolution(), own["spacing"]]
        is_turned = np.array_equal(file.asarray(), np.rot90(voxels, -1, (1, 2)))
        tally.check("ImageJ written", is_turned and np.allclose(sizes, [4, 1 / 0.3, 2.5]))


def fields() -> None:
    path, rings = SCRATCH / "a.json", rng.uniform(-9, 70, (12, 3, 2))
    shapes = [{"type": "Polygon", "coordinates": [[*ring, ring[0]]]} for ring in rings.tolist()]
    numbers = rng.integers(1, 400, len(rings)).tolist()
    listed = [
        {"type": "Feature", "properties": {"n": n}, "geometry": shape}
        for shape, n in zip(shapes, numbers)
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    theirs = features.rasterize(zip(shapes, numbers), (50, 60), dtype="u2")
    ours = values(path, "--field", "n", "--like", saved(theirs))
    tally.check("GeoJSON field", np.array_equal(ours, theirs))

    notes = [
        {"image_id": i % 2, "category_id": n, "segmentation": [ring.ravel().tolist()]}
        for i, (ring, n) in enumerate(zip(rings.clip(0), numbers))
    ]
    images = [{"id": i, "file_name": f"{i}.jpg", "width": 60, "height": 50} for i in range(2)]
    path.write_text(json.dumps({"images": images, "annotations": notes}))
    theirs[:] = 0
    for note in notes[1::2]:
        own = coco.decode(coco.frPyObjects(note["segmentation"], 50, 60))[..., 0]
        theirs[own > 0] = note["category_id"]
    ours = values(path, "--field", "category_id", "--image", "1.jpg")
    tally.check("COCO field", np.array_equal(ours, theirs))


warnings.simplefilter("ignore")
for check in morphology, sieve, objects, scores, nifti_files, imagej, fields:
    check()
tally.finish()
