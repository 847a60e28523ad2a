"""The boxes into which a map is cut, and the tree of merges over them. Axes are in NumPy's order."""

from __future__ import annotations

import itertools
import math
import operator
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

# The pixels of a box along each axis.
Box: TypeAlias = tuple[range, ...]

# The usual side of a tile, by the number of axes. Such a tile has 16 million pixels.
USUAL_SIDE = {2: 4096, 3: 256}


def slices(box: Box, within: Box | None = None) -> tuple[slice, ...]:
    """The index of a box in the map, or in another box that holds it."""
    starts = [0] * len(box) if within is None else [own.start for own in within]
    return tuple(slice(own.start - at, own.stop - at) for own, at in zip(box, starts))


def corner(box: Box) -> list[int]:
    """The first pixel of a box with x first, as the compiled module takes it."""
    return [own.start for own in reversed(box)]


def overlap(a: Box, b: Box) -> Box:
    return tuple(range(max(p.start, q.start), min(p.stop, q.stop)) for p, q in zip(a, b))


@dataclass(frozen=True, eq=False)
class Merge:
    """Two boxes of tiles, of which `high` follows `low` along `axis`. Each is a merge, or a tile's number."""

    axis: int
    low: Merge | int
    high: Merge | int


@dataclass(frozen=True)
class Tiling:
    """The division of a map into tiles, which are numbered in row-major order."""

    # Along each axis, where the tiles start, and then where the last one ends.
    edges: tuple[tuple[int, ...], ...]

    @classmethod
    def of_chunks(cls, chunks: Any, shape: Sequence[int]) -> Tiling:
        """`chunks` is one side for all axes, or a list or a dictionary with a side or a list of sides for each axis.

        As in Dask, -1 is a whole axis, and "auto" is the usual side.
        """
        usual = USUAL_SIDE[len(shape)]
        if isinstance(chunks, Mapping):
            chunks = [
                chunks.get(axis, chunks.get(axis - len(shape), usual)) for axis in range(len(shape))
            ]
        is_one = isinstance(chunks, str) or not isinstance(chunks, Sequence)
        by_axis = [
            usual if own == "auto" else own for own in ([chunks] * len(shape) if is_one else chunks)
        ]
        try:
            edges = tuple(_edges(own, side) for own, side in zip(by_axis, shape, strict=True))
        except (TypeError, ValueError):
            raise ValueError(
                f"the chunks {chunks!r} do not cut the shape {tuple(shape)}; give one side, "
                "or for each axis a side or sides that add up to it"
            ) from None
        return cls(edges)

    @classmethod
    def of_stored(cls, stored: Sequence[int], shape: Sequence[int]) -> Tiling:
        """Tiles of about the usual size that are made of whole stored chunks, so that each is decoded once."""
        sides = [min(own, side) for own, side in zip(stored, shape)]
        while 2 * math.prod(sides) <= USUAL_SIDE[2] ** 2:
            short = [axis for axis, side in enumerate(shape) if sides[axis] < side]
            if not short:
                break
            axis = min(reversed(short), key=sides.__getitem__)
            sides[axis] = min(2 * sides[axis], shape[axis])
        return cls.of_chunks(sides, shape)

    @property
    def chunks(self) -> tuple[tuple[int, ...], ...]:
        return tuple(tuple(map(len, self._spans(axis))) for axis in range(len(self.edges)))

    def _spans(self, axis: int) -> list[range]:
        return [range(start, stop) for start, stop in itertools.pairwise(self.edges[axis])]

    def boxes(self) -> list[Box]:
        return list(itertools.product(*map(self._spans, range(len(self.edges)))))

    def meeting(self, box: Box) -> Iterator[tuple[int, Box]]:
        """The number and the box of each tile that has a pixel in `box`."""
        places = (
            range(bisect_right(edges, own.start) - 1, bisect_left(edges, own.stop))
            for edges, own in zip(self.edges, box)
        )
        for place in itertools.product(*places):
            spans = (range(edges[at], edges[at + 1]) for edges, at in zip(self.edges, place))
            yield self._number(place), tuple(spans)

    def _number(self, place: Sequence[int]) -> int:
        number = 0
        for edges, at in zip(self.edges, place):
            number = number * (len(edges) - 1) + at
        return number

    def within(self, box: Box) -> Tiling:
        """The tiling of a box, whose first pixel becomes the origin."""
        return Tiling(
            tuple(
                (0, *(at - own.start for at in edges if own.start < at < own.stop), len(own))
                for edges, own in zip(self.edges, box)
            )
        )

    def merges(self) -> Merge | int:
        """The tree of merges. Each cuts its box across the longest side, which keeps the seams short."""

        def cut(places: list[range]) -> Merge | int:
            lengths = [
                edges[own.stop] - edges[own.start] if len(own) > 1 else 0
                for edges, own in zip(self.edges, places)
            ]
            if not any(lengths):
                return self._number([own.start for own in places])
            axis = lengths.index(max(lengths))
            span, middle = places[axis], len(places[axis]) // 2
            halves = span[:middle], span[middle:]
            return Merge(axis, *(cut([*places[:axis], own, *places[axis + 1 :]]) for own in halves))

        return cut([range(len(edges) - 1) for edges in self.edges])


def _edges(chunks: Any, side: int) -> tuple[int, ...]:
    if not isinstance(chunks, Sequence):
        step = side if operator.index(chunks) == -1 else operator.index(chunks)
        if step < 1:
            raise ValueError
        return (*range(0, side, step), side)
    sides = list(map(operator.index, chunks))
    if sum(sides) != side or min(sides) < 0:
        raise ValueError
    # Dask allows chunks of no length, but a tree has a pixel or more.
    return tuple(itertools.accumulate(filter(None, sides), initial=0))
