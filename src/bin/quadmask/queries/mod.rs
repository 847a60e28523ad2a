//! A file of path queries, as people and spreadsheets write it.
//!
//! Above the first query there may be titles and a heading. A line that could be a query or a heading
//! is never passed over as a title, since that would lose a row or guess the columns.

mod cells;
mod names;

use std::io::{self, Read};
use std::path::Path;

use self::cells::{SEPARATORS, all, fields, numbers, split, words};
use self::names::{AXES, ENDS, MAP_UNITS, NAMINGS, PIXEL_AXES, UNITS, key, plain};
use crate::error::Result;
use crate::files::{name, notice};

/// Shared as source, since decoding text is no part of the library's API.
#[path = "../../../io/formats/text.rs"]
mod text;

/// What a spreadsheet writes after a `#` where a formula failed. That is no comment.
const FAILED_CELLS: [&str; 7] = ["DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"];

/// The number of its line, and X0, Y0, X1 and Y1.
type Query = (usize, [f64; 4]);

/// Each query with the number of its line. Its numbers must be whole, unless they may be `real`.
pub fn read(path: &Path, real: bool) -> Result<Vec<Query>> {
    let mut piped = Vec::new();
    let bytes = if path.as_os_str() == "-" {
        io::stdin().read_to_end(&mut piped).map(|_| piped)
    } else {
        std::fs::read(path)
    };
    let bytes = bytes.map_err(|error| format!("{}: {error}", name(path)))?;
    let text = text::decode(&bytes);
    let queries = parse(&text, real).map_err(|fault| format!("{}: {fault}", name(path)))?;
    if queries.is_empty() {
        notice(path, "it has no queries; give a line of X0 Y0 X1 Y1 for each");
    }
    if let Some(line) = queries.first().and_then(|&(first, _)| commented_heading(&text, first)) {
        notice(path, line.fault("it was taken for a comment, and the columns for X0 Y0 X1 Y1"));
    }
    Ok(queries)
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let texts =
        text.split('\n').flat_map(|text| text.strip_suffix('\r').unwrap_or(text).split('\r'));
    texts.zip(1..).map(|(text, number)| Line { text, number })
}

/// The comment just above the query in line `first`, if it looks like a heading of unknown names.
fn commented_heading(text: &str, first: usize) -> Option<Line<'_>> {
    let above = Vec::from_iter(lines(text).take(first));
    let [.., comment, row] = above[..] else { return None };
    let names = Line { text: comment.text.trim_start().strip_prefix('#')?, ..comment };
    let is_known =
        above.iter().any(|&line| Heading::on(line).or(Heading::in_comment(line)).is_some());
    let has_names = words(names.text).all(|word| word.starts_with(char::is_alphabetic));
    let is_plain = plain(names.text).contains("x0y0x1y1");
    (!is_known && !is_plain && has_names && names.may_head(row)).then_some(comment)
}

fn parse(text: &str, real: bool) -> std::result::Result<Vec<Query>, String> {
    let (mut heading, mut titles, mut queries) = (None::<Heading>, Vec::new(), Vec::new());
    for line in lines(text) {
        if line.is_empty() {
            if queries.is_empty() && heading.is_none() {
                heading = Heading::in_comment(line);
            }
        } else if let Some(ends) = line.query(heading.as_ref(), real)? {
            queries.push((line.number, ends));
            let unknown = titles.drain(..).rfind(|title: &Line| title.may_head(line));
            if let Some(title) = unknown {
                return Err(title.unknown_heading());
            }
        } else if !queries.is_empty() {
            return Err(line.no_query(real));
        } else if let Some(found) = Heading::on(line) {
            heading = Some(found.checked(line)?);
            titles.clear();
        } else if line.may_be_query(heading.as_ref()) {
            // Under an unknown heading, the fault is more likely the heading's.
            let unknown = titles.iter().rfind(|title| title.may_head(line));
            return Err(
                unknown.map_or_else(|| line.no_query(real), |title| title.unknown_heading())
            );
        } else if !line.is_units() {
            titles.push(line);
        }
    }
    titles.first().map_or(Ok(queries), |title| Err(title.no_query(real)))
}

#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a str,
    number: usize,
}

impl<'a> Line<'a> {
    /// What comes before a comment.
    fn body(self) -> &'a str {
        match self.text.split_once('#') {
            Some((body, rest)) if !FAILED_CELLS.iter().any(|cell| rest.starts_with(cell)) => body,
            _ => self.text,
        }
    }

    /// Whether it has only separators and a comment, or is the rule under a heading.
    fn is_empty(self) -> bool {
        let is_rule = self.body().contains("---") || self.body().contains("===");
        words(self.body()).all(|word| is_rule && word.chars().all(|c| "-=+:".contains(c)))
    }

    fn is_units(self) -> bool {
        words(self.body()).all(|word| UNITS.contains(&plain(word).as_str()))
    }

    fn query(
        self,
        heading: Option<&Heading>,
        real: bool,
    ) -> std::result::Result<Option<[f64; 4]>, String> {
        let Some(heading) = heading else {
            return self.numbers(&fields(self.body()), [0, 1, 2, 3], real);
        };
        // A `#` before the numbers is part of a name.
        for text in [self.body(), self.text] {
            let fields = heading.fields(text);
            let Some(ends) = self.numbers(&fields, heading.columns, real)? else { continue };
            if heading.is_on_map && !real {
                return Err(self.fault(
                    "its heading names places on a map, so give --coordinates map or lonlat",
                ));
            }
            if heading.may_be_shifted(&fields) {
                let (has, wanted) = (fields.len(), heading.names.len());
                return Err(self.fault(&format!(
                    "it has {has} fields and the heading {wanted}, so name and fill every column, \
                     and put names in double quotes"
                )));
            }
            return Ok(Some(ends));
        }
        Ok(None)
    }

    /// Parses a query's numbers. No pixel is negative, so parentheses can stand for a minus only in map coordinates.
    fn numbers(
        self,
        fields: &[&str],
        columns: [usize; 4],
        real: bool,
    ) -> std::result::Result<Option<[f64; 4]>, String> {
        let found = numbers(fields, columns, real);
        match cells::in_parentheses(self.text, fields, columns).filter(|_| real && found.is_some()) {
            Some(number) => Err(self.fault(&format!(
                "{number} may or may not be negative, so write it with a minus sign or without parentheses"
            ))),
            None => Ok(found),
        }
    }

    /// Whether a line that is no query may be a mistyped one.
    fn may_be_query(self, heading: Option<&Heading>) -> bool {
        let is_numeric = |word: &&str| {
            word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
        };
        let fills_a_row = heading.is_some_and(|heading| heading.fields(self.text).len() >= 4);
        (fills_a_row && !self.is_units())
            || words(self.body()).next().as_ref().is_some_and(is_numeric)
            || words(self.body()).take(4).filter(is_numeric).count() >= 2
            || words(self.text).filter(|word| word.parse::<f64>().is_ok()).count() >= 3
    }

    /// Whether this line of words may name the columns of `row`, and so is no mere title.
    fn may_head(self, row: Self) -> bool {
        let (own, row) = (self.body(), row.body());
        let filled = |text, separator| {
            split(text, separator).iter().filter(|field| !field.is_empty()).count()
        };
        let shares_separator = |&separator: &char| {
            separator != ' ' && filled(self.text, separator) >= 4 && filled(row, separator) >= 4
        };
        let is_known = |word: &&str| NAMINGS.as_flattened().as_flattened().contains(&key(word));
        let is_axis = |word: &&str| AXES.as_flattened().contains(&plain(word).as_str());
        let is_sentence = own.trim_start().starts_with(char::is_uppercase)
            && words(own).any(|word| word.len() > 1 && word.chars().all(char::is_lowercase));
        SEPARATORS.iter().any(shares_separator)
            || words(own).filter(is_known).count() >= 2
            || own.split(|c: char| !c.is_alphabetic()).filter(is_axis).count() >= 4
            || (words(own).count() == words(row).count() && !is_sentence)
    }

    fn fault(self, remedy: &str) -> String {
        let start: String = self.text.trim().chars().take(60).collect();
        format!("line {} is {start:?}; {remedy}", self.number)
    }

    fn no_query(self, real: bool) -> String {
        let (kind, hint) =
            if real { ("", "") } else { ("whole ", "; fractions need --coordinates") };
        self.fault(&format!(
            "give four {kind}numbers, X0 Y0 X1 Y1, with one kind of separator, first or under a heading that names them{hint}"
        ))
    }

    fn unknown_heading(self) -> String {
        let ends = ENDS[2..].iter().map(|ends| ends.join("/")).collect::<Vec<_>>().join(", ");
        self.fault(&format!(
            "name the columns x0 y0 x1 y1, x1 y1 x2 y2, or start_x start_y goal_x goal_y (the ends \
             may be {ends}, and col and row may stand for x and y), or start a title with #"
        ))
    }
}

/// A line that names all four columns.
struct Heading {
    separator: char,
    /// The key of each field.
    names: Vec<String>,
    /// The column indexes of X0, Y0, X1 and Y1.
    columns: [usize; 4],
    /// Whether the column names say that the numbers are not in pixels.
    is_on_map: bool,
}

impl Heading {
    fn of(text: &str) -> Option<Self> {
        // Tabs in a run only align the columns.
        let is_aligned = text.trim().contains("\t\t");
        let mut separators = SEPARATORS.into_iter().filter(|&c| c != '\t' || !is_aligned);
        separators.find_map(|separator| {
            let names: Vec<String> = split(text, separator).into_iter().map(key).collect();
            let place = |spellings: &[String; 2]| names.iter().position(|n| spellings.contains(n));
            let columns = NAMINGS.iter().find_map(|naming| all(naming.each_ref().map(place)))?;
            let has_unit = |&column: &usize| {
                MAP_UNITS
                    .iter()
                    .any(|unit| split(text, separator)[column].to_lowercase().ends_with(unit))
            };
            let is_on_map = columns.iter().any(has_unit)
                || AXES[PIXEL_AXES..].iter().any(|[x, _]| names[columns[0]].contains(x));
            Some(Self { separator, names, columns, is_on_map })
        })
    }

    /// Between separators, a `#` may be part of a name, as in "run #".
    fn on(line: Line) -> Option<Self> {
        Self::of(line.body()).or_else(|| Self::of(line.text).filter(|whole| whole.separator != ' '))
    }

    /// A heading behind a `#`, as NumPy writes it. Other words before the names make it a remark.
    fn in_comment(line: Line) -> Option<Self> {
        Self::of(line.text.split_once('#')?.1).filter(|heading| {
            let first = heading.columns.into_iter().min().unwrap_or(0);
            let is_label = |name: &String| ["", "id", "index", "name"].contains(&name.as_str());
            heading.names[..first].iter().all(is_label)
                && heading.columns.iter().all(|&column| column < first + 4)
        })
    }

    fn checked(self, line: Line) -> std::result::Result<Self, String> {
        let is_repeated = |&column: &usize| self.names[column + 1..].contains(&self.names[column]);
        match self.columns.into_iter().find(is_repeated) {
            Some(column) => {
                Err(line.fault(&format!("two columns are {}, so rename one", self.names[column])))
            }
            None => Ok(self),
        }
    }

    /// A row's fields. It need not have the heading's separator.
    fn fields<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let own = split(text, self.separator);
        let is_table = own.len() >= 4 && (self.separator != ' ' || !self.leads());
        if is_table { own } else { fields(text) }
    }

    /// Whether the four columns come before all others.
    fn leads(&self) -> bool {
        self.columns.iter().all(|&column| column < 4)
    }

    /// Whether a name that holds a separator, or one that is missing, may have moved the numbers.
    fn may_be_shifted(&self, fields: &[&str]) -> bool {
        let has_more = fields.iter().skip(self.names.len()).any(|field| !field.is_empty());
        let has_fewer = self.separator == ' ' && fields.len() < self.names.len();
        // R and pandas write an index before each row, and give it no name.
        let may_be_indexed =
            fields.len() == self.names.len() + 1 && fields[4].parse::<f64>().is_ok();
        may_be_indexed || (!self.leads() && (has_more || has_fewer))
    }
}
