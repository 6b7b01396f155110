//! Random XCSP3 models of 25 to 45 variables. Most are built around a planted solution.

use anyhow::{Context, Result};
use csp_core::Network;
use csp_formats::{Format, ReadOptions};
use fastrand::Rng;

use super::constraints::{KINDS, RARE_KINDS, Sizes, Writer};
use crate::compare::pick;

/// How often a constraint is drawn again in the hope that the planted solution meets it.
const ATTEMPTS: usize = 40;

pub(super) fn read(text: &str) -> Result<Network> {
    let problem = csp_formats::read_str(text, &ReadOptions::new().format(Format::Xcsp3));
    Ok(problem.with_context(|| format!("cannot read a drawn model:\n{text}"))?.into_network())
}

/// A model, which has reified, nested and rare constraints unless it `is_portable`.
pub(super) fn model(random: &mut Rng, is_portable: bool) -> Result<String> {
    let sizes = Sizes { nodes: random.usize(4..=7), items: random.usize(8..=16), values: random.usize(3..=9) };
    let planted = plant(random, sizes);
    let (kinds, nested_percent) =
        if is_portable { (KINDS.to_vec(), 0) } else { ([KINDS, RARE_KINDS, RARE_KINDS].concat(), 35) };
    let mut writer = Writer { random, sizes };
    let mut constraints = String::new();
    for _ in 0..writer.random.usize(3..=16) {
        let kind = pick(writer.random, &kinds);
        let (is_nested, may_fail) = (writer.random.u8(..100) < nested_percent, writer.random.u8(..100) < 4);
        for _ in 0..ATTEMPTS {
            let constraint = if is_nested { writer.nested(kind) } else { kind(&mut writer) };
            if may_fail || !read(&instance(sizes, &constraint, None))?.cost(&planted)?.is_forbidden() {
                constraints += &format!("    {constraint}\n");
                break;
            }
        }
    }
    Ok(instance(sizes, &constraints, Some(&writer.objective())))
}

/// A value index for each variable: `p` is one cycle and `q` its inverse.
fn plant(random: &mut Rng, sizes: Sizes) -> Vec<usize> {
    let mut tour: Vec<usize> = (0..sizes.nodes).collect();
    random.shuffle(&mut tour);
    let mut indexes = vec![0; 2 * sizes.nodes];
    for (&from, &to) in tour.iter().zip(tour.iter().cycle().skip(1)) {
        (indexes[from], indexes[sizes.nodes + to]) = (to, from);
    }
    for (count, values) in [(sizes.items, sizes.values), (Sizes::FLAGS, 2), (Sizes::TOTALS, 8)] {
        indexes.extend((0..count).map(|_| random.usize(..values)));
    }
    indexes
}

fn instance(sizes: Sizes, constraints: &str, objective: Option<&str>) -> String {
    let arrays = [
        ("p", sizes.nodes, format!("0..{}", sizes.nodes - 1)),
        ("q", sizes.nodes, format!("0..{}", sizes.nodes - 1)),
        ("x", sizes.items, format!("0..{}", sizes.values - 1)),
        ("b", Sizes::FLAGS, "0 1".to_owned()),
        ("y", Sizes::TOTALS, "-1..7 9 12..40".to_owned()),
    ];
    let variables =
        arrays.map(|(id, len, values)| format!("    <array id=\"{id}\" size=\"[{len}]\"> {values} </array>\n"));
    let (kind, objectives) = match objective {
        Some(objective) => ("COP", format!("  <objectives> {objective} </objectives>\n")),
        None => ("CSP", String::new()),
    };
    format!(
        "<instance format=\"XCSP3\" type=\"{kind}\">\n  <variables>\n{}  </variables>\n  \
         <constraints>\n{constraints}  </constraints>\n{objectives}</instance>\n",
        variables.concat()
    )
}
