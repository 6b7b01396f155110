//! `arcwise algorithms`.

use std::io::{self, Write};

use arcwise::{Algorithm, Family, Setting};
use serde_json::json;

use crate::print::{Out, json};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: &Arguments, out: &mut Out) -> io::Result<()> {
    if arguments.json {
        let entry = |&algorithm: &Algorithm| {
            let settings = Setting::ALL.iter().map(|setting| (setting.name(), setting.values(algorithm)));
            json!({
                "name": algorithm.name(),
                "solve": true,
                "filter": algorithm.can_filter(),
                "summary": algorithm.summary(),
                "settings": settings.filter(|(_, values)| !values.is_empty()).collect::<serde_json::Value>(),
            })
        };
        let mut object = json::Object::new(out);
        object.field("algorithms", Algorithm::ALL.iter().map(entry).collect::<Vec<_>>())?;
        return object.end();
    }
    for family in Algorithm::ALL.chunk_by(|a, b| a.family() == b.family()) {
        let commands = if family[0].can_filter() { "solve, filter" } else { "solve" };
        writeln!(out, "{} ({commands})", title(family[0].family()))?;
        family.iter().try_for_each(|algorithm| writeln!(out, "  {algorithm:<10} {}", algorithm.summary()))?;
        writeln!(out)?;
    }
    writeln!(out, "To solve with a consistency is to maintain it during search: ac3d is MAC-3d.\n")?;
    writeln!(out, "Settings follow a name, as in ac3:arc-order=lexicographic:variable-order=size")?;
    Setting::ALL.iter().try_for_each(|&setting| print_setting(setting, out))
}

/// Prints each set of values that `setting` has, with the algorithms that take it.
fn print_setting(setting: Setting, out: &mut Out) -> io::Result<()> {
    let mut groups: Vec<(Vec<&str>, Vec<&str>)> = Vec::new();
    for &algorithm in Algorithm::ALL {
        let values = setting.values(algorithm);
        match groups.iter_mut().find(|(known, _)| *known == values) {
            Some((_, names)) => names.push(algorithm.name()),
            None => groups.push((values, vec![algorithm.name()])),
        }
    }
    for (values, names) in groups.iter().filter(|(values, _)| !values.is_empty()) {
        writeln!(out, "  {:<17} {}\n{:20}for {}", setting.name(), values.join(", "), "", names.join(" "))?;
    }
    Ok(())
}

fn title(family: Family) -> &'static str {
    match family {
        Family::Tuned => "Tuned engines",
        Family::Classic => "Arc consistency, for hard binary networks",
        Family::Lazy => "Lazy arc consistency, for hard binary networks",
        Family::Search => "Searches, for hard binary networks",
        Family::Soft => "Soft consistencies, for any network",
        Family::MaxCsp => "Max-CSP, for binary networks whose costs are 0 or 1",
        _ => "Others",
    }
}
