//! Well-known text: OGC's versions 1 and 2, and ESRI's dialect of the first.

/// Real systems nest about seven deep.
const MAX_DEPTH: u32 = 16;

const GEOGRAPHIC: &[&str] = &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const LOCAL: &[&str] = &["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"];
const VERTICAL: &[&str] = &["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"];
/// What holds a system without being one.
const WRAPPERS: &[&str] = &["", "COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"];

/// `KEYWORD[...]`, with what is in the brackets sorted into plain values and further nodes.
#[derive(Default)]
pub(super) struct Node<'a> {
    keyword: String,
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// A node with no keyword around all of `text`, since ESRI lists a vertical system after a comma.
    pub(super) fn parse(mut text: &'a str) -> Option<Self> {
        Self::list("", &mut text, 0).filter(|_| text.is_empty())
    }

    /// Reads up to a closing bracket or the end.
    fn list(keyword: &str, rest: &mut &'a str, depth: u32) -> Option<Self> {
        let mut node = Self { keyword: keyword.to_uppercase(), ..Self::default() };
        loop {
            *rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
            if rest.is_empty() || rest.starts_with([']', ')']) {
                return Some(node);
            }
            if let Some(quoted) = rest.strip_prefix('"') {
                let (value, after) = quoted.split_once('"')?;
                node.values.push(value);
                *rest = after;
                continue;
            }
            let end = rest.find([',', '[', '(', ']', ')']).unwrap_or(rest.len());
            let (word, after) = rest.split_at(end);
            *rest = after.strip_prefix(['[', '(']).unwrap_or(after);
            if rest.len() == after.len() {
                node.values.push(word.trim());
            } else if depth < MAX_DEPTH {
                node.children.push(Self::list(word.trim(), rest, depth + 1)?);
                *rest = rest.strip_prefix([']', ')'])?;
            } else {
                return None;
            }
        }
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.contains(&self.keyword.as_str())
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first node with one of `keywords`, looking inside only the nodes that `enters`.
    fn find(&self, keywords: &[&str], enters: fn(&Self) -> bool) -> Option<&Self> {
        let mut inner = self.children.iter().filter(|child| enters(child));
        self.child(keywords).or_else(|| inner.find_map(|child| child.find(keywords, enters)))
    }

    pub(super) fn horizontal(&self) -> Option<&Self> {
        self.find(&[PROJECTED, GEOGRAPHIC, LOCAL].concat(), |node| node.is(WRAPPERS))
    }

    pub(super) fn vertical(&self) -> Option<&Self> {
        self.find(VERTICAL, |node| node.is(WRAPPERS))
    }

    pub(super) fn is_geographic(&self) -> bool {
        self.is(GEOGRAPHIC)
    }

    pub(super) fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    /// The value at `index`, where the name is at 0.
    fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok()
    }

    /// The EPSG code that the text gives this node.
    pub(super) fn code(&self) -> Option<u16> {
        let ids = self.children.iter().filter(|child| child.is(&["AUTHORITY", "ID"]));
        let mut ids = ids.filter(|id| id.name().eq_ignore_ascii_case("EPSG"));
        ids.next()?.values.get(1)?.parse().ok().filter(|code| (1..32767).contains(code))
    }

    /// The size of a system's unit, in meters or radians.
    pub(super) fn unit(&self) -> Option<f64> {
        self.find(&["UNIT", "LENGTHUNIT", "ANGLEUNIT"], |node| node.is(&["AXIS"]))?.number(1)
    }

    pub(super) fn datum(&self) -> Option<String> {
        let datum = self.find(&["DATUM", "ENSEMBLE", "GEODETICDATUM"], |_| true)?;
        Some(plain_datum(datum.name()))
    }

    /// The longitude of the prime meridian.
    pub(super) fn meridian(&self) -> f64 {
        self.find(&["PRIMEM"], |_| true).and_then(|node| node.number(1)).unwrap_or(0.0)
    }

    /// The semi-major axis and the inverse flattening.
    pub(super) fn ellipsoid(&self) -> Option<[f64; 2]> {
        let node = self.find(&["SPHEROID", "ELLIPSOID"], |_| true)?;
        Some([node.number(1)?, node.number(2)?])
    }

    /// The numbers of its shift to WGS 84.
    pub(super) fn shift(&self) -> Option<Vec<f64>> {
        self.find(&["TOWGS84"], |_| true)?.values.iter().map(|value| value.parse().ok()).collect()
    }

    pub(super) fn method(&self) -> Option<String> {
        let node = self.find(&["PROJECTION", "METHOD"], |node| node.is(&["CONVERSION"]))?;
        Some(plain(node.name()))
    }

    /// The projection's parameters, under ESRI's names for those that the dialects name apart.
    pub(super) fn parameters(&self) -> impl Iterator<Item = (String, f64)> {
        let all = self.child(&["CONVERSION"]).unwrap_or(self).children.iter();
        all.filter(|node| node.is(&["PARAMETER"])).filter_map(|node| {
            let name = plain(node.name());
            let name = match name.as_str() {
                "longitudeofnaturalorigin" | "longitudeofcenter" => "centralmeridian",
                "latitudeofnaturalorigin" | "latitudeofcenter" => "latitudeoforigin",
                "scalefactoratnaturalorigin" => "scalefactor",
                other => other,
            };
            Some((name.to_owned(), node.number(1)?))
        })
    }

    /// The PROJ string that overrules the rest, in GDAL's text for what version 1 cannot say.
    pub(super) fn extension(&self) -> Option<&'a str> {
        self.child(&["EXTENSION"])?.values.get(1).copied()
    }
}

/// A name without the case and the punctuation in which tools differ.
pub(super) fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The same for a datum, with one spelling for the most common ones.
pub(super) fn plain_datum(name: &str) -> String {
    let name = plain(name.strip_prefix("D_").unwrap_or(name));
    match name.trim_end_matches("ensemble") {
        "wgs1984" | "worldgeodeticsystem1984" => "wgs84",
        "northamerican1983" | "northamericandatum1983" => "nad83",
        "northamerican1927" | "northamericandatum1927" => "nad27",
        "etrs1989" | "europeanterrestrialreferencesystem1989" => "etrs89",
        other => other,
    }
    .to_owned()
}
