"""The nodes of a quadtree, and the procedures of Samet's report by their names."""

from __future__ import annotations

import pathlib
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias

from . import _core
from ._words import Path

if TYPE_CHECKING:
    from ._quadtree import Quadtree

Side: TypeAlias = Literal["N", "E", "S", "W"]
Corner: TypeAlias = Literal["NE", "SE", "SW", "NW"]


class Node:
    """A block of a `Quadtree`: a leaf, or a gray node with four sons. It may reach beyond the image.

    Get one from `Quadtree.leaf_at` or `Quadtree.root`. After its tree is edited, `color`, `father`,
    `sons` and the methods raise RuntimeError.

    >>> leaf = Quadtree.from_array(np.eye(4)).leaf_at(1, 1)
    >>> leaf, leaf.gtequal_adj_neighbor("E")
    (<black node of 1 at (1, 1)>, <white node of 2 at (2, 0)>)
    """

    __slots__ = ("_core", "_edits", "_tree")

    def __init__(self, tree: Quadtree, core: _core.Node) -> None:
        self._tree, self._core, self._edits = tree, core, tree._edits

    def _in(self, tree: object) -> _core.Node:
        if tree is not self._tree:
            raise ValueError("this node is of another tree")
        if self._edits != self._tree._edits:
            raise RuntimeError("the tree was edited since it gave this node; ask it again")
        return self._core

    def _all(self, name: str, *words: str, other: _core.Node | None = None) -> list[Node]:
        tree = self._tree
        return [
            Node(tree, own) for own in _core.follow(tree._core, self._in(tree), name, words, other)
        ]

    def _one(self, name: str, *words: str) -> Node | None:
        tree = self._tree
        found = _core.follow(tree._core, self._in(tree), name, words, None)
        return Node(tree, found[0]) if found else None

    def _key(self) -> tuple[int, ...]:
        return id(self._tree), self._edits, self._core.x, self._core.y, self._core.size

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Node) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<{self._core.color} node of {self.size} at ({self.x}, {self.y})>"

    @property
    def x(self) -> int:
        """The column of the block's top-left pixel.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(3, 1).x
        2
        """
        return self._core.x

    @property
    def y(self) -> int:
        """The row of the block's top-left pixel.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(3, 1).y
        0
        """
        return self._core.y

    @property
    def size(self) -> int:
        """The length of the block's side in pixels.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(3, 1).size
        2
        """
        return self._core.size

    @property
    def color(self) -> str:
        """The node's color: "black" for a leaf in the region, "white" for another leaf, or "gray" if it has sons.

        >>> Quadtree.from_array(np.eye(4)).root.color
        'gray'
        """
        return self._in(self._tree).color

    @property
    def father(self) -> Node | None:
        """The parent node, or None for the root.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(3, 3).father
        <gray node of 2 at (2, 2)>
        """
        return self._one("father")

    @property
    def sons(self) -> list[Node]:
        """The NW, NE, SW and SE sons. A leaf has none.

        >>> [son.color for son in Quadtree.from_array(np.eye(2)).root.sons]
        ['black', 'white', 'white', 'black']
        """
        return self._all("sons")

    def neighbors(self, direction: Side | Corner) -> list[Node]:
        """The leaves that touch a side or a corner of this leaf.

        >>> len(Quadtree.from_array(np.eye(4)).leaf_at(3, 0).neighbors("W"))
        2
        """
        return self._all("neighbors", direction)

    def equal_adj_neighbor(self, side: Side) -> Node | None:
        """The adjacent node of this node's size across `side`, or None if there is none.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(3, 0).equal_adj_neighbor("S")
        <gray node of 2 at (2, 2)>
        """
        return self._one("equal_adj_neighbor", side)

    def gtequal_adj_neighbor(self, side: Side) -> Node | None:
        """The smallest adjacent node across `side` that is at least as large as this node, or None.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(1, 1).gtequal_adj_neighbor("S")
        <white node of 2 at (0, 2)>
        """
        return self._one("gtequal_adj_neighbor", side)

    def corner_adj_neighbor(self, side: Side, corner: Corner) -> Node | None:
        """The leaf across `side` that touches this node's `corner`, or None. `corner` must be an end of `side`.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(3, 0).corner_adj_neighbor("S", "SE")
        <white node of 1 at (3, 2)>
        """
        if str(side).upper() not in str(corner).upper():
            raise ValueError(f"{corner!r} is no corner of the side {side!r}")
        return self._one("corner_adj_neighbor", side, corner)

    def equal_corner_neighbor(self, corner: Corner) -> Node | None:
        """The node of this node's size diagonally across `corner`, or None if there is none.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(1, 1).equal_corner_neighbor("SE")
        <black node of 1 at (2, 2)>
        """
        return self._one("equal_corner_neighbor", corner)

    def gtequal_corner_neighbor(self, corner: Corner) -> Node | None:
        """The smallest node diagonally across `corner` that is at least as large as this node, or None.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(1, 1).gtequal_corner_neighbor("NE")
        <white node of 2 at (2, 0)>
        """
        return self._one("gtequal_corner_neighbor", corner)

    def corner_corner_neighbor(self, corner: Corner) -> Node | None:
        """The leaf that holds the pixel diagonally across `corner`, or None.

        >>> Quadtree.from_array(np.eye(4)).leaf_at(3, 0).corner_corner_neighbor("SW")
        <white node of 2 at (0, 2)>
        """
        return self._one("corner_corner_neighbor", corner)

    def aligned(self, other: Node, side: Side) -> bool:
        """Whether the edges on `side` of this node and of the adjacent node `other` lie on one line.

        >>> tree = Quadtree.from_array(np.eye(4))
        >>> tree.leaf_at(1, 1).aligned(tree.leaf_at(2, 0), "S")
        True
        """
        if not isinstance(other, Node):
            raise TypeError(f"{other!r} is no node")
        return bool(self._all("aligned", side, other=other._in(self._tree)))

    def walk(self, procedure: str, *directions: Side | Corner) -> Walk:
        """Runs one of Samet's neighbor-finding procedures from this node, and returns its steps as a `Walk`.

        `procedure` is the name of one of the six `*_neighbor` methods, "roped_gtequal_adj_neighbor",
        "roped_corner_adj_neighbor" or "aligned". Here "aligned" takes a side and a corner, and tests
        the leaf that is adjacent there.

        >>> walk = Quadtree.from_array(np.eye(4)).leaf_at(1, 1).walk("gtequal_adj_neighbor", "E")
        >>> [node.size for node in walk.nodes]
        [1, 2, 4, 2]
        """
        tree = self._tree
        nodes, answer, svg, reasons = _core.walk(tree._core, self._in(tree), procedure, directions)
        return Walk([Node(tree, own) for own in nodes], answer and Node(tree, answer), svg, reasons)


@dataclass(frozen=True)
class Walk:
    """The `nodes` that a neighbor-finding procedure visits, and its `answer`. A notebook draws the walk.

    `reasons` has a text for each node, which says why the walk moves on or, at the last node, why it
    ends.

    >>> Quadtree.from_array(np.eye(2)).leaf_at(0, 0).walk("equal_adj_neighbor", "E").reasons[1]
    'go down to REFLECT(E, NW) = NE'
    >>> Quadtree.from_array(np.eye(2)).leaf_at(0, 0).walk("equal_adj_neighbor", "E").answer
    <white node of 1 at (1, 0)>
    """

    nodes: list[Node]
    answer: Node | None
    _svg: str = field(repr=False)
    reasons: list[str] = field(default_factory=list, repr=False)

    def _repr_svg_(self) -> str:
        return self._svg

    def save(self, path: Path) -> None:
        """Writes an SVG picture of the walk beside the tree.

        >>> leaf = Quadtree.from_array(np.eye(4)).leaf_at(1, 1)
        >>> leaf.walk("gtequal_adj_neighbor", "E").save(folder / "walk.svg")
        """
        if pathlib.Path(path).suffix.lower() != ".svg":
            raise ValueError(f"a walk is drawn as SVG; end the name {path} in .svg")
        _core.save_text(path, self._svg)
