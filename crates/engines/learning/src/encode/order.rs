//! Lexicographic order and value precedence, as chains of literals along the list.

use csp_core::{Lex, Precedence};

use super::{Encoded, Encoder, Polarity, Posting};
use crate::solver::Lit;

impl Encoder<'_> {
    pub(super) fn imply_lex(&mut self, posting: Posting<'_>, relation: &Lex) -> Encoded<()> {
        let lists = relation.lists().iter().map(|list| self.operands(posting, list)).collect::<Encoded<Vec<_>>>()?;
        for pair in lists.windows(2) {
            self.solver.spend()?;
            // True if the order is still to be settled at this position.
            let mut is_tied = posting.condition;
            for (left, right) in pair[0].iter().zip(&pair[1]) {
                let difference = left.minus(right)?;
                self.imply_at_most(is_tied, &difference, 0);
                let is_less = self.at_most(&difference, -1, Polarity::Both);
                is_tied = self.and([is_tied, !is_less], Polarity::Both);
            }
            if relation.is_strict() {
                self.solver.add_clause([!is_tied]);
            }
        }
        Ok(())
    }

    pub(super) fn imply_precedence(&mut self, posting: Posting<'_>, relation: &Precedence) -> Encoded<()> {
        // For each value, true only if an earlier operand has taken it.
        let mut is_seen = vec![Lit::FALSE; relation.values().len()];
        for operand in self.operands(posting, relation.operands())? {
            self.solver.spend()?;
            let operand = if operand.terms().len() > 1 { self.view(&operand)?.into() } else { operand };
            for (at, &value) in relation.values().iter().enumerate().rev() {
                let takes = self.single_equals(&operand, value);
                if at > 0 {
                    self.solver.add_clause([!posting.condition, !takes, is_seen[at - 1]]);
                }
                is_seen[at] = self.or([is_seen[at], takes], Polarity::Both);
            }
        }
        if relation.is_covered() {
            is_seen.into_iter().for_each(|lit| self.solver.add_clause([!posting.condition, lit]));
        }
        Ok(())
    }
}
