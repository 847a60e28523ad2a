//! The library's tables, as dictionaries of arrays.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use quadmask::dataset::{Column, Samples, Table};

use crate::work::{raised, warn};

pub type Columns<'py> = PyResult<Bound<'py, PyDict>>;

/// A table's columns by their names, and its parts as further dictionaries. Its notices become warnings.
pub fn columns(py: Python<'_>, table: Table) -> Columns<'_> {
    warn(py, table.notices())?;
    let ((own, parts), all) = (table.into_parts(), PyDict::new(py));
    for (name, column) in own {
        match column {
            // Between types of one size, `collect` keeps the list's memory.
            Column::Counts(items) => all.set_item(
                name,
                Vec::from_iter(items.into_iter().map(u64::cast_signed)).into_pyarray(py),
            )?,
            Column::Reals(items) => all.set_item(name, items.into_pyarray(py))?,
            Column::Values(items) => all.set_item(name, array(py, &items)?)?,
            Column::Texts(items) => all.set_item(name, items)?,
            _ => {}
        }
    }
    for (name, part) in parts {
        all.set_item(name, columns(py, part)?)?;
    }
    Ok(all)
}

pub fn array<'py>(py: Python<'py>, values: &Samples) -> PyResult<Bound<'py, PyAny>> {
    with_type!(values.sample_type(), |T| Ok(values
        .to_vec::<T>()
        .map_err(raised)?
        .into_pyarray(py)
        .into_any()))
}
