//! A tree as indented text.

use std::fmt;

use super::Node;

/// The most nodes that are printed.
const MOST: usize = 341;

impl<'t> Node<'t> {
    /// Displays this node and its descendants as an indented outline, with one line for each node. The output is cut
    /// short after 341 lines, which is enough for any tree of 16×16 pixels.
    ///
    /// ```
    /// let tree = quadmask::Quadtree::from_df_expression("GWBWW")?;
    /// let lines = [
    ///     "gray 2×2 at (0, 0)",
    ///     "  NW white 1×1 at (0, 0)",
    ///     "  NE black 1×1 at (1, 0)",
    ///     "  SW white 1×1 at (0, 1)",
    ///     "  SE white 1×1 at (1, 1)",
    /// ];
    /// assert_eq!(tree.root().indented().to_string(), lines.join("\n"));
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn indented(self) -> impl fmt::Display + use<'t> {
        Indented(self)
    }
}

struct Indented<'t>(Node<'t>);

impl fmt::Display for Indented<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut nodes = self.0.preorder(|_| true);
        for node in nodes.by_ref().take(MOST) {
            if let Some(quadrant) = node.son_type().filter(|_| node != self.0) {
                let indent = 2 * usize::from(self.0.level() - node.level());
                write!(f, "\n{:indent$}{quadrant} ", "")?;
            }
            write!(f, "{} {}", node.node_type(), node.block())?;
        }
        nodes.next().map_or(Ok(()), |_| write!(f, "\n… and more"))
    }
}
