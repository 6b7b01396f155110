//! The ways in which a command fails, with their messages and exit statuses.

use std::borrow::Cow;
use std::io::{self, ErrorKind};
use std::process::ExitCode;

use arcwise::{Algorithm, Engine, csp_formats, csp_generate};

use crate::print::message;

const REJECTED: u8 = 1;
const BAD_INPUT: u8 = 2;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// `check` has said why it rejects a solution.
    #[error("the solution is rejected")]
    Rejected,
    #[error("{0}")]
    Usage(String),
    /// `filter --trace` on a network that no traced algorithm takes.
    #[error("--trace follows the algorithms for hard binary networks, and cannot take this one: {reason}")]
    Untraceable { reason: String, is_hard: bool },
    /// The one engine that `--engine` left cannot take the network.
    #[error("--engine {} cannot take this network: {reason}", engine.name())]
    Engine { engine: Engine, reason: String },
    #[error(transparent)]
    Read(#[from] csp_formats::ReadError),
    #[error(transparent)]
    Write(#[from] csp_formats::WriteError),
    #[error(transparent)]
    Model(#[from] arcwise::ModelError),
    #[error(transparent)]
    Generate(#[from] csp_generate::Error),
    #[error(transparent)]
    Algorithm(#[from] arcwise::Error),
    #[cfg(feature = "mpi")]
    #[error(transparent)]
    Cluster(#[from] csp_mpi::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl Failure {
    /// Makes a refusal by `auto` name `engine`, the only one that it was allowed to run.
    pub(crate) fn with_engine(self, engine: Engine) -> Self {
        match self {
            Self::Algorithm(arcwise::Error::Unsuitable { algorithm: Algorithm::Auto, reason, .. }) => {
                Self::Engine { engine, reason }
            }
            other => other,
        }
    }

    /// Tells the user, and gives the exit status.
    pub(crate) fn report(self) -> ExitCode {
        ExitCode::from(self.tell())
    }

    /// The same, with the status as a number.
    pub(crate) fn tell(self) -> u8 {
        if matches!(self, Self::Rejected) {
            return REJECTED;
        }
        if self.is_closed_pipe() {
            return 0;
        }
        message::error(&self);
        if let Some(hint) = self.hint() {
            message::hint(hint);
        }
        BAD_INPUT
    }

    /// Whether the reader of the output has merely seen enough, as `head` does.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        use csp_formats::WriteError::Io;

        matches!(self, Self::Output(error) | Self::Write(Io { error, .. }) if error.kind() == ErrorKind::BrokenPipe)
    }

    /// Whether the input may well be valid, and it is we who cannot take it.
    pub(crate) fn is_unsupported(&self) -> bool {
        use csp_formats::ReadErrorKind::{Limit, Unsupported};

        match self {
            Self::Read(error) => matches!(error.kind(), Unsupported | Limit),
            _ => matches!(self, Self::Model(_) | Self::Algorithm(_) | Self::Engine { .. }),
        }
    }

    /// The flag that helps. The libraries' messages know nothing of flags.
    fn hint(&self) -> Option<Cow<'static, str>> {
        use arcwise::{Family, Obstacle};
        use csp_formats::ReadErrorKind;

        let hint = match self {
            Self::Read(error) => match (error.likely_format(), error.limit(), error.kind()) {
                (Some(format), ..) => return Some(format_hint(format).into()),
                (_, Some(limit), _) => return Some(format!("--limit {}=SIZE raises it", limit.name()).into()),
                (.., ReadErrorKind::UnknownFormat) => "--format NAME names the format",
                _ => return None,
            },
            Self::Engine { .. } => "leave out --engine to let the other engines try",
            Self::Untraceable { is_hard: true, .. } => "leave out --trace to filter it",
            Self::Untraceable { .. } => "leave out --trace to filter it, or add --harden to make every constraint hard",
            Self::Algorithm(arcwise::Error::Unsuitable { algorithm, obstacle, .. }) => match obstacle {
                Obstacle::WeightedTerm if algorithm.family() == Family::MaxCsp => {
                    "--harden with --max-csp gives every constraint the weight 1"
                }
                Obstacle::WeightedTerm => "--harden makes every weighted constraint hard",
                Obstacle::HardTerm => "--max-csp lets every hard constraint be broken at cost 1",
                _ => return None,
            },
            _ => return None,
        };
        Some(hint.into())
    }
}

/// The advice for a file that bears the marks of `format`.
pub(crate) fn format_hint(format: csp_formats::Format) -> String {
    format!("--format {format} reads such a file")
}
