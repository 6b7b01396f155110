//! JSON as `.cfn` and solution files use it: read as loosely as toulbar2 does, and written strictly.

mod fields;
mod lexer;

use std::fmt::Write;

pub(crate) use fields::{COMMA_HINT, Fields};
pub(crate) use lexer::{Lexer, Token, unescape};

/// `text` in quotes. What JSON needs is escaped, and so is each ASCII character that `is_special` at its offset.
pub(crate) fn string(text: &str, is_special: impl Fn(usize, char) -> bool) -> String {
    let mut written = String::from('"');
    for (at, character) in text.char_indices() {
        if character.is_ascii_control() || (character.is_ascii() && is_special(at, character)) {
            write!(written, "\\u{:04x}", u32::from(character)).expect("a string takes any text");
        } else {
            written.extend(matches!(character, '"' | '\\').then_some('\\'));
            written.push(character);
        }
    }
    written + "\""
}
