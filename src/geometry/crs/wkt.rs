//! Well-known text: OGC's versions 1 and 2, and ESRI's dialect of the first.

/// Real systems nest about seven deep.
const MAX_DEPTH: u32 = 16;

const GEOGRAPHIC: &[&str] = &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const LOCAL: &[&str] = &["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"];
const VERTICAL: &[&str] = &["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"];
/// The keywords of nodes that contain a system but are not one themselves.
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

    pub(super) fn children(&self, keywords: &[&str]) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.is(keywords))
    }

    pub(super) fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first node with one of `keywords`, at any depth.
    pub(super) fn descendant(&self, keywords: &[&str]) -> Option<&Self> {
        self.find(keywords, |_| true)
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
        self.value(0)
    }

    /// The value at `index`, where the name is at 0. It is empty if there is none.
    pub(super) fn value(&self, index: usize) -> &'a str {
        self.values.get(index).copied().unwrap_or_default()
    }

    pub(super) fn number(&self, index: usize) -> Option<f64> {
        self.value(index).parse().ok()
    }

    /// The EPSG code that the text gives this node.
    pub(super) fn code(&self) -> Option<u16> {
        let ids = self.children(&["AUTHORITY", "ID"]);
        let mut ids = ids.filter(|id| id.name().eq_ignore_ascii_case("EPSG"));
        ids.next()?.values.get(1)?.parse().ok().filter(|code| (1..32767).contains(code))
    }

    /// The size of the unit of a system or a parameter, in meters or radians.
    pub(super) fn unit(&self) -> Option<f64> {
        self.find(&["UNIT", "LENGTHUNIT", "ANGLEUNIT"], |node| node.is(&["AXIS"]))?.number(1)
    }
}

/// The letters of a name, without the case, the punctuation and ESRI's prefix, in which tools differ.
pub(super) fn letters(name: &str) -> impl Iterator<Item = char> {
    let name = name.strip_prefix("D_").unwrap_or(name);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

pub(super) fn plain(name: &str) -> String {
    letters(name).collect()
}

/// Whether `name` is a real name, and not a filler such as "unknown".
pub(super) fn is_name(name: &str) -> bool {
    let (name, fillers) = (plain(name), ["unknown", "unnamed", "notspecified", "userdefined"]);
    !name.is_empty() && !fillers.iter().any(|word| name.starts_with(word))
}
