"""Masks of two or three dimensions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np
from numpy.lib.stride_tricks import as_strided

from . import _arrays, _core, _words
from ._tree import Tree, target
from ._words import Amount, Array, Columns, Path, Reading, three, whole

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from ._values import ValueTree


class Mask(Tree[_core.Mask]):
    _AXES: ClassVar[int]
    # The class for each number of axes.
    _KINDS: ClassVar[dict[int, type[Mask]]] = {}
    # How often it has been edited, so that a node can tell that it is stale.
    _edits = 0

    def __init_subclass__(cls) -> None:
        Mask._KINDS.setdefault(cls._AXES, cls)

    def __init__(self, array: Any) -> None:
        """The same as `from_array`, with no keywords."""
        self._hold(self.from_array(array)._core)

    def _hold(self, core: _core.Mask) -> Self:
        self._core, self._shape = core, tuple(core.size()[::-1])
        return self

    def _new(self, core: _core.Mask) -> Any:
        return wrap(core)

    @classmethod
    def _of(cls, core: _core.Mask, grid: _core.Grid | None = None) -> Self:
        if grid is not None:
            core.set_grid(grid)
        tree = object.__new__(cls)._hold(core)
        cls._check_axes(tree.ndim)
        return tree

    @classmethod
    def _check_axes(cls, ndim: int) -> None:
        if ndim != cls._AXES:
            raise ValueError(
                f"this has {ndim} axes, and {cls.__name__} has {cls._AXES}; "
                "use Quadtree for an image, and Octree for a volume"
            )

    @classmethod
    def from_array(
        cls,
        array: Any,
        *,
        transform: Any = None,
        crs: Any = None,
        spacing: Sequence[float] | None = None,
        unit: str | None = None,
    ) -> Self:
        """The mask of an array's nonzero pixels. Those that are masked or NaN are nodata.

        It may be of NumPy, Dask, Zarr, xarray or h5py, or memory-mapped, and is never copied whole.
        `transform` and `crs` are as rasterio has them, and `spacing` is a pixel's size in `unit`.

        >>> Quadtree.from_array([[0, 3], [0.5, np.nan]]).area
        2
        """
        grid = _words.grid(transform, crs, spacing, unit)
        if isinstance(array, Tree):
            return cls._of(as_mask(array)._core.copy(), grid)
        array = _arrays.array_like(array)
        cls._check_axes(len(array.shape))
        tiles = _arrays.tiles(array, _of_block)
        if isinstance(array, np.ndarray):
            return cls._of(next(tiles)[1]._core, grid)
        joined, gaps = (_core.Mask.blank(array.shape[::-1]) for _ in range(2))
        for corner, tile in tiles:
            joined.paste(tile._core, three(corner))
            if (own := tile._core.nodata()) is not None:
                gaps.paste(own, three(corner))
        joined.set_nodata(gaps)
        return cls._of(joined, grid)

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
        """An empty mask, with the keywords of `from_array`.

        >>> tree = Quadtree.zeros((10**6, 10**6))
        >>> tree[:1000, :20] = True
        >>> tree.area
        20000
        """
        size = [whole(side, "a side", 1, 2**31) for side in shape][::-1]
        return cls._of(_core.Mask.blank(size), _words.grid(transform, crs, spacing, unit))

    @classmethod
    def open(cls, path: Path, **options: Unpack[Reading]) -> Self:
        """Reads an image, an array, a ROS map, COCO, GeoJSON, NIfTI or a saved tree.

        The keywords are the command's options. The region is an image's dark pixels, unless
        `value` lists its stored values, or `threshold` or `invert` is given. `crop` is x, y, width
        and height, and `like` is the tree whose grid GeoJSON fills.

        The others are band, page, nodata, unknown, field, image, bounds, coordinates, spacing,
        unit, max_pixels, max_width, max_nodes and max_decoder_bytes.

        >>> np.save(folder / "classes.npy", [[23, 24], [5, 23]])
        >>> Quadtree.open(folder / "classes.npy", value=[23, 24]).area
        3
        """
        keywords = {"stack": cls._AXES == 3} | _words.reading(options)
        return cls._of(_core.Mask.read(path, keywords, False))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._core.write("qmk", {}).tobytes(), self.ndim)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of shape {self._shape}, with {self.area} pixels set>"

    def copy(self) -> Self:
        """A tree that can be edited apart from this one.

        >>> tree = Quadtree.zeros((2, 2))
        >>> tree.copy()[0, 0] = True
        >>> tree.area
        0
        """
        return self._of(self._core.copy())

    def _at(self, pixel: list[int]) -> bool:
        return self._core.at(pixel)

    def _to_array(self) -> Array:
        pixels = np.zeros(self._shape, bool)
        self._core.copy_to(pixels.reshape(-1))
        return pixels

    def _with_values(self, columns: Columns) -> Columns:
        columns["value"] = columns.pop("number").astype(bool)
        return columns

    def __setitem__(self, key: Any, value: Any) -> None:
        """Fills or pastes a box, or with a mask as the key fills where that is set. None is nodata."""
        is_gap = value is None or value is np.ma.masked
        if isinstance(key, Mask | np.ndarray) and key.ndim == self.ndim:
            gaps = self.nodata
            self._edit()._hold((self | key if value else self - key)._core)
            self._set_gaps(gaps, key, is_gap)
        elif (found := target(self, key, value)) is not None:
            self._assign_box(*found, is_gap)

    def _assign_box(self, start: list[int], size: list[int], value: Any, new_gaps: Any) -> None:
        corner, sides = three(start), three(size, 1)
        if value.ndim == 0:
            self._edit()._core.fill(corner, sides, bool(value))
        else:
            tile = as_mask(value).copy()
            self._edit()._core.paste(tile._core, corner)
            new_gaps = False if (own := tile.nodata) is None else own
        # The nodata is copied only if it changes.
        if new_gaps is not False or self._core.has_nodata_in(corner, sides):
            box = tuple(slice(at, at + side) for at, side in zip(start, size))
            self._set_gaps(self.nodata, box, new_gaps)

    def _set_gaps(self, gaps: Mask | None, key: Any, value: Any) -> None:
        """Makes the nodata what it was, with that assignment."""
        if gaps is not None or value is not False:
            gaps = self.zeros(self._shape) if gaps is None else gaps
            gaps[key] = value
            self._core.set_nodata(gaps._core)

    def _edit(self) -> Self:
        self._edits += 1
        return self

    @property
    def dtype(self) -> np.dtype[np.bool_]:
        """The type of its array.

        >>> Quadtree.zeros((2, 2)).dtype
        dtype('bool')
        """
        return np.dtype(bool)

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

    @property
    def nodata(self) -> Self | None:
        """The pixels that have no data, if there are any. They count in no score.

        >>> Quadtree.from_array(np.ma.masked_equal([[1, 9, 0]], 9)).nodata[0].tolist()
        [False, True, False]
        """
        found = self._core.nodata()
        return None if found is None else self._of(found)

    def components(self, *, connectivity: int | None = None, details: bool = False) -> Columns:
        """The connected parts, as columns: label (from 1), area, box and centroid.

        The box is x, y, width and height. `details` adds perimeter, major_axis, minor_axis and
        orientation, and `connectivity` is as for `drop_small`.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).components()["area"].tolist()
        [1, 2]
        """
        columns = self._core.components(_words.neighbors(connectivity, self.ndim), bool(details))
        del columns["number"]
        return columns

    def label(self, *, connectivity: int | None = None) -> ValueTree:
        """The label of each pixel's component, as `components` has them, and 0 elsewhere.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).label()[0].tolist()
        [1, 0, 2, 2]
        """
        from ._values import ValueTree

        core = self._core.label(_words.neighbors(connectivity, self.ndim))
        return ValueTree._of(core.on_grid(self._core.grid()))

    def _combined(self, operator: str, other: Any) -> Self:
        if not isinstance(other, Mask | np.ndarray):
            return NotImplemented  # type: ignore[no-any-return]
        return self._of(self._core.combine(operator, as_mask(other)._core))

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
        return self._edit()._hold((self & other)._core)

    def __ior__(self, other: Mask | Array) -> Self:
        return self._edit()._hold((self | other)._core)

    def __ixor__(self, other: Mask | Array) -> Self:
        return self._edit()._hold((self ^ other)._core)

    def __isub__(self, other: Mask | Array) -> Self:
        return self._edit()._hold((self - other)._core)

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

    def _morphed(self, name: str, radius: Amount, square: bool) -> Self:
        return self._of(self._core.morph(name, *_words.length(radius), bool(square)))

    def dilate(self, radius: Amount, *, square: bool = False) -> Self:
        """The region grown by a disk or a ball, or by a square. The radius may be text such as "2mm".

        >>> Quadtree.from_array(np.pad([[1]], 3)).dilate(2).area
        13
        """
        return self._morphed("dilate", radius, square)

    def erode(self, radius: Amount, *, square: bool = False) -> Self:
        """The region thinned by a radius, which is as for `dilate`. The image's border does not wear it.

        >>> Quadtree.from_array(np.pad(np.ones((5, 5)), 1)).erode(1).area
        9
        """
        return self._morphed("erode", radius, square)

    def opening(self, radius: Amount, *, square: bool = False) -> Self:
        """The region eroded and then dilated, which removes what is thin.

        >>> Quadtree.from_array(np.eye(9)).opening(1).area
        0
        """
        return self._morphed("opening", radius, square)

    def closing(self, radius: Amount, *, square: bool = False) -> Self:
        """The region dilated and then eroded, which closes narrow gaps.

        >>> Quadtree.from_array([[1, 1, 0, 1, 1]]).closing(1).area
        5
        """
        return self._morphed("closing", radius, square)

    def fill_holes(self, below: Amount | None = None, *, connectivity: int | None = None) -> Self:
        """The region with its holes filled: all, or only those whose area is `below` a size.

        That is in pixels, or text such as "1ha". A hole's pixels are connected by their sides,
        unless `connectivity` counts more neighbors.

        >>> Quadtree.from_array(np.pad([[0]], 1, constant_values=1)).fill_holes().area
        9
        """
        neighbors = _words.neighbors(connectivity, self.ndim, by_faces=True)
        return self._cleaned("fill_holes", 2**64 - 1 if below is None else below, neighbors)

    def shift(self, dx: int, dy: int, dz: int = 0) -> Self:
        """The region moved within its image. Empty pixels come in.

        >>> Quadtree.from_array([[1, 0, 1]]).shift(1, 0)[0].tolist()
        [False, True, False]
        """
        if dz and self.ndim == 2:
            raise ValueError("an image has no z; give dx and dy")
        return self._of(self._core.shift([whole(by, "a step", -(2**32)) for by in (dx, dy, dz)]))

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

    _AXES = 3


def wrap(core: _core.Mask) -> Any:
    return Mask._KINDS[len(core.size())]._of(core)


def as_mask(source: Any) -> Mask:
    """The nonzero pixels of a tree or an array."""
    if isinstance(source, Mask):
        return source
    if hasattr(source, "_legend"):
        mask: Mask = source != 0
        return mask
    source = _arrays.array_like(source)
    return Mask._KINDS[len(source.shape)].from_array(source)


def _unpickled(data: bytes, ndim: int) -> Any:
    keywords = {"stack": ndim == 3}
    return wrap(_core.Mask.read(_arrays.of_bytes(data), keywords, True))


def _of_block(block: Any) -> Any:
    block = np.asanyarray(block)
    has_gaps = np.ma.is_masked(block)
    # A larger image might pass the limits of the quick way.
    if block.ndim == 2 and block.itemsize == 1 and block.size <= 1 << 30 and not has_gaps:
        (height, width), (stride, step) = block.shape, block.strides
        if step == 1 and width <= min(stride, 1 << 20):
            span = (height - 1) * stride + width
            flat = as_strided(np.asarray(block).view(np.uint8), (span,), (1,), writeable=False)
            return wrap(_core.Mask.of_bytes(flat, width, height, stride))

    def codes(part: Array) -> Array:
        pixels = np.ma.getdata(part)
        is_set = (pixels != 0).view(np.uint8)
        if has_gaps:
            is_set[np.ma.getmaskarray(part)] = 2
        if block.dtype.kind == "f":
            is_set[np.isnan(pixels)] = 2
        return np.asarray(is_set)

    file = _arrays.as_file(block, np.dtype(np.uint8), codes)
    return wrap(_core.Mask.read(file, {"value": 1, "nodata": 2, "stack": block.ndim == 3}, True))
