//! The library's small types, and the words and numbers that Python has for them.

use std::str::FromStr;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use pyo3::{Borrowed, IntoPyObjectExt};
use quadmask::Direction;
use quadmask::dataset::SampleType;
use quadmask::geo::{Area, Length, Spacing};
use quadmask::io::Value;

use crate::work::{invalid, raised};

/// An expression in which `$name` is the Rust type of a sample type's values.
macro_rules! with_type {
    ($sample:expr, |$name:ident| $result:expr) => {
        with_type!($sample, $name, $result, Bool bool, U8 u8, I8 i8, U16 u16, I16 i16, I32 i32, U64 u64, I64 i64, F32 f32, F64 f64)
    };
    ($sample:expr, $name:ident, $result:expr, $($variant:ident $type:ty),*) => {
        match $sample {
            $(quadmask::dataset::SampleType::$variant => {
                type $name = $type;
                $result
            })*
            // Colors also take this arm.
            _ => {
                type $name = u32;
                $result
            }
        }
    };
}

pub fn parsed<T: FromStr<Err = quadmask::Error>>(text: &str) -> PyResult<T> {
    text.parse().map_err(|error: quadmask::Error| invalid(format!("{text:?}: {}", error.problem())))
}

/// Parses a length or an area, and issues a notice if the text has a second likely reading.
fn measure<T: FromStr<Err = quadmask::Error>>(py: Python<'_>, text: &str) -> PyResult<T> {
    let found = parsed(text)?;
    crate::work::warn(py, quadmask::io::Notice::of_amount(text).as_slice()).map(|()| found)
}

/// The choice that a word names.
pub fn chosen<T: Copy>(word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    found.map(|choice| choice.1).ok_or_else(|| {
        invalid(format!(
            "{word:?} is none of {:?}; give one of those",
            Vec::from_iter(choices.iter().map(|choice| choice.0))
        ))
    })
}

pub fn sample_type(name: &str) -> PyResult<SampleType> {
    use SampleType::*;
    let mut all = [Bool, U8, I8, U16, I16, U32, I32, U64, I64, F32, F64, Color].into_iter();
    all.find(|own| own.to_string() == name)
        .ok_or_else(|| invalid(format!("a tree cannot hold {name}")))
}

pub fn direction(word: &str) -> PyResult<Direction> {
    const NAMES: [&str; 8] = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
    chosen(word, &std::array::from_fn::<_, 8, _>(|i| (NAMES[i], Direction::ALL[i])))
}

/// A pixel's value, which in Python is an integer or a float. A color is 0xRRGGBB.
#[derive(Clone, Copy)]
pub struct Number(pub Value);

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        number.0
    }
}

impl<'py> FromPyObject<'_, 'py> for Number {
    type Error = PyErr;

    fn extract(item: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let whole = item
            .extract::<i64>()
            .map(Value::from)
            .or_else(|_| item.extract::<u64>().map(Value::from));
        let found = whole.or_else(|_| item.extract::<f64>().map(Value::from));
        found.map(Self).map_err(|_| {
            PyTypeError::new_err("a value is a number; give one, or a list or a range of them")
        })
    }
}

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0.to_i128() {
            Some(negative @ ..0) => (negative as i64).into_bound_py_any(py),
            Some(whole) => (whole as u64).into_bound_py_any(py),
            None => self.0.to_f64().into_bound_py_any(py),
        }
    }
}

/// A length in pixels, or text such as "0.25m".
pub struct Radius(pub Length);

impl<'py> FromPyObject<'_, 'py> for Radius {
    type Error = PyErr;

    fn extract(item: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if item.is_instance_of::<PyString>() {
            measure(item.py(), item.extract()?).map(Self)
        } else {
            Ok(Self(item.extract::<f64>()?.into()))
        }
    }
}

/// An area in pixels, or text such as "10ha".
#[derive(Clone, Copy)]
pub struct Amount(pub Area);

impl<'py> FromPyObject<'_, 'py> for Amount {
    type Error = PyErr;

    fn extract(item: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if item.is_instance_of::<PyString>() {
            measure(item.py(), item.extract()?).map(Self)
        } else {
            Ok(Self(item.extract::<u64>()?.into()))
        }
    }
}

/// Sizes with x first, and a unit.
pub type Sizes = (Vec<f64>, Option<String>);

pub fn spacing((sizes, unit): Sizes) -> PyResult<Spacing> {
    let unit = unit.as_deref().map(parsed).transpose()?;
    Ok(unit.into_iter().fold(Spacing::new(sizes).map_err(raised)?, Spacing::with_unit))
}
