"""The operations that masks and label maps share: morphology, cleaning and resampling."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _words
from ._items import Items
from ._pixels import Pixels, wrap
from ._words import Amount, whole

if TYPE_CHECKING:
    from typing_extensions import Self


class Steps(Items):
    """In a label map, labels grow into `background`, and removed pixels get that value. Nodata is unchanged."""

    def _morphed(self, name: str, radius: Amount, square: bool, background: float) -> Self:
        return self._new(self._core.morph(name, radius, bool(square), self._rounded(background)))

    def dilate(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """Returns the tree dilated by a disk or a ball of this radius, or with `square` by a square or a cube.

        The radius is in pixels, or is text such as "2mm". In a label map, each `background` pixel
        within the radius of a label takes the nearest label. Ties go to the smallest label.

        >>> Quadtree.from_array(np.pad([[1]], 3)).dilate(2).area
        13
        >>> ValueTree.from_array([[7, 0, 0, 0, 3, 0, 0, 0]]).dilate(2)[0].tolist()
        [7, 7, 3, 3, 3, 3, 3, 0]
        """
        return self._morphed("dilate", radius, square, background)

    def erode(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """Returns the tree with its region, or each label, eroded. The arguments are as for `dilate`.

        Nothing erodes from the image's border.

        >>> Quadtree.from_array(np.pad(np.ones((5, 5)), 1)).erode(1).area
        9
        """
        return self._morphed("erode", radius, square, background)

    def opening(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """Returns the tree with its region, or each label, eroded and then dilated, which removes thin parts.

        >>> Quadtree.from_array(np.eye(9)).opening(1).area
        0
        """
        return self._morphed("opening", radius, square, background)

    def _cleaned(
        self, name: str, area: Amount, connectivity: int | None, background: float = 0
    ) -> Self:
        least, neighbors = _words.area(area), _words.neighbors(connectivity)
        return self._new(self._core.clean(name, least, neighbors, self._rounded(background)))

    def drop_small(
        self, min_area: Amount, *, connectivity: int | None = None, background: float = 0
    ) -> Self:
        """Returns the tree without the connected components of fewer than `min_area` pixels.

        In a label map, their pixels become `background`. The area may be text such as "10ha" or
        "40mm3". By default, pixels that share even a corner are connected. For a stricter rule, set
        `connectivity` to a pixel's number of neighbors: 4 in an image, or 6 or 18 in a volume.

        >>> Quadtree.from_array([[1, 0, 1, 1]]).drop_small(2).area
        2
        """
        return self._cleaned("drop_small", min_area, connectivity, background)

    def keep_largest(
        self,
        count: int = 1,
        *,
        each: bool = False,
        connectivity: int | None = None,
        background: float = 0,
    ) -> Self:
        """Returns the tree with only its `count` largest connected components, or with `each` that many per value.

        >>> ValueTree.from_array([[7, 0, 5, 5]]).keep_largest()[0].tolist()
        [0, 0, 5, 5]
        >>> ValueTree.from_array([[5, 7, 5, 5]]).keep_largest(each=True)[0].tolist()
        [0, 7, 5, 5]
        """
        count, neighbors = whole(count, "the count", most=2**63), _words.neighbors(connectivity)
        return self._new(
            self._core.keep_largest(count, bool(each), neighbors, self._rounded(background))
        )

    def clear_border(self, *, connectivity: int | None = None, background: float = 0) -> Self:
        """Returns the tree without the connected components that touch the image's border.

        `connectivity` is as for `drop_small`.

        >>> ValueTree.from_array([[4, 0, 0], [0, 9, 0], [0, 0, 0]]).clear_border().values()["value"].tolist()
        [0, 9]
        """
        return self._new(
            self._core.clear_border(_words.neighbors(connectivity), self._rounded(background))
        )

    def fill_holes(
        self, below: Amount | None = None, *, connectivity: int | None = None, background: float = 0
    ) -> Self:
        """Returns the tree with all its holes filled, or only the holes whose area is less than `below`.

        `below` is in pixels, or is text such as "1ha". A hole's pixels are connected by their sides,
        unless `connectivity` gives a larger number of neighbors. In a label map, a hole is a connected
        component of `background` that touches one label only, and neither the border nor nodata.

        >>> Quadtree.from_array(np.pad([[0]], 1, constant_values=1)).fill_holes().area
        9
        """
        return self._cleaned(
            "fill_holes", 2**64 - 1 if below is None else below, connectivity, background
        )

    def resample(self, like: Any) -> Self:
        """Returns the tree resampled onto the grid of the tree `like`, in the same coordinate reference system.

        Each new pixel takes the value under its center, or is nodata if that lies outside this tree.
        Unless their shapes are equal, the trees must both have a `transform`, both an `affine`, or both
        only a `spacing`.

        >>> coarse = ValueTree.from_array([[1, 2]], transform=(20, 0, 0, 0, -20, 0))
        >>> coarse.resample(like=Quadtree.zeros((1, 4), transform=(10, 0, 0, 0, -10, 0)))[0].tolist()
        [1, 1, 2, 2]
        """
        if not isinstance(like, Pixels):
            raise TypeError("like must be a tree; open the raster first")
        return self._new(self._core.resample(like._core))

    def differs(self, other: Any) -> Any:
        """Returns the mask of the pixels whose value differs in `other`, which is a tree or an array.

        A pixel that is nodata in either input is nodata in the mask.

        >>> ValueTree.from_array([[1, 2, 3]]).differs([[1, 5, 3]])[0].tolist()
        [False, True, False]
        """
        if not isinstance(other, Pixels):
            other = self._KINDS[False, self.ndim].from_array(other)
        return wrap(self._core.differs(other._core))
