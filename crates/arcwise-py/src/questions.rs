//! The questions that a model answers. Each starts a [`Job`], and `model.py` waits for it.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use arcwise::csp_formats::{self, Format};
use arcwise::model::{AnyExpr, AnyVar};
use arcwise::{Network, Options, Query, Solution, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::{self, Amount, Assignment, Filtered, Inference, Progress, Report, stop_name};
use crate::error::{OrRaise, invalid};
use crate::files::{format_named, texts, write_error};
use crate::job::{Job, Link};
use crate::model::Contents;
use crate::options::{self, Request};

type Keywords<'py> = Bound<'py, PyDict>;
/// The objective if the values are a solution, whether they are, and what they break.
type Verdict = (Option<Amount>, bool, Vec<(String, Option<Amount>)>);

/// A model at one moment.
#[pyclass(frozen, module = "arcwise._native")]
pub(crate) struct Snapshot(pub(crate) Arc<Contents>);

/// What a job has at hand.
struct Work<'a> {
    contents: &'a Arc<Contents>,
    network: &'a Network,
    link: &'a Link,
}

impl Snapshot {
    fn start<T: for<'py> IntoPyObject<'py> + Send + 'static>(
        &self,
        work: impl FnOnce(Work<'_>) -> PyResult<T> + Send + 'static,
    ) -> PyResult<Job> {
        let contents = Arc::clone(&self.0);
        Job::start(contents.exceptions.clone(), move |link| {
            work(Work { contents: &contents, network: contents.model.network().or_raise()?, link })
        })
    }

    fn ask<T: for<'py> IntoPyObject<'py> + Send + 'static>(
        &self,
        keywords: &Keywords<'_>,
        question: impl FnOnce(Work<'_>, Options) -> PyResult<T> + Send + 'static,
    ) -> PyResult<Job> {
        let request = Request::read(&self.0, keywords)?;
        self.start(|work| {
            let options = request.finish(work.link);
            question(work, options)
        })
    }
}

#[pymethods]
impl Snapshot {
    /// Its events, if it is watched, are those of progress.
    fn solve(&self, keywords: &Keywords<'_>, is_watched: bool) -> PyResult<Job> {
        let mut request = Request::read(&self.0, keywords)?;
        self.start(move |Work { contents, network, link }| {
            if is_watched {
                let (contents, link) = (Arc::clone(contents), link.clone());
                request.control = request.control.on_progress(move |progress| {
                    link.send_and_wait(Progress::new(&contents, progress).expect("engines report only solutions"));
                });
            }
            Report::new(contents, &arcwise::solve(network, &request.finish(link)).or_raise()?)
        })
    }

    fn count(&self, keywords: &Keywords<'_>, is_optimal: bool) -> PyResult<Job> {
        let count = if is_optimal { arcwise::count_optimal } else { arcwise::count };
        self.ask(keywords, move |work, options| Report::new(work.contents, &count(work.network, &options).or_raise()?))
    }

    /// Its events are the solutions: all of them, the optimal ones, or so many best ones at a distance from each other.
    fn solutions(
        &self,
        keywords: &Keywords<'_>,
        is_optimal: bool,
        best: Option<u64>,
        distance: Option<usize>,
    ) -> PyResult<Job> {
        self.ask(keywords, move |Work { contents, link, .. }, options| {
            let visit = |values| match link.send(Assignment::wrap(contents, values)) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            };
            let answer = match (is_optimal, best, distance) {
                (true, _, _) => contents.model.for_each_optimal(&options, visit),
                (_, Some(count), Some(distance)) => contents.model.for_each_diverse(count, distance, &options, visit),
                (_, Some(count), None) => contents.model.for_each_best(count, &options, visit),
                (_, None, _) => contents.model.for_each_solution(&options, visit),
            };
            Report::new(contents, answer.or_raise()?.outcome())
        })
    }

    fn infer(
        &self,
        keywords: &Keywords<'_>,
        wants_marginals: bool,
        maximised: Option<&Bound<'_, PyAny>>,
        temperature: f64,
    ) -> PyResult<Job> {
        let mut query = Query::new().temperature(temperature);
        if wants_marginals {
            query = query.marginals();
        }
        if let Some(maximised) = maximised {
            query = query.maximise(options::variables(&self.0, maximised)?);
        }
        self.ask(keywords, move |work, options| {
            Inference::new(work.contents, &arcwise::infer(work.network, &query, &options).or_raise()?)
        })
    }

    fn filter(&self, keywords: &Keywords<'_>) -> PyResult<Job> {
        self.ask(keywords, |work, options| {
            let restricted = arcwise::restrict(work.network, &options).or_raise()?;
            Filtered::new(work.contents, &arcwise::filter(&restricted, &options).or_raise()?)
        })
    }

    /// It gives the status, the names in the conflict, whether that is minimal, and why the search stopped.
    fn explain(&self, keywords: &Keywords<'_>) -> PyResult<Job> {
        self.ask(keywords, |work, options| {
            let conflict = work.contents.model.explain(&options).or_raise()?;
            let (status, stop) = (conflict.explanation().status(), conflict.explanation().stop());
            Ok((status.to_string(), conflict.names().to_vec(), conflict.is_minimal(), stop.map(stop_name)))
        })
    }

    fn check(&self, given: &Bound<'_, PyAny>) -> PyResult<Verdict> {
        let (model, exceptions) = (&self.0.model, &self.0.exceptions);
        let network = model.network().or_raise()?;
        exceptions.catch(|| {
            let mut integers = vec![None; network.variable_count()];
            options::integers(&self.0, given)?
                .into_iter()
                .for_each(|(id, integer)| integers[id.index()] = Some(integer));
            let value = |variable: AnyVar| {
                let domain = network.domain(variable.id());
                Some(match domain.value(domain.index_of(integers[variable.id().index()]?)?) {
                    Value::Integer(integer) => (variable, AnyExpr::from(integer)),
                    symbol => (variable, symbol.to_string().into()),
                })
            };
            let broken = model.check(model.variables().filter_map(value)).or_raise()?;
            let indexes = model.indexes(model.variables().filter_map(value)).or_raise()?;
            let solution = Solution::verify(network, indexes.into_iter().flatten().collect()).or_raise()?;
            let cost = solution.as_ref().map(Solution::cost).filter(|_| network.has_objective());
            let objective = cost.and_then(|cost| network.units().objective(cost)).map(Amount::from);
            Ok((objective, solution.is_some(), answer::violations(broken)))
        })
    }

    /// It gives the warnings.
    fn write(&self, path: PathBuf, format: Option<&str>) -> PyResult<Job> {
        let format = format.map(format_named).transpose()?.or_else(|| Format::from_path(&path)).ok_or_else(|| {
            let path = path.display();
            PyValueError::new_err(format!(
                "`{path}` does not tell the format: end it in .cfn or .xml, or give `format`"
            ))
        })?;
        self.start(move |work| Ok(texts(&csp_formats::write_path(work.network, format, path).map_err(write_error)?)))
    }

    /// It gives the text and the warnings.
    fn to_text(&self, format: &str) -> PyResult<Job> {
        let format = format_named(format)?;
        self.start(move |work| {
            let mut bytes = Vec::new();
            let warnings = csp_formats::write(work.network, format, &mut bytes).map_err(write_error)?;
            Ok((String::from_utf8(bytes).map_err(invalid)?, texts(&warnings)))
        })
    }
}
