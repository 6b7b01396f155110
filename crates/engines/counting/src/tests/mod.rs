//! Every method against brute force, with budgets and tuning values small enough to force each fallback.

mod counts;
mod weights;

use csp_core::{Network, VarId};
use csp_testkit::{Draw, mixed, weighted};
use quickcheck::{Arbitrary, Gen};

use crate::Config;
use crate::config::Tuning;

/// A network, some of its variables, and settings. It shrinks by dropping terms.
#[derive(Clone, Debug)]
struct Case {
    network: Network,
    chosen: Vec<VarId>,
    config: Config,
    seed: u64,
}

impl Case {
    fn around(network: Network, g: &mut Gen) -> Self {
        let usual = Tuning::DEFAULT;
        let largest_table = g.pick(&[0, 8, usual.largest_table, usual.largest_table]);
        let tuning = Tuning {
            largest_table,
            largest_structured_table: g.pick(&[0, largest_table]),
            tabulated_entries: g.pick(&[30, usual.tabulated_entries, usual.tabulated_entries]),
            longest_split: g.pick(&[0, usual.longest_split]),
            revision_passes: g.pick(&[0, 1, 4]),
            block_entries: g.pick(&[1, 12, 40, usual.block_entries]),
            hopeless_tuples: g.pick(&[1.0, 1e60, 1e60, 1e60]),
            longest_table_scan: g.pick(&[0, 1000]),
            longest_term_scan: g.pick(&[0, 16]),
            first_round: g.pick(&[4.0, 40.0, usual.first_round]),
            round_growth: g.pick(&[2.0, usual.round_growth]),
            node_share: g.pick(&[0.25, usual.node_share]),
            search_share: g.pick(&[1, u64::MAX]),
            first_turn: g.pick(&[1, usual.first_turn]),
            ..usual
        };
        let config = Config { seed: 0, memory_budget: g.pick(&[0, 100, 400, 2000, 1 << 30]), tuning };
        let chosen = network.variables().filter(|_| g.percent(50)).collect();
        Self { network, chosen, config, seed: g.below(1 << 20) as u64 }
    }
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let network = if g.percent(50) {
            weighted::network(g, weighted::Shape { variables: 7, values: 3, terms: 14, arity: 4 })
        } else {
            let soft_percent = g.pick(&[0, 40]);
            mixed::network(
                g,
                &mixed::Shape { variables: 2..=8, values: 2..=4, assignments: 1500, terms: 6, soft_percent },
            )
        };
        Self::around(network, g)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let case = self.clone();
        Box::new(weighted::without_one_term(self.network.clone()).map(move |network| Self { network, ..case.clone() }))
    }
}

fn projected(assignment: &[usize], variables: &[VarId]) -> Vec<usize> {
    variables.iter().map(|variable| assignment[variable.index()]).collect()
}
