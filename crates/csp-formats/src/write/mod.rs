//! The entry points of writing.

mod error;
pub(crate) mod file;
pub(crate) mod keywords;
pub(crate) mod listing;

use std::io::Write;
use std::path::Path;

use csp_core::Network;

pub use error::WriteError;
pub use file::write_file;

use crate::{Format, Warning, cfn, wcsp, xcsp3};

/// Writes `network` as `.wcsp`, `.cfn` or XCSP3, and flushes. `out` needs no buffering.
///
/// The result has the same solutions, in the same order of merit. The warnings say what the format could not keep, such
/// as names or decimals.
///
/// ```
/// use csp_formats::csp_core::Network;
/// use csp_formats::Format;
///
/// let mut network = Network::new();
/// let a = network.add_variable("a", 0..3)?;
/// network.charge([a], |[a]| 5 * a as u64)?;
///
/// let mut text = Vec::new();
/// csp_formats::write(&network, Format::Cfn, &mut text)?;
/// assert!(String::from_utf8(text)?.contains("[0, 5, 10]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the format is another, if it cannot hold the network, or if `out` fails.
pub fn write(network: &Network, format: Format, out: impl Write) -> Result<Vec<Warning>, WriteError> {
    file::buffered(out, |out| write_network(network, format, out), |mut out| out.flush())
}

/// Does what [`write()`] does into a file, in the safe way of [`write_file`].
///
/// # Errors
/// As [`write()`]. The old file is then as it was.
pub fn write_path(network: &Network, format: Format, path: impl AsRef<Path>) -> Result<Vec<Warning>, WriteError> {
    let path = path.as_ref();
    let warnings = file::replace(path, |out| write_network(network, format, out))?;
    Ok(warnings.into_iter().map(|warning| warning.in_file(path)).collect())
}

fn write_network(network: &Network, format: Format, out: &mut dyn Write) -> Result<Vec<Warning>, WriteError> {
    match format {
        Format::Wcsp => wcsp::write(network, out),
        Format::Cfn => cfn::write(network, out),
        Format::Xcsp3 => xcsp3::write(network, out),
        _ => Err(WriteError::unsupported(format!("{format} is only read; wcsp, cfn and xcsp3 can be written"))),
    }
}
