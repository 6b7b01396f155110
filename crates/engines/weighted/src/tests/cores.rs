//! The bound from cores is true, goes beyond EDAC*, and is only sought where it pays.

use csp_core::{Cost, Network};
use csp_generate::Random;
use csp_testkit::weighted::{self, Shape};
use csp_testkit::{Draw, brute_force, check_networks};

use super::{booleans, solved, with_problem};
use crate::options::CorePolicy;
use crate::propagation::{self, Settings, Width};
use crate::{Options, Technique};

/// The bounds without and with cores, when only solutions below `upper` are wanted. None if that closes the root.
fn bounds(network: &Network, upper: Cost) -> Option<[Cost; 2]> {
    with_problem(network, |problem, order, meter| {
        let mut propagator = propagation::build(problem, order, Width::Bits16, &Options::new(), meter).unwrap();
        propagator.tighten(upper);
        let settings = Settings { cores: CorePolicy::Always, tiny_rises: u64::MAX, ..Settings::diving() };
        propagator.propagate_all(settings, meter).ok()?;
        let plain = propagator.lower();
        propagator.save();
        propagator.propagate(meter).ok().map(|()| [plain, propagator.bound()])
    })
}

#[test]
fn cores_never_pass_the_optimum_and_often_pass_edac() {
    let mut stronger = 0;
    let draw = |g: &mut quickcheck::Gen| {
        let (variables, values, arity) = g.pick(&[(10, 2, 2), (10, 2, 3), (7, 3, 2), (6, 4, 3), (3, 20, 2)]);
        weighted::network(g, Shape { variables, values, terms: 5 * variables, arity })
    };
    check_networks(2500, draw, |network, _| {
        let Some(optimum) = brute_force::optimum(network) else { return };
        for upper in [optimum + Cost::ONE, Cost::FORBIDDEN] {
            let [plain, raised] = bounds(network, upper).expect("the optimum is wanted");
            assert!(raised <= optimum, "{raised}");
            stronger += usize::from(raised > plain);
        }
    });
    assert!(stronger > 300, "cores raise only {stronger} bounds");
}

/// Every arc consistency gives 0 here, since each value has a free partner all the way round.
#[test]
fn each_odd_cycle_of_differences_is_a_core_at_every_width_of_row() {
    for cycles in [1, 30, 60, 150, 200] {
        let (mut network, variables) = booleans(5 * cycles);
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
