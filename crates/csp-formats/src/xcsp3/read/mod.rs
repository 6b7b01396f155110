//! Reading an instance.

mod arguments;
mod constraints;
mod formula;
mod hybrid;
mod instance;
mod kinds;
mod objective;
mod operands;
mod saturate;
mod scope;
mod structure;
mod tables;
mod terms;
mod variables;

use super::budget::Budget;
use super::xml;
use crate::ReadError;
use crate::builder::Builder;
use crate::input::Input;

pub(crate) fn read(input: &mut Input<'_>, builder: &mut Builder) -> Result<(), ReadError> {
    let source = input.rest_as_text()?;
    let budget = Budget::new(builder.limits);
    let read = xml::parse(&source, &budget).and_then(|root| instance::read(&root, &mut builder.network, &budget));
    read.map_err(|fault| fault.locate(&source))
}
