//! Tabu search on two-valued *switches*, in which every other variable takes its best response at once.
//!
//! Where hard constraints tie large domains to a few switches, as customers are tied to the warehouses that are open, no
//! change of one variable leads anywhere. Minimising the large variables out leaves a smooth landscape on the switches
//! (Michel and Van Hentenryck, 2004). Each step makes the best flip that was not made lately.
//!
//! A flip adds the difference between the two rows of each of its tables to the scores of a *responder*. That difference
//! is kept as a constant and the few entries that stray from it, so a flip costs little more than the switch's degree.

use std::cmp::Reverse;
use std::ops::Range;

use csp_state::{Meter, Random, Stopped};

use super::annealing::score;
use crate::bounds::Bounds;
use crate::problem::{FUNCTION_WORK, Function, Problem};
use crate::tuning;

#[derive(Default)]
struct Switch {
    variable: usize,
    is_on: bool,
    /// What turning it on adds, apart from its `ties`, with the other switches as they are.
    slope: f64,
    /// What its being on adds to the slopes of other switches.
    couplings: Vec<(usize, f64)>,
    /// Its responders, each with a range of `changes`.
    ties: Vec<(u32, Range<u32>)>,
    /// What turning it on adds to the scores of some values.
    changes: Vec<(u32, f64)>,
    tabu_until: u64,
}

struct Responder {
    variable: usize,
    scores: Vec<f64>,
    /// The least score, and its value.
    best: (f64, u32),
}

struct Tabu {
    switches: Vec<Switch>,
    responders: Vec<Responder>,
    /// The total score, up to a constant.
    total: f64,
}

/// Whether each variable responds, if the problem has the shape that this search needs: tables on pairs only, no two
/// responders in one of them, and most values with the responders.
pub(crate) fn responders(problem: &Problem<'_>) -> Option<Vec<bool>> {
    let is_suited = |function: &Function| {
        function.scope.len() == 2 && function.scope.iter().any(|&variable| problem.size(variable) == 2)
    };
    if !problem.is_tabulated() || !problem.functions().all(|(_, function)| is_suited(function)) {
        return None;
    }
    let mut variables: Vec<usize> = problem.remaining().collect();
    variables.sort_by_key(|&variable| {
        (problem.size(variable) == 2, Reverse(problem.size(variable)), problem.degree(variable))
    });
    let (mut responds, mut values) = (vec![false; problem.variables.len()], [0, 0]);
    for variable in variables {
        responds[variable] =
            problem.functions_on(variable).all(|(_, it)| it.scope.iter().all(|&other| !responds[other]));
        values[usize::from(responds[variable])] += problem.size(variable);
    }
    (values[1] >= tuning::RESPONDING_VALUES_PER_SWITCH_VALUE * values[0]).then_some(responds)
}

/// Searches from random switches until it stalls or has done about `budget` work. Says whether it found a wanted solution.
pub(crate) fn search_switches(
    bounds: Bounds<'_>,
    responds: &[bool],
    budget: u64,
    random: &mut Random,
    meter: &mut Meter<'_>,
) -> Result<bool, Stopped> {
    let problem = bounds.problem;
    let mut tabu = Tabu::new(problem, responds, meter)?;
    for switch in (0..tabu.switches.len()).filter(|_| random.bool()) {
        meter.spend(tabu.flip(switch))?;
    }
    let mut values = vec![0; problem.variables.len()];
    tabu.write(&mut values);
    let (end, mut best, mut last_gain) = (meter.work() + budget, tabu.total, 0);
    for step in 1.. {
        // The first descent is always finished.
        let has_stalled = step - last_gain > tuning::TABU_STALL_PER_SWITCH * tabu.switches.len() as u64;
        if step > last_gain + 1 && (has_stalled || meter.work() >= end) {
            break;
        }
        let Some(switch) = tabu.best_flip(step, best, meter)? else { continue };
        meter.spend(tabu.flip(switch))?;
        tabu.switches[switch].tabu_until = step + random.u64(tuning::TABU_TENURE);
        if tabu.total < best - 0.5 {
            (best, last_gain) = (tabu.total, step);
            tabu.write(&mut values);
        }
    }
    Ok(bounds.offer(&values, problem.cost(&values), meter))
}

impl Tabu {
    /// Starts with every switch off.
    fn new(problem: &Problem<'_>, responds: &[bool], meter: &mut Meter<'_>) -> Result<Self, Stopped> {
        let penalty = (problem.gap() as f64).min(tuning::TABU_PENALTY * problem.typical_cost().max(1) as f64);
        let score = |&cost| score(cost, problem.gap(), penalty);
        let (mut switches, mut responders, mut places) = (Vec::new(), Vec::new(), vec![0; problem.variables.len()]);
        for variable in problem.remaining() {
            let scores: Vec<f64> = problem.variables[variable].unary.iter().map(score).collect();
            meter.spend(FUNCTION_WORK + scores.len() as u64)?;
            if responds[variable] {
                places[variable] = responders.len();
                responders.push(Responder { variable, scores, best: (0.0, 0) });
            } else {
                places[variable] = switches.len();
                switches.push(Switch { variable, slope: scores[1] - scores[0], ..Switch::default() });
            }
        }
        let mut differences = Vec::new();
        for (_, function) in problem.functions() {
            meter.spend(2 * function.work())?;
            let position = usize::from(responds[function.scope[0]]);
            let (own, other) = (function.scope[position], function.scope[1 - position]);
            let strides = [own, other].map(|variable| problem.stride(variable, &function.scope));
            let entry =
                |on: usize, value: usize| score(&function.table.as_slice()[on * strides[0] + value * strides[1]]);
            differences.clear();
            differences.extend((0..problem.size(other)).map(|value| entry(1, value) - entry(0, value)));
            if responds[other] {
                responders[places[other]].scores.iter_mut().enumerate().for_each(|(value, it)| *it += entry(0, value));
                switches[places[own]].tie(places[other], &differences);
            } else {
                let coupling = differences[1] - differences[0];
                for (switch, slope, partner) in [(own, differences[0], other), (other, entry(0, 1) - entry(0, 0), own)]
                {
                    switches[places[switch]].slope += slope;
                    switches[places[switch]].couplings.push((places[partner], coupling));
                }
            }
        }
        responders.iter_mut().for_each(|responder| responder.best = least(&responder.scores));
        Ok(Self { switches, responders, total: 0.0 })
    }

    /// The flip that leads to the least total, among those that are not tabu or would beat `best`.
    fn best_flip(&mut self, step: u64, best: f64, meter: &mut Meter<'_>) -> Result<Option<usize>, Stopped> {
        let mut chosen = (f64::INFINITY, None);
        for (index, switch) in self.switches.iter().enumerate() {
            let (mut total, mut work) = (self.total + switch.sign() * switch.slope, 5);
            for (responder, changes) in switch.ties() {
                let responder = &mut self.responders[responder];
                total += responder.best_after(changes, switch.sign(), &mut work).0 - responder.best.0;
            }
            meter.spend(work)?;
            if total < chosen.0 && (step > switch.tabu_until || total < best - 0.5) {
                chosen = (total, Some(index));
            }
        }
        Ok(chosen.1)
    }

    /// Returns the work done.
    fn flip(&mut self, index: usize) -> u64 {
        let (switch, sign) = (&self.switches[index], self.switches[index].sign());
        let mut work = (self.responders.len() + 4 * switch.couplings.len()) as u64;
        self.total += sign * switch.slope;
        for (responder, changes) in switch.ties() {
            let responder = &mut self.responders[responder];
            let best = responder.best_after(changes, sign, &mut work);
            responder.add(changes, sign);
            self.total += best.0 - std::mem::replace(&mut responder.best, best).0;
        }
        for at in 0..switch.couplings.len() {
            let (partner, coupling) = self.switches[index].couplings[at];
            self.switches[partner].slope += sign * coupling;
        }
        self.switches[index].is_on ^= true;
        work
    }

    fn write(&self, values: &mut [u32]) {
        self.switches.iter().for_each(|switch| values[switch.variable] = switch.is_on.into());
        self.responders.iter().for_each(|responder| values[responder.variable] = responder.best.1);
    }
}

impl Switch {
    /// Whether a flip adds its changes or takes them away.
    fn sign(&self) -> f64 {
        if self.is_on { -1.0 } else { 1.0 }
    }

    fn ties(&self) -> impl Iterator<Item = (usize, &[(u32, f64)])> {
        self.ties
            .iter()
            .map(|(responder, range)| (*responder as usize, &self.changes[range.start as usize..range.end as usize]))
    }

    /// Takes the difference that most values share into the slope, found by majority vote, and lists the others.
    fn tie(&mut self, responder: usize, differences: &[f64]) {
        let vote = |(leader, lead): (f64, u32), &difference: &f64| match lead {
            0 => (difference, 1),
            _ if difference == leader => (leader, lead + 1),
            _ => (leader, lead - 1),
        };
        let (common, start) = (differences.iter().fold((0.0, 0), vote).0, self.changes.len() as u32);
        self.slope += common;
        let strays = (0..).zip(differences).filter(|(_, difference)| **difference != common);
        self.changes.extend(strays.map(|(value, difference)| (value, difference - common)));
        self.ties.push((responder as u32, start..self.changes.len() as u32));
    }
}

impl Responder {
    fn add(&mut self, changes: &[(u32, f64)], sign: f64) {
        changes.iter().for_each(|&(value, change)| self.scores[value as usize] += sign * change);
    }

    /// What `best` would be after `changes`. All scores are read only if the best one gets worse.
    #[inline(always)]
    fn best_after(&mut self, changes: &[(u32, f64)], sign: f64, work: &mut u64) -> (f64, u32) {
        let mut best = self.best;
        *work += 3 + 2 * changes.len() as u64;
        for &(value, change) in changes {
            if value == self.best.1 && sign * change > 0.0 {
                *work += self.scores.len() as u64;
                self.add(changes, sign);
                best = least(&self.scores);
                self.add(changes, -sign);
                break;
            }
            let score = self.scores[value as usize] + sign * change;
            best = if score < best.0 { (score, value) } else { best };
        }
        best
    }
}

fn least(scores: &[f64]) -> (f64, u32) {
    scores
        .iter()
        .zip(0..)
        .fold((f64::INFINITY, 0), |best, (&score, value)| if score < best.0 { (score, value) } else { best })
}
