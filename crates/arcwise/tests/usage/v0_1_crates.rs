//! The algorithms of release 0.1, through the facade and through each crate that it re-exports.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Duration;

use arcwise::ac_classic::{self, Ac3, Ac3d, Ac5, ArcHeuristic, ArcRule, Dac, DomainHeuristic, Supports, tree};
use arcwise::ac_lazy::{self, Criterion, LazySession, SubDomain, ValueStatus};
use arcwise::csp_core::Monitor;
use arcwise::csp_core::binary::{
    self, ArcId, ArcView, Cause, Context, Domains, Event, FilterError, Halt, Propagator, Removal, Session, Trailed,
};
use arcwise::csp_parallel::{self, Branch, Decision, Ending, Exchange, Scheduler, Task};
use arcwise::csp_search::{self, counted};
use arcwise::{
    Algorithm, Control, Cost, Engine, Family, Network, Obstacle, Options, Outcome, ParseAlgorithmError, Status, Value,
    VarId, csp_generate, maxcsp, wcsp,
};

type Test = Result<(), Box<dyn Error + Send + Sync>>;
type Filter = fn(&Network) -> Result<binary::Filtered, FilterError>;

/// `A < B`, whose closure is A in {3, 4} and B in {4, 5}.
fn less_than() -> Result<(Network, [VarId; 2]), arcwise::ModelError> {
    let mut network = Network::new();
    let (a, b) = (network.add_variable("A", 3..=7)?, network.add_variable("B", 1..=5)?);
    network.require([a, b], |[a, b]| a < b)?;
    Ok((network, [a, b]))
}

#[test]
fn the_facade_names_its_algorithms_and_its_refusals() -> Test {
    let (network, [a, _]) = less_than()?;
    let parsed: Result<Algorithm, ParseAlgorithmError> = "MinLac7".parse();
    let lazy = parsed?;
    assert_eq!((lazy.name(), lazy.family(), lazy.can_filter()), ("minlac7", Family::Lazy, true));
    assert!(
        Algorithm::ALL.contains(&lazy) && Algorithm::from_name("minlac7") == Some(lazy) && !lazy.summary().is_empty()
    );

    let filtered = arcwise::filter(&network, &Options::new().algorithm(lazy))?;
    assert_eq!((filtered.algorithm(), filtered.is_wipeout(), filtered.stop()), (lazy, false, None));
    assert!(filtered.contains(a, 0usize) && filtered.is_active(a, 0usize) && filtered.minimum().is_some());
    assert_eq!((filtered.indexes(a).next(), filtered.values(a).next()), (Some(0usize), Some(Value::Integer(3))));
    let _: (Option<Cost>, Duration) = (filtered.bound(), filtered.elapsed());

    let refused = arcwise::solve(&csp_generate::queens(4)?, &Options::new().algorithm(Algorithm::Tree));
    assert!(matches!(refused, Err(arcwise::Error::Unsuitable { obstacle: Obstacle::Cycle, .. })));
    let refused = arcwise::filter(&network, &Options::new().algorithm(Algorithm::Backtracking));
    assert!(matches!(refused, Err(arcwise::Error::Unsupported { algorithm: Algorithm::Backtracking, .. })));
    let engine: Engine = Engine::for_network(&network);
    assert!(!engine.to_string().is_empty() && Engine::Hard != Engine::Weighted);
    Ok(())
}

#[test]
fn the_classic_algorithms_reach_the_closure() -> Test {
    use ac_classic::{ac1, ac2, ac3_1, ac3bit, ac3d, ac4, ac5, ac6, ac7, ac8, ac2001, dac, nc};

    let (network, [a, b]) = less_than()?;
    let filters: [Filter; 11] = [ac1, ac2, ac3_1, ac3bit, ac3d, ac4, ac5, ac6, ac7, ac8, ac2001];
    for filter in filters {
        let left = filter(&network)?;
        assert!(left.is_consistent() && !left.is_wipeout() && left.indexes(b).eq([3usize, 4]) && left.contains(a, 0));
        assert_eq!((left.removed(), left.halt(), left.emptied()), (6u64, None, None));
    }
    assert_eq!((nc(&network)?.removed(), dac(&network)?.removed()), (0, 3));
    let named = ac_classic::Algorithm::from_name("ac3.1").ok_or("no such algorithm")?;
    assert!(named.is_full() && named.name() == "ac3.1" && ac_classic::Algorithm::ALL.contains(&named));
    assert_eq!(named.filter(&network)?.values(a).next(), Some(Value::Integer(3)));

    struct FindSupports;

    impl ArcRule for FindSupports {
        fn find_unsupported(
            &mut self,
            context: &mut Context<'_>,
            arc: ArcId,
            lost: &mut Vec<usize>,
        ) -> Result<(), Halt> {
            for index in context.domains().indexes(context.view().source(arc)).collect::<Vec<usize>>() {
                lost.extend(context.find_support(arc, index, 0)?.is_none().then_some(index));
            }
            Ok(())
        }
    }

    let propagators: [Box<dyn Propagator + Send>; 5] = [
        named.propagator(),
        Box::new(Ac3::new().arc_heuristic(ArcHeuristic::SmallestDomains)),
        Box::new(Ac3d::new().arc_heuristic(ArcHeuristic::Fifo).domain_heuristic(DomainHeuristic::Lexicographic)),
        Box::new(Ac5::new().monotonic([a, b])),
        Box::new(Ac5::new().rule([a, b], FindSupports)),
    ];
    for propagator in propagators {
        assert_eq!(Session::new(&network, propagator)?.finish().removed(), 6);
    }
    assert_eq!(Session::new(&network, Dac::new().order([b, a]))?.finish().domains().size(b), 2usize);
    let supports: Supports = DomainHeuristic::DoubleSupport.supports(2, 2, |row: usize, column: usize| row < column);
    assert!(supports.rows().eq([0]) && supports.columns().eq([1]) && supports.checks() == 4u64);

    let order: Result<Vec<VarId>, tree::Error> = tree::order(&network);
    assert!(order?.len() == 2 && tree::filter(&network)?.is_consistent());
    assert_eq!(tree::solve(&network, &tree::Options::new().control(Control::new()))?.status(), Status::Feasible);
    Ok(())
}

#[test]
fn a_propagator_sees_arcs_domains_and_removals() -> Test {
    struct Watcher(Trailed<usize>);

    impl Propagator for Watcher {
        fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
            if view.arc_count() == 2 { Ok(()) } else { Err(FilterError::refused("one constraint only")) }
        }

        fn enforce(&mut self, _: &mut Context<'_>) -> Result<(), Halt> {
            Ok(())
        }

        fn propagate(&mut self, _: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
            assert!(removal.indexes().all(|index: usize| removal.contains(index)));
            self.0.set(removal.variable().index(), removal.count());
            Ok(())
        }

        fn save(&mut self) {
            self.0.save();
        }

        fn restore(&mut self) {
            self.0.restore();
        }
    }

    let (network, [a, b]) = less_than()?;
    let mut decisions = 0;
    let count =
        |event: &Event| decisions += usize::from(matches!(event, Event::Removal { cause: Cause::Decision, .. }));
    let mut session = Session::new(&network, Watcher(Trailed::new(2, 0)))?.observe(count).interrupt_when(|| false);
    session.enforce()?;
    let arc: ArcId = session.view().find_arc(a, b).ok_or("no arc")?;
    assert_eq!((session.view().target(arc.reversed()), session.view().degree(a)), (a, 1usize));
    assert!(session.view().arcs_from(a).eq([arc]) && session.view().sole_term(arc).is_some());
    assert!(session.step(|_: &mut Watcher, context: &mut Context<'_>| context.check(arc, 0, 4))?);
    session.save();
    session.assign(a, 1usize)?;
    let domains: &Domains = session.domains();
    assert_eq!((domains.next(a, 0), domains.previous(a, 5), domains.word(a, 0)), (Some(1), Some(1), 2u64));
    assert_eq!((session.propagator().0.get(0), session.checks(), session.halt()), (4, 1u64, None));
    assert!(session.restore() && session.propagator().0.get(0) == 0);
    drop(session);
    assert_eq!(decisions, 4);
    Ok(())
}

#[test]
fn the_lazy_algorithms_find_a_sub_domain() -> Test {
    let (network, [a, b]) = less_than()?;
    let options = ac_lazy::Options::new().algorithm(ac_lazy::Algorithm::MinLac7).epsilon(0.0f64);
    let options = options.criterion(Criterion::custom(|_: VarId, size: usize| size as f64));
    let found: [SubDomain; 3] =
        [ac_lazy::lac7(&network)?, ac_lazy::min_lac7(&network)?, ac_lazy::filter(&network, &options)?];
    for left in found {
        assert!(left.is_consistent() && left.active(a).all(|index: usize| index < 2) && left.checks() > 0);
        assert_eq!(left.removed(), left.filtered().removed());
    }
    let mut session = LazySession::new(&network, &options)?;
    session.enforce()?;
    assert!(session.is_viable(a, 1)? && !session.is_viable(a, 2)? && session.minimum()?.is_some());
    session.require([a, b], |[a, b]| a + 1 < b)?;
    session.save();
    assert_eq!(session.choose(b, 4), Err(Halt::Wipeout));
    assert!(session.restore() && session.finish().status(b, 4) == ValueStatus::Active);
    Ok(())
}

#[test]
fn the_searches_agree() -> Test {
    let (four, three) = (csp_generate::queens(4)?, csp_generate::queens(3)?);
    let options = csp_search::Options::new().control(Control::new()).threads(2usize);
    let solved: Result<Outcome, csp_search::Error> = csp_search::solve(&four, &options);
    assert_eq!(solved?.status(), Status::Feasible);
    assert_eq!(csp_search::for_each_solution(&four, &options, |_| ControlFlow::Continue(()))?.count(), Some(2));
    let why = csp_search::explain(&three, &options)?;
    assert_eq!((why.status(), why.solution(), why.stop()), (Status::Infeasible, None, None));
    let left: csp_search::Filtered = csp_search::gac(&three, &options)?;
    assert!(left.is_wipeout() && !left.is_consistent() && left.stop().is_none());

    use counted::Algorithm::{Backtracking, ForwardChecking, MinimalForwardChecking};
    for algorithm in [Backtracking, ForwardChecking, MinimalForwardChecking] {
        let options = counted::Options::new().algorithm(algorithm).variable_order(counted::VariableOrder::Size);
        assert_eq!(counted::solve(&three, &options.clone().control(Control::new()))?.status(), Status::Infeasible);
        assert_eq!(counted::for_each_solution(&four, &options, |_| ControlFlow::Continue(()))?.count(), Some(2));
    }

    let options = maxcsp::Options::new().variable_order(maxcsp::VariableOrder::Degree).control(Control::new());
    let options = options.value_order(maxcsp::ValueOrder::Input);
    assert_eq!(maxcsp::solve(&three.to_max_csp(), &options)?.cost(), Some(Cost::ONE));
    assert!(matches!(maxcsp::solve(&three, &options), Err(maxcsp::Error::Hard { .. })));
    Ok(())
}

#[test]
fn the_soft_consistencies_keep_the_optimum() -> Test {
    let network = csp_generate::queens(3)?.to_max_csp();
    let technique: wcsp::Technique = wcsp::Technique::from_name("vac").ok_or("no such technique")?;
    assert!(wcsp::Technique::ALL.contains(&wcsp::Technique::Buckets) && technique.name() == "vac");
    let options = wcsp::Options::new().seed(1u64).threads(1usize).without(technique).memory_budget(1usize << 20);
    for &consistency in wcsp::Consistency::ALL {
        assert_eq!(wcsp::Consistency::from_name(consistency.name()), Some(consistency));
        let enforced: Result<wcsp::Enforced<'_>, wcsp::Error> = wcsp::enforce(&network, consistency, &options);
        let enforced = enforced?;
        assert!(enforced.is_consistent() && enforced.bound() <= Cost::ONE && enforced.stop().is_none());
        assert_eq!(arcwise::solve(&enforced.to_network(), &Options::new().without(technique))?.cost(), Some(Cost::ONE));
    }
    let analysis: wcsp::Analysis = wcsp::analyse(&network, &options.control(Control::new()))?;
    let _: (usize, Option<usize>, Option<f64>) =
        (analysis.value_count(), analysis.width(), analysis.elimination_bytes());
    assert!(analysis.component_count() <= analysis.variable_count());
    let valuation = wcsp::Valuation::new(Cost::new(5));
    assert_eq!(valuation.add(Cost::new(3), Cost::new(4)), valuation.top());
    assert_eq!(valuation.subtract(Cost::ONE, Cost::new(2)), None);
    Ok(())
}

#[test]
fn workers_share_a_search() -> Test {
    fn share(network: &Network, work: impl Fn(&Monitor<'_>, &mut dyn Exchange) + Sync) -> Outcome {
        let monitor = Monitor::new(network, &Control::new());
        let worker = |_: usize, exchange: &mut dyn Exchange| work(&monitor, exchange);
        let complete: bool = csp_parallel::run(2usize, &monitor, [Task::root(Cost::ZERO)], worker);
        monitor.finish(complete)
    }

    let (six, three) = (csp_generate::queens(6)?, csp_generate::queens(3)?.to_max_csp());
    let (facade, hard, weighted) = (Options::new(), csp_search::Options::new(), wcsp::Options::new());
    assert_eq!(share(&six, |m, e| arcwise::work_counting(m, &facade, e).unwrap()).count(), Some(4));
    assert_eq!(share(&six, |m, e| csp_search::work_counting(m, &hard, e).unwrap()).count(), Some(4));
    for outcome in [
        share(&three, |m, e| arcwise::work(m, &facade, e).unwrap()),
        share(&three, |m, e| csp_search::work(m, &hard, e).unwrap()),
        share(&three, |m, e| wcsp::work(m, &weighted, e).unwrap()),
    ] {
        assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(Cost::ONE)));
    }

    let decision = Decision::new(0usize, Branch::Le, 2usize);
    assert!(decision.admits(2) && decision.negated().branch() == Branch::Gt && csp_parallel::thread_count(3) == 3);
    let mut scheduler = Scheduler::new(1usize, [Task::new([decision], Cost::ONE)]);
    scheduler.request(0);
    let (worker, task): (usize, Task) = scheduler.assign().ok_or("no task")?;
    assert_eq!((task.path(), task.bound(), scheduler.is_busy(worker)), (&[decision][..], Cost::ONE, true));
    scheduler.end(worker, Ending::Finished);
    assert!(scheduler.is_drained() && scheduler.is_complete());
    Ok(())
}

#[test]
fn an_exchange_of_ones_own_needs_five_methods() -> Test {
    struct Stack(Vec<Task>);

    impl Exchange for Stack {
        fn take(&mut self) -> Option<Task> {
            self.0.pop()
        }

        fn is_wanted(&self) -> bool {
            false
        }

        fn give(&mut self, task: Task) {
            self.0.push(task);
        }

        fn report_bound(&mut self, _: Cost) {}

        fn end(&mut self, ending: Ending) {
            assert_eq!(ending, Ending::Finished);
        }
    }

    let network = csp_generate::queens(6)?;
    let monitor = Monitor::new(&network, &Control::new());
    arcwise::work_counting(&monitor, &Options::new(), &mut Stack(vec![Task::root(Cost::ZERO)]))?;
    assert_eq!(monitor.finish(true).count(), Some(4));
    Ok(())
}

#[test]
fn the_generators_keep_their_shapes() -> Test {
    use csp_generate::Random;

    let random = Random::new(6, 4).domain_sizes(2usize..=4).density(0.6f64).tightness(0.3f64).connected(true);
    assert_eq!((random.generate()?.term_count(), Random::tree(6, 3).conflicts(1).generate()?.term_count()), (9, 5));
    let zebra: Network = csp_generate::shuffled(&csp_generate::zebra(), 3u64)?;
    assert_eq!(arcwise::count(&zebra, &Options::new())?.count(), Some(1));
    assert!(csp_generate::synthetic_rna(3usize, 0u64)?.is_hard());
    assert!(matches!(Random::new(3, 3).density(2.0).generate(), Err(csp_generate::Error::Fraction { .. })));
    Ok(())
}
