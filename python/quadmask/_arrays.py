"""Arrays of every kind, read a block at a time."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ._words import Array

Corner: TypeAlias = tuple[int, ...]

# A chunked array is read in blocks of about this many pixels.
BLOCK = 1 << 24


def array_like(array: Any) -> Any:
    """Returns an object with a shape, a dtype and slicing. An array on disk or on workers is not loaded."""
    if hasattr(array, "coords") and getattr(array, "chunks", None) is not None:
        array = array.data
    is_lazy = all(hasattr(array, name) for name in ("shape", "dtype", "__getitem__"))
    if not is_lazy or not isinstance(array.dtype, np.dtype) or isinstance(array, np.matrix):
        array = np.asarray(array)
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        raise TypeError(f"a tree cannot hold {array.dtype}; give bools, integers or floats")
    if len(array.shape) not in (2, 3) or not all(0 < side <= 2**31 for side in array.shape):
        raise ValueError(f"the shape is {array.shape}; give 2 or 3 axes, each 1 to 2**31 long")
    return array


def stored_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The type in which the compiled module stores values of `dtype`."""
    return np.dtype({"b1": "u1", "f2": "f4"}.get(dtype.str[1:], dtype.str[1:]))


def blocks(array: Any) -> Iterator[tuple[Corner, Any]]:
    """Each block of an array with its corner, one at a time."""
    return ((tuple(own.start for own in index), array[index]) for index in block_indexes(array))


def block_indexes(array: Any) -> list[tuple[slice, ...]]:
    block = _block(array.shape, getattr(array, "chunksize", getattr(array, "chunks", None)))
    spans = (
        [slice(at, min(at + step, side)) for at in range(0, side, step)]
        for side, step in zip(array.shape, block)
    )
    return list(itertools.product(*spans))


def _block(shape: tuple[int, ...], chunks: Any) -> list[int]:
    """The shape of a block of whole chunks, grown toward `BLOCK` pixels along the fastest axes first."""
    is_regular = isinstance(chunks, tuple) and all(isinstance(side, int) for side in chunks)
    block = list(chunks) if is_regular else [8] * len(shape)
    for axis in reversed(range(len(shape))):
        while block[axis] < shape[axis] and 2 * math.prod(block) <= BLOCK:
            block[axis] *= 2
    return block


def strided(array: Array) -> tuple[Array, str, tuple[int, ...], tuple[int, ...]]:
    """The bytes that an array spans, its type, its size and its strides, with x first."""
    array = array.view(np.uint8) if array.dtype == bool else array
    array = array.astype(stored_type(array.dtype), copy=False)
    lowest = array[tuple(slice(-1, None) if step < 0 else slice(1) for step in array.strides)]
    reach = sum((side - 1) * abs(step) for side, step in zip(array.shape, array.strides))
    first = lowest.reshape(1).view(np.uint8)
    spanned = as_strided(first, (reach + array.itemsize,), (1,), writeable=False)
    return spanned, array.dtype.name, array.shape[::-1], array.strides[::-1]


def own_fill_value(array: Any) -> Any:
    """The fill value of a masked array, unless it is only NumPy's default."""
    if not isinstance(array, np.ma.MaskedArray) or not np.ma.is_masked(array):
        return None
    is_default = array.fill_value == np.ma.zeros(1, array.dtype).fill_value
    return None if is_default or array.dtype == bool else array.fill_value.item()
