//! Connected components, and queries on them.

mod label;
pub(super) mod piece;
mod room;
mod tiles;

use std::sync::OnceLock;
use std::{fmt, slice};

use self::label::Labelling;
use super::forest::Members;
use super::moments::Moments;
use crate::error::{Error, Result};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Connectivity, Ground, Quadrant, Rect};
use crate::limits::Limits;
use crate::memory::{collected, or_panic};
use crate::tree::{Color, Draft, Leaf, Part, Quadtree};

/// # Connected components
impl Quadtree {
    /// The connected components of the BLACK pixels, each with its area, bounding box and centroid.
    ///
    /// ```
    /// # use quadmask::{Connectivity, Quadtree};
    /// let diagonal = Quadtree::from_fn(5, 5, |x, y| x == y)?;
    /// assert_eq!(diagonal.components(Connectivity::Four).len(), 5);
    /// assert_eq!(diagonal.components(Connectivity::Eight).len(), 1);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Panics
    /// If the components do not fit in memory. [`Dataset::components`](crate::Dataset::components) returns an error
    /// instead.
    pub fn components(&self, connectivity: Connectivity) -> Components {
        self.components_of(Color::Black, connectivity)
    }

    /// The connected components of the pixels of `color`. WHITE components do not connect through the padding.
    ///
    /// ```
    /// # use quadmask::{Color, Connectivity, Quadtree};
    /// let wall = Quadtree::from_fn(3, 3, |x, _| x == 1)?;
    /// assert_eq!(wall.components_of(Color::White, Connectivity::Eight).len(), 2);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn components_of(&self, color: Color, connectivity: Connectivity) -> Components {
        or_panic(self.try_components(color, connectivity))
    }

    /// Like `components_of`, but returns an error if memory runs out.
    pub(crate) fn try_components(
        &self,
        color: Color,
        connectivity: Connectivity,
    ) -> Result<Components> {
        room::check(self, color)?;
        let (labelling, moments) = tiles::label((self, color, connectivity));
        let all =
            moments.into_iter().enumerate().map(|(label, moments)| Component { label, moments });
        Ok(Components {
            image: self.rect(),
            ground: self.ground.clone(),
            limits: self.limits(),
            labelling,
            all: collected(all)?,
            members: OnceLock::new(),
        })
    }
}

/// The connected components of an image, as it was when [`Quadtree::components`] was called.
///
/// Labels count from 0, in an order that depends only on the pixels. The image that [`to_labels`](Self::to_labels)
/// returns holds each label plus 1, and uses 0 for the other color.
///
/// ```
/// use quadmask::{Connectivity, Quadtree};
///
/// let tree = Quadtree::from_fn(8, 4, |x, _| x != 2)?;
/// let islands = tree.components(Connectivity::Eight);
///
/// let largest = islands.iter().max_by_key(|island| island.area()).unwrap();
/// assert_eq!(largest.bounding_box().to_string(), "5×4 at (3, 0)");
/// assert_eq!(islands.label_at(7, 0), Some(largest.label()));
/// assert_eq!(islands.to_tree(largest.label())?.area(), 20);
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct Components {
    pub(crate) image: Rect,
    pub(crate) ground: Ground,
    pub(crate) limits: Limits,
    labelling: Labelling,
    all: Vec<Component>,
    /// The pieces of each label, computed on first use.
    members: OnceLock<Members>,
}

impl Components {
    /// The number of components.
    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Whether there are no components.
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The component with this label.
    pub fn get(&self, label: usize) -> Option<&Component> {
        self.all.get(label)
    }

    /// The components in the order of their labels.
    pub fn iter(&self) -> slice::Iter<'_, Component> {
        self.all.iter()
    }

    /// The label of a pixel, or `None` if it has the other color or is outside the image.
    ///
    /// The lookup is one descent from the root, as in [`Quadtree::leaf_at`].
    pub fn label_at(&self, x: u32, y: u32) -> Option<usize> {
        let mut pieces = self.pieces_in(self.image.contains(x, y).then(|| Block::at(x, y, 0))?)?;
        pieces.find(|(_, word)| word & cell::of_pixel(x, y) != 0).map(|(label, _)| label)
    }

    /// The labels and the words of the pieces in the leaf or the cell that holds `block`, if one does.
    pub(crate) fn pieces_in(&self, block: Block) -> Option<impl Iterator<Item = (usize, u64)>> {
        let (mut patch, mut level) =
            (self.labelling.root, Draft::top(self.image.width(), self.image.height()).level());
        while let Some(sons) = self.labelling.sons(patch) {
            level = level.checked_sub(1).filter(|&below| below >= block.level())?;
            patch = sons[Quadrant::of_pixel(block.x(), block.y(), level) as usize];
        }
        Some(patch.pieces().map(|piece| {
            (self.labelling.labels[piece] as usize, self.labelling.pieces[piece].pixels)
        }))
    }

    /// Calls `visit` with the label, the block and the word of each piece.
    pub(crate) fn for_each_piece(&self, mut visit: impl FnMut(usize, Block, u64)) {
        for (piece, &label) in self.labelling.pieces.iter().zip(&self.labelling.labels) {
            visit(label as usize, piece.block(), piece.pixels);
        }
    }

    /// The label of a leaf of the image, or `None` if it has the other color.
    pub fn label_of(&self, leaf: Leaf<'_>) -> Option<usize> {
        self.label_at(leaf.block().x(), leaf.block().y())
    }

    /// A mask in which only the component with this label is BLACK. It has the original's size, georeference and node
    /// limit. The first call indexes all components. After that, the cost depends only on this component's size.
    ///
    /// # Errors
    /// If there is no such label, or the mask has too many nodes. [`Quadtree::complement`] explains how that can
    /// happen.
    pub fn to_tree(&self, label: usize) -> Result<Quadtree> {
        if label >= self.len() {
            return Err(Error::argument(format!(
                "there is no label {label}; give one below {}",
                self.len()
            )));
        }
        let pieces =
            self.members.get_or_init(|| Members::new(&self.labelling.labels, self.len())).of(label);
        let pieces = pieces.iter().map(|&piece| self.labelling.pieces[piece as usize]);
        let mut shapes = pieces.map(|piece| (piece.block(), piece.pixels)).peekable();
        let top = |draft: &mut Draft, top| draft.shapes(top, self.image, &mut shapes);
        let tree = Draft::build(self.image.width(), self.image.height(), Limits::none(), top)?;
        Ok(tree.with_limits(self.limits).on(self.ground.clone()))
    }

    /// Drafts the subtree for `root`. A pixel is BLACK if `is_black` accepts its label, which is `None` for the other
    /// color.
    pub(super) fn draft(
        &self,
        draft: &mut Draft,
        root: Block,
        is_black: &impl Fn(Option<usize>) -> bool,
    ) -> Result<Part> {
        self.draft_node(draft, self.labelling.root, root, is_black)
    }

    fn draft_node(
        &self,
        draft: &mut Draft,
        node: label::Patch,
        block: Block,
        is_black: &impl Fn(Option<usize>) -> bool,
    ) -> Result<Part> {
        if !self.image.meets(block.rect()) {
            return Ok(Part::WHITE);
        }
        if let Some(sons) = self.labelling.sons(node) {
            return draft.split(|draft, q| {
                self.draft_node(draft, sons[q as usize], block.quarter(q), is_black)
            });
        }
        let mut word = if is_black(None) { !0 } else { 0 };
        for piece in node.pieces() {
            if is_black(Some(self.labelling.labels[piece] as usize)) != is_black(None) {
                word ^= self.labelling.pieces[piece].pixels;
            }
        }
        match word {
            0 => Ok(Part::WHITE),
            _ if block.level() > CELL_LEVEL => draft.rect(block, self.image),
            _ => Ok(draft.cell(word & cell::clip(self.image, block))),
        }
    }
}

impl<'a> IntoIterator for &'a Components {
    type Item = &'a Component;
    type IntoIter = slice::Iter<'a, Component>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Debug for Components {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Components").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// The measures of one of the [`Components`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Component {
    label: usize,
    moments: Moments,
}

impl Component {
    /// The component's label, counted from 0.
    pub fn label(&self) -> usize {
        self.label
    }

    /// The number of pixels in the component.
    pub fn area(&self) -> u64 {
        self.moments.area
    }

    /// The smallest rectangle around the component.
    pub fn bounding_box(&self) -> Rect {
        self.moments.bounds
    }

    /// The mean of the centers of the component's pixels. The center of pixel (0, 0) is (0.5, 0.5).
    pub fn centroid(&self) -> (f64, f64) {
        self.moments.centroid()
    }
}

impl fmt::Debug for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Component")
            .field("label", &self.label)
            .field("area", &self.area())
            .field("bounding_box", &self.bounding_box())
            .field("centroid", &self.centroid())
            .finish()
    }
}
