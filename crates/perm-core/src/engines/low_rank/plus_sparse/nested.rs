//! Nested rows: each has the columns of every shorter one, and its entries are those of rank one.
//!
//! Only columns open legs, and each row has its turn after just its own columns. So the states of the
//! trellis of subsets merge into one for each number of free columns, and the permanent of a 0/1
//! board is the product of those numbers (Goldman, Joichi and White, "Rook theory I").

use num_traits::{One, Zero};
use perm_algebra::GaussianRational;

use super::legs::{Legs, whole};
use crate::model::{Number, Pattern, Values};
use crate::numeric::Fraction;

/// For `rooks`, any row may stay alone, and the entries of a row must be equal.
pub(super) fn nested(pattern: &Pattern, values: &Values, rooks: bool) -> Option<Legs> {
    let ((rows, columns), starts) = (pattern.sides(), pattern.row_starts());
    let length = |row: usize| starts[row + 1] - starts[row];
    let mut heights = vec![0; columns];
    pattern.pairs().for_each(|(_, column)| heights[column] += 1);
    let mut by_height = Vec::from_iter(0..columns);
    by_height.sort_by_key(|&column| rows - heights[column]);
    let mut places = vec![0; columns];
    (by_height.iter().enumerate()).for_each(|(place, &column)| places[column] = place);
    if !pattern
        .pairs()
        .all(|(row, column)| places[column] < length(row))
    {
        return None;
    }
    let entry = |row: usize, column: usize| match pattern.find([row, column]) {
        Some(entry) => values.get(entry).to_gaussian(),
        None => Some(GaussianRational::zero()),
    };
    let (longest, first) = (
        (0..rows).max_by_key(|&row| length(row))?,
        *by_height.first()?,
    );
    let corner = entry(longest, first).filter(|it| !it.is_zero())?;
    let of_column = |column| match heights[column] {
        0 => Some(GaussianRational::one()),
        _ => Some(entry(longest, column)? / &corner).filter(|it| !rooks || it.is_one()),
    };
    let across: Vec<_> = (0..columns).map(of_column).collect::<Option<_>>()?;
    let down: Vec<_> = (0..rows)
        .map(|row| entry(row, first))
        .collect::<Option<_>>()?;
    let [of_rows, of_columns] =
        [&down, &across].map(|it| Vec::from_iter(it.iter().map(Fraction::from)));
    for ((row, column), value) in pattern.pairs().zip(values.iter()) {
        if Fraction::from(&value.to_gaussian()?) != &of_rows[row] * &of_columns[column] {
            return None;
        }
    }
    let factors = [down, across]
        .map(|side| Vec::from_iter(side.into_iter().map(|it| vec![Number::narrowest(it)])));
    let mut legs = Legs::new(pattern, values, factors);
    for (at, vertex) in legs.vertices.iter_mut().enumerate() {
        *(if at < rows {
            &mut vertex.opens
        } else {
            &mut vertex.closes
        }) = vec![whole(0)];
        if rooks {
            vertex.alone = whole((at < rows).into());
        }
    }
    legs.order.sort_by_key(|&at| {
        at.checked_sub(rows)
            .map_or_else(|| 2 * length(at), |it| 2 * places[it] + 1)
    });
    Some(legs)
}
