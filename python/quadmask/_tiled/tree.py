"""The public class `TiledTree`, with its constructors and its writers."""

from __future__ import annotations

import itertools
import pathlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _arrays, _core, _words, _xarrays
from .._pixels import Pixels
from .._values import ValueTree
from .._words import Limits, Path
from . import folders, zarrs
from .collection import AnyTree, Collection, Sized, blank_map, crop
from .graph import Step, ref
from .tables import Tables
from .tiling import Box, Tiling, slices

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

# The keywords of `ValueTree.open` that apply to each window of a TIFF alike.
_OF_TIFFS = ("band", "page", "stack", *Limits.__annotations__)
# The keywords that apply to any source.
_OF_ALL = ("nodata", "spacing", "unit")


class TiledTree(Tables):
    """A mask or a label map that is too large for one tree, as a lazy Dask collection with a tree for each tile.

    Its operations have the same names and results as those of a single tree, and return new lazy tiles.
    Small tables, such as `values`, are computed at once. It needs the optional dependencies that `pip
    install 'quadmask[dask]'` adds.

    >>> tiles = TiledTree.from_array(np.arange(24).reshape(4, 6) // 9, chunks=3)
    >>> tiles.values()["area"].tolist(), (tiles == 2).dilate(1).area
    ([9, 9, 6], 12)
    """

    def __init__(self, array: Any) -> None:
        """Cuts an array into tiles, as `from_array` does with no keywords."""
        self.__dict__.update(self.from_array(array).__dict__)

    @classmethod
    def from_array(
        cls,
        array: Any,
        *,
        chunks: Any = None,
        nodata: float | None = None,
        like: Any = None,
        transform: Any = None,
        crs: Any = None,
        spacing: Sequence[float] | None = None,
        unit: str | None = None,
        **limits: Unpack[Limits],
    ) -> Self:
        """Returns the lazy tiles of a Dask, xarray, Zarr or NumPy array, of a tree, or of another `TiledTree`.

        An array of bools gives a mask, and any other array a label map. An xarray's leading axes of
        length 1, such as band or time, are dropped unless they are named z.

        `chunks` is the side of a tile, or for each axis a side or a list of sides. By default each
        chunk of a Dask array is a tile, and other sources get tiles of about 16 million pixels. The
        other keywords are those of `ValueTree.from_array`, and a limit applies to each tile.

        >>> TiledTree.from_array(np.eye(5, dtype="u1"), chunks=2, nodata=0)
        <TiledTree of shape (5, 5) and type uint8, in 9 tiles>
        """
        grid = {"transform": transform, "crs": crs, "spacing": spacing, "unit": unit}
        bounds = _words.limits(limits)
        if not isinstance(like, Collection | Pixels | None):
            raise TypeError("like must be a tree or tiles; open the raster first")
        if isinstance(array, Collection | Pixels):
            tiles = cls._of_tree(array, chunks)
        else:
            tiles = cls._of_array(array, chunks, nodata, bounds, like is None and grid)
            if like is None:
                return tiles
        if like is not None:
            tiles = tiles._like(like)
        return tiles._renamed(nodata, grid)

    @classmethod
    def _of_array(
        cls, source: Any, chunks: Any, nodata: Any, limits: dict[str, int], grid: Any
    ) -> Self:
        """Tiles an array. If `grid` is false, an xarray's georeference is ignored too."""
        if hasattr(source, "coords"):
            # GIS tools give a map an axis of one band or one time.
            lone = [
                dim
                for dim in source.dims[:-2]
                if source.sizes[dim] == 1 and str(dim).lower() != "z"
            ]
            source = source.squeeze(lone, drop=True)
        stored: Any = getattr(source, "encoding", {}).get("chunks") or getattr(
            source, "chunks", None
        )
        array = _arrays.array_like(source)
        shape, is_dask = tuple(array.shape), hasattr(array, "to_delayed")
        kind = Pixels._KINDS[array.dtype == bool, len(shape)]
        if kind._IS_MASK and nodata is not None:
            raise ValueError("an array of bools has no nodata value; give a masked array")
        fill = _xarrays.nodata(source) if nodata is None else None
        reading = (nodata if fill is None else fill), limits, fill is not None
        pixel = kind._of_block(np.zeros((1,) * len(shape), array.dtype), *reading)
        blank = blank_map(shape, pixel, pixel)
        _xarrays.scale(source, blank._core)
        if grid:
            _xarrays.place(source, blank._core, grid["transform"] is not None)
            _words.set_grid(blank._core, **grid)

        if chunks is not None or is_dask:
            tiling = Tiling.of_chunks(array.chunks if chunks is None else chunks, shape)
        else:
            is_regular = isinstance(stored, tuple) and all(isinstance(side, int) for side in stored)
            tiling = Tiling.of_stored(
                stored[-len(shape) :] if is_regular else [1] * len(shape), shape
            )
        # Each tile is an array or the task of one, and an index into that.
        blocks: list[tuple[Any, Any]]
        if is_dask:
            array = array.rechunk(tiling.chunks)
            step = Step("tile", array)
            places = itertools.product(*(range(len(own)) for own in tiling.chunks))
            blocks = [(ref((array.name, *place)), ...) for place in places]
        else:
            step = Step("tile")
            # Each task is sent its own part of an array in memory, and only the handle of one on disk.
            whole = None if isinstance(array, np.ndarray) else step.shared(array)
            indexes = map(slices, tiling.boxes())
            blocks = [(array[own], ...) if whole is None else (whole, own) for own in indexes]
        for number, (block, box) in enumerate(zip(blocks, tiling.boxes())):
            task = Sized(_of_block, tuple(map(len, box)), limits.get("max_nodes", 2**30))
            step.result(number, task, blank, box, reading, *block)
        return cls._of(step.graph(), step.name, tiling, blank)

    @classmethod
    def _of_tree(cls, tree: Any, chunks: Any) -> Self:
        """The tiles of one tree, or other tiles in new chunks."""
        tiling = None if chunks is None else Tiling.of_chunks(chunks, tree.shape)
        if isinstance(tree, Collection):
            tiles = cls._of(tree._graph, tree._name, tree._tiling, tree._map)
            return tiles._retiled(tiling or tree._tiling)
        tiling, step = tiling or Tiling.of_stored([1] * tree.ndim, tree.shape), Step("tile")
        # A copy is not changed by later edits. A label map of bools becomes a mask, as an array of them does.
        tree = Pixels._KINDS[tree.dtype == bool, tree.ndim].from_array(tree)
        whole = step.shared(tree)
        for number, box in enumerate(tiling.boxes()):
            step.result(number, crop, whole, slices(box))
        return cls._of(step.graph(), step.name, tiling, blank_map(tree.shape, tree, tree))

    def _like(self, like: Any) -> Self:
        other = self.from_array(like, chunks=self.chunks if like.shape == self.shape else None)
        blank = blank_map(self.shape, other._map, _like(self._map, other._map))
        return self._mapped(Step("like", self, other), blank, _like, other)

    def _renamed(self, nodata: Any, grid: dict[str, Any]) -> Self:
        """The same pixels with another nodata value or grid."""
        if nodata is None and all(own is None for own in grid.values()):
            return self
        blank = self._map.copy()
        if nodata is not None:
            self._need_labels("a nodata value")
            blank._core.set_nodata_value(blank._rounded(nodata))
        _words.set_grid(blank._core, **grid)
        return self._with_meaning(blank_map(self.shape, blank, blank))

    def _with_meaning(self, blank: AnyTree) -> Self:
        """The same pixels with the grid and the metadata of another blank map."""
        step = Step("meaning", self)
        for number, (tile, box) in enumerate(self._tiles()):
            step.result(number, _meant, tile, blank, box)
        return self._after(step, blank)

    @classmethod
    def open(
        cls, path: Any, *, chunks: Any = None, variable: str | None = None, **options: Any
    ) -> Self:
        """Opens a GeoTIFF or another TIFF, a Zarr store, or a folder that `save` wrote, and reads only its header.

        Each worker reads its own tiles, so all workers must see the same path. `chunks` is as for
        `from_array`, and by default follows the file's layout. `variable` picks an array of a Zarr
        group.

        nodata, spacing and unit are as for `ValueTree.open`. A TIFF also takes band, page, stack and
        the limits.

        >>> ValueTree.from_array(np.eye(5, dtype="u1")).save(folder / "eye.tif")
        >>> TiledTree.open(folder / "eye.tif", chunks=2).values()["area"].tolist()
        [20, 5]
        """
        local = pathlib.Path(path) if zarrs.is_local(path) else None
        is_file = local is not None and not local.is_dir()
        if unknown := options.keys() - {*_OF_ALL, *(_OF_TIFFS if is_file else ())}:
            raise TypeError(f"there is no keyword {unknown.pop()!r} for tiles from {path}")
        if local is not None and (is_file or folders.has_tiles(local)):
            if variable is not None:
                raise TypeError("only a Zarr group has variables; leave out variable=")
            if is_file:
                return cls._of_tiff(local.resolve(), chunks, _words.reading(options))
            return cls.from_array(folders.opened(local, cls), chunks=chunks, **options)
        array = zarrs.opened(path, variable)
        if hasattr(array, "coords"):
            return cls.from_array(array, chunks=chunks, **options)
        if (blank := zarrs.saved_meaning(array)) is None:
            return cls.from_array(array, chunks=chunks, **zarrs.plain_meaning(array) | options)
        tiles = cls.from_array(
            array, chunks=chunks, nodata=options.pop("nodata", blank._core.nodata_value())
        )
        if not blank._IS_MASK:
            blank._core.set_nodata_value(tiles._map._core.nodata_value())
        return cls.from_array(tiles._with_meaning(blank), **options)

    @classmethod
    def _of_tiff(cls, path: pathlib.Path, chunks: Any, keywords: dict[str, Any]) -> Self:
        if (layout := _core.tiff_layout(path, keywords)) is None:
            raise ValueError(
                f"{path} is no upright TIFF, so it cannot be read by windows; "
                "convert it, or open it as one tree and give that to from_array"
            )
        size, stored = layout
        pixel = ValueTree._of(_core.read(path, False, keywords | {"crop": [0, 0, 1, 1]}, False))
        depth = pixel.shape[:-2]
        shape = (*depth, *size[::-1])
        blank = blank_map(shape, pixel, pixel)
        wanted = None if chunks is None else Tiling.of_chunks(chunks, shape)
        # A window of a stack has all its pages, so any cuts between pages are made afterward.
        tiling = Tiling.of_stored((*depth, *stored[::-1]), shape)
        if wanted is not None:
            tiling = Tiling((*tiling.edges[:-2], *wanted.edges[-2:]))
        step = Step("read")
        for number, box in enumerate(tiling.boxes()):
            task = Sized(_read_window, tuple(map(len, box)), keywords.get("max_nodes", 2**28))
            step.result(number, task, path, keywords, box)
        return cls._of(step.graph(), step.name, tiling, blank)._retiled(wanted or tiling)

    def save(self, folder: Path) -> None:
        """Computes the tiles, and has the workers write each as a .qmk file in a folder that all of them see.

        The folder's index is written last, so an interrupted save leaves any earlier save in that
        folder intact. A finished save deletes the earlier files, so a `TiledTree` that was opened from
        them must be opened again.

        >>> TiledTree.from_array(np.eye(5, dtype=bool), chunks=2).save(folder / "eye")
        >>> TiledTree.open(folder / "eye").area
        5
        """
        folders.save(self, pathlib.Path(folder))

    def to_zarr(
        self, store: Any, *, chunks: Any = None, overwrite: bool = False, **options: Any
    ) -> None:
        """Computes the tiles, and has the workers write them to a new Zarr array, with the map's metadata.

        `store` is a path, a URL or a Zarr store. `chunks` is the size of the stored chunks, by default
        up to 1024 pixels or 128 voxels on a side. `overwrite` allows an existing array to be replaced.
        Other keywords, such as shards or compressors, go to `zarr.create_array`.

        >>> TiledTree.from_array(np.eye(5, dtype=bool), chunks=2).label().to_zarr(folder / "labels.zarr")
        >>> TiledTree.open(folder / "labels.zarr").values()["area"].tolist()
        [20, 5]
        """
        zarrs.write(self, store, chunks, overwrite, options)


def _of_block(
    blank: AnyTree, box: Box, reading: tuple[Any, ...], array: Any, index: Any
) -> AnyTree:
    is_zarr = hasattr(array, "store_path")
    block = np.asanyarray(zarrs.read_chunk(array, index) if is_zarr else array[index])
    if block.shape != tuple(map(len, box)) or not np.can_cast(block.dtype, blank.dtype):
        raise ValueError(
            f"a chunk has the shape {block.shape} and the type {block.dtype}, which is not what its array declares"
        )
    tile = type(blank)._of_block(block.astype(blank.dtype, copy=False), *reading)
    tile._core.make_like(blank[slices(box)]._core)
    return tile


def _read_window(path: pathlib.Path, keywords: dict[str, Any], box: Box) -> AnyTree:
    rows, columns = box[-2:]
    window = [columns.start, rows.start, len(columns), len(rows)]
    tile = ValueTree._of(_core.read(path, False, keywords | {"crop": window}, False))
    if tile.shape != tuple(map(len, box)):
        raise ValueError(f"{path} has changed since it was opened; open it again")
    return tile


def _like(tree: AnyTree, other: AnyTree) -> AnyTree:
    tree = tree.copy()
    tree._core.make_like(other._core)
    return tree


def _meant(tile: AnyTree, blank: AnyTree, box: Box) -> AnyTree:
    """Returns a tile with the type and the metadata that the blank map has in `box`."""
    if blank._core.sample_type() != tile._core.sample_type():
        tile = blank._new(tile._core.cast(blank._core.sample_type()))
    return _like(tile, blank[slices(box)])
