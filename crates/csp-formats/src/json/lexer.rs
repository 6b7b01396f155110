//! The tokens of `.cfn`. Both kinds of bracket are alike, and commas and colons only separate.

use std::fmt::Display;

use crate::error::quoted;
use crate::input::{Input, Offset, decode, is_space, lookalike};
use crate::{Position, ReadError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Open,
    Close,
    Word,
    End,
}

/// Stands on one token, which is also the input's last, so that errors point at it.
pub(crate) struct Lexer<'r, 'a> {
    input: &'r mut Input<'a>,
    pub(crate) token: Token,
    /// The token in UTF-8, without quotes and escapes.
    pub(crate) text: String,
    pub(crate) is_quoted: bool,
    /// Whether a colon follows.
    pub(crate) is_key: bool,
}

impl<'r, 'a> Lexer<'r, 'a> {
    pub(crate) fn new(input: &'r mut Input<'a>) -> Result<Self, ReadError> {
        let mut lexer = Self { input, token: Token::End, text: String::new(), is_quoted: false, is_key: false };
        lexer.advance()?;
        Ok(lexer)
    }

    pub(crate) fn advance(&mut self) -> Result<(), ReadError> {
        self.text.clear();
        let first = loop {
            match self.input.skip_while(|byte| is_space(byte) || byte == b',' || byte == b':')? {
                Some(b'#') => self.input.skip_line()?,
                Some(b'/') if self.input.window()?.starts_with(b"//") => self.input.skip_line()?,
                other => break other,
            }
        };
        let window = self.input.window()?;
        let (token, len) = match first {
            None => (Token::End, 0),
            Some(b'{' | b'[') => (Token::Open, 1),
            Some(b'}' | b']') => (Token::Close, 1),
            Some(b'"') => (Token::Word, quoted_len(window)?),
            Some(_) => (Token::Word, bare_len(window)),
        };
        self.is_key = window[len..].iter().find(|&&byte| byte != b' ') == Some(&b':');
        (self.token, self.is_quoted) = (token, first == Some(b'"'));
        let bytes = self.input.take_token(len)?;
        if self.is_quoted {
            unescape(&decode(&bytes[1..len - 1]), &mut self.text);
        } else if bytes.is_ascii() {
            self.text.extend(bytes.iter().map(|&byte| char::from(byte)));
        } else if lookalike(bytes).is_some_and(|_| is_mistyped(&decode(bytes))) {
            return Err(ReadError::expected("a name, a number or a bracket", bytes));
        } else {
            self.text.push_str(&decode(bytes));
        }
        Ok(())
    }

    /// Keeps the text from the current token on, so that [`seek`](Self::seek) can come back.
    pub(super) fn hold(&mut self) {
        self.input.hold();
    }

    pub(super) fn release(&mut self) {
        self.input.release();
    }

    pub(super) fn offset(&self) -> Offset {
        self.input.offset()
    }

    /// Stands on the token at `offset`.
    pub(super) fn seek(&mut self, offset: Offset) -> Result<(), ReadError> {
        self.input.seek(offset);
        self.advance()
    }

    /// Passes a word, or a bracket with all up to the one that closes it.
    pub(crate) fn skip_value(&mut self) -> Result<(), ReadError> {
        if self.token != Token::Open {
            return self.word("a value").map(drop);
        }
        let mut depth: usize = 1;
        while depth > 0 {
            // Most of a long value is numbers, which need not become tokens.
            self.input.skip_while(|byte| is_space(byte) || matches!(byte, b'0'..=b'9' | b',' | b'.' | b'-'))?;
            self.advance()?;
            match self.token {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::Word => {}
                Token::End => return Err(self.unexpected("`}` or `]`")),
            }
        }
        self.advance()
    }

    /// Passes the current token, and then the bare words that `take` accepts, without making tokens of them. This is the
    /// fast way through a list of numbers.
    #[inline]
    pub(crate) fn advance_over(&mut self, mut take: impl FnMut(&[u8]) -> bool) -> Result<(), ReadError> {
        let is_separator = |byte: u8| byte == b',' || is_space(byte);
        let (window, mut passed) = (self.input.window()?, 0);
        while let Some(gap) = window[passed..].iter().position(|&byte| !is_separator(byte))
            && let rest = &window[passed + gap..]
            && let Some(len) = rest.iter().position(|&byte| is_separator(byte) || byte == b']')
            && take(&rest[..len])
        {
            passed += gap + len;
        }
        self.input.pass(passed);
        self.advance()
    }

    pub(crate) fn position(&mut self) -> Position {
        self.input.position()
    }

    pub(crate) fn unexpected(&self, what: impl Display) -> ReadError {
        ReadError::expected(what, if self.text.is_empty() && self.is_quoted { b"\"\"" } else { self.text.as_bytes() })
    }

    /// Passes the token if it is of this kind.
    pub(crate) fn accept(&mut self, token: Token) -> Result<bool, ReadError> {
        let is_there = self.token == token;
        if is_there {
            self.advance()?;
        }
        Ok(is_there)
    }

    pub(crate) fn open(&mut self, what: &str) -> Result<(), ReadError> {
        if self.accept(Token::Open)? { Ok(()) } else { Err(self.unexpected(format_args!("`{{` or `[` before {what}"))) }
    }

    pub(crate) fn close(&mut self, what: &str) -> Result<(), ReadError> {
        if self.accept(Token::Close)? { Ok(()) } else { Err(self.unexpected(format_args!("`}}` or `]` after {what}"))) }
    }

    /// What `parse` makes of the token, which must be a word. It stays the current token.
    pub(crate) fn look<T>(&self, what: impl Display, parse: impl FnOnce(&str) -> Option<T>) -> Result<T, ReadError> {
        (self.token == Token::Word).then(|| parse(&self.text)).flatten().ok_or_else(|| self.unexpected(what))
    }

    /// Passes a word, and gives it.
    pub(crate) fn word(&mut self, what: impl Display) -> Result<String, ReadError> {
        let word = self.look(what, |text| Some(text.to_owned()))?;
        self.advance()?;
        Ok(word)
    }

    /// Whether the token is this field name. Some files have the colon inside the quotes.
    pub(crate) fn is_tag(&self, tag: &str) -> bool {
        self.token == Token::Word && self.text.trim_end_matches(':') == tag
    }

    /// Passes all up to and including the bracket that closes one just passed, and shows `visit` each word.
    pub(crate) fn words_to_close(
        &mut self,
        mut visit: impl FnMut(&Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        const DEEPEST: usize = 256;
        let mut depth = 1;
        while depth > 0 {
            match self.token {
                Token::Open if depth == DEEPEST => {
                    let message = format!("brackets are nested more than {DEEPEST} deep");
                    return Err(ReadError::new(crate::ReadErrorKind::Limit, message));
                }
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                Token::Word => visit(self)?,
                Token::End => return Err(self.unexpected("`}` or `]`")),
            }
            self.advance()?;
        }
        Ok(())
    }
}

/// Whether a bare word is in curly quotes, or is several words that an odd space joins.
fn is_mistyped(word: &str) -> bool {
    word.starts_with(['\u{93}', '\u{201c}', '\u{201d}', '\u{201e}']) || word.contains(char::is_whitespace)
}

fn bare_len(window: &[u8]) -> usize {
    let ends = |&at: &usize| match window[at] {
        b'{' | b'}' | b'[' | b']' | b'"' | b',' | b':' => true,
        b'/' => window.get(at + 1) == Some(&b'/'),
        byte => is_space(byte),
    };
    (1..window.len()).find(ends).unwrap_or(window.len())
}

/// The length of a string with both its quotes.
fn quoted_len(window: &[u8]) -> Result<usize, ReadError> {
    let mut at = 1;
    loop {
        match window.get(at) {
            Some(b'"') => return Ok(at + 1),
            Some(b'\\') => at += 2,
            Some(b'\n' | b'\r') | None => {
                let start = quoted(&window[..at.min(window.len())]);
                return Err(ReadError::malformed(format!("the string {start} has no closing quote")));
            }
            Some(_) => at += 1,
        }
    }
}

/// Undoes JSON's escapes. A backslash that starts none stands for itself.
pub(crate) fn unescape(mut rest: &str, text: &mut String) {
    while let Some((before, after)) = rest.split_once('\\') {
        let (character, len) = escape(after).unwrap_or(('\\', 0));
        text.push_str(before);
        text.push(character);
        rest = &after[len..];
    }
    text.push_str(rest);
}

/// The character that the text after a backslash starts with, and its length there.
fn escape(after: &str) -> Option<(char, usize)> {
    let unit = |at: usize| u16::from_str_radix(after.get(at..at + 5)?.strip_prefix('u')?, 16).ok();
    if let Some(first) = unit(0) {
        let second = unit(6).filter(|_| after[5..].starts_with('\\'));
        let character = char::decode_utf16([Some(first), second].into_iter().flatten()).next()?.ok()?;
        return Some((character, 6 * character.len_utf16() - 1));
    }
    let at = b"\"\\/bfnrt".iter().position(|letter| after.as_bytes().first() == Some(letter))?;
    Some((b"\"\\/\x08\x0c\n\r\t"[at].into(), 1))
}
