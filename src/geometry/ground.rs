//! A tree's georeference and spacing, and what moving the tree does to them.

use std::sync::Arc;

use super::{Crs, Georeference, Spacing, Unit};
use crate::advice::{ONTO, SPACING};
use crate::error::{Error, ErrorKind, Result};

/// Two grids count as the same if their corners are within this many pixels.
pub(crate) const TOLERANCE: f64 = 0.01;

#[derive(Clone, Default)]
pub(crate) struct Ground {
    /// Only a tree in two dimensions has one.
    place: Option<Arc<Georeference>>,
    spacing: Option<Arc<Spacing>>,
}

impl Ground {
    pub(crate) fn new(place: Option<Georeference>, spacing: Option<Spacing>) -> Self {
        Self { place: place.map(Arc::new), spacing: spacing.map(Arc::new) }
    }

    pub(crate) fn get(&self) -> Option<&Georeference> {
        self.place.as_deref()
    }

    pub(crate) fn set(&mut self, place: Option<Georeference>) {
        self.place = place.map(Arc::new);
    }

    /// With no georeference, the map's coordinates are the pixels'.
    #[inline]
    pub(crate) fn to_map(&self, point: (f64, f64)) -> (f64, f64) {
        self.get().map_or(point, |own| own.to_map(point))
    }

    pub(crate) fn to_pixel(&self, point: (f64, f64)) -> (f64, f64) {
        self.get().map_or(point, |own| own.to_pixel(point))
    }

    /// The spacing that was set explicitly, not the one that the georeference implies.
    pub(crate) fn own_spacing(&self) -> Option<&Spacing> {
        self.spacing.as_deref()
    }

    pub(crate) fn spacing(&self) -> Option<Spacing> {
        self.own_spacing().cloned().or_else(|| {
            let (place, unit) = (self.get()?, self.get()?.crs()?.unit()?);
            let [_, a, b, _, c, d] = place.transform();
            Some(Spacing::new([a.hypot(c), b.hypot(d)]).ok()?.in_unit(unit.parse().ok()))
        })
    }

    /// A pixel's size along each axis in the unit of the spacing, or 1 with no spacing.
    pub(crate) fn sizes<const D: usize>(&self) -> [f64; D] {
        let spacing = self.spacing();
        std::array::from_fn(|i| spacing.as_ref().map_or(1.0, |own| own.sizes()[i]))
    }

    /// The size of a pixel's face across each axis in the unit of the spacing, or 1 with no spacing.
    pub(crate) fn face_sizes<const D: usize>(&self) -> [f64; D] {
        let sizes = self.sizes::<D>();
        std::array::from_fn(|axis| (0..D).filter(|&i| i != axis).map(|i| sizes[i]).product())
    }

    /// Whether the pixels have no right angles on the map.
    pub(crate) fn is_slanted(&self) -> bool {
        self.get().filter(|_| self.spacing.is_none()).is_some_and(|place| {
            let [_, a, b, _, c, d] = place.transform();
            (a * b + c * d).abs() > 1e-6 * place.determinant().abs()
        })
    }

    pub(crate) fn crs(&self) -> Option<&Crs> {
        self.get()?.crs()
    }

    /// A pixel's size along each axis.
    pub(crate) fn steps<const D: usize>(&self, unit: Unit) -> Result<[f64; D]> {
        let problem = match self.spacing() {
            Some(_) if self.is_slanted() => {
                "the pixels are slanted; warp the image with gdalwarp".to_owned()
            }
            Some(spacing) => {
                let sizes = Vec::from_iter(spacing.sizes_in(unit)?);
                return Ok(std::array::from_fn(|axis| sizes[axis]));
            }
            None if self.crs().is_some_and(Crs::is_geographic) => {
                "pixels in degrees have no one size; warp the image to a projected system with gdalwarp".to_owned()
            }
            None => format!("the pixels' size is not known; give one with {SPACING}"),
        };
        Err(Error::argument(format!(
            "nothing can be measured in {unit}, since {problem}, or count in pixels"
        )))
    }

    pub(crate) fn set_spacing(&mut self, spacing: Option<Spacing>, axes: usize) -> Result<()> {
        if let Some(spacing) = spacing.as_ref().filter(|spacing| spacing.sizes().len() != axes) {
            return Err(Error::argument(format!(
                "the spacing {spacing} does not fit {axes} axes; give a size for each"
            )));
        }
        self.spacing = spacing.map(Arc::new);
        Ok(())
    }

    /// Drops the georeference or the spacing if it does not apply to a tree with `axes` axes.
    pub(crate) fn for_axes(self, axes: usize) -> Self {
        Self {
            place: self.place.filter(|_| axes == 2),
            spacing: self.spacing.filter(|spacing| spacing.sizes().len() == axes),
        }
    }

    /// This georeference and spacing, with any that is missing taken from `other`. A spacing with an affine is
    /// preferred.
    pub(crate) fn or(&self, other: &Self) -> Self {
        let has_affine = |spacing: &&Arc<Spacing>| spacing.frame.is_some();
        let spacings = self.spacing.iter().chain(&other.spacing);
        let spacing = spacings.clone().find(has_affine).or(spacings.clone().next()).cloned();
        Self { place: self.place.as_ref().or(other.place.as_ref()).cloned(), spacing }
    }

    /// The ground of an image whose first corner is at `origin` in this image. For each new axis, `axes` has the old
    /// axis that it runs along, and its step in old pixels.
    pub(crate) fn regridded(&self, origin: &[f64], axes: &[(usize, f64)]) -> Self {
        let side = |(axis, step): (usize, f64)| if axis == 0 { (step, 0.0) } else { (0.0, step) };
        let place = self.get().and_then(|place| match (origin, axes) {
            (&[x, y], &[across, down]) => Some(place.regridded((x, y), [across, down].map(side))),
            _ => None,
        });
        Self::new(place, self.own_spacing().map(|spacing| spacing.regridded(origin, axes)))
    }

    pub(crate) fn cropped<const D: usize>(&self, corner: [i64; D]) -> Self {
        self.regridded(
            &corner.map(|at| at as f64),
            &std::array::from_fn::<_, D, _>(|axis| (axis, 1.0)),
        )
    }

    /// The ground of an image whose pixels are `factor` old pixels on a side.
    pub(crate) fn scaled<const D: usize>(&self, factor: f64) -> Self {
        self.regridded(&[0.0; D], &std::array::from_fn::<_, D, _>(|axis| (axis, factor)))
    }

    /// The ground of an image of `size` whose axis `i` is the old axis `axes[i]`, reversed if `flips[i]`.
    pub(crate) fn turned<const D: usize>(
        &self,
        axes: [usize; D],
        flips: [bool; D],
        size: [u32; D],
    ) -> Self {
        let mut origin = [0.0; D];
        (0..D).filter(|&i| flips[i]).for_each(|i| origin[axes[i]] = size[i].into());
        self.regridded(
            &origin,
            &std::array::from_fn::<_, D, _>(|i| (axes[i], if flips[i] { -1.0 } else { 1.0 })),
        )
    }

    /// Checks that two grids of `size` coincide. Anything that either leaves unspecified is taken to agree.
    pub(crate) fn check(&self, other: &Self, size: &[u32]) -> Result<()> {
        if let (Some(a), Some(b), &[width, height]) = (self.get(), other.get(), size) {
            check_places(a, b, [width, height].map(f64::from))?;
        }
        match self.own_spacing().zip(other.own_spacing()).map(|(a, b)| (a, b, a.gap_to(b, size))) {
            Some((a, b, gap)) if gap > TOLERANCE => Err(mismatch(format!(
                "their affines put a corner {gap:.2} voxels apart, with spacings of {a} and {b}; resample one onto the \
                 other with {ONTO}"
            ))),
            _ => Ok(()),
        }
    }

    /// Like [`check`](Self::check), but the pixels' sizes must also match. If both grids have an affine, the affines
    /// decide.
    pub(crate) fn check_with_spacing(&self, other: &Self, size: &[u32]) -> Result<()> {
        match self.own_spacing().zip(other.own_spacing()) {
            Some((a, b)) if !a.has_sizes_of(b) && a.affine().zip(b.affine()).is_none() => {
                Err(mismatch(format!(
                    "one has pixels of {a}, and the other of {b}; resample one with {ONTO}, or if a file is wrong give {SPACING}"
                )))
            }
            _ => self.check(other, size),
        }
    }
}

fn check_places(a: &Georeference, b: &Georeference, [width, height]: [f64; 2]) -> Result<()> {
    let is_near = |corner: (f64, f64)| {
        let (x, y) = a.to_pixel(b.to_map(corner));
        (x - corner.0).hypot(y - corner.1) <= TOLERANCE
    };
    let (corners, systems) =
        ([(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)], a.crs().zip(b.crs()));
    if corners.into_iter().all(is_near) && systems.is_none_or(|(a, b)| a.may_equal(b)) {
        return Ok(());
    }
    let remedy = match systems.is_none_or(|(a, b)| a.may_equal(b)) {
        true => format!("resample one onto the other with {ONTO}"),
        false => "warp one onto the other, as gdalwarp does".to_owned(),
    };
    let hidden = systems.and_then(|(a, b)| a.hidden_difference(b));
    let hidden = hidden.map(|words| format!(" ({words})")).unwrap_or_default();
    Err(mismatch(format!("one has its {a}, and the other its {b}{hidden}; {remedy}")))
}

pub(crate) fn mismatch(how: String) -> Error {
    Error::new(ErrorKind::GridMismatch, format!("the grids differ: {how}"))
}
