//! A COCO file as a stream of annotations, of which one is held at a time.
//!
//! The file is a data set, a list of results, one annotation, or a bare mask.

use super::damaged;
use super::polygon::Polygon;
use super::runs::{Runs, read_counts};
use crate::error::{Error, ErrorKind, Result};
use crate::io::formats::decoder::unknown;
use crate::io::formats::json::{Budget, List, Next, Reader};
use crate::io::formats::painting::Property;
use crate::io::formats::stream::Input;
use crate::limits::Limits;

/// What must be known before the annotations, though it may come after them.
pub(super) struct Index {
    pub(super) annotations: u32,
    is_data_set: bool,
    pub(super) images: List<Image>,
    budget: Budget,
    limits: Limits,
}

pub(super) struct Image {
    pub(super) id: Id,
    pub(super) size: (u32, u32),
    pub(super) file_name: List<u8>,
}

pub(super) enum Id {
    Number(i128),
    Text(List<u8>),
}

/// The members of an annotation that make its mask.
#[derive(Default)]
pub(super) struct Annotation {
    pub(super) image: Option<Id>,
    pub(super) property: Property,
    size: Option<(u32, u32)>,
    counts: Option<List<u64>>,
    polygons: Option<List<Polygon>>,
}

impl Index {
    pub(super) fn read(input: &mut Input<'_>, limits: Limits) -> Result<Self> {
        let (mut json, budget) = (Reader::new(input)?, Budget::new(limits));
        let (mut annotations, mut is_data_set, mut images) = (1, false, budget.list());
        if json.next()? == Next::List {
            annotations = count_items(&mut json)?;
        } else {
            json.members(|json, key| match key {
                "annotations" => {
                    (annotations, is_data_set) = (count_items(json)?, true);
                    Ok(())
                }
                "images" => json.items(|json| {
                    read_image(json, &budget)?.map_or(Ok(()), |image| images.push(image))
                }),
                _ => json.skip(),
            })?;
        }
        json.finish()?;
        match annotations {
            0 if images.is_empty() => Err(not_coco()),
            _ => Ok(Self { annotations, is_data_set, images, budget, limits }),
        }
    }

    /// Hands `take` each annotation whose place from 0 is wanted, in order, with the member that `field` names.
    pub(super) fn annotations(
        &self,
        input: &mut Input<'_>,
        is_wanted: impl Fn(u32) -> bool,
        field: Option<&str>,
        mut take: impl FnMut(Annotation) -> Result<()>,
    ) -> Result<()> {
        let (mut json, mut places) = (Reader::new(input)?, 0..self.annotations);
        let mut item = |json: &mut Reader<'_>| {
            if !places.next().is_some_and(&is_wanted) {
                return json.skip();
            }
            let mut annotation = Annotation::default();
            annotation.add_members(json, &self.budget, field)?;
            take(annotation)
        };
        if !self.is_data_set {
            return json.items(item);
        }
        let mut lists = 0;
        json.members(|json, key| match key {
            "annotations" if lists > 0 => Err(damaged("it has two lists of annotations")),
            "annotations" => {
                lists += 1;
                json.items(&mut item)
            }
            _ => json.skip(),
        })
    }

    /// The annotation's mask, if that is within the limits.
    pub(super) fn mask(&self, annotation: Annotation) -> Result<Runs> {
        let checked = |size: (u32, u32)| self.limits.check_image(size.0, size.1).map(|()| size);
        match annotation {
            Annotation { polygons: Some(polygons), image, .. } => {
                Runs::of_polygons(checked(self.size_of(image)?)?, polygons, &self.budget)
            }
            Annotation { size: Some(size), counts: Some(counts), .. } => {
                Runs::of_counts(checked(size)?, counts)
            }
            _ => Err(not_coco()),
        }
    }

    /// As in pycocotools, the last image with an id is the one that counts.
    fn size_of(&self, image: Option<Id>) -> Result<(u32, u32)> {
        let found = self.images.iter().rfind(|own| Some(&own.id) == image.as_ref());
        found.map(|image| image.size).ok_or_else(|| {
            let message = "this COCO annotation is polygons, which have no size of their own; list \
                           its image_id under \"images\", with a width and a height";
            Error::new(ErrorKind::Unsupported, message)
        })
    }
}

impl Annotation {
    /// Whether it is polygons, of which none has three vertices.
    pub(super) fn is_degenerate(&self) -> bool {
        self.polygons.as_ref().is_some_and(|all| all.iter().all(Polygon::is_degenerate))
    }

    fn add_members(
        &mut self,
        json: &mut Reader<'_>,
        budget: &Budget,
        field: Option<&str>,
    ) -> Result<()> {
        json.members(|json, key| {
            match key {
                "segmentation" if json.next()? == Next::List => {
                    let polygons = self.polygons.insert(budget.list());
                    json.items(|json| polygons.push(Polygon::read(json, budget)?))?;
                }
                "segmentation" => {
                    let mut mask = Self::default();
                    mask.add_members(json, budget, None)?;
                    (self.size, self.counts) = (mask.size, mask.counts);
                }
                "image_id" => self.image = Id::read(json, budget)?,
                // Beside a segmentation, these are the user's own keys and may hold anything.
                "size" if self.size.is_none() => self.size = read_size(json)?,
                "counts" if self.counts.is_none() => self.counts = Some(read_counts(json, budget)?),
                _ => self.property.read(json, key, field)?,
            }
            Ok(())
        })
    }
}

impl Id {
    fn read(json: &mut Reader<'_>, budget: &Budget) -> Result<Option<Self>> {
        if json.next()? != Next::String {
            return Ok(json.whole()?.map(Self::Number));
        }
        Ok(Some(Self::Text(json.bytes(budget)?)))
    }
}

impl std::fmt::Display for Id {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => String::from_utf8_lossy(text).fmt(f),
        }
    }
}

impl PartialEq for Id {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a[..] == b[..],
            _ => false,
        }
    }
}

fn count_items(json: &mut Reader<'_>) -> Result<u32> {
    let mut count = 0_u32;
    json.items(|json| json.skip().map(|()| count = count.saturating_add(1)))?;
    Ok(count)
}

fn read_image(json: &mut Reader<'_>, budget: &Budget) -> Result<Option<Image>> {
    let (mut id, mut width, mut height, mut file_name) = (None, None, None, budget.list());
    json.members(|json, key| {
        match key {
            "id" => id = Id::read(json, budget)?,
            "file_name" => file_name = json.bytes(budget)?,
            "width" => width = read_side(json)?,
            "height" => height = read_side(json)?,
            _ => json.skip()?,
        }
        Ok(())
    })?;
    Ok(id.zip(width.zip(height)).map(|(id, size)| Image { id, size, file_name }))
}

/// The width and the height, which the file has the other way round.
fn read_size(json: &mut Reader<'_>) -> Result<Option<(u32, u32)>> {
    let (mut sides, mut count) = ([None; 2], 0_usize);
    json.items(|json| {
        sides[count.min(1)] = read_side(json)?;
        count += 1;
        Ok(())
    })?;
    Ok(sides[1].zip(sides[0]).filter(|_| count == 2))
}

fn read_side(json: &mut Reader<'_>) -> Result<Option<u32>> {
    Ok(json.whole()?.filter(|&side| side >= 0).map(|side| side.try_into().unwrap_or(u32::MAX)))
}

fn not_coco() -> Error {
    unknown("this JSON has no COCO mask with polygons, or with a size [height, width] and counts")
}
