//! The entry points of reading, which find the format and hand over to its reader.

use std::io::Read;
use std::path::{Path, PathBuf};

use csp_core::Network;

use crate::builder::Builder;
use crate::format::all_names;
use crate::input::Input;
use crate::limit::Limits;
use crate::uai::{Layout, Scale};
use crate::{Format, Limit, ReadError, ReadErrorKind, Warning, celar, cfn, opb, qpbo, uai, wcnf, wcsp, xcsp3};

/// How to read.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    format: Option<Format>,
    evidence: Option<PathBuf>,
    pub(crate) limits: Limits,
}

impl ReadOptions {
    /// Finds the format from the file's name or content, under the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the name and the content suggest.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Takes the evidence of a UAI model from this file, and not from the one beside the model.
    pub fn evidence(mut self, path: impl Into<PathBuf>) -> Self {
        self.evidence = Some(path.into());
        self
    }

    /// Accepts up to `most` for `limit`.
    pub fn limit(mut self, limit: Limit, most: u64) -> Self {
        self.limits.set(limit, most);
        self
    }
}

/// A network, as a file gave it.
#[derive(Clone, Debug)]
pub struct Problem {
    network: Network,
    format: Format,
    warnings: Vec<Warning>,
    companions: Vec<PathBuf>,
}

impl Problem {
    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Takes the network out.
    pub fn into_network(self) -> Network {
        self.network
    }

    /// The format that was read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The files that were read beside the input: all those of a CELAR instance, or the evidence of a UAI model.
    pub fn companions(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.companions.iter().map(PathBuf::as_path)
    }

    /// What was odd in the file. Show these to whoever gave it.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = &Warning> {
        self.warnings.iter()
    }
}

/// Reads a file, compressed or not, or a CELAR directory.
///
/// The format is that of the options, else of the suffix, else of the content. A UAI model gets its evidence from the
/// file of the same name plus `.evid`, compressed or not, if there is one.
///
/// # Errors
/// If the file cannot be read, breaks its format or is past a [`Limit`].
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Problem, ReadError> {
    let path = path.as_ref();
    let mut problem = if options.format.map_or_else(|| celar::Files::are_at(path), |format| format == Format::Celar) {
        let celar = |builder: &mut Builder| celar::read(&celar::Files::find(path)?, builder);
        build(Format::Celar, Some(path), options, celar).map_err(|error| error.in_file(path))?
    } else {
        Input::with_file(path, options.limits, |input| parse(input, Some(path), options))?
    };
    problem.warnings = problem.warnings.into_iter().map(|warning| warning.in_file(path)).collect();
    Ok(problem)
}

/// Reads a stream, compressed or not, up to its end. It needs no buffering.
///
/// The format is that of the options, else of the content.
///
/// # Errors
/// As [`read_path`].
pub fn read(reader: impl Read, options: &ReadOptions) -> Result<Problem, ReadError> {
    Input::new(reader, options.limits)?.run(|input| parse(input, None, options))
}

/// Reads a text. The format is that of the options, else of the content.
///
/// # Errors
/// As [`read_path`].
pub fn read_str(text: &str, options: &ReadOptions) -> Result<Problem, ReadError> {
    read(text.as_bytes(), options)
}

fn parse(input: &mut Input<'_>, path: Option<&Path>, options: &ReadOptions) -> Result<Problem, ReadError> {
    let start = input.window()?;
    let format = options.format.or_else(|| Format::from_path(path?)).or_else(|| Format::from_content(start));
    // A formula of no clause is an empty file.
    if start.is_empty() && format != Some(Format::Wcnf) {
        return Err(ReadError::malformed("the file is empty"));
    }
    let format = format.ok_or_else(|| {
        let message = format!("neither the name nor the content tells the format; name one of {}", all_names());
        ReadError::new(ReadErrorKind::UnknownFormat, message)
    })?;
    build(format, path, options, |builder| match format {
        Format::Wcsp => wcsp::read(input, builder),
        Format::Cfn => cfn::read(input, builder),
        Format::Uai => uai::read(input, Scale::Probability, Layout::Standard, builder),
        Format::UaiLog => uai::read(input, Scale::Logarithm, Layout::Standard, builder),
        Format::UaiPgmpy => uai::read(input, Scale::Probability, Layout::Pgmpy, builder),
        Format::UaiPyagrum => uai::read(input, Scale::Probability, Layout::Pyagrum, builder),
        Format::Opb => opb::read(input, builder),
        Format::Qpbo => qpbo::read(input, builder),
        Format::Wcnf => wcnf::read(input, path, builder),
        Format::Celar => Err(ReadError::unsupported("a CELAR instance is several files; name their directory")),
        Format::Xcsp3 => xcsp3::read(input, builder),
    })
}

fn build(
    format: Format,
    path: Option<&Path>,
    options: &ReadOptions,
    read: impl FnOnce(&mut Builder) -> Result<(), ReadError>,
) -> Result<Problem, ReadError> {
    let takes_evidence = matches!(format, Format::Uai | Format::UaiLog | Format::UaiPgmpy | Format::UaiPyagrum);
    if options.evidence.is_some() && !takes_evidence {
        return Err(ReadError::unsupported(format!("evidence goes with a UAI model, and this is {format}")));
    }
    let mut builder = Builder::new(options.limits);
    read(&mut builder)?;
    if takes_evidence {
        uai::evidence::apply(options.evidence.as_deref(), path, &mut builder)?;
    }
    Ok(Problem { network: builder.network, format, warnings: builder.warnings, companions: builder.companions })
}
