//! Puts strips and tiles together into rows. A *chunk* is a strip or a tile, and a *band* is one strip or one row of
//! tiles.

use std::ops::Range;
use std::sync::Arc;

use super::ahead::Chunks;
use super::chunk::{Chunk, Reader};
use super::codec::Codec;
use super::directory::File;
use super::page::Page;
use super::rows::{blank_row, place};
use super::ycbcr::AsRgb;
use crate::advice::MAX_PIXELS;
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::geometry::Rect;
use crate::io::formats::decoder::Request;
use crate::io::formats::scatter::Scatter;
use crate::io::formats::stream::Visit;
use crate::limits::Limits;
use crate::memory::zeroed;
use crate::sample::{RowSink, unlike_pages};

/// The offset and length of a *sparse* chunk, which is not in the file. GDAL leaves out chunks of only nodata or zeros.
const SPARSE: (u64, u64) = (0, 0);

/// Sends the page, or the requested window of it, to `sink`. If most chunks are sparse and the request allows it, only
/// the stored ones are sent, one under another, and the returned [`Scatter`] tells where they belong.
pub(super) fn send(
    file: &mut File<'_, '_>,
    page: &Arc<Page>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Option<Scatter>> {
    let view = View::new(page, request.window, request.limits)?;
    check_waste(&view, file.len)?;
    let scatter = if request.may_scatter { view.scatter() } else { None };
    let width = if scatter.is_some() { view.piece_width() } else { view.window.width() };
    let mut send = |sink: &mut dyn RowSink| match &scatter {
        Some(scatter) => view.send_pieces(file, scatter, sink),
        None => view.send_bands(file, sink),
    };
    if page.is_ycbcr { send(&mut AsRgb::new(sink, width, &page.layout)) } else { send(sink) }?;
    Ok(scatter)
}

/// The part of a page that is wanted.
struct View<'a> {
    page: &'a Arc<Page>,
    limits: Limits,
    window: Rect,
    /// The bands, and the columns of chunks, that the window overlaps.
    bands: Range<u32>,
    columns: Range<u32>,
}

/// Where a chunk lies in the page's grid of chunks.
#[derive(Clone, Copy)]
struct ChunkPosition {
    band: u32,
    /// The plane of channels, which is 0 unless the channels are stored separately.
    plane: usize,
    column: u32,
}

impl<'a> View<'a> {
    fn new(page: &'a Arc<Page>, window: Option<Rect>, limits: Limits) -> Result<Self> {
        let whole = Rect::new(0, 0, page.width, page.height);
        let window = window.unwrap_or(whole);
        if !whole.covers(window) {
            return Err(unlike_pages());
        }
        let bands = window.y() / page.chunk_height..window.bottom().div_ceil(page.chunk_height);
        let columns = window.x() / page.chunk_width..window.right().div_ceil(page.chunk_width);
        Ok(Self { page, limits, window, bands, columns })
    }

    /// The chunks of a band, in the order in which they are read.
    fn positions(&self, band: u32) -> impl Iterator<Item = ChunkPosition> + Clone {
        planes(self.page).flat_map(move |plane| {
            self.columns.clone().map(move |column| ChunkPosition { band, plane, column })
        })
    }

    /// The chunks of all wanted bands that are not sparse, in the order in which they are read.
    fn stored(&self) -> impl Iterator<Item = (ChunkPosition, Chunk)> + Clone {
        self.bands
            .clone()
            .flat_map(|band| self.positions(band))
            .filter_map(|position| Some((position, self.chunk(position)?)))
    }

    /// A chunk's pixels in the image.
    fn rect(&self, ChunkPosition { band, column, .. }: ChunkPosition) -> Rect {
        let page = self.page;
        let (x, y) = (column * page.chunk_width, band * page.chunk_height);
        Rect::new(
            x,
            y,
            page.chunk_width.min(page.width - x),
            page.chunk_height.min(page.height - y),
        )
    }

    /// A chunk's pixels that are in the window.
    fn wanted(&self, position: ChunkPosition) -> Rect {
        self.rect(position).intersection(self.window).unwrap_or(self.window)
    }

    /// Where a chunk is in the file and how much of it to decode, or `None` if it is sparse.
    fn chunk(&self, position: ChunkPosition) -> Option<Chunk> {
        let page = self.page;
        let per_plane = page.chunks.len() / page.planes;
        let per_band = page.width.div_ceil(page.chunk_width) as usize;
        let index = position.plane * per_plane
            + position.band as usize * per_band
            + position.column as usize;
        let (offset, len) = page.chunks[index];
        if (offset, len) == SPARSE {
            return None;
        }
        // These codecs can stop after the last wanted row.
        let can_stop_early =
            matches!(page.codec, Codec::Raw | Codec::PackBits | Codec::Lzw | Codec::Deflate);
        let rect = self.rect(position);
        let bottom = if can_stop_early { self.wanted(position).bottom() } else { rect.bottom() };
        Some(Chunk { offset, len, columns: rect.width(), rows: bottom - rect.y() })
    }

    /// The raw nodata value, if there is one. It fills the pixels that the file has no data for.
    fn missing(&self) -> Option<u64> {
        self.page.layout.nodata.and_then(|value| self.page.layout.sample.raw_of(value))
    }

    /// A decoder of the stored chunks, in order. `held` is the bytes that the caller holds, which count against the
    /// limit.
    fn chunks(
        &self,
        file: &File<'_, '_>,
        held: u64,
    ) -> Chunks<impl Iterator<Item = Chunk> + Clone + use<'_, 'a>> {
        let (page, limits, big_endian) = (self.page.clone(), self.limits, file.big_endian);
        let reader = Reader { page, limits, big_endian, row: Vec::new(), missing: self.missing() };
        Chunks::new(reader, self.stored().map(|(_, chunk)| chunk), held)
    }

    /// Calls `visit` with each wanted row of the next chunk, which is at `position`.
    fn read(
        &self,
        (file, chunks): (&mut File<'_, '_>, &mut Chunks<impl Iterator<Item = Chunk> + Clone>),
        position: ChunkPosition,
        visit: Visit<'_>,
    ) -> Result<()> {
        let (mut rows, wanted) = (self.rect(position).y().., self.wanted(position));
        let is_wanted = |y: u32| (wanted.y()..wanted.bottom()).contains(&y);
        chunks.read(file, &mut |stored| {
            if rows.next().is_some_and(is_wanted) { visit(stored) } else { Ok(()) }
        })
    }

    /// Copies the wanted pixels and channels of a chunk's row into `row`, from its pixel `x` on.
    fn place(&self, stored: &[u8], position: ChunkPosition, row: &mut [u8], x: u32) {
        let wanted = self.wanted(position);
        place(
            self.page,
            (stored, wanted.x() - self.rect(position).x()),
            position.plane,
            &(x..x + wanted.width()),
            row,
        );
    }

    /// Sends the window's rows from top to bottom.
    fn send_bands(&self, file: &mut File<'_, '_>, sink: &mut dyn RowSink) -> Result<()> {
        let (page, window) = (self.page, self.window);
        let blank = blank_row(page, window.width(), self.missing().unwrap_or(0))?;
        // A band of several chunks is held until all are read. A band of one chunk is passed on row by row, and with no
        // copy if its rows are stored just as they are wanted.
        let is_held = self.columns.len() > 1 || planes(page).len() > 1;
        let is_as_stored = !is_held
            && page.layout.held.len() == page.chunk_channels()
            && window.width() == page.width;
        let held_rows = if is_held { page.chunk_height.min(window.height()) } else { 1 };
        let band_bytes = blank.len() as u64 * u64::from(held_rows);
        self.limits.check(Limit::DecoderBytes, band_bytes)?;
        let (mut band, mut chunks) = (zeroed::<u8>(band_bytes)?, self.chunks(file, band_bytes));

        sink.start(window.width(), window.height(), page.sent_layout())?;
        for number in self.bands.clone() {
            let first = ChunkPosition { band: number, plane: 0, column: self.columns.start };
            let (rows, positions) = (self.wanted(first).height(), self.positions(number));
            let is_sparse = |position| self.chunk(position).is_none();
            if positions.clone().all(is_sparse) {
                (0..rows).try_for_each(|_| sink.row(&blank))?;
                continue;
            }
            if positions.clone().any(is_sparse) {
                band.chunks_exact_mut(blank.len()).for_each(|row| row.copy_from_slice(&blank));
            }
            for position in positions.filter(|&position| !is_sparse(position)) {
                let (x, mut y) = (self.wanted(position).x() - window.x(), 0);
                self.read((file, &mut chunks), position, &mut |stored| {
                    if is_as_stored {
                        return sink.row(stored);
                    }
                    let row = &mut band[y * blank.len()..][..blank.len()];
                    self.place(stored, position, row, x);
                    if is_held {
                        y += 1;
                        Ok(())
                    } else {
                        sink.row(row)
                    }
                })?;
            }
            if is_held {
                band.chunks_exact(blank.len())
                    .take(rows as usize)
                    .try_for_each(|row| sink.row(row))?;
            }
        }
        Ok(())
    }

    /// Where the stored chunks lie in the window, if most chunks are sparse and only one plane is read.
    fn scatter(&self) -> Option<Scatter> {
        /// The pieces are sent as one image, whose height must stay below this.
        const ROW_LIMIT: u64 = 1 << 31;
        let half = self.bands.len() * self.columns.len() / 2;
        if half == 0 || planes(self.page).len() != 1 {
            return None;
        }
        let moved = |rect: Rect| {
            Rect::new(
                rect.x() - self.window.x(),
                rect.y() - self.window.y(),
                rect.width(),
                rect.height(),
            )
        };
        let pieces = Vec::from_iter(
            self.stored().take(half).map(|(position, _)| moved(self.wanted(position))),
        );
        let rows: u64 = pieces.iter().map(|piece| u64::from(piece.height())).sum();
        if pieces.len() >= half || rows >= ROW_LIMIT {
            return None;
        }
        Some(Scatter { size: [self.window.width(), self.window.height()], pieces })
    }

    fn piece_width(&self) -> u32 {
        self.page.chunk_width.min(self.window.width())
    }

    /// Sends the stored chunks one under another, and then one blank row that stands for all the sparse ones.
    fn send_pieces(
        &self,
        file: &mut File<'_, '_>,
        scatter: &Scatter,
        sink: &mut dyn RowSink,
    ) -> Result<()> {
        let blank = blank_row(self.page, self.piece_width(), self.missing().unwrap_or(0))?;
        let (mut row, mut chunks) = (blank.clone(), self.chunks(file, 0));
        let rows: u32 = scatter.pieces.iter().map(|piece| piece.height()).sum();
        sink.start(self.piece_width(), rows + 1, self.page.sent_layout())?;
        for (position, _) in self.stored() {
            row.copy_from_slice(&blank);
            self.read((file, &mut chunks), position, &mut |stored| {
                self.place(stored, position, &mut row, 0);
                sink.row(&row)
            })?;
        }
        sink.row(&blank)
    }
}

/// The planes that hold a channel that is wanted.
fn planes(page: &Page) -> Range<usize> {
    if page.planes == 1 { 0..1 } else { page.layout.held.clone() }
}

/// Bounds the work on samples that are decoded and dropped: those past the image's edge, and those
/// of unused channels. Chunks may share their data, so the file's size alone does not bound it.
fn check_waste(view: &View<'_>, file_bytes: u64) -> Result<()> {
    /// The work allowed for each byte of the file. It is more than LZW or Deflate can expand one byte to.
    const RATIO: u128 = 4096;
    /// How many pixels a wasted byte counts as against the limit on pixels. The default then allows 256 MiB.
    const PIXELS_PER_BYTE: u128 = 1024;
    /// Reading a stored byte counts as this many decoded bytes of work.
    const WORK_PER_STORED_BYTE: u128 = 16;
    /// The work allowed for each byte of the wanted chunks' pixels.
    const WORK_PER_WANTED_BYTE: u128 = 16;
    /// The work allowed for any file.
    const FREE_WORK: u128 = 1 << 24;
    /// A JPEG stream states its height in 16 bits.
    const MOST_JPEG_ROWS: u32 = 1 << 16;
    let (page, limits) = (view.page, view.limits);
    let (tables, rows) = match &page.codec {
        Codec::Jpeg(tables) => (tables.len(), page.chunk_height.min(MOST_JPEG_ROWS)),
        Codec::Zstandard | Codec::Lerc(_) => (0, page.most_chunk_rows()),
        _ => (0, page.chunk_height.min(page.height)),
    };
    let decoded = u128::from(page.chunk_row_bytes()) * u128::from(rows) + tables as u128;
    let work: u128 = view
        .stored()
        .map(|(_, chunk)| decoded + WORK_PER_STORED_BYTE * u128::from(chunk.len))
        .sum();
    let first = ChunkPosition { band: view.bands.start, plane: 0, column: view.columns.start };
    let last = ChunkPosition { band: view.bands.end - 1, plane: 0, column: view.columns.end - 1 };
    let met = view.rect(first).hull(view.rect(last));
    let wanted = u128::from(page.layout.row_bytes(met.width())) * u128::from(met.height());
    let allowed = WORK_PER_WANTED_BYTE * wanted + RATIO * u128::from(file_bytes) + FREE_WORK;
    let waste = work.saturating_sub(allowed);
    if waste * PIXELS_PER_BYTE <= limits.get(Limit::Pixels).into()
        || limits.get(Limit::Pixels) == u64::MAX
    {
        return Ok(());
    }
    let message = format!(
        "the strips or tiles decode to {work} bytes for an image of {wanted}, which passes the limit \
         on pixels; raise it to {} with {MAX_PIXELS}",
        (waste * PIXELS_PER_BYTE).min(u64::MAX.into())
    );
    Err(Error::new(ErrorKind::LimitExceeded(Limit::Pixels), message))
}
