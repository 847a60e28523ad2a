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


PAGES = [
    path
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    if "```python" in path.read_text()
]
# A block of Python, and the block of text that follows it, which shows what it prints.
EXAMPLE = re.compile(r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_manual_prints_what_it_shows(page, tmp_path, monkeypatch, capsys):
    (tmp_path / "assets").symlink_to(ROOT / "assets")
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, shown in EXAMPLE.findall(page.read_text()):
        exec(code, names)  # noqa: S102
        assert capsys.readouterr().out == shown, code
