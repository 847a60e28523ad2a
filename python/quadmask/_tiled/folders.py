"""A folder of .qmk tiles. `docs/file-format.md` describes it."""

from __future__ import annotations

import json
import pathlib
import re
import uuid
from typing import Any

import numpy as np

from .. import _core
from .._pixels import wrap
from .collection import AnyTree, Collection
from .graph import Step
from .tiling import Box, Tiling

INDEX = "tiles.json"
_FORMAT = {"format": "quadmask tiles", "version": 1}
_OF_FILES = (".qmk", ".tif", ".tiff", ".png", ".npy", ".nii", ".gz", ".geojson", ".json", ".zarr")
# Each save gives its files a new prefix, so the folder's last index stays true until the new one replaces it.
_FILE = re.compile(r"(?P<prefix>[0-9a-f]{12})-(map|\d+)\.qmk")


def save(tiles: Collection, folder: pathlib.Path) -> None:
    folder = folder.resolve()
    if folder.suffix.lower() in _OF_FILES:
        raise ValueError(
            f"tiles are saved as a folder, and not as a {folder.suffix} file; "
            "name a folder, or use to_zarr, or compute a tree and save that"
        )
    if folder.is_file() or (folder.is_dir() and not _is_ours(folder)):
        raise FileExistsError(f"{folder} holds something other than tiles; name a new folder")
    folder.mkdir(parents=True, exist_ok=True)
    prefix = uuid.uuid4().hex[:12]
    _write(tiles._map, folder / f"{prefix}-map.qmk")
    step = Step("save", tiles)
    paths = [folder / f"{prefix}-{number}.qmk" for number in range(len(tiles._tiles()))]
    done = [step.add("save", _write, tile, path) for (tile, _), path in zip(tiles._tiles(), paths)]
    step.compute(step.reduce(_nothing, done))
    if missing := next((path for path in paths if not path.exists()), None):
        raise OSError(
            f"a worker wrote {missing}, but it is not here; save to a folder that all share"
        )
    index = _FORMAT | {"prefix": prefix, "chunks": tiles.chunks, "dtype": tiles.dtype.name}
    _core.save_text(folder / INDEX, json.dumps(index) + "\n")
    for path in folder.iterdir():
        if (found := _FILE.fullmatch(path.name)) and found["prefix"] != prefix:
            path.unlink()


def _is_ours(folder: pathlib.Path) -> bool:
    """Whether a folder is empty, or has the index or the leftovers of a save."""
    names = [path.name for path in folder.iterdir()]
    return not names or any(map(_FILE.fullmatch, names))


def has_tiles(folder: pathlib.Path) -> bool:
    return (folder / INDEX).exists() or (folder.is_dir() and any(folder.glob("*-map.qmk")))


def opened(folder: pathlib.Path, kind: type[Collection]) -> Any:
    folder = folder.resolve()
    if not (folder / INDEX).exists():
        raise ValueError(
            f"{folder} has tiles but no {INDEX}, so its save was interrupted; save it again"
        )
    try:
        index = json.loads((folder / INDEX).read_bytes())
        is_known = all(index[key] == value for key, value in _FORMAT.items())
        if is_known:
            prefix, chunks, dtype = index["prefix"], index["chunks"], index["dtype"]
            if not _FILE.fullmatch(f"{prefix}-map.qmk"):
                raise ValueError("its prefix is not valid")
            blank = read(folder / f"{prefix}-map.qmk", dtype, len(chunks))
            tiling = Tiling.of_chunks(chunks, blank.shape)
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{folder / INDEX} is damaged ({error}); save the tiles again") from None
    if not is_known:
        raise ValueError(
            f"{folder / INDEX} is of another format or a later version; upgrade quadmask"
        )
    step, names = Step("open"), {path.name for path in folder.iterdir()}
    for number, box in enumerate(tiling.boxes()):
        path = folder / f"{prefix}-{number}.qmk"
        if path.name not in names:
            raise FileNotFoundError(
                f"the tile {path} is missing; restore it, or save the tiles again"
            )
        step.result(number, _read_tile, path, dtype, box)
    return kind._of(step.graph(), step.name, tiling, blank)


def read(source: pathlib.Path | bytes, dtype: str, ndim: int) -> AnyTree:
    """A saved tile or blank map. Tiles of bools are always a mask."""
    core = _core.read(source, dtype == "bool", {"stack": ndim == 3}, True)
    return wrap(core, None if dtype == "bool" else np.dtype(dtype))


def _read_tile(path: pathlib.Path, dtype: str, box: Box) -> AnyTree:
    try:
        tile = read(path, dtype, len(box))
    except FileNotFoundError:
        raise FileNotFoundError(
            f"the tile {path} is gone, or this worker cannot see it; if the folder was saved again, open it again"
        ) from None
    if tile.shape != tuple(map(len, box)):
        raise ValueError(f"{path} is not the tile that its index lists; save the tiles again")
    return tile


def _write(tree: AnyTree, path: pathlib.Path) -> None:
    tree.save(path)


def _nothing(*_: None) -> None:
    return None
