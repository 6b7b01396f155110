//! Mid-sized random networks, as the text of a `.wcsp` file, in the shapes that call on different techniques of the engine.

use fastrand::Rng;

use crate::compare::pick;

/// How the costs of one network are drawn.
struct Costs {
    largest: u64,
    zero_percent: u8,
    forbidden_percent: u8,
    top: u64,
}

impl Costs {
    fn draw(&self, random: &mut Rng) -> u64 {
        if random.u8(..100) < self.forbidden_percent {
            self.top
        } else if random.u8(..100) < self.zero_percent {
            0
        } else {
            random.u64(1..=self.largest)
        }
    }
}

pub(super) fn wcsp_text(random: &mut Rng) -> String {
    // Variables, their most values, and the highest arity.
    let shapes = [(60, 2, 2), (50, 2, 5), (40, 3, 3), (30, 4, 4), (28, 7, 2), (18, 10, 3), (16, 20, 2), (10, 40, 2)];
    let (variables, values, arity) = pick(random, &shapes);
    // Scopes lie within a band of the variables. A narrow one gives a long network of small width.
    let (count, band) = if random.u8(..3) == 0 { (3 * variables, variables / 3) } else { (variables, variables) };
    let least = if random.bool() { values } else { values / 3 + 1 };
    let sizes: Vec<usize> = (0..count).map(|_| random.usize(least..=values)).collect();
    let terms = count * random.usize(3..=8) / 2;
    let largest = pick(random, &[1, 1, 5, 100, 10_000, 1 << 30, 1 << 44]);
    let top = if random.u8(..4) == 0 { 1 + largest * terms as u64 / 5 } else { 1 + largest * (terms + count) as u64 };
    let costs = Costs {
        largest,
        zero_percent: pick(random, &[5, 25, 50]),
        forbidden_percent: pick(random, &[0, 0, 3, 15]),
        top,
    };

    let mut functions = Vec::new();
    if random.bool() {
        functions.extend((0..count).map(|variable| table(&[variable], &sizes, |_| costs.draw(random))));
    }
    let kinds = pick(random, &[1, 1, 8, 20]);
    for _ in 0..terms {
        let first = random.usize(..=count - band);
        let mut scope: Vec<usize> = (first..first + band).collect();
        random.shuffle(&mut scope);
        scope.truncate(if random.u8(..3) == 0 { random.usize(2..=arity) } else { 2 });
        functions.push(function(random, &scope, &sizes, &costs, kinds));
    }
    format!("drawn {count} {values} {} {top}\n{}\n{}", functions.len(), joined(&sizes), functions.concat())
}

/// A random table, or now and then, if there are several `kinds`, one with a regular pattern.
fn function(random: &mut Rng, scope: &[usize], sizes: &[usize], costs: &Costs, kinds: u8) -> String {
    let (weight, gap, shift) = (random.u64(1..=costs.largest), random.usize(..3), random.usize(..7));
    match random.u8(..kinds) {
        1 | 2 => table(scope, sizes, |tuple| if tuple[0].abs_diff(tuple[1]) <= gap { weight } else { 0 }),
        3 => table(scope, sizes, |tuple| if tuple.iter().all(|&value| value == 0) { costs.top } else { 0 }),
        4 => table(scope, sizes, |tuple| if tuple.iter().all(|&value| value == tuple[0]) { 0 } else { weight }),
        19 => table(scope, sizes, |tuple| if (tuple[0] + shift) % sizes[scope[1]] == tuple[1] { 0 } else { costs.top }),
        _ => table(scope, sizes, |_| costs.draw(random)),
    }
}

fn table(scope: &[usize], sizes: &[usize], mut cost: impl FnMut(&[usize]) -> u64) -> String {
    let extend = |tuples: Vec<Vec<usize>>, &variable: &usize| {
        tuples.iter().flat_map(|tuple| (0..sizes[variable]).map(move |value| [tuple, &[value][..]].concat())).collect()
    };
    let tuples = scope.iter().fold(vec![Vec::new()], extend);
    let rows: String = tuples.iter().map(|tuple| format!("{} {}\n", joined(tuple), cost(tuple))).collect();
    format!("{} {} 0 {}\n{rows}", scope.len(), joined(scope), tuples.len())
}

fn joined(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
}
