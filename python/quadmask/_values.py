"""Label maps and volumes."""

from __future__ import annotations

import os
import pathlib
import tempfile
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _arrays, _core, _legend, _routes, _words
from ._legend import Legend, among
from ._masks import Mask, as_mask, wrap
from ._routes import Route
from ._shapes import geojson
from ._tree import Tree, target
from ._words import Amount, Array, Columns, Coordinates, Path, Point, Reading, three

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

# An edit makes a new tree while other threads run, so edits must take turns.
_EDITING = threading.Lock()


class ValueTree(Tree[_core.Labels]):
    """A label map or a volume, of integers or floats. Colors come as 0xRRGGBB.

    It is indexed and assigned to as an array is. Comparing it with a number gives a mask, in which
    nodata is not set. `==` with another tree says whether the two are the same.

    >>> classes = ValueTree.from_array([[1, 1, 2], [3, 3, 3]])
    >>> classes.values()["area"].tolist(), (classes >= 2).area
    ([2, 1, 3], 4)
    """

    # The array's type, where that is not the stored one.
    _dtype: np.dtype[Any] | None

    def __init__(self, array: Any) -> None:
        """The same as `from_array`, with no keywords."""
        self.__dict__.update(self.from_array(array).__dict__)

    @classmethod
    def _of(cls, core: _core.Labels, dtype: np.dtype[Any] | None = None) -> Self:
        tree = object.__new__(cls)
        tree._core, tree._shape, tree._dtype = core, tuple(core.size()[::-1]), dtype
        return tree

    def _new(self, core: _core.Labels) -> Self:
        return self._of(core, self._dtype)

    @cached_property
    def _legend(self) -> Legend:
        return Legend.of(self._core)

    @classmethod
    def from_array(
        cls,
        array: Any,
        *,
        nodata: float | None = None,
        transform: Any = None,
        crs: Any = None,
        spacing: Sequence[float] | None = None,
        unit: str | None = None,
    ) -> Self:
        """The tree of an array of two or three axes.

        Pixels have no data if they are masked, or have the value `nodata`, which is NaN by default.
        The kinds of arrays and the other keywords are as for `Quadtree.from_array`.

        >>> ValueTree.from_array([[4, 4, 255]], nodata=255).values()["value"].tolist()
        [4]
        """
        grid = _words.grid(transform, crs, spacing, unit)
        if isinstance(array, ValueTree) and nodata is None:
            return cls._of(array._core if grid is None else array._core.on_grid(grid), array._dtype)
        if isinstance(array, Tree):
            grid = grid or array._core.grid()
            array = np.ma.asarray(array)
        array = _arrays.array_like(array)
        nodata = np.nan if nodata is None and array.dtype.kind == "f" else nodata
        tiles = list(_arrays.tiles(array, partial(_of_block, nodata=nodata)))
        core = tiles[0][1]._core if len(tiles) == 1 else _joined(array.shape, tiles)
        return cls._of(core if grid is None else core.on_grid(grid), array.dtype.newbyteorder("="))

    @classmethod
    def open(cls, path: Path, **options: Unpack[Reading]) -> Self:
        """Reads a file's stored values, with the keywords of `Quadtree.open`.

        `stack` takes all the pages of a TIFF as a volume. `field` paints GeoJSON or COCO.

        >>> np.save(folder / "scan.npy", np.arange(24).reshape(2, 3, 4))
        >>> ValueTree.open(folder / "scan.npy")[1, 2, 3]
        23
        """
        return cls._of(_core.Labels.read(path, _words.reading(options), False))

    @classmethod
    def mosaic(cls, tiles: Iterable[ValueTree]) -> Self:
        """Joins tiles that lie on one grid. A later one covers an earlier, except with nodata.

        >>> tiles = [ValueTree.from_array([[x]], transform=(1, 0, x, 0, -1, 0)) for x in (7, 8)]
        >>> ValueTree.mosaic(tiles)[0].tolist()
        [7, 8]
        """
        return cls._of(_core.Labels.mosaic([getattr(tile, "_core", tile) for tile in tiles]))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._core.write("qmk", {}).tobytes(), self._dtype)

    def __repr__(self) -> str:
        return f"<ValueTree of shape {self._shape} and type {self.dtype}>"

    def copy(self) -> Self:
        """A tree that can be edited apart from this one.

        >>> tree = ValueTree.from_array([[1, 2]])
        >>> tree.copy()[0, 0] = 9
        >>> tree[0, 0]
        1
        """
        return self._new(self._core)

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of its array.

        >>> ValueTree.from_array(np.ones((2, 2), "u2")).dtype
        dtype('uint16')
        """
        return self._legend.stored.dtype if self._dtype is None else self._dtype

    @property
    def nodata(self) -> Any:
        """The mask of the pixels that have no data, if there are any.

        In `numpy.asarray` they have the nodata value, and as single pixels they are None.

        >>> ValueTree.from_array([[4, 4, 255]], nodata=255).nodata.area
        1
        """
        return None if self._gaps is None else wrap(self._gaps.copy())

    @cached_property
    def _gaps(self) -> _core.Mask | None:
        if self._legend.nodata is None:
            return None
        gaps = self._core.select(np.arange(self._legend.count + 1) == self._legend.count)
        return gaps if gaps.area() else None

    def _at(self, pixel: list[int]) -> Any:
        number = self._core.at(pixel) or 0
        return self._listed[number] if number < len(self._listed) else None

    @cached_property
    def _listed(self) -> list[Any]:
        return list(self._legend.values.astype(self.dtype).tolist())

    def _to_array(self) -> Array:
        pixels = _arrays.from_file(self._core.write("npy", {}))
        pixels = _arrays.packed(pixels) if pixels.ndim > self.ndim else pixels
        return pixels if self._dtype is None else pixels.astype(self._dtype, copy=False)

    def _with_values(self, columns: Columns) -> Columns:
        columns["value"] = self._legend.stored[columns.pop("number")].astype(self.dtype)
        return columns

    def _properties(self, number: int) -> dict[str, Any] | None:
        return {"value": self._listed[number]} if number < len(self._listed) else None

    def __setitem__(self, key: Any, value: Any) -> None:
        """Fills or pastes a box, or with a mask as the key fills where that is set. None is nodata."""
        with _EDITING:
            self._assign(key, value)

    def __contains__(self, value: float) -> bool:
        return bool(self.select(value).area)

    def _assign(self, key: Any, value: Any) -> None:
        if isinstance(key, Mask | np.ndarray) and key.ndim == self.ndim:
            core, number = self._with_value(value)
            core = core.painted(as_mask(key)._core, number)
        elif (found := target(self, key, value)) is None:
            return
        elif found[2].ndim == 0:
            core, number = self._with_value(value)
            core = core.filled(three(found[0]), three(found[1], 1), number)
        else:
            tile = found[2]
            if not isinstance(tile, ValueTree) or tile.dtype != self.dtype:
                tile = self.from_array(np.ma.asarray(tile).astype(self.dtype))
            core = _joined(self._shape, [((0,) * self.ndim, self), (found[0], tile)])
        self.__dict__ = self._new(core).__dict__

    def _with_value(self, value: Any) -> tuple[_core.Labels, int]:
        """This label map with a number for a value, and that number."""
        core, legend, own = self._core, self._legend, np.empty(1, self.dtype)
        is_gap = value is None or np.ma.is_masked(value)
        if not is_gap:
            own[0] = value
        own = own[: not is_gap].astype(legend.stored.dtype)
        if (legend.nodata is None) if is_gap else not among(legend.values, own).any():
            row, legend = _legend.united([legend], own, has_gaps=is_gap)
            core = row.join(core.size(), [(core, self._legend.numbers_in(legend), [0, 0, 0])])
        return core, legend.count if is_gap else int(among(legend.values, own).argmax())

    def select(self, values: Any) -> Any:
        """The mask of a value, of a list or a range of them, or of those that a function accepts.

        That is a `Quadtree`, or of a volume an `Octree`. The function is given an array of values.

        >>> classes = ValueTree.from_array([[1, 2, 3, 4]])
        >>> classes.select(2).area, classes.select([1, 4]).area, classes.select(lambda v: v > 1).area
        (1, 2, 3)
        """
        own = self._legend.values.astype(self.dtype)
        if isinstance(values, range) and values.step == 1:
            chosen = (own >= values.start) & (own < values.stop) & (own % 1 == 0)
        else:
            chosen = values(own) if callable(values) else among(own, values)
        core = self._core.select(np.array(np.broadcast_to(chosen, own.shape), bool))
        if self._gaps is not None:
            core.set_nodata(self._gaps)
        return wrap(core)

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, ValueTree):
            return self._compared(np.equal, other)
        a, b = numbered_alike(self, other)
        return a.equals(b)

    def __ne__(self, other: object) -> Any:
        if not isinstance(other, ValueTree):
            return self._compared(np.not_equal, other)
        return not self.__eq__(other)

    def _compared(self, test: Callable[[Array, Any], Array], other: Any) -> Any:
        if isinstance(other, np.ndarray) and other.ndim:
            return test(np.asarray(self), other)
        return self.select(lambda own: test(own, other)) if _is_number(other) else NotImplemented

    def __lt__(self, other: float) -> Any:
        return self._compared(np.less, other)

    def __le__(self, other: float) -> Any:
        return self._compared(np.less_equal, other)

    def __gt__(self, other: float) -> Any:
        return self._compared(np.greater, other)

    def __ge__(self, other: float) -> Any:
        return self._compared(np.greater_equal, other)

    def values(self, *, connectivity: int | None = None) -> Columns:
        """Each value, as the columns value, area, components, and on a known map ground_area.

        >>> ValueTree.from_array([[5, 0, 5]]).values()["components"].tolist()
        [1, 2]
        """
        columns = self._with_values(self._core.census(_words.neighbors(connectivity, self.ndim)))
        return {"value": columns["value"], **columns}

    def _skipped(self, background: Any) -> list[int]:
        found = among(self._legend.values, [] if background is None else background)
        return [*np.flatnonzero(found).tolist(), self._legend.count]

    def components(
        self, *, background: Any = None, connectivity: int | None = None, details: bool = False
    ) -> Columns:
        """The connected parts of every value but `background`, with a mask's columns and value.

        >>> ValueTree.from_array([[5, 0, 7, 7]]).components(background=0)["value"].tolist()
        [5, 7]
        """
        neighbors = _words.neighbors(connectivity, self.ndim)
        columns = self._core.components(neighbors, self._skipped(background), bool(details))
        return self._with_values(columns)

    def label(self, *, background: Any = None, connectivity: int | None = None) -> ValueTree:
        """The label of each pixel's component, as `components` has them, and 0 elsewhere.

        >>> ValueTree.from_array([[5, 0, 5, 7]]).label(background=0)[0].tolist()
        [1, 0, 2, 3]
        """
        core = self._core.label(
            _words.neighbors(connectivity, self.ndim), self._skipped(background)
        )
        return self._of(core.on_grid(self._core.grid()))

    def sieve(self, min_area: Amount, *, connectivity: int | None = None) -> Self:
        """The tree in which each part below `min_area` has its largest neighbor's value.

        The rule is GDAL's. Parts are connected by their sides, unless `connectivity` counts more
        neighbors.

        >>> ValueTree.from_array([[1, 1, 1, 9, 2, 2]]).sieve(2)[0].tolist()
        [1, 1, 1, 1, 2, 2]
        """
        return self._cleaned(
            "sieve", min_area, _words.neighbors(connectivity, self.ndim, by_faces=True)
        )

    def zones(self, shapes: Any) -> Columns:
        """Each value's area in each polygon, as the columns zone, value, area and ground_area.

        `shapes` is a GeoJSON file, or as for `Quadtree.from_shapes`. Zones count from 0, and may
        overlap. The ground area is NaN unless the map's system is known.

        >>> left = {"type": "Polygon", "coordinates": [[(0, 0), (3, 0), (3, 1), (0, 1)]]}
        >>> ValueTree.from_array([[1, 2, 2, 2]]).zones([left])["area"].tolist()
        [1, 2]
        """
        if isinstance(shapes, str | os.PathLike):
            rows = self._core.zones(shapes)
        else:
            with tempfile.TemporaryDirectory() as folder:
                (path := pathlib.Path(folder, "shapes.geojson")).write_bytes(geojson(shapes))
                rows = self._core.zones(path)
        return {
            "zone": np.array([row[0] for row in rows], np.int64),
            "value": np.array([row[1] for row in rows], self.dtype),
            "area": np.array([row[2] for row in rows], np.int64),
            "ground_area": np.array([row[3] for row in rows], float),
        }

    def least_cost_path(
        self,
        start: Point,
        goal: Point,
        cost: Mapping[Any, float] | None = None,
        *,
        coordinates: Coordinates = "pixels",
        snap: bool = False,
        within: float = 1,
        max_steps: int | None = None,
    ) -> Route | None:
        """A path of nearly the least cost, or None if blocked pixels part the two.

        Each value is what a pixel's length of path costs in it, unless `cost` maps values to costs.
        Nodata is blocked, and so is any value that `cost` leaves out. The keywords are as for
        `Quadtree.shortest_path`.

        >>> ValueTree.from_array([[1, 2, 1]]).least_cost_path((0, 0), (2, 0), {1: 1, 2: 9}).cost
        10.0
        """
        costs = self._listed
        if cost is not None:
            table = {
                self.dtype.type(key).item() if self.dtype.kind == "f" else key: own
                for key, own in dict(cost).items()
            }
            costs = [table.get(value) for value in costs]
        grid = self._core.grid()
        ends = [_routes.ends(grid, (start, goal), coordinates, snap)]
        found = _core.least_cost_paths(
            self._core, costs, ends, _routes.search(within, max_steps, 0, snap)
        )
        return None if found[0] is None else Route(found[0], self._blank())


def numbered_alike(*trees: ValueTree) -> list[_core.Labels]:
    """Their compiled label maps, with one legend for all."""
    row, legend = _legend.united([tree._legend for tree in trees])
    return [
        row.join(tree._core.size(), [(tree._core, tree._legend.numbers_in(legend), [0, 0, 0])])
        for tree in trees
    ]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | np.number | np.bool_ | np.ndarray)


def _unpickled(data: bytes, dtype: np.dtype[Any] | None) -> ValueTree:
    core = _core.Labels.read(_arrays.of_bytes(data), {}, True)
    return ValueTree._of(core, dtype)


def _of_block(block: Any, nodata: Any) -> ValueTree:
    block = np.asanyarray(block)
    if not np.ma.is_masked(block):
        return ValueTree._of(_legend.read(np.asarray(block), nodata))
    # The masked pixels take a value that no other has.
    dtype = _legend.stored_type(block.dtype).newbyteorder("=")
    steps = range(0, len(block), step := max(1, _arrays.PIECE // block[0].size))
    used = [np.unique(np.ma.compressed(block[at : at + step])) for at in steps]
    values = np.unique(np.concatenate(used)).astype(dtype)
    values = values if nodata is None else values[~among(values, nodata)]
    gap = _legend.spare(values, nodata, getattr(block, "fill_value", None))

    def filled(part: Array) -> Array:
        pixels = np.ma.getdata(part)
        is_gap = np.ma.getmaskarray(part) | (False if nodata is None else among(pixels, nodata))
        return np.where(is_gap, gap, pixels.astype(gap.dtype))

    return ValueTree._of(_legend.read(block, gap, filled, gap.dtype))


def _joined(shape: Sequence[int], tiles: Sequence[tuple[Sequence[int], ValueTree]]) -> _core.Labels:
    row, legend = _legend.united([tile._legend for _, tile in tiles])
    parts = [(tile._core, tile._legend.numbers_in(legend), three(corner)) for corner, tile in tiles]
    return row.join(list(shape)[::-1], parts)
