"""What masks and trees of values share."""

from __future__ import annotations

import json
import operator
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

import numpy as np

from . import _core, _words
from ._core import Mask
from ._nodes import Node
from ._routes import Route
from ._words import Amount, Array, Columns, Coordinates, Path, three, whole

if TYPE_CHECKING:
    from typing_extensions import Self

Core = TypeVar("Core", _core.Mask, _core.Labels)


class Tree(ABC, Generic[Core]):
    _core: Core
    _shape: tuple[int, ...]
    # With an array or a NumPy scalar on the left of an operator, the tree still answers.
    __array_priority__ = 100

    @abstractmethod
    def _new(self, core: Core) -> Any:
        """A tree of this kind."""

    @property
    @abstractmethod
    def nodata(self) -> Any: ...

    @abstractmethod
    def _at(self, pixel: list[int]) -> Any: ...

    @property
    @abstractmethod
    def dtype(self) -> np.dtype[Any]: ...

    @abstractmethod
    def _to_array(self) -> Array: ...

    @abstractmethod
    def _with_values(self, columns: Columns) -> Columns:
        """The columns with the values that their numbers stand for."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The size along each axis.

        >>> Quadtree.from_array(np.ones((3, 4))).shape
        (3, 4)
        """
        return self._shape

    @property
    def ndim(self) -> int:
        """The number of axes.

        >>> ValueTree.from_array(np.ones((2, 3, 4))).ndim
        3
        """
        return len(self._shape)

    @property
    def nbytes(self) -> int:
        """The memory that the tree holds.

        >>> Quadtree.zeros((10**6, 10**6)).nbytes < 1000
        True
        """
        return self._core.heap_bytes()

    @property
    def transform(self) -> tuple[float, ...] | None:
        """From pixels to the map, as the six arguments of rasterio's `Affine`.

        >>> Quadtree.zeros((9, 9), transform=(10, 0, 500, 0, -10, 900))[2:, 3:].transform
        (10.0, 0.0, 530.0, 0.0, -10.0, 880.0)
        """
        found = self._core.grid().transform()
        return None if found is None else tuple(found[i] + 0.0 for i in (1, 2, 0, 4, 5, 3))

    @property
    def crs(self) -> str | None:
        """The EPSG code of the map's coordinate system. A system with none is kept, but gives None.

        >>> Quadtree.zeros((9, 9), transform=(1, 0, 0, 0, -1, 9), crs=4326).crs
        'EPSG:4326'
        """
        return self._core.grid().crs()

    @property
    def spacing(self) -> tuple[float, ...] | None:
        """A pixel's size along each axis, in NumPy's order.

        >>> Octree.zeros((4, 4, 4), spacing=(2.5, 1, 1))[:, 0].spacing
        (2.5, 1.0)
        """
        found = self._core.grid().spacing()
        return None if found is None else tuple(found[0][::-1])

    @property
    def unit(self) -> str | None:
        """The unit of the spacing.

        >>> Quadtree.zeros((4, 4), spacing=(1, 1), unit="mm").unit
        'mm'
        """
        found = self._core.grid().spacing()
        return None if found is None else found[1]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("a tree holds no array, so one must be made; leave out copy=False")
        return np.asarray(self._to_array(), dtype)

    @property
    def _mask(self) -> Any:
        """`numpy.ma` looks for this."""
        gaps = self.nodata
        return np.ma.nomask if gaps is None else np.asarray(gaps)

    def __len__(self) -> int:
        return self._shape[0]

    def __bool__(self) -> bool:
        raise ValueError("a tree is neither true nor false; test its area, or whether it is None")

    def __getitem__(self, key: Any) -> Any:
        """A pixel, or a tree of a box or a slice. A line, or what a mask picks, comes as an array."""
        if type(key) is tuple and len(key) == 2 == len(self._shape):
            y, x = key
            if type(x) is type(y) is int and 0 <= y < self._shape[0] and 0 <= x < self._shape[1]:
                return self._at([x, y, 0])
        if isinstance(key, Tree | np.ndarray) and key.ndim == self.ndim and key.dtype == bool:
            return np.asarray(self)[np.asarray(key)]
        parts = self._parts(key)
        start, size = _box(parts)
        kept = [axis for axis, part in enumerate(parts) if isinstance(part, range)]
        if not kept:
            return self._at(three(start))
        tree = self._new(self._core.moved({"crop": (three(start), three(size, 1))}))
        for axis, part in enumerate(parts):
            tree = tree.flip(axis) if isinstance(part, range) and part.step < 0 else tree
        if len(kept) == 1:
            return np.asarray(tree).reshape(-1)
        if len(kept) == self.ndim:
            return tree
        return self._new(tree._core.slice(sum(kept) - 1, 0))

    def _parts(self, key: Any) -> list[int | range]:
        """What an index takes of each axis."""
        keys = list(key) if isinstance(key, tuple) else [key]
        gap = next((i for i, part in enumerate(keys) if part is ...), len(keys))
        named = len(keys) - (gap < len(keys))
        if named > self.ndim:
            raise IndexError(f"there are {named} indexes for {self.ndim} axes")
        keys[gap : gap + 1] = [slice(None)] * (self.ndim - named)
        return [_part(part, side) for part, side in zip(keys, self._shape)]

    def crop(self, bounds: Sequence[float], *, coordinates: Coordinates = "map") -> Self:
        """The pixels that a box overlaps, which is given as west, south, east and north.

        >>> Quadtree.zeros((9, 9), transform=(10, 0, 0, 0, -10, 90)).crop((5, 5, 35, 20)).shape
        (2, 4)
        """
        left, top, right, bottom = self._core.grid().rect_of(list(bounds), coordinates)
        return self._moved(crop=([left, top, 0], [right - left, bottom - top, 1]))

    def flip(self, axis: int) -> Self:
        """The tree with an axis reversed.

        >>> Quadtree.from_array([[1, 0]]).flip(1)[0].tolist()
        [False, True]
        """
        return self._moved(flip=~whole(axis, "the axis", -self.ndim, self.ndim - 1) % self.ndim)

    def rotate(self, quarter_turns: int = 1) -> Self:
        """The tree turned clockwise on screen, in the plane of its last two axes.

        >>> ValueTree.from_array([[1, 2], [3, 4]]).rotate()[0].tolist()
        [3, 1]
        """
        return self._moved(rotate=operator.index(quarter_turns) % 4)

    def enlarge(self, factor: int) -> Self:
        """The tree with each pixel repeated `factor` times along every axis.

        >>> Quadtree.from_array([[1, 0]]).enlarge(1000).area
        1000000
        """
        return self._moved(enlarge=whole(factor, "the factor", 1))

    def _moved(self, **how: Any) -> Self:
        tree: Self = self._new(self._core.moved(how))
        return tree

    def _cleaned(self, name: str, amount: Amount, neighbors: int) -> Self:
        amount = _words.area_in_pixels(amount, self._core.grid(), self.ndim)
        tree: Self = self._new(self._core.clean(name, amount, neighbors))
        return tree

    def drop_small(self, min_area: Amount, *, connectivity: int | None = None) -> Self:
        """The tree with 0 in place of each component whose area is below `min_area` pixels.

        The area may be text such as "10ha" or "40mm3". Pixels that touch at all are connected,
        unless `connectivity` counts fewer neighbors: 4 in an image, or 6 or 18 in a volume.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).drop_small(2).area
        2
        """
        return self._cleaned("drop_small", min_area, _words.neighbors(connectivity, self.ndim))

    def keep_largest(self, count: int = 1, *, connectivity: int | None = None) -> Self:
        """The tree with 0 in place of all but the largest components.

        >>> ValueTree.from_array([[7, 0, 5, 5]]).keep_largest()[0].tolist()
        [0, 0, 5, 5]
        """
        neighbors = _words.neighbors(connectivity, self.ndim)
        return self._cleaned("keep_largest", whole(count, "the count", most=2**63), neighbors)

    def leaves(self, *, balance: int | None = None) -> Columns:
        """The leaves in Morton order, as the columns x, y (and z), size and value.

        With `balance`, they are split until those that touch differ in size by at most a factor of two. It
        counts a pixel's neighbors, as a connectivity does. A block may reach beyond the image.

        >>> Quadtree.from_array([[1, 1, 0, 1], [1, 1, 0, 0]]).leaves()["size"].tolist()
        [2, 1, 1, 1, 1]
        """
        balance = None if balance is None else whole(balance, "balance")
        return self._with_values(self._core.blocks(balance))

    def polygons(self, *, wgs84: bool = False) -> list[dict[str, Any]]:
        """A GeoJSON feature for each 8-connected component, in the map's coordinates.

        Its properties are its label, its area in pixels, and in a `ValueTree` its value. With
        `wgs84` the coordinates are longitudes and latitudes.

        >>> Quadtree.from_array([[0, 1]]).polygons()[0]["geometry"]["coordinates"]
        [[(1.0, 0.0), (2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 0.0)]]
        """
        if wgs84:
            text = self._core.write("geojson", {"wgs84": True}).tobytes()
            features: list[dict[str, Any]] = json.loads(text)["features"]
            for label, feature in enumerate(features, 1):
                feature["properties"]["label"] = label
            return features
        features = []
        for number, area, parts in _core.polygons(self._core, 8):
            if (own := self._properties(number)) is not None:
                kind, rings = ("Polygon", parts[0]) if len(parts) == 1 else ("MultiPolygon", parts)
                features.append(
                    {
                        "type": "Feature",
                        "properties": {"label": len(features) + 1, **own, "area": area},
                        "geometry": {"type": kind, "coordinates": rings},
                    }
                )
        return features

    def _properties(self, number: int) -> dict[str, Any] | None:
        """Those of a feature with this number, or None if it is nodata."""
        return {}

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        if self.ndim != 2:
            raise AttributeError("a volume has no polygons; take a slice of it")
        return {"type": "FeatureCollection", "features": self.polygons()}

    def save(self, path: Path, *, wgs84: bool = False, bits: Literal[1, 8] = 1) -> None:
        """Writes the format that the extension names. A .qmk file is the tree itself.

        >>> Quadtree.from_array(np.eye(3)).save(folder / "eye.tif")
        >>> Quadtree.open(folder / "eye.tif").area
        3
        """
        self._core.save(path, {"wgs84": wgs84, "bits": bits})

    def render(
        self,
        path: Path,
        *,
        size: int = 1600,
        route: Route | None = None,
        leaf: Node | None = None,
        balance: int | None = None,
    ) -> None:
        """Draws an image's blocks as .png or .svg, with any route, or a leaf and its neighbors.

        >>> tree = Quadtree.from_array(np.tri(20))
        >>> tree.render(folder / "blocks.svg", leaf=tree.leaf_at(9, 3))
        """
        if not isinstance(route, Route | None) or not isinstance(leaf, Node | None):
            raise TypeError("give a Route as route, and a Node as leaf")
        line = None if route is None else route._core
        node = None if leaf is None else leaf._in(self)
        balance = None if balance is None else whole(balance, "balance")
        _core.draw(self._core, path, whole(size, "the size", 16, 16384), line, node, balance)

    def _repr_png_(self) -> bytes:
        image = self if self.ndim == 2 else self[self._shape[0] // 2]
        return _core.draw(image._core, None, 512, None, None, None).tobytes()

    def _blank(self) -> Mask:
        """An empty mask on its grid."""
        blank = _core.Mask.blank(self._core.size())
        blank.set_grid(self._core.grid())
        return blank

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.copy()

    def __copy__(self) -> Self:
        return self.copy()

    @abstractmethod
    def copy(self) -> Self: ...


def _part(key: Any, side: int) -> int | range:
    if not isinstance(key, slice):
        if isinstance(key, bool) or np.ndim(key) or not hasattr(key, "__index__"):
            raise IndexError("a tree is indexed by whole numbers and slices; use numpy.asarray")
        if not -side <= key < side:
            raise IndexError(f"the index {key} is outside an axis of {side}")
        return operator.index(key) % side
    part = range(side)[key]
    if abs(part.step) != 1:
        raise IndexError("a tree's slices have a step of 1 or -1; use shrink or numpy.asarray")
    return part


def _box(parts: list[int | range]) -> tuple[list[int], list[int]]:
    """The corner and the shape of what some indexes take."""
    if not all(part for part in parts if isinstance(part, range)):
        raise IndexError("the slice is empty, and a tree cannot be; take a pixel or more")
    spans = [part if isinstance(part, range) else range(part, part + 1) for part in parts]
    return [min(span[0], span[-1]) for span in spans], [len(span) for span in spans]


def target(tree: Tree[Any], key: Any, value: Any) -> tuple[list[int], list[int], Any] | None:
    """The box that an assignment fills, and the value as one pixel, a tree or an array of its shape."""
    parts = tree._parts(key)
    spans = [part for part in parts if isinstance(part, range)]
    if not all(spans):
        return None
    start, size = _box(parts)
    steps = tuple(slice(None, None, getattr(part, "step", 1)) for part in parts)
    if isinstance(value, Tree) and list(value.shape) == size:
        return start, size, value[steps] if any(span.step < 0 for span in spans) else value
    value = np.ma.masked if value is None else np.ma.asarray(value)
    if value.ndim:
        parts_of_value = np.ma.getdata(value), np.ma.getmask(value)
        shape = [len(span) for span in spans]
        data, gaps = (np.broadcast_to(own, shape).reshape(size)[steps] for own in parts_of_value)
        value = np.ma.array(data, mask=gaps if gaps.any() else np.ma.nomask)
    return start, size, value
