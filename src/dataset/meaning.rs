//! What a dataset's pixels mean: their place, their size, their type, nodata, and what their values stand for.

use std::sync::Arc;

use super::Dataset;
use super::coding::Coding;
use super::pixels::{Code, Pixels, no_image, no_labels};
use crate::error::Result;
use crate::geometry::{Georeference, Ground, Spacing};
use crate::io::formats::metadata::Scaling;
use crate::sample::{SampleType, Value, Values};

/// # Meaning
///
/// A call that changes the meaning also fails if memory runs out.
impl Dataset {
    /// Where an image lies on its map, if that is known.
    pub fn georeference(&self) -> Option<&Georeference> {
        self.ground().get()
    }

    /// Places an image on a map, or with `None` takes its place away. It fails for a volume, which has no map.
    pub fn set_georeference(&mut self, georeference: Option<Georeference>) -> Result<()> {
        if georeference.is_some() && self.pixels.axes() != 2 {
            return Err(no_image());
        }
        let mut ground = self.ground().clone();
        ground.set(georeference);
        self.pixels.set_ground(ground)
    }

    /// The size of a pixel: the one that it was given or read with, or else that of its georeference, if that is in
    /// lengths. That of a scan has its affine.
    pub fn spacing(&self) -> Option<Spacing> {
        self.ground().spacing()
    }

    /// The [`spacing`](Self::spacing), unless it only repeats what the georeference says.
    pub fn own_spacing(&self) -> Option<Spacing> {
        let of_map = Ground::new(self.georeference().cloned(), None).spacing();
        self.spacing().filter(|own| Some(own) != of_map.as_ref())
    }

    /// Gives the pixels a size, or with `None` takes it away. It fails unless there is one size, or one for each axis.
    pub fn set_spacing(&mut self, spacing: Option<Spacing>) -> Result<()> {
        let mut ground = self.ground().clone();
        let axes = self.pixels.axes();
        ground.set_spacing(spacing.map(|own| own.on_axes(axes)), axes)?;
        self.pixels.set_ground(ground)
    }

    /// The red, green, blue and alpha of each value from 0 up, with each channel from 0 to 65535.
    pub fn palette(&self) -> Option<&[[u16; 4]]> {
        self.classes.palette.as_deref()
    }

    /// The scale and the offset, where a stored value stands for itself times the one plus the other. They are
    /// carried along, and never applied.
    pub fn scale(&self) -> Option<(f64, f64)> {
        self.classes.scaling.map(|own| (own.scale, own.offset))
    }

    /// Gives a label map a scale and an offset, or with `None` takes them away.
    pub fn set_scale(&mut self, scale: Option<(f64, f64)>) {
        Arc::make_mut(&mut self.classes).scaling =
            scale.map(|(scale, offset)| Scaling { scale, offset });
    }

    /// The values that have names, as a GDAL `.aux.xml` file gives them.
    pub fn categories(&self) -> &[(Value, String)] {
        &self.classes.categories
    }

    /// The value that labels grow into, and that takes the place of what is worn or dropped. It is 0 unless it was set.
    pub fn background(&self) -> Value {
        self.background
    }

    /// Sets the background of a label map, for its steps and for theirs. No file keeps it, and a mask's stays 0.
    pub fn set_background(&mut self, value: Value) {
        if !self.pixels.is_mask() {
            self.background = value;
        }
    }

    /// The mask of the pixels that have no data, if there are any.
    pub fn nodata(&self) -> Result<Option<Self>> {
        let Some(mut gaps) = self.gaps()? else { return Ok(None) };
        gaps.set_ground(self.ground().clone())?;
        Ok(Some(Self::of(gaps, Coding::MASK)))
    }

    pub(super) fn gaps(&self) -> Result<Option<Pixels>> {
        match self.coding.nodata.filter(|&code| self.has_code(code)) {
            Some(gap) => self.where_code(&|code| code == gap).map(Some),
            None => Ok(self.pixels.gaps()),
        }
    }

    /// The value that was named as a label map's nodata. Writing it to a pixel makes that pixel nodata.
    ///
    /// A label map can have nodata with no such value, as when its file had a mask band. In arrays and files, a
    /// value that is not in use then stands for it.
    pub fn nodata_value(&self) -> Option<Value> {
        self.coding.named()
    }

    /// Names the nodata value of a label map, and makes the pixels that have it nodata. The type widens if it cannot
    /// hold that value. With `None` no value is named, and the pixels that had no data still have none.
    pub fn set_nodata_value(&mut self, value: Option<Value>) -> Result<()> {
        if self.pixels.is_mask() {
            return Err(no_labels());
        }
        let Some(value) = value else {
            self.coding.is_named = false;
            return Ok(());
        };
        let own = self.coding.sample;
        let sample =
            if own.code(value).is_some() { own } else { own.with(SampleType::of_value(value)) };
        *self = self.recoded(Coding { sample, nodata: sample.code(value), is_named: true })?;
        Ok(())
    }

    /// The dataset with its values as another type. As [`SampleType::Bool`] it is the mask of its nonzero pixels, and
    /// a mask becomes the values 0 and 1.
    ///
    /// It fails if the type cannot hold a value. It widens if it has no value left to stand for nodata.
    pub fn cast(&self, sample: SampleType) -> Result<Self> {
        let bytes: Pixels = match &self.pixels {
            _ if sample == self.coding.sample => return Ok(self.clone()),
            _ if sample == SampleType::Bool => return self.select(Values::from(0).inverted()),
            Pixels::Mask(tree) => tree.to_values(1_u32, 0)?.into(),
            Pixels::VolumeMask(tree) => tree.converted(u32::from)?.into(),
            _ if self.has_gaps() || self.coding.is_named => {
                return self.recoded(Coding::with_room(sample, self.coding.named(), &[self], &[])?);
            }
            _ => return self.recoded(Coding::plain(sample)),
        };
        let mut labels = Self { coding: Coding::plain(SampleType::U8), ..self.derived(bytes) };
        if let Some(gaps) = self.pixels.gaps() {
            labels.fill_mask(&self.derived(gaps), None)?;
        }
        labels.cast(sample)
    }

    /// The values of a mask as bytes, or a label map as it is.
    pub(super) fn as_labels(&self) -> Result<Self> {
        if self.pixels.is_mask() { self.cast(SampleType::U8) } else { Ok(self.clone()) }
    }

    /// The mask of some values, with this dataset's nodata. A color may be given as its number.
    pub fn select(&self, values: impl Into<Values>) -> Result<Self> {
        let labels = self.as_labels()?;
        let is_wanted = values.into().among(labels.coding.sample);
        let mut mask =
            labels.where_code(&|code| labels.coding.has_data(code) && is_wanted(code))?;
        mask.set_gaps(self.gaps()?)?;
        Ok(Self { origin: Arc::default(), ..self.derived(mask) })
    }

    /// The mask of the codes of a label map that pass a test.
    fn where_code(&self, test: &dyn Fn(u64) -> bool) -> Result<Pixels> {
        // The answers for recent codes are kept, since a test may search a long list.
        let mut recent: [(u64, bool); 256] = std::array::from_fn(|place| (place as u64 + 1, false));
        let mut passes = |code: u64| {
            let known = &mut recent[code as usize % 256];
            if known.0 != code {
                *known = (code, test(code));
            }
            known.1
        };
        on_labels!(
            &self.pixels,
            |tree| tree.select(|code| passes(code.wide())).map(Pixels::from), tree.mask(|code| passes(code.wide())).map(Pixels::from);
            _ => Err(no_labels())
        )
    }

    /// These pixels with all that another dataset of the same size means: its grid, its spacing and its nodata, and
    /// for a label map its palette, scale and category names. Numbers that can be its colors become colors.
    ///
    /// A label map takes over the other's nodata value. Where there is none that its type can hold, the other's
    /// nodata pixels become its own.
    ///
    /// # Errors
    /// If the sizes differ.
    pub fn like(mut self, other: &Self) -> Result<Self> {
        self.pixels.set_ground(other.ground().clone())?;
        self.check_same_grid(other)?;
        if !self.pixels.is_mask() {
            if other.coding.sample == SampleType::Color {
                self = self.cast(SampleType::Color).unwrap_or(self);
            }
            self.classes = other.classes.clone();
            let stand_in = other.coding.nodata.map(|code| other.coding.sample.value(code));
            if let Some(value) =
                stand_in.filter(|&value| other.coding.is_named && self.coding.sample.holds(value))
            {
                return self.set_nodata_value(Some(value)).map(|()| self);
            }
        }
        if let Some(gaps) = other.gaps()? {
            self.fill_mask(&other.derived(gaps), None)?;
        }
        Ok(self)
    }
}
