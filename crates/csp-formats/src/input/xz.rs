//! One stream of the xz container around LZMA2 data.
//!
//! `lzma_rust2` reads this container too, but checks its sums a byte at a time, which takes up to five times as long
//! as decompressing. It still reads what is rare: further filters, and SHA-256.

use std::io::{self, BufRead, Read};

use lzma_rust2::Lzma2Reader;

const MAGIC: [u8; 6] = *b"\xfd7zXZ\0";
const LZMA2: u8 = 0x21;
const NO_CHECK: u8 = 0;
const CRC32: u8 = 1;
const CRC64: u8 = 4;

/// Whether a stream that starts like this has one filter and a CRC, as all do unless told otherwise.
pub(super) fn is_usual(start: &[u8]) -> bool {
    matches!(start, [_, _, _, _, _, _, 0, NO_CHECK | CRC32 | CRC64, _, _, _, _, 1..=255, flags, ..] if flags & 3 == 0)
}

pub(super) struct XzReader<R: Read> {
    state: State<R>,
    check: u8,
    /// What the index at the end of this stream must add up to.
    totals: Totals,
}

enum State<R: Read> {
    BeforeStream(Counted<R>),
    BeforeBlock(Counted<R>),
    InBlock(Box<Block<R>>),
    Ended(R),
    Failed,
}

struct Block<R: Read> {
    decoder: Lzma2Reader<Counted<R>>,
    crc32: flate2::Crc,
    crc64: crc64fast::Digest,
    len: u64,
}

#[derive(Default, PartialEq)]
struct Totals {
    blocks: u64,
    packed: u64,
    unpacked: u64,
}

impl<R: BufRead> XzReader<R> {
    pub(super) fn new(reader: R) -> Self {
        Self { state: State::BeforeStream(Counted { reader, count: 0 }), check: NO_CHECK, totals: Totals::default() }
    }

    /// What follows the stream, if that was read to its end.
    pub(super) fn into_inner(self) -> Option<R> {
        if let State::Ended(rest) = self.state { Some(rest) } else { None }
    }

    fn start_stream(&mut self, mut source: Counted<R>) -> io::Result<State<R>> {
        let (magic, [reserved, check, sum @ ..]) = (bytes(&mut source)?, bytes::<6>(&mut source)?);
        require(magic == MAGIC && crc32(&[reserved, check]) == sum, "bad stream header")?;
        self.check = check;
        Ok(State::BeforeBlock(source))
    }

    fn start_block(&mut self, mut source: Counted<R>) -> io::Result<State<R>> {
        source.count = 0;
        let [words] = bytes(&mut source)?;
        if words == 0 {
            return self.end_stream(source);
        }
        let mut header = vec![words; 4 * usize::from(words)];
        source.read_exact(&mut header[1..])?;
        require(crc32(&header) == bytes(&mut source)?, "bad block header")?;
        let (flags, mut fields) = (header[1], &header[2..]);
        // The sizes that a header may give are in the index too.
        for _ in 0..(flags >> 6).count_ones() {
            integer(&mut fields)?;
        }
        let (0, &[LZMA2, 1, code @ 0..40, ..]) = (flags & 0x3f, fields) else {
            return Err(invalid("unknown filter"));
        };
        let decoder = Lzma2Reader::new(source, (2 | u32::from(code & 1)) << (code / 2 + 11), None);
        let block = Block { decoder, crc32: flate2::Crc::new(), crc64: crc64fast::Digest::new(), len: 0 };
        Ok(State::InBlock(Box::new(block)))
    }

    fn end_block(&mut self, block: Block<R>) -> io::Result<State<R>> {
        let mut source = block.decoder.into_inner();
        let padding = skip_padding(source.count, &mut source)?;
        let matches = match self.check {
            CRC32 => block.crc32.sum().to_le_bytes() == bytes(&mut source)?,
            CRC64 => block.crc64.sum64().to_le_bytes() == bytes(&mut source)?,
            _ => true,
        };
        require(matches, "the checksum does not match")?;
        self.totals.add(source.count - padding, block.len);
        Ok(State::BeforeBlock(source))
    }

    /// Reads the index, whose first byte has been passed, and the footer.
    fn end_stream(&mut self, source: Counted<R>) -> io::Result<State<R>> {
        let mut index = flate2::CrcReader::new(Read::chain(&[0][..], source));
        bytes::<1>(&mut index)?;
        let mut listed = Totals::default();
        for _ in 0..integer(&mut index)? {
            listed.add(integer(&mut index)?, integer(&mut index)?);
        }
        skip_padding(index.get_ref().get_ref().1.count, &mut index)?;
        let sum = index.crc().sum().to_le_bytes();
        let (_, mut source) = index.into_inner().into_inner();
        require(listed == self.totals && sum == bytes(&mut source)?, "bad index")?;
        let footer: [u8; 12] = bytes(&mut source)?;
        require(crc32(&footer[4..10]) == footer[..4] && footer.ends_with(&[0, self.check, b'Y', b'Z']), "bad footer")?;
        Ok(State::Ended(source.reader))
    }
}

impl<R: BufRead> Read for XzReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let State::InBlock(block) = &mut self.state {
                let len = block.decoder.read(buffer)?;
                match self.check {
                    CRC32 => block.crc32.update(&buffer[..len]),
                    _ => block.crc64.write(&buffer[..len]),
                }
                block.len += len as u64;
                if len > 0 || buffer.is_empty() {
                    return Ok(len);
                }
            }
            self.state = match std::mem::replace(&mut self.state, State::Failed) {
                State::BeforeStream(source) => self.start_stream(source)?,
                State::BeforeBlock(source) => self.start_block(source)?,
                State::InBlock(block) => self.end_block(*block)?,
                over @ (State::Ended(_) | State::Failed) => {
                    self.state = over;
                    return Ok(0);
                }
            };
        }
    }
}

impl Totals {
    fn add(&mut self, packed: u64, unpacked: u64) {
        self.blocks += 1;
        self.packed = self.packed.saturating_add(packed);
        self.unpacked = self.unpacked.saturating_add(unpacked);
    }
}

/// Counts the bytes since the start of a block or index.
struct Counted<R> {
    reader: R,
    count: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.reader.read(buffer)?;
        self.count += len as u64;
        Ok(len)
    }
}

fn bytes<const N: usize>(source: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    source.read_exact(&mut bytes).map(|()| bytes)
}

/// Seven bits a byte, lowest first.
fn integer(source: &mut impl Read) -> io::Result<u64> {
    let mut value = 0;
    for shift in (0..63).step_by(7) {
        let [byte] = bytes(source)?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(invalid("a size is too long"))
}

/// Passes the zeros that bring `len` bytes to a multiple of four, and gives their number.
fn skip_padding(len: u64, source: &mut impl Read) -> io::Result<u64> {
    let padding = len.next_multiple_of(4) - len;
    (0..padding).try_for_each(|_| require(bytes(source)? == [0], "bad padding")).map(|()| padding)
}

fn crc32(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

fn require(holds: bool, otherwise: &'static str) -> io::Result<()> {
    if holds { Ok(()) } else { Err(invalid(otherwise)) }
}

fn invalid(cause: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}
