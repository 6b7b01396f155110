//! Rosters five nurses for a week, and breaks as few of their wishes as it can.

use arcwise::model::*;

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let shift = model.symbol_matrix("shift", [5, 7], ["day", "night", "off"])?;
    for day in shift.columns() {
        model.add(count(&day, "day").ge(1) & count(&day, "night").eq(2))?;
    }
    for nurse in shift.rows() {
        model.add(count(nurse, "off").ge(2) & count(nurse, "night").le(3))?;
        model.add_all(nurse.windows(2).map(|days| days[0].eq("night").implies(days[1].ne("day"))))?;
        model.add(count(&nurse[5..], "off").eq(2).soft(3).named("a free weekend"))?;
    }
    let roster = model.solve()?.best()?;
    shift.rows().for_each(|nurse| println!("{:?}", roster.values(nurse)));
    println!("cost {}", roster.objective());
    Ok(())
}
