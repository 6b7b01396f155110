//! Every vector level and lane width does exactly what the portable kernel does.

use csp_core::{Control, Cost, Monitor};
use csp_state::Meter;
use csp_testkit::weighted::{self, Shape};
use csp_testkit::{Draw, check_networks};
use quickcheck::Gen;

use super::with_problem;
use crate::bounds::{Bounds, NetworkIncumbent};
use crate::kernel::Level;
use crate::options::CorePolicy;
use crate::propagation::{self, Propagator, Settings, Width};
use crate::{Consistency, Options, search};

const WIDTHS: [Width; 4] = [Width::Bits16, Width::Bits32, Width::Bits64, Width::Bits128];

fn on_level(level: Level) -> Options {
    let mut options = Options::new();
    options.level = level;
    options
}

/// The bound and the choice at each of the first nodes of a search, and each solution.
fn trace(propagator: &mut dyn Propagator<'_>, meter: &mut Meter<'_>) -> Vec<(Cost, Vec<u32>)> {
    fn visit(propagator: &mut dyn Propagator<'_>, trace: &mut Vec<(Cost, Vec<u32>)>, meter: &mut Meter<'_>) {
        let Some(variable) = propagator.heaviest_variable() else {
            trace.push((propagator.lower(), propagator.assignment()));
            propagator.tighten(propagator.lower());
            return;
        };
        let first = propagator.branch(variable, None, true);
        trace.push((propagator.lower(), vec![first.variable, first.value]));
        for decision in [first, first.negated()] {
            propagator.save();
            if trace.len() < 40 && propagator.decide(decision).is_ok() && propagator.propagate(meter).is_ok() {
                visit(propagator, trace, meter);
            }
            propagator.restore();
        }
    }
    let mut trace = Vec::new();
    let settings = Settings { eliminate: true, tiny_rises: 3, cores: CorePolicy::Always, ..Settings::diving() };
    if propagator.propagate_all(settings, meter).is_ok() {
        visit(propagator, &mut trace, meter);
    }
    trace
}

#[test]
fn every_level_and_width_agrees_with_the_portable_kernel() {
    let draw = |g: &mut Gen| {
        // Sizes on both sides of the edges of a block and of a word.
        let values = g.pick(&[2, 4, 5, 8, 9, 9, 16, 17, 17, 33, 70]);
        weighted::network(g, Shape { variables: 7, values, terms: 20, arity: 2 })
    };
    check_networks(400, draw, |network, _| {
        with_problem(network, |problem, order, meter| {
            for width in WIDTHS {
                let run = |options: Options| {
                    let mut root = propagation::build_root(problem, order, width, &options, meter).unwrap();
                    let settings = Settings::enforcing(Consistency::FullDirectional);
                    let step = root
                        .propagate_all(settings, meter)
                        .and_then(|()| root.average(meter))
                        .and_then(|()| root.propagate_all(settings, meter))
                        .and_then(|()| root.step_virtually(1, meter));
                    let mut plain = propagation::build(problem, order, width, &options, meter).unwrap();
                    (step.ok().map(|step| (step, trace(&mut *root, meter))), trace(&mut *plain, meter))
                };
                let traces: Vec<_> = Level::available().into_iter().map(on_level).map(run).collect();
                assert!(traces.iter().all(|other| *other == traces[0]), "{width:?}");
            }
        });
    });
}

/// Widths differ in what stands for a forbidden cost, so they need only agree on the optimum.
#[test]
fn every_width_finds_the_same_optimum() {
    let draw = |g: &mut Gen| {
        let values = g.pick(&[2, 4, 9, 17]);
        weighted::network(g, Shape { variables: 6, values, terms: 18, arity: 2 })
    };
    check_networks(600, draw, |network, _| {
        let optima = WIDTHS.map(|width| {
            let monitor = Monitor::new(network, &Control::new());
            let options = on_level(if width == Width::Bits64 { Level::Portable } else { Level::best() });
            with_problem(network, |problem, _, meter| {
                let incumbent = NetworkIncumbent::new(&monitor);
                search::branch_and_bound(
                    Bounds::new(problem, &incumbent),
                    Consistency::ExistentialDirectional,
                    width,
                    &options,
                    meter,
                )
                .unwrap();
            });
            monitor.finish(true).cost()
        });
        assert_eq!(optima, [optima[3]; 4]);
    });
}
