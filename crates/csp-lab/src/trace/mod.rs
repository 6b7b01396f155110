//! Records each step of a counted algorithm, and writes a web page that replays it.
//!
//! ```
//! use csp_lab::arcwise::csp_generate::queens;
//! use csp_lab::trace::{Options, Trace};
//!
//! let network = queens(4)?;
//! let mut trace = Trace::new(&network, Options::new().search(true))?;
//! trace.record("fc".parse()?)?.record("ac3:arc-order=lexicographic".parse()?)?;
//! let page: String = trace.to_html(); // The two searches, side by side.
//! # assert!(page.starts_with("<!DOCTYPE html>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod json;

use std::sync::{Arc, Mutex, PoisonError};

use arcwise::csp_core::Monitor;
use arcwise::csp_core::binary::{FilterError, Propagator, Session, Step};
use arcwise::csp_search::counted;
use arcwise::{Algorithm, CancelToken, Control, Family, Network, Outcome, Status, Variant};

/// The page has an element for each value, and a browser grows slow beyond so many.
const MOST_VALUES: usize = 50_000;

const SCRIPT: &str = concat!(
    include_str!("page/replay.js"),
    include_str!("page/words.js"),
    include_str!("page/panels.js"),
    include_str!("page/tree.js"),
    include_str!("page/player.js"),
);

/// What to record.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    search: bool,
    step_limit: usize,
}

impl Options {
    /// Filtering only, cut after 50,000 steps.
    pub fn new() -> Self {
        Self { search: false, step_limit: 50_000 }
    }

    /// Searches for a best solution while the consistency is maintained. An algorithm that cannot filter always searches.
    pub fn search(self, search: bool) -> Self {
        Self { search, ..self }
    }

    /// Cuts each run after this many steps. A step takes about 60 bytes of the page.
    pub fn step_limit(self, step_limit: usize) -> Self {
        Self { step_limit, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// Why a run cannot be recorded.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term has more than two variables.
    #[error("only binary networks can be traced, and {label} has {arity} variables")]
    #[non_exhaustive]
    NotBinary {
        /// The term, as people know it.
        label: String,
        /// Its number of variables.
        arity: usize,
    },
    /// The domains are too large to show.
    #[error("the network has {values} values, and a trace can show {MOST_VALUES}")]
    #[non_exhaustive]
    TooLarge {
        /// The number of values of all variables.
        values: usize,
    },
    /// The run would be that of a tuned engine.
    #[error("`{algorithm}` runs in a tuned engine here, which counts no steps; try `{alternative}`")]
    #[non_exhaustive]
    NotCounted {
        /// What was asked for.
        algorithm: Algorithm,
        /// A counted algorithm for this kind of network.
        alternative: Algorithm,
    },
    /// The algorithm cannot take the network.
    #[error(transparent)]
    Algorithm(#[from] arcwise::Error),
    /// Your propagator cannot take the network.
    #[error(transparent)]
    Propagator(#[from] FilterError),
}

/// Runs of counted algorithms on one network.
#[derive(Clone, Debug)]
pub struct Trace<'a> {
    network: &'a Network,
    options: Options,
    runs: Vec<Run>,
}

#[derive(Clone, Debug)]
struct Run {
    name: String,
    summary: &'static str,
    family: Family,
    is_search: bool,
    steps: Vec<Step>,
    /// `None` if the run was cut.
    end: Option<End>,
}

/// What the algorithm itself reports. The page finds its own counters from the steps.
#[derive(Clone, Copy, Debug)]
struct End {
    status: &'static str,
    checks: Option<u64>,
    nodes: Option<u64>,
}

impl End {
    fn of_filter(is_wipeout: bool, checks: Option<u64>) -> Self {
        Self { status: if is_wipeout { "wipeout" } else { "consistent" }, checks, nodes: None }
    }

    fn of_search(outcome: &Outcome) -> Self {
        let status = match outcome.status() {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible",
            Status::Infeasible => "infeasible",
            _ => "unknown",
        };
        Self { status, checks: outcome.statistics().checks(), nodes: Some(outcome.statistics().nodes()) }
    }
}

impl<'a> Trace<'a> {
    /// A trace with no run yet.
    ///
    /// # Errors
    /// If a term has more than two variables, or the network more than 50,000 values.
    pub fn new(network: &'a Network, options: Options) -> Result<Self, Error> {
        if let Some((id, term)) = network.terms().find(|(_, term)| term.arity() > 2) {
            return Err(Error::NotBinary { label: network.term_label(id), arity: term.arity() });
        }
        let values = network.variables().map(|variable| network.domain(variable).len()).fold(0, usize::saturating_add);
        if values > MOST_VALUES {
            return Err(Error::TooLarge { values });
        }
        Ok(Self { network, options, runs: Vec::new() })
    }

    /// Runs an algorithm and adds its steps. `auto` stands for `ac3` on a hard network and `fdac-star` on a weighted one.
    ///
    /// # Errors
    /// If the algorithm is a tuned engine, or cannot take the network.
    pub fn record(&mut self, variant: Variant) -> Result<&mut Self, Error> {
        let network = self.network;
        let alternative = if network.is_hard() { Algorithm::Ac3 } else { Algorithm::FdacStar };
        let variant = if variant.algorithm() == Algorithm::Auto { alternative.into() } else { variant };
        let (name, algorithm) = (variant.to_string(), variant.algorithm());
        if algorithm.family() == Family::Tuned || matches!(algorithm, Algorithm::EdacStar | Algorithm::Vac) {
            return Err(Error::NotCounted { algorithm, alternative });
        }
        let is_search = self.options.search || !algorithm.can_filter();
        let (steps, end) = self.listen(|control| {
            let options = arcwise::Options::new().variant(variant).control(control);
            if is_search {
                return Ok(End::of_search(&arcwise::solve(network, &options)?));
            }
            let filtered = arcwise::filter(network, &options)?;
            Ok(End::of_filter(filtered.is_wipeout(), filtered.checks()))
        })?;
        // A soft consistency whose tables pass the memory budget falls back on the engine.
        if end.is_some_and(|end| end.checks.is_none()) {
            return Err(Error::NotCounted { algorithm, alternative: Algorithm::Pfc });
        }
        self.runs.push(Run { name, summary: algorithm.summary(), family: algorithm.family(), is_search, steps, end });
        Ok(self)
    }

    /// Runs a propagator of your own and adds its steps.
    ///
    /// # Errors
    /// If the network is weighted, or the propagator refuses it.
    pub fn record_propagator<P: Propagator + 'static>(
        &mut self,
        name: impl Into<String>,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Result<&mut Self, Error> {
        let (network, is_search) = (self.network, self.options.search);
        let (steps, end) = self.listen(|control| {
            if is_search {
                let options = counted::Options::new().algorithm(counted::Algorithm::mac(make)).control(control);
                return Ok(End::of_search(&counted::solve(network, &options)?));
            }
            let monitor = Monitor::new(network, &control);
            let filtered = Session::new(network, make())?.monitored_by(&monitor).finish();
            Ok(End::of_filter(filtered.is_wipeout(), Some(filtered.checks())))
        })?;
        self.runs.push(Run { name: name.into(), summary: "", family: Family::Classic, is_search, steps, end });
        Ok(self)
    }

    /// The names of the runs that were cut at the [step limit](Options::step_limit).
    pub fn cut_runs(&self) -> impl Iterator<Item = &str> {
        self.runs.iter().filter(|run| run.end.is_none()).map(|run| &*run.name)
    }

    /// The network and the steps of each run, as one JSON object. `docs/trace.md` in the repository lists the keys.
    pub fn to_json(&self) -> String {
        json::write(self.network, &self.runs)
    }

    /// One web page that replays the runs side by side. It loads nothing else.
    pub fn to_html(&self) -> String {
        // JSON has `<` only inside strings, where the escape means the same and cannot end the element.
        let data = self.to_json().replace('<', "\\u003c");
        format!(include_str!("page/page.html"), style = include_str!("page/page.css"), data = data, script = SCRIPT)
    }

    /// Keeps the steps of `run`, and cancels it at the first one past the limit.
    fn listen(&self, run: impl FnOnce(Control) -> Result<End, Error>) -> Result<(Vec<Step>, Option<End>), Error> {
        let (steps, cut, limit) = (Arc::new(Mutex::new(Vec::new())), CancelToken::new(), self.options.step_limit);
        let listener = {
            let (steps, cut) = (Arc::clone(&steps), cut.clone());
            move |step: &Step| {
                let mut steps = steps.lock().unwrap_or_else(PoisonError::into_inner);
                if steps.len() < limit { steps.push(*step) } else { cut.cancel() }
            }
        };
        let end = run(Control::new().cancel_token(cut.clone()).on_step(listener))?;
        let steps = std::mem::take(&mut *steps.lock().unwrap_or_else(PoisonError::into_inner));
        Ok((steps, (!cut.is_cancelled()).then_some(end)))
    }
}
