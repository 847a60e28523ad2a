"""Paths, and the arguments of a search."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core, _words
from ._words import Amount, Array, Coordinates, Point, pair, whole

if TYPE_CHECKING:
    from ._quadtree import Quadtree


class Route:
    """A path of straight segments, as `Quadtree.shortest_path` and `ValueTree.least_cost_path` return it.

    `numpy.asarray(route)` gives its points in pixels. Shapely reads it as a line, in map coordinates if
    the tree was georeferenced.

    >>> Quadtree.zeros((9, 9)).shortest_path((0, 0), (3, 4))
    <Route of 2 points and length 5>
    """

    def __init__(self, core: _core.Route, blank: _core.Data, cost: float | None = None) -> None:
        # `blank` is an empty mask on the map's grid.
        self._core, self._blank, self._grid = core, blank, blank.grid()
        self._cost = core.cost() if cost is None else cost

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (
            self._core.points(),
            _core.write(self._blank, "qmk", {}).tobytes(),
            self._cost,
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Route):
            return NotImplemented
        return (self._core.points(), self._cost) == (other._core.points(), other._cost)

    def __repr__(self) -> str:
        return f"<Route of {len(self._core.points())} points and length {self.length:g}>"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.points, dtype)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        meant = "pixels" if self._blank.transform() is None else "map"
        return {
            "type": "LineString",
            "coordinates": self._grid.points_in(self._core.points(), meant),
        }

    @property
    def length(self) -> float:
        """The path's length in pixels.

        >>> Quadtree.zeros((9, 9)).shortest_path((0, 0), (6, 8)).length
        10.0
        """
        return self._core.length()

    @property
    def cost(self) -> float | None:
        """The total cost of a route from `least_cost_path`, or None for a route from `shortest_path`.

        >>> ValueTree.from_array([[1, 5, 1]]).least_cost_path((0, 0), (2, 0)).cost
        6.0
        """
        return self._cost

    @property
    def points(self) -> Array:
        """The start, each turn and the goal, as rows of x and y in pixels.

        >>> Quadtree.zeros((9, 9)).shortest_path((0, 0), (3, 4)).points.tolist()
        [[0.5, 0.5], [3.5, 4.5]]
        """
        return np.array(self._core.points())

    def points_in(self, coordinates: Coordinates) -> Array:
        """Returns the route's `points` in other coordinates: "map", or "lonlat" for longitude and latitude.

        >>> room = Quadtree.zeros((9, 9), transform=(2, 0, 0, 0, -2, 18))
        >>> room.shortest_path((1, 1), (9, 1), coordinates="map").points_in("map").tolist()
        [[1.0, 1.0], [9.0, 1.0]]
        """
        return np.array(self._grid.points_in(self._core.points(), coordinates))

    def point_at(
        self, distance: Amount, *, coordinates: Coordinates = "pixels"
    ) -> tuple[float, float]:
        """Returns the point at `distance` along the route. The distance is in pixels, or is text such as "2m".

        >>> Quadtree.zeros((9, 9)).shortest_path((0, 0), (6, 8)).point_at(5)
        (3.5, 4.5)
        """
        point = self._core.point_at(self._grid.in_pixels(distance))
        return self._grid.points_in([point], coordinates)[0]

    def is_clear(self, tree: Quadtree, clearance: Amount = 0) -> bool:
        """Whether the route stays `clearance` away from the region of `tree`, for example after an edit.

        >>> tree = Quadtree.zeros((9, 9))
        >>> route = tree.shortest_path((0, 0), (8, 0))
        >>> tree[2, 4] = True
        >>> route.is_clear(tree, 1.5), route.is_clear(tree, 2)
        (True, False)
        """
        mask: Any = getattr(tree, "_core", tree)
        return self._core.is_clear(mask, self._grid.in_pixels(clearance))


def _unpickled(points: list[tuple[float, float]], blank: bytes, cost: float | None) -> Route:
    return Route(_core.Route(points), _core.read(blank, True, {}, True), cost)


def _is_inside(grid: _core.Grid, point: Point, coordinates: Coordinates) -> bool:
    try:
        grid.pixel_at(pair(point), coordinates)
    except (ValueError, IndexError):
        return False
    return True


def _place(
    grid: _core.Grid, point: Point, coordinates: Coordinates, snap: bool
) -> tuple[float, float]:
    x, y = pair(point)
    if coordinates != "pixels":
        if not snap:
            # This call raises the most helpful error for a point that misses the map.
            grid.pixel_at((x, y), coordinates)
        return grid.point_at((x, y), coordinates)
    pixel = _words.pixel(grid, point, coordinates)
    if not (snap or _is_inside(grid, pixel, "pixels")) and _is_inside(grid, pixel, "map"):
        raise ValueError(f"{pixel} is no pixel, but lies on the map; give coordinates='map'")
    if min(pixel) < 0 and not snap:
        raise ValueError(f"{pixel} is no pixel; for meters give coordinates='map'")
    is_pixel = all(isinstance(at, int | np.integer) for at in point)
    return (x + 0.5, y + 0.5) if is_pixel else (x, y)


def ends(
    grid: _core.Grid, both: Iterable[Point], coordinates: Coordinates, snap: bool
) -> list[tuple[float, float]]:
    start, goal = both
    return [_place(grid, point, coordinates, snap) for point in (start, goal)]


def clearance(grid: _core.Grid, given: Amount, coordinates: Coordinates) -> float:
    if coordinates != "pixels" and not isinstance(given, str) and 0 < given < 1:
        _core.notice(f"the clearance is under one pixel; for a length, give '{given}m'")
    return grid.in_pixels(given)


def search(
    within: float, max_steps: int | None, clearance: float, snap: bool, exact: bool
) -> tuple[float, int, float, bool, bool]:
    most = 2**64 - 1
    steps = most if max_steps is None else whole(max_steps, "max_steps", most=most)
    return float(within), steps, clearance, bool(snap), bool(exact)
