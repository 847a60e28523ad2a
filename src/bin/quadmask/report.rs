//! A command's result, in words and as JSON.

use quadmask::Rect;
use serde_json::{Map, Value, json};

#[derive(Default)]
pub struct Report {
    lines: Vec<(String, String)>,
    object: Map<String, Value>,
}

impl Report {
    /// Adds a line for people.
    pub fn line(mut self, label: impl ToString, text: impl ToString) -> Self {
        self.lines.push((label.to_string(), text.to_string()));
        self
    }

    /// Adds a key for programs.
    pub fn key(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.object.insert(key.to_owned(), value.into());
        self
    }

    /// Adds a number for both.
    pub fn number(self, key: &str, value: impl Into<Value> + ToString) -> Self {
        self.line(key.replace('_', " "), value.to_string()).key(key, value)
    }

    /// Adds words for both.
    pub fn text(self, key: &str, text: &str) -> Self {
        self.number(key, text)
    }

    pub fn to_text(&self, as_json: bool) -> String {
        if as_json {
            return format!("{}\n", Value::from(self.object.clone()));
        }
        let width = self.lines.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        self.lines.iter().map(|(label, text)| format!("{label:width$}  {text}\n")).collect()
    }
}

pub fn rect_json(rect: Rect) -> Value {
    json!({"x": rect.x(), "y": rect.y(), "width": rect.width(), "height": rect.height()})
}
