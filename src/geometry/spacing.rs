//! The size of a pixel, and where a scan's voxels lie.

use std::array::from_fn;
use std::fmt;
use std::ops::RangeInclusive;

use super::Unit;
use super::forms::{Form, Forms, differ_by_rounding};
use crate::advice::SPACING;
use crate::error::{Error, Result};

/// Lengths within this relative difference count as equal, so that 0.15 / 0.05 reaches 3.
pub(crate) const SLACK: f64 = 1e-9;

/// The first three rows of NIfTI's matrix.
pub(crate) type Affine = [[f64; 4]; 3];

/// The range of sizes that a caller may give, and the wider range that scaling may produce. In either range, the
/// product of three sizes is finite.
const GIVEN: RangeInclusive<f64> = 1e-30..=1e30;
const DERIVED: RangeInclusive<f64> = 1e-100..=1e100;

/// The size of a pixel along each axis, x first, with its unit if that is known. The spacing of a scan, such as a NIfTI
/// volume, also has an affine transform, which places its voxels in space.
///
/// ```
/// use quadmask::geo::{Spacing, Unit};
/// use quadmask::valued::Octree;
///
/// let mut scan = Octree::new([64, 64, 20], 0_u8)?;
/// scan.set_spacing(Some(Spacing::new([0.5, 0.5, 3.0])?.with_unit(Unit::Millimeter)))?;
/// assert_eq!(scan.slice(0, 9)?.spacing().unwrap().to_string(), "0.5×3 mm");
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spacing {
    sizes: Vec<f64>,
    unit: Option<Unit>,
    /// The affine, with NIfTI's nonzero code for the space that it maps to.
    pub(crate) frame: Option<Form>,
    /// The qform and the sform of the source file, unless both equal `frame`.
    pub(crate) forms: Option<Box<Forms>>,
}

/// Equality ignores how a file stored the affine transform.
impl PartialEq for Spacing {
    fn eq(&self, other: &Self) -> bool {
        (&self.sizes, self.unit, self.frame) == (&other.sizes, other.unit, other.frame)
    }
}

impl Spacing {
    /// Creates a spacing with these pixel sizes and no unit.
    ///
    /// # Errors
    /// If a size is not between 10⁻³⁰ and 10³⁰.
    pub fn new(sizes: impl Into<Vec<f64>>) -> Result<Self> {
        Self::within(sizes.into(), GIVEN)
    }

    /// The spacing of a saved tree. Crops and scaling may have taken it beyond what can be given.
    pub(crate) fn saved(sizes: &[f64], frame: Option<(Affine, u8)>) -> Result<Self> {
        let spacing = Self::within(sizes.into(), DERIVED)?;
        frame.into_iter().try_fold(spacing, |own, frame| own.in_frame_within(frame, DERIVED))
    }

    fn within(sizes: Vec<f64>, range: RangeInclusive<f64>) -> Result<Self> {
        if sizes.iter().all(|size| range.contains(size)) {
            return Ok(Self { sizes, unit: None, frame: None, forms: None });
        }
        Err(Error::argument(format!("{sizes:?} is no spacing; give a size above 0 for each axis")))
    }

    /// Creates a spacing whose voxel centers lie at `affine` times (x, y, z, 1), as in NIfTI. The first voxel is (0, 0,
    /// 0).
    ///
    /// # Errors
    /// If a number is not finite, or a voxel would have a side of 0.
    pub fn from_affine(affine: [[f64; 4]; 3]) -> Result<Self> {
        /// NIfTI's code for a space that is aligned with that of another scan.
        const ALIGNED: u8 = 2;
        Self::new([0, 1, 2].map(|axis| side(&affine, axis)))?.in_frame(affine, ALIGNED)
    }

    pub(crate) fn in_frame(self, affine: Affine, space: u8) -> Result<Self> {
        self.in_frame_within((affine, space), GIVEN)
    }

    fn in_frame_within(
        self,
        (affine, space): (Affine, u8),
        range: RangeInclusive<f64>,
    ) -> Result<Self> {
        if is_sound(&affine, *range.end()) && (2..=3).contains(&self.sizes.len()) {
            return Ok(Self { frame: Some((affine, space)), ..self });
        }
        Err(Error::argument(format!(
            "{affine:?} is no affine; give finite numbers under which a voxel has three sides"
        )))
    }

    /// This spacing with a file's forms, or `None` if one of them is damaged.
    pub(crate) fn with_forms(self, forms: Forms) -> Option<Self> {
        let are_sound =
            [forms.qform, forms.sform].iter().all(|own| is_sound(&own.0, *DERIVED.end()));
        let forms = (forms.qform != forms.sform || forms.are_assumed()).then(|| Box::new(forms));
        (are_sound && (2..=3).contains(&self.sizes.len())).then_some(Self { forms, ..self })
    }

    /// Repeats a single size for each of `axes` axes.
    pub(crate) fn on_axes(mut self, axes: usize) -> Self {
        if let [size] = self.sizes[..] {
            self.sizes = vec![size; axes];
        }
        self
    }

    /// This spacing with `change` applied to each of its affines.
    fn with_affines(&self, change: impl Fn(Affine) -> Affine) -> Self {
        Self {
            frame: self.frame.map(|(affine, space)| (change(affine), space)),
            forms: self.forms.as_ref().map(|forms| forms.map(&change).into()),
            ..self.clone()
        }
    }

    /// Returns the spacing with its unit set to `unit`. The numbers are not converted.
    #[must_use]
    pub fn with_unit(self, unit: Unit) -> Self {
        self.in_unit(Some(unit))
    }

    pub(crate) fn in_unit(self, unit: Option<Unit>) -> Self {
        Self { unit, ..self }
    }

    /// A pixel's size along each axis.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The unit of the sizes and of the affine transform, if it is known.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// The affine transform, as [`from_affine`](Self::from_affine) takes it, if there is one. For a 2-D slice, apply it
    /// with z = 0.
    pub fn affine(&self) -> Option<[[f64; 4]; 3]> {
        self.frame.map(|(affine, _)| affine)
    }

    /// A pixel's area or a voxel's volume, which is the product of the sizes.
    #[doc(alias = "voxel_volume")]
    pub fn pixel_area(&self) -> f64 {
        self.sizes.iter().product()
    }

    /// Converts `area` to the fewest pixels that add up to it, to within a billionth. The area is in square `unit`, or
    /// for a volume in cubic `unit`. For a parsed [`Area`](super::Area), which may be in pixels already, call
    /// [`Area::in_pixels`](super::Area::in_pixels).
    ///
    /// ```
    /// # use quadmask::geo::{Spacing, Unit};
    /// let landsat = Spacing::new([30.0, 30.0])?.with_unit(Unit::Meter);
    /// assert_eq!(landsat.area_in_pixels(0.01, Unit::Kilometer)?, 12);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this spacing has no unit.
    pub fn area_in_pixels(&self, area: f64, unit: Unit) -> Result<u64> {
        Ok((area / self.sizes_in(unit)?.product::<f64>() * (1.0 - SLACK)).ceil() as u64)
    }

    pub(crate) fn sizes_in(&self, unit: Unit) -> Result<impl Iterator<Item = f64>> {
        let own = self.unit.ok_or_else(|| {
            Error::argument(format!("the unit of the spacing {self} is not known; give one with {SPACING}, or count in pixels"))
        })?;
        Ok(self.sizes.iter().map(move |size| size * Unit::ratio(Some(own), Some(unit))))
    }

    /// The spacing of an image whose first corner is at `origin` in this image. For each new axis, `axes` has the old
    /// axis that it runs along, and its step in old pixels. On an axis that is dropped, the new image lies in the pixel
    /// at `origin`.
    pub(crate) fn regridded(&self, origin: &[f64], axes: &[(usize, f64)]) -> Self {
        let sizes = axes.iter().map(|&(axis, step)| self.sizes[axis] * step.abs()).collect();
        let moved = self.with_affines(|affine| {
            let others = (0..3).filter(|&other| axes.iter().all(|&(axis, _)| axis != other));
            let axes: Vec<_> = axes.iter().copied().chain(others.map(|axis| (axis, 1.0))).collect();
            let center = |&(axis, step): &(usize, f64)| {
                origin.get(axis).unwrap_or(&0.0) + (step - 1.0) / 2.0
            };
            // Adding zero leaves no negative zero.
            let row = |row: [f64; 4]| {
                let start = axes.iter().map(|own| row[own.0] * center(own)).sum::<f64>() + row[3];
                from_fn(|i| axes.get(i).map_or(start, |&(axis, step)| row[axis] * step + 0.0))
            };
            affine.map(row)
        });
        Self { sizes, ..moved }
    }

    /// The spacing of one page of a volume.
    pub(crate) fn of_page(&self, z: u32) -> Self {
        self.regridded(&[0.0, 0.0, z.into()], &[(0, 1.0), (1, 1.0)])
    }

    /// This spacing as an override of `own`, a file's spacing. If it lacks a unit or an affine, it takes the file's
    /// unit, or the origin and directions of the file's affine.
    pub(crate) fn over(&self, own: Option<&Self>) -> Self {
        let Some(own) = own else { return self.clone() };
        let ratio = Unit::ratio(own.unit, self.unit);
        let scaled = own.with_affines(|affine| {
            let scale = |i: usize| self.sizes.get(i).map_or(ratio, |size| size / side(&affine, i));
            affine.map(|row| from_fn(|i| row[i] * scale(i)))
        });
        let placed = if self.frame.is_some() { self.clone() } else { scaled };
        Self { sizes: self.sizes.clone(), unit: self.unit.or(own.unit), ..placed }
    }

    /// Whether the two spacings have the same pixel sizes, to within rounding.
    pub(super) fn has_sizes_of(&self, other: &Self) -> bool {
        let ratio = Unit::ratio(other.unit, self.unit);
        self.sizes
            .iter()
            .zip(&other.sizes)
            .all(|(own, other)| (other * ratio / own - 1.0).abs() <= 1e-4)
    }

    /// The greatest distance in pixels between where the two affines put a corner of an image of `size`. A difference
    /// that rounding in the headers explains is ignored. A copy that ITK wrote lies on its source's qform, so the
    /// qforms are tried too.
    pub(super) fn gap_to(&self, other: &Self, size: &[u32]) -> f64 {
        let Some((own, others)) = self.affine().zip(other.affine()) else { return 0.0 };
        let qform = |spacing: &Self| match &spacing.forms {
            Some(forms) => (forms.qform.1 > 0).then_some(forms.qform.0),
            None => spacing.affine(),
        };
        let (ratio, qforms) = (Unit::ratio(other.unit, self.unit), [qform(self), qform(other)]);
        let gap = |(a, b): (Affine, Affine)| {
            let b = b.map(|row| row.map(|number| number * ratio));
            let at = |corner: usize| {
                let far = |i: usize| {
                    size.get(i).map_or(0.0, |&side| f64::from(side) * (corner >> i & 1) as f64)
                };
                let point = [far(0), far(1), far(2), 1.0];
                let along =
                    |row: usize| (0..4).map(|i| (a[row][i] - b[row][i]) * point[i]).sum::<f64>();
                along(0).hypot(along(1)).hypot(along(2))
            };
            let corners = if differ_by_rounding(&a, &b, qforms != [None; 2]) { 1 } else { 8 };
            (0..corners).map(at).fold(0.0, f64::max)
        };
        let pairs = [Some((own, others)), qforms[0].zip(Some(others)), Some(own).zip(qforms[1])];
        pairs.into_iter().flatten().map(gap).fold(f64::INFINITY, f64::min)
            / self.sizes.iter().copied().fold(f64::INFINITY, f64::min)
    }
}

/// Whether no number is larger than `most`, and a voxel has three sides.
fn is_sound(affine: &Affine, most: f64) -> bool {
    affine.as_flattened().iter().all(|number| number.abs() <= most)
        && (0..3).all(|axis| side(affine, axis) > 0.0)
}

/// The length of a voxel's side.
pub(crate) fn side(affine: &Affine, axis: usize) -> f64 {
    affine[0][axis].hypot(affine[1][axis]).hypot(affine[2][axis])
}

impl fmt::Display for Spacing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes: Vec<String> = self.sizes.iter().map(f64::to_string).collect();
        f.write_str(&sizes.join("×"))?;
        self.unit.map_or(Ok(()), |unit| write!(f, " {unit}"))
    }
}
