//! From Python's objects to the operands of the modelling layer.

use arcwise::model::{self, Allowed, AnyExpr};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyRange, PyRangeMethods, PyString, PyTuple};

use crate::decimal::Decimal;
use crate::error::{expected, invalid};
use crate::expr::{BoolExpr, IntExpr};
use crate::variable::SymbolVar;

/// How deep lists may nest. It stops a list that contains itself.
const MOST_DEPTH: usize = 32;

/// What one Python object can stand for.
pub(crate) trait Item: Sized {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self>;
}

/// An argument that is one item.
pub(crate) struct One<T>(pub(crate) T);

/// An argument that is any iterable of items, nested or not, or a single item.
pub(crate) struct Flat<T>(pub(crate) Vec<T>);

impl<'py, T: Item> FromPyObject<'_, 'py> for One<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        T::read(&object).map(Self)
    }
}

impl<'py, T: Item> FromPyObject<'_, 'py> for Flat<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let mut items = Vec::new();
        flatten(&object, 0, &mut items)?;
        Ok(Self(items))
    }
}

fn flatten<T: Item>(object: &Bound<'_, PyAny>, depth: usize, items: &mut Vec<T>) -> PyResult<()> {
    if !is_collection(object)? {
        items.push(T::read(object)?);
        return Ok(());
    }
    if depth == MOST_DEPTH {
        return Err(invalid(format!("lists nest at most {MOST_DEPTH} deep")));
    }
    members(object)?.try_for_each(|member| flatten(&member?, depth + 1, items))
}

fn is_collection(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        return Ok(true);
    }
    let is_single = object.is_instance_of::<IntExpr>()
        || object.is_instance_of::<PyInt>()
        || object.is_instance_of::<PyFloat>()
        || object.is_instance_of::<PyString>();
    Ok(!is_single && object.hasattr(intern!(object.py(), "__iter__"))?)
}

/// Iterates over a collection. To go over a dictionary's keys or a string's letters would be a silent mistake.
pub(crate) fn members<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, pyo3::types::PyIterator>> {
    if object.is_instance_of::<PyDict>() {
        return Err(PyTypeError::new_err("expected a list, not a dict: pass its .values()"));
    }
    if object.is_instance_of::<PyString>() {
        return Err(expected("a list", object));
    }
    object.try_iter()
}

/// An iterable of items, of which none is opened.
impl<T: Item> Item for Vec<T> {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        members(object)?.map(|member| T::read(&member?)).collect()
    }
}

impl Item for i64 {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        object.extract().map_err(|error: PyErr| match error.is_instance_of::<PyOverflowError>(object.py()) {
            true => invalid("an integer overflows 64 bits"),
            false => error,
        })
    }
}

/// The Python value inside a scalar of NumPy.
pub(crate) fn unwrapped<'py>(object: &Bound<'py, PyAny>) -> Option<Bound<'py, PyAny>> {
    let dimensions = object.getattr_opt(intern!(object.py(), "ndim")).ok()??.extract::<usize>().ok()?;
    let value = (dimensions == 0).then(|| object.call_method0(intern!(object.py(), "item")).ok())??;
    (value.is_instance_of::<PyInt>() || value.is_instance_of::<PyFloat>()).then_some(value)
}

/// The number or numeric expression that `object` is, if it is one.
pub(crate) fn number(object: &Bound<'_, PyAny>) -> PyResult<Option<Decimal>> {
    if let Ok(expr) = object.cast::<IntExpr>() {
        Ok(Some(expr.get().0.clone()))
    } else if object.is_instance_of::<PyInt>() {
        Ok(Some(Decimal::whole(i64::read(object)?)))
    } else if let Ok(float) = object.cast::<PyFloat>() {
        Decimal::from_float(float.value()).map(Some)
    } else {
        unwrapped(object).map_or(Ok(None), |value| number(&value))
    }
}

impl Item for Decimal {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        number(object)?.ok_or_else(|| expected("a number or an expression", object))
    }
}

impl Item for model::IntExpr {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        Decimal::read(object)?.into_integer()
    }
}

impl Item for model::BoolExpr {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(statement) = object.cast::<BoolExpr>() {
            return Ok(statement.get().0.clone());
        }
        match unwrapped(object).as_ref().unwrap_or(object).cast::<PyBool>() {
            Ok(truth) => Ok(truth.is_true().into()),
            Err(_) => Err(expected("a constraint, such as `x >= 1` or a Boolean variable", object)),
        }
    }
}

impl Item for AnyExpr {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(symbol) = object.cast::<PyString>() {
            Ok(symbol.to_str()?.into())
        } else if let Ok(variable) = object.cast::<SymbolVar>() {
            Ok(variable.get().0.handle.into())
        } else {
            let number = number(object)?.ok_or_else(|| expected("an integer, a symbol or an expression", object))?;
            Ok(number.into_integer()?.into())
        }
    }
}

impl Item for Allowed {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if object.is(object.py().Ellipsis()) {
            return Ok((..).into());
        }
        match object.cast::<PyRange>() {
            Ok(range) if range.step()? == 1 => Ok((range.start()? as i64..range.stop()? as i64).into()),
            Ok(_) => Err(invalid("a range of allowed values must go in steps of 1")),
            Err(_) => AnyExpr::read(object).map(Into::into),
        }
    }
}

impl Item for String {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        object.extract()
    }
}

impl Item for Py<PyAny> {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(object.clone().unbind())
    }
}
