//! What questions give back. Each struct here becomes a dict, and `results.py` makes a class of that.

use std::path::PathBuf;
use std::sync::Arc;

use arcwise::csp_formats::{self, Format, SolutionFormat};
use arcwise::model::{self, AnyVar};
use arcwise::{Objective, Outcome, Solution, Stop, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyFileExistsError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::arguments::Item;
use crate::decimal::Decimal;
use crate::error::OrRaise;
use crate::expr::BoolExpr;
use crate::files::write_error;
use crate::model::Contents;
use crate::variable::Variable;

/// An objective or a weight: an `int` unless the model has decimals.
#[derive(IntoPyObject)]
pub(crate) enum Amount {
    Whole(i128),
    Real(f64),
}

impl From<Objective> for Amount {
    fn from(objective: Objective) -> Self {
        objective.to_string().parse().map_or_else(|_| Self::Real(objective.to_f64()), Self::Whole)
    }
}

/// The value of a variable.
#[derive(IntoPyObject)]
pub(crate) enum Shown {
    Integer(i64),
    Truth(bool),
    Symbol(String),
}

impl Shown {
    pub(crate) fn new(value: Value<'_>, is_boolean: bool) -> Self {
        match value {
            Value::Integer(integer) if is_boolean => Self::Truth(integer == 1),
            Value::Integer(integer) => Self::Integer(integer),
            symbol => Self::Symbol(symbol.to_string()),
        }
    }
}

/// In the words of the command's JSON.
pub(crate) fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::TimeLimit => "time-limit",
        Stop::NodeLimit => "node-limit",
        Stop::Gap => "gap",
        Stop::MemoryBudget => "memory-budget",
        _ => "interrupted",
    }
}

/// The name and the weight of each.
pub(crate) fn violations(broken: Vec<model::Violation>) -> Vec<(String, Option<Amount>)> {
    broken.iter().map(|violation| (violation.name().to_owned(), violation.weight().map(Amount::from))).collect()
}

/// A solution of a model.
#[pyclass(frozen, module = "arcwise._native")]
pub(crate) struct Assignment {
    contents: Arc<Contents>,
    values: model::Assignment,
}

impl Assignment {
    pub(crate) fn new(contents: &Arc<Contents>, solution: &Solution) -> PyResult<Self> {
        Ok(Self::wrap(contents, contents.model.assignment(solution).or_raise()?))
    }

    pub(crate) fn wrap(contents: &Arc<Contents>, values: model::Assignment) -> Self {
        Self { contents: Arc::clone(contents), values }
    }

    fn shown(&self, variable: AnyVar) -> PyResult<Shown> {
        Ok(Shown::new(self.values.get(variable).or_raise()?, self.contents.is_boolean(variable.id())))
    }
}

#[pymethods]
impl Assignment {
    /// The value of a variable, of the variable with a name, or of an expression.
    fn value(&self, key: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        let py = key.py();
        if Variable::of(key).is_some() || key.is_instance_of::<PyString>() {
            return self.shown(self.contents.find(key)?)?.into_py_any(py);
        }
        let Decimal { numerator, decimals, .. } = Decimal::read(key)?;
        let integer = self.contents.exceptions.catch(|| self.values.value(numerator).or_raise())?;
        match decimals {
            0 => Shown::new(Value::Integer(integer), key.is_instance_of::<BoolExpr>()).into_py_any(py),
            _ => (integer as f64 / 10u64.pow(decimals) as f64).into_py_any(py),
        }
    }

    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (model, values) = (&self.contents.model, PyDict::new(py));
        for variable in model.variables() {
            values.set_item(model.name(variable).or_raise()?, self.shown(variable)?)?;
        }
        Ok(values)
    }

    fn objective(&self) -> PyResult<Option<Amount>> {
        Ok(self.contents.model.network().or_raise()?.has_objective().then(|| self.values.objective().into()))
    }

    fn violations(&self) -> PyResult<Vec<(String, Option<Amount>)>> {
        self.contents.exceptions.catch(|| Ok(violations(self.values.violations())))
    }

    fn write(&self, path: PathBuf) -> PyResult<()> {
        if Format::of_network_in(&path).is_some() {
            return Err(PyFileExistsError::new_err(format!("{} holds a model, which would be lost", path.display())));
        }
        let (network, format) = (self.contents.model.network().or_raise()?, SolutionFormat::from_path(&path));
        csp_formats::write_solution_path(network, self.values.solution(), format, path).map_err(write_error)
    }
}

/// The end of a search.
#[derive(IntoPyObject)]
pub(crate) struct Report {
    status: String,
    solution: Option<Assignment>,
    bound: Option<Amount>,
    /// In decimal, since it may have any size.
    count: Option<String>,
    stopped: Option<&'static str>,
    engine: Option<&'static str>,
    nodes: u64,
    checks: Option<u64>,
    seconds: f64,
}

impl Report {
    pub(crate) fn new(contents: &Arc<Contents>, outcome: &Outcome) -> PyResult<Self> {
        let (network, statistics) = (contents.model.network().or_raise()?, outcome.statistics());
        Ok(Self {
            status: outcome.status().to_string(),
            solution: outcome.solution().map(|solution| Assignment::new(contents, solution)).transpose()?,
            bound: network.units().objective(outcome.bound()).filter(|_| network.has_objective()).map(Amount::from),
            count: outcome.exact_count().map(ToString::to_string).or(outcome.count().map(|count| count.to_string())),
            stopped: outcome.stop().map(stop_name),
            engine: statistics.engine(),
            nodes: statistics.nodes(),
            checks: statistics.checks(),
            seconds: statistics.elapsed().as_secs_f64(),
        })
    }
}

/// The state of a running search.
#[derive(IntoPyObject)]
pub(crate) struct Progress {
    /// Only when it is new, since to read it takes as long as the model is large.
    solution: Option<Assignment>,
    objective: Option<Amount>,
    bound: Option<Amount>,
    note: Option<String>,
    nodes: u64,
    seconds: f64,
}

impl Progress {
    pub(crate) fn new(contents: &Arc<Contents>, progress: &arcwise::Progress<'_>) -> PyResult<Self> {
        let network = contents.model.network().or_raise()?;
        let amount = |cost| network.units().objective(cost).filter(|_| network.has_objective()).map(Amount::from);
        Ok(Self {
            solution: progress.improvement().map(|solution| Assignment::new(contents, solution)).transpose()?,
            objective: progress.solution().and_then(|best| amount(best.cost())),
            bound: amount(progress.bound()),
            note: progress.note().map(str::to_owned),
            nodes: progress.nodes(),
            seconds: progress.elapsed().as_secs_f64(),
        })
    }
}

/// What filtering left.
#[derive(IntoPyObject)]
pub(crate) struct Filtered {
    status: &'static str,
    algorithm: &'static str,
    domains: Vec<(String, Vec<Shown>)>,
    removed: u64,
    bound: Option<Amount>,
    stopped: Option<&'static str>,
    checks: Option<u64>,
    seconds: f64,
}

impl Filtered {
    pub(crate) fn new(contents: &Contents, filtered: &arcwise::Filtered) -> PyResult<Self> {
        let network = contents.model.network().or_raise()?;
        let domain = |variable: AnyVar| {
            let values =
                filtered.values(variable.id()).map(|value| Shown::new(value, contents.is_boolean(variable.id())));
            (network.variable_name(variable.id()).to_owned(), values.collect())
        };
        Ok(Self {
            status: match (filtered.is_consistent(), filtered.is_wipeout()) {
                (true, _) => "consistent",
                (_, true) => "wipeout",
                _ => "unknown",
            },
            algorithm: filtered.algorithm().name(),
            domains: contents.model.variables().map(domain).collect(),
            removed: filtered.removed(),
            bound: filtered.bound().and_then(|bound| network.units().objective(bound)).map(Amount::from),
            stopped: filtered.stop().map(stop_name),
            checks: filtered.checks(),
            seconds: filtered.elapsed().as_secs_f64(),
        })
    }
}

/// What inference established.
#[derive(IntoPyObject)]
pub(crate) struct Inference {
    status: String,
    log_z: f64,
    lower: f64,
    upper: f64,
    marginals: Vec<(String, Vec<(Shown, f64)>)>,
    solution: Option<Vec<(String, Shown)>>,
    stopped: Option<&'static str>,
    seconds: f64,
}

impl Inference {
    pub(crate) fn new(contents: &Contents, inference: &arcwise::Inference) -> PyResult<Self> {
        let network = contents.model.network().or_raise()?;
        let name = |id| network.variable_name(id).to_owned();
        let shown = |id, index| Shown::new(network.domain(id).value(index), contents.is_boolean(id));
        let marginal = |id| {
            let probabilities = inference.marginal(id)?.iter().enumerate();
            Some((name(id), probabilities.map(|(index, &probability)| (shown(id, index), probability)).collect()))
        };
        let value = |&(id, integer): &(_, i64)| Some((name(id), shown(id, network.domain(id).index_of(integer)?)));
        Ok(Self {
            status: inference.status().to_string(),
            log_z: inference.log_z(),
            lower: inference.lower(),
            upper: inference.upper(),
            marginals: contents.model.variables().map(AnyVar::id).filter_map(marginal).collect(),
            solution: inference.maximiser().map(|values| values.iter().filter_map(value).collect()),
            stopped: inference.stop().map(stop_name),
            seconds: inference.statistics().elapsed().as_secs_f64(),
        })
    }
}
