//! Decompression, chosen by the first bytes of a stream.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use super::xz::{self, XzReader};
use crate::{ReadError, ReadErrorKind};

/// Long enough for every signature.
const SIGNATURE: u64 = 14;

/// The bytes of a file, decompressed if need be.
pub(super) struct Stream<'a> {
    reader: Box<dyn Read + 'a>,
    archive: Option<&'static str>,
}

impl<'a> Stream<'a> {
    pub(super) fn plain(reader: impl Read + 'a) -> Self {
        Self { reader: Box::new(reader), archive: None }
    }

    pub(super) fn open(mut reader: Box<dyn Read + 'a>) -> Result<Self, ReadError> {
        let mut start = Vec::new();
        reader.by_ref().take(SIGNATURE).read_to_end(&mut start).map_err(|error| ReadError::io(&error))?;
        let whole = Cursor::new(start.clone()).chain(BufReader::new(reader));
        if let Some(method) = Method::of(&start) {
            let members = Members(Some(Member::new(method, whole)));
            return Ok(Self { reader: Box::new(members), archive: Some(method.name()) });
        }
        let (archive, reader): (_, Box<dyn Read>) = match start[..] {
            // This format has no signature: a byte of settings, a round dictionary size, a small or unknown length.
            [..225, 0, _, _, _, _, _, _, _, _, 0, 0, 0, 0]
            | [..225, 0, _, _, _, 255, 255, 255, 255, 255, 255, 255, 255, 0] => {
                let decoder = lzma_rust2::LzmaReader::new_mem_limit(whole, u32::MAX, None);
                ("lzma", Box::new(decoder.map_err(|error| damaged("lzma", &error))?))
            }
            [b'P', b'K', 3, 4, ..] => return Err(not_read("zip")),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(not_read("zstd")),
            _ => return Ok(Self::plain(whole)),
        };
        Ok(Self { reader, archive: Some(archive) })
    }

    pub(super) fn is_archive(&self) -> bool {
        self.archive.is_some()
    }

    /// Fills `buffer`, and gives fewer bytes only at the end.
    pub(super) fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, ReadError> {
        let mut filled = 0;
        while filled < buffer.len() {
            match (self.reader.read(&mut buffer[filled..]), self.archive) {
                (Ok(0), _) => break,
                (Ok(count), _) => filled += count,
                (Err(error), _) if error.kind() == io::ErrorKind::Interrupted => {}
                (Err(error), Some(archive)) if error.raw_os_error().is_none() => return Err(damaged(archive, &error)),
                (Err(error), _) => return Err(ReadError::io(&error)),
            }
        }
        Ok(filled)
    }
}

/// The ways of compressing whose files are a series of members, as `cat a.gz b.gz` makes one.
#[derive(Clone, Copy)]
enum Method {
    Gzip,
    Bzip2,
    Xz,
    /// xz with further filters or with SHA-256.
    RareXz,
}

impl Method {
    fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(if xz::is_usual(start) { Self::Xz } else { Self::RareXz }),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz | Self::RareXz => "xz",
        }
    }
}

/// The signature that was looked at, then the rest of the file.
type Source<'a> = Chain<Cursor<Vec<u8>>, BufReader<Box<dyn Read + 'a>>>;

/// A decoder that stops at the end of one member.
enum Member<'a> {
    Gzip(Box<flate2::bufread::GzDecoder<Source<'a>>>),
    Bzip2(Box<bzip2::bufread::BzDecoder<Source<'a>>>),
    Xz(Box<XzReader<Source<'a>>>),
    RareXz(Box<lzma_rust2::XzReader<Source<'a>>>),
}

impl<'a> Member<'a> {
    fn new(method: Method, source: Source<'a>) -> Self {
        match method {
            Method::Gzip => Self::Gzip(flate2::bufread::GzDecoder::new(source).into()),
            Method::Bzip2 => Self::Bzip2(bzip2::bufread::BzDecoder::new(source).into()),
            Method::Xz => Self::Xz(XzReader::new(source).into()),
            Method::RareXz => Self::RareXz(lzma_rust2::XzReader::new(source, false).into()),
        }
    }

    fn decoder(&mut self) -> &mut dyn Read {
        match self {
            Self::Gzip(decoder) => decoder,
            Self::Bzip2(decoder) => decoder,
            Self::Xz(decoder) => decoder,
            Self::RareXz(decoder) => decoder,
        }
    }

    /// The member after this finished one. Zeros may stand between them and at the end, as tapes and `dd` leave them.
    fn next(self) -> io::Result<Option<Self>> {
        let source = match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner().ok_or(io::ErrorKind::UnexpectedEof)?,
            Self::RareXz(decoder) => decoder.into_inner(),
        };
        // No member is shorter than a signature, so the old one is used up.
        let (_, mut rest) = source.into_inner();
        while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            rest.consume(zeros);
        }
        let mut start = Vec::new();
        if rest.by_ref().take(SIGNATURE).read_to_end(&mut start)? == 0 {
            return Ok(None);
        }
        let method = Method::of(&start).ok_or_else(|| io::Error::other("other data follows it"))?;
        Ok(Some(Self::new(method, Cursor::new(start).chain(rest))))
    }
}

/// The content of all members, one after another.
struct Members<'a>(Option<Member<'a>>);

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let len = member.decoder().read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            self.0 = self.0.take().map_or(Ok(None), Member::next)?;
        }
        Ok(0)
    }
}

fn damaged(archive: &str, error: &io::Error) -> ReadError {
    let cause = match error.kind() {
        io::ErrorKind::UnexpectedEof => "is cut short".to_owned(),
        _ => format!("is damaged: {error}"),
    };
    ReadError::new(ReadErrorKind::Archive, format!("the {archive} archive {cause}"))
}

fn not_read(archive: &str) -> ReadError {
    ReadError::unsupported(format!("this is a {archive} archive; unpack it, or use gzip, xz, lzma or bzip2"))
}
