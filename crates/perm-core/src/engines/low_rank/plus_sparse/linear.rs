//! Small systems of linear equations, in floats or exact numbers.

use num_complex::Complex64;
use num_traits::Num;

/// An equation counts as a new one if this share of its coefficients is left after elimination.
const INDEPENDENT: f64 = 1e-7;

/// Chooses a pivot among coefficients, given also what they were before elimination.
type Pivot<T> = fn(&[T], &[T]) -> Option<usize>;

pub(super) fn largest(reduced: &[Complex64], given: &[Complex64]) -> Option<usize> {
    let size = |at: &usize| reduced[*at].l1_norm();
    let least = INDEPENDENT * given.iter().map(Complex64::l1_norm).sum::<f64>();
    let best = (0..reduced.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
    best.filter(|at| size(at) > least)
}

/// The solution of the first independent equations, by Gauss-Jordan elimination, and their labels.
/// Each has a coefficient for each unknown, and then its value.
pub(super) fn solve<T: Num + Clone>(
    unknowns: usize,
    equations: &mut dyn Iterator<Item = (usize, Vec<T>)>,
    pivot: Pivot<T>,
) -> Option<(Vec<T>, Vec<usize>)> {
    let subtract = |row: &mut [T], (column, other): (usize, &[T])| {
        let factor = row[column].clone();
        if !factor.is_zero() {
            for (entry, other) in row.iter_mut().zip(other) {
                *entry = entry.clone() - factor.clone() * other.clone();
            }
        }
    };
    let (mut solved, mut labels) = (Vec::<(usize, Vec<T>)>::new(), Vec::new());
    while solved.len() < unknowns {
        let (label, given) = equations.next()?;
        let mut row = given.clone();
        solved
            .iter()
            .for_each(|(column, other)| subtract(&mut row, (*column, other)));
        let Some(column) = pivot(&row[..unknowns], &given[..unknowns]) else {
            continue;
        };
        let divisor = row[column].clone();
        row.iter_mut()
            .for_each(|it| *it = it.clone() / divisor.clone());
        row[column] = T::one();
        solved
            .iter_mut()
            .for_each(|(_, other)| subtract(other, (column, &row)));
        solved.push((column, row));
        labels.push(label);
    }
    let mut solution = vec![T::zero(); unknowns];
    for (column, mut row) in solved {
        solution[column] = row.swap_remove(unknowns);
    }
    Some((solution, labels))
}

pub(super) fn dot(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn norm(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}
