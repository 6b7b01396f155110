//! A trace as JSON, which is also what the page reads. Variables and values go by their indexes.

use std::collections::BTreeMap;

use arcwise::csp_core::binary::{Cause, Label, Pending, Step};
use arcwise::{Cost, Family, Network, TermId, VarId};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::Run;

/// A constraint comes with its table if neither domain is larger than this, until so many costs have been listed.
const MOST_TABLE_SIDE: usize = 20;
const MOST_TABLE_COSTS: usize = 200_000;

#[derive(Serialize)]
struct Document<'a> {
    network: Value,
    runs: Vec<RunEntry<'a>>,
}

#[derive(Serialize)]
struct RunEntry<'a> {
    algorithm: &'a str,
    summary: &'a str,
    kind: &'a str,
    search: bool,
    status: &'a str,
    checks: Option<u64>,
    nodes: Option<u64>,
    events: Events<'a>,
}

/// Turns one step at a time into JSON, so that a long run is never held as a tree.
struct Events<'a>(&'a Network, &'a [Step]);

impl Serialize for Events<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|&step| event(self.0, step)))
    }
}

pub(super) fn write<'a>(network: &'a Network, runs: &'a [Run]) -> String {
    let entry = |run: &'a Run| RunEntry {
        algorithm: &run.name,
        summary: run.summary,
        kind: match run.family {
            Family::Lazy => "lazy",
            Family::Soft => "soft",
            Family::MaxCsp => "max-csp",
            _ => "hard",
        },
        search: run.is_search,
        status: run.end.map_or("cut", |end| end.status),
        checks: run.end.and_then(|end| end.checks),
        nodes: run.end.and_then(|end| end.nodes),
        events: Events(network, &run.steps),
    };
    let document = Document { network: describe(network), runs: runs.iter().map(entry).collect() };
    serde_json::to_string(&document).expect("every key is a string")
}

/// The network as the algorithms see it: the terms on each scope are added up.
fn describe(network: &Network) -> Value {
    let mut scopes: BTreeMap<Vec<VarId>, Vec<TermId>> = BTreeMap::new();
    for (id, term) in network.terms() {
        let mut scope = term.scope().to_vec();
        scope.sort_unstable();
        scopes.entry(scope).or_default().push(id);
    }
    let total = |scope: &[VarId], tuple: &[usize]| {
        let term_cost = |&id: &TermId| match *tuple {
            [a, b] if network.term(id).scope() != scope => network.term_cost(id, &[b, a]),
            _ => network.term_cost(id, tuple),
        };
        let costs = scopes.get(scope).into_iter().flatten().map(term_cost);
        cost(costs.fold(Cost::ZERO, |sum, cost| sum + cost).under(network.top()))
    };
    let indexes = |x: VarId| 0..network.domain(x).len();
    let variable = |x: VarId| {
        let value = |a| match network.domain(x).value(a) {
            arcwise::Value::Integer(number) => integer(number.into()),
            symbol => symbol.to_string().into(),
        };
        let (values, costs): (Vec<_>, Vec<_>) = indexes(x).map(|a| (value(a), total(&[x], &[a]))).unzip();
        json!({"name": network.variable_name(x), "values": values, "costs": costs})
    };
    let (mut constraints, mut listed) = (Vec::new(), 0);
    for (scope, terms) in &scopes {
        let [x, y] = scope[..] else { continue };
        let fits = indexes(x).len().max(indexes(y).len()) <= MOST_TABLE_SIDE && listed < MOST_TABLE_COSTS;
        let row = |a| indexes(y).map(|b| total(scope, &[a, b])).collect::<Vec<_>>();
        let costs = fits.then(|| indexes(x).map(row).collect::<Vec<_>>());
        listed += if fits { indexes(x).len() * indexes(y).len() } else { 0 };
        let names: Vec<&str> = terms.iter().filter_map(|&id| network.term(id).name()).collect();
        constraints.push(json!({"scope": [x.index(), y.index()], "names": names, "costs": costs}));
    }
    let units = network.units();
    json!({
        "name": network.name(),
        "units": {"decimals": units.decimals(), "offset": integer(units.offset()), "maximising": units.is_maximising()},
        "top": cost(network.top()),
        "constant": total(&[], &[]),
        "variables": network.variables().map(variable).collect::<Vec<_>>(),
        "constraints": constraints,
    })
}

fn event(network: &Network, step: Step) -> Value {
    let between =
        |name: &str, value: Label, other: VarId| json!({"event": name, "value": label(value), "other": other.index()});
    let pair =
        |name: &str, value: Label, with: Label| json!({"event": name, "value": label(value), "with": label(with)});
    let costing = |mut event: Value, amount: Cost| {
        event["cost"] = cost(amount);
        event
    };
    match step {
        Step::Queued(pending) => waiting("queued", pending),
        Step::Dequeued(pending) => waiting("dequeued", pending),
        Step::Revision(x, y) => json!({"event": "revision", "variable": x.index(), "other": y.index()}),
        Step::Check(value, with, amount) => costing(pair("check", value, with), amount),
        Step::Support(value, with) => pair("support", value, with),
        Step::FullSupport(value, with) => pair("full-support", value, with),
        Step::Activation(value) => json!({"event": "activation", "value": label(value)}),
        Step::Removal(value, cause) => removal(network, value, cause),
        Step::Wipeout(Some(x)) => json!({"event": "wipeout", "variable": x.index()}),
        Step::Wipeout(None) => json!({"event": "wipeout"}),
        Step::Projection(value, other, amount) => costing(between("projection", value, other), amount),
        Step::Extension(value, other, amount) => costing(between("extension", value, other), amount),
        Step::UnaryProjection(x, amount) => {
            costing(json!({"event": "unary-projection", "variable": x.index()}), amount)
        }
        Step::Conflict(value, other) => between("conflict", value, other),
        Step::DirectedCount(value, other) => between("directed-count", value, other),
        Step::DirectedDiscount(value, other) => between("directed-discount", value, other),
        Step::Bound(amount) => costing(json!({"event": "bound"}), amount),
        Step::Assignment(value) => json!({"event": "assignment", "value": label(value)}),
        Step::Backtrack => json!({"event": "backtrack"}),
        Step::Solution(amount) => costing(json!({"event": "solution"}), amount),
        _ => json!({"event": "other"}),
    }
}

fn waiting(name: &str, pending: Pending) -> Value {
    match pending {
        Pending::Arc(x, y) => json!({"event": name, "item": "arc", "variable": x.index(), "other": y.index()}),
        Pending::Variable(x) => json!({"event": name, "item": "variable", "variable": x.index()}),
        Pending::Raised(x) => json!({"event": name, "item": "raised", "variable": x.index()}),
        Pending::Removed(value) => json!({"event": name, "item": "removed", "value": label(value)}),
        Pending::Demand(value, y) => {
            json!({"event": name, "item": "demand", "value": label(value), "other": y.index()})
        }
        _ => json!({"event": "other"}),
    }
}

fn removal(network: &Network, value: Label, cause: Cause) -> Value {
    let (name, detail) = match cause {
        Cause::Unary(term) => ("unary", Some(("term", network.term_label(term).into()))),
        Cause::NoSupport(other) => ("no-support", Some(("other", other.index().into()))),
        Cause::Decision => ("decision", None),
        Cause::Bound => ("bound", None),
        _ => ("inference", None),
    };
    let mut event = json!({"event": "removal", "value": label(value), "cause": name});
    if let Some((key, detail)) = detail {
        event[key] = detail;
    }
    event
}

fn label((variable, index): Label) -> [usize; 2] {
    [variable.index(), index]
}

/// Null stands for a forbidden cost.
fn cost(cost: Cost) -> Value {
    if cost.is_forbidden() { Value::Null } else { integer(cost.get().into()) }
}

/// JavaScript rounds a number from 2⁵³ up, so such a one goes as a string.
fn integer(number: i128) -> Value {
    if number.unsigned_abs() < 1 << 53 { (number as i64).into() } else { number.to_string().into() }
}
