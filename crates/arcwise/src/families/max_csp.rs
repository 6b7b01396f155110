//! The searches of `maxcsp`.

use csp_core::{Network, Outcome};
use maxcsp::{ValueOrder, VariableOrder};

use crate::error::Refusal;
use crate::{Obstacle, Options, Setting};

pub(super) fn solve(network: &Network, options: &Options) -> Result<Outcome, Refusal> {
    let algorithm = maxcsp::Algorithm::from_name(options.algorithm.name()).expect("both crates use one name");
    let settings = &options.variant;
    let options = maxcsp::Options::new().algorithm(algorithm).control(options.control.clone());
    let options =
        settings.apply(options, Setting::VariableOrder, VariableOrder::from_name, maxcsp::Options::variable_order);
    let options = settings.apply(options, Setting::ValueOrder, ValueOrder::from_name, maxcsp::Options::value_order);
    // The crate's own messages end in advice for those who use it alone.
    maxcsp::solve(network, &options).map_err(|error| match error {
        maxcsp::Error::NotBinary { label, arity, .. } => {
            Refusal::new(Obstacle::Arity, format_args!("term {label} has {arity} variables, and not two at most"))
        }
        maxcsp::Error::Hard { label, .. } => Refusal::new(Obstacle::HardTerm, format_args!("term {label} is hard")),
        maxcsp::Error::Weighted { label, .. } => {
            Refusal::new(Obstacle::WeightedTerm, format_args!("term {label} has a cost other than 0 and 1"))
        }
        maxcsp::Error::TooLarge { .. } => {
            Refusal::new(Obstacle::Other, "it has too many values to keep counts for each")
        }
        _ => Refusal::new(Obstacle::Other, error),
    })
}
