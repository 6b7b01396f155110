//! Each form of each global constraint, against its definition on every assignment: plain, reified, negated and soft.

use std::collections::BTreeSet;

use csp_core::{Body, Network, Solution};
use csp_testkit::brute_force;

use crate::{instance, objective, read};

const VARIABLES: &str = "<array id='x' size='[4]'> 0..3 </array><var id='b'> 0 1 </var>";

/// A constraint on `x`, and where it holds. In the text, `@` marks the place for attributes.
type Form = (&'static str, fn([i64; 4]) -> bool);

fn count(x: &[i64], value: i64) -> i64 {
    x.iter().filter(|&&other| other == value).count() as i64
}

fn distinct(values: impl IntoIterator<Item = i64>) -> i64 {
    BTreeSet::from_iter(values).len() as i64
}

fn first(x: &[i64], value: i64) -> usize {
    x.iter().position(|&other| other == value).unwrap_or(usize::MAX)
}

fn load(bins: &[i64], bin: i64) -> i64 {
    bins.iter().zip([1, 2, 3]).filter(|&(&other, _)| other == bin).map(|(_, size)| size).sum()
}

/// The nodes in the one cycle that `next` forms, or else 0.
fn cycle(next: &[i64]) -> usize {
    let nodes = 0..next.len() as i64;
    let moved: BTreeSet<i64> = nodes.clone().filter(|&node| next[node as usize] != node).collect();
    let is_permutation = BTreeSet::from_iter(next.iter().copied()) == nodes.collect();
    let Some(&start) = moved.first().filter(|_| is_permutation) else { return 0 };
    let reached = std::iter::successors(Some(start), |&node| Some(next[node as usize])).take(next.len());
    if BTreeSet::from_iter(reached) == moved { moved.len() } else { 0 }
}

fn assignments(network: &Network) -> impl Iterator<Item = ([i64; 4], bool, Option<i128>)> {
    brute_force::assignments(network)
        .map(|(at, _)| (std::array::from_fn(|i| at[i] as i64), at[4] == 1, objective(network, &at)))
}

#[track_caller]
fn assert_forms(forms: &[Form]) {
    for &(text, holds) in forms {
        let with = |attribute: &str| text.replace('@', attribute);
        let check = |text: String, expected: &dyn Fn(bool, bool) -> Option<i128>| {
            let network = read(&text);
            for (x, b, found) in assignments(&network) {
                assert_eq!(found, expected(holds(x), b), "at {x:?} and {b} in\n{text}");
            }
        };
        let hard = |constraint: String| instance(VARIABLES, &constraint, "");
        check(hard(with("")), &|holds, _| holds.then_some(0));
        check(hard(format!("<not>{}</not>", with(""))), &|holds, _| (!holds).then_some(0));
        check(hard(with(" reifiedBy='b'")), &|holds, b| (holds == b).then_some(0));
        check(hard(with(" hreifiedFrom='b'")), &|holds, b| (holds || !b).then_some(0));
        check(hard(with(" hreifiedTo='b'")), &|holds, b| (!holds || b).then_some(0));
        let soft = hard(with(" violationCost='7'")).replace("\"CSP\"", "\"WCSP\"");
        check(soft, &|holds, _| Some(if holds { 0 } else { 7 }));
        let verdicts = assignments(&read(&hard(String::new()))).map(|(x, ..)| holds(x)).collect::<BTreeSet<bool>>();
        assert_eq!(verdicts.len(), 2, "{text} tells nothing");
    }
}

#[test]
#[rustfmt::skip]
fn counting() {
    assert_forms(&[
        ("<count@><list> x[0..2] </list><values> 1 2 </values><condition> (eq,x[3]) </condition></count>",
         |x| count(&x[..3], 1) + count(&x[..3], 2) == x[3]),
        ("<count@><list> x[0..2] </list><values> x[3] </values><condition> (notin,1..2) </condition></count>",
         |x| count(&x[..3], x[3]) % 3 == 0),
        ("<nValues@><list> x[] </list><except> 0 </except><condition> (ge,3) </condition></nValues>",
         |x| distinct(x.into_iter().filter(|&v| v != 0)) >= 3),
        ("<cardinality@><list> x[0..2] </list><values closed='true'> 0 1 3 </values><occurs> 1 0..1 x[3] </occurs></cardinality>",
         |x| [0, 2, 3].map(|v| count(&x[..3], v)) == [1, 0, x[3]] && count(&x[..3], 1) <= 1),
        ("<knapsack@><list> x[0..2] </list><weights> 1 2 3 </weights><condition> (le,6) </condition>\
          <profits> 2 1 1 </profits><condition> (gt,x[3]) </condition></knapsack>",
         |x| x[0] + 2 * x[1] + 3 * x[2] <= 6 && 2 * x[0] + x[1] + x[2] > x[3]),
        ("<flow@><list> x[] </list><balance> 2 0 -2 </balance><arcs> (1,2)(2,3)(1,3)(3,1) </arcs>\
          <weights> 1 1 3 0 </weights><condition> (le,7) </condition></flow>",
         |x| x[0] + x[2] - x[3] == 2 && x[0] == x[1] && x[0] + x[1] + 3 * x[2] <= 7),
    ]);
}

#[test]
#[rustfmt::skip]
fn comparing() {
    assert_forms(&[
        ("<allDifferent@><list> x[0..1] </list><list> x[2..3] </list><except> (0,1) </except></allDifferent>",
         |x| x[..2] != x[2..] || x[..2] == [0, 1]),
        ("<allEqual@><list> x[0..1] </list><list> x[1..2] </list><list> x[2..3] </list><except> (0,1)(1,2) </except></allEqual>",
         |x| BTreeSet::from_iter(x.windows(2).filter(|pair| ![[0, 1], [1, 2]].contains(&[pair[0], pair[1]]))).len() < 2),
        ("<lex@><list> x[0..1] </list><list> x[2..3] </list><list> 1 1 </list><operator> gt </operator></lex>",
         |x| x[..2] > x[2..] && (x[2], x[3]) > (1, 1)),
        ("<lex@><matrix> (x[0],x[1])(x[2],x[3]) </matrix><operator> le </operator></lex>",
         |x| x[..2] <= x[2..] && (x[0], x[2]) <= (x[1], x[3])),
        ("<precedence@> x[] </precedence>", |x| (0..3).all(|v| first(&x, v) <= first(&x, v + 1))),
        ("<precedence@><list> x[] </list><values covered='true'> 2 0 </values></precedence>",
         |x| first(&x, 2) < first(&x, 0) && x.contains(&0)),
    ]);
}

#[test]
#[rustfmt::skip]
fn tables_and_languages() {
    assert_forms(&[
        ("<regular@><list> x[] </list><transitions> (a,0..3,a)(a,1,b)(b,{0,2},c)(c,3,c) </transitions>\
          <start> a </start><final> b c </final></regular>",
         |x| x[3] == 1 || (0..3).any(|at| x[at] == 1 && x[at + 1] % 2 == 0 && x[at + 2..].iter().all(|&v| v == 3))),
        ("<mdd@><list> x[0..1] </list><transitions> (r,0,n)(r,2,m)(n,1,t)(m,1,t)(m,3,t) </transitions></mdd>",
         |x| [(0, 1), (2, 1), (2, 3)].contains(&(x[0], x[1]))),
        ("<stretch@><list> x[] </list><values> 0 1 </values><widths> 1..1 2..3 </widths></stretch>",
         |x| x.chunk_by(|a, b| a == b).all(|run| matches!((run[0], run.len()), (0, 1) | (1, 2..=3)))),
        ("<extension@ type='hybrid-2'><list> x[] </list><supports> (≠0,1..2,∁{1,2},*)(c1+1,*,﹥c3,≤1) </supports></extension>",
         |x| (x[0] != 0 && (1..=2).contains(&x[1]) && x[2] % 3 == 0) || (x[0] == x[1] + 1 && x[2] > x[3] && x[3] <= 1)),
        ("<clause@> eq(x[0],1) not(lt(x[1],x[2])) </clause>", |x| x[0] == 1 || x[1] >= x[2]),
    ]);
}

#[test]
#[rustfmt::skip]
fn connecting() {
    assert_forms(&[
        ("<maximum@><list> x[0] add(x[1],1) x[2] </list><condition> (eq,x[3]) </condition></maximum>",
         |x| x[0].max(x[1] + 1).max(x[2]) == x[3]),
        ("<minimum@><list> x[] </list><condition> (in,{0,2}) </condition></minimum>", |x| x.iter().min().unwrap() % 2 == 0),
        ("<maximumArg@ rank='first'><list startIndex='1'> x[0..2] </list><condition> (eq,x[3]) </condition></maximumArg>",
         |x| first(&x, x[0].max(x[1]).max(x[2])) as i64 + 1 == x[3]),
        ("<minimumArg@><list> x[] </list><condition> (eq,2) </condition></minimumArg>", |x| x.iter().all(|&v| x[2] <= v)),
        ("<element@><list> x[0..2] </list><index rank='last'> x[3] </index><value> 1 </value></element>",
         |x| x[..3].iter().rposition(|&v| v == 1) == Some(x[3] as usize)),
        ("<channel@> x[] </channel>", |x| (0..4).all(|at| x[x[at] as usize] == at as i64)),
        ("<channel@><list startIndex='1'> x[0..1] </list><list startIndex='2'> x[2..3] </list></channel>",
         |x| [[2, 3, 1, 2], [3, 2, 2, 1]].contains(&x)),
        ("<channel@><list> x[0] </list><list> x[1..3] </list></channel>", |x| x[0] < 3 && x[1 + x[0] as usize] == 0),
        ("<circuit@> x[] </circuit>", |x| cycle(&x) > 0),
        ("<circuit@><list> x[0..2] </list><size> x[3] </size></circuit>", |x| x[3] > 0 && cycle(&x[..3]) == x[3] as usize),
    ]);
}

#[test]
#[rustfmt::skip]
fn packing() {
    assert_forms(&[
        ("<noOverlap@><origins> x[0..1] </origins><lengths> x[2] 3 </lengths></noOverlap>",
         |x| x[2] == 0 || x[0] + x[2] <= x[1] || x[1] + 3 <= x[0]),
        ("<noOverlap@ zeroIgnored='false'><origins> x[0..1] </origins><lengths> x[2] 3 </lengths></noOverlap>",
         |x| x[0] + x[2] <= x[1] || x[1] + 3 <= x[0]),
        ("<noOverlap@><origins> (x[0],x[1])(x[2],x[3]) </origins><lengths> (2,1)(2,1) </lengths></noOverlap>",
         |x| x[0].abs_diff(x[2]) >= 2 || x[1] != x[3]),
        ("<cumulative@><origins> x[0..2] </origins><lengths> 2x3 </lengths><heights> 1 2 3 </heights>\
          <condition> (le,add(x[3],2)) </condition></cumulative>",
         |x| (0..5).all(|time| load(&x, time) + load(&x, time - 1) <= x[3] + 2)),
        ("<cumulative@><origins> x[0..1] </origins><lengths> 1 2 </lengths><ends> x[2..3] </ends><heights> 1 1 </heights>\
          <condition> (lt,2) </condition></cumulative>",
         |x| x[2..] == [x[0] + 1, x[1] + 2] && !(x[1]..x[3]).contains(&x[0])),
        ("<binPacking@><list> x[0..2] </list><sizes> 1 2 3 </sizes><condition> (le,3) </condition></binPacking>",
         |x| (0..4).all(|bin| load(&x, bin) <= 3)),
        ("<binPacking@><list> x[0..2] </list><sizes> 1 2 3 </sizes><limits> 1 4 x[3] </limits></binPacking>",
         |x| (0..).zip([1, 4, x[3], 0]).all(|(bin, most)| load(&x, bin) <= most)),
        ("<binPacking@><list> x[0..2] </list><sizes> 1 2 3 </sizes><loads> 3 x[3] 1 0 </loads></binPacking>",
         |x| [0, 1, 2, 3].map(|bin| load(&x, bin)) == [3, x[3], 1, 0]),
    ]);
}

#[test]
#[rustfmt::skip]
fn templates_and_pasted_solutions() {
    assert_forms(&[
        ("<and@><group><sum><list> %0 %1 </list><condition> (in,%2) </condition></sum>\
          <args> x[0..1] 1..3 </args><args> x[2..3] {0,5} </args></group></and>",
         |x| (1..=3).contains(&(x[0] + x[1])) && (x[2] + x[3]) % 5 == 0),
        ("<and@><group><count><list> %... </list><values> %0 </values><condition> %1 </condition></count>\
          <args> 1 (ge,1) x[0..1] </args><args> 2 (lt,2) x[] </args></group></and>",
         |x| x[..2].contains(&1) && count(&x, 2) < 2),
        ("<instantiation@ cost='3'><list> x[] </list><values> 1x2 * 3 </values></instantiation>",
         |x| [x[0], x[1], x[3]] == [1, 1, 3]),
        ("<and@><instantiation type='solution'><list> x[0] </list><values> 2 </values></instantiation></and>", |x| x[0] == 2),
        ("<ifThenElse@><allDifferent> x[] </allDifferent><intension> eq(x[0],1) </intension><allEqual> x[0..1] </allEqual></ifThenElse>",
         |x| if distinct(x) == 4 { x[0] == 1 } else { x[0] == x[1] }),
    ]);
}

#[test]
fn globals_stay_whole() {
    let wide = "<array id='m' size='[200][50]'> 0..2000000000 </array>";
    let lists: String = (0..200).map(|row| format!("<list> m[{row}][] </list>")).collect();
    let constraints = format!(
        "<allDifferent>{lists}</allDifferent><nValues><list> m[][] </list><condition> (le,9) </condition></nValues>"
    );
    let network = read(&instance(wide, &constraints, ""));
    let kinds = network.terms().map(|(_, term)| match term.body() {
        Body::Relation(relation, _) => relation.kind_name(),
        _ => "a function",
    });
    assert!(kinds.eq(["allDifferent on lists", "nValues"]));
}

#[test]
fn a_domain_may_span_32_bits_with_gaps() {
    let variables = "<var id='u'> -2147483648..2147483647 </var><var id='v'> -2000000000..-5 7..2000000000 </var>";
    let table = "<extension><list> u v </list><supports> (2147483647,8)(-5,*) </supports></extension>";
    let network = read(&instance(variables, table, ""));
    let holds = |integers: [i64; 2]| {
        let indexes =
            network.variables().zip(integers).map(|(x, integer)| network.domain(x).index_of(integer).unwrap());
        Solution::verify(&network, indexes.collect()).unwrap().is_some()
    };
    assert_eq!([[2_147_483_647, 8], [2_147_483_647, 9], [-5, 9], [0, 8]].map(holds), [true, false, true, false]);
}

#[test]
fn a_power_may_overflow_where_the_constraint_cannot_hold() {
    let variables = "<var id='u'> -3..3 </var><var id='e'> 0..70 </var>";
    for (test, holds) in [
        ("eq(pow(u,e),-243)", (|power| power == -243) as fn(i128) -> bool),
        ("le(pow(u,e),1000)", |power| power <= 1000),
        ("gt(add(pow(u,e),7),16)", |power| power > 9),
    ] {
        let network = read(&instance(variables, &format!("<intension> {test} </intension>"), ""));
        for (at, cost) in brute_force::assignments(&network) {
            assert_eq!(!cost.is_forbidden(), holds((at[0] as i128 - 3).pow(at[1] as u32)), "{test} at {at:?}");
        }
    }
}

#[test]
fn objectives_of_every_type() {
    let except = "<maximize type='nValues'><list> x[] </list><except> 1 3 1 </except></maximize>";
    for (x, _, found) in assignments(&read(&instance(VARIABLES, "", except))) {
        assert_eq!(found, Some(distinct(x.into_iter().filter(|value| value % 2 == 0)).into()));
    }
    let several = "<maximize type='minimum'> x[0..1] </maximize><minimize type='lex'> x[2] add(x[0],x[3]) </minimize>";
    let text = instance(VARIABLES, "", several).replace("<objectives>", "<objectives combination='lexico'>");
    let ranks = |(x, _, found): ([i64; 4], bool, Option<i128>)| ((x[0].min(x[1]), -x[2], -x[0] - x[3]), found.unwrap());
    let ranked = BTreeSet::from_iter(assignments(&read(&text)).map(ranks));
    assert!(ranked.iter().is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1));
}
