//! `quadmask render`.

use std::path::PathBuf;

use quadmask::io::Picture;
use quadmask::neighbor::{Procedure, Trace};
use quadmask::{Connectivity, Dataset, Direction, Leaf, Rect};

use crate::error::{Failure, Result};
use crate::files::notice;
use crate::input::Input;
use crate::output::{self, has_extension};
use crate::parse::{by_library, connectivity, numbers, reals};
use crate::planning::Planning;
use crate::reading::Global;
use crate::report::{AXES, Report, rect_json};

#[derive(clap::Args)]
#[command(mut_args = only_named)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A file ending in .svg or .png
    output: PathBuf,
    /// Color the leaf at this pixel and its neighbors
    ///
    /// The picture zooms in if the leaf is small
    #[arg(long, value_name = "X,Y", value_parser = reals::<2>, allow_hyphen_values = true)]
    at: Option<[f64; 2]>,
    /// Draw Samet's walk from --at beside the tree, as SVG
    ///
    /// The direction is N, NE, E, SE, S, SW, W or NW. Some procedures take a side and a corner, as in E,NE
    #[arg(long, value_name = "DIRECTION", requires = "at", value_parser = by_library::<Direction>, value_delimiter = ',', action = clap::ArgAction::Set)]
    #[arg(conflicts_with_all = ["components", "path", "window", "size", "balance"])]
    walk: Vec<Direction>,
    /// The procedure of --walk [default: gtequal-adj, gtequal-corner or corner-adj, by its directions]
    ///
    /// NAME is equal-adj, gtequal-adj, corner-adj, equal-corner, gtequal-corner, corner-corner, aligned,
    /// roped-gtequal-adj or roped-corner-adj
    #[arg(long, value_name = "NAME", requires = "walk", value_parser = by_library::<Procedure>, hide_short_help = true)]
    procedure: Option<Procedure>,
    /// Give each 8-connected BLACK component a color
    #[arg(long)]
    components: bool,
    /// Draw the shortest path between two pixels
    ///
    /// With --cost, draw a path of least cost over the stored values
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = reals::<4>, allow_hyphen_values = true)]
    path: Option<[f64; 4]>,
    #[command(flatten)]
    planning: Planning,
    /// Draw the blocks of the 2:1 balanced mesh, by sides (4) or by corners too (8)
    #[arg(long, value_name = "4|8", value_parser = connectivity, conflicts_with_all = ["at", "against"], hide_short_help = true)]
    balance: Option<Connectivity>,
    /// Draw the stored values, in the file's palette, with a legend
    #[arg(long, conflicts_with_all = ["at", "components"])]
    keep_values: bool,
    /// Leave out the legend of --keep-values
    #[arg(long, requires = "keep_values", hide_short_help = true)]
    no_legend: bool,
    /// Draw where INPUT (A) and this mask (B) disagree
    ///
    /// Options and operations apply to both
    #[arg(long, value_name = "FILE", conflicts_with_all = ["at", "components", "path", "keep_values"])]
    against: Option<PathBuf>,
    /// The slice of a volume to draw, counted from 0 [default: the middle one along z]
    #[arg(long, value_name = "x=N|y=N|z=N", value_parser = slice)]
    slice: Option<(usize, Option<u32>)>,
    /// Draw only this part of the image
    #[arg(long, value_name = "X,Y,WIDTH,HEIGHT", value_parser = numbers::<4>, hide_short_help = true)]
    #[arg(allow_hyphen_values = true)]
    window: Option<[i64; 4]>,
    /// The most pixels on the picture's longer side
    #[arg(long, value_name = "PIXELS", default_value_t = 1600)]
    #[arg(value_parser = clap::value_parser!(u32).range(16..=16384))]
    size: u32,
}

/// The options of a search matter less here than to `path`, so `-h` only names them.
fn only_named(arg: clap::Arg) -> clap::Arg {
    let is_of_search =
        ["clearance", "cost", "snap", "within", "max_steps"].contains(&arg.get_id().as_str());
    if is_of_search { arg.hide_short_help(true) } else { arg }
}

/// Parses `--slice`: an axis, and optionally a position on it.
fn slice(text: &str) -> std::result::Result<(usize, Option<u32>), &'static str> {
    let (axis, at) = text
        .split_once('=')
        .map_or((text, None), |(axis, at)| (axis, Some(at.trim().parse().ok())));
    let axis = AXES.iter().position(|name| axis.trim().eq_ignore_ascii_case(name));
    axis.filter(|_| at != Some(None))
        .map(|axis| (axis, at.flatten()))
        .ok_or("give an axis and a place, such as z=40")
}

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        self.check()?;
        let dataset =
            self.input.read(global.opener(self.keep_values || self.planning.cost.is_some()))?;
        let read_other = |path: &PathBuf| {
            self.input.steps.apply(global.opener(false).open(path, Some(&dataset))?, global)
        };
        let other = self.against.as_ref().map(read_other).transpose()?;
        other.iter().try_for_each(|other| dataset.check_same_grid(other))?;
        let slice = match (self.slice, &dataset.size()[..]) {
            (slice, size @ [_, _, _]) => {
                let (axis, at) = slice.unwrap_or((2, None));
                Some((axis, at.unwrap_or(size[axis] / 2)))
            }
            (None, _) => None,
            (Some(_), _) => {
                return Err(Failure::usage("--slice needs a volume; --stack reads pages as one"));
            }
        };
        let cut = |own: Dataset| slice.map_or(Ok(own.clone()), |(axis, at)| own.slice(axis, at));
        let (image, other) = (cut(dataset)?, other.map(cut).transpose()?);
        let report = match (image.quadtree(), other) {
            (Ok(tree), Some(other)) => {
                self.save(Picture::of_difference(tree, other.quadtree()?)?, None)?
            }
            (Ok(_), None) => self.draw(&image, global)?,
            (Err(_), _) => self.draw_values(&image, global)?,
        };
        Ok(slice.into_iter().fold(report, |report, (axis, at)| {
            report.text("slice", &format!("{}={at}", AXES[axis]))
        }))
    }

    fn check(&self) -> Result<()> {
        let has_costs = self.planning.cost.is_some();
        let problem = match () {
            _ if self.planning.is_given() && self.path.is_none() => {
                "the options of a search need --path"
            }
            _ if self.keep_values && self.path.is_some() && !has_costs => {
                "a path over values needs --cost"
            }
            _ if has_costs && (self.at.is_some() || self.components) => {
                "--at and --components need a mask, and --cost draws values"
            }
            _ => return Ok(()),
        };
        Err(Failure::usage(problem))
    }

    fn draw(&self, mask: &Dataset, global: &Global) -> Result<Report> {
        let tree = mask.quadtree()?;
        if let Some(pixel) = self.at.filter(|_| !self.walk.is_empty()) {
            return self.save_walk(self.input.leaf_at(tree, pixel, global)?);
        }
        let components = self.components.then(|| tree.components(Connectivity::Eight));
        let mut picture = Picture::new(tree);
        if let Some(components) = &components {
            picture = picture.components(components);
        }
        if let Some(pixel) = self.at {
            picture = picture.highlight(self.input.leaf_at(tree, pixel, global)?);
        }
        if let Some(ends) = self.path {
            picture = self.with_path(picture, mask, ends, global)?;
        }
        let mesh = self.balance.map(|connectivity| tree.balance(connectivity)).transpose()?;
        self.save(mesh.iter().fold(picture, Picture::balanced), Some(tree.rect()))
    }

    fn draw_values(&self, dataset: &Dataset, global: &Global) -> Result<Report> {
        let labels = &dataset.to_labels()?;
        let mut picture = match &self.planning.cost {
            Some(costs) if !self.keep_values => costs.picture(labels)?,
            _ if self.no_legend => Picture::of_labels(labels)?,
            _ => Picture::of_labels(labels)?.legend(labels),
        };
        if let Some(ends) = self.path {
            picture = self.with_path(picture, dataset, ends, global)?;
        }
        let mesh = self
            .balance
            .zip(labels.image())
            .map(|(connectivity, tree)| tree.balance(connectivity))
            .transpose()?;
        self.save(mesh.iter().fold(picture, Picture::balanced), None)
    }

    fn with_path<'a>(
        &self,
        picture: Picture<'a>,
        dataset: &Dataset,
        ends: [f64; 4],
        global: &Global,
    ) -> Result<Picture<'a>> {
        let planner = self.planning.on(dataset)?;
        let route = planner.route(ends, global)?;
        planner
            .grid
            .path_notice()
            .into_iter()
            .for_each(|own| notice(&self.input.path, own.to_string()));
        if route.is_none() {
            notice(&self.input.path, "no path joins the two pixels, so none is drawn");
        }
        Ok(route.iter().fold(picture, Picture::path))
    }

    fn save_walk(&self, leaf: Leaf<'_>) -> Result<Report> {
        let usual = match self.walk[..] {
            [Direction::Side(_)] => Procedure::GtequalAdj,
            [Direction::Corner(_)] => Procedure::GtequalCorner,
            _ => Procedure::CornerAdj,
        };
        let trace = Trace::run(self.procedure.unwrap_or(usual), leaf, &self.walk)
            .map_err(|error| Failure::usage(error.to_string()))?;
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
            .line("neighbor", answer.as_deref().unwrap_or("none"))
            .key("caption", trace.caption())
            .key("reasons", Vec::from_iter(trace.reasons().iter().map(ToString::to_string))))
    }

    /// Saves the picture. `image` is the whole image's rectangle, for a picture that may have zoomed in.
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
