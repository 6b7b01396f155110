//! Constraints on the word that a list spells: `regular`, `mdd` and `stretch`.

use csp_core::{Automaton, Expr, Operator, Regular, Relation, Transition};
use rustc_hash::FxHashMap;

use super::Constraints;
use crate::xcsp3::cursor::Cursor;
use crate::xcsp3::fault::{Fault, Parsed};
use crate::xcsp3::read::operands::{Operands, Test};
use crate::xcsp3::xml::Node;

/// What a transition weighs in table entries: it is read, sorted and stored.
const TRANSITION: usize = 6;

/// The automata read so far, each with the labels that it reads. Equal texts give one automaton.
///
/// The key is the text of the transitions, then the start and the final states, which a diagram lacks.
pub(super) type Automata<'a> = FxHashMap<(&'a str, Vec<String>), (Automaton, Vec<Expr>)>;

impl<'a> Constraints<'a> {
    /// `<regular>` or `<mdd>`.
    pub(super) fn regular(&mut self, node: &'a Node<'a>, operands: Operands<'_>) -> Parsed<()> {
        let mut ends = Vec::new();
        if node.name == "mdd" {
            node.allow_children(&["list", "transitions"])?;
        } else {
            node.allow_children(&["list", "transitions", "start", "final"])?;
            ends.push(operands.word(node.required("start")?)?);
            ends.extend(operands.words(node.required("final")?)?);
        }
        let transitions = node.required("transitions")?;
        let key = (&*transitions.text, ends.iter().map(|&state| state.to_owned()).collect());
        let (automaton, labels) = match self.automata.get(&key) {
            Some(known) => known.clone(),
            None => {
                let read = automaton(&transitions.text, &ends, operands).map_err(|fault| fault.within(transitions))?;
                if !transitions.text.contains('%') {
                    self.automata.insert(key, read.clone());
                }
                read
            }
        };
        let list = self.terms.alike(operands.list(node.required("list")?)?, &labels)?;
        self.terms.require(Relation::Regular(Regular::new(list, automaton)), "")
    }

    /// The automaton has a state for each value and each length that a run of it has so far.
    pub(super) fn stretch(&mut self, node: &Node<'_>, operands: Operands<'_>) -> Parsed<()> {
        node.allow_children(&["list", "values", "widths", "patterns"])?;
        let (list, given) = (operands.list(node.required("list")?)?, operands.values(Some(node.required("values")?))?);
        let values = operands.integers(&given)?;
        let widths = node.required("widths")?;
        let patterns =
            node.child("patterns").map(|patterns| operands.integers(&operands.tuples(patterns, 2)?.concat()));
        let patterns = patterns.transpose()?;
        operands.budget.store(values.len().saturating_mul(list.len() + 1).saturating_mul(TRANSITION))?;
        let state = |value: usize, length: usize| (value * (list.len() + 1) + length) as u32;
        let (mut transitions, mut finals): (Vec<Transition>, _) = (Vec::new(), vec![0]);
        for (at, width) in operands.arguments_of(widths, values.len())?.into_iter().enumerate() {
            let test = width.into_test().map_err(|fault| fault.within(widths))?;
            let Some(width) = test.into_condition() else { return Err(widths.invalid("expected ranges in <widths>")) };
            let longest = (1..=list.len()).rfind(|&length| width.holds(length as i64)).unwrap_or(0);
            let may_follow = |&next: &usize| {
                values[next] != values[at]
                    && patterns.as_ref().is_none_or(|all| all.chunks(2).any(|pair| pair == [values[at], values[next]]))
            };
            operands.budget.work(values.len() * (1 + patterns.as_ref().map_or(0, Vec::len) / 16))?;
            let followers: Vec<usize> = (0..values.len()).filter(may_follow).collect();
            operands.budget.store(longest.saturating_mul(followers.len() * TRANSITION))?;
            for length in 1..=longest {
                transitions.push((if length == 1 { 0 } else { state(at, length - 1) }, values[at], state(at, length)));
                if width.holds(length as i64) {
                    finals.push(state(at, length));
                    transitions.extend(followers.iter().map(|&next| (state(at, length), values[next], state(next, 1))));
                }
            }
        }
        let relation = Regular::new(self.terms.alike(list, &given)?, Automaton::new(0, transitions, finals));
        self.terms.require(Relation::Regular(relation), "")
    }
}

/// Reads `(a,0,b)(b,1..3,c)`. `ends` names the start and then the final states, and is empty for a diagram.
///
/// Also gives one label that is an integer and one that is a symbol, where there are such.
fn automaton<'t>(text: &'t str, ends: &[&'t str], operands: Operands<'_>) -> Parsed<(Automaton, Vec<Expr>)> {
    let mut states: FxHashMap<&str, u32> = FxHashMap::default();
    let mut number = |state: &'t str| {
        let fresh = states.len() as u32;
        *states.entry(state).or_insert(fresh)
    };
    let (mut cursor, mut transitions, mut samples) = (Cursor::new(text), Vec::new(), [None, None]);
    let mut labels = Vec::new();
    while !cursor.at_end() {
        cursor.expect("(")?;
        let from = number(cursor.word()?);
        cursor.expect(",")?;
        read_labels(&mut cursor, operands, &mut labels)?;
        cursor.expect(",")?;
        let to = number(cursor.word()?);
        cursor.expect(")")?;
        operands.budget.store(labels.len() * TRANSITION)?;
        for label in labels.drain(..) {
            let integer = operands
                .variables
                .value(&label)
                .ok_or_else(|| Fault::invalid("expected a value in each transition"))?;
            transitions.push((from, integer, to));
            let is_symbol = !matches!(label, Expr::Constant(_));
            samples[usize::from(is_symbol)] = Some(label);
        }
        operands.budget.end_constraint();
    }
    let automaton = match ends {
        [] => Automaton::from_diagram(transitions)?,
        [start, finals @ ..] => Automaton::new(number(start), transitions, finals.iter().map(|state| number(state))),
    };
    Ok((automaton, samples.into_iter().flatten().collect()))
}

/// Reads a value, a range or a set.
fn read_labels(cursor: &mut Cursor<'_>, operands: Operands<'_>, into: &mut Vec<Expr>) -> Parsed<()> {
    if !cursor.at_set() {
        return operands.item(cursor, into, 0);
    }
    match operands.membership(Operator::In, cursor, 0)? {
        Test::Within(set) => operands.expand(&set, into)?,
        Test::Among(_, members) => into.extend(members),
        Test::Compare(_, label) => into.push(label),
    }
    Ok(())
}
