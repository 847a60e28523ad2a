"""Masks of two or three dimensions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _core, _words
from ._intensities import pieces
from ._pixels import as_mask, wrap
from ._tree import Tree
from ._values import ValueTree
from ._words import Amount, Array, Columns, Limits, Path, Reading, whole

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Mask(Tree):
    _IS_MASK = True

    @classmethod
    def from_array(
        cls,
        array: Any,
        *,
        like: Any = None,
        transform: Any = None,
        crs: Any = None,
        spacing: Sequence[float] | None = None,
        unit: str | None = None,
        **limits: Unpack[Limits],
    ) -> Self:
        """The mask of an array's nonzero pixels. Those that are masked or NaN are nodata.

        It may be of NumPy, Dask, Zarr, xarray or h5py, or memory-mapped, and is never copied whole.
        `transform` and `crs` are as rasterio has them, and `spacing` is a pixel's size in `unit`.
        Without those, the mask takes the grid and the nodata of the tree `like`, or of an xarray.

        No limit applies, unless max_pixels, max_width or max_nodes is given.

        >>> Quadtree.from_array([[0, 3], [0.5, np.nan]]).area
        2
        """
        grid = {"transform": transform, "crs": crs, "spacing": spacing, "unit": unit}
        return cls._built(array, None, like, grid, limits)

    @classmethod
    def zeros(
        cls,
        shape: Sequence[int],
        *,
        transform: Any = None,
        crs: Any = None,
        spacing: Sequence[float] | None = None,
        unit: str | None = None,
    ) -> Self:
        """An empty mask, on a grid that is given as for `from_array`.

        >>> tree = Quadtree.zeros((10**6, 10**6))
        >>> tree[:1000, :20] = True
        >>> tree.area
        20000
        """
        size = [whole(side, "a side", 1, 2**31) for side in shape][::-1]
        core = _core.blank(size, "bool", {})
        _words.set_grid(core, transform, crs, spacing, unit)
        return cls._of(core)

    @classmethod
    def open(cls, path: Path, **options: Unpack[Reading]) -> Self:
        """Reads an image, an array, a ROS map, COCO, GeoJSON, NIfTI or a saved tree.

        The keywords are the command's options. The region is an image's dark pixels, unless
        `value` lists its stored values, or `threshold` or `invert` is given. `crop` is x, y, width
        and height, and `like` is the tree whose grid GeoJSON fills.

        The others are band, page, nodata, unknown, all_touched, field, image, bounds, coordinates,
        spacing, unit, max_pixels, max_width, max_nodes and max_decoder_bytes.

        >>> np.save(folder / "classes.npy", [[23, 24], [5, 23]])
        >>> Quadtree.open(folder / "classes.npy", value=[23, 24]).area
        3
        """
        keywords = {"stack": cls._AXES == (3,)} | _words.reading(options)
        return cls._of(_core.read(path, True, keywords, False))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (_core.write(self._core, "qmk", {}).tobytes(), self.ndim)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of shape {self._shape}, with {self.area} pixels set>"

    @property
    def area(self) -> int:
        """The number of pixels that are set.

        >>> Octree.from_array(np.ones((2, 3, 4))).area
        24
        """
        return self._core.area()

    @property
    def perimeter(self) -> int:
        """The pixels' edges, or the voxels' faces, between the region and anything else.

        >>> Quadtree.from_array(np.ones((2, 3))).perimeter
        10
        """
        return self._core.perimeter()

    @property
    def centroid(self) -> tuple[float, ...] | None:
        """The region's center as a point. That of the first pixel is (0.5, 0.5).

        >>> Quadtree.from_array([[0, 0, 1]]).centroid
        (2.5, 0.5)
        """
        found = self._core.centroid()
        return None if found is None else tuple(found)

    @property
    def bounding_box(self) -> tuple[slice, ...] | None:
        """The slices that hold the region.

        >>> tree = Quadtree.from_array([[0, 1, 1], [0, 0, 0]])
        >>> tree[tree.bounding_box].shape
        (1, 2)
        """
        found = self._core.bounding_box()
        return None if found is None else tuple(map(slice, *found))[::-1]

    def components(
        self, *, connectivity: int | None = None, details: bool = False, intensity: Any = None
    ) -> Columns:
        """The connected parts, as columns: label (from 1), area, box and centroid.

        The box is x, y, width and height. `details` adds perimeter, major_axis, minor_axis and
        orientation, and `connectivity` is as for `drop_small`. On a map there are also
        map_centroid_x, map_centroid_y, map_area and ground_area, and with a spacing scaled_area.
        A spacing also gives the details in its unit, as scaled_perimeter, scaled_major_axis and so on.

        `intensity` is an array, a tree or a file of the same shape, which is read in pieces. It adds
        mean_intensity, min_intensity and max_intensity.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).components()["area"].tolist()
        [1, 2]
        """
        how = (_words.neighbors(connectivity), (), bool(details))
        return self._core.table(False, how, pieces(intensity, self._shape))

    def label(self, *, connectivity: int | None = None) -> ValueTree:
        """The label of each pixel's component, as `components` has them, and 0 elsewhere.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).label()[0].tolist()
        [1, 0, 2, 2]
        """
        return ValueTree._of(self._core.label((_words.neighbors(connectivity), [], False)))

    def _combined(self, operator: str, other: Any) -> Self:
        if not isinstance(other, Mask | np.ndarray):
            return NotImplemented  # type: ignore[no-any-return]
        return self._of(self._core.combine(operator, as_mask(other)._core))

    def _combined_in_place(self, operator: str, other: Any) -> Self:
        if not isinstance(other, Mask | np.ndarray):
            return NotImplemented  # type: ignore[no-any-return]
        self._edits += 1
        self._core.combine_in_place(operator, as_mask(other)._core)
        return self

    def __and__(self, other: Mask | Array) -> Self:
        return self._combined("&", other)

    def __or__(self, other: Mask | Array) -> Self:
        return self._combined("|", other)

    def __xor__(self, other: Mask | Array) -> Self:
        return self._combined("^", other)

    def __sub__(self, other: Mask | Array) -> Self:
        return self._combined("-", other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __iand__(self, other: Mask | Array) -> Self:
        return self._combined_in_place("&", other)

    def __ior__(self, other: Mask | Array) -> Self:
        return self._combined_in_place("|", other)

    def __ixor__(self, other: Mask | Array) -> Self:
        return self._combined_in_place("^", other)

    def __isub__(self, other: Mask | Array) -> Self:
        return self._combined_in_place("-", other)

    def __invert__(self) -> Self:
        return self._of(self._core.complement())

    def __eq__(self, other: object) -> Any:
        """Whether two masks are the same. With a number it is a mask, and with an array an array."""
        if isinstance(other, Mask):
            return self._core.equals(other._core)
        if isinstance(other, int | np.bool_ | np.integer) and other in (0, 1):
            return self.copy() if other else ~self
        return np.asarray(self) == other if isinstance(other, np.ndarray) else NotImplemented

    def __ne__(self, other: object) -> Any:
        same = self.__eq__(other)
        return not same if isinstance(same, bool) else same if same is NotImplemented else ~same

    def __le__(self, other: Mask) -> bool:
        """Whether all of this region is in the other."""
        return self._core.is_subset(other._core) if isinstance(other, Mask) else NotImplemented

    def closing(self, radius: Amount, *, square: bool = False) -> Self:
        """The region dilated and then eroded, which closes narrow gaps.

        >>> Quadtree.from_array([[1, 1, 0, 1, 1]]).closing(1).area
        5
        """
        return self._morphed("closing", radius, square, 0)

    def shift(self, dx: int, dy: int, dz: int = 0) -> Self:
        """The region moved within its image. Empty pixels come in.

        >>> Quadtree.from_array([[1, 0, 1]]).shift(1, 0)[0].tolist()
        [False, True, False]
        """
        steps = [whole(by, "a step", -(2**32)) for by in (dx, dy, dz)]
        return self._of(self._core.shift(steps if dz else steps[:2]))

    def shrink(self, factor: int, *, quorum: Literal["any", "most", "all"] = "any") -> Self:
        """The mask with each block of `factor` on a side as one pixel.

        That pixel is set if any, most or all of the block's are, as `quorum` says.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).shrink(2, quorum="all")[0].tolist()
        [False, True]
        """
        return self._of(self._core.shrink(whole(factor, "the factor", 1), quorum))


class Octree(Mask):
    """The mask of a volume. It has the calls of a `Quadtree` that need no plane.

    >>> ball = Octree.from_array(np.pad([[[1]]], 4)).dilate(1)
    >>> ball.area, ball[4].area
    (7, 5)
    """

    _AXES = (3,)


def _unpickled(data: bytes, ndim: int) -> Any:
    return wrap(_core.read(data, True, {"stack": ndim == 3}, True))
