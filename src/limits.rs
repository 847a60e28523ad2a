//! Limits on the size of an input.

use crate::advice::{MAX_DECODER_BYTES, MAX_NODES, MAX_PIXELS, MAX_WIDTH};
use crate::error::{Error, ErrorKind, Limit, Result};

/// Limits on the size of an input. An input that exceeds a limit is refused before memory is allocated for it.
///
/// | Limit | Default | Applies to |
/// |---|---|---|
/// | [`max_pixels`](Self::max_pixels) | 2³⁸ | images read or written; not saved trees |
/// | [`max_width`](Self::max_width) | 2²² | images read or written, since 64 rows of bits are held in memory at once |
/// | [`max_nodes`](Self::max_nodes) | 2²⁸ | trees read, and [trees computed from them](crate::Quadtree::set_limits); a node takes 8 to 12 bytes in a [linked](crate::Quadtree::link) tree, and far less otherwise |
/// | [`max_decoder_bytes`](Self::max_decoder_bytes) | 2 GiB | what a reader must hold in memory at once: a row of TIFF tiles, one feature or annotation of a JSON file, or all of a strip, an image or piped input that cannot be streamed |
///
/// ```
/// use quadmask::{ErrorKind, Limit, Limits, RowBuilder, Threshold};
///
/// let limits = Limits::default().max_pixels(1_000_000);
/// let error =
///     RowBuilder::with_limits(2000, 2000, Threshold::default(), limits).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::LimitExceeded(Limit::Pixels));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    pixels: u64,
    width: u64,
    nodes: u64,
    decoder_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { pixels: 1 << 38, width: 1 << 22, nodes: 1 << 28, decoder_bytes: 1 << 31 }
    }
}

impl Limits {
    /// No limits except those that every tree has: 2³¹ pixels on a side, and 2³⁰ nodes.
    pub const fn none() -> Self {
        Self { pixels: u64::MAX, width: u64::MAX, nodes: u64::MAX, decoder_bytes: u64::MAX }
    }

    /// Sets the maximum number of pixels, which is width times height.
    #[must_use]
    pub const fn max_pixels(self, pixels: u64) -> Self {
        Self { pixels, ..self }
    }

    /// Sets the maximum width, in pixels.
    #[must_use]
    pub const fn max_width(self, width: u64) -> Self {
        Self { width, ..self }
    }

    /// Sets the maximum number of nodes. An image is refused as soon as the rows read so far need more.
    #[must_use]
    pub const fn max_nodes(self, nodes: u64) -> Self {
        Self { nodes, ..self }
    }

    /// Sets the maximum number of bytes of decoded pixels that are held at once.
    #[must_use]
    pub const fn max_decoder_bytes(self, decoder_bytes: u64) -> Self {
        Self { decoder_bytes, ..self }
    }

    /// The value of one limit.
    pub const fn get(&self, limit: Limit) -> u64 {
        match limit {
            Limit::Pixels => self.pixels,
            Limit::Width => self.width,
            Limit::Nodes => self.nodes,
            Limit::DecoderBytes => self.decoder_bytes,
        }
    }

    /// The limits for intermediate results. These may be larger than the final result, so the limit on nodes is
    /// raised to at least the default.
    pub(crate) fn for_steps(self) -> Self {
        self.max_nodes(self.nodes.max(Self::default().nodes))
    }

    /// Checks that `needed` is within one limit. Use this on the result of an operation that applies no limit
    /// itself, such as a [`union`](crate::Quadtree::union).
    ///
    /// # Errors
    /// With [`LimitExceeded`](ErrorKind::LimitExceeded), if `needed` exceeds the limit.
    #[inline]
    pub fn check(&self, limit: Limit, needed: u64) -> Result<()> {
        if needed <= self.get(limit) { Ok(()) } else { Err(self.exceeded(limit, Some(needed))) }
    }

    /// Checks the size of an image whose every pixel will be visited.
    pub(crate) fn check_image(&self, width: u32, height: u32) -> Result<()> {
        check_size(width, height)?;
        self.check(Limit::Pixels, u64::from(width) * u64::from(height))?;
        self.check(Limit::Width, width.into())
    }

    #[cold]
    pub(crate) fn exceeded(&self, limit: Limit, needed: Option<u64>) -> Error {
        let (unit, option) = match limit {
            Limit::Pixels => ("pixels", MAX_PIXELS),
            Limit::Width => ("pixels of width", MAX_WIDTH),
            Limit::Nodes => ("nodes", MAX_NODES),
            Limit::DecoderBytes => ("bytes of decoder memory", MAX_DECODER_BYTES),
        };
        let (most, needed) =
            (self.get(limit), needed.map_or("more".to_owned(), |needed| needed.to_string()));
        let message =
            format!("the limit is {most} {unit}, and this needs {needed}; raise it with {option}");
        Error::new(ErrorKind::LimitExceeded(limit), message)
    }
}

/// Checks that a tree can have this size.
pub(crate) fn check_size(width: u32, height: u32) -> Result<()> {
    let sides = 1..=1 << 31;
    if sides.contains(&width) && sides.contains(&height) {
        return Ok(());
    }
    let message =
        format!("the image is {width}×{height}; each side must be 1 to 2147483648 pixels");
    Err(Error::new(ErrorKind::InvalidSize, message))
}
