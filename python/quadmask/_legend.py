"""The values that the numbers in a compiled label map stand for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arrays, _core
from ._words import Array


@dataclass(frozen=True)
class Legend:
    # By number. After the `count` values comes what stands for nodata, if anything does.
    stored: Array
    count: int
    is_color: bool

    @classmethod
    def of(cls, core: _core.Labels) -> Legend:
        count, file = core.legend()
        row = _arrays.from_file(file)[0]
        return cls(_arrays.packed(row) if row.ndim == 2 else row, count, row.ndim == 2)

    @property
    def values(self) -> Array:
        return self.stored[: self.count]

    @property
    def nodata(self) -> Any:
        return self.stored[self.count] if len(self.stored) > self.count else None

    def numbers_in(self, other: Legend) -> list[int]:
        """The number that another has for each of these. It must have all."""
        order = np.argsort(other.values)
        found = order[np.searchsorted(other.values, self.values, sorter=order)]
        return [*found.tolist(), other.count]


def stored_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The type in which the compiled module takes such values."""
    return np.dtype({"b1": "u1", "f2": "f4"}.get(dtype.str[1:], dtype))


def among(values: Array, wanted: Any) -> Array:
    """Which of some values are wanted. NaN equals itself, and a float is first rounded to their type."""
    wanted = np.asarray(list(wanted) if isinstance(wanted, set | frozenset) else wanted)
    if wanted.dtype.kind not in "biufO" or None in wanted.reshape(-1).tolist():
        raise TypeError("a value is a number; give one, or a list or a range of them")
    if values.dtype.kind != "f":
        return np.isin(values, wanted)
    with np.errstate(over="ignore"):
        wanted = wanted.astype(values.dtype)
    return np.asarray(np.isin(values, wanted) | (np.isnan(values) & np.isnan(wanted).any()))


def spare(values: Array, *wishes: Any) -> Any:
    """A value of their type that is not among some, or of a wider one if none is left."""
    is_real = values.dtype.kind == "f"
    most: Any = (np.finfo if is_real else np.iinfo)(values.dtype).max
    usual = [np.nan, *(-9999.0 - np.arange(len(values)))] if is_real else [most]
    for wish in (*wishes, *usual):
        with np.errstate(all="ignore"):
            own = np.asarray(0 if wish is None else wish).astype(values.dtype)[()]
        is_exact = wish is not None and (own == wish or (is_real and np.isnan(own)))
        if is_exact and not among(values, own).any():
            return own
    least = np.iinfo(values.dtype).min
    tried = np.arange(least, min(least + len(values) + 1, most + 1), dtype=values.dtype)
    free = np.setdiff1d(tried, values)
    return (
        free[0]
        if len(free)
        else np.promote_types(values.dtype, np.min_scalar_type(most + 1)).type(most + 1)
    )


def read(array: Array, nodata: Any, convert: Any = np.asarray, dtype: Any = None) -> _core.Labels:
    """The compiled label map of an array in memory."""
    file = _arrays.as_file(array, stored_type(np.dtype(dtype or array.dtype)), convert)
    keywords = {"nodata": "none" if nodata is None else nodata, "stack": array.ndim == 3}
    return _core.Labels.read(file, keywords, True)


def united(
    legends: list[Legend], *more: Array, has_gaps: bool = False
) -> tuple[_core.Labels, Legend]:
    """A label map of one row that has all the values of these, and room for their nodata."""
    values = np.unique(np.concatenate([*(legend.values for legend in legends), *more]))
    wishes = [legend.nodata for legend in legends if legend.nodata is not None]
    nodata = spare(values, *wishes) if wishes or has_gaps else None
    core = read((values if nodata is None else np.append(values, nodata))[None], nodata)
    return core, Legend.of(core)
