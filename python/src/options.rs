//! The keywords of reading and writing.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use quadmask::io::{Options, Value, Values};
use quadmask::{Color, Limits, Rect, Threshold};

use crate::data::Data;
use crate::words::{Number, chosen, parsed, spacing};
use crate::work::{invalid, is_interrupted, raised};

pub fn options(keywords: &Bound<'_, PyDict>, usual: Limits) -> PyResult<Options> {
    let mut options = Options::new().stop_when(is_interrupted);
    let (mut values, mut threshold, mut inverts) = (None::<Values>, None::<Threshold>, false);
    for (key, item) in keywords {
        let text = || item.str().map(|text| text.to_string());
        match &*key.extract::<String>()? {
            "value" => values = Some(parsed(&text()?)?),
            "threshold" => threshold = Some(parsed(&text()?)?),
            "invert" => inverts = item.is_truthy()?,
            "band" => options = options.band(parsed(&text()?)?),
            "page" => options = options.page(item.extract()?),
            "nodata" if !item.is_instance_of::<PyString>() => {
                options = options.nodata(item.extract::<Number>()?)
            }
            "nodata" if text()? == "none" => options = options.without_nodata(),
            "nodata" => options = options.nodata(parsed::<Value>(&text()?)?),
            "unknown" => {
                options = options.unknown(chosen(
                    &text()?,
                    &[("blocked", Color::Black), ("free", Color::White)],
                )?)
            }
            "stack" => options = if item.is_truthy()? { options.volume() } else { options },
            "like" => {
                options = options
                    .like(item.extract::<PyRef<'_, Data>>()?.get().quadtree().map_err(raised)?)
            }
            "field" => options = options.field(text()?),
            "image" => options = options.image(text()?),
            "spacing" => options = options.spacing(spacing(item.extract()?)?),
            "crop" => {
                let [x, y, width, height] = item.extract()?;
                options = options.window(Rect::new(x, y, width, height));
            }
            "bounds" => {
                let (bounds, meant): ([f64; 4], String) = item.extract()?;
                options = options.bounds(bounds, parsed(&meant)?);
            }
            limit if limit.starts_with("max_") => {}
            "all_touched" => {
                options = if item.is_truthy()? { options.all_touched() } else { options }
            }
            "cog" => options = if item.is_truthy()? { options.cog() } else { options },
            "wgs84" => options = if item.is_truthy()? { options.wgs84() } else { options },
            "bits" => {
                options = if chosen(&text()?, &[("1", false), ("8", true)])? {
                    options.eight_bits()
                } else {
                    options
                }
            }
            other => return Err(PyTypeError::new_err(format!("there is no keyword {other:?}"))),
        }
    }
    let options = options.limits(limits(keywords, usual)?);
    Ok(match (values, threshold) {
        (Some(_), Some(_)) => return Err(invalid("give value or threshold, not both")),
        (Some(values), None) => options.values(if inverts { values.inverted() } else { values }),
        (None, None) if !inverts => options,
        (None, threshold) => {
            let threshold = threshold.unwrap_or_default();
            options.threshold(if inverts { threshold.inverted() } else { threshold })
        }
    })
}

/// `usual` with the limits that are among the keywords.
pub fn limits(keywords: &Bound<'_, PyDict>, usual: Limits) -> PyResult<Limits> {
    let setters = [
        ("max_pixels", Limits::max_pixels as fn(_, _) -> _),
        ("max_width", Limits::max_width),
        ("max_nodes", Limits::max_nodes),
        ("max_decoder_bytes", Limits::max_decoder_bytes),
    ];
    setters.into_iter().try_fold(usual, |limits, (name, set)| {
        keywords.get_item(name)?.map_or(Ok(limits), |item| Ok(set(limits, item.extract()?)))
    })
}
