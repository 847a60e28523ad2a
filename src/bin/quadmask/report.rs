//! A command's result, in words and as JSON.

use std::io::{self, Write};

use quadmask::Rect;
use quadmask::dataset::Table;
use quadmask::valued::Bounds;
use serde_json::{Value, json};

use crate::tables::{Key, SHOWN, Template};

#[derive(Default)]
pub struct Report {
    lines: Vec<(String, String)>,
    table: String,
    /// The members of the JSON object, as text, which takes far less memory for a long list.
    members: Vec<String>,
    streamed: Vec<(&'static str, WriteJson)>,
}

type WriteJson = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()>>;

impl Report {
    /// Adds a line to the text output.
    pub fn line(mut self, label: impl ToString, text: impl ToString) -> Self {
        self.lines.push((label.to_string(), text.to_string()));
        self
    }

    /// Adds a key to the JSON output.
    pub fn key(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.members.push(format!("{}:{}", json!(key), value.into()));
        self
    }

    /// Adds a key that holds a list.
    pub fn list(mut self, key: &str, items: impl Iterator<Item = Value>) -> Self {
        let mut member = format!("{}:[", json!(key));
        for (i, item) in items.enumerate() {
            member += &format!("{}{item}", if i > 0 { "," } else { "" });
        }
        self.members.push(member + "]");
        self
    }

    /// Adds a key that follows the others, whose value is too long to hold and is written when its turn comes.
    pub fn streamed(
        mut self,
        key: &'static str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()> + 'static,
    ) -> Self {
        self.streamed.push((key, Box::new(write)));
        self
    }

    /// Adds a key that holds a table's rows, each as an object with these keys.
    pub fn rows(self, key: &'static str, table: Table, keys: Vec<Key>) -> Self {
        self.streamed(key, move |out| Template::new(&table, &keys).write(0..table.len(), out))
    }

    /// Adds a number to both the text and the JSON.
    pub fn number(self, key: &str, value: impl Into<Value> + ToString) -> Self {
        self.line(key.replace('_', " "), value.to_string()).key(key, value)
    }

    /// Adds a string to both the text and the JSON.
    pub fn text(self, key: &str, text: &str) -> Self {
        self.number(key, text)
    }

    /// Sets the table that follows the lines in the text output.
    pub fn table<'h, R: AsRef<[String]>>(
        self,
        heading: impl AsRef<[&'h str]>,
        rows: impl Iterator<Item = R> + Clone,
    ) -> Self {
        let heading: Vec<String> = heading.as_ref().iter().map(|&name| name.to_owned()).collect();
        let mut widths: Vec<usize> = heading.iter().map(String::len).collect();
        for row in rows.clone() {
            widths
                .iter_mut()
                .zip(row.as_ref())
                .for_each(|(width, cell)| *width = cell.len().max(*width));
        }
        // Properties come last, and may be of any length.
        if heading.last().is_some_and(|name| name == "properties") {
            widths[heading.len() - 1] = 0;
        }
        let line = |row: &[String]| {
            Vec::from_iter(row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")))
                .join("  ")
                + "\n"
        };
        Self {
            table: line(&heading) + &rows.map(|row| line(row.as_ref())).collect::<String>(),
            ..self
        }
    }

    /// A report that is only a CSV table, whose cells are quoted where they must be.
    pub fn csv<'h, R: AsRef<[String]>>(
        heading: impl AsRef<[&'h str]>,
        rows: impl Iterator<Item = R>,
    ) -> Self {
        let lines =
            [heading.as_ref().join(",")].into_iter().chain(rows.map(|row| row.as_ref().join(",")));
        Self { table: lines.map(|line| line + "\n").collect(), ..Self::default() }
    }

    /// Adds a fraction or a length to both the text and the JSON, or the reason why there is none.
    pub fn real(self, key: &str, value: Option<f64>, reason: &str) -> Self {
        let text =
            value.map_or_else(|| format!("none, as {reason}"), |value| format!("{value:.6}"));
        self.line(key.replace('_', " "), text).key(key, value)
    }

    /// Adds a line with the number of values, if there are more than a text table shows.
    pub fn count_of_values(self, count: usize) -> Self {
        if count <= SHOWN {
            return self;
        }
        self.line("values", format!("{count}; the {SHOWN} largest follow, and --json lists all"))
    }

    pub fn size(self, size: &[u32]) -> Self {
        self.line("size", Vec::from_iter(size.iter().map(u32::to_string)).join("×"))
            .key("size", size)
    }

    pub fn write(self, as_json: bool, out: &mut dyn Write) -> io::Result<()> {
        if !as_json {
            return out.write_all(self.to_text().as_bytes());
        }
        write!(out, "{{{}", self.members.join(","))?;
        for (place, (key, write_value)) in (self.members.len()..).zip(self.streamed) {
            write!(out, "{}{}:", if place == 0 { "" } else { "," }, json!(key))?;
            write_value(out)?;
        }
        out.write_all(b"}\n")
    }

    fn to_text(&self) -> String {
        let width = self.lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        let lines: String =
            self.lines.iter().map(|(label, text)| format!("{label:width$}  {text}\n")).collect();
        let gap = if lines.is_empty() || self.table.is_empty() { "" } else { "\n" };
        lines + gap + &self.table
    }
}

/// The names of a box's corner and of its sides, by axis.
pub const AXES: [&str; 3] = ["x", "y", "z"];
const SIDES: [&str; 3] = ["width", "height", "depth"];

pub fn rect_json(rect: Rect) -> Value {
    bounds_json(rect.into())
}

pub fn bounds_json<const D: usize>(bounds: Bounds<D>) -> Value {
    let members = AXES.into_iter().zip(bounds.start()).chain(SIDES.into_iter().zip(bounds.size()));
    Value::from_iter(members)
}
