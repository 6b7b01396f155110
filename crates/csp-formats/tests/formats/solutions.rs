//! Solution files.

use csp_core::{Network, Solution};
use csp_formats::{ReadOptions, SolutionFormat, read_solution, write_solution};
use csp_testkit::brute_force::solutions;

use crate::common::{TEXTS, sample};

fn read(network: &Network, text: impl AsRef<[u8]>) -> Result<Vec<usize>, String> {
    read_solution(network, text.as_ref(), &ReadOptions::new()).map_err(|error| error.to_string())
}

#[test]
fn what_is_written_is_read_back() {
    for network in TEXTS.into_iter().chain(["radio", "counted"]).map(sample) {
        for indexes in solutions(&network).into_iter().take(8) {
            let solution = Solution::verify(&network, indexes).unwrap().unwrap();
            for format in [SolutionFormat::Json, SolutionFormat::Indexes, SolutionFormat::Xcsp3] {
                let mut text = Vec::new();
                write_solution(&network, &solution, format, &mut text).unwrap();
                assert_eq!(read(&network, text).unwrap(), solution.indexes());
            }
        }
    }
}

#[test]
fn every_style_of_other_programs_is_read() {
    let trip = sample("trip.cfn");
    for text in [
        "1 2 0 1",
        "\u{feff}1\r\n2\r\n0\r\n1\r\n",
        "0 0 0 0\n1 2 0 1\n",
        "far v2 aisle 1",
        r"café=far day=2 seat\u0020\u005brow\u005d=aisle hour=v1",
        "MPE\n4 1 2 0 1",
        "MPE\n1\n4 1 2 0 1",
        "MAP\n2\n4 0 0 0 0\n4 1 2 0 1",
        "MPE\n1\n4 0 0 0 0\n-BEGIN-\n1\n4 1 2 0 1\n-BEGIN-\n1\n4 0",
        "café = far\r\nday = 2\r\nseat [row] = aisle\r\nhour = 1\r\n\r\nstatus  optimal\r\nnodes  0",
        r#"{"hour": 1, "day": 2, "café": "far", "seat [row]": "aisle"}"#,
        r#"{"status": "optimal", "stats": {"a": [1]},
            "solution": {"hour": 1, "day": 2, "café": "far", "seat [row]": "aisle"}}"#,
    ] {
        assert_eq!(read(&trip, text), Ok(vec![1, 2, 0, 1]), "{text}");
    }
}

#[test]
fn a_name_takes_a_value_and_a_bare_number_is_an_index() {
    let radio = sample("radio");
    assert_eq!(read(&radio, "11=10 12=30 20=70"), read(&radio, "0 1 1"));
    assert!(read(&radio, "10 30 70").unwrap_err().contains("index"));
}

#[test]
fn a_broken_solution_is_refused_with_its_cause() {
    let radio = sample("radio");
    for (text, phrase) in [
        ("", "empty"),
        ("0 1", "expected 3 values"),
        ("0 1\n 2", "line 2, column 2: expected the index"),
        ("11=10 11=10 20=70", "`11` is given twice"),
        (r#"{"solution": null}"#, "column 14: `solution` is `null`: the solver found none"),
        ("c a comment\ns UNSATISFIABLE\nd NODES 3", "says `s UNSATISFIABLE`"),
        ("11 = 10\n12 = 31\n20 = 70\n", "line 2, column 1: variable `12` has no value `31`"),
        ("status       infeasible\nnodes        0", "says `infeasible`"),
        ("s OPTIMUM FOUND\nv 10", "a 0 or 1 for each variable"),
        (r#"{"status": "unknown"}"#, "no key `solution`"),
        (r#"{"solution": {"11": 10, "12": 30}}"#, "`20` is given no value"),
        (r#"{"solution": {"11": 11}}"#, "column 21: variable `11` has no value `11`"),
        (r#"{"solution": {"13": 10}}"#, "no variable `13`"),
        (r#"{"solution": {"11": 10, "12": 30, "20": 70}"#, "the file ends"),
    ] {
        let error = read(&radio, text).unwrap_err();
        assert!(error.contains(phrase), "{error}");
    }
}

#[test]
fn a_solution_of_another_network_is_not_written() {
    let solution = Solution::verify(&sample("trip.cfn"), vec![0; 4]).unwrap().unwrap();
    assert!(write_solution(&sample("radio"), &solution, SolutionFormat::Json, Vec::new()).is_err());
}
