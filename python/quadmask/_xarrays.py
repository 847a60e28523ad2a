"""The grid, the nodata and the scale that an xarray has, by the CF conventions and as rioxarray stores them."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _core

# The names of the dimensions that run along a map's x, and along its y.
_NAMES = ("x", "lon", "longitude", "easting"), ("y", "lat", "latitude", "northing")


def nodata(array: Any) -> Any:
    """The nodata value of an xarray, or None. A decoded xarray gives None, since it has NaN for nodata."""
    return _number(array, "_FillValue", "missing_value", "nodata")


def scale(array: Any, core: _core.Data) -> None:
    """Gives a label map the scale and the offset of an xarray that was not decoded."""
    found = _number(array, "scale_factor") or 1, _number(array, "add_offset") or 0
    if found != (1, 0) and core.sample_type() != "bool":
        core.set_scale(*found)


def _number(array: Any, *names: str) -> Any:
    """The first of these attributes that is a number. A bool array's are ignored, as left over from a comparison."""
    if not hasattr(array, "coords") or array.dtype == bool:
        return None
    found = (array.attrs.get(name) for name in names)
    return next((own for own in found if isinstance(own, int | float | np.number)), None)


def place(array: Any, core: _core.Data, gets_transform: bool) -> None:
    """Gives `core` the transform and the coordinate reference system of a 2-D xarray, if the xarray has them.

    `gets_transform` says that the caller will set its own transform, so only the reference system is
    used.
    """
    if not hasattr(array, "coords") or array.ndim != 2:
        return
    name = array.encoding.get("grid_mapping", array.attrs.get("grid_mapping", "spatial_ref"))
    mapping = array.coords[name].attrs if name in array.coords else {}
    if name not in array.coords and name in (
        array.encoding.get("grid_mapping"),
        array.attrs.get("grid_mapping"),
    ):
        _core.notice(
            f"the xarray's coordinate system is in {name!r}, which it does not have; "
            "open its dataset with decode_coords='all'"
        )
    stored = [float(word) for word in str(mapping.get("GeoTransform", "")).split()]
    transform = _transform(array, stored if len(stored) == 6 else None)
    system = mapping.get("spatial_ref", mapping.get("crs_wkt"))
    if gets_transform:
        transform = [0, 1, 0, 0, 0, 1]
    if transform is None:
        if system is not None:
            _core.notice(
                "the xarray's coordinates are no even grid, so the tree has no place on the map"
            )
        return
    try:
        core.set_place(transform, system)
    except ValueError as error:
        core.set_place(transform, None)
        _core.notice(f"the xarray's coordinate system was left out; give one with crs=: {error}")


def _transform(array: Any, stored: list[float] | None) -> list[float] | None:
    """GDAL's six numbers. The coordinates take precedence over the `stored` numbers, which slicing leaves stale."""
    dims = [next((dim for dim in array.dims if str(dim).lower() in own), None) for own in _NAMES]
    if stored and None in dims:
        dims = list(array.dims[::-1])
    if not all(dim in array.coords for dim in dims):
        return stored
    transform: list[float] = []
    for axis, dim in enumerate(dims):
        known = stored and (stored[3 * axis], stored[1 + 4 * axis])
        found = _edge_and_step(np.asarray(array.coords[dim]), known or None)
        if found is None:
            return None
        edge, step = found
        transform += [edge, step, 0] if dim == array.dims[1] else [edge, 0, step]
    return transform


def _edge_and_step(centers: Any, known: tuple[float, float] | None) -> tuple[float, float] | None:
    """The first edge and the size of evenly spaced pixels. `known` is the stored pair, free of rounding errors."""
    if centers.dtype.kind not in "iuf" or (len(centers) == 1 and known is None):
        return None
    # Coordinates are often 32-bit floats.
    rounding = 2 * float(np.spacing(abs(centers).max())) if centers.dtype.kind == "f" else 0
    centers, places = centers.astype(float), np.arange(len(centers)) + 0.5
    guesses = []
    if known is not None and known[1]:
        skipped = np.round((centers[0] - known[0]) / known[1] - 0.5)
        guesses.append((known[0] + skipped * known[1], known[1]))
    if len(centers) > 1:
        step = (centers[-1] - centers[0]) / (len(centers) - 1)
        guesses.append((centers[0] - step / 2, step))
    for edge, step in guesses:
        if step and abs(edge + places * step - centers).max() <= abs(step) / 1000 + rounding:
            return float(edge), float(step)
    return None
