"""How well two masks or label maps agree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _arrays, _core, _words
from ._pixels import Pixels, as_mask
from ._tiled import TiledTree
from ._values import ValueTree
from ._words import Amount, Columns


def compare(
    a: Any,
    b: Any,
    *,
    distances: bool = False,
    keep_values: bool = False,
    spacing: Sequence[float] | None = None,
    tolerance: Amount | None = None,
    instances: bool = False,
    min_iou: float = 0.5,
    background: float = 0,
) -> dict[str, Any]:
    """Scores two trees or arrays against each other, and returns a dictionary. Nodata is left out.

    The keys are those of `quadmask compare --json`. The nonzero pixels of `a` and `b` give area_a,
    area_b, intersection, union, iou and dice. `distances` adds hausdorff, hausdorff_95,
    hausdorff_95_max and mean_surface_distance, measured with `spacing`, or by default with the trees'
    spacing. `tolerance` adds surface_dice, the fraction of the surface distances that are at most the
    tolerance. A score that is undefined because a region is empty is None.

    `keep_values` scores each value separately. It gives accuracy, mean_iou, a list "values" with each
    value's iou, dice and any distances, and a list "confusion" with a, b and area.

    `instances` matches the labels of `a` and `b`, other than `background`, whose IoU is over `min_iou`.
    It adds matched, unmatched_a, unmatched_b, f1, panoptic_quality, and a list "matches" with a, b and
    iou.

    If either input is a `TiledTree`, the workers do the work, and only the overlap scores and
    `keep_values` are available.

    >>> compare([[1, 1, 0, 0]], [[0, 1, 1, 0]], distances=True)["dice"]
    0.5
    >>> compare([[1, 1, 2, 2]], [[1, 2, 2, 2]], keep_values=True)["accuracy"]
    0.75
    >>> compare([[1, 1, 0, 2]], [[7, 7, 0, 0]], instances=True)["matches"]
    [{'a': 1, 'b': 7, 'iou': 1.0}]
    """
    how = {
        "distances": bool(distances),
        "tolerance": tolerance,
        "keep_values": bool(keep_values),
        "min_iou": min_iou if instances else None,
        "background": background,
        "sizes": _words.sizes(spacing, None),
    }
    if not isinstance(a, TiledTree) and not isinstance(b, TiledTree):
        table = _of_trees(a, b, keep_values or instances, how)
    elif distances or instances or tolerance is not None or spacing is not None:
        raise ValueError(
            "tiles are scored only by overlap, or with keep_values; for the rest, compute a slice of them"
        )
    else:
        table = (a if isinstance(a, TiledTree) else b._beside(a))._scores(b, bool(keep_values))
    parts = {
        name: _rows(table.pop(name)) for name in ("values", "confusion", "matches") if name in table
    }
    sizes = tuple(
        table.pop(f"spacing_{axis}").item() for axis in "zyx" if f"spacing_{axis}" in table
    )
    unit = table.pop("unit", [None])[0]
    has_distances = distances or tolerance is not None
    return (
        _rows(table)[0]
        | parts
        | ({"spacing": sizes or None, "unit": unit} if has_distances else {})
    )


def _of_trees(a: Any, b: Any, are_labels: bool, how: dict[str, Any]) -> dict[str, Any]:
    first, second = _scored(a, are_labels), _scored(b, are_labels)
    # Here a color is a number, but the library compares it only with colors.
    if are_labels and (first.sample_type() == "color") != (second.sample_type() == "color"):
        first, second = (
            own.cast("uint32") if own.sample_type() == "color" else own for own in (first, second)
        )
    return first.compare(second, how)


def _scored(source: Any, keep_values: bool) -> _core.Data:
    """The dataset to score. A label map is not made a mask, so that the library can give a notice about that."""
    if isinstance(source, Pixels):
        return source._core
    array = _arrays.array_like(source)
    if keep_values or (array.dtype.kind in "iu" and type(array) is not np.ndarray):
        return ValueTree(source)._core
    if array.dtype.kind in "iu" and not 0 <= array.min() <= array.max() <= 1:
        region, peak = array != 0, array == (array.max() or array.min())
        # Two nonzero classes are enough to trigger the library's notice, and make a much smaller tree.
        if np.count_nonzero(region) != np.count_nonzero(peak):
            return ValueTree(region.view("u1") + peak)._core
        source = region
    mask: Pixels = as_mask(source)
    return mask._core


def _rows(columns: Columns) -> list[dict[str, Any]]:
    """A table's rows, with None for a score that is not defined."""
    lists = (
        own.tolist()
        if name in ("value", "a", "b")
        else np.ma.masked_where(np.isnan(own), own).tolist()
        for name, own in columns.items()
    )
    return [dict(zip(columns, row)) for row in zip(*lists)]
