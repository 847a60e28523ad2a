//! A dataset's metadata: its georeference, spacing, sample type and nodata, and what its values stand for.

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
/// These methods read and change the metadata. Besides the errors that they list, those that return a `Result` fail if
/// memory runs out.
impl Dataset {
    /// The georeference, which places an image on a map, or `None` if there is none.
    pub fn georeference(&self) -> Option<&Georeference> {
        self.ground().get()
    }

    /// Sets an image's georeference, or removes it with `None`. Setting one fails for a volume.
    pub fn set_georeference(&mut self, georeference: Option<Georeference>) -> Result<()> {
        if georeference.is_some() && self.pixels.axes() != 2 {
            return Err(no_image());
        }
        let mut ground = self.ground().clone();
        ground.set(georeference);
        self.pixels.set_ground(ground)
    }

    /// The size of a pixel, as set or as read from a file. If there is no such size, it comes from the georeference,
    /// provided that the map's coordinates are lengths such as meters. The spacing of a scan, such as a NIfTI volume,
    /// includes its affine transform.
    pub fn spacing(&self) -> Option<Spacing> {
        self.ground().spacing()
    }

    /// The [`spacing`](Self::spacing), or `None` if it only repeats the pixel size of the georeference.
    pub fn own_spacing(&self) -> Option<Spacing> {
        let of_map = Ground::new(self.georeference().cloned(), None).spacing();
        self.spacing().filter(|own| Some(own) != of_map.as_ref())
    }

    /// Sets the size of a pixel, or removes it with `None`. Fails unless the spacing has a single size for all axes, or
    /// one size for each axis.
    pub fn set_spacing(&mut self, spacing: Option<Spacing>) -> Result<()> {
        let mut ground = self.ground().clone();
        let axes = self.pixels.axes();
        ground.set_spacing(spacing.map(|own| own.on_axes(axes)), axes)?;
        self.pixels.set_ground(ground)
    }

    /// The palette: the red, green, blue and alpha of each value from 0 up, with each channel from 0 to 65535.
    pub fn palette(&self) -> Option<&[[u16; 4]]> {
        self.classes.palette.as_deref()
    }

    /// The pair `(scale, offset)`, by which a stored value stands for `value * scale + offset`. The pair is kept as
    /// metadata, and is never applied to the pixels.
    pub fn scale(&self) -> Option<(f64, f64)> {
        self.classes.scaling.map(|own| (own.scale, own.offset))
    }

    /// Sets a label map's `(scale, offset)`, or removes the pair with `None`.
    pub fn set_scale(&mut self, scale: Option<(f64, f64)>) {
        Arc::make_mut(&mut self.classes).scaling =
            scale.map(|(scale, offset)| Scaling { scale, offset });
    }

    /// The category names, each with its value, such as those from a GDAL `.aux.xml` file.
    pub fn categories(&self) -> &[(Value, String)] {
        &self.classes.categories
    }

    /// The background value, which is 0 unless it was set. Dilation grows labels into the background, and eroded or
    /// dropped pixels become background.
    pub fn background(&self) -> Value {
        self.background
    }

    /// Sets a label map's background value, which the datasets derived from it inherit. The background is not saved in
    /// files, and a mask's background is always 0.
    pub fn set_background(&mut self, value: Value) {
        if !self.pixels.is_mask() {
            self.background = value;
        }
    }

    /// The mask of the nodata pixels, or `None` if there are none.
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

    /// The value that a file or a caller declared as a label map's nodata. Writing this value to a pixel makes the
    /// pixel nodata.
    ///
    /// A label map can have nodata without a declared value, as when its file had a mask band. In arrays and files, an
    /// unused value then stands for nodata.
    pub fn nodata_value(&self) -> Option<Value> {
        self.coding.named()
    }

    /// Declares a label map's nodata value, and makes the pixels with that value nodata. The type widens if it cannot
    /// hold the value. `None` removes the declaration, but nodata pixels stay nodata. Fails for a mask.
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

    /// Returns a copy with the values converted to another type. Casting to [`SampleType::Bool`] gives the mask of the
    /// nonzero pixels, and casting a mask gives the values 0 and 1.
    ///
    /// The cast fails if the type cannot hold some value. The result has a wider type than `sample` if no value is left
    /// to stand for nodata.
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

    /// Returns the mask of the pixels that have one of `values`. The mask keeps this dataset's nodata. A color may be
    /// given as its number.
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

    /// Returns these pixels with the metadata of `other`, which must have the same size: its georeference, spacing and
    /// nodata, and for a label map its palette, scale and category names. If `other` is a color image and all of this
    /// label map's values are valid 0xRRGGBB numbers, they become colors.
    ///
    /// A label map takes the declared nodata value of `other`. If `other` declares none, or this type cannot hold the
    /// value, the pixels that are nodata in `other` become nodata here.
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
