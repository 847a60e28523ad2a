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
        """Builds the mask of an array's nonzero pixels. Masked pixels and NaN become nodata.

        The array may come from NumPy, Dask, Zarr, xarray or h5py, or be memory-mapped. It is never
        copied whole. `transform` and `crs` georeference it, as in rasterio, and `spacing` is a pixel's
        size in `unit`. Without these keywords, the mask takes its grid and its nodata from the tree
        `like`, or from the array if that is an xarray.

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
        """Returns an empty mask of this shape. The keywords set its grid, as in `from_array`.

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
        """Reads a mask from an image, a .npy array, a ROS map, COCO, GeoJSON, NIfTI or a saved tree.

        The keywords are named after the options of the `quadmask` command. By default the region is an
        image's dark pixels. `value` lists the stored values that form the region instead, and
        `threshold` and `invert` change the rule. `crop` is x, y, width and height. `like` is the tree
        on whose grid GeoJSON is rasterized.

        The other keywords are band, page, stack, nodata, unknown, all_touched, field, image, bounds,
        coordinates, spacing, unit, max_pixels, max_width, max_nodes and max_decoder_bytes.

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
        """The number of pixel edges, or of voxel faces, on the region's boundary, including the image's border.

        >>> Quadtree.from_array(np.ones((2, 3))).perimeter
        10
        """
        return self._core.perimeter()

    @property
    def centroid(self) -> tuple[float, ...] | None:
        """The region's centroid, with x first, or None if it is empty. The first pixel's center is (0.5, 0.5).

        >>> Quadtree.from_array([[0, 0, 1]]).centroid
        (2.5, 0.5)
        """
        found = self._core.centroid()
        return None if found is None else tuple(found)

    @property
    def bounding_box(self) -> tuple[slice, ...] | None:
        """The region's bounding box as a slice for each axis, or None if the region is empty.

        >>> tree = Quadtree.from_array([[0, 1, 1], [0, 0, 0]])
        >>> tree[tree.bounding_box].shape
        (1, 2)
        """
        found = self._core.bounding_box()
        return None if found is None else tuple(map(slice, *found))[::-1]

    def components(
        self, *, connectivity: int | None = None, details: bool = False, intensity: Any = None
    ) -> Columns:
        """Returns a table of the connected components: label (from 1), area, bounding box and centroid.

        The box's columns are x, y, width and height. `details` adds perimeter, major_axis, minor_axis
        and orientation, and `connectivity` is as for `drop_small`. A georeferenced mask also gets
        map_centroid_x and map_centroid_y, map_area if its coordinates are lengths and not degrees, and
        ground_area in square meters if its coordinate reference system is known. A spacing other than the
        georeference's pixel size adds scaled_area. With any spacing, the details are repeated in its unit
        as scaled_perimeter, scaled_major_axis and so on.

        `intensity` is a second image of the same shape: a tree, a file, or an array, which is read in
        blocks. Its values within each component give mean_intensity, min_intensity and max_intensity.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).components()["area"].tolist()
        [1, 2]
        """
        how = (_words.neighbors(connectivity), (), bool(details))
        return self._core.table(False, how, pieces(intensity, self._shape))

    def label(self, *, connectivity: int | None = None) -> ValueTree:
        """Returns a label map of the connected components, numbered as in `components`, with 0 elsewhere.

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
        """Whether two masks are equal. Comparing with 0 or 1 returns a mask, and with an array returns an array."""
        if isinstance(other, Mask):
            return self._core.equals(other._core)
        if isinstance(other, int | np.bool_ | np.integer) and other in (0, 1):
            return self.copy() if other else ~self
        return np.asarray(self) == other if isinstance(other, np.ndarray) else NotImplemented

    def __ne__(self, other: object) -> Any:
        same = self.__eq__(other)
        return not same if isinstance(same, bool) else same if same is NotImplemented else ~same

    def __le__(self, other: Mask) -> bool:
        """Whether this mask's region is a subset of the other mask's region."""
        return self._core.is_subset(other._core) if isinstance(other, Mask) else NotImplemented

    def closing(self, radius: Amount, *, square: bool = False) -> Self:
        """The region dilated and then eroded, which closes narrow gaps.

        >>> Quadtree.from_array([[1, 1, 0, 1, 1]]).closing(1).area
        5
        """
        return self._morphed("closing", radius, square, 0)

    def shift(self, dx: int, dy: int, dz: int = 0) -> Self:
        """Returns the mask with its region translated within the image. Vacated pixels are False.

        >>> Quadtree.from_array([[1, 0, 1]]).shift(1, 0)[0].tolist()
        [False, True, False]
        """
        steps = [whole(by, "a step", -(2**32)) for by in (dx, dy, dz)]
        return self._of(self._core.shift(steps if dz else steps[:2]))

    def shrink(self, factor: int, *, quorum: Literal["any", "most", "all"] = "any") -> Self:
        """Returns the mask downsampled, so that each block of `factor` pixels on a side becomes one pixel.

        A new pixel is set if any, most or all of its block's pixels are set, as `quorum` says.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).shrink(2, quorum="all")[0].tolist()
        [False, True]
        """
        return self._of(self._core.shrink(whole(factor, "the factor", 1), quorum))


class Octree(Mask):
    """The mask of a volume. It has the methods of a `Quadtree`, except for those that are only for 2-D.

    >>> ball = Octree.from_array(np.pad([[[1]]], 4)).dilate(1)
    >>> ball.area, ball[4].area
    (7, 5)
    """

    _AXES = (3,)


def _unpickled(data: bytes, ndim: int) -> Any:
    return wrap(_core.read(data, True, {"stack": ndim == 3}, True))
