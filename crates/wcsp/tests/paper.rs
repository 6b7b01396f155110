//! The paper's algorithms against the definitions, brute force, the vector engine and mini-buckets.

use std::time::Duration;

use csp_core::{Control, Cost, CostFunction, DenseTable, Domain, Monitor, Network, Stop, Term, VarId};
use csp_state::Meter;
use csp_testkit::brute_force::{assert_solved, assignments};
use csp_testkit::soft::Costs;
use csp_testkit::weighted::{self, Shape, Weighted};
use csp_testkit::{Draw, check, check_networks};
use quickcheck::Gen;
use wcsp::Consistency::{Arc, Directional, ExistentialDirectional, FullDirectional, Node};
use wcsp::paper::{self, DacOrder, Problem, ValueOrder, VariableOrder};
use wcsp::{Consistency, Error, Options, enforce, solve};

const PRINTED: [Consistency; 4] = [Node, Arc, Directional, FullDirectional];

fn holds(consistency: Consistency, network: &Network) -> bool {
    let costs = Costs::of(network);
    costs.is_node_consistent()
        && (matches!(consistency, Node | Directional) || costs.is_arc_consistent())
        && (matches!(consistency, Node | Arc) || costs.is_directional_arc_consistent())
}

#[test]
fn enforcing_keeps_the_cost_of_every_assignment() {
    fn property(Weighted(network): Weighted<2>) {
        for consistency in PRINTED {
            let enforced = enforce(&network, consistency, &Options::new()).unwrap();
            assert!(enforced.checks().is_some());
            assert!(assignments(&network).eq(assignments(&enforced.to_network())), "{consistency:?}");
        }
    }
    check(800, property as fn(_));
}

#[test]
fn the_result_meets_the_definition() {
    let draw = |g: &mut Gen| {
        let values = if g.percent(2) { 70 } else { g.pick(&[2, 3, 5, 9]) };
        weighted::network(g, Shape { variables: 7, values, terms: 24, arity: 2 })
    };
    check_networks(1500, draw, |network, _| {
        for consistency in PRINTED {
            let enforced = enforce(network, consistency, &Options::new()).unwrap();
            assert!(enforced.is_wipeout() || holds(consistency, &enforced.to_network()), "{consistency:?}");
        }
    });
}

#[test]
fn every_search_and_order_gives_the_brute_force_optimum() {
    fn property(Weighted(network): Weighted<2>) {
        for (at, &dac) in DacOrder::ALL.iter().enumerate() {
            let options = Options::new().dac_order(dac).variable_order(VariableOrder::ALL[at % 3]);
            let options = options.value_order(ValueOrder::ALL[at % 2]);
            for consistency in PRINTED {
                assert_solved(&network, &solve(&network, &options.clone().maintaining(consistency)).unwrap());
            }
        }
    }
    check(400, property as fn(_));
}

/// The rank is asked at each node, after the consistency was restored from cached supports.
#[test]
fn the_consistency_holds_at_every_node() {
    fn rank<const AT: usize>(problem: &Problem<'_>, variable: VarId) -> f64 {
        assert!(problem.future().next() != Some(variable) || holds(PRINTED[AT], &problem.to_network()));
        problem.size(variable) as f64
    }
    let draw = |g: &mut _| weighted::network(g, Shape { variables: 9, values: 4, terms: 36, arity: 2 });
    check_networks(150, draw, |network, _| {
        for (consistency, rank) in PRINTED.into_iter().zip([rank::<0>, rank::<1>, rank::<2>, rank::<3>]) {
            solve(network, &Options::new().maintaining(consistency).variable_rank(rank)).unwrap();
        }
    });
}

/// Soft fixpoints may differ, but each side's is one for the other, and on a hard network they are the same. The engine
/// also folds in the constraints of a variable with one value, which is more than NC\* and DAC\* ask.
#[test]
fn the_vector_engine_agrees() {
    fn by_engine(network: &Network, consistency: arcwise_weighted::Consistency) -> Network {
        let (monitor, options) = (Monitor::new(network, &Control::new()), arcwise_weighted::Options::new());
        arcwise_weighted::enforce(network, consistency, &options, &mut Meter::new(&monitor)).unwrap().to_network()
    }
    fn property(Weighted(network): Weighted<2>) {
        use arcwise_weighted::Consistency as Vector;
        let left = |network: &Network, consistency| {
            let enforced = enforce(network, consistency, &Options::new()).unwrap();
            let values: Vec<Vec<usize>> = network.variables().map(|x| enforced.indexes(x).collect()).collect();
            (enforced.bound(), values)
        };
        let twins = PRINTED.into_iter().zip([Vector::Node, Vector::Arc, Vector::Directional, Vector::FullDirectional]);
        for (consistency, twin) in twins {
            let theirs = by_engine(&network, twin);
            assert_eq!(left(&theirs, consistency), left(&theirs, Node), "{consistency:?}");
            if matches!(consistency, Node | Directional) {
                continue;
            }
            let ours = enforce(&network, consistency, &Options::new()).unwrap().to_network();
            assert_eq!(left(&by_engine(&ours, twin), Node), left(&ours, Node), "{consistency:?}");
            let hard = network.to_hard();
            assert_eq!(left(&hard, consistency), left(&by_engine(&hard, twin), Node), "{consistency:?}");
        }
    }
    check(400, property as fn(_));
}

#[test]
fn beyond_brute_force_the_searches_prove_what_the_tuned_engine_proves() {
    let draw = |g: &mut _| weighted::network(g, Shape { variables: 14, values: 5, terms: 50, arity: 2 });
    check_networks(60, draw, |network, _| {
        let optimum = solve(network, &Options::new()).unwrap().bound();
        for consistency in PRINTED {
            assert_eq!(solve(network, &Options::new().maintaining(consistency)).unwrap().bound(), optimum);
        }
    });
}

/// A random network in S(∞), with at most one term on each pair.
fn soft_network(g: &mut impl Draw, most_earlier_neighbours: usize) -> Network {
    let mut network = Network::new();
    for j in 0..8 {
        let y = network.add_variable(format!("x{j}"), Domain::indexes(3)).unwrap();
        let count = g.within(0..=most_earlier_neighbours.min(j));
        for scope in g.distinct(count, j).into_iter().map(|i| vec![VarId::from_index(i), y]).chain([vec![y]]) {
            let costs = (0..network.tuple_count(&scope).unwrap()).map(|_| Cost::new(g.below(6) as u64)).collect();
            network.add_term(Term::function(scope, CostFunction::Dense(DenseTable::new(costs)))).unwrap();
        }
    }
    network
}

/// The bound of mini-buckets of two variables. A bucket has one mini-bucket for each earlier neighbour, and the first of
/// them takes the unary costs.
fn mini_bucket_bound(network: &Network) -> Cost {
    let term = |scope: &[VarId]| network.terms().find(|(_, term)| term.scope() == scope).map(|(id, _)| id);
    let costs = |x: VarId| [0, 1, 2].map(|a| term(&[x]).map_or(Cost::ZERO, |id| network.term_cost(id, &[a])));
    let (mut unary, mut bound): (Vec<[Cost; 3]>, _) = (network.variables().map(costs).collect(), Cost::ZERO);
    for j in network.variables().rev() {
        let mut own = unary[j.index()];
        for (i, id) in network.variables().filter_map(|i| Some((i, term(&[i, j])?))) {
            let least = |a: usize| (0..3).map(|b| network.term_cost(id, &[a, b]) + own[b]).min().unwrap();
            (0..3).for_each(|a| unary[i.index()][a] += least(a));
            own.fill(Cost::ZERO);
        }
        bound += own.into_iter().min().unwrap();
    }
    bound
}

fn dac_and_mini_buckets(network: &Network) -> [Cost; 2] {
    [enforce(network, Directional, &Options::new()).unwrap().bound(), mini_bucket_bound(network)]
}

/// The paper's claim, for DAC that extends whole unary costs.
#[test]
fn dac_by_maximum_flows_gives_the_mini_bucket_bound() {
    let draw = |g: &mut _| soft_network(g, 3);
    check_networks(300, draw, |network, _| {
        let mut problem = Problem::new(network).unwrap();
        for j in network.variables().rev() {
            for i in problem.neighbours(j).filter(|&i| i < j) {
                problem.values(j).for_each(|b| _ = problem.extend((j, b), i, Cost::FORBIDDEN));
                problem.values(i).for_each(|a| _ = problem.project((i, a), j, Cost::FORBIDDEN));
            }
            problem.project_unary(j).unwrap();
        }
        assert!(holds(Directional, &problem.to_network()));
        assert_eq!(problem.bound(), mini_bucket_bound(network));
    });
}

/// Algorithm 2 gives that bound too, while no bucket has to be split.
#[test]
fn dac_gives_the_mini_bucket_bound_when_no_variable_has_two_earlier_neighbours() {
    let draw = |g: &mut _| soft_network(g, 1);
    check_networks(300, draw, |network, _| {
        let [dac, mini_buckets] = dac_and_mini_buckets(network);
        assert_eq!(dac, mini_buckets);
    });
}

/// Algorithm 2 extends only what the first mini-bucket needs and leaves the rest to the next, so it splits a bucket
/// otherwise than mini-buckets do.
#[test]
fn where_buckets_are_split_the_bounds_differ_and_dac_is_the_higher_on_average() {
    let mut bounds = Vec::new();
    check_networks(300, |g| soft_network(g, 3), |network, _| bounds.push(dac_and_mini_buckets(network)));
    let count = |order| bounds.iter().filter(|[dac, mini_buckets]| dac.cmp(mini_buckets) == order).count();
    let (higher, lower) = (count(std::cmp::Ordering::Greater), count(std::cmp::Ordering::Less));
    assert!(higher > 3 * lower && higher > 50, "{higher} higher and {lower} lower");
}

#[test]
fn no_sequence_of_moves_changes_a_cost_or_an_optimum() {
    let draw = |g: &mut _| weighted::network(g, Shape { variables: 5, values: 3, terms: 12, arity: 2 });
    check_networks(400, draw, |network, g| {
        let mut shuffle = |problem: &mut Problem<'_>| {
            for (x, y) in problem.future().flat_map(|x| problem.neighbours(x).map(move |y| (x, y))).collect::<Vec<_>>()
            {
                let (value, amount) = ((x, g.below(network.domain(x).len())), Cost::new(g.pick(&[1, 300, u64::MAX])));
                match g.below(5) {
                    0 | 1 => assert!(problem.extend(value, y, amount) <= amount),
                    2 => assert!(problem.project(value, y, amount) <= amount),
                    3 => problem.project_unary(x)?,
                    _ => _ = problem.prune(x)?,
                }
            }
            Ok(())
        };
        let mut problem = Problem::new(network).unwrap();
        let _ = shuffle(&mut problem);
        assert!(assignments(network).eq(assignments(&problem.to_network())));
        assert_solved(network, &paper::solve_with(network, &Options::new(), shuffle).unwrap());
    });
}

#[test]
fn a_value_that_a_new_bound_rules_out_is_no_node() {
    let mut network = Network::new();
    (0..10).for_each(|at| _ = network.add_variable(format!("x{at}"), 0..10).unwrap());
    for consistency in PRINTED {
        assert_eq!(solve(&network, &Options::new().maintaining(consistency)).unwrap().statistics().nodes(), 10);
    }
}

fn chain(length: usize) -> Network {
    let mut network = Network::new();
    let chain: Vec<VarId> = (0..length).map(|at| network.add_variable(format!("x{at}"), 0..4).unwrap()).collect();
    chain.windows(2).for_each(|pair| _ = network.charge([pair[0], pair[1]], |[a, b]| (1 + a * b % 3) as u64).unwrap());
    network
}

#[test]
fn a_long_chain_is_enforced_in_one_sweep_and_a_limit_cuts_it_short() {
    let network = chain(50_000);
    assert_eq!(enforce(&network, FullDirectional, &Options::new()).unwrap().bound(), Cost::new(49_999));
    let hurried = Options::new().control(Control::new().time_limit(Duration::ZERO)).maintaining(FullDirectional);
    assert_eq!(solve(&chain(100), &hurried).unwrap().stop(), Some(Stop::TimeLimit));
}

#[test]
fn an_order_that_cannot_be_followed_is_refused() {
    let (mut network, by_degree) = (chain(3), Options::new().dac_order(DacOrder::DecreasingDegree));
    let refusal = |network: &Network, consistency, options| enforce(network, consistency, options).unwrap_err();
    let (partial, cramped) = (Options::new().own_dac_order(|_| Vec::new()), by_degree.clone().memory_budget(8));
    assert!(matches!(refusal(&network, Directional, &partial), Error::BadOrder { .. }));
    assert!(matches!(refusal(&network, ExistentialDirectional, &by_degree), Error::FixedOrders { .. }));
    assert!(matches!(refusal(&network, Directional, &cramped), Error::TablesTooLarge { .. }));
    network.require_all_different(network.variables()).unwrap();
    assert!(matches!(refusal(&network, Directional, &by_degree), Error::NotBinary { arity: 3, .. }));
    assert_eq!(enforce(&network, Directional, &Options::new()).unwrap().checks(), None);
}
