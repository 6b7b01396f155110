//! Holds the counts in a report's CSV files against fresh ones.

use std::path::Path;

use anyhow::{Context, Result};
use csp_lab::Results;
use serde::Deserialize;

/// The columns of a CSV file that name a row, and its counts on the network of seed 0.
#[derive(Deserialize)]
struct Row {
    class: String,
    x: String,
    algorithm: String,
    first_checks: Option<u64>,
    first_nodes: Option<u64>,
}

#[derive(Debug, Default)]
pub(super) struct Comparison {
    pub(super) current: usize,
    /// One line for each row that is stale.
    pub(super) stale: Vec<String>,
}

/// Compares every row on file for the experiments in `fresh`. Times and memory are never compared.
pub(super) fn compare(fresh: &[Results], folder: &Path) -> Result<Comparison> {
    let mut comparison = Comparison::default();
    for data in fresh {
        let path = folder.join(format!("{}.csv", data.name()));
        let read = || csv::Reader::from_path(&path)?.into_deserialize().collect::<Result<Vec<Row>, _>>();
        let filed = read().with_context(|| format!("cannot read {}", path.display()))?;
        if filed.is_empty() {
            comparison.stale.push(format!("{} has no row", path.display()));
        }
        let rows: Vec<Row> =
            csv::Reader::from_reader(data.totals_csv().as_bytes()).into_deserialize().collect::<Result<_, _>>()?;
        for old in filed {
            let new =
                rows.iter().find(|new| (&new.class, &new.x, &new.algorithm) == (&old.class, &old.x, &old.algorithm));
            if new.is_some_and(|new| counts(new) == counts(&old)) {
                comparison.current += 1;
            } else {
                let now = new.map_or("is no longer run".to_owned(), |new| format!("now has {}", counts(new)));
                let place = format!("{}: {} on {} at {}", path.display(), old.algorithm, old.class, old.x);
                comparison.stale.push(format!("{place} had {} and {now}", counts(&old)));
            }
        }
    }
    Ok(comparison)
}

fn counts(row: &Row) -> String {
    let count = |count: Option<u64>| count.map_or("uncounted".to_owned(), |count| count.to_string());
    format!("{} checks, {} nodes", count(row.first_checks), count(row.first_nodes))
}

#[cfg(test)]
mod tests {
    use csp_lab::Sample;

    use super::super::contenders;
    use super::super::lab::{Lab, Scale};
    use super::super::report::Report;
    use super::*;

    fn measure(scale: Scale, algorithm: ac_classic::Algorithm, sizes: &[usize]) -> [Results; 1] {
        let lab = Lab::new(scale, None).unwrap();
        let samples =
            sizes.iter().map(|&size| Sample::random("trees", size as f64, csp_generate::Random::tree(size, 6)));
        let contender = contenders::filter("AC", move || algorithm.propagator());
        [lab.measure("trees", samples, lab.sample_size(5, 2), &[contender]).unwrap()]
    }

    #[test]
    fn a_changed_count_and_a_lost_point_are_stale() {
        use ac_classic::Algorithm::{Ac3, Ac4};
        let out = tempfile::tempdir().unwrap();
        let folder = out.path().join("paper");
        assert!(compare(&measure(Scale::Check, Ac3, &[5]), &folder).unwrap_err().to_string().contains("trees.csv"));

        let mut report = Report::new("", "");
        report.section("", &measure(Scale::Full, Ac3, &[5, 8])[0], "");
        report.write(out.path(), "paper", "").unwrap();
        let verdict = |algorithm, sizes: &[usize]| {
            let comparison = compare(&measure(Scale::Check, algorithm, sizes), &folder).unwrap();
            (comparison.current, comparison.stale.len())
        };
        assert_eq!(verdict(Ac3, &[5, 8, 9]), (2, 0));
        assert_eq!(verdict(Ac4, &[5, 8]), (0, 2));
        assert_eq!(verdict(Ac3, &[5]), (1, 1));
    }
}
