//! Files that are broken, unsupported or too large.

use csp_formats::ReadErrorKind::{self, Limit, Malformed, Unsupported};
use csp_formats::{ReadOptions, read_str};
use csp_testkit::{Draw, for_seeds};

use crate::{KINDS, OBJECTIVE, SYMBOLS, instance, try_read};

const THREE: &str = r#"<array id="x" size="[3]"> 0..2 </array>"#;

/// `text` has a `¦` at the place that the error must give.
#[track_caller]
fn refused(text: &str, kind: ReadErrorKind, cause: &str) {
    let before = &text[..text.find('¦').expect("a marked place")];
    let place = (before.matches('\n').count() + 1, before.rsplit('\n').next().unwrap().chars().count() + 1);
    let error = try_read(&text.replace('¦', "")).expect_err(cause);
    let position = error.position().map(|position| (position.line() as usize, position.column() as usize));
    assert!(error.message().contains(cause), "{error}");
    assert_eq!((error.kind(), position), (kind, Some(place)), "{error}");
}

#[test]
fn constraints() {
    let cases = [
        ("¦<grammar><list> x[] </list></grammar>", Unsupported, "<grammar>"),
        ("<group>¦<tree> %... </tree><args> x[] </args></group>", Unsupported, "<tree>"),
        ("<or><allEqual> x[] </allEqual>¦<balance> x[] </balance></or>", Unsupported, "<balance>"),
        ("¦<intension reifiedBy='x[0]'> eq(x[1],1) </intension>", Malformed, "neither 0 nor 1"),
        ("¦<allDifferent type='soft'> x[] </allDifferent>", Unsupported, "violationCost"),
        ("¦<allDifferent violationMeasure='var'> x[] </allDifferent>", Unsupported, "violationMeasure"),
        ("¦<not><allEqual> x[] </allEqual><allEqual> x[] </allEqual></not>", Malformed, "2 constraints"),
        ("¦<regular><list> x[] </list></regular>", Malformed, "<start>"),
        ("<mdd><list> x[] </list>¦<transitions> (a,0,c)(b,0,c) </transitions></mdd>", Malformed, "root"),
        ("¦<channel><list> x[] </list><list> x[0] </list></channel>", Malformed, "longer"),
        ("¦<precedence><list> x[] </list><values> 1 1 </values></precedence>", Malformed, "twice"),
        ("<lex><list> x[] </list>¦<list> x[0] </list><operator> lt </operator></lex>", Malformed, "3 items"),
        ("<cumulative><origins> x[] </origins>¦<machines> x[] </machines></cumulative>", Unsupported, "<machines>"),
        (
            "<extension type='hybrid-2'><list> x[] </list><supports> (0,*,≤¦c3) </supports></extension>",
            Malformed,
            "column",
        ),
        ("<group><allEqual> %0 %1 </allEqual><args> x[0] ¦y </args></group>", Malformed, "declared"),
        ("<group>¦<allEqual> %0 %1 </allEqual><args> x[0] 1..2 </args></group>", Malformed, "a range"),
        ("<allDifferent><list> x[] </list>¦<cost> 1 </cost></allDifferent>", Unsupported, "<cost>"),
        ("<element><list> x[] </list>¦<index rank='best'> 0 </index><value> 1 </value></element>", Malformed, "best"),
        ("<intension> eq(¦sqrt(x[0]),1) </intension>", Unsupported, "`sqrt`"),
        ("<intension> ¦sub(x[0]) </intension>", Malformed, "1 operands"),
        ("<intension> eq(x[0],¦y) </intension>", Malformed, "declared"),
        ("<intension> eq(x[¦3],1) </intension>", Malformed, "from 0 to 2"),
        ("<intension> eq(¦%0,1) </intension>", Malformed, "outside a group"),
        ("<intension> eq(x[0],1 ¦</intension>", Malformed, "`,` or `)`"),
        ("<intension> eq(x[0],¦9223372036854775808) </intension>", Malformed, "64 bits"),
        ("¦<intension> eq(pow(x[0],99),pow(x[1],99)) </intension>", Unsupported, "overflow"),
        ("¦<intension> and(x[0],x[1]) </intension>", Malformed, "neither 0 nor 1"),
        ("<extension><list> x[] </list><supports> (0,1,2)¦(0,1) </supports></extension>", Malformed, "3 values"),
        ("<extension><list> x[0..1] </list><supports> (0,1¦.5) </supports></extension>", Malformed, "`)`"),
        ("¦<extension><list> x[] </list></extension>", Malformed, "<supports>"),
        ("<sum><list> x[] </list>¦<coeffs> 1 2 </coeffs><condition> (eq,1) </condition></sum>", Malformed, "3 items"),
        ("<group><intension> eq(%0,%1) </intension>¦<args> x[] </args></group>", Malformed, "2 arguments, found 3"),
        ("<ordered><list> x[] </list><operator> lt ¦le </operator></ordered>", Malformed, "`le`"),
        ("¦lt(x[0],x[1])", Malformed, "an element"),
        ("<intension> eq(x[0],¦&one;) </intension>", Unsupported, "&one;"),
        ("<intension> eq(x[0],1) ¦</extension>", Malformed, "well-formed"),
    ];
    for (constraints, kind, cause) in cases {
        refused(&instance(THREE, constraints, ""), kind, cause);
    }
}

#[test]
fn characters_from_a_word_processor_are_named() {
    let automaton = "<list> x[] </list><transitions> (a,0,b) </transitions><start> a </start>";
    for (constraints, cause) in [
        ("<allDifferent> x[0]¦\u{a0}x[1] </allDifferent>", "no-break space"),
        ("<intension> eq(x[0],¦\u{2212}1) </intension>", "minus sign"),
        ("¦<intension id=“a”> eq(x[0],1) </intension>", "curly quote"),
        ("<¦intension\u{a0}id='a'> eq(x[0],1) </intension>", "no-break space"),
        ("¦<intension \u{a0}id='a'> eq(x[0],1) </intension>", "no-break space"),
        ("<extension><list> x[0] </list><supports> 0¦\u{a0}1 </supports></extension>", "no-break space"),
        (&format!("<regular>{automaton}<final> ¦a\u{a0}b </final></regular>"), "no-break space"),
    ] {
        refused(&instance(THREE, constraints, ""), Malformed, cause);
    }
    refused(&instance("<var id='c' type='symbolic'> ¦red\u{a0}blue </var>", "", ""), Malformed, "no-break space");
}

#[test]
fn symbols_are_no_numbers() {
    let variables = "<array id='c' size='[2]' type='symbolic'> red blue </array><var id='n'> 0 1 </var>";
    for constraint in [
        "<intension> lt(c[0],c[1]) </intension>",
        "<intension> eq(c[0],0) </intension>",
        "<intension> ne(n,red) </intension>",
        "<intension> eq(add(red,1),n) </intension>",
        "<intension> eq(if(n,red,1),c[0]) </intension>",
        "<intension> c[0] </intension>",
        "<allDifferent> c[] n </allDifferent>",
        "<allDifferent><list> c[] </list><except> 0 </except></allDifferent>",
        "<allEqual> c[0] n </allEqual>",
        "<ordered><list> c[] </list><operator> lt </operator></ordered>",
        "<instantiation><list> c[0] </list><values> 1 </values></instantiation>",
        "<sum><list> c[] </list><condition> (eq,1) </condition></sum>",
        "<sum><list> n </list><condition> (in,{red}) </condition></sum>",
        "<element><list> 0 1 </list><index> c[0] </index><value> n </value></element>",
        "<element><list> c[] </list><index> n </index><value> 1 </value></element>",
        "<element><list> c[] </list><index> n </index><condition> (lt,blue) </condition></element>",
    ] {
        refused(&instance(variables, &format!("¦{constraint}"), ""), Malformed, "symbol");
    }
    refused(&instance(variables, "", "¦<minimize> c[0] </minimize>"), Malformed, "symbol");
    let table = "<extension>¦<list> red </list><supports> 0 </supports></extension>";
    refused(&instance(variables, table, ""), Malformed, "only variables");
}

#[test]
fn variables() {
    let cases = [
        ("¦<var id='u' type='real'> [0,1] </var>", Unsupported, "real"),
        ("<var id='u'> 0..¦+infinity </var>", Unsupported, "infinite"),
        ("<var id='u'> 1¦,5 </var>", Malformed, "comma"),
        ("<var id='u'> ¦3..1 </var>", Malformed, "range"),
        ("¦<var id='u'> </var>", Malformed, "0 values"),
        ("<var id='u'> 1 </var>¦<array id='u' size='[1]'> 1 </array>", Malformed, "twice"),
        ("¦<var id='u' as='v'/>", Malformed, "`v`"),
        (
            "<array id='a' size='[2]'><domain for='a[]'> 1 </domain>¦<domain for='a[1]'> 2 </domain></array>",
            Malformed,
            "two",
        ),
        ("¦<array id='a' size='[1000000][1000000][1000]'> 0 1 </array>", Limit, "variables"),
        ("¦<var id='u'> 0..999999999999 </var>", Unsupported, "2^32 values"),
    ];
    for (variables, kind, cause) in cases {
        refused(&instance(variables, "", ""), kind, cause);
    }
    let holed = "<array id='a' size='[2]'><domain for='a[0]'> 1 </domain></array>";
    refused(&instance(holed, "<allDifferent> ¦a[] </allDifferent>", ""), Malformed, "`a[1]` has no domain");
}

#[test]
fn objectives_and_outlines() {
    refused(&instance(THREE, "", "¦<minimize type='median'> x[] </minimize>"), Unsupported, "median");
    refused(
        &instance(THREE, "", "<minimize> x[0] </minimize>¦<maximize> x[1] </maximize>"),
        Unsupported,
        "more than one",
    );
    let huge = "¦<minimize type='sum'><list> x[] </list><coeffs> 4000000000000000000x3 </coeffs></minimize>";
    refused(&instance(THREE, "", huge), Unsupported, "overflow");
    refused("¦<instance type='QCSP'><variables/></instance>", Unsupported, "QCSP");
    refused("¦<instance><presentation/></instance>", Unsupported, "XCSP 2");
    refused("<instance><variables>¦", Malformed, "</variables>, but the file ends");
    refused("¦My problem\n<instance><variables/></instance>", Malformed, "`My`");
    refused("<instance><variables/></instance>¦<instance/>", Malformed, "end of the file");
}

#[test]
fn a_few_bytes_cannot_ask_for_all_memory() {
    let nested = |open: &str, close: &str| open.repeat(200_000) + &close.repeat(200_000);
    let wide = r#"<array id="x" size="[2000]"> 0..9 </array>"#;
    let cases = [
        nested("<block>", "</block>"),
        format!("<intension>{}</intension>", nested("not(", ")")),
        "<sum><list> 1x999999999999999 </list><condition> (eq,1) </condition></sum>".to_owned(),
        "<nValues><list> x[] </list><except> 0..99999999999 </except></nValues>".to_owned(),
        format!("<allDifferent>{}</allDifferent>", "x[] ".repeat(1000)),
        "<slide circular='true'><list collect='99999999999'> x[] </list><allEqual> %... </allEqual></slide>".to_owned(),
    ];
    let options = ReadOptions::new().limit(csp_formats::Limit::TableEntries, 1_000_000);
    for constraints in cases {
        assert_eq!(read_str(&instance(wide, &constraints, ""), &options).unwrap_err().kind(), Limit);
    }
}

#[test]
fn a_truncated_file_is_never_a_smaller_problem() {
    let whole = KINDS.trim_end();
    assert!((0..whole.len()).all(|len| try_read(&whole[..len]).is_err()));
}

#[test]
fn mutations_give_a_network_or_an_error_with_a_place() {
    let insertions =
        ["%...", "%9", "[]", "..", "*", "-", "x", "(", ")", ",", "<", "/", "é", "&", "0", "99999999999999999999"];
    let mut accepted = 0;
    for_seeds(6000, |g| {
        let mut text: Vec<char> = g.pick(&[KINDS, KINDS, SYMBOLS, OBJECTIVE]).chars().collect();
        for _ in 0..g.within(1..=2) {
            let (at, from, len) = (g.below(text.len() - 20), g.below(text.len() - 20), g.below(12));
            let patch: Vec<char> = match g.percent(60) {
                true => g.pick(&insertions).chars().collect(),
                false => text[from..from + len].to_vec(),
            };
            text.splice(at..at + g.below(4), patch);
        }
        match try_read(&text.into_iter().collect::<String>()) {
            Ok(network) => accepted += usize::from(network.cost(&vec![0; network.variable_count()]).is_ok()),
            Err(error) => assert!(error.position().is_some(), "{error}"),
        }
    });
    assert!(accepted > 0);
}
