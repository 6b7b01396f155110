//! The engine's answers, as this crate reports them.

use std::time::Duration;

use csp_core::{Control, Cost, Network, Stop};
use csp_testkit::brute_force::assert_solved;
use csp_testkit::check;
use csp_testkit::weighted::Weighted;
use wcsp::{Consistency, Error, Options, Technique, enforce, solve};

#[test]
fn every_choice_of_search_gives_the_brute_force_optimum() {
    fn property(Weighted(network): Weighted<3>) {
        let maintained = Consistency::ALL.iter().map(|&consistency| Options::new().maintaining(consistency));
        for options in maintained.chain(Technique::ALL.iter().map(|&technique| Options::new().without(technique))) {
            assert_solved(&network, &solve(&network, &options).unwrap());
        }
    }
    check(100, property as fn(Weighted<3>));
}

#[test]
fn domains_beyond_memory_are_refused() {
    let mut network = Network::new();
    network.add_variable("x", 0..2_000_000_000).unwrap();
    assert!(matches!(solve(&network, &Options::new()), Err(Error::TooManyValues { values: 2_000_000_000, .. })));
}

#[test]
fn removed_values_are_reported_in_the_users_terms() {
    let mut network = Network::new();
    let a = network.add_variable("A", 3..=7).unwrap();
    let b = network.add_variable("B", 1..=5).unwrap();
    network.require([a, b], |[a, b]| a < b).unwrap();
    network.charge([b], |[b]| b as u64).unwrap();
    let enforced = enforce(&network, Consistency::Arc, &Options::new()).unwrap();
    assert_eq!(enforced.values(a).map(|value| value.to_string()).collect::<Vec<_>>(), ["3", "4"]);
    assert_eq!((enforced.removed(), enforced.bound()), (6, Cost::new(4)));
    assert!(enforced.integers(b).eq([4, 5]) && enforced.contains(a, 1) && !enforced.contains(a, 2));

    let hurried = Options::new().control(Control::new().time_limit(Duration::ZERO));
    network.charge([a], |[a]| 10 * (a as u64 - 3)).unwrap();
    let enforced = enforce(&network, Consistency::Virtual, &hurried).unwrap();
    assert_eq!(
        (enforced.stop(), enforced.is_consistent(), enforced.is_wipeout()),
        (Some(Stop::TimeLimit), false, false)
    );

    network.set_top(Cost::new(4));
    let enforced = enforce(&network, Consistency::Arc, &Options::new()).unwrap();
    assert_eq!((enforced.is_consistent(), enforced.removed(), enforced.bound()), (false, 10, Cost::FORBIDDEN));
}
