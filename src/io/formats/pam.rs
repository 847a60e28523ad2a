//! GDAL's `.aux.xml` files, which hold what an image's own format cannot, and overrule it.

use std::collections::BTreeMap;
use std::path::Path;

use super::decoder::Request;
use super::metadata::{Metadata, Scaling};
use super::stream::start_of;
use super::xml::{self, Element};
use crate::geometry::{Crs, Georeference};
use crate::sample::{Band, Value};

const ELEMENTS: [&str; 15] = [
    "SRS",
    "GeoTransform",
    "GCPList",
    "PAMRasterBand",
    "NoDataValue",
    "Scale",
    "Offset",
    "ColorTable",
    "Entry",
    "CategoryNames",
    "Category",
    "Metadata",
    "GeodataXform",
    "SpatialReference",
    "WKT",
];

pub(super) const UNSCALED: Scaling = Scaling { scale: 1.0, offset: 0.0 };

/// What the file says of the image and of the band that is read.
#[derive(Default)]
pub(in crate::io) struct Pam {
    pub(in crate::io) nodata: Option<Value>,
    said: Metadata,
    /// The notices of what could not be used.
    faults: Vec<String>,
}

impl Pam {
    /// Reads the file. The result is empty if there is no file at `path`, or if a page after the first is requested.
    pub(in crate::io) fn read(path: &Path, request: &Request) -> Self {
        let mut pam = Self::default();
        if request.page > Some(1) || !path.is_file() {
            return pam;
        }
        match load(path) {
            Ok(root) => pam.take_from(&root, request.view.band),
            Err(cause) => pam.faults.push(format!("{} was ignored, since {cause}", path.display())),
        }
        pam
    }

    /// Overrides the image's metadata with whatever this file gives.
    pub(in crate::io) fn amend(&self, metadata: &mut Metadata) {
        let said = self.said.clone();
        metadata.place = said.place.or(metadata.place.take());
        metadata.crs = said.crs.or(metadata.crs.take());
        metadata.palette = said.palette.or(metadata.palette.take());
        metadata.scaling = said.scaling.or(metadata.scaling);
        if !said.categories.is_empty() {
            metadata.categories = said.categories;
        }
        self.faults.iter().for_each(|fault| metadata.notice(fault));
    }

    fn take_from(&mut self, root: &Element, band: Option<Band>) {
        self.said.place = self.usable(root.child("GeoTransform"), transform);
        let system =
            root.child("SRS").filter(|srs| !srs.text.is_empty()).or_else(|| esri_system(root));
        self.said.crs = self.usable(system, |system| Crs::parse(&system.text));
        if self.said.place.is_none() && root.child("GCPList").is_some() {
            self.faults.push("the control points in its .aux.xml file were ignored; gdalwarp makes a transform of them".into());
        }
        let Some(number) = band_number(band).map(|number| number.to_string()) else { return };
        let Some(band) = root.children("PAMRasterBand").find(|band| band.has("band", &number))
        else {
            return;
        };
        self.nodata = self.usable(band.child("NoDataValue"), nodata);
        self.said.palette = self.usable(band.child("ColorTable"), palette);
        self.said.categories = band.child("CategoryNames").map(categories).unwrap_or_default();
        let (scale, offset) = (band.child("Scale"), band.child("Offset"));
        self.said.scaling = self.usable(scale.or(offset), |_| scaling(scale, offset));
    }

    /// Parses an element with `read`, if the element is present. Records a fault if `read` fails.
    fn usable<T>(
        &mut self,
        element: Option<&Element>,
        read: impl FnOnce(&Element) -> Option<T>,
    ) -> Option<T> {
        let (name, found) = (&element?.name, read(element?));
        if found.is_none() {
            self.faults.push(format!(
                "the {name} in its .aux.xml file could not be read, and was ignored"
            ));
        }
        found
    }
}

fn load(path: &Path) -> Result<Element, String> {
    let bytes = start_of(path, xml::MAX_BYTES + 1)
        .map_err(|error| format!("it cannot be read: {error}"))?;
    let root = Element::parse(&bytes, &ELEMENTS)?;
    if root.name == "PAMDataset" { Ok(root) } else { Err("it holds no PAMDataset".into()) }
}

/// GDAL's number for the band that is read. Where alpha lies is not known before the image is read.
pub(super) fn band_number(band: Option<Band>) -> Option<u32> {
    match band {
        None => Some(1),
        Some(Band::Number(number)) => Some(number),
        Some(Band::Alpha) => None,
    }
}

/// The scale and offset, or `None` if either element is present and holds no finite number.
pub(super) fn scaling(scale: Option<&Element>, offset: Option<&Element>) -> Option<Scaling> {
    let number =
        |element: &Element| element.text.trim().parse().ok().filter(|n: &f64| n.is_finite());
    Some(Scaling {
        scale: scale.map_or(Some(UNSCALED.scale), number)?,
        offset: offset.map_or(Some(UNSCALED.offset), number)?,
    })
}

fn transform(element: &Element) -> Option<Georeference> {
    let numbers = element.text.split(',').take(7).map(|word| word.trim().parse().ok());
    Georeference::new(numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()?).ok()
}

/// The element in which ArcGIS puts the coordinate reference system.
fn esri_system(root: &Element) -> Option<&Element> {
    let esri = root.children("Metadata").find(|metadata| metadata.has("domain", "xml:ESRI"))?;
    esri.child("GeodataXform")?.child("SpatialReference")?.child("WKT")
}

/// The nodata value. If decimal text would round it, it is also given as the little-endian bytes of a double.
fn nodata(element: &Element) -> Option<Value> {
    let bits = element.attribute("le_hex_equiv").and_then(|hex| u64::from_str_radix(hex, 16).ok());
    let text = element.text.trim();
    match bits {
        Some(bits) => Some(f64::from_bits(bits.swap_bytes()).into()),
        None if text.parse::<i128>().is_ok() => text.parse().ok(),
        None => text.parse::<f64>().ok().map(Value::from),
    }
}

/// The names are those of the values from 0 up, and a value with none has an empty one.
fn categories(names: &Element) -> Vec<(Value, String)> {
    let all = (0_u32..).zip(names.children("Category")).filter(|(_, name)| !name.text.is_empty());
    all.map(|(value, name)| (value.into(), name.text.clone())).collect()
}

/// The text of an `.aux.xml` file that holds only these category names. Returns `None` if there are no names, or if
/// GDAL's list, which has an item for each value from 0 up, cannot hold them.
pub(crate) fn of_categories(categories: &[(Value, String)]) -> Option<String> {
    let numbered = |(value, name): &(Value, String)| {
        Some((u16::try_from(value.to_i128()?).ok()?, escaped(name)))
    };
    let names: BTreeMap<u16, String> = categories.iter().map(numbered).collect::<Option<_>>()?;
    let item = |value| {
        format!("      <Category>{}</Category>\n", names.get(&value).map_or("", |name| name))
    };
    let items: String = (0..=*names.last_key_value()?.0).map(item).collect();
    Some(format!(
        "<PAMDataset>\n  <PAMRasterBand band=\"1\">\n    <CategoryNames>\n{items}    </CategoryNames>\n  </PAMRasterBand>\n</PAMDataset>\n"
    ))
}

/// XML cannot hold most control characters, even as entities.
fn escaped(text: &str) -> String {
    let is_barred = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_barred, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn palette(table: &Element) -> Option<Vec<[u16; 4]>> {
    let color = |entry: &Element| {
        let [r, g, b, a] = [("c1", "0"), ("c2", "0"), ("c3", "0"), ("c4", "255")]
            .map(|(name, usual)| entry.attribute(name).unwrap_or(usual).parse::<u8>().ok());
        Some([r?, g?, b?, a?].map(|channel| u16::from(channel) * 257))
    };
    let colors: Vec<_> = table.children("Entry").map(color).collect::<Option<_>>()?;
    (1..=1 << 16).contains(&colors.len()).then_some(colors)
}
