//! A table of values or components, with the statistics of a second image over the pixels of each row.

use std::fmt;
use std::path::Path;

use super::coding::Coding;
use super::pixels::{Code, Pixels, no_labels, on_axes};
use super::table::{Column, Table};
use super::{Array, Dataset, Measuring};
use crate::error::Result;
use crate::io::Options;
use crate::io::reals::Image;
use crate::limits::Limits;
use crate::memory::{Totals, collected, repeated};
use crate::sample::SampleType;
use crate::valued::{Intensity, ValueTree};

/// Builds the table of a dataset's [values](Dataset::values) or [components](Dataset::components), with the
/// `mean_intensity`, `min_intensity` and `max_intensity` of a second image over the pixels of each.
///
/// The intensity image is added whole or in pieces, and is read one row of pixels at a time. Its nodata and NaN pixels
/// are ignored, and colors are converted to luma. A table row with no valid intensity gets NaN.
///
/// ```
/// use quadmask::dataset::{Array, Column, Dataset, Intensities, Kind, Measuring};
/// use quadmask::{io::Options, valued::Adjacency};
///
/// let cells = Dataset::from_array(&Array::new(&[0_u8, 7, 7], &[3, 1])?, Kind::Labels, &Options::new())?;
/// let mut glow = Intensities::of_values(&cells, &Measuring::new(Adjacency::Face).background(0))?;
/// glow.add_array(&Array::new(&[9.0_f32, 2.0, 5.0], &[3, 1])?, &[0, 0], &Options::new())?;
/// assert_eq!(glow.table()?.get("mean_intensity"), Some(&Column::Reals(vec![3.5])));
/// # Ok::<(), quadmask::Error>(())
/// ```
#[derive(Clone)]
pub struct Intensities {
    table: Table,
    /// Each pixel's row of the table, counted from 1, and 0 if it has none.
    rows: Dataset,
    sums: Vec<Intensity>,
}

impl Intensities {
    /// Starts a table with a row for each value. The first columns and the errors are those of [`Dataset::values`].
    pub fn of_values(dataset: &Dataset, how: &Measuring) -> Result<Self> {
        let own = dataset.as_labels()?;
        let table = own.values(how)?;
        let codes = if let Some(Column::Values(values)) = table.get("value") {
            &values.codes[..]
        } else {
            &[]
        };
        let rows = on_labels!(&own.pixels, |tree| tree.numbered_as(&collected(codes.iter().copied().map(Code::of))?)?.into();
            _ => return Err(no_labels()));
        Self::new(table, rows)
    }

    /// Starts a table with a row for each connected component. The first columns and the errors are those of
    /// [`Dataset::components`].
    pub fn of_components(dataset: &Dataset, how: &Measuring) -> Result<Self> {
        Self::new(dataset.components(how)?, dataset.label(how)?.pixels)
    }

    fn new(table: Table, rows: Pixels) -> Result<Self> {
        Ok(Self { sums: repeated(Intensity::default(), table.len())?, table, rows: numbers(rows) })
    }

    /// Adds a whole intensity image from a file. For a volume, the file's pages are the slices.
    ///
    /// # Errors
    /// As for [`Dataset::open`], or if the [grids](Dataset::check_same_grid) differ.
    pub fn add_file(&mut self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        self.add(self.rows.clone(), Image::File(path.as_ref()), options)
            .map_err(|error| error.in_file(path.as_ref()))
    }

    /// Adds a whole intensity image from another dataset.
    ///
    /// # Errors
    /// If the [grids](Dataset::check_same_grid) differ.
    pub fn add_dataset(&mut self, image: &Dataset) -> Result<()> {
        self.add(
            self.rows.clone(),
            Image::Labels(&image.to_labels()?),
            &Options::new().limits(Limits::none()),
        )
    }

    /// Adds a piece of the intensity image, with the piece's first pixel at `corner`.
    ///
    /// # Errors
    /// If the piece reaches outside the dataset.
    pub fn add_array(
        &mut self,
        piece: &Array<'_>,
        corner: &[u32],
        options: &Options,
    ) -> Result<()> {
        let (corner, size) = (Vec::from_iter(corner.iter().map(|&at| i64::from(at))), piece.size());
        let is_whole = size == self.rows.size() && corner.iter().all(|&at| at == 0);
        let rows = if is_whole { self.rows.clone() } else { self.rows.crop(&corner, &size)? };
        self.add(rows, Image::Array(piece), options)
    }

    fn add(&mut self, rows: Dataset, image: Image<'_>, options: &Options) -> Result<()> {
        match &rows.pixels {
            Pixels::Image(tree) => self.add_under(&rows, tree, image, options),
            Pixels::Volume(tree) => self.add_under(&rows, tree, image, options),
            _ => Err(no_labels()),
        }
    }

    /// `tree` is the tree of `rows`.
    fn add_under<const D: usize>(
        &mut self,
        rows: &Dataset,
        tree: &ValueTree<u32, D>,
        image: Image<'_>,
        options: &Options,
    ) -> Result<()>
    where
        Pixels: From<ValueTree<u32, D>>,
    {
        let pass = |tree: &ValueTree<u32, D>| {
            let mut totals = Totals::new();
            let sent = image.send(options, D == 3, &mut |size, start, line| {
                if let Ok(start) = on_axes(&start[..D])
                    && size[..D] == tree.size()
                {
                    tree.add_intensities(start, line, &mut totals);
                }
            });
            sent.map(|sent| (totals, sent))
        };
        // An image's orientation is known only after it is read. If it differs from the dataset's, the image is read
        // again.
        let (mut totals, sent) = pass(tree)?;
        let (turned, notices) = numbers(sent.blank::<D>()?.into()).paired(rows)?;
        let turned = turned.pixels.get::<u32, D>()?;
        if !sent.is_upright() || !std::ptr::eq(&**turned, tree) {
            totals = pass(&sent.as_stored(turned)?)?.0;
        }
        for (row, intensity) in totals.sorted()?.into_iter().filter(|&(row, _)| row > 0) {
            self.sums[row as usize - 1].add(intensity);
        }
        for notice in notices.iter().chain(sent.notices()) {
            if !self.table.notices.contains(notice) {
                self.table.notices.push(notice.clone());
            }
        }
        Ok(())
    }

    /// Returns the table, whose last columns are the statistics of all the intensities that were added.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn table(self) -> Result<Table> {
        self.table
            .reals("mean_intensity", self.sums.iter().map(Intensity::mean))?
            .reals("min_intensity", self.sums.iter().map(Intensity::min))?
            .reals("max_intensity", self.sums.iter().map(Intensity::max))
    }
}

fn numbers(pixels: Pixels) -> Dataset {
    Dataset::of(pixels, Coding::plain(SampleType::U32))
}

impl fmt::Debug for Intensities {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Intensities").field("rows", &self.sums.len()).finish_non_exhaustive()
    }
}
