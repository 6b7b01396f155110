//! Tips for the mistakes that likeness of spelling does not catch.

use std::path::Path;

use arcwise::Algorithm;
use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, Error, ErrorKind};

/// What other programs call our flags.
const OTHER_NAMES: [(&str, &[&str]); 3] = [
    ("--time-limit", &["--timeout", "--time-out", "--timer", "--max-time", "--time"]),
    ("--threads", &["--jobs", "--workers", "--parallel", "--cores"]),
    ("--memory-budget", &["--memory-limit", "--max-memory"]),
];

/// Puts what the user most likely meant in place of the parser's guess.
pub(crate) fn with_better_tip(mut error: Error) -> Error {
    let given = |kind| error.get(kind).map(ContextValue::to_string).unwrap_or_default();
    let tip = match error.kind() {
        ErrorKind::InvalidSubcommand => solve_command(&given(ContextKind::InvalidSubcommand))
            .map(|tip| (ContextKind::Suggested, ContextValue::StyledStrs(vec![tip]))),
        ErrorKind::UnknownArgument => our_flag(&given(ContextKind::InvalidArg))
            .map(|flag| (ContextKind::SuggestedArg, ContextValue::String(flag.to_owned()))),
        ErrorKind::InvalidValue if given(ContextKind::InvalidArg).starts_with("--algorithm") => {
            starred_algorithm(&given(ContextKind::InvalidValue))
                .map(|algorithm| (ContextKind::SuggestedValue, ContextValue::String(algorithm.name().to_owned())))
        }
        _ => None,
    };
    if let Some((kind, tip)) = tip {
        error.remove(ContextKind::SuggestedSubcommand);
        error.remove(ContextKind::Suggested);
        error.insert(kind, tip);
    }
    error
}

fn solve_command(word: &str) -> Option<StyledStr> {
    let is_input = Path::new(word).exists() || word.contains(['.', '/']) || word == "-";
    is_input.then(|| format!("to solve it, run 'arcwise solve {word}'").into())
}

fn our_flag(flag: &str) -> Option<&'static str> {
    OTHER_NAMES.iter().find(|(_, others)| others.contains(&flag)).map(|&(ours, _)| ours)
}

/// The soft consistency that the papers write as `EDAC` or `EDAC*`.
fn starred_algorithm(name: &str) -> Option<Algorithm> {
    format!("{}-star", name.trim_end_matches('*')).parse().ok()
}
