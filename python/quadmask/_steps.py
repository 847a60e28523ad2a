"""The steps that masks and label maps both take: growing, cleaning and changing grids."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _words
from ._items import Items
from ._pixels import Pixels, wrap
from ._words import Amount, whole

if TYPE_CHECKING:
    from typing_extensions import Self


class Steps(Items):
    """In a label map, `background` is the value that labels grow into and leave behind. Nodata stays."""

    def _morphed(self, name: str, radius: Amount, square: bool, background: float) -> Self:
        return self._new(self._core.morph(name, radius, bool(square), self._rounded(background)))

    def dilate(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """The region grown by a disk or a ball, or by a square. The radius may be text such as "2mm".

        In a label map, background within the radius takes the nearest label, and of equally near ones
        the least.

        >>> Quadtree.from_array(np.pad([[1]], 3)).dilate(2).area
        13
        >>> ValueTree.from_array([[7, 0, 0, 0, 3, 0, 0, 0]]).dilate(2)[0].tolist()
        [7, 7, 3, 3, 3, 3, 3, 0]
        """
        return self._morphed("dilate", radius, square, background)

    def erode(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """The region or each label thinned by a radius, as for `dilate`. The image's border does not wear it.

        >>> Quadtree.from_array(np.pad(np.ones((5, 5)), 1)).erode(1).area
        9
        """
        return self._morphed("erode", radius, square, background)

    def opening(self, radius: Amount, *, square: bool = False, background: float = 0) -> Self:
        """The region or each label eroded and then dilated, which removes what is thin.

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
        """The tree with background in place of each component whose area is below `min_area` pixels.

        The area may be text such as "10ha" or "40mm3". Pixels that touch at all are connected,
        unless `connectivity` counts fewer neighbors: 4 in an image, or 6 or 18 in a volume.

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
        """The tree with only the largest components: of all, or with `each` of each value.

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
        """The tree without the components that touch its border. `connectivity` is as for `drop_small`.

        >>> ValueTree.from_array([[4, 0, 0], [0, 9, 0], [0, 0, 0]]).clear_border().values()["value"].tolist()
        [0, 9]
        """
        return self._new(
            self._core.clear_border(_words.neighbors(connectivity), self._rounded(background))
        )

    def fill_holes(
        self, below: Amount | None = None, *, connectivity: int | None = None, background: float = 0
    ) -> Self:
        """The tree with its holes filled: all, or only those whose area is `below` a size.

        That is in pixels, or text such as "1ha". A hole's pixels are connected by their sides,
        unless `connectivity` counts more neighbors. In a label map, a hole is background that
        touches one label only, and neither the border nor nodata.

        >>> Quadtree.from_array(np.pad([[0]], 1, constant_values=1)).fill_holes().area
        9
        """
        return self._cleaned(
            "fill_holes", 2**64 - 1 if below is None else below, connectivity, background
        )

    def resample(self, like: Any) -> Self:
        """The tree on the grid of another, in the same coordinate system. What lies outside is nodata.

        Each pixel takes the value under its center. Both trees need a transform, an affine or a spacing.

        >>> coarse = ValueTree.from_array([[1, 2]], transform=(20, 0, 0, 0, -20, 0))
        >>> coarse.resample(like=Quadtree.zeros((1, 4), transform=(10, 0, 0, 0, -10, 0)))[0].tolist()
        [1, 1, 2, 2]
        """
        if not isinstance(like, Pixels):
            raise TypeError("like must be a tree; open the raster first")
        return self._new(self._core.resample(like._core))

    def differs(self, other: Any) -> Any:
        """The mask of the pixels in which another tree or an array has another value. Nodata in either is its nodata.

        >>> ValueTree.from_array([[1, 2, 3]]).differs([[1, 5, 3]])[0].tolist()
        [False, True, False]
        """
        if not isinstance(other, Pixels):
            other = self._KINDS[False, self.ndim].from_array(other)
        return wrap(self._core.differs(other._core))
