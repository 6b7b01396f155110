//! From keyword arguments to the options of a search. `options.py` documents them.

use std::path::PathBuf;
use std::time::Duration;

use arcwise::csp_formats::{self, ReadOptions};
use arcwise::model::{AnyExpr, AnyVar};
use arcwise::wcsp::Technique;
use arcwise::{Algorithm, Control, Engine, Gap, Objective, Options, VarId};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping};

use crate::arguments::{Flat, Item};
use crate::costs::Number;
use crate::error::{OrRaise, expected};
use crate::files::read_error;
use crate::job::Link;
use crate::model::Contents;

/// The options of one question. They are complete once the job is there that can cancel it.
#[derive(Default)]
pub(crate) struct Request {
    options: Options,
    pub(crate) control: Control,
}

impl Request {
    /// A keyword that is `None` keeps its default.
    pub(crate) fn read(contents: &Contents, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        keywords.iter().try_fold(Self::default(), |request, (key, value)| {
            let key: String = key.extract()?;
            if value.is_none() {
                return Ok(request);
            }
            request.with(contents, &key, &value).inspect_err(|error| {
                _ = error.value(value.py()).call_method1("add_note", (format!("in the option `{key}`"),));
            })
        })
    }

    fn with(self, contents: &Contents, key: &str, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let Self { mut options, mut control } = self;
        match key {
            "time_limit" => {
                control =
                    Duration::try_from_secs_f64(amount(key, value)?).into_iter().fold(control, Control::time_limit);
            }
            "node_limit" => control = control.node_limit(natural(key, value)?),
            "gap" => control = control.gap(Gap::absolute(amount(key, value)?)),
            "relative_gap" => control = control.gap(Gap::percent(100.0 * amount(key, value)?)),
            "threads" => options = options.threads(natural(key, value)? as usize),
            "seed" => options = options.seed(natural(key, value)?),
            "memory_budget" => options = options.memory_budget(natural(key, value)? as usize),
            "algorithm" => options = options.algorithm(variant(value.extract()?)?),
            "engine" => options = options.engine(one_of(key, Engine::ALL, Engine::name, value.extract()?)?),
            "without" => {
                for name in value.extract::<Flat<String>>()?.0 {
                    options = options.without(one_of("technique", Technique::ALL, Technique::name, &name)?);
                }
            }
            "bound" => options = options.bound(objective(Number::read(value)?)?),
            "fix" => options = integers(contents, value)?.into_iter().fold(options, |all, (id, at)| all.fix(id, at)),
            "start" => options = options.start(integers(contents, value)?),
            "project" => options = options.project(variables(contents, value)?),
            _ => return Err(PyTypeError::new_err(format!("there is no option `{key}`"))),
        }
        Ok(Self { options, control })
    }

    pub(crate) fn finish(self, link: &Link) -> Options {
        self.options.control(self.control.cancel_token(link.token.clone()))
    }
}

fn amount(key: &str, value: &Bound<'_, PyAny>) -> PyResult<f64> {
    let amount: f64 = value.extract()?;
    if amount >= 0.0 { Ok(amount) } else { Err(PyValueError::new_err(format!("`{key}` cannot be {amount}"))) }
}

fn natural(key: &str, value: &Bound<'_, PyAny>) -> PyResult<u64> {
    amount(key, value)?;
    value.extract()
}

fn objective(number: Number) -> PyResult<Objective> {
    match number {
        Number::Integer(integer) => Ok(integer.into()),
        Number::Real(real) => format!("{real:.12}").parse::<Objective>().or_raise(),
    }
}

pub(crate) fn variant(name: &str) -> PyResult<Algorithm> {
    name.parse().map_err(|error| PyValueError::new_err(format!("{error}; see `arcwise.algorithms()`")))
}

/// The one of `all` that is called `name`.
pub(crate) fn one_of<T: Copy>(what: &str, all: &[T], name_of: fn(T) -> &'static str, name: &str) -> PyResult<T> {
    all.iter().copied().find(|&item| name_of(item) == name).ok_or_else(|| {
        let names: Vec<&str> = all.iter().copied().map(name_of).collect();
        PyValueError::new_err(format!("no {what} is named `{name}`; the names are {}", names.join(", ")))
    })
}

/// The variables that `keys` are or name.
pub(crate) fn variables(contents: &Contents, keys: &Bound<'_, PyAny>) -> PyResult<Vec<VarId>> {
    let find = |key: Py<PyAny>| contents.find(key.bind(keys.py())).map(AnyVar::id);
    keys.extract::<Flat<Py<PyAny>>>()?.0.into_iter().map(find).collect()
}

/// The integers that `given` assigns. It maps variables or their names to values, or is the path of a solution file.
pub(crate) fn integers(contents: &Contents, given: &Bound<'_, PyAny>) -> PyResult<Vec<(VarId, i64)>> {
    let network = contents.model.network().or_raise()?;
    let Ok(mapping) = given.cast::<PyMapping>() else {
        let path: PathBuf = given.extract().map_err(|_| expected("a dict of values, a solution or a path", given))?;
        return csp_formats::read_start_path(network, path, &ReadOptions::new()).map_err(read_error);
    };
    let pairs: Vec<(Bound<'_, PyAny>, Bound<'_, PyAny>)> = mapping.items()?.extract()?;
    let values = pairs.iter().map(|(key, value)| Ok((contents.find(key)?, AnyExpr::read(value)?)));
    let indexes = contents.model.indexes(values.collect::<PyResult<Vec<_>>>()?).or_raise()?;
    let integer = |(id, index): (VarId, Option<usize>)| Some((id, network.domain(id).integer(index?)));
    Ok(network.variables().zip(indexes).filter_map(integer).collect())
}
