//! Constraints that read a list from one end to the other. Each becomes a chain of small ones, with a variable for the
//! state between them. The chain has no cycle, so arc consistency on its links gives that on the whole.

use csp_core::{Expr, Lex, Operator, Precedence, Regular};
use csp_state::bits;
use rustc_hash::FxHashMap;

use super::Compiler;
use super::syntax::{is_total, to_global};
use super::tables::rows;
use crate::halt::{Filtering, SpendSteps, ensure};
use crate::store::{Values, Var};
use crate::tuning;

impl Compiler<'_, '_> {
    /// Posts the relation, unless an operand may be undefined. The state says whether the rest of a pair is in order.
    pub(super) fn post_lex(&mut self, lex: &Lex, scope: &[Var]) -> Filtering<bool> {
        if !lex.lists().iter().flatten().all(is_total) {
            return Ok(false);
        }
        for pair in lex.lists().windows(2) {
            let mut is_ordered = Expr::Constant((!lex.is_strict()).into());
            for (first, second) in pair[0].iter().zip(&pair[1]).rev() {
                let rest = self.variable_for(&is_ordered)?.expect("a test has two values");
                let compare = |operator| Expr::apply(operator, [to_global(first, scope), to_global(second, scope)]);
                let tied = Expr::apply(Operator::And, [compare(Operator::Eq), Expr::Argument(rest)]);
                is_ordered = Expr::apply(Operator::Or, [compare(Operator::Lt), tied]);
            }
            self.require(&is_ordered)?;
        }
        Ok(true)
    }

    /// Posts the relation if its automaton is deterministic. Otherwise the states would be no function of the word.
    pub(super) fn post_regular(&mut self, regular: &Regular, scope: &[Var]) -> Filtering<bool> {
        let automaton = regular.automaton();
        let step = |state, integer| {
            let moves = automaton.transitions_from(state);
            moves.binary_search_by_key(&integer, |&(_, label, _)| label).ok().map(|at| moves[at].2)
        };
        let is_final = |state| automaton.finals().binary_search(&state).is_ok();
        Ok(automaton.is_deterministic()
            && self.post_automaton(regular.operands(), scope, automaton.start(), step, is_final)?)
    }

    /// The state is the number of the listed values that have occurred.
    pub(super) fn post_precedence(&mut self, precedence: &Precedence, scope: &[Var]) -> Filtering<bool> {
        let ranks: FxHashMap<i64, u32> = precedence.values().iter().copied().zip(0..).collect();
        let step = |seen: u32, integer| match ranks.get(&integer) {
            Some(&rank) => (rank <= seen).then(|| seen.max(rank + 1)),
            None => Some(seen),
        };
        let is_final = |seen| !precedence.is_covered() || seen as usize == ranks.len();
        self.post_automaton(precedence.operands(), scope, 0, step, is_final)
    }

    /// Unfolds an automaton into a table for each operand (Quimper and Walsh, 2006), unless those are too large.
    fn post_automaton(
        &mut self,
        operands: &[Expr],
        scope: &[Var],
        start: u32,
        step: impl Fn(u32, i64) -> Option<u32>,
        is_final: impl Fn(u32) -> bool,
    ) -> Filtering<bool> {
        let Some(operands) = self.with_bits(operands, scope)? else { return Ok(false) };
        // Nothing is posted until every layer is known to fit.
        let (mut states, mut layers) = (vec![start], Vec::new());
        for (position, &var) in operands.iter().enumerate() {
            let tries = states.len().saturating_mul(self.store.size(var));
            if !self.budget.table_bytes.take(tries.saturating_mul(3 * size_of::<u32>())) {
                return Ok(false);
            }
            self.meter.spend_steps(tries * tuning::EXPRESSION_STEPS)?;
            let mut cells = Vec::new();
            for (from, &state) in (0..).zip(&states) {
                for index in bits::members(self.store.words(var)) {
                    let next = step(state, self.store.values(var).integer(index));
                    let next = next.filter(|&next| position + 1 < operands.len() || is_final(next));
                    cells.extend(next.into_iter().flat_map(|next| [from, index as u32, next]));
                }
            }
            states = cells.chunks(3).map(|row| row[2]).collect();
            states.sort_unstable();
            states.dedup();
            cells.chunks_mut(3).for_each(|row| row[2] = states.partition_point(|&state| state < row[2]) as u32);
            ensure(!states.is_empty())?;
            layers.push((var, states.len(), cells));
        }
        ensure(is_final(states[0]))?;
        let mut before = self.add_with_bits(Values::range(0, 1));
        for (var, state_count, cells) in layers {
            let after = self.add_with_bits(Values::range(0, state_count));
            self.post_table_of(rows(3, cells), true, &[before, var, after])?;
            before = after;
        }
        Ok(true)
    }
}
