#!/usr/bin/env python3
"""Writes the tables of coordinate systems and datums in src/geometry/crs/, from PROJ's database.

    pip install numpy pyproj
    python3 assets/registry.py

Run it with no grid files installed. `registry.rs` describes the columns.
"""

import re
import sqlite3
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
from pyproj.transformer import TransformerGroup

FOLDER = Path(__file__).parent.parent / "src/geometry/crs"
DATABASE = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
# ESRI's maps of the world and of the continents, which have no EPSG codes.
ESRI_CODES = "code + 0 between 53000 and 54999 or code + 0 between 102001 and 102033"
DATUM_TERMS = ("ellps", "datum", "a", "b", "rf", "R", "pm", "towgs84", "no_defs", "type", "wktext")
USUAL = re.compile(r"\w+_0=0|k(_0)?=1|units=m|\w+grids=.*")


def rows(query: str, *values: Any) -> list[Any]:
    return DATABASE.execute(query, values).fetchall()


def system(authority: str, code: str, datum: tuple[str, str]) -> str:
    crs = pyproj.CRS.from_authority(authority, code)
    try:
        text = crs.to_proj4() or ""
    except pyproj.exceptions.CRSError:
        text = ""
    terms = [term[1:] for term in text.split() if not USUAL.fullmatch(term[1:])]
    is_known = datum[0] == "EPSG"
    kept = [term for term in terms if not is_known or term.split("=")[0] not in DATUM_TERMS]
    size = crs.axis_info[0].unit_conversion_factor
    if crs.is_geographic:
        degrees = round(float(np.degrees(size)), 12)
        kept = ["proj=longlat"] + [f"to_degrees={degrees}"] * (degrees != 1)
    elif "+nadgrids=@null" in text:
        kept, datum = ["proj=webmerc"], ("EPSG", "6326")
    elif not terms:
        kept = [f"proj={code}"] + [f"to_meter={size}"] * (size != 1)
    kept = [term for term in kept if term not in ("no_defs", "type=crs")]
    return f"{code}\t{datum[1] if datum[0] == 'EPSG' else 0}\t{' '.join(kept)}"


def systems() -> list[str]:
    found = rows(
        """select auth_name, code, datum_auth_name, datum_code from geodetic_crs
           where auth_name = 'EPSG' and type like 'geographic%'"""
    ) + rows(
        f"""select own.auth_name, own.code, datum_auth_name, datum_code
            from (select * from projected_crs where auth_name = 'EPSG' or auth_name = 'ESRI' and ({ESRI_CODES})) own
            left join geodetic_crs base on (base.auth_name, base.code) = (geodetic_crs_auth_name, geodetic_crs_code)"""
    )
    lines = [system(authority, str(code), tuple(datum)) for authority, code, *datum in found]
    compound = (
        "select code, horiz_crs_code, vertical_crs_code from compound_crs where auth_name = 'EPSG'"
    )
    return lines + [f"{code}\t\t{flat}+{up}" for code, flat, up in rows(compound)]


def geocentric(ellipsoid: Any, lon: Any, lat: Any) -> Any:
    major, minor = ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre
    normal = major**2 / np.hypot(major * np.cos(lat), minor * np.sin(lat))
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], 1)
    return normal[:, None] * up * [1, 1, (minor / major) ** 2]


def shift(crs: pyproj.CRS, operation: pyproj.Transformer) -> str | None:
    """One way to WGS 84. Whatever its steps are, a Helmert shift is fitted to what it does in its area."""
    if operation.area_of_use is None or "Ballpark" in operation.description:
        return None
    west, south, east, north = operation.area_of_use.bounds
    across = np.linspace(west, east + 360 * (east < west), 7)
    lon, lat = np.radians(np.meshgrid(across, np.linspace(south, north, 7))).reshape(2, -1)
    prime: Any = crs.prime_meridian
    meridian, unit = (
        prime.longitude * prime.unit_conversion_factor,
        crs.axis_info[0].unit_conversion_factor,
    )
    new_lon, new_lat = np.radians(operation.transform((lon - meridian) / unit, lat / unit))
    if not np.isfinite(new_lon).all():
        return None
    old = geocentric(crs.ellipsoid, lon, lat)
    moved = geocentric(pyproj.CRS(4326).ellipsoid, new_lon, new_lat) - old
    # Heights are not known, so only the moves to the east and to the north count.
    to_east = np.stack([-np.sin(new_lon), np.cos(new_lon), 0 * lon], 1)
    to_north = np.stack(
        [-np.sin(new_lat) * np.cos(new_lon), -np.sin(new_lat) * np.sin(new_lon), np.cos(new_lat)], 1
    )
    ways, old, moved = (
        np.vstack([to_east, to_north]),
        np.vstack([old, old]),
        np.vstack([moved, moved]),
    )
    turns, scale = (
        np.cross(old, ways) * np.radians(1 / 3600),
        (old * ways).sum(1, keepdims=True) / 1e6,
    )
    effects, wanted = np.hstack([ways, turns, scale]), (moved * ways).sum(1)
    for count, tolerance in (0, 0.005), (3, 0.005), (6, 0.005), (7, 0.5):
        numbers: Any = np.round(np.linalg.lstsq(effects[:, :count], wanted, 1e-5)[0], 4)
        if abs(effects[:, :count] @ numbers - wanted).max() < tolerance:
            accuracy = operation.accuracy if operation.accuracy >= 0 else 999
            return " ".join(
                f"{own + 0:.10g}" for own in [accuracy, west, south, east, north, *numbers.tolist()]
            )
    return None


def datum(code: str, name: str) -> str | None:
    own = "select code from geodetic_crs where type = 'geographic 2D' and datum_code = ? and datum_auth_name = 'EPSG' and auth_name = 'EPSG' order by deprecated, code + 0"
    found = rows(own, code) or rows(own.replace("2D", "3D"), code)
    if not found:
        return None
    crs: Any = pyproj.CRS.from_epsg(found[0][0])
    aliases = "select alt_name from alias_name where table_name = 'geodetic_datum' and auth_name = 'EPSG' and code = ?"
    names = dict.fromkeys([name, *(own for (own,) in rows(aliases, code))])
    shifts = (shift(crs, own) for own in TransformerGroup(crs, 4326, always_xy=True).transformers)
    meridian = np.degrees(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor)
    shape = crs.ellipsoid.semi_major_metre, crs.ellipsoid.inverse_flattening, meridian
    numbers = " ".join(f"{own:.13g}" for own in shape)
    return f"{code}\t{numbers}\t{'|'.join(names)}\t{'|'.join(dict.fromkeys(filter(None, shifts)))}"


def write(name: str, lines: list[str]) -> None:
    version = pyproj.database.get_database_metadata("EPSG.VERSION")
    heading = f"# Derived by assets/registry.py from IOGP's EPSG dataset {version}, as PROJ {pyproj.proj_version_str} has it."
    lines.sort(key=lambda line: int(line.split("\t")[0]))
    (FOLDER / name).write_text("\n".join([heading, *lines, ""]), encoding="utf-8")


def main() -> None:
    warnings.simplefilter("ignore")
    write("systems.tsv", systems())
    datums = rows("select code, name from geodetic_datum where auth_name = 'EPSG'")
    write("datums.tsv", [line for own in datums if (line := datum(*own))])


if __name__ == "__main__":
    main()
