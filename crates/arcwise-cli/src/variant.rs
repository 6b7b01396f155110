//! The value of `--algorithm`: a name, and after it any settings, as in `ac3:arc-order=lexicographic`.

use std::ffi::OsStr;

use arcwise::{Algorithm, Variant};
use clap::builder::{PossibleValue, TypedValueParser};

use crate::input::one_of;

/// Leaves the name to a parser of possible values, which suggests the nearest one.
#[derive(Clone, Debug)]
pub(crate) struct VariantParser;

impl TypedValueParser for VariantParser {
    type Value = Variant;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Variant, clap::Error> {
        let name = value.to_str().and_then(|text| text.split(':').next()).map_or(value, OsStr::new);
        one_of(Algorithm::ALL.iter().copied(), Algorithm::name).parse_ref(command, argument, name)?;
        str::parse::<Variant>.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Algorithm::ALL.iter().map(|algorithm| algorithm.name().into())))
    }
}
