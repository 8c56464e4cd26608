//! The definitions of the permanent and the hafnian.

use ndarray::ArrayRef2;
use perm_algebra::{Control, Semiring};

use crate::kernels::shape::short_side_as_rows;
use crate::model::{Error, Pattern, reduced};

/// The permanent by its definition: a sum over all ways to give each row a column of its own, or
/// each column a row if there are fewer columns.
///
/// Like the other named formulas, it neither plans nor checks limits; [`permanent_in`](crate::permanent_in) does.
///
/// It neither subtracts nor divides, and is the oracle for the other engines. With `m ≤ n` the two
/// sides, it takes O(n · n!/(n − m + 1)!) steps, fewer if there are zeros, and O(mn) space.
///
/// # Errors
///
/// It is cancelled.
///
/// ```
/// use perm_algebra::{Control, Modular};
/// let matrix = ndarray::array![[1, 2], [3, 4]];
/// let ring = Modular::new(100)?;
/// assert_eq!(perm_core::permanent_naive(&ring, &matrix, &Control::new())?, 10);
/// # Ok::<(), perm_core::Error>(())
/// ```
pub fn permanent_naive<S: Semiring>(
    semiring: &S,
    matrix: &ArrayRef2<S::Element>,
    control: &Control,
) -> Result<S::Element, Error> {
    let matrix = short_side_as_rows(matrix.view()).map(|entry| reduced(semiring, entry));
    let (rows, columns) = matrix.dim();
    if rows == 0 {
        return Ok(semiring.one());
    }
    let mut taken = vec![false; columns];
    // For each row that has chosen: its column, and what its earlier choices added up to.
    let mut choices: Vec<(usize, S::Element)> = Vec::with_capacity(rows);
    let (mut from, mut sum) = (0, semiring.zero());
    loop {
        control.check()?;
        let row = choices.len();
        let is_open = |&column: &usize| !taken[column] && !semiring.is_zero(&matrix[[row, column]]);
        match (from..columns).find(is_open) {
            Some(column) if row + 1 == rows => {
                semiring.add_assign(&mut sum, &matrix[[row, column]]);
                from = column + 1;
            }
            Some(column) => {
                taken[column] = true;
                choices.push((column, std::mem::replace(&mut sum, semiring.zero())));
                from = 0;
            }
            None => {
                let Some((column, mut earlier)) = choices.pop() else {
                    return Ok(sum);
                };
                semiring.add_product(&mut earlier, &matrix[[row - 1, column]], &sum);
                taken[column] = false;
                (from, sum) = (column + 1, earlier);
            }
        }
    }
}

/// The first uncovered vertex takes each of its edges in turn, or its loop.
pub(super) fn hafnian<S: Semiring>(
    semiring: &S,
    graph: &Pattern,
    values: &[S::Element],
    control: &Control,
) -> Result<S::Element, Error> {
    let (starts, mut sum) = (graph.row_starts(), semiring.zero());
    let mut pending = vec![(vec![false; graph.vertex_count()], semiring.one())];
    while let Some((is_covered, weight)) = pending.pop() {
        control.check()?;
        let Some(first) = is_covered.iter().position(|it| !it) else {
            semiring.add_assign(&mut sum, &weight);
            continue;
        };
        for entry in (starts[first]..starts[first + 1]).filter(|&it| !is_covered[graph.ends(it)[1]])
        {
            let mut is_covered = is_covered.clone();
            (is_covered[first], is_covered[graph.ends(entry)[1]]) = (true, true);
            pending.push((is_covered, semiring.mul(&weight, &values[entry])));
        }
    }
    Ok(sum)
}
