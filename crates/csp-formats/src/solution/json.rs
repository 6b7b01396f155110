//! Our own solution files. Any JSON object with the key `solution` is read, so the answer of `solve --json` is one too.

use std::io::{self, Write};

use csp_core::{Network, Solution, Value};

use super::assignment::Assignment;
use super::given::{Coverage, Given, Indexes};
use crate::ReadError;
use crate::input::Input;
use crate::json::{Lexer, Token, string};

pub(super) fn write(network: &Network, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let objective = network.units().objective(solution.cost()).filter(|_| network.has_objective());
    let objective = objective.map_or_else(|| "null".to_owned(), |objective| objective.to_string());
    write!(out, "{{\n  \"objective\": {objective},\n  \"solution\": {{")?;
    for variable in network.variables() {
        let name = string(network.variable_name(variable), |_, _| false);
        write!(out, "{}\n    {name}: ", if variable.index() == 0 { "" } else { "," })?;
        match solution.value(network, variable) {
            Value::Symbol(symbol) => write!(out, "{}", string(symbol, |_, _| false))?,
            _ => write!(out, "{}", solution.integer(variable))?,
        }
    }
    writeln!(out, "\n  }}\n}}")
}

pub(super) fn read(network: &Network, input: &mut Input<'_>, coverage: Coverage) -> Result<Given, ReadError> {
    let mut lexer = Lexer::new(input)?;
    lexer.open("the keys")?;
    let is_bare =
        network.find_variable(&lexer.text).is_some() && !["status", "objective", "solution"].contains(&&*lexer.text);
    let saved = if is_bare {
        Given::new(values(network, &mut lexer, coverage)?, None)
    } else {
        wrapped(network, &mut lexer, coverage)?
    };
    if lexer.token != Token::End {
        return Err(lexer.unexpected("the end of the file after one JSON object"));
    }
    Ok(saved)
}

/// Reads the rest of an object that has the values under `solution`.
fn wrapped(network: &Network, lexer: &mut Lexer<'_, '_>, coverage: Coverage) -> Result<Given, ReadError> {
    let (mut indexes, mut objective) = (None, None);
    while !lexer.accept(Token::Close)? {
        let key = lexer.word("a key")?;
        let is_solution = key == "solution";
        if is_solution && lexer.token == Token::Word && lexer.text == "null" {
            return Err(ReadError::malformed("`solution` is `null`: the solver found none").at(lexer.position()));
        }
        if is_solution && (indexes.is_some() || lexer.token != Token::Open) {
            return Err(lexer.unexpected("one `solution`, as an object from names to values"));
        }
        if !lexer.accept(Token::Open)? {
            let value = lexer.word("a value")?;
            if key == "objective" && value != "null" {
                objective = Some(value);
            }
        } else if is_solution {
            indexes = Some(values(network, lexer, coverage)?);
        } else {
            lexer.words_to_close(|_| Ok(()))?;
        }
    }
    let missing = || ReadError::malformed("the object has no key `solution`, and does not start with a variable");
    Ok(Given::new(indexes.ok_or_else(missing)?, objective.as_deref()))
}

/// Reads the rest of an object from names to values.
fn values(network: &Network, lexer: &mut Lexer<'_, '_>, coverage: Coverage) -> Result<Indexes, ReadError> {
    let mut assignment = Assignment::new(network, coverage);
    while lexer.token != Token::Close {
        let variable = lexer.look("the name of a variable", |name| Some(assignment.variable(name)))??;
        lexer.advance()?;
        lexer.look("a value", |value| Some(assignment.set(variable, value)))??;
        lexer.advance()?;
    }
    let indexes = assignment.finish()?;
    lexer.advance().map(|()| indexes)
}
