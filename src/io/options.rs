//! Settings for reading and writing files.

use std::fmt;
use std::sync::Arc;

use crate::limits::Limits;
use crate::raster::Threshold;

/// How [`Quadtree::open_with`](crate::Quadtree::open_with) and
/// [`save_with`](crate::Quadtree::save_with) work.
///
/// ```
/// use quadmask::{Limits, Threshold, io::Options};
///
/// let options = Options::new()
///     .threshold(Threshold::otsu().inverted())
///     .limits(Limits::default().max_nodes(1_000_000))
///     .on_progress(|done, rows| eprint!("\r{done} of {rows} rows"));
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    pub(super) threshold: Threshold,
    pub(super) limits: Limits,
    progress: Option<Arc<dyn Fn(u32, u32) + Send + Sync>>,
}

impl Options {
    /// The default threshold and limits, and no reports of progress.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the rule for reading an image. Of a saved tree, only its inversion is applied.
    #[must_use]
    pub fn threshold(self, threshold: Threshold) -> Self {
        Self { threshold, ..self }
    }

    /// Sets the bounds on what a file may cost.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets a function that is told the rows done and the rows in all, now and then and after the
    /// last row. It starts over for each pass that Otsu's threshold makes.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(u32, u32) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    pub(super) fn report(&self, done: u32, rows: u32) {
        if let Some(report) = &self.progress
            && (done.is_multiple_of(64) || done == rows)
        {
            report(done, rows);
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threshold", &self.threshold)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
