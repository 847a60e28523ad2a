//! Files of values as trees of a Rust type.

use std::any::Any;
use std::collections::BTreeSet;
use std::io::{BufWriter, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

use super::make::make;
use super::result::{Labels, Tree};
use crate::error::{Error, Result};
use crate::io::format::Format;
use crate::io::formats::legend::Legend;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::qmk::Saved;
use crate::io::job::Job;
use crate::io::options::Options;
use crate::io::read::Contents;
use crate::io::read::read;
use crate::io::sidecars::{self, Said};
use crate::io::source::Source;
use crate::sample::{Sample, Stored, Value};
use crate::valued::{ValueTree, other_dimensions};

/// A type that a [`ValueTree`] can read from and write to files: an integer of up to 64 bits, `bool`, `[u8; 3]` for
/// colors, or an `Option` of any of these, where `None` is nodata. The trait is sealed.
pub trait Storable: Copy + Ord + Sealed {}

impl<T: Copy + Ord + Sealed> Storable for T {}

pub trait Sealed: Sized {
    /// Whether it is signed and its bits, or `None` for a color.
    const KIND: Option<(bool, u8)>;
    const NODATA: Option<Self> = None;
    /// The value that a mask has at nodata pixels, which it records in a separate tree.
    const OUTSIDE_REGION: Option<Self> = None;

    fn from_value(value: Value) -> Option<Self>;
    fn to_value(self) -> Option<Value>;
}

fn whole(value: Value) -> Option<i128> {
    match value.0 {
        Stored::Whole(whole) => Some(whole),
        _ => Some(value.to_f64()).filter(|real| real.fract() == 0.0).map(|real| real as i128),
    }
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Sealed for $type {
            const KIND: Option<(bool, u8)> = Some((Self::MIN != 0, Self::BITS as u8));

            fn from_value(value: Value) -> Option<Self> {
                whole(value)?.try_into().ok()
            }

            fn to_value(self) -> Option<Value> {
                Some(self.into())
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 i8 i16 i32 i64);

impl Sealed for bool {
    const KIND: Option<(bool, u8)> = u8::KIND;
    const OUTSIDE_REGION: Option<Self> = Some(false);

    fn from_value(value: Value) -> Option<Self> {
        u8::from_value(value).filter(|&bit| bit < 2).map(|bit| bit == 1)
    }

    fn to_value(self) -> Option<Value> {
        u8::from(self).to_value()
    }
}

impl Sealed for [u8; 3] {
    const KIND: Option<(bool, u8)> = None;

    fn from_value(value: Value) -> Option<Self> {
        if let Stored::Color(rgb) = value.0 { Some(rgb) } else { None }
    }

    fn to_value(self) -> Option<Value> {
        Some(self.into())
    }
}

/// Implemented type by type, since a nested `Option` cannot be stored in a file.
macro_rules! options {
    ($($type:ty),*) => {$(
        impl Sealed for Option<$type> {
            const KIND: Option<(bool, u8)> = <$type>::KIND;
            const NODATA: Option<Self> = Some(None);

            fn from_value(value: Value) -> Option<Self> {
                <$type>::from_value(value).map(Some)
            }

            fn to_value(self) -> Option<Value> {
                self?.to_value()
            }
        }
    )*};
}

options!(u8, u16, u32, u64, i8, i16, i32, i64, bool, [u8; 3]);

/// # From and to files
///
/// The tree holds the values that the file stores, as [`Labels`](crate::io::Labels) describes. A 3-D tree takes a
/// TIFF's pages as its z axis. A 2-D tree takes the page that [`Options::page`] names. By default it takes the first
/// page, and [`Options::on_notice`] gets a notice if there are more.
///
/// If `T` is an `Option`, nodata pixels are `None`. Otherwise they hold the file's nodata value. If `T` is `bool` and
/// that value is neither 0 nor 1, they are `false`, and are recorded in the tree's [`nodata`](Self::nodata).
///
/// ```
/// # use quadmask::valued::Octree;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("scan.qmk");
/// let scan = Octree::from_fn([9, 8, 7], |[x, y, z]| (x * y > z).then_some(x as i16 - 4))?;
/// scan.save(&path)?;
/// assert_eq!(Octree::<Option<i16>>::open(&path)?, scan);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl<T: Storable, const D: usize> ValueTree<T, D> {
    /// Reads an image, an array, a ROS map or a saved tree.
    ///
    /// # Errors
    /// As for [`Quadtree::open`](crate::Quadtree::open); and if a value does not fit the type, or
    /// an array or a saved tree does not have `D` dimensions.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// Reads a file as [`open`](Self::open) does, with options such as the band, the page, the nodata value and limits.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        read(Source::Path(path.as_ref()), &Job::for_values(options, D == 3), Self::make)
    }

    /// Reads a tree from the rest of `reader`, which needs no buffering.
    pub fn from_reader(mut reader: impl Read + Seek, options: &Options) -> Result<Self> {
        read(Source::Reader(&mut reader), &Job::for_values(options, D == 3), Self::make)
    }

    fn make(contents: Contents<'_>, job: &Job<'_>) -> Result<Self> {
        let (numbers, legend): (ValueTree<u32, D>, _) = match contents {
            // Only a saved tree can have a number of dimensions other than two or three.
            Contents::Saved(Saved::Values(saved)) if job.takes_all() => {
                let whole = saved.tree(job.request.limits)?;
                (
                    job.options
                        .window
                        .map(|window| window.of_values(&whole))
                        .transpose()?
                        .unwrap_or(whole),
                    saved.legend,
                )
            }
            contents => {
                let Labels { tree, legend, .. } = make(contents, job)?;
                let (tree, found): (Box<dyn Any>, _) = match Arc::unwrap_or_clone(tree) {
                    Tree::Image(image) => (Box::new(image), 2),
                    Tree::Volume(volume) => (Box::new(volume), 3),
                };
                (*tree.downcast().map_err(|_| other_dimensions(found, D))?, legend)
            }
        };
        let item = |value: Value| {
            T::from_value(value).ok_or_else(|| {
                let name = std::any::type_name::<T>();
                Error::argument(format!(
                    "the value {value} is no {name}; ask for another type, or open it as Labels, or for its region as a Mask"
                ))
            })
        };
        let mut items: Vec<T> = legend.values().map(item).collect::<Result<_>>()?;
        let mut gaps = None;
        if let Some(nodata) = legend.nodata {
            let remedy =
                |_| Error::argument(format!("nodata is {nodata}; ask for an Option of the type"));
            let mut has_gaps = false;
            numbers.store.for_each_value(|number| has_gaps |= number == legend.len());
            match T::NODATA.map_or_else(|| item(nodata).map_err(remedy), Ok) {
                Err(error) if has_gaps => {
                    items.push(T::OUTSIDE_REGION.ok_or(error)?);
                    gaps = numbers.mask(|number| number == legend.len())?.into_nodata();
                }
                item => items.extend(item.ok()),
            }
        }
        let mut tree = numbers.recolored(|number| items[number as usize])?;
        (tree.ground, tree.nodata) = (job.options.respaced(&tree.ground, D)?, gaps);
        Ok(tree)
    }

    /// Writes the tree in the format that the path's extension names: a saved tree (`.qmk`), an array (`.npy`), NIfTI
    /// or TIFF, or for an image also PNG or GeoJSON.
    ///
    /// Nodata is stored as a value that no other pixel has. If the write fails, an existing file is left unchanged.
    ///
    /// # Errors
    /// As for [`Quadtree::save`](crate::Quadtree::save).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_with(path, &Options::new())
    }

    /// Writes a file as [`save`](Self::save) does, with options such as the format, limits and progress reports.
    pub fn save_with(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let format = options.format_for(path.as_ref())?;
        let said = Said { place: self.ground.get(), categories: &[] };
        let notice = sidecars::save(path.as_ref(), format, said, |out| {
            self.to_writer(out, format, options)
        })?;
        options.tell(notice.as_slice());
        Ok(())
    }

    /// Writes the tree in `format` to `writer`, which needs no buffering.
    pub fn to_writer(&self, writer: impl Write, format: Format, options: &Options) -> Result<()> {
        let mut all = BTreeSet::new();
        self.store.for_each_value(|item| _ = all.insert(item));
        let items: Vec<T> = all.iter().copied().filter(|item| item.to_value().is_some()).collect();
        let sample =
            T::KIND.map(
                |(is_signed, bits)| {
                    if is_signed { Sample::Signed(bits) } else { Sample::Unsigned(bits) }
                },
            );
        let values = items.iter().filter_map(|item| item.to_value());
        let legend =
            Legend::new(sample, values, None, items.len() < all.len() || self.nodata.is_some());
        let number = |item| items.binary_search(&item).unwrap_or(items.len()) as u32;
        let numbers = match &self.nodata {
            // A nodata pixel that has since joined the region is written as data.
            Some(gaps) => self.zip(gaps, |item, is_gap| {
                if is_gap && Some(item) == T::OUTSIDE_REGION { legend.len() } else { number(item) }
            })?,
            None => self.recolored(number)?,
        };
        let mut out = BufWriter::new(writer);
        legend.write(&numbers, &Metadata::default(), &mut out, format, options)?;
        Ok(out.flush()?)
    }
}
