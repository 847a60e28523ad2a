//! Puts strips and tiles together into rows. A *band* is one strip or one row of tiles.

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

/// GDAL leaves out the chunks that have no data, or only zeros.
const SPARSE: (u64, u64) = (0, 0);

/// Sends the page or its window, and tells where the pieces belong if it was sent as those.
pub(super) fn send(
    file: &mut File<'_, '_>,
    page: &Arc<Page>,
    request: &Request,
    sink: &mut dyn RowSink,
) -> Result<Option<Scatter>> {
    let view = View::new(page, request.window, request.limits)?;
    check_waste(&view, file.len)?;
    let scatter = view.scatter().filter(|_| request.may_scatter);
    let width = scatter.as_ref().map_or(view.window.width(), |_| view.piece_width());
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
    /// The bands that it meets, and the columns of chunks.
    bands: Range<u32>,
    columns: Range<u32>,
}

/// A chunk's band, plane and column.
type Spot = (u32, usize, u32);

impl<'a> View<'a> {
    fn new(page: &'a Arc<Page>, window: Option<Rect>, limits: Limits) -> Result<Self> {
        let whole = Rect::new(0, 0, page.width, page.height);
        let window = Some(window.unwrap_or(whole))
            .filter(|&window| whole.covers(window))
            .ok_or_else(unlike_pages)?;
        let bands = window.y() / page.chunk_height..window.bottom().div_ceil(page.chunk_height);
        let columns = window.x() / page.chunk_width..window.right().div_ceil(page.chunk_width);
        Ok(Self { page, limits, window, bands, columns })
    }

    /// The chunks of a band, in the order in which they are read.
    fn spots(&self, band: u32) -> impl Iterator<Item = Spot> + Clone {
        planes(self.page)
            .flat_map(move |plane| self.columns.clone().map(move |column| (band, plane, column)))
    }

    /// The same of all bands, less those that are sparse.
    fn stored(&self) -> impl Iterator<Item = (Spot, Chunk)> + Clone {
        self.bands
            .clone()
            .flat_map(|band| self.spots(band))
            .filter_map(|spot| Some((spot, self.chunk(spot)?)))
    }

    /// A chunk's pixels in the image.
    fn rect(&self, (band, _, column): Spot) -> Rect {
        let page = self.page;
        let (x, y) = (column * page.chunk_width, band * page.chunk_height);
        Rect::new(
            x,
            y,
            page.chunk_width.min(page.width - x),
            page.chunk_height.min(page.height - y),
        )
    }

    /// Those that are wanted.
    fn wanted(&self, spot: Spot) -> Rect {
        self.rect(spot).intersection(self.window).unwrap_or(self.window)
    }

    /// `None` if it is sparse.
    fn chunk(&self, spot @ (band, plane, column): Spot) -> Option<Chunk> {
        let page = self.page;
        let first = band as usize * page.width.div_ceil(page.chunk_width) as usize;
        let (offset, len) =
            page.chunks[plane * (page.chunks.len() / page.planes) + first + column as usize];
        let streams =
            matches!(page.codec, Codec::Raw | Codec::PackBits | Codec::Lzw | Codec::Deflate);
        ((offset, len) != SPARSE).then(|| {
            let rect = self.rect(spot);
            let bottom = if streams { self.wanted(spot).bottom() } else { rect.bottom() };
            Chunk { offset, len, columns: rect.width(), rows: bottom - rect.y() }
        })
    }

    /// What stands for a pixel that the file has no data for.
    fn missing(&self) -> Option<u64> {
        self.page.layout.nodata.and_then(|value| self.page.layout.sample.raw_of(value))
    }

    /// `held` is the bytes that the caller holds.
    fn chunks(
        &self,
        file: &File<'_, '_>,
        held: u64,
    ) -> Chunks<impl Iterator<Item = Chunk> + Clone + use<'_, 'a>> {
        let (page, limits, big_endian) = (self.page.clone(), self.limits, file.big_endian);
        let reader = Reader { page, limits, big_endian, row: Vec::new(), missing: self.missing() };
        Chunks::new(reader, self.stored().map(|(_, chunk)| chunk), held)
    }

    /// Calls `visit` with each wanted row of the next chunk, which is at `spot`.
    fn read(
        &self,
        (file, chunks): (&mut File<'_, '_>, &mut Chunks<impl Iterator<Item = Chunk> + Clone>),
        spot: Spot,
        visit: Visit<'_>,
    ) -> Result<()> {
        let (mut rows, wanted) = (self.rect(spot).y().., self.wanted(spot));
        let is_wanted = |y: u32| (wanted.y()..wanted.bottom()).contains(&y);
        chunks.read(file, &mut |stored| {
            if rows.next().is_some_and(is_wanted) { visit(stored) } else { Ok(()) }
        })
    }

    /// Copies the wanted pixels and channels of a chunk's row into `row`, from its pixel `x` on.
    fn place(&self, stored: &[u8], spot: Spot, row: &mut [u8], x: u32) {
        let wanted = self.wanted(spot);
        place(
            self.page,
            (stored, wanted.x() - self.rect(spot).x()),
            spot.1,
            &(x..x + wanted.width()),
            row,
        );
    }

    fn send_bands(&self, file: &mut File<'_, '_>, sink: &mut dyn RowSink) -> Result<()> {
        let (page, window) = (self.page, self.window);
        let blank = blank_row(page, window.width(), self.missing().unwrap_or(0))?;
        // A band of one chunk is passed on row by row, and as it is stored if it can be.
        let is_held = self.columns.len() > 1 || planes(page).len() > 1;
        let is_as_stored = !is_held
            && page.layout.held.len() == page.chunk_channels()
            && window.width() == page.width;
        let band_bytes = blank.len() as u64
            * u64::from(if is_held { page.chunk_height.min(window.height()) } else { 1 });
        self.limits.check(Limit::DecoderBytes, band_bytes)?;
        let (mut band, mut chunks) = (zeroed::<u8>(band_bytes)?, self.chunks(file, band_bytes));

        sink.start(window.width(), window.height(), page.sent_layout())?;
        for number in self.bands.clone() {
            let (rows, spots) =
                (self.wanted((number, 0, self.columns.start)).height(), self.spots(number));
            let is_sparse = |spot| self.chunk(spot).is_none();
            if spots.clone().all(is_sparse) {
                (0..rows).try_for_each(|_| sink.row(&blank))?;
                continue;
            }
            if spots.clone().any(is_sparse) {
                band.chunks_exact_mut(blank.len()).for_each(|row| row.copy_from_slice(&blank));
            }
            for spot in spots.filter(|&spot| !is_sparse(spot)) {
                let (x, mut y) = (self.wanted(spot).x() - window.x(), 0);
                self.read((file, &mut chunks), spot, &mut |stored| {
                    if is_as_stored {
                        return sink.row(stored);
                    }
                    let row = &mut band[y * blank.len()..][..blank.len()];
                    self.place(stored, spot, row, x);
                    y += usize::from(is_held);
                    if is_held { Ok(()) } else { sink.row(row) }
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

    /// The chunks that are there, if most are not.
    fn scatter(&self) -> Option<Scatter> {
        let most = Some(self.bands.len() * self.columns.len() / 2)
            .filter(|&most| most > 0 && planes(self.page).len() == 1)?;
        let moved = |rect: Rect| {
            Rect::new(
                rect.x() - self.window.x(),
                rect.y() - self.window.y(),
                rect.width(),
                rect.height(),
            )
        };
        let pieces =
            Vec::from_iter(self.stored().take(most).map(|(spot, _)| moved(self.wanted(spot))));
        let rows: u64 = pieces.iter().map(|piece| u64::from(piece.height())).sum();
        (pieces.len() < most && rows < 1 << 31)
            .then_some(Scatter { size: [self.window.width(), self.window.height()], pieces })
    }

    fn piece_width(&self) -> u32 {
        self.page.chunk_width.min(self.window.width())
    }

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
        for (spot, _) in self.stored() {
            row.copy_from_slice(&blank);
            self.read((file, &mut chunks), spot, &mut |stored| {
                self.place(stored, spot, &mut row, 0);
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
    /// More than LZW or Deflate can make of one byte.
    const RATIO: u128 = 4096;
    /// What a wasted byte counts against the limit. The default then allows 256 MiB.
    const PIXELS_PER_BYTE: u128 = 1024;
    let (page, limits) = (view.page, view.limits);
    let (tables, rows) = match &page.codec {
        Codec::Jpeg(tables) => (tables.len(), page.chunk_height.min(1 << 16)),
        Codec::Zstandard | Codec::Lerc(_) => (0, page.most_chunk_rows()),
        _ => (0, page.chunk_height.min(page.height)),
    };
    let decoded = u128::from(page.chunk_row_bytes()) * u128::from(rows) + tables as u128;
    let work: u128 = view.stored().map(|(_, chunk)| decoded + 16 * u128::from(chunk.len)).sum();
    let [first, last] =
        [(view.bands.start, 0, view.columns.start), (view.bands.end - 1, 0, view.columns.end - 1)];
    let met = view.rect(first).hull(view.rect(last));
    let wanted = u128::from(page.layout.row_bytes(met.width())) * u128::from(met.height());
    let waste = work.saturating_sub(16 * wanted + RATIO * u128::from(file_bytes) + (1 << 24));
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
