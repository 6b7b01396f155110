//! AC-5: a scheme into which each constraint plugs its own way to find unsupported values.

mod counters;
mod rules;

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use csp_core::binary::{
    ArcId, ArcView, Context, FilterError, Filtered, Halt, Pending, Propagator, Removal, Session, Step,
};
use csp_core::{Network, VarId};

use counters::SupportCounters;
pub use rules::ArcRule;
use rules::{AntiFunctional, Functional, General, Mapping, Monotonic};

use crate::slots::{expect_room, lost_supports, support_list_bytes};

/// AC-5: reaches arc consistency with a queue of removed values, and asks a [rule](ArcRule) of each arc what follows.
///
/// From Van Hentenryck, Deville and Teng, *A generic arc-consistency algorithm and its specializations*, 1992, as
/// sketched in Barták's lecture on arc consistency. Functional, anti-functional and monotonic constraints take O(d)
/// time each. An expression that compares its two variables is recognised as one of those; [`Ac5`] lets you declare
/// others, or plug in your own rule. Any other constraint takes O(d³), as in AC-3, or O(d²) if you
/// [reduce the scheme to AC-4](Ac5::counting_supports). The queue takes O(nd) space.
///
#[doc = example!(ac5, 32)]
pub fn ac5(network: &Network) -> Result<Filtered, FilterError> {
    Ok(Session::new(network, Ac5::new())?.finish())
}

/// [`ac5`] as a [`Propagator`], with what you know of the constraints.
///
/// A declaration is about all terms on its two variables together. It is believed, so a false one can leave a value with
/// no support or remove one that has. A session is refused if the two variables have no constraint.
///
/// ```
/// use ac_classic::{Ac5, Session, csp_core::Network};
///
/// let mut network = Network::new();
/// let [x, y, z] = network.add_variables(["x", "y", "z"], 0..10_000)?;
/// network.require([x, y], |[x, y]| y == x + 7)?;
/// network.require([y, z], |[y, z]| 1000 * y < z)?;
///
/// let scheme = Ac5::new().functional([x, y], |x| Some(x + 7), |y| Some(y - 7)).monotonic([y, z]);
/// let filtered = Session::new(&network, scheme)?.finish();
/// assert!(filtered.integers(x).eq([0, 1, 2]));
/// assert!(filtered.checks() < 50_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct Ac5 {
    declared: Vec<([VarId; 2], Box<dyn ArcRule + Send>)>,
    counts_supports: bool,
    choices: Vec<Choice>,
    queue: VecDeque<Removed>,
    unsupported: Vec<usize>,
}

/// A removed value, with the arc along which it had no support.
type Removed = (VarId, usize, Option<ArcId>);

/// The rule of one arc.
enum Choice {
    Declared(usize),
    Inferred(Box<dyn ArcRule + Send>),
}

impl Ac5 {
    /// The scheme with nothing declared.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reduces the scheme to AC-4: every arc with no declared rule counts the supports of each value. With nothing
    /// declared it makes exactly the checks of [`ac4`](crate::ac4()), in the same O(ed²) space.
    pub fn counting_supports(self) -> Self {
        Self { counts_supports: true, ..self }
    }

    /// Uses `rule` to find the values of `x` that have no support in `y`. The other direction has a rule of its own.
    pub fn rule(mut self, [x, y]: [VarId; 2], rule: impl ArcRule + Send + 'static) -> Self {
        self.declared.push(([x, y], Box::new(rule)));
        self
    }

    /// Declares that an integer of `x` can go only with its `image` in `y`, and one of `y` only with its `inverse` in
    /// `x`, as in `y = x + 7`. `None` says that it goes with nothing.
    pub fn functional(
        self,
        [x, y]: [VarId; 2],
        image: impl Fn(i64) -> Option<i64> + Send + Sync + 'static,
        inverse: impl Fn(i64) -> Option<i64> + Send + Sync + 'static,
    ) -> Self {
        let (image, inverse): (Mapping, Mapping) = (Arc::new(image), Arc::new(inverse));
        let backward = Functional { image: inverse.clone(), inverse: image.clone() };
        self.rule([x, y], Functional { image, inverse }).rule([y, x], backward)
    }

    /// Declares that an integer of `x` goes with all of `y` but its `image`, and one of `y` with all of `x` but its
    /// `inverse`, as in `y ≠ x + 7`. `None` says that it goes with everything.
    pub fn anti_functional(
        self,
        [x, y]: [VarId; 2],
        image: impl Fn(i64) -> Option<i64> + Send + Sync + 'static,
        inverse: impl Fn(i64) -> Option<i64> + Send + Sync + 'static,
    ) -> Self {
        self.rule([x, y], AntiFunctional { inverse: Arc::new(inverse) })
            .rule([y, x], AntiFunctional { inverse: Arc::new(image) })
    }

    /// Declares that an allowed pair stays allowed when `x` falls or `y` rises, as in `2x < y`.
    pub fn monotonic(self, [x, y]: [VarId; 2]) -> Self {
        self.rule([x, y], Monotonic { is_lower: true }).rule([y, x], Monotonic { is_lower: false })
    }

    /// Asks the rule of `arc` about all values, or about those that `lost` supported, and removes what it names.
    fn apply(&mut self, context: &mut Context<'_>, arc: ArcId, lost: Option<usize>) -> Result<(), Halt> {
        let rule = match &mut self.choices[arc.index()] {
            Choice::Declared(at) => &mut self.declared[*at].1,
            Choice::Inferred(rule) => rule,
        };
        context.report_revision(arc);
        self.unsupported.clear();
        match lost {
            None => rule.find_unsupported(context, arc, &mut self.unsupported)?,
            Some(lost) => rule.after_removal(context, arc, lost, &mut self.unsupported)?,
        }
        let source = context.view().source(arc);
        for &a in &self.unsupported {
            if context.domains().contains(source, a) {
                context.remove_unsupported(arc, a)?;
                context.trace(|| Step::Queued(Pending::Removed((source, a))));
                self.queue.push_back((source, a, Some(arc)));
            }
        }
        Ok(())
    }

    fn drain(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        while let Some((variable, lost, along)) = self.queue.pop_front() {
            context.trace(|| Step::Dequeued(Pending::Removed((variable, lost))));
            for arc in context.view().arcs_to(variable).filter(|arc| Some(arc.reversed()) != along) {
                self.apply(context, arc, Some(lost))?;
            }
        }
        Ok(())
    }

    /// The rules that may have a state to save. Of those that we infer, only the counters do.
    fn stateful_rules(&mut self) -> impl Iterator<Item = &mut Box<dyn ArcRule + Send>> {
        let choices = if self.counts_supports { &mut self.choices[..] } else { &mut [] };
        let inferred = choices.iter_mut().filter_map(|choice| match choice {
            Choice::Inferred(rule) => Some(rule),
            Choice::Declared(_) => None,
        });
        self.declared.iter_mut().map(|(_, rule)| rule).chain(inferred)
    }
}

impl Propagator for Ac5 {
    fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
        let network = view.network();
        let constrained = network.variables().filter(|&variable| view.degree(variable) > 0);
        let values: u128 = constrained.map(|variable| network.domain(variable).len() as u128).sum();
        let lists = if self.counts_supports { support_list_bytes(view) } else { 0 };
        expect_room("AC-5", values * size_of::<Removed>() as u128 + lists)?;
        let mut arcs: Vec<ArcId> = view.arcs().collect();
        arcs.sort_unstable_by_key(|arc| arc.index());
        let infer = |arc| -> Box<dyn ArcRule + Send> {
            if self.counts_supports {
                return Box::new(SupportCounters::default());
            }
            rules::recognise(view, arc).unwrap_or_else(|| Box::new(General))
        };
        self.choices = arcs.into_iter().map(infer).map(Choice::Inferred).collect();
        self.queue.clear();
        for (at, &([x, y], _)) in self.declared.iter().enumerate() {
            if x.max(y).index() >= network.variable_count() {
                return Err(FilterError::refused("a rule of AC-5 is for a variable that the network lacks"));
            }
            let arc = view.find_arc(x, y).ok_or_else(|| {
                let (x, y) = (network.variable_name(x), network.variable_name(y));
                FilterError::refused(format!("a rule of AC-5 is for `{x}` and `{y}`, which have no constraint"))
            })?;
            self.choices[arc.index()] = Choice::Declared(at);
        }
        Ok(())
    }

    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        context.view().arcs().try_for_each(|arc| self.apply(context, arc, None))?;
        self.drain(context)
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        self.queue.clear();
        for index in lost_supports(context.view(), removal) {
            context.trace(|| Step::Queued(Pending::Removed((removal.variable(), index))));
            self.queue.push_back((removal.variable(), index, None));
        }
        self.drain(context)
    }

    fn save(&mut self) {
        self.stateful_rules().for_each(|rule| rule.save());
    }

    fn restore(&mut self) {
        self.stateful_rules().for_each(|rule| rule.restore());
    }

    /// What was declared of a constraint need not hold once it is tighter, so its rules are dropped.
    fn constraint_added(&mut self, view: &ArcView<'_>, arc: ArcId) -> Result<(), FilterError> {
        let (x, y) = (view.source(arc), view.target(arc));
        self.declared.retain(|(scope, _)| *scope != [x, y] && *scope != [y, x]);
        self.prepare(view)
    }
}

impl fmt::Debug for Ac5 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ac5").field("rules", &self.declared.len()).finish_non_exhaustive()
    }
}
