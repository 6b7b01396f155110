//! Filtering with any consistency.

use std::time::Instant;

use csp_core::Network;
use csp_core::binary::Event;

use crate::families::{self, Observer};
use crate::{Algorithm, Error, Family, Filtered, Options};

/// Removes values that belong to no solution, by enforcing a local consistency.
///
/// [`Algorithm::Auto`] stands for `gac` on a hard network and for `edac-star` on a weighted one. A filter that meets a
/// limit [says so](Filtered::stop), and leaves the values that it has not removed yet.
///
/// ```
/// use arcwise::{Algorithm, Network, Options};
///
/// let mut network = Network::new();
/// let a = network.add_variable("A", 3..=7)?;
/// let b = network.add_variable("B", 1..=5)?;
/// network.require([a, b], |[a, b]| a < b)?;
///
/// let filtered = arcwise::filter(&network, &Options::new().algorithm(Algorithm::Ac3d))?;
/// assert!(filtered.integers(a).eq([3, 4]));
/// assert_eq!(filtered.removed(), 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the algorithm is a search, or cannot take the network.
pub fn filter(network: &Network, options: &Options) -> Result<Filtered, Error> {
    let algorithm = if options.algorithm == Algorithm::Auto { general_filter(network) } else { options.algorithm };
    run(network, algorithm, options, None)
}

/// The same as [`filter`], telling `observer` of each revision and of why each value goes.
///
/// [`Algorithm::Auto`] stands for `ac3`.
///
/// # Errors
/// If the algorithm is neither [classic](Family::Classic) nor [lazy](Family::Lazy), or cannot take the network.
pub fn filter_traced(
    network: &Network,
    options: &Options,
    mut observer: impl FnMut(&Event) + Send,
) -> Result<Filtered, Error> {
    let algorithm = if options.algorithm == Algorithm::Auto { Algorithm::Ac3 } else { options.algorithm };
    if !matches!(algorithm.family(), Family::Classic | Family::Lazy) {
        return Err(Error::Unsupported { algorithm, job: "trace its steps", alternative: Algorithm::Ac3 });
    }
    run(network, algorithm, options, Some(&mut observer))
}

/// A consistency that takes `network` whatever its arities.
pub(crate) fn general_filter(network: &Network) -> Algorithm {
    if network.is_hard() { Algorithm::Gac } else { Algorithm::EdacStar }
}

fn run(
    network: &Network,
    algorithm: Algorithm,
    options: &Options,
    observer: Option<Observer<'_>>,
) -> Result<Filtered, Error> {
    let started = Instant::now();
    let mut filtered = families::filter(network, algorithm, options, observer)?;
    filtered.elapsed = started.elapsed();
    Ok(filtered)
}
