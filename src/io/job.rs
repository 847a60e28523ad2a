//! The caller's options, settled for one reading of a file.

use super::formats::decoder::{Depth, Request};
use super::formats::metadata::Placement;
use super::options::Options;
use crate::sample::{Rule, Selection};

#[derive(Clone)]
pub(super) struct Job<'a> {
    pub(super) options: &'a Options,
    /// `request` is for the decoder, and `selection` is applied to the rows that it sends.
    pub(super) request: Request,
    pub(super) selection: Selection,
    /// Whether a mask can have more than its first page.
    pub(super) may_be_volume: bool,
    /// Whether a sparse image must come whole, and not as its pieces.
    pub(super) needs_all_rows: bool,
    /// Set for the image of a ROS map: the position of the image's bottom-left corner, if the YAML gives one.
    pub(super) ros_origin: Option<Option<Placement>>,
}

impl<'a> Job<'a> {
    pub(super) fn for_tree(options: &'a Options) -> Self {
        let Options { limits, page, view, .. } = *options;
        // Most notices of a mask come from a survey of its values, which is made only if someone listens.
        let (rule, surveys) = (options.rule.clone(), options.listener.is_some());
        let selection = Selection { rule, view, surveys, ..Selection::default() };
        Self {
            options,
            request: Request { limits, page, view, ..Request::default() },
            selection,
            may_be_volume: false,
            needs_all_rows: false,
            ros_origin: None,
        }
    }

    /// A job that also surveys the image, for a `Mask`'s descriptions and notices.
    pub(super) fn for_mask(options: &'a Options) -> Self {
        let mut job = Self::for_tree(options);
        job.selection.surveys = true;
        job.may_be_volume = options.page.is_none();
        job
    }

    /// Pages make a volume if `is_stack`, or if the options say so.
    pub(super) fn for_values(options: &'a Options, is_stack: bool) -> Self {
        let mut job = Self::for_tree(options);
        if options.page.is_none() {
            let own = if options.keeps_axes { Depth::Axes } else { Depth::Own };
            job.request.depth = if is_stack || options.is_stack { Depth::Stack } else { own };
        }
        job
    }

    /// Whether a saved tree of values is wanted just as it is.
    pub(super) fn takes_all(&self) -> bool {
        let is_whole = self.request.page.is_none() && self.request.view == Default::default();
        is_whole && !self.options.reads_luma && !matches!(self.selection.rule, Rule::Values(_))
    }

    /// The job for the image of a ROS map. A rule that the caller gave overrides the map's thresholds. For a tree of
    /// values, though, a list of values selects among the map's occupancy values.
    #[cfg(feature = "ros")]
    pub(super) fn under(&self, map: super::formats::ros::Map) -> Self {
        use crate::sample::Occupancy;
        let mut job = self.clone();
        job.selection.cells = Some(map.occupancy);
        if self.selection.rule.is_default() {
            job.selection.rule = Rule::Occupancy(Occupancy {
                unknown_blocks: self.options.unknown != Some(crate::tree::Color::White),
                inverted: self.selection.rule.is_inverted(),
                ..map.occupancy
            });
        }
        let origin =
            map.place.map_err(|error| format!("its place is not known: {}", error.unspelled()));
        Self { ros_origin: Some(origin.transpose()), ..job }
    }
}
