"""Resolves an index into a tree to the pixels that it selects, by NumPy's rules."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np

from ._words import Array

WANTED = "index a tree by whole numbers and slices, a mask, or an array for each axis"


def parts(key: Any, shape: tuple[int, ...]) -> list[int | range]:
    """The position or the range that an index of integers and slices selects on each axis."""
    keys = list(key) if isinstance(key, tuple) else [key]
    gap = next((i for i, part in enumerate(keys) if part is ...), len(keys))
    named = len(keys) - (gap < len(keys))
    if named > len(shape):
        raise IndexError(f"there are {named} indexes for {len(shape)} axes")
    keys[gap : gap + 1] = [slice(None)] * (len(shape) - named)
    return [_part(part, side) for part, side in zip(keys, shape)]


def _part(key: Any, side: int) -> int | range:
    if isinstance(key, slice):
        return range(side)[key]
    if isinstance(key, bool) or getattr(key, "ndim", False) or not hasattr(key, "__index__"):
        raise IndexError(WANTED)
    if not -side <= key < side:
        raise IndexError(f"the index {key} is outside an axis of {side}")
    return operator.index(key) % side


def spans(parts: list[int | range]) -> list[range]:
    """The result of `parts` as ranges, with x first. A range of one pixel has a step of 1 or -1."""
    found = [part if isinstance(part, range) else range(part, part + 1) for part in parts[::-1]]
    return [
        own if len(own) != 1 else own[:1] if abs(own.step) == 1 else range(own[0], own[0] + 1)
        for own in found
    ]


def has_arrays(key: Any, ndim: int) -> bool:
    """Whether an index lists single pixels, with an array or a number for each axis."""
    if not isinstance(key, tuple) or len(key) != ndim:
        return False
    return any(isinstance(own, list | range) or getattr(own, "ndim", 0) for own in key)


def pixels(key: tuple[Any, ...], shape: tuple[int, ...]) -> Array:
    """The pixels that an index of arrays selects, in the arrays' shape with a last axis for x, y and z."""
    arrays = [np.asarray(own) for own in key]
    for own, side in zip(arrays, shape):
        if own.size and own.dtype.kind not in "iu":
            raise IndexError(WANTED)
        if own.size and not -side <= int(own.min()) <= int(own.max()) < side:
            raise IndexError(
                f"an index from {own.min()} to {own.max()} is outside an axis of {side}"
            )
    wrapped = [(own.astype(np.int64) % side).astype(np.uint32) for own, side in zip(arrays, shape)]
    try:
        return np.stack(np.broadcast_arrays(*wrapped[::-1]), axis=-1)
    except ValueError as error:
        raise IndexError(f"the arrays of an index must have one shape: {error}") from None
