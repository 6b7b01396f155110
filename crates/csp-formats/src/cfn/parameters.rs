//! The parameters of a keyword in `.cfn`: fields with or without their names, and lists in brackets.

use csp_core::VarId;

use super::read::Reader;
use super::variables::variable;
use crate::builder::Builder;
use crate::json::{Fields, Token};
use crate::keyword::Parameters;
use crate::{Position, ReadError};

/// Parameters whose opening bracket has been passed.
pub(super) struct Bracketed<'p, 'r, 'a> {
    reader: &'p mut Reader<'r, 'a>,
    /// The first field shows whether they have names, whatever the rest of the file does.
    fields: Option<Fields>,
}

impl<'p, 'r, 'a> Bracketed<'p, 'r, 'a> {
    pub(super) fn new(reader: &'p mut Reader<'r, 'a>) -> Self {
        Self { reader, fields: None }
    }

    /// Passes the closing bracket.
    pub(super) fn close(self) -> Result<(), ReadError> {
        self.fields.map_or(Ok(()), |fields| fields.finish(&mut self.reader.lexer))?;
        self.reader.lexer.close("the parameters")
    }

    fn find(&mut self, tag: &str, is_required: bool) -> Result<bool, ReadError> {
        let lexer = &mut self.reader.lexer;
        let fields = self.fields.get_or_insert_with(|| Fields::new(lexer.is_key || lexer.is_tag(tag)));
        if is_required { fields.require(lexer, tag).map(|()| true) } else { fields.find(lexer, tag) }
    }
}

impl Parameters for Bracketed<'_, '_, '_> {
    fn builder(&mut self) -> &mut Builder {
        self.reader.builder
    }

    fn position(&mut self) -> Position {
        self.reader.lexer.position()
    }

    fn field(&mut self, tag: &str) -> Result<&mut Self, ReadError> {
        self.find(tag, true).map(|_| self)
    }

    fn optional_field(&mut self, tag: &str) -> Result<bool, ReadError> {
        self.find(tag, false)
    }

    fn named_field(&mut self, tag: &str) -> Result<bool, ReadError> {
        Ok(self.fields.as_ref().is_some_and(Fields::has_tags) && self.find(tag, false)?)
    }

    fn word<T>(&mut self, what: &str, parse: impl Fn(&[u8]) -> Option<T>) -> Result<T, ReadError> {
        let word = self.reader.lexer.look(what, |text| parse(text.as_bytes()))?;
        self.reader.lexer.advance().map(|()| word)
    }

    fn signed_cost(&mut self) -> Result<i128, ReadError> {
        self.reader.cost()
    }

    fn variable(&mut self) -> Result<VarId, ReadError> {
        let variable = variable(&self.reader.lexer, &self.reader.builder.network)?;
        self.reader.lexer.advance().map(|()| variable)
    }

    fn length(&mut self) -> Result<Option<usize>, ReadError> {
        Ok(None)
    }

    fn items<T>(
        &mut self,
        len: Option<usize>,
        mut item: impl FnMut(&mut Self) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        if let Some(len) = len {
            return self.row(|from| (0..len).map(|_| item(from)).collect());
        }
        self.reader.lexer.open("a list")?;
        let mut items = Vec::new();
        while !self.reader.lexer.accept(Token::Close)? {
            self.builder().store(size_of::<T>().div_ceil(8).max(1))?;
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Its length is known, so the brackets may be left out.
    fn row<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, ReadError>) -> Result<T, ReadError> {
        let has_brackets = self.reader.lexer.accept(Token::Open)?;
        let row = read(self)?;
        if has_brackets {
            self.reader.lexer.close("this list, which is complete")?;
        }
        Ok(row)
    }
}
