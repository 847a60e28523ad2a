//! The names of categories, where two label maps number them differently.

use rustc_hash::FxHashMap;

use super::Dataset;
use super::table::Column;
use crate::error::Result;
use crate::io::Notice;
use crate::memory::collected;
use crate::sample::Value;

/// The most notices to give about merged categories.
const MOST_NOTICES: usize = 4;

impl Dataset {
    /// The column of the category name of each code, or `None` if there are no categories.
    pub(super) fn names_of(&self, codes: impl Iterator<Item = u64>) -> Option<Column> {
        let coded = |(value, name): &(Value, String)| {
            Some((self.coding.sample.code(*value)?, name.clone()))
        };
        let names: FxHashMap<u64, String> = self.categories().iter().filter_map(coded).collect();
        let name = |code| names.get(&code).cloned().unwrap_or_default();
        (!names.is_empty()).then(|| Column::Texts(codes.map(name).collect()))
    }

    /// This label map with each category given the number that `known` has for its name. Names that `known` lacks are
    /// added to `known`.
    ///
    /// The map is renumbered only if some name has two numbers. A number with two names may be one class in two
    /// spellings, so by itself it only causes a notice.
    pub(super) fn numbered_as(mut self, known: &mut Vec<(Value, String)>) -> Result<Self> {
        let names: FxHashMap<i128, &str> = known.iter().filter_map(whole).collect();
        let numbers: FxHashMap<&str, i128> =
            known.iter().filter_map(whole).map(|(number, name)| (name, number)).collect();
        let classes = self.classes.clone();
        let own = Vec::from_iter(classes.categories.iter().filter_map(whole));
        let mut next = names.keys().chain(own.iter().map(|own| &own.0)).copied().max().unwrap_or(0);
        let odd = Vec::from_iter(
            own.into_iter().filter(|(number, name)| names.get(number) != Some(name)),
        );
        let must_renumber = odd.iter().any(|(_, name)| numbers.contains_key(name));
        let (mut added, mut moves, mut merged) = (Vec::new(), Vec::new(), Vec::new());
        for (number, name) in odd {
            match (numbers.get(name), names.get(&number)) {
                (Some(&theirs), _) => moves.push((number, theirs)),
                (None, None) => added.push((value(number), name.to_owned())),
                (None, Some(_)) if must_renumber => {
                    next += 1;
                    moves.push((number, next));
                    added.push((value(next), name.to_owned()));
                }
                (None, Some(theirs)) if merged.len() < MOST_NOTICES => merged.push(Notice::new(format!(
                    "the value {number} is {theirs:?} in one and {name:?} in another, and was taken for one class; if they are two, paint them from one file"
                ))),
                (None, Some(_)) => {}
            }
        }
        known.extend(added);
        self.notice(merged);
        if !must_renumber {
            return Ok(self);
        }
        self.notice([Notice::new(
            "the same categories have other numbers in each, so they were matched by their names",
        )]);
        let moves: FxHashMap<i128, i128> = moves.into_iter().collect();
        let moved = |code: u64| {
            let own = self.coding.sample.value(code);
            (
                code,
                Some(
                    own.plainest()
                        .to_i128()
                        .and_then(|number| moves.get(&number))
                        .map_or(own, |&new| value(new)),
                ),
            )
        };
        self.moved(&collected(self.codes()?.into_iter().map(moved))?)
    }
}

fn whole((value, name): &(Value, String)) -> Option<(i128, &str)> {
    Some((value.to_i128()?, name))
}

fn value(number: i128) -> Value {
    i64::try_from(number).map_or((number as u64).into(), Value::from)
}
