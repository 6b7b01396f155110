//! Networks that are large in one way or another.

use csp_core::{CancelToken, Control, Cost, CostFunction, DenseTable, Network, Status, Term, VarId};
use csp_generate::Random;
use csp_testkit::{Draw, for_seeds};

use super::{analysed, maintained, solved, solved_under};
use crate::{Consistency, Options, Technique};

/// Triangles in a row, each of which must pay 1 for a pair of equal values.
fn triangles(count: usize) -> Network {
    let mut network = Network::new();
    let variables: Vec<VarId> =
        (0..=2 * count).map(|at| network.add_variable(format!("x{at}"), 0..=1).unwrap()).collect();
    for corners in variables.windows(3).step_by(2) {
        for (a, b) in [(0, 1), (1, 2), (0, 2)] {
            network.prefer([corners[a], corners[b]], 1, |[x, y]| x != y).unwrap();
        }
    }
    network
}

/// A grid whose neighbours pay random costs, so that only its width makes it easy.
fn grid(g: &mut quickcheck::Gen, rows: usize, columns: usize) -> Network {
    let mut network = Network::new();
    let cells: Vec<VarId> =
        (0..rows * columns).map(|at| network.add_variable(format!("x{at}"), 0..=1).unwrap()).collect();
    for at in 0..cells.len() {
        for other in [at + 1, at + columns]
            .into_iter()
            .filter(|&other| other < cells.len() && (other > at + 1 || other % columns > 0))
        {
            let costs: [u64; 4] = std::array::from_fn(|_| g.below(20) as u64);
            network.charge([cells[at], cells[other]], move |[x, y]| costs[(2 * x + y) as usize]).unwrap();
        }
    }
    network
}

#[test]
fn a_hundred_thousand_variables_fit_a_small_stack() {
    let mut chain = Network::new();
    let variables: Vec<VarId> = (0..100_000).map(|at| chain.add_variable(format!("x{at}"), 0..=2).unwrap()).collect();
    for pair in variables.windows(2) {
        chain.prefer([pair[0], pair[1]], 1, |[x, y]| x != y).unwrap();
    }
    let search_alone = Technique::ALL
        .iter()
        .filter(|&&technique| technique != Technique::BestFirst)
        .fold(Options::new(), |options, &technique| options.without(technique));
    let run = move || {
        assert_eq!(solved(&chain, &search_alone).cost(), Some(Cost::ZERO));
        assert_eq!(solved(&triangles(50_000), &Options::new()).cost(), Some(Cost::new(50_000)));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn elimination_decomposition_and_search_agree_on_grids() {
    for_seeds(12, |g| {
        let network = grid(g, 20, 6);
        let eliminated = solved(&network, &Options::new());
        let mut others = Options::new()
            .without(Technique::Buckets)
            .without(Technique::Vac)
            .memory_budget(g.pick(&[1 << 15, 1 << 20]));
        others.first_turn = 10_000;
        assert_eq!(solved(&network, &others).cost(), eliminated.cost());
        assert_eq!(eliminated.status(), Status::Optimal);
        // The grid's own width is 6. An order that is already cheap is not polished.
        let width = analysed(&network, &Options::new()).width;
        assert!(matches!(width, Some(..=9)), "{width:?}");
    });
}

#[test]
fn a_dense_network_has_a_solution_before_the_first_node() {
    let network = Random::new(200, 2).constraints(10_000).conflicts(1).generate().unwrap().to_max_csp();
    let token = CancelToken::new();
    let cancel = token.clone();
    let control = Control::new().cancel_token(token).on_progress(move |progress| {
        progress.improvement().inspect(|_| cancel.cancel());
    });
    let outcome = solved_under(&network, &Options::new(), &control);
    // A random assignment breaks a quarter of the constraints.
    assert!(outcome.cost().is_some_and(|cost| cost < Cost::new(2200)), "{:?}", outcome.cost());
    assert_eq!(outcome.statistics().nodes(), 0);
}

#[test]
fn reduction_does_not_trade_small_tables_for_large_ones() {
    let mut network = Network::new();
    let hubs = network.add_variables(["a", "b", "c", "d"], 0..300).unwrap();
    for (first, second) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
        let link = network.add_variable(format!("link{first}{second}"), 0..=1).unwrap();
        for hub in [first, second] {
            network.charge([link, hubs[hub]], move |[x, y]| (y * (7 + 4 * x + hub as i64)) as u64 % 31).unwrap();
        }
    }
    assert_eq!(analysed(&network, &Options::new().without(Technique::Dominance)).variables, 10);
}

#[test]
fn shared_tables_are_not_copied_past_the_budget() {
    let mut network = Network::new();
    let cells: Vec<VarId> = (0..12).map(|at| network.add_variable(format!("x{at}"), 0..10).unwrap()).collect();
    let apart = DenseTable::new((0..100).map(|at: u64| Cost::new((at / 10).abs_diff(at % 10))).collect());
    for (at, &cell) in cells.iter().enumerate() {
        network.require([cell], move |[x]| x != at as i64 % 10).unwrap();
        for &other in &cells[..at] {
            network.add_term(Term::function([other, cell], CostFunction::Dense(apart.clone()))).unwrap();
        }
    }
    let options = |bytes| Options::new().without(Technique::Dominance).memory_budget(bytes);
    assert_eq!([1 << 20, 1 << 12].map(|bytes| analysed(&network, &options(bytes)).values), [108, 120]);
    assert_eq!([1 << 20, 1 << 12].map(|bytes| solved(&network, &options(bytes)).cost()), [Some(Cost::new(11)); 2]);
}

#[test]
fn threads_share_a_large_elimination() {
    for_seeds(1, |g| {
        let mut network = Network::new();
        let variables: Vec<VarId> = (0..4).map(|at| network.add_variable(format!("x{at}"), 0..55).unwrap()).collect();
        for (a, b) in [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)] {
            let costs: Vec<u64> = (0..55 * 55).map(|_| g.below(1000) as u64).collect();
            network.charge([variables[a], variables[b]], move |[x, y]| costs[(55 * x + y) as usize]).unwrap();
        }
        let mut options = Options::new().threads(3).without(Technique::Dominance);
        options.first_turn = 1 << 26;
        let (shared, textbook) = (solved(&network, &options), maintained(&network, Consistency::Arc));
        assert_eq!((shared.cost(), shared.statistics().nodes()), (textbook.cost(), 0));
    });
}

#[test]
fn a_closure_too_large_to_tabulate_is_still_solved() {
    let mut network = Network::new();
    let [x, y] = ["x", "y"].map(|name| network.add_variable(name, 0..20_000).unwrap());
    network.charge([x], |[x]| x.abs_diff(700)).unwrap();
    network.charge([y], |[y]| 2 * y.abs_diff(690)).unwrap();
    network.require([x, y], |[x, y]| x < y).unwrap();
    assert_eq!(solved(&network, &Options::new()).cost(), Some(Cost::new(11)));
}
