"""The methods that only a 2-D mask has: nodes, shortest paths, collisions and ground areas."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _core, _routes, _words
from ._masks import Mask
from ._nodes import Node
from ._places import Hit  # noqa: F401 (a pickled Hit may name this module)
from ._routes import Route
from ._shapes import geojson
from ._words import Amount, Array, Coordinates, Point

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True)
class Touch:
    """The result of `cast_disk`: the `distance` that the disk moves, the contact `point`, and the `normal` there.

    The normal is a unit vector that points away from the region, so the disk's center is then at `point
    + radius * normal`.

    >>> Quadtree.from_array([[0, 0, 0, 1]]).cast_disk((0.5, 0.5), (9, 0.5), 0.25)
    Touch(distance=2.25, point=(3.0, 0.5), normal=(-1.0, 0.0))
    """

    distance: float
    point: tuple[float, float]
    normal: tuple[float, float]


class Quadtree(Mask):
    """The mask of an image. Its region is the pixels that are True, which the manual calls BLACK.

    It has the operators `&`, `|`, `^`, `-` and `~`, and supports indexing and assignment like an array.
    `==` says whether two masks are equal, and `<=` whether the first is a subset of the second.

    >>> tree = Quadtree.from_array(np.tri(100))
    >>> (tree.dilate(1) & ~tree).area, tree[:10, :10].area
    (99, 55)
    """

    _AXES = (2,)

    @classmethod
    def mosaic(cls, tiles: Iterable[Quadtree]) -> Self:
        """Joins tiles that lie on one grid. Where tiles overlap, the later tile wins unless its pixel is nodata.

        >>> tiles = [Quadtree.from_array([[1]], transform=(1, 0, x, 0, -1, 0)) for x in (0, 2)]
        >>> Quadtree.mosaic(tiles)[0].tolist()
        [True, False, True]
        """
        return cls._joined(tiles)

    @classmethod
    def from_shapes(cls, shapes: Any, *, like: Any, all_touched: bool = False) -> Self:
        """Rasterizes polygons on the grid of the tree `like`. A pixel is set if its center is in a polygon.

        `shapes` may be GeoJSON, anything with a `__geo_interface__`, or a list of these. With
        `all_touched`, every pixel that a polygon overlaps is set.

        >>> square = {"type": "Polygon", "coordinates": [[(1, 1), (4, 1), (4, 3), (1, 3)]]}
        >>> Quadtree.from_shapes(square, like=Quadtree.zeros((9, 9))).area
        6
        """
        keywords = _words.reading({"like": like, "all_touched": all_touched})
        return cls._of(_core.read(geojson(shapes), True, keywords, False))

    @property
    def ground_area(self) -> float:
        """The region's area on the ellipsoid, in square meters.

        >>> earth = ~Quadtree.zeros((180, 360), transform=(1, 0, -180, 0, -1, 90), crs=4326)
        >>> round(earth.ground_area / 1e12)
        510
        """
        return self._core.ground_area()

    @property
    def root(self) -> Node:
        """The root node. Its block covers the image, and has a side that is a power of two.

        >>> Quadtree.from_array(np.eye(5)).root
        <gray node of 8 at (0, 0)>
        """
        found = _core.Node.find(self._core, None)
        assert found is not None
        return Node(self, found)

    def leaf_at(self, x: float, y: float) -> Node:
        """The leaf that holds a pixel or a point.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(3, 0)
        <white node of 2 at (2, 0)>
        """
        is_inside = self._holds(x, y)
        found = _core.Node.find(self._core, (math.floor(x), math.floor(y))) if is_inside else None
        if found is None:
            raise IndexError(f"({x}, {y}) is outside an image of shape {self._shape}")
        return Node(self, found)

    def cast_disk(
        self, start: Point, end: Point, radius: Amount, *, coordinates: Coordinates = "pixels"
    ) -> Touch | None:
        """Moves a disk's center from `start` to `end`, and returns its first `Touch` of the region, or None.

        The region's pixels are solid squares. A disk that only grazes them is not stopped, so it can
        slide along a wall. A disk that overlaps the region at `start` gets the distance 0, with the
        nearest point of the outline. The radius may be text such as "2m", but the result is always in
        pixels.

        >>> ground = Quadtree.from_array(np.indices((99, 99))[0] >= 50)
        >>> ground.cast_disk((20, 10), (20, 90), 4).distance, ground.cast_disk((20, 46), (80, 46), 4)
        (36.0, None)
        """
        a, b = (self._place(point, coordinates) for point in (start, end))
        found = self._core.cast_disk(a, b, self._reach(radius))
        return None if found is None else Touch(*found)

    def shortest_path(
        self,
        start: Point,
        goal: Point,
        *,
        coordinates: Coordinates = "pixels",
        clearance: Amount = 0,
        snap: bool = False,
        exact: bool = False,
        within: float = 1,
        max_steps: int | None = None,
    ) -> Route | None:
        """Returns the shortest any-angle path that avoids the region, or None if there is none.

        The path stays `clearance` away from the region, given in pixels or as text such as "0.25m".
        `snap` moves a blocked start or goal to the nearest free pixel. For speed, `within` accepts a
        path up to that many times as long as the shortest. A search that exceeds `max_steps` raises
        RuntimeError.

        Integers name a pixel, and floats a real-valued point. By default, a start or goal that is a point
        is moved to the center of its pixel. It stays where it is if the path can start or end at the
        point but not at that center, or if `exact` is set.

        >>> Quadtree.zeros((9, 9)).shortest_path((0, 0), (3, 4)).length
        5.0
        """
        return self.shortest_paths(
            [(start, goal)],
            coordinates=coordinates,
            clearance=clearance,
            snap=snap,
            exact=exact,
            within=within,
            max_steps=max_steps,
        )[0]

    def shortest_paths(
        self,
        ends: Iterable[tuple[Point, Point]] | Array,
        *,
        coordinates: Coordinates = "pixels",
        clearance: Amount = 0,
        snap: bool = False,
        exact: bool = False,
        within: float = 1,
        max_steps: int | None = None,
    ) -> list[Route | None]:
        """Returns the `shortest_path` for each (start, goal) pair in `ends`, and prepares the map only once.

        >>> Quadtree.from_array([[0, 0, 1, 0]]).shortest_paths([((0, 0), (1, 0)), ((0, 0), (3, 0))])
        [<Route of 2 points and length 1>, None]
        """
        grid = self._core.grid()
        places = [_routes.ends(grid, both, coordinates, snap) for both in ends]
        search = _routes.search(
            within, max_steps, _routes.clearance(grid, clearance, coordinates), snap, exact
        )
        found, blank = _core.shortest_paths(self._core, places, search), self._core.blank()
        return [None if route is None else Route(route, blank) for route in found]
