"""Shapes from other packages as GeoJSON, and the table of the zones that they make."""

import json
import math
from typing import Any

import numpy as np

from ._words import crs_name


def geojson(shapes: Any) -> bytes:
    """Encodes a GeoJSON dictionary, an object with a `__geo_interface__`, or a list of these, as GeoJSON text."""

    def feature(shape: Any) -> Any:
        shape = getattr(shape, "__geo_interface__", shape)
        if not isinstance(shape, dict):
            raise TypeError(f"{type(shape).__name__} is no shape; give GeoJSON or Shapely's")
        is_bare = shape.get("type") not in ("Feature", "FeatureCollection")
        return {"type": "Feature", "properties": {}, "geometry": shape} if is_bare else shape

    def plain(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: plain(own) for key, own in item.items()}
        return None if isinstance(item, float) and not math.isfinite(item) else item

    is_one = isinstance(shapes, dict) or hasattr(shapes, "__geo_interface__")
    found = feature(shapes) if is_one else {}
    parts = [found] if is_one else map(feature, shapes)
    features = [own for part in parts for own in part.get("features", [part])]
    whole: dict[str, Any] = {"type": "FeatureCollection", "features": list(map(plain, features))}
    # A GeoDataFrame knows its system, but does not pass it on.
    if (name := crs_name(getattr(shapes, "crs", None))) is not None:
        whole["crs"] = {"type": "name", "properties": {"name": name}}
    elif "crs" in found:
        whole["crs"] = found["crs"]
    return json.dumps(whole, default=lambda item: getattr(item, "tolist", item.__str__)()).encode()


def is_array_of_zones(zones: Any) -> bool:
    """Whether zones are given as an array of labels, and not as an array or a table of shapes."""
    return getattr(zones, "ndim", 0) >= 2 and getattr(zones, "dtype", np.dtype("O")).kind in "biuf"


def zones_table(table: dict[str, Any], details: bool) -> dict[str, Any]:
    """The library's table of zones as Python gives it, which always has a ground area."""
    part = table.pop("zones")
    if details and "properties" in part:
        part["properties"] = [json.loads(text) for text in part["properties"]]
    first = {name: table[name] for name in ("zone", "value", "area")}
    columns = first | {"ground_area": np.full(len(table["area"]), np.nan)} | table
    return columns | ({"zones": part} if details else {})
