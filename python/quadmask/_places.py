"""Drawing shapes on any tree, and distance and ray queries."""

from __future__ import annotations

import math
from collections.abc import Sequence, Sized
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core, _words
from ._steps import Steps
from ._words import Amount, Coordinates, Point, pair, whole


@dataclass(frozen=True)
class Hit:
    """The result of `cast_ray`: the first `pixel` hit, the `point` on that pixel's edge, and the `distance`.

    >>> Quadtree.from_array([[1, 0, 0, 0]]).cast_ray((3.5, 0.5), (-1, 0))
    Hit(pixel=(0, 0), point=(1.0, 0.5), distance=2.5)
    """

    pixel: tuple[int, ...]
    point: tuple[float, ...]
    distance: float


class Places(Steps):
    """Points are (x, y), or in a volume (x, y, z) in voxels."""

    def _numbers(self, point: Point, coordinates: Coordinates = "pixels") -> Sequence[float]:
        if self.ndim == 2:
            return pair(point)
        if coordinates != "pixels":
            raise ValueError("a volume has no map; give points in voxels")
        if not isinstance(point, Sized) or len(point) != 3:
            raise ValueError(f"{point!r} is no point of a volume; give (x, y, z)")
        return [float(at) for at in point]

    def _place(self, point: Point, coordinates: Coordinates) -> Sequence[float]:
        numbers = self._numbers(point, coordinates)
        if coordinates == "pixels":
            return numbers
        return self._core.grid().point_at(pair(numbers), coordinates)

    def _pixel(self, point: Point, coordinates: Coordinates) -> tuple[int, ...]:
        if self.ndim == 2:
            return _words.pixel(self._core.grid(), point, coordinates)
        numbers = self._numbers(point, coordinates)
        if not all(abs(at) < 2**32 for at in numbers):
            raise ValueError(f"{point!r} is no voxel; give a column, a row and a slice")
        return tuple(map(math.floor, numbers))

    def _reach(self, radius: Amount) -> float:
        if self.ndim == 2:
            return self._core.grid().in_pixels(radius)
        if isinstance(radius, str):
            raise TypeError("a shape in a volume has its radius in voxels; give a number")
        return float(radius)

    def _holds(self, *point: float) -> bool:
        return all(0 <= at < side for at, side in zip(point, self._shape[::-1]))

    def _paint(self, value: Any) -> Any:
        return bool(value) if self._IS_MASK else self._cast(value)

    def _solid(self, values: Any) -> str | None:
        if values is None or values is True:
            return None
        if self._IS_MASK:
            raise TypeError("the region of a mask is what is solid; give no values")
        if callable(values) or not (listed := _words.listed(values)):
            raise TypeError("give the solid values as a number, a range, or a list of one or more")
        return listed

    def fill_disk(
        self,
        center: Point,
        radius: Amount,
        value: Any = True,
        *,
        coordinates: Coordinates = "pixels",
    ) -> None:
        """Sets to `value` the pixels within `radius` of the pixel that contains `center`.

        In a volume it fills a ball. In an image the radius may be text such as "2m". If the disk misses
        the image, a `Notice` is issued. `coordinates` says whether `center` is in "pixels", "map"
        coordinates or "lonlat".

        >>> tree = Quadtree.zeros((9, 9))
        >>> tree.fill_disk((4, 4), 1)
        >>> tree.area
        5
        """
        self.fill_line(center, center, radius, value, coordinates=coordinates)

    def fill_ball(
        self,
        center: Point,
        radius: Amount,
        value: Any = True,
        *,
        coordinates: Coordinates = "pixels",
    ) -> None:
        """Another name for `fill_disk`, which suits a volume.

        >>> rock = ValueTree.from_array(np.zeros((9, 9, 9), "u1"))
        >>> rock.fill_ball((4, 4, 4), 1, 7)
        >>> (rock == 7).area
        7
        """
        self.fill_disk(center, radius, value, coordinates=coordinates)

    def fill_line(
        self,
        start: Point,
        end: Point,
        radius: Amount = 0.5,
        value: Any = True,
        *,
        coordinates: Coordinates = "pixels",
    ) -> None:
        """Sets to `value` the pixels within `radius` of the line segment between two pixels.

        In an image the radius may be text such as "2m". If the line misses the image, a `Notice` is
        issued.

        >>> tree = Quadtree.zeros((9, 9))
        >>> tree.fill_line((0, 2), (8, 2))
        >>> tree.area
        9
        """
        a, b = (self._pixel(point, coordinates) for point in (start, end))
        reach = self._reach(radius)
        self._edits += 1
        self._core.fill_line((a, b), reach, self._paint(value))
        if not (self._holds(*a) or self._holds(*b)):
            (shape := self._core.blank()).fill_line((a, b), reach, True)
            if not shape.area():
                _core.notice(
                    f"nothing was drawn, since the shape at the pixel {a} misses an image of shape "
                    f"{self._shape}; check that x is first, and that coordinates={coordinates!r} fits"
                )

    def fill_polygon(
        self, rings: Any, value: Any = True, *, coordinates: Coordinates = "pixels"
    ) -> None:
        """Sets to `value` the pixels of an image whose centers are in a polygon.

        `rings` is a list of points, or a list of such lists: the outer ring and any holes. If the
        polygon misses the image, a `Notice` is issued. For GeoJSON and Shapely's shapes, use
        `Quadtree.from_shapes`.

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
        self._core.fill_polygon(points, coordinates, self._paint(value))

    def nearest_pixel(
        self, pixel: Point, value: Any = True, *, coordinates: Coordinates = "pixels"
    ) -> tuple[int, ...] | None:
        """Returns the pixel nearest to `pixel` that has `value`, or None if there is none.

        In a mask, `value` is True or False. In a label map, True stands for any value but 0, and
        `value` may also be a number, a list or a range.

        >>> Quadtree.from_array(np.eye(9)).nearest_pixel((4, 0))
        (2, 2)
        >>> ValueTree.from_array([[[0, 5, 0, 7]]]).nearest_pixel((0, 0, 0), 7)
        (3, 0, 0)
        """
        at = [whole(at, "a coordinate") for at in self._pixel(pixel, coordinates)]
        value = bool(value) if self._IS_MASK else value
        found = self._core.nearest_pixel(at, None if value is True else _words.listed(value))
        return None if found is None else tuple(found)

    def clearance(
        self, point: Point, *, coordinates: Coordinates = "pixels", solid: Any = None
    ) -> float:
        """Returns the distance in pixels from a point to the region's edge, or 0 for a point in the region.

        The point has real-valued coordinates, in which the center of the pixel (0, 0) is (0.5, 0.5). In
        a label map, the region is the pixels whose value is in `solid`, which is a number, a list or a
        range. By default that is every value but 0.

        >>> Quadtree.from_array([[0, 0, 0, 1]]).clearance((0.5, 0.5))
        2.5
        >>> ValueTree.from_array([[[0, 5, 0, 7]]]).clearance((0.5, 0.5, 0.5), solid=[7, 8])
        2.5
        """
        return self._core.clearance(self._place(point, coordinates), self._solid(solid))

    def cast_ray(
        self,
        origin: Point,
        direction: Point,
        *,
        coordinates: Coordinates = "pixels",
        solid: Any = None,
    ) -> Hit | None:
        """Returns the `Hit` at which a ray first meets the region, or None if it never does.

        `coordinates` applies to the origin and the direction, but the hit is always in pixels. The
        origin has real-valued coordinates, in which the center of the pixel (0, 0) is (0.5, 0.5).
        `solid` is as for `clearance`.

        >>> Quadtree.from_array([[0, 0, 0, 1]]).cast_ray((0.5, 0.5), (1, 0)).point
        (3.0, 0.5)
        >>> Octree.from_array([[[0]], [[0]], [[1]]]).cast_ray((0.5, 0.5, 0.5), (0, 0, 1)).pixel
        (0, 0, 2)
        >>> room = Quadtree.from_array([[1], [0], [0]], transform=(2, 0, 10, 0, -2, 6))
        >>> room.cast_ray((11, 1), (0, 1), coordinates="map").distance
        1.5
        >>> room.clearance((11, 1), coordinates="map")
        1.5
        >>> room.nearest_pixel((11, 1), coordinates="map")
        (0, 0)
        """
        start, step = self._numbers(origin, coordinates), self._numbers(direction)
        if coordinates != "pixels":
            # A short step, since a line in degrees bends on a projected map.
            scale = (1e-4 if coordinates == "lonlat" else 1) / (math.hypot(*step) or 1)
            ahead = self._place([at + scale * by for at, by in zip(start, step)], coordinates)
            start = self._place(start, coordinates)
            step = [to - at for at, to in zip(start, ahead)]
        found = self._core.cast_ray(start, step, self._solid(solid))
        if found is None:
            return None
        return Hit(tuple(found[0][: self.ndim]), tuple(found[1][: self.ndim]), found[2])
