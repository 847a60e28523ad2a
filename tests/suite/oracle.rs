//! Images as plain arrays, and what is true of them by brute force. No quadtree code answers here.

use std::fmt;
use std::io::Cursor;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use quadmask::io::{Format, Options};
use quadmask::{Block, Color, Direction, NodeType, Quadtree, Rect, Side, Threshold};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(857),
        failure_persistence: None,
        ..Default::default()
    }
}

#[derive(Clone, PartialEq)]
pub struct Pixels {
    pub width: u32,
    pub height: u32,
    pub black: Vec<bool>,
}

impl Pixels {
    pub fn from_fn(width: u32, height: u32, mut is_black: impl FnMut(u32, u32) -> bool) -> Self {
        let black = points(Rect::new(0, 0, width, height)).map(|(x, y)| is_black(x, y)).collect();
        Self { width, height, black }
    }

    pub fn of(tree: &Quadtree) -> Self {
        let black = tree.to_gray_image().unwrap().iter().map(|&luma| luma == 0).collect();
        Self { width: tree.width(), height: tree.height(), black }
    }

    /// Empty, full, checkerboard, noise of some density, or overlapping rectangles.
    pub fn random(width: u32, height: u32, seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        match rng.random_range(0..16) {
            0 => Self::from_fn(width, height, |_, _| false),
            1 => Self::from_fn(width, height, |_, _| true),
            2 => Self::from_fn(width, height, |x, y| (x + y) % 2 == 0),
            3..8 => {
                let (density, grain) = (
                    [0.01, 0.4, 0.6, 0.99][rng.random_range(0..4)],
                    [0, 0, 1, 3, 4][rng.random_range(0..5)],
                );
                let cells = Self::from_fn(width, height, |_, _| rng.random_bool(density));
                Self::from_fn(width, height, |x, y| cells.at(x >> grain, y >> grain))
            }
            _ => {
                let background = rng.random();
                let mut pixels = Self::from_fn(width, height, |_, _| background);
                for _ in 0..rng.random_range(1..14) {
                    let (grid, most) = (1 << rng.random_range(0..5), 1 << rng.random_range(0..7));
                    let [x, y] =
                        [width, height].map(|side| rng.random_range(0..side) / grid * grid);
                    let [w, h] = [(); 2].map(|()| rng.random_range(1..=most));
                    pixels.fill(Rect::new(x, y, w, h), rng.random());
                }
                pixels
            }
        }
    }

    pub fn tree(&self) -> Quadtree {
        Quadtree::from_fn(self.width, self.height, |x, y| self.at(x, y)).unwrap()
    }

    pub fn rect(&self) -> Rect {
        Rect::new(0, 0, self.width, self.height)
    }

    /// Whether a pixel is BLACK. Those outside are not.
    pub fn at(&self, x: impl Into<i64>, y: impl Into<i64>) -> bool {
        self.get(x.into(), y.into()) == Some(true)
    }

    pub fn get(&self, x: i64, y: i64) -> Option<bool> {
        let (width, height) = (i64::from(self.width), i64::from(self.height));
        ((0..width).contains(&x) && (0..height).contains(&y))
            .then(|| self.black[(y * width + x) as usize])
    }

    pub fn fill(&mut self, rect: Rect, black: bool) {
        for (x, y) in rect.intersection(self.rect()).into_iter().flat_map(points) {
            self.black[(y * self.width + x) as usize] = black;
        }
    }
}

impl fmt::Debug for Pixels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for row in self.black.chunks(self.width as usize) {
            write!(
                f,
                "\n{}",
                row.iter().map(|&black| if black { '#' } else { '.' }).collect::<String>()
            )?;
        }
        Ok(())
    }
}

pub fn points(rect: Rect) -> impl Iterator<Item = (u32, u32)> + Clone {
    (rect.y()..rect.bottom()).flat_map(move |y| (rect.x()..rect.right()).map(move |x| (x, y)))
}

pub fn color(black: bool) -> Color {
    if black { Color::Black } else { Color::White }
}

/// Images of any size up to `most`, often one-pixel strips or powers of two.
pub fn images(most: u32) -> impl Strategy<Value = Pixels> {
    let side = move || prop_oneof![8 => 1..=most, 1 => Just(1), 2 => (0..=most.ilog2()).prop_map(|level| 1 << level)];
    (side(), side(), any::<u64>())
        .prop_map(|(width, height, seed)| Pixels::random(width, height, seed))
}

/// The type of every block of the padded square, from the pixels up.
pub struct Blocks {
    image: Rect,
    levels: Vec<Vec<NodeType>>,
}

impl Blocks {
    pub fn new(pixels: &Pixels) -> Self {
        let mut side = pixels.width.max(pixels.height).next_power_of_two();
        let square = |side| points(Rect::new(0, 0, side, side));
        let mut levels: Vec<Vec<NodeType>> =
            vec![square(side).map(|(x, y)| color(pixels.at(x, y)).into()).collect()];
        while side > 1 {
            let below = levels.last().unwrap();
            let merge = |(x, y): (u32, u32)| {
                let sons = [0, 1, side, side + 1]
                    .map(|step| below[(2 * y * side + 2 * x + step) as usize]);
                if sons == [sons[0]; 4] { sons[0] } else { NodeType::Gray }
            };
            levels.push(square(side / 2).map(merge).collect());
            side /= 2;
        }
        Self { image: pixels.rect(), levels }
    }

    pub fn depth(&self) -> u8 {
        self.levels.len() as u8 - 1
    }

    pub fn node_type(&self, block: Block) -> NodeType {
        let level = block.level();
        self.levels[usize::from(level)]
            [(((block.y() >> level) << (self.depth() - level)) + (block.x() >> level)) as usize]
    }

    pub fn gray_count(&self) -> u64 {
        self.levels.iter().flatten().filter(|&&node_type| node_type == NodeType::Gray).count()
            as u64
    }

    /// The smallest node of at least `level` that holds a pixel of the square.
    pub fn node_at(&self, (x, y): (i64, i64), level: u8) -> Option<Block> {
        let square = 0..1 << self.depth();
        if !square.contains(&x) || !square.contains(&y) {
            return None;
        }
        let holder = |level| Block::containing(x as u32, y as u32, level).unwrap();
        (level..=self.depth())
            .find(|&l| l == self.depth() || self.node_type(holder(l + 1)) == NodeType::Gray)
            .map(holder)
    }

    /// The leaves that hold the image's pixels next to `block`, in order.
    pub fn neighbors(&self, block: Block, direction: Direction) -> Vec<Block> {
        let (x, y) = first_pixel_beyond(block, direction);
        let (dx, dy, count) = match direction {
            Direction::Side(Side::North | Side::South) => (1, 0, block.size()),
            Direction::Side(_) => (0, 1, block.size()),
            Direction::Corner(_) => (0, 0, 1),
        };
        let pixels = (0..i64::from(count)).map(|i| (x + i * dx, y + i * dy));
        let inside = pixels
            .filter(|&(x, y)| x < self.image.width().into() && y < self.image.height().into());
        let mut leaves: Vec<Block> = inside.filter_map(|pixel| self.node_at(pixel, 0)).collect();
        leaves.dedup();
        leaves
    }
}

/// The diagonal pixel, or the west-most or north-most pixel along a side.
pub fn first_pixel_beyond(block: Block, direction: Direction) -> (i64, i64) {
    let (name, size) = (direction.to_string(), i64::from(block.size()));
    let step =
        |back, forth| if name.contains(back) { -1 } else { size * i64::from(name.contains(forth)) };
    (i64::from(block.x()) + step('W', 'E'), i64::from(block.y()) + step('N', 'S'))
}

pub fn read(file: &[u8]) -> quadmask::Result<Quadtree> {
    read_with(file, Threshold::default())
}

pub fn read_with(file: &[u8], threshold: Threshold) -> quadmask::Result<Quadtree> {
    Quadtree::from_reader(Cursor::new(file), &Options::new().threshold(threshold))
}

pub fn written(tree: &Quadtree, format: Format) -> Vec<u8> {
    let mut file = Vec::new();
    tree.to_writer(&mut file, format, &Options::new()).unwrap();
    file
}

/// Checks a tree's nodes, and the words and totals that are kept beside them.
#[track_caller]
pub fn same(tree: &Quadtree, pixels: &Pixels) {
    assert_eq!(&Pixels::of(tree), pixels);
    assert_eq!(tree, &pixels.tree());
    let area = pixels.black.iter().filter(|&&black| black).count() as u64;
    let black = tree.leaves().filter(|leaf| leaf.color() == Color::Black).count() as u64;
    assert_eq!((tree.area(), tree.counts().black_leaves()), (area, black));
}
