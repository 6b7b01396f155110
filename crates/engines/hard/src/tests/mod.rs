//! The engine against brute force and against slow definitions.

mod answers;
mod networks;
mod propagators;

use csp_core::{Control, Monitor, Network};
use csp_state::{Meter, bits};
use csp_testkit::Draw;
use fearless_simd::Level;
use quickcheck::Gen;

use crate::Config;
use crate::budget::Allowance;
use crate::solver::Solver;
use crate::store::Store;

/// Settings under which small networks reach every fallback, and restart at almost every conflict.
fn config(g: &mut Gen) -> Config {
    let mut config = Config::new().seed(g.below(3) as u64);
    let budget = &mut config.budget;
    for allowance in [
        &mut budget.domain_bytes,
        &mut budget.table_bytes,
        &mut budget.mask_bytes,
        &mut budget.arc_bytes,
        &mut budget.evaluations,
    ] {
        *allowance = g.pick(&[*allowance, *allowance, *allowance, Allowance(0), Allowance(200)]);
    }
    Config {
        first_run_conflicts: g.pick(&[1.0, 1.0, 20.0]),
        run_growth: 1.05,
        warm_up_work: g.pick(&[0, 0, 100_000]),
        simd: g.pick(&[Level::new(), Level::baseline()]),
        ..config
    }
}

/// Runs `engine` with no limit, and gives its result and its monitor.
fn metered<'n, T>(network: &'n Network, engine: impl FnOnce(&Meter<'_>) -> T) -> (T, Monitor<'n>) {
    let monitor = Monitor::new(network, &Control::new());
    let result = engine(&Meter::new(&monitor));
    (result, monitor)
}

/// The indexes left to each variable.
fn domains(store: &Store) -> Vec<Vec<usize>> {
    let indexes =
        |var| std::iter::successors(Some(store.first(var)), move |&index| store.next(var, index + 1)).collect();
    (0..store.variable_count()).map(indexes).collect()
}

/// Panics unless `solver` is at a fixpoint: one that starts afresh from the same domains must remove nothing.
///
/// That catches a lost wake-up, a stale residue, and a cell that backtracking did not restore.
pub(crate) fn audit(solver: &Solver<'_>) {
    let (store, variables) = (&solver.store, 0..solver.store.variable_count());
    for var in variables.clone().filter(|&var| store.has_bits(var)) {
        let members: Vec<usize> = bits::members(store.words(var)).collect();
        assert_eq!((store.size(var), store.bounds(var)), (members.len(), (members[0], members[members.len() - 1])));
    }
    // An inner value that a domain without bits could not lose may have become a bound since, with nobody woken.
    if !variables.clone().all(|var| store.has_bits(var)) {
        return;
    }
    let mut fresh = Solver::new(solver.model, solver.context.meter.fork(), solver.context.upper_bound, &Config::new());
    let result = fresh.narrow(|copy, _| {
        let mut words = variables.flat_map(|var| store.words(var).iter().enumerate().map(move |word| (var, word)));
        words.try_for_each(|(var, (at, &word))| copy.keep_word(var, at, word))
    });
    assert_eq!(result, Ok(()), "a wipe-out was missed");
    assert_eq!(domains(&fresh.store), domains(store), "a removal was missed");
    assert_eq!(fresh.lower_bound(), solver.lower_bound());
}
