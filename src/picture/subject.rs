//! What a picture is to show.

use super::legend::Entry;
use super::line;
use super::palette::{self, Rgb};
use crate::geometry::{Connectivity, Quadrant, Rect};
use crate::region::Components;
use crate::route::Route;
use crate::tree::{Leaf, Node, Quadtree};
use crate::valued::{Cube, ValueTree};

/// A picture of a tree's blocks, as SVG or pixels.
///
/// The image is scaled by a power of two to fit the picture's size. Blocks that are too small to draw are blended
/// into their mean color, so the file stays small even for a gigapixel map.
///
/// ```
/// use quadmask::{Quadtree, io::Picture};
///
/// let tree = Quadtree::from_fn(64, 64, |x, y| x * x + y * y < 2500)?;
/// let picture = Picture::new(&tree).highlight(tree.leaf_at(20, 35).unwrap()).size(256);
/// assert_eq!(picture.to_rgb_image().dimensions(), (256, 256));
/// assert!(picture.to_svg().starts_with("<svg"));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Picture<'a> {
    pub(super) source: Source<'a>,
    pub(super) size: u32,
    window: Option<Rect>,
    focus: Option<Rect>,
    pub(super) components: Option<&'a Components>,
    /// The blocks that stand in for the leaves, if any do.
    pub(super) mesh: &'a [Cube<2>],
    pub(super) marks: Vec<(Rect, Rgb)>,
    pub(super) frames: Vec<(Rect, Rgb)>,
    pub(super) lines: Vec<Vec<line::Point>>,
    pub(super) legend: Vec<Entry>,
}

#[derive(Clone, Debug)]
pub(super) enum Source<'a> {
    Mask(&'a Quadtree),
    Colors(Box<ValueTree<Rgb>>),
}

impl<'a> Picture<'a> {
    pub(super) fn of_source(source: Source<'a>) -> Self {
        Self {
            source,
            size: 1600,
            window: None,
            focus: None,
            components: None,
            mesh: &[],
            marks: Vec::new(),
            frames: Vec::new(),
            lines: Vec::new(),
            legend: Vec::new(),
        }
    }

    fn image(&self) -> Rect {
        match &self.source {
            Source::Mask(tree) => tree.rect(),
            Source::Colors(tree) => tree.bounds().into(),
        }
    }

    /// A picture of the whole image, with BLACK blocks dark and WHITE ones light.
    pub fn new(tree: &'a Quadtree) -> Self {
        Self::of_source(Source::Mask(tree))
    }

    /// Sets the maximum length of the picture's longer side, in pixels. The default is 1600, and the value is
    /// clamped to the range from 16 to 16384.
    #[must_use]
    pub fn size(self, pixels: u32) -> Self {
        Self { size: pixels.clamp(16, 16384), ..self }
    }

    /// Shows only this part of the image. A window that misses the image is ignored.
    #[must_use]
    pub fn window(self, rect: Rect) -> Self {
        Self { window: rect.intersection(self.image()), ..self }
    }

    /// Draws each connected component in a color chosen by its label.
    #[must_use]
    pub fn components(self, components: &'a Components) -> Self {
        Self { components: Some(components), ..self }
    }

    /// Shows `leaf` in red, the leaves along its sides in orange, and those that touch only a corner in green. If
    /// `leaf` would be too small to see and no window is set, the picture zooms in on it.
    #[must_use]
    pub fn highlight(mut self, leaf: Leaf<'_>) -> Self {
        let corners = Quadrant::ALL.into_iter().filter_map(|corner| leaf.corner_neighbor(corner));
        let mut add = |leaf: Leaf<'_>, pair: [Rgb; 2]| {
            self.marks.push((leaf.rect(), pair[leaf.color() as usize]))
        };
        corners.for_each(|leaf| add(leaf, palette::CORNER));
        leaf.all_neighbors(Connectivity::Four)
            .into_iter()
            .for_each(|leaf| add(leaf, palette::SIDE));
        add(leaf, palette::FOCUS);
        Self { focus: Some(leaf.block().rect()), ..self }
    }

    /// Draws these leaves in one color, on top of the blocks. Each leaf covers at least one pixel of the picture.
    #[must_use]
    pub fn mark<'t>(mut self, leaves: impl IntoIterator<Item = Leaf<'t>>, rgb: [u8; 3]) -> Self {
        self.marks.extend(leaves.into_iter().map(|leaf| (leaf.rect(), rgb)));
        self
    }

    /// Draws a frame around each of these nodes. A node may be GRAY, and the blocks inside its frame stay visible.
    #[must_use]
    pub fn frame<'t>(
        mut self,
        nodes: impl IntoIterator<Item = impl Into<Node<'t>>>,
        rgb: [u8; 3],
    ) -> Self {
        self.frames.extend(nodes.into_iter().map(|node| (node.into().block().rect(), rgb)));
        self
    }

    /// Draws a path over the blocks, from a green dot to a red one.
    #[must_use]
    pub fn path(mut self, route: &Route) -> Self {
        self.lines.push(route.points().to_vec());
        self
    }

    /// Takes the name, the color and the area of each value.
    pub(crate) fn with_legend(self, values: impl Iterator<Item = (String, Rgb, u64)>) -> Self {
        Self {
            legend: values.map(|(name, color, area)| Entry { name, color, area }).collect(),
            ..self
        }
    }

    /// The part of the image that the picture shows.
    pub fn view(&self) -> Rect {
        let image = self.image();
        let longer_side = u64::from(image.width().max(image.height()));
        let is_tiny =
            |focus: &Rect| u64::from(focus.width()) * u64::from(self.size) < 12 * longer_side;
        let zoomed = self.focus.filter(is_tiny).and_then(|focus| {
            focus
                .grown(focus.width().saturating_mul(8).max(32), Rect::new(0, 0, u32::MAX, u32::MAX))
                .intersection(image)
        });
        self.window.or(zoomed).unwrap_or(image)
    }
}
