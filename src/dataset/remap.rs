//! The steps that give a label map other values, and move its palette and its names with them.

use std::sync::Arc;

use super::coding::Coding;
use super::pixels::{Code, Pixels, no_labels};
use super::remapping::Unlisted;
use super::whole::Classes;
use super::{Dataset, Remapping};
use crate::advice::NODATA;
use crate::error::{Error, Result};
use crate::io::Notice;
use crate::memory::collected;
use crate::sample::{SampleType, Stored, Value};

/// The code of a value that is in use, and what it becomes. `None` is nodata.
pub(super) type Move = (u64, Option<Value>);

/// # Other values
///
/// The type widens if it cannot hold the new values, and palette colors and category names move with their values. Each
/// method fails if no type holds all the new values, or if memory runs out.
impl Dataset {
    /// Returns a label map with the values replaced according to `table`. Nodata stays nodata, and pixels that are
    /// mapped to the [declared nodata value](Self::nodata_value) become nodata. If all the colors of a color image are
    /// mapped to numbers, the old colors become the result's palette.
    ///
    /// ```
    /// # use quadmask::{dataset::{Array, Dataset, Kind}, io::Options};
    /// let classes = Dataset::from_array(&Array::new(&[1_u8, 2, 3], &[3, 1])?, Kind::Labels, &Options::new())?;
    /// let merged = classes.remap(&"2..3=700".parse()?)?;
    /// assert_eq!(merged.distinct()?.to_vec::<u16>()?, [1, 700]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    pub fn remap(&self, table: &Remapping) -> Result<Self> {
        let mut own = self.as_labels()?;
        let (coding, codes) = (own.coding, own.codes()?);
        let unlisted = |&code: &u64| match table.unlisted {
            Unlisted::Stay => (code, Some(coding.sample.value(code))),
            Unlisted::Become(new) => (code, new),
        };
        let mut moves = collected(codes.iter().map(unlisted))?;
        // A long table has many rules, and those must not each look at every code.
        let mut keyed = collected(codes.iter().map(|&code| coding.sample.key(code)).zip(0..))?;
        keyed.sort_unstable();
        for (old, new) in &table.rules {
            old.pick(coding.sample, &keyed)
                .into_iter()
                .for_each(|&place: &usize| moves[place].1 = *new);
        }
        let has_rule =
            |&value: &Value| table.rules.iter().any(|own| own.0 == value.into() && own.1.is_some());
        own.notice(coding.named().filter(has_rule).map(|value| {
            Notice::new(format!(
                "{value} is the nodata value, which no rule changes; to remap it, read the input with {}",
                NODATA.to("none")
            ))
        }));
        let is_nodata = |new: &mut Value| {
            coding.named().is_some_and(|own| own.as_number().order(&new.as_number()).is_eq())
        };
        moves.iter_mut().for_each(|(_, new)| _ = new.take_if(is_nodata));
        own.moved(&moves)
    }

    /// Returns a label map in which the values other than the [background](Self::background) are numbered 1 to N in
    /// ascending order. If the background is itself between 1 and N, it becomes 0, and the result has a notice.
    pub fn renumber(&self) -> Result<Self> {
        let mut own = self.as_labels()?;
        let (codes, background) = (own.codes()?, own.coding.sample.code(self.background));
        let count = codes.iter().filter(|&&code| Some(code) != background).count();
        let number = self.background.as_number().to_f64();
        if (1.0..=count as f64).contains(&number) || own.coding.sample == SampleType::Color {
            own.background = 0.into();
            own.notice((number != 0.0).then(|| {
                Notice::new(format!(
                    "the background was {}, and has become 0 to make room for the labels",
                    self.background
                ))
            }));
        }
        let mut last = 0_u64;
        let new = |code: u64| {
            last += u64::from(Some(code) != background);
            (code, Some(if Some(code) == background { own.background } else { last.into() }))
        };
        let mut renumbered = own.moved(&collected(codes.into_iter().map(new))?)?;
        renumbered.set_scale(None);
        Ok(renumbered)
    }

    /// Applies `moves`, which has an entry for each value in use. If a new value equals the nodata value, another value
    /// is picked for nodata.
    pub(super) fn moved(&self, moves: &[Move]) -> Result<Self> {
        let news = || moves.iter().filter_map(|&(_, new)| new);
        let sample = self.coding.sample.holding(news())?;
        let named =
            self.coding.named().filter(|own| own.is_color() == (sample == SampleType::Color));
        let coding =
            match named.is_some() || moves.iter().any(|own| own.1.is_none()) || self.has_gaps() {
                true => Coding::with_room(
                    sample,
                    named,
                    &[],
                    &collected(news().filter_map(|new| sample.code(new)))?,
                )?,
                false => Coding::plain(sample),
            };
        let code = |new: Option<Value>| {
            new.map_or(coding.nodata, |new| coding.sample.code(new)).unwrap_or(0)
        };
        let pairs = moves
            .iter()
            .copied()
            .chain(self.coding.nodata.map(|gap| (gap, None)))
            .map(|(old, new)| (old, code(new)));
        let pixels: Pixels = on_labels!(&self.pixels, |tree| match coding.sample.bytes() {
            8 => tree.replaced(&collected(pairs.map(|(old, new)| (Code::of(old), new)))?)?.into(),
            _ => tree.replaced(&collected(pairs.map(|(old, new)| (Code::of(old), u32::of(new))))?)?.into(),
        }; _ => return Err(no_labels()));
        let classes = Classes {
            palette: self.palette_after(moves).filter(|_| sample != SampleType::Color),
            categories: self.categories_after(moves),
            scaling: self.classes.scaling,
        };
        let mut moved = Self { coding, classes: Arc::new(classes), ..self.derived(pixels) };
        moved.notice(named.filter(|_| !coding.is_named).map(|value| {
            Notice::new(format!(
                "{value} now has data or does not fit the type, so it is no longer the nodata value"
            ))
        }));
        Ok(moved)
    }

    /// The palette after `moves`. When values merge, the color is that of the one that keeps its number, or else that
    /// of the least.
    fn palette_after(&self, moves: &[Move]) -> Option<Vec<[u16; 4]>> {
        const BLACK: [u16; 4] = [0, 0, 0, u16::MAX];
        let index = |value: Value| u16::try_from(value.plainest().to_i128()?).ok().map(usize::from);
        let color = |old: Value| match old.0 {
            Stored::Color([r, g, b]) => {
                Some([r, g, b, u8::MAX].map(|channel| u16::from(channel) * 257))
            }
            _ => self.palette()?.get(index(old)?).copied(),
        };
        let has_colors = self.coding.sample == SampleType::Color;
        let mut palette = self.classes.palette.clone().or(has_colors.then(Vec::new))?;
        let valued = moves
            .iter()
            .rev()
            .filter_map(|&(old, new)| Some((self.coding.sample.value(old), new?)));
        let staying = valued.clone().filter(|(old, new)| old.order(new).is_eq());
        for (old, new) in valued.chain(staying) {
            if let Some((color, place)) = color(old).zip(index(new)) {
                palette.resize(palette.len().max(place + 1), BLACK);
                palette[place] = color;
            }
        }
        Some(palette)
    }

    /// The categories after `moves`. Merged values lose their names, except for one that keeps its number. An unused
    /// value keeps its name unless another value takes its number.
    fn categories_after(&self, moves: &[Move]) -> Vec<(Value, String)> {
        let mut news = Vec::from_iter(
            moves.iter().filter_map(|own| own.1).take_while(|_| !self.categories().is_empty()),
        );
        news.sort_by(Value::order);
        let sources = |value: &Value| {
            news.partition_point(|own| own.order(value).is_le())
                - news.partition_point(|own| own.order(value).is_lt())
        };
        let renamed = |(old, name): &(Value, String)| {
            let place = self
                .coding
                .sample
                .code(*old)
                .and_then(|code| moves.binary_search_by_key(&code, |own| own.0).ok());
            let new = match place {
                Some(place) => {
                    moves[place].1.filter(|new| sources(new) == 1 || new.order(old).is_eq())
                }
                None => Some(*old).filter(|old| sources(old) == 0),
            };
            Some((new?, name.clone()))
        };
        let mut all = Vec::from_iter(self.categories().iter().filter_map(renamed));
        all.sort_by(|a, b| a.0.order(&b.0));
        all
    }
}

impl SampleType {
    /// The type for these values in a label map of this type: itself if it holds them, and else a wider one.
    fn holding(self, values: impl Iterator<Item = Value> + Clone) -> Result<Self> {
        let has_colors = values.clone().any(Value::is_color);
        let first = match (self, has_colors) {
            (Self::Color, false) if values.clone().next().is_some() => Self::U8,
            (_, true) if values.clone().all(Value::is_color) => Self::Color,
            _ => self,
        };
        let widened = values.clone().fold(first, |own, value| {
            if own.holds(value) { own } else { own.with(Self::of_value(value)) }
        });
        // NumPy's promotion rule would turn a mix of large unsigned numbers and negative ones into floats.
        let usual = Some(widened).filter(|&own| own != Self::F64 || first == Self::F32);
        let wide = Self::NUMBERS.into_iter().filter(|own| own.bytes() >= first.bytes());
        let mut all = [first].into_iter().chain(usual).chain(wide);
        all.find(|own| values.clone().all(|value| own.holds(value))).ok_or_else(|| {
            Error::argument("no type holds all the new values exactly; give none that is negative or a fraction beside ids of 64 bits")
        })
    }
}
