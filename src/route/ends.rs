//! The ends of a path: checked, or moved to where one can start.

use super::clearance::{self, Margins};
use super::{Pixel, Route, RouteOptions};
use crate::advice::SNAP;
use crate::error::{Error, ErrorKind, Result};
use crate::tree::{Color, Quadtree};

/// Where a path may start on some map.
pub(super) trait Footing {
    fn size(&self) -> [u32; 2];

    /// What is wrong with a pixel of the image, in words that follow "is".
    fn fault(&self, pixel: Pixel) -> Option<String>;

    /// The nearest pixel with nothing wrong, or else what to do about there being none.
    fn nearest_free(&self, pixel: Pixel) -> std::result::Result<Pixel, &'static str>;

    /// The ends at which a search starts.
    fn checked(&self, [from, to]: [Pixel; 2], options: &RouteOptions) -> Result<[Pixel; 2]> {
        let [width, height] = self.size();
        let end = |(x, y): Pixel, name: &str| {
            let (kind, fault) = match (x < width && y < height).then(|| self.fault((x, y))) {
                Some(None) => return Ok((x, y)),
                Some(Some(fault)) => (ErrorKind::Blocked, fault),
                None => (ErrorKind::OutOfBounds, format!("outside the {width}×{height} image")),
            };
            let remedy = match self.nearest_free((x, y)) {
                Ok(free) if options.snaps_ends => return Ok(free),
                Ok((x, y)) => {
                    format!("move it, as {SNAP} does: the nearest free pixel is ({x}, {y})")
                }
                Err(remedy) => format!("no pixel is free, so {remedy}"),
            };
            Err(Error::new(kind, format!("the {name} ({x}, {y}) is {fault}; {remedy}")))
        };
        Ok([end(from, "start")?, end(to, "goal")?])
    }
}

impl Footing for Quadtree {
    fn size(&self) -> [u32; 2] {
        self.size()
    }

    fn fault(&self, (x, y): Pixel) -> Option<String> {
        (self.color_at(x, y) != Some(Color::White)).then(|| "BLACK".to_owned())
    }

    fn nearest_free(&self, (x, y): Pixel) -> std::result::Result<Pixel, &'static str> {
        self.nearest_pixel(x, y, Color::White).ok_or("the mask may need inverting")
    }
}

impl Footing for Margins<'_> {
    fn size(&self) -> [u32; 2] {
        self.tree.size()
    }

    fn fault(&self, pixel: Pixel) -> Option<String> {
        let too_near = || "too near to BLACK for the clearance".to_owned();
        self.tree.fault(pixel).or_else(|| self.entry(pixel).is_none().then(too_near))
    }

    fn nearest_free(&self, pixel: Pixel) -> std::result::Result<Pixel, &'static str> {
        self.nearest(pixel).ok_or("give a smaller clearance")
    }
}

/// The path on `tree`. `search` finds one between two WHITE pixels of the `fine` map, or of `tree` if
/// there is no such map.
pub(super) fn find(
    tree: &Quadtree,
    fine: Option<&Quadtree>,
    ends: [Pixel; 2],
    options: &RouteOptions,
    search: impl FnOnce([Pixel; 2]) -> Result<Option<Route>>,
) -> Result<Option<Route>> {
    let Some(fine) = fine else { return search(tree.checked(ends, options)?) };
    let margins = Margins { tree, fine, distance: options.clearance };
    let ends = margins.checked(ends, options)?;
    // An end that has moved may see the other now.
    if let straight @ Some(_) = clearance::straight(tree, ends, options.clearance) {
        return Ok(straight);
    }
    let entries = ends.map(|end| margins.entry(end).expect("a checked end has an entry"));
    Ok(search(entries)?.map(|route| margins.route(ends, &route)))
}
