//! From Rust's errors and panics to Python's exceptions, whose classes are in `errors.py`.

use std::any::Any;
use std::fmt::Display;

use arcwise::model;
use pyo3::exceptions::PyTypeError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(arcwise.errors, AlgorithmError);
import_exception!(arcwise.errors, FormatError);
import_exception!(arcwise.errors, InternalError);
import_exception!(arcwise.errors, ModelError);

/// Turns the error of a result into an exception.
pub(crate) trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T, E: Into<model::Error>> OrRaise<T> for Result<T, E> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| match error.into() {
            model::Error::Algorithm(error @ arcwise::Error::InvalidQuestion { .. }) => invalid(error),
            model::Error::Algorithm(error) => AlgorithmError::new_err(error.to_string()),
            error => invalid(error),
        })
    }
}

pub(crate) fn invalid(reason: impl Display) -> PyErr {
    ModelError::new_err(reason.to_string())
}

/// The `TypeError` for `found`, where `wanted` was needed.
pub(crate) fn expected(wanted: &str, found: &Bound<'_, PyAny>) -> PyErr {
    match found.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {wanted}, not {name}")),
        Err(error) => error,
    }
}

pub(crate) fn from_panic(payload: &(dyn Any + Send)) -> PyErr {
    let message = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
    InternalError::new_err(format!("this is a bug in arcwise: {}", message.unwrap_or("it panicked")))
}
