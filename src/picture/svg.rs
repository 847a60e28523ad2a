//! A scene as SVG: one path for all the blocks of a style. The output contains no user-supplied text.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::legend::{INK, LETTER, PAPER};
use super::line::{DOT, HALF_WIDTH, Point};
use super::palette::{ENDS, PATH, Rgb, line_on};
use super::scene::{Patch, Scene};
use super::subject::Picture;

impl Picture<'_> {
    /// The picture as SVG text. Fine detail is blended until at most 150,000 blocks are left.
    pub fn to_svg(&self) -> String {
        let (mut svg, scene) = (String::new(), Scene::new(self, Some(150_000)));
        write_scene(&mut svg, &scene).expect("writing to a String cannot fail");
        svg
    }
}

fn write_scene(svg: &mut String, scene: &Scene) -> fmt::Result {
    let Scene { width, height, .. } = scene;
    write!(svg, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
    writeln!(svg, r#"viewBox="0 0 {width} {height}" shape-rendering="crispEdges">"#)?;
    if !scene.words.is_empty() {
        writeln!(svg, r#"<rect width="{width}" height="{height}" fill="{}"/>"#, hex(PAPER))?;
    }
    let style = |patch: &Patch| (!patch.has_line(), patch.fill);
    let mut groups: BTreeMap<(bool, Rgb), Vec<Patch>> = BTreeMap::new();
    for &patch in &scene.blocks {
        groups.entry(style(&patch)).or_default().push(patch);
    }
    let marks = scene.marks.chunk_by(|a, b| style(a) == style(b));
    // XML readers limit the length of an attribute.
    for group in
        groups.values().map(Vec::as_slice).chain(marks).flat_map(|group| group.chunks(4096))
    {
        write_path(svg, group)?;
    }
    scene.lines.iter().try_for_each(|line| write_line(svg, line))?;
    for (rect, word) in &scene.words {
        write!(svg, r#"<text x="{}" y="{}" fill="{}" "#, rect.x(), rect.bottom() - 2, hex(INK))?;
        writeln!(svg, r#"font-family="sans-serif" font-size="{LETTER}">{word}</text>"#)?;
    }
    writeln!(svg, "</svg>")
}

pub(super) fn hex([r, g, b]: Rgb) -> String {
    format!("#{r:02x}{g:02x}{b:02x}")
}

fn write_line(svg: &mut String, points: &[Point]) -> fmt::Result {
    let list: Vec<String> =
        points.iter().map(|&(x, y)| format!("{},{}", x as f32, y as f32)).collect();
    writeln!(svg, r#"<g shape-rendering="geometricPrecision">"#)?;
    write!(svg, r#"<polyline fill="none" stroke="{}" stroke-linejoin="round" "#, hex(PATH))?;
    writeln!(svg, r#"stroke-width="{}" points="{}"/>"#, 2.0 * HALF_WIDTH, list.join(" "))?;
    for (&(x, y), fill) in points.first().into_iter().chain(points.last()).zip(ENDS) {
        writeln!(
            svg,
            r#"<circle cx="{}" cy="{}" r="{DOT}" fill="{}"/>"#,
            x as f32,
            y as f32,
            hex(fill)
        )?;
    }
    writeln!(svg, "</g>")
}

fn write_path(svg: &mut String, patches: &[Patch]) -> fmt::Result {
    write!(svg, r#"<path fill="{}""#, hex(patches[0].fill))?;
    if patches[0].has_line() {
        write!(svg, r#" stroke="{}""#, hex(line_on(patches[0].fill)))?;
    }
    svg.push_str(r#" d=""#);
    // Moves are relative, and so short, since blocks come in Morton order.
    let mut pen = (0, 0);
    for Patch { rect, .. } in patches {
        let (at, width) = ((i64::from(rect.x()), i64::from(rect.y())), rect.width());
        write!(svg, "m{} {}h{width}v{}h-{width}z", at.0 - pen.0, at.1 - pen.1, rect.height())?;
        pen = at;
    }
    writeln!(svg, r#""/>"#)
}
