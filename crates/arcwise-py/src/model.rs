//! Building a model. `model.py` wraps this class, and documents it.
//!
//! Every method reads its arguments before it borrows the model, because reading a generator runs the user's code,
//! which may add variables.

use std::sync::Arc;

use arcwise::model::{self, AnyVar, BoolExpr, Constraint};
use arcwise::{Domain, VarId, csp_formats};
use pyo3::prelude::*;
use pyo3::types::{PyRange, PyRangeMethods, PyString};

use crate::arguments::{Flat, Item, One};
use crate::costs::{Number, entries};
use crate::decimal::Decimal;
use crate::error::{OrRaise, invalid};
use crate::interval::Interval;
use crate::predicate::Exceptions;
use crate::questions::Snapshot;
use crate::variable::Variable;

/// A model, with what only Python cares about.
#[derive(Clone, Default)]
pub(crate) struct Contents {
    pub(crate) model: model::Model,
    /// The variables whose values show as `True` and `False`, in increasing order.
    booleans: Vec<usize>,
    pub(crate) exceptions: Exceptions,
}

impl Contents {
    pub(crate) fn is_boolean(&self, variable: VarId) -> bool {
        self.booleans.binary_search(&variable.index()).is_ok()
    }

    /// The variable of this model that `key` is or names.
    pub(crate) fn find(&self, key: &Bound<'_, PyAny>) -> PyResult<AnyVar> {
        let Ok(name) = key.cast::<PyString>() else {
            let variable = AnyVar::read(key)?;
            return self.model.name(variable).map(|_| variable).or_raise();
        };
        let network = self.model.network().or_raise()?;
        let id = csp_formats::find_variable(network, name.to_str()?).map_err(invalid)?;
        Ok(self.model.variable(network.variable_name(id)).expect("a variable of the network"))
    }
}

#[pyclass(module = "arcwise._native")]
#[derive(Default)]
pub(crate) struct Model {
    contents: Contents,
    /// The one object of each variable, by index, once it is asked for. Variables hash by identity.
    objects: Vec<Option<Py<PyAny>>>,
    /// The variables whose integers were listed in another order than tables follow, in increasing order.
    unsorted: Vec<usize>,
}

impl From<arcwise::Network> for Model {
    fn from(network: arcwise::Network) -> Self {
        Self { contents: Contents { model: network.into(), ..Contents::default() }, ..Self::default() }
    }
}

impl Model {
    fn object(&mut self, py: Python<'_>, handle: AnyVar) -> PyResult<Py<PyAny>> {
        let (index, Contents { model, exceptions, .. }) = (handle.id().index(), &self.contents);
        if self.objects.len() <= index {
            self.objects.resize_with(index + 1, || None);
        }
        if let Some(object) = &self.objects[index] {
            return Ok(object.clone_ref(py));
        }
        let variable = Variable {
            handle,
            name: model.name(handle).or_raise()?.into(),
            domain: model.domain(handle).or_raise()?.clone(),
            is_boolean: self.contents.is_boolean(handle.id()),
            exceptions: exceptions.clone(),
        };
        Ok(self.objects[index].insert(variable.into_object(py, model)?).clone_ref(py))
    }

    fn objects(&mut self, py: Python<'_>, handles: Vec<AnyVar>) -> PyResult<Vec<Py<PyAny>>> {
        handles.into_iter().map(|handle| self.object(py, handle)).collect()
    }

    fn declare(&mut self, names: Vec<String>, domain: &Domain) -> PyResult<Vec<AnyVar>> {
        self.contents.model.declare(names.into_iter().map(|name| (name, domain.clone()))).or_raise()
    }

    /// The handles of `scope`, and the entries of a table on it.
    fn table(
        this: &Bound<'_, Self>,
        scope: &[Variable],
        table: &Bound<'_, PyAny>,
    ) -> PyResult<(Vec<AnyVar>, Vec<Number>)> {
        let entries = entries(table, &scope.iter().map(|variable| variable.domain.len()).collect::<Vec<_>>())?;
        let model = this.try_borrow()?;
        match scope.iter().find(|variable| model.unsorted.binary_search(&variable.handle.id().index()).is_ok()) {
            Some(Variable { name, .. }) => Err(invalid(format!(
                "a table follows the integers of `{name}` in increasing order, and they were listed in another: sort them"
            ))),
            None => Ok((scope.iter().map(|variable| variable.handle).collect(), entries)),
        }
    }
}

fn indexes(handles: &[AnyVar]) -> impl Iterator<Item = usize> {
    handles.iter().map(|handle| handle.id().index())
}

#[pymethods]
impl Model {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn copy(&self, py: Python<'_>) -> Self {
        let objects = self.objects.iter().map(|object| object.as_ref().map(|object| object.clone_ref(py))).collect();
        Self { contents: self.contents.clone(), objects, unsorted: self.unsorted.clone() }
    }

    /// `values` is a `range`, or a list.
    fn int_vars(this: &Bound<'_, Self>, names: Vec<String>, values: &Bound<'_, PyAny>) -> PyResult<Vec<Py<PyAny>>> {
        let (domain, is_sorted) = match values.cast::<PyRange>() {
            Ok(range) if range.step()? == 1 => {
                let end = |name: &str| i64::read(&range.getattr(name)?);
                (Domain::from(end("start")?..end("stop")?), true)
            }
            _ => {
                let integers = Vec::<i64>::read(values)?;
                (Domain::from_integers(integers.iter().copied()), integers.is_sorted())
            }
        };
        let mut model = this.try_borrow_mut()?;
        let handles = model.declare(names, &domain)?;
        model.unsorted.extend(indexes(&handles).filter(|_| !is_sorted));
        model.objects(this.py(), handles)
    }

    fn bool_vars(&mut self, py: Python<'_>, names: Vec<String>) -> PyResult<Vec<Py<PyAny>>> {
        let handles = self.declare(names, &Domain::indexes(2))?;
        self.contents.booleans.extend(indexes(&handles));
        self.objects(py, handles)
    }

    fn symbol_vars(&mut self, py: Python<'_>, names: Vec<String>, symbols: Vec<String>) -> PyResult<Vec<Py<PyAny>>> {
        let handles = self.declare(names, &Domain::from_symbols(symbols).or_raise()?)?;
        self.objects(py, handles)
    }

    fn intervals(
        &mut self,
        names: Vec<String>,
        earliest: One<i64>,
        latest: One<i64>,
        lengths: One<Vec<i64>>,
    ) -> PyResult<Vec<Interval>> {
        let tasks = self.contents.model.named_intervals(earliest.0..=latest.0, names.into_iter().zip(lengths.0));
        Ok(tasks.or_raise()?.into_iter().map(Interval).collect())
    }

    fn variables(&mut self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.objects(py, self.contents.model.variables().collect())
    }

    fn variable(&mut self, py: Python<'_>, name: &str) -> PyResult<Option<Py<PyAny>>> {
        self.contents.model.variable(name).map(|handle| self.object(py, handle)).transpose()
    }

    fn add(
        this: &Bound<'_, Self>,
        statements: Flat<BoolExpr>,
        weight: Option<One<Number>>,
        name: Option<String>,
    ) -> PyResult<()> {
        let is_single = statements.0.len() == 1;
        let constraint = |(position, statement): (usize, BoolExpr)| {
            let constraint = weight.iter().fold(Constraint::from(statement), |hard, weight| hard.soft(weight.0));
            match &name {
                None => constraint,
                Some(name) if is_single => constraint.named(name),
                Some(name) => constraint.named(format!("{name}[{position}]")),
            }
        };
        this.try_borrow_mut()?.contents.model.add_all(statements.0.into_iter().enumerate().map(constraint)).or_raise()
    }

    fn add_costs(this: &Bound<'_, Self>, scope: Flat<Variable>, table: &Bound<'_, PyAny>) -> PyResult<()> {
        let (scope, costs) = Self::table(this, &scope.0, table)?;
        this.try_borrow_mut()?.contents.model.add_costs(scope, costs).or_raise()
    }

    /// As `add_costs`, for a flat list that was computed in the order of the variables' `values`.
    fn add_listed_costs(this: &Bound<'_, Self>, scope: Flat<AnyVar>, costs: One<Vec<Number>>) -> PyResult<()> {
        this.try_borrow_mut()?.contents.model.add_costs(scope.0, costs.0).or_raise()
    }

    fn add_probabilities(this: &Bound<'_, Self>, scope: Flat<Variable>, table: &Bound<'_, PyAny>) -> PyResult<()> {
        let (scope, entries) = Self::table(this, &scope.0, table)?;
        let probabilities = entries.into_iter().map(Number::to_f64);
        this.try_borrow_mut()?.contents.model.add_probabilities(scope, probabilities).or_raise()
    }

    fn set_objective(&mut self, objective: One<Decimal>, is_maximised: bool, is_next: bool) -> PyResult<()> {
        let (model, Decimal { numerator, decimals, .. }) = (&mut self.contents.model, objective.0);
        match (is_next, is_maximised) {
            (false, false) => model.minimise_decimal(numerator, decimals),
            (false, true) => model.maximise_decimal(numerator, decimals),
            (true, false) => model.then_minimise(numerator),
            (true, true) => model.then_maximise(numerator),
        }
        .or_raise()
    }

    /// The numbers of variables and of terms.
    fn size(&self) -> PyResult<(usize, usize)> {
        Ok((self.contents.model.variables().count(), self.contents.model.network().or_raise()?.term_count()))
    }

    /// The model as it is now, which later changes leave alone.
    fn snapshot(&self) -> PyResult<Snapshot> {
        // Completed here, the network is kept for the next question too.
        self.contents.model.network().or_raise()?;
        Ok(Snapshot(Arc::new(self.contents.clone())))
    }
}
