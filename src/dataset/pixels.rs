//! The six kinds of tree that a dataset can hold, and the macros that run one expression on any of them.

use std::any::Any;
use std::hash::Hash;
use std::sync::Arc;

use crate::advice::{PAGE, STACK};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Ground;
use crate::limits::Limits;
use crate::tree::Quadtree;
use crate::valued::{Octree, ValueTree};

/// Each tree is shared, so that a clone costs nothing until it is edited.
#[derive(Clone, Debug)]
pub(super) enum Pixels {
    Mask(Arc<Quadtree>),
    VolumeMask(Arc<Octree<bool>>),
    /// The codes of values of up to 32 bits.
    Image(Arc<ValueTree<u32>>),
    Volume(Arc<Octree<u32>>),
    /// The codes of values of 64 bits.
    WideImage(Arc<ValueTree<u64>>),
    WideVolume(Arc<Octree<u64>>),
}

/// An expression on the tree of a label map, or one for an image and one for a volume. The arms that follow are
/// for the masks.
macro_rules! on_labels {
    ($pixels:expr, |$tree:ident| $either:expr; $($masks:tt)*) => {
        on_labels!($pixels, |$tree| $either, $either; $($masks)*)
    };
    ($pixels:expr, |$tree:ident| $image:expr, $volume:expr; $($masks:tt)*) => {
        match $pixels {
            Pixels::Image($tree) => $image,
            Pixels::WideImage($tree) => $image,
            Pixels::Volume($tree) => $volume,
            Pixels::WideVolume($tree) => $volume,
            $($masks)*
        }
    };
}

/// An expression on any `ValueTree`. The arm that follows is for a `Quadtree`.
macro_rules! on_values {
    ($pixels:expr, |$tree:ident| $result:expr; $($mask:tt)*) => {
        on_labels!($pixels, |$tree| $result; Pixels::VolumeMask($tree) => $result, $($mask)*)
    };
}

/// An expression on a tree of any kind.
macro_rules! on_any {
    ($pixels:expr, |$tree:ident| $result:expr) => {
        on_values!($pixels, |$tree| $result; Pixels::Mask($tree) => $result)
    };
}

macro_rules! from_trees {
    ($($variant:ident $tree:ty,)*) => {$(
        impl From<$tree> for Pixels {
            fn from(tree: $tree) -> Self {
                Self::$variant(Arc::new(tree))
            }
        }
    )*};
}

from_trees! {
    Mask Quadtree,
    VolumeMask Octree<bool>,
    Image ValueTree<u32>,
    Volume Octree<u32>,
    WideImage ValueTree<u64>,
    WideVolume Octree<u64>,
}

/// The integer that a tree stores for a value. Outside the trees, every code is a `u64`.
pub(super) trait Code: Copy + Ord + Hash + Send + Sync + Into<u64> + 'static {
    fn of(code: u64) -> Self;

    #[inline]
    fn wide(self) -> u64 {
        self.into()
    }
}

impl Code for bool {
    #[inline]
    fn of(code: u64) -> Self {
        code != 0
    }
}

impl Code for u32 {
    #[inline]
    fn of(code: u64) -> Self {
        code as Self
    }
}

impl Code for u64 {
    #[inline]
    fn of(code: u64) -> Self {
        code
    }
}

/// A tree that can be edited behind an `Arc`.
pub(super) trait Shared<T> {
    /// The tree, which is copied first if another dataset holds it too.
    fn to_edit(&mut self) -> Result<&mut T>;
}

impl Shared<Quadtree> for Arc<Quadtree> {
    fn to_edit(&mut self) -> Result<&mut Quadtree> {
        Quadtree::unshared(self)
    }
}

impl<C: Code, const D: usize> Shared<ValueTree<C, D>> for Arc<ValueTree<C, D>> {
    fn to_edit(&mut self) -> Result<&mut ValueTree<C, D>> {
        ValueTree::unshared(self)
    }
}

impl Pixels {
    /// A mask with no region.
    pub(super) fn blank(size: &[u32]) -> Result<Self> {
        match *size {
            [width, height] => Quadtree::new(width, height).map(Self::from),
            [width, height, depth] => Octree::new([width, height, depth], false).map(Self::from),
            _ => Err(Error::argument(format!(
                "{size:?} is no size; give two sides, or three for a volume"
            ))),
        }
    }

    pub(super) fn is_mask(&self) -> bool {
        matches!(self, Self::Mask(_) | Self::VolumeMask(_))
    }

    pub(super) fn size(&self) -> Vec<u32> {
        on_any!(self, |tree| tree.size().to_vec())
    }

    pub(super) fn axes(&self) -> usize {
        on_any!(self, |tree| tree.size().len())
    }

    pub(super) fn ground(&self) -> &Ground {
        on_any!(self, |tree| &tree.ground)
    }

    pub(super) fn set_ground(&mut self, ground: Ground) -> Result<()> {
        let ground = ground.for_axes(self.axes());
        on_any!(self, |tree| tree.to_edit()?.ground = ground);
        Ok(())
    }

    pub(super) fn limits(&self) -> Limits {
        on_values!(self, |tree| tree.limits; Self::Mask(tree) => tree.limits())
    }

    pub(super) fn set_limits(&mut self, limits: Limits) -> Result<()> {
        on_any!(self, |tree| tree.to_edit()?.set_limits(limits));
        Ok(())
    }

    /// The tree, if it is of this type.
    pub(super) fn get<C: Code, const D: usize>(&self) -> Result<&Arc<ValueTree<C, D>>> {
        on_any!(self, |tree| (tree as &dyn Any).downcast_ref()).ok_or_else(unlike)
    }

    /// A tree of `bool` as the mask of its dimension.
    pub(super) fn of_bools<const D: usize>(tree: ValueTree<bool, D>) -> Result<Self> {
        let any: Arc<dyn Any + Send + Sync> = Arc::new(tree);
        match any.downcast::<ValueTree<bool>>() {
            Ok(image) => image.to_tree().map(Self::from),
            Err(other) => other.downcast().map(Self::VolumeMask).map_err(|_| unlike()),
        }
    }

    /// A mask of `D` axes as a tree of `bool`.
    pub(super) fn bools<const D: usize>(&self) -> Result<Arc<ValueTree<bool, D>>> {
        let Self::Mask(tree) = self else { return self.get().cloned() };
        let any: Arc<dyn Any + Send + Sync> = Arc::new(tree.to_values(true, false)?);
        any.downcast().map_err(|_| unlike())
    }

    /// The nodata that a mask keeps beside its region.
    pub(super) fn gaps(&self) -> Option<Self> {
        match self {
            Self::Mask(tree) => tree.nodata.clone().map(Self::Mask),
            Self::VolumeMask(tree) => tree.nodata.clone().map(Self::VolumeMask),
            _ => None,
        }
    }

    /// Sets a mask's nodata, or removes it with `None`.
    pub(super) fn set_gaps(&mut self, gaps: Option<Self>) -> Result<()> {
        match (self, gaps) {
            (Self::Mask(tree), Some(Self::Mask(gaps))) => {
                tree.to_edit()?.set_nodata(Some(Arc::unwrap_or_clone(gaps)))
            }
            (Self::VolumeMask(tree), Some(Self::VolumeMask(gaps))) => {
                tree.to_edit()?.set_nodata(Some(Arc::unwrap_or_clone(gaps)))
            }
            (any, None) => on_any!(any, |tree| tree.to_edit().map(|tree| tree.nodata = None)),
            _ => Err(unlike()),
        }
    }
}

/// The numbers of a corner or a size, which must be one for each axis.
pub(super) fn on_axes<T: Copy, const D: usize>(numbers: &[T]) -> Result<[T; D]> {
    numbers.try_into().map_err(|_| match numbers.len() {
        3 => no_z(),
        len => Error::argument(format!("there are {len} numbers for {D} axes; give one for each")),
    })
}

pub(super) fn no_z() -> Error {
    Error::argument(format!("an image has no z; {STACK} reads pages as a volume"))
}

pub(super) fn no_image() -> Error {
    Error::argument(format!("this is a volume; take a slice of it, or read one with {PAGE}"))
}

pub(super) fn no_mask() -> Error {
    Error::argument("this is a label map, and the step needs a mask; select some values first")
}

pub(super) fn no_labels() -> Error {
    Error::argument("this is a mask, and the step needs a label map; read the file's values")
}

pub(super) fn unlike() -> Error {
    let message = format!(
        "one is an image and the other a volume; read both with {STACK}, or both with {PAGE}"
    );
    Error::new(ErrorKind::SizeMismatch, message)
}
