"""What the checks against other tools share. `QUADMASK` names the command to run."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_scratch = tempfile.TemporaryDirectory()
SCRATCH = Path(_scratch.name)


def quadmask(*args: object) -> dict[str, Any]:
    command = [os.environ.get("QUADMASK", "quadmask"), *map(str, args), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip())
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def region(path: Path, *options: object) -> Array:
    """The pixels that quadmask takes for the region."""
    quadmask("convert", path, SCRATCH / "region.npy", *options)
    pixels: Array = np.load(SCRATCH / "region.npy")
    return pixels


class Tally:
    """Counts checks, and ends the script with their outcome."""

    def __init__(self) -> None:
        self.passed = 0
        self.failed = 0

    def check(self, name: str, holds: bool) -> None:
        self.passed += holds
        self.failed += not holds
        if not holds:
            print(f"FAILED: {name}")

    def reads(self, name: str, path: Path, expected: Array, *options: object) -> None:
        try:
            self.check(name, np.array_equal(region(path, *options), expected))
        except RuntimeError as error:
            self.check(f"{name}: {error}", False)

    def finish(self) -> None:
        print(f"{self.passed} passed, {self.failed} failed")
        sys.exit(self.failed > 0)
