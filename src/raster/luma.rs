//! Stored pixels of any encoding to rows of luma. Every format's colors are read here.

// Most encodings come only from a codec.
#![cfg_attr(not(feature = "codecs"), allow(dead_code))]

use super::{Row, RowSink};
use crate::error::{Error, Result};
use crate::limits::zeroed;

/// How one channel of one pixel is stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sample {
    /// 1, 2, 4, 8, 16, 32 or 64 bits. Those under 8 are packed from the top of a byte.
    Unsigned(u8),
    /// 8, 16, 32 or 64 bits. Zero is black.
    Signed(u8),
    /// 32 or 64 bits. Zero is black and one is white.
    Float(u8),
}

impl Sample {
    pub(crate) fn bits(self) -> u8 {
        let (Self::Unsigned(bits) | Self::Signed(bits) | Self::Float(bits)) = self;
        bits
    }

    fn full_scale(self) -> f64 {
        match self {
            Self::Unsigned(bits) => (u64::MAX >> (64 - bits)) as f64,
            Self::Signed(bits) => (u64::MAX >> (65 - bits)) as f64,
            Self::Float(_) => 1.0,
        }
    }
}

/// What a pixel's first channels mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Model {
    Gray,
    WhiteIsZero,
    /// The luma of each index.
    Palette(Vec<f64>),
    Rgb,
    Cmyk,
    YCbCr,
}

impl Model {
    pub(crate) fn channels(&self) -> usize {
        match self {
            Self::Gray | Self::WhiteIsZero | Self::Palette(_) => 1,
            Self::Rgb | Self::YCbCr => 3,
            Self::Cmyk => 4,
        }
    }

    /// A palette from red, green, blue and alpha values that run from 0 to `full_scale`.
    pub(crate) fn palette(colors: impl Iterator<Item = [f64; 4]>, full_scale: f64) -> Self {
        let luma =
            |[r, g, b, alpha]: [f64; 4]| over_white(rgb(r, g, b, full_scale), alpha / full_scale);
        Self::Palette(colors.map(luma).collect())
    }
}

/// What the channel after the model's means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    None,
    Straight,
    Premultiplied,
}

/// How a row of pixels is stored.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) sample: Sample,
    pub(crate) model: Model,
    pub(crate) alpha: Alpha,
    /// All channels of a pixel. Those past the model's and the alpha are ignored.
    pub(crate) channels: usize,
    pub(crate) big_endian: bool,
    /// The stored value of white.
    pub(crate) full_scale: f64,
}

impl Layout {
    /// A layout in the machine's byte order that uses the samples' whole range.
    pub(crate) fn new(sample: Sample, model: Model, alpha: Alpha) -> Self {
        let channels = model.channels() + usize::from(alpha != Alpha::None);
        let big_endian = cfg!(target_endian = "big");
        Self { sample, model, alpha, channels, big_endian, full_scale: sample.full_scale() }
    }

    /// Gray, gray and alpha, RGB or RGBA, for 1 to 4 channels.
    pub(crate) fn with_channels(sample: Sample, channels: usize) -> Self {
        let model = if channels < 3 { Model::Gray } else { Model::Rgb };
        Self::new(
            sample,
            model,
            if channels.is_multiple_of(2) { Alpha::Straight } else { Alpha::None },
        )
    }

    /// How the `image` crate stores pixels of this type.
    pub(crate) fn of_color_type(color: image::ColorType) -> Self {
        let sample = match 8 * (color.bytes_per_pixel() / color.channel_count()) {
            32 => Sample::Float(32),
            bits => Sample::Unsigned(bits),
        };
        Self::with_channels(sample, color.channel_count().into())
    }

    pub(crate) fn row_bytes(&self, width: u32) -> u64 {
        (u64::from(width) * self.channels as u64 * u64::from(self.sample.bits())).div_ceil(8)
    }

    /// Reads the first `values.len()` samples of `bytes`.
    fn read_samples(&self, bytes: &[u8], values: &mut [f64]) {
        macro_rules! read {
            ($type:ty) => {
                for (value, &bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
                    *value = match self.big_endian {
                        true => <$type>::from_be_bytes(bytes) as f64,
                        false => <$type>::from_le_bytes(bytes) as f64,
                    };
                }
            };
        }
        match self.sample {
            Sample::Unsigned(bits @ ..8) => {
                for (value, at) in values.iter_mut().zip((0..).step_by(bits.into())) {
                    *value = f64::from(bytes[at / 8] << (at % 8) >> (8 - bits));
                }
            }
            Sample::Unsigned(8) => read!(u8),
            Sample::Unsigned(16) => read!(u16),
            Sample::Unsigned(32) => read!(u32),
            Sample::Unsigned(_) => read!(u64),
            Sample::Signed(8) => read!(i8),
            Sample::Signed(16) => read!(i16),
            Sample::Signed(32) => read!(i32),
            Sample::Signed(_) => read!(i64),
            Sample::Float(32) => read!(f32),
            Sample::Float(_) => read!(f64),
        }
    }

    fn to_luma(&self, values: &[f64], lumas: &mut [f64]) -> Result<()> {
        let full = self.full_scale;
        match &self.model {
            Model::Gray => self.each_pixel(values, lumas, |p| p[0] * 255.0 / full),
            Model::WhiteIsZero => self.each_pixel(values, lumas, |p| (full - p[0]) * 255.0 / full),
            Model::Rgb => self.each_pixel(values, lumas, |p| rgb(p[0], p[1], p[2], full)),
            Model::Cmyk => self.each_pixel(values, lumas, |p| {
                rgb(full - p[0], full - p[1], full - p[2], full) * (1.0 - p[3] / full)
            }),
            Model::YCbCr => self.each_pixel(values, lumas, |p| {
                let (cb, cr) = (p[1] - (full + 1.0) / 2.0, p[2] - (full + 1.0) / 2.0);
                let [r, g, b] = [1.402 * cr, -0.344_136 * cb - 0.714_136 * cr, 1.772 * cb]
                    .map(|chroma| (p[0] + chroma).clamp(0.0, full));
                rgb(r, g, b, full)
            }),
            Model::Palette(palette) => {
                if values.iter().step_by(self.channels).any(|&index| index >= palette.len() as f64)
                {
                    return Err(Error::corrupt("image", "a pixel's color is not in the palette"));
                }
                self.each_pixel(values, lumas, |p| palette[p[0] as usize]);
            }
        }
        Ok(())
    }

    #[inline]
    fn each_pixel(&self, values: &[f64], lumas: &mut [f64], opaque: impl Fn(&[f64]) -> f64) {
        let alpha_channel = self.model.channels();
        let alpha = |pixel: &[f64]| pixel[alpha_channel] / self.full_scale;
        for (luma, pixel) in lumas.iter_mut().zip(values.chunks_exact(self.channels)) {
            *luma = match self.alpha {
                Alpha::None => opaque(pixel),
                Alpha::Straight => over_white(opaque(pixel), alpha(pixel)),
                Alpha::Premultiplied => opaque(pixel) + 255.0 * (1.0 - alpha(pixel)),
            };
        }
    }
}

/// Rec. 709 luma from 0 to 255. Whole weights and one division keep grays and halves exact.
#[inline]
fn rgb(r: f64, g: f64, b: f64, full_scale: f64) -> f64 {
    (2126.0 * r + 7152.0 * g + 722.0 * b) * 255.0 / (10_000.0 * full_scale)
}

#[inline]
fn over_white(luma: f64, alpha: f64) -> f64 {
    luma * alpha + 255.0 * (1.0 - alpha)
}

/// Pixels converted at a time, so that their samples stay in cache. A multiple of 8.
const BATCH: usize = 256;

/// Sends stored rows to a sink as luma. 1-bit and 8-bit gray rows pass untouched.
pub(crate) struct Feed<'a> {
    sink: &'a mut dyn RowSink,
    layout: Layout,
    row_bytes: usize,
    route: Route,
}

enum Route {
    Bits([f64; 2]),
    Bytes,
    Floats { values: Vec<f64>, lumas: Vec<f64> },
}

impl<'a> Feed<'a> {
    pub(crate) fn start(
        sink: &'a mut dyn RowSink,
        width: u32,
        height: u32,
        layout: Layout,
    ) -> Result<Self> {
        let is_palette = matches!(layout.model, Model::Palette(_));
        sink.start(width, height, if is_palette { 255.0 } else { layout.full_scale })?;
        let mut shades = [0.0; 2];
        let route = match (layout.sample, layout.channels) {
            (Sample::Unsigned(1), 1) if layout.to_luma(&[0.0, 1.0], &mut shades).is_ok() => {
                Route::Bits(shades)
            }
            (Sample::Unsigned(8), 1)
                if layout.model == Model::Gray && layout.full_scale == 255.0 =>
            {
                Route::Bytes
            }
            _ => Route::Floats {
                values: zeroed((BATCH * layout.channels) as u64)?,
                lumas: zeroed(width.into())?,
            },
        };
        Ok(Self { sink, row_bytes: layout.row_bytes(width) as usize, layout, route })
    }

    /// Sends the row at the start of `stored`.
    pub(crate) fn push(&mut self, stored: &[u8]) -> Result<()> {
        let stored = &stored[..self.row_bytes];
        match &mut self.route {
            Route::Bits(shades) => self.sink.row(Row::Bits(stored, *shades)),
            Route::Bytes => self.sink.row(Row::Bytes(stored)),
            Route::Floats { values, lumas } => {
                let batches = stored.chunks(self.layout.row_bytes(BATCH as u32) as usize);
                for (bytes, lumas) in batches.zip(lumas.chunks_mut(BATCH)) {
                    let values = &mut values[..lumas.len() * self.layout.channels];
                    self.layout.read_samples(bytes, values);
                    self.layout.to_luma(values, lumas)?;
                }
                self.sink.row(Row::Floats(lumas))
            }
        }
    }

    /// Sends every row of `stored`, which has no gaps between them.
    pub(crate) fn push_all(&mut self, stored: &[u8]) -> Result<()> {
        stored.chunks_exact(self.row_bytes).try_for_each(|row| self.push(row))
    }
}
