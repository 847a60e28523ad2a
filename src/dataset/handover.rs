//! Conversions between a dataset and the readers' results, `Mask` and `Labels`.
//!
//! `Labels` numbers its values in ascending order, as a saved tree does. A dataset is numbered only when it is
//! written or drawn, so a file has just the values that are in use.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::coding::Coding;
use super::pixels::{Code, Pixels};
use super::whole::{Classes, Dataset, Origin};
use crate::error::{Error, Result};
use crate::io::formats::legend::Legend;
use crate::io::formats::metadata::Metadata;
use crate::io::{Labels, Mask, Numbers};
use crate::memory::{collected, probe, with_room};
use crate::sample::SampleType;
use crate::tree::Quadtree;
use crate::valued::{Octree, ValueTree};

impl From<Quadtree> for Dataset {
    fn from(tree: Quadtree) -> Self {
        Self::of(tree.into(), Coding::MASK)
    }
}

impl From<Octree<bool>> for Dataset {
    fn from(tree: Octree<bool>) -> Self {
        Self::of(tree.into(), Coding::MASK)
    }
}

impl From<Mask> for Dataset {
    fn from(Mask { tree, volume, region, contents, notices, doubts, .. }: Mask) -> Self {
        let origin = Arc::new(Origin { contents, region, doubts });
        Self { origin, notices, ..volume.map_or_else(|| tree.into(), Self::from) }
    }
}

/// The conversion fails only if memory runs out.
impl TryFrom<Labels> for Dataset {
    type Error = Error;

    fn try_from(Labels { tree, legend, metadata }: Labels) -> Result<Self> {
        let coding = Coding::of_legend(&legend);
        let code = |stored: &[u8]| match *stored {
            [r, g, b] => u32::from_be_bytes([0, r, g, b]).into(),
            _ => coding
                .sample
                .code_of_bits(stored.iter().rfold(0, |all, &byte| all << 8 | u64::from(byte))),
        };
        let codes = collected(
            legend.raws.chunks_exact(legend.pixel_bytes()).map(code).chain(coding.nodata),
        )?;
        let code = |number: u32| codes.get(number as usize).copied().unwrap_or(0);
        macro_rules! coded {
            ($tree:ident) => {
                if coding.sample.bytes() == 8 {
                    $tree.converted(code)?.into()
                } else {
                    $tree.store.for_each_value_mut(|own| *own = u32::of(code(*own)));
                    $tree.into()
                }
            };
        }
        let pixels = match Arc::unwrap_or_clone(tree) {
            Numbers::Image(mut tree) => coded!(tree),
            Numbers::Volume(mut tree) => coded!(tree),
        };
        let Metadata { palette, scaling, categories, notices, .. } = metadata;
        Ok(Self {
            classes: Arc::new(Classes { palette, scaling, categories }),
            notices,
            ..Self::of(pixels, coding)
        })
    }
}

/// # To numbered values
impl Dataset {
    /// Converts the dataset to [`Labels`], whose tree stores each value's index in the sorted list of values.
    /// [`Picture::of_labels`](crate::io::Picture::of_labels) takes this form.
    ///
    /// # Errors
    /// If a second tree does not fit in memory.
    pub fn to_labels(&self) -> Result<Labels> {
        let (codes, Coding { sample, nodata, is_named }) = (self.codes()?, self.coding);
        let tree = on_labels!(
            &self.pixels,
            |tree| Numbers::Image(numbered(tree, &codes)?), Numbers::Volume(numbered(tree, &codes)?);
            _ => return self.cast(SampleType::U8)?.to_labels()
        );
        let mut legend = Legend {
            sample: sample.in_legend(),
            raws: with_room(codes.len() * sample.bytes())?,
            nodata: nodata.map(|code| sample.value(code)),
            is_spare: !is_named,
        };
        for bits in codes.into_iter().map(|code| sample.bits_of_code(code)) {
            match sample {
                SampleType::Color => legend.raws.extend(&bits.to_be_bytes()[5..]),
                _ => legend.raws.extend(&bits.to_le_bytes()[..sample.bytes()]),
            }
        }
        let Classes { palette, scaling, categories } = Classes::clone(&self.classes);
        let metadata = Metadata {
            palette,
            scaling,
            categories,
            notices: self.notices.clone(),
            ..Metadata::default()
        };
        Ok(Labels { tree: tree.into(), legend, metadata })
    }
}

/// The tree of each code's index in `codes`. Nodata is not in `codes`, and gets the index after the last.
fn numbered<C: Code, const D: usize>(
    tree: &ValueTree<C, D>,
    codes: &[u64],
) -> Result<ValueTree<u32, D>> {
    // A hash table takes up to twice the bytes of its entries.
    probe(2 * (codes.len() * size_of::<(u64, u64)>()) as u64)?;
    let numbers: FxHashMap<u64, u32> = codes.iter().copied().zip(0..).collect();
    tree.converted(|code| numbers.get(&code.wide()).copied().unwrap_or(codes.len() as u32))
}
