//! The report's theorems, measured by the model of the benchmark.

use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use crate::model::{EAST, measure};
use crate::report::{Fraction, THEOREMS, Theorem};

#[wasm_bindgen]
pub fn theorems() -> String {
    let bound = |own: Fraction| json!({"text": own.to_string(), "value": own.value()});
    let describe = |own: &Theorem| json!({"number": own.number, "name": own.name, "limit": bound(own.limit), "printed": bound(own.printed)});
    Value::from_iter(THEOREMS.iter().map(describe)).to_string()
}

/// Builds and searches every configuration of a theorem in a square with a side of 2^`depth`.
#[wasm_bindgen]
pub fn measure_theorem(index: usize, depth: u8) -> Result<String, JsError> {
    let theorem = THEOREMS.get(index).filter(|_| (1..=11).contains(&depth));
    let total = measure(
        theorem.ok_or_else(|| JsError::new("there is no such theorem or size"))?.procedure,
        depth,
        EAST,
    );
    Ok(json!({"depth": depth, "links": total.links, "pairs": total.pairs, "average": total.average()}).to_string())
}
