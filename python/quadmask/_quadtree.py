"""What only the mask of an image has: nodes, paths, shapes and a map."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core, _routes, _words
from ._masks import Mask
from ._nodes import Node
from ._routes import Route
from ._shapes import geojson
from ._words import Amount, Array, Coordinates, Point, pair, whole

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True)
class Hit:
    """The `pixel` that a ray meets first, the `point` on that one's edge, and the `distance` to it.

    >>> Quadtree.from_array([[1, 0, 0, 0]]).cast_ray((3.5, 0.5), (-1, 0))
    Hit(pixel=(0, 0), point=(1.0, 0.5), distance=2.5)
    """

    pixel: tuple[int, int]
    point: tuple[float, float]
    distance: float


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
        return _core.ground_area(self._core)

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

    def fill_disk(
        self,
        center: Point,
        radius: Amount,
        value: bool = True,
        *,
        coordinates: Coordinates = "pixels",
    ) -> None:
        """Sets or clears the pixels within a radius of the one that holds `center`.

        The radius may be text such as "2m". A disk that misses the image draws a `Notice`.

        >>> tree = Quadtree.zeros((9, 9))
        >>> tree.fill_disk((4, 4), 1)
        >>> tree.area
        5
        """
        self.fill_line(center, center, radius, value, coordinates=coordinates)

    def fill_line(
        self,
        start: Point,
        end: Point,
        radius: Amount = 0.5,
        value: bool = True,
        *,
        coordinates: Coordinates = "pixels",
    ) -> None:
        """Sets or clears the pixels within a radius of the line between two pixels.

        The radius may be text such as "2m". A line that misses the image draws a `Notice`.

        >>> tree = Quadtree.zeros((9, 9))
        >>> tree.fill_line((0, 2), (8, 2))
        >>> tree.area
        9
        """
        grid = self._core.grid()
        a, b = (_words.pixel(grid, point, coordinates) for point in (start, end))
        reach = grid.in_pixels(radius)
        self._edits += 1
        _core.fill_line(self._core, (a, b), reach, bool(value))
        if not (self._holds(*a) or self._holds(*b)):
            _core.fill_line(shape := self._core.blank(), (a, b), reach, True)
            if not shape.area():
                _core.notice(
                    f"nothing was drawn, since the shape at the pixel {a} misses an image of shape "
                    f"{self._shape}; check that x is first, and that coordinates={coordinates!r} fits"
                )

    def _holds(self, x: float, y: float) -> bool:
        return 0 <= x < self._shape[1] and 0 <= y < self._shape[0]

    def fill_polygon(
        self, rings: Any, value: bool = True, *, coordinates: Coordinates = "pixels"
    ) -> None:
        """Sets or clears the pixels whose centers are in a polygon.

        It is a list of points, or a list of such rings: an outer one and any holes. A polygon that
        misses the image draws a `Notice`. `from_shapes` takes GeoJSON and Shapely's shapes.

        >>> tree = Quadtree.zeros((9, 9), transform=(10, 0, 500, 0, -10, 900))
        >>> tree.fill_polygon([(500, 900), (540, 900), (540, 880), (500, 880)], coordinates="map")
        >>> tree.area
        8
        """
        if hasattr(rings, "__geo_interface__"):
            raise TypeError("give a list of points; Quadtree.from_shapes takes shapes")
        rings = list(rings)
        if rings and np.ndim(rings[0]) == 1:
            rings = [rings]
        points = [[pair(point) for point in ring] for ring in rings]
        self._edits += 1
        _core.fill_polygon(self._core, points, coordinates, bool(value))

    def nearest_pixel(
        self, pixel: Point, value: bool = True, *, coordinates: Coordinates = "pixels"
    ) -> tuple[int, int] | None:
        """The nearest pixel that is set, or with False one that is not. It is None if there is none.

        >>> Quadtree.from_array(np.eye(9)).nearest_pixel((4, 0))
        (2, 2)
        """
        x, y = (
            whole(at, "a coordinate") for at in _words.pixel(self._core.grid(), pixel, coordinates)
        )
        return _core.nearest_pixel(self._core, x, y, bool(value))

    def clearance(self, point: Point, *, coordinates: Coordinates = "pixels") -> float:
        """The distance in pixels from a point to the region's edge. It is 0 within the region.

        The point is a place, so the center of the pixel (0, 0) is (0.5, 0.5).

        >>> Quadtree.from_array([[0, 0, 0, 1]]).clearance((0.5, 0.5))
        2.5
        """
        place = pair(point)
        if coordinates != "pixels":
            place = self._core.grid().point_at(place, coordinates)
        return _core.clearance(self._core, place)

    def cast_ray(
        self, origin: Point, direction: Point, *, coordinates: Coordinates = "pixels"
    ) -> Hit | None:
        """Where a ray first meets the region, or None if it never does.

        `coordinates` is for the origin and the direction, and the hit is in pixels. The origin is
        a place, so the center of the pixel (0, 0) is (0.5, 0.5).

        >>> Quadtree.from_array([[0, 0, 0, 1]]).cast_ray((0.5, 0.5), (1, 0)).point
        (3.0, 0.5)
        >>> room = Quadtree.from_array([[1], [0], [0]], transform=(2, 0, 10, 0, -2, 6))
        >>> room.cast_ray((11, 1), (0, 1), coordinates="map").distance
        1.5
        >>> room.clearance((11, 1), coordinates="map")
        1.5
        >>> room.nearest_pixel((11, 1), coordinates="map")
        (0, 0)
        """
        start, step = pair(origin), pair(direction)
        if coordinates != "pixels":
            # A short step, since a line in degrees bends on a projected map.
            scale = (1e-4 if coordinates == "lonlat" else 1) / (math.hypot(*step) or 1)
            ahead = start[0] + scale * step[0], start[1] + scale * step[1]
            grid = self._core.grid()
            start, ahead = grid.point_at(start, coordinates), grid.point_at(ahead, coordinates)
            step = ahead[0] - start[0], ahead[1] - start[1]
        found = _core.cast_ray(self._core, start, step)
        return None if found is None else Hit(*found)

    def shortest_path(
        self,
        start: Point,
        goal: Point,
        *,
        coordinates: Coordinates = "pixels",
        clearance: Amount = 0,
        snap: bool = False,
        within: float = 1,
        max_steps: int | None = None,
    ) -> Route | None:
        """The shortest path at any angle around the region, or None if there is no way.

        It stays `clearance` from the region, which may be text such as "0.25m". `snap` moves a
        blocked end to the nearest free pixel. For speed it may be `within` a factor of the
        shortest. After `max_steps` it raises RuntimeError.

        >>> Quadtree.zeros((9, 9)).shortest_path((0, 0), (3, 4)).length
        5.0
        """
        return self.shortest_paths(
            [(start, goal)],
            coordinates=coordinates,
            clearance=clearance,
            snap=snap,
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
        within: float = 1,
        max_steps: int | None = None,
    ) -> list[Route | None]:
        """The `shortest_path` for each of many starts and goals. The map is prepared once.

        >>> Quadtree.from_array([[0, 0, 1, 0]]).shortest_paths([((0, 0), (1, 0)), ((0, 0), (3, 0))])
        [<Route of 2 points and length 1>, None]
        """
        grid = self._core.grid()
        pixels = [_routes.ends(grid, both, coordinates, snap) for both in ends]
        search = _routes.search(within, max_steps, grid.in_pixels(clearance), snap)
        if coordinates != "pixels" and not isinstance(clearance, str) and 0 < clearance < 1:
            _core.notice(f"the clearance is under one pixel; for a length, give '{clearance}m'")
        found, blank = _core.shortest_paths(self._core, pixels, search), self._core.blank()
        return [None if route is None else Route(route, blank) for route in found]
