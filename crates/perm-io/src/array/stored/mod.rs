//! The ways in which programs store an array: in full, or as a list of entries.

pub(super) mod binary;
mod cell;
pub(super) mod compressed;

use perm_core::Tensor;

use super::position::{Position, describe};
use crate::context::Context;
use crate::limits::MAX_DEPTH;
use crate::{Error, number};
use binary::Numbers;
pub(super) use cell::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// The last axis runs fastest.
    RowMajor,
    /// The first axis runs fastest.
    ColumnMajor,
}

impl Order {
    /// The place in storage of the cell at a position.
    pub(super) fn offset(self, position: &[usize], shape: &[usize]) -> usize {
        let step = |offset: usize, (index, length): (&usize, &usize)| offset * length + index;
        match self {
            Self::RowMajor => position.iter().zip(shape).fold(0, step),
            Self::ColumnMajor => position.iter().zip(shape).rev().fold(0, step),
        }
    }

    /// The position of the cell at a place in storage.
    pub(super) fn position(self, mut offset: usize, shape: &[usize]) -> Position {
        let mut position = Position::from(shape);
        let step = |index: &mut usize| (offset, *index) = (offset / *index, offset % *index);
        match self {
            Self::RowMajor => position.iter_mut().rev().for_each(step),
            Self::ColumnMajor => position.iter_mut().for_each(step),
        }
        position
    }
}

/// The number of cells, or `usize::MAX`, which no file holds.
pub(super) fn cell_count(shape: &[usize]) -> usize {
    (shape.iter()).fold(1, |product, &length| product.saturating_mul(length))
}

/// An array that is stored in full. `value` is asked for these `places` in storage, in turn.
pub(super) fn dense(
    shape: &[usize],
    order: Order,
    places: impl Iterator<Item = usize>,
    context: &mut Context,
    mut value: impl FnMut(usize) -> Result<Cell, Error>,
) -> Result<Tensor, Error> {
    let entries = places.map(|at| Ok((order.position(at, shape), value(at))));
    listed(shape, context, entries)
}

/// The places where these `parts` of a full array are not all zero. They are counted first, so that
/// an array beyond the limit is refused before it is built.
pub(super) fn nonzero_places<'a>(
    shape: &[usize],
    parts: &'a [Numbers<'a>],
    context: &Context,
) -> Result<impl Iterator<Item = usize> + use<'a>, Error> {
    // The first cell gives the kind of number, even if all are zeros.
    let is_kept = move |&at: &usize| at == 0 || !parts.iter().all(|part| part.is_blank(at));
    let places = (0..cell_count(shape)).filter(is_kept);
    let least = context.bytes_beside_value(shape) + number::FLOAT_FOOTPRINT;
    let (mut budget, least) = (
        context.budget,
        least.max(context.settings.bytes_per_nonzero),
    );
    places.clone().try_for_each(|_| budget.spend(least))?;
    Ok(places)
}

/// An array from its entries, of which repeated ones add up. A faulty value is named by position.
pub(super) fn listed<P: AsRef<[usize]>>(
    shape: &[usize],
    context: &mut Context,
    mut entries: impl Iterator<Item = Result<(P, Result<Cell, Error>), Error>>,
) -> Result<Tensor, Error> {
    if !(2..=MAX_DEPTH).contains(&shape.len()) {
        return Err(Error::invalid(format!(
            "expected 2 to {MAX_DEPTH} axes, but the shape is {shape:?}"
        )));
    }
    context.check_shape(shape)?;
    // `collect` pays for the entries that are kept, and `gap_budget` for the list of missing roads.
    let (gaps, mut gap_budget) = (context.gaps, context.budget);
    let mut resolve = |position: &[usize], cell: Cell| {
        let not_finite = || Error::invalid("the entry is NaN or infinite");
        let value = match cell {
            Cell::Finite(number) => Ok(number),
            Cell::Undefined => Err(not_finite()),
            Cell::Infinite => {
                gap_budget.spend(2 * size_of::<[usize; 2]>() as u64)?;
                Err(not_finite().gap_if(true))
            }
        };
        gaps.resolve(position, value)
    };
    context.collect(shape, || {
        let Some((position, cell)) = entries.next().transpose()? else {
            return Ok(None);
        };
        // Even on a diagonal that is ignored, a cell must be there: the others may have shifted.
        let value = cell.and_then(|cell| resolve(position.as_ref(), cell));
        let value = value.map_err(|error| error.within(describe(position.as_ref())))?;
        Ok(Some((position, value)))
    })
}
