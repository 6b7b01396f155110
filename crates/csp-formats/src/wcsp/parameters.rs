//! The parameters of a keyword in `.wcsp`: bare values, and a count before each list.

use csp_core::VarId;

use super::read::parse_cost;
use crate::builder::Builder;
use crate::input::{Input, parse_unsigned};
use crate::keyword::{INFINITE, Parameters};
use crate::{Position, ReadError};

pub(super) struct Counted<'r, 'a> {
    pub(super) input: &'r mut Input<'a>,
    pub(super) builder: &'r mut Builder,
}

impl Parameters for Counted<'_, '_> {
    fn builder(&mut self) -> &mut Builder {
        self.builder
    }

    fn position(&mut self) -> Position {
        self.input.position()
    }

    fn field(&mut self, _: &str) -> Result<&mut Self, ReadError> {
        Ok(self)
    }

    fn optional_field(&mut self, _: &str) -> Result<bool, ReadError> {
        Ok(true)
    }

    fn named_field(&mut self, _: &str) -> Result<bool, ReadError> {
        Ok(false)
    }

    fn word<T>(&mut self, what: &str, parse: impl Fn(&[u8]) -> Option<T>) -> Result<T, ReadError> {
        self.input.parsed(what, parse)
    }

    fn signed_cost(&mut self) -> Result<i128, ReadError> {
        self.word("an integer cost of 0 or more", |word| match parse_cost(word) {
            Some(cost) if !cost.is_forbidden() => Some(cost.get().into()),
            huge => (huge.is_some() || word == b"inf").then_some(INFINITE),
        })
    }

    fn variable(&mut self) -> Result<VarId, ReadError> {
        self.input.index("a variable number", self.builder.network.variable_count()).map(VarId::from_index)
    }

    fn length(&mut self) -> Result<Option<usize>, ReadError> {
        self.word("the length of a list", |word| parse_unsigned(word)?.try_into().ok()).map(Some)
    }

    fn items<T>(
        &mut self,
        len: Option<usize>,
        mut item: impl FnMut(&mut Self) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let len = len.unwrap_or(0);
        self.builder.store(len.saturating_mul(size_of::<T>().div_ceil(8)).max(len))?;
        (0..len).map(|_| item(self)).collect()
    }

    fn row<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, ReadError>) -> Result<T, ReadError> {
        read(self)
    }
}
