//! Running the library from Python: the GIL, Ctrl-C, errors and notices.

use std::cell::{Cell, RefCell};
use std::ffi::CString;
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use quadmask::{Error, ErrorKind};

pyo3::create_exception!(
    quadmask,
    Notice,
    PyUserWarning,
    "A sign that a result may not be what was meant."
);

thread_local! {
    /// What Python raised while the library ran. That only knows that it was stopped.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Runs `job` while other Python threads do.
pub fn work<T: Send>(
    py: Python<'_>,
    job: impl FnOnce() -> quadmask::Result<T> + Send,
) -> PyResult<T> {
    let result = py.detach(job);
    RAISED.take().map_or_else(|| result.map_err(raised), Err)
}

/// Keeps an exception for `work` to raise.
pub fn keep(error: PyErr) {
    RAISED.set(Some(error));
}

/// Whether a signal's handler has raised. Looking takes the GIL, so it does that only now and then.
pub fn is_interrupted() -> bool {
    if LAST_LOOK.get().is_none_or(|last| last.elapsed() > Duration::from_millis(50)) {
        Python::try_attach(|py| py.check_signals().unwrap_or_else(keep));
        LAST_LOOK.set(Some(Instant::now()));
    }
    RAISED.with_borrow(Option::is_some)
}

pub fn raised(error: Error) -> PyErr {
    let number = error.io_error().and_then(std::io::Error::raw_os_error);
    match (error.kind(), number) {
        // Python picks the subclass by the number.
        (ErrorKind::Io, Some(number)) => {
            let words = std::io::Error::from_raw_os_error(number).to_string();
            let words = words.split(" (os error").next().unwrap_or_default().to_owned();
            PyOSError::new_err((
                number,
                words,
                error.path().map(|path| path.as_os_str().to_owned()),
            ))
        }
        (ErrorKind::Io, None) => PyOSError::new_err(with_keywords(&error)),
        (ErrorKind::OutOfMemory | ErrorKind::LimitExceeded(_), _) => {
            PyMemoryError::new_err(with_keywords(&error))
        }
        (ErrorKind::SearchLimit, _) => PyRuntimeError::new_err(with_keywords(&error)),
        _ => invalid(with_keywords(&error)),
    }
}

pub fn invalid(message: impl Into<String>) -> PyErr {
    PyValueError::new_err(message.into())
}

pub fn warn(py: Python<'_>, notices: impl IntoIterator<Item = impl ToString>) -> PyResult<()> {
    notices.into_iter().try_for_each(|own| notice(py, &with_keywords(&own)))
}

/// Warns at the line that called the package.
#[pyfunction]
pub fn notice(py: Python<'_>, text: &str) -> PyResult<()> {
    let sys = py.import("sys")?;
    let is_own = |depth: &i32| {
        let frame = sys.call_method1("_getframe", (*depth,));
        let package = frame.and_then(|frame| frame.getattr("f_globals")?.get_item("__package__"));
        package.and_then(|name| name.eq("quadmask")).unwrap_or(false)
    };
    let level = 1 + (0..).take_while(is_own).count() as i32;
    PyErr::warn(py, &py.get_type::<Notice>(), &CString::new(text.replace('\0', " "))?, level)
}

/// The library's advice names flags, such as `--max-nodes`, which here are the keywords `max_nodes=`.
fn with_keywords(message: &impl ToString) -> String {
    let message = message.to_string();
    let mut parts = message.split(" --");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| {
        let (flag, rest) = part.split_at(
            part.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(part.len()),
        );
        format!("{all} {}={}", flag.replace('-', "_"), rest.trim_start_matches('='))
    })
}
