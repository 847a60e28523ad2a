"""Label maps and volumes."""

from __future__ import annotations

import os
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core, _routes, _words
from ._intensities import pieces
from ._pixels import wrap
from ._routes import Route
from ._shapes import geojson, is_array_of_zones, zones_table
from ._tree import Tree
from ._words import Amount, Array, Columns, Coordinates, Limits, Path, Point, Reading

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class ValueTree(Tree):
    """A label map in 2-D or 3-D: an integer or a float for each pixel. Colors are integers, as 0xRRGGBB.

    It supports indexing and assignment like an array. Comparing it with a number gives a mask, in which
    nodata pixels are False. `==` with another tree says whether the two are equal.

    >>> classes = ValueTree.from_array([[1, 1, 2], [3, 3, 3]])
    >>> classes.values()["area"].tolist(), (classes >= 2).area
    ([2, 1, 3], 4)
    """

    _IS_MASK = False
    _AXES = (2, 3)

    @classmethod
    def from_array(
        cls,
        array: Any,
        *,
        nodata: float | None = None,
        like: Any = None,
        transform: Any = None,
        crs: Any = None,
        spacing: Sequence[float] | None = None,
        unit: str | None = None,
        **limits: Unpack[Limits],
    ) -> Self:
        """Builds the tree of an array of two or three axes.

        Pixels are nodata if they are masked, or have the value `nodata`, which is NaN by default. The
        kinds of arrays and the other keywords are as for `Quadtree.from_array`. The tree `like` also
        supplies the palette, the scale, the names of categories and the nodata value. If the array's
        type cannot hold that value, the pixels that are nodata in `like` become nodata instead.

        >>> ValueTree.from_array([[4, 4, 255]], nodata=255).values()["value"].tolist()
        [4]
        """
        grid = {"transform": transform, "crs": crs, "spacing": spacing, "unit": unit}
        return cls._built(array, nodata, like, grid, limits)

    @classmethod
    def open(cls, path: Path, **options: Unpack[Reading]) -> Self:
        """Reads a file's stored values, with the keywords of `Quadtree.open`.

        `stack` reads all the pages of a TIFF as a volume. For GeoJSON and COCO, `field` names the
        property whose value each shape is painted with.

        >>> np.save(folder / "scan.npy", np.arange(24).reshape(2, 3, 4))
        >>> ValueTree.open(folder / "scan.npy")[1, 2, 3]
        23
        """
        return cls._of(_core.read(path, False, _words.reading(options), False))

    @classmethod
    def mosaic(cls, tiles: Iterable[ValueTree]) -> Self:
        """Joins tiles that lie on one grid. Where tiles overlap, the later tile wins unless its pixel is nodata.

        >>> tiles = [ValueTree.from_array([[x]], transform=(1, 0, x, 0, -1, 0)) for x in (7, 8)]
        >>> ValueTree.mosaic(tiles)[0].tolist()
        [7, 8]
        """
        return cls._joined(tiles)

    def __reduce__(self) -> tuple[Any, ...]:
        core = self._core.copy()
        is_named = core.nodata_value() is not None
        return _unpickled, (_core.write(core, "qmk", {}).tobytes(), self._dtype, is_named)

    def __repr__(self) -> str:
        return f"<ValueTree of shape {self._shape} and type {self.dtype}>"

    @property
    def palette(self) -> dict[int, tuple[int, ...]] | None:
        """Each value's red, green, blue and alpha, from 0 to 255, as in rasterio's `colormap`, or None.

        >>> ValueTree.from_array([[1, 2]]).palette is None
        True
        """
        found = self._core.palette()
        if found is None:
            return None
        return {
            value: tuple(round(own / 257) for own in color) for value, color in enumerate(found)
        }

    @property
    def categories(self) -> dict[Any, str]:
        """A dictionary from each named value to its name.

        The names come from a raster's .aux.xml file, or from a text property that `open` was given as
        `field`.

        >>> ValueTree.from_array([[1, 2]]).categories
        {}
        """
        return dict(self._core.categories())

    def __contains__(self, value: float) -> bool:
        return bool(self.select(value).area)

    def select(self, values: Any) -> Any:
        """Returns the mask of the pixels whose value is in `values`: a number, a list, a range or a predicate.

        The mask is a `Quadtree`, or for a volume an `Octree`. A predicate is called with an array of
        values.

        >>> classes = ValueTree.from_array([[1, 2, 3, 4]])
        >>> classes.select(2).area, classes.select([1, 4]).area, classes.select(lambda v: v > 1).area
        (1, 2, 3)
        """
        return wrap(self._core.select(self._listed(values)))

    def _listed(self, values: Any) -> list[Any]:
        """The numbers that a value, an iterable or a function stands for."""
        if isinstance(values, int | float):
            return [self._rounded(values)]
        if isinstance(values, range) and values.step == 1:
            start, stop = values.start, values.stop
            return self._listed(lambda own: (own >= start) & (own < stop) & (own % 1 == 0))
        if callable(values):
            stored = self._core.distinct()
            chosen = np.broadcast_to(values(self._typed(stored)), stored.shape)
            return list(stored[chosen.astype(bool)].tolist())
        if hasattr(values, "__array__"):
            values = np.asarray(values).reshape(-1).tolist()
        if isinstance(values, Iterable) and not isinstance(values, str):
            nested = (
                [own] if isinstance(own, int | float) else self._listed(own) for own in values
            )
            return [self._rounded(own) for some in nested for own in some]
        return [self._rounded(values)]

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, ValueTree):
            return self._compared(np.equal, other)
        return self._core.equals(other._core)

    def __ne__(self, other: object) -> Any:
        if not isinstance(other, ValueTree):
            return self._compared(np.not_equal, other)
        return not self.__eq__(other)

    def _compared(self, test: Callable[[Array, Any], Array], other: Any) -> Any:
        if isinstance(other, np.ndarray) and other.ndim:
            return test(np.asarray(self), other)
        if not is_number(other):
            return NotImplemented
        # The values that pass a test, or that fail `!=`, are one range.
        is_inverted = test is np.not_equal
        stored = self._candidates(other)
        passed = stored[test(self._typed(stored), other) != is_inverted]
        if not passed.size:
            return wrap(self._core.select_range([1, 0], is_inverted))
        return wrap(self._core.select_range([passed[0].item(), passed[-1].item()], is_inverted))

    def _candidates(self, number: Any) -> Array:
        """Sorted values that include both ends of any range which a comparison with `number` selects."""
        if self.dtype.kind not in "iu" or not isinstance(number, int | np.integer):
            return self._core.distinct()
        # For whole numbers these few will do, which saves a pass over the tree.
        least, most = np.iinfo(self.dtype).min, np.iinfo(self.dtype).max
        near = (int(number) + step for step in (-1, 0, 1))
        return np.array([least, *(own for own in near if least <= own <= most), most], self.dtype)

    def __lt__(self, other: float) -> Any:
        return self._compared(np.less, other)

    def __le__(self, other: float) -> Any:
        return self._compared(np.less_equal, other)

    def __gt__(self, other: float) -> Any:
        return self._compared(np.greater, other)

    def __ge__(self, other: float) -> Any:
        return self._compared(np.greater_equal, other)

    def remap(self, mapping: Mapping[Any, float | None], default: float | None = None) -> Self:
        """Returns the tree with its values replaced according to `mapping`.

        Unlisted values stay as they are, or become `default` if that is given. A key may also be a
        tuple or a range of values, and a new value of None means nodata. The type widens if it must,
        and the palette and the names of categories follow their values.

        >>> ValueTree.from_array([[1, 2, 3, 9]]).remap({1: 5, range(2, 5): 7})[0].tolist()
        [5, 7, 7, 9]
        """
        stored = cache(self._core.distinct)

        def listed(key: Any) -> list[Any]:
            if not (isinstance(key, range) and key.step == 1):
                return self._listed(key)
            # The values ascend, so many ranges need not each look at all of them.
            first, end = (
                bisect_left(stored(), at, key=lambda own: own.item())
                for at in (key.start, key.stop)
            )
            return [own for own in stored()[first:end].tolist() if own % 1 == 0]

        rules = [(old, new) for key, new in dict(mapping).items() for old in listed(key)]
        return self._of(self._core.remap(rules, default))

    def renumber(self, *, background: float = 0) -> Self:
        """Returns the tree with all values except `background` renumbered from 1 to N, in ascending order.

        >>> ValueTree.from_array([[907, 0, 55]]).renumber()[0].tolist()
        [2, 0, 1]
        """
        return self._of(self._core.renumber(self._rounded(background)))

    def shrink(self, factor: int) -> Self:
        """Returns the tree downsampled, so that each block of `factor` pixels on a side becomes one pixel.

        A new pixel has its block's most common value, and ties go to the smallest value. It is nodata
        only if the whole block is nodata.

        >>> ValueTree.from_array([[5, 9, 9, 4, 3]]).shrink(3)[0].tolist()
        [9, 3]
        """
        return self._new(self._core.shrink(_words.whole(factor, "the factor", 1), "most"))

    def values(
        self,
        *,
        connectivity: int | None = None,
        background: Any = None,
        details: bool = False,
        intensity: Any = None,
    ) -> Columns:
        """Returns a table with a row for each value except `background`, and the columns value, area and components.

        The column components counts the value's connected components. ground_area, map_area and
        scaled_area are present as in `Quadtree.components`, and a tree with `categories` gets name.
        `details` and `intensity` add the same columns as in `Quadtree.components`, measured over all the
        pixels of each value.

        >>> ValueTree.from_array([[5, 0, 5]]).values()["components"].tolist()
        [1, 2]
        >>> ValueTree.from_array([[5, 0, 5]]).values(intensity=[[10, 99, 20]])["mean_intensity"].tolist()
        [99.0, 15.0]
        """
        how = self._measuring(connectivity, background, details)
        return self._with_values(self._core.table(True, how, pieces(intensity, self._shape)))

    def _measuring(
        self, connectivity: int | None, background: Any, details: bool
    ) -> tuple[int | None, list[Any], bool]:
        skipped = [] if background is None else self._listed(background)
        return _words.neighbors(connectivity), skipped, bool(details)

    def components(
        self,
        *,
        background: Any = None,
        connectivity: int | None = None,
        details: bool = False,
        intensity: Any = None,
    ) -> Columns:
        """Returns a table of the connected components of every value except `background`.

        The columns are those of `Quadtree.components`, and value.

        >>> ValueTree.from_array([[5, 0, 7, 7]]).components(background=0)["value"].tolist()
        [5, 7]
        """
        how = self._measuring(connectivity, background, details)
        return self._with_values(self._core.table(False, how, pieces(intensity, self._shape)))

    def contacts(self) -> Columns:
        """Returns a table of the pairs of values that share a pixel edge or a voxel face.

        The columns are a, b and area, where a < b and the area counts the shared edges or faces. A
        spacing adds scaled_area, a projected map adds map_length, and a grid in degrees adds
        ground_length in meters.

        >>> {name: own.tolist() for name, own in ValueTree.from_array([[1, 2], [1, 2]]).contacts().items()}
        {'a': [1], 'b': [2], 'area': [2]}
        """
        table = self._core.contacts()
        return table | {name: self._typed(table[name]) for name in "ab"}

    def label(self, *, background: Any = None, connectivity: int | None = None) -> ValueTree:
        """Returns a label map of the connected components, numbered as in `components`, with 0 elsewhere.

        >>> ValueTree.from_array([[5, 0, 5, 7]]).label(background=0)[0].tolist()
        [1, 0, 2, 3]
        """
        return self._of(self._core.label(self._measuring(connectivity, background, False)))

    def sieve(self, min_area: Amount, *, connectivity: int | None = None) -> Self:
        """Returns the tree in which each connected component below `min_area` takes its largest neighbor's value.

        The rule is GDAL's. Pixels are connected by their sides, unless `connectivity` gives a larger
        number of neighbors.

        >>> ValueTree.from_array([[1, 1, 1, 9, 2, 2]]).sieve(2)[0].tolist()
        [1, 1, 1, 1, 2, 2]
        """
        return self._cleaned("sieve", min_area, connectivity)

    def zones(
        self, shapes: Any, *, all_touched: bool = False, details: bool = False
    ) -> dict[str, Any]:
        """Returns a table of each value's area in each zone, with the columns zone, value, area and ground_area.

        `shapes` is a GeoJSON file, or anything that `Quadtree.from_shapes` takes. These zones are
        numbered from 0 and may overlap. A zone has the pixels whose centers it contains, or with
        `all_touched` every pixel that it touches. `shapes` may instead be a label map on the same grid,
        as a tree, an array or a file. Its values are then the zones.

        ground_area is NaN unless the coordinate reference system is known. A map whose coordinates are
        lengths, and not degrees, also gets map_area. `details` adds the key "zones", a second table with
        a row for every zone, even an empty one. Its columns are zone, values (the number of distinct
        values), area, nodata_pixels, and for shapes properties.

        >>> left = {"type": "Polygon", "coordinates": [[(0, 0), (3, 0), (3, 1), (0, 1)]]}
        >>> ValueTree.from_array([[1, 2, 2, 2]]).zones([left])["area"].tolist()
        [1, 2]
        """
        if isinstance(shapes, Tree):
            shapes = shapes._core
        elif is_array_of_zones(shapes):
            shapes = ValueTree.from_array(shapes)._core
        elif not isinstance(shapes, str | os.PathLike):
            shapes = geojson(shapes)
        table = self._core.zones(shapes, {"all_touched": all_touched})
        return self._with_values(zones_table(table, details))

    def least_cost_path(
        self,
        start: Point,
        goal: Point,
        cost: Mapping[Any, float] | None = None,
        *,
        coordinates: Coordinates = "pixels",
        clearance: Amount = 0,
        snap: bool = False,
        exact: bool = False,
        within: float = 1,
        max_steps: int | None = None,
    ) -> Route | None:
        """Returns a path of nearly the least cost, or None if blocked pixels separate `start` from `goal`.

        A pixel's value is the cost per pixel of distance traveled in it, unless `cost` maps values to
        costs. Nodata is blocked, and so is any value that `cost` leaves out. The keywords are as for
        `Quadtree.shortest_path`.

        >>> ValueTree.from_array([[1, 2, 1]]).least_cost_path((0, 0), (2, 0), {1: 1, 2: 9}).cost
        10.0
        """
        costs = None
        if cost is not None:
            listed = ((key, own) for key, own in dict(cost).items() if is_number(key))
            costs = [(self._rounded(key), own) for key, own in listed if own is not None]
        grid = self._core.grid()
        ends = _routes.ends(grid, (start, goal), coordinates, snap)
        search = _routes.search(
            within, max_steps, _routes.clearance(grid, clearance, coordinates), snap, exact
        )
        found = _core.least_cost_path(self._core, costs, ends, search)
        return None if found is None else Route(found, self._core.blank())


def is_number(value: object) -> bool:
    return isinstance(value, int | float | np.number | np.bool_ | np.ndarray)


def _unpickled(
    data: bytes,
    dtype: np.dtype[Any] | None,
    is_named: bool = True,
) -> ValueTree:
    core = _core.read(data, False, {}, True)
    if not is_named:
        core.set_nodata_value(None)
    return ValueTree._of(core, dtype)
