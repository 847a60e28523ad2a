//! ESRI's world files: six numbers beside an image that say where it lies.

use std::path::{Path, PathBuf};

use super::metadata::Placement;
use super::stream::start_of;
use crate::geometry::Georeference;

/// The names that the world file of the image at `path` may have, in the order in which they are tried.
pub(in crate::io) fn paths(path: &Path) -> impl Iterator<Item = PathBuf> {
    let own = path.extension().and_then(|own| own.to_str()).unwrap_or_default().to_lowercase();
    let ends = own.chars().next().zip(own.chars().last());
    let names = ends.map(|(first, last)| [format!("{first}{last}w"), own + "w", "wld".to_owned()]);
    let names = names.into_iter().flatten().flat_map(|name| [name.clone(), name.to_uppercase()]);
    names.map(|name| path.with_extension(name))
}

/// The georeference in the world file of the image at `path`, or a notice if that is unusable.
pub(in crate::io) fn beside(path: &Path) -> Option<Placement> {
    let path = paths(path).find(|path| path.is_file())?;
    let fault =
        || format!("{} was ignored; a world file has six numbers, a line each", path.display());
    Some(read(&path).ok_or_else(fault))
}

/// Whether the world file at `path` has this transform.
pub(in crate::io) fn says(path: &Path, place: &Georeference) -> bool {
    read(path).is_some_and(|own| own.transform() == place.transform())
}

pub(in crate::io) fn text(place: &Georeference) -> String {
    let ([_, a, b, _, d, e], (x, y)) = (place.transform(), place.to_map((0.5, 0.5)));
    [a, d, b, e, x, y].map(|number| format!("{}\n", number + 0.0)).concat()
}

fn read(path: &Path) -> Option<Georeference> {
    let text = super::text::decode(&start_of(path, 1 << 12).ok()?).replace(',', ".");
    let numbers: Vec<f64> =
        text.split_whitespace().take(6).map(|word| word.parse().ok()).collect::<Option<_>>()?;
    // The last two are the center of the first pixel.
    let [a, d, b, e, x, y] = numbers.try_into().ok()?;
    Georeference::new([x - (a + b) / 2.0, a, b, y - (d + e) / 2.0, d, e]).ok()
}
