//! A walk with the diagram of the nodes around it.

use quadmask::neighbor::{Names, Procedure, Trace};
use quadmask::{Direction, Node, Quadtree, Side};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use crate::board::{self, Board};
use crate::tables::cell_of;

/// Some directions as a list such as "E,NE".
fn listed(directions: &[Direction]) -> String {
    Vec::from_iter(directions.iter().map(Direction::to_string)).join(",")
}

/// Each procedure's name, and the lists of directions that it takes.
#[wasm_bindgen]
pub fn procedures() -> Result<String, JsError> {
    let tree = Quadtree::new(1, 1)?;
    let pairs = Side::ALL
        .into_iter()
        .flat_map(|side| side.quadrants().map(|corner| vec![side.into(), corner.into()]));
    let all = Vec::from_iter(Direction::ALL.map(|one| vec![one]).into_iter().chain(pairs));
    let describe = |&procedure: &Procedure| {
        let taken = all.iter().filter(|own| Trace::run(procedure, tree.root(), own).is_ok());
        let words = taken.map(|own| listed(own));
        json!({"name": procedure.to_string(), "directions": Vec::from_iter(words)})
    };
    Ok(Value::from_iter(Procedure::ALL.iter().map(describe)).to_string())
}

/// The named nodes in preorder, each with its place in the diagram.
struct Diagram<'a, 't> {
    names: &'a Names<'t>,
    nodes: Vec<Value>,
    /// The number of columns used so far. Each node that is drawn without sons takes one column.
    columns: u32,
}

impl<'t> Diagram<'_, 't> {
    /// Adds a node and those below it, and gives its column.
    fn add(&mut self, node: Node<'t>, father: Option<usize>, row: u32) -> f64 {
        let (index, block) = (self.nodes.len(), node.block());
        let sons = node.sons().filter(|sons| self.names.get(sons[0]).is_some());
        self.nodes.push(json!({
            "name": self.names.get(node),
            "type": node.node_type().to_string(),
            "sonType": node.son_type().map(|quadrant| quadrant.to_string()),
            "isFolded": node.is_gray() && sons.is_none(),
            "father": father,
            "x": block.x(),
            "y": block.y(),
            "size": block.size(),
            "level": node.level(),
            "row": row,
        }));
        let column = match sons {
            Some(sons) => {
                sons.map(|son| self.add(son, Some(index), row + 1)).iter().sum::<f64>() / 4.0
            }
            None => {
                self.columns += 1;
                f64::from(self.columns - 1)
            }
        };
        self.nodes[index]["column"] = column.into();
        column
    }
}

#[wasm_bindgen]
impl Board {
    /// The walk of a procedure from the leaf at a pixel. Its steps and its answer are indexes of its nodes.
    pub fn walk(
        &self,
        x: u32,
        y: u32,
        procedure: &str,
        directions: &str,
    ) -> Result<String, JsError> {
        let trace = self.trace(x, y, procedure, directions)?;
        let names = trace.names();
        let mut diagram = Diagram { names: &names, nodes: Vec::new(), columns: 0 };
        diagram.add(self.tree.root(), None, 0);
        let index = |node: Node<'_>| names.iter().position(|own| own.0 == node);
        let steps = trace.nodes().iter().zip(trace.reasons());
        let steps = steps.map(|(&node, &reason)| json!({"node": index(node), "reason": reason.to_string(), "cell": cell_of(reason)}));
        let answer = json!({
            "procedure": procedure.parse::<Procedure>()?.to_string(),
            "directions": listed(&board::directions(directions)?),
            "caption": trace.caption(),
            "nodes": diagram.nodes,
            "columns": diagram.columns,
            "steps": Value::from_iter(steps),
            "answer": trace.answer().and_then(index),
        });
        Ok(answer.to_string())
    }
}
