//! Symbols are compared by name, however each domain numbers them.

use csp_core::Operator::{Eq, If, In, Ne};
use csp_core::{
    AllDifferent, Cardinality, Comparison, Condition, Connective, Count, DifferentLists, Domain, Element, Expr,
    HybridTable, Logic, NValues, Network, Part, Relation, Sum, Target, Term,
};
use csp_testkit::{Draw, brute_force, for_seeds};

const DAYS: [&str; 5] = ["mon", "tue", "wed", "thu", "fri"];

#[test]
fn two_lists_that_share_a_day() {
    let mut network = Network::new();
    let a = network.add_variable("a", Domain::from_symbols(["mon", "tue"]).unwrap()).unwrap();
    let b = network.add_variable("b", Domain::from_symbols(["tue", "wed"]).unwrap()).unwrap();
    let mut by_position = network.clone();
    network.require_all_different([a, b]).unwrap();
    assert_eq!(brute_force::solutions(&network), [[0, 0], [0, 1], [1, 1]]);

    let differ = Relation::AllDifferent(AllDifferent::new([0, 1].map(Expr::Argument)));
    let id = by_position.add_term_on_integers(Term::hard([a, b], differ)).unwrap();
    assert_eq!(brute_force::solutions(&by_position), [[0, 1], [1, 0]]);
    let mut copy = by_position.with_terms([]);
    copy.add_term(by_position.term(id).clone()).unwrap();
    assert_eq!(brute_force::solutions(&copy), [[0, 1], [1, 0]]);
}

/// Relations on four symbolic variables that test only equality.
fn relations() -> Vec<Relation> {
    let [a, b, c, d] = [0, 1, 2, 3].map(|position| move || Expr::Argument(position));
    let (once, same) = (Target::between(1, 1), |x, y| Expr::apply(Eq, [x, y]));
    let differ = Relation::expression(Expr::apply(Ne, [a(), b()]));
    vec![
        Relation::expression(Expr::apply(In, [a(), b(), c()])),
        Relation::expression(same(Expr::apply(If, [same(a(), b()), c(), a()]), d())),
        Relation::Sum(Sum::new([(1, same(a(), b())), (1, same(c(), d()))], Condition::new(Comparison::Eq, 1))),
        Relation::AllDifferent(AllDifferent::new([a(), b(), c(), d()])),
        Relation::NValues(NValues::new([a(), b(), c(), d()], Target::between(2, 2))),
        Relation::Count(Count::new([a(), b()], [c(), d()], once.clone())),
        Relation::Cardinality(Cardinality::new([a(), b(), c()], [(d(), once)])),
        Relation::Element(Element::new(vec![a(), b()], Expr::Constant(1), c())),
        Relation::DifferentLists(DifferentLists::new([vec![a(), b()], vec![c(), d()]])),
        Relation::Hybrid(HybridTable::new(
            [a(), b()],
            [0, 1].map(|at| vec![(at, Target::Compare(Comparison::Eq, c()))]),
        )),
        Relation::Logic(Logic::new(Connective::Xor, [Part::new([3, 1], differ.clone()), Part::new([2, 0], differ)])),
    ]
}

#[test]
fn a_relation_holds_as_it_does_on_one_common_list() {
    for_seeds(150, |g| {
        let mut variables = Network::new();
        let lists = [(); 4].map(|()| g.within(1..=3)).map(|len| g.distinct(len, DAYS.len()));
        for (at, list) in lists.iter().enumerate() {
            let domain = Domain::from_symbols(list.iter().map(|&day| DAYS[day])).unwrap();
            variables.add_variable(format!("x{at}"), domain).unwrap();
        }
        let scope: Vec<_> = variables.variables().collect();
        for relation in relations() {
            let (mut network, mut copy) = (variables.clone(), variables.clone());
            let id = network.add_term(Term::hard(scope.clone(), relation.clone())).unwrap();
            copy.add_term(network.term(id).clone()).unwrap();
            for (indexes, cost) in brute_force::assignments(&network) {
                let days: Vec<i64> = lists.iter().zip(&indexes).map(|(list, &index)| list[index] as i64).collect();
                assert_eq!(!cost.is_forbidden(), network.holds(&relation, &scope, &days), "{relation:?} on {days:?}");
                assert_eq!(copy.cost(&indexes), Ok(cost));
            }
        }
    });
}
