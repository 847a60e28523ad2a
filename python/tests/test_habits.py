"""Errors, warnings, threads, signals and forks."""

import inspect
import multiprocessing
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from quadmask import Notice, Octree, Quadtree, ValueTree

NOISE = np.random.default_rng(1).random((2000, 2000))


def test_errors_are_the_usual_ones(tmp_path):
    with pytest.raises(FileNotFoundError) as error:
        Quadtree.open(tmp_path / "none.png")
    assert error.value.filename == str(tmp_path / "none.png")
    Quadtree(np.eye(99)).save(tmp_path / "a.png")
    with pytest.raises(MemoryError, match="max_pixels="):
        Quadtree.open(tmp_path / "a.png", max_pixels=9)
    with pytest.raises(TypeError, match="values"):
        Quadtree.open(tmp_path / "a.png", values=1)
    with pytest.raises(ValueError, match="Octree"):
        Quadtree(np.ones((2, 2, 2)))
    with pytest.raises(ValueError, match="size"):
        Quadtree(np.eye(2)) & Quadtree(np.eye(3))
    with pytest.raises(MemoryError):
        np.asarray(Quadtree.zeros((2**30, 2**30)))


def test_a_notice_is_a_warning_at_the_callers_line(tmp_path):
    (tmp_path / "a.pgm").write_text("P2 3 1 255  0 1 255")
    with pytest.warns(Notice, match="value=") as caught:
        Quadtree.open(tmp_path / "a.pgm")
    assert caught[0].filename == __file__


def test_a_shape_that_misses_the_image_is_a_notice():
    tree = Quadtree.zeros((9, 9), transform=(10, 0, 500, 0, -10, 900))
    for draw in (
        lambda: tree.fill_disk((540, 850), 3),
        lambda: tree.fill_line((0, 0), (8, 8), coordinates="map"),
        lambda: tree.fill_line((-9, 5), (5, -9)),
        lambda: tree.fill_polygon([(500, 900), (540, 900), (540, 880)]),
    ):
        with pytest.warns(Notice, match="nothing was drawn") as caught:
            draw()
        assert (tree.area, caught[0].filename) == (0, __file__)


@pytest.mark.filterwarnings("error")
def test_a_shape_may_reach_in_from_outside():
    tree = Quadtree.zeros((9, 9), transform=(10, 0, 500, 0, -10, 900))
    tree.fill_disk((495, 895), 1, coordinates="map")
    tree.fill_line((-5, 4), (20, 4))
    assert (tree.area, tree[0, 0]) == (10, True)
    route = tree.shortest_path((400, 875), (585, 875), coordinates="map", snap=True)
    assert route.length == 8


def test_a_transform_in_gdals_order_is_a_notice():
    with pytest.warns(Notice, match="GDAL") as caught:
        ValueTree.from_array([[1]], transform=(500, 10, 0, 900, 0, -10))
    assert caught[0].filename == __file__


def test_what_one_call_gives_goes_into_the_next():
    tree = Quadtree(np.pad(np.ones((3, 3)), 3))
    assert tree.leaf_at(*tree.centroid).color == "black"
    route = tree.shortest_path(np.zeros(2, "u1"), tree.nearest_pixel(tree.centroid, False))
    assert tree.shortest_paths([route.points[[0, -1]]]) == [route]
    assert tree.leaf_at(*route.points[0]) == tree.leaf_at(*np.zeros(2, int))
    hit = tree.cast_ray(route.point_at(0)[:1] + (np.float32(4.5),), np.array([1, 0]))
    assert tree.clearance(hit.point) == 0
    tree.fill_disk(tree.cast_ray((8.5, 4.5), (-1, 0)).pixel, np.int64(0), False)
    assert (tree.area, tree[4, 5]) == (8, False)
    again = Quadtree.zeros(tree.shape)
    again.fill_polygon(tree.polygons()[0]["geometry"]["coordinates"])
    assert again == tree == tree.drop_small(tree.components()["area"].mean())
    assert tree.drop_small(8.5).area == 0


def test_a_leaf_that_is_kept_across_an_edit_raises():
    tree = Quadtree(np.eye(8))
    leaf, twin = tree.leaf_at(7, 0), tree.copy()
    twin[0, 7] = True
    assert leaf.gtequal_adj_neighbor("W") == tree.root.sons[0]
    tree.fill_disk((7, 0), 1)
    for call in (
        lambda: leaf.color,
        lambda: leaf.father,
        lambda: leaf.walk("equal_adj_neighbor", "W"),
    ):
        with pytest.raises(RuntimeError, match="edited"):
            call()


WILD = st.sampled_from(
    [0, 1, 2, 4, -1, 2**31, 2**32, 2**70, 0.5, 1e300, np.nan, -np.inf, "", "E", "1m", "a.png", None]
    + [(0, 0), (3, 1), (-1, 2**40), (np.nan, 1), (1, 2, 3, 4), [], {}, np.ones((2, 2)), slice(None)]
)


@settings(max_examples=4000)
@given(st.data())
def test_no_call_panics(tmp_path_factory, data):
    os.chdir(tmp_path_factory.getbasetemp())
    image, volume = np.arange(30).reshape(5, 6) % 4, np.arange(60).reshape(3, 4, 5) % 3
    tree = Quadtree.from_array(image == 1, transform=(1, 0, 0, 0, -1, 5), crs=32632)
    items = [tree, Octree(volume), ValueTree(image), ValueTree(volume), tree.leaf_at(1, 1)]
    item = data.draw(st.sampled_from([*items, tree.shortest_path((0, 0), (2, 0))]))
    names = [name for name in dir(item) if not name.startswith("_") or name[3:] == "etitem__"]
    anything = WILD | st.sampled_from(items)
    # A panic is no Exception, so it passes through.
    try:
        call = getattr(item, data.draw(st.sampled_from(names)))
        wanted = inspect.signature(call).parameters.values() if callable(call) else []
        given = [own for own in wanted if own.default is own.empty or data.draw(st.booleans())]
        listed = [data.draw(anything) for own in given if own.kind < own.KEYWORD_ONLY]
        call(
            *listed,
            **{own.name: data.draw(anything) for own in given if own.kind == own.KEYWORD_ONLY},
        )
    except (
        ValueError,
        TypeError,
        IndexError,
        OverflowError,
        MemoryError,
        OSError,
        RuntimeError,
    ) as error:
        assert str(error)


def test_other_threads_run_during_a_long_call():
    costs, ticks, done = ValueTree((NOISE * 99 + 1).astype("u1")), [], threading.Event()

    def tick():
        while not done.wait(0.001):
            ticks.append(1)

    (thread := threading.Thread(target=tick)).start()
    costs.least_cost_path((0, 0), (1999, 1999))
    done.set()
    thread.join()
    assert len(ticks) > 20


@pytest.mark.parametrize("job", ["read", "search"])
def test_ctrl_c_stops_a_long_call(job, tmp_path):
    """Each job would end in another error if it ran on."""
    if job == "read":
        with open(tmp_path / "a.pgm", "wb") as file:
            file.write(b"P5 60000 60000 255\n")
            file.seek(60_000 * 59_999, os.SEEK_CUR)
            file.write(b"\0\xff" * 30_000)
        work = lambda: Quadtree.open(tmp_path / "a.pgm", threshold=128, max_nodes=9999)
    else:
        pillars = Quadtree(np.tile([[0, 0], [0, 1]], (2000, 2000)))
        work = lambda: pillars.shortest_path((0, 0), (3998, 2800), max_steps=3_000_000)
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        work()


def count_parts(_):
    return len(ValueTree(NOISE[:500] > 0.5).components()["area"])


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_does_not_wait_for_the_threads_that_it_lost():
    expected = count_parts(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(count_parts, [0]).get(60) == [expected]


def test_a_notebook_gets_a_picture():
    for tree in Quadtree(np.eye(9)), ValueTree(np.ones((3, 4, 5))), Octree(np.ones((3, 4, 5))):
        assert tree._repr_png_().startswith(b"\x89PNG")


def test_threads_lose_no_edit():
    tree = ValueTree((NOISE[:300, :300] * 9).astype(int))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda i: tree.__setitem__(divmod(i, 9), -1), range(60)))
    assert (tree == -1).area == 60


def test_a_route_travels_with_its_map():
    costs = ValueTree.from_array([[1, 5, 1]], transform=(2, 0, 0, 0, -2, 0), crs=2056)
    route = costs.least_cost_path((0, 0), (2, 0))
    again = pickle.loads(pickle.dumps(route))
    assert again == route and again.point_at("2m", coordinates="map") == (3, -1)


def test_map_coordinates_given_as_pixels_are_pointed_out():
    room = Quadtree.zeros((9, 9), transform=(10, 0, 500, 0, -10, 900))
    with pytest.raises(ValueError, match="coordinates='map'"):
        room.shortest_path((505, 895), (585, 815))
