//! A label map made of shapes, each painted with one of its properties.

use rustc_hash::FxHashMap;

use super::json::Reader;
use super::legend::Legend;
use super::metadata::Metadata;
use crate::advice::FIELD;
use crate::error::{Error, Result};
use crate::sample::Value;
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// What was seen of one shape's properties.
#[derive(Default)]
pub(super) struct Property {
    /// The value of the wanted property, unless it is absent or null.
    text: Option<String>,
    /// The names of the first few other properties.
    others: Vec<String>,
}

impl Property {
    /// Takes the value of a member, and keeps it if its key is `field`.
    pub(super) fn read(
        &mut self,
        json: &mut Reader<'_>,
        key: &str,
        field: Option<&str>,
    ) -> Result<()> {
        const NAMED: usize = 12;
        if field == Some(key) {
            return json.text().map(|text| self.text = text);
        }
        self.others.extend(field.filter(|_| self.others.len() < NAMED).map(|_| format!("{key:?}")));
        json.skip()
    }

    #[cfg(feature = "geojson")]
    pub(super) fn or(self, other: Self) -> Self {
        Self { text: self.text.or(other.text), ..self }
    }
}

pub(super) struct Painting<'a> {
    field: &'a str,
    /// Each pixel's place among the texts, from 1. The background is 0.
    tree: ValueTree<u32>,
    /// What the shapes have for the property, each once and in the order in which it came.
    texts: Vec<String>,
    places: FxHashMap<String, u32>,
    /// How many shapes had the property and how many lacked it. `others` has the properties of a shape that lacked it.
    shapes: [u64; 2],
    others: Vec<String>,
}

impl<'a> Painting<'a> {
    /// `blank` has the grid and the limit.
    pub(super) fn new(field: &'a str, blank: &Quadtree) -> Result<Self> {
        Ok(Self {
            field,
            tree: blank.to_values(0, 0)?,
            texts: Vec::new(),
            places: FxHashMap::default(),
            shapes: [0; 2],
            others: Vec::new(),
        })
    }

    pub(super) fn add(
        &mut self,
        shape: &Quadtree,
        Property { text, others }: Property,
    ) -> Result<()> {
        self.shapes[usize::from(text.is_none())] += 1;
        let Some(text) = text else {
            self.others = others;
            return Ok(());
        };
        if matches!(&*text, "[…]" | "{…}") {
            return Err(Error::argument(format!(
                "a shape's {:?} is {text}; name a property that has numbers or names",
                self.field
            )));
        }
        let place = *self.places.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() as u32
        });
        self.tree.fill_tree(&shape.to_values(true, false)?, [0; 2], place)
    }

    /// The value at each place. Unless all the texts are numbers they are names, which are numbered as they came.
    fn values(&self, metadata: &mut Metadata) -> Vec<Value> {
        let number = |text: &String| match text.as_str() {
            "true" | "false" => Some(u8::from(text == "true").into()),
            _ => text.parse().ok().filter(|value: &Value| value.to_f64().is_finite()),
        };
        let numbers: Option<Vec<Value>> =
            self.texts.iter().map(|text| number(text).map(Value::plainest)).collect();
        let values = numbers.unwrap_or_else(|| {
            metadata.categories = (1_u32..).map(Value::from).zip(self.texts.clone()).collect();
            metadata.categories.iter().map(|&(value, _)| value).collect()
        });
        if values.iter().any(|value| value.to_f64() == 0.0) {
            metadata.notice(format!(
                "some shapes have 0 as their {:?}, and so cannot be told from the background; paint another property, or number them from 1",
                self.field
            ));
        }
        [0.into()].into_iter().chain(values).collect()
    }

    /// The tree of numbers and their legend, in the smallest type that has them all.
    pub(super) fn finish(self, metadata: &mut Metadata) -> Result<(ValueTree<u32>, Legend)> {
        let field = self.field;
        match self.shapes {
            [_, 0] => {}
            [0, _] if self.others.is_empty() => {
                return Err(Error::argument(format!(
                    "its shapes have no properties; leave out {FIELD}"
                )));
            }
            [0, _] => {
                return Err(Error::argument(format!(
                    "no shape has {field:?}; give one of {}",
                    self.others.join(", ")
                )));
            }
            [_, lacking] => metadata
                .notice(format!("{lacking} of its shapes have no {field:?}, and were not painted")),
        }
        let values = self.values(metadata);
        let mut is_seen = vec![false; values.len()];
        self.tree.store.for_each_value(|place| is_seen[place as usize] = true);
        let seen =
            values.iter().zip(is_seen).filter_map(|(&value, is_seen)| is_seen.then_some(value));
        let (sample, seen) = Legend::sorted(None, seen.collect());
        let numbers = self
            .tree
            .recolored(|place| Legend::place_among(&seen, sample, values[place as usize]))?;
        Ok((numbers, Legend::new(sample, seen, None, false)))
    }
}
