//! Files as other systems save them, and telling the format.

use csp_formats::{Format, ReadErrorKind, ReadOptions, read_path, read_str};

use crate::common::{TEXTS, assert_refused, directory, names, network, objectives, sample, sample_bytes};

fn spellings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
        text.chars().map(|latin1| u8::try_from(latin1).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\n \n{}", text.replace('\n', " \t\n\n\t")).into(),
        text.trim_end().into(),
        format!("{text}\0").into(),
        format!("{}\x1a", text.trim_end()).into(),
    ]
}

#[test]
fn every_spelling_gives_the_clean_answer() {
    for name in TEXTS {
        let clean = sample(name);
        for (at, bytes) in spellings(str::from_utf8(&sample_bytes(name)).unwrap()).iter().enumerate() {
            let odd = network(Format::from_path(name).unwrap(), bytes);
            assert_eq!((names(&odd), objectives(&odd)), (names(&clean), objectives(&clean)), "{name}, spelling {at}");
        }
    }
}

#[test]
fn places_count_characters_under_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        assert_refused(Format::Wcsp, &[(&format!("\u{feff}{end}{end}né 1 ?"), (3, 6), "`?`")]);
    }
}

#[test]
fn a_nul_inside_a_file_is_damage() {
    assert_refused(Format::Wcsp, &[("p 1 2 0 9 \0\0 2", (1, 11), "binary data")]);
}

#[test]
fn content_tells_the_format() {
    for name in TEXTS.into_iter().filter(|&name| name != "field.LG") {
        let problem = csp_formats::read(&sample_bytes(name)[..], &ReadOptions::new()).unwrap();
        assert_eq!(Some(problem.format()), Format::from_path(name));
    }
    let format =
        |text| read_str(text, &ReadOptions::new()).map(|problem| problem.format()).map_err(|error| error.kind());
    assert_eq!(format("3 -1 2 0"), Ok(Format::Wcnf));
    assert_eq!(format("c 1 2 1 9\n2\n1 0 3 0"), Ok(Format::Wcsp));
    assert_eq!(format("c 1 2 1 9\np cnf 1 0"), Ok(Format::Wcnf));
    assert_eq!(format("Dear reader"), Err(ReadErrorKind::UnknownFormat));
}

#[test]
fn the_option_comes_before_the_suffix_and_the_suffix_before_the_content() {
    let files = directory(&[("mes données.Lg.GZ", b"MARKOV 0 0"), ("variables.txt", b"MARKOV 0 0")]);
    let format = |name, options| read_path(files.path().join(name), &options).unwrap().format();
    assert_eq!(format("mes données.Lg.GZ", ReadOptions::new()), Format::UaiLog);
    assert_eq!(format("mes données.Lg.GZ", ReadOptions::new().format(Format::Uai)), Format::Uai);
    assert_eq!(format("variables.txt", ReadOptions::new()), Format::Uai);
    assert!(Format::ALL.iter().copied().all(|format| format.name().parse() == Ok(format)));
}

#[test]
fn a_missing_file_is_named() {
    let error = read_path("no such.wcsp", &ReadOptions::new()).unwrap_err();
    assert!(error.kind() == ReadErrorKind::Io && error.to_string().starts_with("no such.wcsp: "));
}

#[test]
fn a_character_that_only_looks_right_is_named_in_every_format() {
    let xml = "<instance format='XCSP3' type='CSP'>\n<variables><var id=\"x\"> -1 2 </var></variables></instance>";
    let texts = TEXTS.map(|name| (Format::from_path(name).unwrap(), String::from_utf8(sample_bytes(name)).unwrap()));
    let cause = |format, text: String| crate::common::read(format, text).unwrap_err().to_string();
    for (format, text) in texts.into_iter().chain([(Format::Xcsp3, xml.to_owned())]) {
        let message = cause(format, text.replace(' ', "\u{a0}"));
        assert!(message.contains("no-break space"), "{format}: {message}");
    }
    assert!(cause(Format::Xcsp3, xml.replace('"', "\u{201d}")).contains("curly quote"));
    assert!(cause(Format::Xcsp3, xml.replace('-', "\u{2212}")).contains("minus sign"));
    assert!(!cause(Format::Xcsp3, format!("<!-- it\u{2019}s -->\n{}", xml.replace('2', "?"))).contains("curly"));
}
