//! Samet's procedures, with the nodes that they visit written down.

use std::collections::VecDeque;
use std::iter::successors;

use rustc_hash::FxHashSet;

use super::ropes::{roped, would_tie};
use super::walk::{self, Tally};
use super::{Names, Procedure, Reason, Ropes};
use crate::error::{Error, Result};
use crate::geometry::{Direction, Quadrant, Side, adj};
use crate::tree::{Node, Place};

/// The nodes that one of Samet's procedures visits, up to the common ancestor and down again.
///
/// Each constructor runs the same code as the [`Node`] or [`Ropes`] method of its name.
///
/// ```
/// use quadmask::{Quadtree, Side, neighbor::Trace};
///
/// let tree = Quadtree::from_fn(4, 4, |x, y| (x, y) == (1, 1))?;
/// let trace = Trace::gtequal_adj_neighbor(tree.leaf_at(1, 1).unwrap(), Side::East);
/// let levels: Vec<u8> = trace.nodes().iter().map(|node| node.level()).collect();
/// assert_eq!(levels, [0, 1, 2, 1]);
/// assert_eq!(trace.answer(), tree.root().son(quadmask::Quadrant::NorthEast));
/// assert!(trace.to_svg().starts_with("<svg"));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trace<'t> {
    procedure: Procedure,
    directions: Vec<Direction>,
    /// The larger node of ALIGNED.
    other: Option<Node<'t>>,
    nodes: Vec<Node<'t>>,
    reasons: Vec<Reason>,
    answer: Option<Node<'t>>,
}

/// Traces are equal when their nodes and their answers are.
impl PartialEq for Trace<'_> {
    fn eq(&self, other: &Self) -> bool {
        (&self.nodes, self.answer) == (&other.nodes, other.answer)
    }
}

impl Eq for Trace<'_> {}

/// Records the steps that a walk reports.
struct Recorder<'t> {
    nodes: Vec<Node<'t>>,
    reasons: Vec<Reason>,
    /// The last reason that was told.
    told: Reason,
    /// The reasons for the steps down that will mirror the climbs, the next one last.
    mirrors: Vec<Reason>,
}

impl Recorder<'_> {
    fn step(&mut self, to: u32, reason: Reason) {
        self.nodes.push(self.nodes[0].arena.at(Place(to)));
        self.reasons.push(reason);
    }
}

impl Tally for Recorder<'_> {
    fn up(&mut self, to: impl FnOnce() -> u32) {
        self.step(to(), self.told);
    }

    fn down(&mut self, to: u32) {
        let reason = self.mirrors.pop().unwrap_or(self.told);
        self.step(to, reason);
    }

    fn across(&mut self, to: u32) {
        self.step(to, self.told);
    }

    fn climbs(&mut self, son: u32, axes: u32, toward: u32) {
        let [up, down] = Reason::of_climb(Quadrant::from_bits(son), axes, toward);
        self.told = up;
        self.mirrors.push(down);
    }

    fn starts_over(&mut self) {
        self.nodes.truncate(1);
        self.reasons.clear();
    }

    fn because(&mut self, reason: Reason) {
        // A larger leaf ends the walk, whatever would have come next.
        if self.told != Reason::LargerLeaf {
            self.told = reason;
        }
    }
}

impl<'t> Trace<'t> {
    fn of(
        (procedure, directions): (Procedure, &[Direction]),
        start: impl Into<Node<'t>>,
        walk: impl FnOnce(Node<'t>, &mut Recorder<'t>) -> Option<Node<'t>>,
    ) -> Self {
        let start = start.into();
        let mut recorder = Recorder {
            nodes: vec![start],
            reasons: Vec::new(),
            told: Reason::Found,
            mirrors: Vec::new(),
        };
        let answer = walk(start, &mut recorder);
        let Recorder { nodes, mut reasons, told, .. } = recorder;
        reasons.push(match told {
            Reason::LargerLeaf if answer.is_none() => Reason::NoEqual,
            Reason::LargerLeaf | Reason::Border | Reason::NotAdj(..) | Reason::Aligned => told,
            _ => Reason::Found,
        });
        Self { procedure, directions: directions.into(), other: None, nodes, reasons, answer }
    }

    /// Traces a procedure that is chosen at run time. `directions` holds what the procedure takes: a side, a corner,
    /// or a side and one of its corners. The roped procedures can be traced this way without building a [`Ropes`]
    /// index.
    ///
    /// ```
    /// use quadmask::neighbor::{Procedure, Trace};
    /// use quadmask::{Quadtree, Side};
    ///
    /// let tree: Quadtree = ".... / .#.. / .... / ....".parse()?;
    /// let trace = Trace::run(Procedure::GtequalAdj, tree.leaf_at(1, 1).unwrap(), &[Side::East.into()])?;
    /// assert_eq!(trace.reasons()[0].to_string(), "ADJ(E, SE) holds, so go up to the father");
    /// assert_eq!(trace.reasons()[2].to_string(), "go down to REFLECT(E, NW) = NE");
    /// assert_eq!(trace.caption(), "GTEQUAL_ADJ_NEIGHBOR(4, E) = 5, by 3 links");
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `directions` is not what the procedure takes.
    pub fn run(
        procedure: Procedure,
        node: impl Into<Node<'t>>,
        directions: &[Direction],
    ) -> Result<Self> {
        use Direction::{Corner, Side};
        let (node, query) = (node.into(), (procedure, directions));
        let by_ropes =
            |side, tally: &mut Recorder<'t>| roped(node, side, |node| would_tie(node, side), tally);
        Ok(match query {
            (Procedure::EqualAdj, &[Side(side)]) => Self::equal_adj_neighbor(node, side),
            (Procedure::GtequalAdj, &[Side(side)]) => Self::gtequal_adj_neighbor(node, side),
            (Procedure::CornerAdj, &[Side(side), Corner(corner)]) => {
                Self::corner_adj_neighbor(node, side, corner)
            }
            (Procedure::EqualCorner, &[Corner(corner)]) => {
                Self::equal_corner_neighbor(node, corner)
            }
            (Procedure::GtequalCorner, &[Corner(corner)]) => {
                Self::gtequal_corner_neighbor(node, corner)
            }
            (Procedure::CornerCorner, &[Corner(corner)]) => {
                Self::corner_corner_neighbor(node, corner)
            }
            (Procedure::Aligned, &[Side(side), Corner(corner)]) if adj(side, corner) => {
                let end = corner.sides()[usize::from(corner.sides()[0] == side)];
                // With no leaf there, the walk that looked for one tells why.
                let search = Self::corner_adj_neighbor(node, side, corner);
                search.answer.map_or(search, |other| Self::aligned(node, other, end))
            }
            (Procedure::RopedGtequalAdj, &[Side(side)]) => {
                Self::of(query, node, |_, tally| by_ropes(side, tally))
            }
            (Procedure::RopedCornerAdj, &[Side(side), Corner(corner)]) => {
                Self::of(query, node, |_, tally| {
                    walk::corner_adj_by(side, corner, tally, |tally| by_ropes(side, tally))
                })
            }
            _ => {
                return Err(Error::argument(format!(
                    "{procedure} takes other directions; give {}",
                    procedure.wanted()
                )));
            }
        })
    }

    /// One reason for each of the [nodes](Self::nodes), which says why the walk moves on to the next node. The last
    /// reason says why the walk ends.
    pub fn reasons(&self) -> &[Reason] {
        &self.reasons
    }

    /// Names for the nodes that a diagram of the walk shows. In a tree of up to 53 nodes, every node is named. In a
    /// larger tree, the names cover the nodes on the walk, their ancestors and the ancestors' sons, and then the
    /// largest other nodes while there is room.
    pub fn names(&self) -> Names<'t> {
        const MOST_GRAY: usize = 13;
        let root = self.nodes[0].arena.root();
        let ancestors = |node: &Node<'t>| successors(node.father(), |node| node.father());
        let mut open = FxHashSet::from_iter(
            self.nodes.iter().chain(&self.answer).chain(&self.other).flat_map(ancestors),
        );
        let mut waiting = VecDeque::from([root]);
        while let Some(node) = waiting.pop_front().filter(|_| open.len() < MOST_GRAY) {
            open.extend(node.is_gray().then_some(node));
            waiting.extend(node.sons().into_iter().flatten());
        }
        Names::of(root.preorder(|node| open.contains(&node)))
    }

    /// One line that gives the call, its answer and the number of links followed. It refers to nodes by their
    /// [names](Self::names).
    pub fn caption(&self) -> String {
        let names = self.names();
        let name = |node: &Node<'t>| names.get(*node).unwrap_or_default().to_owned();
        let nodes = self.nodes[..1].iter().chain(&self.other).map(name);
        let arguments =
            Vec::from_iter(nodes.chain(self.directions.iter().map(Direction::to_string)));
        let answer = match self.procedure {
            Procedure::Aligned => self.answer.is_some().to_string(),
            _ => self.answer.as_ref().map_or("NULL".to_owned(), name),
        };
        let links = self.nodes.len() - 1;
        format!(
            "{}({}) = {answer}, by {links} link{}",
            self.procedure,
            arguments.join(", "),
            if links == 1 { "" } else { "s" }
        )
    }

    /// The nodes visited, in order: the starting node, and then the node that each link leads to.
    pub fn nodes(&self) -> &[Node<'t>] {
        &self.nodes
    }

    /// The node that the procedure returns, if any.
    pub fn answer(&self) -> Option<Node<'t>> {
        self.answer
    }

    /// Traces [`Node::equal_adj_neighbor`].
    pub fn equal_adj_neighbor(node: impl Into<Node<'t>>, side: Side) -> Self {
        Self::of((Procedure::EqualAdj, &[side.into()]), node, |node, tally| {
            walk::equal(node, side.into(), tally)
        })
    }

    /// Traces [`Node::gtequal_adj_neighbor`].
    pub fn gtequal_adj_neighbor(node: impl Into<Node<'t>>, side: Side) -> Self {
        Self::of((Procedure::GtequalAdj, &[side.into()]), node, |node, tally| {
            walk::gtequal(node, side.into(), tally)
        })
    }

    /// Traces [`Node::corner_adj_neighbor`].
    pub fn corner_adj_neighbor(node: impl Into<Node<'t>>, side: Side, corner: Quadrant) -> Self {
        Self::of((Procedure::CornerAdj, &[side.into(), corner.into()]), node, |node, tally| {
            walk::corner_adj(node, side, corner, tally)
        })
    }

    /// Traces [`Node::equal_corner_neighbor`].
    pub fn equal_corner_neighbor(node: impl Into<Node<'t>>, corner: Quadrant) -> Self {
        Self::of((Procedure::EqualCorner, &[corner.into()]), node, |node, tally| {
            walk::equal(node, corner.into(), tally)
        })
    }

    /// Traces [`Node::gtequal_corner_neighbor`].
    pub fn gtequal_corner_neighbor(node: impl Into<Node<'t>>, corner: Quadrant) -> Self {
        Self::of((Procedure::GtequalCorner, &[corner.into()]), node, |node, tally| {
            walk::gtequal(node, corner.into(), tally)
        })
    }

    /// Traces [`Node::corner_corner_neighbor`].
    pub fn corner_corner_neighbor(node: impl Into<Node<'t>>, corner: Quadrant) -> Self {
        Self::of((Procedure::CornerCorner, &[corner.into()]), node, |node, tally| {
            walk::corner_corner(node, corner, tally)
        })
    }

    /// Traces [`Node::aligned`], which climbs from the smaller node. The answer is `other` if the two nodes are
    /// aligned.
    pub fn aligned(node: impl Into<Node<'t>>, other: impl Into<Node<'t>>, side: Side) -> Self {
        let (node, other) = (node.into(), other.into());
        let (smaller, larger) =
            if node.level() > other.level() { (other, node) } else { (node, other) };
        let walk =
            |_, tally: &mut Recorder<'t>| walk::aligned(node, other, side, tally).then_some(other);
        Self {
            other: Some(larger),
            ..Self::of((Procedure::Aligned, &[side.into()]), smaller, walk)
        }
    }

    /// Traces [`Ropes::gtequal_adj_neighbor`]. The rope is one step. Between two GRAY nodes, which have no rope, the
    /// trace is that of [`Node::gtequal_adj_neighbor`].
    pub fn roped_gtequal_adj_neighbor(
        ropes: &Ropes<'t>,
        node: impl Into<Node<'t>>,
        side: Side,
    ) -> Self {
        Self::of((Procedure::RopedGtequalAdj, &[side.into()]), node, |node, tally| {
            ropes.gtequal(node, side, tally)
        })
    }

    /// Traces [`Ropes::corner_adj_neighbor`]. The rope is one step.
    pub fn roped_corner_adj_neighbor(
        ropes: &Ropes<'t>,
        node: impl Into<Node<'t>>,
        side: Side,
        corner: Quadrant,
    ) -> Self {
        Self::of((Procedure::RopedCornerAdj, &[side.into(), corner.into()]), node, |node, tally| {
            ropes.corner_adj(node, side, corner, tally)
        })
    }
}
