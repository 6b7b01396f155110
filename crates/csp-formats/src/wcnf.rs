//! DIMACS clauses as Max-SAT: `.cnf`, and `.wcnf` with a `p` line or without one.
//!
//! The clauses are all read before any is added, since one decimal weight sets the precision of every cost.

use std::path::Path;

use csp_core::{Cost, Domain, VarId};

use crate::builder::Builder;
use crate::clause::Clauses;
use crate::error::quoted;
use crate::format::without_archive_suffix;
use crate::input::{ExactCosts, Input, Number, is_space, parse_signed, parse_unsigned};
use crate::{Limit, ReadError, Warning};

/// What a `p` line declares.
#[derive(Clone, Copy)]
struct Header {
    is_weighted: bool,
    variables: usize,
    clauses: usize,
    /// The least weight of a hard clause.
    top: Option<Number>,
}

/// The clauses as the file gives them.
#[derive(Default)]
struct Formula {
    /// Each clause ends in 0.
    literals: Vec<i32>,
    count: usize,
    /// The number and the weight of each soft clause. Until the file ends, those above the top are here too.
    soft: Vec<(usize, Number)>,
    variables: usize,
}

pub(crate) fn read(input: &mut Input<'_>, path: Option<&Path>, builder: &mut Builder) -> Result<(), ReadError> {
    let header = if skip_comments(input)? == Some(b'p') { Some(header(input, builder)?) } else { None };
    let suffix = path.and_then(|path| without_archive_suffix(path).extension());
    if header.is_none() && suffix.is_some_and(|suffix| suffix.eq_ignore_ascii_case("cnf")) {
        // Read as the form without a `p` line, each clause would lose its first literal to the weight.
        return Err(ReadError::expected("the line `p cnf VARIABLES CLAUSES`", input.token()?));
    }
    let mut formula = Formula { variables: header.map_or(0, |header| header.variables), ..Formula::default() };
    while skip_comments(input)?.is_some_and(|byte| byte != b'%') {
        let number = formula.count + 1;
        if let Some(header) = header.filter(|header| header.clauses < number) {
            return input.expect_end(format_args!("the {} clauses that the `p` line declares", header.clauses));
        }
        formula.clause(input, header, builder).map_err(|error| error.context(format_args!("in clause {number}")))?;
    }
    match header {
        Some(Header { clauses, .. }) if clauses != formula.count => {
            let message = format!("the `p` line declares {clauses} clauses, but the file ends after {}", formula.count);
            return Err(ReadError::malformed(message));
        }
        None if formula.count == 0 => builder.warn(Warning::new("the file has no clause")),
        _ => {}
    }
    input.discard_rest()?;
    if let Some(top) = header.and_then(|header| header.top) {
        formula.apply_top(top, builder);
    }
    formula.add(builder)
}

/// Shows the first byte of the next token that is not in a comment.
fn skip_comments(input: &mut Input<'_>) -> Result<Option<u8>, ReadError> {
    loop {
        match input.peek()? {
            Some(b'c') => input.skip_line()?,
            other => return Ok(other),
        }
    }
}

fn header(input: &mut Input<'_>, builder: &Builder) -> Result<Header, ReadError> {
    input.parsed("a `p` line, a clause, or a comment that starts with `c`", |token| (token == b"p").then_some(()))?;
    let is_weighted = match &input.field("`cnf` or `wcnf`", |token| Some(token.to_ascii_lowercase()))?[..] {
        b"cnf" => false,
        b"wcnf" => true,
        kind @ (b"cnf+" | b"wcnf+" | b"gcnf" | b"knf" | b"dnf") => {
            return Err(ReadError::unsupported(format!("{} is not read, only `cnf` or `wcnf`", quoted(kind))));
        }
        kind => return Err(ReadError::expected("`cnf` or `wcnf`", kind)),
    };
    let variables = builder.limits.check(Limit::Variables, input.field("the number of variables", parse_unsigned)?)?;
    let clauses = builder.limits.check(Limit::Terms, input.field("the number of clauses", parse_unsigned)?)?;
    let has_top = is_weighted && !input.is_at_line_end()?;
    let top = has_top.then(|| input.field("the weight of hard clauses", Number::parse)).transpose()?;
    input.expect_line_end()?;
    Ok(Header { is_weighted, variables, clauses, top })
}

impl Formula {
    fn clause(&mut self, input: &mut Input<'_>, header: Option<Header>, builder: &Builder) -> Result<(), ReadError> {
        self.soft.extend(weight(input, header)?.map(|weight| (self.count, weight)));
        self.count = builder.limits.check(Limit::Terms, self.count as u64 + 1)?;
        loop {
            let (passed, is_ended) = self.scan(input.window()?);
            input.pass(passed);
            builder.check_room(self.literals.len())?;
            if is_ended {
                return Ok(());
            }
            let literal = literal(input, header)?;
            let number = builder.limits.check(Limit::Variables, literal.unsigned_abs())?;
            self.variables = self.variables.max(number);
            self.literals.push(literal.try_into().map_err(|_| ReadError::unsupported("a literal needs over 32 bits"))?);
            if literal == 0 {
                return Ok(());
            }
        }
    }

    /// The fast way through a clause: literals of known variables, one space apart. Anything else is left to the careful
    /// reader. Gives the bytes passed, and whether the clause is complete.
    fn scan(&mut self, text: &[u8]) -> (usize, bool) {
        let mut passed = 0;
        while let Some(bytes) = text[passed..].first_chunk::<12>() {
            let sign = usize::from(bytes[0] == b' ');
            let first = sign + usize::from(bytes[sign] == b'-');
            let (mut end, mut number) = (first, 0);
            while end < first + 9 && bytes[end].is_ascii_digit() {
                (end, number) = (end + 1, number * 10 + i32::from(bytes[end] - b'0'));
            }
            if end == first || !is_space(bytes[end]) || number as usize > self.variables {
                break;
            }
            self.literals.push(if first > sign { -number } else { number });
            passed += end;
            if number == 0 {
                return (passed, true);
            }
        }
        (passed, false)
    }

    /// Makes hard the clauses whose weight reaches `top`.
    fn apply_top(&mut self, top: Number, builder: &mut Builder) {
        if top.is_negative() || self.soft.iter().any(|(_, weight)| weight.is_negative()) {
            if let Some(count) = self.soft_clauses_of_pysat(top) {
                let mut listed = std::mem::take(&mut self.soft).into_iter().peekable();
                self.soft = (0..count).map(|at| listed.next_if(|soft| soft.0 == at).unwrap_or((at, top))).collect();
                return;
            }
            let message = "with negative weights, a soft clause may reach the weight of hard ones, and is then read as \
                           hard; the form with `h` has no such doubt";
            builder.warn(Warning::new(message));
        }
        self.soft.retain(|(_, weight)| !weight.reaches(top));
    }

    /// PySAT lists the soft clauses first, and its top is their sum plus 1. Negative weights can bring that down to or
    /// below some of them. Gives their number, if the file adds up in this way.
    fn soft_clauses_of_pysat(&self, top: Number) -> Option<usize> {
        const DECIMALS: u32 = 9;
        let scaled = |weight: Number| weight.at(DECIMALS).filter(|exact| !exact.is_cut).map(|exact| exact.scaled);
        let (top, mut count) = (scaled(top)?, self.soft.last().map_or(0, |last| last.0 + 1));
        let listed =
            self.soft.iter().try_fold(scaled(Number::integer(1))?, |sum, soft| sum.checked_add(scaled(soft.1)?))?;
        // The clauses that are not listed weigh exactly the top.
        let mut total = top.checked_mul((count - self.soft.len()) as i128)?.checked_add(listed)?;
        while total != top && count < self.count {
            (total, count) = (total.checked_add(top)?, count + 1);
        }
        (total == top).then_some(count)
    }

    fn add(self, builder: &mut Builder) -> Result<(), ReadError> {
        for number in 1..=self.variables {
            builder.add_variable(format!("x{number}"), Domain::indexes(2))?;
        }
        let costs = ExactCosts::of(self.soft.iter().map(|&(_, weight)| weight), builder)?;
        let (mut clauses, mut soft) = (Clauses::new(builder), self.soft.iter().peekable());
        for (at, clause) in self.literals.split(|&literal| literal == 0).take(self.count).enumerate() {
            let falsified =
                clause.iter().map(|literal| (VarId::from_index(literal.unsigned_abs() as usize - 1), *literal < 0));
            match soft.next_if(|(number, _)| *number == at) {
                Some(&(_, weight)) => clauses.charge(falsified, costs.scaled(weight))?,
                None => clauses.forbid(falsified, Cost::FORBIDDEN)?,
            }
        }
        clauses.set_objective(costs.units()?)
    }
}

/// The weight of the clause that starts here, or `None` if it is marked as hard by `h` or by the top itself.
fn weight(input: &mut Input<'_>, header: Option<Header>) -> Result<Option<Number>, ReadError> {
    if header.is_some_and(|header| !header.is_weighted) {
        return Ok(Some(Number::integer(1)));
    }
    let parse = |token: &[u8]| match token {
        b"h" | b"inf" | b"18446744073709551615" => Some(None),
        _ => Number::parse(token).map(Some),
    };
    let weight = input.parsed("a weight, `h`, or a comment that starts with `c`", parse)?;
    Ok(weight.filter(|weight| header.and_then(|header| header.top) != Some(*weight)))
}

fn literal(input: &mut Input<'_>, header: Option<Header>) -> Result<i64, ReadError> {
    // With no count to check against, only the end of the line shows that a closing 0 is missing.
    let Some(Header { variables, .. }) = header else { return input.field("a literal or 0", parse_signed) };
    skip_comments(input)?;
    let declared = |token: &[u8]| parse_signed(token).filter(|literal| literal.unsigned_abs() <= variables as u64);
    input.parsed(format_args!("0 or a literal of one of the {variables} variables"), declared)
}
