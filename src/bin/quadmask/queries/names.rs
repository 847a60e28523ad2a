//! What a heading may call the four columns.

use std::sync::LazyLock;

/// What a heading may call the start and the goal, and the two axes. A column's name is an end and an
/// axis, in either order. The first set of four that a heading has counts.
pub const ENDS: [[&str; 2]; 8] = [
    ["0", "1"],
    ["1", "2"],
    ["start", "goal"],
    ["start", "end"],
    ["from", "to"],
    ["source", "target"],
    ["src", "dst"],
    ["s", "g"],
];
pub const AXES: [[&str; 2]; 7] = [
    ["x", "y"],
    ["col", "row"],
    ["column", "row"],
    ["lon", "lat"],
    ["lng", "lat"],
    ["longitude", "latitude"],
    ["easting", "northing"],
];
/// How many of the pairs of axis names, counted from the first, can mean pixels.
pub const PIXEL_AXES: usize = 3;
/// How a column's name may end to say that it is on the map, once its last bracket is trimmed.
pub const MAP_UNITS: [&str; 7] = ["(m", "[m]", "_m", "(meters", "(deg", "[deg]", "_deg"];
pub const UNITS: [&str; 3] = ["pixels", "pixel", "px"];

/// Each set of names for X0, Y0, X1 and Y1, with both spellings of each.
pub static NAMINGS: LazyLock<Vec<[[String; 2]; 4]>> = LazyLock::new(|| {
    let with_ends = |[start, goal]: [&str; 2]| {
        AXES.map(|[x, y]| {
            [(start, x), (start, y), (goal, x), (goal, y)]
                .map(|(end, axis)| [format!("{end}{axis}"), format!("{axis}{end}")])
        })
    };
    ENDS.into_iter().flat_map(with_ends).collect()
});

/// A word's letters and digits, in lower case.
pub fn plain(word: &str) -> String {
    word.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

/// A column's name as it is looked up, so that "Start X (px)" is "startx".
pub fn key(name: &str) -> String {
    let name = name.to_lowercase();
    let name = plain(MAP_UNITS.iter().find_map(|unit| name.strip_suffix(unit)).unwrap_or(&name));
    UNITS.iter().find_map(|unit| name.strip_suffix(unit)).unwrap_or(&name).to_owned()
}
