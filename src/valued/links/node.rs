//! Handles on the nodes of a tree of values.

use std::hash::{Hash, Hasher};
use std::iter::{self, FusedIterator};
use std::ops::Deref;
use std::{fmt, ptr};

use super::arena::{Arena, Entry};
use crate::tree::NodeId;
use crate::valued::space::bounds::Bounds;
use crate::valued::space::cube::Cube;
use crate::valued::tree::ValueTree;

/// A node of a [`ValueTree`]: either a leaf, or a GRAY node, which is split into sons. Every node has at least one
/// pixel in the image.
///
/// Two handles are equal when they are the same node of the same tree.
#[derive(Clone, Copy)]
pub struct ValueNode<'t, T, const D: usize = 2> {
    pub(in crate::valued) tree: &'t ValueTree<T, D>,
    /// The tree's links, which are known to have been built.
    pub(in crate::valued) arena: &'t Arena<T, D>,
    pub(in crate::valued) place: u32,
}

/// # Links and contents
impl<'t, T: Copy + Eq, const D: usize> ValueNode<'t, T, D> {
    const LAST_SON: u32 = (1 << D) - 1;

    #[inline]
    pub(in crate::valued) fn entry(self) -> Entry<T> {
        self.arena.entry(self.place)
    }

    #[inline]
    pub(in crate::valued) fn cube(self) -> Cube<D> {
        self.arena.cube(self.place)
    }

    /// An id that can outlive this handle, and be a key of a [`NodeMap`](crate::NodeMap).
    pub fn id(self) -> NodeId {
        NodeId::new(self.place, self.arena.version(self.place), self.tree.stamp)
    }

    /// The node one level up, or `None` for the root.
    #[inline]
    pub fn father(self) -> Option<Self> {
        (self.place != 0).then(|| Self { place: self.arena.father(self.place), ..self })
    }

    /// The son with this number, or `None` if this node is a leaf or the son lies wholly in the padding. Bit `i` of the
    /// number is set for the far half along axis `i`, so in two dimensions the order is NW, NE, SW, SE.
    #[inline]
    pub fn son(self, number: usize) -> Option<Self> {
        let Entry::Gray(first) = self.entry() else { return None };
        let son = (number < 1 << D).then(|| Self { place: first + number as u32, ..self });
        son.filter(|son| son.entry() != Entry::Padding)
    }

    /// The sons that are not in the padding.
    pub fn sons(self) -> impl FusedIterator<Item = Self> + Clone {
        (0..1 << D).filter_map(move |number| self.son(number))
    }

    /// This node's [number](Self::son) among its father's sons, or `None` for the root.
    #[inline]
    pub fn son_type(self) -> Option<usize> {
        (self.place != 0).then_some((self.place & Self::LAST_SON) as usize)
    }

    /// The value of all this node's pixels, or `None` if the node is GRAY.
    #[inline]
    pub fn value(self) -> Option<T> {
        self.entry().value()
    }

    /// Whether this node is GRAY, which means that it has sons.
    #[inline]
    pub fn is_gray(self) -> bool {
        matches!(self.entry(), Entry::Gray(_))
    }

    /// The base-2 logarithm of the side of this node's block. A single pixel has level 0.
    #[inline]
    pub fn level(self) -> u8 {
        self.cube().level
    }

    /// The part of this node's block that is in the image.
    #[inline]
    pub fn bounds(self) -> Bounds<D> {
        self.cube().clipped(self.tree.size())
    }

    /// This node as a [`ValueLeaf`], or `None` if it is GRAY.
    #[inline]
    pub fn to_leaf(self) -> Option<ValueLeaf<'t, T, D>> {
        self.value().map(|value| ValueLeaf { node: self, value })
    }

    /// This node and its descendants in preorder, skipping the whole subtree of each node that `is_wanted` rejects.
    #[inline]
    pub(crate) fn preorder(
        self,
        is_wanted: impl Fn(Self) -> bool + Clone,
    ) -> impl FusedIterator<Item = Self> + Clone {
        iter::successors(Some(self).filter(|&top| is_wanted(top)), move |&node| {
            let mut next = node.son(0).or_else(|| node.after_subtree(self.place))?;
            while next.entry() == Entry::Padding || !is_wanted(next) {
                next = next.after_subtree(self.place)?;
            }
            Some(next)
        })
    }

    /// The next place in preorder that is not below this one, but is below `top`.
    #[inline]
    fn after_subtree(mut self, top: u32) -> Option<Self> {
        while self.place != top && self.place & Self::LAST_SON == Self::LAST_SON {
            self.place = self.arena.father(self.place);
        }
        (self.place != top).then_some(Self { place: self.place + 1, ..self })
    }
}

/// A leaf of a [`ValueTree`]: a node whose pixels all have one value. It dereferences to its [`ValueNode`], so it has
/// that type's methods too.
#[derive(Clone, Copy)]
pub struct ValueLeaf<'t, T, const D: usize = 2> {
    node: ValueNode<'t, T, D>,
    value: T,
}

impl<'t, T: Copy + Eq, const D: usize> ValueLeaf<'t, T, D> {
    /// The value of all this leaf's pixels.
    #[inline]
    pub fn value(self) -> T {
        self.value
    }

    /// This leaf as a plain node.
    #[inline]
    pub fn node(self) -> ValueNode<'t, T, D> {
        self.node
    }
}

impl<'t, T, const D: usize> Deref for ValueLeaf<'t, T, D> {
    type Target = ValueNode<'t, T, D>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.node
    }
}

impl<'t, T, const D: usize> From<ValueLeaf<'t, T, D>> for ValueNode<'t, T, D> {
    #[inline]
    fn from(leaf: ValueLeaf<'t, T, D>) -> Self {
        leaf.node
    }
}

macro_rules! by_identity {
    ($($handle:ident)*) => {$(
        impl<T, const D: usize> PartialEq for $handle<'_, T, D> {
            fn eq(&self, other: &Self) -> bool {
                self.place == other.place && ptr::eq(self.tree, other.tree)
            }
        }

        impl<T, const D: usize> Eq for $handle<'_, T, D> {}

        impl<T, const D: usize> Hash for $handle<'_, T, D> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.place.hash(state);
            }
        }

        impl<T: Copy + Eq + fmt::Debug, const D: usize> fmt::Debug for $handle<'_, T, D> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.entry().value() {
                    Some(value) => write!(f, "{value:?} in {}", self.bounds()),
                    None => write!(f, "Gray {}", self.bounds()),
                }
            }
        }
    )*};
}

by_identity!(ValueNode ValueLeaf);
