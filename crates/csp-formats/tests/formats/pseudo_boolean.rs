//! Reading `.opb`, `.wbo` and `.qpbo`.

use csp_core::{Body, Network};
use csp_formats::Format::{Opb, Qpbo};
use csp_formats::{ReadErrorKind, ReadOptions};
use csp_testkit::brute_force::assignments;
use csp_testkit::{Draw, for_seeds};

use crate::common::{assert_refused, names, network, read, sample, sample_bytes, warnings};

/// Every assignment has the objective that `definition` says, which is `None` for a forbidden one.
#[track_caller]
pub(crate) fn assert_objectives(network: &Network, definition: impl Fn(&[f64]) -> Option<f64>) {
    for (assignment, cost) in assignments(network) {
        let values: Vec<f64> =
            network.variables().zip(&assignment).map(|(x, &at)| network.domain(x).integer(at) as f64).collect();
        assert_eq!(network.units().objective(cost).map(|total| total.to_f64()), definition(&values), "at {values:?}");
    }
}

#[test]
fn an_opb_file_has_products_negations_and_unused_variables() {
    let choice = sample("choice.opb");
    assert_eq!(choice.variable_count(), 4);
    assert_objectives(&choice, |x| {
        let holds = x[0] - x[1] + 2.0 * x[2] >= 0.0 && 2.0 * x[0] + x[1] + x[2] == 2.0 && x[0] * x[1] <= x[2];
        holds.then_some(2.0 * x[0] - 3.0 * x[1] * (1.0 - x[2]) + 1.5 * x[2])
    });
}

#[test]
fn a_wbo_file_charges_violated_constraints_below_its_top() {
    assert_objectives(&sample("wishes.wbo"), |x| {
        let cost = 2.0 * f64::from(x[0] + x[1] < 1.0) + 4.0 * f64::from(2.0 * x[0] + x[1] > x[2]);
        (x[2] >= x[1]).then_some(cost)
    });
    assert_objectives(&network(Opb, "soft: 5;\n[2] 1 a >= 1;\n[3] 1 b >= 1;"), |x| {
        (x[0] + x[1] > 0.0).then_some(5.0 - 2.0 * x[0] - 3.0 * x[1])
    });
}

#[test]
fn random_constraints_mean_their_sums() {
    type Test = fn(&f64, &f64) -> bool;
    let tests: [(&str, Test); 6] =
        [(">=", f64::ge), ("<=", f64::le), ("=", f64::eq), (">", f64::gt), ("<", f64::lt), ("!=", f64::ne)];
    for_seeds(1000, |g| {
        let product = |_| {
            let factors: Vec<(usize, bool)> =
                (0..g.pick(&[1, 1, 1, 1, 2, 0])).map(|_| (g.below(4), g.percent(30))).collect();
            (g.pick(&[-2.0, -1.0, 0.0, 0.5, 1.0, 1.0, 3.0]), factors)
        };
        let products: Vec<(f64, Vec<(usize, bool)>)> = (0..3).map(product).collect();
        let ((sign, test), limit) = (g.pick(&tests), g.below(5) as f64 - 2.0);
        let literal = |&(at, is_negated): &(usize, bool)| format!("{}x{} ", if is_negated { "~" } else { "" }, at + 1);
        let spell = |(weight, factors): &(f64, Vec<_>)| {
            format!("{weight:+} {}", factors.iter().map(literal).collect::<String>())
        };
        let sum: String = products.iter().map(spell).collect();
        let text = format!("* #variable= 4\nmax: {sum};\n{sum}{sign}{limit};");
        assert_objectives(&network(Opb, text), |x| {
            let value = |&(at, is_negated): &(usize, bool)| if is_negated { 1.0 - x[at] } else { x[at] };
            let total =
                products.iter().map(|(weight, factors)| weight * factors.iter().map(value).product::<f64>()).sum();
            test(&total, &limit).then_some(total)
        });
    });
}

#[test]
fn an_inequality_that_one_assignment_violates_becomes_a_clause() {
    let network = network(Opb, "-1 x1 -1 x2 >= -1;\n2 x1 +3 ~x2 >= 2;\n1 x1 +1 x2 +1 x3 >= 2;");
    let is_clause = |body: &Body| matches!(body, Body::Relation(relation, _) if relation.as_clause().is_some());
    assert!(network.terms().map(|(_, term)| is_clause(term.body())).eq([true, true, false]));
}

#[test]
fn variables_come_by_number_or_else_by_first_use() {
    let order = |text: &str| names(&network(Opb, text)).into_iter().map(|row| row[0].clone()).collect::<Vec<String>>();
    assert_eq!(order("1 x10 +1 x2 >= 1;"), ["x2", "x10"]);
    assert_eq!(order("* #variable= 2\n+1*pick[3] + 1*x2>=1;"), ["pick[3]", "x2"]);
    assert!(warnings(&read(Opb, "* #variable= 1 #constraint= 2\n1 x1 >= 1;").unwrap()).contains("declares 2"));
}

#[test]
fn a_qpbo_entry_off_the_diagonal_counts_twice_and_the_signs_of_the_counts_matter() {
    let form = |x: &[f64]| Some(-1.5 * x[0] * x[0] + 4.0 * x[0] * x[1] - 0.5 * x[1] * x[2] + x[2] * x[2]);
    assert_objectives(&sample("square.qpbo"), form);
    let spins = network(Qpbo, "-3 -4  1 1 -1.5  1 2 2  2 3 -0.25  3 3 1");
    assert!(spins.units().is_maximising() && names(&spins)[0] == ["x1", "-1", "1"]);
    assert_objectives(&spins, form);
}

#[test]
fn the_content_tells_these_formats() {
    let format = |text: &[u8]| csp_formats::read(text, &ReadOptions::new()).unwrap().format();
    assert_eq!([format(&sample_bytes("wishes.wbo")), format(b"min: 1 x1;"), format(b"+1 x1 >= 1 ;")], [Opb; 3]);
    assert_eq!(format(&sample_bytes("square.qpbo")), Qpbo);
}

#[test]
fn broken_files_are_refused_with_place_and_cause() {
    assert_refused(
        Opb,
        &[
            ("Title\n1 x1 >= 1;", (1, 1), "comment starts with `*`"),
            ("1 x1 >= 1\n1 x2 >= 1;", (2, 1), "`;`"),
            ("1 x1+1 x2 >= 1;", (1, 3), "then a space"),
            ("1,5 x1 >= 1;", (1, 1), "comma"),
            ("1 x1 >=", (1, 8), "the file ends"),
            ("min: 1 x1;\nmin: 1 x2;", (2, 1), "more than one objective"),
            ("soft: ;\n[-1] 1 x1 >= 1;", (2, 2), "0 or more"),
        ],
    );
    assert_eq!(read(Opb, "1 x1 +99999999999999999999 x2 = 1;").unwrap_err().kind(), ReadErrorKind::Unsupported);
    assert_refused(
        Qpbo,
        &[
            ("Title\n1 0", (1, 1), "no title"),
            ("2 1\n0 1 5", (2, 1), "from 1 to 2"),
            ("2 1\n1 2 inf", (2, 5), "finite"),
            ("2 2\n1 2 1", (2, 6), "the file ends"),
            ("2 1\n1 2 1\n2 2 1", (3, 1), "end of the file"),
        ],
    );
}
