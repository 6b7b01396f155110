//! Breaking symmetries keeps the optimum, and spares the work that it should.

use csp_core::{Control, Domain, Expr, Monitor, Network, Operator, Relation, Term, VarId};
use csp_state::{Meter, Random};
use csp_testkit::globals::{Recipe, for_networks};
use csp_testkit::{Draw, brute_force, for_seeds};

use super::Symmetries;
use crate::Config;
use crate::model::Model;
use crate::solver::Answer;
use crate::tests::cases;

/// Breaks the symmetries at once. Returns whether there were any, and how many conflicts the proof then took.
fn solve<'a>(monitor: &'a Monitor<'a>) -> (bool, u64) {
    let mut model = Model::new(&Meter::new(monitor), &Config::default()).expect("small values");
    Symmetries::new(&model, &Config { stress: true, ..Config::default() }).break_if_due(&mut model).expect("no limit");
    while model.synchronise() == Ok(true) {
        if model.encoder.solver.search(&[], u64::MAX) == Ok(Answer::Satisfiable) {
            model.keep_solution().expect("no limit");
        }
    }
    (model.encoder.solver.has_broken_symmetry(), model.encoder.solver.conflicts)
}

fn keeps_the_optimum(network: &Network) -> bool {
    let monitor = Monitor::new(network, &Control::new());
    let (has_symmetries, _) = solve(&monitor);
    brute_force::assert_solved(network, &monitor.finish(true));
    has_symmetries
}

fn with_variables(count: usize, domain: &Domain) -> Network {
    let mut network = Network::new();
    for variable in 0..count {
        network.add_variable(format!("x{variable}"), domain.clone()).expect("a fresh name");
    }
    network
}

fn differ(first: usize, second: usize) -> Term {
    let relation = Relation::expression(Expr::apply(Operator::Ne, [Expr::Argument(0), Expr::Argument(1)]));
    Term::hard([first, second].map(VarId::from_index), relation)
}

#[test]
fn the_optimum_of_any_network_and_its_mirror_image_is_kept() {
    let (mut symmetric, recipe) = (0, Recipe { variables: 3, values: 4, assignments: 40, terms: 3, ..Recipe::mixed() });
    for_networks(cases(500), &recipe, |half| {
        // Two copies, which may swap, and a tie between them that may or may not let them.
        let (mut network, count) = (half.clone(), half.variable_count());
        for variable in half.variables() {
            network.add_variable(format!("copy{}", variable.index()), half.domain(variable).clone()).unwrap();
        }
        for (_, term) in half.terms() {
            let scope = term.scope().iter().map(|variable| VarId::from_index(variable.index() + count));
            network.add_term(Term::new(scope.collect::<Vec<_>>(), term.body().clone())).unwrap();
        }
        let mut random = Random::with_seed(half.term_count() as u64 + count as u64);
        network.add_term(differ(0, count + random.usize(..count.min(2)))).unwrap();
        symmetric += u64::from(keeps_the_optimum(&network));
    });
    assert!(symmetric > cases(100));
}

#[test]
fn a_graph_keeps_its_colourings() {
    for_seeds(cases(200), |g| {
        let (count, density) = (g.within(3..=7), g.within(30..=90));
        let mut network = with_variables(count, &Domain::indexes(g.within(2..=4)));
        for (first, second) in (0..count).flat_map(|second| (0..second).map(move |first| (first, second))) {
            if g.percent(density) {
                network.add_term(differ(first, second)).unwrap();
            }
        }
        keeps_the_optimum(&network);
    });
}

#[test]
fn pigeons_in_clauses_take_few_conflicts() {
    const HOLES: usize = 14;
    let mut network = with_variables((HOLES + 1) * HOLES, &Domain::indexes(2));
    let mut add_clause = |cells: Vec<usize>, forbidden: u32| {
        let row = csp_core::Tuples::new(cells.len(), vec![forbidden; cells.len()]).unwrap();
        network
            .add_term(Term::hard(
                cells.into_iter().map(VarId::from_index).collect::<Vec<_>>(),
                Relation::Conflicts(row),
            ))
            .unwrap();
    };
    for pigeon in 0..=HOLES {
        add_clause((0..HOLES).map(|hole| pigeon * HOLES + hole).collect(), 0);
        for (other, hole) in (0..pigeon).flat_map(|other| (0..HOLES).map(move |hole| (other, hole))) {
            add_clause(vec![pigeon * HOLES + hole, other * HOLES + hole], 1);
        }
    }
    let monitor = Monitor::new(&network, &Control::new().node_limit(100_000));
    let (has_symmetries, conflicts) = solve(&monitor);
    assert!(has_symmetries && conflicts < 1000 && monitor.lower_bound().is_forbidden(), "{conflicts} conflicts");
}
