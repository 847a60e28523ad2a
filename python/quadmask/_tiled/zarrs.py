"""Writing tiles to a Zarr array, and reading an array's metadata back."""

from __future__ import annotations

import base64
import math
import os
import pathlib
import shutil
import uuid
from typing import Any

import numpy as np

from .. import _core
from .collection import AnyTree, Collection, crop
from .folders import read
from .graph import Step, extra
from .tiling import Box, Tiling, slices

# The largest usual side of a stored chunk, by the number of axes. A task holds one such array at a time.
_SIDE = {2: 1024, 3: 128}
# The attribute that holds the blank map, and thus all the metadata, as a .qmk file in Base64.
_MEANING = "quadmask"
_UNFINISHED = "unfinished"
# The attribute that tells one write from another, so that tiles notice when their source is replaced.
_WRITE = "quadmask_write"

# Flags for what the tiles contain: any nodata, and any data equal to the value written for unnamed nodata.
_HAS_NODATA, _HAS_STAND_IN = 1, 2


def is_local(store: Any) -> bool:
    return isinstance(store, os.PathLike) or (isinstance(store, str) and "://" not in store)


def write(
    tiles: Collection, store: Any, chunks: Any, overwrite: bool, options: dict[str, Any]
) -> None:
    """Writes tiles to Zarr. A local array is written under another name first, so it may replace its own source."""
    if not is_local(store):
        return _write(tiles, store, chunks, options | {"overwrite": overwrite})
    path = pathlib.Path(store).resolve()
    is_array = (path / ".zarray").exists() or (
        (path / "zarr.json").exists()
        and isinstance(extra("zarr").open(path, mode="r"), extra("zarr").Array)
    )
    is_free = not path.exists() or (path.is_dir() and not any(path.iterdir()))
    if not is_free and not (overwrite and is_array):
        remedy = (
            "give overwrite=True, or another path"
            if is_array
            else "it is no Zarr array, so give another path"
        )
        raise FileExistsError(f"{path} exists; {remedy}")
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:12]}")
    old = draft.with_name(f"{draft.name}.old")
    try:
        _write(tiles, draft, chunks, options)
        if path.exists():
            path.rename(old)
        draft.rename(path)
    finally:
        if old.exists() and not path.exists():
            old.rename(path)
        for leftover in draft, old:
            shutil.rmtree(leftover, ignore_errors=True)


def _write(tiles: Collection, store: Any, chunks: Any, options: dict[str, Any]) -> None:
    usual = [min(max(own), _SIDE[tiles.ndim]) for own in tiles.chunks]
    stored = Tiling.of_chunks(usual if chunks is None else chunks, tiles.shape).chunks
    if any(len(set(own[:-1])) > 1 or own[-1] > own[0] for own in stored):
        raise ValueError(
            "the chunks of a Zarr array are all of one size; give one side for each axis"
        )
    if isinstance(options.get("shards"), int):
        options = options | {"shards": (options["shards"],) * tiles.ndim}
    blank, named = tiles._map, tiles._map._core.nodata_value()
    array = extra("zarr").create_array(
        store,
        shape=tiles.shape,
        dtype=tiles.dtype,
        chunks=tuple(own[0] for own in stored),
        fill_value=tiles.dtype.type(0 if named is None else named),
        attributes={_MEANING: _UNFINISHED, _WRITE: uuid.uuid4().hex},
        **(
            {}
            if options.get("zarr_format") == 2
            else {"dimension_names": tuple("zyx"[-tiles.ndim :])}
        )
        | options,
    )
    # Two tasks must never write one chunk or shard, so each tile's edges move back to the nearest of those.
    edges = (
        tuple(sorted({at // side * side for at in own[:-1]} | {own[-1]}))
        for own, side in zip(tiles._tiling.edges, array.shards or array.chunks)
    )
    aligned = tiles._retiled(Tiling(tuple(edges)))
    stand_in = None if blank._IS_MASK or named is not None else _stand_in(tiles.dtype)
    step = Step("store", aligned)
    done = [step.add("store", _store, tile, array, box, stand_in) for tile, box in aligned._tiles()]
    found = step.compute(step.reduce(_any, done))
    if found & _HAS_NODATA and blank._IS_MASK:
        _core.notice(
            "a Zarr array of bools has no nodata, so that is written as ordinary pixels; save keeps it"
        )
    elif found & _HAS_NODATA and stand_in is not None:
        if found & _HAS_STAND_IN:
            raise ValueError(
                f"no value is named for the nodata, and {stand_in} is in use as data; "
                "name one with TiledTree.from_array(tiles, nodata=...)"
            )
        blank, named = blank.copy(), stand_in
        blank._core.set_nodata_value(stand_in)
    # rioxarray reads these three. JSON has no NaN, which is the usual nodata of floats anyway.
    plain = {
        "transform": blank.transform,
        "crs": blank.crs,
        "nodata": named if math.isfinite(named or 0) else None,
    }
    saved = base64.b64encode(_core.write(blank._core, "qmk", {}).tobytes()).decode()
    array.update_attributes(
        {key: own for key, own in plain.items() if own is not None} | {_MEANING: saved}
    )


def _stand_in(dtype: np.dtype[Any]) -> float:
    """The value that is written for nodata if none is named."""
    return math.nan if dtype.kind == "f" else int(np.iinfo(dtype).max)


def _store(tile: AnyTree, array: Any, box: Box, stand_in: float | None) -> int:
    """Writes a tile, one stored chunk at a time, and returns its `_HAS_NODATA` and `_HAS_STAND_IN` flags."""
    found = _HAS_NODATA if tile.nodata is not None else 0
    if stand_in is not None:
        found |= _HAS_STAND_IN if stand_in in tile else 0
        if found == _HAS_NODATA:
            tile = tile.copy()
            tile._core.set_nodata_value(stand_in)
    for part in Tiling.of_chunks(array.shards or array.chunks, tile.shape).boxes():
        piece = crop(tile, slices(part))
        # The array is new, so a chunk that is never written has its fill value.
        first = np.asarray(piece[(slice(1),) * piece.ndim], array.dtype)
        if first.item() != array.fill_value or not _is_even(piece):
            on_map = tuple(
                slice(own.start + at.start, own.stop + at.start) for own, at in zip(part, box)
            )
            array[on_map] = np.asarray(piece, array.dtype)
    return found


def _is_even(tree: AnyTree) -> bool:
    """Whether a tree has one value. A mask's fill value is False, so only an empty one counts."""
    return bool(tree.area == 0 if tree._IS_MASK else tree._core.leaf_count() == 1)


def _any(*flags: int) -> int:
    return int(np.bitwise_or.reduce(flags))


def opened(store: Any, variable: str | None) -> Any:
    """Opens the array of a store. A group that xarray wrote is opened by xarray, which reads its coordinates."""
    zarr = extra("zarr")
    found = zarr.open(pathlib.Path(store).resolve() if is_local(store) else store, mode="r")
    if isinstance(found, zarr.Array):
        if variable is not None:
            raise ValueError(f"{store} is one array, and has no variables; leave out variable=")
        # The coordinates of an array that xarray wrote are beside it, in its group.
        path = pathlib.Path(store).resolve() if is_local(store) else None
        if (
            path
            and _is_of_xarray(found)
            and any((path.parent / own).exists() for own in ("zarr.json", ".zgroup"))
        ):
            return opened(path.parent, path.name)
        return found
    arrays = {name: own for name, own in found.arrays() if own.ndim >= 2}
    if variable is None and len(arrays) == 1:
        variable = next(iter(arrays))
    if variable not in arrays:
        raise ValueError(
            f"{store} is a group with the arrays {sorted(arrays)}; pick one with variable="
        )
    array = arrays[variable]
    if not _is_of_xarray(array):
        return array
    return extra("xarray").open_zarr(
        found.store,
        group=found.path or None,
        mask_and_scale=False,
        decode_coords="all",
        consolidated=False,
        chunks=None,
    )[variable]


def _is_of_xarray(array: Any) -> bool:
    names = getattr(array.metadata, "dimension_names", None) or array.attrs.get("_ARRAY_DIMENSIONS")
    return bool(names) and _MEANING not in array.attrs


def read_chunk(array: Any, index: tuple[slice, ...]) -> Any:
    """Reads pixels of a Zarr array. Raises if it was replaced since it was opened, as its metadata is then stale."""
    try:
        return array[index]
    finally:
        # The check comes after the read, so that it also explains a read that failed.
        if _identity(extra("zarr").open_array(array.store_path, mode="r")) != _identity(array):
            raise ValueError(
                f"{array.store_path} was written again after it was opened; open it again"
            )


def _identity(array: Any) -> tuple[Any, ...]:
    return array.shape, array.dtype, array.chunks, array.shards, array.attrs.get(_WRITE)


def saved_meaning(array: Any) -> AnyTree | None:
    """The blank map that `write` stored with an array, if it still fits."""
    saved = array.attrs.get(_MEANING)
    if saved == _UNFINISHED:
        raise ValueError("the writing of this Zarr array was interrupted; write it again")
    if saved is None:
        return None
    try:
        blank = read(base64.b64decode(saved, validate=True), array.dtype.name, array.ndim)
    except (TypeError, ValueError):
        blank = None
    if blank is None or (blank.shape, blank.dtype) != (array.shape, array.dtype):
        _core.notice(f"the Zarr array's attribute {_MEANING!r} does not fit it, and was ignored")
        return None
    return blank


def plain_meaning(array: Any) -> dict[str, Any]:
    """The keywords of `from_array` that an array's attributes give."""
    attrs = array.attrs
    found = (attrs.get(name) for name in ("nodata", "_FillValue", "missing_value"))
    nodata = next((own for own in found if isinstance(own, int | float)), None)
    transform = attrs.get("transform") if array.ndim == 2 else None
    if not isinstance(transform, list | tuple) or len(transform) not in (6, 9):
        transform = None
    crs = None if transform is None else attrs.get("crs")
    return {"nodata": None if array.dtype == bool else nodata, "transform": transform, "crs": crs}
