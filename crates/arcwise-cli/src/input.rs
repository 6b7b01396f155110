//! The arguments that name a network, and reading it.

use std::path::{Path, PathBuf};

use arcwise::Network;
use arcwise::csp_formats::{self, Format, Limit, Problem, ReadOptions};
use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::failure::{Failure, format_hint};
use crate::print::message;

/// What stands for standard input or output in place of a path.
pub(crate) const STANDARD_STREAM: &str = "-";

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Input {
    /// A file, compressed or not, a CELAR directory or one of its files, or - for standard input
    #[arg(value_hint = ValueHint::AnyPath)]
    input: PathBuf,
    /// The format of INPUT [default: from its suffix, else from its content]
    #[arg(long, value_name = "NAME", value_parser = FormatParser, help_heading = "Reading")]
    format: Option<Format>,
    /// The evidence for a UAI model [default: INPUT.evid, compressed or not, if it exists]
    #[arg(long, value_name = "FILE", help_heading = "Reading")]
    evidence: Option<PathBuf>,
    /// Sets a size limit: variables, domain-size, terms, table-entries or bytes, as in terms=20M
    #[arg(long, value_name = "NAME=SIZE", value_parser = parse_limit, value_delimiter = ',', help_heading = "Reading")]
    limit: Vec<(Limit, u64)>,
}

/// How to change the network before working on it.
#[derive(Debug, clap::Args)]
pub(crate) struct Reading {
    /// Lets every hard constraint be broken at cost 1
    #[arg(long)]
    pub(crate) max_csp: bool,
    /// Makes every weighted constraint hard. With --max-csp as well, every constraint weighs 1
    #[arg(long)]
    pub(crate) harden: bool,
}

impl Input {
    pub(crate) fn path(&self) -> &Path {
        &self.input
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        self.input == Path::new(STANDARD_STREAM)
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let mut options =
            self.limit.iter().fold(ReadOptions::new(), |options, &(name, most)| options.limit(name, most));
        if let Some(format) = self.format {
            options = options.format(format);
        }
        if let Some(evidence) = &self.evidence {
            options = options.evidence(evidence);
        }
        options
    }

    /// Reads the network and shows the reader's warnings.
    pub(crate) fn read(&self) -> Result<&'static Problem, Failure> {
        Ok(accept(if self.is_standard_input() {
            csp_formats::read(std::io::stdin().lock(), &self.options())?
        } else {
            csp_formats::read_path(&self.input, &self.options())?
        }))
    }
}

/// Shows the reader's warnings. The network is never freed, which would only delay the exit.
pub(crate) fn accept(problem: Problem) -> &'static Problem {
    for warning in problem.warnings() {
        message::warning(warning);
        warning.likely_format().map(format_hint).into_iter().for_each(message::hint);
    }
    Box::leak(Box::new(problem))
}

impl Reading {
    pub(crate) fn apply(&self, network: &'static Network) -> &'static Network {
        let network = harden_if(self.harden, network);
        if self.max_csp { Box::leak(Box::new(network.to_max_csp())) } else { network }
    }
}

pub(crate) fn harden_if(harden: bool, network: &'static Network) -> &'static Network {
    if harden { Box::leak(Box::new(network.to_hard())) } else { network }
}

/// Reads every name and suffix of a format, and lists only the names.
#[derive(Clone, Debug)]
pub(crate) struct FormatParser;

impl TypedValueParser for FormatParser {
    type Value = Format;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<Format, clap::Error> {
        str::parse::<Format>.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = clap::builder::PossibleValue> + '_>> {
        Some(Box::new(Format::ALL.iter().copied().map(|format| format.name().into())))
    }
}

/// Accepts the name of one of `choices`, and offers the names to help and to completion.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<T> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().copied().map(name)).try_map(move |text| {
        choices.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(&text)).ok_or("unknown name")
    })
}

fn parse_limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, size) = text.split_once('=').ok_or("expected NAME=SIZE")?;
    let limit = Limit::from_name(name).ok_or_else(|| {
        format!("the limits are {}", Limit::ALL.iter().copied().map(Limit::name).collect::<Vec<_>>().join(", "))
    })?;
    Ok((limit, parse_size(size)?))
}

pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    parse_size::parse_size(text).map_err(|_| "expected a size such as 5000, 500M or 2GiB".to_owned())
}
