//! A picture as a list of colored rectangles, which both SVG and pixels are made from.

use image::RgbImage;

use super::balanced::Refined;
use super::blocks::{Blocks, Colored};
use super::legend::{self, Legend};
use super::line::{self, Point};
use super::palette::{self, Rgb};
use super::subject::{Picture, Source};
use crate::geometry::Rect;
use crate::valued::Cube;

/// A rectangle in the picture's pixels.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Patch {
    pub(super) rect: Rect,
    pub(super) fill: Rgb,
}

impl Patch {
    /// Whether the patch is large enough for an outline, which would cover a smaller one.
    pub(super) fn has_line(self) -> bool {
        self.rect.width().min(self.rect.height()) >= 4
    }

    /// Its outer three pixels on each side.
    fn edges(self) -> [Self; 4] {
        let (x, y, width, height) =
            (self.rect.x(), self.rect.y(), self.rect.width(), self.rect.height());
        let (across, down) = (width.min(3), height.min(3));
        [
            Rect::new(x, y, width, down),
            Rect::new(x, y + height - down, width, down),
            Rect::new(x, y, across, height),
            Rect::new(x + width - across, y, across, height),
        ]
        .map(|rect| Self { rect, ..self })
    }
}

pub(super) struct Scene {
    pub(super) width: u32,
    pub(super) height: u32,
    /// The part that shows the image. A legend lies under it.
    image: Rect,
    /// The blocks, which tile `image`.
    pub(super) blocks: Vec<Patch>,
    /// These are drawn on top, in order.
    pub(super) marks: Vec<Patch>,
    pub(super) lines: Vec<Vec<Point>>,
    pub(super) words: Vec<(Rect, String)>,
}

/// From the image's pixels to the picture's: `view`, times 2^`up`, over 2^`down`.
struct Scale {
    view: Rect,
    up: u8,
    down: u8,
}

impl Scale {
    fn fit(view: Rect, [width, height]: [u32; 2]) -> Self {
        // A small image gets at most 64 pixels for each of its own.
        let room = (width / view.width()).min(height / view.height());
        let up = room.checked_ilog2().unwrap_or(0).min(6) as u8;
        let mut scale = Self { view, up, down: 0 };
        while scale.all().width() > width || scale.all().height() > height {
            scale.down += 1;
        }
        scale
    }

    fn all(&self) -> Rect {
        self.apply(self.view).unwrap_or(self.view)
    }

    /// The blocks at the finest level of detail that gives no more than `most` of them.
    fn patches(&self, blocks: &impl Blocks, most: Option<usize>) -> Vec<Patch> {
        let is_few = |&level: &u8| {
            most.is_none_or(|most| blocks.visible(self.view, level).nth(most).is_none())
        };
        let finest = (self.down..).find(is_few).unwrap_or(self.down);
        let visible = blocks.visible(self.view, finest);
        visible
            .filter_map(|(rect, fill)| Some(Patch { rect: self.apply(rect)?, fill: fill() }))
            .collect()
    }

    /// Like `patches`, but for the blocks of `mesh` unless it is empty.
    fn refined(&self, leaves: &impl Blocks, mesh: &[Cube<2>], most: Option<usize>) -> Vec<Patch> {
        if mesh.is_empty() {
            self.patches(leaves, most)
        } else {
            self.patches(&Refined { leaves, mesh }, most)
        }
    }

    fn point(&self, (x, y): Point) -> Point {
        let scaled = |at: f64, origin: u32| {
            (at / f64::from(1_u32 << self.down) - f64::from(origin >> self.down))
                * f64::from(1 << self.up)
        };
        (scaled(x, self.view.x()), scaled(y, self.view.y()))
    }

    /// The picture's pixels that the visible part of `rect` reaches into.
    fn apply(&self, rect: Rect) -> Option<Rect> {
        let rect = rect.intersection(self.view)?;
        let span = |origin: u32, start: u32, end: u32| {
            let (first, last) = (start >> self.down, (end - 1) >> self.down);
            ((first - (origin >> self.down)) << self.up, (last - first + 1) << self.up)
        };
        let (x, width) = span(self.view.x(), rect.x(), rect.right());
        let (y, height) = span(self.view.y(), rect.y(), rect.bottom());
        Some(Rect::new(x, y, width, height))
    }
}

impl Picture<'_> {
    /// Renders the picture as an RGB image.
    pub fn to_rgb_image(&self) -> RgbImage {
        Scene::new(self, None).paint()
    }
}

impl Scene {
    pub(super) fn new(picture: &Picture<'_>, most_blocks: Option<usize>) -> Self {
        let (view, size) = (picture.view(), picture.size);
        let legend = Legend::new(&picture.legend, Scale::fit(view, [size; 2]).all().width(), size);
        let scale = Scale::fit(view, [size, size - legend.height]);
        let blocks = match &picture.source {
            Source::Mask(tree) => scale.refined(
                &Colored { tree, components: picture.components },
                picture.mesh,
                most_blocks,
            ),
            Source::Colors(tree) => scale.refined(&**tree, picture.mesh, most_blocks),
        };
        let patch = |rect: Rect, fill: Rgb| Some(Patch { rect: scale.apply(rect)?, fill });
        let mut marks: Vec<Patch> =
            picture.marks.iter().filter_map(|&(rect, fill)| patch(rect, fill)).collect();
        marks.dedup();
        marks.extend(
            picture
                .frames
                .iter()
                .filter_map(|&(rect, fill)| patch(rect, fill))
                .flat_map(Patch::edges),
        );
        let lines = picture
            .lines
            .iter()
            .map(|line| line.iter().map(|&point| scale.point(point)).collect())
            .collect();
        let image = scale.all();
        let under = |at: Rect| Rect::new(at.x(), at.y() + image.height(), at.width(), at.height());
        marks.extend(legend.swatches.iter().map(|&(rect, fill)| Patch { rect: under(rect), fill }));
        let words = legend.words.into_iter().map(|(rect, word)| (under(rect), word)).collect();
        let (width, height) = (image.width().max(legend.width), image.height() + legend.height);
        Self { width, height, image, blocks, marks, lines, words }
    }

    fn paint(&self) -> RgbImage {
        let mut image = RgbImage::from_pixel(self.width, self.height, legend::PAPER.into());
        for &patch in self.blocks.iter().chain(&self.marks) {
            let Patch { rect, fill } = patch;
            let line = if patch.has_line() { palette::line_on(fill) } else { fill };
            let outer = if self.image.meets(rect) { self.image } else { rect };
            for y in rect.y()..rect.bottom() {
                for x in rect.x()..rect.right() {
                    // Blocks share their lines, so each draws two, and the picture's edge the rest.
                    let on_line = x == rect.x()
                        || y == rect.y()
                        || x + 1 == outer.right()
                        || y + 1 == outer.bottom();
                    image[(x, y)].0 = if on_line { line } else { fill };
                }
            }
        }
        self.lines.iter().for_each(|points| line::paint(&mut image, points));
        self.words.iter().for_each(|(rect, word)| legend::paint_word(&mut image, *rect, word));
        image
    }
}
