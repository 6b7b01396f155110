//! Expressions, and Python's operators on them.

use arcwise::model;
use pyo3::basic::CompareOp;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyNotImplemented, PyString};
use pyo3::{BoundObject, IntoPyObjectExt};

use crate::arguments::{Flat, Item, One, number};
use crate::decimal::Decimal;
use crate::error::expected;

type Object<'py> = Bound<'py, PyAny>;

/// A number computed from variables, with `+`, `-`, `*`, `//`, `%`, `**`, `abs` and the six comparisons.
///
/// `//` and `%` round as they do on Python's integers. A division by zero or an index out of range makes the nearest
/// comparison around it false. Coefficients may be floats.
#[pyclass(frozen, subclass, module = "arcwise")]
pub(crate) struct IntExpr(pub(crate) Decimal);

/// A statement about variables: a comparison, a global constraint, or logic on those with `&`, `|`, `^` and `~`.
///
/// In arithmetic it counts as 1 or 0.
#[pyclass(frozen, subclass, extends = IntExpr, module = "arcwise")]
pub(crate) struct BoolExpr(pub(crate) model::BoolExpr);

/// A statement on its way to Python.
pub(crate) struct Statement(pub(crate) model::BoolExpr);

impl Statement {
    pub(crate) fn initializer(self) -> PyClassInitializer<BoolExpr> {
        PyClassInitializer::from(IntExpr::whole(&self.0)).add_subclass(BoolExpr(self.0))
    }
}

impl<'py> IntoPyObject<'py> for Statement {
    type Target = BoolExpr;
    type Output = Bound<'py, BoolExpr>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Bound::new(py, self.initializer())
    }
}

pub(crate) fn not_implemented(py: Python<'_>) -> Object<'_> {
    PyNotImplemented::get(py).into_bound().into_any()
}

pub(crate) fn no_truth_value() -> PyErr {
    PyTypeError::new_err(
        "an expression is neither true nor false until the model is solved. Write `(a < b) & (b < c)` for `a < b < c`; \
         `&`, `|` and `~` for `and`, `or` and `not`; `p.implies(q)` for `if`; `x.is_in(values)` for `in`; and arcwise's \
         `min`, `max`, `all` and `any` for Python's. Read a value with `result[x]`",
    )
}

impl IntExpr {
    pub(crate) fn whole(expr: impl Into<model::IntExpr>) -> Self {
        Self(Decimal::whole(expr))
    }

    /// The result of a binary operator, or `NotImplemented`, so that Python asks `other`.
    fn binary<'py>(
        &self,
        other: &Object<'py>,
        operator: impl FnOnce(Decimal, Decimal) -> PyResult<Decimal>,
    ) -> PyResult<Object<'py>> {
        match number(other)? {
            Some(number) => Self(operator(self.0.clone(), number)?).into_bound_py_any(other.py()),
            None => Ok(not_implemented(other.py())),
        }
    }

    fn on_integers<'py>(
        &self,
        other: &Object<'py>,
        operator: impl FnOnce(model::IntExpr, model::IntExpr) -> model::IntExpr,
    ) -> PyResult<Object<'py>> {
        self.binary(other, |own, other| Ok(Decimal::whole(operator(own.into_integer()?, other.into_integer()?))))
    }

    fn compare(&self, other: Decimal, operator: CompareOp) -> PyResult<model::BoolExpr> {
        let (left, right) = self.0.clone().comparable(other)?;
        Ok(match operator {
            CompareOp::Lt => left.lt(right),
            CompareOp::Le => left.le(right),
            CompareOp::Eq => left.eq(right),
            CompareOp::Ne => left.ne(right),
            CompareOp::Gt => left.gt(right),
            CompareOp::Ge => left.ge(right),
        })
    }
}

#[pymethods]
impl IntExpr {
    /// Tells NumPy's scalars to leave their operators to this class.
    #[classattr]
    fn __array_ufunc__() {}

    fn __add__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.binary(other, |own, other| Ok(own.zip(other, |own, other| own + other)))
    }

    fn __radd__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.binary(other, |own, other| Ok(own.zip(other, |own, other| other + own)))
    }

    fn __sub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.binary(other, |own, other| Ok(own.zip(other, |own, other| own - other)))
    }

    fn __rsub__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.binary(other, |own, other| Ok(own.zip(other, |own, other| other - own)))
    }

    fn __mul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.binary(other, Decimal::times)
    }

    fn __rmul__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.binary(other, |own, other| other.times(own))
    }

    fn __floordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.on_integers(other, |own, other| own.div_floor(other))
    }

    fn __rfloordiv__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.on_integers(other, |own, other| other.div_floor(own))
    }

    fn __mod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.on_integers(other, |own, other| own.mod_floor(other))
    }

    fn __rmod__<'py>(&self, other: &Object<'py>) -> PyResult<Object<'py>> {
        self.on_integers(other, |own, other| other.mod_floor(own))
    }

    fn __pow__<'py>(&self, other: &Object<'py>, modulus: Option<One<model::IntExpr>>) -> PyResult<Object<'py>> {
        self.on_integers(other, |own, other| {
            modulus.into_iter().fold(own.pow(other), |power, by| power.mod_floor(by.0))
        })
    }

    fn __rpow__<'py>(&self, other: &Object<'py>, modulus: Option<One<model::IntExpr>>) -> PyResult<Object<'py>> {
        self.on_integers(other, |own, other| {
            modulus.into_iter().fold(other.pow(own), |power, by| power.mod_floor(by.0))
        })
    }

    fn __truediv__(&self, _other: &Object<'_>) -> PyResult<()> {
        Err(PyTypeError::new_err("expressions have no `/`: write `//` to round down, or multiply by a float"))
    }

    fn __rtruediv__(&self, other: &Object<'_>) -> PyResult<()> {
        self.__truediv__(other)
    }

    fn __neg__(&self) -> Self {
        Self(self.0.map(|own| -own))
    }

    fn __pos__(&self) -> Self {
        Self(self.0.clone())
    }

    fn __abs__(&self) -> Self {
        Self(self.0.map(model::IntExpr::abs))
    }

    /// For an operand of another type Python would fall back on `False`, which a model takes as a constraint.
    fn __richcmp__<'py>(&self, other: &Object<'py>, operator: CompareOp) -> PyResult<Object<'py>> {
        if other.is_none() {
            return Ok(not_implemented(other.py()));
        }
        if other.is_instance_of::<PyString>() {
            return Err(expected("a number to compare an integer expression with", other));
        }
        Statement(self.compare(Decimal::read(other)?, operator)?).into_bound_py_any(other.py())
    }

    fn __hash__(this: &Bound<'_, Self>) -> usize {
        this.as_ptr().addr().rotate_right(4)
    }

    fn __bool__(&self) -> PyResult<bool> {
        Err(no_truth_value())
    }

    fn __index__(&self) -> PyResult<i64> {
        Err(PyTypeError::new_err(
            "an expression has no value until the model is solved. To index a list with it, write \
             `arcwise.Array(items)[x]`. Read a value with `result[x]`",
        ))
    }

    /// It is at least `low` and at most `high`.
    fn between(&self, low: One<Decimal>, high: One<Decimal>) -> PyResult<Statement> {
        Ok(Statement(self.compare(low.0, CompareOp::Ge)? & self.compare(high.0, CompareOp::Le)?))
    }

    /// It equals one of `values`.
    fn is_in(&self, values: Flat<model::IntExpr>) -> PyResult<Statement> {
        Ok(Statement(self.0.clone().into_integer()?.is_in(values.0)))
    }
}

#[pymethods]
impl BoolExpr {
    fn __and__(&self, other: &Object<'_>) -> PyResult<Statement> {
        Ok(Statement(&self.0 & model::BoolExpr::read(other)?))
    }

    fn __rand__(&self, other: &Object<'_>) -> PyResult<Statement> {
        self.__and__(other)
    }

    fn __or__(&self, other: &Object<'_>) -> PyResult<Statement> {
        Ok(Statement(&self.0 | model::BoolExpr::read(other)?))
    }

    fn __ror__(&self, other: &Object<'_>) -> PyResult<Statement> {
        self.__or__(other)
    }

    fn __xor__(&self, other: &Object<'_>) -> PyResult<Statement> {
        Ok(Statement(&self.0 ^ model::BoolExpr::read(other)?))
    }

    fn __rxor__(&self, other: &Object<'_>) -> PyResult<Statement> {
        self.__xor__(other)
    }

    fn __invert__(&self) -> Statement {
        Statement(!&self.0)
    }

    /// If it is true, so is `consequence`.
    fn implies(&self, consequence: One<model::BoolExpr>) -> Statement {
        Statement(self.0.implies(consequence.0))
    }

    /// It is true exactly when `other` is.
    fn iff(&self, other: One<model::BoolExpr>) -> Statement {
        Statement(self.0.iff(other.0))
    }
}
