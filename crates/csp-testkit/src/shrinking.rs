//! Properties of random networks, with failures shrunk.

use std::panic::{AssertUnwindSafe, catch_unwind};

use csp_core::Network;
use quickcheck::Gen;

use crate::for_seeds;
use crate::weighted::without_one_term;

/// Checks `property` on `cases` networks from `draw`. It gets a generator of its own, for options and the like.
///
/// A network that fails loses one term after another for as long as it still does, with the same draws from that
/// generator. The property is then run on what is left, which is printed.
pub fn check_networks(
    cases: u64,
    mut draw: impl FnMut(&mut Gen) -> Network,
    mut property: impl FnMut(&Network, &mut Gen),
) {
    let mut case = 0;
    for_seeds(cases, |g| {
        case += 1;
        let (mut network, size) = (draw(g), g.size());
        let mut run = |network: &Network| property(network, &mut Gen::from_size_and_seed(size, u64::MAX - case));
        let mut fails = |network: &Network| catch_unwind(AssertUnwindSafe(|| run(network))).is_err();
        if fails(&network) {
            while let Some(smaller) = without_one_term(network.clone()).find(&mut fails) {
                network = smaller;
            }
            eprintln!("the smallest network that fails is {network:?}");
            run(&network);
            panic!("the property failed on that network, though not every time");
        }
    });
}

#[test]
#[should_panic(expected = "fails with 3 terms")]
fn a_failure_is_shrunk() {
    let draw = |g: &mut Gen| crate::binary::network(g, 8, 3);
    check_networks(50, draw, |network, _| {
        assert!(network.term_count() < 3, "fails with {} terms", network.term_count())
    });
}
