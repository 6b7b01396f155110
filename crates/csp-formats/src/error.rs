//! What can be wrong with a file, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use csp_core::ModelError;

use crate::{Format, Limit};

/// A place in a text, after decompression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    line: u64,
    column: u64,
}

impl Position {
    pub(crate) fn new(line: u64, column: u64) -> Self {
        Self { line, column }
    }

    /// The line, counting from 1.
    pub fn line(self) -> u64 {
        self.line
    }

    /// The character in the line, counting from 1.
    pub fn column(self) -> u64 {
        self.column
    }
}

/// A message, and the place that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Note {
    path: Option<PathBuf>,
    position: Option<Position>,
    message: String,
    likely_format: Option<Format>,
    limit: Option<Limit>,
}

impl Note {
    fn new(message: String) -> Self {
        Self { path: None, position: None, message, likely_format: None, limit: None }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(Position { line, column }) = self.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// The class of a [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The system could not open or read the file.
    Io,
    /// The compressed data is damaged or cut short.
    Archive,
    /// Neither the name nor the content tells the format.
    UnknownFormat,
    /// The text breaks the rules of its format.
    Malformed,
    /// The text uses a part of its format that is not read.
    Unsupported,
    /// The problem is past a [`Limit`](crate::Limit), or nested too deeply.
    Limit,
}

/// Why an input was refused. It prints as `file: line 3, column 7: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{note}")]
pub struct ReadError {
    kind: ReadErrorKind,
    note: Box<Note>,
}

impl ReadError {
    /// The class of the cause.
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// The file at fault, if the input came from one.
    pub fn path(&self) -> Option<&Path> {
        self.note.path.as_deref()
    }

    /// The place at fault, if there is one.
    pub fn position(&self) -> Option<Position> {
        self.note.position
    }

    /// The cause, without the file and the place. Its wording may change between releases.
    pub fn message(&self) -> &str {
        &self.note.message
    }

    /// The limit that the input is past, if raising one would help.
    pub fn limit(&self) -> Option<Limit> {
        self.note.limit
    }

    /// Another format, if the input bears its marks.
    pub fn likely_format(&self) -> Option<Format> {
        self.note.likely_format
    }

    pub(crate) fn marked_as(mut self, format: Format) -> Self {
        self.note.likely_format = Some(format);
        self
    }

    /// Names a [lookalike](crate::input::lookalike) that may be what broke the text.
    pub(crate) fn beside(mut self, lookalike: Option<&str>) -> Self {
        let is_about_text = matches!(self.kind, ReadErrorKind::Malformed | ReadErrorKind::UnknownFormat);
        if let Some(name) = lookalike.filter(|_| is_about_text && self.note.path.is_none()) {
            self.note.message = format!("{}; the text has {name}", self.note.message);
        }
        self
    }

    pub(crate) fn past(mut self, limit: Limit) -> Self {
        self.note.limit = Some(limit);
        self
    }

    #[cold]
    pub(crate) fn new(kind: ReadErrorKind, message: impl Into<String>) -> Self {
        Self { kind, note: Box::new(Note::new(message.into())) }
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Malformed, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Unsupported, message)
    }

    pub(crate) fn io(error: &io::Error) -> Self {
        Self::new(ReadErrorKind::Io, format!("cannot read: {error}"))
    }

    /// `token` stands where `what` should. An empty token is the end of the file.
    #[cold]
    pub(crate) fn expected(what: impl fmt::Display, token: &[u8]) -> Self {
        if token.is_empty() {
            return Self::malformed(format!("expected {what}, but the file ends"));
        }
        Self::malformed(format!("expected {what}, found {}{}", quoted(token), likely_cause(token)))
    }

    /// Gives the place, unless the error has one or is about another file.
    pub(crate) fn at(mut self, position: Position) -> Self {
        if self.note.path.is_none() {
            self.note.position.get_or_insert(position);
        }
        self
    }

    /// Gives the file, unless the error has one.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.note.path.get_or_insert_with(|| path.to_owned());
        self
    }

    /// Adds, in parentheses, what was being read.
    pub(crate) fn context(mut self, context: impl fmt::Display) -> Self {
        if !matches!(self.kind, ReadErrorKind::Io | ReadErrorKind::Archive) {
            self.note.message = format!("{} ({context})", self.note.message);
        }
        self
    }
}

impl From<ModelError> for ReadError {
    fn from(error: ModelError) -> Self {
        match error {
            ModelError::TooLarge | ModelError::Precision { .. } => Self::unsupported(error.to_string()),
            ModelError::DomainSize { len: 1.., .. } => Self::unsupported(error.to_string()),
            _ => Self::malformed(error.to_string()),
        }
    }
}

/// A piece of a file as a message shows it: short, and with nothing that a terminal would obey.
pub(crate) fn quoted(token: &[u8]) -> String {
    const SHOWN: usize = 40;
    let text = crate::input::decode(token);
    let shown: String = text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

fn likely_cause(token: &[u8]) -> &'static str {
    let numeric = token.iter().all(|byte| b"0123456789+-.,;eE".contains(byte));
    match token {
        [b'#', ..] | [b'/', b'/', ..] => "; no comment may stand here",
        _ if numeric && token.contains(&b';') => "; separate numbers with spaces, not semicolons",
        _ if numeric && token.contains(&b',') => {
            "; a comma is neither a decimal mark nor a separator here, so use a point or a space"
        }
        _ if token.iter().any(u8::is_ascii_control) => "; this is binary data, not text",
        _ => "",
    }
}

/// Something odd in a file that was read all the same. It prints like a [`ReadError`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Note);

impl Warning {
    /// The file, if the input came from one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The place, if there is one.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }

    /// What is odd, without the file and the place. Its wording may change between releases.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Another format, if the input bears its marks.
    pub fn likely_format(&self) -> Option<Format> {
        self.0.likely_format
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Note::new(message.into()))
    }

    pub(crate) fn marked_as(mut self, format: Format) -> Self {
        self.0.likely_format = Some(format);
        self
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }

    /// Gives the file, unless the warning has one.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path.get_or_insert_with(|| path.to_owned());
        self
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
