//! Reading `.cnf` and `.wcnf`.

use csp_core::Cost;
use csp_formats::Format::Wcnf;
use csp_formats::{ReadOptions, read_path};

use crate::common::{assert_costs, assert_refused, directory, names, network, objectives, read, sample, warnings};
use crate::pseudo_boolean::assert_objectives;

#[test]
fn both_weighted_forms_charge_the_falsified_clauses() {
    for name in ["old.wcnf", "new.wcnf"] {
        assert_costs(&sample(name), |x| {
            (x[0] + x[1] > 0 && x[0] + x[2] < 2).then_some(4 * x[1] + 3 * (1 - x[2]) + 2 * x[0] * (1 - x[1]))
        });
    }
}

#[test]
fn a_cnf_file_is_max_sat_over_variables_from_one() {
    let plain = sample("plain.cnf");
    assert_costs(&plain, |_| Some(1));
    assert_eq!(names(&plain), [["x1", "0", "1"], ["x2", "0", "1"]]);
}

#[test]
fn odd_clauses_count_as_logic_says() {
    let text = "p wcnf 3 6\n5 1 1 0\n7 1 -1 0\n2 0\n0 2 0\n1 -2\nc inside\n0\n1 -2 0";
    assert_costs(&network(Wcnf, text), |x| Some(5 * (1 - x[0]) + 2 + 2 * x[1]));
    assert_costs(&network(Wcnf, "1 1 0\nh 0"), |_| None);
}

#[test]
fn soft_weights_may_add_up_past_the_hard_weight() {
    assert_costs(&network(Wcnf, "p wcnf 1 3 5\n4 1 0\n4 1 0\n6 -1 0"), |x| (x[0] == 0).then_some(8));
}

#[test]
fn weights_may_be_decimal_or_negative() {
    let text = "2.5 1 0\n3.0 -1 2 0\n-2 2 0\n-1e-02 1 2 0\n-4 0\nh -1 -2 0";
    assert_objectives(&network(Wcnf, text), |x| {
        let hundredths = 250.0 * (1.0 - x[0]) + (300.0 * x[0] - 200.0 - (1.0 - x[0])) * (1.0 - x[1]) - 400.0;
        (x[0] + x[1] < 2.0).then_some(hundredths / 100.0)
    });
    let totals = |text: &str| objectives(&network(Wcnf, text));
    assert_eq!(totals("p wcnf 1 2 3.5\n3.25 1 0\n3.50 -1 0"), [Some("3.25".into()), None]);
    assert_eq!(totals("3.0 1 0\n1e+16 -1 0"), ["3", "10000000000000000"].map(|total| Some(total.into())));
}

#[test]
fn weights_with_more_digits_than_fit_are_rounded_with_a_warning() {
    let problem = read(Wcnf, "0.29999999999999993 1 0\n1000 -1 0").unwrap();
    assert_eq!(objectives(problem.network())[0].as_deref(), Some("0.300000000000000"));
    assert!(warnings(&problem).contains("rounded to 15"));
}

#[test]
fn a_top_that_negative_weights_have_lowered_is_told_from_soft_weights_by_its_sum() {
    let totals = |text: &str| objectives(&network(Wcnf, text)).into_iter().map(|total| total.unwrap_or("no".into()));
    assert!(totals("p wcnf 1 2 3\n5 1 0\n-3 -1 0").eq(["5", "-3"]));
    assert!(totals("p wcnf 1 3 3\n-1 1 0\n3 1 0\n3 -1 0").eq(["2", "no"]));
    assert!(totals("p wcnf 1 3 -3\n-3 1 0\n-1 1 0\n-3 -1 0").eq(["-4", "no"]));
    assert!(warnings(&read(Wcnf, "p wcnf 2 2 4\n5 1 0\n-3 2 0").unwrap()).contains("read as hard"));
}

#[test]
fn a_formula_may_have_no_clause() {
    for text in ["", "c only a comment"] {
        let problem = read(Wcnf, text).unwrap();
        assert_eq!(objectives(problem.network()), [Some("0".into())]);
        assert!(warnings(&problem).contains("no clause"));
    }
}

#[test]
fn a_long_clause_is_one_row() {
    let literals: String = (1..=5000).map(|number| format!("{number} ")).collect();
    assert_eq!(network(Wcnf, format!("3 {literals}0")).cost(&[0; 5000]), Ok(Cost::new(3)));
}

#[test]
fn a_cnf_file_without_its_p_line_is_not_taken_as_weighted() {
    let files = directory(&[("a.cnf", b"1 2 0\n")]);
    assert!(read_path(files.path().join("a.cnf"), &ReadOptions::new()).unwrap_err().message().contains("p cnf"));
}

#[test]
fn broken_files_are_refused_with_place_and_cause() {
    assert_refused(
        Wcnf,
        &[
            ("Title\np cnf 1 0", (1, 1), "comment that starts with `c`"),
            ("p sat 1 1", (1, 3), "`cnf` or `wcnf`"),
            ("p cnf 1\n1 0", (1, 8), "the line ends"),
            ("p cnf 1 2\n1 0", (2, 4), "declares 2 clauses"),
            ("p cnf 1 1\n1 0\n-1 0", (3, 1), "after the 1 clauses"),
            ("p cnf 1 1\n1 -2 0", (2, 3), "one of the 1 variables"),
            ("p cnf 1 1\n1", (2, 2), "the file ends"),
            ("p wcnf 1 1\nNaN 1 0", (2, 1), "weight"),
            ("p cnf+ 1 1\n1 <= 1", (1, 3), "`cnf+` is not read"),
            ("p wcnf 1 1\n2,5 1 0", (2, 1), "comma"),
            ("3 -1\n4 -2 0", (1, 5), "the line ends"),
            ("18446744073709551614 1 0\n1 1 0", (2, 6), "64 bits"),
        ],
    );
}
