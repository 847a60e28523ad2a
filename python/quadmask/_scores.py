"""How well two masks or label maps agree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _core, _words
from ._masks import as_mask
from ._values import ValueTree


def compare(
    a: Any,
    b: Any,
    *,
    distances: bool = False,
    keep_values: bool = False,
    spacing: Sequence[float] | None = None,
) -> dict[str, Any]:
    """Scores two trees or arrays against each other, with the command's keys. Nodata is left out.

    Their nonzero pixels give area_a, area_b, intersection, union, iou and dice. `distances` adds
    hausdorff, hausdorff_95 and mean_surface_distance, with `spacing` or else the trees' own. A
    score that empty regions leave undefined is None.

    `keep_values` gives accuracy, mean_iou, a list of values with each one's iou and dice, and the
    confusion as a list of a, b and area.

    >>> compare([[1, 1, 0, 0]], [[0, 1, 1, 0]], distances=True)["dice"]
    0.5
    >>> compare([[1, 1, 2, 2]], [[1, 2, 2, 2]], keep_values=True)["accuracy"]
    0.75
    """
    if keep_values and distances:
        raise ValueError("distances are between two masks; select a value of each")
    if keep_values:
        return _of_values(
            *(own if isinstance(own, ValueTree) else ValueTree(own) for own in (a, b))
        )
    first, second = as_mask(a)._core, as_mask(b)._core
    if spacing is not None:
        first, second = first.copy(), second.copy()
        for mask in first, second:
            mask.set_grid(_core.Grid(None, None, _words.sizes(spacing, None)))
    (area_a, area_b), both = first.overlap(second)
    scores = _overlap(area_a, area_b, both) | {
        "intersection": both,
        "union": area_a + area_b - both,
    }
    if distances:
        found: Sequence[float | None] = first.surface_distances(second) or (None,) * 3
        scores.update(zip(["hausdorff", "hausdorff_95", "mean_surface_distance"], found))
        sizes, unit = first.grid().spacing() or second.grid().spacing() or (None, None)
        scores.update(spacing=sizes and tuple(sizes[::-1]), unit=unit)
    return scores


def _overlap(area_a: int, area_b: int, both: int) -> dict[str, Any]:
    total = area_a + area_b
    iou, dice = (both / (total - both), 2 * both / total) if total else (None, None)
    return {"area_a": area_a, "area_b": area_b, "iou": iou, "dice": dice}


def _of_values(a: ValueTree, b: ValueTree) -> dict[str, Any]:
    pairs = a._core.confusion(b._core)
    has_data = (pairs["a"] < a._legend.count) & (pairs["b"] < b._legend.count)
    left, right = (tree._legend.values[pairs[key][has_data]] for tree, key in ((a, "a"), (b, "b")))
    areas = pairs["area"][has_data]
    values, places = np.unique(np.concatenate([left, right]), return_inverse=True)
    of_a, of_b = np.split(places, 2)
    sums = np.zeros((len(values), 3), np.int64)
    for column, (own, added) in enumerate(
        [(of_a, areas), (of_b, areas), (of_a, areas * (of_a == of_b))]
    ):
        np.add.at(sums[:, column], own, added)
    rows = [
        {"value": value, **_overlap(*own)} for value, own in zip(values.tolist(), sums.tolist())
    ]
    scored = int(areas.sum())
    return {
        "accuracy": int(sums[:, 2].sum()) / scored if rows else None,
        "mean_iou": sum(row["iou"] for row in rows) / len(rows) if rows else None,
        "nodata_pixels": int(pairs["area"].sum()) - scored,
        "values": rows,
        "confusion": [
            {"a": own, "b": other, "area": area}
            for own, other, area in zip(left.tolist(), right.tolist(), areas.tolist())
        ],
    }
