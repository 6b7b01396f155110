//! Schedules three jobs, each a row of tasks on machines, so that the last one ends soonest.

use arcwise::model::*;

const MACHINE: [[usize; 3]; 3] = [[0, 1, 2], [0, 2, 1], [1, 2, 0]];
const DURATION: [[i64; 3]; 3] = [[3, 2, 2], [2, 1, 4], [4, 3, 1]];

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let task = model.interval_matrix("task", 0..=30, DURATION)?;
    model.add_all(task.rows().map(in_sequence))?;
    for machine in 0..3 {
        let its_tasks = task.iter().zip(MACHINE.concat()).filter(|&(_, needed)| needed == machine);
        model.add(no_overlap(its_tasks.map(|(task, _)| task)))?;
    }
    model.minimise(max(task.iter().map(Interval::end)))?;
    println!("makespan {}", model.solve()?.best()?.objective());
    Ok(())
}
