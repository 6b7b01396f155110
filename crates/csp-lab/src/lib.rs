//! Experiments on constraint algorithms, and a web page that replays a run.
//!
//! An experiment runs each *contender* on the networks of each *sample*, holds their answers against each other, and
//! gives tables and plots. A contender of your own is first checked against its definition and against brute force.
//!
//! ```
//! # #[cfg(feature = "experiments")] {
//! use csp_lab::arcwise::ac_classic::Ac3;
//! use csp_lab::arcwise::csp_generate::Random;
//! use csp_lab::{Contender, Definition, Experiment, Metric, Sample};
//!
//! // AC-3 with an arc order of our own: the arc with the smallest target first.
//! let mine = || Ac3::new().arc_rank(|context, arc| context.domains().size(context.view().target(arc)) as u64);
//! let sample = |tightness| Sample::random("20 variables", tightness, Random::new(20, 10).tightness(tightness));
//! let results = Experiment::new("arc-orders")
//!     .samples([0.7, 0.8, 0.9].map(sample))
//!     .contenders([Contender::propagator("mine", Definition::Arc, mine), Contender::filter("ac3".parse()?)])
//!     .run()?;
//! assert!(results.ratio("mine", "ac3", Metric::Checks) < 1.0);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | You have your own | Make the `Contender` with |
//! | --- | --- |
//! | hard propagator | `propagator` to filter, `mac` to search |
//! | arc order | `propagator`, on [`Ac3::arc_rank`](arcwise::ac_classic::Ac3::arc_rank) |
//! | variable or value order for MAC | `mac`, on a propagator that [suggests](arcwise::csp_core::binary::Propagator::suggest_variable) them |
//! | Max-CSP bound | `max_csp_bound` |
//! | variable or value order for Max-CSP | `max_csp`, on [`maxcsp::Options`](arcwise::maxcsp::Options) |
//! | soft consistency | `soft_consistency` |
//! | DAC, variable or value order for weighted CSP | `weighted`, on [`wcsp::Options`](arcwise::wcsp::Options) |
//!
//! The module [`trace`] records and replays single runs. It is all that is left without the default feature
//! `experiments`, which brings in the crates that plot and run in parallel.

#[cfg(feature = "experiments")]
mod experiments;
pub mod trace;

pub use arcwise;
#[cfg(feature = "experiments")]
pub use experiments::{
    BoxError, Contender, Definition, Error, Experiment, Metric, Plot, Point, Results, Run, Sample, timed,
};
