"""Region quadtrees and octrees for masks, label maps and volumes.

A `Quadtree` is the mask of an image, and an `Octree` that of a volume. A `ValueTree` holds the
values of either, such as labels. Each is made by `open` or `from_array`. A `TiledTree` keeps a
map that is too large for one tree on Dask's workers.

Shapes, slices, spacings and arrays are in NumPy's order, and points are (x, y).

>>> import numpy as np, quadmask
>>> tree = quadmask.Quadtree.from_array(np.eye(5))
>>> tree.dilate(1).area, tree.components()["area"].tolist()
(13, [5])
"""

from ._core import Notice
from ._masks import Octree
from ._nodes import Node, Walk
from ._places import Hit
from ._quadtree import Quadtree, Touch
from ._routes import Route
from ._scores import compare
from ._tiled import TiledTree
from ._values import ValueTree

__all__ = [
    "Hit",
    "Node",
    "Notice",
    "Octree",
    "Quadtree",
    "Route",
    "TiledTree",
    "Touch",
    "ValueTree",
    "Walk",
    "compare",
]
