//! Writing and then reading keeps the cost of every assignment.

use csp_core::{AllDifferent, Comparison, Cost, Domain, Expr, Network, Relation, Term, Tuples, Units, VarId};
use csp_formats::Format::{self, Cfn, Wcsp};
use csp_formats::{ReadOptions, Warning, WriteError};
use csp_testkit::brute_force::assignments;
use csp_testkit::weighted::Weighted;
use csp_testkit::{Draw, check, for_seeds};

use crate::common::{TEXTS, names, objectives, sample};

/// The network as it is read back, with the format told by the content.
#[track_caller]
fn through(format: Format, network: &Network) -> (Network, Vec<Warning>) {
    let mut text = Vec::new();
    let warnings = csp_formats::write(network, format, &mut text).unwrap();
    let problem = csp_formats::read(&text[..], &ReadOptions::new());
    let problem = problem.unwrap_or_else(|error| panic!("{error} in {}", String::from_utf8_lossy(&text)));
    assert_eq!((problem.format(), problem.warnings().len()), (format, 0));
    if format == Cfn {
        serde_json::from_slice::<serde_json::Value>(&text).expect("strict JSON");
    }
    (problem.into_network(), warnings)
}

#[track_caller]
fn assert_both_keep(network: &Network) {
    for format in [Wcsp, Cfn] {
        assert_eq!(objectives(&through(format, network).0), objectives(network), "{format} on {network:?}");
    }
}

#[test]
fn random_networks_keep_their_costs() {
    check(400, (|Weighted(network)| assert_both_keep(&network)) as fn(Weighted<5>));
}

#[test]
fn cfn_keeps_units_and_wcsp_says_what_it_drops() {
    let property = |Weighted(mut network): Weighted<3>, decimals: u8, offset: i16, is_maximising: bool| {
        let units = Units::default().with_decimals(u32::from(decimals % 4)).unwrap().with_offset(offset.into());
        network.set_units(if is_maximising { units.maximising() } else { units });
        assert_eq!(objectives(&through(Cfn, &network).0), objectives(&network));
        let (read, warnings) = through(Wcsp, &network);
        if warnings.iter().any(|warning| warning.message().contains("stands for")) {
            assert!(assignments(&read).eq(assignments(&network)));
        } else {
            assert_eq!(objectives(&read), objectives(&network));
        }
    };
    check(400, property as fn(Weighted<3>, u8, i16, bool));
}

#[test]
fn samples_keep_names_and_objectives_in_cfn() {
    for name in TEXTS.into_iter().chain(["radio"]) {
        let (network, (read, warnings)) = (sample(name), through(Cfn, &sample(name)));
        assert_eq!((names(&read), objectives(&read), warnings), (names(&network), objectives(&network), vec![]));
    }
}

#[test]
fn any_name_stays_text() {
    let pieces = [
        "a", "1", "0", "-", "v1", " ", "\"", "\\", "[", "}", ":", ",", "#", "//", "\n", "é", "😀", "inf", "problem",
        "c", "<", "BAYES", "",
    ];
    for_seeds(500, |g| {
        let word = |g: &mut quickcheck::Gen| (0..g.within(1..=2)).map(|_| g.pick(&pieces)).collect::<String>();
        let mut network = Network::new();
        network.set_name(word(g));
        for _ in 0..3 {
            let domain = Domain::from_symbols([word(g), word(g), word(g)]).unwrap_or(Domain::from([-1, 1, 2]));
            if let Ok(variable) = network.add_variable(word(g), domain) {
                let allowed = Relation::Supports(Tuples::new(1, vec![g.below(3) as u32]).unwrap());
                network.add_term(Term::soft([variable], allowed, Cost::ONE).named(word(g))).unwrap();
            }
        }
        let all: Vec<VarId> = network.variables().collect();
        let row = Tuples::new(all.len(), all.iter().map(|_| g.below(3) as u32).collect()).unwrap();
        network.add_term(Term::hard(all, Relation::Conflicts(row))).unwrap();
        assert_both_keep(&network);
        assert_eq!(names(&through(Cfn, &network).0), names(&network));
        assert!(through(Wcsp, &network).1[0].message().contains("no names"));
    });
}

fn with_domains(domains: impl IntoIterator<Item = Domain>) -> (Network, Vec<VarId>) {
    let mut network = Network::new();
    let add = |(at, domain)| network.add_variable(format!("x{at}"), domain).unwrap();
    let variables = domains.into_iter().enumerate().map(add).collect();
    (network, variables)
}

#[test]
fn all_different_and_wildcards_keep_their_meaning() {
    for_seeds(100, |g| {
        let spread = g.below(3);
        let (mut network, all) =
            with_domains((0..4).map(|_| g.within(0..=spread) as i64).map(|low| (low..low + 4).into()));
        let different = AllDifferent::new((0..4).map(Expr::Argument)).except(g.percent(30).then_some(2));
        network
            .add_term(Term::soft(all.clone(), Relation::AllDifferent(different), g.pick(&[Cost::FORBIDDEN, Cost::ONE])))
            .unwrap();
        let rows = Tuples::new(4, (0..12).map(|_| g.pick(&[0, 1, 3, Tuples::ANY])).collect()).unwrap();
        network
            .add_term(Term::soft(
                all,
                g.pick(&[Relation::Supports(rows.clone()), Relation::Conflicts(rows)]),
                Cost::new(3),
            ))
            .unwrap();
        assert_both_keep(&network);
    });
}

#[test]
fn sums_over_two_values_keep_their_meaning() {
    for comparison in [Comparison::Lt, Comparison::Eq, Comparison::Ge, Comparison::Ne] {
        let (mut network, all) = with_domains(vec![Domain::indexes(2); 9]);
        network.require_sum((-3..).zip(all), comparison, 4).unwrap();
        assert_both_keep(&network);
    }
}

#[test]
fn wide_terms_are_written_without_a_table_or_refused_by_name() {
    let (mut network, all) = with_domains(vec![Domain::indexes(2); 60]);
    network.require_sum((1..).zip(all.clone()), Comparison::Le, 100).unwrap();
    network.require_all_different(all.clone()).unwrap();
    assert_eq!(through(Wcsp, &network).0.term_count(), 2);
    network.add_term(Term::hard(all, Relation::predicate(|_| true)).named("wide")).unwrap();
    let error = csp_formats::write(&network, Wcsp, Vec::new()).unwrap_err();
    assert!(matches!(error, WriteError::Unsupported { .. }) && error.to_string().contains("`wide`"));
}

#[test]
fn long_globals_are_written_as_keywords_with_the_same_costs() {
    let automaton = "3  2 0 1  1 2  4  0 0 1  1 1 2  2 2 0  2 0 2";
    let forms = [
        "salldiff var 3",
        "salldiff dec 3",
        "walldiff quad 3",
        "sgcc var 3 2  0 2 4  1 0 1",
        "sgcc wdec 1 2  0 2 4 1 2  1 0 99 3 4",
        "wgcc hard 3 1  2 5 6",
        "gcc 1  2 3 9  0",
        "wsame lin 2",
        "wamong quad 2  2 0 2  3 4",
        "wamong hard 2  1 1  3 4",
        "wsum lin 2 < 11",
        "wsum quad 1 == 17",
        "knapsackv 2 4  0 1 3  0 2 -1  5 0 2  15 1 1",
        &format!("sregular edit 2 {automaton}"),
        "sregular var 999 1  1 0  1 0  3  0 0 0  0 1 0  0 2 0",
    ];
    let scope: String = (0..16).rev().map(|at| format!("{at} ")).collect();
    for form in forms {
        let text = format!("p 16 3 1 999 {} 16 {scope} -1 {form}", "3 ".repeat(16));
        let network = crate::common::network(Wcsp, text);
        let copies = [Wcsp, Cfn].map(|format| through(format, &network).0);
        for_seeds(50, |g| {
            let assignment: Vec<usize> = (0..16).map(|_| g.below(3)).collect();
            assert!(copies.iter().all(|copy| copy.cost(&assignment) == network.cost(&assignment)), "{form}");
        });
    }
}
