//! Python functions as relations.
//!
//! An engine expects `true` or `false`, and any answer that we made up after an exception could break its invariants.
//! So the exception is put aside, the engine's stack is unwound, and [`Exceptions::catch`] raises it again unchanged.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use arcwise::model;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::answer::Shown;
use crate::arguments::Flat;
use crate::error::{expected, from_panic, invalid};
use crate::expr::Statement;
use crate::variable::Variable;

/// What the functions of one model have raised. The panic's payload cannot carry it, since a thread pool may drop that.
#[derive(Clone, Default)]
pub(crate) struct Exceptions(Arc<Mutex<Vec<PyErr>>>);

impl Exceptions {
    fn throw(&self, exception: Option<PyErr>) -> ! {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).extend(exception);
        resume_unwind(Box::new(()))
    }

    /// Runs `work`, and turns an unwinding into the exception that caused it.
    pub(crate) fn catch<T>(&self, work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
            let raised = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
            Err(raised.unwrap_or_else(|| from_panic(&*payload)))
        })
    }
}

/// `test` is true of the values of `scope`, which it gets as one argument each.
///
/// It must always give the same answer for the same values, and is called on another thread. Engines can only try
/// values on a function, so on more than a few variables an expression or a global constraint is far faster.
#[pyfunction]
pub(crate) fn predicate(scope: Flat<Variable>, test: Bound<'_, PyAny>) -> PyResult<Statement> {
    if !test.is_callable() {
        return Err(expected("a function", &test));
    }
    let (scope, test) = (scope.0, test.unbind());
    let exceptions = scope.first().ok_or_else(|| invalid("a predicate needs a variable"))?.exceptions.clone();
    let handles: Vec<_> = scope.iter().map(|variable| variable.handle).collect();
    Ok(Statement(model::predicate(handles, move |integers| {
        // There is no interpreter to attach to once Python is shutting down.
        match Python::try_attach(|py| call(test.bind(py), &scope, integers)) {
            Some(Ok(holds)) => holds,
            failure => exceptions.throw(failure.and_then(Result::err)),
        }
    })))
}

fn call(test: &Bound<'_, PyAny>, scope: &[Variable], integers: &[i64]) -> PyResult<bool> {
    let value = |(variable, &integer): (&Variable, &i64)| {
        let index = variable.domain.index_of(integer).expect("engines try only the values of a domain");
        Shown::new(variable.domain.value(index), variable.is_boolean)
    };
    test.call1(PyTuple::new(test.py(), scope.iter().zip(integers).map(value))?)?.is_truthy()
}
