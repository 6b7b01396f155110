//! The fields of an object, which a file may give in any order.
//!
//! A reader asks for the fields in the order that suits it. While the file agrees, they are read as they come. At the
//! first that does not, the rest of the object is skimmed to find where each field starts, and the lexer then jumps.

use super::{Lexer, Token};
use crate::ReadError;
use crate::error::quoted;
use crate::input::Offset;

pub(crate) const COMMA_HINT: &str = "a comma separates two numbers, and a decimal mark is a point";
/// No object of the format has nearly so many.
const MOST_FIELDS: usize = 64;

/// The fields of an object whose opening bracket has been passed.
pub(crate) struct Fields {
    /// Without tags, the values follow each other in the order in which they are asked for.
    has_tags: bool,
    index: Option<Index>,
}

/// What skimming found.
struct Index {
    /// The fields that nobody has asked for yet, each with the place of its tag.
    unread: Vec<(String, Offset)>,
    /// The place of the closing bracket.
    end: Offset,
}

impl Fields {
    pub(crate) fn new(has_tags: bool) -> Self {
        Self { has_tags, index: None }
    }

    /// Moves to the value of the field `tag`, and tells whether there is one.
    pub(crate) fn find(&mut self, lexer: &mut Lexer<'_, '_>, tag: &str) -> Result<bool, ReadError> {
        if !self.has_tags {
            return Ok(lexer.token != Token::Close);
        }
        let index = match &mut self.index {
            None if lexer.is_tag(tag) => return lexer.advance().map(|()| true),
            None if lexer.token == Token::Close => return Ok(false),
            None => self.index.insert(Index::skim(lexer)?),
            Some(index) => index,
        };
        let Some(at) = index.unread.iter().position(|(name, _)| name == tag) else { return Ok(false) };
        lexer.seek(index.unread.remove(at).1)?;
        lexer.advance().map(|()| true)
    }

    /// Moves to the value of the field `tag`, which must exist.
    pub(crate) fn require(&mut self, lexer: &mut Lexer<'_, '_>, tag: &str) -> Result<(), ReadError> {
        if !self.has_tags || self.find(lexer, tag)? {
            return Ok(());
        }
        // A field that is left over is likely this one, misspelt.
        if let Some(index) = &self.index {
            let is_alike = |name: &str| name.bytes().zip(tag.bytes()).take(2).all(|(a, b)| a.eq_ignore_ascii_case(&b));
            lexer.seek(index.unread.iter().find(|(name, _)| is_alike(name)).map_or(index.end, |field| field.1))?;
        }
        Err(lexer.unexpected(format_args!("the field `{tag}`")))
    }

    pub(crate) fn has_tags(&self) -> bool {
        self.has_tags
    }

    /// Whether some field was not where it was first looked for.
    pub(crate) fn has_jumped(&self) -> bool {
        self.index.is_some()
    }

    /// Moves to the end of the object, which must have no other field.
    pub(crate) fn finish(self, lexer: &mut Lexer<'_, '_>) -> Result<(), ReadError> {
        let Some(Index { unread, end }) = self.index else { return Ok(()) };
        if let Some((name, place)) = unread.first() {
            lexer.seek(*place)?;
            return Err(ReadError::malformed(format!("the field {} does not belong here", quoted(name.as_bytes()))));
        }
        lexer.seek(end)?;
        lexer.release();
        Ok(())
    }
}

impl Index {
    fn skim(lexer: &mut Lexer<'_, '_>) -> Result<Self, ReadError> {
        lexer.hold();
        let mut unread = Vec::new();
        while lexer.token == Token::Word && unread.len() < MOST_FIELDS {
            if lexer.text.starts_with(|first: char| first.is_ascii_digit()) {
                return Err(lexer.unexpected("the name of a field").context(COMMA_HINT));
            }
            unread.push((lexer.text.trim_end_matches(':').to_owned(), lexer.offset()));
            lexer.advance()?;
            lexer.skip_value()?;
        }
        if matches!(lexer.token, Token::Open | Token::Word) {
            return Err(lexer.unexpected("the name of a field, `}` or `]`"));
        }
        Ok(Self { unread, end: lexer.offset() })
    }
}
