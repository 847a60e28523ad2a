"""`TiledTree`, a lazy Dask collection with one tree for each tile. `docs/tiles.md` explains the method.

Each module imports only from those before it:

    tiling      the boxes of the tiles, and the tree of merges over them
    graph       the tasks of one step, and the only calls to Dask's graphs
    collection  what a tiled tree is, and how its tiles are cut and joined
    steps       the steps within a tile, and those with a halo
    parts       the steps on connected components, which cross all tiles
    tables      contacts, zones and scores
    folders     tiles to and from a folder of .qmk files
    zarrs       tiles to and from Zarr
    tree        the class that users see, and its ways in
"""

from .tree import TiledTree

__all__ = ["TiledTree"]
