//! Each propagator alone, against a slow definition of the strength that it claims.
//!
//! A case is some domains and a walk that removes values and backtracks. quickcheck shrinks both. After each step the
//! domains must be exactly those that the definition leaves.

use std::collections::BTreeSet;
use std::sync::Arc;

use csp_core::{Cost, CostFunction, Expr, Network, Operator, Term, Tuples};
use csp_parallel::{Branch, Decision};
use csp_state::Meter;
use csp_testkit::{Draw, brute_force, check};
use quickcheck::{Arbitrary, Gen};

use super::{domains, metered};
use crate::Config;
use crate::binary::{BlockedArcs, Matrix, Outgoing, PackedArcs, Promise, Rows};
use crate::halt::Filtering;
use crate::model::{Arcs, Model, Watches};
use crate::propagators::{
    Addend, AllowedRows, Cardinality, Channel, Circuit, CompactTable, CostWhenFixed, Element, ForbiddenRows,
    ForwardCheck, Intension, Masks, PairwiseDifferent, Propagator, Revise, Sum, Target, Weight, matching,
};
use crate::solver::Solver;
use crate::store::{Store, Values, Var};

/// The integers left to each variable.
type Domains = Vec<Vec<i64>>;

#[derive(Clone, Debug)]
struct Case {
    /// Each domain starts with these integers and, to cross word boundaries, `padding` others that leave at once.
    domains: Domains,
    padding: usize,
    /// A variable, a value, and whether to fix or to remove it. `None` backtracks.
    walk: Vec<Option<(u8, u8, bool)>>,
    /// Seeds the constraint.
    seed: u64,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let domain = |g: &mut Gen| {
            let len = g.within(1..=5);
            let mut integers: Vec<i64> = g.distinct(len, 6).into_iter().map(|integer| integer as i64 - 1).collect();
            integers.sort_unstable();
            integers
        };
        let step = |g: &mut Gen| g.percent(70).then(|| (g.below(60) as u8, g.below(60) as u8, g.percent(30)));
        Self {
            domains: (0..g.within(3..=5)).map(|_| domain(g)).collect(),
            padding: g.pick(&[0, 0, 0, 61, 300]),
            walk: (0..12).map(|_| step(g)).collect(),
            seed: g.below(1 << 30) as u64,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let case = self.clone();
        let shorter = self.walk.shrink().map(move |walk| Self { walk, ..case.clone() });
        let without = |(var, at): (usize, usize)| {
            let mut smaller = self.clone();
            smaller.domains[var].remove(at);
            smaller
        };
        let values =
            self.domains.iter().enumerate().flat_map(|(var, domain)| (1..domain.len()).map(move |at| (var, at)));
        Box::new(shorter.chain(values.map(without).collect::<Vec<_>>()))
    }
}

impl Case {
    fn generator(&self) -> Gen {
        Gen::from_size_and_seed(8, self.seed)
    }

    fn scope(&self) -> Vec<Var> {
        (0..self.domains.len()).collect()
    }

    fn store(&self) -> Store {
        let mut store = Store::new();
        for domain in &self.domains {
            let padding = (0..self.padding as i64).map(|below| -2 - below);
            let var = store.add_variable(Values::among(padding.chain(domain.iter().copied()).collect()).unwrap(), true);
            store.keep_range(var, self.padding, usize::MAX).unwrap();
        }
        store
    }

    /// Walks with `propagators` and no arcs.
    fn assert_strength(
        &self,
        store: Store,
        propagators: Filtering<Vec<Box<dyn Propagator + '_>>>,
        definition: impl Fn(&Domains) -> Domains,
    ) {
        let mut arcs = BlockedArcs::new();
        self.domains.iter().for_each(|_| arcs.push(&mut [], &store));
        match propagators {
            Ok(propagators) => self.walk(store, Arcs::Blocked(arcs), propagators, definition),
            Err(_) => assert_eq!(fixpoint(self.domains.clone(), &definition), None),
        }
    }

    fn walk(
        &self,
        store: Store,
        arcs: Arcs,
        propagators: Vec<Box<dyn Propagator + '_>>,
        definition: impl Fn(&Domains) -> Domains,
    ) {
        with_solver(store, arcs, propagators, |solver| {
            let mut expected = fixpoint(self.domains.clone(), &definition);
            assert_eq!(solver.impose(&[]).ok().map(|()| integers(&solver.store)), expected);
            let mut outer = Vec::new();
            for &step in &self.walk {
                match (step, expected.clone()) {
                    (Some((var, value, fixes)), Some(mut narrowed)) => {
                        let var = usize::from(var) % narrowed.len();
                        let integer = narrowed[var][usize::from(value) % narrowed[var].len()];
                        narrowed[var].retain(|&other| (other == integer) == fixes);
                        outer.push(std::mem::replace(&mut expected, fixpoint(narrowed, &definition)));
                        let index = solver.store.values(var).index_of(integer).unwrap();
                        solver.store.push_level();
                        let result =
                            solver.impose(&[Decision::new(var, if fixes { Branch::Eq } else { Branch::Ne }, index)]);
                        assert_eq!(result.ok().map(|()| integers(&solver.store)), expected);
                    }
                    _ => {
                        let Some(before) = outer.pop() else { continue };
                        expected = before;
                        solver.pop_level();
                        assert_eq!(Some(integers(&solver.store)), expected);
                    }
                }
            }
        });
    }
}

fn with_solver(
    store: Store,
    arcs: Arcs,
    propagators: Vec<Box<dyn Propagator + '_>>,
    test: impl FnOnce(&mut Solver<'_>),
) {
    metered(&Network::new(), |meter: &Meter<'_>| {
        let count = store.variable_count();
        let model = Model {
            network_variables: count,
            arcs,
            promise: Promise::new(&[], &store, &mut meter.fork()).unwrap(),
            watches: Watches::new(count, &propagators),
            propagators,
            objective: None,
            degrees: vec![1; count],
            never_branched: Vec::new(),
            merged: Vec::new(),
            store,
        };
        test(&mut Solver::new(&model, meter.fork(), Cost::FORBIDDEN, &Config::new()));
    });
}

fn integers(store: &Store) -> Domains {
    let of = |(var, indexes): (Var, Vec<usize>)| indexes.into_iter().map(|at| store.values(var).integer(at)).collect();
    domains(store).into_iter().enumerate().map(of).collect()
}

/// Applies `definition` until nothing changes, or gives `None` once a domain is empty.
fn fixpoint(mut domains: Domains, definition: &impl Fn(&Domains) -> Domains) -> Option<Domains> {
    while domains.iter().all(|domain| !domain.is_empty()) {
        let next = definition(&domains);
        if next == domains {
            return Some(domains);
        }
        domains = next;
    }
    None
}

fn tuples(domains: &Domains) -> impl Iterator<Item = Vec<i64>> {
    let indexes = brute_force::tuples(domains.iter().map(Vec::len).collect());
    indexes.map(move |tuple| tuple.iter().zip(domains).map(|(&at, domain)| domain[at]).collect())
}

/// The values that pass `keeps`, which is given a variable and an integer.
fn filtered(domains: &Domains, keeps: impl Fn(Var, i64) -> bool) -> Domains {
    let kept = |(var, domain): (Var, &Vec<i64>)| domain.iter().copied().filter(|&value| keeps(var, value)).collect();
    domains.iter().enumerate().map(kept).collect()
}

/// Arc consistency: each value is in a tuple that `holds`.
fn supported(domains: &Domains, holds: impl Fn(&[i64]) -> bool) -> Domains {
    let allowed: Vec<Vec<i64>> = tuples(domains).filter(|tuple| holds(tuple)).collect();
    filtered(domains, |var, value| allowed.iter().any(|tuple| tuple[var] == value))
}

fn open_count(domains: &Domains) -> usize {
    domains.iter().filter(|domain| domain.len() > 1).count()
}

fn boxed<'a>(propagator: impl Propagator + 'a) -> Vec<Box<dyn Propagator + 'a>> {
    vec![Box::new(propagator)]
}

fn for_cases(property: fn(Case)) {
    check(300, property);
}

/// Random rows of indexes on the case's domains, and whether a tuple of integers matches one.
fn table(case: &Case, wildcard_percent: usize, most_rows: usize) -> (Tuples, impl Fn(&[i64]) -> bool) {
    let g = &mut case.generator();
    let mut cells = Vec::new();
    for _ in 0..g.within(1..=most_rows) {
        let cell = |domain: &Vec<i64>| match g.percent(wildcard_percent) {
            true => Tuples::ANY,
            false => (case.padding + g.below(domain.len())) as u32,
        };
        cells.extend(case.domains.iter().map(cell));
    }
    let rows = Tuples::new(case.domains.len(), cells).unwrap();
    let (listed, store) = (rows.clone(), case.store());
    let index = move |(var, &integer): (Var, &i64)| store.values(var).index_of(integer).unwrap();
    (rows, move |tuple: &[i64]| listed.contains(&tuple.iter().enumerate().map(&index).collect::<Vec<_>>()))
}

#[test]
fn compact_tables_give_arc_consistency() {
    for_cases(|case| {
        let (allowed, wildcard_percent) = case.generator().pick(&[(true, 0), (true, 20), (false, 0)]);
        let ((rows, is_listed), mut store) = (table(&case, wildcard_percent, 300), case.store());
        let lens: Vec<usize> = case.scope().iter().map(|&var| store.values(var).len()).collect();
        let masks = Arc::new(Masks::new(&rows, allowed, &lens, &mut store));
        let table = CompactTable::new(case.scope(), masks, &mut store).map(boxed);
        case.assert_strength(store, table, |domains| supported(domains, |tuple| is_listed(tuple) == allowed));
    });
}

#[test]
fn scanning_allowed_rows_gives_arc_consistency() {
    for_cases(|case| {
        let (tuples, is_listed) = table(&case, 20, 30);
        let scan = boxed(AllowedRows { scope: case.scope(), tuples });
        case.assert_strength(case.store(), Ok(scan), |domains| supported(domains, &is_listed));
    });
}

#[test]
fn scanning_forbidden_rows_gives_arc_consistency_on_each_row() {
    for_cases(|case| {
        let (tuples, store) = (table(&case, 50, 6).0, case.store());
        let scan = boxed(ForbiddenRows { scope: case.scope(), tuples: tuples.clone() });
        let avoids = |row: &[u32], tuple: &[i64]| {
            let differs =
                |var: Var| row[var] != Tuples::ANY && store.values(var).integer(row[var] as usize) != tuple[var];
            (0..row.len()).any(differs)
        };
        case.assert_strength(case.store(), Ok(scan), |domains| {
            tuples.rows().fold(domains.clone(), |domains, row| supported(&domains, |tuple| avoids(row, tuple)))
        });
    });
}

#[test]
fn pairwise_difference_removes_the_fixed_values_and_no_other() {
    for_cases(|case| {
        let (g, mut store) = (&mut case.generator(), case.store());
        let (spread, exceptions) = (g.pick(&[1, 3]), g.pick(&[vec![], vec![0], vec![1, 2]]));
        let offsets: Vec<i64> = case.domains.iter().map(|_| g.below(spread) as i64).collect();
        let operands = offsets.iter().copied().enumerate().collect();
        let different = boxed(PairwiseDifferent::new(operands, exceptions.clone(), &mut store));
        case.assert_strength(store, Ok(different), |domains| {
            filtered(domains, |var, value| {
                let takes = |other: Var| other != var && domains[other] == [value + offsets[var] - offsets[other]];
                exceptions.contains(&(value + offsets[var])) || !(0..domains.len()).any(takes)
            })
        });
    });
}

#[test]
fn matching_gives_arc_consistency() {
    for_cases(|case| {
        let mut store = case.store();
        let operands = case.scope().into_iter().map(|var| (var, 0)).collect();
        let mut propagators = boxed(PairwiseDifferent::new(operands, Vec::new(), &mut store));
        propagators.extend(matching(case.scope(), &mut store));
        let all_differ = |tuple: &[i64]| (0..tuple.len()).all(|at| !tuple[..at].contains(&tuple[at]));
        case.assert_strength(store, Ok(propagators), |domains| supported(domains, all_differ));
    });
}

#[test]
fn cardinality_gives_arc_consistency_on_each_count() {
    for_cases(|mut case| {
        // The last variables count the integers from 0 on. The rules see only their bounds, so they stay whole ranges.
        let (g, operands) = (&mut case.generator(), case.domains.len());
        let counted = g.within(1..=2);
        case.walk.iter_mut().flatten().for_each(|step| {
            step.0 %= (operands + counted) as u8;
            step.2 |= usize::from(step.0) >= operands;
        });
        case.domains
            .extend((0..counted).map(|_| (g.within(0..=1) as i64..=g.within(1..=3) as i64).collect::<Vec<_>>()));
        let (mut store, scope) = (case.store(), case.scope());
        let cardinality =
            Cardinality::new(&scope[..operands], Values::range(0, counted), &scope[operands..], &mut store);
        case.assert_strength(store, Ok(boxed(cardinality)), |domains| {
            (0..counted).fold(domains.clone(), |domains, at| {
                let count = |tuple: &[i64]| tuple[..operands].iter().filter(|&&value| value == at as i64).count();
                supported(&domains, |tuple| count(tuple) as i64 == tuple[operands + at])
            })
        });
    });
}

#[test]
fn channel_gives_arc_consistency_on_each_implication() {
    for_cases(|mut case| {
        case.domains
            .iter_mut()
            .for_each(|domain| *domain = BTreeSet::from_iter([0, domain[0], 1]).into_iter().collect());
        let (mut store, scope) = (case.store(), case.scope());
        let (forward, inverse) = scope.split_at(scope.len() / 2);
        let channel = Channel::new(forward, inverse, &mut store).map(boxed);
        case.assert_strength(store, channel, |domains| {
            let points_back = |domains: Domains, from: &[Var], to: &[Var]| {
                from.iter().zip(0..).fold(domains, |domains, (&var, own)| {
                    supported(&domains, |tuple| to.get(tuple[var] as usize).is_some_and(|&other| tuple[other] == own))
                })
            };
            let domains = points_back(domains.clone(), forward, inverse);
            if forward.len() == inverse.len() { points_back(domains, inverse, forward) } else { domains }
        });
    });
}

#[test]
fn a_circuit_closes_no_chain_that_leaves_out_a_required_node() {
    for_cases(|mut case| {
        let (g, nodes) = (&mut case.generator(), case.domains.len() as i64);
        case.domains.iter_mut().for_each(|domain| {
            *domain = (0..nodes).filter(|&at| at == domain[0] || at == 1 || g.percent(70)).collect()
        });
        let mut store = case.store();
        let operands = case.scope().into_iter().map(|var| (var, 0)).collect();
        let mut propagators = boxed(PairwiseDifferent::new(operands, Vec::new(), &mut store));
        propagators.extend(boxed(Circuit::new(case.scope(), &mut store).unwrap()));
        case.assert_strength(store, Ok(propagators), |domains| {
            let all = 0..domains.len();
            // The nodes of the cycle that `node` closes by going to `next`, through fixed successors.
            let cycle = |node: Var, next: Var| {
                let fixed = |&at: &Var| (at != node && domains[at].len() == 1).then(|| domains[at][0] as Var);
                let walk: Vec<Var> = std::iter::successors(Some(next), fixed).take(domains.len()).collect();
                (next != node && walk.last() == Some(&node)).then_some(walk)
            };
            let closed = all.clone().find_map(|at| cycle(at, domains[at][0] as Var).filter(|_| domains[at].len() == 1));
            filtered(domains, |node, next| {
                let is_taken = all.clone().any(|other| other != node && domains[other] == [next]);
                let is_required = |at: Var| !domains[at].contains(&(at as i64));
                let is_too_short = |cycle: Vec<Var>| all.clone().any(|at| is_required(at) && !cycle.contains(&at));
                let must_stay = closed.as_ref().is_some_and(|cycle| !cycle.contains(&node));
                let all_stay = all.clone().all(|at| domains[at] == [at as i64]);
                !(is_taken
                    || all_stay
                    || (must_stay && next != node as i64)
                    || cycle(node, next as Var).is_some_and(is_too_short))
            })
        });
    });
}

#[test]
fn element_gives_arc_consistency() {
    for_cases(|case| {
        let mut store = case.store();
        let element = Element::new(0, 1, &case.scope()[2..], &mut store).map(boxed);
        let holds = |tuple: &[i64]| usize::try_from(tuple[0]).is_ok_and(|at| tuple.get(2 + at) == Some(&tuple[1]));
        case.assert_strength(store, element, |domains| supported(domains, holds));
    });
}

#[test]
fn a_sum_gives_bounds_consistency_and_forward_checks_its_gaps() {
    for_cases(|case| {
        let (g, mut store) = (&mut case.generator(), case.store());
        let addend = |var: Var| match g.percent(30) {
            true => Addend {
                var,
                weight: Weight::Table((0..store.values(var).len()).map(|_| g.below(7) as i128).collect()),
            },
            false => Addend { var, weight: Weight::Factor(g.pick(&[1, 1, -1, 2, -3])) },
        };
        let (addends, limit): (Vec<Addend>, i128) =
            (case.scope().into_iter().map(addend).collect(), g.below(10) as i128);
        let ranges =
            g.pick(&[vec![(-99, limit)], vec![(limit, limit)], vec![(-99, limit - 1), (limit + 2, limit + 5)]]);
        let sum = boxed(Sum::new(addends.clone(), 0, Target::Within(ranges.clone()), &mut store));
        let plain = case.store();
        let adds = |var: Var, value: i64| addends[var].at(plain.values(var).index_of(value).unwrap(), &plain);
        case.assert_strength(store, Ok(sum), |domains| {
            let ends = |var: Var| {
                let values = domains[var].iter().map(|&value| adds(var, value));
                (values.clone().min().unwrap(), values.max().unwrap())
            };
            let (low, high) = (0..domains.len()).map(ends).fold((0, 0), |sum, ends| (sum.0 + ends.0, sum.1 + ends.1));
            let reachable: Vec<i128> =
                (low..=high).filter(|total| ranges.iter().any(|r| (r.0..=r.1).contains(total))).collect();
            filtered(domains, |var, value| {
                // The totals with this value, if the other addends could be anything between their ends.
                let (least, most) = (low - ends(var).0 + adds(var, value), high - ends(var).1 + adds(var, value));
                let meets_hull =
                    reachable.iter().any(|&total| total <= most) && reachable.iter().any(|&total| total >= least);
                meets_hull && (least < most || reachable.contains(&least))
            })
        });
    });
}

#[test]
fn forward_checking_gives_arc_consistency_once_few_tuples_are_left() {
    for_cases(|case| {
        let ((rows, is_listed), few) = (table(&case, 10, 100), crate::tuning::FORWARD_CHECKED_TUPLES);
        let check = boxed(ForwardCheck::new(case.scope(), move |tuple| rows.contains(tuple)));
        case.assert_strength(case.store(), Ok(check), |domains| match tuples(domains).count() <= few {
            true => supported(domains, &is_listed),
            false => domains.clone(),
        });
    });
}

#[test]
fn intervals_give_bounds_consistency_on_linear_and_extremal_expressions() {
    for_cases(|case| {
        use Operator::{Add, Ge, Le, Lt, Max, Min, Neg, Sub};
        let (apply, x) = (|operator, operands: &[Expr]| Expr::apply(operator, operands.to_vec()), Expr::Argument);
        let rest: Vec<Expr> = (1..case.domains.len()).map(x).collect();
        let expr = case.generator().pick(&[
            apply(Le, &[apply(Add, &rest), x(0)]),
            apply(Lt, &[apply(Max, &rest), x(0)]),
            apply(Ge, &[apply(Min, &rest), apply(Neg, &[x(0)])]),
            apply(Ge, &[apply(Sub, &[x(0), apply(Add, &rest)]), Expr::Constant(-3)]),
        ]);
        // These are monotonic in each variable, so bounds consistency is arc consistency.
        let intension = boxed(Intension::new(case.scope(), expr.clone()));
        case.assert_strength(case.store(), Ok(intension), |domains| {
            supported(domains, |t| expr.evaluate(t) == Some(1))
        });
    });
}

#[test]
fn an_expression_that_intervals_cannot_narrow_is_forward_checked() {
    for_cases(|case| {
        let distinct = Expr::apply(Operator::NValues, case.scope().into_iter().map(Expr::Argument));
        let expr = Expr::apply(Operator::Eq, [distinct, Expr::Constant(2)]);
        let intension = boxed(Intension::new(case.scope(), expr.clone()));
        case.assert_strength(case.store(), Ok(intension), |domains| match open_count(domains) <= 1 {
            true => supported(domains, |tuple| expr.evaluate(tuple) == Some(1)),
            false => domains.clone(),
        });
    });
}

#[test]
fn each_layout_of_arcs_gives_arc_consistency() {
    for_cases(|case| {
        let (g, mut store) = (&mut case.generator(), case.store());
        let salt = g.below(1000) as i64;
        let allows =
            |(x, a): (Var, i64), (y, b): (Var, i64)| (salt + 7 * a + 31 * b + (5 * x + 11 * y) as i64).pow(2) % 23 > 5;
        let mut outgoing: Vec<Vec<Outgoing>> = case.domains.iter().map(|_| Vec::new()).collect();
        let pairs = || case.scope().into_iter().flat_map(|y| (0..y).map(move |x| (x, y)));
        for (x, y) in pairs() {
            let (xs, ys) = (store.values(x), store.values(y));
            let matrix =
                Matrix::new(Rows::from_fn(xs.len(), ys.len(), |a, b| allows((x, xs.integer(a)), (y, ys.integer(b)))));
            for (source, target, matrix) in [(y, x, matrix.flipped()), (x, y, matrix)] {
                let max_conflicts = matrix.max_conflicts(store.words(source), store.words(target));
                outgoing[source].push(Outgoing { target, matrix, max_conflicts });
            }
        }
        let (packed, mut blocked, mut revisers) = (PackedArcs::new(&outgoing, &store), BlockedArcs::new(), Vec::new());
        assert_eq!(packed.is_some(), case.padding == 0);
        let packed = packed.filter(|_| g.percent(60));
        for (source, mut arcs) in outgoing.into_iter().enumerate().filter(|_| packed.is_none()) {
            for arc in arcs.split_off(g.below(arcs.len() + 1)) {
                revisers.extend(boxed(Revise::new(source, arc, g.percent(50), &mut store)));
            }
            blocked.push(&mut arcs, &store);
        }
        let arcs = packed.map_or(Arcs::Blocked(blocked), |packed| Arcs::Packed(Box::new(packed)));
        case.walk(store, arcs, revisers, |domains| {
            filtered(domains, |var, value| {
                let has_support = |(x, y): (Var, Var)| match var {
                    _ if var == x => domains[y].iter().any(|&b| allows((x, value), (y, b))),
                    _ if var == y => domains[x].iter().any(|&a| allows((x, a), (y, value))),
                    _ => true,
                };
                pairs().all(has_support)
            })
        });
    });
}

#[test]
fn a_cost_is_written_in_digits_once_its_scope_is_fixed() {
    fn property(cost: u64) {
        let mut network = Network::new();
        let variable = network.add_variable("x", 0..2).unwrap();
        let term =
            network.add_term(Term::function([variable], CostFunction::closure(move |_| Cost::new(cost)))).unwrap();
        let (mut store, mut arcs, base) = (Store::new(), BlockedArcs::new(), 1 << CostWhenFixed::DIGIT_BITS);
        let [x, digits @ ..] = [2, base, base, base].map(|len| store.add_variable(Values::range(0, len), false));
        (0..4).for_each(|_| arcs.push(&mut [], &store));
        with_solver(store, Arcs::Blocked(arcs), boxed(CostWhenFixed::new(&network, term, vec![x], digits)), |solver| {
            solver.impose(&[]).unwrap();
            assert!(digits.iter().all(|&digit| solver.store.size(digit) == base));
            let written = solver.impose(&[Decision::new(x, Branch::Eq, 1)]).ok().map(|()| {
                assert!(digits.iter().all(|&digit| solver.store.is_fixed(digit)));
                digits.iter().rev().fold(0, |total, &digit| total * base as u64 + solver.store.first(digit) as u64)
            });
            assert_eq!(written, Some(cost).filter(|&cost| !Cost::new(cost).is_forbidden()));
        });
    }
    check(100, property as fn(u64));
}
