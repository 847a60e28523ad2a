"""Arrays of every kind, read a part at a time."""

from __future__ import annotations

import io
import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.lib import format as npy

from ._words import Array

T = TypeVar("T")
Source: TypeAlias = tuple[int, Callable[[int], tuple[int, Array]]]
Corner: TypeAlias = tuple[int, ...]

# So many pixels are converted at once, so that they stay in the cache.
PIECE = 1 << 18
# A chunked array is read in blocks of about so many.
BLOCK = 1 << 24


def array_like(array: Any) -> Any:
    """Something with a shape, a dtype and slices. What is on disk or on workers stays there."""
    if hasattr(array, "coords") and hasattr(array, "data") and array.chunks is not None:
        array = array.data
    is_lazy = all(hasattr(array, name) for name in ("shape", "dtype", "__getitem__"))
    if not is_lazy or not isinstance(array.dtype, np.dtype) or isinstance(array, np.matrix):
        array = np.asarray(array)
    if array.dtype.kind not in "biuf" or array.dtype.itemsize > 8:
        raise TypeError(f"a tree cannot hold {array.dtype}; give bools, integers or floats")
    if len(array.shape) not in (2, 3) or not all(0 < side <= 2**31 for side in array.shape):
        raise ValueError(f"the shape is {array.shape}; give 2 or 3 axes, each 1 to 2**31 long")
    return array


def tiles(array: Any, build: Callable[[Any], T]) -> Iterator[tuple[Corner, T]]:
    """The tree of each block of an array, and its corner. Dask's are built by its workers."""
    if hasattr(array, "to_delayed"):
        import dask

        starts = [list(itertools.accumulate(sides, initial=0))[:-1] for sides in array.chunks]
        blocks = zip(itertools.product(*starts), array.to_delayed().ravel(), _sizes(array.chunks))
        jobs = {corner: dask.delayed(build)(block) for corner, block, size in blocks if size}
        yield from zip(jobs, dask.compute(*jobs.values()))
    elif isinstance(array, np.ndarray):
        yield (0,) * array.ndim, build(array)
    else:
        block = _block(array.shape, getattr(array, "chunks", None))
        for corner in itertools.product(*map(range, [0] * 3, array.shape, block)):
            part = array[tuple(slice(at, at + side) for at, side in zip(corner, block))]
            yield corner, build(part)


def _sizes(chunks: tuple[tuple[int, ...], ...]) -> Iterator[int]:
    return map(math.prod, itertools.product(*chunks))


def _block(shape: tuple[int, ...], chunks: Any) -> list[int]:
    """The shape of some whole chunks, grown along the fastest axes first."""
    is_regular = isinstance(chunks, tuple) and all(isinstance(side, int) for side in chunks)
    block = list(chunks) if is_regular else [8] * len(shape)
    for axis in reversed(range(len(shape))):
        while block[axis] < shape[axis] and 2 * math.prod(block) <= BLOCK:
            block[axis] *= 2
    return block


def as_file(array: Array, dtype: np.dtype[Any], convert: Callable[[Array], Array]) -> Source:
    """A .npy file of `convert` of an array, which is made as it is read."""
    out = io.BytesIO()
    fields = {"descr": dtype.str, "fortran_order": False, "shape": array.shape}
    npy.write_array_header_1_0(out, fields)
    header = np.frombuffer(out.getvalue(), np.uint8)
    plane = math.prod(array.shape[1:])
    step = max(1, PIECE // plane)

    def fetch(position: int) -> tuple[int, Array]:
        if position < len(header):
            return 0, header
        first = (position - len(header)) // (plane * dtype.itemsize)
        piece = np.ascontiguousarray(convert(array[first : first + step]), dtype)
        return len(header) + first * plane * dtype.itemsize, piece.reshape(-1).view(np.uint8)

    return len(header) + array.size * dtype.itemsize, fetch


def of_bytes(data: bytes) -> Source:
    return len(data), lambda _: (0, np.frombuffer(data, np.uint8))


def from_file(data: Array) -> Array:
    """The array in the bytes of a .npy file, with no copy."""
    file = io.BytesIO(data[:256].tobytes())
    npy.read_magic(file)
    shape, _, dtype = npy.read_array_header_1_0(file)
    return np.asarray(data[file.tell() :].view(dtype).reshape(shape))


def packed(colors: Array) -> Array:
    """Red, green and blue as 0xRRGGBB."""
    return np.asarray(colors @ np.array([1 << 16, 1 << 8, 1], np.uint32))
