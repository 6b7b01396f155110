//! Proofs and cuts against brute force, and the simplex against its own duals.

use csp_core::{Control, Monitor, Network};
use csp_lp::cuts::{self, Circuit, ConflictGraph, Literal, ParityGraph};
use csp_lp::{Bounds, Column, Lp, Row, Status};
use csp_state::Meter;
use csp_testkit::{Draw, check, for_seeds};
use quickcheck::{Arbitrary, Gen};

#[derive(Clone, Debug)]
struct Program {
    columns: Vec<(Bounds, i64)>,
    rows: Vec<Row>,
}

fn signed(g: &mut Gen, size: i64) -> i64 {
    g.below(2 * size as usize + 1) as i64 - size
}

impl Program {
    /// Its rows pass close to a point, which satisfies them unless `miss` is positive.
    fn draw(g: &mut Gen, columns: usize, rows: usize, largest: (i64, i64), miss: i64) -> Self {
        let column = |g: &mut Gen| {
            let lower = signed(g, 2);
            let bounds =
                if g.percent(70) { Bounds::BINARY } else { Bounds { lower, upper: lower + g.below(4) as i64 } };
            (bounds, signed(g, largest.0))
        };
        let columns: Vec<_> = (0..columns).map(|_| column(g)).collect();
        let point: Vec<i64> = columns.iter().map(|column| narrow(g, column.0).lower).collect();
        let row = |g: &mut Gen| {
            let len = g.within(1..=columns.len().min(6));
            let scope = g.distinct(len, columns.len()).into_iter().map(Column::new);
            let terms: Vec<_> = scope.map(|column| (column, i128::from(signed(g, largest.1)))).collect();
            let sum: i128 = terms.iter().map(|(column, a)| a * i128::from(point[column.index()])).sum();
            let room = i128::from(g.below(largest.1 as usize + 1) as i64 - miss);
            let (lower, upper) =
                g.pick(&[(Some(sum - room), None), (None, Some(sum + room)), (Some(sum), Some(sum + room.max(0)))]);
            Row::new(terms, lower, upper)
        };
        Self { rows: (0..rows).filter_map(|_| row(g)).collect(), columns }
    }

    fn lp(&self) -> Lp {
        let mut lp = Lp::new(&self.columns);
        self.rows.iter().for_each(|row| lp.add_row(row.clone()));
        lp
    }

    fn solutions(&self) -> Vec<Vec<i64>> {
        let mut points = vec![Vec::new()];
        for (bounds, _) in &self.columns {
            let longer = |point: &Vec<i64>| {
                (bounds.lower..=bounds.upper).map(|value| [&point[..], &[value]].concat()).collect::<Vec<_>>()
            };
            points = points.iter().flat_map(longer).collect();
        }
        points.retain(|point| self.rows.iter().all(|row| row.holds(point)));
        points
    }

    fn cost(&self, point: &[i64]) -> i128 {
        self.columns.iter().zip(point).map(|(column, &value)| i128::from(column.1) * i128::from(value)).sum()
    }
}

impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        let (columns, rows, miss) = (g.within(1..=8), g.below(7), i64::from(g.percent(30)));
        let largest = (g.pick(&[1, 9, 1000, 1 << 62]), g.pick(&[1, 1, 3, 9, 40, 1 << 40]));
        Self::draw(g, columns, rows, (largest.0 - i64::from(largest.0 > 1), largest.1), miss)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        Box::new((0..self.rows.len()).map(move |row| {
            let mut smaller = whole.clone();
            smaller.rows.remove(row);
            smaller
        }))
    }
}

fn narrow(g: &mut Gen, bounds: Bounds) -> Bounds {
    let [a, b] = [(); 2].map(|()| bounds.lower + g.below((bounds.upper - bounds.lower) as usize + 1) as i64);
    Bounds { lower: a.min(b), upper: a.max(b) }
}

fn metered<T>(run: impl FnOnce(&mut Meter) -> T) -> T {
    let network = Network::new();
    let monitor = Monitor::new(&network, &Control::new());
    run(&mut Meter::new(&monitor))
}

fn solve(lp: &mut Lp, meter: &mut Meter) -> Status {
    lp.solve(f64::INFINITY, u64::MAX, meter).unwrap()
}

fn literal(column: usize) -> Literal {
    Literal { column: Column::new(column), positive: true }
}

/// Adds cuts until `separate` finds none, checks each against the `solutions`, and returns how many there were.
fn cut(lp: &mut Lp, solutions: &[Vec<i64>], mut separate: impl FnMut(&mut Lp, &mut Vec<Row>, &mut Meter)) -> usize {
    metered(|meter| {
        let mut total = 0;
        for _ in 0..20 {
            let mut cuts = Vec::new();
            if solve(lp, meter) == Status::Optimal {
                separate(lp, &mut cuts, meter);
            }
            for cut in &cuts {
                assert_eq!(solutions.iter().find(|solution| !cut.holds(solution)), None, "{cut:?} cuts it off");
            }
            match lp.add_cuts(cuts, 50, meter).unwrap() {
                0 => break,
                added => total += added,
            }
        }
        total
    })
}

fn bound(lp: &Lp) -> i128 {
    metered(|meter| lp.prove(meter).bound(|column| lp.bounds(column)))
}

#[test]
fn every_solution_satisfies_a_proof_whatever_the_duals_and_the_budget() {
    fn property(program: Program, seed: u64) {
        let (mut lp, solutions, g) = (program.lp(), program.solutions(), &mut Gen::from_size_and_seed(8, seed));
        metered(|meter| {
            for _ in 0..4 {
                lp.solve(f64::INFINITY, g.pick(&[0, 500, u64::MAX]), meter).unwrap();
                let factors = [1.0, 1.0, 1.0 + 1e-9, 0.7, -1.0, 3e7, 1e300, f64::NAN, f64::INFINITY];
                for proof in [lp.prove(meter), lp.prove_distorted(|dual| dual * g.pick(&factors), meter)] {
                    for point in &solutions {
                        let at = |column: Column| Bounds { lower: point[column.index()], upper: point[column.index()] };
                        assert!(proof.bound(at) <= program.cost(point), "{proof:?} is false at {point:?}");
                    }
                }
                let column = g.below(lp.columns());
                lp.set_bounds(Column::new(column), narrow(g, program.columns[column].0));
            }
        });
    }
    check(2000, property as fn(Program, u64));
}

/// A feasible point and a proof of the same cost certify each other, so no other solver is needed.
#[test]
fn warm_solves_end_with_a_feasible_point_of_the_proved_cost_or_with_a_refutation() {
    let (mut optimal, mut refuted, mut most_pivots) = (0, 0, 0);
    for_seeds(60, |g| {
        let (columns, largest) = (g.pick(&[5, 40, 700]), (g.pick(&[1, 100, 1 << 30]), g.pick(&[1, 9])));
        let program = Program::draw(g, columns, columns, largest, 0);
        let mut lp = program.lp();
        for _ in 0..30 {
            let (status, proof) = metered(|meter| (solve(&mut lp, meter), lp.prove(meter)));
            let sum =
                |terms: &[(Column, i64)]| terms.iter().map(|&(column, a)| a as f64 * lp.value(column)).sum::<f64>();
            let within = |value: f64, lower: Option<i64>, upper: Option<i64>| {
                lower.is_none_or(|side| value > side as f64 - 1e-3)
                    && upper.is_none_or(|side| value < side as f64 + 1e-3)
            };
            if status == Status::Infeasible {
                assert_eq!(bound(&lp), i128::MAX);
                refuted += 1;
            } else {
                assert_eq!(status, Status::Optimal);
                assert!(program.rows.iter().all(|row| within(sum(row.terms()), row.lower(), row.upper())));
                let costs: Vec<_> =
                    (0..columns).map(|column| (Column::new(column), program.columns[column].1)).collect();
                let in_bounds =
                    |column| within(lp.value(column), Some(lp.bounds(column).lower), Some(lp.bounds(column).upper));
                assert!(costs.iter().all(|term| in_bounds(term.0)));
                let proved = proof.least(|column| lp.bounds(column)) as f64 / proof.scale() as f64;
                assert!((proved - sum(&costs)).abs() < 0.05 && (proved - lp.objective()).abs() < 0.1);
                optimal += 1;
            }
            for column in 0..columns {
                let root = program.columns[column].0;
                lp.set_bounds(Column::new(column), if g.below(columns) < 2 { narrow(g, root) } else { root });
            }
        }
        most_pivots = lp.iterations().max(most_pivots);
    });
    assert!(optimal > 500 && refuted > 100 && most_pivots > 300, "{optimal} {refuted} {most_pivots}");
}

#[test]
fn rounded_cuts_and_covers_keep_every_solution() {
    type Separator = fn(&mut Lp, &mut Vec<Row>, &mut Meter);
    const SEPARATORS: [Separator; 4] = [
        |lp, cuts, meter| cuts::gomory(lp, cuts, meter).unwrap(),
        |lp, cuts, meter| cuts::row_roundings(lp, cuts, meter).unwrap(),
        |lp, cuts, meter| cuts::zero_half(lp, cuts, meter).unwrap(),
        |lp, cuts, meter| cuts::covers(lp, cuts, meter).unwrap(),
    ];
    fn count(program: &Program) -> [usize; 4] {
        let solutions = program.solutions();
        SEPARATORS.map(|separator| cut(&mut program.lp(), &solutions, separator))
    }
    check(3000, (|program| _ = count(&program)) as fn(Program));
    let mut totals = [0; 4];
    for_seeds(200, |g| {
        let counts = count(&Program::draw(g, 8, 6, (9, 5), 0));
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    });
    assert!(totals.iter().all(|&total| total > 10), "each separator finds cuts: {totals:?}");
}

/// Lot sizing: each period has a quantity made, a switch that allows it, and the stock that is left.
fn draw_lot_sizing(g: &mut Gen) -> Program {
    let mut program = Program { columns: Vec::new(), rows: Vec::new() };
    for period in 0..3 {
        let [made, switch, stock] = [0, 1, 2].map(|offset| Column::new(3 * period + offset));
        let (least, most) = (signed(g, 1), 3 + g.below(3) as i64);
        program.columns.push((Bounds { lower: least, upper: most }, signed(g, 1)));
        program.columns.push((Bounds::BINARY, 5 + g.below(20) as i64));
        program.columns.push((Bounds { lower: 0, upper: 3 }, g.below(4) as i64));
        // The switch may be either way round, and so may the row that it is in.
        let (step, sign) = (i128::from(most - least), g.pick(&[1, -1]));
        let (factor, side) = if g.percent(75) { (-step, least) } else { (step, most) };
        let (terms, side) = (vec![(made, sign), (switch, sign * factor)], sign * i128::from(side));
        program.rows.extend(if sign > 0 { Row::at_most(terms, side) } else { Row::at_least(terms, side) });
        let before = (period > 0).then(|| (Column::new(3 * period - 1), 1));
        let (balance, demand) = ([(made, 1), (stock, -1)].into_iter().chain(before), g.within(1..=3) as i128);
        program.rows.extend(Row::new(balance.collect(), Some(demand), g.percent(80).then_some(demand)));
    }
    program
}

#[test]
fn paths_keep_every_solution_and_raise_the_bound_of_lot_sizing() {
    let mut raised = 0;
    for_seeds(60, |g| {
        let program = draw_lot_sizing(g);
        let mut lp = program.lp();
        metered(|meter| solve(&mut lp, meter));
        let before = bound(&lp);
        cut(&mut lp, &program.solutions(), |lp, cuts, meter| cuts::paths(lp, cuts, meter).unwrap());
        raised += usize::from(bound(&lp) > before);
    });
    assert!(raised > 30, "the bound rose {raised} times");
}

#[test]
fn cliques_keep_every_solution_and_their_cover_excludes_the_rest() {
    let mut total = 0;
    for_seeds(200, |g| {
        let mut program =
            Program { columns: (0..9).map(|_| (Bounds::BINARY, -1 - g.below(5) as i64)).collect(), rows: Vec::new() };
        let mut graph = ConflictGraph::new(9);
        for _ in 0..g.below(25) {
            let len = g.pick(&[2, 2, 2, 3]);
            let literals: Vec<_> = (g.distinct(len, 9).into_iter())
                .map(|column| Literal { positive: g.percent(85), ..literal(column) })
                .collect();
            graph.add_at_most_one(&literals);
            program.rows.extend(Literal::count(literals.into_iter(), None, Some(1)));
        }
        let solutions = program.solutions();
        total += cut(&mut program.lp(), &solutions, |lp, cuts, meter| graph.separate(lp, cuts, meter).unwrap());
        program.rows = metered(|meter| graph.cover(g.pick(&[0, u64::MAX]), meter)).unwrap();
        assert_eq!(program.solutions(), solutions);
    });
    assert!(total > 50);
}

#[test]
fn odd_cycles_close_the_gap_of_a_planar_maximum_cut() {
    let edges = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (2, 4)];
    let mut total = 0;
    for_seeds(40, |g| {
        let mut program = Program { columns: vec![(Bounds::BINARY, 0); 5], rows: Vec::new() };
        let mut graph = ParityGraph::default();
        for (a, b) in edges {
            let [a, b, differ] = [a, b, program.columns.len()].map(Column::new);
            program.columns.push((Bounds::BINARY, signed(g, 9)));
            for (signs, side) in [([1, -1, -1], 0), ([-1, 1, -1], 0), ([-1, -1, 1], 0), ([1, 1, 1], 2)] {
                program.rows.extend(Row::at_most([a, b, differ].into_iter().zip(signs).collect(), side));
            }
            graph.add_edge([a, b], false, vec![(differ, 1)], 0);
            graph.add_edge([a, b], true, vec![(differ, -1)], 1);
        }
        let (mut lp, solutions) = (program.lp(), program.solutions());
        total += cut(&mut lp, &solutions, |lp, cuts, meter| graph.separate(lp, cuts, meter).unwrap());
        assert_eq!(Some(bound(&lp)), solutions.iter().map(|point| program.cost(point)).min());
    });
    assert!(total > 20);
}

#[test]
fn subtour_cuts_keep_every_circuit() {
    const NODES: usize = 5;
    let successor = |code: usize, node: usize| code / NODES.pow(node as u32) % NODES;
    let is_circuit = |&code: &usize| {
        let visited: Vec<usize> = (0..NODES).filter(|&node| successor(code, node) != node).collect();
        let walk =
            |from: usize| std::iter::successors(Some(from), move |&node| Some(successor(code, node))).take(NODES);
        !visited.is_empty() && visited.iter().all(|&a| visited.iter().all(|b| walk(a).any(|node| node == *b)))
    };
    let arcs = |code| (0..NODES * NODES).map(|arc| i64::from(successor(code, arc / NODES) == arc % NODES)).collect();
    let solutions: Vec<Vec<i64>> = (0..NODES.pow(NODES as u32)).filter(is_circuit).map(arcs).collect();
    let circuit = Circuit::new(NODES, (0..NODES * NODES).map(|arc| (arc / NODES, arc % NODES, literal(arc))));
    let mut total = 0;
    for_seeds(100, |g| {
        let mut lp = Lp::new(&(0..NODES * NODES).map(|_| (Bounds::BINARY, g.below(20) as i64)).collect::<Vec<_>>());
        for node in 0..NODES {
            lp.add_row(Literal::count((0..NODES).map(|head| literal(node * NODES + head)), Some(1), Some(1)).unwrap());
            lp.add_row(Literal::count((0..NODES).map(|tail| literal(tail * NODES + node)), Some(1), Some(1)).unwrap());
        }
        total += cut(&mut lp, &solutions, |lp, cuts, meter| circuit.separate(lp, cuts, meter).unwrap());
    });
    assert!(total > 10);
}
