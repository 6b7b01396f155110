//! Input that asks for more than it should.

use csp_formats::Format::{Cfn, Uai, Wcnf, Wcsp};
use csp_formats::{Limit, ReadErrorKind, ReadOptions, read_path};

use crate::common::{read, sample_path};

#[test]
fn a_huge_promise_is_refused_at_once() {
    let nested = format!("{{{{p <9}} {{x 2}} {{{{[x] sgrammar {}", "[".repeat(200_000));
    for (format, text) in [
        (Wcsp, "p 1000000000000 2 0 9"),
        (Wcsp, "p 1 2 1000000000000 9"),
        (Wcsp, "p 1 2 0 9 -1000000000000"),
        (Wcsp, "p 3 9 1 9 100000 100000 100000 3 0 1 2 0 1000000000000000"),
        (Uai, "MARKOV 1000000000000"),
        (Uai, "MARKOV 3 100000 100000 100000 1 3 0 1 2 1000000000000000"),
        (Wcnf, "p cnf 1000000000000 1"),
        (Wcnf, "h 1000000000000 0"),
        (Cfn, "{{p <9} {x 1000000000000} {}}"),
        (Cfn, "{{p <9} {100000 100000 100000} {{[0 1 2] [0"),
        (Cfn, &nested),
    ] {
        assert_eq!(read(format, text).unwrap_err().kind(), ReadErrorKind::Limit, "{text:.60}");
    }
}

#[test]
fn a_huge_scope_with_few_rows_stays_small() {
    assert!(read(Wcsp, "p 3 9 1 9 100000 100000 100000 3 0 1 2 0 1 5 5 5 1").is_ok());
}

#[test]
fn each_limit_is_exact_and_names_itself() {
    let bytes = sample_path("tables.wcsp").metadata().unwrap().len();
    for (limit, needed) in [(Limit::Variables, 4), (Limit::DomainSize, 3), (Limit::Terms, 7), (Limit::Bytes, bytes)] {
        let read = |most| read_path(sample_path("tables.wcsp.xz"), &ReadOptions::new().limit(limit, most));
        assert!(read(needed).is_ok());
        assert!(read(needed - 1).unwrap_err().message().contains(limit.name()));
    }
    let few_entries = read_path(sample_path("tables.wcsp"), &ReadOptions::new().limit(Limit::TableEntries, 20));
    assert!(few_entries.unwrap_err().message().contains("table-entries"));
}

#[test]
fn a_limit_can_be_raised() {
    let text = "p 1 2 0 9 -20000000";
    assert!(read(Wcsp, text).is_err());
    assert!(csp_formats::read_str(text, &ReadOptions::new().limit(Limit::DomainSize, 20_000_000)).is_ok());
}

#[test]
fn an_endless_word_is_refused() {
    let error = csp_formats::read(std::io::repeat(b'7'), &ReadOptions::new().format(Wcsp).limit(Limit::Bytes, 1 << 20));
    assert!(error.unwrap_err().message().contains("longer than"));
}
