"""What only the mask of an image has: nodes, paths, collisions and a map."""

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
    """The `distance` that a disk's center gets, the `point` that it touches, and the `normal` there.

    The normal has the length 1 and leads away from the region, so the center is then at
    `point + radius * normal`.

    >>> Quadtree.from_array([[0, 0, 0, 1]]).cast_disk((0.5, 0.5), (9, 0.5), 0.25)
    Touch(distance=2.25, point=(3.0, 0.5), normal=(-1.0, 0.0))
    """

    distance: float
    point: tuple[float, float]
    normal: tuple[float, float]


class Quadtree(Mask):
    """The mask of an image. Its region is what is True, which the manual calls BLACK.

    It has the operators `&`, `|`, `^`, `-` and `~`, and is indexed and assigned to as an array is.
    `==` says whether two masks are the same, and `<=` whether one is within the other.

    >>> tree = Quadtree.from_array(np.tri(100))
    >>> (tree.dilate(1) & ~tree).area, tree[:10, :10].area
    (99, 55)
    """

    _AXES = (2,)

    @classmethod
    def mosaic(cls, tiles: Iterable[Quadtree]) -> Self:
        """Joins tiles that lie on one grid. A later one covers an earlier, except with nodata.

        >>> tiles = [Quadtree.from_array([[1]], transform=(1, 0, x, 0, -1, 0)) for x in (0, 2)]
        >>> Quadtree.mosaic(tiles)[0].tolist()
        [True, False, True]
        """
        return cls._joined(tiles)

    @classmethod
    def from_shapes(cls, shapes: Any, *, like: Any, all_touched: bool = False) -> Self:
        """The pixels of another tree's grid whose centers are in some polygons.

        They may be GeoJSON, anything with a `__geo_interface__`, or a list of those. With
        `all_touched`, every pixel that they overlap is set.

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
        """The node of the whole square, which is a power of two on a side.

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
        """The first touch of a disk whose center moves from `start` to `end`, or None if its way is free.

        Pixels are solid squares. A disk that only grazes them is not stopped, so it can slide along
        a wall. One that overlaps the region at its start gets the distance 0, with the nearest point
        of the outline. The radius may be text such as "2m". The touch is in pixels.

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
        """The shortest path at any angle around the region, or None if there is no way.

        It stays `clearance` from the region, which may be text such as "0.25m". `snap` moves a
        blocked end to the nearest free pixel. For speed it may be `within` a factor of the
        shortest. After `max_steps` it raises RuntimeError.

        Integers name a pixel, and floats a place. The path runs from the center of the pixel that holds
        a place, unless only the place itself is free. With `exact` it always runs from the place.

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
        """The `shortest_path` for each of many starts and goals. The map is prepared once.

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
