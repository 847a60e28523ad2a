"""Microscopy stacks and NIfTI scans mean here what they mean in the tools that own them."""

import itertools

import nibabel
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from quadmask import Notice, Octree, ValueTree, compare

RANDOM = np.random.default_rng(1)
LABELS = RANDOM.integers(8, size=(5, 6, 7), dtype="u1")
SCANNER = nibabel.affines.from_matvec(np.diag([0.5, 0.75, 2]), [-9, 8, 7])


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def scan(name, voxels=LABELS, qform=(SCANNER, 1), sform=(SCANNER, 1)):
    image = nibabel.Nifti1Image(voxels, None)
    image.header.set_zooms([0.5, 0.75, 2])
    image.set_qform(*qform)
    image.set_sform(*sform)
    nibabel.save(image, name)
    return name


@pytest.mark.parametrize("order", map("".join, itertools.permutations("TCZ")))
def test_ome_channels_and_frames_are_bands_in_any_order(order):
    whole = RANDOM.integers(9, size=(2, 3, 4, 6, 7), dtype="u1")
    sizes = {"PhysicalSizeX": 0.25, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 2000}
    tifffile.imwrite(
        "a.ome.tif",
        np.einsum(f"TCZyx->{order}yx", whole),
        photometric="minisblack",
        metadata={"axes": order + "YX", "PhysicalSizeZUnit": "nm", **sizes},
    )
    for band, expected in enumerate(whole.reshape(6, 4, 6, 7), 1):
        tree = ValueTree.open("a.ome.tif", stack=True, band=band)
        assert_array_equal(tree, expected)
    assert (tree.spacing, tree.unit) == (pytest.approx((2, 0.5, 0.25)), "um")
    with pytest.warns(Notice, match="first of its 6"):
        assert_array_equal(ValueTree.open("a.ome.tif", page=2), whole[0, 0, 1])


@pytest.mark.parametrize("slices", [3, 4])
def test_planes_of_color_from_tifffile_are_slices(slices):
    tifffile.imwrite("a.tif", LABELS[:slices], photometric="rgb", planarconfig="separate")
    assert_array_equal(ValueTree.open("a.tif", stack=True), LABELS[:slices])


def test_a_mask_band_is_no_slice_to_tifffile():
    tree = Octree.from_array(np.ma.masked_equal(LABELS, 3), spacing=2, unit="um")
    tree.save("a.tif", bits=8)
    assert_array_equal(tifffile.imread("a.tif") != 0, tree)
    assert_array_equal(Octree.open("a.tif").nodata, LABELS == 3)


def test_imagejs_unit_may_be_that_of_the_resolution():
    tags = {"description": "ImageJ=1.54\n", "metadata": None, "resolutionunit": "centimeter"}
    tifffile.imwrite("a.tif", LABELS[0], resolution=(4, 2), **tags)
    tree = ValueTree.open("a.tif")
    assert (tree.spacing, tree.unit) == ((0.5, 0.25), "cm")


@pytest.mark.parametrize("qform_code, sform_code", [(1, 4), (0, 2), (1, 0), (0, 0)])
def test_both_forms_last_through_a_crop_and_a_saved_tree(qform_code, sform_code):
    moved = SCANNER + 50 * np.eye(4, k=3)
    source = nibabel.load(scan("a.nii", LABELS, (SCANNER, qform_code), (moved, sform_code)))
    ValueTree.open("a.nii").save("a.qmk")
    ValueTree.open("a.qmk").save("same.nii")
    same = nibabel.load("same.nii").header
    assert (same["qform_code"], same["sform_code"]) == (qform_code, sform_code)
    ValueTree.open("a.qmk")[3:, 2:, 1:].save("part.nii")
    part, corner = nibabel.load("part.nii"), nibabel.affines.from_matvec(np.eye(3), [1, 2, 3])
    assert_allclose(part.affine, source.affine @ corner, atol=1e-5)
    if qform_code:
        assert_allclose(part.get_qform(), SCANNER @ corner, atol=1e-5)


@pytest.mark.parametrize("dtype", ["u1", "i2"])
def test_a_slope_leaves_labels_whole_and_other_values_as_they_are(dtype):
    for values in LABELS * 1.0, LABELS + RANDOM.random(LABELS.shape):
        nibabel.save(nibabel.Nifti1Image(values, SCANNER, dtype=dtype), "a.nii.gz")
        found = np.asarray(ValueTree.open("a.nii.gz")).T
        if (values == LABELS).all():
            assert_array_equal(found, LABELS)
        else:
            assert_allclose(found, nibabel.load("a.nii.gz").get_fdata(), rtol=1e-6)


def test_two_stored_values_never_become_one_label():
    image = nibabel.Nifti1Image(np.array([[[0, 2], [3, 255]]] * 2, "u1"), SCANNER)
    image.header.set_slope_inter(0.4, 0)
    nibabel.save(image, "a.nii")
    assert_allclose(ValueTree.open("a.nii").values()["value"], [0, 0.8, 1.2, 102], rtol=1e-6)


def test_a_scan_is_turned_onto_another_with_the_same_grid():
    first = nibabel.load(scan("a.nii"))
    turns = itertools.product(
        itertools.permutations(range(3)), itertools.product([1, -1], repeat=3)
    )
    for axes, signs in list(turns)[1:]:
        nibabel.save(first.as_reoriented(np.array([axes, signs]).T), "b.nii")
        with pytest.warns(Notice, match="turned"):
            scores = compare(ValueTree.open("a.nii"), ValueTree.open("b.nii"), keep_values=True)
        assert scores["accuracy"] == 1
    scan("b.nii", LABELS, (None, 0), (SCANNER @ np.diag([-1, 1, 1, 1]), 1))
    with pytest.raises(ValueError, match="grids differ"):
        compare(Octree.open("a.nii"), Octree.open("b.nii"))


def test_nan_in_a_file_is_nodata_and_any_true_byte_is_1():
    floats = np.where(LABELS == 3, np.nan, LABELS).astype("f4")
    np.save("a.npy", floats)
    for name in "a.npy", scan("a.nii", floats):
        assert ValueTree.open(name).nodata.area == (LABELS == 3).sum()
    np.save("a.npy", LABELS.view(bool))
    assert Octree.open("a.npy", value=1).area == np.count_nonzero(LABELS)
    assert_array_equal(ValueTree(LABELS.view(bool)) == 1, LABELS != 0)
