"""Scores of each value and each instance, against their definitions in SciPy."""

import numpy as np
import pytest
from quadmask import Notice, ValueTree, compare
from scipy import ndimage

SPACING = (2.5, 0.5, 1)


def cells(seed):
    """Balls around points that each seed moves a little, under ids that it shuffles."""
    random = np.random.default_rng(seed)
    points = np.random.default_rng(0).integers(3, [9, 37, 37], (14, 3)) + random.integers(
        -1, 2, (14, 3)
    )
    apart = np.linalg.norm(
        np.indices((12, 40, 40)).transpose(1, 2, 3, 0)[..., None, :] - points, axis=-1
    )
    return np.where(apart.min(-1) < 5, random.permutation(14)[apart.argmin(-1)] + 1, 0)


def test_every_value_has_its_distances():
    a, b, gap = cells(1), cells(2), np.indices((12, 40, 40))[2] > 35
    b[b == 3] = 0
    found = compare(
        np.ma.array(a, mask=gap),
        b.astype("u1"),
        keep_values=True,
        distances=True,
        tolerance=2,
        spacing=SPACING,
    )
    for row in found["values"]:
        regions = [(own == row["value"]) & ~gap for own in (a, b)]
        if not regions[1].any():
            assert row["hausdorff"] is row["surface_dice"] is None
            continue
        skins = [own & ~ndimage.binary_erosion(own) for own in regions]
        ways = [ndimage.distance_transform_edt(~skins[1 - i], SPACING)[skins[i]] for i in (0, 1)]
        pooled = np.concatenate(ways)
        expected = {
            "hausdorff": pooled.max(),
            "hausdorff_95": np.percentile(pooled, 95),
            "hausdorff_95_max": max(np.percentile(own, 95) for own in ways),
            "mean_surface_distance": pooled.mean(),
            "surface_dice": (pooled <= 2).mean(),
        }
        assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert len(found["values"]) == 15


@pytest.mark.parametrize("min_iou", [0.5, 0.6])
def test_instances_match_by_their_iou(min_iou):
    a, b = cells(1), cells(2).astype("u8") * 2**59
    pairs = ((i, j) for i in np.unique(a)[1:].tolist() for j in np.unique(b)[1:].tolist())
    scored = [
        {"a": i, "b": j, "iou": ((a == i) & (b == j)).sum() / ((a == i) | (b == j)).sum()}
        for i, j in pairs
    ]
    matches = [own for own in scored if own["iou"] > min_iou]
    found = compare(a, b, instances=True, min_iou=min_iou)
    assert 0 < len(matches) < 14 and found["matches"] == matches
    assert (found["matched"], found["unmatched_b"]) == (len(matches), 14 - len(matches))
    assert found["f1"] == len(matches) / 14 and found["area_a"] == np.count_nonzero(a)
    assert found["panoptic_quality"] == pytest.approx(sum(own["iou"] for own in matches) / 14)


def test_doubtful_scores_are_told():
    assert compare([[1, 1]], [[1, 0]], instances=True)["matched"] == 0
    assert compare([[0, 0]], [[0, 0]], instances=True)["f1"] is None
    with pytest.raises(ValueError, match="0.5 to 1"):
        compare([[1]], [[1]], instances=True, min_iou=0.3)
    with pytest.raises(ValueError, match="unit is not known"):
        compare([[1]], [[1]], tolerance="2mm")
    with pytest.warns(Notice, match="label its components"):
        compare(ValueTree([[1, 0, 1]]) > 0, [[1, 0, 2]], instances=True)
