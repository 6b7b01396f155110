//! Holds a user's algorithm against the definitions and against brute force, on small random networks.
//!
//! Nothing here shares code with the algorithms: it reads costs from the network, one tuple at a time.

use std::fmt::Display;

use arcwise::csp_core::binary::{Halt, Propagator, Session};
use arcwise::csp_core::{CostFunction, DenseTable};
use arcwise::wcsp::paper::Problem;
use arcwise::{Cost, Network, Term, VarId, maxcsp, wcsp};
use fastrand::Rng;

const NETWORKS: u64 = 300;
const MOST_VARIABLES: usize = 5;
const MOST_VALUES: usize = 4;

/// What a propagator or a soft consistency promises. Directions follow the network's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Definition {
    /// Only that it loses no solution. This suits anything weaker or stronger than those below.
    Sound,
    /// Each value has a support in each neighbour. For a propagator that is the largest arc consistent sub-domain, with
    /// no other value removed. For a soft consistency it is AC\*.
    Arc,
    /// Each value has a full support in each later neighbour: DAC, or DAC\*.
    Directional,
    /// Both: FDAC\*. For a propagator it is the same as `Arc`.
    FullDirectional,
}

impl Definition {
    pub(super) fn has_supports(self) -> bool {
        matches!(self, Self::Arc | Self::FullDirectional)
    }

    fn has_full_supports(self) -> bool {
        matches!(self, Self::Directional | Self::FullDirectional)
    }
}

/// The kinds of network that a contender can take.
#[derive(Clone, Copy)]
pub(super) enum Costs {
    Hard,
    Unit,
    Weighted,
}

/// What the contender did wrong, if anything.
pub(super) type Verdict = Result<(), String>;

/// For each variable, some of its value indexes.
type SubDomain = Vec<Vec<usize>>;

/// The first network that `judge` rejects, with as few terms as will do.
pub(super) fn find_failure(costs: Costs, judge: &dyn Fn(&Network) -> Verdict) -> Option<(Network, String)> {
    let failure = |network: Network| judge(&network).err().map(|fault| (network, fault));
    let first = (0..NETWORKS).find_map(|seed| failure(draw(&mut Rng::with_seed(seed), costs)))?;
    let smaller = |(network, _): &(Network, String)| {
        let ids = || network.terms().map(|(id, _)| id);
        ids().find_map(|dropped| failure(network.with_terms(ids().filter(|&id| id != dropped))))
    };
    std::iter::successors(Some(first), smaller).last()
}

fn draw(rng: &mut Rng, costs: Costs) -> Network {
    let mut network = Network::new();
    for index in 0..rng.usize(2..=MOST_VARIABLES) {
        network.add_variable(format!("x{index}"), 0..rng.usize(2..=MOST_VALUES) as i64).expect("a fresh name");
    }
    let (density, tightness) = (rng.u8(40..=100), rng.u8(15..=70));
    for (x, y) in network.variables().flat_map(|y| (0..=y.index()).map(move |x| (VarId::from_index(x), y))) {
        let (scope, chance) = match (x == y, rng.bool()) {
            (true, _) => (vec![x], 30),
            (false, true) => (vec![x, y], density),
            (false, false) => (vec![y, x], density),
        };
        if rng.u8(..100) < chance {
            let cost = |_| match costs {
                _ if rng.u8(..100) >= tightness => Cost::ZERO,
                Costs::Unit => Cost::ONE,
                Costs::Weighted if rng.u8(..100) < 90 => Cost::new(rng.u64(1..=4)),
                Costs::Weighted | Costs::Hard => Cost::FORBIDDEN,
            };
            let table = DenseTable::new((0..network.tuple_count(&scope).expect("it is small")).map(cost).collect());
            network.add_term(Term::function(scope, CostFunction::Dense(table))).expect("the table fits its scope");
        }
    }
    network
}

/// The domains, and the tuples that cost something.
pub(super) fn describe(network: &Network) -> String {
    let domains =
        network.variables().map(|x| format!("{} in 0..{}", network.variable_name(x), network.domain(x).len()));
    let mut lines = vec![domains.collect::<Vec<_>>().join(", ")];
    for (id, term) in network.terms() {
        let names: Vec<&str> = term.scope().iter().map(|&x| network.variable_name(x)).collect();
        let costs = tuples(&all_values(network, term.scope().iter().copied())).into_iter().filter_map(|tuple| {
            let cost = network.term_cost(id, &tuple);
            (cost > Cost::ZERO).then(|| format!("{tuple:?} {cost}"))
        });
        lines.push(format!("on {}: {}", names.join(", "), costs.collect::<Vec<_>>().join(", ")));
    }
    format!("  {}", lines.join("\n  "))
}

fn all_values(network: &Network, variables: impl Iterator<Item = VarId>) -> SubDomain {
    variables.map(|x| (0..network.domain(x).len()).collect()).collect()
}

fn tuples(values: &SubDomain) -> Vec<Vec<usize>> {
    values.iter().fold(vec![Vec::new()], |tuples, values| {
        tuples.iter().flat_map(|tuple| values.iter().map(move |&value| [tuple, &[value][..]].concat())).collect()
    })
}

fn cost_of(network: &Network, assignment: &[usize]) -> Cost {
    network.cost(assignment).expect("each variable has one of its values")
}

fn least_cost(network: &Network, values: &SubDomain) -> Cost {
    tuples(values).iter().map(|assignment| cost_of(network, assignment)).fold(Cost::FORBIDDEN, Cost::min)
}

fn expect(holds: bool, fault: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(fault()) }
}

pub(super) fn refusal(error: impl Display) -> String {
    format!("it refuses: {error}")
}

pub(super) fn optimum(network: &Network, claimed: Cost) -> Verdict {
    let least = least_cost(network, &all_values(network, network.variables()));
    expect(claimed == least, || format!("it gives the optimum {claimed} where brute force gives {least}"))
}

/// Walks the whole tree of a MAC search, and judges the domains at each node.
pub(super) fn propagator(network: &Network, definition: Definition, propagator: impl Propagator) -> Verdict {
    let mut session = Session::new(network, propagator).map_err(refusal)?;
    let all = all_values(network, network.variables());
    let solutions = tuples(&all).into_iter().filter(|assignment| cost_of(network, assignment) == Cost::ZERO).collect();
    Walk { network, definition, solutions }.visit(&mut session, all, "at the root")
}

struct Walk<'a> {
    network: &'a Network,
    definition: Definition,
    solutions: Vec<Vec<usize>>,
}

impl Walk<'_> {
    /// `open` holds the values that no decision has ruled out.
    fn visit(&self, session: &mut Session<'_, impl Propagator>, open: SubDomain, place: &str) -> Verdict {
        let wipes_out = session.enforce().is_err();
        let values = |x| session.domains().indexes(x).filter(|_| !wipes_out).collect();
        let left: SubDomain = self.network.variables().map(values).collect();
        self.judge(&open, &left).map_err(|fault| format!("{place} {fault}"))?;

        let Some(x) = self.network.variables().find(|x| left[x.index()].len() > 1) else { return Ok(()) };
        let (a, mut with, mut without) = (left[x.index()][0], open.clone(), open);
        with[x.index()] = vec![a];
        without[x.index()].retain(|&other| other != a);
        let after =
            |sign: &str| format!("{place}, then {} {sign} {a},", self.network.variable_name(x)).replace(",,", ",");
        // The session keeps a halt, and the visit meets it.
        session.save();
        let _ = session.assign(x, a);
        self.visit(session, with, &after("="))?;
        session.restore();
        let _ = session.remove(x, a);
        self.visit(session, without, &after("≠"))
    }

    /// After a wipe-out, no value is `left`.
    fn judge(&self, open: &SubDomain, left: &SubDomain) -> Verdict {
        let is_within =
            |solution: &[usize], values: &SubDomain| solution.iter().zip(values).all(|(a, of)| of.contains(a));
        if let Some(lost) =
            self.solutions.iter().find(|&solution| is_within(solution, open) && !is_within(solution, left))
        {
            return Err(format!("it loses the solution {lost:?}"));
        }
        let closure = self.definition.has_supports().then(|| self.closure(open.clone()));
        for x in self.network.variables() {
            let name = |a: usize| format!("{} = {a}", self.network.variable_name(x));
            let must_support =
                |y: VarId| self.definition.has_supports() || self.definition.has_full_supports() && x < y;
            for (y, &a) in self.network.variables().flat_map(|y| left[x.index()].iter().map(move |a| (y, a))) {
                let holds = !must_support(y) || self.is_supported(x, a, y, left);
                expect(holds, || {
                    format!("it leaves {} with no support in {}", name(a), self.network.variable_name(y))
                })?;
            }
            for &a in closure.iter().flat_map(|closure| &closure[x.index()]) {
                expect(left[x.index()].contains(&a), || {
                    format!("it removes {}, which arc consistency keeps", name(a))
                })?;
            }
        }
        Ok(())
    }

    /// With `y` the same as `x`, this tests the unary terms.
    fn is_supported(&self, x: VarId, a: usize, y: VarId, values: &SubDomain) -> bool {
        values[y.index()].iter().any(|&b| {
            self.network.terms().all(|(id, term)| match *term.scope() {
                [only] if only == x && x == y => self.network.term_cost(id, &[a]) == Cost::ZERO,
                [first, second] if [first, second] == [x, y] => self.network.term_cost(id, &[a, b]) == Cost::ZERO,
                [first, second] if [first, second] == [y, x] => self.network.term_cost(id, &[b, a]) == Cost::ZERO,
                _ => true,
            })
        })
    }

    /// The largest arc consistent sub-domain within `values`. One empty domain empties all.
    fn closure(&self, values: SubDomain) -> SubDomain {
        let is_viable = |x: VarId, a: usize| self.network.variables().all(|y| self.is_supported(x, a, y, &values));
        let viable = |x: VarId| values[x.index()].iter().copied().filter(|&a| is_viable(x, a)).collect();
        let next: SubDomain = self.network.variables().map(viable).collect();
        if next == values { next } else { self.closure(next) }
    }
}

pub(super) fn max_csp_bound(network: &Network, bound: impl Fn(&mut maxcsp::Node<'_>) -> u32) -> Verdict {
    let mut verdict = Ok(());
    let judged = |node: &mut maxcsp::Node<'_>| {
        let values = |x| node.assigned(x).map_or_else(|| node.values(x).map(|(a, _)| a).collect(), |a| vec![a]);
        let left: SubDomain = network.variables().map(values).collect();
        let (claimed, least) = (bound(node), least_cost(network, &left));
        if Cost::new(claimed.into()) > least && verdict.is_ok() {
            verdict = Err(format!("it gives the bound {claimed} where the values {left:?} allow {least} violations"));
        }
        claimed
    };
    let outcome = maxcsp::solve_with_bound(network, &maxcsp::Options::new(), judged).map_err(refusal)?;
    verdict.and_then(|()| optimum(network, outcome.bound()))
}

pub(super) fn soft_consistency(
    network: &Network,
    definition: Definition,
    enforce: impl Fn(&mut Problem<'_>) -> Result<(), Halt>,
) -> Verdict {
    let mut verdict = Ok(());
    let judged = |problem: &mut Problem<'_>| {
        enforce(problem)?;
        if definition != Definition::Sound && verdict.is_ok() {
            verdict = problem.future().try_for_each(|x| judge_soft(problem, definition, x));
        }
        Ok(())
    };
    let outcome = wcsp::paper::solve_with(network, &wcsp::Options::new(), judged).map_err(refusal)?;
    verdict.and_then(|()| optimum(network, outcome.bound()))
}

fn judge_soft(problem: &Problem<'_>, definition: Definition, x: VarId) -> Verdict {
    let name = |variable: VarId| problem.network().variable_name(variable);
    let is_free = |value| problem.unary(value) == Cost::ZERO;
    expect(problem.values(x).any(|a| is_free((x, a))), || format!("it leaves {} no value of cost zero", name(x)))?;
    for a in problem.values(x) {
        let leaves = |what: String| format!("it leaves {} = {a} {what}", name(x));
        let has_room = problem.bound() + problem.unary((x, a)) < problem.valuation().top();
        expect(has_room, || leaves("though the bound rules it out".to_owned()))?;
        for y in problem.neighbours(x) {
            let supports: Vec<usize> =
                problem.values(y).filter(|&b| problem.binary((x, a), (y, b)) == Cost::ZERO).collect();
            let is_supported = !definition.has_supports() || !supports.is_empty();
            expect(is_supported, || leaves(format!("with no support in {}", name(y))))?;
            let is_fully = !definition.has_full_supports() || y < x || supports.iter().any(|&b| is_free((y, b)));
            expect(is_fully, || leaves(format!("with no full support in {}", name(y))))?;
        }
    }
    Ok(())
}
