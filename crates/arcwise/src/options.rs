//! One set of options for every algorithm.

use csp_core::Control;

use crate::questions::Settings;
use crate::{Algorithm, Engine, Variant, variant};

/// Which algorithm to run, and under which limits. An algorithm ignores the settings that mean nothing to it.
///
/// ```
/// use std::time::Duration;
///
/// use arcwise::{Control, Options};
///
/// let options = Options::new().threads(4).control(Control::new().time_limit(Duration::from_secs(60)));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) variant: variant::Settings,
    pub(crate) control: Control,
    pub(crate) engine: Option<Engine>,
    pub(crate) memory_budget: Option<usize>,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) settings: Settings,
    #[cfg(feature = "wcsp")]
    pub(crate) weighted: wcsp::Options,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// [`Algorithm::Auto`] on one thread, with no limit.
    pub fn new() -> Self {
        Self {
            algorithm: Algorithm::Auto,
            variant: variant::Settings::default(),
            control: Control::new(),
            engine: None,
            memory_budget: None,
            seed: 0,
            threads: 1,
            settings: Settings::default(),
            #[cfg(feature = "wcsp")]
            weighted: wcsp::Options::new(),
        }
    }

    /// Runs this algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        self.variant(algorithm.into())
    }

    /// Runs this algorithm with these heuristics and options.
    pub fn variant(mut self, variant: Variant) -> Self {
        (self.algorithm, self.variant) = (variant.algorithm, variant.settings);
        self
    }

    /// Makes [`Algorithm::Auto`] run this engine alone, where several would take turns.
    ///
    /// The weighted engine neither lists solutions nor explains, and leaves those jobs to the hard one.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = Some(engine);
        self
    }

    /// Sets the limits, and who hears of the progress.
    pub fn control(mut self, control: Control) -> Self {
        self.control = control;
        self
    }

    /// Seeds the random choices. On one thread, the same network and seed give the same answer.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Searches on so many threads, or on every core for 0. Only the tuned engines take more than one.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Switches off a technique of the weighted engine. Needs the feature `wcsp`.
    #[cfg(feature = "wcsp")]
    pub fn without(mut self, technique: wcsp::Technique) -> Self {
        self.weighted = self.weighted.without(technique);
        self
    }

    /// Sets the bytes that all engines together may take for their own tables and clauses. The default is 2 GiB. With
    /// less they are slower, and still exact.
    pub fn memory_budget(mut self, bytes: usize) -> Self {
        self.memory_budget = Some(bytes);
        #[cfg(feature = "wcsp")]
        {
            self.weighted = self.weighted.memory_budget(bytes);
        }
        self
    }
}
