"""Timing for the races: whole processes, calls in this one, and the crate's own benchmarks."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
QUADMASK = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "quadmask"

T = TypeVar("T")


@dataclass
class Run:
    milliseconds: float
    megabytes: float
    output: str


@dataclass
class Row:
    work: str
    image: str
    peer: str
    theirs: float
    ours: float
    unit: str = "ms"

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


def two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"


def print_table(rows: list[Row]) -> None:
    print("| Work | Image | Peer | It takes | quadmask takes | Ratio |\n" + "|---" * 6 + "|")
    for row in rows:
        amounts = " | ".join(f"{two_digits(value)} {row.unit}" for value in (row.theirs, row.ours))
        print(f"| {row.work} | {row.image} | {row.peer} | {amounts} | {two_digits(row.ratio)}× |")


def run(command: list[str | Path], times: int = 1, env: Mapping[str, str] | None = None) -> Run:
    """The fastest of several runs. Peak memory comes from GNU time."""
    runs = []
    for _ in range(times):
        start = time.perf_counter()
        done = subprocess.run(
            ["time", "-f", "%M", *command],
            env={**os.environ, **(env or {})},
            capture_output=True,
            text=True,
            check=False,
        )
        milliseconds = 1e3 * (time.perf_counter() - start)
        if done.returncode != 0:
            sys.exit(f"{command[0]} failed: {done.stderr}")
        runs.append(Run(milliseconds, int(done.stderr.split()[-1]) * 1024 / 1e6, done.stdout))
    return min(runs, key=lambda one: one.milliseconds)


def quadmask(*args: str | Path) -> dict[str, Any]:
    return dict(json.loads(run([QUADMASK, *args, "--json"]).output))


def fastest(work: Callable[[], T]) -> tuple[float, T]:
    """The milliseconds of the fastest call in a second, or of up to four in 20, and a result."""
    times: list[float] = []
    while (len(times) < 4 and sum(times) < 20) or sum(times) < 1:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return 1e3 * min(times), result


def agree(what: str, theirs: object, ours: object) -> None:
    if theirs != ours:
        sys.exit(f"error: the answers differ on {what}: {theirs} against quadmask's {ours}")


def criterion(benches: list[str], wanted: str, files: list[Path]) -> dict[str, float]:
    """The milliseconds of the fastest sample of each `job/image/entrant`."""
    with tempfile.TemporaryDirectory() as name:
        folder, env = Path(name), {"QUADMASK_BENCH_IMAGES": name, "CRITERION_HOME": name}
        for file in files:
            (folder / file.name).symlink_to(file.resolve())
        cargo: list[str | Path] = ["cargo", "bench", "--manifest-path", ROOT / "Cargo.toml"]
        run([*cargo, "--features=cli", *(f"--bench={b}" for b in benches), "--", wanted], env=env)
        times = {}
        for path in folder.glob("**/new/benchmark.json"):
            sample = json.loads(path.with_name("sample.json").read_text())
            rounds = (total / count for total, count in zip(sample["times"], sample["iters"]))
            times[json.loads(path.read_text())["full_id"]] = min(rounds) / 1e6
    return times
