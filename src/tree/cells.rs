//! What a tree keeps at all times: the nodes down to its cells, and each cell's word of pixels.

use std::num::NonZeroU32;
use std::ops::Deref;
use std::sync::OnceLock;

use super::id::new_stamp;
use super::twig::{Twig, Twigs};
use crate::geometry::cell::{self, CELL_LEVEL};
use crate::geometry::{Block, Quadrant, Rect};

#[derive(Clone)]
pub(crate) struct Cells {
    pub(super) image: Rect,
    /// Tells this tree's ids from those of trees built apart from it.
    pub(super) stamp: NonZeroU32,
    /// The root, or the cell around an image that is smaller than one.
    pub(super) top: Twig,
    twigs: Twigs,
    /// The entries of the two lists that edits have freed.
    free_sons: Vec<Twig>,
    free_words: Vec<Twig>,
    /// The GRAY nodes at and below the top, those inside cells included.
    gray_below_top: u64,
    /// The BLACK leaves and pixels. They are counted on first use, and edits update the totals from then on.
    black: OnceLock<BlackTotals>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct BlackTotals {
    pub(crate) leaves: u64,
    pub(crate) area: u64,
}

impl BlackTotals {
    /// Adds leaves and their pixels if `sign` is 1, or takes them off if it is −1.
    #[inline]
    fn add(&mut self, sign: i64, leaves: u32, area: u64) {
        self.leaves = self.leaves.wrapping_add_signed(sign * i64::from(leaves));
        self.area = self.area.wrapping_add_signed(sign * area as i64);
    }

    /// Adds or subtracts the BLACK leaves and pixels at and below a node.
    fn add_below(&mut self, sign: i64, twigs: &Twigs, twig: Twig, level: u8) {
        match twig {
            Twig::WHITE => {}
            Twig::BLACK => self.add(sign, 1, 1 << (2 * level)),
            _ if level == CELL_LEVEL => self.add_cell(sign, twigs.word(twig)),
            _ => twigs
                .sons(twig)
                .into_iter()
                .for_each(|son| self.add_below(sign, twigs, son, level - 1)),
        }
    }

    #[inline]
    fn add_cell(&mut self, sign: i64, word: u64) {
        self.add(sign, cell::set_leaves(word), word.count_ones().into());
    }
}

impl Deref for Cells {
    type Target = Twigs;

    #[inline]
    fn deref(&self) -> &Twigs {
        &self.twigs
    }
}

impl Cells {
    /// No GRAY twig may be shared by two blocks.
    pub(super) fn new(image: Rect, top: Twig, mut twigs: Twigs, gray_below_top: u64) -> Self {
        twigs.sons.shrink_to_fit();
        twigs.words.shrink_to_fit();
        let (free_sons, free_words, black) = Default::default();
        Self { image, stamp: new_stamp(), top, twigs, free_sons, free_words, gray_below_top, black }
    }

    /// The root's block.
    #[inline]
    pub(super) fn square(&self) -> Block {
        Block::around_image(self.image.width(), self.image.height())
    }

    /// The top's block.
    #[inline]
    pub(super) fn top_block(&self) -> Block {
        Block::at(0, 0, self.square().level().max(CELL_LEVEL))
    }

    /// Converts a count of GRAY nodes under the top into a count for the tree. In an image smaller than a cell, the
    /// levels between the top cell and the root are not nodes of the tree.
    #[inline]
    pub(super) fn without_spare(&self, gray_below_top: u64) -> u64 {
        gray_below_top.saturating_sub((self.top_block().level() - self.square().level()).into())
    }

    #[inline]
    pub(super) fn gray_below_top(&self) -> u64 {
        self.gray_below_top
    }

    #[inline]
    pub(crate) fn gray_nodes(&self) -> u64 {
        self.without_spare(self.gray_below_top)
    }

    /// Upper bounds on the number of GRAY nodes above the cells, and on the number of GRAY cells.
    pub(crate) fn lens(&self) -> [usize; 2] {
        [self.twigs.sons.len(), self.twigs.words.len()]
    }

    pub(crate) fn black(&self) -> BlackTotals {
        *self.black.get_or_init(|| {
            let mut totals = BlackTotals::default();
            totals.add_below(1, &self.twigs, self.top, self.top_block().level());
            totals
        })
    }

    /// The word of the cell that holds a pixel of the square.
    #[inline]
    pub(crate) fn word_at(&self, x: u32, y: u32) -> u64 {
        self.word(self.twig_at(x, y))
    }

    /// The leaf or the cell that holds a pixel of the square.
    #[inline]
    pub(super) fn twig_at(&self, x: u32, y: u32) -> Twig {
        let (mut twig, mut level) = (self.top, self.top_block().level());
        while level > CELL_LEVEL && twig.is_gray() {
            level -= 1;
            twig = self.son(twig, Quadrant::of_pixel(x, y, level));
        }
        twig
    }

    /// Whether two nodes of one block have the same pixels.
    pub(super) fn is_alike(&self, own: Twig, other: &Self, others: Twig, level: u8) -> bool {
        match own.is_gray() && others.is_gray() {
            false => own == others,
            true if level == CELL_LEVEL => self.word(own) == other.word(others),
            true => (0..4)
                .all(|q| self.is_alike(self.sons(own)[q], other, other.sons(others)[q], level - 1)),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let twigs =
            4 * self.twigs.sons.capacity() + self.free_sons.capacity() + self.free_words.capacity();
        twigs * size_of::<Twig>() + self.twigs.words.capacity() * size_of::<u64>()
    }

    /// The complement of an image that fills the top's block, which has the same nodes.
    pub(super) fn inverted(&self) -> Self {
        let inverted = |twig: Twig| Twig(twig.0 ^ u32::from(!twig.is_gray()));
        let mut copy = Self {
            stamp: new_stamp(),
            top: inverted(self.top),
            black: OnceLock::new(),
            ..self.clone()
        };
        copy.twigs.sons[Twigs::LEAVES..].iter_mut().for_each(|sons| *sons = sons.map(inverted));
        copy.twigs.words[Twigs::LEAVES..].iter_mut().for_each(|word| *word = !*word);
        copy
    }
}

/// The steps of an edit. Each takes a node, and gives the one to put in its place.
impl Cells {
    /// Makes room for this many more GRAY nodes, at the level of a cell or above.
    pub(super) fn reserve(&mut self, gray_nodes: u64) -> crate::Result<()> {
        let more = gray_nodes.try_into().unwrap_or(usize::MAX);
        crate::memory::make_room(&mut self.twigs.sons, more)?;
        crate::memory::make_room(&mut self.twigs.words, more)
    }

    /// Gives back most of the room that [`reserve`](Self::reserve) took, since most GRAY nodes lie in cells
    /// and need none. Some stays for the next edits.
    pub(super) fn trim(&mut self) {
        self.twigs.sons.shrink_to(self.twigs.sons.len() / 4 * 5);
        self.twigs.words.shrink_to(self.twigs.words.len() / 4 * 5);
    }

    /// Replaces the pixels of a cell.
    #[inline]
    pub(super) fn repainted(&mut self, twig: Twig, word: u64) -> Twig {
        let old = self.word(twig);
        self.gray_below_top += u64::from(cell::gray_nodes(word));
        self.gray_below_top -= u64::from(cell::gray_nodes(old));
        if let Some(black) = self.black.get_mut() {
            black.add_cell(-1, old);
            black.add_cell(1, word);
        }
        match (Twig::of_even(word), twig.is_gray()) {
            (Some(leaf), was_gray) => {
                self.free_words.extend(was_gray.then_some(twig));
                leaf
            }
            (None, true) => {
                self.twigs.words[twig.index()] = word;
                twig
            }
            (None, false) => insert(&mut self.twigs.words, &mut self.free_words, word),
        }
    }

    /// Replaces the sons of a node above the cells, and merges them if they are four like leaves. If the node was a
    /// leaf, `sons` must be the result of editing four leaves of its color.
    #[inline]
    pub(super) fn with_sons(&mut self, twig: Twig, sons: [Twig; 4]) -> Twig {
        let merged = Some(sons[0]).filter(|son| !son.is_gray() && sons == [*son; 4]);
        if let Some(black) = self.black.get_mut() {
            black.add(
                i64::from(twig == Twig::BLACK) - i64::from(merged == Some(Twig::BLACK)),
                3,
                0,
            );
        }
        self.gray_below_top =
            self.gray_below_top + u64::from(merged.is_none()) - u64::from(twig.is_gray());
        match (merged, twig.is_gray()) {
            (Some(leaf), was_gray) => {
                self.free_sons.extend(was_gray.then_some(twig));
                leaf
            }
            (None, true) => {
                self.twigs.sons[twig.index()] = sons;
                twig
            }
            (None, false) => insert(&mut self.twigs.sons, &mut self.free_sons, sons),
        }
    }

    /// Replaces a node of `level`, and everything below it, with a leaf.
    pub(super) fn covered(&mut self, twig: Twig, level: u8, leaf: Twig) -> Twig {
        if let Some(black) = self.black.get_mut() {
            black.add_below(-1, &self.twigs, twig, level);
            black.add_below(1, &self.twigs, leaf, level);
        }
        self.free(twig, level);
        leaf
    }

    fn free(&mut self, twig: Twig, level: u8) {
        if twig.is_gray() && level == CELL_LEVEL {
            self.gray_below_top -= u64::from(cell::gray_nodes(self.word(twig)));
            self.free_words.push(twig);
        } else if twig.is_gray() {
            self.gray_below_top -= 1;
            self.free_sons.push(twig);
            self.sons(twig).into_iter().for_each(|son| self.free(son, level - 1));
        }
    }
}

#[inline]
fn insert<T>(list: &mut Vec<T>, free: &mut Vec<Twig>, item: T) -> Twig {
    match free.pop() {
        Some(twig) => {
            list[twig.index()] = item;
            twig
        }
        None => {
            list.push(item);
            Twig(list.len() as u32 - 1)
        }
    }
}
