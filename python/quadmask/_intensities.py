"""An image of intensities, in the pieces that the compiled module takes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _arrays, _xarrays
from ._pixels import Pixels


def pieces(image: Any, shape: tuple[int, ...]) -> Iterator[Any] | None:
    """Yields a file or a tree as one piece, and an array as its blocks, each with its corner."""
    if image is None:
        return None
    if isinstance(image, str | os.PathLike):
        return iter([image])
    if isinstance(image, Pixels):
        return iter([image._core])
    array, nodata = _arrays.array_like(image), _xarrays.nodata(image)
    if tuple(array.shape) != shape:
        raise ValueError(f"the intensities have the shape {array.shape}; give the tree's, {shape}")
    return ((corner[::-1], _numbers(block, nodata)) for corner, block in _arrays.blocks(array))


def _numbers(block: Any, nodata: Any) -> Any:
    """The pixels of a block, with NaN where there is no data."""
    block = block.compute() if hasattr(block, "compute") else block
    block = np.asanyarray(block) if nodata is None else np.ma.masked_equal(block, nodata)
    if np.ma.is_masked(block):
        block = block.astype(float).filled(np.nan)
    return _arrays.strided(np.asarray(block))
