"""A tree as an array: how it is made from one, and copied out."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from . import _arrays, _building, _core, _words, _xarrays
from ._core import Data
from ._words import Array

if TYPE_CHECKING:
    from typing_extensions import Self


class Pixels:
    # The class for masks or for values, and for each number of axes.
    _KINDS: ClassVar[dict[tuple[bool, int], Any]] = {}
    _IS_MASK: ClassVar[bool]
    _AXES: ClassVar[tuple[int, ...]]
    # This makes NumPy defer to the tree's operators when an array or a NumPy scalar is on the left.
    __array_priority__ = 100

    _core: Data
    _shape: tuple[int, ...]
    # The array's type if it is bool or float16, which the compiled module stores as another type.
    _dtype: np.dtype[Any] | None = None
    # How often it has been edited, so that a node can tell that it is stale.
    _edits = 0

    def __init_subclass__(cls) -> None:
        for ndim in getattr(cls, "_AXES", ()):
            Pixels._KINDS.setdefault((cls._IS_MASK, ndim), cls)

    @classmethod
    def _of(cls, core: Data, dtype: np.dtype[Any] | None = None) -> Self:
        tree = object.__new__(cls)
        tree._core, tree._shape = core, tuple(core.size()[::-1])
        cls._check_axes(len(tree._shape))
        if dtype is not None and not cls._IS_MASK and dtype.str[1:] in ("b1", "f2"):
            is_held = _arrays.stored_type(dtype).name == core.sample_type()
            tree._dtype = dtype.newbyteorder("=") if is_held else None
        return tree

    @classmethod
    def _check_axes(cls, ndim: int) -> None:
        if ndim not in cls._AXES:
            raise ValueError(
                f"this has {ndim} axes, and {cls.__name__} has {cls._AXES[0]}; "
                "use Quadtree for an image, and Octree for a volume"
            )

    def _new(self, core: Data) -> Self:
        """The result of a step that keeps the kind of tree."""
        return self._of(core, self._dtype)

    @classmethod
    def _built(
        cls, array: Any, nodata: Any, like: Any, grid: Mapping[str, Any], limits: Mapping[str, Any]
    ) -> Self:
        """What `from_array` gives."""
        if like is not None and not isinstance(like, Pixels):
            raise TypeError("like must be a tree; open the raster first")
        keywords = _words.limits(limits)
        if hasattr(array, "to_dask") and hasattr(array, "_tiling"):
            # As an array, a `TiledTree` would lose its meaning.
            array = array.compute()
        if isinstance(array, Pixels):
            own = array._core.sample_type()
            core = array._core.cast("bool" if cls._IS_MASK else "uint8" if own == "bool" else own)
            tree = cls._of(core, array.dtype)
            if nodata is not None:
                core.set_nodata_value(tree._rounded(nodata))
            if keywords:
                _core.limit(core, keywords)
        else:
            fill = _xarrays.nodata(array) if nodata is None else None
            # An xarray may have NaN besides its fill value, as after `where`.
            tree = cls._of_array(
                array, nodata if fill is None else fill, keywords, fill is not None
            )
            _xarrays.scale(array, tree._core)
            if like is None:
                _xarrays.place(array, tree._core, grid["transform"] is not None)
        if like is not None and tree.dtype == bool and not cls._IS_MASK:
            # Bools are stored as bytes, so a nodata value of 0 in `like` would turn every False into nodata.
            mask = tree._core.cast("bool")
            mask.make_like(like._core)
            tree = tree._new(mask.cast("uint8"))
        elif like is not None:
            tree._core.make_like(like._core)
            if nodata is not None:
                tree._core.set_nodata_value(tree._rounded(nodata))
        _words.set_grid(tree._core, **grid)
        return tree

    @classmethod
    def _of_array(
        cls, array: Any, nodata: Any, limits: dict[str, int], nan_too: bool = False
    ) -> Self:
        array = _arrays.array_like(array)
        cls._check_axes(len(array.shape))
        build = partial(cls._of_block, nodata=nodata, limits=limits, nan_too=nan_too)
        try:
            tree = cls._of_tiles(_building.tiles(array, build, limits), array.shape, limits)
        except MemoryError as error:
            raise MemoryError(f"{error}{_building.REMEDY}") from None
        fill = None if cls._IS_MASK else _arrays.own_fill_value(array)
        if (
            fill is not None
            and tree._core.nodata_value() is None
            and fill not in tree._core.distinct()
        ):
            tree._core.set_nodata_value(fill)
        return tree

    @classmethod
    def _of_tiles(
        cls, tiles: Iterator[tuple[_arrays.Corner, Self]], shape: Any, limits: dict[str, int]
    ) -> Self:
        first, tree = next(tiles)
        if tree.shape == tuple(shape):
            return tree
        whole = _core.blank(shape[::-1], tree._core.sample_type(), limits)
        if not cls._IS_MASK:
            whole.set_nodata_value(tree._core.nodata_value())
        for corner, tile in itertools.chain([(first, tree)], tiles):
            whole.paste(tile._core, corner[::-1])
        return tree._new(whole)

    @classmethod
    def _of_block(cls, block: Any, nodata: Any, limits: dict[str, int], nan_too: bool) -> Self:
        block = np.asanyarray(block)
        # Pillow stores True as the byte 255, which a label map would keep as its value.
        if not cls._IS_MASK and block.dtype == bool and np.asarray(block).view("u1").max() > 1:
            block = block.view("u1") != 0
        if nan_too and block.dtype.kind == "f":
            block = np.ma.masked_where(np.isnan(block), block, copy=False)
        if nodata is not None and block.dtype.str[1:] == "f2":
            nodata = float(np.float16(nodata))
        keywords = limits if nodata is None else {"nodata": nodata, **limits}
        core = _core.of_array(_arrays.strided(np.asarray(block)), cls._IS_MASK, keywords)
        if np.ma.is_masked(block):
            core.fill_mask(as_mask(np.ma.getmaskarray(block))._core, None)
        return cls._of(core, block.dtype)

    def _rounded(self, value: Any) -> Any:
        """Rounds a number to float16 if that is the tree's type. The library does the rounding for other types."""
        with np.errstate(over="ignore"):
            return (
                float(np.float16(value))
                if self._dtype == np.float16 and value is not None
                else value
            )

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
    def dtype(self) -> np.dtype[Any]:
        """The NumPy type of the pixels.

        The type widens if nodata needs a value and every value of the type is already in use.

        >>> ValueTree.from_array(np.ones((2, 2), "u2")).dtype, Quadtree.zeros((2, 2)).dtype
        (dtype('uint16'), dtype('bool'))
        """
        return self._stored_type() if self._dtype is None else self._dtype

    def _stored_type(self) -> np.dtype[Any]:
        name = self._core.sample_type()
        return np.dtype("uint32" if name == "color" else name)

    @property
    def nodata(self) -> Any:
        """The mask of the pixels that have no data, or None if there are none. `compare` ignores these pixels.

        In a `ValueTree`, indexing one such pixel returns None, and `numpy.asarray` fills them with the
        nodata value. If no nodata value was named, it uses a value that no other pixel has.

        >>> ValueTree.from_array([[4, 4, 255]], nodata=255).nodata.area
        1
        >>> Quadtree.from_array(np.ma.masked_equal([[1, 9, 0]], 9)).nodata[0].tolist()
        [False, True, False]
        """
        found = self._core.nodata()
        return None if found is None else wrap(found)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ValueError("a tree holds no array, so one must be made; leave out copy=False")
        # Another thread's edit could widen the type between the next two lines, but not that of a copy.
        own = self._new(self._core.copy())
        pixels = np.empty(self._shape, own._stored_type())
        own._core.copy_to(pixels.reshape(-1))
        return np.asarray(self._typed(pixels), dtype)

    def _typed(self, stored: Array) -> Array:
        return stored if self._dtype is None else stored.astype(self._dtype)

    @property
    def _mask(self) -> Any:
        """The nodata as a boolean array. `numpy.ma` looks for an attribute of this name."""
        gaps = self.nodata
        return np.ma.nomask if gaps is None else np.asarray(gaps)

    def __len__(self) -> int:
        return self._shape[0]

    def __bool__(self) -> bool:
        raise ValueError("a tree is neither true nor false; test its area, or whether it is None")


def wrap(core: Data, dtype: np.dtype[Any] | None = None) -> Any:
    """Wraps `core` in a `Quadtree`, an `Octree` or a `ValueTree`, whichever suits its type and dimensions."""
    return Pixels._KINDS[core.sample_type() == "bool", len(core.size())]._of(core, dtype)


def as_mask(source: Any) -> Any:
    """The nonzero pixels of a tree or an array."""
    if isinstance(source, Pixels):
        return source if source._IS_MASK else wrap(source._core.cast("bool"))
    ndim = len(_arrays.array_like(source).shape)
    return Pixels._KINDS[True, ndim].from_array(source)
