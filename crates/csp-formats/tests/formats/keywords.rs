//! The global cost functions of `.wcsp` and `.cfn`, each against its definition on every assignment.

use csp_core::{Body, Expr, Network, Relation, TermId};
use csp_formats::Format::{Cfn, Wcsp};
use csp_testkit::brute_force::assignments;
use csp_testkit::{Draw, for_seeds};

use crate::common::{assert_costs, assert_refused, network, objective, objectives, read, sample, warnings};

const TOP: i64 = 999;

/// The keyword on variables 4, 3, 2 and 1, so that a variable's number is not its place in the scope.
fn wcsp(size: usize, form: &str) -> Network {
    network(Wcsp, format!("p 5 {size} 1 {TOP}  1 {size} {size} {size} {size}  4 4 3 2 1 -1 {form}"))
}

/// Domains whose names have nothing to do with their positions: all equal, and all different.
const DOMAINS: [[&str; 4]; 2] = [["[10 20 40]"; 4], ["[-5 -4 -3]", "[a b c]", "[0 2 9]", "3"]];

/// Holds both spellings of a keyword against `definition`, which takes the positions in the order of the scope.
#[track_caller]
fn assert_means(name: &str, bare: &str, fields: &str, definition: impl Fn(&[i64]) -> i64) {
    let cfn = |[a, b, c, d]: [&str; 4]| {
        let function = format!("{{scope [v4 v3 v2 v1] type {name} params {{{fields}}}}}");
        let variables = format!("v0 1 v1 {a} v2 {b} v3 {c} v4 {d}");
        network(Cfn, format!("{{problem {{name p mustbe <{TOP}}} variables {{{variables}}} functions {{{function}}}}}"))
    };
    for network in [wcsp(3, &format!("{name} {bare}")), cfn(DOMAINS[0]), cfn(DOMAINS[1])] {
        for (assignment, _) in assignments(&network) {
            let positions: Vec<i64> = assignment[1..].iter().rev().map(|&at| at as i64).collect();
            let expected = Some(definition(&positions)).filter(|&cost| cost < TOP).map(|cost| cost.to_string());
            assert_eq!(objective(&network, &assignment), expected, "{name} {bare} at {positions:?}");
        }
    }
}

fn count(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&other| other == value).count() as i64
}

fn gap(amount: i64, low: i64, high: i64) -> i64 {
    (low - amount).max(amount - high).max(0)
}

fn unless(holds: bool) -> i64 {
    if holds { 0 } else { TOP }
}

/// The fewest variables that must change for `holds`.
fn changes(values: &[i64], size: i64, holds: impl Fn(&[i64]) -> bool) -> i64 {
    let tuples = (0..size.pow(4)).map(|code| [0, 1, 2, 3].map(|at| code / size.pow(at) % size));
    let distance = |tuple: [i64; 4]| tuple.iter().zip(values).filter(|(a, b)| a != b).count() as i64;
    tuples.filter(|tuple| holds(tuple)).map(distance).min().unwrap_or(TOP)
}

type Growth = fn(i64) -> i64;
const GROWTHS: [(&str, Growth); 3] = [("hard", |gap| gap.min(1)), ("lin", |gap| gap), ("quad", |gap| gap * gap)];

#[test]
fn soft_all_different() {
    let each = |x: &[i64], growth: Growth| (0..3).map(|value| growth(gap(count(x, value), 0, 1))).sum::<i64>();
    for (name, metric) in [("salldiff", "var"), ("salldiff", "hard"), ("salldiffdp", "var"), ("salldiffkp", "hard")] {
        assert_means(name, &format!("{metric} 5"), &format!("metric {metric} cost 5"), |x| 5 * each(x, |gap| gap));
    }
    for metric in ["dec", "decbi"] {
        let pairs = |x: &[i64]| (0..4).map(|at| count(&x[..at], x[at])).sum::<i64>();
        assert_means("salldiff", &format!("{metric} 5"), &format!("metric {metric} cost 5"), |x| 5 * pairs(x));
    }
    for (name, (metric, growth)) in ["walldiff", "walldifferent", "walldiff"].into_iter().zip(GROWTHS) {
        assert_means(name, &format!("{metric} 5"), &format!("metric {metric} cost 5"), |x| 5 * each(x, growth));
    }
}

#[test]
fn soft_cardinality() {
    let (bare, bounds) = ("2  0 2 3  2 1 1", "bounds [[0 2 3] [2 1 1]]");
    let gaps = |x: &[i64]| [gap(count(x, 0), 2, 3), gap(count(x, 2), 1, 1)];
    let check = |name, metric: &str, weight: i64, definition: &dyn Fn(&[i64]) -> i64| {
        let (bare, fields) = (format!("{metric} {weight} {bare}"), format!("metric {metric} cost {weight} {bounds}"));
        assert_means(name, &bare, &fields, |x| weight * definition(x));
    };
    for weight in [7, TOP] {
        check("sgcc", "var", weight, &|x| changes(x, 3, |tuple| gaps(tuple) == [0, 0]));
        for (name, metric) in [("sgcc", "dec"), ("sgccdp", "var"), ("sgcckp", "hard")] {
            check(name, metric, weight, &|x| gaps(x).iter().sum());
        }
        for (metric, growth) in GROWTHS {
            check("wgcc", metric, weight, &|x| gaps(x).map(growth).iter().sum());
        }
    }
    assert_means(
        "sgcc",
        "wdec 1 2  1 1 2 3 4  7 1 1 10 0",
        "metric wdec cost 1 bounds [[1 1 2 3 4] [7 1 1 10 0]]",
        |x| 3 * gap(count(x, 1), 1, 4) + 4 * gap(count(x, 1), 0, 2) + 10,
    );
    assert_means("sgcc", "var 1 1  0 5 5", "metric var cost 1 bounds [[0 5 5]]", |_| TOP);
}

#[test]
fn same() {
    let excess = |x: &[i64], value| (count(&x[..2], value) - count(&x[2..], value)).abs();
    assert_means("ssame", "4 2 2  4 3  2 1", "cost 4 vars1 [v4 v3] vars2 [v2 1]", |x| {
        4 * changes(x, 3, |tuple| (0..3).all(|value| excess(tuple, value) == 0))
    });
    for (metric, growth) in GROWTHS {
        let same = |x: &[i64]| (0..3).map(|value| growth(excess(x, value))).sum::<i64>();
        assert_means("wsame", &format!("{metric} 4"), &format!("metric {metric} cost 4"), |x| 4 * same(x));
        assert_means(
            "wsamegcc",
            &format!("{metric} 4 1 1 2 2"),
            &format!("metric {metric} cost 4 bounds [[1 2 2]]"),
            |x| 4 * (same(x) + growth(2 - count(&x[..2], 1)) + growth(2 - count(&x[2..], 1))),
        );
    }
}

#[test]
fn among_sum_and_overlap() {
    let among = |x: &[i64]| count(x, 0) + count(x, 2);
    for name in ["samong", "samongdp"] {
        assert_means(name, "var 3 1 2  2 0 2", "metric var cost 3 min 1 max 2 values [0 2]", |x| {
            3 * gap(among(x), 1, 2)
        });
    }
    assert_means("wvaramong", "hard 3  2 0 2", "metric hard cost 3 values [0 2]", |x| {
        3 * i64::from(among(&x[..3]) != x[3])
    });
    type Miss = fn(i64, i64) -> i64;
    let comparators: [(&str, Miss); 6] = [
        ("==", |a, b| (a - b).abs()),
        ("!=", |a, b| (a == b).into()),
        ("<", |a, b| (a - b + 1).max(0)),
        ("<=", |a, b| (a - b).max(0)),
        (">", |a, b| (b - a + 1).max(0)),
        (">=", |a, b| (b - a).max(0)),
    ];
    for (metric, growth) in GROWTHS {
        let (bare, fields) = (format!("{metric} 3"), format!("metric {metric} cost 3"));
        assert_means("wamong", &format!("{bare} 2 0 2  1 2"), &format!("{fields} values [0 2] min 1 max 2"), |x| {
            3 * growth(gap(among(x), 1, 2))
        });
        for (comparator, miss) in comparators {
            let (bare, fields) = (format!("{bare} {comparator}"), format!("{fields} comparator {comparator}"));
            assert_means("wvarsum", &bare, &fields, |x| 3 * growth(miss(x[0] + x[1] + x[2], x[3])));
            assert_means("wsum", &format!("{bare} 4"), &format!("{fields} to 4"), |x| {
                3 * growth(miss(x.iter().sum(), 4))
            });
            assert_means("woverlap", &format!("{bare} 1"), &format!("{fields} to 1"), |x| {
                3 * growth(miss((0..2).filter(|&at| x[at] == x[at + 2] && x[at] != 0).count() as i64, 1))
            });
        }
    }
}

#[test]
fn knapsacks_and_cliques() {
    let total = |x: &[i64]| [0, 2, 4][x[0] as usize] + [5, 0, -1][x[2] as usize] + [0, 0, 3][x[3] as usize];
    let values = "capacity 5 weights [[[1 2] [2 4]] [] [[0 5] [2 -1]] [[2 3]]]";
    assert_means("knapsackp", "5  2 1 2 2 4  0  2 0 5 2 -1  1 2 3", values, |x| unless(total(x) >= 5));
    let triples = "capacity 5 weightedvalues [[v4 1 2] [4 2 4] [2 0 5] [2 2 -1] [1 2 1] [1 2 2]]";
    assert_means("knapsackv", "5 6  4 1 2  4 2 4  2 0 5  2 2 -1  1 2 1  1 2 2", triples, |x| unless(total(x) >= 5));
    assert_means("clique", "1  1 0  2 1 2  0  1 1", "rhs 1 values [[0] [1 2] [] [1]]", |x| {
        unless(i64::from(x[0] == 0) + i64::from(x[1] > 0) + i64::from(x[3] == 1) <= 1)
    });
    assert_costs(&wcsp(2, "knapsackc 4  1 2 3 4  1  2 3 1 1 1"), |x| {
        (x[4] + 2 * x[3] + 3 * x[2] + 4 * x[1] >= 4 && x[3] + x[1] <= 1).then_some(0)
    });
}

#[test]
fn weights_that_lie_on_a_line_become_coefficients() {
    let network = wcsp(3, "knapsackp 9  2 1 3 2 6  3 0 1 1 -1 2 -3  2 1 1 2 2  2 1 5 2 10");
    let Body::Relation(Relation::Sum(sum), _) = network.term(TermId::from_index(0)).body() else { panic!("no sum") };
    assert_eq!(sum.addends()[..4], [(3, 0), (-2, 1), (1, 2), (5, 3)].map(|(slope, at)| (slope, Expr::Argument(at))));
}

#[test]
fn maximum() {
    for name in ["max", "smaxdp"] {
        let fields = "defaultcost 2 tuples [[v4 0 9] [v2 1 0] [v2 2 inf] [v1 1 5]]";
        assert_means(name, "2 4  4 0 9  2 1 0  2 2 inf  1 1 5", fields, |x| {
            [[9, 2, 2], [2; 3], [2, 0, TOP], [2, 5, 2]]
                .iter()
                .zip(x)
                .map(|(costs, &at)| costs[at as usize])
                .max()
                .unwrap()
        });
    }
}

#[test]
fn regular_on_random_automata() {
    for_seeds(6, |g| {
        let arcs: Vec<[i64; 3]> = (0..g.within(2..=6)).map(|_| [0; 3].map(|_| g.below(3) as i64)).collect();
        let (starts, weight) = (g.pick(&[&[0][..], &[0, 1]]), g.pick(&[2, TOP]));
        // The least cost to end in state 2, by trying every edit. `spare` bounds the insertions in a row.
        fn edits(word: &[i64], state: i64, arcs: &[[i64; 3]], all: bool, spare: usize) -> i64 {
            let Some((&letter, rest)) = word.split_first() else { return unless(state == 2) };
            let moves = arcs.iter().filter(|arc| arc[0] == state);
            let read = moves.clone().map(|arc| i64::from(arc[1] != letter) + edits(rest, arc[2], arcs, all, 2));
            let inserted = moves.filter(|_| all && spare > 0).map(|arc| 1 + edits(word, arc[2], arcs, all, spare - 1));
            read.chain(inserted).chain(all.then(|| 1 + edits(rest, state, arcs, all, 2))).min().unwrap_or(TOP)
        }
        let spell = |numbers: &[i64]| numbers.iter().map(|number| format!("{number} ")).collect::<String>();
        let (first, listed) = (spell(starts), spell(arcs.as_flattened()));
        for (name, metric) in [("sregular", "var"), ("sregulardp", "var"), ("sregular", "edit")] {
            let bare = format!("{metric} {weight} 3 {} {first} 1 2 {} {listed}", starts.len(), arcs.len());
            let fields =
                format!("metric {metric} cost {weight} nb_states 3 starts [{first}] ends [2] transitions [{listed}]");
            assert_means(name, &bare, &fields, |x| {
                weight * starts.iter().map(|&start| edits(x, start, &arcs, metric == "edit", 2)).min().unwrap()
            });
        }
    });
}

#[test]
fn weighted_regular() {
    let fields = "nb_states 2 starts [[0 1]] ends [[0 0] [1 4]] transitions [[0 0 0 0] [0 1 1 2] [1 0 0 3] [0 0 1 9]]";
    assert_means("wregular", "2  1 0 1  2 0 0 1 4  4  0 0 0 0  0 1 1 2  1 0 0 3  0 0 1 9", fields, |x| {
        let is_spaced = !x.contains(&2) && x.windows(2).all(|pair| pair != [1, 1]);
        unless(is_spaced) + 1 + 2 * count(x, 1) + 3 * count(&x[..3], 1) + 4 * x[3]
    });
    // The sample's automaton has negative costs, on a start and on a transition that is taken twice.
    assert_eq!(objective(&sample("globals.cfn"), &[0, 0, 2, 0]).unwrap(), "-1.7");
}

#[test]
fn hard_all_different_and_cardinality_with_their_prices() {
    assert_costs(&wcsp(4, "alldiff 1 0  2 0 2 3 7"), |x| {
        let x = &x[1..];
        (1..4).all(|value| count(x, value) <= 1).then(|| 2 * (4 - count(x, 0)) + 7 * (1 - count(x, 3)))
    });
    assert_costs(&wcsp(3, "gcc 2  0 1 2  2 0 1  0"), |x| {
        (gap(count(&x[1..], 0), 1, 2) == 0 && count(x, 2) <= 1).then_some(0)
    });
}

fn on_days(function: &str) -> csp_formats::Problem {
    read(Cfn, format!("{{{{p <9}} {{x [v1 v2] y [v2 v3]}} {{{{[x y] {function}}}}}}}")).unwrap()
}

#[test]
fn alldiff_and_gcc_compare_names_and_the_others_warn_that_they_do_not() {
    let allowed = |function| objectives(on_days(function).network()).iter().map(Option::is_some).collect::<Vec<bool>>();
    assert_eq!(allowed("alldiff [[] []]"), [true, true, false, true]);
    assert_eq!(allowed("gcc {bounds [[1 0 0]]}"), [false, true, false, false]);
    assert_eq!(allowed("salldiff [var 9]"), [false, true, true, false]);
    assert!(warnings(&on_days("salldiff [var 9]")).contains("may both take `v2`"));
    assert_eq!(warnings(&on_days("alldiff []")), "");
    // pytoulbar2 lists values and not their positions. Only in `gcc` does a mark show it.
    assert_eq!(allowed("gcc {bounds [[2 0 0]] deltaCosts []}"), allowed("gcc {bounds [[1 0 0]]}"));
    assert!(warnings(&on_days("alldiff [[2] []]")).contains("write 1 for `v2`"));
}

#[test]
fn arithmetic_keywords_compute_on_positions_and_take_infinite_costs() {
    let totals = |function: &str| {
        let all = objectives(&network(Cfn, format!("{{{{p <9}} {{x [-20 -10] y [3 7 8]}} {{{{[x y] {function}}}}}}}")));
        all.into_iter().map(|total| total.unwrap_or("-".into())).collect::<String>()
    };
    assert_eq!(totals(">= [0 0]"), "0--00-");
    assert_eq!(totals(">= [0 inf]"), "012001");
    assert_eq!(totals("disj [1 1 inf]"), "-000-0");
    assert_eq!(totals("sdisj [1 1 1 2 3 inf]"), "-0-33-");
}

#[test]
fn a_weight_that_reaches_the_top_gives_the_hard_relation() {
    for (form, kind) in [
        ("salldiff hard 999", "allDifferent"),
        ("salldiff decbi 999", "allDifferent"),
        ("wgcc lin 999 1 0 1 1", "cardinality"),
        ("samong var 999 1 1 1 0", "sum"),
        ("sregular var 999 1 1 0 1 0 1 0 0 0", "regular"),
    ] {
        let network = wcsp(4, form);
        let Body::Relation(relation, _) = network.term(TermId::from_index(0)).body() else { panic!("{form} is soft") };
        assert_eq!(relation.kind_name(), kind);
    }
}

#[test]
fn broken_parameters_are_refused_with_place_and_cause() {
    assert_refused(
        Wcsp,
        &[
            ("p 2 2 1 9 2 2 2 0 1 -1\nwsum cubic 1 == 1", (2, 6), "`hard` or `lin`"),
            ("p 2 2 1 9 2 2 2 0 1 -1\nsgcc var 1 1 0 2 1", (2, 18), "above the upper bound"),
            ("p 2 2 1 9 2 2 2 0 1 -1\nwgcc lin 1 2 0 0 1 0 0 2", (2, 24), "twice"),
            ("p 2 2 1 9 2 2 1 0 -1\nmax 0 1 1 0 5", (2, 9), "not in the scope"),
            ("p 2 2 1 9 2 2 1 0 -1\nwsame lin 1", (2, 11), "even number"),
            ("p 2 2 1 9 2 2 1 0 -1\nsregular var 1 2 1 2", (2, 20), "a state below"),
            ("p 2 2 1 9 2 2 1 0 -1\ngcc 0 1 0 5", (2, 11), "`deltacosts`"),
            ("p 2 2 1 9 2 2 1 0 -1\nsgrammar var 1", (2, 1), "`sgrammar`"),
        ],
    );
    assert_refused(
        Cfn,
        &[
            ("{{p <9} {x 2} {{[x] wsum\n{metric: lin, cost: 1, to: 2}}}}", (2, 29), "`comparator`"),
            ("{{p <9} {x 2} {{[x] walldiff\n{cost: 1, size: 2, metric: lin}}}}", (2, 11), "`size` does not belong"),
            ("{{p >9} {x 2} {{[x] walldiff\n{lin 1}}}}", (2, 6), "reward"),
        ],
    );
}
