//! A counted algorithm with its heuristics and options, by name, as a command line or a script gives them.

use std::fmt;
use std::str::FromStr;

use crate::{Algorithm, Family, ParseAlgorithmError};

/// A heuristic or an option of the counted algorithms. In Rust, the crate of each algorithm also takes it as a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// Which waiting arc AC-3 and AC-3d revise next.
    ArcOrder,
    /// The order of AC-3d's checks: van Dongen's L or D.
    DomainHeuristic,
    /// Whether AC-5 treats a constraint as AC-3 does or as AC-4 does.
    Reduction,
    /// Whether LAC7+ and MinLAC7+ skip the pairs that the paper tests a second time.
    InferRefusals,
    /// What MinLAC7+ minimises.
    Criterion,
    /// MinLAC7+ accepts a variable within a factor 1 + ε of the least. It takes a number.
    Epsilon,
    /// Which variable a search assigns next.
    VariableOrder,
    /// Which value a search tries next.
    ValueOrder,
    /// The order along which DAC\* and FDAC\* move costs.
    DacOrder,
}

impl Setting {
    /// Every setting.
    pub const ALL: &[Self] = &[
        Self::ArcOrder,
        Self::DomainHeuristic,
        Self::Reduction,
        Self::InferRefusals,
        Self::Criterion,
        Self::Epsilon,
        Self::VariableOrder,
        Self::ValueOrder,
        Self::DacOrder,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::ArcOrder => "arc-order",
            Self::DomainHeuristic => "domain-heuristic",
            Self::Reduction => "reduction",
            Self::InferRefusals => "infer-refusals",
            Self::Criterion => "criterion",
            Self::Epsilon => "epsilon",
            Self::VariableOrder => "variable-order",
            Self::ValueOrder => "value-order",
            Self::DacOrder => "dac-order",
        }
    }

    /// The setting with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|setting| setting.name() == name)
    }

    /// The values that it takes for `algorithm`, which are none if that has no such setting. `NUMBER` stands for any
    /// number from 0 up.
    pub fn values(self, algorithm: Algorithm) -> Vec<&'static str> {
        use Algorithm::{Ac3, Ac3d, Ac5, AcStar, DacStar, FdacStar, Lac7Plus, MinLac7, NcStar, Tree};

        fn names<T: Copy>(all: &[T], name: fn(T) -> &'static str) -> Vec<&'static str> {
            all.iter().copied().map(name).collect()
        }
        match (self, algorithm, algorithm.family()) {
            // MinLAC7+ and the tree solver pick their own variables.
            (Self::VariableOrder, MinLac7 | Tree, _) => Vec::new(),
            #[cfg(feature = "ac-classic")]
            (Self::ArcOrder, Ac3 | Ac3d, _) => names(ac_classic::ArcHeuristic::ALL, ac_classic::ArcHeuristic::name),
            #[cfg(feature = "ac-classic")]
            (Self::DomainHeuristic, Ac3d, _) => {
                names(ac_classic::DomainHeuristic::ALL, ac_classic::DomainHeuristic::name)
            }
            (Self::Reduction, Ac5, _) => vec!["ac3", "ac4"],
            (Self::InferRefusals, Lac7Plus | MinLac7, _) => vec!["no", "yes"],
            (Self::Criterion, MinLac7, _) => vec!["size", "size-over-degree"],
            (Self::Epsilon, MinLac7, _) => vec!["NUMBER"],
            #[cfg(feature = "csp-search")]
            (Self::VariableOrder, _, Family::Classic | Family::Lazy | Family::Search) => {
                names(csp_search::counted::VariableOrder::ALL, csp_search::counted::VariableOrder::name)
            }
            #[cfg(feature = "wcsp")]
            (Self::VariableOrder, NcStar | AcStar | DacStar | FdacStar, _) => {
                names(wcsp::paper::VariableOrder::ALL, wcsp::paper::VariableOrder::name)
            }
            #[cfg(feature = "wcsp")]
            (Self::ValueOrder, NcStar | AcStar | DacStar | FdacStar, _) => {
                names(wcsp::paper::ValueOrder::ALL, wcsp::paper::ValueOrder::name)
            }
            #[cfg(feature = "wcsp")]
            (Self::DacOrder, DacStar | FdacStar, _) => names(wcsp::paper::DacOrder::ALL, wcsp::paper::DacOrder::name),
            #[cfg(feature = "maxcsp")]
            (Self::VariableOrder, _, Family::MaxCsp) => {
                let keeps_domains = matches!(algorithm, Algorithm::Pfc | Algorithm::PfcDac | Algorithm::PfcRdac);
                let orders = maxcsp::VariableOrder::ALL.iter().filter(|order| keeps_domains || !order.is_dynamic());
                orders.map(|order| order.name()).collect()
            }
            #[cfg(feature = "maxcsp")]
            (Self::ValueOrder, _, Family::MaxCsp) => names(maxcsp::ValueOrder::ALL, maxcsp::ValueOrder::name),
            _ => Vec::new(),
        }
    }
}

/// An algorithm, and the [settings](Setting) in which it departs from its defaults.
///
/// It reads and prints as `NAME` or `NAME:SETTING=VALUE:SETTING=VALUE`.
///
/// ```
/// use arcwise::{Options, Variant, csp_generate};
///
/// let zebra = csp_generate::zebra();
/// let checks = |variant: Variant| arcwise::filter(&zebra, &Options::new().variant(variant)).map(|left| left.checks());
/// assert!(checks("ac3d".parse()?)? < checks("ac3d:arc-order=lexicographic:domain-heuristic=lexicographic".parse()?)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub(crate) algorithm: Algorithm,
    pub(crate) settings: Settings,
}

/// Values that are known to suit their algorithm.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings(Vec<(Setting, String)>);

impl Settings {
    /// The value of `setting`, if it was given.
    pub(crate) fn get(&self, setting: Setting) -> Option<&str> {
        self.0.iter().find(|(known, _)| *known == setting).map(|(_, value)| value.as_str())
    }

    /// `options`, changed by `set` if `setting` was given.
    pub(crate) fn apply<O, T>(
        &self,
        options: O,
        setting: Setting,
        read: fn(&str) -> Option<T>,
        set: fn(O, T) -> O,
    ) -> O {
        self.get(setting).and_then(read).into_iter().fold(options, set)
    }
}

impl Variant {
    /// The algorithm.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Gives `setting` one of its [values](Setting::values).
    ///
    /// # Errors
    /// If the algorithm has no such setting, or the setting no such value.
    pub fn with(mut self, setting: Setting, value: &str) -> Result<Self, VariantError> {
        let values = setting.values(self.algorithm);
        if values.is_empty() {
            return Err(self.no_setting(setting.name()));
        }
        let is_number = || value.parse::<f64>().is_ok_and(|number| number >= 0.0 && number.is_finite());
        if !if setting == Setting::Epsilon { is_number() } else { values.contains(&value) } {
            let (name, algorithm, values) = (setting.name(), self.algorithm, values.join(", "));
            return Err(VariantError(format!("`{name}` of `{algorithm}` cannot be `{value}`; it takes {values}")));
        }
        self.settings.0.retain(|(known, _)| *known != setting);
        self.settings.0.push((setting, value.to_owned()));
        Ok(self)
    }

    /// The same as [`with`](Self::with), from the text `SETTING=VALUE`.
    ///
    /// # Errors
    /// As for `with`, or if the text has another form.
    pub fn with_text(self, text: &str) -> Result<Self, VariantError> {
        let (name, value) =
            text.split_once('=').ok_or_else(|| VariantError(format!("expected SETTING=VALUE, found `{text}`")))?;
        let setting = Setting::from_name(name).ok_or_else(|| self.no_setting(name))?;
        self.with(setting, value)
    }

    fn no_setting(&self, name: &str) -> VariantError {
        let known = Setting::ALL.iter().filter(|setting| !setting.values(self.algorithm).is_empty());
        let known = known.map(|setting| setting.name()).collect::<Vec<_>>().join(", ");
        let known = if known.is_empty() { "none" } else { &known };
        VariantError(format!("`{}` has no setting `{name}`; it has {known}", self.algorithm))
    }
}

impl From<Algorithm> for Variant {
    fn from(algorithm: Algorithm) -> Self {
        Self { algorithm, settings: Settings::default() }
    }
}

impl FromStr for Variant {
    type Err = VariantError;

    /// Reads it in any letter case.
    fn from_str(text: &str) -> Result<Self, VariantError> {
        let text = text.to_ascii_lowercase();
        let mut parts = text.split(':');
        let algorithm = parts.next().unwrap_or_default().parse::<Algorithm>();
        let algorithm = algorithm.map_err(|error: ParseAlgorithmError| VariantError(error.to_string()))?;
        parts.try_fold(algorithm.into(), Self::with_text)
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.algorithm.name())?;
        self.settings.0.iter().try_for_each(|(setting, value)| write!(f, ":{}={value}", setting.name()))
    }
}

/// An algorithm, a setting or a value is unknown. The message says which ones there are.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct VariantError(String);
