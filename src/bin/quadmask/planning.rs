//! What `path` and `render --path` share: the options of a search, and the map that it runs on.

use quadmask::Dataset;
use quadmask::geo::{Coordinates, Grid, Length};
use quadmask::io::{Labels, Picture, Value};
use quadmask::route::{Route, RouteOptions, Router};

use crate::error::Result;
use crate::parse::{amount, by_library, measure};
use crate::reading::Global;

#[derive(clap::Args)]
pub struct Planning {
    /// Keep the path this far from obstacles, such as 3 or 0.25m
    #[arg(long, value_name = "R", value_parser = measure::<Length>)]
    clearance: Option<Length>,
    /// Find a path of least cost: "values", or a table like 1=5,2=1.5
    ///
    /// With "values", the stored values are the costs. A table, such as 1=5,2..4=1.5, blocks the values that it leaves out
    #[arg(long, value_name = "COSTS", value_parser = Costs::parse, allow_hyphen_values = true)]
    pub cost: Option<Costs>,
    /// Move an end that is blocked to the nearest free pixel
    #[arg(long)]
    snap: bool,
    /// Keep the ends where --coordinates puts them, not at pixels' centers
    #[arg(long, hide_short_help = true)]
    exact: bool,
    /// For speed, accept a path this many times as long as the shortest
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    within: Option<f64>,
    /// Give up a search after this many steps; may end in K, M or G
    #[arg(long, value_name = "N", value_parser = amount)]
    max_steps: Option<u64>,
}

fn factor(text: &str) -> std::result::Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|factor| (1.0..f64::INFINITY).contains(factor))
        .ok_or("give 1 or more, such as 1.05")
}

#[derive(Clone)]
pub enum Costs {
    Values,
    Table(Vec<(Priced, f64)>),
}

/// The value, or the range of values, to which one cost applies.
#[derive(Clone)]
pub enum Priced {
    One(Value),
    /// The numbers from the first to the last.
    Range(f64, f64),
}

impl Priced {
    fn parse(text: &str) -> std::result::Result<Self, String> {
        let Some((first, last)) = text.split_once("..") else {
            return by_library(text).map(Self::One);
        };
        let end = |text: &str, open: f64| match text.trim() {
            "" => Ok(open),
            text => by_library(text).map(Value::to_f64),
        };
        match (end(first, f64::NEG_INFINITY)?, end(last, f64::INFINITY)?) {
            (first, last) if first <= last => Ok(Self::Range(first, last)),
            _ => Err(format!("the range {text} is empty; put its lesser end first")),
        }
    }

    /// Whether two entries overlap. A single value is compared as it is printed, which does not depend on its type.
    fn meets(&self, other: &Self) -> bool {
        let ends = |own: &Self| match *own {
            Self::One(value) => (value.to_f64(), value.to_f64()),
            Self::Range(first, last) => (first, last),
        };
        match (self, other) {
            (Self::One(a), Self::One(b)) => a.to_string() == b.to_string(),
            _ => ends(self).0 <= ends(other).1 && ends(other).0 <= ends(self).1,
        }
    }
}

impl Costs {
    fn parse(text: &str) -> std::result::Result<Self, String> {
        const WANTED: &str = "give values, or a cost above 0 for each value, as in 1=5,2..4=1.5; leave a value out to block it";
        if text.trim().eq_ignore_ascii_case("values") {
            return Ok(Self::Values);
        }
        let mut table = Vec::new();
        for entry in text.trim().trim_end_matches(',').split(',') {
            let (value, cost) = entry.rsplit_once('=').ok_or(WANTED)?;
            let cost = cost.trim().parse().ok().filter(|&cost: &f64| cost > 0.0);
            let priced = Priced::parse(value.trim())?;
            if listed(&table, &priced).is_some() {
                return Err(format!(
                    "the value {} is listed twice; give it one cost",
                    value.trim()
                ));
            }
            table.push((priced, cost.ok_or(WANTED)?));
        }
        Ok(Self::Table(table))
    }

    fn of(&self, value: Value) -> Option<f64> {
        match self {
            Self::Values => Some(value.to_f64()),
            Self::Table(table) => listed(table, &Priced::One(value)),
        }
    }

    /// The cost of each value that is listed, or that the map has within a range.
    fn spelled_out(table: &[(Priced, f64)], dataset: &Dataset) -> Result<Vec<(Value, f64)>> {
        let one = |(priced, cost): &(Priced, f64)| match *priced {
            Priced::One(value) => Some((value, *cost)),
            Priced::Range(..) => None,
        };
        if let Some(all) = table.iter().map(one).collect() {
            return Ok(all);
        }
        let labels = dataset.to_labels()?;
        let values = (0..).map_while(|number| labels.value(number));
        Ok(values.filter_map(|value| Some((value, listed(table, &Priced::One(value))?))).collect())
    }

    /// Cheap ground is light and costly ground brown, by the logarithm. What is blocked is dark.
    pub fn picture(&self, labels: &Labels) -> Result<Picture<'static>> {
        const BLOCKED: [u8; 3] = [0x2b, 0x40, 0x55];
        const SHADES: [(f64, f64); 3] = [(252.0, 130.0), (248.0, 100.0), (230.0, 60.0)];
        let costs = Vec::from_iter(
            (0..)
                .map_while(|number| labels.value(number))
                .map(|value| self.of(value).filter(|cost| cost.is_finite())),
        );
        let all = costs.iter().flatten().copied();
        let (least, most) =
            all.fold((f64::MAX, 0.0), |(least, most), own| (own.min(least), own.max(most)));
        let shade = |own: f64| {
            let share = if most > least { (own / least).ln() / (most / least).ln() } else { 0.0 };
            SHADES.map(|(cheap, costly)| (cheap + (costly - cheap) * share) as u8)
        };
        Ok(Picture::of_values(labels.image().ok_or("a volume has no picture")?, |number| {
            costs.get(number as usize).copied().flatten().map_or(BLOCKED, shade)
        })?)
    }
}

fn listed(table: &[(Priced, f64)], priced: &Priced) -> Option<f64> {
    table.iter().find(|(own, _)| own.meets(priced)).map(|&(_, cost)| cost)
}

impl Planning {
    pub fn is_given(&self) -> bool {
        self.clearance.is_some()
            || self.cost.is_some()
            || self.snap
            || self.exact
            || self.within.is_some()
            || self.max_steps.is_some()
    }

    /// Makes the planner for `dataset`, which is a label map if there are costs, and otherwise a mask.
    pub fn on(&self, dataset: &Dataset) -> Result<Planner> {
        let grid = dataset.grid()?;
        let costs = match &self.cost {
            None => None,
            Some(Costs::Values) => Some((dataset.clone(), None)),
            Some(Costs::Table(table)) => {
                Some((dataset.clone(), Some(Costs::spelled_out(table, dataset)?)))
            }
        };
        let mask = if costs.is_some() { dataset.blank()? } else { dataset.clone() };
        let clearance = self.clearance.map(|radius| radius.in_pixels(&grid)).transpose()?;
        let options = RouteOptions::new()
            .within(self.within.unwrap_or(1.0))
            .max_steps(self.max_steps.unwrap_or(u64::MAX))
            .clearance(clearance.unwrap_or(0.0));
        let options = if self.snap { options.snap_ends() } else { options };
        Ok(Planner {
            mask,
            grid,
            costs,
            options: if self.exact { options } else { options.center_ends() },
        })
    }
}

/// Each value that is not blocked, and its cost.
type Table = Vec<(Value, f64)>;

pub struct Planner {
    /// The blocked pixels. If there are `costs`, this is an empty mask on their grid.
    pub mask: Dataset,
    pub grid: Grid,
    /// A label map, and a table unless its values are the costs.
    costs: Option<(Dataset, Option<Table>)>,
    options: RouteOptions,
}

/// A start and a goal, in real-valued pixel coordinates.
pub type Ends = [(f64, f64); 2];

impl Planner {
    /// Converts typed ends to real-valued pixel coordinates. Without `--coordinates`, the numbers name pixels.
    pub fn ends(&self, [x0, y0, x1, y1]: [f64; 4], global: &Global) -> Result<Ends> {
        let place = |(x, y): (f64, f64)| -> Result<_> {
            global.pixel(&self.grid, [x, y])?;
            let given = if global.coordinates.is_some() { (x, y) } else { (x + 0.5, y + 0.5) };
            Ok(self.grid.point_at(given, global.coordinates.unwrap_or(Coordinates::Pixels))?)
        };
        Ok([place((x0, y0))?, place((x1, y1))?])
    }

    pub fn route(&self, typed: [f64; 4], global: &Global) -> Result<Option<Route>> {
        let [from, to] = self.ends(typed, global)?;
        Ok(match &self.costs {
            Some((labels, table)) => {
                labels.least_cost_path(from, to, table.as_deref(), &self.options)?
            }
            None => self.mask.quadtree()?.shortest_path_between(from, to, &self.options)?,
        })
    }

    /// The answer for each of many queries, for which the map is first prepared.
    pub fn routes(&self, all: &[Ends]) -> Result<Vec<quadmask::Result<Option<Route>>>> {
        Ok(match &self.costs {
            Some((labels, table)) => {
                labels.cost_map(table.as_deref())?.least_cost_paths_between(all, &self.options)
            }
            None => {
                Router::try_new(self.mask.quadtree()?)?.shortest_paths_between(all, &self.options)
            }
        })
    }

    pub fn has_costs(&self) -> bool {
        self.costs.is_some()
    }
}
