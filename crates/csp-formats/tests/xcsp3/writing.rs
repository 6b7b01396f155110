//! Writing then reading keeps the objective of every assignment.

use csp_core::{
    Body, Comparison, Connective, Cost, CostFunction, Domain, Logic, Network, Part, Relation, SparseTable, Term,
    Tuples, Units, VarId,
};
use csp_formats::{Format, WriteError, write};
use csp_testkit::globals::{Kind, Recipe, for_networks};
use csp_testkit::weighted::{Shape, network};
use csp_testkit::{Draw, brute_force, for_seeds};

use crate::{KINDS, OBJECTIVE, SYMBOLS, drawn, instance, names, objective, read};

fn written(network: &Network) -> Result<(String, Vec<String>), WriteError> {
    let mut text = Vec::new();
    let warnings = write(network, Format::Xcsp3, &mut text)?;
    Ok((String::from_utf8(text).unwrap(), warnings.iter().map(ToString::to_string).collect()))
}

/// Gives each added variable the value that its table calls for.
fn completed(copy: &Network, mut assignment: Vec<usize>) -> Vec<usize> {
    let given = assignment.len();
    assignment.resize(copy.variable_count(), 0);
    for added in copy.variables().skip(given) {
        let Some((id, term)) = copy.terms().find(|(_, term)| term.scope().contains(&added)) else { continue };
        for index in 0..copy.domain(added).len() {
            assignment[added.index()] = index;
            let tuple: Vec<usize> = term.scope().iter().map(|variable| assignment[variable.index()]).collect();
            if !copy.term_cost(id, &tuple).is_forbidden() {
                break;
            }
        }
    }
    assignment
}

#[track_caller]
fn assert_kept(network: &Network, text: &str, assignments: impl Iterator<Item = Vec<usize>>) {
    let copy = read(text);
    assert_eq!(copy.has_objective(), network.has_objective());
    assert_eq!(copy.units().is_maximising(), network.units().is_maximising());
    for assignment in assignments {
        let expected = objective(network, &assignment);
        assert_eq!(objective(&copy, &completed(&copy, assignment.clone())), expected, "at {assignment:?} in\n{text}");
    }
}

#[track_caller]
fn assert_all_kept(network: &Network, text: &str) {
    assert_kept(network, text, brute_force::assignments(network).map(|(assignment, _)| assignment));
}

#[test]
fn weighted_networks() {
    let mut refused = 0;
    for_seeds(600, |g| {
        let mut network = network(g, Shape { variables: 4, values: 3, terms: 7, arity: 3 });
        if g.percent(40) {
            let units = Units::default().with_offset(g.below(20) as i128 - 10).with_decimals(g.pick(&[0, 2])).unwrap();
            network.set_units(if g.percent(50) { units.maximising() } else { units });
        }
        match written(&network) {
            Ok((text, _)) => assert_all_kept(&network, &text),
            Err(error) => {
                assert!(error.to_string().contains("64-bit"), "{error}");
                refused += 1;
            }
        }
    });
    assert!((1..120).contains(&refused), "{refused} were refused");
}

#[test]
fn every_kind_of_constraint_hard_and_soft() {
    for_seeds(1000, |g| {
        let network = read(&drawn::instance(g).text);
        for network in [network.to_max_csp(), network] {
            assert_all_kept(&network, &written(&network).unwrap().0);
        }
    });
}

#[test]
fn terms_too_large_to_tabulate() {
    for_seeds(300, |g| {
        // Two wide variables that each term names but does not depend on.
        let small = read(&drawn::instance(g).text).to_max_csp();
        let mut network = small.with_terms([]);
        let wide = ["p", "q"].map(|name| network.add_variable(name, 0..1000).unwrap());
        let is_table = |term: &Term| {
            use csp_core::Body::Relation as Is;
            matches!(term.body(), Is(Relation::Supports(_) | Relation::Conflicts(_) | Relation::Distance(_), _))
        };
        let is_closure = |term: &Term| matches!(term.body(), Body::Function(CostFunction::Closure(_)));
        for (_, term) in small.terms().filter(|(_, term)| !is_table(term) && !is_closure(term)) {
            network.add_term(Term::new(term.scope().iter().copied().chain(wide), term.body().clone())).unwrap();
        }
        let costs = vec![Cost::ZERO, Cost::new(9), Cost::FORBIDDEN];
        let default = g.pick(&[Cost::new(4), Cost::FORBIDDEN]);
        let table = SparseTable::new(2, default, vec![0, 0, 0, 1, 1, 1], costs).unwrap();
        network.add_term(Term::function(wide, CostFunction::Sparse(table))).unwrap();
        let tuples = Tuples::new(2, vec![0, Tuples::ANY, 1, 1]).unwrap();
        let relation = g.pick(&[Relation::Supports(tuples.clone()), Relation::Conflicts(tuples)]);
        network.add_term(Term::soft(wide, relation, g.pick(&[Cost::new(3), Cost::FORBIDDEN]))).unwrap();
        let assignments =
            brute_force::assignments(&small).map(|(start, _)| [start, vec![g.below(2), g.below(2)]].concat());
        assert_kept(&network, &written(&network).unwrap().0, assignments);
    });
}

#[test]
fn global_constraints_on_few_tuples() {
    for_networks(400, &Recipe { assignments: 200, ..Recipe::mixed() }, |network| {
        assert_all_kept(network, &written(network).unwrap().0);
    });
}

#[test]
fn global_constraints_on_too_many_tuples_for_a_table() {
    for_networks(2500, &Recipe { assignments: 200, terms: 2, ..Recipe::mixed() }, |small| {
        // Each term names a wide variable that it does not depend on.
        let mut network = small.with_terms([]);
        let wide = network.add_variable("wide", Domain::from_ranges([0..=1 << 30, -9..=-5])).unwrap();
        for (_, term) in small.terms() {
            let body = match term.body() {
                Body::Relation(relation, penalty) => {
                    let whole = Logic::new(Connective::And, [Part::new(0..term.arity(), relation.clone())]);
                    Body::Relation(Relation::Logic(whole), *penalty)
                }
                function => function.clone(),
            };
            network.add_term(Term::new(term.scope().iter().copied().chain([wide]), body)).unwrap();
        }
        let assignments = brute_force::assignments(small).map(|(start, _)| [start, vec![7]].concat());
        assert_kept(&network, &written(&network).unwrap().0, assignments);
    });
}

#[test]
fn global_constraints_on_variables_keep_their_kind() {
    use Kind::*;
    let kinds = [DifferentLists, Count, NValues, Cardinality, Lex, Precedence, Regular, Extremum, ArgExtremum, Channel];
    for kind in kinds.into_iter().chain([Circuit, NoOverlap, Cumulative, BinPacking]) {
        let kind_of =
            |term: &Term| if let Body::Relation(relation, _) = term.body() { relation.kind_name() } else { "" };
        let mut kept = 0;
        for_networks(60, &Recipe { terms: 1, reified_percent: 0, ..Recipe::hard().only(&[kind]) }, |network| {
            let copy = read(&written(network).unwrap().0);
            let has_kind = |(_, term)| copy.terms().any(|(_, other)| kind_of(other) == kind_of(term));
            kept += usize::from(network.terms().any(has_kind));
        });
        assert!(kept > 0, "{kind:?}");
    }
}

#[test]
fn lexicographic_objectives_keep_their_ranks() {
    let goals = "<maximize type='nValues'> x[] </maximize><minimize type='sum'><list> x[] </list><coeffs> 3 -1 2 </coeffs></minimize>";
    let text = instance("<array id='x' size='[3]'> 0..2 </array>", "<intension> ne(x[0],1) </intension>", goals);
    let mut network = read(&text.replace("<objectives>", "<objectives combination='lexico'>"));
    let (text, _) = written(&network).unwrap();
    assert_eq!(read(&text).ranked_goals().len(), 2);
    assert_all_kept(&network, &text);

    network.charge([VarId::from_index(1)], |[x]| x.unsigned_abs()).unwrap();
    let (text, warnings) = written(&network).unwrap();
    assert!(warnings[0].contains("one weighted sum"));
    assert_all_kept(&network, &text);
}

#[test]
fn arrays_ids_and_symbols_are_kept() {
    for sample in [KINDS, OBJECTIVE, SYMBOLS] {
        let network = read(sample);
        let (text, warnings) = written(&network).unwrap();
        let copy = read(&text);
        assert_eq!((&names(&copy)[..network.variable_count()], warnings), (&names(&network)[..], vec![]));
        assert!(network.variables().all(|variable| copy.domain(variable) == network.domain(variable)));
        assert_eq!(text.contains("id=\"pairs\""), sample == KINDS);
        assert_all_kept(&network, &text);
    }
}

#[test]
fn names_that_are_not_ids_are_changed_and_stay_text() {
    let awkward = ["a b", "a_b", "\"/><x", "add", "7", "m[1]", "m[0]", "cost_0", "é\u{1}", ""];
    let mut network = Network::new();
    for name in awkward {
        network.add_variable(name, Domain::from_symbols(["<lo>", "hi"]).unwrap()).unwrap();
    }
    network.charge([0, 7].map(VarId::from_index), |[a, b]| (a + 2 * b) as u64).unwrap();
    let (text, warnings) = written(&network).unwrap();
    let expected = ["a_b_0", "a_b", "x____x", "add_3", "x7", "m[1]", "m_0_", "cost_0", "x__", "x", "cost_0_"];
    assert_eq!(names(&read(&text)), expected);
    assert!(text.contains(r#"note="&quot;/&gt;&lt;x: 0=&lt;lo&gt; 1=hi""#));
    assert!(warnings.len() == 2 && warnings[0].starts_with("7 of the names") && warnings[1].contains("symbolic"));
    assert_all_kept(&network, &text);
}

#[test]
fn a_wide_sum_is_written_and_a_wide_closure_refused() {
    let mut network = Network::new();
    let scope = ["a", "b", "c"].map(|name| network.add_variable(name, 0..1000).unwrap());
    network.require_sum(scope.map(|variable| (2, variable)), Comparison::Lt, 7).unwrap();
    assert!(written(&network).unwrap().0.contains("<coeffs> 2 2 2 </coeffs> <condition> (le,6) </condition>"));
    network.require(scope, |[a, b, c]| a + b == c).unwrap();
    assert!(matches!(written(&network), Err(WriteError::Unsupported { reason, .. }) if reason.contains("#1(a, b, c)")));
}
