//! The pairs of values that two label maps have at the same pixels, and the scores of each value and each instance.

use super::coding::Coding;
use super::pixels::{Code, Pixels, no_labels};
use super::scores::{areas, ratios};
use super::table::Table;
use super::{Dataset, Scoring};
use crate::advice::BAND;
use crate::error::{Error, Result};
use crate::geo::Ruler;
use crate::io::Notice;
use crate::memory::{Totals, collected};
use crate::sample::{SampleType, Value};
use crate::valued::{Confusion, SurfaceDistances, ValueTree};

/// Each pair of codes in ascending order, with its area in pixels and on the ground.
pub(super) type Sums = Vec<([u64; 2], (u64, f64))>;

/// The number that stands for nodata among the values' numbers.
const NODATA: u32 = u32::MAX;

impl Dataset {
    /// The area of each pair of codes that this label map and another on its grid have at the same pixels, including
    /// nodata.
    pub(super) fn sums_with(&self, other: &Self, ruler: Option<&Ruler>) -> Result<Sums> {
        let mut sums = Totals::<[u64; 2], (u64, f64)>::new();
        on_labels!(&self.pixels, |tree| other.pixels.for_each_pair_with(tree, &mut |a, b, shape| {
            sums.update([a, b], |(area, ground)| {
                *area += shape.area(tree.size());
                *ground += ruler.map_or(0.0, |ruler| ruler.area(shape.in_plane()));
            })
        })?; _ => return Err(no_labels()));
        sums.sorted()
    }
}

/// Two label maps on one grid, whose types may differ.
pub(super) struct Pairs {
    pub(super) maps: [Dataset; 2],
    were_masks: bool,
    /// The pairs of codes in which both have data.
    pub(super) sums: Sums,
    is_on_ground: bool,
    /// The values of those pairs in ascending order. A value's *number* is its place here.
    values: Vec<Value>,
}

impl Pairs {
    pub(super) fn new(first: &Dataset, second: &Dataset) -> Result<Self> {
        let (mut a, b) = (first.as_labels()?, second.as_labels()?);
        if (a.coding.sample == SampleType::Color) != (b.coding.sample == SampleType::Color) {
            return Err(Error::argument(format!(
                "one has colors and the other numbers; pick a channel with {BAND}, or convert one"
            )));
        }
        a.ground().check_with_spacing(b.ground(), &a.size())?;
        if a.georeference().is_none()
            && a.spacing().is_none()
            && (b.georeference().is_some() || b.spacing().is_some())
        {
            a.pixels.set_ground(b.ground().clone())?;
        }
        let ruler = a.ruler();
        let mut sums = a.sums_with(&b, ruler.as_ref())?;
        sums.retain(|&([own, others], _)| a.coding.has_data(own) && b.coding.has_data(others));
        let were_masks = first.pixels.is_mask() || second.pixels.is_mask();
        let (maps, is_on_ground) = ([a, b], ruler.is_some());
        Self { maps, were_masks, sums: Vec::new(), is_on_ground, values: Vec::new() }
            .with_sums(sums)
    }

    /// The same two maps with these sums in place of their own.
    pub(super) fn with_sums(self, sums: Sums) -> Result<Self> {
        let [a, b] = &self.maps;
        // Values are matched as they print, so the 0.1 of a 32-bit float is the 0.1 of a 64-bit one.
        let valued = sums.iter().flat_map(|&([own, others], _)| {
            [a.coding.sample.value(own), b.coding.sample.value(others)]
        });
        let mut values = collected(valued)?;
        values.sort_unstable_by(Value::order);
        values.dedup_by(|a, b| a.order(b).is_eq());
        Ok(Self { sums, values, ..self })
    }

    fn number(&self, value: Option<Value>) -> u32 {
        let place = value.and_then(|value| {
            self.values.binary_search_by(|own| own.as_number().order(&value.as_number())).ok()
        });
        place.map_or(NODATA, |place| place as u32)
    }

    fn confusion(&self) -> Result<Confusion<u32>> {
        let number = |side: usize, code| self.number(self.maps[side].coding.value(code));
        let numbered =
            self.sums.iter().map(|&([a, b], (area, _))| (number(0, a), number(1, b), area));
        Confusion::new(collected(numbered)?, u32::cmp)
    }

    /// The table of each value's scores.
    pub(super) fn scores(&self, how: &Scoring) -> Result<Table> {
        let (confusion, [a, b]) = (self.confusion()?, &self.maps);
        let holds_all = |own: &SampleType| self.values.iter().all(|&value| own.holds(value));
        let mut types = [a.coding.sample, b.coding.sample].into_iter().chain(SampleType::NUMBERS);
        let sample = types.find(holds_all).unwrap_or(SampleType::F64);
        let codes = self.values.iter().map(|&value| sample.code(value).unwrap_or(0));
        let overlaps = confusion.values().map(|(_, overlap)| overlap);
        let values = Table::default().values("value", Coding::plain(sample), codes)?;
        let mut values = ratios(areas(values, overlaps.clone())?, overlaps)?;
        if how.needs_distances() {
            let all =
                on_labels!(&a.pixels, |tree| self.distances(tree)?; _ => return Err(no_labels()));
            values = how.with_distances(values, &all, &a.ground().or(b.ground()))?;
        }

        let pairs = Table::default()
            .values("a", a.coding, self.sums.iter().map(|([own, _], _)| *own))?
            .values("b", b.coding, self.sums.iter().map(|([_, others], _)| *others))?
            .counts("area", self.sums.iter().map(|(_, (area, _))| *area))?;
        let ground =
            self.is_on_ground.then(|| collected(self.sums.iter().map(|(_, (_, ground))| *ground)));
        let scored: u64 = self.sums.iter().map(|(_, (area, _))| area).sum();
        let table = Table::default()
            .reals("accuracy", [confusion.accuracy()])?
            .reals("mean_iou", [confusion.mean_iou()])?
            .counts("nodata_pixels", [a.pixel_count() - scored])?
            .with_part("values", values)
            .with_part("confusion", a.with_areas(pairs, ground.transpose()?)?);
        how.min_iou
            .into_iter()
            .try_fold(table, |table, min_iou| self.with_instances(table, min_iou))
    }

    /// The distances of each value, by its number. `first` is the first map's tree.
    fn distances<C: Code, const D: usize>(
        &self,
        first: &ValueTree<C, D>,
    ) -> Result<Vec<Option<SurfaceDistances>>> {
        let numbers = |own: &Dataset| {
            let codes = own.codes()?.into_iter().chain(own.coding.nodata);
            collected(codes.map(|code| (code, self.number(own.coding.value(code)))))
        };
        fn numbered<C: Code, const D: usize>(
            tree: &ValueTree<C, D>,
            numbers: Vec<(u64, u32)>,
        ) -> Result<ValueTree<u32, D>> {
            tree.replaced(&collected(
                numbers.into_iter().map(|(code, number)| (C::of(code), number)),
            )?)
        }
        let [a, b] = &self.maps;
        let second = match b.pixels.get::<u32, D>() {
            Ok(tree) => numbered(tree, numbers(b)?)?,
            Err(_) => numbered(b.pixels.get::<u64, D>()?, numbers(b)?)?,
        };
        let nodata = a.coding.nodata.or(b.coding.nodata).map(|_| NODATA);
        let all = numbered(first, numbers(a)?)?.label_distances(&second, nodata.as_slice())?;
        collected(all.into_iter().map(|(_, distances)| distances))
    }

    /// Adds the columns and the part that say which labels match.
    pub(super) fn with_instances(&self, mut table: Table, min_iou: f64) -> Result<Table> {
        let matching =
            self.confusion()?.matching(self.number(Some(self.maps[0].background)), min_iou)?;
        let code = |side: usize, number: u32| {
            self.maps[side].coding.sample.code(self.values[number as usize]).unwrap_or(0)
        };
        let matches = Table::default()
            .values("a", self.maps[0].coding, matching.iter().map(|(a, ..)| code(0, a)))?
            .values("b", self.maps[1].coding, matching.iter().map(|(_, b, _)| code(1, b)))?
            .reals("iou", matching.iter().map(|(.., iou)| iou))?;
        table.notices.extend(self.were_masks.then(|| {
            Notice::new(
                "a mask is one instance, however many parts it has; label its components first",
            )
        }));
        let [unmatched_a, unmatched_b] = matching.unmatched().map(|count| [count as u64]);
        Ok(table
            .counts("matched", [matches.len() as u64])?
            .counts("unmatched_a", unmatched_a)?
            .counts("unmatched_b", unmatched_b)?
            .reals("f1", [matching.f1()])?
            .reals("panoptic_quality", [matching.panoptic_quality()])?
            .with_part("matches", matches))
    }
}
