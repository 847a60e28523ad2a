//! DF-expressions: a tree as the letters of its nodes in preorder.

use crate::error::{Error, Result};
use crate::geometry::{Block, MAX_LEVEL, Quadrant, Rect};
use crate::limits::check_size;
use crate::tree::preorder::{load, merged_type, son_bits};
use crate::tree::{NodeType, Quadtree};

/// # DF-expressions
///
/// A DF-expression lists a tree's nodes depth first, sons in the order NW, NE, SW, SE, as `G` for
/// GRAY, `B` for BLACK and `W` for WHITE. It does not hold the image's size.
impl Quadtree {
    /// Returns the DF-expression of the tree's whole square, including the padding.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// assert_eq!(Quadtree::from_fn(2, 2, |x, y| x == y)?.to_df_expression(), "GBWWB");
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn to_df_expression(&self) -> String {
        self.cells
            .root()
            .preorder(|_| true)
            .map(|node| ['W', 'B', 'G'][node.node_type() as usize])
            .collect()
    }

    /// Parses a DF-expression as a square image, whose size is chosen so that the deepest leaves are single pixels.
    ///
    /// Letters may have either case. Whitespace and a byte-order mark are skipped. Four sibling leaves of one color are
    /// merged.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_df_expression("G W gbwwb W B")?;
    /// assert_eq!((tree.width(), tree.to_df_expression().as_str()), (4, "GWGBWWBWB"));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not one complete expression of at most 31 levels. The error gives the line and column.
    pub fn from_df_expression(text: &str) -> Result<Self> {
        let mut parser = Parser::new(text, 1 << MAX_LEVEL, 1 << MAX_LEVEL);
        let (root, codes) = parser.all()?;
        let side = 1 << (MAX_LEVEL - parser.lowest_level);
        load(side, side, root, &codes)
    }

    /// Parses a DF-expression as an image of the given size.
    ///
    /// ```
    /// # use quadmask::Quadtree;
    /// let tree = Quadtree::from_fn(100, 60, |x, y| x > y)?;
    /// assert_eq!(
    ///     Quadtree::from_df_expression_sized(100, 60, &tree.to_df_expression())?,
    ///     tree
    /// );
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`from_df_expression`](Self::from_df_expression); and if the size is invalid, a
    /// pixel is split, or a BLACK block reaches outside the image.
    pub fn from_df_expression_sized(width: u32, height: u32, text: &str) -> Result<Self> {
        check_size(width, height)?;
        let (root, codes) = Parser::new(text, width, height).all()?;
        load(width, height, root, &codes)
    }
}

struct Parser<'a> {
    text: &'a str,
    chars: std::str::CharIndices<'a>,
    image: Rect,
    lowest_level: u8,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, width: u32, height: u32) -> Self {
        Self {
            text,
            chars: text.char_indices(),
            image: Rect::new(0, 0, width, height),
            lowest_level: MAX_LEVEL,
        }
    }

    fn all(&mut self) -> Result<(NodeType, Vec<u8>)> {
        let mut codes = Vec::new();
        let root =
            self.node(&mut codes, Block::around_image(self.image.width(), self.image.height()))?;
        match self.letter() {
            Some((at, _)) => {
                Err(Error::syntax(self.text, at, "the tree is complete; remove what follows it"))
            }
            None => Ok((root, codes)),
        }
    }

    fn letter(&mut self) -> Option<(usize, char)> {
        self.chars.find(|&(_, c)| !c.is_whitespace() && c != '\u{feff}')
    }

    /// Writes the code of a G and those below it, unless its sons merge.
    fn sons(&mut self, codes: &mut Vec<u8>, block: Block) -> Result<NodeType> {
        let start = codes.len();
        codes.push(0);
        for quadrant in Quadrant::ALL {
            let son = self.node(codes, block.quarter(quadrant))?;
            codes[start] |= son_bits(quadrant as usize, son);
        }
        let node_type = merged_type(codes[start]);
        codes.pop_if(|_| node_type != NodeType::Gray);
        Ok(node_type)
    }

    /// Each call goes one level down, so the recursion is at most 32 deep.
    fn node(&mut self, codes: &mut Vec<u8>, block: Block) -> Result<NodeType> {
        let Some((at, letter)) = self.letter() else {
            let end = self.text.trim_end().len();
            return Err(Error::syntax(
                self.text,
                end,
                "the text ends early; give a root, and four sons for each G",
            ));
        };
        self.lowest_level = self.lowest_level.min(block.level());
        let (width, height) = (self.image.width(), self.image.height());
        let problem = match letter.to_ascii_uppercase() {
            'W' => return Ok(NodeType::White),
            'B' if self.image.covers(block.rect()) => return Ok(NodeType::Black),
            'G' if block.level() > 0 => {
                return self.sons(codes, block);
            }
            'B' => format!(
                "the BLACK block {block} reaches outside the {width}×{height} image; make the \
                 padding W"
            ),
            'G' => format!(
                "too deep: this G splits a pixel of the {width}×{height} image; use fewer levels"
            ),
            _ => format!("{letter:?} is not a node; use G, B or W"),
        };
        Err(Error::syntax(self.text, at, problem))
    }
}
