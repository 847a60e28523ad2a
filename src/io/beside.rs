//! Reading an image's sidecar files: `.msk`, `.aux.xml`, the world file and `.prj`.

use std::io::{BufRead, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::formats::decoder::{Decoder, Request};
use super::formats::metadata::{Metadata, Placement};
use super::formats::pam::Pam;
use super::formats::stream::Input;
use super::formats::{prj, world};
use super::job::Job;
use super::source::Source;
use crate::error::Result;
use crate::geometry::{Crs, Georeference};
use crate::raster;
use crate::sample::{Nodata, Selection, Value};
use crate::tree::Quadtree;

#[derive(Default)]
pub(super) struct Beside {
    /// GDAL's mask band, BLACK where there is data.
    pub(super) valid: Option<Arc<Quadtree>>,
    pam: Pam,
    has_pam: bool,
    world: Option<Placement>,
    /// The coordinate reference system of the world file, or a notice that says why it is unknown.
    prj: Option<Result<Crs, String>>,
    /// Where a ROS map puts the image's bottom left.
    bottom_left: Option<Placement>,
}

impl Beside {
    /// Reads the sidecar files of the image at `path`, which is open as `input`.
    pub(super) fn gather(
        path: Option<&Path>,
        input: &mut Input<'_>,
        decoder: Decoder,
        job: &Job<'_>,
    ) -> Result<Self> {
        let (Some(path), request) = (path, &job.request) else { return Ok(Self::default()) };
        let is_wanted =
            is_tiff(input)? && request.view.nodata != Nodata::None && request.page <= Some(1);
        let valid = Some(suffixed(path, ".msk")).filter(|path| is_wanted && path.is_file());
        let valid = valid.map(|path| {
            mask_band(&path, decoder, request)
                .map_err(|error| error.in_file(&path).of_part("its mask band"))
        });
        let world = world::beside(path);
        Ok(Self {
            valid: valid.transpose()?,
            pam: Pam::read(&suffixed(path, ".aux.xml"), request),
            has_pam: suffixed(path, ".aux.xml").is_file(),
            prj: world.as_ref().and_then(|_| prj::beside(path)),
            world,
            bottom_left: job.ros_origin.clone().flatten(),
        })
    }

    /// Whether the image is a map, as far as the files beside it tell.
    pub(super) fn is_of_map(&self) -> bool {
        self.world.is_some() || self.has_pam
    }

    /// The nodata value that replaces the image's own.
    pub(super) fn nodata(&self) -> Option<Value> {
        self.pam.nodata
    }

    /// Merges the sidecars into the image's metadata. In order of precedence, the sources are a ROS map's YAML, the
    /// `.aux.xml` file, the image itself, and the world and `.prj` files.
    pub(super) fn amend(&self, metadata: &mut Metadata, height: u32) {
        self.pam.amend(metadata);
        match self.prj.clone().filter(|_| metadata.crs.is_none()) {
            Some(Ok(crs)) => metadata.crs = Some(crs),
            Some(Err(notice)) => metadata.notice(notice),
            None => {}
        }
        let top_left = |place: Georeference| {
            metadata.crs = Some(Crs::local_meters());
            place.regridded((0.0, -f64::from(height)), [(1.0, 0.0), (0.0, 1.0)])
        };
        let found = self.bottom_left.clone().map(|found| found.map(top_left));
        match found.or_else(|| self.world.clone().filter(|_| metadata.place.is_none())) {
            Some(Ok(place)) => metadata.place = Some(place),
            Some(Err(notice)) => metadata.notice(notice),
            None => {}
        }
    }
}

/// `input` must be at its start.
pub(super) fn is_tiff(input: &mut Input<'_>) -> Result<bool> {
    Ok(matches!(input.fill_buf()?, [b'I', b'I', ..] | [b'M', b'M', ..]))
}

/// `path` with `suffix` appended after its extension, which is how GDAL names sidecar files.
pub(super) fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn mask_band(path: &Path, tiff: Decoder, request: &Request) -> Result<Arc<Quadtree>> {
    let limits = request.limits;
    let mut input = Source::Path(path).open(limits)?;
    let valid = raster::build(&Selection::of_mask_band(), limits, |sink| {
        input.rewind()?;
        tiff(&mut input, &Request { limits, ..Request::default() }, sink).map(drop)
    })?;
    Ok(Arc::new(valid.tree))
}
