//! NumPy's `.npy`: a Python dictionary that describes the array, then its items. It streams.

use std::io::{Read, Seek};

use crate::error::{Error, ErrorKind, Limit, Result};
use crate::io::formats::decoder::{Decoded, Depth, Request};
use crate::io::formats::stream::{Input, remaining, seek_to};
use crate::limits::Limits;
use crate::memory::zeroed;
use crate::sample::{Alpha, Band, Layout, Model, RowSink, Sample};

pub(in crate::io) fn decode(
    input: &mut Input<'_>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Decoded> {
    let Header { mut layout, is_fortran, shape } = Header::read(input)?;
    let has_bools = layout.sample == Sample::Unsigned(8) && layout.full_scale == 1.0;
    let sink = if has_bools { &mut Bools { sink, row: Vec::new() } } else { sink };
    if shape.contains(&0) {
        let message = format!("the array of shape {shape:?} is empty; save one that has items");
        return Err(Error::new(ErrorKind::InvalidSize, message));
    }
    let names_third_axis = matches!(request.depth, Depth::Axes | Depth::Stack)
        || request.page.is_some()
        || request.view.band.is_some();
    let shape = squeezed(shape, names_third_axis);
    if let [depth, height, width] = *shape
        && request.depth != Depth::Flat
        && request.view.band.is_none()
    {
        request.limits.check(Limit::Width, width.into())?;
        let size = if is_fortran { [depth, height, width] } else { [width, height, depth] };
        send_volume(input, size, layout, sink)?;
        return Ok(Decoded { is_reversed: is_fortran, ..Decoded::upright(1) });
    }
    // Otherwise a third axis is the first and holds pages, unless a band is asked for and no page.
    let has_bands = request.view.band.is_some() && request.page.is_none();
    let (height, width, planes, planes_last) = match *shape {
        [height, width] => (height, width, 1, false),
        [height, width, bands] if has_bands || bands == 1 => (height, width, bands, true),
        [pages, height, width] => (height, width, pages, false),
        _ => {
            let advice = "save a 2-D array, or a 3-D one of pages";
            return Err(unsupported(format!("an array of shape {shape:?} is no image; {advice}")));
        }
    };
    request.limits.check_image(width, height)?;
    let pages = if planes_last { 1 } else { planes };
    let mut plane = request.page_index(pages)? as usize;
    if planes_last {
        layout = layout.widened(planes as usize);
        layout.held = layout.needed(request.view.band.or(Some(Band::Number(1))))?;
        plane = layout.held.start;
    }

    // Fortran's order is C's with the axes reversed, so there the image is stored transposed.
    let (width, height) = if is_fortran { (height, width) } else { (width, height) };
    let (item, row_bytes) = (usize::from(layout.sample.bits() / 8), layout.row_bytes(width));
    let plane_bytes = row_bytes.saturating_mul(height.into());
    if remaining(input)? < plane_bytes.saturating_mul(planes.into()) {
        return Err(Error::truncated());
    }
    let interleaved = if planes_last == is_fortran { 1 } else { planes as usize };
    if interleaved == 1 {
        let start = input.stream_position()?;
        seek_to(input, start + plane as u64 * plane_bytes)?;
    }
    if is_fortran && u64::from(width) > request.limits.get(Limit::Width) {
        let columns = Columns { count: height, len: width, interleaved, plane };
        columns.send_as_rows(input, layout, request.limits, sink)?;
        return Ok(Decoded::upright(pages));
    }
    request.limits.check(Limit::DecoderBytes, row_bytes * interleaved as u64)?;
    let mut row: Vec<u8> = zeroed(row_bytes * interleaved as u64)?;
    sink.start(width, height, layout)?;
    for _ in 0..height {
        input.read_exact(&mut row)?;
        for x in (0..width as usize).take_while(|_| interleaved > 1) {
            let from = (x * interleaved + plane) * item;
            row.copy_within(from..from + item, x * item);
        }
        sink.row(&row)?;
    }
    Ok(Decoded {
        can_stack: true,
        ..if is_fortran { Decoded::by_columns(pages) } else { Decoded::upright(pages) }
    })
}

/// Makes every true byte a 1. NumPy takes any other than 0 for true, and Pillow's bools are 255.
struct Bools<'a> {
    sink: &'a mut dyn RowSink,
    row: Vec<u8>,
}

impl RowSink for Bools<'_> {
    fn start(&mut self, width: u32, height: u32, layout: Layout) -> Result<()> {
        self.row = zeroed(width.into())?;
        self.sink.start(width, height, layout)
    }

    fn row(&mut self, stored: &[u8]) -> Result<()> {
        self.row.iter_mut().zip(stored).for_each(|(own, &byte)| *own = byte.min(1));
        self.sink.row(&self.row)
    }
}

/// The shape less its axes of length 1, down to two axes, or to three if the third is wanted.
fn squeezed(mut shape: Vec<u32>, keeps_third: bool) -> Vec<u32> {
    // A batch comes first, and a lone channel last.
    while shape.len() > 3
        && let Some(axis) = shape.iter().position(|&size| size == 1)
    {
        shape.remove(axis);
    }
    if shape.len() == 3
        && !keeps_third
        && let Some(axis) = shape.iter().rposition(|&size| size == 1)
    {
        shape.remove(axis);
    }
    shape
}

/// An image in Fortran's order whose columns are too long to be sent as rows.
struct Columns {
    count: u32,
    len: u32,
    /// The planes whose items alternate in a column, and the one that is wanted if they do.
    interleaved: usize,
    plane: usize,
}

impl Columns {
    /// Gathers a few rows at a time, from a piece of each column.
    fn send_as_rows(
        &self,
        input: &mut Input<'_>,
        layout: Layout,
        limits: Limits,
        sink: &mut dyn RowSink,
    ) -> Result<()> {
        const HELD_BYTES: u64 = 1 << 24;
        let (item, row_bytes) = (layout.row_bytes(1) as usize, layout.row_bytes(self.count));
        let (step, skipped) = (item * self.interleaved, item * (self.plane % self.interleaved));
        let (start, len) = (input.stream_position()?, u64::from(self.len));
        let cost_of_row = row_bytes + step as u64;
        limits.check(Limit::DecoderBytes, cost_of_row)?;
        let held = (HELD_BYTES.min(limits.get(Limit::DecoderBytes)) / cost_of_row).clamp(1, len);
        let (mut rows, mut piece) = (zeroed(held * row_bytes)?, zeroed(held * step as u64)?);
        sink.start(self.count, self.len, layout)?;
        for top in (0..len).step_by(held as usize) {
            let count = held.min(len - top) as usize;
            for x in 0..self.count as usize {
                seek_to(input, start + (x as u64 * len + top) * step as u64)?;
                input.read_exact(&mut piece[..count * step])?;
                for (row, items) in rows.chunks_mut(row_bytes as usize).zip(piece.chunks(step)) {
                    row[x * item..][..item].copy_from_slice(&items[skipped..][..item]);
                }
            }
            rows.chunks(row_bytes as usize).take(count).try_for_each(|row| sink.row(row))?;
        }
        Ok(())
    }
}

fn send_volume(
    input: &mut Input<'_>,
    [width, height, depth]: [u32; 3],
    layout: Layout,
    sink: &mut dyn RowSink,
) -> Result<()> {
    let (row_bytes, rows) = (layout.row_bytes(width), u64::from(height) * u64::from(depth));
    if remaining(input)? < row_bytes.saturating_mul(rows) {
        return Err(Error::truncated());
    }
    sink.start(width, height, Layout { depth: Some(depth), ..layout })?;
    let mut row = zeroed(row_bytes)?;
    (0..rows).try_for_each(|_| {
        input.read_exact(&mut row).map_err(Error::from).and_then(|()| sink.row(&row))
    })
}

struct Header {
    layout: Layout,
    is_fortran: bool,
    shape: Vec<u32>,
}

impl Header {
    fn read(input: &mut Input<'_>) -> Result<Self> {
        let (mut start, mut len) = ([0; 8], [0; 4]);
        input.read_exact(&mut start)?;
        match start[6] {
            1 => input.read_exact(&mut len[..2])?,
            2 | 3 => input.read_exact(&mut len)?,
            newer => {
                return Err(unsupported(format!(
                    ".npy version {newer} is not read; save version 3"
                )));
            }
        }
        let len = u64::from(u32::from_le_bytes(len));
        if len > remaining(input)? {
            return Err(Error::truncated());
        }
        let mut text = zeroed(len)?;
        input.read_exact(&mut text)?;
        let text =
            String::from_utf8_lossy(&text).replace('"', "'").replace(char::is_whitespace, "");
        let after = |key: &str| {
            let rest = text.split_once(&format!("'{key}':")).map(|(_, rest)| rest);
            rest.ok_or_else(|| damaged(&format!("its header has no {key}")))
        };
        let order = after("fortran_order")?;
        if !order.starts_with("True") && !order.starts_with("False") {
            return Err(damaged("its order is neither True nor False"));
        }
        let shape =
            shape(after("shape")?).ok_or_else(|| damaged("its shape is not a tuple of sizes"))?;
        Ok(Self { layout: layout(after("descr")?)?, is_fortran: order.starts_with("True"), shape })
    }
}

/// The sizes in the tuple that `text` starts with.
fn shape(text: &str) -> Option<Vec<u32>> {
    let sizes = text.strip_prefix('(')?.split_once(')')?.0.split_terminator(',');
    // Python 2 ended long numbers in L. A size past 32 bits is refused later, by name.
    let size = |size: &str| size.trim_end_matches('L').parse::<u64>().ok();
    sizes.map(|text| Some(size(text)?.try_into().unwrap_or(u32::MAX))).collect()
}

/// The layout for the type that `text` starts with, such as `'<u2'`.
fn layout(text: &str) -> Result<Layout> {
    let name = text.strip_prefix('\'').and_then(|rest| rest.split('\'').next()).unwrap_or("record");
    let kind = name.trim_start_matches(['<', '>', '|', '=']);
    let sample = match kind.as_bytes() {
        b"b1" | b"?" => Sample::Unsigned(8),
        [b'u', size @ (b'1' | b'2' | b'4' | b'8')] => Sample::Unsigned(8 * (size - b'0')),
        [b'i', size @ (b'1' | b'2' | b'4' | b'8')] => Sample::Signed(8 * (size - b'0')),
        [b'f', size @ (b'2' | b'4' | b'8')] => Sample::Float(8 * (size - b'0')),
        _ => {
            let name: String = name.chars().take(16).collect();
            let advice = "save one of bools, integers or floats";
            return Err(unsupported(format!("an array of type {name:?} is not read; {advice}")));
        }
    };
    let mut layout = Layout::new(sample, Model::Labels, Alpha::None);
    layout.big_endian = name.starts_with('>') || (layout.big_endian && !name.starts_with('<'));
    if matches!(kind, "b1" | "?") {
        layout.full_scale = 1.0;
    }
    layout.nodata = matches!(sample, Sample::Float(_)).then(|| f64::NAN.into());
    Ok(layout)
}

fn damaged(problem: &str) -> Error {
    Error::corrupt("NumPy file", problem)
}

fn unsupported(message: String) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}
