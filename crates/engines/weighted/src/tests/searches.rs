//! Every search gives the optimum, and an interrupted one an honest bound.

use csp_core::{Control, Cost, Monitor};
use csp_generate::Random;
use csp_parallel::Task;
use csp_state::Meter;
use csp_testkit::brute_force::assert_solved;
use csp_testkit::splitting::Finest;
use csp_testkit::weighted::{self, Shape, Weighted};
use csp_testkit::{Draw, check, check_networks};

use super::{maintained, mid_sized, random_options, solved, textbook_optimum};
use crate::{Consistency, Options, Technique};

#[test]
fn the_papers_searches_give_the_brute_force_optimum() {
    fn property(Weighted(network): Weighted<3>) {
        for &consistency in Consistency::ALL {
            assert_solved(&network, &maintained(&network, consistency));
        }
    }
    check(2000, property as fn(Weighted<3>));
}

#[test]
fn nodes_fall_from_mnc_to_mac_to_mfdac_on_tight_networks() {
    for seed in 0..10 {
        let network = Random::new(10, 10).constraints(25).conflicts(85).seed(seed).generate().unwrap().to_max_csp();
        let nodes = [Consistency::Node, Consistency::Arc, Consistency::FullDirectional]
            .map(|consistency| maintained(&network, consistency).statistics().nodes());
        assert!(nodes.is_sorted_by(|weaker, stronger| weaker > stronger), "{nodes:?}");
    }
}

#[test]
fn any_choice_of_techniques_gives_the_brute_force_optimum() {
    let draw = |g: &mut quickcheck::Gen| {
        let (variables, values) = g.pick(&[(4, 5), (7, 3), (10, 2)]);
        let arity = g.pick(&[2, 2, 3, 5]);
        weighted::network(g, Shape { variables, values, terms: 4 * variables, arity })
    };
    check_networks(3000, draw, |network, g| {
        assert_solved(network, &solved(network, &random_options(g)));
    });
}

#[test]
fn any_choice_of_techniques_agrees_with_the_papers_search() {
    check_networks(1500, mid_sized, |network, g| {
        let optimum = textbook_optimum(network);
        for options in
            [random_options(g), random_options(g).without(Technique::Buckets).without(Technique::Elimination)]
        {
            let outcome = solved(network, &options);
            assert_eq!((outcome.cost(), outcome.stop()), (optimum, None), "{options:?}");
        }
    });
}

/// Options under which the best-first search gets the work, and shares it at once.
fn search_only(g: &mut quickcheck::Gen) -> Options {
    let mut options = random_options(g).without(Technique::Buckets).without(Technique::Decomposition);
    options.first_turn = 1;
    options
}

#[test]
fn threads_give_the_same_optimum() {
    check_networks(400, mid_sized, |network, g| {
        let outcome = solved(network, &search_only(g).threads(g.within(2..=8)));
        assert_eq!((outcome.cost(), outcome.stop()), (textbook_optimum(network), None));
    });
}

#[test]
fn threads_on_a_tree_give_the_same_optimum() {
    check_networks(300, mid_sized, |network, g| {
        let off =
            [Technique::Buckets, Technique::BestFirst, Technique::Elimination, Technique::LocalSearch, Technique::Vac];
        let mut options =
            off.into_iter().fold(Options::new(), Options::without).memory_budget(g.pick(&[1 << 15, 1 << 20]));
        (options.first_turn, options.costly_subproblem) = (g.pick(&[1000, 20_000]), g.pick(&[0, 500]));
        let outcome = solved(network, &options.threads(g.within(2..=4)));
        assert_eq!((outcome.cost(), outcome.stop()), (textbook_optimum(network), None));
    });
}

#[test]
fn workers_that_split_as_finely_as_they_can_give_the_same_optimum() {
    check_networks(400, mid_sized, |network, g| {
        let (options, workers) = (search_only(g), g.within(1..=8));
        // Each worker has a monitor of its own, as each rank of an MPI job does.
        let monitors: Vec<Monitor<'_>> = (0..workers).map(|_| Monitor::new(network, &Control::new())).collect();
        let books = Monitor::new(network, &Control::new());
        let complete = csp_parallel::run(workers, &books, [Task::root(Cost::ZERO)], |worker, exchange| {
            crate::work(&mut Meter::new(&monitors[worker]), &options, &mut Finest::new(exchange)).unwrap();
        });
        let best = monitors.iter().filter_map(|monitor| Some(monitor.solution()?.cost())).min();
        assert_eq!((complete, best), (true, textbook_optimum(network)));
    });
}

#[test]
fn workers_may_share_one_monitor() {
    check_networks(400, mid_sized, |network, g| {
        let options = search_only(g);
        let monitor = Monitor::new(network, &Control::new());
        let complete = csp_parallel::run(g.within(2..=8), &monitor, [Task::root(Cost::ZERO)], |_, exchange| {
            crate::work(&mut Meter::new(&monitor), &options, &mut Finest::new(exchange)).unwrap();
        });
        let outcome = monitor.finish(complete);
        assert_eq!((outcome.cost(), outcome.stop()), (textbook_optimum(network), None));
    });
}

#[test]
fn workers_that_prepare_differently_prove_nothing_false() {
    let mut refused = 0;
    check_networks(400, mid_sized, |network, g| {
        let options = [(); 3].map(|()| search_only(g));
        let monitor = Monitor::new(network, &Control::new());
        let complete = csp_parallel::run(3, &monitor, [Task::root(Cost::ZERO)], |worker, exchange| {
            crate::work(&mut Meter::new(&monitor), &options[worker], &mut Finest::new(exchange)).unwrap();
        });
        let (outcome, optimum) = (monitor.finish(complete), textbook_optimum(network));
        assert!(outcome.bound() <= optimum.unwrap_or(Cost::FORBIDDEN));
        assert!(outcome.stop().is_some() || outcome.cost() == optimum);
        refused += usize::from(!complete);
    });
    assert!(refused > 0, "no worker met a path from another root");
}

#[test]
fn one_thread_repeats_itself() {
    check_networks(100, mid_sized, |network, g| {
        let options = random_options(g);
        let [first, second] = [(); 2].map(|()| solved(network, &options));
        assert_eq!((first.solution(), first.statistics().nodes()), (second.solution(), second.statistics().nodes()));
    });
}
