//! Solves a sudoku with all-different constraints.

use arcwise::model::*;

const GRID: [&str; 9] = [
    "..3......",
    "5.4..679.",
    ".895.2...",
    "41.....2.",
    "..89....1",
    ".52......",
    "..1....5.",
    "....1.6.3",
    "637..92..",
];

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let cell = model.int_matrix("cell", [9, 9], 1..=9)?;
    for n in 0..9 {
        let square = (0..9).map(|k| cell[n / 3 * 3 + k / 3][n % 3 * 3 + k % 3]);
        model.add(all_different(&cell[n]) & all_different(cell.column(n)) & all_different(square))?;
    }
    let clues = cell.iter().zip(GRID.iter().flat_map(|row| row.chars()));
    model.add_all(clues.filter_map(|(cell, clue)| Some(cell.eq(clue.to_digit(10)?))))?;

    let answer = model.count()?;
    let solution = answer.best()?;
    cell.rows().for_each(|row| println!("{:?}", solution.values(row)));
    assert_eq!(answer.count(), Some(1), "a proper sudoku has one solution");
    Ok(())
}
