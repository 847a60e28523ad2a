"""What a tiled tree is, and how its tiles are cut and joined."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .. import _indexes
from .._pixels import wrap
from .._words import Array
from .graph import Ref, Step, extra, optimized, ref
from .tiling import USUAL_SIDE, Box, Tiling, corner, overlap, slices

if TYPE_CHECKING:
    from typing_extensions import Self

# A `Quadtree`, an `Octree` or a `ValueTree`.
AnyTree: TypeAlias = Any


def blank_map(shape: Sequence[int], grid: AnyTree, meaning: AnyTree) -> AnyTree:
    """A tree of zeros with the origin of `grid`, and the type, nodata value, palette and names of `meaning`."""
    return wrap(grid._core.blank_map(shape[::-1], meaning._core), meaning._dtype)


def crop(tree: AnyTree, index: tuple[slice, ...]) -> AnyTree:
    is_whole = all(own.stop - own.start == side for own, side in zip(index, tree.shape))
    return tree if is_whole else tree[index]


@dataclass(frozen=True)
class Window:
    """A box of a map, and the box of each piece that it is joined from."""

    map: AnyTree
    box: Box
    pieces: tuple[Box, ...]

    def join(self, *pieces: AnyTree) -> AnyTree:
        if len(pieces) == 1:
            return pieces[0]
        tree = self.map[slices(self.box)]
        for piece, box in zip(pieces, self.pieces):
            tree._core.paste(piece._core, [a - b for a, b in zip(corner(box), corner(self.box))])
        return tree


@dataclass(frozen=True)
class Sized:
    """The task that makes one tile. If the tile is too large for one tree, the error suggests a chunk size."""

    function: Callable[..., AnyTree]
    shape: tuple[int, ...]
    most_nodes: int = 2**30

    def __call__(self, *arguments: Any) -> AnyTree:
        try:
            return self.function(*arguments)
        except MemoryError as error:
            # No tree has as many as two nodes for each pixel.
            axes = len(self.shape)
            safe = 2 ** max(0, (self.most_nodes.bit_length() - 2) // axes)
            side = min(safe, 2 * USUAL_SIDE[axes], max(1, max(self.shape) // 2))
            cause = str(error).split(";")[0]
            raise MemoryError(
                f"a tile of shape {self.shape} is too large for one tree ({cause}); "
                f"give chunks={side}, or less"
            ) from None


class Collection:
    """Dask's collection protocol, the map's metadata, slicing, and the helpers that all steps use."""

    # This makes NumPy defer to the tiles' operators when an array is on the left.
    __array_priority__ = 200

    # The *blank map*: a tree of zeros with the whole map's size and metadata. It takes almost no memory. Each step
    # is first tried on it, so that the caller gets the errors and the notices that one tree would give.
    _map: AnyTree
    _tiling: Tiling
    # The tiles are the results of the tasks `(_name, 0)`, `(_name, 1)` and so on in `_graph`.
    _name: str
    _graph: Any

    @classmethod
    def _of(cls, graph: Any, name: str, tiling: Tiling, blank: AnyTree) -> Self:
        tiles = object.__new__(cls)
        tiles._graph, tiles._name, tiles._tiling, tiles._map = graph, name, tiling, blank
        return tiles

    def _after(self, step: Step, blank: AnyTree) -> Self:
        """The result of a step that keeps the tiling."""
        return self._of(step.graph(), step.name, self._tiling, blank)

    def _tiles(self) -> list[tuple[Ref, Box]]:
        return list(zip(map(ref, self.__dask_keys__()), self._tiling.boxes()))

    def _pixel(self) -> AnyTree:
        """One pixel of the blank map, on which any step is quick."""
        return self._map[(slice(1),) * self.ndim]

    def _meaning(self, tree: AnyTree) -> AnyTree:
        """The blank map for this grid, with the type, nodata value, palette and names of `tree`."""
        return blank_map(self.shape, self._map, tree)

    def _mapped(
        self, step: Step, blank: AnyTree, function: Callable[..., AnyTree], *arguments: Any
    ) -> Self:
        """Applies `function` to each tile. An argument that is tiled alike is replaced by its matching tile."""
        for number, (tile, box) in enumerate(self._tiles()):
            own = (
                ref((one._name, number)) if isinstance(one, Collection) else one
                for one in arguments
            )
            step.result(number, Sized(function, tuple(map(len, box))), tile, *own)
        return self._after(step, blank)

    def _window(self, step: Step, box: Box) -> tuple[Any, ...]:
        """The `Window` of a box, then its pieces. Each piece is cut on its tile's worker, so only strips are sent."""
        pieces: dict[Box, Ref] = {}
        for number, own in self._tiling.meeting(box):
            part, tile = overlap(own, box), ref((self._name, number))
            pieces[part] = tile if part == own else step.add("strip", crop, tile, slices(part, own))
        return Window(self._map, box, tuple(pieces)), *pieces.values()

    def _retiled(self, tiling: Tiling) -> Self:
        if tiling == self._tiling:
            return self
        step = Step("retile", self)
        for number, box in enumerate(tiling.boxes()):
            step.result(number, Sized(Window.join, tuple(map(len, box))), *self._window(step, box))
        return self._of(step.graph(), step.name, tiling, self._map)

    def __getitem__(self, key: Any) -> Any:
        """Indexes the map by integers and slices.

        A 2-D or 3-D slice is a lazy `TiledTree` that needs only the tiles it overlaps. A line or a
        pixel is computed at once.
        """
        try:
            parts = _indexes.parts(key, self.shape)
        except IndexError as error:
            cause = str(error).replace(_indexes.WANTED, "index tiles by whole numbers and slices")
            raise IndexError(cause) from None
        box = tuple(_indexes.spans(parts)[::-1])
        if not all(box):
            raise IndexError("the slice is empty, and a tree cannot be; take a pixel or more")
        if any(own.step != 1 for own in box):
            raise IndexError("a slice of tiles takes no step; compute a box, and index that tree")
        step = Step("slice", self)
        for number, (source, own) in enumerate(self._tiling.meeting(box)):
            step.result(number, crop, ref((self._name, source)), slices(overlap(own, box), own))
        part = self._of(step.graph(), step.name, self._tiling.within(box), self._map[slices(box)])
        rest = tuple(slice(None) if isinstance(own, range) else 0 for own in parts)
        kept = [axis for axis, own in enumerate(parts) if isinstance(own, range)]
        if len(kept) == self.ndim:
            return part
        if len(kept) < 2:
            return part.compute()[rest]
        plane = part._mapped(
            Step("plane", part), part._map[rest], type(self._map).__getitem__, rest
        )
        plane._tiling = Tiling(tuple(part._tiling.edges[axis] for axis in kept))
        return plane

    def compute(self, **options: Any) -> Any:
        """Computes the whole map as one tree, which must fit in this process's memory. The keywords go to Dask.

        >>> TiledTree.from_array(np.eye(6, dtype=bool), chunks=4)[:3, :5].compute()
        <Quadtree of shape (3, 5), with 3 pixels set>
        """
        return extra("dask").compute(self, **options)[0]

    def persist(self, **options: Any) -> Self:
        """Computes the tiles and returns them held on the workers, so that later steps do not recompute them.

        >>> TiledTree.from_array(np.eye(6, dtype=bool), chunks=4).dilate(1).persist().area
        16
        """
        kept: Self = extra("dask").persist(self, **options)[0]
        return kept

    def to_dask(self) -> Any:
        """Returns the pixels as a lazy Dask array, with a chunk for each tile.

        In a label map, nodata pixels have the nodata value. If no such value is named, a chunk that has
        nodata is a masked array.

        >>> TiledTree.from_array(np.eye(6, dtype="u1"), chunks=4).to_dask().sum().compute().item()
        6
        """
        step = Step("pixels", self)
        places = np.ndindex(*map(len, self.chunks))
        for place, (tile, _) in zip(places, self._tiles()):
            step.put((step.name, *place), _pixels, tile, self.dtype)
        return extra("dask.array").Array(step.graph(), step.name, self.chunks, dtype=self.dtype)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        pixels: Array = self.compute().__array__(dtype, copy)
        return pixels

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            remedy = (
                "; compute a slice, and use that tree" if hasattr(type(self._map), name) else ""
            )
            kind = "a mask" if self._map._IS_MASK else "a label map"
            raise AttributeError(f"the tiles of {kind} have no {name!r}{remedy}")

    def __bool__(self) -> bool:
        raise ValueError("tiles are neither true nor false; test their area")

    def __repr__(self) -> str:
        count = math.prod(map(len, self.chunks))
        return f"<TiledTree of shape {self.shape} and type {self.dtype}, in {count} tiles>"

    @property
    def chunks(self) -> tuple[tuple[int, ...], ...]:
        """The sides of the tiles along each axis, as a Dask array has them.

        >>> TiledTree.from_array(np.eye(6), chunks=(4, -1)).chunks
        ((4, 2), (6,))
        """
        return self._tiling.chunks

    @property
    def shape(self) -> tuple[int, ...]:
        """The size of the whole map along each axis.

        >>> TiledTree.from_array(np.ones((3, 4)), chunks=2).shape
        (3, 4)
        """
        return tuple(own[-1] for own in self._tiling.edges)

    @property
    def ndim(self) -> int:
        """The number of axes.

        >>> TiledTree.from_array(np.ones((2, 3, 4))).ndim
        3
        """
        return len(self._tiling.edges)

    @property
    def dtype(self) -> np.dtype[Any]:
        """The NumPy type of the pixels, which is bool for a mask.

        >>> (TiledTree.from_array(np.ones((2, 2), "u2")) > 0).dtype
        dtype('bool')
        """
        dtype: np.dtype[Any] = self._map.dtype
        return dtype

    @property
    def transform(self) -> Any:
        """The transform from pixels to map coordinates, as the six arguments of rasterio's `Affine`, or None.

        >>> TiledTree.from_array(np.eye(9), transform=(10, 0, 500, 0, -10, 900))[2:, 3:].transform
        (10.0, 0.0, 530.0, 0.0, -10.0, 880.0)
        """
        return self._map.transform

    @property
    def crs(self) -> Any:
        """The EPSG code of the map's coordinate reference system, or None.

        >>> TiledTree.from_array(np.eye(9), transform=(1, 0, 0, 0, -1, 9), crs=4326).crs
        'EPSG:4326'
        """
        return self._map.crs

    @property
    def bounds(self) -> Any:
        """The west, south, east and north of the map, or None.

        >>> TiledTree.from_array(np.eye(9), transform=(10, 0, 500, 0, -10, 900)).bounds
        (500.0, 810.0, 590.0, 900.0)
        """
        return self._map.bounds

    @property
    def affine(self) -> Any:
        """The 4×4 matrix from a voxel's (x, y, z, 1) to a scan's world coordinates, as in nibabel, or None.

        >>> TiledTree.from_array(np.ones((2, 2, 2))).affine is None
        True
        """
        return self._map.affine

    @property
    def spacing(self) -> Any:
        """A pixel's size along each axis in NumPy's order, or None.

        >>> TiledTree.from_array(np.ones((2, 2, 2)), spacing=(40, 4, 4)).spacing
        (40.0, 4.0, 4.0)
        """
        return self._map.spacing

    @property
    def unit(self) -> Any:
        """The unit of the spacing, or None.

        >>> TiledTree.from_array(np.eye(2), spacing=(1, 1), unit="mm").unit
        'mm'
        """
        return self._map.unit

    @property
    def palette(self) -> Any:
        """The red, green, blue and alpha of each value of a label map, or None.

        >>> TiledTree.from_array(np.eye(2)).palette is None
        True
        """
        return getattr(self._map, "palette", None)

    @property
    def categories(self) -> Any:
        """A dictionary from each named value of a label map to its name.

        >>> TiledTree.from_array(np.eye(2)).categories
        {}
        """
        return getattr(self._map, "categories", {})

    def __dask_graph__(self) -> Any:
        return self._graph

    def __dask_keys__(self) -> list[tuple[str, int]]:
        count = math.prod(len(own) - 1 for own in self._tiling.edges)
        return [(self._name, number) for number in range(count)]

    def __dask_layers__(self) -> tuple[str]:
        return (self._name,)

    def __dask_tokenize__(self) -> str:
        return self._name

    __dask_optimize__ = staticmethod(optimized)

    @property
    def __dask_scheduler__(self) -> Any:
        """The same function object that Dask's arrays use. Otherwise Dask would not compute the two together."""
        return extra("dask.threaded").get

    def __dask_postcompute__(self) -> tuple[Callable[..., AnyTree], tuple[Any, ...]]:
        whole = tuple(map(range, self.shape))
        return _whole, (Window(self._map, whole, tuple(self._tiling.boxes())),)

    def __dask_postpersist__(self) -> tuple[Callable[..., Self], tuple[Any, ...]]:
        return self._rebuilt, (self._name, self._tiling, self._map)

    @classmethod
    def _rebuilt(
        cls,
        graph: Any,
        name: str,
        tiling: Tiling,
        blank: AnyTree,
        *,
        rename: Mapping[str, str] | None = None,
    ) -> Self:
        name = (rename or {}).get(name, name)
        graphs = extra("dask.highlevelgraph").HighLevelGraph
        if not isinstance(graph, graphs):
            graph = graphs.from_collections(name, graph, dependencies=())
        return cls._of(graph, name, tiling, blank)


def _whole(tiles: Sequence[AnyTree], window: Window) -> AnyTree:
    """Joins the tiles into one tree. The copy keeps an edit of the result from changing a lone persisted tile."""
    try:
        return window.join(*tiles).copy()
    except MemoryError as error:
        cause = str(error).split(";")[0]
        raise MemoryError(f"{cause}; compute a slice of the tiles, or save them") from None


def _pixels(tile: AnyTree, dtype: np.dtype[Any]) -> Array:
    """A tile's array. Unnamed nodata is masked, since each tile picks a stand-in value of its own for it."""
    is_plain = tile._IS_MASK or tile._core.nodata_value() is not None or tile.nodata is None
    if is_plain:
        return np.asarray(tile, dtype)
    gaps = np.asarray(tile.nodata)
    return np.ma.array(np.where(gaps, 0, np.asarray(tile)).astype(dtype), mask=gaps)
