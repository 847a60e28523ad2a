//! The tasks of the jobs on connected components.

use std::array::from_fn;

use super::faces::LOW;
use super::part::Part;
use super::rim::{Level, Merge, Rim, Summary, Totals};
use super::sieve::{Chains, Heir};
use super::survey::{Labelled, Survey, with_components};
use super::{Message, decode, encode, recode};
use crate::dataset::coding::Coding;
use crate::dataset::parts::{self, in_pixels};
use crate::dataset::pixels::Pixels;
use crate::dataset::{Dataset, Measuring, Table};
use crate::error::Result;
use crate::geometry::Area;
use crate::memory::collected;
use crate::sample::SampleType;
use crate::valued::Bounds;

/// What a job finds. Each goal gives what the [`Dataset`] call of that name does.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the calls of `Dataset` have the docs")]
pub enum Goal {
    Values,
    Components,
    Label,
    DropSmall(Area),
    KeepLargest { count: usize, is_for_each: bool },
    Sieve(Area),
}

/// A tile, and the place of its first pixel on the map.
type Tile<'a> = (&'a Dataset, &'a [u32]);

/// The rims of two boxes, and the axis along which the second follows the first.
type Seam<'a> = ([&'a [u8]; 2], usize);

/// One job on the components of a tiled map. The caller merges boxes of tiles in pairs until one box is left, so that
/// the merges form a binary tree, and runs these passes over that tree:
///
/// | Pass | In a tile | In a merge | Is needed for |
/// |---|---|---|---|
/// | Rims go up | [`rim`](Self::rim) | [`merge`](Self::merge) | Every goal. [`values`](Self::values) needs no more |
/// | Totals go down, from [`top`](Self::top) | | [`totals`](Self::totals) | Every other goal |
/// | Offers go up | [`offers`](Self::offers) | [`merge_offers`](Self::merge_offers) | A sieve |
/// | Heirs go down | | [`heirs`](Self::heirs) | A sieve |
///
/// Each tile then gives its share of the result, by [`components`](Self::components) or [`painted`](Self::painted).
/// A task labels its tile or joins its seam anew, since that takes less memory than keeping the labels between passes.
#[derive(Debug)]
pub struct Parts {
    map: Dataset,
    how: Measuring,
    goal: Goal,
}

impl Parts {
    /// A job on the components that `how` names. What it drops becomes the map's background.
    pub fn new(map: &Dataset, how: Measuring, goal: Goal) -> Result<Self> {
        let mut job = Self { map: map.clone(), how, goal };
        job.map = job.prepared(map)?;
        Ok(job)
    }

    /// The rim of one tile.
    pub fn rim(&self, tile: Tile<'_>) -> Result<Message> {
        self.in_tile(tile, |_, level| encode(&level.into_rim(self.summary())?))
    }

    /// The rim of two boxes together.
    pub fn merge(&self, (rims, axis): Seam<'_>) -> Result<Message> {
        let merge =
            Merge::new([decode(rims[0])?, decode(rims[1])?], axis, self.how.adjacency, false)?;
        encode(&merge.level.into_rim(self.summary())?)
    }

    /// The table of values, from the rim of the whole map.
    pub fn values(&self, rim: &[u8]) -> Result<Table> {
        self.map.table_of_values(&decode::<Rim>(rim)?.closed.sums, self.map.ruler().is_some())
    }

    /// The totals for the whole map, from its rim.
    pub fn top(&self, rim: &[u8]) -> Result<Message> {
        let mut largest = decode::<Rim>(rim)?.closed.firsts_of_largest()?;
        largest.sort_unstable();
        encode(&Totals { first_label: 1, open: Vec::new(), largest })
    }

    /// The totals for the first box of a merge if `side` is 0, or else for the second box. `totals` has the totals of
    /// the merged box.
    pub fn totals(&self, (rims, axis): Seam<'_>, totals: &[u8], side: usize) -> Result<Message> {
        let rims: [Rim; 2] = [decode(rims[0])?, decode(rims[1])?];
        let own = rims[side].closed.firsts_of_largest()?;
        let skipped = if side == LOW { 0 } else { rims[LOW].closed.count };
        let merge = Merge::new(rims, axis, self.how.adjacency, false)?;
        encode(&merge.totals_for(side, &own, skipped, &decode(totals)?)?)
    }

    /// The offers of a tile's open parts.
    pub fn offers(&self, tile: Tile<'_>, totals: &[u8]) -> Result<Message> {
        self.in_tile(tile, |labelled, mut level| {
            level.complete(&decode(totals)?)?;
            encode(&self.chains(labelled, &level)?.offers_upward()?)
        })
    }

    /// The offers of two boxes together.
    pub fn merge_offers(
        &self,
        seam: Seam<'_>,
        totals: &[u8],
        offers: [&[u8]; 2],
    ) -> Result<Message> {
        self.on_seam(seam, totals, offers, |_, chains| encode(&chains.offers_upward()?))
    }

    /// The heirs for the box on one side of a merge. `heirs` has the heirs of the merged box, or is `None` if that box
    /// is the whole map.
    pub fn heirs(
        &self,
        seam: Seam<'_>,
        totals: &[u8],
        offers: [&[u8]; 2],
        heirs: Option<&[u8]>,
        side: usize,
    ) -> Result<Message> {
        self.on_seam(seam, totals, offers, |merge, chains| {
            let all = chains.heirs(&decode_heirs(heirs)?)?;
            encode(&collected(merge.indexes[side].iter().map(|&index| all[index as usize]))?)
        })
    }

    /// The rows of the components whose first pixels are in this tile.
    pub fn components(&self, tile: Tile<'_>, totals: &[u8]) -> Result<Table> {
        self.in_tile(tile, |_, mut level| {
            let firsts = collected(level.parts.iter().map(|part| part.first))?;
            let labels = level.complete(&decode(totals)?)?;
            let all = labels.into_iter().zip(&level.parts).zip(firsts);
            let own = all.filter(|((_, part), first)| !part.is_empty() && part.first == *first);
            let mut rows = collected(own.map(|(row, _)| row))?;
            rows.sort_unstable_by_key(|&(label, _)| label);
            if self.map.pixels.axes() == 2 {
                self.table::<2>(&rows)
            } else {
                self.table::<3>(&rows)
            }
        })
    }

    /// The tile once it is labelled or cleaned. Only a sieve has `heirs`.
    pub fn painted(
        &self,
        (tile, corner): Tile<'_>,
        totals: &[u8],
        heirs: Option<&[u8]>,
    ) -> Result<Dataset> {
        let (totals, heirs): (Totals, _) = (decode(totals)?, decode_heirs(heirs)?);
        let (mut tile, of_map) = (self.prepared(tile)?, self.map.coding.sample);
        // A value from another tile may be the one that this tile picked to stand for its nodata.
        let incoming = collected(
            heirs.iter().flatten().map(|&code| recode(code, of_map, tile.coding.sample)),
        )?;
        if tile.coding.nodata.is_some_and(|spare| incoming.contains(&spare)) {
            tile.pick_spare(&[], &incoming)?;
        }
        let (sample, background) = (tile.coding.sample, tile.coding.sample.code(tile.background));
        self.in_tile((&tile, corner), |labelled, mut level| {
            let labels = level.complete(&totals)?;
            let keeping = |is_kept: &dyn Fn(&Part) -> bool| {
                collected(
                    level
                        .parts
                        .iter()
                        .map(|part| background.filter(|_| !part.is_empty() && !is_kept(part))),
                )
            };
            let codes = match self.goal {
                Goal::Values | Goal::Components | Goal::Label => {
                    return self.numbered(&tile, labelled, labels);
                }
                Goal::DropSmall(_) => {
                    let least = self.least()?;
                    keeping(&|part| part.size >= least)?
                }
                Goal::KeepLargest { .. } => {
                    keeping(&|part| totals.largest.binary_search(&part.first.0).is_ok())?
                }
                Goal::Sieve(_) => {
                    let all = self.chains(labelled, &level)?.heirs(&heirs)?.into_iter();
                    collected(all.map(|heir| heir.map(|code| recode(code, of_map, sample))))?
                }
            };
            let mut pixels = labelled.painted(sample, &codes)?;
            pixels.set_gaps(tile.pixels.gaps())?;
            Ok(tile.derived(pixels))
        })
    }

    /// The type of the labels. It has 64 bits if the map has more pixels than 32 bits can count.
    pub fn label_type(&self) -> SampleType {
        if self.map.pixel_count() > u32::MAX.into() { SampleType::U64 } else { SampleType::U32 }
    }

    /// A tile or the map in the form that the goal works on.
    fn prepared(&self, tile: &Dataset) -> Result<Dataset> {
        match self.goal {
            Goal::Values => tile.as_labels(),
            Goal::DropSmall(_) | Goal::KeepLargest { .. } => {
                Dataset { background: self.map.background, ..tile.clone() }
                    .with_room_for_background()
            }
            Goal::Components | Goal::Label | Goal::Sieve(_) => Ok(tile.clone()),
        }
    }

    fn summary(&self) -> Summary {
        match self.goal {
            Goal::Values => Summary::Sums,
            Goal::KeepLargest { count, is_for_each } => Summary::Largest { count, is_for_each },
            _ => Summary::Count,
        }
    }

    fn min_area(&self) -> Area {
        if let Goal::DropSmall(area) | Goal::Sieve(area) = self.goal { area } else { 0.into() }
    }

    /// The size below which a part is small.
    fn least(&self) -> Result<u64> {
        self.map.least(self.min_area(), [0, 0], &[1, 1]).map(|(least, _)| least)
    }

    /// The result of `work` on a tile's components.
    fn in_tile<R>(
        &self,
        (tile, corner): Tile<'_>,
        work: impl FnOnce(&dyn Labelled, Level) -> Result<R>,
    ) -> Result<R> {
        let (tile, size) = (self.prepared(tile)?, self.map.size());
        let corner = from_fn(|i| corner.get(i).copied().unwrap_or(0));
        let (is_wanted, from) = (tile.wanted::<u64>(&self.how), tile.coding.sample);
        let survey = Survey {
            corner,
            map_size: from_fn(|i| size.get(i).copied().unwrap_or(1)),
            wanted: &|code| is_wanted(code).then(|| recode(code, from, self.map.coding.sample)),
            ruler: matches!(self.goal, Goal::Values | Goal::Components)
                .then(|| tile.ruler())
                .flatten(),
            weights: self.map.least(self.min_area(), [corner[0], corner[1]], &tile.size())?.1,
            needs_first: matches!(
                self.goal,
                Goal::Components | Goal::KeepLargest { .. } | Goal::Sieve(_)
            ),
            needs_extent: matches!(self.goal, Goal::Components),
        };
        with_components(&tile.pixels, self.how.adjacency, |labelled| {
            work(labelled, labelled.level(&survey)?)
        })
    }

    /// The result of `work` on the chains of a merge.
    fn on_seam(
        &self,
        (rims, axis): Seam<'_>,
        totals: &[u8],
        offers: [&[u8]; 2],
        work: impl FnOnce(&Merge, Chains<'_>) -> Result<Message>,
    ) -> Result<Message> {
        let mut merge =
            Merge::new([decode(rims[0])?, decode(rims[1])?], axis, self.how.adjacency, true)?;
        merge.level.complete(&decode(totals)?)?;
        work(
            &merge,
            Chains::of_merge(&merge, [decode(offers[0])?, decode(offers[1])?], self.least()?)?,
        )
    }

    /// The chains of a tile.
    fn chains<'a>(&self, labelled: &dyn Labelled, level: &'a Level) -> Result<Chains<'a>> {
        let mut chains = Chains::new(level, self.least()?)?;
        let best = labelled.best_neighbors(&level.parts, &chains.is_small)?;
        let links = (0..).zip(best).filter(|(part, neighbor)| part != neighbor);
        links.for_each(|(part, neighbor)| chains.touch(part, neighbor));
        Ok(chains)
    }

    /// The label map of a tile's components.
    fn numbered(
        &self,
        tile: &Dataset,
        labelled: &dyn Labelled,
        labels: Vec<u64>,
    ) -> Result<Dataset> {
        let sample = self.label_type();
        let codes = collected(labels.into_iter().map(|label| sample.code(label.into())))?;
        let mut pixels: Pixels = labelled.painted(sample, &codes)?;
        pixels.set_ground(tile.ground().clone())?;
        Ok(Dataset::of(pixels, Coding::plain(sample)))
    }

    /// The table of some components, each of which comes with its label.
    fn table<const D: usize>(&self, rows: &[(u64, &Part)]) -> Result<Table> {
        let row = |&(label, part): &(u64, &Part)| {
            let (extent, area) = (part.extent.as_deref()?, part.area);
            let bounds = Bounds::new(
                from_fn(|i| extent.start[i]),
                from_fn(|i| extent.end[i] - extent.start[i]),
            );
            let centroid = from_fn(|i| extent.sums[i] as f64 / (2.0 * area as f64));
            Some(parts::Part::<D> { label, code: part.code, area, bounds, centroid })
        };
        let all = collected(rows.iter().filter_map(row))?;
        let is_on_ground = self.map.crop(&[0, 0], &[1, 1])?.ruler().is_some();
        let ground = is_on_ground.then(|| collected(rows.iter().map(|(_, part)| part.ground)));
        self.map.with_meaning(
            in_pixels(&all, all.iter().map(|part| part.label))?,
            &all,
            ground.transpose()?,
        )
    }
}

fn decode_heirs(message: Option<&[u8]>) -> Result<Vec<Heir>> {
    message.map_or(Ok(Vec::new()), decode)
}
