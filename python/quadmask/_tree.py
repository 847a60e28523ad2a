"""What masks and trees of values share."""

from __future__ import annotations

import itertools
import json
import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _core, _words
from ._nodes import Node
from ._pixels import Pixels
from ._places import Places
from ._routes import Route
from ._words import Array, Columns, Coordinates, Path, whole

if TYPE_CHECKING:
    from typing_extensions import Self


class Tree(Places):
    def __init__(self, array: Any) -> None:
        """Builds the tree of an array, as `from_array` does with no keywords."""
        no_grid = dict.fromkeys(["transform", "crs", "spacing", "unit"])
        self.__dict__.update(self._built(array, None, None, no_grid, {}).__dict__)

    @property
    def nbytes(self) -> int:
        """The number of bytes of memory that the tree holds.

        >>> Quadtree.zeros((10**6, 10**6)).nbytes < 1000
        True
        """
        return self._core.heap_bytes()

    @property
    def transform(self) -> tuple[float, ...] | None:
        """The transform from pixels to map coordinates, as the six arguments of rasterio's `Affine`, or None.

        >>> Quadtree.zeros((9, 9), transform=(10, 0, 500, 0, -10, 900))[2:, 3:].transform
        (10.0, 0.0, 530.0, 0.0, -10.0, 880.0)
        """
        found = self._core.transform()
        return None if found is None else tuple(found[i] + 0.0 for i in (1, 2, 0, 4, 5, 3))

    @property
    def crs(self) -> str | None:
        """The EPSG code of the map's coordinate reference system, or None.

        A system that has no EPSG code also gives None, although the tree keeps it.

        >>> Quadtree.zeros((9, 9), transform=(1, 0, 0, 0, -1, 9), crs=4326).crs
        'EPSG:4326'
        """
        code = self._core.epsg()
        return None if code is None else f"EPSG:{code}"

    @property
    def bounds(self) -> tuple[float, ...] | None:
        """The image's west, south, east and north in map coordinates, as `crop` takes them, or None.

        >>> Quadtree.zeros((9, 9), transform=(10, 0, 500, 0, -10, 900)).bounds
        (500.0, 810.0, 590.0, 900.0)
        """
        return None if self.transform is None else tuple(self._core.grid().bounds())

    @property
    def affine(self) -> Array | None:
        """The 4×4 matrix from a voxel's (x, y, z, 1) to a scan's world coordinates, as in nibabel, or None.

        A NIfTI file has such a matrix, and crops and rotations update it. For a map, see `transform`.

        >>> Octree.zeros((4, 4, 4), spacing=(2.5, 1, 1)).affine is None
        True
        """
        found = self._core.affine()
        return None if found is None else np.array([*found, [0, 0, 0, 1]])

    @property
    def spacing(self) -> tuple[float, ...] | None:
        """A pixel's size along each axis, in NumPy's order, or None.

        >>> Octree.zeros((4, 4, 4), spacing=(2.5, 1, 1))[:, 0].spacing
        (2.5, 1.0)
        """
        found = self._core.spacing()
        return None if found is None else tuple(found[0][::-1])

    @property
    def unit(self) -> str | None:
        """The unit of `spacing`, or None.

        >>> Quadtree.zeros((4, 4), spacing=(1, 1), unit="mm").unit
        'mm'
        """
        found = self._core.spacing()
        return None if found is None else found[1]

    def crop(self, bounds: Sequence[float], *, coordinates: Coordinates = "map") -> Self:
        """Returns the tree cropped to the pixels that overlap `bounds`, given as west, south, east and north.

        >>> Quadtree.zeros((9, 9), transform=(10, 0, 0, 0, -10, 90)).crop((5, 5, 35, 20)).shape
        (2, 4)
        """
        left, top, right, bottom = self._core.grid().rect_of(list(bounds), coordinates)
        return self._new(self._core.subsample([left, top], [1, 1], [right - left, bottom - top]))

    def flip(self, axis: int) -> Self:
        """The tree with an axis reversed.

        >>> Quadtree.from_array([[1, 0]]).flip(1)[0].tolist()
        [False, True]
        """
        axis = whole(axis, "the axis", -self.ndim, self.ndim - 1)
        return self._new(self._core.flip(~axis % self.ndim))

    def rotate(self, quarter_turns: int = 1) -> Self:
        """The tree turned clockwise on screen, in the plane of its last two axes.

        >>> ValueTree.from_array([[1, 2], [3, 4]]).rotate()[0].tolist()
        [3, 1]
        """
        return self._new(self._core.rotate(operator.index(quarter_turns) % 4))

    def enlarge(self, factor: int) -> Self:
        """The tree with each pixel repeated `factor` times along every axis.

        >>> Quadtree.from_array([[1, 0]]).enlarge(1000).area
        1000000
        """
        return self._new(self._core.enlarge(whole(factor, "the factor", 1)))

    @classmethod
    def _joined(cls, tiles: Iterable[Any]) -> Self:
        tiles = list(tiles)
        if not all(isinstance(tile, Pixels) and tile._IS_MASK == cls._IS_MASK for tile in tiles):
            raise TypeError(f"the tiles of this mosaic must each be a {cls.__name__}")
        return cls._of(_core.Data.mosaic([tile._core for tile in tiles]))

    def leaves(self, *, balance: int | None = None) -> Columns:
        """Returns a table of the leaves in Morton order, with the columns x, y (and z), size and value.

        With `balance`, leaves are split until neighbors differ in size by at most a factor of two.
        `balance` is the connectivity that decides which blocks are neighbors: 4 or 8 in an image, and 6,
        18 or 26 in a volume. A block may reach beyond the image.

        >>> Quadtree.from_array([[1, 1, 0, 1], [1, 1, 0, 0]]).leaves()["size"].tolist()
        [2, 1, 1, 1, 1]
        """
        return self._with_values(self._core.blocks(_words.neighbors(balance)))

    def _with_values(self, columns: Columns) -> Columns:
        return columns | {"value": self._typed(columns["value"])}

    def polygons(self, *, wgs84: bool = False) -> list[dict[str, Any]]:
        """Returns a GeoJSON feature for each 8-connected component, in the map's coordinates.

        A feature's properties are its label, its area in pixels, and in a `ValueTree` its value. With
        `wgs84` the coordinates are longitudes and latitudes.

        >>> Quadtree.from_array([[0, 1]]).polygons()[0]["geometry"]["coordinates"]
        [[(1.0, 0.0), (2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 0.0)]]
        """
        if wgs84:
            text = _core.write(self._core, "geojson", {"wgs84": True}).tobytes()
            features: list[dict[str, Any]] = json.loads(text)["features"]
            for label, properties in enumerate((own["properties"] for own in features), 1):
                properties["label"] = label
                if self.dtype.kind == "f":
                    properties["value"] = self.dtype.type(properties["value"]).item()
            return features
        columns, (xs, ys), counts = _core.polygons(self._core)
        shapes: list[Any] = list(zip(xs.tolist(), ys.tolist()))
        # Points make rings, rings polygons, and polygons features.
        for own in counts:
            shapes = list(_runs(shapes, own))
        columns = columns if self._IS_MASK else self._with_values(columns)
        return [
            {
                "type": "Feature",
                "properties": dict(zip(columns, row)),
                "geometry": {"type": "Polygon", "coordinates": parts[0]}
                if len(parts) == 1
                else {"type": "MultiPolygon", "coordinates": parts},
            }
            for parts, row in zip(shapes, zip(*(own.tolist() for own in columns.values())))
        ]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        if self.ndim != 2:
            raise AttributeError("a volume has no polygons; take a slice of it")
        return {"type": "FeatureCollection", "features": self.polygons()}

    def save(
        self, path: Path, *, wgs84: bool = False, bits: Literal[1, 8] = 1, cog: bool = False
    ) -> None:
        """Writes the tree to a file, in the format that the extension names. A .qmk file stores the tree itself.

        With `cog`, a .tif is a cloud-optimized GeoTIFF, whose overviews take the majority value. With
        `wgs84`, GeoJSON is in longitude and latitude. `bits` is the bits per pixel of a mask in a TIFF
        or a PNG.

        >>> Quadtree.from_array(np.eye(3)).save(folder / "eye.tif")
        >>> Quadtree.open(folder / "eye.tif").area
        3
        """
        _core.save(self._core, path, {"wgs84": wgs84, "bits": bits, "cog": cog})

    def render(
        self,
        path: Path,
        *,
        size: int = 1600,
        route: Route | None = None,
        leaf: Node | None = None,
        balance: int | None = None,
    ) -> None:
        """Draws an image's blocks to a .png or .svg file, optionally with a `route`, or a `leaf` and its neighbors.

        `size` is the maximum length of the picture's longer side in pixels. `balance` also draws the
        balanced mesh, and is as for `leaves`.

        >>> tree = Quadtree.from_array(np.tri(20))
        >>> tree.render(folder / "blocks.svg", leaf=tree.leaf_at(9, 3))
        """
        if not isinstance(route, Route | None) or not isinstance(leaf, Node | None):
            raise TypeError("give a Route as route, and a Node as leaf")
        line = None if route is None else route._core
        node = None if leaf is None else leaf._in(self)
        size = whole(size, "the size", 16, 16384)
        _core.draw(self._core, path, size, line, node, _words.neighbors(balance))

    def _repr_png_(self) -> bytes:
        image = self if self.ndim == 2 else self[self._shape[0] // 2]
        return _core.draw(image._core, None, 512, None, None, None).tobytes()

    def __sizeof__(self) -> int:
        """The size in bytes, including the nodes. Dask uses it to decide what to spill to disk."""
        return object.__sizeof__(self) + self.nbytes

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.copy()

    def __copy__(self) -> Self:
        return self.copy()

    def copy(self) -> Self:
        """Returns a copy that can be edited independently. The two trees share memory until either is edited.

        >>> tree = ValueTree.from_array([[1, 2]])
        >>> tree.copy()[0, 0] = 9
        >>> tree[0, 0]
        1
        """
        return self._new(self._core.copy())


def _runs(items: list[Any], lengths: Array) -> Iterator[list[Any]]:
    ends = itertools.accumulate(lengths.tolist(), initial=0)
    return (items[start:end] for start, end in itertools.pairwise(ends))
