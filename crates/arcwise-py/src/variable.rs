//! The three classes of variables.

use arcwise::Domain;
use arcwise::model::{self, AnyExpr, AnyVar};
use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyRange, PyString, PyTuple};

use crate::answer::Shown;
use crate::arguments::{Flat, Item};
use crate::error::expected;
use crate::expr::{BoolExpr, IntExpr, Statement, no_truth_value, not_implemented};
use crate::predicate::Exceptions;

/// What every variable knows of itself.
#[derive(Clone)]
pub(crate) struct Variable {
    pub(crate) handle: AnyVar,
    pub(crate) name: Box<str>,
    pub(crate) domain: Domain,
    pub(crate) is_boolean: bool,
    /// Those of its model.
    pub(crate) exceptions: Exceptions,
}

/// A variable that takes an integer. `Model.int_var` makes one.
#[pyclass(frozen, extends = IntExpr, module = "arcwise")]
pub(crate) struct IntVar(Variable);

/// A variable that is true or false. `Model.bool_var` makes one.
#[pyclass(frozen, extends = BoolExpr, module = "arcwise")]
pub(crate) struct BoolVar(Variable);

/// A variable that takes one of some strings. It has `==` and `!=`, and no arithmetic. `Model.symbol_var` makes one.
#[pyclass(frozen, module = "arcwise")]
pub(crate) struct SymbolVar(pub(crate) Variable);

impl Variable {
    pub(crate) fn of<'a>(object: &'a Bound<'_, PyAny>) -> Option<&'a Self> {
        (object.cast::<IntVar>().map(|variable| &variable.get().0))
            .or_else(|_| object.cast::<BoolVar>().map(|variable| &variable.get().0))
            .or_else(|_| object.cast::<SymbolVar>().map(|variable| &variable.get().0))
            .ok()
    }

    /// A new object of the class that suits it.
    pub(crate) fn into_object(self, py: Python<'_>, model: &model::Model) -> PyResult<Py<PyAny>> {
        let truth = model.as_bool(self.handle).filter(|_| self.is_boolean);
        Ok(match (truth, self.handle.as_int()) {
            (Some(truth), _) => Py::new(py, Statement(truth.into()).initializer().add_subclass(BoolVar(self)))?.into(),
            (_, Some(integer)) => {
                Py::new(py, PyClassInitializer::from(IntExpr::whole(integer)).add_subclass(IntVar(self)))?.into()
            }
            _ => Py::new(py, SymbolVar(self))?.into(),
        })
    }

    /// A range if the values are consecutive integers, since there may be billions, and else a tuple.
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        if !self.is_boolean && !self.domain.is_symbolic() && self.domain.runs().count() == 1 {
            let (low, high) = self.domain.bounds().into_inner();
            return py.get_type::<PyRange>().call1((low, i128::from(high) + 1));
        }
        let values = (0..self.domain.len()).map(|index| Shown::new(self.domain.value(index), self.is_boolean));
        Ok(PyTuple::new(py, values)?.into_any())
    }
}

impl Item for Variable {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        Self::of(object).cloned().ok_or_else(|| expected("a variable", object))
    }
}

impl Item for AnyVar {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        Variable::of(object).map(|variable| variable.handle).ok_or_else(|| expected("a variable", object))
    }
}

macro_rules! variable_methods {
    ($class:ident { $($own:tt)* }) => {
        #[pymethods]
        impl $class {
            /// Its name, which no other variable of its model has.
            #[getter]
            fn name(&self) -> &str {
                &self.0.name
            }

            /// The values that it may take, in the order that tables of costs follow.
            #[getter]
            fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
                self.0.values(py)
            }

            fn __repr__(&self) -> &str {
                &self.0.name
            }

            $($own)*
        }
    };
}

variable_methods!(IntVar {});
variable_methods!(BoolVar {});
variable_methods!(SymbolVar {
    fn __richcmp__<'py>(&self, other: &Bound<'py, PyAny>, operator: CompareOp) -> PyResult<Bound<'py, PyAny>> {
        if other.is_none() {
            return Ok(not_implemented(other.py()));
        }
        if !other.is_instance_of::<PyString>() && !other.is_instance_of::<Self>() {
            return Err(expected("a string or a symbolic variable to compare a symbolic variable with", other));
        }
        let (own, operand) = (AnyExpr::from(self.0.handle), AnyExpr::read(other)?);
        match operator {
            CompareOp::Eq => Statement(own.eq(operand)).into_bound_py_any(other.py()),
            CompareOp::Ne => Statement(own.ne(operand)).into_bound_py_any(other.py()),
            _ => Err(PyTypeError::new_err("symbols have no order: compare their `.position`")),
        }
    }

    fn __hash__(this: &Bound<'_, Self>) -> usize {
        this.as_ptr().addr().rotate_right(4)
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(no_truth_value())
    }

    /// It equals one of `values`.
    fn is_in(&self, values: Flat<AnyExpr>) -> Statement {
        Statement(AnyExpr::from(self.0.handle).is_in(values.0))
    }

    /// The position of its symbol among its `values`, as an expression.
    #[getter]
    fn position(&self) -> IntExpr {
        IntExpr::whole(self.0.handle.as_symbol().expect("a symbolic variable").position())
    }
});
