//! Reading `.wcsp`.

use csp_core::{Cost, TermId};
use csp_formats::Format::Wcsp;
use csp_formats::ReadErrorKind;
use csp_testkit::{Draw, for_seeds};

use crate::common::{assert_costs, assert_refused, network, objectives, read, sample, warnings};

#[test]
fn tables_add_up() {
    let pair = |x, y| match (x, y) {
        (0, 0) => None,
        (1, 1) => Some(6),
        (1, 2) => Some(3),
        _ => Some(0),
    };
    assert_costs(&sample("tables.wcsp"), |x| {
        let triple = match (x[0], x[2], x[3]) {
            (1, 1, 1) => 0,
            (0, 1, 0) => 1,
            _ => 5,
        };
        let all = if x == [1; 4] { 18 } else { 0 };
        Some(2 + [4, 1, 0][x[1] as usize] + pair(x[0], x[1])? + pair(x[2], x[3])? + triple + all)
    });
}

#[test]
fn a_sum_that_reaches_the_top_is_forbidden() {
    assert_costs(&network(Wcsp, "p 1 2 2 5  2  1 0 2 0  1 0 2 1 1 3"), |x| (x[0] == 0).then_some(4));
}

#[test]
fn the_last_of_equal_rows_counts() {
    assert_costs(&network(Wcsp, "p 1 2 2 99  2  1 0 0 2 1 3 1 4  0 7 1 1"), |x| Some(1 + 4 * x[0]));
    assert_costs(&network(Wcsp, "p 1 99 1 99  99  1 0 0 2 1 3 1 4"), |x| Some(if x[0] == 1 { 4 } else { 0 }));
}

#[test]
fn costs_use_all_64_bits() {
    let text = "p 1 3 1 18446744073709551615  3  1 0 0 2  1 18446744073709551614  2 99999999999999999999999";
    assert_eq!(objectives(&network(Wcsp, text)), [Some("0".into()), Some("18446744073709551614".into()), None]);
}

#[test]
fn equal_tables_are_stored_once() {
    let network = network(Wcsp, "p 3 2 3 9  2 2 2  2 0 1 0 1 1 1 5  2 1 2 0 1 1 1 5  2 0 2 0 1 1 1 6");
    let key = |index| network.table_key(TermId::from_index(index));
    assert!(key(0) == key(1) && key(0) != key(2));
}

#[test]
fn a_reuse_with_another_default_follows_toulbar2_and_warns() {
    let binary = read(Wcsp, "p 2 1 2 99  1 1  -2 0 1 3 0  2 0 1 10 -1").unwrap();
    assert_costs(binary.network(), |_| Some(6));
    assert!(warnings(&binary).contains("3 counts"));
    let wide = read(Wcsp, "p 4 1 2 99  1 1 1 1  -4 0 1 2 3 3 0  4 0 1 2 3 10 -1").unwrap();
    assert_costs(wide.network(), |_| Some(13));
    assert!(warnings(&wide).contains("10 counts"));
}

#[test]
fn arithmetic_keywords_mean_their_definitions() {
    let on_pair = |form: &str| network(Wcsp, format!("p 2 6 1 1000  -6 6  2 0 1 -1 {form}"));
    for (c, delta) in [(0, 0), (1, 2), (-2, 1)] {
        let soft = |d: i64| (d <= delta).then_some(d.max(0));
        assert_costs(&on_pair(&format!(">= {c} {delta}")), |v| soft(v[1] + c - v[0]));
        assert_costs(&on_pair(&format!("> {c} {delta}")), |v| soft(v[1] + c + 1 - v[0]));
        assert_costs(&on_pair(&format!("<= {c} {delta}")), |v| soft(v[0] - v[1] - c));
        assert_costs(&on_pair(&format!("< {c} {delta}")), |v| soft(v[0] - v[1] - c + 1));
        assert_costs(&on_pair(&format!("= {c} {delta}")), |v| soft((v[1] + c - v[0]).abs()));
    }
    let apart = |v: &[i64]| v[0] >= v[1] + 3 || v[1] >= v[0] + 2;
    assert_costs(&on_pair("disj 2 3 7"), |v| Some(if apart(v) { 0 } else { 7 }));
    assert_costs(&on_pair("sdisj 2 3 4 3 10 20"), |v| {
        let is_forbidden = v[0] > 4 || v[1] > 3 || (v[0] < 4 && v[1] < 3 && !apart(v));
        (!is_forbidden).then_some(10 * i64::from(v[0] == 4) + 20 * i64::from(v[1] == 3))
    });
}

/// Long tables go through the fast scanner and across many refills of the window.
#[test]
fn long_tables_are_read_however_they_are_spaced() {
    for_seeds(4, |g| {
        let (size, mut text) = (200, String::from("p 2 200 1 18446744073709551615 200 200 2 0 1 0 40000\n"));
        let cost = |cell: usize| (cell as u64).pow(4) * 7 / 10u64.pow(cell as u32 % 19);
        for cell in 0..size * size {
            for number in [(cell / size) as u64, (cell % size) as u64, cost(cell)] {
                let (sign, gap) = (g.pick(&["", "", "", "", "+", "00"]), g.pick(&[" ", " ", "\n", "\r\n", "\t  "]));
                text += &format!("{sign}{number}{gap}");
            }
        }
        let table = network(Wcsp, text).tabulate(TermId::from_index(0), usize::MAX).unwrap();
        assert!(table.into_iter().eq((0..size * size).map(|cell| Cost::new(cost(cell)))));
    });
}

#[test]
fn a_repeated_text_is_the_same_table_only_under_the_same_header() {
    let rows: String = (0..70).map(|index| format!("{index} 1\n")).collect();
    let tables = [(0, 0, "70 5"), (0, 0, "70 5"), (0, 0, "70 55"), (0, 2, "70 5"), (1, 0, "70 5"), (0, 0, "70 5")];
    let functions: String = tables.map(|(x, default, last)| format!("1 {x} {default} 71\n{rows}{last}\n")).concat();
    let cost = |index, default, last| {
        if index < 70 {
            1
        } else if index == 70 {
            last
        } else {
            default
        }
    };
    assert_costs(&network(Wcsp, format!("p 2 73 6 999  72 73\n{functions}")), |x| {
        Some(3 * cost(x[0], 0, 5) + cost(x[0], 0, 55) + cost(x[0], 2, 5) + cost(x[1], 0, 5))
    });
}

#[test]
fn a_fault_deep_in_a_table_has_its_place() {
    let rows = "1 1 5\n".repeat(60_000);
    for (row, column, phrase) in [("1 2 5", 3, "below 2"), ("1 1 -5", 5, "0 or more"), ("1 1 5x", 5, "`5x`")] {
        let text = format!("p 2 2 1 9\n2 2\n2 0 1 0 120001\n{rows}{row}\n{rows}");
        assert_refused(Wcsp, &[(&text, (60_004, column), phrase)]);
    }
}

#[test]
fn broken_files_are_refused_with_place_and_cause() {
    assert_refused(
        Wcsp,
        &[
            ("", (1, 1), "empty"),
            ("My problem\np 1 2 0 9\n2", (1, 4), "no title"),
            ("# note\np 1 2 0 9\n2", (1, 3), "comment"),
            ("p 1 2 0 UB\n2", (1, 9), "upper bound"),
            ("p 2 2 0 9\n2", (2, 2), "the file ends"),
            ("p 1 2 0 9\n0", (2, 1), "0 values"),
            ("p 1 2 2 9\n2\n1 0 0 0", (3, 8), "function 2 of 2"),
            ("p 1 2 1 9\n2\n1 0 0 0\n1 0 0 0", (4, 1), "after the 1 cost functions"),
            ("p 1 2 1 9\n2\n1 1 0 0", (3, 3), "variable number below 1"),
            ("p 2 2 1 9\n2 2\n2 1 1 0 0", (3, 5), "twice"),
            ("p 1 2 1 9\n2\n1 0 0 1\n2 3", (4, 1), "value index below 2"),
            ("p 1 2 1 9\n2\n1 0 0 1\n1 -3", (4, 3), "0 or more"),
            ("p 1 2 1 9\n2\n1 0 0 1\n1 3,5", (4, 3), "comma"),
            ("p 1 2 1 9\n2\n1 0 -1 0", (3, 8), "negative"),
            ("p 1 2 1 9\n2\n0 1 2 3 4", (3, 5), "at most 1 tuple"),
            ("p 1 2 1 9\n2\n1 0 0 -1", (3, 7), "only 0 are defined"),
            ("p 2 3 2 9\n2 3\n-1 0 0 0\n1 1 0 -1", (4, 7), "sizes [2], not [3]"),
            ("p 1 2 1 9\n2\n1 0 -1 >= 0 0", (3, 8), "2 variables"),
            ("p 1 3 1 9\n3\n1 0 -1 knapsack 1 1", (3, 19), "two values"),
            ("p 1 2 1 9\n2\n1 0 -1 sgrammar var 1", (3, 8), "`sgrammar`"),
        ],
    );
    assert_eq!(read(Wcsp, "p 1 2 1 9 2 1 0 -1 sgrammar").unwrap_err().kind(), ReadErrorKind::Unsupported);
}
