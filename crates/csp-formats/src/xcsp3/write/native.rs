//! Relations as the XCSP3 constraints of the same name.

use std::fmt::Write;

use csp_core::{
    ArgExtremum, BinPacking, Bins, Cardinality, Circuit, Comparison, Condition, Connective, DifferentLists, Domain,
    Element, Expr, Extreme, HybridTable, Lex, Logic, Network, NoOverlap, Operator, Part, Rank, Regular, Relation, Span,
    Target, Tuples, VarId,
};

use super::formula::{as_comparison, members, some_row_passes, test_of, text};
use super::plan::{SMALL_TABLE, spaced};
use super::template::Template;

/// Writes relations on a term's scope, or on a part of it.
pub(super) struct Native<'a> {
    network: &'a Network,
    scope: Vec<VarId>,
    /// The parameter of the template for each variable of `scope`.
    parameters: Vec<usize>,
}

impl<'a> Native<'a> {
    pub(super) fn new(network: &'a Network, scope: &[VarId]) -> Self {
        Self { network, scope: scope.to_vec(), parameters: (0..scope.len()).collect() }
    }

    /// Constraints that all hold exactly where `relation` does, unless it holds a closure on too many tuples.
    pub(super) fn constraints(&self, relation: &Relation) -> Option<Vec<Template>> {
        let kind = relation.kind_name();
        Some(match relation {
            Relation::Supports(tuples) if !tuples.is_empty() && tuples.arity() > 1 => {
                vec![self.table("supports", tuples)]
            }
            Relation::Conflicts(tuples) if !tuples.is_empty() && tuples.arity() > 1 => {
                vec![self.table("conflicts", tuples)]
            }
            Relation::Predicate(_) => self.constraints(&Relation::Supports(self.tabulate(relation)?))?,
            Relation::AllDifferent(relation) => {
                vec![Template::new(kind, self.list("list", relation.operands()) + &except(relation.exceptions()))]
            }
            Relation::Sum(sum) => {
                let (weights, items): (Vec<i64>, Vec<&Expr>) =
                    sum.addends().iter().map(|(weight, item)| (weight, item)).unzip();
                let parts = self.list("list", items) + &tag("coeffs", spaced(weights.iter()));
                self.conditioned(kind, &parts, &Target::Within(sum.condition().clone()))
            }
            Relation::Element(element) if element.indexes().len() == 1 => vec![self.element(element)],
            Relation::DifferentLists(relation) => self.different_lists(relation),
            Relation::Count(count) => self.count(count.operands(), count.values(), count.target()),
            Relation::NValues(relation) => {
                let parts = self.list("list", relation.operands()) + &except(relation.exceptions());
                self.conditioned(kind, &parts, relation.target())
            }
            Relation::Cardinality(relation) => self.cardinality(relation),
            Relation::Lex(lex) => vec![self.lex(lex)],
            Relation::Precedence(relation) => {
                let covered = if relation.is_covered() { " covered=\"true\"" } else { "" };
                let values = format!("<values{covered}> {} </values> ", spaced(relation.values().iter()));
                vec![Template::new(kind, self.list("list", relation.operands()) + &values)]
            }
            Relation::Regular(regular) => vec![self.regular(regular)],
            Relation::Extremum(relation) => {
                self.conditioned(kind, &self.list("list", relation.operands()), relation.target())
            }
            Relation::ArgExtremum(relation) => self.arg_extremum(relation),
            Relation::Channel(channel) if channel.forward() == channel.inverse() => {
                vec![Template::new(kind, self.list("list", channel.forward()))]
            }
            Relation::Channel(channel) => {
                vec![Template::new(kind, self.list("list", channel.forward()) + &self.list("list", channel.inverse()))]
            }
            Relation::Circuit(circuit) => self.circuit(circuit),
            Relation::NoOverlap(relation) => vec![self.no_overlap(relation)],
            Relation::Cumulative(relation) => {
                let tasks = relation.tasks();
                let parts = self.list("origins", tasks.iter().map(|(span, _)| span.origin()))
                    + &self.list("lengths", tasks.iter().map(|(span, _)| span.length()))
                    + &self.list("heights", tasks.iter().map(|(_, height)| height));
                self.conditioned(kind, &parts, relation.target())
            }
            Relation::BinPacking(relation) => self.bin_packing(relation),
            Relation::Hybrid(table) => {
                vec![self.hybrid(table).unwrap_or_else(|| self.intension(&some_row_passes(table)))]
            }
            Relation::Logic(logic) => vec![self.logic(logic)?],
            _ => vec![self.intension(&test_of(relation, &self.domains())?)],
        })
    }

    /// One constraint that holds exactly where `relation` does.
    pub(super) fn constraint(&self, relation: &Relation) -> Option<Template> {
        let mut all = self.constraints(relation)?;
        Some(if all.len() == 1 { all.swap_remove(0) } else { Template::nest("and", &all) })
    }

    fn domains(&self) -> Vec<&Domain> {
        self.scope.iter().map(|&variable| self.network.domain(variable)).collect()
    }

    fn text(&self, expr: &Expr) -> String {
        text(expr, &|position| format!("%{}", self.parameters[position]))
    }

    fn list<'e>(&self, name: &str, items: impl IntoIterator<Item = &'e Expr>) -> String {
        tag(name, spaced(items.into_iter().map(|item| self.text(item))))
    }

    fn intension(&self, test: &Expr) -> Template {
        Template::new("intension", self.text(test))
    }

    /// Conditions that are all met exactly where `target` is. There is one at least, and seldom more.
    fn conditions(&self, target: &Target) -> Vec<String> {
        let compare =
            |comparison: Comparison, limit: String| format!("({},{limit})", Operator::from(comparison).name());
        let set = match target {
            Target::Compare(comparison, limit) => return vec![compare(*comparison, self.text(limit))],
            Target::Within(set) => set,
        };
        if let Some((comparison, limit)) = as_comparison(set) {
            return vec![compare(comparison, limit.to_string())];
        }
        if let Some(set) = set_text(set) {
            return vec![format!("(in,{set})")];
        }
        if let Some(set) = set_text(&set.negated()) {
            return vec![format!("(notin,{set})")];
        }
        let gaps = set.negated();
        gaps.ranges().flat_map(|gap| self.conditions(&Target::Within(Condition::within([gap]).negated()))).collect()
    }

    fn conditioned(&self, kind: &'static str, parts: &str, target: &Target) -> Vec<Template> {
        let constraint = |condition| Template::new(kind, parts.to_owned() + &tag("condition", condition));
        self.conditions(target).into_iter().map(constraint).collect()
    }

    /// An integer, an operand or a range, if that is all `target` asks for.
    fn amount(&self, target: &Target, most: usize) -> Option<String> {
        let set = match target {
            Target::Compare(comparison, amount) => return (*comparison == Comparison::Eq).then(|| self.text(amount)),
            Target::Within(set) => within(set, most as i64),
        };
        match set.ranges().map(|range| range.into_inner()).collect::<Vec<_>>()[..] {
            [(low, high)] if low == high => Some(low.to_string()),
            [(low, high)] => Some(format!("{low}..{high}")),
            _ => None,
        }
    }

    fn tabulate(&self, relation: &Relation) -> Option<Tuples> {
        let count =
            self.network.tuple_count(&self.scope).filter(|&count| count <= SMALL_TABLE && !self.scope.is_empty())?;
        let (domains, mut cells) = (self.domains(), Vec::new());
        for mut rest in 0..count {
            let index = |domain: &&Domain| {
                let index = rest % domain.len();
                rest /= domain.len();
                index
            };
            let tuple: Vec<usize> = domains.iter().map(index).collect();
            let integers: Vec<i64> = domains.iter().zip(&tuple).map(|(domain, &index)| domain.integer(index)).collect();
            if self.network.holds(relation, &self.scope, &integers) {
                cells.extend(tuple.iter().map(|&index| index as u32));
            }
        }
        Tuples::new(domains.len(), cells).ok()
    }

    fn table(&self, name: &str, tuples: &Tuples) -> Template {
        let domains = self.domains();
        let cell = |(&cell, domain): (&u32, &&Domain)| match cell {
            Tuples::ANY => "*".to_owned(),
            index => domain.integer(index as usize).to_string(),
        };
        let rows: String = tuples.rows().map(|row| tuple(row.iter().zip(&domains).map(cell))).collect();
        let list: Vec<Expr> = (0..domains.len()).map(Expr::Argument).collect();
        Template::new("extension", self.list("list", &list) + &tag(name, rows))
    }

    fn element(&self, element: &Element) -> Template {
        let test = match element.comparison() {
            Comparison::Eq => self.list("value", [element.value()]),
            other => tag("condition", self.conditions(&Target::Compare(other, element.value().clone())).concat()),
        };
        Template::new(
            "element",
            self.list("list", element.entries()) + &self.list("index", [&element.indexes()[0].0]) + &test,
        )
    }

    fn lists(&self, lists: &[Vec<Expr>]) -> String {
        lists.iter().map(|list| self.list("list", list)).collect()
    }

    fn different_lists(&self, relation: &DifferentLists) -> Vec<Template> {
        match relation.lists() {
            lists if lists.iter().all(Vec::is_empty) => {
                vec![self.intension(&Expr::Constant(relation.holds(&[]).into()))]
            }
            // One list alone would read as values that differ. All that is asked is that its operands are defined.
            [list] => self.conditioned("nValues", &self.list("list", list), &Target::between(0, i64::MAX)),
            lists => {
                let tuples: String = relation.exceptions().iter().map(|values| tuple(values.iter())).collect();
                let except = if tuples.is_empty() { tuples } else { tag("except", tuples) };
                vec![Template::new("allDifferent", self.lists(lists) + &except)]
            }
        }
    }

    fn lex(&self, lex: &Lex) -> Template {
        if lex.lists().iter().all(Vec::is_empty) {
            return self.intension(&Expr::Constant(lex.holds(&[]).into()));
        }
        Template::new("lex", self.lists(lex.lists()) + &tag("operator", Operator::from(lex.comparison()).name()))
    }

    fn count(&self, operands: &[Expr], values: &[Expr], target: &Target) -> Vec<Template> {
        self.conditioned("count", &(self.list("list", operands) + &self.list("values", values)), target)
    }

    /// A target that `<occurs>` cannot say is a `<count>` of its own.
    fn cardinality(&self, relation: &Cardinality) -> Vec<Template> {
        let (operands, mut constraints, mut occurs) = (relation.operands(), Vec::new(), Vec::new());
        for (value, target) in relation.occurrences() {
            occurs.push(self.amount(target, operands.len()).unwrap_or_else(|| {
                constraints.extend(self.count(operands, std::slice::from_ref(value), target));
                format!("0..{}", operands.len())
            }));
        }
        let closed = if relation.is_closed() { " closed=\"true\"" } else { "" };
        let values = spaced(relation.occurrences().iter().map(|(value, _)| self.text(value)));
        let parts = format!(
            "{}<values{closed}> {values} </values> {}",
            self.list("list", operands),
            tag("occurs", occurs.join(" "))
        );
        constraints.push(Template::new("cardinality", parts));
        constraints
    }

    fn regular(&self, regular: &Regular) -> Template {
        let (automaton, mut transitions) = (regular.automaton(), String::new());
        for (from, label, to) in automaton.transitions() {
            write!(transitions, "(q{from},{label},q{to})").expect("writing to a string");
        }
        let parts = self.list("list", regular.operands())
            + &tag("transitions", transitions)
            + &tag("start", format!("q{}", automaton.start()))
            + &tag("final", spaced(automaton.finals().iter().map(|state| format!("q{state}"))));
        Template::new("regular", parts)
    }

    fn arg_extremum(&self, relation: &ArgExtremum) -> Vec<Template> {
        // With ties, several conditions could each be met at another position. The positions always fit in one.
        let condition = match (relation.target(), self.conditions(relation.target()).as_slice()) {
            (Target::Within(set), [_, _, ..]) => {
                let positions = (0..relation.operands().len()).filter(|&at| set.holds(at as i64));
                format!("(in,{{{}}})", spaced(positions).replace(' ', ","))
            }
            (_, conditions) => conditions.concat(),
        };
        let kind = if relation.extreme() == Extreme::Minimum { "minimumArg" } else { "maximumArg" };
        let template = Template::new(kind, self.list("list", relation.operands()) + &tag("condition", condition));
        vec![match relation.rank() {
            Rank::Any => template,
            Rank::First => template.with("rank", "first"),
            Rank::Last => template.with("rank", "last"),
        }]
    }

    /// A size that `<size>` cannot say is a sum over the nodes that are visited.
    fn circuit(&self, circuit: &Circuit) -> Vec<Template> {
        let (successors, list) = (circuit.successors(), self.list("list", circuit.successors()));
        let Some(size) = circuit.size() else { return vec![Template::new("circuit", list)] };
        if let Some(size) = self.amount(size, successors.len()).filter(|size| !size.contains("..")) {
            return vec![Template::new("circuit", list + &tag("size", size))];
        }
        let is_visited = |(node, next): (i64, &Expr)| Expr::apply(Operator::Ne, [next.clone(), Expr::Constant(node)]);
        let visited: Vec<Expr> = (0..).zip(successors).map(is_visited).collect();
        let mut constraints = self.conditioned("sum", &self.list("list", &visited), size);
        constraints.push(Template::new("circuit", list));
        constraints
    }

    fn no_overlap(&self, relation: &NoOverlap) -> Template {
        let side = |name: &str, of: fn(&Span) -> &Expr| {
            let boxes = relation.boxes().iter();
            match relation.dimensions() {
                1 => self.list(name, boxes.flatten().map(of)),
                _ => tag(
                    name,
                    boxes.map(|spans| tuple(spans.iter().map(|span| self.text(of(span))))).collect::<String>(),
                ),
            }
        };
        let template = Template::new("noOverlap", side("origins", Span::origin) + &side("lengths", Span::length));
        if relation.ignores_zero_lengths() { template } else { template.with("zeroIgnored", "false") }
    }

    fn bin_packing(&self, relation: &BinPacking) -> Vec<Template> {
        let items = relation.items();
        let parts = self.list("list", items.iter().map(|(_, bin)| bin))
            + &tag("sizes", spaced(items.iter().map(|(size, _)| size)));
        let bins: Vec<Vec<String>> = match relation.bins() {
            Bins::Used(target) => return self.conditioned("binPacking", &parts, target),
            Bins::Listed(targets) => targets.iter().map(|target| self.conditions(target)).collect(),
        };
        let constraint = |round: usize| {
            let conditions: Vec<&str> = bins.iter().map(|conditions| &*conditions[round % conditions.len()]).collect();
            let short = [("limits", "(le,"), ("loads", "(eq,")].into_iter().find_map(|(name, start)| {
                let limits = conditions.iter().map(|condition| condition.strip_prefix(start)?.strip_suffix(')'));
                Some(tag(name, limits.collect::<Option<Vec<&str>>>()?.join(" ")))
            });
            Template::new(
                "binPacking",
                parts.clone() + &short.unwrap_or_else(|| tag("conditions", conditions.concat())),
            )
        };
        (0..bins.iter().map(Vec::len).max().unwrap_or(1)).map(constraint).collect()
    }

    /// The table, if its columns are variables and XCSP3 has a cell for each of its tests.
    fn hybrid(&self, table: &HybridTable) -> Option<Template> {
        let columns = table.operands();
        columns.iter().all(|column| matches!(column, Expr::Argument(_))).then_some(())?;
        let mut rows = String::new();
        for row in table.rows() {
            let mut cells = vec![None; columns.len()];
            for (column, target) in row {
                cells[*column].replace(hybrid_cell(target, columns)?).is_none().then_some(())?;
            }
            rows += &tuple(cells.iter().map(|cell| cell.as_deref().unwrap_or("*")));
        }
        let level = if rows.contains('c') { "hybrid-2" } else { "hybrid-1" };
        let parts = self.list("list", columns) + &tag("supports", &rows);
        (!columns.is_empty() && !rows.is_empty()).then(|| Template::new("extension", parts).with("type", level))
    }

    fn logic(&self, logic: &Logic) -> Option<Template> {
        let part = |part: &Part| {
            let (scope, parameters) = (part.select(&self.scope), part.select(&self.parameters));
            Self { network: self.network, scope, parameters }.constraint(part.relation())
        };
        let reified = match (logic.connective(), logic.parts()) {
            (Connective::Iff, [first, second]) => self.control(first).map(|control| ("reifiedBy", control, second)),
            (Connective::Imp, [first, second]) => {
                (self.control(first).map(|control| ("hreifiedFrom", control, second)))
                    .or_else(|| self.control(second).map(|control| ("hreifiedTo", control, first)))
            }
            _ => None,
        };
        if let Some((attribute, control, inner)) = reified {
            return Some(part(inner)?.reified(attribute, control));
        }
        let kind =
            if logic.connective() == Connective::Imp { "ifThen" } else { Operator::from(logic.connective()).name() };
        Some(Template::nest(kind, &logic.parts().iter().map(part).collect::<Option<Vec<_>>>()?))
    }

    /// The parameter of a variable of domain `0..1`, if `part` says just that it is 1.
    fn control(&self, part: &Part) -> Option<usize> {
        let (Relation::Expression(test), &[position]) = (part.relation(), part.positions()) else { return None };
        let is_set = [
            Expr::apply(Operator::Eq, [Expr::Argument(0), Expr::Constant(1)]),
            Expr::apply(Operator::And, [Expr::Argument(0)]),
        ];
        (is_set.contains(test) && self.network.domain(self.scope[position]).bounds() == (0..=1))
            .then(|| self.parameters[position])
    }
}

fn hybrid_cell(target: &Target, columns: &[Expr]) -> Option<String> {
    let sign = |comparison| match comparison {
        Comparison::Lt => "﹤",
        Comparison::Le => "≤",
        Comparison::Eq => "",
        Comparison::Ne => "≠",
        Comparison::Ge => "≥",
        Comparison::Gt => "﹥",
    };
    let leaf = |leaf: &Expr| match leaf {
        Expr::Constant(integer) => Some(integer.to_string()),
        _ => columns.iter().position(|column| column == leaf).map(|column| format!("c{column}")),
    };
    match target {
        Target::Within(set) => (as_comparison(set).map(|(comparison, limit)| format!("{}{limit}", sign(comparison))))
            .or_else(|| set_text(set))
            .or_else(|| Some(format!("∁{}", set_text(&set.negated())?))),
        Target::Compare(comparison, Expr::Apply(operator, operands)) => match (operator, operands.as_slice()) {
            (Operator::Add, [a, b]) => Some(format!("{}{}+{}", sign(*comparison), leaf(a)?, leaf(b)?)),
            (Operator::Sub, [a, b]) => Some(format!("{}{}-{}", sign(*comparison), leaf(a)?, leaf(b)?)),
            _ => None,
        },
        Target::Compare(comparison, operand) => Some(format!("{}{}", sign(*comparison), leaf(operand)?)),
    }
}

/// `a..b` or `{a,b}`, if `set` is one finite range or has few members.
fn set_text(set: &Condition) -> Option<String> {
    match set.ranges().map(|range| range.into_inner()).collect::<Vec<_>>()[..] {
        [(low, high)] if i64::MIN < low && high < i64::MAX => Some(format!("{low}..{high}")),
        _ => Some(format!("{{{}}}", spaced(members(set)?.iter()).replace(' ', ","))),
    }
}

/// The members of `set` from 0 to `most`.
fn within(set: &Condition, most: i64) -> Condition {
    Condition::within(set.ranges().map(|range| 0.max(*range.start())..=most.min(*range.end())))
}

fn tag(name: &str, content: impl AsRef<str>) -> String {
    format!("<{name}> {} </{name}> ", content.as_ref())
}

fn except(values: &[i64]) -> String {
    if values.is_empty() { String::new() } else { tag("except", spaced(values.iter())) }
}

fn tuple(cells: impl Iterator<Item = impl ToString>) -> String {
    format!("({})", cells.map(|cell| cell.to_string()).collect::<Vec<_>>().join(","))
}
