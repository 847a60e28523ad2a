"""Checks users' arguments, and converts them to the forms that the compiled module takes."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Iterable, Mapping, Sequence, Sized
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _core

Array: TypeAlias = NDArray[Any]
Columns: TypeAlias = dict[str, Array]
Path: TypeAlias = str | PathLike[str]
Point: TypeAlias = tuple[float, float] | Sequence[float] | Array
Coordinates: TypeAlias = Literal["pixels", "map", "lonlat"]
Amount: TypeAlias = float | str

MOST = 2**32 - 1


class Limits(TypedDict, total=False):
    """The keywords that bound what an input may cost."""

    max_pixels: int
    max_width: int
    max_nodes: int
    max_decoder_bytes: int


class Reading(Limits, total=False):
    """The keywords of `open`, which are the command's options."""

    value: float | str | Iterable[float | str] | None
    threshold: int | Literal["otsu", "nonzero"] | None
    invert: bool
    band: int | Literal["alpha"] | None
    page: int | None
    nodata: float | str | None
    unknown: Literal["blocked", "free"]
    stack: bool
    like: Any
    all_touched: bool
    field: str | None
    image: int | str | None
    crop: Sequence[int] | None
    bounds: Sequence[float] | None
    coordinates: Coordinates
    spacing: Sequence[float] | None
    unit: str | None


def whole(number: Any, name: str, least: int = 0, most: int = MOST) -> int:
    found = operator.index(number)
    if not least <= found <= most:
        raise ValueError(f"{name} is {found}; give a number from {least} to {most}")
    return found


def pair(point: Point) -> tuple[float, float]:
    if not isinstance(point, Sized) or len(point) != 2:
        raise ValueError(f"{point!r} is no point; give (x, y)")
    return float(point[0]), float(point[1])


def pixel(grid: _core.Grid, point: Point, coordinates: Coordinates) -> tuple[int, int]:
    """The pixel that holds a point, which may be outside the image."""
    x, y = pair(point)
    if coordinates != "pixels":
        x, y = grid.pixel_near((x, y), coordinates)
    if not (abs(x) < 2**32 and abs(y) < 2**32):
        raise ValueError(f"({x}, {y}) is no pixel; give a column and a row")
    return math.floor(x), math.floor(y)


def neighbors(count: int | None) -> int | None:
    return None if count is None else whole(count, "the number of neighbors")


def area(amount: Amount) -> int | str:
    """Returns text unchanged, and rounds a number up to whole pixels, which keeps the result of `pixels < area`."""
    if isinstance(amount, str):
        return amount
    pixels = math.ceil(amount) if isinstance(amount, float | np.floating) else amount
    return whole(pixels, "the area", most=2**64 - 1)


def sizes(spacing: Any, unit: str | None) -> tuple[list[float], str | None] | None:
    if spacing is None and unit is not None:
        raise ValueError("a unit needs a spacing; give one for each axis")
    spacing = [spacing] if isinstance(spacing, int | float) else spacing
    if spacing is not None and not all(0 < size < np.inf for size in spacing):
        raise ValueError(f"the spacing is {spacing}; give a size above 0 for each axis")
    return None if spacing is None else ([float(size) for size in spacing][::-1], unit)


def crs_name(crs: Any) -> Any:
    """The text for a rasterio or pyproj coordinate reference system, or for an EPSG code."""
    if hasattr(crs, "to_epsg"):
        text = crs.to_wkt()
        # Of a system with no datum, `to_epsg` gives any code that has the same ellipsoid.
        has_datum = not re.search(r'DATUM\["(D_)?(unknown|not.specified)', text, re.IGNORECASE)
        crs = (crs.to_epsg(70 if has_datum else 90)) or text or None
    return f"EPSG:{crs}" if isinstance(crs, int | np.integer) else crs


def set_grid(core: _core.Data, transform: Any, crs: Any, spacing: Any, unit: str | None) -> None:
    """Sets the georeference and the spacing. `transform` is in the order of rasterio's `Affine`.

    With a `crs` and no `transform`, the tree keeps its transform.
    """
    if transform is not None:
        a, b, c, d, e, f = np.ravel(tuple(transform))[:6].tolist()
        # GDAL's numbers for a map with north up have their two zeros in these places.
        if c == e == 0 and b and f and not hasattr(transform, "to_gdal"):
            _core.notice("the transform seems to be in GDAL's order; give Affine.from_gdal(*it)")
        core.set_place([c, a, b, f, d, e], crs_name(crs))
    elif crs is not None:
        if (own := core.transform()) is None:
            raise ValueError("a crs needs a transform; give the dataset's")
        core.set_place(own, crs_name(crs))
    if transform is not None or spacing is not None or unit is not None:
        core.set_spacing(sizes(spacing, unit))


def limits(options: Mapping[str, Any]) -> dict[str, int]:
    if unknown := options.keys() - Limits.__annotations__.keys():
        raise TypeError(f"there is no keyword {unknown.pop()!r}")
    return {key: whole(own, key, most=2**64 - 1) for key, own in options.items() if own is not None}


def listed(values: Any) -> str:
    """Formats values in the syntax of the command's `--value`."""
    if isinstance(values, range) and values.step == 1 and values:
        return f"{values.start}..{values.stop - 1}"
    if isinstance(values, Iterable) and not isinstance(values, str):
        return ",".join(map(listed, values))
    return str(int(values) if isinstance(values, bool | np.bool_) else values)


def reading(options: Mapping[str, Any]) -> dict[str, Any]:
    if unknown := options.keys() - Reading.__annotations__.keys():
        known = ", ".join(Reading.__annotations__)
        raise TypeError(f"there is no keyword {unknown.pop()!r}; those of open are {known}")
    found = {key: value for key, value in options.items() if value is not None}
    meant, unit = found.pop("coordinates", "map"), found.pop("unit", None)
    changes: dict[str, Any] = {
        "value": listed,
        "page": lambda page: whole(page, "the page"),
        "crop": lambda crop: [whole(at, "a number of the crop") for at in crop],
        "bounds": lambda bounds: (list(bounds), meant),
        "spacing": lambda spacing: sizes(spacing, unit),
        "like": lambda tree: tree._core.blank(),
    }
    if "like" in found and not isinstance(getattr(found["like"], "_core", None), _core.Data):
        raise TypeError("like must be a tree; open the raster first")
    for key, value in found.items():
        if key in changes:
            found[key] = changes[key](value)
        elif key.startswith("max_"):
            found[key] = whole(value, key, most=2**64 - 1)
    return found
