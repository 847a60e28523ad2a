//! A command's result, in words and as JSON.

use std::io::{self, Write};

use quadmask::Rect;
use serde_json::{Value, json};

#[derive(Default)]
pub struct Report {
    lines: Vec<(String, String)>,
    table: String,
    /// The members of the JSON object, as text, which takes far less memory for a long list.
    members: Vec<String>,
    streamed: Option<(&'static str, WriteJson)>,
}

type WriteJson = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()>>;

impl Report {
    /// Adds a line for people.
    pub fn line(mut self, label: impl ToString, text: impl ToString) -> Self {
        self.lines.push((label.to_string(), text.to_string()));
        self
    }

    /// Adds a key for programs.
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

    /// Sets the last key, whose value is too long to hold and is written when its turn comes.
    pub fn streamed(
        self,
        key: &'static str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()> + 'static,
    ) -> Self {
        Self { streamed: Some((key, Box::new(write))), ..self }
    }

    /// Adds a number for both.
    pub fn number(self, key: &str, value: impl Into<Value> + ToString) -> Self {
        self.line(key.replace('_', " "), value.to_string()).key(key, value)
    }

    /// Adds words for both.
    pub fn text(self, key: &str, text: &str) -> Self {
        self.number(key, text)
    }

    /// Sets the table for people that follows the lines.
    pub fn table<const N: usize>(
        self,
        heading: [&str; N],
        rows: impl Iterator<Item = [String; N]> + Clone,
    ) -> Self {
        let rows = [heading.map(str::to_owned)].into_iter().chain(rows);
        let widths = rows
            .clone()
            .fold([0; N], |widths, row| std::array::from_fn(|i| row[i].len().max(widths[i])));
        let line = |row: [String; N]| {
            std::array::from_fn::<_, N, _>(|i| format!("{:>1$}", row[i], widths[i])).join("  ")
                + "\n"
        };
        Self { table: rows.map(line).collect(), ..self }
    }

    /// Nothing but a table of numbers with commas.
    pub fn csv<const N: usize>(
        heading: [&str; N],
        rows: impl Iterator<Item = [String; N]>,
    ) -> Self {
        let rows = [heading.map(str::to_owned)].into_iter().chain(rows);
        Self { table: rows.map(|row| row.join(",") + "\n").collect(), ..Self::default() }
    }

    pub fn write(self, as_json: bool, out: &mut dyn Write) -> io::Result<()> {
        if !as_json {
            return out.write_all(self.to_text().as_bytes());
        }
        write!(out, "{{{}", self.members.join(","))?;
        if let Some((key, write_value)) = self.streamed {
            write!(out, "{}{}:", if self.members.is_empty() { "" } else { "," }, json!(key))?;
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

pub fn rect_json(rect: Rect) -> Value {
    json!({"x": rect.x(), "y": rect.y(), "width": rect.width(), "height": rect.height()})
}
