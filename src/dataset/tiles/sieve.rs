//! The chains of a sieve, across tiles.
//!
//! A small part takes the value of its largest neighbor. If that neighbor is small too, the chain goes on to the
//! neighbor's largest neighbor, and so on. A closed part has all its neighbors in its box, so its link in the chain is
//! known there. An open part only makes an [`Offer`] of its best neighbor so far, and the merge in which the part
//! closes picks the best offer. The values at the chains' ends then come back down the tree of merges.

use serde::{Deserialize, Serialize};

use super::part::Rank;
use super::rim::{Level, Merge};
use crate::error::Result;
use crate::memory::{collected, repeated};
use crate::valued::ends_of_chains;

/// Where a chain leads.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Lead {
    /// It ends in a large part with this code.
    Value(u64),
    /// It reaches no large part, so every part on it stays as it is.
    Nowhere,
    /// It goes on from another part. In a message that is an index into the rim, and otherwise one into the level.
    Part(u32),
}

/// The best neighbor that is known of a part, and where the chain through that leads.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Offer {
    /// This is `None` while no neighbor is known.
    rank: Option<Rank>,
    lead: Lead,
}

/// The code that a part gets, or `None` if it stays as it is.
pub(super) type Heir = Option<u64>;

/// The links of all the parts of a level, whose measures must be [complete](Level::complete).
pub(super) struct Chains<'a> {
    level: &'a Level,
    pub(super) is_small: Vec<bool>,
    offers: Vec<Offer>,
}

impl<'a> Chains<'a> {
    /// Chains with no link yet, in which the parts below `least` are small.
    pub(super) fn new(level: &'a Level, least: u64) -> Result<Self> {
        let is_small =
            collected(level.parts.iter().map(|part| !part.is_empty() && part.size < least))?;
        let offers = repeated(Offer { rank: None, lead: Lead::Nowhere }, level.parts.len())?;
        Ok(Self { level, is_small, offers })
    }

    /// The chains of a merge, from the offers of its two boxes and the parts that touch across its seam.
    pub(super) fn of_merge(merge: &'a Merge, offers: [Vec<Offer>; 2], least: u64) -> Result<Self> {
        let mut chains = Self::new(&merge.level, least)?;
        for (indexes, offers) in merge.indexes.iter().zip(offers) {
            for (&part, mut offer) in indexes.iter().zip(offers) {
                if let Lead::Part(next) = &mut offer.lead {
                    *next = indexes[*next as usize];
                }
                chains.offer(part, offer);
            }
        }
        for &[a, b] in &merge.touches {
            chains.touch(a, b);
            chains.touch(b, a);
        }
        Ok(chains)
    }

    /// Notes that `part` has this neighbor.
    pub(super) fn touch(&mut self, part: u32, neighbor: u32) {
        let rank = Some(self.level.parts[neighbor as usize].rank());
        self.offer(part, Offer { rank, lead: Lead::Part(neighbor) });
    }

    fn offer(&mut self, part: u32, offer: Offer) {
        let known = &mut self.offers[part as usize];
        if offer.rank > known.rank {
            *known = offer;
        }
    }

    /// Where the chain from each part leads within this level. A [`Lead::Part`] here is a small open part, by its index in the rim.
    fn ends(&self) -> Result<Vec<Lead>> {
        let (level, parts) = (self.level, 0..self.offers.len());
        let next = |part: usize| match self.offers[part].lead {
            Lead::Part(next) if self.is_small[part] && level.openings[part].is_none() => next,
            _ => part as u32,
        };
        let lead = |end: u32| {
            let end = end as usize;
            match (level.openings[end], self.offers[end].lead) {
                _ if level.parts[end].is_empty() => Lead::Nowhere,
                _ if !self.is_small[end] => Lead::Value(level.parts[end].code),
                (Some(index), _) => Lead::Part(index),
                // Two small parts are each other's best neighbor.
                (None, Lead::Part(_)) => Lead::Nowhere,
                (None, known) => known,
            }
        };
        collected(ends_of_chains(collected(parts.map(next))?).into_iter().map(lead))
    }

    /// The offer of each open part, for the merge above.
    pub(super) fn offers_upward(&self) -> Result<Vec<Offer>> {
        let ends = self.ends()?;
        let open =
            self.offers.iter().zip(&self.level.openings).filter(|(_, index)| index.is_some());
        collected(open.map(|(&offer, _)| match offer.lead {
            Lead::Part(next) => Offer { lead: ends[next as usize], ..offer },
            _ => offer,
        }))
    }

    /// The heir of every part, given those of the open ones.
    pub(super) fn heirs(&self, of_open: &[Heir]) -> Result<Vec<Heir>> {
        collected(self.ends()?.into_iter().map(|end| match end {
            Lead::Value(code) => Some(code),
            Lead::Nowhere => None,
            Lead::Part(index) => of_open[index as usize],
        }))
    }
}
