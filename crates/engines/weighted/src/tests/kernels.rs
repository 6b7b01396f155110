//! Every vector level and lane width does exactly what the portable kernel does.

use csp_core::Cost;
use csp_testkit::weighted::{self, Shape};
use csp_testkit::{Draw, for_seeds};

use crate::Consistency;
use crate::engine::{self, Decision, Engine, Lookahead, Tactics, Width};
use crate::kernel::Level;
use crate::problem::Problem;

/// The bound and the choice at each of the first nodes of a search, and each solution.
fn trace(engine: &mut dyn Engine<'_>) -> Vec<(Cost, Vec<u32>)> {
    fn visit(engine: &mut dyn Engine<'_>, trace: &mut Vec<(Cost, Vec<u32>)>) {
        let Some(variable) = engine.heaviest() else {
            trace.push((engine.lower(), engine.assignment()));
            engine.tighten(engine.lower());
            return;
        };
        let first: Decision = engine.branch(variable, None, true);
        trace.push((engine.lower(), vec![first.variable, first.value]));
        for decision in [first, first.negated()] {
            engine.save();
            if trace.len() < 40 && engine.decide(decision).and_then(|()| engine.propagate()).is_ok() {
                visit(engine, trace);
            }
            engine.restore();
        }
    }
    let mut trace = Vec::new();
    if engine
        .adopt(Tactics { eliminate: true, patience: 3, lookahead: Lookahead::Always, ..Tactics::probing() })
        .is_ok()
    {
        visit(engine, &mut trace);
    }
    trace
}

#[test]
fn every_level_and_width_agrees_with_the_portable_kernel() {
    for_seeds(1000, |g| {
        // Sizes on both sides of the edges of a block and of a word.
        let values = g.pick(&[2, 4, 5, 8, 9, 9, 16, 17, 17, 33, 70]);
        let network = weighted::network(g, Shape { variables: 7, values, terms: 20, arity: 2 });
        let problem = Problem::import(&network, usize::MAX, || false).unwrap().unwrap();
        let order: Vec<usize> = problem.remaining().collect();
        for width in [Width::Bits16, Width::Bits32, Width::Bits64, Width::Bits128] {
            let run = |level| {
                let mut root = engine::build_root(&problem, &order, level, width);
                let tactics = Tactics::enforcing(Consistency::FullDirectional);
                let step = root
                    .adopt(tactics)
                    .and_then(|()| root.average())
                    .and_then(|()| root.adopt(tactics))
                    .and_then(|()| root.step_virtually(1));
                let search = trace(&mut *engine::build(&problem, &order, level, width));
                (step.ok().map(|step| (step, trace(&mut *root))), search)
            };
            let traces: Vec<_> = Level::available().into_iter().map(run).collect();
            assert!(traces.iter().all(|other| *other == traces[0]), "{width:?} on {network:?}");
        }
    });
}

/// Widths differ in what stands for a forbidden cost, so they need only agree on the optimum.
#[test]
fn every_width_finds_the_same_optimum() {
    for_seeds(1000, |g| {
        let values = g.pick(&[2, 4, 9, 17]);
        let network = weighted::network(g, Shape { variables: 6, values, terms: 18, arity: 2 });
        let problem = Problem::import(&network, usize::MAX, || false).unwrap().unwrap();
        let optima = [Width::Bits16, Width::Bits32, Width::Bits64, Width::Bits128].map(|width| {
            let monitor = csp_core::Monitor::new(&network, &csp_core::Control::new());
            let stake = crate::solve::Stake { problem: &problem, goal: &monitor, monitor: &monitor };
            let level = if width == Width::Bits64 { Level::Portable } else { Level::best() };
            crate::search::depth_first(stake, Consistency::ExistentialDirectional, level, width);
            monitor.finish(true).cost()
        });
        assert_eq!(optima, [optima[3]; 4], "on {network:?}");
    });
}
