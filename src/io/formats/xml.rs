//! The parts of an XML document that a reader asks for.

/// The most bytes in a document.
pub(super) const MAX_BYTES: u64 = 32 << 20;

#[derive(Default)]
pub(super) struct Element {
    pub(super) name: String,
    attributes: Vec<(String, String)>,
    pub(super) text: String,
    children: Vec<Element>,
}

impl Element {
    /// The root and, below it, the elements with the `wanted` names. An error is in plain words.
    #[cfg(feature = "aux-xml")]
    pub(super) fn parse(bytes: &[u8], wanted: &[&str]) -> Result<Self, &'static str> {
        use xml::reader::{EventReader, XmlEvent};
        const MAX_DEPTH: usize = 64;
        /// Room for a few color tables of 16 bits.
        const MAX_ELEMENTS: usize = 1 << 18;
        const TOO_LARGE: &str = "it is too large";

        if bytes.len() as u64 > MAX_BYTES {
            return Err(TOO_LARGE);
        }
        // GDAL copies text in any encoding into its files.
        let text = super::text::decode(bytes);
        // It is UTF-8 now, whatever its declaration says.
        let declared =
            text.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
        let text = declared.map_or(&*text, |(_, body)| body);
        let (mut open, mut kept) = (Vec::<Self>::new(), 0);
        for event in EventReader::new(text.as_bytes()).into_iter().map_while(Result::ok) {
            match event {
                XmlEvent::StartElement { .. }
                    if open.len() == MAX_DEPTH || kept == MAX_ELEMENTS =>
                {
                    return Err(TOO_LARGE);
                }
                XmlEvent::StartElement { name, attributes, .. } => {
                    let attributes =
                        attributes.into_iter().map(|a| (a.name.local_name, a.value)).collect();
                    open.push(Self { name: name.local_name, attributes, ..Self::default() });
                }
                XmlEvent::Characters(text) | XmlEvent::CData(text) => {
                    if let Some(element) = open.last_mut() {
                        element.text += &text;
                    }
                }
                XmlEvent::EndElement { .. } => match (open.pop(), open.last_mut()) {
                    (Some(root), None) => return Ok(root),
                    (Some(child), Some(parent)) if wanted.contains(&child.name.as_str()) => {
                        parent.children.push(child);
                        kept += 1;
                    }
                    _ => {}
                },
                // GDAL writes none, and its entities could grow without bound.
                XmlEvent::Doctype { .. } => return Err("it has a DOCTYPE"),
                _ => {}
            }
        }
        Err("it is not well-formed XML")
    }

    #[cfg(not(feature = "aux-xml"))]
    pub(super) fn parse(_: &[u8], _: &[&str]) -> Result<Self, &'static str> {
        Err("this build lacks the feature aux-xml")
    }

    pub(super) fn children(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children(name).next()
    }

    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn has(&self, attribute: &str, value: &str) -> bool {
        self.attribute(attribute).is_some_and(|own| own.eq_ignore_ascii_case(value))
    }
}
