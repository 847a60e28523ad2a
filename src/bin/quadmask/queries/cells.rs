//! A line cut into its fields, and the numbers in those.

use crate::number::signed;

/// The separators, in the order tried. A space stands for any run of white space. The comma comes late, since it may be
/// a decimal comma.
pub const SEPARATORS: [char; 5] = [';', '|', '\t', ',', ' '];

/// The fields of a line whose separator no heading gives.
pub fn fields(line: &str) -> Vec<&str> {
    // A separator is the right one if it gives four fields, with no other within the first three.
    let splits_well = |&separator: &char| {
        let is_bare = |field: &str| !field.trim().contains([';', '|', '\t', ' ']);
        line.split(separator).nth(3).is_some() && line.split(separator).take(3).all(is_bare)
    };
    match [';', '|', ','].into_iter().find(splits_well) {
        Some(separator) => line.split(separator).map(bare).collect(),
        None => line.split_whitespace().map(bare).collect(),
    }
}

/// The fields between the separators that are outside double quotes.
pub fn split(line: &str, separator: char) -> Vec<&str> {
    let (mut is_quoted, is_blank) = (false, separator == ' ');
    let fields = line.split(|c: char| {
        is_quoted ^= c == '"';
        !is_quoted && (c == separator || (is_blank && c.is_whitespace()))
    });
    fields.filter(|field| !(is_blank && field.is_empty())).map(bare).collect()
}

/// What stands between separators of any kind.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(SEPARATORS).map(bare).filter(|word| !word.is_empty())
}

fn bare(field: &str) -> &str {
    let is_wrapping = |c: char| c.is_whitespace() || "\"'()\u{feff}\u{1a}".contains(c);
    field.trim_end_matches(',').trim_matches(is_wrapping)
}

pub fn numbers(fields: &[&str], columns: [usize; 4], real: bool) -> Option<[f64; 4]> {
    let number = |field: &str| match real {
        // The fields are apart already, so a comma in one is decimal.
        true => signed::<f64>(&field.replace(',', ".")).filter(|number| number.is_finite()),
        false => signed::<f64>(field).filter(|number| number.fract() == 0.0),
    };
    all(columns.map(|column| number(fields.get(column)?)))
}

/// The first field that is one number in parentheses, as accountants write a negative one.
pub fn in_parentheses<'a>(line: &'a str, fields: &[&str], columns: [usize; 4]) -> Option<&'a str> {
    columns.iter().find_map(|&column| {
        let wrapped = format!("({})", fields.get(column)?);
        line.find(&wrapped).map(|start| &line[start..][..wrapped.len()])
    })
}

pub fn all<T>([a, b, c, d]: [Option<T>; 4]) -> Option<[T; 4]> {
    Some([a?, b?, c?, d?])
}
