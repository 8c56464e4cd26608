//! Whether the rows of a table are really entries of a sparse array: indices, and then a value.

use std::collections::HashSet;

use crate::context::Context;
use crate::headings::{names_two_ends, names_two_indices};
use crate::{Error, Setting, number};

/// Rows of a table are not this often distinct lists of small positive integers by chance.
const CONVINCING_POSITIONS: usize = 10_000;
/// Nor are this many of them in order.
const CONVINCING_ORDER: usize = 6;
const MAX_LIKELY_AXES: usize = 6;

/// Stops if the header or the rows suggest coordinates. `line` is that of the first row.
pub(super) fn check<'a>(
    names: &[&str],
    rows: impl Iterator<Item = Vec<&'a str>> + Clone,
    [count, width]: [usize; 2],
    line: usize,
    context: &mut Context,
) -> Result<(), Error> {
    let ambiguous = |other: &str| {
        let cause = format!("this could be a table of entries or {other}");
        Err(Error::invalid(cause).settled_by(Setting::Format))
    };
    let lists = |axes| lists_positions(rows.clone(), axes, count);
    let has_coordinate_header = match *names {
        [from, to] if names_two_ends(from, to) => return ambiguous("a list of edges"),
        // These are the axes of a table.
        ["i" | "I", _, "k" | "K"] | ["u" | "U", _, "w" | "W"] => false,
        [row, column, _] => names_two_indices(row, column),
        _ => false,
    };
    let has_positions = (3..=MAX_LIKELY_AXES + 1).contains(&width) && lists(width - 1);
    let is_small = count == width || (width == 3 && count < width);
    if has_coordinate_header || (has_positions && !is_small) {
        return ambiguous("a list of indices and values (.tns)");
    }
    if width == 4 && count > width && lists(2) {
        return ambiguous(
            "indices with real and imaginary parts, which need a Matrix Market banner",
        );
    }
    if has_positions {
        let text = "the rows are read as a table, not as indices and a value";
        context.note_assumed(line, text, Setting::Format);
    }
    Ok(())
}

/// Whether the first columns are distinct positions, counted from 0 or from 1, that use every
/// index of a matrix or cube, or run through a matrix in order.
fn lists_positions<'a>(
    rows: impl Iterator<Item = Vec<&'a str>>,
    axes: usize,
    count: usize,
) -> bool {
    let (mut positions, mut seen) = (Vec::new(), HashSet::new());
    for cells in rows {
        let index = |cell: &&str| number::parse_count(cell, "").ok().filter(|&it| it <= count);
        let position: Option<Vec<_>> = cells.iter().take(axes).map(index).collect();
        let Some(position) = position.filter(|position| position.len() == axes) else {
            return false;
        };
        if seen.insert(position.clone()) {
            positions.push(position);
        } else if positions.len() + 1 < count
            || !matches!(number::parse_count(cells[cells.len() - 1], ""), Ok(0))
        {
            // Only a last zero may repeat a position: MATLAB's `spconvert` takes it for the size.
            return false;
        }
        if positions.len() == CONVINCING_POSITIONS {
            return true;
        }
    }
    let used = |axis: usize| -> HashSet<usize> { positions.iter().map(|at| at[axis]).collect() };
    let base = usize::from((0..axes).all(|axis| !used(axis).contains(&0)));
    let side = |axis| {
        let used = used(axis);
        (used.iter().all(|&index| index < base + used.len())).then_some(used.len())
    };
    // A small matrix of zeros and ones would pass for a 2x2x2 tensor too easily.
    let sides: Option<Vec<usize>> = (0..axes)
        .map(|axis| side(axis).filter(|&side| side > 2 - base))
        .collect();
    let uses_all = sides.is_some_and(|sides| {
        sides.iter().all(|&side| side == sides[0])
            || (axes == 2 && sides[0].max(sides[1]) < positions.len())
    });
    let runs_along = |outer: usize| {
        (2..positions.len()).contains(&used(outer).len())
            && positions.is_sorted_by_key(|at| (at[outer], at[1 - outer]))
    };
    uses_all || (axes == 2 && positions.len() >= CONVINCING_ORDER && (0..2).any(runs_along))
}
