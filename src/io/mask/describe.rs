//! Puts what was found in a file into words, and tells when the default rule is likely wrong.

use crate::advice::{BAND, STACK, THRESHOLD, VALUE};
use crate::io::formats::decoder::{Decoded, Request, further_pages};
use crate::sample::{Band, Findings, Model, Rule, Value};

/// The most values that a line lists.
const LISTED: usize = 24;

/// Which pixels are BLACK.
pub(super) fn region(findings: &Findings, request: &Request) -> String {
    let mut text = findings.region.clone();
    match request.view.band {
        Some(Band::Number(number)) => text += &format!(", in band {number}"),
        Some(Band::Alpha) => text += ", in the alpha band",
        None => {}
    }
    if let Some(page) = request.page {
        text += &format!(", on page {page}");
    }
    if findings.layout.nodata.is_some() || findings.layout.valid.is_some() {
        text += ", except nodata";
    }
    text
}

/// What the file stores.
pub(super) fn contents(findings: &Findings, pages: u32) -> String {
    let layout = &findings.layout;
    let parts = [
        Some(format!("{}, with {}", findings.stored, values(findings))),
        layout.nodata.map(|value| format!("nodata is {value}")),
        layout.valid.as_ref().map(|_| "a mask band marks nodata".to_owned()),
        (layout.channels > 1).then(|| format!("{} bands", layout.channels)),
        (pages > 1).then(|| format!("{pages} pages")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

fn values(findings: &Findings) -> String {
    let Some(values) = &findings.values else { return "many values".to_owned() };
    let mut words: Vec<String> = values.iter().map(Value::to_string).collect();
    if words.len() > LISTED {
        words.splice(LISTED - 1..words.len() - 1, ["…".to_owned()]);
    }
    words.extend(findings.has_transparent.then(|| "transparent".to_owned()));
    match &*words {
        [] => "no data".to_owned(),
        [only] => format!("only the value {only}"),
        [rest @ .., last] => format!("the values {} and {last}", rest.join(", ")),
    }
}

/// The doubts about a mask that was read by `rule`.
pub(super) fn notices(
    findings: &Findings,
    rule: &Rule,
    request: &Request,
    &Decoded { pages, can_stack, .. }: &Decoded,
) -> Vec<String> {
    let mut notices = Vec::new();
    if rule.is_default() {
        notices.extend(doubt(findings));
    } else if !findings.can_match {
        notices
            .push(format!("no pixel can have such a value; the file is {}", contents(findings, 1)));
    }
    if pages > 1 && request.page.is_none() {
        let mut notice = further_pages(pages);
        if findings.layout.model == Model::Labels && request.view.band.is_none() {
            notice += &format!(", or with {BAND} if an array's last axis holds channels");
        }
        if can_stack {
            notice += &format!("; {STACK} reads all as a volume");
        }
        notices.push(notice);
    }
    notices
}

fn doubt(findings: &Findings) -> Option<String> {
    let has_brightness = findings.layout.model != Model::Labels;
    let are_classes = has_brightness && findings.values.is_some() && !findings.is_photo;
    let problem = match findings.passing {
        _ if findings.is_one_color => "all come out as one color",
        2.. if are_classes => "several are dark and count as the region",
        _ => return None,
    };
    let example = findings.values.as_ref().and_then(|values| values.get(1).or(values.first()));
    let starts_at_zero =
        findings.values.iter().flatten().take(1).any(|value| value.to_f64() == 0.0);
    let option = match example {
        _ if findings.has_transparent && findings.is_one_color => {
            format!("{} and {}", BAND.to("alpha"), VALUE.to("1.."))
        }
        Some(value) if starts_at_zero && findings.layout.model == Model::Gray => {
            format!("an option such as {} or {}", VALUE.to(value), THRESHOLD.to("nonzero"))
        }
        Some(value) => format!("an option such as {}", VALUE.to(value)),
        None => format!("{VALUE} or {}", THRESHOLD.to("otsu")),
    };
    Some(format!(
        "the image has {}, and {problem}; pick the region with {option}",
        values(findings)
    ))
}

/// Whether the region is the dark pixels only because no rule was given. In a file where zero is white, such as a PBM,
/// the dark pixels are the set bits, so they are surely the intended region.
pub(super) fn is_dark_by_default(findings: &Findings, rule: &Rule) -> bool {
    let is_meant = matches!(findings.layout.model, Model::Labels | Model::WhiteIsZero);
    rule.is_default() && !rule.is_inverted() && !is_meant
}

/// Whether several numbers besides 0 are all the region, only because no rule was given.
pub(super) fn has_classes(findings: &Findings, rule: &Rule) -> bool {
    let are_several =
        |values: &Vec<Value>| values.iter().filter(|value| value.to_f64() != 0.0).count() > 1;
    rule.is_default()
        && findings.layout.model == Model::Labels
        && findings.values.as_ref().is_none_or(are_several)
}

/// Whether the file seems to have three classes or more, and no rule picks among them. Too many values to list are taken
/// for classes if they are wider than the samples of a photograph.
pub(super) fn is_label_map(findings: &Findings, rule: &Rule) -> bool {
    let (layout, is_array) = (&findings.layout, findings.layout.model == Model::Labels);
    rule.is_default()
        && match &findings.values {
            Some(values) => {
                values.len() > 2 && (is_array || !findings.is_photo || layout.sample.bits() > 8)
            }
            None => is_array || (layout.sample.bits() > 8 && layout.model.channels() == 1),
        }
}
