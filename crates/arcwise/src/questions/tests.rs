//! Every question against brute force. Under test, the tuning values are small enough to reach each fallback.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use csp_core::{Control, Cost, Gap, Network, Outcome, Solution, Status, Stop, VarId};
use csp_testkit::{Draw, brute_force, check, mixed, weighted};
use quickcheck::{Arbitrary, Gen};

use crate::{Error, Options};

type Key = Vec<usize>;

/// A network and a question on it. It shrinks by dropping terms.
#[derive(Clone, Debug)]
struct Case {
    network: Network,
    fixed: Vec<(VarId, usize)>,
    projection: Option<Vec<VarId>>,
    /// Which solution's objective is the bound, if any.
    bound_rank: Option<usize>,
    hint: Vec<(VarId, usize)>,
    count: u64,
    distance: usize,
    node_limit: u64,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let network = if g.percent(50) {
            weighted::network(g, weighted::Shape { variables: 6, values: 3, terms: 8, arity: 3 })
        } else {
            let soft_percent = g.pick(&[0, 50]);
            mixed::network(
                g,
                &mixed::Shape { variables: 2..=6, values: 2..=4, assignments: 300, terms: 4, soft_percent },
            )
        };
        let some_values = |g: &mut Gen, percent| {
            let mut value = |x| g.percent(percent).then(|| (x, g.below(network.domain(x).len())));
            network.variables().filter_map(&mut value).collect::<Vec<_>>()
        };
        let hinted = g.pick(&[0, 50, 100]);
        Self {
            fixed: some_values(g, 8),
            hint: some_values(g, hinted),
            projection: g.percent(50).then(|| network.variables().filter(|_| g.percent(60)).collect()),
            bound_rank: g.percent(25).then(|| g.below(100)),
            count: g.pick(&[0, 1, 2, 5, 12, 40]),
            distance: g.within(1..=3),
            node_limit: g.below(30) as u64,
            network,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let case = self.clone();
        Box::new(weighted::without_one_term(self.network.clone()).map(move |network| Self { network, ..case.clone() }))
    }
}

/// The options of a case, and by definition the least cost of each projection that they leave.
struct Truth<'a> {
    case: &'a Case,
    options: Options,
    least: BTreeMap<Key, Cost>,
}

impl Case {
    fn key(&self, indexes: &[usize]) -> Key {
        self.projection.as_ref().map_or(indexes.to_vec(), |shown| shown.iter().map(|x| indexes[x.index()]).collect())
    }

    fn integers(&self, values: &[(VarId, usize)]) -> Vec<(VarId, i64)> {
        values.iter().map(|&(variable, index)| (variable, self.network.domain(variable).integer(index))).collect()
    }

    fn truth(&self) -> Truth<'_> {
        let mut options = Options::new().start(self.integers(&self.hint));
        options = self.integers(&self.fixed).into_iter().fold(options, |options, (x, integer)| options.fix(x, integer));
        options = self.projection.clone().into_iter().fold(options, Options::project);
        let is_fixed = |indexes: &[usize]| self.fixed.iter().all(|&(x, index)| indexes[x.index()] == index);
        let mut solutions: Vec<(Key, Cost)> = brute_force::assignments(&self.network)
            .filter(|(indexes, cost)| !cost.is_forbidden() && is_fixed(indexes))
            .collect();
        if let Some(rank) = self.bound_rank.filter(|_| self.network.has_objective() && !solutions.is_empty()) {
            let bound = solutions[rank % solutions.len()].1;
            options = options.bound(self.network.units().objective(bound).unwrap());
            solutions.retain(|&(_, cost)| cost < bound);
        }
        let mut least = BTreeMap::new();
        for (indexes, cost) in solutions {
            least.entry(self.key(&indexes)).and_modify(|least: &mut Cost| *least = cost.min(*least)).or_insert(cost);
        }
        Truth { case: self, options, least }
    }
}

impl Truth<'_> {
    fn ranked_costs(&self) -> Vec<Cost> {
        let mut costs: Vec<Cost> = self.least.values().copied().collect();
        costs.sort_unstable();
        costs
    }

    #[track_caller]
    fn assert_complete(&self, outcome: &Outcome) {
        let optimum = self.least.values().copied().min();
        let status = match optimum {
            None => Status::Infeasible,
            Some(_) if self.case.network.has_objective() => Status::Optimal,
            Some(_) => Status::Feasible,
        };
        assert_eq!((outcome.status(), outcome.cost(), outcome.stop()), (status, optimum, None));
    }

    /// Runs a listing, and asserts that it gives distinct projections, each at its least cost, and counts them.
    fn list(&self, run: impl FnOnce(super::Visit<'_>) -> Result<Outcome, Error>) -> (Outcome, Vec<Key>, Vec<Cost>) {
        let (mut keys, mut costs) = (Vec::new(), Vec::new());
        let outcome = run(&mut |solution: &Solution| {
            assert_eq!(self.case.network.cost(solution.indexes()), Ok(solution.cost()));
            keys.push(self.case.key(solution.indexes()));
            costs.push(solution.cost());
            ControlFlow::Continue(())
        });
        assert!(keys.iter().zip(&costs).all(|(key, cost)| self.least.get(key) == Some(cost)), "{keys:?} {costs:?}");
        assert_eq!(keys.iter().collect::<BTreeSet<_>>().len(), keys.len());
        let outcome = outcome.unwrap();
        assert_eq!(outcome.count(), Some(keys.len() as u64));
        (outcome, keys, costs)
    }
}

#[test]
fn the_best_solutions_come_in_order_and_a_limit_leaves_a_true_start() {
    fn property(case: Case) {
        let truth = case.truth();
        let mut expected = truth.ranked_costs();
        expected.truncate(case.count as usize);
        let (outcome, _, costs) =
            truth.list(|visit| crate::for_each_best(&case.network, case.count, &truth.options, visit));
        truth.assert_complete(&outcome);
        assert_eq!(costs, expected);

        let limited = truth.options.clone().control(Control::new().node_limit(case.node_limit));
        let (outcome, _, costs) = truth.list(|visit| crate::for_each_best(&case.network, case.count, &limited, visit));
        assert!(expected.starts_with(&costs));
        assert!(outcome.stop() == Some(Stop::NodeLimit) || (outcome.stop().is_none() && costs == expected));
    }
    check(300, property as fn(Case));
}

#[test]
fn every_optimal_solution_is_listed_and_counted() {
    fn property(case: Case) {
        let truth = case.truth();
        let mut expected = truth.ranked_costs();
        expected.truncate(expected.partition_point(|cost| Some(cost) == expected.first()));
        let (outcome, _, costs) = truth.list(|visit| crate::for_each_optimal(&case.network, &truth.options, visit));
        truth.assert_complete(&outcome);
        assert_eq!(costs, expected);
        let counted = crate::count_optimal(&case.network, &truth.options).unwrap();
        truth.assert_complete(&counted);
        assert_eq!(counted.count(), Some(expected.len() as u64));
    }
    check(200, property as fn(Case));
}

#[test]
fn every_projection_is_listed_and_counted() {
    fn property(case: Case) {
        let truth = case.truth();
        let (outcome, keys, _) = truth.list(|visit| crate::for_each_solution(&case.network, &truth.options, visit));
        truth.assert_complete(&outcome);
        assert_eq!(keys.len(), truth.least.len());
        let counted = crate::count(&case.network, &truth.options).unwrap();
        truth.assert_complete(&counted);
        assert_eq!(counted.exact_count(), Some(&(keys.len() as u64).into()));
    }
    check(300, property as fn(Case));
}

#[test]
fn each_diverse_solution_is_the_best_that_is_far_from_those_before() {
    fn property(case: Case) {
        let (mut truth, count) = (case.truth(), case.count.min(6));
        if cfg!(feature = "wcsp") && case.node_limit.is_multiple_of(2) {
            truth.options = truth.options.engine(crate::Engine::Weighted);
        }
        let (outcome, keys, costs) =
            truth.list(|visit| crate::for_each_diverse(&case.network, count, case.distance, &truth.options, visit));
        truth.assert_complete(&outcome);
        let is_far = |key: &Key, from: &[Key]| {
            from.iter().all(|other| key.iter().zip(other).filter(|(a, b)| a != b).count() >= case.distance)
        };
        for rank in 0..(keys.len() + 1).min(count as usize) {
            let best = truth.least.iter().filter(|(key, _)| is_far(key, &keys[..rank])).map(|(_, cost)| cost).min();
            assert_eq!(costs.get(rank), best);
            assert!(keys.get(rank).is_none_or(|key| is_far(key, &keys[..rank])));
        }
        assert!(keys.len() as u64 <= count);
    }
    check(300, property as fn(Case));
}

#[test]
fn a_start_changes_no_answer_and_a_gap_is_kept() {
    fn property(case: Case) {
        let truth = case.truth();
        truth.assert_complete(&crate::solve(&case.network, &truth.options).unwrap());

        let gap = case.node_limit as f64;
        let near = crate::solve(&case.network, &truth.options.clone().control(Control::new().gap(Gap::absolute(gap))));
        let near = near.unwrap();
        if near.stop().is_none() {
            return truth.assert_complete(&near);
        }
        assert_eq!((near.status(), near.stop()), (Status::Feasible, Some(Stop::Gap)));
        assert!(near.bound() <= truth.ranked_costs()[0]);
        let objective = |cost| case.network.units().objective(cost).unwrap().to_f64();
        assert!((objective(near.cost().unwrap()) - objective(near.bound())).abs() <= gap + 1e-9);
    }
    check(500, property as fn(Case));
}

#[test]
fn a_repair_of_a_hard_network_changes_the_fewest_values() {
    fn property(case: Case) {
        let network = case.network.to_hard();
        let changes = |indexes: &[usize]| case.hint.iter().filter(|&&(x, index)| indexes[x.index()] != index).count();
        let repaired = crate::repair(&network, case.integers(&case.hint), &Options::new()).unwrap();
        let fewest = brute_force::solutions(&network).iter().map(|indexes| changes(indexes)).min();
        assert_eq!(repaired.map(|solution| changes(solution.indexes())), fewest);
    }
    check(500, property as fn(Case));
}
