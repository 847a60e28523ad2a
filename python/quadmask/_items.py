"""Indexing a tree, and assigning to an index."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from . import _indexes
from ._pixels import Pixels, as_mask, wrap
from ._words import Array

# If more than one pixel in this many is selected, an array is faster than visiting the pixels one by one.
_SPARSE = 32
# The number of single pixels passed to the compiled module at once, which bounds the memory of their list.
_BATCH = 4096


class Items(Pixels):
    def _at(self, x: int, y: int, z: int = 0) -> Any:
        value = self._core.at((x, y, z), len(self._shape))
        is_bool = self._IS_MASK or (self._dtype is not None and self._dtype.kind == "b")
        return bool(value) if is_bool and value is not None else value

    def __getitem__(self, key: Any) -> Any:
        """Indexes the tree as NumPy indexes an array.

        A single pixel is returned as a value, and a 2-D or 3-D slice as a new tree. A 1-D slice, and
        the pixels that a mask or arrays of coordinates select, are returned as an array.
        """
        if type(key) is tuple and len(key) == 2 == len(self._shape):
            y, x = key
            if type(x) is type(y) is int and 0 <= y < self._shape[0] and 0 <= x < self._shape[1]:
                return self._at(x, y)
        if isinstance(key, Pixels | np.ndarray) and key.ndim == self.ndim and key.dtype == bool:
            self._check_shape(key, IndexError)
            count = as_mask(key)._core.area() if isinstance(key, Pixels) else np.count_nonzero(key)
            if _SPARSE * count > math.prod(self._shape):
                return np.asarray(self)[np.asarray(key)]
            key = _nonzero(key)
        if _indexes.has_arrays(key, self.ndim):
            pixels = _indexes.pixels(key, self._shape)
            return self._typed(self._core.values_at(pixels.reshape(-1))).reshape(pixels.shape[:-1])
        parts = _indexes.parts(key, self._shape)
        spans = _indexes.spans(parts)
        kept = [axis for axis, part in enumerate(parts) if isinstance(part, range)]
        if not kept:
            return self._at(*(span.start for span in spans))
        if not all(spans):
            raise IndexError("the slice is empty, and a tree cannot be; take a pixel or more")
        starts, steps = [span.start for span in spans], [span.step for span in spans]
        core = self._core.subsample(starts, steps, [len(span) for span in spans])
        if len(kept) == 1:
            return np.asarray(self._new(core)).reshape(-1)
        return (
            self._new(core)
            if len(kept) == self.ndim
            else wrap(core.slice(sum(kept) - 1, 0), self._dtype)
        )

    def _check_shape(self, mask: Any, error: type[Exception]) -> None:
        if mask.shape != self._shape:
            raise error(f"the mask has the shape {mask.shape}, and the tree {self._shape}")

    def __setitem__(self, key: Any, value: Any) -> None:
        """Writes a value, an array or a tree to the indexed pixels. None and masked pixels become nodata.

        `a[mask] = b` copies the pixels within a mask from a tree or an array of the same shape.
        """
        self._edits += 1
        is_one = value is None or isinstance(value, int | float) or np.shape(value) == ()
        if isinstance(key, Pixels | np.ndarray) and key.ndim == self.ndim:
            if is_one:
                return self._core.fill_mask(as_mask(key)._core, self._cast(value))
            self._check_shape(key, ValueError)
            if isinstance(value, Pixels) or np.shape(value) == self._shape:
                return self._core.paste_in(self._alike(value)._core, as_mask(key)._core)
            key = _nonzero(key)
        if _indexes.has_arrays(key, self.ndim):
            return self._set_pixels(_indexes.pixels(key, self._shape), value)
        parts = _indexes.parts(key, self._shape)
        spans = _indexes.spans(parts)
        if not all(spans):
            return None
        if any(abs(span.step) > 1 for span in spans):
            return self._set_spread(parts, value, is_one)
        corner, size = [min(span[0], span[-1]) for span in spans], [len(span) for span in spans]
        if is_one:
            return self._core.fill(corner, size, self._cast(value))
        is_whole = isinstance(value, Pixels) and list(value.shape) == size[::-1]
        if not (is_whole and (self._IS_MASK or value.dtype == self.dtype)):
            shape = [len(part) for part in parts if isinstance(part, range)]
            pixels = self._broadcast(value, size[::-1] if is_whole else shape).reshape(size[::-1])
            value = self._KINDS[self._IS_MASK, self.ndim]._of_array(pixels, None, {})
            if (named := self._core.nodata_value()) is not None:
                value._core.set_nodata_value(named)
        tile = value._core
        for axis in (axis for axis, span in enumerate(spans) if span.step < 0):
            tile = tile.flip(axis)
        return self._core.paste(tile, corner)

    def _alike(self, value: Any) -> Pixels:
        """Returns the pixels to assign as a tree. If `value` is already a tree, it may widen this tree's type."""
        if isinstance(value, Pixels) and (self._dtype is None or value.dtype == self.dtype):
            return value
        tree: Pixels = self._KINDS[self._IS_MASK, self.ndim]._of_array(
            self._broadcast(value, self._shape), None, {}
        )
        return tree

    def _cast(self, value: Any) -> Any:
        """One value as NumPy would store it in the tree's type, or None for nodata."""
        if value is None or np.ma.is_masked(value):
            return None
        own = np.empty(1, self.dtype)
        own[0] = value
        return own.item()

    def _broadcast(self, value: Any, shape: Any) -> Any:
        """The masked array that an assignment writes to pixels of this shape."""
        # A list of large whole numbers would otherwise pass through floats.
        is_list = isinstance(value, list | tuple) and not self._IS_MASK
        value = (
            np.ma.masked if value is None else np.ma.asarray(value, self.dtype if is_list else None)
        )
        while value.ndim > len(shape) and len(value) == 1:
            value = value.reshape(value.shape[1:])
        data = np.ma.getdata(value)
        # A mask keeps NaN as nodata.
        data = data if self._IS_MASK else data.astype(self.dtype, copy=False)
        gaps = np.broadcast_to(np.ma.getmask(value), shape)
        return np.ma.array(
            np.broadcast_to(data, shape), mask=gaps if np.ma.is_masked(value) else np.ma.nomask
        )

    def _set_pixels(self, pixels: Array, value: Any) -> None:
        if np.shape(value) == () and (value := self._cast(value)) is not None:
            value = np.array(value, self.dtype)
        values = self._broadcast(value, pixels.shape[:-1]).reshape(-1)
        if values.dtype.kind == "f":
            values = np.ma.masked_where(np.isnan(values.data), values)
        pixels = pixels.reshape(-1, self.ndim)
        if len(pixels) > _BATCH and self._set_in_window(pixels[:, ::-1], values):
            return
        for at in range(0, len(pixels), _BATCH):
            listed = values[at : at + _BATCH].tolist()
            self._core.set_pixels(pixels[at : at + _BATCH].reshape(-1), listed)

    def _set_in_window(self, places: Array, values: Any) -> bool:
        """Sets pixels through an array of their bounding box if they are dense in it. Returns whether it did."""
        first, last = places.min(axis=0), places.max(axis=0)
        if _SPARSE * len(places) < math.prod((last - first + 1).tolist()):
            return False
        box = tuple(slice(int(low), int(high) + 1) for low, high in zip(first, last))
        window: Any = np.ma.asarray(self[box])
        # A masked array cannot represent nodata pixels that are in the region, or NaN that is data.
        lost = window.data & window.mask if self._IS_MASK else np.isnan(window).filled(False)
        if lost.any():
            return False
        window[tuple((places - first).T)] = values
        self[box] = window
        return True

    def _set_spread(self, parts: list[int | range], value: Any, is_one: bool) -> None:
        """Assigns to slices with steps."""
        spans = _indexes.spans(parts)[::-1]
        box = tuple(slice(min(span[0], span[-1]), max(span[0], span[-1]) + 1) for span in spans)
        shape = [own.stop - own.start for own in box]
        run = math.prod(len(span) for span in spans if abs(span.step) == 1)
        if is_one and run > _SPARSE:
            cuts = ([own] if abs(span.step) == 1 else span for span, own in zip(spans, box))
            for key in itertools.product(*cuts):
                self[key] = value
        elif is_one and _SPARSE * math.prod(map(len, spans)) > math.prod(shape):
            chosen, mask = np.zeros(shape, bool), wrap(self._core.blank())
            chosen[tuple(slice(None, None, span.step) for span in spans)] = True
            mask[box] = chosen
            self[mask] = value
        else:
            kept = [len(part) for part in parts if isinstance(part, range)]
            self._set_pixels(_indexes.pixels(np.ix_(*spans), self._shape).reshape(*kept, -1), value)


def _nonzero(mask: Any) -> tuple[Array, ...]:
    if isinstance(mask, Pixels):
        return tuple(as_mask(mask)._core.region_pixels().values())[::-1]
    return np.nonzero(mask)
