//! The annotations of one image as a label map.

use super::annotations::{Annotation, Image, Index};
use crate::advice::IMAGE;
use crate::error::{Error, Result};
use crate::io::formats::legend::Painted;
use crate::io::formats::metadata::Metadata;
use crate::io::formats::painting::Painting;
use crate::io::formats::stream::Input;
use crate::limits::Limits;
use crate::raster;
use crate::sample::Selection;
use crate::tree::Quadtree;

/// Paints each annotation with its member `field`. `name` is the id or the file name of their image.
pub(in crate::io) fn painted(
    input: &mut Input<'_>,
    field: &str,
    name: Option<&str>,
    limits: Limits,
) -> Result<Painted> {
    let index = Index::read(input, limits)?;
    let listed = pick(&index.images, name)?;
    let start = |(width, height)| {
        limits.check_image(width, height)?;
        Ok::<_, Error>((
            Painting::new(field, &Quadtree::new(width, height)?.with_limits(limits))?,
            (width, height),
        ))
    };
    // A list of results has no images, so its first mask gives the size, and perhaps the id.
    let mut canvas = listed.map(|image| start(image.size)).transpose()?;
    let mut id = listed.map(|image| image.id.to_string()).or(name.map(str::to_owned));
    index.annotations(
        input,
        |_| true,
        Some(field),
        |mut annotation: Annotation| {
            if let Some(own) = annotation.image.as_ref().map(ToString::to_string) {
                match id.get_or_insert_with(|| own.clone()) {
                    wanted if *wanted == own => {}
                    _ if name.is_some() => return Ok(()),
                    wanted => return Err(several(&format!("{wanted} or {own}"))),
                }
            }
            let property = std::mem::take(&mut annotation.property);
            let mut runs = Some(index.mask(annotation)?);
            let shape = raster::build(&Selection::default(), limits, |sink| {
                runs.take().map_or(Ok(()), |runs| runs.send(None, sink))
            })?
            .tree;
            let (painting, size) = match &mut canvas {
                Some(canvas) => canvas,
                none => none.insert(start(shape.size().into())?),
            };
            if *size != shape.size().into() {
                return Err(super::damaged("the masks of one image differ in size"));
            }
            painting.add(&shape, property)
        },
    )?;
    let (painting, _) = canvas.ok_or_else(|| absent(name.unwrap_or_default()))?;
    let mut metadata = Metadata::default();
    painting.finish(&mut metadata).map(|(tree, legend)| (tree, legend, metadata))
}

fn pick<'a>(images: &'a [Image], name: Option<&str>) -> Result<Option<&'a Image>> {
    let name = match (name, images) {
        (_, []) | (None, [_]) => return Ok(images.first()),
        (None, [first, second, ..]) => {
            return Err(several(&format!("{} or {}", first.id, second.id)));
        }
        (Some(name), _) => name,
    };
    let by_id = images.iter().rfind(|image| image.id.to_string() == name);
    let by_file = || images.iter().rfind(|image| *image.file_name == *name.as_bytes());
    by_id.or_else(by_file).map(Some).ok_or_else(|| absent(name))
}

fn several(ids: &str) -> Error {
    Error::argument(format!(
        "this COCO file is of several images; give {IMAGE} with a file_name, or an id such as {ids}"
    ))
}

fn absent(name: &str) -> Error {
    Error::argument(format!(
        "this COCO file has no image {name:?}; give an image's id or its whole file_name"
    ))
}
