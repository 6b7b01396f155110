//! The `.cfn` format: named variables and decimal costs, in JSON or a relaxed spelling of it.

mod body;
mod parameters;
mod read;
mod variables;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

use crate::ReadError;
use crate::input::Input;
use crate::json::{Lexer, Token};
use crate::limit::Limits;

/// Whether a text that opens with a bracket goes on as a network does, and not as other JSON.
pub(crate) fn starts(text: &[u8]) -> bool {
    let check = || -> Result<bool, ReadError> {
        let mut input = Input::new(text, Limits::default())?;
        let mut lexer = Lexer::new(&mut input)?;
        lexer.open("the network")?;
        if lexer.accept(Token::Open)? {
            lexer.advance()?;
            return Ok(lexer.text.starts_with(['<', '>']));
        }
        Ok(["problem", "variables", "functions"].iter().any(|tag| lexer.is_tag(tag)))
    };
    check().unwrap_or(false)
}
