//! COCO's run-length masks: `{"size": [height, width], "counts": …}`.
//!
//! The counts are the lengths of the runs down each column in turn, starting with a run of zeros.
//! They are a list, or a string that spells each in groups of five bits.

use image::metadata::Orientation;
use serde_json::Value as Json;

use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::decoder::{Decoded, Request, unknown};
use crate::io::formats::json;
use crate::io::formats::stream::Input;
use crate::limits::{check_size, zeroed};
use crate::sample::pack::set_run;
use crate::sample::{Alpha, Layout, Model, RowSink, Sample};

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    let file = json::read(input, request.limits)?;
    // A list of results, or a data set's annotations, has a page for each.
    let masks = file.get("annotations").unwrap_or(&file);
    let masks = masks.as_array().map_or(std::slice::from_ref(masks), Vec::as_slice);
    let not_coco = || unknown("this JSON has no COCO mask with a size and counts");
    if masks.is_empty() {
        return Err(not_coco());
    }
    let pages = masks.len().try_into().unwrap_or(u32::MAX);
    let mask = &masks[request.page_index(pages)? as usize];
    let mask = match mask.get("segmentation") {
        Some(Json::Array(_)) => {
            let message = "this COCO annotation is polygons, not runs; convert it with annToRLE \
                           of pycocotools";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        inner => inner.unwrap_or(mask),
    };
    let (size, counts) = mask.get("size").zip(mask.get("counts")).ok_or_else(not_coco)?;
    let (height, width) = match wholes(size).as_deref() {
        Some(&[height, width]) => {
            [height, width].map(|side| side.try_into().unwrap_or(u32::MAX)).into()
        }
        _ => return Err(damaged("its size is not [height, width]")),
    };
    check_size(width, height)?;
    let counts = counts.as_str().map_or_else(|| wholes(counts), unspell);
    let counts = counts.ok_or_else(|| damaged("its counts are not lengths of runs"))?;
    let total: u128 = counts.iter().map(|&count| u128::from(count)).sum();
    if total != u128::from(width) * u128::from(height) {
        return Err(damaged(&format!("its runs add up to {total} pixels, not {width}×{height}")));
    }
    send_columns(&counts, width, height, sink)?;
    Ok(Decoded { orientation: Orientation::Rotate90FlipH, ..Decoded::upright(pages) })
}

fn send_columns(counts: &[u64], width: u32, height: u32, sink: &mut dyn RowSink) -> Result<()> {
    sink.start(height, width, Layout::new(Sample::Unsigned(1), Model::Labels, Alpha::None))?;
    let (mut column, mut y): (Vec<u8>, u32) = (zeroed(height.div_ceil(8).into())?, 0);
    for (&count, is_set) in counts.iter().zip([false, true].into_iter().cycle()) {
        let mut left = count;
        while left > 0 {
            let run = left.min((height - y).into()) as u32;
            if is_set {
                set_run(&mut column, y..y + run);
            }
            (y, left) = (y + run, left - u64::from(run));
            if y == height {
                sink.row(&column)?;
                column.fill(0);
                y = 0;
            }
        }
    }
    Ok(())
}

fn wholes(list: &Json) -> Option<Vec<u64>> {
    let from_float = |real: f64| (real >= 0.0 && real.fract() == 0.0).then_some(real as u64);
    list.as_array()?.iter().map(|n| n.as_u64().or_else(|| from_float(n.as_f64()?))).collect()
}

/// A character less 48 is five bits of a signed number, lowest first, and a sixth that says more
/// follow. From the fourth on, a number is the change from the last run of the same color.
fn unspell(text: &str) -> Option<Vec<u64>> {
    let (mut counts, mut number, mut bits): (Vec<u64>, i128, u32) = (Vec::new(), 0, 0);
    for byte in text.bytes() {
        let group = byte.checked_sub(48).filter(|&group| group < 64 && bits < 70)?;
        number |= i128::from(group & 31) << bits;
        bits += 5;
        if group & 32 == 0 {
            number -= i128::from(group >> 4) << bits;
            let base = if counts.len() > 2 { counts[counts.len() - 2] } else { 0 };
            counts.push((number + i128::from(base)).try_into().ok()?);
            (number, bits) = (0, 0);
        }
    }
    (bits == 0).then_some(counts)
}

fn damaged(problem: &str) -> Error {
    Error::corrupt("COCO mask", problem)
}
