//! What is common to the formats that the `image` crate decodes whole.

// Each format uses a part.
#![cfg_attr(not(feature = "codecs"), allow(dead_code))]

use std::error::Error as _;

use image::{ImageDecoder, ImageError, ImageResult};

use crate::error::{Error, ErrorKind, Limit, Result};
use crate::limits::Limits;
use crate::memory::{probe, zeroed};
use crate::sample::{Layout, RowSink, send_all};

/// A decoded image, with no gaps between its rows.
pub(super) struct Whole {
    pub(super) size: (u32, u32),
    pub(super) layout: Layout,
    pub(super) stored: Vec<u8>,
}

/// A format's name for messages, and the limits on reading it.
#[derive(Clone, Copy)]
pub(super) struct Codec(pub(super) &'static str, pub(super) Limits);

impl Codec {
    pub(super) fn failure(self, error: ImageError) -> Error {
        let Self(format, limits) = self;
        match error {
            ImageError::IoError(error) => error.into(),
            ImageError::Limits(_) => limits.exceeded(Limit::DecoderBytes, None),
            ImageError::Unsupported(error) => {
                Error::new(ErrorKind::Unsupported, format!("{error}; convert the {format} to PNG"))
            }
            other => Error::corrupt(format, other.source().unwrap_or(&other)),
        }
    }

    /// The decoder, once its image is known to be within the limits.
    pub(super) fn open<D: ImageDecoder>(self, decoder: ImageResult<D>) -> Result<D> {
        let (mut decoder, limits) = (decoder.map_err(|error| self.failure(error))?, self.1);
        let (width, height) = decoder.dimensions();
        limits.check_image(width, height)?;
        limits.check(Limit::DecoderBytes, decoder.total_bytes())?;
        let mut own_limits = image::Limits::no_limits();
        own_limits.max_alloc = Some(limits.get(Limit::DecoderBytes));
        decoder.set_limits(own_limits).map_err(|error| self.failure(error))?;
        Ok(decoder)
    }

    pub(super) fn read(self, decoder: impl ImageDecoder) -> Result<Whole> {
        let (size, layout) = (decoder.dimensions(), Layout::of_color_type(decoder.color_type()));
        let mut stored = zeroed(decoder.total_bytes())?;
        probe(decoder.total_bytes().saturating_mul(2))?;
        decoder.read_image(&mut stored).map_err(|error| self.failure(error))?;
        Ok(Whole { size, layout, stored })
    }
}

impl Whole {
    pub(super) fn send(self, sink: &mut dyn RowSink) -> Result<()> {
        send_all(sink, self.size, self.layout, &self.stored)
    }
}
