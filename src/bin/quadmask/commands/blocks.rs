//! `quadmask blocks`.

use quadmask::valued::{Balanced, ValueTree};
use quadmask::{Color, Quadtree};
use serde_json::{Value, json};

use crate::error::{Result, Usage};
use crate::input::Input;
use crate::parse::{NEIGHBORS, Neighbors};
use crate::reading::Global;
use crate::region::Region;
use crate::report::{AXES, Report, value_json};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Split the leaves until neighbors differ in size by at most a factor of two
    ///
    /// N counts a pixel's neighbors: 4 or 8 in an image, and 6, 18 or 26 in a volume
    #[arg(long, value_name = "N", value_parser = NEIGHBORS, hide_possible_values = true)]
    balance: Option<String>,
    /// List the blocks of the stored values, each with its value
    #[arg(long)]
    keep_values: bool,
    /// Print only the table, with commas
    #[arg(long)]
    csv: bool,
}

/// A block's corner, its side, and its color or the number of its value.
type Row<const D: usize> = ([u32; D], u32, u32);

impl Args {
    pub fn run(&self, global: &Global) -> Result<Report> {
        if self.csv && global.json {
            return Err(Usage("give --csv or --json, not both".to_owned()).into());
        }
        if self.keep_values {
            let labels = self.input.labels(global, |options| options)?;
            let image = labels.image().map(|tree| self.rows(tree)).transpose()?;
            let volume = labels.volume().map(|tree| self.rows(tree)).transpose()?;
            let value = move |number| labels.value(number).map_or(Value::Null, value_json);
            return Ok(match image {
                Some(rows) => self.report(rows, "value", value, global),
                None => self.report(volume.unwrap_or_default(), "value", value, global),
            });
        }
        let color =
            |is_black| json!(if is_black == 1 { Color::Black } else { Color::White }.to_string());
        Ok(match self.input.region(global)? {
            Region::Image(tree) => self.report(self.rows_of_mask(&tree)?, "color", color, global),
            Region::Volume(tree) => self.report(self.rows(&tree)?, "color", color, global),
        })
    }

    fn balance(&self) -> Option<Neighbors<'_>> {
        self.balance.as_deref().map(|count| Neighbors("--balance", Some(count)))
    }

    fn rows_of_mask(&self, tree: &Quadtree) -> Result<Vec<Row<2>>> {
        let Some(neighbors) = self.balance() else {
            tree.link()?;
            let blocks = tree.leaves().map(|leaf| (leaf.block(), leaf.color()));
            return Ok(blocks
                .map(|(block, color)| ([block.x(), block.y()], block.size(), color as u32))
                .collect());
        };
        Ok(rows_of(&tree.balance(neighbors.in_image()?)?, |color| color as u32))
    }

    fn rows<T: Copy + Eq + Into<u32>, const D: usize>(
        &self,
        tree: &ValueTree<T, D>,
    ) -> Result<Vec<Row<D>>> {
        let Some(neighbors) = self.balance() else {
            tree.link()?;
            return Ok(tree
                .leaves()
                .map(|leaf| (leaf.bounds().start(), 1 << leaf.level(), leaf.value().into()))
                .collect());
        };
        Ok(rows_of(&tree.balance(neighbors.adjacency(D > 2)?)?, T::into))
    }

    /// `content` gives what stands under `key` for a row's last number.
    fn report<const D: usize>(
        &self,
        rows: Vec<Row<D>>,
        key: &'static str,
        content: impl Fn(u32) -> Value + 'static,
        global: &Global,
    ) -> Report {
        if global.json {
            return Report::default().streamed("blocks", move |out| {
                out.write_all(b"[")?;
                for (i, (corner, size, number)) in rows.into_iter().enumerate() {
                    out.write_all(if i > 0 { b",{" } else { b"{" })?;
                    AXES.iter()
                        .zip(corner)
                        .try_for_each(|(axis, at)| write!(out, r#""{axis}":{at},"#))?;
                    write!(out, r#""size":{size},"{key}":{}}}"#, content(number))?;
                }
                out.write_all(b"]")
            });
        }
        let heading = [&AXES[..D], &["size", key]].concat();
        let cells = rows.iter().map(|&(corner, size, number)| {
            let content = match content(number) {
                Value::String(text) => text,
                Value::Null => "nodata".to_owned(),
                number => number.to_string(),
            };
            Vec::from_iter(corner.iter().chain([&size]).map(u32::to_string).chain([content]))
        });
        if self.csv {
            Report::csv(heading, cells)
        } else {
            Report::default().line("blocks", rows.len()).table(heading, cells)
        }
    }
}

fn rows_of<T: Copy, const D: usize>(
    mesh: &Balanced<T, D>,
    number: impl Fn(T) -> u32,
) -> Vec<Row<D>> {
    mesh.blocks()
        .map(|block| (block.bounds().start(), block.size(), number(block.value())))
        .collect()
}
