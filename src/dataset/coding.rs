//! How a label map's values and its nodata are stored, and the conversions between such codings.
//!
//! A *code* is the integer that a tree stores for a value. Nodata is stored as a value that no pixel with data has. So
//! an edit rebuilds the tree in only two cases: the type cannot hold the new value, or the new value is the one that
//! was picked to stand for nodata.

use std::cell::Cell;

use super::Dataset;
use super::pixels::{Code, Pixels};
use crate::advice::{BACKGROUND, NODATA};
use crate::error::{Error, Result};
use crate::io::Notice;
use crate::io::formats::legend::Legend;
use crate::memory::{Totals, collected};
use crate::sample::{SampleType, Value};
use crate::valued::Background;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Coding {
    pub(super) sample: SampleType,
    /// The code of the nodata pixels. It is set if there are such pixels, and may be set if there are none.
    pub(super) nodata: Option<u64>,
    /// Whether a file or a caller declared the nodata value. An undeclared value is only a *spare*, and is replaced by
    /// another spare when it is needed as data.
    pub(super) is_named: bool,
}

/// Stands for nodata among colors when every color is in use. It is written as black.
pub(super) const BEYOND_COLORS: u64 = 1 << 24;

impl Coding {
    pub(super) const MASK: Self = Self::plain(SampleType::Bool);

    pub(super) const fn plain(sample: SampleType) -> Self {
        Self { sample, nodata: None, is_named: false }
    }

    pub(super) fn of_legend(legend: &Legend) -> Self {
        let sample = SampleType::of_legend(legend.sample);
        let code = |value| if legend.has(value) { Some(BEYOND_COLORS) } else { sample.code(value) };
        let nodata = legend.nodata.and_then(code);
        Self { sample, nodata, is_named: nodata.is_some() && !legend.is_spare }
    }

    #[inline]
    pub(super) fn has_data(self, code: u64) -> bool {
        Some(code) != self.nodata
    }

    /// The code itself, or `None` if it stands for nodata.
    pub(super) fn data(self, code: u64) -> Option<u64> {
        self.has_data(code).then_some(code)
    }

    /// The value of a code, or `None` for nodata.
    pub(super) fn value(self, code: u64) -> Option<Value> {
        self.has_data(code).then(|| self.sample.value(code))
    }

    /// The value of a code as an exact number, or `None` for nodata.
    pub(super) fn number(self, code: u64) -> Option<Value> {
        self.has_data(code).then(|| self.sample.number(code))
    }

    /// The nodata value, if it was declared.
    pub(super) fn named(self) -> Option<Value> {
        self.nodata.filter(|_| self.is_named).map(|code| self.sample.value(code))
    }

    /// A coding of type `sample` whose nodata code is neither data in any of `all` nor among `more`. The nodata value
    /// is `named`, if that value is free. The type widens if all its values are in use.
    pub(super) fn with_room(
        sample: SampleType,
        named: Option<Value>,
        all: &[&Dataset],
        more: &[u64],
    ) -> Result<Self> {
        let mut used = Totals::<u64, ()>::new();
        more.iter().for_each(|&code| used.update(code, |()| ()));
        for own in all {
            let codes = own
                .codes()?
                .into_iter()
                .filter_map(|code| sample.code(own.coding.sample.number(code)));
            codes.for_each(|code| used.update(code, |()| ()));
        }
        let values = used.sorted()?.into_iter().map(|(code, ())| sample.value(code));
        Ok(Self::of_legend(&Legend::new(sample.in_legend(), values, named, true)))
    }
}

impl Dataset {
    /// The codes of a label map's pixels that have data, each once and in ascending order.
    pub(super) fn codes(&self) -> Result<Vec<u64>> {
        // Most codes have just been seen, and checking this cache is quicker than a lookup in the set.
        let mut recent: [u64; 256] = std::array::from_fn(|place| place as u64 + 1);
        let mut all = Totals::<u64, ()>::new();
        let mut add = |code: u64| {
            if std::mem::replace(&mut recent[code as usize % 256], code) != code {
                all.update(code, |()| ());
            }
        };
        on_labels!(&self.pixels, |tree| tree.store.for_each_value(|code| add(code.wide())); _ => {});
        collected(
            all.sorted()?
                .into_iter()
                .map(|(code, ())| code)
                .filter(|&code| self.coding.has_data(code)),
        )
    }

    /// Whether any pixel of a label map has this code.
    pub(super) fn has_code(&self, code: u64) -> bool {
        let mut is_found = false;
        on_labels!(&self.pixels, |tree| tree.store.for_each_value(|own| is_found |= own.wide() == code); _ => {});
        is_found
    }

    pub(super) fn has_gaps(&self) -> bool {
        self.pixels.gaps().is_some() || self.coding.nodata.is_some_and(|code| self.has_code(code))
    }

    /// The label map in the coding `to`, which must have a nodata code if there are nodata pixels. Pixels whose value
    /// has that code become nodata.
    pub(super) fn recoded(&self, to: Coding) -> Result<Self> {
        let from = self.coding;
        if from.sample == to.sample && from.nodata.is_none_or(|code| to.nodata == Some(code)) {
            return Ok(Self { coding: to, ..self.clone() });
        }
        let misfit = Cell::new(None);
        let convert = &|code: u64| match from.number(code) {
            None => to.nodata.unwrap_or(0),
            Some(_) if from.sample == to.sample => code,
            Some(number) => to.sample.code(number).unwrap_or_else(|| {
                misfit.set(Some(number));
                0
            }),
        };
        let pixels = on_labels!(&self.pixels, |tree| match to.sample.bytes() {
            8 => tree.recolored(|code| convert(code.wide()))?.into(),
            _ => tree.recolored(|code| u32::of(convert(code.wide())))?.into(),
        }; mask => mask.clone());
        match misfit.get() {
            Some(value) => Err(Error::argument(format!(
                "the value {value} is no {}; ask for a wider type",
                to.sample
            ))),
            None => Ok(Self { coding: to, ..self.derived(pixels) }),
        }
    }

    /// The code to write for a value, or with `None` for nodata. A label map's coding changes if it must.
    pub(super) fn code_to_write(&mut self, value: Option<Value>) -> Result<u64> {
        let Coding { sample, nodata, is_named } = self.coding;
        match value.map(|value| (value, sample.code(value))) {
            None if nodata.is_none() => self.pick_spare(&[], &[])?,
            Some((value, None)) => *self = self.cast(sample.with(SampleType::of_value(value)))?,
            Some((_, Some(code))) if nodata == Some(code) && !is_named => {
                self.pick_spare(&[], &[code])?
            }
            Some((_, Some(code))) => return Ok(code),
            None => return Ok(nodata.unwrap_or(0)),
        }
        self.code_to_write(value)
    }

    /// The same dataset, in a type that can hold its background.
    pub(super) fn with_room_for_background(&self) -> Result<Self> {
        let mut own = self.clone();
        own.code_to_write(Some(self.background)).map(|_| own)
    }

    /// The codes of the background and of nodata, once there is [room](Self::with_room_for_background) for both.
    pub(super) fn background_codes<C: Code>(&self) -> Background<C> {
        let background =
            Background::new(C::of(self.coding.sample.code(self.background).unwrap_or(0)));
        self.coding.nodata.map(C::of).into_iter().fold(background, Background::nodata)
    }

    /// The notice for a step that changes only background pixels, if the background is the nodata value.
    pub(super) fn doubt_of_background(&self) -> Option<Notice> {
        let is_nodata = self
            .coding
            .nodata
            .is_some_and(|code| self.coding.sample.code(self.background) == Some(code));
        is_nodata.then(|| {
            Notice::new(format!(
                "the background, {}, is the nodata value, which no label takes over; read the file with {}, or give another {BACKGROUND}",
                self.background,
                NODATA.to("none")
            ))
        })
    }

    /// Picks a new nodata value that neither this label map nor `others` use, and that is not among `codes`.
    pub(super) fn pick_spare(&mut self, others: &[&Self], codes: &[u64]) -> Result<()> {
        let sample = self.coding.sample;
        let is_needed = self.coding.nodata.is_none()
            || others.iter().any(|own| own.has_gaps())
            || self.has_gaps();
        if !is_needed {
            self.coding = Coding::plain(sample);
            return Ok(());
        }
        *self =
            self.recoded(Coding::with_room(sample, None, &[&[&*self], others].concat(), codes)?)?;
        Ok(())
    }
}
