"""How well two masks or label maps agree."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from . import _core, _words
from ._masks import as_mask
from ._values import ValueTree, numbered_alike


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
    scores, intersection, union = _core.overlap(first, second)
    scores.update(intersection=intersection, union=union)
    if distances:
        found: Sequence[float | None] = _core.surface_distances(first, second) or (None,) * 3
        scores.update(zip(["hausdorff", "hausdorff_95", "mean_surface_distance"], found))
        sizes, unit = first.grid().spacing() or second.grid().spacing() or (None, None)
        scores.update(spacing=sizes and tuple(sizes[::-1]), unit=unit)
    return scores


def _of_values(a: ValueTree, b: ValueTree) -> dict[str, Any]:
    # Here a color is a number, but the compiled module compares it only with colors.
    is_alike = a._legend.is_color == b._legend.is_color
    first, second = (a._core, b._core) if is_alike else numbered_alike(a, b)
    accuracy, mean_iou, values, pairs = _core.confusion(first, second)
    return {
        "accuracy": accuracy,
        "mean_iou": mean_iou,
        "nodata_pixels": math.prod(a.shape) - sum(scores["area_a"] for _, scores in values),
        "values": [{"value": value, **scores} for value, scores in values],
        "confusion": pairs,
    }
