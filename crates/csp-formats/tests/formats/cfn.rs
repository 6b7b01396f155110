//! Reading `.cfn`.

use csp_core::{TermId, VarId};
use csp_formats::Format::Cfn;
use csp_testkit::{Draw, for_seeds};

use crate::common::{assert_costs, assert_refused, names, network, objective, objectives, read, sample, warnings};

fn unary(bound: &str, costs: &str) -> Vec<String> {
    let text = format!("{{{{p {bound}}} {{x {}}} {{{{[x] [{costs}]}}}}}}", costs.split(' ').count());
    objectives(&network(Cfn, text)).into_iter().map(|objective| objective.unwrap_or("no".into())).collect()
}

#[test]
fn strict_json_keeps_names_and_decimals() {
    let trip = sample("trip.cfn");
    assert_eq!(
        names(&trip)[..3],
        [vec!["café", "near", "far"], vec!["day", "0", "1", "2"], vec!["seat [row]", "aisle", "window"]]
    );
    assert_eq!(trip.term_label(TermId::from_index(1)), "again");
    assert_eq!(objective(&trip, &[1, 1, 0, 0]).unwrap(), "0.75");
    assert_eq!(objective(&trip, &[0, 0, 0, 0]).unwrap(), "2.80");
    assert_eq!(objective(&trip, &[0, 1, 1, 2]), None);
}

#[test]
fn the_relaxed_spelling_needs_no_tags() {
    assert_costs(&sample("relaxed.cfn"), |x| {
        let near = match (x[1], x[2]) {
            (0, 1) => 0,
            (3, 2) => 1,
            _ => 2,
        };
        (x[0] == 1 && x[2] <= x[1]).then_some(1 + near + i64::from(x[2] == x[1]))
    });
}

#[test]
fn the_bound_sets_sense_and_precision() {
    assert_eq!(unary("<1.0", "0.9 1.0 -7 inf"), ["0.9", "no", "-7.0", "no"]);
    assert_eq!(unary(">-0.5", "-0.4 -0.5 7 inf"), ["-0.4", "no", "7.0", "no"]);
    assert_eq!(unary("<-0.5", "-0.6 -0.5 0.2"), ["-0.6", "no", "no"]);
    assert_eq!(unary("<9.000", "1e-3 2.5E+0 +.5"), ["0.001", "2.500", "0.500"]);
    assert_eq!(unary("<9007199254740993.01", "9007199254740993.00"), ["9007199254740993.00"]);
    assert_eq!(unary("<100000000000000000000000", "1 2"), ["1", "2"]);
}

#[test]
fn extra_digits_are_cut_toward_zero_with_one_warning() {
    assert_eq!(unary("<9.0", "0.26 -0.25"), ["0.2", "-0.2"]);
    assert_eq!(read(Cfn, "{{p <9.0} {x 2} {{[x] [0.26 0.27]}}}").unwrap().warnings().len(), 1);
    assert_eq!(read(Cfn, "{{p <9.0} {x 2} {{[x] [0.20 0.100]}}}").unwrap().warnings().len(), 0);
}

#[test]
fn the_bound_applies_to_the_total_only() {
    assert_eq!(objectives(&network(Cfn, "{{p <5} {x 1} {{[x] [8]} {[] [-6]}}}")), [Some("2".into())]);
}

#[test]
fn a_table_shared_backward_counts_at_each_use_and_warns() {
    let problem = read(Cfn, "{{p <9} {x 2 y 2} {f {[x] [-1 2]} {[y] f}}}").unwrap();
    assert_eq!(objectives(problem.network()), ["-2", "1", "1", "4"].map(|total| Some(total.into())));
    assert!(warnings(&problem).contains("toulbar2 drops"));
}

#[test]
fn names_may_start_with_digits_or_hold_escapes() {
    let text = r#"{"problem": {"name": "p", "mustbe": "<9"},
        "variables": {"10_7mu": 1, "0": ["16", "30"], "a\"\u00e9\ud83d\ude00\\": 1},
        "functions": [{"scope": ["10_7mu", "0"], "defaultcost": 0, "costs": [0, "30", 4]}]}"#;
    let network = network(Cfn, text);
    assert_eq!(network.variable_name(VarId::from_index(2)), "a\"é😀\\");
    assert_costs(&network, |x| Some(if x[1] == 30 { 4 } else { 0 }));
}

#[test]
fn the_habits_of_toulbar2s_own_files_are_read() {
    let text = r#"{problem: {"name": p, "mustbe": "<9"}, variables: {x: 2, y: 2},
        functions: { {scope: [x, y], "type:" salldiff, "params": {"metric": "var", "cost": 4}} }"#;
    assert_costs(&network(Cfn, text), |x| Some(if x[0] == x[1] { 4 } else { 0 }));
}

/// Long enough for a section, and for one table, to outlast the reader's window.
#[test]
fn fields_may_come_in_any_order() {
    for_seeds(12, |g| {
        let size = g.pick(&[2, 2, 100_000]);
        let costs: String = (0..size).map(|at| format!("{}.5, ", at % 7)).collect();
        let mut object = |mut fields: Vec<String>| {
            (1..fields.len()).for_each(|at| fields.swap(at, g.below(at + 1)));
            format!("{{{}}}", fields.join(",\n"))
        };
        let texts = |fields: &[&str]| fields.iter().map(|&field| field.to_owned()).collect::<Vec<String>>();
        let dense = object(vec![r#""scope": ["x"]"#.into(), format!(r#""costs": [{costs}] // ]"#) + "\n"]);
        let sparse = object(texts(&[r#""scope": ["y ]"]"#, r#""defaultcost": 1"#, r#""costs": ["b", 20]"#]));
        let parameters = object(texts(&[r#""metric": "lin""#, r#""cost": 100"#, r#""comparator": "<""#, r#""to": 1"#]));
        let typed =
            object(vec![r#""scope": ["y ]"]"#.into(), r#""type": "wsum""#.into(), format!("params: {parameters}")]);
        let problem = object(texts(&[r#""name": "p""#, r#""mustbe": "<999.0""#]));
        let text = object(vec![
            format!(r#""problem": {problem}"#),
            format!(r#""variables": {{"x": {size}, "y ]": ["a", "b"]}}"#),
            format!(r#""functions": {{"f": {dense}, "g": {sparse}, "h": {typed}}}"#),
        ]);
        assert_costs(&network(Cfn, &text), |x| Some(10 * (x[0] % 7) + 5 + [10, 1200][x[1] as usize]));
        let line = 1 + text[..text.find("20]").unwrap()].matches('\n').count() as u64;
        assert_eq!(read(Cfn, text.replace("20]", "?]")).unwrap_err().position().unwrap().line(), line);
    });
}

#[test]
fn a_scope_of_indexes_in_a_file_with_sorted_keys_gets_a_warning() {
    let text = "{functions: [{costs: [0 1], scope: [0]}], problem: {mustbe: <9}, variables: {a: 2, b: 2}}";
    assert!(warnings(&read(Cfn, text).unwrap()).contains("sorting the keys"));
    assert_eq!(warnings(&read(Cfn, text.replace("[0]", "[a]")).unwrap()), "");
}

#[test]
fn broken_files_are_refused_with_place_and_cause() {
    assert_refused(
        Cfn,
        &[
            ("Title\n{{p <9} {} {}}", (1, 1), "no title"),
            ("{variables: {}}", (1, 15), "`problem`"),
            ("{problem: {mustbe: <9} variables: {x: 1} functions: {\n{scope: [x] cost: [0]}}}", (2, 13), "`costs`"),
            (
                "{problem: {mustbe: <9} variables: {x: 1} functions: {\n{costs: [0] scope: [x] scope: []}}}",
                (2, 24),
                "belong",
            ),
            (
                "{functions: {\n{costs: [0 0] scope: [x]}} problem: {mustbe: <9} variables: {x: 1}}",
                (2, 12),
                "found more",
            ),
            ("{\u{201c}problem\u{201d}: {}}", (1, 2), "curly quote"),
            ("{{p <9} {x\u{a0}2} {}}", (1, 10), "no-break space"),
            ("{{p 9} {} {}}", (1, 5), "`<` or `>`"),
            ("{{p <9,5} {} {}}", (1, 8), "comma"),
            ("{{\"p <9} {} {}}", (1, 3), "closing quote"),
            ("{{p <9} {x 2\nx 2} {}}", (2, 1), "two variables"),
            ("{{p <9} {x [a\na]} {}}", (2, 1), "`a` twice"),
            ("{{p <9} {x 2} {\n{[y] [0 0]}}}", (2, 3), "a variable"),
            ("{{p <9} {x 2} {\n{[x] [0]}}}", (2, 8), "expected 2 costs"),
            ("{{p <9} {x 2} {\n{[x] [0,5 1,5]}}}", (2, 11), "comma"),
            ("{{p <9} {x 2} {\n{[x] [0 NaN]}}}", (2, 9), "`NaN`"),
            ("{{p <9} {x 2} {\n{[x] [0 -inf]}}}", (2, 9), "`-inf`"),
            ("{{p <9} {x 2} {\n{[x] 0 [2 1]}}}", (2, 9), "below 2"),
            ("{{p <9} {x 2} {\n{[x] 0 [1 1 1 2]}}}", (2, 8), "twice"),
            ("{{p <9} {x [1 2]} {\n{[x] 0 [1 1]}}}", (2, 9), "both a name and"),
            ("{{p <9} {x 2} {\n{[x] g}}}", (2, 1), "no function named `g`"),
            ("{{p <9} {x 2 y 3} {\n{[x] g} g {[y] [0 0 0]}}}", (2, 1), "sizes [3], not [2]"),
            ("{{p <9} {x 2} {\n{[x] sgrammar [[1]]} {[x] MST []}}}", (2, 1), "`MST`, `sgrammar`"),
            ("{{p <9.0} {x 2 y 2} {\n{[x y] >= [0 0]}}}", (2, 12), "an integer"),
            ("{{p <9} {x 2} {\n{[x] [0 0]}", (2, 12), "the file ends"),
            ("{{p <9} {x 2} {}}\nmore", (2, 1), "end of the file"),
        ],
    );
}
