//! ESRI's world files: six numbers beside an image that say where it lies.

use std::path::Path;

use super::metadata::Placement;
use super::stream::start_of;
use super::text;
use crate::geometry::Georeference;

/// The georeference in the world file of the image at `path`, or a notice if that is unusable.
pub(in crate::io) fn beside(path: &Path) -> Option<Placement> {
    let own = path.extension()?.to_str()?.to_lowercase();
    let short: String = [own.chars().next()?, own.chars().last()?, 'w'].into_iter().collect();
    let names = [short, own + "w", "wld".to_owned()];
    let names = names.iter().flat_map(|name| [name.clone(), name.to_uppercase()]);
    let path = names.map(|name| path.with_extension(name)).find(|path| path.is_file())?;
    let fault =
        || format!("{} was ignored; a world file has six numbers, a line each", path.display());
    Some(read(&path).ok_or_else(fault))
}

fn read(path: &Path) -> Option<Georeference> {
    let text = text::decode(&start_of(path, 1 << 12).ok()?).replace(',', ".");
    let numbers: Vec<f64> =
        text.split_whitespace().take(6).map(|word| word.parse().ok()).collect::<Option<_>>()?;
    // The last two are the center of the first pixel.
    let [a, d, b, e, x, y] = numbers.try_into().ok()?;
    Georeference::new([x - (a + b) / 2.0, a, b, y - (d + e) / 2.0, d, e]).ok()
}
