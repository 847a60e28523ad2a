//! Rays, distances and least-cost paths over a dataset's values.

use super::Dataset;
use super::pixels::{Code, Pixels, no_image, no_mask, on_axes};
use crate::collision::ValueHit;
use crate::error::Result;
use crate::memory::collected;
use crate::route::{CostMap, Route, RouteOptions};
use crate::sample::{Value, Values};
use crate::tree::Color;

/// # Rays and distances
///
/// These methods run the queries of [`collision`](crate::collision), and visit only the part of the tree that a query
/// needs. In a label map, the pixels with a value in `solid` are solid, and nodata never is. In a mask, the region is
/// solid and `solid` is ignored. Each method fails unless its points have one coordinate for each axis.
impl Dataset {
    /// Returns the first solid pixel that a ray hits, if any. In a 2-D image, all the z coordinates of the hit are 0.
    ///
    /// # Errors
    /// If the origin is not within ±2³³, or the direction is zero or not finite.
    pub fn cast_ray(
        &self,
        origin: &[f64],
        direction: &[f64],
        solid: &Values,
    ) -> Result<Option<ValueHit<Value, 3>>> {
        let (is_solid, sample) = (self.test_of(solid), self.coding.sample);
        Ok(on_values!(&self.pixels, |tree| {
                let hit = tree.cast_ray(on_axes(origin)?, on_axes(direction)?, |code| is_solid(code.wide()))?;
                hit.map(|hit| hit.recast(sample.value(hit.value().wide())))
            };
            Pixels::Mask(tree) => {
                let hit = tree.cast_ray(on_axes(origin)?.into(), on_axes(direction)?.into())?;
                hit.map(|hit| ValueHit::of_black(hit).recast(1.into()))
            }
        ))
    }

    /// The distance in pixels from a point to the nearest solid pixel. It is 0 inside a solid pixel, and infinite if no
    /// pixel is solid.
    pub fn clearance(&self, point: &[f64], solid: &Values) -> Result<f64> {
        let is_solid = self.test_of(solid);
        Ok(
            on_values!(&self.pixels, |tree| tree.clearance(on_axes(point)?, |code| is_solid(code.wide()));
            Pixels::Mask(tree) => tree.clearance(on_axes(point)?.into())),
        )
    }

    /// The pixel nearest to `pixel` that has one of the `wanted` values, or `None` if no pixel has one. A mask counts
    /// as having the value 1 in its region and 0 elsewhere.
    pub fn nearest_pixel(&self, pixel: &[u32], wanted: &Values) -> Result<Option<Vec<u32>>> {
        let (coding, is_among) = (self.coding, wanted.among(self.coding.sample));
        let is_wanted = |code: u64| coding.has_data(code) && is_among(code);
        Ok(
            on_values!(&self.pixels, |tree| tree.nearest_pixel(on_axes(pixel)?, |code| is_wanted(code.wide())).map(Vec::from);
                Pixels::Mask(tree) => {
                    let [x, y] = on_axes(pixel)?;
                    let colors = [Color::White, Color::Black].into_iter().filter(|&color| is_wanted(color as u64));
                    let apart = |own: &(u32, u32)| u128::from(own.0.abs_diff(x)).pow(2) + u128::from(own.1.abs_diff(y)).pow(2);
                    colors.filter_map(|color| tree.nearest_pixel(x, y, color)).min_by_key(apart).map(|(x, y)| vec![x, y])
                }
            ),
        )
    }

    /// The test of whether a code is solid.
    fn test_of(&self, solid: &Values) -> impl Fn(u64) -> bool + use<> {
        let (coding, is_mask, is_among) =
            (self.coding, self.pixels.is_mask(), solid.among(self.coding.sample));
        move |code| if is_mask { code != 0 } else { coding.has_data(code) && is_among(code) }
    }
}

/// # Least-cost paths
///
/// By default, a pixel's value is the cost of one pixel's length of path through it. If `costs` is given, it lists the
/// cost of each value instead, and unlisted values are impassable. Nodata is always impassable.
impl Dataset {
    /// Finds a path of nearly the least cost between two points of an image, given in real-valued pixel coordinates.
    /// The time taken depends on how much of the image is searched.
    ///
    /// # Errors
    /// If this is a volume, or as for [`ValueTree::least_cost_path_between`](crate::ValueTree::least_cost_path_between).
    pub fn least_cost_path(
        &self,
        from: (f64, f64),
        to: (f64, f64),
        costs: Option<&[(Value, f64)]>,
        options: &RouteOptions,
    ) -> Result<Option<Route>> {
        let labels = self.as_labels()?;
        let cost = labels.cost_of_code(costs)?;
        on_labels!(
            &labels.pixels,
            |_tree| _tree.least_cost_path_between(from, to, |code| cost(code.wide()), options), Err(no_image());
            _ => Err(no_mask())
        )
    }

    /// Prepares a [`CostMap`] of an image, for finding many least-cost paths.
    ///
    /// # Errors
    /// If this is a volume, or as for [`CostMap::new`].
    pub fn cost_map(&self, costs: Option<&[(Value, f64)]>) -> Result<CostMap> {
        let labels = self.as_labels()?;
        let cost = labels.cost_of_code(costs)?;
        on_labels!(
            &labels.pixels,
            |_tree| CostMap::new(_tree, |code| cost(code.wide())), Err(no_image());
            _ => Err(no_mask())
        )
    }

    fn cost_of_code(
        &self,
        costs: Option<&[(Value, f64)]>,
    ) -> Result<impl Fn(u64) -> Option<f64> + use<>> {
        let (coding, is_listed) = (self.coding, costs.is_some());
        let listed = costs.into_iter().flatten();
        let mut table = collected(
            listed.filter_map(|&(value, cost)| Some((coding.sample.code(value)?, cost))),
        )?;
        table.sort_by_key(|&(code, _)| code);
        Ok(move |code: u64| match is_listed {
            true if coding.has_data(code) => {
                Some(table[table.binary_search_by_key(&code, |own| own.0).ok()?].1)
            }
            _ => coding.number(code).map(Value::to_f64),
        })
    }
}
