//! Random networks that reach each part of the engine.

use csp_core::{Domain, Network, Relation, Term, Tuples};
use csp_testkit::mixed::{self, Shape};
use csp_testkit::{Draw, brute_force, weighted};
use quickcheck::Gen;

const SMALL: Shape = Shape { variables: 1..=6, values: 1..=5, assignments: 2000, terms: 7, soft_percent: 0 };
const WIDE: Shape = Shape { variables: 2..=4, values: 60..=140, assignments: 20_000, terms: 4, soft_percent: 0 };
const LONG: Shape = Shape { variables: 2..=3, values: 200..=1500, assignments: 8000, terms: 4, soft_percent: 0 };

/// A network of any kind: mostly small, sometimes with large domains, sometimes with costs.
pub(super) fn any_kind(g: &mut Gen) -> Network {
    let shape = match g.below(50) {
        0 => WIDE,
        1 => LONG,
        2..8 => return weighted::network(g, weighted::Shape { variables: 6, values: 4, terms: 12, arity: 4 }),
        8..12 => return binary_network(g),
        12 => return scattered_all_different(g),
        _ => SMALL,
    };
    let soft_percent = g.pick(&[0, 0, 50]);
    mixed::network(g, &Shape { soft_percent, ..shape })
}

/// Many terms on few variables, each of which can hold alone.
pub(super) fn crowded(g: &mut Gen) -> Network {
    let soft_percent = g.pick(&[0, 50]);
    let network = mixed::network(g, &Shape { variables: 3..=4, values: 2..=3, terms: 20, soft_percent, ..SMALL });
    let terms = network.terms().map(|(term, _)| term);
    network.with_terms(terms.filter(|&term| brute_force::optimum(&network.with_terms([term])).is_some()))
}

/// Small domains that crowd each other, scattered among the many values of one large domain.
fn scattered_all_different(g: &mut Gen) -> Network {
    let (mut network, len) = (Network::new(), g.pick(&[20, 64, 65, 130, 260]));
    let pool: Vec<i64> = g.distinct(5, len).into_iter().map(|value| value as i64).collect();
    let first = g.below(len / 2) as i64;
    let mut domains = vec![Domain::from(first..len as i64)];
    domains.extend((0..4).map(|_| Domain::from_integers([g.pick(&pool), g.pick(&pool), g.pick(&pool[..2])])));
    let add = |(number, domain)| network.add_variable(format!("x{number}"), domain).unwrap();
    let variables: Vec<_> = domains.into_iter().enumerate().map(add).collect();
    network.require_all_different(variables).unwrap();
    network
}

/// Disequalities, which make cliques, among one-to-one relations and others.
fn binary_network(g: &mut Gen) -> Network {
    let mut network = Network::new();
    let (count, len, different_percent) = (g.within(4..=6), g.within(3..=4), g.pick(&[20, 85]));
    let add = |variable| {
        let first = g.pick(&[0, 0, 0, 1]);
        network.add_variable(format!("x{variable}"), first..first + len as i64).unwrap()
    };
    let variables: Vec<_> = (0..count).map(add).collect();
    for (a, b) in (0..count).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let (scope, image) = ([variables[a], variables[b]], g.distinct(len + 1, len + 1));
        let added = match g.below(4) {
            _ if g.percent(different_percent) => network.require(scope, |[a, b]| a != b),
            0 => network.require(scope, move |[a, b]| image[a as usize] == b as usize),
            1 => network.require(scope, move |[a, b]| !(image[a as usize] + b as usize).is_multiple_of(4)),
            _ => continue,
        };
        added.unwrap();
    }
    network
}

/// Twenty copies of one loose table of high arity.
pub(super) fn wide_tables(g: &mut Gen) -> Network {
    let mut network = Network::new();
    let variables: Vec<_> = (0..12).map(|number| network.add_variable(format!("x{number}"), 0..2).unwrap()).collect();
    let (allowed, arity) = (g.percent(50), g.within(7..=9));
    let rows = brute_force::tuples(vec![2; arity]).filter(|_| g.percent(85) == allowed);
    let rows = Tuples::new(arity, rows.flatten().map(|index| index as u32).collect()).unwrap();
    let relation = if allowed { Relation::Supports(rows) } else { Relation::Conflicts(rows) };
    for _ in 0..20 {
        let scope = g.distinct(arity, variables.len()).into_iter().map(|at| variables[at]);
        network.add_term(Term::hard(scope, relation.clone())).unwrap();
    }
    network
}

/// A binary network that fills lanes of every width, and has the solution in which all variables are zero.
pub(super) fn packable(g: &mut Gen) -> Network {
    let (mut network, len) = (Network::new(), g.pick(&[5, 8, 9, 16, 17, 32]));
    let add = |variable| network.add_variable(format!("x{variable}"), 0..len).unwrap();
    let variables: Vec<_> = (0..g.pick(&[16, 17, 33, 48, 64])).map(add).collect();
    for _ in 0..3 * variables.len() {
        let (pair, salt) = (g.distinct(2, variables.len()), g.within(1..=9999) as i64);
        let allows = move |[a, b]: [i64; 2]| a + b == 0 || (a * 33 + b + salt).pow(3) % 10007 % len < 2;
        network.require([variables[pair[0]], variables[pair[1]]], allows).unwrap();
    }
    network
}
