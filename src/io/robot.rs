//! A mask or a map of cells, saved as a ROS map: a YAML file and the image beside it.

use std::path::Path;

use super::atomic;
use super::formats::legend::Legend;
use super::formats::ros::{FREE, OCCUPIED, UNKNOWN, yaml};
use super::options::Options;
use crate::error::{Error, Result};
use crate::memory::zeroed;
use crate::tree::Quadtree;
use crate::valued::ValueTree;

/// BLACK pixels are occupied. Nodata pixels that are not BLACK are unknown.
pub(super) fn save_mask(tree: &Quadtree, path: &Path, options: &Options) -> Result<()> {
    let mut grays = tree.to_values(OCCUPIED, FREE)?;
    if let Some(nodata) = tree.nodata() {
        grays.fill_tree(&nodata.difference(tree)?.to_values(true, false)?, [0; 2], UNKNOWN)?;
    }
    save(&grays, false, path, options)
}

/// The values are occupancies from 0 to 100, with −1 or nodata for unknown.
pub(super) fn save_cells(
    numbers: &ValueTree<u32>,
    legend: &Legend,
    path: &Path,
    options: &Options,
) -> Result<()> {
    let cells: Vec<f64> = legend.values().map(|value| value.to_f64()).chain([-1.0]).collect();
    if let Some(other) =
        cells.iter().find(|&cell| cell.fract() != 0.0 || !(-1.0..=100.0).contains(cell))
    {
        let message = format!(
            "a ROS map's cells are 0 to 100, or -1 for unknown, and not {other}; save a mask of them instead"
        );
        return Err(Error::argument(message).in_file(path));
    }
    let is_raw = cells.iter().any(|cell| (1.0..100.0).contains(cell));
    let gray = |number: u32| match cells[number as usize] as i8 {
        cell if is_raw => cell.cast_unsigned(),
        0 => FREE,
        100 => OCCUPIED,
        _ => UNKNOWN,
    };
    save(&numbers.recolored(gray)?, is_raw, path, options)
}

fn save(grays: &ValueTree<u8>, is_raw: bool, path: &Path, options: &Options) -> Result<()> {
    let (image, [width, height]) = (path.with_extension("pgm"), grays.size());
    let name = image.file_name().unwrap_or_default().to_string_lossy();
    let text =
        options.limits.check_image(width, height).and_then(|()| yaml(&name, &grays.grid(), is_raw));
    let (text, mut row) = (text.map_err(|error| error.in_file(path))?, zeroed::<u8>(width.into())?);
    // The image is written before the temporary YAML file is renamed, so a failure to write either replaces neither.
    atomic::write_file(path, |out| {
        out.write_all(text.as_bytes()).and_then(|()| out.flush())?;
        atomic::write_file(&image, |out| {
            write!(out, "P5\n{width} {height}\n255\n")?;
            grays.for_each_line(|runs| {
                runs.iter().fold(0, |start, &(gray, end)| {
                    row[start..end as usize].fill(gray);
                    end as usize
                });
                Ok(out.write_all(&row)?)
            })
        })
    })
}
