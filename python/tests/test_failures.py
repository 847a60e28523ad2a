"""A call that fails, is stopped or is forked leaves the process and its files whole."""

import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from quadmask import Quadtree, ValueTree

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs forks and resource limits")

# Each call runs in a fork, with so many more megabytes than the process has.
CAPPED = """
import os, resource, sys
import numpy as np
from quadmask import *

pixels = np.random.default_rng(1).integers(1, 5, (700, 700), "u1")
labels = ValueTree.from_array(pixels, transform=(1, 0, 0, 0, -1, 0))
mask, pillars = labels == 1, Quadtree(np.tile([[0, 0], [0, 1]], (700, 700)))
ids = ValueTree(np.arange(700 * 700).reshape(700, 700))
square = {"type": "Polygon", "coordinates": [[(0, 0), (700, 0), (700, 700), (0, 700)]]}
for megabytes in 2, 6, 16, 40:
    if not os.fork():
        held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (held + (megabytes << 20),) * 2)
        try:
            eval(sys.argv[1])
        except MemoryError:
            os._exit(3)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


@pytest.mark.parametrize(
    "call",
    [
        "labels.leaves()",
        "labels.polygons()",
        "labels.components(details=True)",
        "labels.label(connectivity=4)",
        "labels.sieve(3)",
        "mask.components(connectivity=4)",
        "mask.polygons()",
        "ValueTree(np.arange(1e6).reshape(1000, 1000))",
        "pillars.shortest_paths([((0, 0), (1398, 1000))] * 2, clearance=0.4)",
        "ids.values()",
        "ids.zones([square])",
        "compare(ids, labels, keep_values=True)",
        "ValueTree.mosaic([labels.enlarge(2)] * 2)",
        "labels.least_cost_path((0, 0), (699, 699))",
        "pillars.shortest_path((0, 0), (1398, 1000))",
    ],
)
def test_a_cap_on_memory_raises_and_does_not_abort(call):
    # Without these, glibc keeps freed memory mapped, and a call would fit in it under any cap.
    env = {**os.environ, "MALLOC_ARENA_MAX": "1", "MALLOC_MMAP_THRESHOLD_": "65536"}
    done = subprocess.run(
        [sys.executable, "-c", CAPPED, call], env=env, capture_output=True, text=True, check=True
    )
    assert "3" in done.stdout.split() and set(done.stdout.split()) <= {"0", "3"}, done.stderr


def test_a_failed_save_of_a_walk_keeps_the_old_file(tmp_path):
    (path := tmp_path / "walk.svg").write_text("old")
    script = """
import resource, signal, sys, numpy, quadmask
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
quadmask.Quadtree(numpy.eye(4)).leaf_at(1, 1).walk("gtequal_adj_neighbor", "E").save(sys.argv[1])
"""
    done = subprocess.run(
        [sys.executable, "-c", script, path], capture_output=True, text=True, check=False
    )
    assert "OSError" in done.stderr and path.read_text() == "old"


@pytest.mark.parametrize("kind", [Quadtree, ValueTree])
def test_threads_that_edit_and_read_lose_nothing(kind):
    tree = kind(np.zeros((128, 128), "u1"))

    def draw(y):
        tree[Quadtree(np.indices(tree.shape)[0] == y)] = 1
        return tree.components()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(draw, range(128)))
    assert np.asarray(tree).all()


SHARED = ValueTree(np.random.default_rng(1).integers(9, size=(300, 300)))


def edit_in_child(value):
    SHARED[0, 0] = value
    return SHARED[0, 0]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_during_another_threads_edit_can_edit():
    done = threading.Event()

    def edit():
        while not done.is_set():
            SHARED[:] = SHARED.flip(0)

    (thread := threading.Thread(target=edit)).start()
    try:
        for value in range(5):
            with multiprocessing.get_context("fork").Pool(1) as pool:
                assert pool.map_async(edit_in_child, [value]).get(60) == [value]
    finally:
        done.set()
        thread.join()
