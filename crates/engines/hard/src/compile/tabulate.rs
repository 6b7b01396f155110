//! Tables made by trying every tuple, within the budget.

use csp_core::{Body, CostFunction, Expr, Relation, TermId};

use super::tables::rows;
use super::{Compiler, Key, Tabulated};
use crate::binary::{Matrix, Rows};
use crate::halt::{Filtering, SpendSteps, ensure};
use crate::propagators::Masks;
use crate::store::{Values, Var};
use crate::tuning;

impl Compiler<'_, '_> {
    /// Pays for trying every tuple of `scope` and keeping the result, if there are at most `most` and the budget allows.
    pub(super) fn afford(&mut self, scope: &[Var], most: usize) -> bool {
        let count = self.tuple_count(scope);
        count <= most && self.budget.evaluations.take(count) && self.afford_bytes(scope)
    }

    fn afford_bytes(&mut self, scope: &[Var]) -> bool {
        let bytes = match self.lens(scope)[..] {
            [rows, columns] => Matrix::bytes(rows, columns),
            // At most half of the tuples are listed, in four bytes a cell.
            _ => 2 * self.tuple_count(scope) * scope.len(),
        };
        self.budget.table_bytes.take(bytes)
    }

    /// Calls `visit` with the indexes and the integers of each tuple of `scope`, in lexicographic order. A call is
    /// charged so many `steps`.
    pub(super) fn for_each_tuple(
        &mut self,
        scope: &[Var],
        steps: usize,
        mut visit: impl FnMut(&[usize], &[i64]),
    ) -> Filtering {
        let values: Vec<&Values> = scope.iter().map(|&var| self.store.values(var)).collect();
        let mut indexes = vec![0; scope.len()];
        let mut integers: Vec<i64> = values.iter().map(|values| values.integer(0)).collect();
        loop {
            self.meter.spend_steps(steps)?;
            visit(&indexes, &integers);
            let Some(moved) = (0..scope.len()).rfind(|&at| indexes[at] + 1 < values[at].len()) else { return Ok(()) };
            for at in moved..scope.len() {
                indexes[at] = if at == moved { indexes[at] + 1 } else { 0 };
                integers[at] = values[at].integer(indexes[at]);
            }
        }
    }

    /// The relation that holds where `test` does, on a scope of at least two variables.
    pub(super) fn tabulate(
        &mut self,
        scope: &[Var],
        steps: usize,
        mut test: impl FnMut(&[usize], &[i64]) -> bool,
    ) -> Filtering<Tabulated> {
        let lens = self.lens(scope);
        if let [first, second] = lens[..] {
            let mut matrix = Rows::new(first, second, false);
            self.for_each_tuple(scope, steps, |tuple, integers| matrix.set(tuple[0], tuple[1], test(tuple, integers)))?;
            return Ok(Tabulated::Matrix(Matrix::new(matrix)));
        }
        let (mut allowed, mut forbidden) = (Vec::new(), Vec::new());
        self.for_each_tuple(scope, steps, |tuple, integers| {
            let cells = if test(tuple, integers) { &mut allowed } else { &mut forbidden };
            cells.extend(tuple.iter().map(|&index| index as u32));
        })?;
        // Without masks, only allowed rows give arc consistency.
        let has_room = Masks::bytes(forbidden.len() / scope.len(), &lens) <= self.budget.mask_bytes.0;
        let lists_allowed = allowed.len() <= forbidden.len() || !has_room;
        self.prepare_rows(rows(scope.len(), if lists_allowed { allowed } else { forbidden }), lists_allowed, &lens)
    }

    /// Posts what `term` forbids as a table, if that is affordable.
    pub(super) fn post_tabulated(&mut self, term: TermId, scope: &[Var]) -> Filtering<bool> {
        let network = self.network;
        let allows = |tuple: &[usize]| !network.term_cost(term, tuple).is_forbidden();
        match *scope {
            _ if self.tuple_count(scope) == usize::MAX => return Ok(false),
            [] => return ensure(allows(&[])).map(|()| true),
            [var] => {
                let test = |_: &_, index| self.meter.spend_steps(tuning::EVALUATION_STEPS).map(|()| allows(&[index]));
                return self.store.retain(var, test).map(|()| true);
            }
            _ => {}
        }
        let key = Key::Term(network.table_key(term));
        if let Some(known) = self.relations.get(&key) {
            return self.post_prepared(known.clone(), scope).map(|()| true);
        }
        let tabulated = match network.term(term).body() {
            Body::Relation(Relation::Distance(condition), _)
                if self.tuple_count(scope) <= tuning::OPAQUE_PAIRS && self.afford_bytes(scope) =>
            {
                self.meter.spend_steps(self.tuple_count(scope))?;
                let (first, second) = (self.store.values(scope[0]), self.store.values(scope[1]));
                let holds = |a, b| condition.holds((first.integer(a) - second.integer(b)).abs());
                Tabulated::Matrix(Matrix::new(Rows::from_fn(first.len(), second.len(), holds)))
            }
            body => {
                let is_listed = matches!(body, Body::Function(CostFunction::Dense(_)));
                if !is_listed
                    && !self.afford(scope, if scope.len() == 2 { tuning::OPAQUE_PAIRS } else { tuning::OPAQUE_TUPLES })
                {
                    return Ok(false);
                }
                self.tabulate(scope, tuning::EVALUATION_STEPS, |tuple, _| allows(tuple))?
            }
        };
        self.relations.insert(key, tabulated.clone());
        self.post_prepared(tabulated, scope).map(|()| true)
    }

    pub(super) fn key_of(&self, expr: &Expr, scope: &[Var]) -> Key<'static> {
        Key::Expression(expr.clone(), scope.iter().map(|&var| self.domain_numbers[var]).collect())
    }

    /// Requires `expr` on `scope` through a table, if there are at most `most` tuples and that is affordable.
    pub(super) fn require_tabulated(&mut self, expr: &Expr, scope: &[Var], most: usize) -> Filtering<bool> {
        if self.tuple_count(scope) > most {
            return Ok(false);
        }
        if let [first, second] = *scope
            && let Some(matrix) = self.matrix_by_classes(expr, first, second)?
        {
            self.post_matrix(first, second, matrix);
            return Ok(true);
        }
        let key = self.key_of(expr, scope);
        if !self.relations.contains_key(&key) {
            if !self.afford(scope, most) {
                return Ok(false);
            }
            let tabulated =
                self.tabulate(scope, tuning::EXPRESSION_STEPS, |_, integers| expr.evaluate(integers) == Some(1))?;
            self.relations.insert(key.clone(), tabulated);
        }
        self.post_prepared(self.relations[&key].clone(), scope).map(|()| true)
    }

    /// The matrix of an expression that sees only a few classes of values in each variable, as `x > 3 => y < 7` does.
    fn matrix_by_classes(&mut self, expr: &Expr, first: Var, second: Var) -> Filtering<Option<Matrix>> {
        let mut parts = [Vec::new(), Vec::new()];
        if collect_unary_parts(expr, &mut parts) != 0b11
            || parts.iter().flatten().any(|part| matches!(part, Expr::Argument(_)))
        {
            return Ok(None);
        }
        let (firsts, seconds) = (self.store.values(first), self.store.values(second));
        self.meter.spend_steps(4 * (firsts.len() + seconds.len()))?;
        let Some((across, down)) = Classes::new(&parts[1], seconds).zip(Classes::new(&parts[0], firsts)) else {
            return Ok(None);
        };
        let (rows, columns) = (down.of_value.len(), across.of_value.len());
        // The classes are so few that this budget counts one tuple in sixty-four: the words to write.
        if !self.budget.evaluations.take(rows * columns / 64) || !self.afford_bytes(&[first, second]) {
            return Ok(None);
        }
        let holds = |a: usize, b: usize| expr.evaluate(&[down.examples[a], across.examples[b]]) == Some(1);
        let small = Rows::from_fn(down.examples.len(), across.examples.len(), holds);
        let wide = Rows::from_fn(small.len(), columns, |class, b| small.row(class)[0] >> across.of_value[b] & 1 != 0);
        let mut matrix = Rows::new(rows, columns, false);
        down.of_value.iter().enumerate().for_each(|(a, &class)| matrix.row_mut(a).copy_from_slice(wide.row(class)));
        Ok(Some(Matrix::new(matrix)))
    }
}

/// Gives the set of arguments in `expr`, and adds to `parts` the largest subexpressions that have only one of the two.
fn collect_unary_parts<'e>(expr: &'e Expr, parts: &mut [Vec<&'e Expr>; 2]) -> usize {
    let before = [parts[0].len(), parts[1].len()];
    let used = match expr {
        Expr::Argument(position) => 1 << position,
        Expr::Apply(_, operands) => operands.iter().fold(0, |used, operand| used | collect_unary_parts(operand, parts)),
        _ => 0,
    };
    if used == 0b01 || used == 0b10 {
        parts[used - 1].truncate(before[used - 1]);
        parts[used - 1].push(expr);
    }
    used
}

/// The values of a variable, sorted by what some expressions on it give.
struct Classes {
    of_value: Vec<usize>,
    examples: Vec<i64>,
}

impl Classes {
    fn new(parts: &[&Expr], values: &Values) -> Option<Self> {
        let mut classes = Self { of_value: Vec::with_capacity(values.len()), examples: Vec::new() };
        let mut signatures = Vec::new();
        for integer in values.integers() {
            let known = signatures.len();
            signatures.extend(parts.iter().map(|part| part.evaluate(&[integer; 2])));
            let class = signatures.chunks(parts.len()).position(|signature| *signature == signatures[known..])?;
            if class < classes.examples.len() {
                signatures.truncate(known);
            } else if class < tuning::VALUE_CLASSES {
                classes.examples.push(integer);
            } else {
                return None;
            }
            classes.of_value.push(class);
        }
        Some(classes)
    }
}
