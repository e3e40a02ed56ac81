//! The crates' errors as Python's exceptions.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(passerby, Error, PyValueError, "A scenario, a file or an argument was refused.");

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// An exception, to which `?` converts the errors of either side.
#[derive(Debug)]
pub(crate) struct Failure(PyErr);

impl Failure {
    pub(crate) fn new(message: impl ToString) -> Self {
        Self(Error::new_err(message.to_string()))
    }
}

impl From<passerby_scenario::Error> for Failure {
    fn from(error: passerby_scenario::Error) -> Self {
        Self::new(error)
    }
}

impl From<passerby_core::Error> for Failure {
    fn from(error: passerby_core::Error) -> Self {
        Self::new(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}
