"""The examples in the help and in the manual run, and every call has one."""

import doctest
import inspect
import pathlib
import pkgutil
import re

import numpy as np
import pytest
import quadmask

ROOT = pathlib.Path(__file__).parents[2]


@pytest.mark.parametrize(
    "name",
    ["quadmask", *(own.name for own in pkgutil.walk_packages(quadmask.__path__, "quadmask."))],
)
def test_the_examples_give_what_they_say(name, tmp_path):
    names = {own: getattr(quadmask, own) for own in quadmask.__all__}
    module = pkgutil.resolve_name(name)
    assert doctest.testmod(module, globs={"np": np, "folder": tmp_path, **names}).failed == 0


def test_every_call_has_an_example():
    for name in set(quadmask.__all__) - {"Notice"}:
        item = getattr(quadmask, name)
        members = inspect.getmembers(item) if inspect.isclass(item) else []
        for own, call in [(name, item), *members]:
            assert own.startswith("_") or ">>>" in call.__doc__, f"{name}.{own}"


JOBS = [f"docs/jobs/{job}.md" for job in ("robots", "maps", "segmentation", "students")]


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/live.md", "docs/tiles.md", *JOBS]
)
def test_the_manual_runs(page, tmp_path, monkeypatch):
    (tmp_path / "assets").symlink_to(ROOT / "assets")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})  # noqa: S102
