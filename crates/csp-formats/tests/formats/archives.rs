//! Compressed input.

use std::io::{Read, Write};

use csp_formats::Format::Wcsp;
use csp_formats::{ReadErrorKind, ReadOptions};
use lzma_rust2::{CheckType, XzOptions, XzWriter};

use crate::common::{ARCHIVES, objectives, read, sample, sample_bytes};

#[test]
fn archives_are_told_by_content() {
    for name in ARCHIVES {
        let problem = csp_formats::read(&sample_bytes(name)[..], &ReadOptions::new()).unwrap();
        assert_eq!(objectives(problem.network()), objectives(&sample("tables.wcsp")), "{name}");
    }
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(bytes, flate2::Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

fn xz(bytes: &[u8], check: CheckType) -> Vec<u8> {
    let mut options = XzOptions::with_preset(0);
    options.set_check_sum_type(check);
    let mut writer = XzWriter::new(Vec::new(), options).unwrap();
    writer.write_all(bytes).unwrap();
    writer.finish().unwrap()
}

#[test]
fn members_may_differ_in_their_checksums_and_be_padded_with_zeros() {
    let (text, expected) = (sample_bytes("tables.wcsp"), objectives(&sample("tables.wcsp")));
    let (start, end) = text.split_at(20);
    let checks = [CheckType::None, CheckType::Crc32, CheckType::Crc64, CheckType::Sha256];
    let pairs = checks.iter().flat_map(|&first| checks.map(|second| [xz(start, first), xz(end, second)]));
    for [first, second] in pairs.chain([[gzip(start), gzip(end)], [sample_bytes("tables.wcsp.bz2"), Vec::new()]]) {
        for padding in [&[][..], &[0; 4], &[0; 10_001]] {
            let whole = [&first, padding, &second, padding].concat();
            assert_eq!(objectives(read(Wcsp, &whole).unwrap().network()), expected);
            assert!(read(Wcsp, [&whole[..], b"more"].concat()).unwrap_err().message().contains("other data follows"));
        }
    }
}

#[test]
fn a_truncated_archive_is_refused() {
    for name in ARCHIVES {
        let bytes = sample_bytes(name);
        assert!((0..bytes.len()).all(|len| read(Wcsp, &bytes[..len]).is_err()), "{name}");
        assert_eq!(read(Wcsp, &bytes[..bytes.len() - 9]).unwrap_err().kind(), ReadErrorKind::Archive, "{name}");
    }
}

#[test]
fn no_changed_bit_of_an_xz_file_goes_unseen() {
    for name in ["tables.wcsp.xz", "tables-blocks.wcsp.xz"] {
        let (bytes, expected) = (sample_bytes(name), objectives(&sample(name)));
        let mut refused = 0;
        for bit in 0..8 * bytes.len() {
            let mut damaged = bytes.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            match read(Wcsp, damaged) {
                Ok(problem) => assert_eq!(objectives(problem.network()), expected, "{name}, bit {bit}"),
                Err(_) => refused += 1,
            }
        }
        // A few bits, such as the last of the range coder, carry nothing.
        assert!(refused * 100 > 8 * bytes.len() * 97, "{name}: {refused}");
    }
}

#[test]
fn other_archives_are_refused_by_name() {
    assert!(read(Wcsp, b"PK\x03\x04rest").unwrap_err().message().contains("zip"));
}
