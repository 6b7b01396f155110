//! The tokens inside an element's text.

use std::ops::RangeInclusive;

use super::fault::{Fault, Parsed};
use crate::input::lookalike;

/// A position in a text. Every method skips the whitespace before its token unless it says otherwise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'a> {
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    /// The text from the next token on.
    #[inline]
    pub(super) fn rest(&mut self) -> &'a str {
        self.rest = self.rest.trim_ascii_start();
        self.rest
    }

    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        self.rest().bytes().next()
    }

    pub(super) fn at_end(&mut self) -> bool {
        self.rest().is_empty()
    }

    #[inline]
    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.rest();
        self.eat_adjacent(token)
    }

    /// Takes `token` only if no whitespace comes before it.
    #[inline]
    pub(super) fn eat_adjacent(&mut self, token: &str) -> bool {
        // Tokens are a byte or two, for which a call to `memcmp` costs more than the comparison.
        let is_next = self.rest.len() >= token.len() && self.rest.bytes().zip(token.bytes()).all(|(a, b)| a == b);
        if is_next {
            self.rest = &self.rest[token.len()..];
        }
        is_next
    }

    #[inline]
    pub(super) fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub(super) fn expect_end(&mut self) -> Parsed<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected("the end of the element")) }
    }

    /// Refuses an item of a list that runs into the next one, as in `1-2` or `1.5`.
    pub(super) fn expect_gap(&mut self) -> Parsed<()> {
        if self.at_gap() { Ok(()) } else { Err(self.expected("a space between two items")) }
    }

    /// Whether whitespace or the end comes next.
    pub(super) fn at_gap(&self) -> bool {
        self.rest.bytes().next().is_none_or(|byte| byte.is_ascii_whitespace())
    }

    /// Takes the `,` or `)` after `column`, in a tuple of `arity` cells whose text is `tuple`.
    pub(super) fn expect_after_cell(&mut self, column: usize, arity: usize, tuple: &str) -> Parsed<()> {
        let (separator, other) = if column + 1 < arity { (",", ")") } else { (")", ",") };
        if self.eat(other) {
            return Err(Fault::expected(&format!("a tuple of {arity} values"), tuple));
        }
        self.expect(separator)
    }

    #[cold]
    pub(super) fn expected(&mut self, what: &str) -> Fault {
        Fault::expected(what, self.rest())
    }

    pub(super) fn at_integer(&mut self) -> bool {
        matches!(self.peek(), Some(b'0'..=b'9' | b'-' | b'+'))
    }

    #[inline]
    pub(super) fn integer(&mut self) -> Parsed<i64> {
        const MOST_SAFE_DIGITS: usize = 18;
        let (text, mut digits, mut integer) = (self.rest(), 0, 0i64);
        while let Some(digit @ b'0'..=b'9') = text.as_bytes().get(digits) {
            integer = integer.wrapping_mul(10).wrapping_add((digit - b'0').into());
            digits += 1;
        }
        if !(1..=MOST_SAFE_DIGITS).contains(&digits) {
            return self.signed_or_long_integer();
        }
        self.rest = &text[digits..];
        Ok(integer)
    }

    fn signed_or_long_integer(&mut self) -> Parsed<i64> {
        let text = self.rest();
        let sign = usize::from(text.starts_with(['-', '+']));
        let digits = text.bytes().skip(sign).take_while(u8::is_ascii_digit).count();
        let (number, rest) = text.split_at(sign + digits);
        match number.parse() {
            Ok(integer) => {
                self.rest = rest;
                Ok(integer)
            }
            Err(_) if rest.starts_with("infinity") => Err(Fault::unsupported("an infinite bound").at(text)),
            Err(_) if digits > 0 => Err(self.expected("an integer that fits 64 bits")),
            Err(_) => Err(self.expected("an integer")),
        }
    }

    /// An integer that is not negative.
    pub(super) fn count(&mut self) -> Parsed<usize> {
        let start = self.rest();
        usize::try_from(self.integer()?).map_err(|_| Fault::expected("an integer from 0 up", start))
    }

    /// The 3 of `7x3`, right after the 7, or else 1.
    pub(super) fn repetition(&mut self) -> Parsed<usize> {
        if self.eat_adjacent("x") { self.count() } else { Ok(1) }
    }

    /// Whether `a..b`, `{` or `set(` comes next.
    pub(super) fn at_set(&mut self) -> bool {
        let text = self.rest();
        text.starts_with('{')
            || text.starts_with("set(")
            || (self.at_integer() && text[1..].trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(".."))
    }

    /// `a` or `a..b`.
    pub(super) fn range(&mut self) -> Parsed<RangeInclusive<i64>> {
        let start = self.rest();
        let low = self.integer()?;
        let high = if self.eat_adjacent("..") { self.integer()? } else { low };
        if low <= high { Ok(low..=high) } else { Err(Fault::expected("a range that does not decrease", start)) }
    }

    /// The name of a variable, a symbol or an operator.
    pub(super) fn word(&mut self) -> Parsed<&'a str> {
        let text = self.rest();
        let (word, rest) = text.split_at(text.bytes().take_while(|&byte| is_word_byte(byte)).count());
        if word.is_empty() || has_lookalike(word) {
            return Err(self.expected("a name or a value"));
        }
        self.rest = rest;
        Ok(word)
    }
}

/// A no-break space would silently join two names into one.
#[inline]
fn has_lookalike(word: &str) -> bool {
    !word.is_ascii() && lookalike(word.as_bytes()).is_some()
}

#[inline]
fn is_word_byte(byte: u8) -> bool {
    !byte.is_ascii_whitespace() && !matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'%' | b'*')
}

/// Whether a list can refer to `name`. This is more than the specification allows.
pub(super) fn is_word(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(is_word_byte) && !has_lookalike(name) && !Cursor::new(name).at_integer()
}
