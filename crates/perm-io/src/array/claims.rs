//! What titles and comments say about the numbers. Where a program wrote it, it must hold.

use crate::Error;
use crate::error::quote;

/// Matrices of these types are saved as something other than their rows.
const PACKED_TYPES: [&str; 4] = ["sparse", "diagonal", "permutation", "triangular"];
/// What programs print in place of entries.
pub(super) const ELLIPSES: [&str; 5] = ["...", "…", "⋮", "⋯", "[ reached "];

/// The runs of digits in a line.
pub(super) fn counts(line: &str) -> impl Iterator<Item = usize> {
    let runs = line.split(|c: char| !c.is_ascii_digit());
    runs.filter(|run| !run.is_empty())
        .map(|run| run.parse().unwrap_or(usize::MAX))
}

/// The shape in the heading of Julia, MATLAB or R, or in the footer of pandas.
pub(super) fn stated_shape(line: &str) -> Option<[usize; 2]> {
    let line = line.trim_ascii();
    let mut counts = counts(line);
    let [rows, columns] = [counts.next()?, counts.next()?];
    let is_stated = (line.starts_with(&format!("{rows}×{columns} ")) && line.contains('{'))
        || (line.starts_with(&format!("{rows} x {columns} ")) && line.contains("Matrix of class"))
        || line == format!("[{rows} rows x {columns} columns]");
    is_stated.then_some([rows, columns])
}

/// Refuses a title that scales the numbers, or gives them another shape.
pub(super) fn check_title(at: usize, title: &str, shape: [usize; 2]) -> Result<(), Error> {
    if stated_shape(title).is_some_and(|stated| stated != shape) {
        return Err(contradicted(title, shape).at(at));
    }
    let words: Vec<&str> = title.split_ascii_whitespace().collect();
    let is_value = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
    let scales = match words[..] {
        [.., factor, "*" | "×"] => factor.contains(char::is_numeric),
        ["*" | "×" | "x" | "/", factor] | [factor, "x"] => is_value(factor),
        [only] => only.strip_prefix(['*', '×']).is_some_and(is_value),
        [.., last] => is_value(last) && title.to_ascii_lowercase().contains("scale factor"),
        [] => false,
    };
    if scales {
        let cause = format!(
            "{} may scale the entries; apply it, or remove it",
            quote(title.trim())
        );
        return Err(Error::invalid(cause).at(at));
    }
    Ok(())
}

/// Refuses a comment like `# type: diagonal matrix` or `# rows: 3` that the table does not obey.
pub(super) fn check_comment(at: usize, comment: &str, shape: [usize; 2]) -> Result<(), Error> {
    let Some((key, value)) = comment.split_once(':') else {
        return Ok(());
    };
    let differs = |length| value.trim().parse().is_ok_and(|it: usize| it != length);
    let is_contradicted = match key.trim_start_matches(['#', '%', ' ']) {
        "rows" => differs(shape[0]),
        "columns" => differs(shape[1]),
        "type" => value
            .strip_suffix(" matrix")
            .is_some_and(|kind| PACKED_TYPES.iter().any(|name| kind.contains(name))),
        "ndims" => true,
        _ => false,
    };
    match is_contradicted {
        true => Err(contradicted(comment, shape).at(at)),
        false => Ok(()),
    }
}

fn contradicted(claim: &str, [rows, columns]: [usize; 2]) -> Error {
    let claim = quote(claim.trim_ascii());
    Error::invalid(format!(
        "{claim} describes something other than the {rows}x{columns} table here"
    ))
}

pub(super) fn abridged(mark: &str) -> Error {
    let mark = quote(mark);
    Error::invalid(format!(
        "{mark} stands for entries that were not printed; save the whole matrix"
    ))
}
