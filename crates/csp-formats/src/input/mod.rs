//! A window that slides over a decompressed, decoded text. Readers take tokens from it, and it knows where they stood.
//!
//! A reader that must look ahead [holds](Input::hold) the window, which then grows, and can [seek](Input::seek) in it.

mod archive;
mod numbers;
mod text;
mod tokens;
mod xz;

use std::collections::TryReserveError;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use archive::Stream;
pub(crate) use numbers::{Decimal, ExactCosts, Number};
use text::LineCounter;
pub(crate) use text::{decode, is_space, lookalike, position_after};
pub(crate) use tokens::{parse_signed, parse_unsigned};

use crate::limit::Limits;
use crate::{Limit, Position, ReadError, ReadErrorKind};

/// Small enough to stay in the processor's cache.
const WINDOW: usize = 1 << 18;
pub(crate) const LONGEST_TOKEN: usize = 4096;
/// This much is in sight before each token, so that none straddles a refill.
const LOOKAHEAD: usize = LONGEST_TOKEN + 64;
const MOST_ODD_LINES: usize = 1000;

pub(crate) struct Input<'a> {
    stream: Stream<'a>,
    /// Whether the stream has given its last byte.
    drained: bool,
    buffer: Vec<u8>,
    /// Offsets into `buffer`, in increasing order: what `lines` has passed, the last token, the first unread byte.
    counted: usize,
    token_start: usize,
    next: usize,
    lines: LineCounter,
    /// The places that must stay in the buffer, in increasing order, each with its lines.
    holds: Vec<(Offset, LineCounter)>,
    /// The lines with a [`lookalike`] in a text that was handed over whole.
    odd_lines: Vec<(u64, &'static str)>,
    bytes_dropped: u64,
    bytes_read: u64,
    limits: Limits,
}

/// A number of bytes from the start of the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Offset(u64);

impl<'a> Input<'a> {
    pub(crate) fn new(reader: impl Read + 'a, limits: Limits) -> Result<Self, ReadError> {
        let mut input = Self::over(Stream::open(Box::new(reader))?, limits)?;
        if let Some(order) = text::utf16_order(&input.buffer)? {
            input.read_to_end()?;
            input = Self::over(Stream::plain(Cursor::new(text::utf16_to_utf8(&input.buffer, order)?)), limits)?;
        }
        while input.buffer[input.next..].starts_with("\u{feff}".as_bytes()) {
            input.next += '\u{feff}'.len_utf8();
        }
        (input.counted, input.token_start) = (input.next, input.next);
        input.trim_end();
        Ok(input)
    }

    fn over(stream: Stream<'a>, limits: Limits) -> Result<Self, ReadError> {
        let mut input = Self {
            stream,
            drained: false,
            buffer: Vec::new(),
            counted: 0,
            token_start: 0,
            next: 0,
            lines: LineCounter::default(),
            holds: Vec::new(),
            odd_lines: Vec::new(),
            bytes_dropped: 0,
            bytes_read: 0,
            limits,
        };
        input.grow_to(WINDOW)?;
        Ok(input)
    }

    /// Opens `path` for `parse`, and names the file in any error.
    pub(crate) fn with_file<T>(
        path: &Path,
        limits: Limits,
        parse: impl FnOnce(&mut Input<'_>) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let file = File::open(path).map_err(|error| ReadError::io(&error));
        file.and_then(|file| Input::new(file, limits)?.run(parse)).map_err(|error| error.in_file(path))
    }

    /// Runs `parse`. An error that has no place gets that of the last token.
    pub(crate) fn run<T>(mut self, parse: impl FnOnce(&mut Self) -> Result<T, ReadError>) -> Result<T, ReadError> {
        parse(&mut self).map_err(|error| self.with_lookalike(error)).map_err(|error| match error.kind() {
            ReadErrorKind::Io | ReadErrorKind::Archive | ReadErrorKind::UnknownFormat => error,
            kind if kind == ReadErrorKind::Limit || !self.stream.is_archive() => error.at(self.position()),
            _ => {
                let position = self.position();
                // Damage to an archive garbles the text long before a checksum shows it, and is the better cause.
                match self.discard_rest() {
                    Err(damage) if damage.kind() == ReadErrorKind::Archive => damage,
                    _ => error.at(position),
                }
            }
        })
    }

    /// Word processors and web pages put in characters that look right and are not. The fault may show only later.
    fn with_lookalike(&self, error: ReadError) -> ReadError {
        if let Some(place) = error.position()
            && let Some(&(_, name)) = self.odd_lines.iter().find(|odd| odd.0 == place.line())
        {
            return error.beside(Some(name));
        }
        let rest_of_line = self.buffer[self.next..].iter().take_while(|&&byte| byte != b'\n').take(LOOKAHEAD).count();
        let seen = &self.buffer[self.next.saturating_sub(LOOKAHEAD)..self.next + rest_of_line];
        // The piece may start inside a character.
        let cut = seen.iter().take(3).take_while(|&&byte| byte & 0xc0 == 0x80 && self.next > LOOKAHEAD).count();
        error.beside(lookalike(&seen[cut..]))
    }

    /// Where the last token starts.
    pub(crate) fn offset(&self) -> Offset {
        Offset(self.bytes_dropped + self.token_start as u64)
    }

    /// Keeps the text from the last token on, until the matching [`release`](Self::release).
    pub(crate) fn hold(&mut self) {
        self.position();
        self.holds.push((self.offset(), self.lines.clone()));
    }

    pub(crate) fn release(&mut self) {
        self.holds.pop();
    }

    /// Goes on reading at `offset`, which must be held.
    pub(crate) fn seek(&mut self, offset: Offset) {
        self.next = self.index_of(offset);
        self.token_start = self.next;
        if self.next < self.counted {
            let (start, lines) = self.holds.iter().rfind(|hold| hold.0 <= offset).expect("the offset is held").clone();
            (self.counted, self.lines) = (self.index_of(start), lines);
        }
    }

    fn index_of(&self, offset: Offset) -> usize {
        (offset.0 - self.bytes_dropped) as usize
    }

    /// The place of the last token.
    pub(crate) fn position(&mut self) -> Position {
        self.lines.pass(&self.buffer[self.counted..self.token_start]);
        self.counted = self.token_start;
        self.lines.position()
    }

    /// The unread bytes in sight: at least [`LOOKAHEAD`] of them, unless the text ends sooner.
    #[inline]
    pub(crate) fn window(&mut self) -> Result<&[u8], ReadError> {
        self.window_of(LOOKAHEAD)
    }

    /// The same with a quarter of the buffer in sight, which holds most tables whole.
    pub(crate) fn wide_window(&mut self) -> Result<&[u8], ReadError> {
        self.window_of(WINDOW / 4)
    }

    #[inline]
    fn window_of(&mut self, len: usize) -> Result<&[u8], ReadError> {
        if self.buffer.len() - self.next < len && !self.drained {
            self.slide()?;
        }
        Ok(&self.buffer[self.next..])
    }

    /// Passes the first `len` bytes of the window.
    #[inline]
    pub(crate) fn pass(&mut self, len: usize) {
        self.next += len;
        self.token_start = self.next;
    }

    /// Reads up to the end, so that an archive's checksum is verified.
    pub(crate) fn discard_rest(&mut self) -> Result<(), ReadError> {
        self.skip_while(|_| true).map(drop)
    }

    #[cold]
    fn slide(&mut self) -> Result<(), ReadError> {
        self.token_start = self.next;
        self.position();
        let dropped = self.holds.first().map_or(self.next, |hold| self.index_of(hold.0));
        let kept = self.buffer.len() - dropped;
        if dropped > 0 {
            self.buffer.copy_within(dropped.., 0);
        }
        self.bytes_dropped += dropped as u64;
        self.next -= dropped;
        (self.counted, self.token_start) = (self.next, self.next);
        self.resize(self.next + WINDOW)?;
        self.fill_from(kept)?;
        self.trim_end();
        Ok(())
    }

    fn read_to_end(&mut self) -> Result<(), ReadError> {
        while !self.drained {
            self.grow_to(self.buffer.len() + WINDOW)?;
        }
        Ok(())
    }

    fn grow_to(&mut self, len: usize) -> Result<(), ReadError> {
        let kept = self.buffer.len();
        self.resize(len)?;
        self.fill_from(kept)
    }

    fn resize(&mut self, len: usize) -> Result<(), ReadError> {
        self.buffer.try_reserve(len.saturating_sub(self.buffer.len())).map_err(out_of_memory)?;
        self.buffer.resize(len, 0);
        Ok(())
    }

    fn fill_from(&mut self, kept: usize) -> Result<(), ReadError> {
        let count = self.stream.fill(&mut self.buffer[kept..])?;
        self.drained = kept + count < self.buffer.len();
        self.buffer.truncate(kept + count);
        self.bytes_read += count as u64;
        self.limits.check(Limit::Bytes, self.bytes_read).map(drop)
    }

    fn trim_end(&mut self) {
        if self.drained {
            let last = self.buffer[self.next..].iter().rposition(|&byte| !text::is_padding(byte));
            self.buffer.truncate(self.next + last.map_or(0, |at| at + 1));
        }
    }

    /// All the unread text, for a reader that needs it at once. That reader must give each error its place.
    pub(crate) fn rest_as_text(&mut self) -> Result<String, ReadError> {
        self.read_to_end()?;
        self.trim_end();
        let mut bytes = std::mem::take(&mut self.buffer);
        bytes.drain(..self.next);
        (self.counted, self.token_start, self.next) = (0, 0, 0);
        if !bytes.is_ascii() {
            let lines = (1..).zip(bytes.split(|&byte| byte == b'\n'));
            self.odd_lines =
                lines.filter_map(|(number, line)| Some((number, lookalike(line)?))).take(MOST_ODD_LINES).collect();
        }
        String::from_utf8(bytes).or_else(|latin1| {
            let mut text = String::new();
            let len = latin1.as_bytes().iter().map(|&byte| char::from(byte).len_utf8()).sum();
            text.try_reserve_exact(len).map_err(out_of_memory)?;
            text.extend(latin1.as_bytes().iter().map(|&byte| char::from(byte)));
            Ok(text)
        })
    }
}

fn out_of_memory(_: TryReserveError) -> ReadError {
    ReadError::io(&io::ErrorKind::OutOfMemory.into())
}
