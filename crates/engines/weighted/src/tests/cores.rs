//! The bound from cores is true, goes beyond EDAC*, and is only sought where it pays.

use csp_core::{Cost, Network, VarId};
use csp_generate::Random;
use csp_testkit::weighted::{self, Shape};
use csp_testkit::{Draw, brute_force, for_seeds};

use super::solved;
use crate::engine::{self, Lookahead, Tactics, Width};
use crate::kernel::Level;
use crate::problem::Problem;
use crate::{Options, Technique};

/// The bounds without and with cores, when only solutions below `upper` are wanted. None if that closes the root.
fn bounds(network: &Network, upper: Cost) -> Option<[Cost; 2]> {
    let problem = Problem::import(network, usize::MAX, || false).unwrap().unwrap();
    let mut engine = engine::build(&problem, &problem.remaining().collect::<Vec<_>>(), Level::best(), Width::Bits16);
    engine.tighten(upper);
    engine.adopt(Tactics { lookahead: Lookahead::Always, patience: u64::MAX, ..Tactics::probing() }).ok()?;
    let plain = engine.lower();
    engine.save();
    engine.propagate().ok().map(|()| [plain, engine.bound()])
}

#[test]
fn cores_never_pass_the_optimum_and_often_pass_edac() {
    let mut stronger = 0;
    for_seeds(2500, |g| {
        let (variables, values, arity) = g.pick(&[(10, 2, 2), (10, 2, 3), (7, 3, 2), (6, 4, 3), (3, 20, 2)]);
        let network = weighted::network(g, Shape { variables, values, terms: 5 * variables, arity });
        let Some(optimum) = brute_force::optimum(&network) else { return };
        for upper in [optimum + Cost::ONE, Cost::FORBIDDEN] {
            let [plain, raised] = bounds(&network, upper).expect("the optimum is wanted");
            assert!(raised <= optimum, "{raised} on {network:?}");
            stronger += usize::from(raised > plain);
        }
    });
    assert!(stronger > 300, "cores raise only {stronger} bounds");
}

/// Every arc consistency gives 0 here, since each value has a free partner all the way round.
#[test]
fn each_odd_cycle_of_differences_is_a_core_at_every_width_of_row() {
    for cycles in [1, 30, 60, 150, 200] {
        let mut network = Network::new();
        let mut add = |at: usize| network.add_variable(format!("x{at}"), 0..=1).unwrap();
        let variables: Vec<VarId> = (0..5 * cycles).map(&mut add).collect();
        for (cycle, at) in variables.chunks(5).flat_map(|cycle| (0..5).map(move |at| (cycle, at))) {
            network.prefer([cycle[at], cycle[(at + 1) % 5]], 7, |[x, y]| x != y).unwrap();
        }
        assert_eq!(bounds(&network, Cost::FORBIDDEN), Some([Cost::ZERO, Cost::new(7 * cycles as u64)]));
    }
}

#[test]
fn the_default_engine_turns_to_cores_where_they_shrink_the_tree() {
    let network = Random::new(50, 2).constraints(500).conflicts(1).generate().unwrap().to_max_csp();
    let [with, without] = [Options::new(), Options::new().without(Technique::Cores)].map(|it| solved(&network, &it));
    assert_eq!(with.cost(), without.cost());
    let [fewer, more] = [with, without].map(|outcome| outcome.statistics().nodes());
    assert!(2 * fewer < more, "{fewer} and {more} nodes");
}
