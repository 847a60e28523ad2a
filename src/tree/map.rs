//! Users' values, one for each node.

use std::iter::successors;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use super::{Node, NodeId, Place, Quadtree};

/// A map from the nodes of one tree to values. It is stored as an array, so a lookup needs no hashing.
///
/// The map does not borrow the tree, so it survives edits. A node that an edit creates never gets the value of a
/// removed node, even if it reuses that node's storage. Indexing by an id with no value panics, as with a `HashMap`;
/// [`get`](Self::get) does not.
///
/// When an edit splits a leaf, the value stays with that node, and the new leaves below it have none.
/// [`inherited`](Self::inherited) finds the value for the new leaves.
///
/// ```
/// use quadmask::{NodeMap, Quadtree};
///
/// let tree = Quadtree::from_fn(4, 4, |x, y| x > y)?;
/// let mut cost = NodeMap::from_fn(&tree, |node| node.block().area());
/// let id = tree.leaf_at(3, 0).unwrap().id();
/// cost[id] += 10;
/// assert_eq!(cost.get(id), Some(&14));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct NodeMap<T> {
    entries: Vec<Option<Entry<T>>>,
}

#[derive(Clone, Debug)]
struct Entry<T> {
    stamp: NonZeroU32,
    version: u32,
    value: T,
}

impl<T> Entry<T> {
    fn is_for(&self, id: NodeId) -> bool {
        (self.stamp, self.version) == (id.stamp, id.version)
    }
}

impl<T> NodeMap<T> {
    /// A map with no values.
    pub const fn new() -> Self {
        Self { entries: Vec::new() }
    }

    pub(crate) fn with_room_for(tree: &Quadtree) -> Self {
        Self { entries: std::iter::repeat_with(|| None).take(tree.arena().places()).collect() }
    }

    /// A map with a value for every node of `tree`. `value` is called on the nodes in preorder.
    pub fn from_fn<'t>(tree: &'t Quadtree, mut value: impl FnMut(Node<'t>) -> T) -> Self {
        let mut map = Self::with_room_for(tree);
        map.extend(tree.nodes().map(|node| (node.id(), value(node))));
        map
    }

    /// Sets a node's value and returns its old one.
    ///
    /// If the id's node was removed, and a newer node that reuses its storage has a value, nothing is stored.
    ///
    /// Use a map with only one tree. An id from another tree can overwrite an unrelated value, which is then dropped
    /// and not returned.
    pub fn insert(&mut self, id: NodeId, value: T) -> Option<T> {
        if self.entries.len() <= id.place.index() {
            self.entries.resize_with(id.place.index() + 1, || None);
        }
        let entry = &mut self.entries[id.place.index()];
        if entry.as_ref().is_some_and(|old| old.stamp == id.stamp && old.version > id.version) {
            return None;
        }
        let old = entry.replace(Entry { stamp: id.stamp, version: id.version, value })?;
        old.is_for(id).then_some(old.value)
    }

    /// A node's value, if it has one.
    pub fn get(&self, id: NodeId) -> Option<&T> {
        let entry = self.entries.get(id.place.index())?.as_ref()?;
        entry.is_for(id).then_some(&entry.value)
    }

    /// The value of a node, or else the value of its nearest ancestor that has one. So when an edit splits a leaf,
    /// the new leaves inherit that leaf's value.
    ///
    /// When an edit merges leaves, their values are lost. To keep data by position, regardless of edits, store it in
    /// a [`ValueTree`](crate::ValueTree).
    ///
    /// ```
    /// # use quadmask::{Color, NodeMap, Quadtree};
    /// let mut tree = Quadtree::from_fn(16, 16, |x, _| x >= 8)?;
    /// let mut owners = NodeMap::new();
    /// owners.insert(tree.leaf_at(2, 2).unwrap().id(), "miller");
    ///
    /// tree.set_pixel(5, 5, Color::Black)?;
    /// let leaf = tree.leaf_at(2, 2).unwrap();
    /// assert_eq!((owners.get(leaf.id()), owners.inherited(leaf)), (None, Some(&"miller")));
    /// assert_eq!(owners.inherited(tree.leaf_at(2, 12).unwrap()), None);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn inherited<'t>(&self, node: impl Into<Node<'t>>) -> Option<&T> {
        successors(Some(node.into()), |node| node.father()).find_map(|node| self.get(node.id()))
    }

    /// A mutable reference to a node's value, if it has one.
    pub fn get_mut(&mut self, id: NodeId) -> Option<&mut T> {
        let entry = self.entries.get_mut(id.place.index())?.as_mut()?;
        entry.is_for(id).then_some(&mut entry.value)
    }

    /// Removes a node's value and returns it.
    pub fn remove(&mut self, id: NodeId) -> Option<T> {
        let entry = self.entries.get_mut(id.place.index())?.take_if(|entry| entry.is_for(id))?;
        Some(entry.value)
    }

    /// Every id and its value, in unspecified order. The ids of nodes that edits have removed are included.
    pub fn iter(&self) -> impl Iterator<Item = (NodeId, &T)> {
        self.entries.iter().zip(0..).filter_map(|(entry, place)| {
            let Entry { stamp, version, value } = entry.as_ref()?;
            Some((NodeId { place: Place(place), version: *version, stamp: *stamp }, value))
        })
    }
}

impl<T> Default for NodeMap<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Extend<(NodeId, T)> for NodeMap<T> {
    fn extend<I: IntoIterator<Item = (NodeId, T)>>(&mut self, pairs: I) {
        for (id, value) in pairs {
            self.insert(id, value);
        }
    }
}

impl<T> FromIterator<(NodeId, T)> for NodeMap<T> {
    fn from_iter<I: IntoIterator<Item = (NodeId, T)>>(pairs: I) -> Self {
        let mut map = Self::new();
        map.extend(pairs);
        map
    }
}

const NO_VALUE: &str = "the NodeMap has no value for this id";

impl<T> Index<NodeId> for NodeMap<T> {
    type Output = T;

    fn index(&self, id: NodeId) -> &T {
        self.get(id).expect(NO_VALUE)
    }
}

impl<T> IndexMut<NodeId> for NodeMap<T> {
    fn index_mut(&mut self, id: NodeId) -> &mut T {
        self.get_mut(id).expect(NO_VALUE)
    }
}
