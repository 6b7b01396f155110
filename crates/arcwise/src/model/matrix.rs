//! Rectangles of variables.

use std::ops::Index;

/// A rectangle of items. `matrix[row][column]` is one of them, and `&matrix` iterates over all, row after row.
#[derive(Clone, Debug)]
pub struct Matrix<T> {
    shape: [usize; 2],
    cells: Vec<T>,
}

impl<T> Matrix<T> {
    pub(super) fn from_cells(shape: [usize; 2], cells: Vec<T>) -> Self {
        debug_assert_eq!(shape[0] * shape[1], cells.len());
        Self { shape, cells }
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    /// All items, row after row.
    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.cells.iter()
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[T]> + DoubleEndedIterator + Clone {
        (0..self.shape[0]).map(|row| &self[row])
    }
}

impl<T: Clone> Matrix<T> {
    /// One column.
    ///
    /// # Panics
    /// If `column` is out of range.
    pub fn column(&self, column: usize) -> Vec<T> {
        self.rows().map(|row| row[column].clone()).collect()
    }

    /// The columns, from the left.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Vec<T>> + DoubleEndedIterator + Clone {
        (0..self.shape[1]).map(|column| self.column(column))
    }
}

impl<T> Index<usize> for Matrix<T> {
    type Output = [T];

    fn index(&self, row: usize) -> &[T] {
        assert!(row < self.shape[0], "row {row} of a matrix of {} rows", self.shape[0]);
        &self.cells[row * self.shape[1]..][..self.shape[1]]
    }
}

impl<'a, T> IntoIterator for &'a Matrix<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
