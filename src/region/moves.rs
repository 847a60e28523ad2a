//! Translation, rotation and scaling, all done on runs.

use super::shrink::{Quorum, shrunk};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Ground, Rect};
use crate::limits::check_size;
use crate::tree::{Quadtree, Runs};

/// # Moving and scaling
///
/// Each method returns a new tree. Blocks are aligned to the origin, so a moved tree can have far more nodes. Each
/// method fails if the result would exceed the tree's [node limit](Self::set_limits).
///
/// ```
/// # use quadmask::{Quadtree, Rect};
/// let dot = Quadtree::from_fn(5, 3, |x, y| (x, y) == (1, 0))?;
/// assert_eq!(dot.shift(2, 1)?.bounding_box(), Some(Rect::new(3, 1, 1, 1)));
/// assert_eq!(dot.rotate(1)?.bounding_box(), Some(Rect::new(2, 1, 1, 1)));
/// assert_eq!(dot.crop(Rect::new(1, 0, 2, 2))?.enlarge(3)?.area(), 9);
/// # Ok::<(), quadmask::Error>(())
/// ```
impl Quadtree {
    /// The pixels of `rect`, as a new image of that size. Any part of `rect` outside this image is WHITE.
    ///
    /// Only the nodes within `rect` are visited.
    ///
    /// # Errors
    /// If `rect` is empty or over 2³¹ on a side, or the result would exceed the node limit.
    pub fn crop(&self, rect: Rect) -> Result<Self> {
        self.crop_at((rect.x().into(), rect.y().into()), (rect.width(), rect.height()))
    }

    /// Crops like [`crop`](Self::crop), to a rectangle whose top left corner may have negative coordinates.
    ///
    /// # Errors
    /// As for `crop`.
    pub fn crop_at(&self, (x, y): (i64, i64), size: (u32, u32)) -> Result<Self> {
        check_size(size.0, size.1)?;
        self.regridded(self.ground.cropped([x, y]), |tree| {
            Runs::of_placed(tree, x.saturating_neg(), y.saturating_neg(), size)
        })
    }

    /// The tree of the runs that `make` returns. `make` is applied to the nodata mask too.
    fn regridded(&self, ground: Ground, make: impl Fn(&Self) -> Result<Runs>) -> Result<Self> {
        let moved = |tree: &Self| make(tree)?.to_tree(tree);
        moved(self)?.on(ground).with_nodata(self.nodata().map(moved).transpose()?)
    }

    /// The image moved `dx` pixels east and `dy` pixels south. It keeps its size and its georeference, and the vacated
    /// pixels are WHITE. Its [nodata](Self::nodata) does not move.
    ///
    /// # Errors
    /// If the result would exceed the node limit.
    #[doc(alias = "translate")]
    pub fn shift(&self, dx: i64, dy: i64) -> Result<Self> {
        Runs::of_placed(self, dx, dy, (self.width(), self.height()))?.to_tree(self)
    }

    /// The image with left and right exchanged.
    ///
    /// # Errors
    /// If the result would exceed the node limit.
    #[doc(alias = "mirror")]
    pub fn flip_x(&self) -> Result<Self> {
        self.turned(false, [true, false])
    }

    /// The image with top and bottom exchanged.
    ///
    /// # Errors
    /// If the result would exceed the node limit.
    pub fn flip_y(&self) -> Result<Self> {
        self.turned(false, [false, true])
    }

    /// The image rotated by `quarter_turns` × 90°, clockwise on screen. A negative number rotates it counterclockwise.
    ///
    /// # Errors
    /// If the result would exceed the node limit.
    pub fn rotate(&self, quarter_turns: i32) -> Result<Self> {
        let turns = quarter_turns.rem_euclid(4);
        self.turned(turns % 2 == 1, [turns == 1 || turns == 2, turns >= 2])
    }

    /// Applies any of the square's eight symmetries: an optional transposition, and then an optional flip of each axis.
    pub(crate) fn turned(&self, transposes: bool, [flips_x, flips_y]: [bool; 2]) -> Result<Self> {
        let size = if transposes { [self.height(), self.width()] } else { self.size() };
        self.regridded(
            self.ground.turned(if transposes { [1, 0] } else { [0, 1] }, [flips_x, flips_y], size),
            |tree| {
                let runs = if transposes { Runs::of_transposed(tree)? } else { Runs::of(tree)? };
                let runs = if flips_x { runs.flipped_x()? } else { runs };
                if flips_y { runs.flipped_y() } else { Ok(runs) }
            },
        )
    }

    /// The image scaled up, so that each pixel becomes a square of `factor` by `factor` pixels.
    ///
    /// # Errors
    /// If `factor` is 0, a side would exceed 2³¹, or the result would exceed the node limit.
    #[doc(alias = "scale")]
    pub fn enlarge(&self, factor: u32) -> Result<Self> {
        check_factor(factor)?;
        let (width, height) = (self.width(), self.height());
        let most = (1 << 31) / width.max(height);
        if factor > most {
            let message = format!(
                "{factor} times {width}×{height} has a side over 2147483648 pixels; give a factor \
                 up to {most}"
            );
            return Err(Error::new(ErrorKind::InvalidSize, message));
        }
        let ground = self.ground.scaled::<2>(1.0 / f64::from(factor));
        self.regridded(ground, |tree| Runs::of(tree)?.enlarged(factor))
    }

    /// The image scaled down, so that each square of `factor` by `factor` pixels becomes one pixel. `quorum` says how
    /// many of the square's pixels must be BLACK for the new pixel to be BLACK. The size is rounded up, and at the
    /// edges only the pixels in the image count.
    ///
    /// ```
    /// # use quadmask::{Quadtree, region::Quorum};
    /// let tree = Quadtree::from_fn(7, 3, |x, _| x != 0 && x != 3 && x != 4)?;
    /// let area = |quorum| tree.shrink(3, quorum).map(|small| small.area());
    /// assert_eq!([area(Quorum::Any)?, area(Quorum::Most)?, area(Quorum::All)?], [3, 2, 1]);
    /// # Ok::<(), quadmask::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `factor` is 0, or the result would exceed the node limit.
    #[doc(alias = "downsample")]
    pub fn shrink(&self, factor: u32, quorum: Quorum) -> Result<Self> {
        check_factor(factor)?;
        let small = |tree: &Self, quorum| shrunk(&Runs::of(tree)?, factor, quorum)?.to_tree(tree);
        // A new pixel has data if any of its source pixels has.
        let nodata = self.nodata().map(|nodata| small(nodata, Quorum::All)).transpose()?;
        small(self, quorum)?.on(self.ground.scaled::<2>(factor.into())).with_nodata(nodata)
    }
}

fn check_factor(factor: u32) -> Result<()> {
    if factor > 0 { Ok(()) } else { Err(Error::argument("the factor is 0; give 1 or more")) }
}
