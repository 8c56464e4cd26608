//! Lines that start like a comment, but have the cells of a row: `#1,5,2` or `#NV,1`.

use super::cells::{self, Class, classify};
use super::layout::Layout;
use super::rows::Row;
use crate::Error;
use crate::comments::{self, after_tight_mark};
use crate::context::Context;

/// The numbers of the marked lines that are rows, or the header. `plain` has the first other rows.
pub(super) fn rows(
    text: &str,
    delimiter: char,
    plain: &[Row],
    context: &mut Context,
) -> Result<Vec<usize>, Error> {
    let lines = (1..).zip(text.lines());
    let marked =
        (lines.filter(|(_, line)| cells::is_marked(line))).map(|line| Row::new(line, delimiter));
    let sample = marked.clone().take(cells::SAMPLE);
    let sample_bytes: usize = sample.clone().map(|row| row.text.len()).sum();
    if sample_bytes == 0 {
        return Ok(Vec::new());
    }
    (context.budget).spend((size_of::<&str>() * sample_bytes) as u64)?;
    let is_tight = |row: &Row| after_tight_mark(row.lead()).is_some();
    let tight = Vec::from_iter(sample.filter(|row| is_tight(row) && holds_entries(row)));
    let mut data = plain.iter().filter(|row| cells::is_data(&row.cells));
    // One plain row among marked ones may be a header of numbers.
    let are_all_marked = data.clone().count() < tight.len().min(2);
    let Some(typical) = tight.last().filter(|_| are_all_marked).or(data.next_back()) else {
        return Ok(Vec::new());
    };
    let layout = Layout::detect(plain, &mut context.with_notes(&mut Vec::new())).ok();
    let (labels, first_line) = layout.map_or((0, 0), |it| (it.labels, it.first_line));
    let has_labels = context
        .settings
        .labels
        .unwrap_or(are_all_marked || labels > 0);
    let columns = cells::trimmed(&typical.cells).len() - typical.indent() - 1;
    let is_plain =
        |&(at, line): &(_, &str)| at >= first_line && line.contains(char::is_alphanumeric);
    let missing_rows = (has_labels && !are_all_marked)
        .then(|| columns.checked_sub(cells::lines(text, &[]).filter(is_plain).count()))
        .flatten();
    let mut found = Vec::new();
    for row in marked {
        let (lead, is_above) = (row.lead(), row.line < first_line);
        let is_numbered = after_tight_mark(lead).is_some_and(|rest| rest.parse::<u64>().is_ok());
        let is_telling = (has_labels && is_numbered)
            || (classify(lead) == Class::Missing && !is_above && holds_entries(&row));
        let is_row = if is_telling && !row.is_spaced && row.filled() > 1 {
            // If it is a faulty row, it is to be refused as one.
            true
        } else if row.cells.len() != typical.cells.len() {
            false
        } else if !holds_entries(&row) {
            !row.is_spaced && is_above && matches!(row.cells[0], "#" | "") && row.filled() > 1
        } else if has_labels && row.text.trim_ascii_start().starts_with('"') {
            true
        } else {
            let is_missing = classify(lead) == Class::Missing;
            // A labelled row may have been put aside, to leave a square.
            let is_doubtful = match (has_labels, is_tight(&row)) {
                (true, true) => missing_rows == Some(0) && !is_numbered,
                (true, false) => missing_rows > Some(0) && lead.len() > 1,
                _ => !is_missing && comments::may_be_data(lead, is_above && delimiter == ' '),
            };
            if is_doubtful {
                return Err(comments::doubtful(row.line, row.text));
            }
            if has_labels {
                is_tight(&row)
            } else {
                is_missing
            }
        };
        if is_row {
            context.budget.spend(2 * size_of::<usize>() as u64)?;
            found.push(row.line);
        }
    }
    Ok(found)
}

/// Whether there are cells after the first, and none of them is a word.
fn holds_entries(row: &Row) -> bool {
    let rest = || row.cells.iter().skip(row.indent() + 1).take(cells::SAMPLE);
    row.filled() > 1 && rest().all(|cell| classify(cell) != Class::Word)
}
