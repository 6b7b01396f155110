//! Writing `<var>` and `<array>`.

use std::io::{self, Write};

use csp_core::{Domain, Network, VarId};
use quick_xml::escape::escape;
use rustc_hash::FxHashMap;

use super::plan::spaced;
use crate::xcsp3::names::Names;

/// Declares the network's own variables. Without `symbols`, each symbol is written as its integer.
pub(super) fn declare(network: &Network, names: &Names, symbols: bool, out: &mut dyn Write) -> io::Result<()> {
    let kind = if symbols { " type=\"symbolic\"" } else { "" };
    for declaration in names.declarations() {
        let variables = declaration.variables.clone().map(VarId::from_index);
        let Some((array, shape)) = &declaration.array else {
            let variable = VarId::from_index(declaration.variables.start);
            let (id, name, domain) = (names.id(variable), network.variable_name(variable), network.domain(variable));
            let note = note((id != name).then_some(name), domain, symbols);
            writeln!(out, "    <var id=\"{id}\"{kind}{note}> {} </var>", values(domain, symbols))?;
            continue;
        };
        write!(out, "    <array id=\"{array}\" size=\"{shape}\"{kind}")?;
        let mut cells: Vec<(&Domain, Vec<&str>)> = Vec::new();
        let mut positions = FxHashMap::default();
        for variable in variables {
            let position = *positions.entry(network.domain(variable)).or_insert(cells.len());
            if position == cells.len() {
                cells.push((network.domain(variable), Vec::new()));
            }
            cells[position].1.push(names.id(variable));
        }
        if let [(domain, ids)] = cells.as_slice()
            && ids.len() == shape.cell_count()
        {
            writeln!(out, "{}> {} </array>", note(None, domain, symbols), values(domain, symbols))?;
            continue;
        }
        writeln!(out, ">")?;
        for (domain, ids) in cells {
            let (note, values) = (note(None, domain, symbols), values(domain, symbols));
            writeln!(out, "      <domain for=\"{}\"{note}> {values} </domain>", ids.join(" "))?;
        }
        writeln!(out, "    </array>")?;
    }
    Ok(())
}

/// The attribute that keeps, for people, a name or symbols that the declaration loses.
fn note(name: Option<&str>, domain: &Domain, symbols: bool) -> String {
    let meanings = (domain.is_symbolic() && !symbols)
        .then(|| spaced((0..domain.len()).map(|index| format!("{}={}", domain.integer(index), domain.value(index)))));
    let parts: Vec<&str> = name.into_iter().chain(meanings.as_deref()).collect();
    let is_unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let text = parts.join(": ").replace(is_unwritable, "\u{fffd}");
    if parts.is_empty() { String::new() } else { format!(" note=\"{}\"", escape(text)) }
}

pub(super) fn values(domain: &Domain, symbols: bool) -> String {
    if symbols {
        return spaced((0..domain.len()).map(|index| domain.value(index)));
    }
    let run = |(low, high): (i64, i64)| if low < high { format!("{low}..{high}") } else { low.to_string() };
    spaced(domain.runs().map(|range| run(range.into_inner())))
}
