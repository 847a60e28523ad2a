"""The steps within a tile, and the morphology, for which neighbors exchange strips."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._pixels import Pixels, as_mask, wrap
from .._values import ValueTree, is_number
from .._words import Amount
from .collection import AnyTree, Collection, Sized, Window, blank_map, crop
from .graph import Step
from .tiling import Box, slices

if TYPE_CHECKING:
    from typing_extensions import Self

# A halo starts on a multiple of this, which keeps the tile's cells whole when it is pasted and cut out again.
_CELL = 8


class Steps(Collection):
    if TYPE_CHECKING:

        @classmethod
        def from_array(cls, array: Any, *, chunks: Any = None) -> Self: ...

    def _beside(self, other: Any) -> Self:
        """Returns `other` (tiles, a tree or an array) cut into the same tiles as `self`. The grids must match."""
        tiles = other if isinstance(other, type(self)) else None
        if tiles is None:
            other = other if hasattr(other, "shape") else np.asarray(other)
            tiles = self.from_array(
                other, chunks=self.chunks if other.shape == self.shape else None
            )
        try:
            self._map._core.check_same_grid(tiles._map._core)
        except ValueError as error:
            cause = str(error).split(";")[0]
            raise ValueError(f"{cause}; tiles are not resampled, so give two on one grid") from None
        return tiles._retiled(self._tiling)

    def _need_labels(self, step: str) -> None:
        if self._map._IS_MASK:
            raise TypeError(f"{step} needs a label map, and these tiles hold a mask")

    def _need_mask(self, step: str) -> None:
        if not self._map._IS_MASK:
            raise TypeError(
                f"{step} needs a mask, and these tiles hold a label map; select some values"
            )

    def _empty_mask(self) -> AnyTree:
        return wrap(self._map._core.blank())

    @property
    def nodata(self) -> Self:
        """The lazy mask of the pixels that have no data. Unlike a single tree's `nodata`, it is never None.

        >>> TiledTree.from_array([[4, 4, 255]], chunks=2, nodata=255).nodata.area
        1
        """
        return self._mapped(Step("nodata", self), self._empty_mask(), _nodata)

    def select(self, values: Any) -> Self:
        """Returns the lazy mask of the pixels whose value is in `values`: a number, a list, a range or a predicate.

        A predicate is called with an array of one tile's values, so it must judge each value
        independently.

        >>> TiledTree.from_array([[1, 2, 3, 4]], chunks=3).select([1, 4]).area
        2
        """
        self._need_labels("select")
        values = list(values) if isinstance(values, Iterator) else values
        self._pixel().select(values)
        step = Step("select", self)
        return self._mapped(step, self._empty_mask(), ValueTree.select, step.shared(values))

    def _compared(self, test: Callable[[Any, Any], Any], number: Any) -> Any:
        if (
            not is_number(number)
            or np.ndim(number)
            or test(self._pixel(), number) is NotImplemented
        ):
            return NotImplemented
        return self._mapped(Step("select", self), self._empty_mask(), test, number)

    def __lt__(self, number: float) -> Any:
        return self._compared(operator.lt, number)

    def __le__(self, number: float) -> Any:
        return self._compared(operator.le, number)

    def __gt__(self, number: float) -> Any:
        return self._compared(operator.gt, number)

    def __ge__(self, number: float) -> Any:
        return self._compared(operator.ge, number)

    def __eq__(self, other: object) -> Any:
        """With a number, returns a lazy mask. With a tree or other tiles, computes whether all pixels are equal."""
        if isinstance(other, np.ndarray) and other.ndim:
            raise TypeError("to compare tiles with an array, use differs")
        if not isinstance(other, Collection | Pixels):
            return self._compared(operator.eq, other)
        if other.shape != self.shape:
            return False
        tiles = type(self).from_array(other, chunks=self.chunks)
        step = Step("equal", self, tiles)
        pairs = zip(self._tiles(), tiles._tiles())
        answers = [step.add("equal", operator.eq, own, others) for (own, _), (others, _) in pairs]
        return step.compute(step.reduce(_all, answers))

    def __ne__(self, other: object) -> Any:
        if isinstance(other, Collection | Pixels | np.ndarray) and other.ndim:
            return not self.__eq__(other)
        return self._compared(operator.ne, other)

    def remap(self, mapping: Mapping[Any, float | None], default: float | None = None) -> Self:
        """Returns lazy tiles with their values replaced according to `mapping`, as in `ValueTree.remap`.

        No tile is read to choose the new type and palette. Instead, the map is assumed to contain every
        value that is listed in `mapping`, has a name, or has a color other than black.

        >>> np.asarray(TiledTree.from_array([[1, 2, 9]], chunks=2).remap({range(1, 3): 700})).tolist()
        [[700, 700, 9]]
        """
        self._need_labels("remap")
        mapping = dict(mapping)
        blank = self._meaning(_remapped_meaning(self._pixel(), mapping, default))
        step = Step("remap", self)
        return self._mapped(
            step, blank, _remap, step.shared(mapping), default, blank[(slice(1),) * self.ndim]
        )

    def _combined(self, operation: Callable[[Any, Any], Any], other: Any) -> Self:
        if not isinstance(other, Collection | Pixels) and np.ndim(other) < 2:
            return NotImplemented  # type: ignore[no-any-return]
        tiles = self._beside(other)
        self._need_mask("a set operation")
        if isinstance(other, Collection | Pixels):
            tiles._need_mask("a set operation")
        step = Step("combine", self, tiles)
        return self._mapped(step, self._map | tiles._empty_mask(), _combine, tiles, operation)

    def __and__(self, other: Any) -> Self:
        return self._combined(operator.and_, other)

    def __or__(self, other: Any) -> Self:
        return self._combined(operator.or_, other)

    def __xor__(self, other: Any) -> Self:
        return self._combined(operator.xor, other)

    def __sub__(self, other: Any) -> Self:
        return self._combined(operator.sub, other)

    def __rsub__(self, other: Any) -> Self:
        return self._combined(_subtracted_from, other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Self:
        self._need_mask("~")
        return self._mapped(Step("invert", self), self._map, operator.invert)

    def differs(self, other: Any) -> Self:
        """Returns the lazy mask of the pixels whose value differs in `other`, which is tiles, a tree or an array.

        A pixel that is nodata in either input is nodata in the mask.

        >>> TiledTree.from_array([[1, 2, 3]], chunks=2).differs([[1, 5, 3]]).area
        1
        """
        tiles = self._beside(other)
        blank = wrap(self._map.differs(tiles._map)._core.blank())
        return self._mapped(Step("differs", self, tiles), blank, type(self._map).differs, tiles)

    def _morphed(self, name: str, radius: Amount, square: bool, background: float) -> Self:
        blank = self._meaning(self._pixel()._morphed(name, radius, square, background))
        # Opening and closing are two steps, so they see twice as far.
        times = 1 if name in ("dilate", "erode") else 2
        halo = [times * own for own in reversed(self._map._core.reach(radius))]
        step = Step(name, self)
        for number, (_, box) in enumerate(self._tiles()):
            around: Box = tuple(
                range(max(0, own.start + -by // _CELL * _CELL), min(side, own.stop + by))
                for own, by, side in zip(box, halo, self.shape)
            )
            how = (name, radius, square, background), slices(box, around)
            step.result(
                number, Sized(_morph, tuple(map(len, box))), *how, *self._window(step, around)
            )
        return self._after(step, blank)

    def dilate(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """Returns lazy tiles dilated by `radius`, as in `ValueTree.dilate`. The radius may be larger than a tile.

        >>> TiledTree.from_array(np.pad([[True]], 3), chunks=1).dilate(2).area
        13
        """
        return self._morphed("dilate", radius, square, background)

    def erode(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """Returns lazy tiles with the region, or each label, eroded by `radius`, as in `ValueTree.erode`.

        >>> TiledTree.from_array(np.pad(np.ones((5, 5), bool), 1), chunks=3).erode(1).area
        9
        """
        return self._morphed("erode", radius, square, background)

    def opening(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """The region or each label eroded and then dilated, which removes what is thin.

        >>> TiledTree.from_array(np.eye(9, dtype=bool), chunks=4).opening(1).area
        0
        """
        return self._morphed("opening", radius, square, background)

    def closing(self, radius: Amount, *, square: bool = False) -> Self:
        """A mask's region dilated and then eroded, which closes narrow gaps.

        >>> TiledTree.from_array([[True, True, False, True]], chunks=2).closing(1).area
        4
        """
        return self._morphed("closing", radius, square, 0)


def _nodata(tile: AnyTree) -> AnyTree:
    gaps = tile.nodata
    return wrap(tile._core.blank()) if gaps is None else gaps


def _all(*answers: bool) -> bool:
    return all(answers)


def _combine(tile: AnyTree, other: AnyTree, operation: Callable[[Any, Any], Any]) -> AnyTree:
    return operation(tile, as_mask(other))


def _subtracted_from(tile: AnyTree, other: AnyTree) -> AnyTree:
    return other - tile


def _morph(
    how: tuple[Any, ...], core: tuple[slice, ...], window: Window, *pieces: AnyTree
) -> AnyTree:
    return crop(window.join(*pieces)._morphed(*how), core)


def _remap(tile: AnyTree, mapping: Mapping[Any, Any], default: Any, meaning: AnyTree) -> AnyTree:
    """Remaps a tile, and gives it the whole map's type and palette. Its own would depend on the values in it."""
    core = tile.remap(mapping, default)._core.cast(meaning._core.sample_type())
    core.make_like(blank_map(tile.shape, tile, meaning)._core)
    return wrap(core)


def _remapped_meaning(pixel: AnyTree, mapping: Mapping[Any, Any], default: Any) -> AnyTree:
    """A small tree with the type, the palette and the names that a remapped map may need."""
    colored = (value for value, color in (pixel.palette or {}).items() if any(color[:3]))
    likely = [*colored, *pixel.categories]
    # The new values of the default, of ranges and of functions. Only the tiles show which old values these replace.
    unsure = [default]
    for key, new in mapping.items():
        if callable(key) or isinstance(key, range):
            unsure.append(new)
            likely += key[:1] if isinstance(key, range) else []
        else:
            likely += pixel._listed(key)
    held = _held(likely, pixel.dtype).reshape((1,) * (pixel.ndim - 1) + (-1,))
    like = blank_map(held.shape, pixel, pixel)
    named = pixel._core.nodata_value()
    sample = ValueTree.from_array(held, like=like, nodata=named).remap(mapping, default)
    core = sample._core
    if pixel._core.sample_type() == "color" and default is None and core.sample_type() != "color":
        # A color that is not listed would stay, as its number.
        core = core.cast("uint32")
    for new in unsure:
        if new is not None:
            zero = _core.blank([1, 1], core.sample_type(), {})
            core = core.cast(zero.remap([], new).sample_type())
    return wrap(core)


def _held(numbers: list[Any], dtype: np.dtype[Any]) -> Any:
    """An array of the `numbers` that `dtype` can hold, or [0] if it can hold none."""
    if dtype.kind != "f":
        least, most = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
        numbers = [own for own in numbers if least <= own <= most and own % 1 == 0]
    with np.errstate(over="ignore"):
        return np.array(numbers or [0], dtype)
