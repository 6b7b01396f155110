//! Each propagator alone against its definition: no reason cuts off a solution, no violation gets through, and the
//! filtering is as strong as its module says.

use csp_core::{Control, Monitor, Network};
use csp_state::{Meter, Random};
use csp_testkit::brute_force::tuples;

use super::*;
use crate::Config;
use crate::solver::audit::{Audit, Witness};
use crate::solver::{Lit, Priority, Propagation, Propagator, PropagatorId, Solver};
use crate::tests::cases;

/// The variables of one case: some Booleans, and integers with these bounds.
struct Variables {
    booleans: usize,
    integers: Vec<(i64, i64)>,
}

/// What a propagator promises beyond sound reasons.
#[derive(Clone, Copy, PartialEq)]
enum Promise {
    Nothing,
    /// It fails on a complete assignment that violates the definition.
    Checks,
    /// At a fixpoint, each bound of each integer is its value in some solution within the bounds.
    BoundsConsistency,
}

/// Posts a constraint, and holds random dives against `holds`. Returns how many reasons were checked.
fn check(
    variables: &Variables,
    promise: Promise,
    random: &mut Random,
    post: impl FnOnce(&mut Solver<'_>, &[Lit], &[View]),
    holds: impl Fn(&[bool], &[i64]) -> bool,
) -> usize {
    let network = Network::new();
    let monitor = Monitor::new(&network, &Control::new());
    let mut solver = Solver::new(Meter::new(&monitor), &Config::default());
    let lits: Vec<Lit> = (0..variables.booleans).map(|_| solver.new_boolean()).collect();
    let views: Vec<View> = variables.integers.iter().map(|&(low, high)| solver.new_integer(low, high).into()).collect();

    let sizes = variables.integers.iter().map(|(low, high)| (high - low + 1) as usize);
    let assignment = |tuple: Vec<usize>| {
        let integers = variables.integers.iter().zip(&tuple).map(|(bounds, &step)| bounds.0 + step as i64);
        (tuple[views.len()..].iter().map(|&bit| bit == 1).collect::<Vec<bool>>(), integers.collect::<Vec<i64>>())
    };
    let assignments = tuples(sizes.chain(lits.iter().map(|_| 2)).collect()).map(assignment);
    let solutions: Vec<_> = assignments.filter(|(booleans, integers)| holds(booleans, integers)).collect();
    let witnesses = solutions.iter().map(|(booleans, integers)| Witness::new(booleans, integers)).collect();
    solver.audit = Some(Audit { witnesses, reasons: 0 });

    post(&mut solver, &lits, &views);
    solver.wander(80, random, |trail| {
        let is_within = |(booleans, integers): &&(Vec<bool>, Vec<i64>)| {
            lits.iter().zip(booleans).all(|(lit, &value)| !trail.is_false(lit.signed(value)))
                && views
                    .iter()
                    .zip(integers)
                    .all(|(&view, value)| (trail.lower(view)..=trail.upper(view)).contains(value))
        };
        if promise != Promise::Nothing
            && views.iter().all(|&view| trail.is_fixed(view))
            && lits.iter().all(|&lit| !trail.is_open(lit))
        {
            assert!(solutions.iter().any(|solution| is_within(&solution)), "a violation got through");
        }
        if promise == Promise::BoundsConsistency {
            for (at, &view) in views.iter().enumerate() {
                let values = || solutions.iter().filter(is_within).map(|solution| solution.1[at]);
                assert_eq!((values().min(), values().max()), (Some(trail.lower(view)), Some(trail.upper(view))));
            }
        }
    });
    solver.audit.take().map_or(0, |audit| audit.reasons)
}

/// Runs `case` with each seed, and insists that it made inferences.
fn for_cases(usual: u64, mut case: impl FnMut(&mut Random) -> usize) {
    let reasons: usize = (0..cases(usual)).map(|seed| case(&mut Random::with_seed(seed))).sum();
    assert!(reasons as u64 > usual, "only {reasons} reasons");
}

/// `count` ranges that start below `spread` and have up to `width` values.
fn ranges(random: &mut Random, count: usize, spread: i64, width: i64) -> Vec<(i64, i64)> {
    (0..count).map(|_| (random.i64(0..spread), random.i64(0..width))).map(|(low, more)| (low, low + more)).collect()
}

fn all_differ(values: &[i64], exception: Option<i64>) -> bool {
    values.iter().enumerate().all(|(at, value)| Some(*value) == exception || !values[..at].contains(value))
}

#[test]
fn distinct() {
    for_cases(150, |random| {
        let (variables, exception) =
            (Variables { booleans: 1, integers: ranges(random, 4, 3, 4) }, random.bool().then_some(1));
        let post = |solver: &mut Solver<'_>, lits: &[Lit], views: &[View]| {
            solver.add_propagator(Distinct::new(lits[0], views.to_vec(), exception.into_iter().collect()));
        };
        check(&variables, Promise::Checks, random, post, |is_on, values| !is_on[0] || all_differ(values, exception))
    });
}

#[test]
fn hall_intervals() {
    for_cases(150, |random| {
        let variables = Variables { booleans: 0, integers: ranges(random, 5, 4, 5) };
        let post = |solver: &mut Solver<'_>, _: &[Lit], views: &[View]| {
            solver.add_propagator(Unskipped(HallIntervals::new(views.to_vec())));
        };
        check(&variables, Promise::BoundsConsistency, random, post, |_, values| all_differ(values, None))
    });
}

/// Runs a redundant propagator at every call, so that its strength can be tested.
struct Unskipped<P>(P);

impl<P: Propagator> Propagator for Unskipped<P> {
    fn triggers(&self) -> Vec<Operand> {
        self.0.triggers()
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, trail: &mut Trail, id: PropagatorId) -> Propagation {
        self.0.propagate(trail, id)
    }
}

#[test]
fn product() {
    for_cases(150, |random| {
        let (mut integers, is_square) = (ranges(random, 2, 3, 6), random.u8(..4) == 0);
        integers.extend(ranges(random, 1, 10, 40));
        let right = usize::from(!is_square);
        let post = |solver: &mut Solver<'_>, _: &[Lit], views: &[View]| {
            solver.add_propagator(Product { left: views[0], right: views[right], product: views[2] });
        };
        check(&Variables { booleans: 0, integers }, Promise::Checks, random, post, |_, x| x[0] * x[right] == x[2])
    });
}

#[test]
fn hull_of_a_minimum() {
    for_cases(150, |random| {
        let post = |solver: &mut Solver<'_>, _: &[Lit], views: &[View]| {
            solver.add_propagator(Hull::new(
                views[0].plus(1),
                views[1..].iter().map(|&view| (Lit::TRUE, view)).collect(),
            ));
        };
        let holds = |_: &[bool], x: &[i64]| x[1..].iter().any(|&candidate| candidate <= x[0] + 1);
        check(
            &Variables { booleans: 0, integers: ranges(random, 4, 6, 5) },
            Promise::BoundsConsistency,
            random,
            post,
            holds,
        )
    });
}

#[test]
fn hull_of_selected_candidates() {
    for_cases(100, |random| {
        let post = |solver: &mut Solver<'_>, lits: &[Lit], views: &[View]| {
            solver.add_propagator(Hull::new(views[0], lits.iter().copied().zip(views[1..].iter().copied()).collect()));
        };
        let holds = |selected: &[bool], x: &[i64]| (0..3).any(|at| selected[at] && x[at + 1] <= x[0]);
        check(&Variables { booleans: 3, integers: ranges(random, 4, 4, 4) }, Promise::Checks, random, post, holds)
    });
}

#[test]
fn evaluation() {
    for_cases(100, |random| {
        let salt = random.i64(0..50);
        let function = move |x: &[i64]| Some((salt + 3 * x[0] + 5 * x[1] * x[2]) % 7).filter(|&cost| cost < 5);
        let post = |solver: &mut Solver<'_>, lits: &[Lit], views: &[View]| {
            solver.add_propagator(Evaluation::new(lits[0], views[..3].to_vec(), views[3], Box::new(function)));
        };
        let holds = |is_on: &[bool], x: &[i64]| !is_on[0] || function(x).is_some_and(|cost| cost <= x[3]);
        check(&Variables { booleans: 1, integers: ranges(random, 4, 2, 5) }, Promise::Checks, random, post, holds)
    });
}

/// Four tasks on one resource. The integers are their starts, the capacity, and the first task's height, length and end.
struct Schedule {
    variables: Variables,
    lengths: [i64; 4],
    heights: [i64; 4],
}

impl Schedule {
    fn draw(random: &mut Random, is_disjunctive: bool) -> Self {
        let mut integers = ranges(random, 4, 5, if is_disjunctive { 9 } else { 5 });
        integers.extend(if is_disjunctive { [(1, 1), (1, 1)] } else { [(2, random.i64(2..4)), (random.i64(0..2), 2)] });
        let shortest = random.i64(i64::from(is_disjunctive)..3);
        integers.extend([(shortest, shortest + 1), (integers[0].0 + shortest, integers[0].1 + shortest + 1)]);
        let heights = [0; 4].map(|_| if is_disjunctive { 1 } else { random.i64(1..3) });
        Self { variables: Variables { booleans: 0, integers }, lengths: [0; 4].map(|_| random.i64(1..5)), heights }
    }

    fn tasks(&self, solver: &mut Solver<'_>, x: &[View]) -> Vec<Task> {
        for sign in [1, -1] {
            solver.add_linear(
                Lit::TRUE,
                [(sign, 0), (sign, 6), (-sign, 7)].map(|(sign, at)| (sign, Operand::Int(x[at].var))),
                0,
            );
        }
        let fixed = |at: usize| {
            let (length, height) = (View::constant(self.lengths[at]), View::constant(self.heights[at]));
            Task { start: x[at], length, end: x[at].plus(self.lengths[at]), height }
        };
        (1..4).map(fixed).chain([Task { start: x[0], length: x[6], end: x[7], height: x[5] }]).collect()
    }

    fn holds(&self, x: &[i64]) -> bool {
        let load = |time: i64, at: usize| {
            let (length, height) = if at == 0 { (x[6], x[5]) } else { (self.lengths[at], self.heights[at]) };
            if (x[at]..x[at] + length).contains(&time) { height } else { 0 }
        };
        x[0] + x[6] == x[7] && x[..4].iter().all(|&time| (0..4).map(|at| load(time, at)).sum::<i64>() <= x[4])
    }
}

#[test]
fn time_table() {
    for_cases(150, |random| {
        let schedule = Schedule::draw(random, false);
        let post = |solver: &mut Solver<'_>, _: &[Lit], views: &[View]| {
            let tasks = schedule.tasks(solver, views);
            solver.add_propagator(TimeTable::new(Lit::TRUE, tasks, views[4], &solver.trail));
        };
        check(&schedule.variables, Promise::Checks, random, post, |_, x| schedule.holds(x))
    });
}

#[test]
fn overload() {
    for_cases(150, |random| {
        let schedule = Schedule::draw(random, false);
        let post = |solver: &mut Solver<'_>, _: &[Lit], views: &[View]| {
            let tasks = schedule.tasks(solver, views);
            solver.add_propagator(Overload::new(tasks, views[4]));
        };
        check(&schedule.variables, Promise::Nothing, random, post, |_, x| schedule.holds(x))
    });
}

#[test]
fn edge_finding() {
    for_cases(150, |random| {
        let schedule = Schedule::draw(random, true);
        let post = |solver: &mut Solver<'_>, _: &[Lit], views: &[View]| {
            let tasks = schedule.tasks(solver, views);
            solver.add_propagator(EdgeFinding::new(tasks));
        };
        check(&schedule.variables, Promise::Nothing, random, post, |_, x| schedule.holds(x))
    });
}

#[test]
fn circuit() {
    const NODES: usize = 4;
    let holds = |is_taken: &[bool], _: &[i64]| {
        let successor = |node: usize| (0..NODES).find(|head| is_taken[node * NODES + head]);
        let Some(next) = (0..NODES).map(successor).collect::<Option<Vec<usize>>>() else { return false };
        let visited: Vec<usize> = (0..NODES).filter(|&node| next[node] != node).collect();
        let reaches = |from: usize, to: usize| {
            std::iter::successors(Some(next[from]), |&at| Some(next[at])).take(NODES).any(|at| at == to)
        };
        is_taken.iter().filter(|&&is_taken| is_taken).count() == NODES
            && visited.iter().all(|&from| visited.iter().all(|&to| reaches(from, to)))
    };
    for_cases(10, |random| {
        let with_connectivity = random.bool();
        let post = |solver: &mut Solver<'_>, lits: &[Lit], _: &[View]| {
            for node in 0..NODES {
                for line in
                    [lits[node * NODES..][..NODES].to_vec(), lits[node..].iter().step_by(NODES).copied().collect()]
                {
                    solver.add_at_most_one(&line);
                    solver.add_clause(line);
                }
            }
            let leaving = |tail: usize| {
                (0..NODES).filter(|&head| head != tail).map(|head| (head, lits[tail * NODES + head])).collect()
            };
            let arcs = Arcs {
                outgoing: (0..NODES).map(leaving).collect(),
                loops: lits.iter().step_by(NODES + 1).copied().collect(),
            };
            if with_connectivity {
                solver.add_propagator(Unskipped(Connectivity::new(arcs)));
            } else {
                solver.add_propagator(Subtours::new(Lit::TRUE, arcs, &solver.trail));
            }
        };
        check(&Variables { booleans: NODES * NODES, integers: Vec::new() }, Promise::Checks, random, post, holds)
    });
}
