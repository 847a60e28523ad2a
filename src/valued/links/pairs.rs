//! A top-down pass that visits every pair of adjacent leaves once, and the `NodeMap` methods for a `ValueTree`.

use std::iter::successors;

use crate::tree::NodeMap;
use crate::valued::{ValueLeaf, ValueNode, ValueTree};

/// # Adjacent pairs
impl<T: Copy + Eq, const D: usize> ValueTree<T, D> {
    /// Calls `visit(a, axis, b)` once for each pair of leaves that share part of a face. `b` comes after `a` along
    /// `axis`. For work on the whole image this is faster than asking each leaf for its neighbors.
    ///
    /// ```
    /// # use quadmask::ValueTree;
    /// let (tree, mut pairs) = (ValueTree::from_slice([3, 1], &['a', 'a', 'b'])?, Vec::new());
    /// tree.for_each_adjacent_pair(|a, axis, b| pairs.push((a.value(), axis, b.value())));
    /// assert_eq!(pairs, [('a', 0, 'b')]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn for_each_adjacent_pair<'t>(
        &'t self,
        mut visit: impl FnMut(ValueLeaf<'t, T, D>, usize, ValueLeaf<'t, T, D>),
    ) {
        for node in self.nodes().filter(|node| node.is_gray()) {
            for axis in 0..D {
                for near in near_sons::<D>(axis) {
                    across(node.son(near), axis, node.son(near | 1 << axis), &mut visit);
                }
            }
        }
    }
}

/// The numbers of the sons in the first half along an axis.
fn near_sons<const D: usize>(axis: usize) -> impl Iterator<Item = usize> {
    (0..1 << D).filter(move |son| son >> axis & 1 == 0)
}

/// Visits the pairs of leaves on the two sides of the seam between two nodes. `None` is padding.
fn across<'t, T: Copy + Eq, const D: usize>(
    a: Option<ValueNode<'t, T, D>>,
    axis: usize,
    b: Option<ValueNode<'t, T, D>>,
    visit: &mut impl FnMut(ValueLeaf<'t, T, D>, usize, ValueLeaf<'t, T, D>),
) {
    let Some((a, b)) = a.zip(b) else { return };
    if let Some((a, b)) = a.to_leaf().zip(b.to_leaf()) {
        return visit(a, axis, b);
    }
    let son =
        |node: ValueNode<'t, T, D>, son| if node.is_gray() { node.son(son) } else { Some(node) };
    near_sons::<D>(axis)
        .for_each(|near| across(son(a, near | 1 << axis), axis, son(b, near), visit));
}

/// # For trees of values
///
/// The methods that take a node id also accept the ids of a [`ValueTree`].
impl<V> NodeMap<V> {
    /// Builds a map with an entry for every node of a [`ValueTree`], by calling a function on each node in preorder.
    ///
    /// ```
    /// # use quadmask::{NodeMap, ValueTree};
    /// let mut land = ValueTree::new([8, 8], 'w')?;
    /// let areas = NodeMap::from_value_tree(&land, |node| node.bounds().area());
    /// land.set_pixel([5, 5], 'f')?;
    /// let leaf = land.leaf_at([0, 0]).unwrap();
    /// assert_eq!((areas.get(leaf.id()), areas.inherited_by(leaf)), (None, Some(&64)));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn from_value_tree<'t, T: Copy + Eq, const D: usize>(
        tree: &'t ValueTree<T, D>,
        mut value: impl FnMut(ValueNode<'t, T, D>) -> V,
    ) -> Self {
        tree.nodes().map(|node| (node.id(), value(node))).collect()
    }

    /// The entry for a node of a [`ValueTree`], or else the entry for its nearest ancestor that has one.
    pub fn inherited_by<'t, T: Copy + Eq + 't, const D: usize>(
        &self,
        node: impl Into<ValueNode<'t, T, D>>,
    ) -> Option<&V> {
        successors(Some(node.into()), |node| node.father()).find_map(|node| self.get(node.id()))
    }
}
