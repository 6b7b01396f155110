//! The formats, and how a name or a text tells one.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::input::{Input, Number};
use crate::limit::Limits;
use crate::{SolutionFormat, celar, cfn};

/// A file format for networks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `.wcsp`: tables of integer costs.
    Wcsp,
    /// `.cfn`: named variables and decimal costs, in JSON or a relaxed spelling of it.
    Cfn,
    /// `.uai`: a Bayesian network or Markov random field.
    Uai,
    /// `.LG`: the same with logarithms as entries.
    UaiLog,
    /// `.cnf` and `.wcnf`: DIMACS clauses, read as Max-SAT.
    Wcnf,
    /// Radio link frequency assignment, in the files `var`, `dom`, `ctr` and `cst`.
    Celar,
    /// `.xml`: XCSP3-core.
    Xcsp3,
    /// `.uai` as pgmpy writes it, with the entries of `BAYES` tables in another order. No suffix tells it.
    UaiPgmpy,
    /// `.uai` as pyAgrum writes it, with comments and with entries in another order. No suffix tells it.
    UaiPyagrum,
    /// `.opb` and `.wbo`: pseudo-Boolean constraints, hard or soft, and an objective.
    Opb,
    /// `.qpbo`: a quadratic function of two-valued variables.
    Qpbo,
}

/// Each format's name, then its other names. All are suffixes too.
const NAMES: [(Format, &[&str]); 11] = [
    (Format::Wcsp, &["wcsp"]),
    (Format::Cfn, &["cfn"]),
    (Format::Uai, &["uai"]),
    (Format::UaiLog, &["lg"]),
    (Format::Wcnf, &["wcnf", "cnf"]),
    (Format::Celar, &["celar"]),
    (Format::Xcsp3, &["xcsp3", "xml", "xcsp"]),
    (Format::UaiPgmpy, &["uai-pgmpy"]),
    (Format::UaiPyagrum, &["uai-pyagrum"]),
    (Format::Opb, &["opb", "wbo"]),
    (Format::Qpbo, &["qpbo"]),
];

pub(crate) const ARCHIVE_SUFFIXES: [&str; 4] = ["gz", "xz", "lzma", "bz2"];

/// A comment or an objective.
const OPB_STARTS: [&[u8]; 4] = [b"*", b"min:", b"max:", b"soft:"];

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Wcsp,
        Self::Cfn,
        Self::Uai,
        Self::UaiLog,
        Self::Wcnf,
        Self::Celar,
        Self::Xcsp3,
        Self::UaiPgmpy,
        Self::UaiPyagrum,
        Self::Opb,
        Self::Qpbo,
    ];

    /// The name that [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }

    /// The format with this [name](Self::name). [`str::parse`] also takes other suffixes, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// The format that the suffix of `path` tells, in any letter case and under any compression suffix.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        without_archive_suffix(path.as_ref()).extension()?.to_str()?.parse().ok()
    }

    /// The format of the network in an existing file, judged by how the file starts, and `None` if it holds a solution,
    /// holds something else or cannot be read. The network need not be valid.
    pub fn of_network_in(path: impl AsRef<Path>) -> Option<Self> {
        let path = Some(path.as_ref()).filter(|path| path.is_file())?;
        if celar::Files::are_at(path) {
            return Some(Self::Celar);
        }
        let start = Input::with_file(path, Limits::default(), |input| Ok(input.window()?.to_vec())).ok()?;
        let has = |mark: &str| memchr::memmem::find(&start, mark.as_bytes()).is_some();
        // A line of value indexes can look like a header or a clause.
        let is_indexes = SolutionFormat::from_path(path) == SolutionFormat::Indexes
            && start.iter().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace());
        Self::from_content(&start).filter(|format| match format {
            Self::Xcsp3 => has("<instance") || !(has("<instantiation") || has("<html")),
            Self::Cfn => cfn::starts(&start),
            _ => !is_indexes && !has("<instantiation") && !has("\ns "),
        })
    }

    /// The format that the start of a text tells.
    pub(crate) fn from_content(start: &[u8]) -> Option<Self> {
        let is_comment = |line: &[u8]| line.is_empty() || line.starts_with(b"#") || line.starts_with(b"//");
        let lines = start.split(|byte| b"\n\r".contains(byte)).map(<[u8]>::trim_ascii).filter(|l| !is_comment(l));
        let first_line = lines.clone().next()?;
        let words: Vec<&[u8]> = lines.clone().flat_map(words).take(5).collect();
        let is_number = |word: &&[u8]| word.iter().all(u8::is_ascii_digit);
        let is_clause = || {
            let mut words = self::words(first_line);
            let is_literal = |word: &[u8]| is_number(&word.strip_prefix(b"-").unwrap_or(word));
            words.next().is_some_and(|weight| weight == b"h" || is_number(&weight))
                && words.next_back().is_some_and(|end| end == b"0")
                && words.all(is_literal)
        };
        let is_header = words.len() == 5 && words[1..].iter().all(is_number);
        let is_sizes = |line| self::words(line).all(|word| word != b"0" && is_number(&word));
        let is_statement = |line: &[u8]| line.ends_with(b";") && (line.contains(&b'=') || line.contains(&b':'));
        let are_numbers = |line, count| {
            self::words(line).filter_map(Number::parse).count() == count && self::words(line).count() == count
        };
        let is_matrix = || are_numbers(first_line, 2) && lines.clone().nth(1).is_some_and(|line| are_numbers(line, 3));
        match words[..] {
            [[b'<', ..], ..] => Some(Self::Xcsp3),
            [word, ..] if !is_header && OPB_STARTS.iter().any(|start| word.starts_with(start)) => Some(Self::Opb),
            [[b'+' | b'-' | b'0'..=b'9', ..], ..] if is_statement(first_line) => Some(Self::Opb),
            [[b'{' | b'[', ..], ..] => Some(Self::Cfn),
            [kind, ..] if kind.eq_ignore_ascii_case(b"BAYES") || kind.eq_ignore_ascii_case(b"MARKOV") => {
                Some(Self::Uai)
            }
            // A .wcsp file may be named `c`. Its second line is no comment, no `p` line, and ends in no 0.
            [b"c", _, _, _, _] if is_header && lines.clone().nth(1).is_some_and(is_sizes) => Some(Self::Wcsp),
            [b"c", ..] | [b"p", b"cnf" | b"wcnf", ..] => Some(Self::Wcnf),
            _ if is_clause() => Some(Self::Wcnf),
            _ if is_matrix() => Some(Self::Qpbo),
            _ => is_header.then_some(Self::Wcsp),
        }
    }
}

fn words(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The last component of `path` without `.gz` or the like.
pub(crate) fn without_archive_suffix(path: &Path) -> &Path {
    let is_archive =
        path.extension().is_some_and(|suffix| ARCHIVE_SUFFIXES.iter().any(|s| suffix.eq_ignore_ascii_case(s)));
    Path::new(if is_archive { path.file_stem() } else { path.file_name() }.unwrap_or_default())
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A word is not the name of a [`Format`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{name}` is not a format; the formats are {}", all_names())]
pub struct ParseFormatError {
    name: String,
}

pub(crate) fn all_names() -> String {
    Format::ALL.iter().copied().map(Format::name).collect::<Vec<_>>().join(", ")
}

impl FromStr for Format {
    type Err = ParseFormatError;

    /// Reads a format's name or suffix, in any letter case.
    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let found = NAMES.iter().find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
        found.map(|(format, _)| *format).ok_or_else(|| ParseFormatError { name: name.to_owned() })
    }
}
