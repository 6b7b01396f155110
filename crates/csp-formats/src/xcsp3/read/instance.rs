//! `<instance>`: the sections of a file.

use csp_core::{Cost, Network, Units};

use super::arguments::Arguments;
use super::constraints::Constraints;
use super::operands::Operands;
use super::terms::Terms;
use super::variables::Variables;
use super::{objective, structure};
use crate::xcsp3::budget::Budget;
use crate::xcsp3::fault::Parsed;
use crate::xcsp3::xml::Node;

const SECTIONS: [&str; 4] = ["variables", "constraints", "objectives", "annotations"];

/// Fills `network`.
pub(super) fn read(root: &Node<'_>, network: &mut Network, budget: &Budget) -> Parsed<()> {
    check_outline(root)?;
    let variables = Variables::read(root.required("variables")?, network, budget)?;
    let operands = Operands { variables: &variables, budget, arguments: Arguments::default(), keeps_holes: false };
    let mut constraints = Constraints::new(Terms::new(network, budget));
    let is_weighted = root.attribute("type") == Some("WCSP");
    let mut top = Cost::FORBIDDEN;
    if let Some(section) = root.child("constraints") {
        section.allow_attributes(if is_weighted { &["ub"] } else { &[] })?;
        top = Cost::new(section.number("ub", u64::MAX)?);
        structure::read(section, operands, &mut constraints)?;
        if constraints.terms.has_soft_constraints() && !is_weighted {
            return Err(root.invalid("expected type=\"WCSP\" on an instance whose constraints have a `violationCost`"));
        }
    }
    if let Some(section) = root.child("objectives") {
        objective::read(section, operands, &mut constraints.terms)?;
    }
    if is_weighted {
        network.set_top(top);
        network.set_units(Units::new());
    }
    Ok(())
}

fn check_outline(root: &Node<'_>) -> Parsed<()> {
    if root.name != "instance" {
        return Err(root.invalid(format!("expected <instance>, found <{}>", root.name)));
    }
    if root.child("presentation").is_some() {
        return Err(root.unsupported("XCSP 2, the format before XCSP3,"));
    }
    if let Some(format) = root.attribute("format").filter(|format| !format.eq_ignore_ascii_case("XCSP3")) {
        return Err(root.unsupported(format!("the format `{format}`")));
    }
    match (root.attribute("type"), root.child("objectives")) {
        (Some(kind @ ("CSP" | "WCSP")), Some(section)) => {
            return Err(section.invalid(format!("expected no objective in a {kind}; write type=\"COP\"")));
        }
        (Some("COP"), None) => return Err(root.invalid("expected <objectives> in an instance of type COP")),
        (None | Some("CSP" | "COP" | "WCSP"), _) => {}
        (Some(other), _) => return Err(root.unsupported(format!("an instance of type `{other}`"))),
    }
    for (position, section) in root.children.iter().enumerate() {
        if !SECTIONS.contains(&section.name) {
            return Err(section.unsupported(format!("<{}> inside <instance>", section.name)));
        }
        if root.children[..position].iter().any(|earlier| earlier.name == section.name) {
            return Err(section.invalid(format!("expected one <{}> inside <instance>", section.name)));
        }
    }
    Ok(())
}
