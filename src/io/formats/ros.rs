//! The YAML file of a ROS map, which names an image and says how to read it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use yaml_rust2::parser::{Event, Parser};

use crate::advice::SPACING;
use crate::error::{Error, ErrorKind, Result};
use crate::geo::Grid;
use crate::geometry::{Georeference, Unit};
use crate::sample::{Mode, Occupancy};

pub(in crate::io) struct Map {
    image: String,
    pub(in crate::io) occupancy: Occupancy,
    /// Where the image lies if its bottom left is taken for its origin, unless the map does not say.
    pub(in crate::io) place: Result<Option<Georeference>>,
}

impl Map {
    pub(in crate::io) fn parse(text: &str) -> Result<Self> {
        let fields = Fields::parse(text)?;
        let share = |key| {
            fields.read(key, "a number from 0 to 1", |text| {
                text.parse().ok().filter(|share| (0.0..=1.0).contains(share))
            })
        };
        let negate = fields.read_or("negate", false, "0, 1, true or false", |text| match text {
            "0" | "false" | "no" | "off" => Some(false),
            "1" | "true" | "yes" | "on" => Some(true),
            _ => None,
        })?;
        let mode =
            fields.read_or("mode", Mode::Trinary, "trinary, scale or raw", |text| match text {
                "trinary" => Some(Mode::Trinary),
                "scale" => Some(Mode::Scale),
                "raw" => Some(Mode::Raw),
                _ => None,
            })?;
        let (free, occupied) = (share("free_thresh")?, share("occupied_thresh")?);
        let occupancy =
            Occupancy { free, occupied, negate, mode, unknown_blocks: true, inverted: false };
        fields.read("image", "a file's name", |text| (!text.is_empty()).then_some(()))?;
        Ok(Self { image: fields.0["image"].words.concat(), occupancy, place: place(&fields) })
    }

    /// The image's path, given the YAML file's.
    pub(in crate::io) fn image_beside(&self, yaml: &Path) -> PathBuf {
        yaml.parent().unwrap_or(Path::new("")).join(&self.image)
    }
}

fn place(fields: &Fields) -> Result<Option<Georeference>> {
    if !fields.0.contains_key("resolution") {
        return Ok(None);
    }
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
    let size = fields
        .read("resolution", "meters above 0", |text| number(text).filter(|&size| size > 0.0))?;
    let [x, y, yaw] = fields.read_or("origin", [0.0; 3], "[x, y, yaw]", |text| {
        text.split(',').map(number).collect::<Option<Vec<f64>>>()?.try_into().ok()
    })?;
    let (sin, cos) = (size * yaw.sin(), size * yaw.cos());
    Ok(Some(Georeference::new([x, cos, sin, y, sin, -cos])?))
}

/// The values of the top-level keys, as text. Aliases are not expanded, so none can blow up.
struct Fields(HashMap<String, Field>);

struct Field {
    /// One for a plain value, and more for a list.
    words: Vec<String>,
    line: usize,
    column: usize,
}

impl Fields {
    fn parse(text: &str) -> Result<Self> {
        let (mut parser, mut fields) = (Parser::new_from_str(text), HashMap::new());
        let (mut depth, mut key, mut words) = (0, None, Vec::new());
        loop {
            let (event, at) = parser.next_token().map_err(|error| {
                let at = error.marker();
                fault(at.line(), at.col() + 1, &format!("{}; mend the YAML there", error.info()))
            })?;
            match event {
                Event::DocumentEnd | Event::StreamEnd => return Ok(Self(fields)),
                Event::MappingStart(..) | Event::SequenceStart(..) => {
                    depth += 1;
                    continue;
                }
                Event::MappingEnd | Event::SequenceEnd => depth -= 1,
                Event::Scalar(word, ..) => words.push(word),
                Event::Alias(_) => words.push("an alias".to_owned()),
                _ => continue,
            }
            if depth == 1 {
                let (words, line, column) = (std::mem::take(&mut words), at.line(), at.col() + 1);
                let Some(key) = key.take() else {
                    key = Some(words.concat());
                    continue;
                };
                let field = Field { words, line, column };
                if fields.get(&key).is_some_and(|old: &Field| old.words != field.words) {
                    return Err(fault(line, column, &format!("{key:?} is given twice; keep one")));
                }
                fields.insert(key, field);
            }
        }
    }

    /// What `parse` makes of a key's value in lower case.
    fn read<T>(&self, key: &str, wanted: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let Some(Field { words, line, column }) = self.0.get(key) else {
            let message = format!("the ROS map has no {key}; add a line that gives it as {wanted}");
            return Err(Error::new(ErrorKind::Corrupt, message));
        };
        let text = words.join(", ");
        parse(&text.trim().to_lowercase())
            .ok_or_else(|| fault(*line, *column, &format!("{key} is {text:?}; give {wanted}")))
    }

    fn read_or<T>(
        &self,
        key: &str,
        default: T,
        wanted: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T> {
        if self.0.contains_key(key) { self.read(key, wanted, parse) } else { Ok(default) }
    }
}

fn fault(line: usize, column: usize, problem: &str) -> Error {
    Error::new(
        ErrorKind::Syntax { line, column },
        format!("line {line}, column {column}: {problem}"),
    )
}

/// The grays that ROS's own saver gives to free, occupied and unknown cells.
pub(in crate::io) const FREE: u8 = 254;
pub(in crate::io) const OCCUPIED: u8 = 0;
pub(in crate::io) const UNKNOWN: u8 = 205;

/// The YAML for an image of those grays, or with `is_raw` of occupancies from 0 to 100.
pub(in crate::io) fn yaml(image: &str, grid: &Grid, is_raw: bool) -> Result<String> {
    let unfit = |_| {
        Error::argument(format!(
            "a ROS map needs square pixels of a known length; give their size and its unit with {SPACING}, or warp the image with gdalwarp"
        ))
    };
    let size = grid.length_in_pixels(1.0, Unit::Meter).map_err(unfit)?.recip();
    let [x, y, yaw] = match grid.ground.get() {
        Some(place) if place.determinant() > 0.0 => {
            return Err(Error::argument(
                "a ROS map cannot be mirrored, and this one is; flip it once more",
            ));
        }
        Some(place) => {
            let ([_, across, _, _, up, _], (x, y)) =
                (place.transform(), place.to_map((0.0, grid.size()[1].into())));
            let meters = size / across.hypot(up);
            [x * meters, y * meters, up.atan2(across)]
        }
        None => [0.0; 3],
    };
    // Rounding to twelve decimals hides the floating-point error from transforming the origin.
    let [size, x, y, yaw] = [size, x, y, yaw]
        .map(|number| format!("{:?}", format!("{number:.12}").parse().unwrap_or(number) + 0.0));
    let escaped = |letter: char| {
        if letter.is_control() || "\"\\".contains(letter) {
            format!("\\u{:04x}", u32::from(letter))
        } else {
            letter.into()
        }
    };
    let (image, mode) =
        (image.chars().map(escaped).collect::<String>(), if is_raw { "raw" } else { "trinary" });
    Ok(format!(
        "image: \"{image}\"\nmode: {mode}\nresolution: {size}\norigin: [{x}, {y}, {yaw}]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    ))
}
