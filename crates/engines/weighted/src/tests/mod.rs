//! Properties against brute force and the definitions. They live inside the crate to reach every lane width and vector
//! level, and to shorten the turns so that small networks go through every stage.

mod consistencies;
mod cores;
mod kernels;
mod large;
mod local;
mod portfolio;
mod reductions;
mod searches;

use csp_core::{Control, Cost, Monitor, Network, Outcome, Relation, Term, Tuples, VarId};
use csp_state::Meter;
use csp_testkit::Draw;
use csp_testkit::weighted::{Shape, network};
use quickcheck::Gen;

use crate::kernel::Level;
use crate::options::CorePolicy;
use crate::problem::{Import, Problem};
use crate::{Consistency, Options, Technique, TooManyValues};

/// Options with some techniques off, and budgets and turns that may be tiny.
fn random_options(g: &mut Gen) -> Options {
    let off = g.pick(&[0, 30, 60, 90]);
    let options = Technique::ALL
        .iter()
        .fold(Options::new(), |options, &technique| if g.percent(off) { options.without(technique) } else { options });
    let mut options =
        options.memory_budget(g.pick(&[0, 200, 3000, 1 << 16, 1 << 30, 1 << 30])).seed(g.below(100) as u64);
    options.first_turn = g.pick(&[1, 20, 1000, 500_000]);
    if options.uses(Technique::Cores) && g.percent(70) {
        options.cores = CorePolicy::Always;
    }
    options.long_clause = g.pick(&[3, options.long_clause]);
    options.costly_subproblem = g.pick(&[0, 500, options.costly_subproblem]);
    options.level = g.pick(&Level::available());
    options
}

/// A network beyond brute force, with enough search in it for every technique to matter.
fn mid_sized(g: &mut Gen) -> Network {
    let shapes = [
        Shape { variables: 14, values: 4, terms: 60, arity: 2 },
        Shape { variables: 16, values: 3, terms: 40, arity: 4 },
        Shape { variables: 24, values: 2, terms: 90, arity: 3 },
        Shape { variables: 14, values: 2, terms: 30, arity: 9 },
        Shape { variables: 6, values: 20, terms: 24, arity: 2 },
    ];
    let shape = g.pick(&shapes);
    network(g, shape)
}

/// The optimum by the paper's search, which other tests hold against brute force.
fn textbook_optimum(network: &Network) -> Option<Cost> {
    maintained(network, Consistency::FullDirectional).cost()
}

/// Runs one of the engine's searches as its callers do.
fn run(
    network: &Network,
    control: &Control,
    search: impl FnOnce(&mut Meter<'_>) -> Result<(), TooManyValues>,
) -> Result<Outcome, TooManyValues> {
    let monitor = Monitor::new(network, control);
    search(&mut Meter::new(&monitor))?;
    Ok(monitor.finish(false))
}

fn solved_under(network: &Network, options: &Options, control: &Control) -> Outcome {
    run(network, control, |meter| crate::solve(meter, options)).expect("a small network")
}

fn solved(network: &Network, options: &Options) -> Outcome {
    solved_under(network, options, &Control::new())
}

fn maintained(network: &Network, consistency: Consistency) -> Outcome {
    run(network, &Control::new(), |meter| crate::maintain(meter, consistency, &Options::new()))
        .expect("a small network")
}

fn enforced(network: &Network, consistency: Consistency) -> crate::Closure<'_> {
    let monitor = Monitor::new(network, &Control::new());
    crate::enforce(network, consistency, &Options::new(), &mut Meter::new(&monitor)).expect("a small network")
}

fn analysed(network: &Network, options: &Options) -> crate::Analysis {
    crate::analyse(&mut Meter::new(&Monitor::new(network, &Control::new())), options).expect("a small network")
}

/// Runs `test` on the problem of `network`, as it is before any reduction.
fn with_problem<T>(network: &Network, test: impl FnOnce(&Problem<'_>, &[usize], &mut Meter<'_>) -> T) -> T {
    let monitor = Monitor::new(network, &Control::new());
    let meter = &mut Meter::new(&monitor);
    let problem = Problem::import(network, Import::Verbatim, &Options::new(), meter).unwrap();
    test(&problem, &problem.remaining().collect::<Vec<usize>>(), meter)
}

fn booleans(count: usize) -> (Network, Vec<VarId>) {
    let mut network = Network::new();
    let variables = (0..count).map(|at| network.add_variable(format!("x{at}"), 0..=1).unwrap()).collect();
    (network, variables)
}

/// Charges `cost` if each of these variables has the value beside it.
fn add_clause(network: &mut Network, literals: &[(VarId, u32)], cost: Cost) {
    let row = Tuples::new(literals.len(), literals.iter().map(|literal| literal.1).collect()).unwrap();
    network.add_term(Term::soft(literals.iter().map(|literal| literal.0), Relation::Conflicts(row), cost)).unwrap();
}
