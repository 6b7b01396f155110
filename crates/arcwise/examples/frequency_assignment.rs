//! Gives each radio link a frequency. Links on one mast keep apart, and interference between masts costs.

use arcwise::model::*;

/// Two links, the gap at or below which they interfere, and what that costs.
const INTERFERENCE: [(usize, usize, i64, i64); 6] =
    [(0, 2, 30, 100), (0, 4, 30, 100), (2, 4, 30, 10), (1, 3, 20, 10), (1, 5, 40, 1), (3, 5, 20, 100)];

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let link = model.int_vars("link", 6, [100, 114, 128, 142, 156])?;
    for mast in link.chunks(2) {
        model.add((mast[0] - mast[1]).abs().ge(28))?;
    }
    for (a, b, gap, cost) in INTERFERENCE {
        model.add((link[a] - link[b]).abs().gt(gap).soft(cost).named(format!("links {a} and {b}")))?;
    }
    // Link 0 is on the air already, and moving it costs more the further it goes.
    model.add_costs([link[0]], [2, 0, 2, 4, 6])?;

    let plan = model.solve()?.best()?;
    println!("frequencies {:?}", plan.values(&link));
    plan.violations().iter().for_each(|broken| println!("{} interfere", broken.name()));
    println!("cost {}", plan.objective());
    Ok(())
}
