//! A last row or column that summarises the others, and would be taken for part of the matrix.

use perm_algebra::WideComplex;
use perm_core::Tensor;

use super::cells::trimmed;
use super::layout::Layout;
use super::rows::Row;
use crate::Error;
use crate::error::quote;
use crate::headings::are_alike;

const SUMMARIES: &[&str] = &[
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "summe",
    "average",
];
/// These are common names too, unless they come last.
const LAST_SUMMARIES: &[&str] = &["all", "mean", "overall"];
/// Printed sums are rounded.
const TOLERANCE: f64 = 1e-6;

/// Refuses a row or column by its name.
pub(super) fn check_name(line: usize, name: &str, what: &str, is_last: bool) -> Result<(), Error> {
    let word = name.trim_end_matches(':');
    let is_in = |names: &[&str]| names.iter().any(|it| word.eq_ignore_ascii_case(it));
    match is_in(SUMMARIES) || (is_last && is_in(LAST_SUMMARIES)) {
        true => Err(summary(name, what).at(line)),
        false => Ok(()),
    }
}

/// Refuses a last row or column by its name. Given the entries, it also refuses one whose name breaks
/// the series of the others, if it holds their sums or shares only that name with the other axis.
pub(super) fn check(
    layout: &Layout,
    last_rows: &[Row; 2],
    table: Option<&Tensor>,
) -> Result<(), Error> {
    let (body, names, line) = (layout.body, layout.names(), last_rows[1].line);
    let labels = last_rows.each_ref().map(|row| row.cell(body.margin));
    let header = layout.header.map_or(0, |header| header.line);
    let last = layout
        .header
        .and_then(|header| trimmed(&header.cells).last());
    check_name(header, last.unwrap_or(&""), "column", true)?;
    check_name(line, labels[1], "row", true)?;
    let odd = |&[before, last]: &[_; 2]| (!are_alike(before, last)).then_some(last);
    let row = odd(&labels).filter(|_| layout.labels > 0);
    let column = names.last_chunk().and_then(odd);
    let is_shared = row == column
        && row.is_some_and(|name| !name.to_ascii_lowercase().starts_with("other"))
        && body.rows.len() > 2
        && body.column().filter(|it| names.contains(it)).count() <= 1;
    let is_summed = |table: &Tensor, axis: usize| {
        let shape = table.shape();
        holds_sums(table, axis)
            && (shape[axis] == shape[1 - axis] + 1 || holds_sums(table, 1 - axis))
    };
    match (row, column, table) {
        (Some(name), ..) if is_shared || table.is_some_and(|it| is_summed(it, 0)) => {
            Err(summary(name, "row").at(line))
        }
        (_, Some(name), Some(it)) if is_summed(it, 1) => Err(summary(name, "column").at(header)),
        _ => Ok(()),
    }
}

/// Whether the last line along this axis is the sum of two or more before it.
fn holds_sums(table: &Tensor, axis: usize) -> bool {
    let shape = table.shape();
    if shape[axis] < 3 || shape[1 - axis] < 2 || table.nonzeros() == 0 {
        return false;
    }
    let mut sums = vec![[WideComplex::from(0.0); 2]; shape[1 - axis]];
    for (position, value) in table.entries() {
        let sum = &mut sums[position[1 - axis]][usize::from(position[axis] + 1 == shape[axis])];
        *sum = *sum + value.to_complex();
    }
    (sums.iter()).all(|&[others, last]| (others - last).abs() <= last.abs() * TOLERANCE.into())
}

fn summary(name: &str, what: &str) -> Error {
    let name = quote(name);
    Error::invalid(format!(
        "the {what} {name} looks like a summary; remove it, or rename it to keep it"
    ))
}
