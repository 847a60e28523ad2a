//! Bounds on what an input may cost, and allocation that fails without aborting.

use crate::advice::{MAX_DECODER_BYTES, MAX_NODES, MAX_PIXELS, MAX_WIDTH};
use crate::error::{Error, ErrorKind, Limit, Result};

/// Bounds on what an input may cost. An input past one is refused before memory is taken for it.
///
/// | Limit | Default | Applies to |
/// |---|---|---|
/// | [`max_pixels`](Self::max_pixels) | 2³⁸ | images read or written; not saved trees |
/// | [`max_width`](Self::max_width) | 2²² | the same; 64 rows of bits are held at once |
/// | [`max_nodes`](Self::max_nodes) | 2²⁸ | trees read, and [what is made of them](crate::Quadtree::set_limits); a node takes 8 to 12 bytes once it is linked, and far less before |
/// | [`max_decoder_bytes`](Self::max_decoder_bytes) | 2 GiB | a row of TIFF tiles, a feature or an annotation in JSON, or a whole strip, image or pipe that cannot stream |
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
    /// No limits but those of the tree itself: sides of 2³¹ pixels and 2³⁰ nodes.
    pub const fn none() -> Self {
        Self { pixels: u64::MAX, width: u64::MAX, nodes: u64::MAX, decoder_bytes: u64::MAX }
    }

    /// Sets the largest width times height.
    #[must_use]
    pub const fn max_pixels(self, pixels: u64) -> Self {
        Self { pixels, ..self }
    }

    /// Sets the longest row, in pixels.
    #[must_use]
    pub const fn max_width(self, width: u64) -> Self {
        Self { width, ..self }
    }

    /// Sets the most nodes. An image is refused as soon as the rows read so far pass it.
    #[must_use]
    pub const fn max_nodes(self, nodes: u64) -> Self {
        Self { nodes, ..self }
    }

    /// Sets the most bytes of decoded pixels held at once.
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

    /// The limits on what is made on the way to a result. That may be larger than the result, so these
    /// only bound the work.
    pub(crate) fn for_steps(self) -> Self {
        self.max_nodes(self.nodes.max(Self::default().nodes))
    }

    /// Accepts an amount that is within one limit. It serves for a result that takes no limit itself, such as a
    /// [`union`](crate::Quadtree::union).
    ///
    /// # Errors
    /// With [`LimitExceeded`](ErrorKind::LimitExceeded), if `needed` is past the limit.
    #[inline]
    pub fn check(&self, limit: Limit, needed: u64) -> Result<()> {
        if needed <= self.get(limit) { Ok(()) } else { Err(self.exceeded(limit, Some(needed))) }
    }

    /// Accepts the size of an image whose every pixel will be visited.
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

/// Accepts any size that a tree can have.
pub(crate) fn check_size(width: u32, height: u32) -> Result<()> {
    let sides = 1..=1 << 31;
    if sides.contains(&width) && sides.contains(&height) {
        return Ok(());
    }
    let message =
        format!("the image is {width}×{height}; each side must be 1 to 2147483648 pixels");
    Err(Error::new(ErrorKind::InvalidSize, message))
}
