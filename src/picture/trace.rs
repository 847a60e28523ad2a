//! A walk as SVG: the blocks beside the tree's diagram, with the steps numbered on both.

use std::fmt::{self, Write};

use super::line::Point;
use super::palette::{CORNER, FOCUS, PATH, PLAIN, Rgb};
use super::svg::hex;
use crate::neighbor::{Names, Trace};
use crate::tree::{Color, Node};

const MARGIN: f64 = 24.0;
/// The side of the blocks' square.
const SIDE: f64 = 384.0;
/// The space of a leaf in the diagram, and between its levels.
const GAP: Point = (30.0, 64.0);
/// The radius of a step's number.
const RADIUS: f64 = 10.0;
/// The height of a line of the caption, and a generous width for its letters.
const LINE: Point = (7.2, 20.0);
const GRAY: Rgb = [0xb4, 0xbd, 0xc7];

/// # Pictures
impl Trace<'_> {
    /// Draws the walk as SVG, with the image's blocks beside a diagram of the tree and the steps numbered from 0 on
    /// both. Nodes are labeled with their [names](Self::names). The [caption](Self::caption) and the reason for each
    /// step are written below.
    ///
    /// The starting node is red and the answer is green. For a large tree, the picture shows only the block that
    /// contains the walk, and the nodes near the walk.
    pub fn to_svg(&self) -> String {
        let mut svg = String::new();
        Drawing::new(self).write(&mut svg).expect("writing to a String cannot fail");
        svg
    }
}

struct Drawing<'a, 't> {
    trace: &'a Trace<'t>,
    names: Names<'t>,
    top: Node<'t>,
    /// The diagram's nodes, sons before their fathers.
    spots: Vec<(Node<'t>, Point)>,
    /// Where the next leaf of the diagram goes.
    right: f64,
}

impl<'a, 't> Drawing<'a, 't> {
    fn new(trace: &'a Trace<'t>) -> Self {
        let (route, root) = (trace.nodes(), trace.nodes()[0].arena.root());
        let names = trace.names();
        let is_small = root.preorder(|_| true).all(|node| names.get(node).is_some());
        let holds =
            |node: Node<'_>, step: &Node<'_>| node.block().rect().covers(step.block().rect());
        let mut ancestors = std::iter::successors(Some(route[0]), |node| node.father());
        let top = ancestors.find(|&node| {
            !is_small && route.iter().chain(&trace.answer()).all(|step| holds(node, step))
        });
        let (top, right) = (top.unwrap_or(root), SIDE + 3.0 * MARGIN);
        let mut drawing = Self { trace, names, top, spots: Vec::new(), right };
        drawing.place(top);
        drawing
    }

    fn place(&mut self, node: Node<'t>) -> f64 {
        let x = match node.sons().filter(|sons| self.names.get(sons[0]).is_some()) {
            Some(sons) => sons.map(|son| self.place(son)).iter().sum::<f64>() / 4.0,
            None => {
                self.right += GAP.0;
                self.right - GAP.0
            }
        };
        self.spots.push((
            node,
            (x, MARGIN + RADIUS + GAP.1 * f64::from(self.top.level() - node.level())),
        ));
        x
    }

    fn spot(&self, node: Node<'t>) -> Option<Point> {
        self.spots.iter().find(|spot| spot.0 == node).map(|spot| spot.1)
    }

    /// The corner and the side of a node's block in the picture.
    fn square(&self, node: Node<'t>) -> (Point, f64) {
        let (block, top) = (node.block(), self.top.block());
        let scale = |length: u32| f64::from(length) * SIDE / f64::from(top.size());
        (
            (MARGIN + scale(block.x() - top.x()), MARGIN + scale(block.y() - top.y())),
            scale(block.size()),
        )
    }

    fn name(&self, node: Node<'t>) -> &str {
        self.names.get(node).unwrap_or_default()
    }

    /// Writes a node's name in a color that contrasts with the node's fill.
    fn write_name(&self, svg: &mut String, node: Node<'t>, (x, y): Point) -> fmt::Result {
        let ink = hex(PLAIN[usize::from(node.color() != Some(Color::Black))]);
        writeln!(
            svg,
            r#"<text x="{x:.1}" y="{:.1}" font-size="11" fill="{ink}"><tspan>{}</tspan></text>"#,
            y + 4.0,
            self.name(node)
        )
    }

    fn color(&self, step: usize) -> String {
        let is_answer = Some(self.trace.nodes()[step]) == self.trace.answer();
        hex(if step == 0 {
            FOCUS[1]
        } else if is_answer {
            CORNER[1]
        } else {
            PATH
        })
    }

    fn write(&self, svg: &mut String) -> fmt::Result {
        let bottom = self.spots.iter().map(|spot| spot.1.1).fold(SIDE + MARGIN, f64::max);
        let reasons = self.trace.reasons().iter().zip(self.trace.nodes()).enumerate();
        let lines =
            Vec::from_iter(reasons.map(|(step, (reason, &node))| {
                format!("{step}. At {}, {reason}.", self.name(node))
            }));
        let longest = lines.iter().map(String::len).max().unwrap_or(0) as f64;
        let (width, bottom) =
            (self.right.max(MARGIN + LINE.0 * longest) + MARGIN, bottom + 2.0 * MARGIN);
        let height = bottom + LINE.1 * lines.len() as f64 + MARGIN;
        write!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#
        )?;
        writeln!(
            svg,
            r#"viewBox="0 0 {width} {height}" font-family="sans-serif" text-anchor="middle">"#
        )?;
        writeln!(svg, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        self.write_blocks(svg)?;
        self.write_diagram(svg)?;
        writeln!(svg, r#"<g text-anchor="start" font-size="14" fill="{}">"#, hex(PLAIN[1]))?;
        writeln!(
            svg,
            r#"<text x="{MARGIN}" y="{bottom}" font-weight="bold">{}</text>"#,
            self.trace.caption()
        )?;
        for (line, number) in lines.iter().zip(1..) {
            writeln!(
                svg,
                r#"<text x="{MARGIN}" y="{}">{line}</text>"#,
                bottom + LINE.1 * f64::from(number)
            )?;
        }
        writeln!(svg, "</g>")?;
        writeln!(svg, "</svg>")
    }

    fn write_blocks(&self, svg: &mut String) -> fmt::Result {
        // A GRAY block that is too small to divide is drawn gray.
        let is_divided = |node: Node<'t>| node.is_gray() && self.square(node).1 > 3.0;
        for node in self.top.preorder(is_divided).filter(|&node| !is_divided(node)) {
            write_square(svg, self.square(node), &fill(node), &hex(GRAY), 0.5)?;
        }
        for &(leaf, _) in self.spots.iter().filter(|spot| !spot.0.is_gray()) {
            let ((x, y), side) = self.square(leaf);
            if side >= 4.0 * RADIUS {
                self.write_name(svg, leaf, (x + RADIUS, y + RADIUS))?;
            }
        }
        let mut steps: Vec<(usize, Node<'t>)> =
            self.trace.nodes().iter().copied().enumerate().collect();
        steps.sort_by_key(|(_, node)| std::cmp::Reverse(node.level()));
        for &(step, node) in &steps {
            write_square(svg, self.square(node), "none", &self.color(step), 2.5)?;
        }
        // A step's number goes at its block's center, or else at a free spot nearby with a line to the center.
        let mut taken: Vec<(usize, Point)> = Vec::new();
        for &(step, node) in &steps {
            let ((x, y), side) = self.square(node);
            let center = (x + side / 2.0, y + side / 2.0);
            let around = (u32::from(side < 2.0 * RADIUS) * 8..).map(f64::from).map(|turn| {
                (
                    center.0 + 3.0 * turn * (2.4 * turn).cos(),
                    center.1 + 3.0 * turn * (2.4 * turn).sin(),
                )
            });
            let is_free = |&(x, y): &Point| {
                x.min(y) >= RADIUS
                    && x.max(y) <= SIDE + 2.0 * MARGIN
                    && taken
                        .iter()
                        .all(|(_, other)| (x - other.0).hypot(y - other.1) > 2.0 * RADIUS)
            };
            let at = around.take(200).find(is_free).unwrap_or(center);
            write_link(svg, center, at, &self.color(step), 1.0)?;
            taken.push((step, at));
        }
        taken.into_iter().try_for_each(|(step, at)| self.write_number(svg, step, at))
    }

    fn write_diagram(&self, svg: &mut String) -> fmt::Result {
        for &(node, at) in &self.spots {
            if let Some(father) = node.father().and_then(|father| self.spot(father)) {
                write_link(svg, father, at, &hex(GRAY), 1.0)?;
            }
        }
        let route: Vec<Point> =
            self.trace.nodes().iter().filter_map(|&node| self.spot(node)).collect();
        route.windows(2).try_for_each(|link| write_link(svg, link[0], link[1], &hex(PATH), 3.0))?;
        for &(node, (x, y)) in &self.spots {
            let (fill, line) = (fill(node), hex(PLAIN[1]));
            match node.is_gray() {
                true => writeln!(
                    svg,
                    r#"<circle cx="{x}" cy="{y}" r="{RADIUS}" fill="{fill}" stroke="{line}"/>"#
                )?,
                false => write_square(svg, ((x - 9.0, y - 9.0), 18.0), &fill, &line, 1.0)?,
            }
            self.write_name(svg, node, (x, y))?;
            if let Some(quadrant) = node.son_type() {
                writeln!(
                    svg,
                    r#"<text x="{x}" y="{}" font-size="10" fill="{line}">{quadrant}</text>"#,
                    y + 22.0
                )?;
            }
        }
        route
            .iter()
            .enumerate()
            .try_for_each(|(step, (x, y))| self.write_number(svg, step, (x + 14.0, y - 17.0)))
    }

    fn write_number(&self, svg: &mut String, step: usize, (x, y): Point) -> fmt::Result {
        let color = self.color(step);
        write!(
            svg,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{RADIUS}" fill="{color}" stroke="white"/>"#
        )?;
        writeln!(
            svg,
            r#"<text x="{x:.1}" y="{:.1}" font-size="12" fill="white">{step}</text>"#,
            y + 4.0
        )
    }
}

fn fill(node: Node<'_>) -> String {
    hex(node.link.color().map_or(GRAY, |color| PLAIN[color as usize]))
}

fn write_square(
    svg: &mut String,
    ((x, y), side): (Point, f64),
    fill: &str,
    line: &str,
    width: f64,
) -> fmt::Result {
    let (x, y, side) = (x as f32, y as f32, side as f32);
    write!(svg, r#"<rect x="{x}" y="{y}" width="{side}" height="{side}" "#)?;
    writeln!(svg, r#"fill="{fill}" stroke="{line}" stroke-width="{width}"/>"#)
}

fn write_link(svg: &mut String, from: Point, to: Point, color: &str, width: f64) -> fmt::Result {
    write!(svg, r#"<path d="M{:.1} {:.1}L{:.1} {:.1}" "#, from.0, from.1, to.0, to.1)?;
    writeln!(svg, r#"stroke="{color}" stroke-width="{width}"/>"#)
}
