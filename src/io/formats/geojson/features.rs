//! A GeoJSON file as a stream of features, of which one is held at a time.

use serde_json::Value as Json;

use super::geometry::{Geometry, invalid};
use crate::error::Result;
use crate::io::formats::json::{Budget, List, Next, Reader};
use crate::io::formats::painting::Property;
use crate::io::formats::stream::Input;

/// The most that is held of the `crs` member, and what each value in it counts as.
const MAX_CRS_BYTES: usize = 1 << 16;
const VALUE_BYTES: usize = 128;

/// What must be known before the features, though it may come after them.
pub(super) struct Header {
    kind: String,
    pub(super) crs: Json,
}

/// One feature. A file that holds only a bare geometry counts as one feature.
pub(super) struct Feature {
    /// From 1.
    pub(super) number: u64,
    pub(super) geometry: Geometry,
    pub(super) property: Property,
    /// The properties as JSON, under `Wanted::All`.
    pub(super) properties: String,
}

/// Which of a feature's properties are kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted<'a> {
    Nothing,
    Field(&'a str),
    All,
}

impl Header {
    /// `None` if the file is JSON, but not GeoJSON.
    pub(super) fn read(input: &mut Input<'_>) -> Result<Option<Self>> {
        let (mut kind, mut crs, mut has_shapes, mut is_coco) = (None, Json::Null, false, false);
        let mut is_first = true;
        let mut member = |json: &mut Reader<'_>, key: &str| {
            has_shapes |= matches!(key, "features" | "geometry" | "geometries" | "coordinates");
            is_coco |= matches!(key, "annotations" | "counts" | "segmentation");
            match key {
                "type" => kind = Some(json.name()?),
                "crs" => crs = crs_value(json, &mut { MAX_CRS_BYTES })?,
                _ => json.skip()?,
            }
            Ok(())
        };
        // In a list or a sequence, the first item's header is used for all items.
        Reader::new(input)?.top_items(|json| match std::mem::take(&mut is_first) {
            true => json.members(&mut member),
            false => json.skip(),
        })?;
        let kind = kind.filter(|kind| !is_coco && (has_shapes || kind.starts_with("Feature")));
        Ok(kind.map(|kind| Self { kind, crs }))
    }

    /// Hands each feature of the file to `take`, in order, with what is wanted of its properties.
    pub(super) fn features(
        &self,
        input: &mut Input<'_>,
        (budget, wanted): (&Budget, Wanted<'_>),
        mut take: impl FnMut(Feature) -> Result<()>,
    ) -> Result<()> {
        let mut count = 0;
        let mut number = || {
            count += 1;
            count
        };
        Reader::new(input)?.top_items(|json| match &*self.kind {
            "FeatureCollection" => {
                let mut has_features = false;
                json.members(|json, key| {
                    if key != "features" || json.next()? != Next::List {
                        return json.skip();
                    }
                    has_features = true;
                    json.items(|json| take(Feature::read(json, number(), budget, wanted)?))
                })?;
                has_features.then_some(()).ok_or_else(|| invalid("it has no list of features"))
            }
            "Feature" => take(Feature::read(json, number(), budget, wanted)?),
            _ => take(Feature {
                number: number(),
                geometry: Geometry::read(json, budget)?,
                property: Property::default(),
                properties: String::new(),
            }),
        })
    }
}

impl Feature {
    fn read(
        json: &mut Reader<'_>,
        number: u64,
        budget: &Budget,
        wanted: Wanted<'_>,
    ) -> Result<Self> {
        let (mut is_feature, mut geometry) = (false, None);
        let [mut property, mut id] = <[Property; 2]>::default();
        let (field, mut properties) =
            (if let Wanted::Field(name) = wanted { Some(name) } else { None }, String::new());
        json.members(|json, key| {
            match key {
                "type" => is_feature = json.name()? == "Feature",
                "geometry" => geometry = Some(Geometry::read(json, budget)?),
                "properties" if wanted == Wanted::All => properties = copy(json, budget)?,
                "properties" => json.members(|json, key| property.read(json, key, field))?,
                "id" => id.read(json, key, field)?,
                _ => json.skip()?,
            }
            Ok(())
        })?;
        let geometry = geometry.or_else(|| is_feature.then(|| Geometry::empty(budget)));
        let geometry = geometry.ok_or_else(|| invalid(&format!("item {number} is no Feature")))?;
        Ok(Self { number, geometry, property: property.or(id), properties })
    }
}

/// Copies the next value as strict JSON, with null in place of Python's NaN.
fn copy(json: &mut Reader<'_>, budget: &Budget) -> Result<String> {
    let mut text = budget.list();
    append(json, budget, &mut text)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

fn append(json: &mut Reader<'_>, budget: &Budget, text: &mut List<u8>) -> Result<()> {
    let mut before = "";
    let mut separator = || std::mem::replace(&mut before, ",");
    match json.next()? {
        Next::Object => {
            text.push(b'{')?;
            json.members(|json, key| {
                text.push_str(&format!("{}{}:", separator(), Json::from(key)))?;
                append(json, budget, text)
            })?;
            text.push(b'}')
        }
        Next::List => {
            text.push(b'[')?;
            json.items(|json| {
                text.push_str(separator()).and_then(|()| append(json, budget, text))
            })?;
            text.push(b']')
        }
        Next::String => {
            let bytes = json.bytes(budget)?;
            text.push_str(&Json::from(String::from_utf8_lossy(&bytes)).to_string())
        }
        Next::Null | Next::Word => {
            let word = json.text()?.filter(|word| word.parse::<Json>().is_ok());
            text.push_str(word.as_deref().unwrap_or("null"))
        }
    }
}

/// A part of the `crs` member, which may take `room` more bytes.
fn crs_value(json: &mut Reader<'_>, room: &mut usize) -> Result<Json> {
    let value: Json = match json.next()? {
        Next::Object => {
            let mut members = serde_json::Map::new();
            json.members(|json, key| {
                members.insert(key.to_owned(), crs_value(json, room)?);
                Ok(())
            })?;
            members.into()
        }
        Next::List => {
            let mut items = Vec::new();
            json.items(|json| crs_value(json, room).map(|item| items.push(item)))?;
            items.into()
        }
        Next::String => json.start_of_string(*room)?.into(),
        Next::Null | Next::Word => match json.number()? {
            Some(number) if number.fract() == 0.0 => (number as i64).into(),
            other => other.into(),
        },
    };
    let bytes = VALUE_BYTES + value.as_str().map_or(0, str::len);
    *room = room.checked_sub(bytes).ok_or_else(|| invalid("its crs member is too long"))?;
    Ok(value)
}
