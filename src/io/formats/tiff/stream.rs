//! Readers that undo a strip's coding as it is read.

use std::io::{self, BufRead, Read};

use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

/// Data whose FillOrder puts the first bit in the bottom of a byte.
pub(super) struct BitReversed<R>(pub(super) R);

impl<R: Read> Read for BitReversed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        buffer[..count].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        Ok(count)
    }
}

/// A signed byte n, then n + 1 plain bytes or one byte that stands 1 - n times.
pub(super) struct PackBits<R> {
    stored: R,
    /// What is left of the present run, and its byte if it repeats one.
    left: usize,
    repeated: Option<u8>,
}

impl<R: Read> PackBits<R> {
    pub(super) fn new(stored: R) -> Self {
        Self { stored, left: 0, repeated: None }
    }

    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.stored.read_exact(&mut byte).map(|()| byte[0])
    }
}

impl<R: Read> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            (self.left, self.repeated) = match usize::from(self.byte()?) {
                count @ ..128 => (count + 1, None),
                128 => (0, None),
                negative => (257 - negative, Some(self.byte()?)),
            };
        }
        let count = self.left.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..count].fill(byte),
            None => self.stored.read_exact(&mut buffer[..count])?,
        }
        self.left -= count;
        Ok(count)
    }
}

pub(super) struct Lzw<R> {
    stored: R,
    decoder: Decoder,
}

impl<R: BufRead> Lzw<R> {
    pub(super) fn new(mut stored: R) -> io::Result<Self> {
        // Data starts with the code 256. Before TIFF 6.0 its bits ran the other way.
        let configuration = match stored.fill_buf()? {
            [0, ..] => Configuration::new(BitOrder::Lsb, 8),
            _ => Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
        };
        Ok(Self { stored, decoder: configuration.with_yield_on_full_buffer(true).build() })
    }
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.stored.fill_buf()?, buffer);
            self.stored.consume(step.consumed_in);
            match step.status {
                Err(error) => return Err(io::Error::new(io::ErrorKind::InvalidData, error)),
                Ok(LzwStatus::Ok) if step.consumed_out == 0 => {}
                Ok(_) => return Ok(step.consumed_out),
            }
        }
    }
}
