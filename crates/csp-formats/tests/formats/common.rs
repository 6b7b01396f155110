//! Samples, and ways to compare what was read.

use std::fs;
use std::path::{Path, PathBuf};

use csp_core::{Cost, Network};
use csp_formats::{Format, Problem, ReadError, ReadOptions};
use csp_testkit::brute_force::assignments;
use tempfile::TempDir;

/// The samples that are one file of plain text.
pub(crate) const TEXTS: [&str; 14] = [
    "tables.wcsp",
    "keywords.wcsp",
    "trip.cfn",
    "relaxed.cfn",
    "rain.uai",
    "field.LG",
    "old.wcnf",
    "new.wcnf",
    "plain.cnf",
    "globals.wcsp",
    "globals.cfn",
    "choice.opb",
    "wishes.wbo",
    "square.qpbo",
];

pub(crate) const ARCHIVES: [&str; 6] = [
    "tables.wcsp.gz",
    "tables.wcsp.xz",
    "tables.wcsp.lzma",
    "tables.wcsp.bz2",
    "tables-blocks.wcsp.xz",
    "tables-filtered.wcsp.xz",
];

pub(crate) fn sample_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

pub(crate) fn sample_bytes(name: &str) -> Vec<u8> {
    fs::read(sample_path(name)).unwrap()
}

pub(crate) fn sample(name: &str) -> Network {
    csp_formats::read_path(sample_path(name), &ReadOptions::new()).unwrap().into_network()
}

pub(crate) fn read(format: Format, bytes: impl AsRef<[u8]>) -> Result<Problem, ReadError> {
    csp_formats::read(bytes.as_ref(), &ReadOptions::new().format(format))
}

#[track_caller]
pub(crate) fn network(format: Format, bytes: impl AsRef<[u8]>) -> Network {
    read(format, bytes).unwrap().into_network()
}

pub(crate) fn warnings(problem: &Problem) -> String {
    problem.warnings().map(|warning| format!("{warning}\n")).collect()
}

/// A directory that holds these files.
pub(crate) fn directory(files: &[(&str, &[u8])]) -> TempDir {
    let directory = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(directory.path().join(name), bytes).unwrap());
    directory
}

/// The objective of each assignment, as it prints.
pub(crate) fn objectives(network: &Network) -> Vec<Option<String>> {
    assignments(network)
        .map(|(_, cost)| network.units().objective(cost).map(|objective| objective.to_string()))
        .collect()
}

pub(crate) fn objective(network: &Network, assignment: &[usize]) -> Option<String> {
    network.units().objective(network.cost(assignment).unwrap()).map(|objective| objective.to_string())
}

/// Each variable's name, then its values.
pub(crate) fn names(network: &Network) -> Vec<Vec<String>> {
    let row = |variable| {
        let values = (0..network.domain(variable).len()).map(|index| network.domain(variable).value(index).to_string());
        [network.variable_name(variable).to_owned()].into_iter().chain(values).collect()
    };
    network.variables().map(row).collect()
}

/// Every assignment costs what `definition` says, which is `None` for a forbidden one.
#[track_caller]
pub(crate) fn assert_costs(network: &Network, definition: impl Fn(&[i64]) -> Option<i64>) {
    for (assignment, cost) in assignments(network) {
        let integers: Vec<i64> =
            network.variables().zip(&assignment).map(|(x, &at)| network.domain(x).integer(at)).collect();
        let expected = definition(&integers).map_or(Cost::FORBIDDEN, |cost| Cost::new(cost.try_into().unwrap()));
        assert_eq!(cost, expected, "at {integers:?}");
    }
}

/// Each text is refused at its line and column, with a message that holds its phrase.
#[track_caller]
pub(crate) fn assert_refused(format: Format, cases: &[(&str, (u64, u64), &str)]) {
    for &(text, place, phrase) in cases {
        let Err(error) = read(format, text) else { panic!("accepted {text:?}") };
        assert!(error.message().contains(phrase), "{text:?} gives: {error}");
        assert_eq!(error.position().map(|at| (at.line(), at.column())), Some(place), "{text:?} gives: {error}");
    }
}
