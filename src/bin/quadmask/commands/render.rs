//! `quadmask render`.

use std::path::PathBuf;

use quadmask::io::Picture;
use quadmask::neighbor::Trace;
use quadmask::{Connectivity, Direction, Leaf, Rect};

use super::path::find;
use crate::error::Result;
use crate::files::notice;
use crate::input::Input;
use crate::output::{self, has_extension};
use crate::parse::numbers;
use crate::reading::Global;
use crate::report::{Report, rect_json};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A file ending in .svg or .png
    output: PathBuf,
    /// Color the leaf at this pixel and its neighbors, zooming in if it is small
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    at: Option<[i64; 2]>,
    /// Draw Samet's walk from --at toward N, NE, E, SE, S, SW, W or NW, beside the tree, as SVG
    #[arg(long, value_name = "DIRECTION", requires = "at", value_parser = direction)]
    #[arg(conflicts_with_all = ["components", "path", "window", "size"])]
    walk: Option<Direction>,
    /// Give each 8-connected BLACK component a color
    #[arg(long)]
    components: bool,
    /// Draw the shortest path between two pixels
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = numbers::<4>, allow_hyphen_values = true)]
    path: Option<[i64; 4]>,
    /// Draw the stored values, in the file's palette if it has one, with a legend
    #[arg(long, conflicts_with_all = ["at", "components", "path"])]
    keep_values: bool,
    /// Leave out that legend
    #[arg(long, requires = "keep_values")]
    no_legend: bool,
    /// Draw only this part of the image
    #[arg(long, value_name = "X,Y,WIDTH,HEIGHT", value_parser = numbers::<4>)]
    #[arg(allow_hyphen_values = true)]
    window: Option<[i64; 4]>,
    /// The most pixels on the picture's longer side
    #[arg(long, value_name = "PIXELS", default_value_t = 1600)]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=16384))]
    size: u32,
}

fn direction(text: &str) -> std::result::Result<Direction, &'static str> {
    let word = text.to_uppercase().replace(['-', '_', ' '], "");
    let names = ["NORTH", "EAST", "SOUTH", "WEST"];
    let short = names.iter().fold(word, |word, name| word.replace(name, &name[..1]));
    let found = Direction::ALL.into_iter().find(|direction| direction.to_string() == short);
    found.ok_or("give one of N, NE, E, SE, S, SW, W and NW")
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        if self.keep_values {
            let labels = self.input.labels(global, |options| options)?;
            let picture = Picture::of_labels(&labels)?;
            return self.save(if self.no_legend { picture } else { picture.legend(&labels) }, None);
        }
        let tree = &self.input.tree(global)?;
        if let Some((pixel, direction)) = self.at.zip(self.walk) {
            return self.save_walk(self.input.leaf_at(tree, pixel)?, direction);
        }
        let components = self.components.then(|| tree.components(Connectivity::Eight));
        let mut picture = Picture::new(tree);
        if let Some(components) = &components {
            picture = picture.components(components);
        }
        if let Some(pixel) = self.at {
            picture = picture.highlight(self.input.leaf_at(tree, pixel)?);
        }
        if let Some(ends) = self.path {
            match find(tree, ends, &Default::default())? {
                Some(route) => picture = picture.path(&route),
                None => notice(&self.input.path, "no path joins the two pixels, so none is drawn"),
            }
        }
        self.save(picture, Some(tree.rect()))
    }

    fn save_walk(&self, leaf: Leaf<'_>, direction: Direction) -> Result<Report> {
        let trace = match direction {
            Direction::Side(side) => Trace::gtequal_adj_neighbor(leaf, side),
            Direction::Corner(corner) => Trace::gtequal_corner_neighbor(leaf, corner),
        };
        let path = &self.output;
        let report = output::write(
            path,
            || trace.save(path),
            |out| match has_extension(path, "svg") {
                true => Ok(out.write_all(trace.to_svg().as_bytes())?),
                false => trace.save(path),
            },
        )?;
        let answer = trace.answer().map(|node| format!("{} {}", node.node_type(), node.block()));
        Ok(report
            .number("links", trace.nodes().len() - 1)
            .line("neighbor", answer.as_deref().unwrap_or("none")))
    }

    /// `image` is the whole image, where the picture may have zoomed in.
    fn save(&self, picture: Picture<'_>, image: Option<Rect>) -> Result<Report> {
        let (image, mut picture) = (image.unwrap_or(picture.view()), picture.size(self.size));
        if let Some([x, y, width, height]) = self.window {
            let edges = [x, y, x.saturating_add(width), y.saturating_add(height)];
            let [left, top, right, bottom] =
                edges.map(|edge| edge.clamp(0, u32::MAX.into()) as u32);
            let window =
                Rect::new(left, top, right.saturating_sub(left), bottom.saturating_sub(top));
            let what = || format!("the window {width}×{height} at ({x}, {y})");
            picture = picture.window(
                window.intersection(image).ok_or_else(|| self.input.outside(image, &what()))?,
            );
        }

        let path = &self.output;
        let report = output::write(
            path,
            || picture.save(path),
            |out| match path {
                _ if has_extension(path, "svg") => Ok(out.write_all(picture.to_svg().as_bytes())?),
                _ if has_extension(path, "png") => picture.write_png(out),
                // This gives the error for the extension.
                _ => picture.save(path),
            },
        )?;
        Ok(report.line("showing", picture.view()).key("view", rect_json(picture.view())))
    }
}
