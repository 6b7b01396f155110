//! Each reduction keeps the optimum, and removes what it claims to.

use csp_core::{Cost, Network, VarId};
use csp_testkit::brute_force::assert_solved;
use csp_testkit::weighted::{self, Shape};
use csp_testkit::{Draw, check_networks};
use quickcheck::Gen;

use super::{add_clause, analysed, booleans, random_options, solved};
use crate::{Options, Technique};

/// Options with every technique off but these.
fn only(techniques: &[Technique]) -> Options {
    let others = Technique::ALL.iter().filter(|technique| !techniques.contains(technique));
    others.fold(Options::new(), |options, &technique| options.without(technique))
}

/// Two-valued variables with wishes of their own, and pairs that pay for differing, or if not `attractive`, anything.
fn quadratic(g: &mut Gen, attractive: bool) -> Network {
    let (mut network, variables) = booleans(10);
    let unit = g.pick(&[1, 1 << 56]);
    for &variable in &variables {
        let wish = g.below(2) as i64;
        network.prefer([variable], g.below(8) as u64 * unit, move |[x]| x == wish).unwrap();
    }
    for _ in 0..g.within(5..=25) {
        let pair = g.distinct(2, variables.len());
        let mut costs: [u64; 4] = std::array::from_fn(|_| g.below(5) as u64 * unit);
        if attractive {
            (costs[0], costs[3]) = (0, 0);
        }
        network.charge([variables[pair[0]], variables[pair[1]]], move |[x, y]| costs[(2 * x + y) as usize]).unwrap();
    }
    network
}

#[test]
fn a_minimum_cut_fixes_every_variable_of_an_attractive_network() {
    check_networks(
        300,
        |g| quadratic(g, true),
        |network, _| {
            assert_eq!(analysed(network, &only(&[Technique::MinCut])).variables, 0);
            assert_solved(network, &solved(network, &only(&[Technique::MinCut])));
        },
    );
}

#[test]
fn roof_duality_keeps_the_optimum_of_any_two_valued_network() {
    let draw = |g: &mut Gen| match g.percent(50) {
        true => quadratic(g, false),
        false => weighted::network(g, Shape { variables: 9, values: 2, terms: 30, arity: 2 }),
    };
    check_networks(600, draw, |network, _| assert_solved(network, &solved(network, &only(&[Technique::MinCut]))));
}

#[test]
fn merging_cliques_keeps_the_optimum() {
    let draw = |g: &mut Gen| {
        let mut network = weighted::network(g, Shape { variables: 10, values: 2, terms: 5, arity: 2 });
        let (variables, density) = (network.variables().collect::<Vec<_>>(), g.pick(&[40, 80]));
        let wishes: Vec<i64> = variables.iter().map(|_| g.below(2) as i64).collect();
        for (at, (&variable, &wish)) in variables.iter().zip(&wishes).enumerate() {
            network.prefer([variable], g.within(1..=9) as u64, move |[x]| x == wish).unwrap();
            for (&other, &other_wish) in variables.iter().zip(&wishes).take(at) {
                let cost = g.pick(&[u64::MAX, u64::MAX, 5, 9, 30]);
                if g.percent(density) {
                    network.prefer([variable, other], cost, move |pair| pair != [wish, other_wish]).unwrap();
                }
            }
        }
        network
    };
    check_networks(400, draw, |network, g| {
        assert_solved(network, &solved(network, &random_options(g)));
        assert_solved(network, &solved(network, &only(&[Technique::Cliques])));
    });
}

#[test]
fn long_clauses_keep_the_optimum() {
    let draw = |g: &mut Gen| {
        let (variables, values) = g.pick(&[(10, 2), (6, 3)]);
        let mut network = weighted::network(g, Shape { variables, values, terms: 2 * variables, arity: 2 });
        let count = network.variable_count();
        for _ in 0..g.within(1..=12) {
            let length = g.within(3..=6).min(count);
            let mut literal =
                |at: usize| (VarId::from_index(at), g.below(network.domain(VarId::from_index(at)).len()) as u32);
            let mut literals: Vec<(VarId, u32)> = (0..count).map(&mut literal).collect();
            literals = g.distinct(length, count).into_iter().map(|at| literals[at]).collect();
            let cost = g.pick(&[1, 2, 5, 1 << 40, u64::MAX]);
            // Literals that cost something to satisfy make the clause draw costs.
            for &(variable, falsifying) in literals.iter().filter(|_| g.percent(70)) {
                network.prefer([variable], cost % 7 + 1, move |[x]| x == i64::from(falsifying)).unwrap();
            }
            add_clause(&mut network, &literals, Cost::new(cost));
        }
        network
    };
    check_networks(1000, draw, |network, g| {
        let mut options = random_options(g);
        options.long_clause = 3;
        assert_solved(network, &solved(network, &options));
    });
}

#[test]
fn one_long_clause_takes_no_backtrack() {
    let (mut network, variables) = booleans(3000);
    for (at, &variable) in (0..).zip(&variables) {
        network.prefer([variable], 5 + (at * 37 + 11) % 1000, |[x]| x == 0).unwrap();
    }
    add_clause(&mut network, &variables.iter().map(|&variable| (variable, 0)).collect::<Vec<_>>(), Cost::FORBIDDEN);
    let outcome = solved(&network, &Options::new());
    assert_eq!(outcome.cost(), Some(Cost::new(5)));
    assert!(outcome.statistics().nodes() <= 3001, "{}", outcome.statistics().nodes());
}
