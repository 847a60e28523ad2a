"""The steps on connected components. This file only lays out the tasks, which are in `src/dataset/tiles/`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .. import _core, _words
from .._pixels import wrap
from .._values import ValueTree
from .._words import Amount, Columns
from .collection import AnyTree, Sized, blank_map
from .graph import Ref, Step, extra, optimized
from .steps import Steps
from .tiling import Box, Merge, corner

if TYPE_CHECKING:
    from typing_extensions import Self

# Default values for the arguments that a job's goal does not use.
_UNUSED = {"left_out": [], "background": 0, "area": 0, "count": 0, "is_for_each": False}


@dataclass(frozen=True)
class Job:
    """A job on the components of a map, in a form that can be sent to a worker."""

    map: AnyTree
    arguments: Mapping[str, Any]

    def __call__(self, task: str, *arguments: Any) -> Any:
        """Runs one of the tasks of `_core.Parts`."""
        own = (getattr(one, "_core", one) for one in arguments)
        return getattr(_core.Parts(self.map._core, self.arguments), task)(*own)

    def painted(self, dtype: Any, *arguments: Any) -> AnyTree:
        return wrap(self("painted", *arguments), dtype)

    def rows(self, *arguments: Any) -> Any:
        return _frame(self.map, self("components", *arguments))


class Passes:
    """The passes of a job up and down the tree of merges. Each pass has a task for each merge and each tile."""

    def __init__(
        self, step: Step, job: Job, tiles: list[tuple[Ref, Box]], top: Merge | int
    ) -> None:
        self._step, self._job, self._tiles, self._top = step, job, tiles, top
        self.rims: dict[Merge | int, Ref] = {}
        self.totals: dict[Merge | int, Ref] = {}
        self.offers: dict[Merge | int, Ref] = {}
        self.heirs: dict[Merge | int, Ref] = {top: None}
        self.rim = self._rims_up(top)

    def _task(self, name: str, *arguments: Any) -> Ref:
        return self._step.add(name.replace("_", "-"), self._job, name, *arguments)

    def tile(self, number: int) -> tuple[Ref, list[int]]:
        return self._tiles[number][0], corner(self._tiles[number][1])

    def _axis(self, merge: Merge) -> int:
        """The compiled module counts axes from x."""
        return int(self._job.map.ndim) - 1 - merge.axis

    def _rims_up(self, box: Merge | int) -> Ref:
        if isinstance(box, Merge):
            halves = self._rims_up(box.low), self._rims_up(box.high)
            self.rims[box] = self._task("merge", self._axis(box), *halves)
        else:
            self.rims[box] = self._task("rim", *self.tile(box))
        return self.rims[box]

    def add_totals(self) -> None:
        self._totals_down(self._top, self._task("top", self.rim))

    def _totals_down(self, box: Merge | int, totals: Ref) -> None:
        self.totals[box] = totals
        if isinstance(box, Merge):
            for side, half in enumerate((box.low, box.high)):
                self._totals_down(
                    half, self._task("totals", self._axis(box), side, *self._seam(box))
                )

    def _seam(self, merge: Merge) -> tuple[Ref, ...]:
        return self.rims[merge.low], self.rims[merge.high], self.totals[merge]

    def add_heirs(self) -> None:
        self._offers_up(self._top)
        self._heirs_down(self._top)

    def _offers_up(self, box: Merge | int) -> Ref:
        if isinstance(box, Merge):
            halves = self._offers_up(box.low), self._offers_up(box.high)
            self.offers[box] = self._task(
                "merge_offers", self._axis(box), *self._seam(box), *halves
            )
        else:
            self.offers[box] = self._task("offers", *self.tile(box), self.totals[box])
        return self.offers[box]

    def _heirs_down(self, box: Merge | int) -> None:
        if isinstance(box, Merge):
            known = *self._seam(box), self.offers[box.low], self.offers[box.high], self.heirs[box]
            for side, half in enumerate((box.low, box.high)):
                self.heirs[half] = self._task("heirs", self._axis(box), side, *known)
                self._heirs_down(half)


class Parts(Steps):
    def _job(self, goal: str, connectivity: int | None, **arguments: Any) -> Job:
        neighbors = _words.neighbors(connectivity)
        job = Job(self._map, _UNUSED | {"goal": goal, "neighbors": neighbors} | arguments)
        _core.Parts(self._map._core, job.arguments)
        return job

    def _left_out(self, background: Any, goal: str) -> list[Any]:
        """The values whose parts a table or a labelling leaves out."""
        if background is None:
            return []
        if callable(background):
            raise TypeError("tiles take the background as a value, a list or a range")
        if goal != "values":
            self._need_labels(f"{goal} with a background")
        # A tree would cut a range down to its own values, and the blank map has none.
        given = list(background) if isinstance(background, range) else background
        pixel = ValueTree(self._pixel())
        listed = pixel._listed(given)
        # This refuses anything that is no number, with the usual message.
        pixel.select(listed)
        return listed

    def _passes(self, step: Step, job: Job) -> Passes:
        return Passes(step, job, self._tiles(), self._tiling.merges())

    def _painted(self, job: Job, blank: AnyTree) -> Self:
        step = Step(job.arguments["goal"].replace("_", "-"), self)
        passes = self._passes(step, job)
        passes.add_totals()
        if job.arguments["goal"] == "sieve":
            passes.add_heirs()
        for number, box in enumerate(self._tiling.boxes()):
            known = *passes.tile(number), passes.totals[number], passes.heirs.get(number)
            step.result(number, Sized(job.painted, tuple(map(len, box))), blank._dtype, *known)
        return self._after(step, blank)

    @property
    def area(self) -> int:
        """The number of pixels that are set in a mask. Reading this property computes the tiles.

        >>> TiledTree.from_array(np.eye(5, dtype=bool), chunks=2).area
        5
        """
        if not self._map._IS_MASK:
            raise AttributeError("area")
        step = Step("area", self)
        areas = [step.add("area", getattr, tile, "area") for tile, _ in self._tiles()]
        return int(step.compute(step.reduce(_sum, areas)))

    def values(self, *, connectivity: int | None = None, background: Any = None) -> Columns:
        """Computes each value's area and number of components, with the columns of `ValueTree.values`.

        Each tile is read once and then released, so the workers need not hold the map. A mask has the
        values 0 and 1.

        >>> TiledTree.from_array([[5, 5, 5, 0, 5]], chunks=2).values()["components"].tolist()
        [1, 2]
        """
        job = self._job("values", connectivity, left_out=self._left_out(background, "values"))
        step = Step("values", self)
        columns: Columns = self._map._with_values(
            job("values", step.compute(self._passes(step, job).rim))
        )
        return columns

    def components(self, *, background: Any = None, connectivity: int | None = None) -> Any:
        """Returns a lazy Dask DataFrame with a row for each connected component, however many tiles it crosses.

        The columns are those of a tree's `components` without `details`. The labels match those of
        `label`, and are also the index. The rows are in no set order.

        >>> TiledTree.from_array(np.eye(5, dtype=bool), chunks=2).components().compute()["area"].tolist()
        [5]
        """
        frames = extra("dask.dataframe")
        job = self._job(
            "components", connectivity, left_out=self._left_out(background, "components")
        )
        step = Step("components", self)
        passes = self._passes(step, job)
        passes.add_totals()
        keys = [
            step.result(number, job.rows, *passes.tile(number), passes.totals[number]).key
            for number in range(len(self._tiles()))
        ]
        empty = _frame(self._map, self._pixel()._core.table(False, (None, [], False), None)).iloc[
            :0
        ]
        graph = dict(optimized(step.graph(), keys))
        return frames.from_graph(graph, empty, (None,) * (len(keys) + 1), keys, "parts")

    def label(self, *, background: Any = None, connectivity: int | None = None) -> Self:
        """Returns a lazy label map of the connected components, numbered from 1 across all tiles, with 0 elsewhere.

        The numbering depends on the chunks. The type is uint32, or uint64 for a map of 2**32 pixels or
        more.

        >>> np.asarray(TiledTree.from_array([[True, True, True, False]], chunks=2).label()).tolist()
        [[1, 1, 1, 0]]
        """
        job = self._job("label", connectivity, left_out=self._left_out(background, "label"))
        meaning = ValueTree._of(_core.blank([1, 1], job("label_type"), {}))
        return self._painted(job, blank_map(self.shape, self._map, meaning))

    def _cleaned(
        self, goal: str, area: Amount, connectivity: int | None, background: float
    ) -> Self:
        blank = self._meaning(self._map._cleaned(goal, area, connectivity, background))
        given = {"area": _words.area(area), "background": self._map._rounded(background)}
        job = self._job(
            goal, connectivity, left_out=[] if goal == "sieve" else [given["background"]], **given
        )
        return self._painted(job, blank)

    def drop_small(
        self, min_area: Amount, *, connectivity: int | None = None, background: float = 0
    ) -> Self:
        """Returns lazy tiles without the connected components whose area across all tiles is below `min_area`.

        The arguments are as for `ValueTree.drop_small`.

        >>> TiledTree.from_array([[True, False, True, True]], chunks=1).drop_small(2).area
        2
        """
        return self._cleaned("drop_small", min_area, connectivity, background)

    def sieve(self, min_area: Amount, *, connectivity: int | None = None) -> Self:
        """Returns lazy tiles in which each connected component below `min_area` takes its largest neighbor's value.

        The arguments are as for `ValueTree.sieve`.

        >>> np.asarray(TiledTree.from_array([[1, 1, 1, 9, 2, 2]], chunks=2).sieve(2)).tolist()
        [[1, 1, 1, 1, 2, 2]]
        """
        self._need_labels("sieve")
        return self._cleaned("sieve", min_area, connectivity, 0)

    def keep_largest(
        self,
        count: int = 1,
        *,
        each: bool = False,
        connectivity: int | None = None,
        background: float = 0,
    ) -> Self:
        """Returns lazy tiles with only the `count` largest connected components, or with `each` that many per value.

        >>> np.asarray(TiledTree.from_array([[7, 0, 5, 5]], chunks=3).keep_largest()).tolist()
        [[0, 0, 5, 5]]
        """
        tried = self._pixel().keep_largest(count, connectivity=connectivity, background=background)
        background = self._map._rounded(background)
        given = {"count": count, "is_for_each": bool(each), "background": background}
        job = self._job("keep_largest", connectivity, left_out=[background], **given)
        return self._painted(job, self._meaning(tried))


def _sum(*numbers: int) -> int:
    return sum(numbers)


def _frame(blank: AnyTree, columns: Columns) -> Any:
    columns = columns if blank._IS_MASK else blank._with_values(columns)
    return extra("pandas").DataFrame(columns, index=columns["label"])
