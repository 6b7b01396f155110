//! What the tuned engine would find out about a network before it searches.

use csp_core::{Control, Monitor, Network};
use csp_state::Meter;

use crate::{Error, Options};

/// The structure of a network once it is reduced. The figures may improve between releases.
#[derive(Clone, Debug)]
pub struct Analysis(arcwise_weighted::Analysis);

impl Analysis {
    /// The variables that reduction leaves. With none left, reduction alone answers.
    pub fn variable_count(&self) -> usize {
        self.0.variables
    }

    /// The values that they keep.
    pub fn value_count(&self) -> usize {
        self.0.values
    }

    /// The connected components that they form.
    pub fn component_count(&self) -> usize {
        self.0.components
    }

    /// The width of the best elimination order found, unless none is narrow enough to be of use.
    pub fn width(&self) -> Option<usize> {
        self.0.width
    }

    /// The memory that bucket elimination along that order would need.
    pub fn elimination_bytes(&self) -> Option<f64> {
        self.0.elimination_bytes
    }
}

/// Reduces `network` and measures what is left.
///
/// # Errors
/// If the domains are too large.
pub fn analyse(network: &Network, options: &Options) -> Result<Analysis, Error> {
    let monitor = Monitor::new(network, &Control::new());
    arcwise_weighted::analyse(&mut Meter::new(&monitor), &options.engine).map(Analysis).map_err(Error::from_engine)
}
