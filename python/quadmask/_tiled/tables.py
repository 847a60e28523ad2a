"""Contacts, zones and scores. Each tile gives its sums, and a tree of tasks adds those up."""

from __future__ import annotations

import os
import pathlib
from typing import Any

from .. import _core
from .._pixels import Pixels
from .._shapes import geojson, is_array_of_zones, zones_table
from .._values import ValueTree
from .._words import Columns
from .collection import AnyTree, Collection, Window
from .graph import Ref, Step, muted
from .parts import Parts
from .tiling import corner


class Tables(Parts):
    def contacts(self) -> Columns:
        """Computes the size of the border between each pair of values, with the columns of `ValueTree.contacts`.

        >>> TiledTree.from_array([[1, 2], [1, 2]], chunks=1).contacts()["area"].tolist()
        [2]
        """
        step, sums = Step("contacts", self), []
        for tile, box in self._tiles():
            sums.append(step.add("contacts", _ask, self._map, "contacts_in", tile, None))
            for axis in (axis for axis, own in enumerate(box) if own.start > 0):
                # The two rows of pixels on either side of the seam before this tile.
                rows = range(box[axis].start - 1, box[axis].start + 1)
                strip = self._window(step, (*box[:axis], rows, *box[axis + 1 :]))
                sums.append(step.add("seam", _contacts_across, self.ndim - 1 - axis, *strip))
        table = self._map._core.contacts_of(_total(step, sums))
        return dict(table | {name: self._map._typed(table[name]) for name in "ab"})

    def zones(
        self, shapes: Any, *, all_touched: bool = False, details: bool = False
    ) -> dict[str, Any]:
        """Computes each value's area in each zone, with the arguments and the columns of `ValueTree.zones`.

        The zones may also be another `TiledTree`. Every tile's task reads all the shapes, so use large
        tiles if there are very many shapes.

        >>> left = {"type": "Polygon", "coordinates": [[(0, 0), (3, 0), (3, 1), (0, 1)]]}
        >>> TiledTree.from_array([[1, 2, 2, 2]], chunks=2).zones([left])["area"].tolist()
        [1, 2]
        """
        if isinstance(shapes, str | os.PathLike):
            shapes = self._zones_in_file(pathlib.Path(shapes))
        elif not (isinstance(shapes, Collection | Pixels) or is_array_of_zones(shapes)):
            shapes = geojson(shapes)
        if isinstance(shapes, bytes):
            table = self._zones_of_shapes(shapes, {"all_touched": all_touched})
        else:
            zones = self._beside(shapes)
            step = Step("zones", self, zones)
            sums = [
                step.add("zones", _ask, self._map, "label_zones_in", zones._map, tile, within)
                for (tile, _), (within, _) in zip(self._tiles(), zones._tiles())
            ]
            table = self._map._core.label_zones_of(zones._map._core, _total(step, sums))
        return dict(self._map._with_values(zones_table(table, details)))

    def _zones_in_file(self, path: pathlib.Path) -> Any:
        """The text of GeoJSON, or else a label map."""
        if path.is_dir():
            return self.open(path)  # type: ignore[attr-defined]
        if not _core.is_raster(path):
            return path.read_bytes()
        is_stack = self.ndim == 3
        if _core.tiff_layout(path, {"stack": is_stack}):
            return self.open(path, stack=is_stack)  # type: ignore[attr-defined]
        return ValueTree.open(path, stack=is_stack)

    def _zones_of_shapes(self, text: bytes, keywords: dict[str, Any]) -> dict[str, Any]:
        # One pixel shows any fault of the shapes, before a worker meets it.
        self._map._core.zones_in(self._pixel()._core, [0, 0], text, keywords)
        step = Step("zones", self)
        shapes = step.shared(text)
        sums = [
            step.add("zones", _ask, self._map, "zones_in", tile, corner(box), shapes, keywords)
            for tile, box in self._tiles()
        ]
        return dict(self._map._core.zones_of(_total(step, sums), text, keywords))

    def _scores(self, other: Any, keep_values: bool) -> dict[str, Any]:
        """The table from which `quadmask.compare` makes its result."""
        tiles = self._beside(other)
        first, second = self._as_numbers(tiles, keep_values), tiles._as_numbers(self, keep_values)
        own, others = first._map._core, second._map._core
        # With no sums, this only checks that the two can be scored.
        muted(own.scores_of, others, _core.add_sums([]), keep_values)
        step = Step("scores", first, second)
        sums = [
            step.add("scores", _ask, first._map, "scores_in", second._map, a, b, keep_values)
            for (a, _), (b, _) in zip(first._tiles(), second._tiles())
        ]
        return dict(own.scores_of(others, _total(step, sums), keep_values))

    def _as_numbers(self, other: Collection, keep_values: bool) -> Collection:
        """In Python a color is a number, but the library compares it only with colors."""
        types = [own._map._core.sample_type() for own in (self, other)]
        if not keep_values or types[0] != "color" or types[1] == "color":
            return self
        return self._mapped(Step("numbers", self), _numbers(self._map), _numbers)


def _ask(blank: AnyTree, task: str, *arguments: Any) -> Any:
    """Runs one of the compiled module's tasks, which are methods of the blank map."""
    return getattr(blank._core, task)(*(getattr(own, "_core", own) for own in arguments))


def _contacts_across(axis: int, window: Window, *pieces: AnyTree) -> Any:
    return _ask(window.map, "contacts_in", window.join(*pieces), axis)


def _numbers(tree: AnyTree) -> AnyTree:
    return ValueTree._of(tree._core.cast("uint32"))


def _add(*sums: bytes) -> bytes:
    return _core.add_sums(sums)


def _total(step: Step, sums: list[Ref]) -> Any:
    return step.compute(step.reduce(_add, sums))
