//! Our algorithms and the user's, behind one interface.

use std::fmt;
use std::sync::Arc;

use arcwise::csp_core::Monitor;
use arcwise::csp_core::binary::{Halt, Propagator, Session};
use arcwise::csp_search::counted;
use arcwise::wcsp::paper::Problem;
use arcwise::{Control, Network, Options, Variant, maxcsp, wcsp};

use super::check::{self, Costs, Verdict};
use super::run::Proof;
use super::{BoxError, Definition, Error, Run, timed};

type Attempt = dyn Fn(&Network, &Control) -> Result<Run, BoxError> + Send + Sync;
type Judge = dyn Fn(&Network) -> Verdict + Send + Sync;

/// An algorithm with a name, ready for an [`Experiment`](crate::Experiment).
#[derive(Clone)]
#[must_use]
pub struct Contender {
    name: String,
    attempt: Arc<Attempt>,
    /// Which small networks it takes, and how its work on one is judged.
    judge: Option<(Costs, Arc<Judge>)>,
}

impl Contender {
    /// Anything that gives a [`Run`] for a network, under the limits of a control. It has no [check](Self::check).
    pub fn new(
        name: impl Into<String>,
        attempt: impl Fn(&Network, &Control) -> Result<Run, BoxError> + Send + Sync + 'static,
    ) -> Self {
        Self { name: name.into(), attempt: Arc::new(attempt), judge: None }
    }

    /// One of our filters, under the name by which it was given.
    pub fn filter(variant: Variant) -> Self {
        Self::new(variant.to_string(), move |network, control| {
            let options = Options::new().variant(variant.clone()).control(control.clone());
            Ok(Run::of_filter(&arcwise::filter(network, &options)?))
        })
    }

    /// One of our searches for a best solution. The name of a filter stands for the search that maintains it.
    pub fn search(variant: Variant) -> Self {
        Self::new(variant.to_string(), move |network, control| {
            let options = Options::new().variant(variant.clone()).control(control.clone());
            Ok(Run::of_search(&arcwise::solve(network, &options)?))
        })
    }

    /// Filters hard binary networks with the propagator that `make` gives.
    ///
    /// It is checked against `definition` at every node of a search, so that its incremental steps are checked too.
    pub fn propagator<P: Propagator>(
        name: impl Into<String>,
        definition: Definition,
        make: impl Fn() -> P + Clone + Send + Sync + 'static,
    ) -> Self {
        let proof = if definition.has_supports() { Proof::ArcConsistency } else { Proof::Filter };
        let judged = make.clone();
        Self::new(name, move |network, control| {
            let monitor = Monitor::new(network, control);
            Ok(Run::of_propagator(&Session::new(network, make())?.monitored_by(&monitor).finish(), proof))
        })
        .judged(Costs::Hard, move |network| check::propagator(network, definition, judged()))
    }

    /// Seeks one solution by MAC over the propagator that `make` gives, which is checked [likewise](Self::propagator).
    pub fn mac<P: Propagator + 'static>(
        name: impl Into<String>,
        definition: Definition,
        make: impl Fn() -> P + Clone + Send + Sync + 'static,
    ) -> Self {
        let options = counted::Options::new().algorithm(counted::Algorithm::mac(make.clone()));
        Self::new(name, move |network, control| {
            Ok(Run::of_search(&counted::solve(network, &options.clone().control(control.clone()))?))
        })
        .judged(Costs::Hard, move |network| check::propagator(network, definition, make()))
    }

    /// A Max-CSP search with these options, which may hold orders of your own. Its optimum is checked.
    pub fn max_csp(name: impl Into<String>, options: maxcsp::Options) -> Self {
        Self::new(name, move |network, control| {
            Ok(Run::of_search(&maxcsp::solve(network, &options.clone().control(control.clone()))?))
        })
        .judged_by_optimum(Costs::Unit)
    }

    /// PFC with [a bound of your own](maxcsp::solve_with_bound), which is checked against brute force at every node.
    pub fn max_csp_bound(
        name: impl Into<String>,
        bound: impl Fn(&mut maxcsp::Node<'_>) -> u32 + Clone + Send + Sync + 'static,
    ) -> Self {
        let judged = bound.clone();
        Self::new(name, move |network, control| {
            let options = maxcsp::Options::new().control(control.clone());
            Ok(Run::of_search(&maxcsp::solve_with_bound(network, &options, &bound)?))
        })
        .judged(Costs::Unit, move |network| check::max_csp_bound(network, &judged))
    }

    /// A weighted search with these options, which may hold orders of your own. Its optimum is checked.
    pub fn weighted(name: impl Into<String>, options: wcsp::Options) -> Self {
        Self::new(name, move |network, control| {
            Ok(Run::of_search(&wcsp::solve(network, &options.clone().control(control.clone()))?))
        })
        .judged_by_optimum(Costs::Weighted)
    }

    /// The weighted paper's search with [a consistency of your own](wcsp::paper::solve_with). That is checked against
    /// `definition` at every node, and the optimum against brute force.
    pub fn soft_consistency(
        name: impl Into<String>,
        definition: Definition,
        enforce: impl Fn(&mut Problem<'_>) -> Result<(), Halt> + Clone + Send + Sync + 'static,
    ) -> Self {
        let judged = enforce.clone();
        Self::new(name, move |network, control| {
            let options = wcsp::Options::new().control(control.clone());
            Ok(Run::of_search(&wcsp::paper::solve_with(network, &options, &enforce)?))
        })
        .judged(Costs::Weighted, move |network| check::soft_consistency(network, definition, &judged))
    }

    /// Gives it another name.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Its name in tables and plots.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Runs it on one network, and [times](timed) that.
    ///
    /// # Errors
    /// If it cannot take the network.
    pub fn run(&self, network: &Network, control: &Control) -> Result<Run, BoxError> {
        let (run, time) = timed(|| (self.attempt)(network, control));
        run.map(|run| run.with_time(run.time.unwrap_or(time)))
    }

    /// Holds a contender of your own against its definition and against brute force, on some hundred small random
    /// networks. They are the same at each call. An experiment does this before it measures anything.
    ///
    /// # Errors
    /// [`Error::Wrong`], with the first network on which it fails, shrunk.
    pub fn check(&self) -> Result<(), Error> {
        let failure = self.judge.as_ref().and_then(|(costs, judge)| check::find_failure(*costs, &**judge));
        let wrong = |(network, fault)| Error::Wrong { contender: self.name.clone(), fault, network: Box::new(network) };
        failure.map(wrong).map_or(Ok(()), Err)
    }

    fn judged(self, costs: Costs, judge: impl Fn(&Network) -> Verdict + Send + Sync + 'static) -> Self {
        Self { judge: Some((costs, Arc::new(judge))), ..self }
    }

    fn judged_by_optimum(self, costs: Costs) -> Self {
        let attempt = Arc::clone(&self.attempt);
        self.judged(costs, move |network| {
            check::optimum(network, attempt(network, &Control::new()).map_err(check::refusal)?.bound)
        })
    }
}

impl fmt::Debug for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contender").field("name", &self.name).finish_non_exhaustive()
    }
}
