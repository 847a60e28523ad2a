//! Running the library from Python: the GIL, Ctrl-C, errors and notices.

use std::cell::{Cell, RefCell};
use std::ffi::CString;
use std::io;
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use quadmask::{Error, ErrorKind, Setting};

pyo3::create_exception!(
    quadmask,
    Notice,
    PyUserWarning,
    "A sign that a result may not be what was meant."
);

thread_local! {
    /// The exception that Python raised while the library ran. The library only knows that it was stopped.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
    static IS_MUTED: Cell<bool> = const { Cell::new(false) };
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Runs `job` with the GIL released.
pub fn work<T: Send>(
    py: Python<'_>,
    job: impl FnOnce() -> quadmask::Result<T> + Send,
) -> PyResult<T> {
    let result = py.detach(job);
    RAISED.take().map_or_else(|| result.map_err(raised), Err)
}

/// Whether a Python signal handler has raised. The check takes the GIL, so it is made only now and then.
pub fn is_interrupted() -> bool {
    if LAST_LOOK.get().is_none_or(|last| last.elapsed() > Duration::from_millis(50)) {
        Python::try_attach(|py| py.check_signals().unwrap_or_else(|error| RAISED.set(Some(error))));
        LAST_LOOK.set(Some(Instant::now()));
    }
    RAISED.with_borrow(Option::is_some)
}

pub fn raised(error: Error) -> PyErr {
    let (message, cause) = (error.spelled(as_keyword), error.io_error());
    match (error.kind(), cause.and_then(io::Error::raw_os_error)) {
        (ErrorKind::Io, Some(code)) => {
            let words = io::Error::from_raw_os_error(code).to_string();
            let words = words.split(" (os error").next().unwrap_or_default().to_owned();
            let path = error.path().map(|path| path.as_os_str().to_owned());
            // Python picks the subclass by the number. On Windows that is no errno, and goes last.
            if cfg!(windows) {
                PyOSError::new_err((0, words, path, code))
            } else {
                PyOSError::new_err((code, words, path))
            }
        }
        (ErrorKind::Io, None)
            if cause.is_none_or(|cause| cause.kind() != io::ErrorKind::OutOfMemory) =>
        {
            PyOSError::new_err(message)
        }
        (ErrorKind::Io | ErrorKind::OutOfMemory | ErrorKind::LimitExceeded(_), _) => {
            PyMemoryError::new_err(message)
        }
        (ErrorKind::SearchLimit, _) => PyRuntimeError::new_err(message),
        _ => invalid(message),
    }
}

pub fn invalid(message: impl Into<String>) -> PyErr {
    PyValueError::new_err(message.into())
}

pub fn warn(py: Python<'_>, notices: &[quadmask::io::Notice]) -> PyResult<()> {
    notices.iter().try_for_each(|own| notice(py, &own.spelled(as_keyword)))
}

/// Mutes or unmutes this thread's notices, and returns whether they were muted. A tile's task mutes them, since it
/// would only repeat the notices of the calling process.
#[pyfunction]
pub fn mute(is_muted: bool) -> bool {
    IS_MUTED.replace(is_muted)
}

/// Warns at the line that called the package.
#[pyfunction]
pub fn notice(py: Python<'_>, text: &str) -> PyResult<()> {
    if IS_MUTED.get() {
        return Ok(());
    }
    let sys = py.import("sys")?;
    let is_own = |depth: &i32| {
        let frame = sys.call_method1("_getframe", (*depth,));
        let package = frame.and_then(|frame| frame.getattr("f_globals")?.get_item("__package__"));
        let name = package.and_then(|name| name.extract::<String>());
        name.is_ok_and(|name| name.split('.').next() == Some("quadmask"))
    };
    let level = 1 + (0..).take_while(is_own).count() as i32;
    PyErr::warn(py, &py.get_type::<Notice>(), &CString::new(text.replace('\0', " "))?, level)
}

/// Spells an option that the library recommends as a Python keyword.
fn as_keyword(setting: Setting<'_>) -> String {
    if setting.name() == "onto" {
        return "resample(like=)".to_owned();
    }
    let value = match setting.value() {
        Some(text) if text.parse::<f64>().is_ok_and(f64::is_finite) => text.to_owned(),
        Some(text) => format!("'{text}'"),
        None => if setting.is_switch() { "True" } else { "" }.to_owned(),
    };
    format!("{}={value}", setting.name())
}
