//! The tuned engine at the extremes: size, limits and panics.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use csp_search::csp_core::{
    AllDifferent, CancelToken, Comparison, Control, Cost, CostExpression, CostFunction, Domain, Expr, Network,
    Operator, Relation, Status, Stop, Term, Tuples, VarId,
};
use csp_search::{Error, Options, count, explain, for_each_solution, gac, solve};

const BILLION: i64 = 1_000_000_000;

fn variables(network: &mut Network, count: usize, len: i64) -> Vec<VarId> {
    (0..count).map(|number| network.add_variable(format!("x{number}"), 0..len).unwrap()).collect()
}

fn within_nodes(nodes: u64) -> Options {
    Options::new().control(Control::new().node_limit(nodes))
}

/// One more pigeon than holes. No two pigeons share an integer, so no all-different shows.
fn pigeons(holes: i64) -> Network {
    let mut network = Network::new();
    let add = |pigeon: i64| network.add_variable(format!("p{pigeon}"), pigeon * holes..(pigeon + 1) * holes).unwrap();
    let pigeons: Vec<VarId> = (0..=holes).map(add).collect();
    for (at, &a) in pigeons.iter().enumerate() {
        for &b in &pigeons[..at] {
            network.require([a, b], move |[a, b]| a % holes != b % holes).unwrap();
        }
    }
    network
}

fn queens(size: usize) -> Network {
    let mut network = Network::new();
    let queens = variables(&mut network, size, size as i64);
    for slope in [-1, 0, 1] {
        let line = |row| Expr::apply(Operator::Add, [Expr::Argument(row), Expr::Constant(slope * row as i64)]);
        let relation = Relation::AllDifferent(AllDifferent::new((0..size).map(line)));
        network.add_term(Term::hard(queens.clone(), relation)).unwrap();
    }
    network
}

#[test]
fn a_hundred_thousand_variables_need_no_deep_call_stack() {
    let mut network = Network::new();
    let chain = variables(&mut network, 100_000, 3);
    let differ = Relation::predicate(|x| x[0] != x[1]);
    for pair in chain.windows(2) {
        network.add_term(Term::hard([pair[0], pair[1]], differ.clone())).unwrap();
    }
    network.require_sum(chain.iter().map(|&variable| (1, variable)), Comparison::Le, 150_000).unwrap();
    assert_eq!(solve(&network, &within_nodes(1_000_000)).unwrap().status(), Status::Feasible);
}

#[test]
fn queens_are_counted_and_placed() {
    assert_eq!(count(&queens(9), &Options::new()).unwrap().count(), Some(352));
    assert_eq!(count(&queens(9), &Options::new().threads(3)).unwrap().count(), Some(352));
    assert_eq!(solve(&queens(300), &within_nodes(100_000)).unwrap().status(), Status::Feasible);
}

#[test]
fn huge_domains_are_optimised_by_halving() {
    let mut network = Network::new();
    let x = variables(&mut network, 3, 2 * BILLION);
    network.require_sum([(3, x[0]), (5, x[1]), (-1, x[2])], Comparison::Eq, 0).unwrap();
    network.require_all_different(x.clone()).unwrap();
    let product = Expr::apply(Operator::Mul, [Expr::Argument(0), Expr::Argument(1)]);
    let is_small = Expr::apply(Operator::Le, [product, Expr::Constant(BILLION * BILLION)]);
    network.add_term(Term::hard([x[0], x[1]], Relation::expression(is_small))).unwrap();
    let shortfall = Expr::apply(Operator::Sub, [Expr::Constant(2 * BILLION), Expr::Argument(0)]);
    network.add_term(Term::function([x[2]], CostFunction::Expression(CostExpression::new(shortfall, 0)))).unwrap();

    let outcome = solve(&network, &within_nodes(100_000)).unwrap();
    assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(Cost::ONE)));
    assert!(matches!(gac(&network, &Options::new()), Err(Error::DomainTooLarge { name, .. }) if name == "x0"));
}

#[test]
fn wide_domains_with_gaps_are_searched_and_the_widest_is_refused() {
    let mut network = Network::new();
    let x = network.add_variable("x", Domain::from_ranges([-2 * BILLION..=-5, 10..=2 * BILLION])).unwrap();
    network.require_sum([(1, x)], Comparison::Gt, -7).unwrap();
    network.require_sum([(1, x)], Comparison::Le, 12).unwrap();
    assert_eq!(count(&network, &within_nodes(100)).unwrap().count(), Some(5));

    network.add_variable("y", i64::from(i32::MIN)..=i64::from(i32::MAX)).unwrap();
    assert!(matches!(solve(&network, &Options::new()), Err(Error::DomainTooLarge { name, .. }) if name == "y"));
}

#[test]
fn a_short_table_on_huge_domains_is_counted() {
    let mut network = Network::new();
    let x = variables(&mut network, 2, BILLION);
    let rows = Tuples::new(2, vec![5, 900_000_000, 700_000_000, 3, 700_000_000, 800_000_000]).unwrap();
    network.add_term(Term::hard(x, Relation::Supports(rows))).unwrap();
    let outcome = count(&network, &within_nodes(1000)).unwrap();
    assert_eq!((outcome.count(), outcome.stop()), (Some(3), None));
}

#[test]
fn a_predicate_too_large_to_tabulate_is_solved() {
    let mut network = Network::new();
    let x = variables(&mut network, 40, 10);
    network.add_term(Term::hard(x, Relation::predicate(|x| x.iter().sum::<i64>() % 23 == 17))).unwrap();
    assert_eq!(solve(&network, &within_nodes(100_000)).unwrap().status(), Status::Feasible);
}

#[test]
fn cancelling_interrupts_tabulation() {
    let (token, calls) = (CancelToken::new(), Arc::new(AtomicU64::new(0)));
    let mut network = Network::new();
    let x = variables(&mut network, 2, 1000);
    let (canceller, counter) = (token.clone(), Arc::clone(&calls));
    let test = move |[a, b]: [i64; 2]| {
        counter.fetch_add(1, Relaxed);
        canceller.cancel();
        a < b
    };
    network.require([x[0], x[1]], test).unwrap();
    let outcome = solve(&network, &Options::new().control(Control::new().cancel_token(token))).unwrap();
    assert_eq!((outcome.status(), outcome.stop()), (Status::Unknown, Some(Stop::Cancelled)));
    assert!(calls.load(Relaxed) < 1000);
}

#[test]
fn a_limit_leaves_the_answer_open_on_any_number_of_threads() {
    for threads in [1, 3] {
        let outcome = solve(&pigeons(13), &within_nodes(5000).threads(threads)).unwrap();
        assert_eq!((outcome.status(), outcome.stop()), (Status::Unknown, Some(Stop::NodeLimit)));
    }
}

#[test]
fn one_thread_repeats_itself() {
    let nodes = |seed| solve(&pigeons(7), &Options::new().seed(seed)).unwrap().statistics().nodes();
    assert_eq!(nodes(5), nodes(5));
    assert_ne!(nodes(5), nodes(6));
}

#[test]
fn a_stopped_explanation_is_infeasible_but_not_called_minimal() {
    let network = pigeons(6);
    let whole = explain(&network, &Options::new()).unwrap();
    assert!(whole.is_minimal() && whole.conflict().len() == network.term_count());

    let first_proof = solve(&network, &Options::new()).unwrap().statistics().nodes();
    let stopped = explain(&network, &within_nodes(first_proof + 1)).unwrap();
    assert_eq!((stopped.status(), stopped.stop()), (Status::Infeasible, Some(Stop::NodeLimit)));
    assert!(!stopped.is_minimal() && stopped.conflict() == whole.conflict());
}

#[test]
fn a_visitor_may_stop_the_enumeration() {
    let outcome = for_each_solution(&queens(8), &Options::new(), |_| ControlFlow::Break(())).unwrap();
    assert_eq!((outcome.count(), outcome.stop()), (Some(1), Some(Stop::Cancelled)));
}

#[test]
#[should_panic(expected = "the user's own panic")]
fn a_panic_in_a_closure_reaches_the_caller() {
    let mut network = Network::new();
    let x = variables(&mut network, 20, 10);
    network.add_term(Term::hard(x, Relation::predicate(|_| panic!("the user's own panic")))).unwrap();
    let _ = solve(&network, &Options::new().threads(3));
}
