//! What to decide next.
//!
//! Literals that have been in conflicts come first, the most active one ahead. When all those are set, search goes
//! through the model's own variables, as a constraint solver would: the smallest domain for its weight among variables
//! with few values, and the earliest start among wide ones. Last come the variables that the encoding added.
//!
//! A literal gets the value that it had last (phase saving). In the first mode and the stable ones, its *target* comes
//! before that: its value in the best solution, or while there is none, in the longest trail of this mode (Biere and
//! Fleury, 2020). Some stable runs take the model's variables before the active literals.

use csp_state::Random;

use super::activity::Activities;
use super::trail::Position;
use super::{Atom, IntVar, Lit, Operand, Trail, View};
use crate::tuning;

/// How far the scans for an open variable had got, in the model's variables, all integers and all Booleans.
#[derive(Clone, Copy, Debug, Default)]
struct Cursors {
    model: usize,
    integers: usize,
    booleans: usize,
}

#[derive(Debug, Default)]
struct Integer {
    /// Its literals `x = v`, by increasing value, if it has them all.
    values: Vec<(i64, Lit)>,
    /// The value to try first, if any.
    target: Option<i64>,
    prefers_high: bool,
    /// How often it has been in a conflict.
    weight: f32,
}

#[derive(Debug)]
pub(crate) struct Branching {
    activities: Activities,
    /// For each Boolean variable, the value that it had last, and the one that it should get if any.
    saved: Vec<bool>,
    targets: Vec<Option<bool>>,
    /// For each Boolean variable, the integer variable of which it is a value, or else the constant.
    owners: Vec<u32>,
    integers: Vec<Integer>,
    model: Vec<Operand>,
    cursors: Cursors,
    cursors_by_level: Vec<Cursors>,
    random: Random,
    /// Until a solution gives the targets, the length of the trail from which they were taken.
    longest_trail: Option<usize>,
    /// Whether targets count for more than saved phases.
    pub follows_targets: bool,
    /// Whether a wide domain is cut in half, and not fixed to an end.
    pub(super) bisects: bool,
    /// Whether the model's variables come before the active literals.
    pub(super) model_first: bool,
}

impl Branching {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            activities: Activities::new(),
            saved: Vec::new(),
            targets: Vec::new(),
            owners: Vec::new(),
            integers: Vec::new(),
            model: Vec::new(),
            cursors: Cursors::default(),
            cursors_by_level: Vec::new(),
            random: Random::with_seed(seed),
            longest_trail: Some(0),
            follows_targets: true,
            bisects: false,
            model_first: false,
        }
    }

    pub(super) fn add_boolean(&mut self) {
        self.activities.add_variable();
        self.saved.push(false);
        self.targets.push(None);
        self.owners.push(0);
    }

    pub(super) fn add_integer(&mut self) {
        self.integers.push(Integer::default());
    }

    /// Names a variable of the model, as opposed to one that its encoding added.
    pub(crate) fn add_model_variable(&mut self, variable: Operand) {
        self.model.push(variable);
    }

    pub(crate) fn model_variables(&self) -> &[Operand] {
        &self.model
    }

    /// Gives the literals of all values of a positive variable, in increasing order.
    pub(crate) fn set_values(&mut self, var: IntVar, values: Vec<(i64, Lit)>) {
        debug_assert!(var.is_positive());
        values.iter().for_each(|(_, lit)| self.owners[lit.variable()] = var.variable() as u32);
        self.integers[var.variable()].values = values;
    }

    /// Says that a low value is likely the better one, until search has an opinion.
    pub(crate) fn prefer_low(&mut self, operand: Operand) {
        match operand {
            Operand::Lit(lit) => self.saved[lit.variable()] = !lit.is_positive(),
            Operand::Int(var) => self.integers[var.variable()].prefers_high = !var.is_positive(),
        }
    }

    /// Makes `value` the first that is tried for `operand`.
    pub(crate) fn aim(&mut self, operand: Operand, value: i64) {
        match operand {
            Operand::Lit(lit) => self.targets[lit.variable()] = Some(lit.is_positive() == (value != 0)),
            Operand::Int(var) => {
                self.integers[var.variable()].target = Some(if var.is_positive() { value } else { -value });
            }
        }
    }

    /// Aims at the values that are on the trail.
    pub(crate) fn aim_at_assigned(&mut self, trail: &Trail) {
        self.longest_trail = None;
        for (lit, target) in (0..).map(Lit::positive).zip(&mut self.targets).filter(|(lit, _)| !trail.is_open(*lit)) {
            *target = Some(trail.is_true(lit));
        }
        for (var, integer) in
            (0..).map(IntVar::positive).zip(&mut self.integers).filter(|(var, _)| trail.is_fixed(*var))
        {
            integer.target = Some(trail.lower(var));
        }
    }

    /// While there is no solution, aims at the longest trail without a conflict, which ends where `level` starts.
    pub(super) fn aim_at_longest(&mut self, trail: &mut Trail, level: usize) {
        let length = trail.length_before(level);
        if self.longest_trail.is_some_and(|longest| longest + longest / tuning::TRAIL_GROWTH_DIVISOR < length) {
            self.longest_trail = Some(length);
            trail.charge(length * tuning::WORK_PER_TERM);
            for atom in trail.atoms_since(Position::ROOT).take(length) {
                if let Atom::Lit(lit) = atom {
                    self.targets[lit.variable()] = Some(lit.is_positive());
                }
            }
        }
    }

    /// While there is no solution, forgets the longest trail, and if `at_random` the saved phases too.
    pub(super) fn rephase(&mut self, at_random: bool) {
        if self.longest_trail.is_some() {
            self.longest_trail = Some(0);
            self.targets.fill(None);
            if at_random {
                self.saved.iter_mut().for_each(|phase| *phase = self.random.bool());
            }
        }
    }

    /// Gives a new bound literal, `var ≥ bound`, the phase that suits its variable.
    pub(super) fn adopt(&mut self, lit: Lit, var: IntVar, bound: i64) {
        let integer = &self.integers[var.variable()];
        let target = integer.target.map(|value| if var.is_positive() { value } else { -value });
        self.targets[lit.variable()] = target.map(|value| value >= bound);
        self.saved[lit.variable()] = var.is_positive() == integer.prefers_high;
    }

    /// Forgets a variable that is no longer in use.
    pub(super) fn release(&mut self, lit: Lit) {
        self.activities.forget(lit.variable());
    }

    pub(super) fn activity(&self, lit: Lit) -> f64 {
        self.activities.activity(lit.variable())
    }

    /// Hears that `atom` takes part in a conflict.
    #[inline]
    pub(super) fn bump(&mut self, atom: Atom, trail: &Trail) {
        let owner = match atom {
            Atom::Lit(lit) => {
                self.activities.bump(lit.variable());
                trail.meaning(lit).map_or(self.owners[lit.variable()] as usize, |(var, _)| var.variable())
            }
            Atom::AtLeast(var, _) => var.variable(),
        };
        self.integers[owner].weight += 1.0;
    }

    /// Hears that a bound literal is in the learnt clause. It may have been bumped as a literal already.
    pub(super) fn bump_literal_once(&mut self, lit: Lit) {
        if !self.activities.is_as_active_as_one_bump(lit.variable()) {
            self.activities.bump(lit.variable());
        }
    }

    pub(super) fn decay(&mut self, is_stable: bool) {
        self.activities.decay(if is_stable { tuning::STABLE_DECAY } else { tuning::FOCUSED_DECAY });
    }

    /// Hears that `lit`, which was true, is open again.
    #[inline(always)]
    pub(super) fn reopen(&mut self, lit: Lit) {
        self.saved[lit.variable()] = lit.is_positive();
        self.activities.insert(lit.variable());
    }

    /// The saved phases, for work at the root that must not disturb them.
    pub(super) fn phases(&mut self) -> &mut Vec<bool> {
        &mut self.saved
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if let Some(&cursors) = self.cursors_by_level.get(level) {
            self.cursors = cursors;
            self.cursors_by_level.truncate(level);
        }
    }

    /// The next decision, or `None` if every variable is fixed. `is_transient` marks literals that need no value.
    pub(super) fn choose(&mut self, trail: &mut Trail, is_transient: &[bool]) -> Option<Atom> {
        // What the cursors pass from here on is fixed on the current level, so undoing that level must bring them back.
        self.cursors_by_level.resize(trail.level(), self.cursors);
        if self.model_first
            && let Some(atom) = self.choose_in_model(trail)
        {
            return Some(atom);
        }
        while let Some(variable) = self.activities.pop() {
            trail.charge(tuning::WORK_PER_HEAP_POP);
            if trail.is_open(Lit::positive(variable)) {
                return Some(self.phase(variable).into());
            }
        }
        self.choose_in_model(trail).or_else(|| self.choose_in_encoding(trail, is_transient))
    }

    fn phase(&self, variable: usize) -> Lit {
        let target = self.targets[variable].filter(|_| self.follows_targets);
        Lit::positive(variable).signed(target.unwrap_or(self.saved[variable]))
    }

    fn choose_in_model(&mut self, trail: &mut Trail) -> Option<Atom> {
        let is_open = |operand: Operand| trail.bounds(operand).0 < trail.bounds(operand).1;
        self.cursors.model += self.model[self.cursors.model..].iter().take_while(|&&operand| !is_open(operand)).count();
        let window = &self.model[self.cursors.model..];
        let width = (tuning::COMPARISONS_PER_DESCENT / self.model.len().max(1))
            .clamp(tuning::LEAST_BRANCHING_WINDOW, tuning::BRANCHING_WINDOW);
        let window = match window.first()? {
            Operand::Lit(lit) => return Some(self.phase(lit.variable()).into()),
            Operand::Int(_) => &window[..window.len().min(width)],
        };
        let (mut best, mut work) = (None, window.len());
        for &operand in window.iter().filter(|&&operand| is_open(operand)) {
            let Operand::Int(var) = operand else { continue };
            let integer = &self.integers[var.variable()];
            let score = if integer.values.is_empty() {
                (true, if integer.prefers_high { -trail.upper(var) } else { trail.lower(var) } as f32)
            } else {
                let is_small = integer.values.len() <= tuning::MOST_VALUES_TO_COUNT;
                work += if is_small { integer.values.len() } else { 0 };
                let size = match is_small {
                    true => integer.values.iter().filter(|value| !trail.is_false(value.1)).count() as f32,
                    false => trail.upper(var).abs_diff(trail.lower(var)) as f32,
                };
                (false, size / (1.0 + integer.weight))
            };
            if best.is_none_or(|(least, _)| score < least) {
                best = Some((score, var));
            }
        }
        trail.charge(2 * tuning::WORK_PER_TERM * work);
        best.map(|(_, var)| self.split(var, trail))
    }

    fn choose_in_encoding(&mut self, trail: &Trail, is_transient: &[bool]) -> Option<Atom> {
        // A bound literal follows its variable, and so does the literal of a value.
        let is_free = |&variable: &usize| {
            let lit = Lit::positive(variable);
            trail.is_open(lit) && !is_transient[variable] && trail.meaning(lit).is_none() && self.owners[variable] == 0
        };
        if let Some(variable) = (self.cursors.booleans..trail.boolean_count()).find(is_free) {
            self.cursors.booleans = variable;
            return Some(self.phase(variable).into());
        }
        self.cursors.booleans = trail.boolean_count();
        let is_open = |&variable: &usize| !trail.is_fixed(IntVar::positive(variable));
        self.cursors.integers = (self.cursors.integers..trail.integer_count()).find(is_open)?;
        Some(self.split(IntVar::positive(self.cursors.integers), trail))
    }

    /// A decision on a positive variable that is not fixed.
    fn split(&mut self, var: IntVar, trail: &Trail) -> Atom {
        let (integer, view) = (&self.integers[var.variable()], View::from(var));
        let (lower, upper) = (trail.lower(var), trail.upper(var));
        let target = integer.target.filter(|target| self.follows_targets && (lower..=upper).contains(target));
        // Trying the values of a wide domain in turn can take a conflict for each.
        let is_wide = upper.abs_diff(lower) > tuning::WIDEST_DOMAIN_TO_ENUMERATE;
        let bisects = (self.bisects && (is_wide || integer.values.is_empty()))
            || (is_wide && integer.weight > 0.0 && self.random.bool());
        if !integer.values.is_empty() && (target.is_some() || !bisects) {
            let first = integer.values.partition_point(|value| value.0 < lower);
            let last = integer.values.partition_point(|value| value.0 <= upper);
            let open = || integer.values[first..last].iter().filter(|value| trail.is_open(value.1));
            let was_true = |lit: Lit| self.saved[lit.variable()] == lit.is_positive();
            let choice = (open().find(|value| Some(value.0) == target))
                .or_else(|| open().find(|value| was_true(value.1)))
                .or_else(|| if integer.prefers_high { open().next_back() } else { open().next() });
            return choice.expect("the bounds are values, and are open").1.into();
        }
        match target {
            Some(target) if target > lower => view.at_least(target),
            Some(target) => view.at_most(target),
            None if bisects => {
                let middle = lower + (upper.abs_diff(lower) / 2) as i64;
                let goes_high = integer.prefers_high != (self.random.u8(..tuning::BISECTIONS_PER_FLIP) == 0);
                if goes_high { view.at_least(middle + 1) } else { view.at_most(middle) }
            }
            None if integer.prefers_high => view.at_least(upper),
            None => view.at_most(lower),
        }
    }
}
