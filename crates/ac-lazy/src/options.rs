//! Picking an algorithm and its settings.

use std::fmt;

use csp_core::binary::Propagator;

use crate::Criterion;
use crate::engine::Engine;

/// An algorithm of this crate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`lac7`](crate::lac7())
    Lac7,
    /// [`lac7_plus`](crate::lac7_plus())
    #[default]
    Lac7Plus,
    /// [`min_lac7`](crate::min_lac7())
    MinLac7,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[Self::Lac7, Self::Lac7Plus, Self::MinLac7];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lac7 => "lac7",
            Self::Lac7Plus => "lac7-plus",
            Self::MinLac7 => "minlac7",
        }
    }

    /// The algorithm with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name)
    }

    /// A new [propagator](Options::propagator) with the default settings.
    pub fn propagator(self) -> Box<dyn Propagator + Send> {
        Options::new().algorithm(self).propagator()
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Which algorithm to run, and what MinLAC7+ looks for.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) criterion: Criterion,
    pub(crate) epsilon: f64,
    pub(crate) infers_refusals: bool,
}

impl Options {
    /// LAC7+, and for a minimum the exact least domain size.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets what the minimum variable minimises.
    pub fn criterion(self, criterion: Criterion) -> Self {
        Self { criterion, ..self }
    }

    /// Accepts a variable whose criterion is within a factor 1 + `epsilon` of the least. What is not above 0 counts as 0.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: epsilon.max(0.0), ..self }
    }

    /// Lets LAC7+ and MinLAC7+ skip an active value that had already failed while it was unchecked. They then never test
    /// a pair twice, and make slightly fewer checks than the paper counts.
    pub fn infer_refusals(self, infers_refusals: bool) -> Self {
        Self { infers_refusals, ..self }
    }

    /// A new propagator, for a search. The domains that it leaves hold the active and the unchecked values.
    ///
    /// It suggests active values first. MinLAC7+ locates its variable, among those not yet decided, each time that the
    /// search asks for one. The paper leaves search as future work.
    pub fn propagator(&self) -> Box<dyn Propagator + Send> {
        Box::new(Engine::new(self))
    }
}
