//! Schedules three jobs, each a list of (machine, duration), so that the last one ends soonest.

use arcwise::model::*;

const JOBS: [[(usize, i64); 3]; 3] = [[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 1), (1, 4)], [(1, 4), (2, 3), (0, 1)]];

fn main() -> Result<(), Error> {
    let (mut model, mut machines, mut ends) = (Model::new(), vec![vec![]; 3], vec![]);
    for (j, job) in JOBS.iter().enumerate() {
        let tasks = model.intervals(&format!("job{j}"), 0..=30, job.map(|(_, duration)| duration))?;
        model.add(in_sequence(&tasks))?;
        ends.push(tasks[2].end());
        job.iter().zip(tasks).for_each(|(&(machine, _), task)| machines[machine].push(task));
    }
    model.add(all(machines.iter().map(no_overlap)))?;
    model.minimise(max(ends))?;
    println!("makespan {}", model.solve()?.best()?.objective());
    Ok(())
}
