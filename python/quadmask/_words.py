"""Arguments as users give them, checked and put as the compiled module takes them."""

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


class Reading(TypedDict, total=False):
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
    field: str | None
    image: int | str | None
    crop: Sequence[int] | None
    bounds: Sequence[float] | None
    coordinates: Coordinates
    spacing: Sequence[float] | None
    unit: str | None
    max_pixels: int
    max_width: int
    max_nodes: int
    max_decoder_bytes: int


def whole(number: Any, name: str, least: int = 0, most: int = MOST) -> int:
    found = operator.index(number)
    if not least <= found <= most:
        raise ValueError(f"{name} is {found}; give a number from {least} to {most}")
    return found


def three(numbers: Iterable[int], filler: int = 0) -> list[int]:
    """From NumPy's order to x, y and z."""
    return [*list(numbers)[::-1], filler][:3]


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


def neighbors(connectivity: int | None, ndim: int, *, by_faces: bool = False) -> int:
    if connectivity is None:
        return 2 * ndim if by_faces else int(3**ndim - 1)
    return whole(connectivity, "the connectivity")


def length(amount: Amount) -> tuple[float, str | None]:
    """A number of pixels, or text such as "0.25m"."""
    if not isinstance(amount, str):
        return float(amount), None
    found = re.fullmatch(r"\s*([-+\d.]+(?:e[-+]?\d+)?)\s*(\D*?)\s*", amount)
    if found is None:
        raise ValueError(f"{amount!r} is no length; give pixels, or text such as '0.25m'")
    return float(found[1]), found[2] or None


def length_in_pixels(amount: Amount, grid: _core.Grid) -> float:
    number, unit = length(amount)
    return number if unit is None else grid.length_in_pixels(number, unit)


def area_in_pixels(amount: Amount, grid: _core.Grid, ndim: int) -> int:
    """A number of pixels, or text such as "10ha" or "40mm3"."""
    if isinstance(amount, float | np.floating):
        # A whole number of pixels is below a fraction just if it is below the next whole number.
        amount = math.ceil(amount)
    if not isinstance(amount, str):
        return whole(amount, "the area", most=2**64 - 1)
    text = amount.strip().lower().replace("^", "").replace("²", "2").replace("³", "3")
    name, times, plain = [("ha", 1e4, "m"), ("ml", 1.0, "cm")][ndim - 2]
    if text.endswith(name):
        return grid.area_in_pixels(float(text.removesuffix(name)) * times, plain)
    number, unit = length(text[:-1]) if text.endswith(str(ndim)) and text[:-1] else (0, None)
    if unit is None:
        raise ValueError(f"{amount!r} is no area here; give pixels, or '5{name}' or '40mm{ndim}'")
    return grid.area_in_pixels(number, unit)


def sizes(spacing: Any, unit: str | None) -> tuple[list[float], str | None] | None:
    if spacing is None and unit is not None:
        raise ValueError("a unit needs a spacing; give one for each axis")
    if spacing is not None and not all(0 < size < np.inf for size in spacing):
        raise ValueError(f"the spacing is {spacing}; give a size above 0 for each axis")
    return None if spacing is None else ([float(size) for size in spacing][::-1], unit)


def crs_name(crs: Any) -> Any:
    """The text for a system of rasterio's or pyproj's, or for an EPSG code."""
    if hasattr(crs, "to_epsg"):
        crs = crs.to_epsg() or crs.to_wkt(version="WKT1_GDAL") or None
    return f"EPSG:{crs}" if isinstance(crs, int | np.integer) else crs


def grid(transform: Any, crs: Any, spacing: Any, unit: str | None) -> _core.Grid | None:
    """`transform` is in the order of rasterio's `Affine`."""
    if transform is None and crs is not None:
        raise ValueError("a crs needs a transform; give the dataset's")
    if transform is None and spacing is None and unit is None:
        return None
    if transform is not None:
        a, b, c, d, e, f = np.ravel(tuple(transform))[:6].tolist()
        # GDAL's numbers for a map with north up have their two zeros in these places.
        if c == e == 0 and b and f and not hasattr(transform, "to_gdal"):
            _core.notice("the transform seems to be in GDAL's order; give Affine.from_gdal(*it)")
        transform = [c, a, b, f, d, e]
    return _core.Grid(transform, crs_name(crs), sizes(spacing, unit))


def listed(values: Any) -> str:
    """Values as the command's `--value` has them."""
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
        "like": lambda tree: tree._blank(),
    }
    if "like" in found and not hasattr(found["like"], "_blank"):
        raise TypeError("like must be a tree; open the raster first")
    for key, value in found.items():
        if key in changes:
            found[key] = changes[key](value)
        elif key.startswith("max_"):
            found[key] = whole(value, key, most=2**64 - 1)
    return found
