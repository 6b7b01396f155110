//! Character encodings, and counting lines.

use std::borrow::Cow;

use crate::{Position, ReadError};

/// The text of `bytes`: UTF-8 if they are that, else Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    }
}

/// The name of the last character in `bytes` that passes for a space, a quote or a minus sign and is none.
pub(crate) fn lookalike(bytes: &[u8]) -> Option<&'static str> {
    // A piece of a text may end inside a character.
    let whole = match str::from_utf8(bytes) {
        Err(error) if error.error_len().is_none() && error.valid_up_to() > 0 => &bytes[..error.valid_up_to()],
        _ => bytes,
    };
    decode(whole).chars().rev().find_map(|character| match character {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => Some("a no-break space, where a plain one is needed"),
        '\u{2000}'..='\u{200b}' | '\u{3000}' => Some("a typographic space, where a plain one is needed"),
        // The first four are the curly quotes of Windows-1252.
        '\u{91}'..='\u{94}' | '\u{2018}'..='\u{201e}' => Some("a curly quote, where a straight one is needed"),
        '\u{2013}' | '\u{2212}' => Some("a typographic minus sign, where `-` is needed"),
        _ => None,
    })
}

/// Turns two bytes into a code unit.
pub(super) type ByteOrder = fn([u8; 2]) -> u16;

/// The byte order of a text in UTF-16, told by its mark or by the zeros beside its first letters.
pub(super) fn utf16_order(start: &[u8]) -> Result<Option<ByteOrder>, ReadError> {
    Ok(match start {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(ReadError::unsupported("the text is in UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(u16::from_be_bytes),
        _ => None,
    })
}

pub(super) fn utf16_to_utf8(bytes: &[u8], order: ByteOrder) -> Result<Vec<u8>, ReadError> {
    let (units, rest) = bytes.as_chunks::<2>();
    let mut text = String::new();
    for character in char::decode_utf16(units.iter().copied().map(order)) {
        let Ok(character) = character else {
            return Err(ReadError::malformed("the text is not valid UTF-16").at(position_after(text.as_bytes())));
        };
        text.try_reserve(character.len_utf8()).map_err(super::out_of_memory)?;
        text.push(character);
    }
    if !rest.iter().all(|&byte| is_padding(byte)) {
        return Err(ReadError::malformed("the UTF-16 text ends inside a character").at(position_after(text.as_bytes())));
    }
    Ok(text.into_bytes())
}

/// What old systems leave at the end of a file: NUL and Ctrl-Z, among white space.
pub(super) fn is_padding(byte: u8) -> bool {
    byte == 0 || byte == 0x1a || is_space(byte)
}

#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The place of the character that follows `text`.
pub(crate) fn position_after(text: &[u8]) -> Position {
    let mut counter = LineCounter::default();
    counter.pass(text);
    counter.position()
}

/// Follows a text piece by piece. Lines end in LF, CRLF or CR.
#[derive(Clone, Default)]
pub(super) struct LineCounter {
    line_feeds: u64,
    returns: u64,
    characters: u64,
}

impl LineCounter {
    pub(super) fn pass(&mut self, text: &[u8]) {
        // Counts that fit a byte let the compiler use byte lanes.
        for piece in text.chunks(192) {
            let count = |wanted: u8| piece.iter().fold(0u8, |count, &byte| count.wrapping_add((byte == wanted).into()));
            self.line_feeds += u64::from(count(b'\n'));
            self.returns += u64::from(count(b'\r'));
        }
        let last_break = text.iter().rposition(|&byte| byte == b'\n' || byte == b'\r');
        if last_break.is_some() {
            self.characters = 0;
        }
        let last_line = &text[last_break.map_or(0, |at| at + 1)..];
        self.characters += str::from_utf8(last_line).map_or(last_line.len(), |line| line.chars().count()) as u64;
    }

    pub(super) fn position(&self) -> Position {
        Position::new(self.line_feeds.max(self.returns) + 1, self.characters + 1)
    }
}
