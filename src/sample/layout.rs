//! What a decoder says of its rows: how the samples are stored, and what they mean.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use super::{Sample, Value, pack};
use crate::error::{Error, Result};
use crate::tree::Quadtree;

/// One channel of an image, for [`Options::band`](crate::io::Options::band).
///
/// ```
/// # use quadmask::io::Band;
/// assert_eq!("2".parse::<Band>()?, Band::Number(2));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Band {
    /// The channel with this number, counted from 1.
    Number(u32),
    /// The opacity, whether it comes from an alpha channel, a palette or a single transparent color.
    Alpha,
}

/// Parses a band number, counted from 1, or `alpha`, ignoring case.
impl FromStr for Band {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("alpha") {
            return Ok(Self::Alpha);
        }
        let fail = |_| Error::syntax(text, 0, "a band is a number from 1, or alpha");
        text.trim().parse().map(Self::Number).map_err(fail)
    }
}

/// What a pixel's first channels mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Model {
    Gray,
    WhiteIsZero,
    /// Numbers that stand for no brightness, as in an array.
    Labels,
    /// The red, green, blue and alpha of each index, and the full-scale value of a channel.
    Palette(Vec<[u16; 4]>, f64),
    Rgb,
    Cmyk,
}

impl Model {
    pub(crate) fn channels(&self) -> usize {
        match self {
            Self::Gray | Self::WhiteIsZero | Self::Labels | Self::Palette(..) => 1,
            Self::Rgb => 3,
            Self::Cmyk => 4,
        }
    }

    /// The entries of its palette that have this color.
    pub(super) fn indexes_of(&self, rgb: [u8; 3]) -> impl Iterator<Item = u64> {
        let (colors, full) = if let Self::Palette(colors, full) = self {
            (&colors[..], *full)
        } else {
            (&[][..], 1.0)
        };
        let matches = move |color: &[u16; 4]| {
            (0..3).all(|i| (f64::from(color[i]) * 255.0 / full + 0.5) as u8 == rgb[i])
        };
        colors.iter().zip(0..).filter(move |(color, _)| matches(color)).map(|(_, index)| index)
    }

    /// Its palette, with each channel from 0 to 65535.
    pub(crate) fn wide_palette(&self) -> Option<Vec<[u16; 4]>> {
        let Self::Palette(colors, full) = self else { return None };
        let widened = |channel: u16| (f64::from(channel) * 65535.0 / full).round() as u16;
        Some(colors.iter().map(|color| color.map(widened)).collect())
    }

    pub(crate) fn palette(colors: impl IntoIterator<Item = [u8; 4]>) -> Self {
        Self::Palette(colors.into_iter().map(|color| color.map(u16::from)).collect(), 255.0)
    }
}

/// How a pixel's opacity is stored, unless its palette has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alpha {
    None,
    /// In a channel after the model's.
    Straight,
    Premultiplied,
    /// There is no alpha channel, but the pixels with these samples are transparent.
    Keyed([u64; 3]),
}

/// How a row of pixels is stored.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    pub(crate) sample: Sample,
    pub(crate) model: Model,
    pub(crate) alpha: Alpha,
    /// The channels between the model's and the alpha channel.
    pub(crate) before_alpha: usize,
    /// All channels of a pixel in the file.
    pub(crate) channels: usize,
    /// The channels that the rows hold. A decoder may leave out all but the `needed` ones.
    pub(crate) held: Range<usize>,
    pub(crate) big_endian: bool,
    /// The stored value of white.
    pub(crate) full_scale: f64,
    pub(crate) nodata: Option<Value>,
    /// GDAL's mask band, BLACK where there is data.
    pub(crate) valid: Option<Arc<Quadtree>>,
    /// Whether lossy compression has blurred the values, so that the count of distinct values means nothing.
    pub(crate) is_lossy: bool,
    /// The number of images in all, if they are the slices of a volume.
    pub(crate) depth: Option<u32>,
}

impl Layout {
    /// A layout in the machine's byte order that uses the samples' whole range.
    pub(crate) fn new(sample: Sample, model: Model, alpha: Alpha) -> Self {
        let layout = Self {
            sample,
            model,
            alpha,
            before_alpha: 0,
            channels: 0,
            held: 0..0,
            big_endian: cfg!(target_endian = "big"),
            full_scale: sample.full_scale(),
            nodata: None,
            valid: None,
            is_lossy: false,
            depth: None,
        };
        let channels = layout.meaningful_channels();
        layout.widened(channels)
    }

    /// This layout with `channels` channels in all.
    pub(crate) fn widened(self, channels: usize) -> Self {
        Self { channels, held: 0..channels, ..self }
    }

    /// Gray, gray and alpha, RGB or RGBA, for 1 to 4 channels.
    pub(crate) fn with_channels(sample: Sample, channels: usize) -> Self {
        let model = if channels < 3 { Model::Gray } else { Model::Rgb };
        let alpha = if channels.is_multiple_of(2) { Alpha::Straight } else { Alpha::None };
        Self::new(sample, model, alpha)
    }

    /// How the `image` crate stores pixels of this type.
    pub(crate) fn of_color_type(color: image::ColorType) -> Self {
        let sample = match 8 * (color.bytes_per_pixel() / color.channel_count()) {
            32 => Sample::Float(32),
            bits => Sample::Unsigned(bits),
        };
        Self::with_channels(sample, color.channel_count().into())
    }

    /// Whether the same bytes mean the same in both. Here a nodata of NaN equals itself.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let is_nan = |layout: &Self| layout.nodata.is_some_and(|value| value.is_nan());
        let bare = |layout: &Self| Self { nodata: None, ..layout.clone() };
        self == other || (is_nan(self) && is_nan(other) && bare(self) == bare(other))
    }

    pub(crate) fn row_bytes(&self, width: u32) -> u64 {
        (u64::from(width) * self.held.len() as u64 * u64::from(self.sample.bits())).div_ceil(8)
    }

    /// The number in `row` at `place`, which is counted in samples.
    pub(crate) fn number_at(&self, row: &[u8], place: usize) -> f64 {
        let mut raw = [0];
        self.sample.read(row, self.big_endian, place.., &mut raw);
        self.sample.number(raw[0])
    }

    /// Stores a sample's bits in `row` at `place`.
    pub(crate) fn put(&self, row: &mut [u8], place: usize, raw: u64) {
        let bits = usize::from(self.sample.bits());
        let is_swapped = !self.big_endian && matches!(bits, 16 | 32 | 64);
        let raw = if is_swapped { raw.swap_bytes() >> (64 - bits) } else { raw };
        pack::put_bits(row, place * bits, bits, raw);
    }

    /// What a sample of the alpha channel stands for, from 0 to 1.
    ///
    /// In floats and in integers of 32 bits or more, GDAL writes 255 for opaque and others write
    /// the full scale. No tag tells which, so the number's own size does.
    #[inline]
    pub(super) fn opacity(&self, raw: u64) -> f64 {
        let alpha = self.sample.number(raw);
        let is_of_255 = match self.sample {
            // Resampling can overshoot 1 a little.
            Sample::Float(_) => alpha >= 2.0,
            whole => whole.bits() >= 32 && alpha <= 255.0,
        };
        (alpha / if is_of_255 { 255.0 } else { self.full_scale }).clamp(0.0, 1.0)
    }

    /// The channels up to the last of the model's, or to the alpha channel.
    fn meaningful_channels(&self) -> usize {
        let has_channel = matches!(self.alpha, Alpha::Straight | Alpha::Premultiplied);
        self.model.channels() + if has_channel { self.before_alpha + 1 } else { 0 }
    }

    pub(super) fn has_alpha(&self) -> bool {
        match &self.model {
            _ if self.alpha != Alpha::None => true,
            Model::Palette(colors, full) => colors.iter().any(|color| f64::from(color[3]) < *full),
            _ => false,
        }
    }

    /// The one stored value that is transparent, if all others are opaque.
    pub(crate) fn transparent_value(&self) -> Option<Value> {
        match (self.alpha, &self.model) {
            // GDAL gives a color one number for all channels, which serves at any depth.
            (Alpha::Keyed([gray, ..]), Model::Gray) => Some(gray.into()),
            (Alpha::Keyed([r, g, b]), _) if r == g && g == b => Some(r.into()),
            (Alpha::Keyed(rgb), _) => {
                (self.full_scale == 255.0).then(|| rgb.map(|c| c as u8).into())
            }
            (Alpha::None, Model::Palette(colors, full)) => {
                let mut clear =
                    colors.iter().zip(0_u32..).filter(|(color, _)| f64::from(color[3]) < *full);
                let (color, index) = clear.next()?;
                (color[3] == 0 && clear.next().is_none()).then(|| index.into())
            }
            _ => None,
        }
    }

    /// Whether `band` is the opacity, under either name.
    pub(super) fn is_alpha(&self, band: Band) -> bool {
        let (color, all) = (self.model.channels(), self.meaningful_channels());
        band == Band::Alpha || (all > color && band == Band::Number(all as u32))
    }

    /// The channels needed to read `band`, or to read the whole pixel if `band` is `None`.
    pub(crate) fn needed(&self, band: Option<Band>) -> Result<Range<usize>> {
        match band {
            None => Ok(0..self.meaningful_channels()),
            Some(band) if self.has_alpha() && self.is_alpha(band) => self.needed(None),
            Some(Band::Number(number)) if (1..=self.channels).contains(&(number as usize)) => {
                Ok(number as usize - 1..number as usize)
            }
            Some(band) => {
                let missing = match band {
                    Band::Number(number) => format!("band {number}"),
                    Band::Alpha => "alpha band".to_owned(),
                };
                let choice = match self.channels {
                    1 => "has only band 1".to_owned(),
                    channels => format!("has bands 1 to {channels}"),
                };
                Err(Error::argument(format!("there is no {missing}; this {self} image {choice}")))
            }
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = match self.model {
            Model::Gray => "gray",
            Model::WhiteIsZero => "white-is-zero gray",
            Model::Labels => "label",
            Model::Palette(..) => "palette",
            Model::Rgb => "RGB",
            Model::Cmyk => "CMYK",
        };
        write!(f, "{} {model}{}", self.sample, if self.has_alpha() { " and alpha" } else { "" })
    }
}
