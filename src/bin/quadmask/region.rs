//! A mask of either dimension.

use quadmask::Quadtree;
use quadmask::geo::{Georeference, Spacing};
use quadmask::io::Mask;
use quadmask::valued::Octree;

pub enum Region {
    Image(Box<Quadtree>),
    Volume(Box<Octree<bool>>),
}

impl From<Mask> for Region {
    fn from(mask: Mask) -> Self {
        match mask.volume() {
            Some(volume) => Self::Volume(Box::new(volume.clone())),
            None => Self::Image(Box::new(mask.into_tree())),
        }
    }
}

impl Region {
    pub fn spacing(&self) -> Option<Spacing> {
        match self {
            Self::Image(tree) => tree.spacing(),
            Self::Volume(tree) => tree.spacing(),
        }
    }
}

/// An empty mask at a place.
pub fn blank(
    [width, height]: [u32; 2],
    place: Option<&Georeference>,
) -> quadmask::Result<Quadtree> {
    let mut blank = Quadtree::new(width, height)?;
    blank.set_georeference(place.cloned());
    Ok(blank)
}

pub const NO_IMAGE: &str = "this is a volume; pick a slice with --page";
pub const UNLIKE: &str =
    "one is an image and the other a volume; read both with --stack, or both with --page";
