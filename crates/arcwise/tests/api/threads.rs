//! Searches share nothing: any number may run in one process.

use std::panic::{AssertUnwindSafe, catch_unwind, panic_any};
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use arcwise::csp_generate::Random;
use arcwise::{CancelToken, Control, Engine, Network, Options, Solution, Status, Stop, csp_formats};

fn networks() -> [Network; 4] {
    let class = |seed| Random::new(14, 5).density(0.5).seed(seed);
    let (loose, tight) = (|seed| class(seed).tightness(0.25).generate(), |seed| class(seed).tightness(0.7).generate());
    [loose(1).unwrap(), loose(2).unwrap(), tight(3).unwrap().to_max_csp(), tight(4).unwrap().to_max_csp()]
}

fn answer(network: &Network) -> (Status, Option<Solution>, u64) {
    let outcome = arcwise::solve(network, &Options::new()).unwrap();
    (outcome.status(), outcome.solution().cloned(), outcome.statistics().nodes())
}

#[test]
fn one_network_solved_twice_gives_the_same_answer() {
    for network in networks() {
        assert_eq!(answer(&network), answer(&network));
    }
}

#[test]
fn networks_solved_at_once_give_the_answers_that_they_give_alone() {
    let networks = networks();
    let start = Barrier::new(2 * networks.len());
    std::thread::scope(|scope| {
        for network in networks.iter().chain(&networks) {
            let (alone, start) = (answer(network), &start);
            scope.spawn(move || {
                start.wait();
                (0..5).for_each(|_| assert_eq!(answer(network), alone));
            });
        }
    });
}

#[test]
fn cancelling_one_search_leaves_the_next_alone() {
    let large = Random::new(80, 10).density(0.5).tightness(0.6).generate().unwrap().to_max_csp();
    let token = CancelToken::new();
    let control = Control::new().cancel_token(token.clone());
    let control = control.on_progress(move |progress| progress.improvement().map_or((), |_| token.cancel()));
    let outcome = arcwise::solve(&large, &Options::new().control(control)).unwrap();
    assert_eq!((outcome.status(), outcome.stop()), (Status::Feasible, Some(Stop::Cancelled)));
    assert_eq!(answer(&networks()[3]).0, Status::Optimal);
}

/// This fails by not compiling.
const _: () = {
    const fn shared<T: Send + Sync + 'static>() {}
    const fn error<T: std::error::Error + Send + Sync + 'static>() {}
    const fn sent<T: Send>() {}

    shared::<Network>();
    shared::<Options>();
    shared::<Control>();
    shared::<CancelToken>();
    shared::<Solution>();
    shared::<arcwise::Outcome>();
    shared::<arcwise::Filtered>();
    shared::<arcwise::Explanation>();
    shared::<arcwise::csp_core::binary::Filtered>();
    shared::<arcwise::ac_lazy::Options>();
    shared::<arcwise::ac_lazy::SubDomain>();
    shared::<arcwise::csp_search::Options>();
    shared::<arcwise::csp_search::counted::Options>();
    shared::<arcwise::maxcsp::Options>();
    shared::<arcwise::wcsp::Options>();
    shared::<arcwise::wcsp::Enforced<'static>>();
    shared::<csp_formats::Problem>();
    shared::<csp_formats::ReadOptions>();
    shared::<Random>();
    sent::<arcwise::csp_core::binary::Session<'static>>();
    sent::<arcwise::ac_lazy::LazySession<'static>>();
    error::<arcwise::Error>();
    error::<arcwise::ModelError>();
    error::<arcwise::csp_core::binary::FilterError>();
    error::<arcwise::ac_classic::tree::Error>();
    error::<arcwise::csp_generate::Error>();
    error::<arcwise::csp_search::Error>();
    error::<arcwise::maxcsp::Error>();
    error::<arcwise::wcsp::Error>();
    error::<csp_formats::ReadError>();
    error::<csp_formats::WriteError>();
};

#[test]
fn one_panic_in_a_closure_stops_every_worker_and_reaches_the_caller() {
    const FAILING_CALL: usize = 5000;
    for engine in [Engine::Hard, Engine::Weighted, Engine::Learning] {
        // No tuple is allowed and there are too many to try, so only the panic can end the search.
        let (mut network, calls) = (Network::new(), AtomicUsize::new(0));
        let scope: [_; 30] = std::array::from_fn(|at| network.add_variable(format!("x{at}"), 0..=7).unwrap());
        let fails_once =
            move |_| if calls.fetch_add(1, Relaxed) == FAILING_CALL { panic_any(FAILING_CALL) } else { false };
        network.require(scope, fails_once).unwrap();
        let options = Options::new().engine(engine).threads(2);
        let panic = catch_unwind(AssertUnwindSafe(|| arcwise::solve(&network, &options))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&FAILING_CALL), "{engine:?}");
    }
}
