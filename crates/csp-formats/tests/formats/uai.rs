//! Reading `.uai`, `.LG` and evidence.

use csp_core::Network;
use csp_formats::Format::{Uai, UaiLog, UaiPgmpy, UaiPyagrum};
use csp_formats::{Problem, ReadError, ReadOptions, read_path};
use csp_testkit::brute_force::{assignments, solutions};
use csp_testkit::{Draw, for_seeds};

use crate::common::{assert_refused, directory, network, read, sample, sample_bytes, sample_path, warnings};

#[track_caller]
fn assert_energies(network: &Network, energy: impl Fn(&[usize]) -> f64) {
    assert!(network.units().is_energy());
    for (assignment, cost) in assignments(network) {
        let (found, expected) =
            (network.units().objective(cost).map_or(f64::INFINITY, |o| o.to_f64()), energy(&assignment));
        assert!(found == expected || (found - expected).abs() < 1e-6, "{found} is not {expected} at {assignment:?}");
    }
}

#[test]
fn the_energy_is_minus_the_logarithm_of_the_product() {
    let (first, second) = ([0.2, 0.8], [[1.0, 0.0], [0.25, 0.75]]);
    let third: [[f64; 3]; 2] = [[0.5, 0.3, 0.2], [0.1, 0.3, 0.6]];
    assert_energies(&sample("rain.uai"), |x| -(first[x[0]] * second[x[0]][x[1]] * third[x[1]][x[2]]).ln());
    assert_energies(&sample("field.LG"), |x| -[-1.5, 0.25][x[1]] - [[2.0, f64::NEG_INFINITY], [-0.5, 1.0]][x[0]][x[1]]);
}

#[test]
fn entries_past_the_range_of_a_float_keep_their_energy() {
    let network = network(Uai, "MARKOV 1 3 2 1 0 0  3 1e-400 1E+400 -0.0  1 2.");
    assert_energies(&network, |x| [400.0, -400.0, f64::INFINITY][x[0]] * 10f64.ln() - 2f64.ln());
}

#[test]
fn rounding_does_not_pile_up_over_many_tables() {
    let text = format!("MARKOV 1 1 20000 {}{}", "1 0 ".repeat(20_000), "1 0.3 ".repeat(20_000));
    assert_energies(&network(Uai, text), |_| -20_000.0 * 0.3f64.ln());
}

/// Long tables go through the scanner and its cache, which must agree with the standard library on every spelling.
#[test]
fn long_tables_are_read_as_floats_are() {
    for_seeds(3, |g| {
        let spell = |_| {
            let (value, digits) = (g.within(1..=3000) as f64 / g.pick(&[7.0, 1e3, 3e5]), g.within(6..=24));
            g.pick(&[
                format!("{value:.digits$}"),
                format!("{value:.digits$e}"),
                format!("{value}"),
                "0".into(),
                "1".into(),
            ])
        };
        let words: Vec<String> = (0..3000).map(spell).flat_map(|word| vec![word; 3]).collect();
        let value = |x: &[usize]| words[x[0]].parse::<f64>().unwrap();
        let text = format!("MARKOV 1 9000 1 1 0 9000 {}", words.join(g.pick(&[" ", "\r\n"])));
        assert_energies(&network(Uai, &text), |x| -value(x).ln());
        assert_energies(&network(UaiLog, &text), |x| -value(x));
    });
}

#[test]
fn a_bayesian_row_far_from_one_is_used_as_written_with_a_warning() {
    let problem = read(Uai, "BAYES 1 2 1 1 0 2 0.3 0.1").unwrap();
    assert_energies(problem.network(), |x| -[0.3f64, 0.1][x[0]].ln());
    assert!(warnings(&problem).contains("sums to 0.400"));
}

#[test]
fn the_lowest_number_of_a_program_is_an_impossible_logarithm() {
    let network = network(UaiLog, "MARKOV 1 4 1 1 0 4 -1.7976931348623157e+308 -1.79769e308 -3.40282e+38 -2");
    assert_energies(&network, |x| if x[0] == 3 { 2.0 } else { f64::INFINITY });
}

/// The probability of `child` given parents of 2 and 3 values.
fn conditional(first: usize, second: usize, child: usize) -> f64 {
    let probability = (1 + 3 * first + second) as f64 / 8.0;
    [probability, 1.0 - probability][child]
}

#[test]
fn pgmpy_lists_a_bayesian_table_with_the_first_variable_fastest() {
    let entries: String = (0..12).map(|at| format!("{} ", conditional(at % 2, at / 2 % 3, at / 6))).collect();
    let text = format!("BAYES 3 2 3 2 1 3 0 1 2 12 {entries}");
    let problem = read(UaiPgmpy, &text).unwrap();
    assert_energies(problem.network(), |x| -conditional(x[0], x[1], x[2]).ln());
    assert_eq!(warnings(&problem), "");
    assert_eq!(read(Uai, &text).unwrap().warnings().next().unwrap().likely_format(), Some(UaiPgmpy));
    assert_eq!(read(UaiPgmpy, sample_bytes("rain.uai")).unwrap().warnings().next().unwrap().likely_format(), Some(Uai));
    assert_energies(&network(UaiPgmpy, "MARKOV 2 2 2 1 2 0 1 4 1 2 3 4"), |x| -((1 + 2 * x[0] + x[1]) as f64).ln());
}

#[test]
fn pyagrum_has_its_own_orders_and_is_never_read_as_the_standard() {
    let entries: String = (0..12).map(|at| format!("{} ", conditional(at / 2 % 2, at / 4, at % 2))).collect();
    let bayesian = format!("BAYES\n3\n2 3 2\n1\n3 0 1 2   # C\n\n12\n{entries}");
    let markov = format!("MARKOV\n3 # nbr Nodes\n2 3 2\n1 # nbr Factors\n3 1 0 2\n\n12 # {{2, 0, 1}}\n{entries}");
    for text in [&bayesian, &markov] {
        assert_energies(&network(UaiPyagrum, text), |x| -conditional(x[0], x[1], x[2]).ln());
        let error = read(Uai, text).unwrap_err();
        assert!(error.likely_format() == Some(UaiPyagrum) && error.message().contains("pyAgrum"));
    }
    assert!(read(UaiPyagrum, markov.replace("{2, 0, 1}", "")).unwrap_err().message().contains("gives the order"));
}

fn with_evidence(evidence: &str) -> Result<Problem, ReadError> {
    let files = directory(&[("m.uai", &sample_bytes("rain.uai")), ("m.uai.evid", evidence.as_bytes())]);
    read_path(files.path().join("m.uai"), &ReadOptions::new())
}

#[test]
fn evidence_is_read_in_both_layouts() {
    let left = |evidence| solutions(with_evidence(evidence).unwrap().network());
    assert_eq!(left("2 0 1 2 0"), [[1, 0, 0], [1, 1, 0]]);
    assert_eq!(left("1\n2 0 1 2 0"), left("2 0 1 2 0"));
    assert_eq!(left("1 0 0"), [[0, 0, 0], [0, 0, 1], [0, 0, 2]]);
    assert_eq!([left("0").len(), left("1 0").len(), left("2 0 0 1 1").len()], [9, 9, 0]);
    let several = with_evidence("2\n1 0 0\n1 0 1").unwrap();
    assert_eq!(solutions(several.network()), left("1 0 0"));
    assert!(warnings(&several).contains("first of 2 samples"));
}

#[test]
fn evidence_may_be_empty_or_compressed() {
    assert_eq!(solutions(with_evidence("").unwrap().network()).len(), 9);
    for suffix in ["gz", "xz", "lzma", "bz2"] {
        let files = directory(&[("m.uai.xz", &sample_bytes("rain.uai"))]);
        let path = files.path().join(format!("m.uai.evid.{suffix}"));
        std::fs::write(path, crate::archives::gzip(b"1 0 0")).unwrap();
        assert_eq!(
            solutions(read_path(files.path().join("m.uai.xz"), &ReadOptions::new()).unwrap().network()).len(),
            3
        );
    }
}

#[test]
fn named_evidence_replaces_the_file_beside_the_model() {
    let files = directory(&[("m.uai.gz", &sample_bytes("rain.uai")), ("m.uai.evid", b"1 2 1")]);
    let third = |options| solutions(read_path(files.path().join("m.uai.gz"), &options).unwrap().network())[0][2];
    assert_eq!(third(ReadOptions::new()), 1);
    assert_eq!(third(ReadOptions::new().evidence(sample_path("wet.evid"))), 0);
    let misplaced = read_path(sample_path("old.wcnf"), &ReadOptions::new().evidence(sample_path("wet.evid")));
    assert!(misplaced.unwrap_err().message().contains("UAI"));
}

#[test]
fn broken_evidence_is_refused_under_its_own_name() {
    for (evidence, phrase) in
        [("1 3 0", "column 3: expected a variable"), ("1 0 2", "column 5: expected a value"), ("2 0 1", "neither")]
    {
        let error = with_evidence(evidence).unwrap_err();
        assert!(error.to_string().contains(phrase) && error.path().unwrap().ends_with("m.uai.evid"), "{error}");
    }
}

#[test]
fn broken_files_are_refused_with_place_and_cause() {
    assert_refused(
        Uai,
        &[
            ("Title\nMARKOV 0 0", (1, 1), "no title"),
            ("MARKOV 1 2 1\n1 1", (2, 3), "below 1"),
            ("MARKOV 1 2 1 1 0\n3 1 1 1", (2, 1), "expected 2,"),
            ("MARKOV 1 2 1 1 0\n2 1", (2, 4), "the file ends"),
            ("MARKOV 1 2 1 1 0\n2 1 NaN", (2, 5), "`NaN`"),
            ("MARKOV 1 2 1 1 0\n2 1 inf", (2, 5), "`inf`"),
            ("MARKOV 1 2 1 1 0\n2 1 -0.5", (2, 5), "`lg`"),
            ("MARKOV 1 2 1 1 0\n2 0,5 0,5", (2, 3), "comma"),
            ("MARKOV 1 2 1 1 0\n2 1 1 1", (2, 7), "end of the file"),
        ],
    );
    assert_refused(
        UaiLog,
        &[("MARKOV 1 2 1 1 0\n2 1 -1e13", (2, 5), "write -inf"), ("MARKOV 1 1 1 1 0\n1 1e999", (2, 3), "finite")],
    );
}
