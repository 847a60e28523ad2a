"""The tasks of one step. Dask is imported only when it is needed, since it is an optional extra."""

from __future__ import annotations

import functools
import importlib
import uuid
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from .. import _core

# Stands for the result of a task, among the arguments of another.
Ref: TypeAlias = Any

# The number of results that one task adds up.
_FAN_IN = 8


@functools.cache
def extra(module: str) -> Any:
    """A module that the extra `dask` installs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"a TiledTree needs {module}; install it with: pip install 'quadmask[dask]'"
        ) from error


def ref(key: Any) -> Ref:
    return extra("dask.task_spec").TaskRef(key)


def optimized(graph: Any, keys: Any, **options: Any) -> Any:
    """The graph with only the tasks that `keys` need. Chains are fused, so a chunk's array never leaves its task."""
    return extra("dask.array").optimize(graph, keys, **options)


class Step:
    """New tasks on top of some Dask collections. Tasks of one *role* share a name, by which Dask groups them."""

    def __init__(self, name: str, *sources: Any) -> None:
        self._spec = extra("dask.task_spec")
        self._token = uuid.uuid4().hex
        self.name = f"{name}-{self._token}"
        self._sources = sources
        self._tasks: dict[Any, Any] = {}
        self._counts = Counter[str]()

    def add(self, role: str, function: Callable[..., Any], *arguments: Any) -> Ref:
        name = f"{role}-{self._token}"
        self._counts[name] += 1
        return self.put((name, self._counts[name] - 1), function, *arguments)

    def put(self, key: Any, function: Callable[..., Any], *arguments: Any) -> Ref:
        self._tasks[key] = self._spec.Task(key, muted, function, *arguments)
        return self._spec.TaskRef(key)

    def result(self, number: int, function: Callable[..., Any], *arguments: Any) -> Ref:
        """Adds the task that makes one tile, or one partition, of the step's result."""
        return self.put((self.name, number), function, *arguments)

    def shared(self, value: Any) -> Ref:
        """A large argument, which is sent to each worker once and not with each task."""
        key = (f"argument-{self._token}", len(self._tasks))
        self._tasks[key] = self._spec.DataNode(key, value)
        return self._spec.TaskRef(key)

    def reduce(self, function: Callable[..., Any], results: Sequence[Ref]) -> Ref:
        """Adds a tree of tasks, each of which calls `function` on a few results. There is always at least one."""
        while True:
            groups = (results[at : at + _FAN_IN] for at in range(0, len(results), _FAN_IN))
            results = [self.add("add", function, *own) for own in groups]
            if len(results) == 1:
                return results[0]

    def graph(self) -> Any:
        graphs = extra("dask.highlevelgraph").HighLevelGraph
        return graphs.from_collections(self.name, self._tasks, dependencies=self._sources)

    def compute(self, result: Ref) -> Any:
        """Runs the tasks that one result needs, on the scheduler that is in use."""
        graph = optimized(self.graph(), [result.key])
        return extra("dask.delayed").Delayed(result.key, dict(graph)).compute()


def muted(function: Callable[..., Any], *arguments: Any) -> Any:
    """Calls `function` with notices muted. Every task runs so, since the caller has already given the step's notices."""
    was_muted = _core.mute(True)
    try:
        return function(*arguments)
    finally:
        _core.mute(was_muted)
