//! Solution files: ours, toulbar2's, and XCSP3 instantiations.

mod assignment;
mod given;
mod json;
mod listed;
mod printed;
mod saved;

use std::io::{self, Read, Write};
use std::path::Path;

use csp_core::{Network, Solution};

pub(crate) use given::{Coverage, Indexes};
pub use given::{read_start, read_start_path};
pub use saved::SavedSolution;

use crate::format::without_archive_suffix;
use crate::write::file;
use crate::{ReadError, ReadOptions, WriteError, xcsp3};

/// A file format for solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SolutionFormat {
    /// A JSON object: `objective`, and `solution` from each variable's name to its value.
    #[default]
    Json,
    /// One line with the index of each variable's value, as toulbar2 writes and reads it.
    Indexes,
    /// An XCSP3 `<instantiation>`, on one line.
    Xcsp3,
}

impl SolutionFormat {
    /// [`Indexes`](Self::Indexes) for the suffix `.sol`, [`Xcsp3`](Self::Xcsp3) for `.xml`, and else JSON.
    pub fn from_path(path: impl AsRef<Path>) -> Self {
        match without_archive_suffix(path.as_ref()).extension() {
            Some(suffix) if suffix.eq_ignore_ascii_case("sol") => Self::Indexes,
            Some(suffix) if suffix.eq_ignore_ascii_case("xml") => Self::Xcsp3,
            _ => Self::Json,
        }
    }
}

/// Writes a solution of `network`, and flushes.
///
/// ```
/// use csp_formats::csp_core::{Network, Solution};
/// use csp_formats::{ReadOptions, SolutionFormat, read_solution, write_solution};
///
/// let mut network = Network::new();
/// network.add_variable("hour", [9, 14, 17])?;
/// let solution = Solution::verify(&network, vec![1])?.expect("nothing is forbidden");
///
/// let mut text = Vec::new();
/// write_solution(&network, &solution, SolutionFormat::Json, &mut text)?;
/// assert!(str::from_utf8(&text)?.contains(r#""hour": 14"#));
/// assert_eq!(read_solution(&network, &text[..], &ReadOptions::new())?, [1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `out` fails, or `solution` does not fit the variables of `network`.
pub fn write_solution(
    network: &Network,
    solution: &Solution,
    format: SolutionFormat,
    out: impl Write,
) -> Result<(), WriteError> {
    file::buffered(out, |out| write(network, solution, format, out), |mut out| out.flush())
}

/// Does what [`write_solution`] does into a file, in the safe way of [`write_file`](crate::write_file).
///
/// # Errors
/// As [`write_solution`]. The old file is then as it was.
pub fn write_solution_path(
    network: &Network,
    solution: &Solution,
    format: SolutionFormat,
    path: impl AsRef<Path>,
) -> Result<(), WriteError> {
    file::replace(path.as_ref(), |out| write(network, solution, format, out))
}

fn write(
    network: &Network,
    solution: &Solution,
    format: SolutionFormat,
    out: &mut dyn Write,
) -> Result<(), WriteError> {
    let indexes = solution.indexes();
    let fits = network.variables().zip(indexes).all(|(variable, &index)| index < network.domain(variable).len());
    if !fits || indexes.len() != network.variable_count() {
        return Err(WriteError::unsupported("the solution is of another network"));
    }
    let written: io::Result<()> = match format {
        SolutionFormat::Json => json::write(network, solution, out),
        SolutionFormat::Indexes => {
            writeln!(out, "{}", indexes.iter().map(usize::to_string).collect::<Vec<_>>().join(" "))
        }
        SolutionFormat::Xcsp3 => xcsp3::write_instantiation(network, solution, out),
    };
    Ok(written?)
}

/// Reads an assignment of `network` in any [`SolutionFormat`], and gives the index of each variable's value.
///
/// It also reads toulbar2's lines of value names or of `name=value`, UAI results, the text that `arcwise solve` prints,
/// and the output of XCSP3, Max-SAT and pseudo-Boolean solvers. The assignment may be no solution: [`Network::cost`] tells.
/// Of `options`, only the limits apply.
///
/// # Errors
/// If the text is in none of these forms, or does not give each variable one of its values.
pub fn read_solution(network: &Network, reader: impl Read, options: &ReadOptions) -> Result<Vec<usize>, ReadError> {
    SavedSolution::read(network, reader, options).map(SavedSolution::into_indexes)
}

/// Does what [`read_solution`] does on a file.
///
/// # Errors
/// As [`read_solution`], or if the file cannot be read.
pub fn read_solution_path(
    network: &Network,
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Vec<usize>, ReadError> {
    SavedSolution::read_path(network, path, options).map(SavedSolution::into_indexes)
}
