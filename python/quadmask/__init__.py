"""Region quadtrees and octrees for masks, label maps and volumes.

A mask is a binary image or volume, and its region is the pixels that are True. A `Quadtree` holds a 2-D
mask, and an `Octree` a 3-D mask. A `ValueTree` holds a label map, which has a value for each pixel, in
2-D or 3-D. Make any of them with `open` or `from_array`. A `TiledTree` keeps a map that is too large
for one tree on Dask's workers.

Shapes, slices, spacings and arrays are in NumPy's order, and points are (x, y). Tables are dictionaries
that map column names to arrays. Nodata is the pixels that have no value. A `Notice` is a warning that a
result may not be what you meant.

The keyword `coordinates` says how points are given: in "pixels", in the "map" coordinates of the tree's
`transform`, or as "lonlat", which is longitude and latitude on WGS 84.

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
