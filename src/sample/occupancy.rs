//! The cells of a ROS map, as the map server of Navigation2 reads them.

/// A cell holds its occupancy in hundredths, or `UNKNOWN`.
const FREE: i8 = 0;
const OCCUPIED: i8 = 100;
const UNKNOWN: i8 = -1;

/// How the grays between the two thresholds are read.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "ros"), allow(dead_code))]
pub(crate) enum Mode {
    /// They are unknown cells.
    Trinary,
    /// They are spread evenly from free to occupied.
    Scale,
    /// Every gray, between the thresholds or not, is itself the occupancy.
    Raw,
}

/// How a ROS map's gray tells free cells from occupied ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occupancy {
    /// The greatest occupancy of a free cell, and the least of an occupied one, from 0 to 1. The
    /// map server compares in 32 bits, which settles the ties.
    pub(crate) free: f32,
    pub(crate) occupied: f32,
    pub(crate) negate: bool,
    pub(crate) mode: Mode,
    pub(crate) unknown_blocks: bool,
    pub(crate) inverted: bool,
}

impl Occupancy {
    /// Whether a cell is occupied, or `None` if it is neither that nor free.
    #[inline]
    pub(super) fn state(&self, gray: f64, opacity: f64) -> Option<bool> {
        let share = self.share(gray, opacity)?;
        (share <= self.free || share >= self.occupied).then_some(share > self.free)
    }

    /// What the map server puts in its grid.
    #[inline]
    pub(super) fn cell(&self, gray: f64, opacity: f64) -> i8 {
        let hundredths = |share: f32| (100.0 * share).round() as i8;
        match (self.share(gray, opacity), self.mode) {
            (Some(share), Mode::Raw) => hundredths(share),
            (Some(share), _) if share <= self.free => FREE,
            (Some(share), _) if share >= self.occupied => OCCUPIED,
            (Some(share), Mode::Scale) => {
                hundredths((share - self.free) / (self.occupied - self.free))
            }
            _ => UNKNOWN,
        }
    }

    /// The occupancy from 0 to 1, if the pixel gives one.
    #[inline]
    fn share(&self, gray: f64, opacity: f64) -> Option<f32> {
        let gray = gray.round() as f32;
        let share = match (self.mode, self.negate) {
            (Mode::Raw, _) => gray / 100.0,
            (_, true) => gray / 255.0,
            (_, false) => 1.0 - gray / 255.0,
        };
        (share <= 1.0 && opacity >= 1.0).then_some(share)
    }
}
