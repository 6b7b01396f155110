//! Errors that point into the source, and learn their line and column only when they are reported.

use csp_core::ModelError;

use super::xml::Node;
use crate::input::{lookalike, position_after};
use crate::{ReadError, ReadErrorKind};

pub(super) type Parsed<T> = Result<T, Fault>;

/// An error, with the addresses of its token and of the innermost element around it.
///
/// A token from an attribute, or from text with a comment in it, is a copy. The element then gives the place.
#[derive(Debug)]
pub(super) struct Fault(Box<(ReadError, [Option<usize>; 2])>);

const TOKEN: usize = 0;
const ELEMENT: usize = 1;

impl Fault {
    pub(super) fn invalid(message: impl Into<String>) -> Self {
        ReadError::malformed(printable(&message.into())).into()
    }

    pub(super) fn unsupported(feature: impl Into<String>) -> Self {
        ReadError::unsupported(printable(&format!("{} is not supported", feature.into()))).into()
    }

    pub(super) fn too_deep(most: usize) -> Self {
        ReadError::new(ReadErrorKind::Limit, format!("nested more than {most} deep")).into()
    }

    /// The first token of `text` stands where `what` should.
    pub(super) fn expected(what: &str, text: &str) -> Self {
        let error = match text.split_ascii_whitespace().next() {
            Some(token) => ReadError::expected(printable(what), token.as_bytes()),
            None => ReadError::malformed(format!("expected {}, found nothing", printable(what))),
        };
        Self::from(error).at(text.trim_ascii_start())
    }

    /// Points at the start of `token`.
    pub(super) fn at(mut self, token: &str) -> Self {
        self.0.1[TOKEN].get_or_insert(token.as_ptr().addr());
        self
    }

    pub(super) fn within(mut self, node: &Node<'_>) -> Self {
        self.0.1[ELEMENT].get_or_insert(node.name.as_ptr().addr() - "<".len());
        self
    }

    pub(super) fn locate(self, source: &str) -> ReadError {
        let (error, addresses) = *self.0;
        let before = |address: usize| source.as_bytes().get(..address.checked_sub(source.as_ptr().addr())?);
        let before = addresses.into_iter().flatten().find_map(before).unwrap_or_default();
        error.beside(lookalike(tag_or_token(&source.as_bytes()[before.len()..]))).at(position_after(before))
    }
}

impl From<ReadError> for Fault {
    #[cold]
    fn from(error: ReadError) -> Self {
        Self(Box::new((error, [None; 2])))
    }
}

impl From<ModelError> for Fault {
    fn from(error: ModelError) -> Self {
        // A file that needs more than 64 bits is valid all the same.
        match error.to_string() {
            message if message.contains("can overflow") => ReadError::unsupported(printable(&message)).into(),
            message if message.contains("neither 0 nor 1") => {
                Self::invalid(message + "; to test that an integer `e` is not 0, write `ne(e,0)`")
            }
            message => Self::invalid(message),
        }
    }
}

/// The tag or the token that `text` starts with.
fn tag_or_token(text: &[u8]) -> &[u8] {
    let is_tag = text.starts_with(b"<");
    let ends = |byte: &u8| if is_tag { *byte == b'>' } else { *byte == b'<' || byte.is_ascii_whitespace() };
    &text[..text.iter().position(ends).unwrap_or(text.len())]
}

/// Messages quote the file, which must neither flood nor command a terminal.
fn printable(message: &str) -> String {
    const MOST_CHARACTERS: usize = 240;
    let shown = message.chars().take(MOST_CHARACTERS).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    shown.chain(message.chars().nth(MOST_CHARACTERS).map(|_| '…')).collect()
}
