//! Decodes a page's chunks on other threads, ahead of when they are wanted.

use std::collections::VecDeque;
use std::io::{Read, Write};

use super::chunk::{Chunk, Reader};
use super::codec::Codec;
use super::directory::File;
use crate::error::{Error, Limit, Result};
use crate::io::formats::stream::{Visit, seek_to};
use crate::memory::make_room;
use crate::threads::{self, Queue};

/// Chunks go to a thread in batches that decode to about this much.
const BATCH_BYTES: u64 = 1 << 19;
/// A larger chunk is not held whole, but streams.
const MOST_BYTES: u64 = 1 << 24;

/// The rows of each chunk of a batch, one after another.
type Batch = Vec<Result<Vec<u8>>>;

pub(super) struct Chunks<I> {
    reader: Reader,
    /// The chunks that are not started yet, in the order in which they are wanted.
    plan: I,
    /// `None` if chunks are decoded as they are wanted.
    queue: Option<Queue<Batch>>,
    ready: VecDeque<Result<Vec<u8>>>,
}

impl<I: Iterator<Item = Chunk> + Clone> Chunks<I> {
    /// `held` is the bytes that the caller holds, which count against the limit too.
    pub(super) fn new(reader: Reader, plan: I, held: u64) -> Self {
        let (page, most) = (&reader.page, reader.limits.get(Limit::DecoderBytes));
        let bytes =
            page.chunk_row_bytes().saturating_mul(page.chunk_height.min(page.height).into());
        let is_worth_it = !matches!(page.codec, Codec::Raw | Codec::Fax(_))
            && bytes <= MOST_BYTES
            && bytes * page.chunks.len() as u64 > 2 * BATCH_BYTES.max(bytes)
            && plan.clone().all(|chunk| chunk.len <= 2 * bytes + 1024);
        // A batch is held both as it is stored and decoded.
        let fits =
            |threads: u64| threads > 1 && held + 3 * (threads + 2) * (BATCH_BYTES + bytes) <= most;
        let queue = (is_worth_it && fits(threads::count() as u64)).then(Queue::new);
        Self { reader, plan, queue, ready: VecDeque::new() }
    }

    /// Calls `visit` with each row of the next chunk of the plan.
    pub(super) fn read(&mut self, file: &mut File<'_, '_>, visit: Visit<'_>) -> Result<()> {
        let Some(queue) = &mut self.queue else {
            let chunk = self.plan.next().ok_or_else(Error::truncated)?;
            seek_to(file.input, chunk.offset)?;
            return self.reader.read(file.input.take(chunk.len), chunk, visit);
        };
        let row_bytes = self.reader.page.chunk_row_bytes();
        while self.ready.is_empty() {
            let (mut batch, mut bytes) = (Vec::new(), 0);
            while let Some(chunk) = (bytes < BATCH_BYTES).then(|| self.plan.next()).flatten() {
                bytes += (row_bytes * u64::from(chunk.rows)).max(chunk.len);
                batch.push((chunk, file.read(chunk.offset, chunk.len)?));
            }
            let mut reader = self.reader.clone();
            let done = match batch.is_empty() {
                true => Some(queue.pop().ok_or_else(Error::truncated)?),
                false => queue.push(move || {
                    batch
                        .iter()
                        .map(|(chunk, stored)| decode(&mut reader, *chunk, stored))
                        .collect()
                }),
            };
            self.ready.extend(done.into_iter().flatten());
        }
        let rows = self.ready.pop_front().ok_or_else(Error::truncated)??;
        rows.chunks_exact(row_bytes as usize).try_for_each(visit)
    }
}

fn decode(reader: &mut Reader, chunk: Chunk, stored: &[u8]) -> Result<Vec<u8>> {
    let mut rows = Vec::new();
    make_room(&mut rows, reader.page.chunk_row_bytes() as usize * chunk.rows as usize)?;
    reader.read(stored, chunk, &mut |row| Ok(rows.write_all(row)?))?;
    Ok(rows)
}
