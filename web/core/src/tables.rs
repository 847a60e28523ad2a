//! The report's four tables, worked out by the library's own functions.

use std::fmt::Display;

use quadmask::neighbor::{Reason, adj, commonside, opquad, reflect};
use quadmask::{Quadrant, Side};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

/// The table entry that a step of a walk looks up, as the table's name, the row and the column.
pub fn cell_of(reason: Reason) -> Option<String> {
    Some(match reason {
        Reason::Adj(side, son) | Reason::NoRope(side, son) | Reason::NotAdj(side, son) => {
            format!("ADJ {side} {son}")
        }
        Reason::Reflect(side, son) | Reason::ReflectCorner(side, son) => {
            format!("REFLECT {side} {son}")
        }
        Reason::OpQuad(son) | Reason::OpQuadCorner(son) => format!("OPQUAD  {son}"),
        Reason::CommonSide(son, corner) => format!("COMMONSIDE {son} {corner}"),
        _ => return None,
    })
}

/// A table with a column for each quadrant.
fn table<R: Display + Copy>(
    name: &str,
    meaning: &str,
    rows: &[R],
    entry: impl Fn(R, Quadrant) -> String,
) -> Value {
    let row = |&row: &R| json!({"name": row.to_string(), "entries": Quadrant::ALL.map(|column| entry(row, column))});
    let columns = Quadrant::ALL.map(|column| column.to_string());
    json!({"name": name, "meaning": meaning, "columns": columns, "rows": Value::from_iter(rows.iter().map(row))})
}

#[wasm_bindgen]
pub fn tables() -> String {
    let truth = |holds: bool| if holds { "T" } else { "F" }.to_owned();
    let side_or_none = |side: Option<Side>| side.map_or("Ω".to_owned(), |side| side.to_string());
    json!([
        table("ADJ", "Does the quadrant lie along the side?", &Side::ALL, |side, son| truth(adj(
            side, son
        ))),
        table("REFLECT", "The quadrant's mirror image across the side", &Side::ALL, |side, son| {
            reflect(side, son).to_string()
        }),
        table("COMMONSIDE", "The side along which both quadrants lie", &Quadrant::ALL, |a, b| {
            side_or_none(commonside(a, b))
        }),
        table("OPQUAD", "The opposite quadrant", &[""], |_, son| opquad(son).to_string()),
    ])
    .to_string()
}
