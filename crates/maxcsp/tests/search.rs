//! The six searches against brute force, against each other, and against their limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use csp_core::binary::Step;
use csp_core::{
    CancelToken, Control, Cost, CostFunction, DenseTable, Domain, Network, Outcome, Relation, SparseTable, Status,
    Stop, Term, Tuples, Units, VarId,
};
use csp_generate::Random;
use csp_testkit::weighted::{self, Shape, Weighted};
use csp_testkit::{Draw, brute_force, check, check_networks};
use maxcsp::{Algorithm, Error, Options, ValueOrder, VariableOrder, solve};
use quickcheck::Gen;

fn run(network: &Network, algorithm: Algorithm) -> Outcome {
    solve(network, &Options::new().algorithm(algorithm)).unwrap()
}

fn checks(outcome: &Outcome) -> u64 {
    outcome.statistics().checks().unwrap()
}

fn is_eager(algorithm: Algorithm) -> bool {
    matches!(algorithm, Algorithm::Pfc | Algorithm::PfcDac | Algorithm::PfcRdac)
}

/// A Max-CSP with unary terms, constants, repeated pairs in both orientations, every kind of body and any tightness.
fn mixed(g: &mut impl Draw) -> Network {
    let mut network = Network::new();
    let count = g.within(0..=6);
    for variable in 0..count {
        network.add_variable(format!("x{variable}"), Domain::indexes(g.within(1..=4))).unwrap();
    }
    let tightness = g.pick(&[20, 50, 70, 80, 90, 97]);
    for _ in 0..g.within(0..=20) {
        let arity = g.pick(&[0, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2]).min(count);
        let scope: Vec<VarId> = g.distinct(arity, count).into_iter().map(VarId::from_index).collect();
        let all: Vec<_> = brute_force::tuples(scope.iter().map(|&v| network.domain(v).len()).collect()).collect();
        let conflicts: Vec<Vec<usize>> = all.iter().filter(|_| g.percent(tightness)).cloned().collect();
        let cells: Vec<u32> = conflicts.iter().flatten().map(|&index| index as u32).collect();
        let ones = vec![Cost::ONE; conflicts.len()];
        let cost = move |tuple: &Vec<usize>| Cost::new(conflicts.contains(tuple).into());
        let function = match g.below(4) {
            0 => CostFunction::Dense(DenseTable::new(all.iter().map(cost).collect())),
            1 => CostFunction::Sparse(SparseTable::new(arity, Cost::ZERO, cells, ones).unwrap()),
            2 => CostFunction::closure(move |x| cost(&x.iter().map(|&integer| integer as usize).collect())),
            _ => {
                let relation = Relation::Conflicts(Tuples::new(arity, cells).unwrap());
                network.add_term(Term::soft(scope, relation, Cost::ONE)).unwrap();
                continue;
            }
        };
        network.add_term(Term::function(scope, function)).unwrap();
    }
    if g.percent(25) {
        network.set_top(Cost::new(g.below(12) as u64));
    }
    network
}

#[test]
fn every_search_and_order_gives_the_optimum() {
    check_networks(3000, mixed, |network, g| {
        let reference = run(network, Algorithm::BranchAndBound);
        brute_force::assert_solved(network, &reference);
        for &algorithm in Algorithm::ALL {
            for &order in VariableOrder::ALL.iter().filter(|order| is_eager(algorithm) || !order.is_dynamic()) {
                let options = Options::new().algorithm(algorithm).variable_order(order);
                let outcome = solve(network, &options.value_order(g.pick(ValueOrder::ALL))).unwrap();
                let answer = |outcome: &Outcome| (outcome.status(), outcome.cost(), outcome.bound());
                assert_eq!(answer(&outcome), answer(&reference), "{algorithm} by {order}");
            }
        }
    });
}

#[test]
fn very_tight_networks_get_their_optimum() {
    let draw = |g: &mut Gen| {
        let class = Random::new(g.within(4..=6), g.within(2..=4)).density(g.pick(&[0.6, 1.0]));
        let class = class.tightness(g.within(60..=100) as f64 / 100.0).seed(g.below(1 << 30) as u64);
        class.generate().unwrap().to_max_csp()
    };
    check_networks(2000, draw, |network, _| {
        let optimum = brute_force::optimum(network);
        for &algorithm in Algorithm::ALL {
            assert_eq!(run(network, algorithm).cost(), optimum, "{algorithm}");
        }
    });
}

#[test]
fn any_other_network_is_refused_or_solved_rightly() {
    fn property(Weighted(network): Weighted<3>) {
        for &algorithm in Algorithm::ALL {
            match solve(&network, &Options::new().algorithm(algorithm)) {
                Ok(outcome) => brute_force::assert_solved(&network, &outcome),
                Err(error) => assert!(error.to_string().contains("`wcsp`")),
            }
        }
    }
    check(1500, property as fn(_));
}

#[test]
fn a_violation_costs_one_in_the_users_units() {
    let draw = |g: &mut Gen| {
        let mut hard = weighted::network(g, Shape { variables: 5, values: 3, terms: 12, arity: 2 }).to_hard();
        hard.set_units(Units::default().with_decimals(2).unwrap());
        hard.to_max_csp()
    };
    check_networks(300, draw, |network, g| {
        brute_force::assert_solved(network, &run(network, g.pick(Algorithm::ALL)));
    });
}

/// With one order of values both have the same bound at every node, so they must search the same tree.
#[test]
fn laziness_saves_checks_and_loses_no_pruning() {
    let (mut eager_checks, mut lazy_checks) = (0, 0);
    let draw = |g: &mut Gen| {
        let class = Random::new(7, 4).density(0.8).conflicts(g.within(4..=15)).seed(g.below(1 << 30) as u64);
        class.generate().unwrap().to_max_csp()
    };
    check_networks(300, draw, |network, _| {
        for pair in [[Algorithm::Pfc, Algorithm::Plfc], [Algorithm::PfcDac, Algorithm::PlfcDac]] {
            let options = Options::new().value_order(ValueOrder::Input);
            let [eager, lazy] = pair.map(|algorithm| solve(network, &options.clone().algorithm(algorithm)).unwrap());
            assert_eq!(lazy.statistics().nodes(), eager.statistics().nodes());
            (eager_checks, lazy_checks) = (eager_checks + checks(&eager), lazy_checks + checks(&lazy));
        }
    });
    assert!(lazy_checks < eager_checks);
}

#[test]
fn plfc_dac_saves_three_checks_in_ten_on_the_papers_class() {
    for (constraints, conflicts) in [(25, 70), (25, 92), (45, 70), (45, 80), (45, 92)] {
        let class = Random::new(10, 10).constraints(constraints).conflicts(conflicts);
        let networks = [0, 1, 2, 3, 4].map(|seed| class.clone().seed(seed).generate().unwrap().to_max_csp());
        let total = |algorithm| networks.iter().map(|network| checks(&run(network, algorithm))).sum::<u64>();
        let (eager, lazy) = (total(Algorithm::PfcDac), total(Algorithm::PlfcDac));
        assert!(10 * lazy <= 7 * eager, "{lazy} against {eager} with {constraints} constraints of {conflicts}");
    }
}

#[test]
fn stronger_bounds_need_fewer_nodes() {
    let class = Random::new(9, 4).density(1.0).conflicts(13);
    let networks = [0, 1, 2, 3, 4].map(|seed| class.clone().seed(seed).generate().unwrap().to_max_csp());
    let by_strength = [Algorithm::BranchAndBound, Algorithm::Pfc, Algorithm::PfcDac, Algorithm::PfcRdac];
    let nodes = by_strength.map(|a| networks.iter().map(|network| run(network, a).statistics().nodes()).sum::<u64>());
    assert!(nodes.is_sorted_by(|a, b| a > b), "{nodes:?}");
}

#[test]
fn checks_are_the_calls_of_the_closures() {
    let calls = Arc::new(AtomicU64::new(0));
    let mut network = Network::new();
    let variables: Vec<VarId> = (0..6).map(|name| network.add_variable(name.to_string(), 0..4).unwrap()).collect();
    for pair in brute_force::tuples(vec![6, 6]).filter(|pair| pair[0] < pair[1]) {
        let calls = Arc::clone(&calls);
        let test = move |[a, b]: [i64; 2]| calls.fetch_add(1, Relaxed) < u64::MAX && a > b;
        network.prefer([variables[pair[0]], variables[pair[1]]], 1, test).unwrap();
    }
    for &algorithm in Algorithm::ALL {
        let solutions = Arc::new(AtomicU64::new(0));
        let seen = Arc::clone(&solutions);
        let control =
            Control::new().on_progress(move |at| _ = seen.fetch_add(at.improvement().is_some().into(), Relaxed));
        let outcome = solve(&network, &Options::new().algorithm(algorithm).control(control)).unwrap();
        let recosting = solutions.load(Relaxed) * network.term_count() as u64;
        assert_eq!(calls.swap(0, Relaxed), checks(&outcome) + recosting, "{algorithm}");
    }
}

#[test]
fn a_limit_gives_the_best_so_far_and_a_true_bound() {
    let mut stopped = 0;
    let draw = |g: &mut Gen| {
        let class = Random::new(11, 5).density(0.8).conflicts(g.within(15..=23)).seed(g.below(1 << 30) as u64);
        class.generate().unwrap().to_max_csp()
    };
    check_networks(40, draw, |network, g| {
        let optimum = run(network, Algorithm::PfcRdac).cost().unwrap();
        for &algorithm in Algorithm::ALL {
            let nodes = g.within(20..=1500) as u64;
            let options = Options::new().algorithm(algorithm).value_order(g.pick(ValueOrder::ALL));
            let outcome = solve(network, &options.control(Control::new().node_limit(nodes))).unwrap();
            assert!(outcome.bound() <= optimum && optimum <= outcome.cost().unwrap());
            assert!(outcome.statistics().nodes() <= nodes + 64);
            assert_eq!(outcome.stop() == Some(Stop::NodeLimit), outcome.status() == Status::Feasible);
            stopped += u32::from(outcome.stop().is_some());
        }
    });
    assert!(stopped > 100);
}

#[test]
fn cancelling_ends_the_search_for_supports() {
    let mut network = Network::new();
    let scope = ["a", "b"].map(|name| network.add_variable(name, 0..100_000).unwrap());
    network.prefer(scope, 1, |_| false).unwrap();
    let token = CancelToken::new();
    token.cancel();
    let outcome = solve(&network, &Options::new().control(Control::new().cancel_token(token))).unwrap();
    assert_eq!((outcome.status(), outcome.stop()), (Status::Unknown, Some(Stop::Cancelled)));
    assert!(checks(&outcome) <= 200_000);
}

#[test]
fn a_deep_search_needs_no_deep_stack() {
    let mut network = Network::new();
    let chain: Vec<VarId> = (0..100_000).map(|name| network.add_variable(name.to_string(), 0..2).unwrap()).collect();
    chain.windows(2).for_each(|pair| _ = network.prefer([pair[0], pair[1]], 1, |[a, b]| a == b).unwrap());
    for algorithm in [Algorithm::BranchAndBound, Algorithm::PfcDac, Algorithm::PlfcDac] {
        assert_eq!(run(&network, algorithm).cost(), Some(Cost::ZERO));
    }
}

#[test]
fn the_answer_names_what_it_violates() {
    let mut puzzle = csp_generate::zebra();
    let [milk, norwegian] = ["milk", "Norwegian"].map(|name| puzzle.find_variable(name).unwrap());
    let wish = puzzle.require([milk, norwegian], |[milk, norwegian]| milk == norwegian).unwrap();
    puzzle.set_term_name(wish, "the Norwegian drinks milk");
    let network = puzzle.to_max_csp();
    let outcome = run(&network, Algorithm::PfcRdac);
    let broken = outcome.solution().unwrap().violations(&network).map(|(term, _)| network.term_label(term));
    assert!(broken.eq(["the Norwegian drinks milk"]));
}

#[test]
fn refusals_name_the_term_and_a_way_out() {
    let refusal = |add: fn(&mut Network, [VarId; 3])| {
        let mut network = Network::new();
        let variables = ["a", "b", "c"].map(|name| network.add_variable(name, 0..2).unwrap());
        add(&mut network, variables);
        solve(&network, &Options::new()).unwrap_err().to_string()
    };
    let hard = refusal(|network, [a, b, _]| _ = network.require([a, b], |[a, b]| a < b));
    assert!(hard.starts_with("term `#0(a, b)` is hard") && hard.contains("to_max_csp"));
    assert!(refusal(|network, all| _ = network.prefer(all, 1, |_| true)).contains("has 3 variables"));
    assert!(refusal(|network, [a, b, _]| _ = network.prefer([a, b], 2, |_| true)).contains("other than 0 and 1"));
    assert!(refusal(|network, [a, b, _]| _ = network.charge([a, b], |_| 2)).contains("other than 0 and 1"));
    assert!(refusal(|network, _| _ = network.add_variable("huge", 0..1 << 30)).contains("too many values"));

    let options = Options::new().algorithm(Algorithm::Plfc).variable_order(VariableOrder::Size);
    assert!(matches!(solve(&Network::new(), &options), Err(Error::DynamicOrder { .. })));
}

#[test]
fn names_lead_back_to_their_choices() {
    assert!(Algorithm::ALL.iter().all(|&choice| Algorithm::from_name(choice.name()) == Some(choice)));
    assert!(VariableOrder::ALL.iter().all(|&choice| VariableOrder::from_name(choice.name()) == Some(choice)));
    assert!(ValueOrder::ALL.iter().all(|&choice| ValueOrder::from_name(choice.name()) == Some(choice)));
}

#[test]
fn orders_of_ones_own_are_followed_and_give_the_optimum() {
    let backwards = Options::new().static_order(|network| network.variables().rev().collect());
    let last_value_first = backwards.value_rank(|(_, index), _| !index as u64);
    check_networks(300, mixed, |network, g| {
        let options = last_value_first.clone().algorithm(g.pick(Algorithm::ALL));
        brute_force::assert_solved(network, &solve(network, &options).unwrap());
    });
    let mut network = Network::new();
    let [a, b] = network.add_variables(["a", "b"], 0..3).unwrap();
    network.prefer([a, b], 1, |[a, b]| a != b).unwrap();
    assert_eq!(solve(&network, &last_value_first).unwrap().solution().unwrap().indexes(), [1, 2]);
    let twice = Options::new().static_order(|_| vec![VarId::from_index(0); 2]);
    assert!(matches!(solve(&network, &twice), Err(Error::BadOrder { .. })));
}

#[test]
fn a_node_shows_the_true_distance_and_counts() {
    check_networks(300, mixed, |network, _| {
        let inspect = |node: &mut maxcsp::Node<'_>| {
            // The terms with a variable that are violated when `extra` is assigned too.
            let violated = |extra: Option<(VarId, usize)>| {
                let value = |x: VarId| node.assigned(x).or(extra.filter(|extra| extra.0 == x).map(|extra| extra.1));
                let tuple = |term: &Term| term.scope().iter().map(|&x| value(x)).collect::<Option<Vec<usize>>>();
                let terms = network.terms().filter(|(_, term)| term.arity() > 0);
                terms.filter(|&(id, term)| tuple(term).is_some_and(|t| network.term_cost(id, &t) > Cost::ZERO)).count()
            };
            assert_eq!(node.distance() as usize, violated(None));
            for (x, (a, count)) in node.future().flat_map(|x| node.values(x).map(move |value| (x, value))) {
                assert_eq!((node.distance() + count) as usize, violated(Some((x, a))));
            }
            0
        };
        brute_force::assert_solved(network, &maxcsp::solve_with_bound(network, &Options::new(), inspect).unwrap());
    });
}

/// A count that rises right after a check comes from a failed search for a support, and not from a turn.
#[test]
fn pfc_rdac_counts_the_supports_that_pruning_takes_away() {
    let class = Random::new(10, 5).constraints(25).conflicts(19);
    let network = class.generate().unwrap().to_max_csp();
    let steps = Arc::new(std::sync::Mutex::new(Vec::new()));
    let heard = Arc::clone(&steps);
    solve(&network, &Options::new().control(Control::new().on_step(move |step| heard.lock().unwrap().push(*step))))
        .unwrap();
    let steps = steps.lock().unwrap();
    let searching = steps.iter().position(|step| matches!(step, Step::Solution(_))).unwrap();
    assert!(steps[searching..].windows(2).any(|pair| matches!(pair, [Step::Check(..), Step::DirectedCount(..)])));
}
