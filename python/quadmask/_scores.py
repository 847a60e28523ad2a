"""How well two masks or label maps agree."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _arrays, _core, _words
from ._pixels import Pixels, as_mask
from ._values import ValueTree
from ._words import Columns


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
    first, second = _scored(a, keep_values), _scored(b, keep_values)
    # Here a color is a number, but the library compares it only with colors.
    if keep_values and (first.sample_type() == "color") != (second.sample_type() == "color"):
        first, second = (
            own.cast("uint32") if own.sample_type() == "color" else own for own in (first, second)
        )
    table = first.compare(second, bool(distances), bool(keep_values), _words.sizes(spacing, None))
    parts = {name: _rows(table.pop(name)) for name in ("values", "confusion") if name in table}
    sizes = tuple(
        table.pop(f"spacing_{axis}").item() for axis in "zyx" if f"spacing_{axis}" in table
    )
    unit = table.pop("unit", [None])[0]
    scores = {name: None if math.isnan(own) else own for name, own in _rows(table)[0].items()}
    return scores | parts | ({"spacing": sizes or None, "unit": unit} if distances else {})


def _scored(source: Any, keep_values: bool) -> _core.Data:
    """A label map stays one, so that the library can tell when it is scored as a mask."""
    if isinstance(source, Pixels):
        return source._core
    array = _arrays.array_like(source)
    if keep_values or (array.dtype.kind in "iu" and type(array) is not np.ndarray):
        return ValueTree(source)._core
    if array.dtype.kind in "iu" and not 0 <= array.min() <= array.max() <= 1:
        region, peak = array != 0, array == (array.max() or array.min())
        # Two classes tell as much as a million do, and make a much smaller tree.
        if np.count_nonzero(region) != np.count_nonzero(peak):
            return ValueTree(region.view("u1") + peak)._core
        source = region
    mask: Pixels = as_mask(source)
    return mask._core


def _rows(columns: Columns) -> list[dict[str, Any]]:
    return [dict(zip(columns, row)) for row in zip(*(own.tolist() for own in columns.values()))]
