"""Builds a tree for each block of an array, and stops early if the joined tree would have too many nodes."""

from __future__ import annotations

import itertools
import math
import random
import statistics
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _arrays
from ._arrays import Corner

Index: TypeAlias = tuple[slice, ...]

# This is appended to the error message for an array that is too large.
REMEDY = "; or use quadmask.TiledTree.from_array, which keeps a tree for each tile"
# The most nodes that one tree can have.
_MOST_NODES = 2**30
# The number of blocks that are built at a time, and from which the first forecast is made.
_BATCH = 32
# A forecast counts only if it is this many standard errors from the limit.
_ERRORS = 4


def tiles(
    array: Any, build: Callable[[Any], Any], limits: Mapping[str, int]
) -> Iterator[tuple[Corner, Any]]:
    """Yields the corner and the tree of each block of an array. Dask's workers build those of a Dask array."""
    if isinstance(array, np.ndarray) and array.dtype.isnative and array.dtype != np.float16:
        yield (0,) * array.ndim, build(array)
        return
    indexes, built = _builder(array, build)
    most_nodes = min(limits.get("max_nodes", _MOST_NODES), _MOST_NODES)
    numbers = list(range(len(indexes)))
    # No tree has as many as two nodes for each pixel.
    may_fail = 2 * math.prod(array.shape) > most_nodes
    if may_fail and len(numbers) > 2 * _BATCH:
        # Sample blocks at random until it is clear whether the tree will fit. The fixed seed makes runs repeatable.
        random.Random(0).shuffle(numbers)
        counts: list[int] = []
        while numbers and not _will_fit(counts, len(indexes), most_nodes):
            for number, tree in built(numbers[:_BATCH]):
                counts.append(_least_nodes(tree, indexes[number]))
                yield tuple(own.start for own in indexes[number]), tree
            del numbers[:_BATCH]
        numbers.sort()
    # With batches, an exceeded limit is found before all blocks are built, and few trees wait on the workers.
    size = max(_BATCH, len(numbers) // 16) if may_fail else len(numbers)
    for at in range(0, len(numbers), size):
        for number, tree in built(numbers[at : at + size]):
            yield tuple(own.start for own in indexes[number]), tree


def _builder(
    array: Any, build: Callable[[Any], Any]
) -> tuple[list[Index], Callable[[list[int]], Iterator[tuple[int, Any]]]]:
    """Returns the index of each block, and a function that builds the trees of blocks given by number."""
    if not hasattr(array, "to_delayed"):
        indexes = _arrays.block_indexes(array)
        return indexes, lambda numbers: ((own, build(array[indexes[own]])) for own in numbers)
    import dask

    spans = (
        itertools.starmap(slice, itertools.pairwise(itertools.accumulate(sides, initial=0)))
        for sides in array.chunks
    )
    chunks = [
        (index, block)
        for index, block in zip(itertools.product(*spans), array.to_delayed().ravel())
        if all(own.stop > own.start for own in index)
    ]

    def built(numbers: list[int]) -> Iterator[tuple[int, Any]]:
        return zip(numbers, dask.compute(*(dask.delayed(build)(chunks[own][1]) for own in numbers)))

    return [index for index, _ in chunks], built


def _least_nodes(tree: Any, index: Index) -> int:
    """A lower bound on the nodes that the whole tree has within one block.

    The block may not be aligned with the whole tree's squares, so its own node count is no guide. This
    counts only the leaves within aligned squares of one size, and subtracts one leaf for each square,
    since a larger leaf of the whole tree may cover a uniform square.
    """
    side = min(64, 1 << max(0, min(tree.shape).bit_length() - 3))
    inner = tuple(slice(-own.start % side, own.stop // side * side - own.start) for own in index)
    squares = math.prod((own.stop - own.start) // side for own in inner)
    leaves = tree[inner]._core.leaf_count()
    return int(max(0, leaves - squares) * 2**tree.ndim // (2**tree.ndim - 1))


def _will_fit(counts: list[int], blocks: int, most_nodes: int) -> bool:
    """Whether the node counts of a random sample of blocks show that the whole tree will fit.

    Raises MemoryError if they show that it will not.
    """
    if not counts:
        return False
    forecast = statistics.fmean(counts) * blocks
    error = statistics.stdev(counts) * math.sqrt(blocks * (blocks - len(counts)) / len(counts))
    if forecast - _ERRORS * error > most_nodes:
        raise MemoryError(
            f"by {len(counts)} of its {blocks} blocks, the array would take about {forecast:.2g} "
            f"nodes, and the limit is {most_nodes}; take a part of it"
        )
    return forecast + _ERRORS * error < most_nodes
