//! Variables and values as people write them. An unknown one gets an error that suggests the nearest.

use csp_core::{Domain, Network, VarId};

use crate::ReadError;
use crate::error::quoted;

/// Names are compared on so many characters, which keeps a search through millions short.
const COMPARED_CHARACTERS: usize = 64;

/// The variable called `name`.
///
/// ```
/// let mut network = csp_formats::csp_core::Network::new();
/// network.add_variables(["lunch", "talk"], 9..=17)?;
/// let error = csp_formats::find_variable(&network, "lnuch").unwrap_err();
/// assert!(error.message().ends_with("the nearest is `lunch`"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If there is none.
pub fn find_variable(network: &Network, name: &str) -> Result<VarId, ReadError> {
    network.find_variable(name).ok_or_else(|| {
        let (name, advice) = (quoted(name.as_bytes()), nearest_variable(network, name));
        ReadError::malformed(format!("the problem has no variable {name}{advice}"))
    })
}

/// The index of the value of `variable` that is written `text`: a symbol or an integer.
///
/// # Errors
/// If there is none.
pub fn find_value(network: &Network, variable: VarId, text: &str) -> Result<usize, ReadError> {
    let domain = network.domain(variable);
    let integer = || domain.index_of(text.parse().ok()?);
    // toulbar2 calls the values of a plain size v0, v1 and so on.
    let numbered = || domain.index_of(text.strip_prefix('v')?.parse().ok()?).filter(|_| !domain.is_symbolic());
    domain.index_of_symbol(text).or_else(integer).or_else(numbered).ok_or_else(|| {
        let (name, advice) = (quoted(network.variable_name(variable).as_bytes()), nearest_value(domain, text));
        ReadError::malformed(format!("variable {name} has no value {}{advice}", quoted(text.as_bytes())))
    })
}

/// The end of a message about an unknown variable.
pub(crate) fn nearest_variable(network: &Network, name: &str) -> String {
    nearest(network.variables().map(|variable| network.variable_name(variable)), name)
}

/// The end of a message about an unknown value.
pub(crate) fn nearest_value(domain: &Domain, text: &str) -> String {
    if domain.is_symbolic() {
        return nearest((0..domain.len()).map(|index| domain.value(index).to_string()), text);
    }
    let (low, high) = domain.bounds().into_inner();
    let Some(wanted) = text.parse::<f64>().ok().filter(|number| !number.is_nan()) else {
        return format!("; its values are integers from {low} to {high}");
    };
    let wanted = text.parse().unwrap_or(wanted.round() as i64);
    let above = domain.count_below(wanted).min(domain.len() - 1);
    let [below, above] = [above.saturating_sub(1), above].map(|index| domain.integer(index));
    format!("; the nearest is `{}`", if below.abs_diff(wanted) <= above.abs_diff(wanted) { below } else { above })
}

/// By edit distance, in which case counts only to break a tie.
fn nearest<S: AsRef<str>>(candidates: impl Iterator<Item = S>, text: &str) -> String {
    let start = |text: &str| text.chars().take(COMPARED_CHARACTERS).collect::<String>();
    let (wanted, folded) = (start(text), start(text).to_lowercase());
    let distance = |candidate: &S| {
        let candidate = start(candidate.as_ref());
        (strsim::osa_distance(&candidate.to_lowercase(), &folded), strsim::osa_distance(&candidate, &wanted))
    };
    let nearest = candidates.min_by_key(distance);
    nearest.map(|name| format!("; the nearest is {}", quoted(name.as_ref().as_bytes()))).unwrap_or_default()
}
