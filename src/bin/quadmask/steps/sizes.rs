//! Radii and areas as they are typed, in pixels or with a unit.

use quadmask::geo::{Grid, Spacing, Unit};
use quadmask::region::Brush;

use crate::error::Result;
use crate::parse::with_unit;

#[derive(Clone, Copy)]
pub struct Radius(f64, Option<Unit>);

impl Radius {
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let (number, unit) =
            if text.trim().parse::<f64>().is_ok() { (text, None) } else { with_unit(text)? };
        let radius = number.trim().parse::<f64>().ok().filter(|&radius| radius >= 0.0);
        Ok(Self(
            radius.ok_or("give a radius of 0 or more pixels, or one with a unit such as 0.25m")?,
            unit,
        ))
    }

    pub fn brush(self, is_square: bool) -> Brush {
        self.1.into_iter().fold(
            if is_square { Brush::square(self.0) } else { Brush::disk(self.0) },
            Brush::in_unit,
        )
    }

    pub fn pixels(self, grid: &Grid) -> quadmask::Result<f64> {
        self.1.map_or(Ok(self.0), |unit| grid.length_in_pixels(self.0, unit))
    }

    /// What must be said if it reaches no other pixel.
    pub fn doubt(self, spacing: Option<&Spacing>) -> Option<String> {
        let own = spacing.and_then(|spacing| Some((spacing, spacing.unit()?)));
        let (pixels, remedy) = match (self.1, own) {
            (None, None) => (self.0, String::new()),
            (None, Some((_, unit))) => (self.0, format!("; for a length, write {}{unit}", self.0)),
            (Some(unit), own) => {
                let (spacing, own) = own?;
                let least = spacing.sizes().iter().copied().fold(f64::INFINITY, f64::min);
                (self.0 * unit.meters() / (least * own.meters()), format!("; a pixel is {spacing}"))
            }
        };
        (pixels > 0.0 && pixels * (1.0 + 1e-9) < 1.0)
            .then(|| format!("the radius is under one pixel, so it changes nothing{remedy}"))
    }
}

#[derive(Clone, Copy)]
pub enum Area {
    Pixels(u64),
    /// So many squares or cubes of a unit, and which power that is.
    Scaled(f64, Unit, usize),
}

impl Area {
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        const WANTED: &str = "give a whole number of pixels, or an area such as 500m2, 1ha or 2km2, or a volume such as 40mm3";
        let text = text.trim().to_lowercase().replace('^', "").replace('²', "2").replace('³', "3");
        let (rest, times, power) =
            match (text.parse(), text.strip_suffix("ha"), text.strip_suffix("ml")) {
                (Ok(pixels), ..) => return Ok(Self::Pixels(pixels)),
                (_, Some(number), _) => (format!("{number}m"), 1e4, 2),
                (.., Some(number)) => (format!("{number}cm"), 1.0, 3),
                _ => (
                    text.strip_suffix(['2', '3']).ok_or(WANTED)?.to_owned(),
                    1.0,
                    if text.ends_with('2') { 2 } else { 3 },
                ),
            };
        let (number, unit) = with_unit(&rest)?;
        let amount = number.trim().parse::<f64>().ok().filter(|&amount| amount >= 0.0);
        Ok(amount
            .zip(unit)
            .map(|(amount, unit)| Self::Scaled(amount * times, unit, power))
            .ok_or(WANTED)?)
    }

    pub fn pixels(self, spacing: Option<Spacing>) -> Result<u64> {
        match (self, spacing) {
            (Self::Pixels(pixels), _) => Ok(pixels),
            (Self::Scaled(amount, unit, power), Some(spacing)) if spacing.sizes().len() == power => Ok(spacing.area_in_pixels(amount, unit)?),
            (Self::Scaled(.., 2), Some(_)) => Err("this is a volume; give a size such as 40mm3".into()),
            (_, Some(_)) => Err("this is an image; give an area such as 500m2".into()),
            (_, None) => Err("its pixels have no one size, as on a grid in degrees or with no spacing; count in pixels, or give --spacing".into()),
        }
    }
}
