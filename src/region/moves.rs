//! Translation, rotation and scaling, all done on runs.

use super::shrink::{Quorum, shrunk};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Ground, Rect};
use crate::limits::check_size;
use crate::tree::{Quadtree, Runs};

/// # Moving and scaling
///
/// Each gives a new tree. Blocks depend on the origin, so a moved tree can have far more nodes.
/// All fail at once if the result would pass the tree's [limit](Self::set_limits).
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
    /// The pixels of `rect` as an image of its size. What it has outside this image is WHITE.
    ///
    /// Only the nodes within `rect` are visited.
    ///
    /// # Errors
    /// If `rect` is empty or over 2³¹ on a side, or past the limit.
    pub fn crop(&self, rect: Rect) -> Result<Self> {
        self.crop_at((rect.x().into(), rect.y().into()), (rect.width(), rect.height()))
    }

    /// [`crop`](Self::crop) for a rectangle whose top left may lie west or north of the image.
    ///
    /// # Errors
    /// As for `crop`.
    pub fn crop_at(&self, (x, y): (i64, i64), size: (u32, u32)) -> Result<Self> {
        check_size(size.0, size.1)?;
        self.regridded(self.ground.cropped([x, y]), |tree| {
            Runs::of_placed(tree, x.saturating_neg(), y.saturating_neg(), size)
        })
    }

    /// The tree of the runs that `make` gives. Nodata goes the same way as the region.
    fn regridded(&self, ground: Ground, make: impl Fn(&Self) -> Result<Runs>) -> Result<Self> {
        let moved = |tree: &Self| make(tree)?.to_tree(tree);
        moved(self)?.on(ground).with_nodata(self.nodata().map(moved).transpose()?)
    }

    /// The image moved `dx` east and `dy` south. It keeps its size and its
    /// georeference, and WHITE comes in.
    ///
    /// # Errors
    /// Past the limit.
    #[doc(alias = "translate")]
    pub fn shift(&self, dx: i64, dy: i64) -> Result<Self> {
        Runs::of_placed(self, dx, dy, (self.width(), self.height()))?.to_tree(self)
    }

    /// The image with left and right exchanged.
    ///
    /// # Errors
    /// Past the limit.
    #[doc(alias = "mirror")]
    pub fn flip_x(&self) -> Result<Self> {
        self.turned(false, [true, false])
    }

    /// The image with top and bottom exchanged.
    ///
    /// # Errors
    /// Past the limit.
    pub fn flip_y(&self) -> Result<Self> {
        self.turned(false, [false, true])
    }

    /// The image turned clockwise on screen, or the other way for a negative number.
    ///
    /// # Errors
    /// Past the limit.
    pub fn rotate(&self, quarter_turns: i32) -> Result<Self> {
        let turns = quarter_turns.rem_euclid(4);
        self.turned(turns % 2 == 1, [turns == 1 || turns == 2, turns >= 2])
    }

    /// Any of the eight symmetries: x and y are exchanged, and then each is reversed.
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

    /// The image with each pixel as `factor` by `factor` of them.
    ///
    /// # Errors
    /// If `factor` is 0 or a side would pass 2³¹, or past the limit.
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

    /// The image with each `factor` by `factor` pixels as one, which is BLACK if `quorum` of them
    /// are. The size is rounded up, and at the edges only the pixels in the image count.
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
    /// If `factor` is 0, or past the limit.
    #[doc(alias = "downsample")]
    pub fn shrink(&self, factor: u32, quorum: Quorum) -> Result<Self> {
        check_factor(factor)?;
        let small = |tree: &Self, quorum| shrunk(&Runs::of(tree)?, factor, quorum)?.to_tree(tree);
        // A new pixel has data if any of those behind it has.
        let nodata = self.nodata().map(|nodata| small(nodata, Quorum::All)).transpose()?;
        small(self, quorum)?.on(self.ground.scaled::<2>(factor.into())).with_nodata(nodata)
    }
}

fn check_factor(factor: u32) -> Result<()> {
    if factor > 0 { Ok(()) } else { Err(Error::argument("the factor is 0; give 1 or more")) }
}
