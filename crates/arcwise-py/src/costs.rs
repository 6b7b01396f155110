//! Tables of numbers, from NumPy's arrays or from nested lists.

use arcwise::model::Weight;
use pyo3::buffer::{Element, PyUntypedBuffer};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

use crate::arguments::{Item, members, unwrapped};
use crate::error::{expected, invalid};

/// One entry. Integers are kept apart, since a float holds only 53 bits.
#[derive(Clone, Copy)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }
}

impl From<Number> for Weight {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => integer.into(),
            Number::Real(real) => real.into(),
        }
    }
}

impl Item for Number {
    fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyInt>() {
            i64::read(object).map(Self::Integer)
        } else if let Ok(float) = object.cast::<PyFloat>() {
            Ok(Self::Real(float.value()))
        } else {
            Self::read(&unwrapped(object).ok_or_else(|| expected("a number", object))?)
        }
    }
}

/// The entries of `table`, the last axis changing fastest. It must have `shape`, or be flat and as large.
pub(crate) fn entries(table: &Bound<'_, PyAny>, shape: &[usize]) -> PyResult<Vec<Number>> {
    let py = table.py();
    if let Ok(buffer) = PyUntypedBuffer::get(table) {
        expect_shape(buffer.shape(), shape)?;
        if let Some(entries) = copy(py, &buffer, Number::Integer).or_else(|| copy(py, &buffer, Number::Real)) {
            return entries;
        }
    }
    // Arrays of any other type of number go by way of lists.
    let listed = table.getattr_opt("tolist")?.map(|to_list| to_list.call0()).transpose()?;
    let mut level = vec![listed.unwrap_or_else(|| table.clone())];
    let mut found = Vec::new();
    // One axis at a time, and one more than is wanted to show a table that is too deep.
    while found.len() <= shape.len() && level.first().map_or(Ok(false), is_axis)? {
        let lists = level.iter().map(|list| members(list)?.collect()).collect::<PyResult<Vec<Vec<_>>>>()?;
        if lists.iter().any(|list| list.len() != lists[0].len()) {
            return Err(invalid("the rows of a table differ in length"));
        }
        found.push(lists[0].len());
        level = lists.concat();
    }
    expect_shape(&found, shape)?;
    level.iter().map(Number::read).collect()
}

fn is_axis(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() || object.hasattr("__iter__")?)
}

/// The entries of `buffer`, if they are of type `T` in this machine's byte order.
fn copy<T: Element>(py: Python<'_>, buffer: &PyUntypedBuffer, entry: fn(T) -> Number) -> Option<PyResult<Vec<Number>>> {
    let is_native = buffer.format().to_bytes().len() == 1 && buffer.dimensions() > 0;
    let typed = buffer.as_typed::<T>().ok().filter(|_| is_native)?;
    Some(typed.to_vec(py).map(|entries| entries.into_iter().map(entry).collect()))
}

fn expect_shape(found: &[usize], wanted: &[usize]) -> PyResult<()> {
    let size = wanted.iter().try_fold(1usize, |size, &len| size.checked_mul(len));
    if found == wanted || size.is_some_and(|size| found == [size]) {
        return Ok(());
    }
    Err(invalid(format!(
        "the table has the shape {found:?}, and the domains of its variables have the sizes {wanted:?}"
    )))
}
