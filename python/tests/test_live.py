"""Collisions, shapes and replanning, against Shapely and NumPy."""

import numpy as np
import pytest
import shapely
from quadmask import Notice, Octree, Quadtree, ValueTree

RANDOM = np.random.default_rng(857)
ROCKS = (RANDOM.random((20, 24)) < 0.1).repeat(3, 0).repeat(3, 1)


def test_a_disk_stops_where_shapely_finds_it_touching():
    tree, (ys, xs) = Quadtree(ROCKS), np.nonzero(ROCKS)
    region = shapely.union_all(shapely.box(xs, ys, xs + 1, ys + 1))
    for start, end in RANDOM.uniform(-5, 70, (200, 2, 2)):
        radius, way = RANDOM.uniform(0.1, 3), shapely.LineString([start, end])
        touch = tree.cast_disk(start, end, radius)
        assert (touch is None) == (way.distance(region) >= radius)
        if touch and touch.distance:
            center = np.add(touch.point, np.multiply(radius, touch.normal))
            assert np.allclose(center, way.interpolate(touch.distance).coords[0])
            assert shapely.LineString([start, center]).distance(region) == pytest.approx(radius)


@pytest.mark.parametrize("kind", [Octree, ValueTree])
def test_a_volume_takes_points_with_x_first(kind):
    solid = RANDOM.random((9, 14, 20)) < 0.02
    volume, cubes = kind.from_array(solid.astype("u1")), np.argwhere(solid)[:, ::-1]
    for point in RANDOM.uniform(0, 9, (40, 3)):
        gaps = np.maximum(abs(point - cubes - 0.5) - 0.5, 0)
        assert volume.clearance(point) == pytest.approx(np.linalg.norm(gaps, axis=1).min())
        nearest = cubes[((cubes - point.astype(int)) ** 2).sum(axis=1).argmin()]
        assert volume.nearest_pixel(point) == tuple(nearest)
        hit = volume.cast_ray(point, nearest + 0.5 - point)
        assert solid[hit.pixel[::-1]]
        assert hit.distance == pytest.approx(np.linalg.norm(hit.point - point))
    with pytest.raises(ValueError, match="x, y, z"):
        volume.clearance((1, 2))


def test_shapes_on_values_are_those_on_a_mask_and_keep_nodata():
    place = {"transform": (2, 0, 100, 0, -2, 900), "crs": 32633}
    mask, values = (
        Quadtree.zeros((40, 50), **place),
        ValueTree.from_array(np.zeros((40, 50), "u1"), **place),
    )
    for tree, value in (mask, True), (values, 7):
        tree.fill_disk((120, 880), "9m", value, coordinates="map")
        tree.fill_line((3, 30), (60, 20), 1.5, value)
        tree.fill_polygon([(30, 2), (45, 9), (31, 15)], value)
        tree.fill_disk((10, 10), 2, None)
    assert (values == 7) == mask and np.ma.asarray(values).mask.sum() == 13
    assert values.cast_ray((10.5, 10.5), (1, 0)).pixel == (13, 10)


def test_a_robot_plans_again_from_any_point_of_its_route():
    tree, costs = Quadtree(ROCKS), ValueTree(np.where(ROCKS, np.inf, 1))
    route = tree.shortest_path((0, 0), (70, 58), clearance=0.8, snap=True)
    for distance in np.linspace(0, route.length, 40):
        here, goal = route.point_at(distance), route.points[-1]
        assert tree.shortest_path(here, goal, clearance=0.8).is_clear(tree, 0.8)
        for again in (
            tree.shortest_path(here, goal, clearance=0.8, exact=True),
            costs.least_cost_path(here, goal, clearance=0.8, exact=True),
        ):
            assert tuple(again.points[0]) == here and again.is_clear(tree, 0.8)
    assert Quadtree.zeros((9, 9)).shortest_path((0.2, 0.9), (3.0, 4.0)).length == 5


def test_a_transform_with_no_system_still_shapes_the_pixels():
    wall = np.pad(np.ones((4, 2), bool), [(3, 1), (1, 5)])
    routes = [
        Quadtree.from_array(wall, **grid).shortest_path((0, 6), (7, 0))
        for grid in ({"transform": (3, 0, 0, 0, -1, 0)}, {"spacing": (1, 3)}, {})
    ]
    assert routes[0] == routes[1] != routes[2]
    assert ValueTree([[0, 0, 5]]).clearance((0, 0), solid=True) == 2


def test_a_path_in_degrees_draws_a_notice():
    with pytest.warns(Notice, match="in degrees"):
        Quadtree.zeros((9, 9), transform=(1, 0, 0, 0, -1, 70), crs=4326).shortest_path(
            (0, 0), (5, 5)
        )
